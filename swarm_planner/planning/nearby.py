"""A short trip on a huge grid, planned on the cells around it while the whole grid is still being prepared."""

from __future__ import annotations

import dataclasses
import math
import threading
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from swarm_planner.arrays import Floats
from swarm_planner.errors import PlanningError
from swarm_planner.planning.curves.polyline import stations_of
from swarm_planner.planning.plan import Plan
from swarm_planner.planning.planner import Planner
from swarm_planner.planning.settings import PlannerSettings
from swarm_planner.world.frame import Frame
from swarm_planner.world.world import World

_MOST_OF_THE_GRID = 1 / 8  # a larger part saves too little to pay for the trips that fail on it
_REACH_PER_LENGTH, _LEAST_REACH_CELLS = 2.0, 48
_RIM_IN_RADII, _LEAST_RIM_CELLS = 3.0, 16  # past this, an obstacle neither touches a path nor adds to its cost


def plan_nearby(
    world: World, poses: ArrayLike, keywords: dict[str, Any], seed: int | None = None, *,
    previous: Plan | None = None, cancel: threading.Event | None = None,
) -> Plan | None:  # fmt: skip
    """As `Planner(world, **keywords).plan_through`, or None if it takes the whole grid to tell.

    A path that strays `reach` from the poses is over twice that long, and no path costs less than its length. So a
    cheaper one cannot be beaten from outside, and stays a rim's width from all that was cut away. Its `clearance`
    counts the cut as an obstacle.
    """
    settings = PlannerSettings(**{name: value for name, value in keywords.items() if name != "algorithm_settings"})
    points, radius = np.array(poses, np.float64), settings.radius_or(world.robot_radius)
    if (
        settings.initialization != "guided"
        or settings.heading_matters
        or settings.objective != "length"
        or points.shape[1:] != (2,)
    ):
        return None
    reach = _REACH_PER_LENGTH * float(stations_of(points)[-1]) + _LEAST_REACH_CELLS * world.resolution
    rim = _RIM_IN_RADII * radius + settings.tracking_margin + _LEAST_RIM_CELLS * world.resolution
    part = _part_around(world, points, reach + rim)
    if part is None:
        return None
    # With no tolerance, since a pose that is cut off here may be reachable from outside.
    planner = Planner(part, **keywords).replace(goal_tolerance=0.0)
    try:
        plan = planner.plan_through(points, seed, previous=previous, cancel=cancel)
    except PlanningError as error:
        if error.code in ("cancelled", "timeout"):
            raise
        return None
    dearest_kept = max(plan.cost + plan.escape_length, plan.length) * (1 + settings.switch_margin)
    if dearest_kept > 2 * reach or plan.squeezed:
        return None
    return dataclasses.replace(plan, clearance=min(plan.clearance, reach + rim - plan.length / 2))


def _part_around(world: World, points: Floats, distance: float) -> World | None:
    """The cells within a distance of the box around the points; None unless they are a small part of the grid."""
    if world.values is None or distance > math.hypot(*world.size) * world.resolution:
        return None
    with np.errstate(over="ignore", invalid="ignore"):
        cells = world.frame.to_cells(points)
    if not all(world.holds_cell(*cell) for cell in cells):
        return None
    left, bottom = np.maximum(cells.min(axis=0) - distance / world.resolution, 0).astype(int)
    right, top = (cells.max(axis=0) + distance / world.resolution + 1).astype(int)
    values = world.values[bottom:top, left:right]
    if values.size > _MOST_OF_THE_GRID * world.values.size:
        return None
    x, y = world.frame.to_metres((left, bottom)).tolist()
    frame = Frame(world.resolution, (x, y, world.origin[2]))
    return dataclasses.replace(world, frame=frame, size=values.shape[::-1], values=np.ascontiguousarray(values))
