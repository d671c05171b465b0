"""The arc spline: a polygon of control points, each corner rounded by as wide an arc as its edges have room for.

It holds any route exactly, so the first spline is as clear as its guide. Its curvature is known without sampling, so a
turning radius is kept exactly. A point's move reaches two corners on each side, as in a B-spline.
"""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.collision.geometry import norm
from swarm_planner.collision.poses import Pose, advance, wrapped
from swarm_planner.compiled import hot_kernel, kernel, lean_kernel, record_type, widened
from swarm_planner.planning.motion.route import LENGTH, ROUTE_COLUMNS, TURN, end_of, pose_of, put_motion

# An array of these is a spline. Its first and last lie a cell beyond the ends, and only give the yaws there.
CONTROL_POINT = record_type(
    [
        ("x", np.float64),
        ("y", np.float64),
        ("gear", np.float64),  # of the edge that leaves it: 1, -1, or 0 for a yaw that is free
        ("spin", np.float64),  # if sharp: about how far the robot turns there, which says which way round
        ("sharp", np.bool_),  # not rounded: an end, a cusp or a turn on the spot
        ("held", np.bool_),  # sharp, and the robot may not turn there
    ]
)
ControlPoints = Any
REACH = 2  # how many corners on each side a point's move changes
_MOST_TURN = 0.8  # at one control point, as first laid
_LEAST_RADIUS = 0.01  # in cells, of a rounded corner, for a robot that has no least one
_LEAST_EDGE = 1e-5  # in cells: a shorter edge has no direction
_TOLERANCE = 1e-4  # in cells and in radians: what is rounding, when a route is laid and traced
# A table of edges has a row for each control point: the length and heading of the edge that leaves it, the turn at the
# point, and the tangent of half that turn, which is 0 if the corner is not rounded.
_EDGE, _COS, _SIN, _TURN, _TANGENT = range(5)
_EDGE_COLUMNS = 5


class Tracing(NamedTuple):
    """Room to trace a stretch in."""

    edges: Floats
    route: Floats


class EndRules(NamedTuple):
    """For the start and for the goal."""

    free: tuple[bool, bool]  # its yaw may change
    held: tuple[bool, bool]  # the robot passes it under way, so no turn on the spot may be added there


@kernel
def new_tracing(points: int) -> Tracing:
    return Tracing(np.empty((points, _EDGE_COLUMNS)), np.empty((2 * points, ROUTE_COLUMNS)))


@kernel
def spline_of(route: Floats, spins: bool, ends: EndRules) -> ControlPoints:
    """A point where two motions meet, and one where each arc's tangents cross."""
    most = 4
    for row in range(len(route)):
        most += 2 + int(abs(route[row, TURN]) / _MOST_TURN)
    points = np.zeros(most, CONTROL_POINT)
    _place(points, widened(0), advance(pose_of(route, 0), -1.0, 0.0), 0.0 if ends.free[0] else 1.0)
    count, spin = widened(1), 0.0
    for row in range(len(route)):
        pose, length, turn = pose_of(route, row), route[row, LENGTH], route[row, TURN]
        if abs(length) < _TOLERANCE:
            spin += turn if abs(turn) > _TOLERANCE / 10 else 0.0
            continue
        gear, parts = np.sign(length), math.ceil(abs(turn) / _MOST_TURN) if abs(turn) > 1e-9 else 0
        _place(points, count, pose, gear)
        points[count].spin, points[count].sharp = spin, spin != 0 or gear != points[count - 1].gear
        points[count].held = points[count].sharp and not spins
        count, spin = count + 1, 0.0
        for part in range(parts):
            begins = advance(pose, length * part / parts, turn * part / parts)
            _place(points, count, advance(begins, length / turn * math.tan(turn / parts / 2), 0.0), gear)
            count += 1
    _place(points, count, end_of(route, len(route) - 1), 0.0 if ends.free[1] else 1.0)
    _place(points, count + 1, advance(end_of(route, len(route) - 1), 1.0, 0.0), 0.0)
    points[count].spin = spin
    for end, index in enumerate((1, count)):
        point = points[index]
        point.sharp, point.held = True, not ends.free[end] and (not spins or (ends.held[end] and point.spin == 0))
    return points[: count + 2]


@hot_kernel
def _place(points: ControlPoints, index: int, pose: Pose, gear: float) -> None:
    points[index].x, points[index].y, points[index].gear = pose[0], pose[1], gear


def route_of(points: ControlPoints, min_radius: float) -> Floats | None:
    """The whole spline's route; None if the robot cannot steer it."""
    tracing = new_tracing(len(points))
    count, excess = trace_arcs(points, 1, len(points) - 2, min_radius, tracing)
    return None if excess else tracing.route[:count]


@lean_kernel
def trace_arcs(points: ControlPoints, first: int, last: int, min_radius: float, tracing: Tracing) -> tuple[int, float]:
    """Write the route round these corners, with the straights on both sides.

    Returns its motions, and by how much it asks more of the steering than the robot has.
    """
    first, last, edges = max(first, 1), min(last, len(points) - 2), tracing.edges
    excess = _measure(points, max(first - 3, 0), min(last + 3, len(points) - 1), edges)
    count, yaw = widened(0), math.atan2(edges[first - 1, _SIN], edges[first - 1, _COS])
    cut = _cut_at(edges, first - 1)
    for corner in range(first - 1, last + 1):
        point, turn = points[corner], edges[corner, _TURN]
        if corner >= first:
            count = _put_corner(points, corner, yaw, cut, edges, tracing.route, count)
            if point.sharp:
                excess += abs(turn) if point.held and abs(turn) > _TOLERANCE else 0.0
            else:
                lacking = max(min_radius, _LEAST_RADIUS) * edges[corner, _TANGENT] - cut
                excess += lacking if lacking > _TOLERANCE * min(cut + _TOLERANCE, 1.0) else 0.0
            yaw += turn
        next_cut, along = _cut_at(edges, corner + 1), point.gear * cut
        if 0 < corner < len(points) - 2:
            pose = (point.x + along * edges[corner, _COS], point.y + along * edges[corner, _SIN], yaw)
            count = put_motion(tracing.route, count, pose, point.gear * (edges[corner, _EDGE] - cut - next_cut), 0.0)
        cut = next_cut
    return count, excess


@hot_kernel
def _measure(points: ControlPoints, first: int, last: int, edges: Floats) -> float:
    """Each edge's length and heading, and each corner's turn. Returns 1 if an edge has no length."""
    excess = 0.0
    edges[first, _TURN] = edges[first, _TANGENT] = edges[last, _TANGENT] = 0.0
    for index in range(first, last):
        run, rise = points[index + 1].x - points[index].x, points[index + 1].y - points[index].y
        length, gear = max(norm(run, rise), _LEAST_EDGE), points[index].gear or 1.0
        excess = excess if length > _LEAST_EDGE else 1.0
        cos, sin = gear * run / length, gear * rise / length
        edges[index, _EDGE], edges[index, _COS], edges[index, _SIN] = length, cos, sin
        if index > first:
            cross = edges[index - 1, _COS] * sin - edges[index - 1, _SIN] * cos
            dot = edges[index - 1, _COS] * cos + edges[index - 1, _SIN] * sin
            edges[index, _TURN] = math.atan2(cross, dot)
            edges[index, _TANGENT] = 0.0 if points[index].sharp else (abs(cross) + 1e-15) / max(1 + dot, 1e-30)
    return excess


@hot_kernel
def _cut_at(edges: Floats, corner: int) -> float:
    """How much of each edge a corner's arc takes. An edge is shared so that both its arcs could have one radius."""
    tangent = edges[corner, _TANGENT]
    if tangent < 1e-10:
        return 0.0
    behind = edges[corner - 1, _EDGE] / (edges[corner - 1, _TANGENT] + tangent)
    return tangent * min(behind, edges[corner, _EDGE] / (tangent + edges[corner + 1, _TANGENT]))


@hot_kernel
def _put_corner(
    points: ControlPoints, corner: int, yaw: float, cut: float, edges: Floats, route: Floats, count: int
) -> int:
    point, turn = points[corner], edges[corner, _TURN]
    if point.sharp:
        spin = point.spin + wrapped(turn - point.spin)
        if point.held or point.gear == 0 or points[corner - 1].gear == 0 or abs(spin) < _TOLERANCE:
            return count
        return put_motion(route, count, (point.x, point.y, yaw), 0.0, spin)
    if cut == 0:
        return count
    back = point.gear * cut
    pose = (point.x - back * edges[corner - 1, _COS], point.y - back * edges[corner - 1, _SIN], yaw)
    return put_motion(route, count, pose, back * abs(turn) / edges[corner, _TANGENT], turn)


@hot_kernel
def copy_points(source: ControlPoints, destination: ControlPoints, count: int) -> int:
    """Add points to `count` others. Returns how many there are."""
    for index in range(len(source)):
        destination[count + index] = source[index]
    return count + len(source)
