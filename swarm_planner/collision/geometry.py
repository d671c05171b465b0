"""Exact distances from a segment to a point and to an upright box."""

from __future__ import annotations

import math

from swarm_planner.compiled import hot_kernel

Segment = tuple[float, float, float, float]  # from x, from y, to x, to y
Box = tuple[float, float, float, float]  # left, bottom, right, top


@hot_kernel
def norm(x: float, y: float) -> float:
    """Several times faster than math.hypot, whose care for overflow is not needed here."""
    return math.sqrt(x * x + y * y)


@hot_kernel
def clamp(value: float, lowest: float, highest: float) -> float:
    raised = value if value > lowest else lowest
    return raised if raised < highest else highest


@hot_kernel
def distance_to_point(segment: Segment, x: float, y: float) -> float:
    from_x, from_y, to_x, to_y = segment
    run, rise = to_x - from_x, to_y - from_y
    squared_length = run * run + rise * rise
    share = ((x - from_x) * run + (y - from_y) * rise) / squared_length if squared_length > 0 else 0.0
    share = min(max(share, 0.0), 1.0)
    return norm(from_x + share * run - x, from_y + share * rise - y)


@hot_kernel
def gap_between_boxes(first: Box, second: Box) -> float:
    across = max(max(first[0] - second[2], second[0] - first[2]), 0.0)
    up = max(max(first[1] - second[3], second[1] - first[3]), 0.0)
    return norm(across, up)


@hot_kernel
def box_around(segment: Segment) -> Box:
    from_x, from_y, to_x, to_y = segment
    return min(from_x, to_x), min(from_y, to_y), max(from_x, to_x), max(from_y, to_y)


@hot_kernel
def distance_to_box(segment: Segment, box: Box) -> float:
    """Zero if they meet. Otherwise the nearest pair holds an end of the segment or a corner of the box."""
    from_x, from_y, to_x, to_y = segment
    left, bottom, right, top = box
    run, rise = to_x - from_x, to_y - from_y
    off_the_line = abs(run * (bottom + top - 2 * from_y) - rise * (left + right - 2 * from_x))
    straddles_the_line = off_the_line <= abs(run) * (top - bottom) + abs(rise) * (right - left)
    if straddles_the_line and gap_between_boxes(box_around(segment), box) == 0:
        return 0.0
    nearest = min(
        gap_between_boxes((from_x, from_y, from_x, from_y), box), gap_between_boxes((to_x, to_y, to_x, to_y), box)
    )
    for x, y in ((left, bottom), (right, bottom), (left, top), (right, top)):
        nearest = min(nearest, distance_to_point(segment, x, y))
    return nearest


@hot_kernel
def at_least_distance_to_box(segment: Segment, box: Box) -> float:
    """A quick lower bound on `distance_to_box`."""
    left, bottom, right, top = box
    from_centre = distance_to_point(segment, (left + right) / 2, (bottom + top) / 2)
    return max(gap_between_boxes(box_around(segment), box), from_centre - norm(right - left, top - bottom) / 2)
