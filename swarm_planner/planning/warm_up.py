"""Small trips that call every kernel which a kind of request needs, so that it is compiled or loaded beforehand."""

from __future__ import annotations

import functools
from typing import TYPE_CHECKING, Any

import numpy as np

from swarm_planner.planning.curves.spline import normals_of
from swarm_planner.planning.settings import PlannerSettings
from swarm_planner.world.world import World

if TYPE_CHECKING:
    from swarm_planner.planning.planner import Planner

_SQUARE = [(1, 1), (1, -1), (-1, -1), (-1, 1)]
_TIGHT_START, _BLOCKED_GOAL = (11.2, 12.5, 3.0), (20.0, 20.0, 0.0)


def warm_up(settings: PlannerSettings, *, yaws: bool = False, timed: bool = False, moving: bool = False) -> None:
    """For requests under these settings, which may also have yaws, a speed or moving circles."""
    algorithm, timed = settings.algorithm, timed or moving or settings.objective == "time"
    _disc(algorithm, settings.initialization)
    if settings.heading_matters or yaws or timed:
        _headings(algorithm, settings.heading_matters, settings.objective, timed)
    if moving:
        _crowd(algorithm)


@functools.cache
def _disc(algorithm: str, initialization: str) -> None:
    """A tight start, a turn, a blocked goal and a replan call all kernels but the repair's."""
    planner = _planner(algorithm)
    plan = planner.plan((11.5, 12.5), _BLOCKED_GOAL[:2], seed=0, record=True)
    normals_of(plan.control_points)
    planner.replace(initialization=initialization).plan((2.0, 2.0), (8.0, 2.0), seed=0, previous=plan)


@functools.cache
def _headings(algorithm: str, searches_headings: bool, objective: str, timed: bool) -> None:
    for robot in ({"min_turning_radius": 1.0}, {"footprint": _SQUARE}) if searches_headings else ({},):
        planner = _planner(algorithm, objective=objective, **robot)
        planner.plan(_TIGHT_START, _BLOCKED_GOAL, seed=0, record=True)
        planner.plan((3.0, 3.0, 0.0), (9.0, 9.0, 3.0), seed=0, speed=0.5 if timed else None)


@functools.cache
def _crowd(algorithm: str) -> None:
    in_the_way = [(1.0, [(0.0, 12.0, 4.0), (30.0, 12.0, 4.0)])]
    _planner(algorithm).plan((2.0, 4.0, 0.0), (22.0, 4.0, 0.0), seed=0, moving=in_the_way)


def _planner(algorithm: str, **settings: Any) -> Planner:
    from swarm_planner.planning.planner import Planner  # which imports this file

    world = World.from_grid(np.pad([[100]], 12), 1.0).with_circles([(20.0, 20.0, 1.0)])
    return Planner(world, algorithm=algorithm, robot_radius=1.0, goal_tolerance=4.0, max_evaluations=64, **settings)
