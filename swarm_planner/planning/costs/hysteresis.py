"""Steady replanning: ground away from the previous path costs a little more, so the guide keeps its route."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Flags, Floats
from swarm_planner.collision.field import DistanceField
from swarm_planner.collision.geometry import clamp
from swarm_planner.compiled import hot_kernel, kernel
from swarm_planner.planning.costs.interpolation import interpolate


class Hysteresis(NamedTuple):
    previous_route: Flags  # the cells along the previous path; empty if there was none
    off_route_factor: float  # the factor on the cost of all others


NO_HYSTERESIS = Hysteresis(np.zeros((0, 0), np.bool_), 1.0)


def hysteresis_around(field: DistanceField, previous: Floats, switch_margin: float) -> Hysteresis:
    previous_route = np.zeros(field.clearance.shape, np.bool_)  # the system hands over only the pages that get touched
    _mark_along(field, previous, previous_route)
    return Hysteresis(previous_route, 1 + switch_margin)


@hot_kernel
def on_previous_route(hysteresis: Hysteresis, column: int, row: int) -> bool:
    return hysteresis.previous_route.size > 0 and hysteresis.previous_route[np.uint64(row), np.uint64(column)]


@hot_kernel
def cost_factor_at(hysteresis: Hysteresis, column: int, row: int) -> float:
    return 1.0 if on_previous_route(hysteresis, column, row) else hysteresis.off_route_factor


@kernel
def _mark_along(field: DistanceField, path: Floats, previous_route: Flags) -> None:
    """Mark a band wide enough to hold the search's nodes, and too narrow to reach past an obstacle."""
    height, width = previous_route.shape
    for index in range(len(path)):
        x, y = path[index, 0], path[index, 1]
        reach = 1 + max(interpolate(field.clearance, x, y), 0.0) / 2
        for row in range(int(clamp(y - reach + 0.5, 0.0, height)), int(clamp(y + reach + 0.5, 0.0, height))):
            cells = previous_route[
                row, int(clamp(x - reach + 0.5, 0.0, width)) : int(clamp(x + reach + 0.5, 0.0, width))
            ]
            for step in range(len(cells)):
                cells[step] = True
