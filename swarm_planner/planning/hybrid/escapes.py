"""The way out of a tight start: a short route, after which the robot has room to be planned for."""

from __future__ import annotations

import itertools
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
from swarm_planner.collision.poses import Pose, advance
from swarm_planner.collision.sweep import (
    LEAST_CLEARANCE,
    SweepChecker,
    edge_of,
    free_share,
    pose_clearance,
    stands_clear,
    sweeps_clear,
)
from swarm_planner.planning.arcs.route import end_of, sample_route
from swarm_planner.planning.costs.motion import LENGTH, TURN, Vehicle

_ESCAPE_WEIGHT = 4.0  # of a cell of length
_ROOM, _INSET_STEP = 1.3 * LEAST_CLEARANCE, 0.06
_ENDS_WITH = (4 * LEAST_CLEARANCE, 1.5)  # just clear, and with room to turn
_STEPS, _STEERING_SHARES = 32, (0.0, 0.15, -0.15, 0.4, -0.4, 1.0, -1.0)
_TAIL_SWINGS = (0.012, 0.06, 0.3)  # how far the gentle arcs swing the body out
# In metres. A body that overlaps a wall is wrongly localised, and cannot turn away without swinging its tail in.
_DEEPENING = 0.02
_DEEPEST = 0.1  # in metres, in all, so that replans cannot creep into a wall
_SHIFT_DIRECTIONS = 64
_SHIFT_STEP = 0.04  # in cells. With LEAST_CLEARANCE, it is what an overlap is overrated by at most
_PEELING_STEP_IN_REACHES = 1 / 3  # shorter steps leave a wall sooner, and take longer to find
_PEELING_STEPS = 24  # enough to open a gap of a hundredth of a cell
_PEELING_HALVINGS = 12  # of the sharpest turn, before a step goes straight


class Escapes(NamedTuple):
    ends: Floats  # x, y, yaw and cost
    routes: list[Floats]  # from the start to each end


def ways_out(vehicle: Vehicle, solid: CollisionChecker, start: Floats, resolution: float) -> Iterator[Escapes]:
    """Ever less welcome sets of ways out, until one has an end with room to turn. A start with room has none.

    On the way the robot touches nothing new, and no side of it gets deeper into what it touched. Only the last set, for
    a body that overlaps already, may go deeper. `solid` checks a point among what cannot be entered at all.
    """
    if stands_clear(vehicle.checker, start[None], _ENDS_WITH[-1])[0]:
        return
    for routes in _attempts(_TightStart(vehicle, solid, start), resolution):
        if routes:
            ends = np.array([(*end_of(route, len(route) - 1), _cost_of(vehicle, route)) for route in routes])
            yield Escapes(ends, routes)
            if stands_clear(vehicle.checker, ends, _ENDS_WITH[-1]).any():
                return


class _TightStart:
    def __init__(self, vehicle: Vehicle, solid: CollisionChecker, start: Floats) -> None:
        checker = vehicle.checker
        self.vehicle, self.solid, self.pose = vehicle, solid, (start[0], start[1], start[2])
        travel = max(_PEELING_STEPS * _peeling_step(vehicle), *(abs(length) for length, _ in _ways(vehicle)))
        self._others, self._corner = _among_the_untouched(checker, solid, start, travel)
        choices = (checker, _unpadded(checker)) if len(checker.body.corners) else (checker,)
        self._strictest = next((each for each in choices if sweeps_clear(each, start[None])), None)

    @property
    def overlaps(self) -> bool:
        return self._strictest is None

    def touches_nothing_new(self, poses: Floats) -> bool:
        stays_clear = self._strictest is None or sweeps_clear(self._strictest, poses)
        return stays_clear and sweeps_clear(self._others, poses - self._corner)


def _attempts(start: _TightStart, resolution: float) -> Iterator[list[Floats]]:
    yield list(_single_motions(start))
    checker = start.vehicle.checker
    if not len(checker.body.corners):  # a disc has no tail to swing
        return
    if not start.overlaps:
        yield list(_peeling_routes(start, np.zeros(3)))
    elif (error := _least_clearing_shift(checker, start.pose, _DEEPEST / resolution)) is not None:
        yield list(_peeling_routes(start, error))
        depth = float(np.linalg.norm(error))
        yield list(_peeling_routes(start, error * min(depth + _DEEPENING / resolution, _DEEPEST / resolution) / depth))


def _single_motions(start: _TightStart) -> Iterator[Floats]:
    """Each straight, arc or turn on the spot, as far as where the robot is first clear, and first has room."""
    vehicle, pose = start.vehicle, start.pose
    if (shrunk := _shrunk_to_fit(vehicle.checker, start.solid, pose, vehicle.steering.half_width)) is None:
        return
    for length, turn in _ways(vehicle):
        shares = np.linspace(0, free_share(shrunk, pose, pose_clearance(shrunk, pose), length, turn)[0], _STEPS + 1)
        along = np.array([advance(pose, share * length, share * turn) for share in shares])
        clear = (np.flatnonzero(stands_clear(vehicle.checker, along, wanted))[:1] for wanted in _ENDS_WITH)
        for step in {int(step) for steps in clear for step in steps if shares[step] > 0}:
            motion = np.array([(*pose, shares[step] * length, shares[step] * turn)])
            if start.touches_nothing_new(sample_route(motion)):
                yield motion


def _least_clearing_shift(checker: SweepChecker, pose: Pose, most: float) -> Floats | None:
    """The smallest error of position that would explain an overlap, as a change of pose."""
    angles = np.arange(_SHIFT_DIRECTIONS) * math.tau / _SHIFT_DIRECTIONS + pose[2]
    directions = np.column_stack([np.cos(angles), np.sin(angles), np.zeros_like(angles)])
    for distance in np.arange(_SHIFT_STEP, most, _SHIFT_STEP):
        if (is_clear := stands_clear(_unpadded(checker), pose + distance * directions)).any():
            return distance * directions[is_clear.argmax()]
    return None


def _peeling_routes(start: _TightStart, error: Floats) -> Iterator[Floats]:
    """Away from a wall, each step as sharp as the tail's swing allows. The room gained then grows exponentially.

    Each route is clear for a robot that truly stands off by `error`, so it gets no deeper than that into anything.
    """
    vehicle, outline, step = start.vehicle, _unpadded(start.vehicle.checker), _peeling_step(start.vehicle)
    sharpest = step / max(vehicle.steering.min_radius, 2 * step)
    turns = np.append(sharpest / 2.0 ** np.arange(_PEELING_HALVINGS), 0.0)

    def is_safe(route: Floats) -> bool:
        poses = sample_route(route)
        return sweeps_clear(outline, poses + error) and start.touches_nothing_new(poses)

    for length, side in itertools.product((step, -step) if vehicle.steering.reverses else (step,), (1, -1)):
        pose, motions, wanted = start.pose, list[Floats](), list(_ENDS_WITH)
        while wanted and len(motions) < _PEELING_STEPS:
            choices = (np.array([(*pose, length, side * turn)]) for turn in turns)
            if (motion := next(filter(is_safe, choices), None)) is None:
                break
            motions.append(motion)
            pose = end_of(motion, 0)
            still_wanted = [room for room in wanted if not stands_clear(vehicle.checker, np.array([pose]), room)[0]]
            if still_wanted != wanted and is_safe(route := np.vstack(motions)):
                wanted = still_wanted
                yield route


def _peeling_step(vehicle: Vehicle) -> float:
    return _PEELING_STEP_IN_REACHES * vehicle.checker.body.reach


def _cost_of(vehicle: Vehicle, route: Floats) -> float:
    steering, lengths = vehicle.steering, route[:, LENGTH]
    swept = np.abs(route[:, TURN]) * max(vehicle.checker.body.reach, steering.half_width)
    return _ESCAPE_WEIGHT * float((np.maximum(lengths, -lengths * steering.reversing) + swept).sum())


def _unpadded(checker: SweepChecker) -> SweepChecker:
    """The outline alone, without what a costmap adds to it."""
    return checker._replace(checks_origin=False, padding=NOT_TOUCHING)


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


def _shrunk_to_fit(checker: SweepChecker, solid: CollisionChecker, start: Pose, most: float) -> SweepChecker | None:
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
            shrunk = _unpadded(checker)._replace(body=body_of(corners))
            return shrunk if stands_clear(shrunk, np.array([start]))[0] else None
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
