"""How a robot is moving at the start of a replan, as far as its previous plan tells."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.planning.plan import Plan

_CELLS_PER_RADIAN = 10.0  # what a turn counts for in finding the robot on its last path, and how near it must be
_LEAST_SKEW = 0.03  # in radians: a step with less runs along the body, as an arc's chord does


class Travel(NamedTuple):
    gear: float = 0.0
    skew: float = 0.0  # from the body's axis to its direction of travel
    curvature: float = math.nan  # the turn for each metre driven, in either gear


def travel_along(previous: Plan | None, start: Floats, resolution: float) -> Travel:
    """As that plan goes on from where the robot stands. Nothing is known if the robot is off it."""
    if previous is None or previous.yaws is None or len(previous.points) < 2 or math.isnan(start[2]):
        return Travel()
    turned = np.abs(np.angle(np.exp(1j * (previous.yaws - start[2]))))
    away = np.hypot(*(previous.points - start[:2]).T) / resolution + _CELLS_PER_RADIAN * turned
    step = min(int(away.argmin()), len(away) - 2)
    (run, rise), (yaw, next_yaw) = previous.points[step + 1] - previous.points[step], previous.yaws[step : step + 2]
    if away.min() >= _CELLS_PER_RADIAN or not (run or rise):
        return Travel()
    turn = math.remainder(next_yaw - yaw, math.tau)
    skew = math.remainder(math.atan2(rise, run) - yaw - turn / 2, math.tau)
    gear = 1.0 if abs(skew) <= math.pi / 2 else -1.0
    return Travel(gear, skew if abs(skew) >= _LEAST_SKEW else 0.0, turn / math.hypot(run, rise))
