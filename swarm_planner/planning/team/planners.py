"""A planner for each robot of a team, such that robots which are alike share one."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from swarm_planner.planning.planner import Planner
from swarm_planner.world.world import World


def planners_for(world: World, each: Iterable[Mapping[str, Any]]) -> list[Planner]:
    """`each` has a robot's keywords for `Planner`."""
    made, planners = dict[str, Planner](), list[Planner]()
    for settings in each:
        if (key := repr(sorted(settings.items()))) not in made:
            made[key] = Planner(world, **settings)
        planners.append(made[key])
    return planners
