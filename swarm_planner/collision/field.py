"""The distance field: at each cell's centre, the exact distance to the nearest obstacle less the robot's radius."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from swarm_planner.arrays import Flags, Floats, Single, Singles
from swarm_planner.collision.geometry import norm
from swarm_planner.compiled import hot_kernel, kernel, vector_kernel

# A blocked centre reads as half a cell deep, so that interpolation crosses zero on the square's edge.
_INSIDE_A_SQUARE = -0.5
# In cells: up to this, squares add up within 16 bits, of which a vector instruction takes twice as many.
_SHORT_REACH = 88
_LONGEST_REACH = 23_000  # and up to this, within 32
_STRETCH = 64  # cells of a row that are done together. Shorter ones stop sooner near a wall, and vectorise less
_OFFSETS_AT_ONCE = 4  # columns to each side that are tried between two tests for being done

Numbers = NDArray[Any]


class DistanceField(NamedTuple):
    clearance: Singles  # the gap between the robot's rim and the nearest obstacle, at each cell's centre
    width: float  # of the map, which may end within a cell
    height: float


def clearance_field(
    blocked: Flags, square_radius: float, circles: Floats, circle_radius: float, cap: float,
    corner: tuple[int, int] = (0, 0),
) -> Singles:  # fmt: skip
    """The clearance, in cells, up to `cap`. It is negative exactly where the robot does not fit.

    If `blocked` is part of a map, `corner` is its first column and row there.
    """
    clearance = np.empty(blocked.shape, np.float32)
    if blocked.any():
        reach = min(math.ceil(square_radius + cap + 0.5), _LONGEST_REACH)
        rows_away = clearance.view(np.uint16 if reach <= _SHORT_REACH else np.uint32)  # a row is read, then written
        _measure_to_squares(blocked, rows_away, reach, _single_diameter(square_radius), np.float32(cap), clearance)
    else:
        clearance.fill(cap)
    if len(circles):
        _stamp_circles(clearance, corner, circles, circle_radius, cap)
    return clearance


def _single_diameter(radius: float) -> np.float32:
    """Rounded so that no distance, which is the root of a whole number of half cells, changes sides."""
    diameter, least_that_fits = np.float32(2 * radius), math.ceil(4 * radius * radius)
    if least_that_fits and np.float32(math.sqrt(least_that_fits - 1)) >= diameter > 0:
        return np.nextafter(diameter, np.float32(math.inf))
    return diameter


@kernel
def _measure_to_squares(
    blocked: Flags, rows_away: Numbers, reach: int, diameter: Single, cap: Single, clearance: Singles
) -> None:
    """Along the columns, then along the rows. In between, distances are in half cells and squared, and so whole."""
    (height, width), number = blocked.shape, rows_away.dtype.type
    border = -(-min(reach - 1, width) // _OFFSETS_AT_ONCE) * _OFFSETS_AT_ONCE
    running, nearest = np.empty(width, rows_away.dtype), np.empty(_STRETCH, rows_away.dtype)
    in_column = np.empty(width + _STRETCH + 2 * border, rows_away.dtype)
    out_of_reach = number(_squared_half_cells(reach))
    _fill(in_column, out_of_reach)
    _fill(running, number(reach))
    for row in range(height):
        _count_rows(blocked[row], running, rows_away[row], number(reach))
    for row in range(height - 1, -1, -1):
        _square_nearer_side(rows_away[row], running, in_column[border:])
        for first in range(0, width, _STRETCH):
            around, stretch = in_column[first : first + _STRETCH + 2 * border], clearance[row, first : first + _STRETCH]
            least = _least_of(around)
            if least == out_of_reach or not _any_above(around[border : border + len(stretch)], number(0)):
                _fill(stretch, _clearance_of(least, diameter, cap))  # all open, or all blocked
                continue
            _spread_sideways(around, least, nearest, len(stretch))
            for column in range(len(stretch)):
                stretch[column] = _clearance_of(nearest[column], diameter, cap)


@hot_kernel
def _squared_half_cells(cells_away: int) -> int:
    """From a cell's centre to the near side of another cell."""
    return (2 * cells_away - 1) * (2 * cells_away - 1)


@hot_kernel
def _fill(numbers: Numbers, value: Any) -> None:
    for index in range(len(numbers)):
        numbers[index] = value


@vector_kernel
def _count_rows(is_blocked: Flags, running: Numbers, rows_away: Numbers, reach: float) -> None:
    """The rows to the nearest square below, up to the reach."""
    number = running.dtype.type
    for column in range(len(running)):
        farther = min(number(running[column] + number(1)), reach)
        running[column] = rows_away[column] = number(0) if is_blocked[column] else farther


@vector_kernel
def _square_nearer_side(rows_below: Numbers, running: Numbers, in_column: Numbers) -> None:
    number = running.dtype.type
    for column in range(len(running)):
        running[column] = rows = min(number(running[column] + number(1)), rows_below[column])
        half_cells = number(max(number(rows + rows), number(1)) - number(1))
        in_column[column] = half_cells * half_cells


@vector_kernel
def _spread_sideways(around: Numbers, least: float, nearest: Numbers, count: int) -> None:
    """Try ever farther columns for the `count` cells in the middle of `around`, until none could be nearer.

    That is more arithmetic than a lower envelope of parabolas, but it has no branches, and so takes half the time.
    """
    number, border = nearest.dtype.type, (len(around) - _STRETCH) // 2
    for column in range(_STRETCH):
        nearest[column] = around[np.uint64(border + column)]
    for offset in range(1, border, _OFFSETS_AT_ONCE):
        if not _any_above(nearest[:count], number(least + _squared_half_cells(offset))):
            return
        left, right = around[border - offset - _OFFSETS_AT_ONCE + 1 :], around[border + offset :]
        for column in range(_STRETCH):
            best = nearest[column]
            for more in range(_OFFSETS_AT_ONCE):
                either = min(left[np.uint64(column + _OFFSETS_AT_ONCE - 1 - more)], right[np.uint64(column + more)])
                best = min(best, number(either + number(_squared_half_cells(offset + more))))
            nearest[column] = best


@vector_kernel
def _least_of(numbers: Numbers) -> float:
    least = numbers[0]
    for index in range(len(numbers)):
        least = min(least, numbers[index])
    return least


@vector_kernel
def _any_above(numbers: Numbers, bound: float) -> bool:
    most = numbers[0]
    for index in range(len(numbers)):
        most = max(most, numbers[index])
    return most > bound


@hot_kernel
def _clearance_of(squared: float, diameter: Single, cap: Single) -> Single:
    half_cells = np.sqrt(np.float32(squared)) if squared else np.float32(2 * _INSIDE_A_SQUARE)
    clearance = (half_cells - diameter) * np.float32(0.5)
    return clearance if clearance < cap else cap


@kernel
def _stamp_circles(clearance: Singles, corner: tuple[int, int], circles: Floats, radius: float, cap: float) -> None:
    (height, width), (left, bottom) = clearance.shape, corner
    for index in range(len(circles)):
        x, y, grown = circles[index, 0], circles[index, 1], circles[index, 2] + radius
        first_column, end_column = _cells_within(x - left, grown + cap, width)
        first_row, end_row = _cells_within(y - bottom, grown + cap, height)
        for row in range(first_row, end_row):
            cells, up = clearance[row, first_column:end_column], bottom + row + 0.5 - y
            for step in range(len(cells)):
                from_rim = np.float32(norm(left + first_column + step + 0.5 - x, up) - grown)
                cells[step] = from_rim if from_rim < cells[step] else cells[step]


@hot_kernel
def _cells_within(middle: float, reach: float, count: int) -> tuple[int, int]:
    return int(min(max(middle - reach, 0.0), count)), int(min(max(middle + reach + 1, 0.0), count))
