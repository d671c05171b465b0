"""Any motion as pieces, each a convex body that moves in a straight line at one speed, and when two pieces meet.

A piece is padded by as much as the true motion strays from it, so pieces that keep apart prove that the bodies do.
With `own` seconds into one piece and `other` into a second, the pairs at which they overlap form a convex set. So the
delays that bring them into contact are one interval, whose ends are the extremes of `other - own` over that set.
"""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from swarm_planner.arrays import Floats
from swarm_planner.collision.geometry import norm
from swarm_planner.compiled import hot_kernel, lean_kernel, record_type, widened

PIECE = record_type(
    [
        ("middle_x", np.float64),  # of the circle round all that it sweeps
        ("middle_y", np.float64),
        ("extent", np.float64),
        ("begins", np.float64),
        ("ends", np.float64),  # infinite for a body that stays
        ("moves_for", np.float64),  # 0 for one that stands
        ("x", np.float64),
        ("y", np.float64),
        ("speed_x", np.float64),
        ("speed_y", np.float64),
        ("cos", np.float64),
        ("sin", np.float64),
        ("padding", np.float64),  # round the corners, which for a disc is all of its radius
        ("radius", np.float64),  # of the circle round the padded body
        ("first_corner", np.int32),  # in a table of anticlockwise convex outlines
        ("corners", np.int32),
    ]
)
Piece = Any
Pieces = NDArray[Any]
Interval = tuple[float, float]

_NEVER = (math.inf, -math.inf)
_PARALLEL = 1e-12  # in square cells a second squared: a smaller cross product of two velocities has no digits left
_AXES_A_CORNER = 3  # that `_polygon_lags` may try


def polygon_scratch(most_corners: int) -> Floats:
    """Two polygons of pairs of times. Each axis cuts off a corner, and so adds one at most."""
    return np.empty((2, 8 + 2 * _AXES_A_CORNER * most_corners, 2))


@hot_kernel
def delays_that_meet(own: Piece, other: Piece, corners: Floats, scratch: Floats) -> Interval:
    """By how much `own` would have to be put off to touch `other`. The interval is empty if no delay does that."""
    least, most = _disc_lags(own, other)
    if least <= most and (own.corners or other.corners):
        by_outlines = _polygon_lags(own, other, corners, scratch)
        least, most = max(least, by_outlines[0]), min(most, by_outlines[1])
    if least > most:
        return _NEVER
    return other.begins - (own.ends - own.moves_for) + least, (other.ends - other.moves_for) - own.begins + most


@lean_kernel
def _disc_lags(own: Piece, other: Piece) -> Interval:
    """For the circles round the bodies the set is an ellipse, cut off by the rectangle of the pieces' durations."""
    x, y, radius = own.x - other.x, own.y - other.y, own.radius + other.radius
    lags = _NEVER
    for share in (0.0, 1.0):  # the rectangle's sides
        at = share * own.moves_for
        first, last = _within(x + at * own.speed_x, y + at * own.speed_y, other, radius)
        lags = min(lags[0], first - at), max(lags[1], last - at)
        at = share * other.moves_for
        first, last = _within(at * other.speed_x - x, at * other.speed_y - y, own, radius)
        lags = min(lags[0], at - last), max(lags[1], at - first)
    closing_x, closing_y = own.speed_x - other.speed_x, own.speed_y - other.speed_y
    across, closing = other.speed_x * closing_y - other.speed_y * closing_x, norm(closing_x, closing_y)
    if abs(across) > _PARALLEL:
        for side in (-1.0, 1.0):  # the two lags at which the discs just graze
            lag = (x * closing_y - y * closing_x + side * radius * closing) / across
            at = ((lag * other.speed_x - x) * closing_x + (lag * other.speed_y - y) * closing_y) / closing**2
            if 0 <= at <= own.moves_for and 0 <= at + lag <= other.moves_for:
                lags = min(lags[0], lag), max(lags[1], lag)
    return lags


@hot_kernel
def _within(x: float, y: float, piece: Piece, radius: float) -> Interval:
    """When a piece's centre is within a radius of the point that lies at x, y from where it begins."""
    squared_speed, excess = piece.speed_x**2 + piece.speed_y**2, x * x + y * y - radius * radius
    if squared_speed == 0:
        return (0.0, 0.0) if excess <= 0 else _NEVER
    nearest = (x * piece.speed_x + y * piece.speed_y) / squared_speed
    squared_spread = nearest * nearest - excess / squared_speed
    if squared_spread < 0:
        return _NEVER
    first, last = (
        max(nearest - math.sqrt(squared_spread), 0.0),
        min(nearest + math.sqrt(squared_spread), piece.moves_for),
    )
    return (first, last) if first <= last else _NEVER


@lean_kernel
def _polygon_lags(own: Piece, other: Piece, corners: Floats, scratch: Floats) -> Interval:
    """Bodies overlap only while no axis separates them, and each axis cuts the rectangle of times along a line."""
    count, side = widened(4), widened(0)
    for vertex in range(count):
        scratch[side, vertex, 0] = own.moves_for if vertex in (1, 2) else 0.0
        scratch[side, vertex, 1] = other.moves_for if vertex in (2, 3) else 0.0
    for turn in range(2):
        body, facing = (other, own) if turn else (own, other)
        sign = 1.0 if turn else -1.0  # an axis points from `other` to `own`
        for corner in range(body.corners):
            for kind in range(1 if facing.corners else _AXES_A_CORNER):
                x, y = _axis(body, facing, corners, corner, kind)
                room = _support(body, corners, x, y) + _support(facing, corners, -x, -y)
                x, y = sign * x, sign * y
                line = (
                    x * own.speed_x + y * own.speed_y,
                    -x * other.speed_x - y * other.speed_y,
                    x * (own.x - other.x) + y * (own.y - other.y) - room,
                )
                count, side = _cut(scratch[side], count, line, scratch[1 - side]), 1 - side
                if not count:
                    return _NEVER
    lags = _NEVER
    for vertex in range(count):
        lag = scratch[side, vertex, 1] - scratch[side, vertex, 0]
        lags = min(lags[0], lag), max(lags[1], lag)
    return lags


@hot_kernel
def _axis(body: Piece, facing: Piece, corners: Floats, corner: int, kind: int) -> tuple[float, float]:
    """An outward direction: an edge's normal or, since a disc rolls round corners, a corner's or that to the disc."""
    here, before = body.first_corner + corner, body.first_corner + (corner + body.corners - 1) % body.corners
    base = here if kind == 0 else body.first_corner + (corner + 1) % body.corners
    ahead, left = corners[base, 1] - corners[before, 1], corners[before, 0] - corners[base, 0]
    x, y = ahead * body.cos - left * body.sin, ahead * body.sin + left * body.cos
    if kind == 2:
        x = facing.middle_x - body.middle_x - (corners[here, 0] * body.cos - corners[here, 1] * body.sin)
        y = facing.middle_y - body.middle_y - (corners[here, 0] * body.sin + corners[here, 1] * body.cos)
    length = norm(x, y)
    return (x / length, y / length) if length else (1.0, 0.0)


@hot_kernel
def _support(body: Piece, corners: Floats, x: float, y: float) -> float:
    """How far the padded body reaches in a direction."""
    ahead, left = x * body.cos + y * body.sin, y * body.cos - x * body.sin
    farthest = -math.inf if body.corners else 0.0
    for corner in range(body.first_corner, body.first_corner + body.corners):
        farthest = max(farthest, corners[corner, 0] * ahead + corners[corner, 1] * left)
    return farthest + body.padding


@hot_kernel
def _cut(polygon: Floats, count: int, line: tuple[float, float, float], kept: Floats) -> int:
    """Keep the part of a convex polygon where a x + b y + c <= 0, after Sutherland and Hodgman. Returns its size."""
    size, before = 0, count - 1
    was = line[0] * polygon[before, 0] + line[1] * polygon[before, 1] + line[2]
    for vertex in range(count):
        now = line[0] * polygon[vertex, 0] + line[1] * polygon[vertex, 1] + line[2]
        if (was <= 0) != (now <= 0) and size < len(kept):
            for axis in range(2):
                kept[size, axis] = (polygon[vertex, axis] * was - polygon[before, axis] * now) / (was - now)
            size += 1
        if now <= 0 and size < len(kept):
            kept[size, 0], kept[size, 1], size = polygon[vertex, 0], polygon[vertex, 1], size + 1
        before, was = vertex, now
    return size
