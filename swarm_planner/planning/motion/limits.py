"""How fast a robot may go, in cells and seconds."""

from __future__ import annotations

import math
from typing import NamedTuple

from swarm_planner.collision.geometry import clamp
from swarm_planner.compiled import hot_kernel

_CRAWL = 0.1  # of the top speed


class MotionLimits(NamedTuple):
    speed: float
    acceleration: float
    turn_rate: float
    lateral_acceleration: float
    slow_clearance: float


@hot_kernel
def speed_in_turn(limits: MotionLimits, length: float, turn: float) -> float:
    """The top speed along a motion; 0 for a turn on the spot."""
    radius = abs(length) / max(abs(turn), 1e-12)
    return (
        min(limits.speed, limits.turn_rate * radius, math.sqrt(limits.lateral_acceleration * radius)) if radius else 0.0
    )


@hot_kernel
def speed_with_clearance(limits: MotionLimits, clearance: float) -> float:
    return limits.speed * (clamp(clearance / limits.slow_clearance, _CRAWL, 1.0) if limits.slow_clearance else 1.0)
