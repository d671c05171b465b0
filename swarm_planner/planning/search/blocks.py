"""The search's nodes: single cells near obstacles, and square blocks of up to 32 cells a side in the open."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from swarm_planner.arrays import Bytes, Singles
from swarm_planner.compiled import hot_kernel, widened

_TOP_LEVEL = 5
# With this much clearance at its middle, a block's four neighbours are free too. A stride then lands among cells that
# all connect, so blocks lose no path that single cells have.
_CLEARANCE_PER_SIDE, _EXTRA_CLEARANCE = 1.6, 0.5
_MAX_COST_SPREAD = 55


def merge_into_blocks(clearance: Singles, cell_costs: Bytes) -> Bytes:
    """The level of the block that holds each 2 x 2 cells; 0 where they stay single."""
    height, width = clearance.shape
    mergeable = []
    lowest = highest = cell_costs
    for level in range(1, _TOP_LEVEL + 1):
        side = 1 << level
        middles = clearance[side // 2 :: side, side // 2 :: side][: height // side, : width // side]
        is_open = middles >= _CLEARANCE_PER_SIDE * side + _EXTRA_CLEARANCE
        if cell_costs.size:
            lowest, highest = _pool(np.minimum, lowest), _pool(np.maximum, highest)
            is_open &= highest - lowest <= _MAX_COST_SPREAD
        mergeable.append(is_open)
    levels = np.zeros((0, 0), np.uint8)
    for level, is_open in zip(range(_TOP_LEVEL, 0, -1), reversed(mergeable), strict=True):
        inherited = levels.repeat(2, axis=1).repeat(2, axis=0)
        levels = np.zeros((-(-height >> level), -(-width >> level)), np.uint8)
        levels[: is_open.shape[0], : is_open.shape[1]] = is_open.view(np.uint8) * np.uint8(level)
        if inherited.size:
            np.maximum(levels, inherited[: levels.shape[0], : levels.shape[1]], out=levels)
    return levels


def _pool(combine: np.ufunc, values: NDArray[np.uint8]) -> NDArray[np.uint8]:
    """Combine each whole 2 x 2 into one."""
    rows = combine(values[:-1:2], values[1::2])
    return combine(rows[:, :-1:2], rows[:, 1::2])


@hot_kernel
def side_of(levels: Bytes, column: int, row: int) -> int:
    """The side of the block that holds this cell."""
    return 1 << widened(levels[np.uint64(row >> 1), np.uint64(column >> 1)])


@hot_kernel
def node_of(levels: Bytes, column: int, row: int) -> tuple[int, int]:
    """The cell that stands for the block which holds this one: the one at its middle."""
    side = side_of(levels, column, row)
    return (column & -side) + (side >> 1), (row & -side) + (side >> 1)
