"""Notices a robot that is commanded and does not move."""

from __future__ import annotations

from collections import deque
from collections.abc import Sequence

from swarm_planner.driving.motion import Pose, Velocity, wrapped

_SAMPLES = 10  # poses in one timeout. More notice a stall sooner after it has run out
_LEAST_SHARE = 0.15  # of the commanded motion
_METRES_PER_RADIAN = 0.25  # about what a turn on the spot moves a wheel


class StallDetector:
    """Compares the poses with where the commands alone would have led, so that a slow robot is not a stalled one."""

    def __init__(self) -> None:
        self._reckoned = Pose(0j, 0.0)
        self._since_sample = 0.0
        self._samples: deque[tuple[Pose, Pose]] = deque(maxlen=_SAMPLES + 1)

    def has_stalled(self, pose: Pose, command: Velocity, period: float, timeout: float) -> bool:
        """Call it once a period. A timeout of 0 is never reached."""
        self._reckoned = self._reckoned.after(command, period)
        self._since_sample += period
        if not timeout or self._since_sample < timeout / _SAMPLES - 1e-9:
            return False
        self._since_sample = 0.0
        self._samples.append((pose, self._reckoned))
        seen, commanded = map(_furthest_from_first, zip(*self._samples, strict=True))
        return len(self._samples) > _SAMPLES and seen < _LEAST_SHARE * commanded


def travel(one: Pose, other: Pose) -> float:
    """How far apart two poses are, in metres, with the turn between them counted in."""
    return abs(other.position - one.position) + _METRES_PER_RADIAN * abs(wrapped(other.yaw - one.yaw))


def _furthest_from_first(poses: Sequence[Pose]) -> float:
    return max(travel(poses[0], pose) for pose in poses)
