"""Steadies a pose that jitters, by blending it with where the commands have taken the robot.

A car at full lock can steer only one way, so jitter that it obeyed would push it to the outside of every bend.
"""

from __future__ import annotations

import math
import statistics
from collections import deque

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.driving.motion import Pose, Velocity, wrapped

_LEVER = 0.5  # the metres that a radian counts for
_SAMPLES = 40  # poses from which the jitter is judged. More judge it better, and notice a change later
_LEAST_SAMPLES = 6  # until there are this many, poses pass unchanged
_SLIP = 0.1  # the share of a command that the wheels may fail to drive. More trusts the pose more
_CREEP = 0.02  # the same in m/s, for a robot that is told to stand
_LONGEST_MEMORY = 0.5  # in seconds. It bounds how long a slip or a small jump goes unheeded
_JUMP = 4.0  # in jitters: a pose that is further off is believed at once
_SAME_STAMP = 1e-3  # in seconds


class PoseFilter:
    """It measures the jitter itself, so a steady pose passes unchanged, and with no lag."""

    def __init__(self) -> None:
        self._stamp = -math.inf
        self._measured = self._estimate = Pose(0j, 0.0)
        self._surprise = np.zeros(3)
        self._rebounds: deque[float] = deque(maxlen=_SAMPLES)

    def steadied(self, measured: Pose, stamp: float, velocity: Velocity) -> Pose:
        """`velocity` is what the wheels were told since the last pose. The same pose may be given again."""
        seconds = stamp - self._stamp
        if abs(seconds) < _SAME_STAMP and measured == self._measured:
            return self._estimate
        estimate = measured
        if 0 < seconds < _LONGEST_MEMORY:
            # Jitter, unlike a slip or a jump, is undone by the next pose.
            surprise = _difference(measured, self._measured.after(velocity, seconds))
            self._rebounds.append(-float(surprise @ self._surprise))
            self._surprise = surprise
            estimate = self._blended(measured, velocity, seconds)
        self._stamp, self._measured, self._estimate = stamp, measured, estimate
        return estimate

    def _blended(self, measured: Pose, velocity: Velocity, seconds: float) -> Pose:
        if len(self._rebounds) < _LEAST_SAMPLES:
            return measured
        jitter = math.sqrt(max(statistics.median(self._rebounds), 0.0))
        drift = (_SLIP * (abs(velocity.linear) + _LEVER * abs(velocity.turn)) + _CREEP) * seconds
        reckoned = self._estimate.after(velocity, seconds)
        x, y, turn = error = _difference(measured, reckoned)
        if jitter <= drift or np.linalg.norm(error) > _JUMP * jitter:
            return measured
        trust = max(drift / jitter, seconds / (seconds + _LONGEST_MEMORY))
        return Pose(reckoned.position + trust * complex(x, y), wrapped(reckoned.yaw + trust * turn / _LEVER))


def _difference(pose: Pose, other: Pose) -> Floats:
    offset = pose.position - other.position
    return np.array([offset.real, offset.imag, _LEVER * wrapped(pose.yaw - other.yaw)])
