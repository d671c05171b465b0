"""The way out of a tight start: one motion, after which the robot has room to be planned for."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from swarm_planner.arrays import Flags, Floats
from swarm_planner.collision.body import body_of, contains, distances_to_outline, placed
from swarm_planner.collision.checker import NOT_TOUCHING, CollisionChecker, exact_clearance
from swarm_planner.collision.field import DistanceField, clearance_field
from swarm_planner.collision.obstacles import distance_to_obstacles, index_obstacles
from swarm_planner.collision.poses import advance
from swarm_planner.collision.sweep import (
    LEAST_CLEARANCE,
    SweepChecker,
    edge_of,
    free_share,
    pose_clearance,
    stands_clear,
    sweeps_clear,
)
from swarm_planner.planning.arcs.route import sample_route
from swarm_planner.planning.costs.motion import Vehicle

_ESCAPE_WEIGHT = 4.0  # of a cell of length
_ROOM, _INSET_STEP = 1.3 * LEAST_CLEARANCE, 0.06
_ENDS_WITH = (4 * LEAST_CLEARANCE, 1.5)  # just clear, and with room to turn
_STEPS, _STEERING_SHARES = 32, (0.0, 0.15, -0.15, 0.4, -0.4, 1.0, -1.0)
_TAIL_SWINGS = (0.012, 0.06, 0.3)  # how far the gentle arcs swing the body out


class Escapes(NamedTuple):
    ends: Floats  # x, y, yaw and cost
    motions: Floats  # a route, of which each row leads from the start to that end


def escapes_from(vehicle: Vehicle, solid: CollisionChecker, start: Floats) -> Escapes:
    """On the way the robot touches nothing new, and no side of it gets deeper into what it touched.

    `solid` checks a point among what cannot be entered at all. A start with room to turn has no ways out.
    """
    checker, steering, pose, ends, motions = vehicle.checker, vehicle.steering, (start[0], start[1], start[2]), [], []
    has_room = stands_clear(checker, start[None], _ENDS_WITH[-1])[0]
    if not has_room and (shrunk := _shrunk_to_fit(checker, solid, start, steering.half_width)) is not None:
        ways, half_turn = list(_ways(vehicle)), max(checker.body.reach, steering.half_width)
        others, corner = _among_the_untouched(checker, solid, start, max(abs(length) for length, _ in ways))
        strict = checker if sweeps_clear(checker, start[None]) else None
        for length, turn in ways:
            shares = np.linspace(0, free_share(shrunk, pose, pose_clearance(shrunk, pose), length, turn)[0], _STEPS + 1)
            along = np.array([advance(pose, share * length, share * turn) for share in shares])
            clear = (np.flatnonzero(stands_clear(checker, along, wanted))[:1] for wanted in _ENDS_WITH)
            for step in {int(step) for steps in clear for step in steps if shares[step] > 0}:
                motion = np.array([(*pose, shares[step] * length, shares[step] * turn)])
                poses = sample_route(motion)
                if sweeps_clear(others, poses - corner) and (strict is None or sweeps_clear(strict, poses)):
                    travel = max(length, -length * steering.reversing) + abs(turn) * half_turn
                    ends.append((*along[step], _ESCAPE_WEIGHT * shares[step] * travel))
                    motions.append(motion[0])
    return Escapes(np.array(ends).reshape(-1, 4), np.array(motions).reshape(-1, 5))


def _ways(vehicle: Vehicle) -> Iterator[tuple[float, float]]:
    """The lengths and turns of the motions to go along."""
    steering, reach = vehicle.steering, vehicle.checker.body.reach
    longest = max(2 * reach, 4 * steering.half_width, 2 * min(steering.min_radius, 16), 16.0)
    radius = max(steering.min_radius, longest / math.pi)
    for gear in (1, -1) if steering.reverses else (1,):
        yield from ((gear * longest, share * longest / radius) for share in _STEERING_SHARES)
        for swing in _TAIL_SWINGS if reach else ():
            gentle = max(reach**2 / (2 * swing), radius)
            length = math.sqrt(3 * _ENDS_WITH[-1] * gentle) + reach
            yield from ((gear * length, side * length / gentle) for side in (1, -1))
    if steering.min_radius == 0:
        yield from ((0.0, math.pi), (0.0, -math.pi))


def _shrunk_to_fit(checker: SweepChecker, solid: CollisionChecker, start: Floats, most: float) -> SweepChecker | None:
    """The robot with the sides that touch drawn in until they just do not."""
    x, y, yaw = start
    if not len(checker.body.corners):
        radius = exact_clearance(solid, (x, y, x, y), checker.origin.circle_radius + _ROOM) - _ROOM
        no_field = solid.field._replace(clearance=np.zeros((1, 1), np.float32))  # so that every distance is exact
        origin = CollisionChecker(no_field, solid.obstacles, radius, radius)
        return checker._replace(origin=origin) if radius > 0 else None
    corners = checker.body.corners.copy()
    runs = np.roll(corners, -1, axis=0) - corners
    inward = runs[:, ::-1] * (-1, 1) / np.hypot(*runs.T)[:, None]
    for _ in range(math.ceil(most / _INSET_STEP)):
        edges = [edge_of(corners, index, x, y, math.cos(yaw), math.sin(yaw)) for index in range(len(corners))]
        lacking = _ROOM - np.array([distance_to_obstacles(checker.solid, edge, _ROOM) for edge in edges])
        if lacking.max() < _ROOM / 20:
            shrunk = checker._replace(checks_origin=False, body=body_of(corners), padding=NOT_TOUCHING)
            return shrunk if stands_clear(shrunk, start[None])[0] else None
        pushes = inward * lacking.clip(0, _INSET_STEP)[:, None]
        corners += pushes + np.roll(pushes, 1, axis=0)
    return None


def _among_the_untouched(
    checker: SweepChecker, solid: CollisionChecker, start: Floats, travel: float
) -> tuple[SweepChecker, Floats]:
    """The whole robot in a part of the map, less the circles and the patches of cells that it touches at the start.

    Also the pose of that part's corner.
    """
    corners, (columns, rows) = checker.body.corners, solid.obstacles.levels[0, 1:]
    radius = 0.0 if len(corners) else checker.origin.circle_radius
    extent = travel + checker.body.reach + radius + 2
    (left, bottom), (right, top) = (start[:2] - extent).clip(0).astype(int), (start[:2] + extent + 1).astype(int)

    def is_touched(points: Floats, radii: Floats | float) -> Flags:
        if not len(corners):
            return np.hypot(*(points - start[:2]).T) < radius + radii + _ROOM
        outline = placed(corners, start)
        return contains(outline, points) | (distances_to_outline(outline, points) < radii + _ROOM)

    blocked = solid.obstacles.pyramid[: rows * columns].reshape(rows, columns)[bottom:top, left:right]
    patches, cells = ndimage.label(blocked, np.ones((3, 3)))[0], np.argwhere(blocked)
    centres = np.ascontiguousarray(cells[:, ::-1] + (left + 0.5, bottom + 0.5))
    near = np.hypot(*(centres - start[:2]).T) < checker.body.reach + radius + 1
    blocked = blocked & ~np.isin(patches, patches[tuple(cells[near][is_touched(centres[near], math.sqrt(0.5))].T)])
    circles, corner = solid.obstacles.circles, np.array([left, bottom, 0.0])
    circles = circles[~is_touched(circles[:, :2].copy(), circles[:, 2])] - corner
    radius, obstacles = max(radius, NOT_TOUCHING), index_obstacles(blocked, circles)
    distances = clearance_field(
        obstacles.pyramid[: blocked.size].reshape(blocked.shape), radius, circles, radius, extent
    )
    origin = CollisionChecker(DistanceField(distances, *map(float, blocked.shape[::-1])), obstacles, radius, radius)
    return SweepChecker(origin, not len(corners), checker.body, distances, obstacles, NOT_TOUCHING), corner
