"""How fast a robot may go, in cells and seconds."""

from __future__ import annotations

import math
from typing import NamedTuple

from swarm_planner.collision.geometry import clamp, norm
from swarm_planner.compiled import hot_kernel

SHARP_CORNER = 0.25  # in radians between two steps: a holonomic robot stops where its path bends by more
_CRAWL = 0.1  # of the top speed


class MotionLimits(NamedTuple):
    speed: float
    acceleration: float
    turn_rate: float
    lateral_acceleration: float
    slow_clearance: float
    reverse_speed: float = math.inf
    sideways_speed: float = 0.0  # for a robot that slides


@hot_kernel
def speed_in_turn(limits: MotionLimits, length: float, turn: float) -> float:
    """The top speed along a motion; 0 for a turn on the spot."""
    radius = abs(length) / max(abs(turn), 1e-12)
    top = min(limits.speed, limits.reverse_speed) if length < 0 else limits.speed
    return min(top, limits.turn_rate * radius, math.sqrt(limits.lateral_acceleration * radius)) if radius else 0.0


@hot_kernel
def speed_toward(limits: MotionLimits, ahead: float, left: float) -> float:
    """The top speed in this direction from the body. For a robot that slides it lies on two half ellipses."""
    along = min(limits.speed, limits.reverse_speed) if ahead < 0 else limits.speed
    if not (limits.sideways_speed and left):
        return along
    return norm(ahead, left) / norm(ahead / along, left / limits.sideways_speed)


@hot_kernel
def speed_with_clearance(limits: MotionLimits, clearance: float) -> float:
    return limits.speed * (clamp(clearance / limits.slow_clearance, _CRAWL, 1.0) if limits.slow_clearance else 1.0)
