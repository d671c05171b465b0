"""The floor that the robot is about to cover, in which a laser return means stop."""

from __future__ import annotations

import numpy as np

from swarm_planner.driving.motion import Points

_LEAST_APPROACH = 0.001
_LEAST_RADIUS = 0.01  # a point robot would slip between the beams


def is_in_stop_zone(returns: Points, sweep: Points, robot_radius: float) -> bool:
    """Whether the robot's disc would cover a return along the sweep, but for those that it only leaves behind."""
    steps = np.diff(sweep)
    lengths = np.abs(steps)
    offsets = (returns[:, None] - sweep[:-1]) * np.exp(-1j * np.angle(steps))  # along each step, and across it
    nearest = np.abs(offsets - offsets.real.clip(0, lengths))
    approached = nearest < np.maximum.accumulate(np.abs(offsets), axis=1) - _LEAST_APPROACH
    return bool((approached & (nearest <= max(robot_radius, _LEAST_RADIUS))).any())
