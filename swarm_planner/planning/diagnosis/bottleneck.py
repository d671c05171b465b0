"""The narrowest place on the widest way between two cells or, if there is no way at all, the thinnest wall.

A flood rises from the start, over ever narrower ground and at last through walls, a cell of their thickness at a time.
The cell at which it spills into the goal's basin is the answer. This is the maximum capacity route of M. Pollack
(Operations Research 8, 1960), with a bucket for each level in place of a heap.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Bytes, Flags, Floats, Singles
from swarm_planner.compiled import kernel, vector_kernel
from swarm_planner.planning.diagnosis.terrain import Terrain
from swarm_planner.stopping import RUNNING

# Each cell has a level. Those between the first two are for ever less room.
_PASSABLE, _SOLID, _GOAL, _FLOODED = 0, 253, 254, 255
_NOT_REACHED = -1


class Bottleneck(NamedTuple):
    centre: Floats
    distance: float  # from there to the nearest obstacle; 0 inside one
    is_passable: bool  # then no place on the way is too narrow


def bottleneck_between(terrain: Terrain, start: Floats, goals: Floats, stop: Bytes) -> Bottleneck | None:
    """From a passable centre to any of several. None if it was stopped."""
    levels = _new_levels(terrain)
    widest = 2 * terrain.half_width + 2  # a costmap may be inflated for a larger robot than it is said to be
    _fill_levels(terrain.clearance, terrain.least, terrain.distances, terrain.offset, (_SOLID - 2) / widest, levels)
    if (centre := _spill_of(levels, start, goals, stop)) is None:
        return None
    column, row = centre.astype(int).tolist()
    is_passable = terrain.clearance.item(row, column) >= terrain.least
    return Bottleneck(centre, max(terrain.distance_at(column, row), 0.0), is_passable)


def shortest_crossing(terrain: Terrain, opened: Flags, start: Floats, goals: Floats, stop: Bytes) -> Floats | None:
    """If the `opened` cells would join the two: where a way crosses the fewest of them."""
    levels = _new_levels(terrain)
    np.copyto(levels[1:-1, 1:-1], _SOLID, where=opened, casting="unsafe")
    np.copyto(levels[1:-1, 1:-1], _PASSABLE, where=terrain.clearance >= terrain.least, casting="unsafe")
    return _spill_of(levels, start, goals, stop)


def _new_levels(terrain: Terrain) -> Bytes:
    """With a rim that counts as flooded, which spares the flood all tests for the map's border."""
    return np.full(np.add(terrain.clearance.shape, 2), _FLOODED, np.uint8)


def _spill_of(levels: Bytes, start: Floats, goals: Floats, stop: Bytes) -> Floats | None:
    rows, columns = levels.shape
    levels[goals[:, 1].astype(int) + 1, goals[:, 0].astype(int) + 1] = _GOAL
    first = (int(start[1]) + 1) * columns + int(start[0]) + 1
    if levels.item(first) == _GOAL:
        return start
    heads = np.full(_SOLID + 2 * (rows + columns), _NOT_REACHED, np.int32)
    spill = _flood(levels.ravel(), columns, first, heads, np.empty(levels.size, np.int32), stop)
    return None if spill == _NOT_REACHED else np.array([spill % columns - 0.5, spill // columns - 0.5])


@vector_kernel
def _fill_levels(
    clearance: Singles, least: float, distances: Singles, offset: float, levels_a_cell: float, levels: Bytes
) -> None:
    threshold, shift, scale = np.float32(least), np.float32(offset), np.float32(levels_a_cell)
    for row in range(len(clearance)):
        clearances, rooms, line = clearance[row], distances[row], levels[row + 1, 1:]
        for column in range(len(clearances)):
            room = rooms[column] + shift
            narrow = max(_SOLID - 1 - int(np.int32(room * scale)), _PASSABLE + 1)
            line[column] = _PASSABLE if clearances[column] >= threshold else narrow if room > 0 else _SOLID


@kernel
def _flood(
    levels: Bytes, columns: int, start: int, heads: np.ndarray, following: np.ndarray,
    stop: Bytes,
) -> int:  # fmt: skip
    """Cells are numbered row after row. Those that wait at a level are a stack, from its head through `following`."""
    heads[_PASSABLE], following[start], levels[start] = start, _NOT_REACHED, _FLOODED
    for level in range(len(heads) - 1):
        if stop[0] != RUNNING:
            break
        next_spill = spill = heads[level]
        while heads[level] != _NOT_REACHED:
            cell = heads[level]
            heads[level] = following[cell]
            if cell == next_spill:  # it has waited since a lower level, and all above it on the stack has drained
                spill, next_spill = cell, following[cell]
            for neighbour in (cell - columns, cell + columns, cell - 1, cell + 1):
                own = levels[np.uint64(neighbour)]
                if own == _GOAL:
                    return spill
                if own != _FLOODED:
                    reached_at = max(own, level + 1 if own == _SOLID else level)
                    following[np.uint64(neighbour)], levels[np.uint64(neighbour)] = heads[reached_at], _FLOODED
                    heads[reached_at] = neighbour
    return _NOT_REACHED
