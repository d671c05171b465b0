"""The places at which the search in space and time may stop and turn, and how far each is from the goal.

There is one place in each square of cells. It lies in the middle where there is room, and otherwise as far from the
walls as the square allows, so that a lane has places along it even if it is narrower than a square.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Bytes, Floats, Singles
from swarm_planner.collision.geometry import clamp, norm
from swarm_planner.compiled import hot_kernel, kernel
from swarm_planner.planning.guide.heap import pop, push

NEIGHBOURS = ((1, 0), (0, 1), (-1, 0), (0, -1), (1, 1), (-1, 1), (-1, -1), (1, -1))  # the straight ones first
_STRAIGHT_ONES = 4
_LOOKS = 4  # along the way from a place to its neighbour. More are fooled by fewer thin walls
_FIELD_ERROR = 0.75  # in cells: the most that a point's distance differs from its cell's
_LONGEST_HEAP = 9  # entries for each square: one from each neighbour, and one as a source


class Lattice(NamedTuple):
    spacing: int  # the side of a square, in cells
    columns: int
    rows: int
    places: Singles  # x and y in each square, or NaN where the robot cannot be
    ways: Bytes  # for each square, a bit for each neighbour that no wall seems to part it from


def lattice_of(distances: Singles, spacing: int, needed: float, wanted: float) -> Lattice:
    """The robot may fit where the field is over `needed`, and has all the room that it wants from `wanted` up."""
    rows, columns = (math.ceil(side / spacing) for side in distances.shape)
    lattice = Lattice(
        spacing, columns, rows, np.empty((rows * columns, 2), np.float32), np.zeros(rows * columns, np.uint8)
    )
    _lay_out(lattice, distances, float(needed), float(wanted))
    return lattice


@hot_kernel
def square_of(lattice: Lattice, x: float, y: float) -> int:
    row = int(clamp(y / lattice.spacing, 0.0, lattice.rows - 1.0))
    return row * lattice.columns + int(clamp(x / lattice.spacing, 0.0, lattice.columns - 1.0))


@hot_kernel
def neighbour_of(lattice: Lattice, square: int, across: int, up: int) -> int:
    """-1 if it is off the map, or has no place."""
    column, row = square % lattice.columns + across, square // lattice.columns + up
    is_on_the_map = 0 <= column < lattice.columns and 0 <= row < lattice.rows
    other = row * lattice.columns + column
    return other if is_on_the_map and not math.isnan(lattice.places[other, 0]) else -1


@kernel
def _lay_out(lattice: Lattice, distances: Singles, needed: float, wanted: float) -> None:
    places = lattice.places
    for square in range(len(places)):
        column, row = _roomiest_cell(lattice, distances, square, wanted)
        fits = distances[row, column] > needed
        places[square, 0], places[square, 1] = (column + 0.5, row + 0.5) if fits else (math.nan, math.nan)
    for square in range(len(places)):
        for way in range(0 if math.isnan(places[square, 0]) else len(NEIGHBOURS)):
            other = neighbour_of(lattice, square, NEIGHBOURS[way][0], NEIGHBOURS[way][1])
            is_open = other >= 0
            for look in range(1, _LOOKS if is_open else 0):
                x = places[square, 0] + (places[other, 0] - places[square, 0]) * look / _LOOKS
                y = places[square, 1] + (places[other, 1] - places[square, 1]) * look / _LOOKS
                is_open = is_open and distances[int(y), int(x)] > needed - _FIELD_ERROR
            lattice.ways[square] |= int(is_open) << way


@hot_kernel
def _roomiest_cell(lattice: Lattice, distances: Singles, square: int, wanted: float) -> tuple[int, int]:
    """Of those that have the wanted room, the nearest to the middle."""
    left, bottom = square % lattice.columns * lattice.spacing, square // lattice.columns * lattice.spacing
    right, top = min(left + lattice.spacing, distances.shape[1]), min(bottom + lattice.spacing, distances.shape[0])
    middle = best = (left + right) // 2, (bottom + top) // 2
    most, nearest = min(distances[middle[1], middle[0]], wanted), 0.0
    for row in range(bottom, top if most < wanted else bottom):
        for column in range(left, right):
            room, away = min(distances[row, column], wanted), norm(column - middle[0], row - middle[1])
            if room > most or (room == most and away < nearest):
                best, most, nearest = (column, row), room, away
    return best


@kernel
def distances_to_go(lattice: Lattice, sources: Floats) -> Singles:
    """From each square, given rows of x, y and the distance from there; infinite where no way is known.

    It is the fast marching method (J. A. Sethian, PNAS 93, 1996), whose fronts are round. Distances along the eight
    directions would be up to 8% too long, and would lead a search along those.
    """
    to_go, is_settled = np.empty(len(lattice.ways), np.float32), np.zeros(len(lattice.ways), np.bool_)
    heap, size, side = np.empty(_LONGEST_HEAP * len(to_go) + len(sources), np.int64), 0, float(lattice.spacing)
    to_go.fill(math.inf)
    for source in range(len(sources)):
        square = square_of(lattice, sources[source, 0], sources[source, 1])
        if sources[source, 2] < to_go[square]:
            to_go[square] = sources[source, 2]
            push(heap, size, sources[source, 2], square)
            size += 1
    while size:
        square, size = pop(heap, size), size - 1
        if is_settled[square]:
            continue
        is_settled[square], ways = True, lattice.ways[square]
        for way in range(len(NEIGHBOURS)):
            other = square + NEIGHBOURS[way][0] + NEIGHBOURS[way][1] * lattice.columns
            if not ways >> way & 1 or is_settled[other]:
                continue
            step = side * math.sqrt(2)
            if way < _STRAIGHT_ONES:
                slope = 0.0  # how much nearer the square to one side is, which shows the front's direction
                for aside in ((way + 1) % _STRAIGHT_ONES, (way + 3) % _STRAIGHT_ONES):
                    if ways >> aside & 1:
                        beside = square + NEIGHBOURS[aside][0] + NEIGHBOURS[aside][1] * lattice.columns
                        slope = max(slope, to_go[square] - to_go[beside])
                step = math.sqrt(side**2 - min(slope**2, side**2 / 2))
            if to_go[square] + step < to_go[other]:
                to_go[other] = to_go[square] + step
                push(heap, size, to_go[square] + step, other)
                size += 1
    return to_go
