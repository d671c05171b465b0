"""A planner for each robot of a team, such that robots which are alike share one."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from swarm_planner.files import naming
from swarm_planner.planning.planner import Planner
from swarm_planner.world.world import World


def planners_for(world: World, keywords: Mapping[str, Mapping[str, Any]]) -> list[Planner]:
    """`keywords` has those for `Planner`, by each robot's name."""
    made, planners = dict[str, Planner](), list[Planner]()
    for name, settings in keywords.items():
        if (key := repr(sorted(settings.items()))) not in made:
            with naming(f"robot {name}"):
                made[key] = Planner(world, **settings)
        planners.append(made[key])
    return planners
