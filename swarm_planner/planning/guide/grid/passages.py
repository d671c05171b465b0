"""Narrow passages: the only places where a route that minds clearance has to come close to an obstacle.

Most of the search's nodes line the walls. It first leaves out those that are in no passage and near neither end.
Seen as a landscape, the field has a crest between facing walls and a saddle in each doorway. The crests, and the
ways uphill from the saddles, join all the open spaces that are joined at all.
"""

from __future__ import annotations

import numpy as np

from swarm_planner.arrays import Bytes, Flags, Single, Singles
from swarm_planner.compiled import hot_kernel, kernel, widened

NEIGHBOURS = np.array([(1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1)])
MOUTH_LENGTH = 4.0  # how far a passage is followed into open space, so that a stride cannot miss it
CELLS_A_BYTE = 8  # in the table of cells that have been climbed
_LEAST_CREASE = np.float32(0.6)  # between facing walls the field folds by at least 0.7 along a row or a column
_REACH = 2  # of a passage, to each side
_REACH_PER_CLEARANCE = 0.6  # a way through is as wide as two of the search's blocks there


@kernel
def find_passages(clearance: Singles, wall_band: float) -> tuple[Flags, Bytes]:
    """For each 2 x 2 cells: whether they lie in a passage, with little more clearance than `wall_band`.

    And a bit for each cell: whether a way uphill passes it.
    """
    (height, width), enough = clearance.shape, np.float32(wall_band + MOUTH_LENGTH)
    passages = np.zeros(((height + 1) // 2, (width + 1) // 2), np.bool_)
    climbed, crests = np.zeros((height, width // 8 + 1), np.uint8), np.zeros((width // 8 + 1) * 8, np.bool_)
    words = crests.view(np.uint64)  # crests are rare, so they are sought eight cells at a time
    for row in range(height):
        is_edge = row == 0 or row == height - 1
        stride = 1 if is_edge else max(width - 1, 1)  # of the other rows, only the ends lie on the map's border
        for column in range(0, width, stride):
            if 0 <= clearance[row, column] < enough:
                _mark_around(passages, column, row, _reach_at(clearance[row, column]))
        if is_edge:
            continue
        _flag_crests(clearance[row - 1], clearance[row], clearance[row + 1], enough, crests)
        for word in range(len(words)):
            if not words[word]:
                continue
            for column in range(8 * word, 8 * word + 8):
                if crests[np.uint64(column)]:
                    _mark_crest(passages, climbed, clearance, column, row, enough)
    return passages, climbed


@kernel
def resume_climbs(passages: Flags, climbed: Bytes, clearance: Singles, resumed: Bytes, wall_band: float) -> None:
    """In a part of a map, go on uphill from these cells, which were reached from saddles outside it."""
    for row in range(len(resumed)):
        for byte in range(resumed.shape[1]):
            bits, column = widened(resumed[row, byte]), CELLS_A_BYTE * byte
            while bits:
                if bits & 1:
                    _mark_uphill(passages, climbed, clearance, column, row, np.float32(wall_band + MOUTH_LENGTH))
                bits, column = bits >> 1, column + 1


def marking_reach(wall_band: float) -> int:
    """A cell has a say in the passages no farther off than this."""
    return max(int(_REACH_PER_CLEARANCE * (wall_band + MOUTH_LENGTH)), _REACH) + 3  # entries are two cells wide


@hot_kernel
def _flag_crests(below: Singles, line: Singles, above: Singles, enough: Single, crests: Flags) -> None:
    """In a loop plain enough to compile to vector instructions."""
    for column in range(1, len(line) - 1):
        at, left, right = np.uint64(column), line[np.uint64(column - 1)], line[np.uint64(column + 1)]
        is_crest = _is_crest(left, line[at], right) | _is_crest(below[at], line[at], above[at])
        crests[at] = is_crest & (line[at] >= 0) & (line[at] < enough)


@hot_kernel
def _is_crest(before: float, here: float, after: float) -> np.bool_:
    return (here >= (before if before > after else after)) & (here + here - before - after > _LEAST_CREASE)


@hot_kernel
def _mark_crest(passages: Flags, climbed: Bytes, clearance: Singles, column: int, row: int, enough: Single) -> None:
    """From a saddle, which has more than one slope rising from it, each slope is marked too."""
    rising = 0
    for way in range(len(NEIGHBOURS)):
        rising |= _rises(clearance, column, row, way) << way
    slopes = rising & ~(rising << 1 | rising >> (len(NEIGHBOURS) - 1))  # a bit for the first way of each
    is_saddle = slopes & (slopes - 1) != 0
    if is_saddle or _falls_both_ways(clearance[row], column) or _falls_both_ways(clearance[:, column], row):
        _mark_around(passages, column, row, widened(_REACH))
    if not is_saddle:
        return
    for way in range(len(NEIGHBOURS)):
        if slopes >> way & 1:
            _mark_uphill(passages, climbed, clearance, column + NEIGHBOURS[way, 0], row + NEIGHBOURS[way, 1], enough)


@hot_kernel
def _falls_both_ways(line: Singles, at: int) -> bool:
    """It does between facing walls, but not on the crease that runs into the corner of a room."""
    before, after = min(line[at - 1], line[max(at - 2, 0)]), min(line[at + 1], line[min(at + 2, len(line) - 1)])
    return line[at] - max(before, after) > _LEAST_CREASE


@hot_kernel
def _rises(clearance: Singles, column: int, row: int, way: int) -> bool:
    """Level ground counts as rising in half the directions, so that a long even corridor has one saddle."""
    here = clearance[np.uint64(row), np.uint64(column)]
    there = clearance[np.uint64(row + NEIGHBOURS[way, 1]), np.uint64(column + NEIGHBOURS[way, 0])]
    return there >= here if way < len(NEIGHBOURS) // 2 else there > here


@hot_kernel
def _mark_uphill(passages: Flags, climbed: Bytes, clearance: Singles, column: int, row: int, enough: Single) -> None:
    """`climbed` has a bit for each cell, since the ways from many saddles run together."""
    height, width = clearance.shape
    while clearance[row, column] < enough and 0 < row < height - 1 and 0 < column < width - 1:
        if climbed[row, column >> 3] >> (column & 7) & 1:
            return
        climbed[row, column >> 3] |= 1 << (column & 7)
        _mark_around(passages, column, row, _reach_at(clearance[row, column]))
        next_column, next_row = column, row
        for way in range(len(NEIGHBOURS)):
            near_column, near_row = column + NEIGHBOURS[way, 0], row + NEIGHBOURS[way, 1]
            is_highest = clearance[near_row, near_column] >= clearance[next_row, next_column]
            if is_highest and _rises(clearance, column, row, way):
                next_column, next_row = near_column, near_row
        if next_column == column and next_row == row:
            return
        column, row = next_column, next_row


@hot_kernel
def _reach_at(clearance: float) -> int:
    return max(int(_REACH_PER_CLEARANCE * clearance), _REACH)


@hot_kernel
def _mark_around(passages: Flags, column: int, row: int, reach: int) -> None:
    rows, columns = passages.shape
    first, end = max(column - reach, 0) >> 1, min(((column + reach) >> 1) + 1, columns)
    for near_row in range(max(row - reach, 0) >> 1, min(((row + reach) >> 1) + 1, rows)):
        for near_column in range(first, end, 3):  # in threes, or each few bytes would be a call to memset
            for more in range(3):
                passages[np.uint64(near_row), np.uint64(min(near_column + more, end - 1))] = True
