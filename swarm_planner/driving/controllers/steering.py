"""Steering by the errors in the path's own frame, for the control laws that follow the body's poses."""

from __future__ import annotations

import math

import numpy as np

from swarm_planner.driving.motion import Points, Pose, wrapped
from swarm_planner.driving.settings import FollowerSettings

_DISC_REACH = 0.25  # in metres: how far out a disc's error in yaw is measured
_SETTLING_PER_REACH = 0.6  # less closes with the path sooner, and swings a long body's ends out further


def outermost_points(limits: FollowerSettings) -> Points:
    """Those of the body at which its error is measured."""
    return limits.corners if limits.footprint else np.array([-_DISC_REACH, _DISC_REACH + 0j])


def settling_length(limits: FollowerSettings, reach: float, speed: float) -> float:
    """An error is put right over about this distance."""
    size = max(reach, limits.min_turning_radius / 2, _DISC_REACH)
    return max(speed * limits.response_time, _SETTLING_PER_REACH * size)


def closing_curvature(planned: Pose, pose: Pose, gear: float, length: float) -> float:
    """What to add to the path's curvature, to turn the body to a heading that closes with it."""
    closing = -gear * math.atan(planned.offset_to(pose.position).imag / length)
    return gear * 2 * wrapped(planned.yaw + closing - pose.yaw) / length
