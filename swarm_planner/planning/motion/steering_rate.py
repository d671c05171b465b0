"""Slowing where a path's curvature jumps, which no robot's steering can follow at once.

A follower spreads the jump over a stretch about it. In the middle of that its yaw is out by jump * stretch / 8, which
swings the far end of a long body aside. The stretch grows with the square of the speed.
"""

from __future__ import annotations

import math

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.compiled import kernel
from swarm_planner.planning.motion.speed_profile import signed_lengths

_SHARE_OF_ROOM = 0.5  # that the swing may take; the rest is for the follower's other errors
_NEIGHBOURS = 2  # poses on each side that keep the speed too, since the stretch has some length
_LEAST_STEP = 1e-3  # in cells: the curvature of a shorter one is lost in rounding
_ROUNDING = 1e-6  # in cells and in radians: more than a trip to metres and back can change a step


def steerable_speeds(poses: Floats, rooms: Floats, reach: float, turn_acceleration: float) -> Floats:
    """At each pose, the most at which a body of this reach swings through only part of the room that it has there."""
    lengths = signed_lengths(poses)
    if len(lengths) < 3:
        return np.full(len(poses), math.inf)
    curvatures = np.diff(poses[:, 2]) / np.where(lengths == 0, math.inf, lengths)
    # Over two steps, since the jump may lie within one. The robot stops anyway where its gear changes.
    is_under_way = (lengths[2:] * lengths[1:-1] > 0) & (lengths[:-2] * lengths[1:-1] > 0)
    jumps = np.pad(np.abs(curvatures[2:] - curvatures[:-2]) * is_under_way, (1, 2))
    speeds = np.sqrt(8 * _SHARE_OF_ROOM * rooms * turn_acceleration / reach) / np.maximum(jumps, 1e-12)
    around = np.lib.stride_tricks.sliding_window_view(np.pad(speeds, _NEIGHBOURS, "edge"), 2 * _NEIGHBOURS + 1)
    return around.min(axis=1)


@kernel
def keeps_curvature_rate(poses: Floats, rate: float) -> bool:
    """Whether the curvature changes by no more than this for each cell, from step to step in one gear."""
    lengths, before, curvature_before = signed_lengths(poses), 0.0, 0.0
    for step in range(len(lengths)):
        length = lengths[step]
        if abs(length) < _LEAST_STEP:
            continue
        curvature = (poses[step + 1, 2] - poses[step, 2]) / length
        if length * before > 0:
            allowed = rate * abs(length + before) / 2 + _ROUNDING / min(abs(length), abs(before))
            if abs(curvature - curvature_before) > allowed:
                return False
        before, curvature_before = length, curvature
    return True
