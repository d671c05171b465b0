"""Tells from the robot's pose alone that it has reached its goal, whichever follower drives it."""

from __future__ import annotations

import math
import time

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.driving.motion import Pose
from swarm_planner.driving.progress import NEARBY
from swarm_planner.driving.stall import travel

POLL_SECONDS = 0.1
_REST_METRES, _REST_SECONDS = 0.02, 1.0


class ArrivalWatch:
    """The goal is reached once the robot has come near it, and has then come to rest or been taken away."""

    def __init__(self) -> None:
        self._rests_at: Pose | None = None
        self._since = 0.0

    def has_reached(self, pose: Pose, path: Floats, within: float) -> bool:
        """Call it at least every POLL_SECONDS, with the latest path to the goal."""
        if not _is_near_end(pose, path, within):
            return self._rests_at is not None and math.dist(pose.xy, path[-1]) > within + NEARBY
        if self._rests_at is None or travel(self._rests_at, pose) > _REST_METRES:
            self._rests_at, self._since = pose, time.monotonic()
        return time.monotonic() - self._since >= _REST_SECONDS


def _is_near_end(pose: Pose, path: Floats, within: float) -> bool:
    """Along the path as well, since the goal may be just behind a wall."""
    points = path @ np.array([1, 1j])
    distances = np.abs(points - pose.position)
    return bool(distances[-1] < within and np.abs(np.diff(points[distances.argmin() :])).sum() <= 2 * within)
