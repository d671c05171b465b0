"""The exact check for a disc. Only this may declare a segment clear for one."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.collision.field import DistanceField
from swarm_planner.collision.geometry import Segment, clamp
from swarm_planner.collision.obstacles import (
    ObstacleIndex,
    distance_to_circles,
    distance_to_obstacles,
    distance_to_squares,
    segment_from,
)
from swarm_planner.compiled import hot_kernel, kernel, lean_kernel

FIELD_ROUNDING = 1e-3  # far more than the field loses by being float32
NOT_TOUCHING = 1e-6  # what a point robot keeps from an obstacle


class CollisionChecker(NamedTuple):
    """The obstacles as one disc meets them."""

    field: DistanceField
    obstacles: ObstacleIndex
    square_radius: float  # the distance to keep from blocked squares; next to none on a costmap
    circle_radius: float


@lean_kernel
def exact_clearance(checker: CollisionChecker, segment: Segment, limit: float) -> float:
    """The least clearance that the robot has along a segment, negative if it touches, or `limit` if that is less."""
    by_squares = distance_to_squares(checker.obstacles, segment, limit + checker.square_radius) - checker.square_radius
    by_circles = distance_to_circles(checker.obstacles, segment, limit + checker.circle_radius) - checker.circle_radius
    return min(by_squares, by_circles)


@hot_kernel
def clearance_lower_bound(field: DistanceField, segment: Segment) -> float:
    """A lower bound on `exact_clearance` from one look at the field: clearance shrinks no faster than one moves."""
    from_x, from_y, to_x, to_y = segment
    column = int(clamp((from_x + to_x) / 2, 0.0, field.clearance.shape[1] - 1.0))
    row = int(clamp((from_y + to_y) / 2, 0.0, field.clearance.shape[0] - 1.0))
    x, y = column + 0.5, row + 0.5
    farther = max((from_x - x) ** 2 + (from_y - y) ** 2, (to_x - x) ** 2 + (to_y - y) ** 2)
    return field.clearance[np.uint64(row), np.uint64(column)] - math.sqrt(farther) - FIELD_ROUNDING


@hot_kernel
def _inside_by(field: DistanceField, x: float, y: float) -> float:
    return min(min(x, field.width - x), min(y, field.height - y))


@hot_kernel
def segment_clearance(checker: CollisionChecker, segment: Segment, limit: float) -> float:
    """`exact_clearance`, up to a positive `limit`, where the field leaves doubt. Leaving the map counts as touching."""
    if math.isnan(segment[0] + segment[1] + segment[2] + segment[3]):
        return -math.inf
    inside = min(_inside_by(checker.field, segment[0], segment[1]), _inside_by(checker.field, segment[2], segment[3]))
    if inside < 0:
        return inside
    return limit if clearance_lower_bound(checker.field, segment) >= limit else exact_clearance(checker, segment, limit)


@kernel
def segment_clearances(checker: CollisionChecker, starts: Floats, ends: Floats, limit: float) -> Floats:
    clearances = np.empty(len(starts))
    for index in range(len(starts)):
        segment = (starts[index, 0], starts[index, 1], ends[index, 0], ends[index, 1])
        clearances[index] = segment_clearance(checker, segment, limit)
    return clearances


def is_clear(checker: CollisionChecker, start: Floats, end: Floats) -> bool:
    return bool(segment_clearances(checker, start[None], end[None], FIELD_ROUNDING)[0] >= 0)


def fits_at(checker: CollisionChecker, point: Sequence[float] | Floats) -> bool:
    """The point must be on the map. Mostly the field alone shows that all of its cell is clear."""
    clearance, (x, y) = checker.field.clearance, point
    rows, columns = clearance.shape
    if clearance.item(min(int(y), rows - 1), min(int(x), columns - 1)) > 1:
        return True
    return is_clear(checker, np.array(point), np.array(point))


@kernel
def least_distance(checker: CollisionChecker, points: Floats) -> float:
    """`polyline_distance`, with the field ruling out nearly every segment."""
    last = len(points) - 1
    bounds, tightest = np.empty(max(last, 1)), 0
    for index in range(len(bounds)):
        bounds[index] = clearance_lower_bound(checker.field, segment_from(points, index)) + checker.square_radius
        tightest = index if bounds[index] < bounds[tightest] else tightest
    nearest = math.inf
    for turn in range(len(bounds)):
        index = (tightest + turn) % len(bounds)
        if bounds[index] < nearest:
            nearest = distance_to_obstacles(checker.obstacles, segment_from(points, index), nearest)
    return nearest
