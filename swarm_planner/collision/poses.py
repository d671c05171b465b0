"""Poses, and the motions between them: a straight, an arc or a turn on the spot, each a signed length and a turn."""

from __future__ import annotations

import math

from swarm_planner.compiled import hot_kernel

Pose = tuple[float, float, float]  # x, y, yaw


@hot_kernel
def wrapped(angle: float) -> float:
    """The same direction, from -pi to pi."""
    return angle - math.tau * math.floor(angle / math.tau + 0.5)


@hot_kernel
def advance(pose: Pose, length: float, turn: float) -> Pose:
    """Where a motion ends. A negative length drives backwards."""
    half = turn / 2
    chord = length * (math.sin(half) / half if abs(half) > 1e-6 else 1.0)
    return pose[0] + chord * math.cos(pose[2] + half), pose[1] + chord * math.sin(pose[2] + half), pose[2] + turn


@hot_kernel
def advance_skewed(pose: Pose, length: float, turn: float, skew: float) -> Pose:
    """The same for a body that travels at this angle to the left of where it faces."""
    x, y, _ = advance((pose[0], pose[1], pose[2] + skew), length, turn)
    return x, y, pose[2] + turn
