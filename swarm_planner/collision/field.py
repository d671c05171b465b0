"""The distance field: at each cell's centre, the exact distance to the nearest obstacle less the robot's radius."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Flags, Floats, Integers, Singles
from swarm_planner.collision.geometry import norm
from swarm_planner.compiled import hot_kernel, kernel

# A blocked centre reads as half a cell deep, so that interpolation crosses zero on the square's edge.
_INSIDE_A_SQUARE = -0.5


class DistanceField(NamedTuple):
    clearance: Singles  # the gap between the robot's rim and the nearest obstacle, at each cell's centre
    width: float  # of the map, which may end within a cell
    height: float


def clearance_field(blocked: Flags, square_radius: float, circles: Floats, circle_radius: float, cap: float) -> Singles:
    """The clearance, in cells, up to `cap`. It is negative exactly where the robot does not fit."""
    clearance = np.empty(blocked.shape, np.float32)
    if blocked.any():
        _count_rows_to_a_square(blocked, clearance)
        _spread_along_rows(clearance, square_radius, cap)
    else:
        clearance.fill(cap)
    if len(circles):
        _stamp_circles(clearance, circles, circle_radius, cap)
    return clearance


@kernel
def _count_rows_to_a_square(blocked: Flags, rows_away: Singles) -> None:
    height, width = blocked.shape
    zero, one, never = np.float32(0), np.float32(1), np.float32(math.inf)
    for column in range(width):
        rows_away[0, column] = zero if blocked[0, column] else never
    for row in range(1, height):
        here, below, is_blocked = rows_away[row], rows_away[row - 1], blocked[row]
        for column in range(width):
            from_below = below[column] + one
            here[column] = zero if is_blocked[column] else from_below
    for row in range(height - 2, -1, -1):
        here, above = rows_away[row], rows_away[row + 1]
        for column in range(width):
            from_above = above[column] + one
            here[column] = from_above if from_above < here[column] else here[column]


@kernel
def _spread_along_rows(field: Singles, radius: float, cap: float) -> None:
    """Turn rows-to-a-square into clearance, in place, by Felzenszwalb and Huttenlocher's lower envelope.

    The nearest point of a square in another column lies on a grid line, so the parabolas stand on the lines.
    """
    width = field.shape[1]
    lines, heights, starts = np.empty(width + 1), np.empty(width + 1), np.empty(width + 2, np.int64)
    squared = np.empty(width)
    for row in range(len(field)):
        cells = field[row]
        for column in range(width):
            squared[column] = (cells[column] - 0.5) ** 2
        count = _lower_envelope(cells, radius + cap, lines, heights, starts)
        for parabola in range(count):
            stretch, first_centre = squared[starts[parabola] : starts[parabola + 1]], starts[parabola] + 0.5
            offset, height = first_centre - lines[parabola], heights[parabola]
            for step in range(len(stretch)):
                sideways = (offset + step) ** 2 + height
                stretch[step] = sideways if sideways < stretch[step] else stretch[step]
        for column in range(width):
            clearance = (math.sqrt(squared[column]) if cells[column] > 0 else _INSIDE_A_SQUARE) - radius
            cells[column] = clearance if clearance < cap else cap


@hot_kernel
def _lower_envelope(rows_away: Singles, reach: float, lines: Floats, heights: Floats, starts: Integers) -> int:
    """Fill in the parabolas that are lowest somewhere, and the first column of each. Returns their number."""
    width, count = len(rows_away), 0
    for line in range(1, width):
        left, right = rows_away[line - 1], rows_away[line]
        # Between equal columns a line is never nearer than the column itself, which skips walls and open space.
        if left == right or min(left, right) > reach + 0.5:
            continue
        height = max(min(left, right) - 0.5, 0.0) ** 2
        first_column = 0.0
        while count > 0:
            last = count - 1
            crossing = ((height - heights[last]) / (line - lines[last]) + line + lines[last]) / 2
            first_column = min(max(crossing + 0.5, 0.0), float(width))
            if int(first_column) > starts[last]:
                break
            count, first_column = last, 0.0
        lines[count], heights[count], starts[count] = line, height, int(first_column)
        count += 1
    starts[count] = width
    return count


@kernel
def _stamp_circles(clearance: Singles, circles: Floats, radius: float, cap: float) -> None:
    height, width = clearance.shape
    for index in range(len(circles)):
        x, y, grown = circles[index, 0], circles[index, 1], circles[index, 2] + radius
        first_column, end_column = _cells_within(x, grown + cap, width)
        first_row, end_row = _cells_within(y, grown + cap, height)
        for row in range(first_row, end_row):
            cells, across, up = clearance[row, first_column:end_column], first_column + 0.5 - x, row + 0.5 - y
            for step in range(len(cells)):
                from_rim = np.float32(norm(across + step, up) - grown)
                cells[step] = from_rim if from_rim < cells[step] else cells[step]


@hot_kernel
def _cells_within(middle: float, reach: float, count: int) -> tuple[int, int]:
    return int(min(max(middle - reach, 0.0), count)), int(min(max(middle + reach + 1, 0.0), count))
