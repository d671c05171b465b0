"""Where a robot is and how it moves. Plane vectors are complex numbers, x + yj."""

from __future__ import annotations

import cmath
import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from swarm_planner.arrays import Floats

Points = NDArray[np.complex128]


class Velocity(NamedTuple):
    """In the robot's own frame: forward + leftward j in m/s, and anticlockwise in rad/s."""

    linear: complex = 0j
    turn: float = 0.0


STILL = Velocity()


class Pose(NamedTuple):
    position: complex
    yaw: float

    @property
    def xy(self) -> tuple[float, float]:
        return self.position.real, self.position.imag

    def offset_to(self, point: complex) -> complex:
        """Where a point is in the robot's own frame."""
        return (point - self.position) * cmath.rect(1, -self.yaw)

    def after(self, velocity: Velocity, seconds: float) -> Pose:
        """One straight step, along the heading that the robot has half way through it."""
        turned = velocity.turn * seconds
        step = velocity.linear * cmath.rect(seconds, self.yaw + turned / 2)
        return Pose(self.position + step, wrapped(self.yaw + turned))


class Sweep(NamedTuple):
    """Poses in order, with yaws that are not wrapped. Between them the robot moves evenly in x, y and yaw."""

    positions: Points
    yaws: Floats

    @classmethod
    def on_the_spot(cls, pose: Pose, turn: float) -> Sweep:
        return cls(np.full(2, pose.position), np.array([pose.yaw, pose.yaw + turn]))

    def led_by(self, pose: Pose) -> Sweep:
        yaw = self.yaws[0] + wrapped(pose.yaw - self.yaws[0])
        return Sweep(np.append(pose.position, self.positions), np.append(yaw, self.yaws))

    def split(self, pieces: Floats) -> Sweep:
        """With each step in at least so many equal pieces."""
        ends = np.append(0, np.maximum(np.ceil(pieces), 1).cumsum())
        counted = np.arange(ends[-1] + 1)
        return Sweep(np.interp(counted, ends, self.positions), np.interp(counted, ends, self.yaws))


def wrapped(angle: float) -> float:
    """The same direction, from -pi to pi."""
    return math.remainder(angle, math.tau)


def bends_of(steps: Points) -> Floats:
    """The angle between each step and the next; 0 if either has no length."""
    products = steps[1:] * steps[:-1].conj()
    return np.where(products == 0, 0.0, np.abs(np.angle(products)))
