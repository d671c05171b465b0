"""Steady replanning: ground away from the previous path costs a little more, so the guide keeps its route."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from swarm_planner.arrays import Floats
from swarm_planner.collision.field import DistanceField
from swarm_planner.collision.geometry import clamp
from swarm_planner.compiled import hot_kernel, kernel
from swarm_planner.planning.costs.interpolation import interpolate

Words = NDArray[np.uint64]
_WORD = 64  # in bits. A flag a byte would take longer to clear than a large map takes to search
_ALL = np.uint64(2**_WORD - 1)


class Hysteresis(NamedTuple):
    previous_route: Words  # a bit for each cell along the previous path; empty if there was none
    off_route_factor: float  # the factor on the cost of all others


NO_HYSTERESIS = Hysteresis(np.zeros((0, 0), np.uint64), 1.0)


def hysteresis_around(field: DistanceField, previous: Floats, switch_margin: float) -> Hysteresis:
    rows, columns = field.clearance.shape
    previous_route = np.zeros((rows, columns // _WORD + 1), np.uint64)
    _mark_along(field, previous, previous_route)
    return Hysteresis(previous_route, 1 + switch_margin)


@hot_kernel
def on_previous_route(hysteresis: Hysteresis, column: int, row: int) -> bool:
    if hysteresis.previous_route.size == 0:
        return False
    word = hysteresis.previous_route[np.uint64(row), np.uint64(column) // np.uint64(_WORD)]
    return bool(word >> np.uint64(column) % np.uint64(_WORD) & np.uint64(1))


@hot_kernel
def cost_factor_at(hysteresis: Hysteresis, column: int, row: int) -> float:
    return 1.0 if on_previous_route(hysteresis, column, row) else hysteresis.off_route_factor


@kernel
def _mark_along(field: DistanceField, path: Floats, previous_route: Words) -> None:
    """Mark a band wide enough to hold the search's nodes, and too narrow to reach past an obstacle."""
    height, width = field.clearance.shape
    for index in range(len(path)):
        x, y = path[index, 0], path[index, 1]
        reach = 1 + max(interpolate(field.clearance, x, y), 0.0) / 2
        bottom, top = int(clamp(y - reach + 0.5, 0.0, height)), int(clamp(y + reach + 0.5, 0.0, height))
        left, right = int(clamp(x - reach + 0.5, 0.0, width)), int(clamp(x + reach + 0.5, 0.0, width))
        while left < right:
            word, first = divmod(left, _WORD)
            count = min(right - left, _WORD - first)
            bits = _ALL >> np.uint64(_WORD - count) << np.uint64(first)
            for row in range(bottom, top):
                previous_route[np.uint64(row), np.uint64(word)] |= bits
            left += count
