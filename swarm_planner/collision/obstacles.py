"""The exact distance from a segment to the nearest blocked square or circle, in cells.

Both kinds are kept in trees, so that a query opens only the branches that could hold something nearer.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Bytes, Flags, Floats, Integers
from swarm_planner.collision.geometry import (
    Segment,
    at_least_distance_to_box,
    box_around,
    distance_to_box,
    distance_to_point,
)
from swarm_planner.compiled import hot_kernel, kernel, vector_kernel, widened

_MOST_LEVELS = 32  # of the pyramid: more than any grid has
_STACK_DEPTH = 4 * _MOST_LEVELS  # four quarters may wait at each level
_EMPTY_BOX = (math.inf, math.inf, -math.inf, -math.inf)


class ObstacleIndex(NamedTuple):
    pyramid: Flags  # level after level, row after row: whether a block of 2^level cells a side holds a blocked one
    levels: Integers  # for each level: where it begins in `pyramid`, its columns, its rows
    circles: Floats  # x, y, radius, with neighbours close together
    circle_boxes: Floats  # a binary heap of boxes, whose second half has the circles' own

    def blocked(self) -> Flags:
        """The pyramid's first level: the cells themselves."""
        _, columns, rows = self.levels[0].tolist()
        return self.pyramid[: rows * columns].reshape(rows, columns)


NO_OBSTACLES = ObstacleIndex(
    np.zeros(1, np.bool_), np.array([(0, 1, 1)], np.int64), np.empty((0, 3)), np.array([_EMPTY_BOX] * 2)
)


def index_obstacles(blocked: Flags, circles: Floats) -> ObstacleIndex:
    pyramid, levels = _pyramid_of(np.ascontiguousarray(blocked).view(np.uint8))
    return with_circles(NO_OBSTACLES._replace(pyramid=pyramid.view(np.bool_), levels=levels), circles)


def with_circles(obstacles: ObstacleIndex, circles: Floats) -> ObstacleIndex:
    """The same squares, with these circles in place of any others."""
    if not len(circles):
        return ObstacleIndex(obstacles.pyramid, obstacles.levels, NO_OBSTACLES.circles, NO_OBSTACLES.circle_boxes)
    ordered = _neighbours_together(circles)
    return ObstacleIndex(obstacles.pyramid, obstacles.levels, ordered, _box_heap(ordered))


@kernel
def _pyramid_of(blocked: Bytes) -> tuple[Bytes, Integers]:
    levels, count = np.empty((_MOST_LEVELS, 3), np.int64), 0
    end, (rows, columns) = 0, blocked.shape
    while count == 0 or levels[count - 1, 1] * levels[count - 1, 2] > 1:
        levels[count, 0], levels[count, 1], levels[count, 2] = end, columns, rows
        count, end, rows, columns = count + 1, end + rows * columns, (rows + 1) // 2, (columns + 1) // 2
    pyramid, cells = np.empty(end, np.uint8), blocked.flat
    for cell in range(blocked.size):
        pyramid[cell] = cells[cell]
    redraw_pyramid(pyramid, levels[:count], widened(0), len(blocked))
    return pyramid, levels[:count]


@kernel
def redraw_pyramid(pyramid: Bytes, levels: Integers, bottom: int, top: int) -> None:
    """The levels above these rows of the first."""
    for level in range(1, len(levels)):
        finer, columns, rows = pyramid[levels[level - 1, 0] :], levels[level - 1, 1], levels[level - 1, 2]
        for row in range(bottom >> level, ((top - 1) >> level) + 1):
            lower, upper = finer[2 * row * columns :], finer[min(2 * row + 1, rows - 1) * columns :]
            _halve(lower[:columns], upper, pyramid[levels[level, 0] + row * levels[level, 1] :])


@vector_kernel
def _halve(lower: Bytes, upper: Bytes, halved: Bytes) -> None:
    for column in range(len(lower) // 2):
        left, right = np.uint64(2 * column), np.uint64(2 * column + 1)
        halved[column] = lower[left] | lower[right] | upper[left] | upper[right]
    if len(lower) % 2:
        halved[len(lower) // 2] = lower[len(lower) - 1] | upper[len(lower) - 1]


def _neighbours_together(circles: Floats) -> Floats:
    """Sort along a Z-order curve through the ranks of x and y."""
    ranks = circles[:, :2].argsort(axis=0).argsort(axis=0)
    keys = np.zeros(len(circles), np.int64)
    for bit in range(len(circles).bit_length()):
        keys |= (ranks[:, 0] >> bit & 1) << 2 * bit | (ranks[:, 1] >> bit & 1) << 2 * bit + 1
    return np.ascontiguousarray(circles[keys.argsort()])


def _box_heap(circles: Floats) -> Floats:
    leaves = 1 << max(len(circles) - 1, 0).bit_length()
    boxes = np.tile(_EMPTY_BOX, (2 * leaves, 1))
    centres, radii = circles[:, :2], circles[:, 2:]
    boxes[leaves : leaves + len(circles)] = np.hstack([centres - radii, centres + radii])
    while leaves > 1:
        pairs = boxes[leaves : 2 * leaves].reshape(-1, 2, 4)
        boxes[leaves // 2 : leaves] = np.hstack([pairs[:, :, :2].min(axis=1), pairs[:, :, 2:].max(axis=1)])
        leaves //= 2
    return boxes


@kernel
def distance_to_squares(obstacles: ObstacleIndex, segment: Segment, limit: float) -> float:
    """The distance to the nearest blocked square, or `limit` if that is less."""
    waiting = np.empty((_STACK_DEPTH, 3), np.int64)
    count = _blocks_within(obstacles, segment, limit, waiting)
    nearest = limit
    while count > 0 and nearest > 0:
        count -= 1
        level, column, row = waiting[count, 0], waiting[count, 1], waiting[count, 2]
        side = float(1 << level)
        block = (column * side, row * side, (column + 1) * side, (row + 1) * side)
        if at_least_distance_to_box(segment, block) >= nearest:
            continue
        if level == 0:
            nearest = min(nearest, distance_to_box(segment, block))
            continue
        # The quarter on the segment's side goes on the stack last, so that it is opened first.
        far_quarter = int(segment[0] < block[0] + side / 2) + 2 * int(segment[1] < block[1] + side / 2)
        for turn in range(4):
            quarter = far_quarter ^ turn
            count = _push_if_blocked(
                obstacles, waiting, count, level - 1, 2 * column + quarter % 2, 2 * row + quarter // 2
            )
    return nearest


@hot_kernel
def _blocks_within(obstacles: ObstacleIndex, segment: Segment, reach: float, waiting: Integers) -> int:
    """Start the stack with at most four blocks that cover everything within reach. Returns their number."""
    left, bottom, right, top = box_around(segment)
    last_column, last_row = obstacles.levels[0, 1] - 1.0, obstacles.levels[0, 2] - 1.0
    first_x, last_x = int(min(max(left - reach, 0.0), last_column)), int(min(max(right + reach, 0.0), last_column))
    first_y, last_y = int(min(max(bottom - reach, 0.0), last_row)), int(min(max(top + reach, 0.0), last_row))
    level, count = widened(0), widened(0)
    while (last_x >> level) - (first_x >> level) > 1 or (last_y >> level) - (first_y >> level) > 1:
        level += 1
    for row in range(first_y >> level, (last_y >> level) + 1):
        for column in range(first_x >> level, (last_x >> level) + 1):
            count = _push_if_blocked(obstacles, waiting, count, level, column, row)
    return count


@hot_kernel
def _push_if_blocked(obstacles: ObstacleIndex, waiting: Integers, count: int, level: int, column: int, row: int) -> int:
    start, columns, rows = obstacles.levels[level, 0], obstacles.levels[level, 1], obstacles.levels[level, 2]
    if column >= columns or row >= rows or not obstacles.pyramid[start + row * columns + column]:
        return count
    waiting[count, 0], waiting[count, 1], waiting[count, 2] = level, column, row
    return count + 1


@hot_kernel
def distance_to_circles(obstacles: ObstacleIndex, segment: Segment, limit: float) -> float:
    """The distance to the nearest circle's rim, negative inside, or `limit` if that is less."""
    boxes, circles = obstacles.circle_boxes, obstacles.circles
    leaves = len(boxes) // 2
    nearest, node = limit, 1
    while node > 0:
        box = (boxes[node, 0], boxes[node, 1], boxes[node, 2], boxes[node, 3])
        if box[0] <= box[2] and at_least_distance_to_box(segment, box) <= max(nearest, 0.0):
            if node < leaves:
                node *= 2
                continue
            x, y, radius = circles[node - leaves, 0], circles[node - leaves, 1], circles[node - leaves, 2]
            nearest = min(nearest, distance_to_point(segment, x, y) - radius)
        while node % 2 == 1:  # climb to the first ancestor with a sibling still to visit
            node //= 2
        node += node > 0
    return nearest


@hot_kernel
def distance_to_obstacles(obstacles: ObstacleIndex, segment: Segment, limit: float) -> float:
    """The distance to the nearest square or circle, or `limit` if that is less."""
    return distance_to_circles(obstacles, segment, distance_to_squares(obstacles, segment, limit))


@hot_kernel
def distance_nearby(obstacles: ObstacleIndex, segment: Segment, limit: float) -> float:
    """As `distance_to_obstacles`, for a segment and a limit of a few cells, where looking at each cell is quickest."""
    left, bottom, right, top = box_around(segment)
    columns, rows = obstacles.levels[0, 1], obstacles.levels[0, 2]
    for row in range(max(int(bottom - limit), 0), min(int(top + limit) + 1, rows)):
        for column in range(max(int(left - limit), 0), min(int(right + limit) + 1, columns)):
            is_blocked = obstacles.pyramid[np.uint64(row * columns + column)]
            if is_blocked and distance_to_point(segment, column + 0.5, row + 0.5) < limit + math.sqrt(0.5):
                limit = min(limit, distance_to_box(segment, (float(column), float(row), column + 1.0, row + 1.0)))
    return distance_to_circles(obstacles, segment, limit) if len(obstacles.circles) else limit


@hot_kernel
def segment_from(points: Floats, index: int) -> Segment:
    """The segment that leaves a polyline's point; of no length for the last one."""
    following = min(index + 1, len(points) - 1)
    return points[index, 0], points[index, 1], points[following, 0], points[following, 1]


@kernel
def polyline_distance(obstacles: ObstacleIndex, points: Floats) -> float:
    """The least distance from a polyline, or a single point, to any obstacle."""
    nearest = math.inf
    for index in range(max(len(points) - 1, 1)):
        nearest = distance_to_obstacles(obstacles, segment_from(points, index), nearest)
    return nearest
