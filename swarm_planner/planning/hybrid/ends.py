"""Where a route may begin and end: the poses that a request allows, and the way out of a tight start."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.collision.body import body_of
from swarm_planner.collision.checker import NOT_TOUCHING, CollisionChecker, exact_clearance
from swarm_planner.collision.obstacles import distance_to_obstacles
from swarm_planner.collision.poses import advance
from swarm_planner.collision.sweep import (
    LEAST_CLEARANCE,
    SweepChecker,
    edge_of,
    free_share,
    pose_clearance,
    stands_clear,
)
from swarm_planner.planning.costs.motion import Vehicle

_HEADINGS = (24, 180)  # for a free yaw: at first, and where none of those fits
_TOLERANCE_RINGS, _MOST_NEAR_GOALS = 8, 400
_SHORTFALL_WEIGHT, _ESCAPE_WEIGHT = 10.0, 4.0  # of a cell of length
_INSET_STEP = 0.125
_ESCAPE_STEPS, _ESCAPE_STEERING = 32, (0.0, 0.15, -0.15, 0.4, -0.4, 1.0, -1.0)


class Escapes(NamedTuple):
    ends: Floats  # x, y, yaw and cost
    motions: Floats  # a route, of which each row leads from the start to that end


def fitting_poses(checker: SweepChecker, points: Floats, yaws: Floats | None) -> Floats:
    """Rows of x, y, yaw and no cost, for those of the points and yaws at which the robot stands clear."""
    for choice in [np.arange(count) * math.tau / count for count in _HEADINGS] if yaws is None else [yaws]:
        rows = np.zeros((len(points) * len(choice), 4))
        rows[:, :2], rows[:, 2] = points.repeat(len(choice), axis=0), np.tile(choice, len(points))
        if len(rows := rows[stands_clear(checker, rows)]):
            break
    return rows


def poses_near(checker: SweepChecker, goal: Floats, yaws: Floats | None, tolerance: float) -> Floats:
    """As `fitting_poses`, on rings round a goal, each costing by its distance. The nearest come first."""
    rings = [
        goal + tolerance * ring / _TOLERANCE_RINGS * (1 - 1e-9) * np.column_stack([np.cos(angles), np.sin(angles)])
        for ring in range(1, _TOLERANCE_RINGS + 1)
        for angles in [np.arange(8 * ring) * math.tau / (8 * ring)]
    ]
    rows = fitting_poses(checker, np.vstack(rings), yaws)
    rows[:, 3] = _SHORTFALL_WEIGHT * np.hypot(*(rows[:, :2] - goal).T)
    return rows[:: math.ceil(len(rows) / _MOST_NEAR_GOALS) or 1].copy()


def escapes_from(vehicle: Vehicle, solid: CollisionChecker, start: Floats) -> Escapes:
    """Single motions after which the robot stands clear. On the way, no side of it gets deeper into anything."""
    steering, pose, ends, motions = vehicle.steering, (start[0], start[1], start[2]), [], []
    shrunk = _shrunk_to_fit(vehicle.checker, solid, start, steering.half_width)
    if shrunk is None:
        return Escapes(np.empty((0, 4)), np.empty((0, 5)))
    longest = max(2 * vehicle.checker.body.reach, 4 * steering.half_width, 2 * min(steering.min_radius, 16), 16.0)
    radius = max(steering.min_radius, longest / math.pi)
    gears = (1, -1) if steering.reverses else (1,)
    ways = [(gear * longest, share * longest / radius) for gear in gears for share in _ESCAPE_STEERING]
    for length, turn in ways + ([] if steering.min_radius else [(0.0, math.pi), (0.0, -math.pi)]):
        free, _ = free_share(shrunk, pose, pose_clearance(shrunk, pose), length, turn)
        shares = np.linspace(0, free, _ESCAPE_STEPS + 1)[1:]
        along = np.array([advance(pose, share * length, share * turn) for share in shares])
        for step in np.flatnonzero(stands_clear(vehicle.checker, along, 4 * LEAST_CLEARANCE))[:1]:
            travel = shares[step] * (abs(length) * (steering.reversing if length < 0 else 1) + abs(turn) * radius / 2)
            ends.append((*along[step], _ESCAPE_WEIGHT * travel))
            motions.append((*pose, shares[step] * length, shares[step] * turn))
    return Escapes(np.array(ends).reshape(-1, 4), np.array(motions).reshape(-1, 5))


def _shrunk_to_fit(checker: SweepChecker, solid: CollisionChecker, start: Floats, most: float) -> SweepChecker | None:
    """The robot among what cannot be entered at all, with the sides that touch drawn in until they do not."""
    (x, y, yaw), room = start, 2 * LEAST_CLEARANCE
    if not len(checker.body.corners):
        radius = exact_clearance(solid, (x, y, x, y), checker.origin.circle_radius + room) - room
        no_field = solid.field._replace(clearance=np.zeros((1, 1), np.float32))  # so that every distance is exact
        origin = CollisionChecker(no_field, solid.obstacles, radius, radius)
        return checker._replace(origin=origin) if radius > 0 else None
    corners = checker.body.corners.copy()
    runs = np.roll(corners, -1, axis=0) - corners
    inward = runs[:, ::-1] * (-1, 1) / np.hypot(*runs.T)[:, None]
    for _ in range(math.ceil(most / _INSET_STEP)):
        edges = [edge_of(corners, index, x, y, math.cos(yaw), math.sin(yaw)) for index in range(len(corners))]
        touches = np.array([distance_to_obstacles(checker.solid, edge, room) < room for edge in edges])
        if not touches.any():
            shrunk = checker._replace(checks_origin=False, body=body_of(corners), padding=NOT_TOUCHING)
            return shrunk if stands_clear(shrunk, start[None])[0] else None
        pushes = _INSET_STEP * inward * touches[:, None]
        corners += pushes + np.roll(pushes, 1, axis=0)
    return None
