"""Smooth paths, proved clear, from any metaheuristic."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from swarm_planner.errors import InputError, PlanningError
    from swarm_planner.formats import load_world
    from swarm_planner.optimizers.core.minimize import minimize
    from swarm_planner.planning.plan import Plan
    from swarm_planner.planning.planner import Planner
    from swarm_planner.planning.team.plan_team import plan_team
    from swarm_planner.studies.comparison import compare
    from swarm_planner.studies.suite import path_suite
    from swarm_planner.world.world import World
    from swarm_planner.world.zones import Zone

__version__ = "0.1.0"
__all__ = [
    "InputError",
    "Plan",
    "Planner",
    "PlanningError",
    "World",
    "Zone",
    "compare",
    "load_world",
    "minimize",
    "path_suite",
    "plan_team",
]

_HOMES = {
    "InputError": "errors",
    "Plan": "planning.plan",
    "Planner": "planning.planner",
    "PlanningError": "errors",
    "World": "world.world",
    "Zone": "world.zones",
    "compare": "studies.comparison",
    "load_world": "formats",
    "minimize": "optimizers.core.minimize",
    "path_suite": "studies.suite",
    "plan_team": "planning.team.plan_team",
}


def __getattr__(name: str) -> Any:
    # Names load on first use, so that `--help` and the follower do not wait for numba.
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    value = globals()[name] = getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
    return value


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
