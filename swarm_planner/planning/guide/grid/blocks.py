"""The search's nodes: single cells near obstacles, and square blocks of up to 32 cells a side in the open."""

from __future__ import annotations

import numpy as np

from swarm_planner.arrays import Bytes, Singles
from swarm_planner.compiled import hot_kernel, kernel, vector_kernel, widened

_TOP_LEVEL = 5  # blocks are up to 2^5 cells a side. Larger ones need a field that reaches further
LARGEST_SIDE = 1 << _TOP_LEVEL
# With this much clearance at its middle, a block's four neighbours are free too. A stride then lands among cells that
# all connect, so blocks lose no path that single cells have.
_CLEARANCE_PER_SIDE = 1.6
_EXTRA_CLEARANCE = 0.5  # in cells, since a block's middle is half a cell from the centre that is read
_MAX_COST_SPREAD = 55  # of 99, within one block. More merges more of a costmap, and prices it more roughly
LEAST_REACH = 28.0  # of the field, for the largest blocks to be found and joined


def merge_into_blocks(clearance: Singles, cell_costs: Bytes) -> Bytes:
    """The level of the block that holds each 2 x 2 cells; 0 where they stay single."""
    height, width = clearance.shape
    levels = np.empty(((height + 1) // 2, (width + 1) // 2), np.uint8)
    merge_within(clearance, cell_costs, (0, height, 0, width), levels)
    return levels


@kernel
def merge_within(clearance: Singles, cell_costs: Bytes, window: tuple[int, int, int, int], levels: Bytes) -> None:
    """The same for one window, whose sides lie on the lattice of the largest blocks or on the map's edge."""
    bottom, top, left, right = window
    height, width = top - bottom, right - left
    line, stretched = np.empty(width // 2, np.uint8), np.empty(width // 2, np.uint8)
    pooled = (height // 2 if cell_costs.size else 0, width // 2)
    lowest, highest = np.empty(pooled, np.uint8), np.empty(pooled, np.uint8)
    for row in range(bottom // 2, (top + 1) // 2):
        entries = levels[row, left // 2 : (right + 1) // 2]
        for entry in range(len(entries)):
            entries[entry] = 0
    for level in range(1, _TOP_LEVEL + 1):
        blocks, half = line[: width >> level], 1 << (level - 1)
        finer_lowest, finer_highest = (cell_costs, cell_costs) if level == 1 else (lowest, highest)
        finer_bottom, finer_left = (bottom, left) if level == 1 else (0, 0)
        for row in range(height >> level):
            _offer_open_blocks(clearance, level, bottom + (row << level), left, blocks)
            if cell_costs.size:
                below = finer_bottom + 2 * row
                _pool_costs(finer_lowest, finer_highest, below, finer_left, lowest[row], highest[row], blocks)
            first = bottom // 2 + row * half
            _lay_blocks(blocks, level, stretched, levels[first : first + half], left // 2)


@vector_kernel
def _offer_open_blocks(clearance: Singles, level: int, bottom: int, left: int, blocks: Bytes) -> None:
    """Set a row of blocks to their level where there is room for them, and to 0 elsewhere."""
    side = 1 << level
    middle, needed = bottom + side // 2, np.float32(min(_CLEARANCE_PER_SIDE * side + _EXTRA_CLEARANCE, LEAST_REACH))
    middles = clearance[middle, left + side // 2 :]
    for column in range(len(blocks)):
        blocks[column] = level if middles[np.uint64(column * side)] >= needed else 0
    if level < _TOP_LEVEL:
        return
    # The field may not reach as far as the largest blocks' neighbours, so those are looked at themselves.
    below, above = clearance[max(middle - side, 0)], clearance[min(middle + side, len(clearance) - 1)]
    for column in range(len(blocks)):
        at, line = left + column * side + side // 2, clearance[middle]
        if min(min(below[at], above[at]), min(line[max(at - side, 0)], line[min(at + side, len(line) - 1)])) < needed:
            blocks[column] = 0


@vector_kernel
def _pool_costs(
    finer_lowest: Bytes, finer_highest: Bytes, row: int, first: int, lowest: Bytes, highest: Bytes, blocks: Bytes
) -> None:
    """A row's extremes of cost, from two of the level below. A block in which they lie far apart is withdrawn."""
    low = finer_lowest[row, first:], finer_lowest[row + 1, first:]
    high = finer_highest[row, first:], finer_highest[row + 1, first:]
    for column in range(len(blocks)):
        left, right = np.uint64(2 * column), np.uint64(2 * column + 1)
        lowest[column] = min(min(low[0][left], low[0][right]), min(low[1][left], low[1][right]))
    for column in range(len(blocks)):
        left, right = np.uint64(2 * column), np.uint64(2 * column + 1)
        highest[column] = max(max(high[0][left], high[0][right]), max(high[1][left], high[1][right]))
    for column in range(len(blocks)):
        blocks[column] *= np.uint8(highest[column] - lowest[column]) <= _MAX_COST_SPREAD


@vector_kernel
def _lay_blocks(blocks: Bytes, level: int, stretched: Bytes, rows: Bytes, first: int) -> None:
    """Over the smaller ones in these rows of levels, from their `first` entry on."""
    entries = len(blocks) << (level - 1)
    if level > 1:
        for entry in range(entries):
            stretched[entry] = blocks[np.uint64(entry >> (level - 1))]
    laid = stretched if level > 1 else blocks
    for row in range(len(rows)):
        line = rows[row, first:]
        for entry in range(entries):
            line[entry] = max(line[entry], laid[entry])


@hot_kernel
def side_of(levels: Bytes, column: int, row: int) -> int:
    """The side of the block that holds this cell."""
    return 1 << widened(levels[np.uint64(row >> 1), np.uint64(column >> 1)])


@hot_kernel
def node_of(levels: Bytes, column: int, row: int) -> tuple[int, int]:
    """The cell that stands for the block which holds this one: the one at its middle."""
    side = side_of(levels, column, row)
    return (column & -side) + (side >> 1), (row & -side) + (side >> 1)
