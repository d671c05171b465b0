"""Narrow passages: the only places where a route that minds clearance has to come close to an obstacle.

Most of the search's nodes line the walls. It first leaves out those that are in no passage and near neither end.
Seen as a landscape, the field has a crest between facing walls and a saddle in each doorway. The crests, and the
ways uphill from the saddles, join all the open spaces that are joined at all.
"""

from __future__ import annotations

import numpy as np

from swarm_planner.arrays import Flags, Singles
from swarm_planner.compiled import hot_kernel, kernel, widened

NEIGHBOURS = np.array([(1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1)])
MOUTH_LENGTH = 4.0  # how far a passage is followed into open space, so that a stride cannot miss it
_LEAST_CREASE = 0.6  # between facing walls the field folds by at least 0.7 along a row or a column
_REACH = 2  # of a passage, to each side
_REACH_PER_CLEARANCE = 0.6  # a way through is as wide as two of the search's blocks there


@kernel
def find_passages(clearance: Singles, wall_band: float) -> Flags:
    """For each 2 x 2 cells: whether they lie in a passage, with little more clearance than `wall_band`."""
    height, width = clearance.shape
    passages = np.zeros(((height + 1) // 2, (width + 1) // 2), np.bool_)
    for row in range(height):
        line, below, above = clearance[row], clearance[max(row - 1, 0)], clearance[min(row + 1, height - 1)]
        for column in range(width):
            here = line[column]
            if not 0 <= here < wall_band + MOUTH_LENGTH:
                continue
            if _on_the_edge(clearance, column, row):
                _mark_around(passages, column, row, _reach_at(here))
            elif _is_crest(line[column - 1], here, line[column + 1]) or _is_crest(below[column], here, above[column]):
                _mark_around(passages, column, row, widened(_REACH))
                for way in range(len(NEIGHBOURS) if _is_saddle(clearance, column, row) else 0):
                    if _rises(clearance, column, row, way) and not _rises(clearance, column, row, way - 1):
                        _mark_uphill(
                            passages,
                            clearance,
                            column + NEIGHBOURS[way, 0],
                            row + NEIGHBOURS[way, 1],
                            wall_band + MOUTH_LENGTH,
                        )
    return passages


@hot_kernel
def _on_the_edge(clearance: Singles, column: int, row: int) -> bool:
    return row == 0 or column == 0 or row == clearance.shape[0] - 1 or column == clearance.shape[1] - 1


@hot_kernel
def _is_crest(before: float, here: float, after: float) -> bool:
    return here >= before and here >= after and 2 * here - before - after > _LEAST_CREASE


@hot_kernel
def _rises(clearance: Singles, column: int, row: int, way: int) -> bool:
    """Level ground counts as rising in half the directions, so that a long even corridor has one saddle."""
    here, there = clearance[row, column], clearance[row + NEIGHBOURS[way, 1], column + NEIGHBOURS[way, 0]]
    return there >= here if 0 <= way < len(NEIGHBOURS) // 2 else there > here


@hot_kernel
def _is_saddle(clearance: Singles, column: int, row: int) -> bool:
    slopes = 0
    for way in range(len(NEIGHBOURS)):
        slopes += _rises(clearance, column, row, way) and not _rises(clearance, column, row, way - 1)
    return slopes > 1


@hot_kernel
def _mark_uphill(passages: Flags, clearance: Singles, column: int, row: int, enough: float) -> None:
    while clearance[row, column] < enough and not _on_the_edge(clearance, column, row):
        _mark_around(passages, column, row, _reach_at(clearance[row, column]))
        next_column, next_row = column, row
        for way in range(len(NEIGHBOURS)):
            near_column, near_row = column + NEIGHBOURS[way, 0], row + NEIGHBOURS[way, 1]
            if (
                _rises(clearance, column, row, way)
                and clearance[near_row, near_column] >= clearance[next_row, next_column]
            ):
                next_column, next_row = near_column, near_row
        if next_column == column and next_row == row:
            return
        column, row = next_column, next_row


@hot_kernel
def _reach_at(clearance: float) -> int:
    return max(int(_REACH_PER_CLEARANCE * clearance), _REACH)


@hot_kernel
def _mark_around(passages: Flags, column: int, row: int, reach: int) -> None:
    for near_row in range(max(row - reach, 0) // 2, min((row + reach) // 2 + 1, passages.shape[0])):
        for near_column in range(max(column - reach, 0) // 2, min((column + reach) // 2 + 1, passages.shape[1])):
            passages[np.uint64(near_row), np.uint64(near_column)] = True
