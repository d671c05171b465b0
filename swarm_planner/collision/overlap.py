"""The exact check for the way out of a start that is too near an obstacle, or overlaps one.

On the way the robot touches nothing new. A body that overlaps is wrongly localised, so it is checked as it may truly
be: with its touching sides drawn in, or shifted just clear. It cannot turn away from a wall without swinging its tail
in, so the shift may be a little more than that.
"""

from __future__ import annotations

import math

import numpy as np
from scipy import ndimage

from swarm_planner.arrays import Flags, Floats
from swarm_planner.collision.body import body_of, contains, distances_to_outline, placed
from swarm_planner.collision.checker import NOT_TOUCHING, CollisionChecker, exact_clearance
from swarm_planner.collision.field import DistanceField, clearance_field
from swarm_planner.collision.obstacles import distance_to_obstacles, index_obstacles
from swarm_planner.collision.poses import Pose
from swarm_planner.collision.sweep import (
    LEAST_CLEARANCE,
    LEAST_PROVED,
    SweepChecker,
    edge_of,
    stands_clear,
    sweeps_clear,
)

DEEPENING = 0.02  # in metres: how much deeper than it began a body may go. Less strands more robots along a wall
DEEPEST = 0.1  # in metres, in all, so that replans cannot creep into a wall
_ROOM = 1.3 * LEAST_CLEARANCE  # in cells, that a shrunk body is left with: just enough for a motion to begin
_INSET_STEP = 0.06  # in cells. Smaller steps overrate an overlap by less, and take longer
_SHIFT_DIRECTIONS = 64  # with these, a shift is a thousandth longer than the least
_SHIFT_STEP = 0.04  # in cells. With LEAST_CLEARANCE, it is what a shift overrates an overlap by at most


class TightStart:
    """`solid` checks a point among what cannot be entered at all. A way out may lead `travel` cells from the start."""

    def __init__(
        self, checker: SweepChecker, solid: CollisionChecker, pose: Pose, half_width: float, travel: float,
        resolution: float,
    ) -> None:  # fmt: skip
        self.pose, self._checker, self._resolution = pose, checker, resolution
        self.shrunk = _shrunk_to_fit(checker, solid, pose, half_width)
        self._others, self._corner = _among_the_untouched(checker, solid, np.array(pose), travel)
        choices = (checker, _unpadded(checker)) if len(checker.body.corners) else (checker,)
        self._strictest = next((each for each in choices if sweeps_clear(each, np.array([pose]))), None)
        self._shifts: list[Floats] | None = None

    @property
    def shifts(self) -> list[Floats]:
        """The errors of pose that may be assumed of a footprint, the least first."""
        if self._shifts is None:
            self._shifts = self._find_shifts() if len(self._checker.body.corners) else []
        return self._shifts

    def touches_nothing_new(self, poses: Floats, least: float = LEAST_PROVED) -> bool:
        stays_clear = self._strictest is None or sweeps_clear(self._strictest, poses, least)
        return stays_clear and sweeps_clear(self._others, poses - self._corner, least)

    def is_clear_if_shifted(self, poses: Floats, shift: Floats, least: float = LEAST_PROVED) -> bool:
        """Then no part of the body gets deeper into anything than the shift is long."""
        return sweeps_clear(_unpadded(self._checker), poses + shift, least)

    def allows(self, poses: Floats, least: float) -> bool:
        """Whether these poses are a way out, by any of the rules."""
        if not self.touches_nothing_new(poses, least):
            return False
        if self.shrunk is not None and sweeps_clear(self.shrunk, poses, least):
            return True
        return any(self.is_clear_if_shifted(poses, shift, least) for shift in self.shifts)

    def _find_shifts(self) -> list[Floats]:
        if self._strictest is not None:
            return [np.zeros(3)]
        deepening, deepest = DEEPENING / self._resolution, DEEPEST / self._resolution
        if (shift := _least_clearing_shift(self._checker, self.pose, deepest)) is None:
            return []
        depth = float(np.linalg.norm(shift))
        return [shift, shift * min(depth + deepening, deepest) / depth]


def _unpadded(checker: SweepChecker) -> SweepChecker:
    """The outline alone, without what a costmap adds to it."""
    return checker._replace(checks_origin=False, padding=NOT_TOUCHING)


def _least_clearing_shift(checker: SweepChecker, pose: Pose, most: float) -> Floats | None:
    """The smallest error of position that would explain an overlap, as a change of pose."""
    angles = np.arange(_SHIFT_DIRECTIONS) * math.tau / _SHIFT_DIRECTIONS + pose[2]
    directions = np.column_stack([np.cos(angles), np.sin(angles), np.zeros_like(angles)])
    for distance in np.arange(_SHIFT_STEP, most, _SHIFT_STEP):
        if (is_clear := stands_clear(_unpadded(checker), pose + distance * directions)).any():
            return distance * directions[is_clear.argmax()]
    return None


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
