"""The direction of travel along poses, which for a holonomic robot is not that of its yaws."""

from __future__ import annotations

import math

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.compiled import hot_kernel, kernel


@hot_kernel
def turn_of_travel(poses: Floats, before: int, after: int) -> float:
    """The angle between two steps, from 0 to pi. It is 0 if either has no length."""
    in_x, in_y = poses[before + 1, 0] - poses[before, 0], poses[before + 1, 1] - poses[before, 1]
    out_x, out_y = poses[after + 1, 0] - poses[after, 0], poses[after + 1, 1] - poses[after, 1]
    across, along = abs(in_x * out_y - in_y * out_x), in_x * out_x + in_y * out_y
    return math.atan2(across, along) if across or along else 0.0


@kernel
def turns_of_travel(poses: Floats) -> Floats:
    """At each pose, the angle between the steps on its two sides."""
    turns = np.zeros(len(poses))
    for index in range(1, len(poses) - 1):
        turns[index] = turn_of_travel(poses, index - 1, index)
    return turns


@hot_kernel
def step_in_the_body(poses: Floats, step: int) -> tuple[float, float]:
    """How far it goes ahead, and how far to the left."""
    run, rise = poses[step + 1, 0] - poses[step, 0], poses[step + 1, 1] - poses[step, 1]
    yaw = (poses[step, 2] + poses[step + 1, 2]) / 2
    cos, sin = math.cos(yaw), math.sin(yaw)
    return run * cos + rise * sin, rise * cos - run * sin
