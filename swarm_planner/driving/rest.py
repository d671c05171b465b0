"""Where a robot has come to rest. One noisy pose would often say that it has missed a goal that it stands on."""

from __future__ import annotations

import cmath

from swarm_planner.driving.motion import Pose

_SECONDS = 0.75  # longer gives a truer mean, and keeps a robot that did miss waiting


class Rest:
    """The mean of the poses of a robot that stands still."""

    def __init__(self) -> None:
        self._positions = self._directions = 0j
        self._count, self._seconds = 0, 0.0

    def add(self, pose: Pose, period: float) -> None:
        self._positions += pose.position
        self._directions += cmath.rect(1, pose.yaw)
        self._count += 1
        self._seconds += period

    @property
    def pose(self) -> Pose:
        return Pose(self._positions / self._count, cmath.phase(self._directions))

    @property
    def is_certain(self) -> bool:
        return self._seconds >= _SECONDS
