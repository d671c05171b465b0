"""How a robot that is a little off a path gets back onto it."""

from __future__ import annotations

import math

import numpy as np

from swarm_planner.arrays import Floats

ASTRAY = 0.4
"""The share of `max_tracking_error` past which a follower may not be back on its path in time."""
_LEAST_LOOP = math.pi  # in turning radii. A shunt that mends a small error is shorter, and a loop twice as long
_ROOM_TO_MEND = 3.0  # in gaps, for a robot that has to drive out of its way to turn


def eased_onto(poses: Floats, gears: Floats, start: Floats, length: float, slides: bool) -> Floats | None:
    """The path, bent so that it begins at `start` and is itself again after this length. It is not yet proved.

    None if its first leg is under twice as long: the approach to a cusp or a goal must not move with each pose's noise.
    """
    points = poses[:, :2] @ (1, 1j)
    stations = np.append(0, np.abs(np.diff(points)).cumsum())
    first_stop = (np.append(gears, 0) != gears[0]).argmax()
    if not gears[0] or stations[first_stop] < 2 * length:
        return None
    # Cubic Hermite weights let the errors in position and in direction die away.
    along, directions = np.minimum(stations / length, 1), gears[0] * np.exp(1j * poses[:, 2])
    if slides:
        return poses + ((1 - along) ** 2 * (1 + 2 * along))[:, None] * _error_at(start, poses)
    shift, swing = complex(*start[:2]) - points[0], gears[0] * np.exp(1j * start[2]) - directions[0]
    points = points + (1 - along) ** 2 * ((1 + 2 * along) * shift + along * length * swing)
    tangents = directions + (1 - along) * (-6 * along * shift / length + (1 - 3 * along) * swing)
    eased = np.column_stack([points.real, points.imag, poses[:, 2] + np.angle(tangents / directions)])
    return np.where(along[:, None] < 1, eased, poses)


def closing_sweep(poses: Floats, start: Floats, share: float, length: float) -> Floats:
    """Where a follower takes the robot: along the path, with this share of its error fading over about this length."""
    driven = np.append(0, np.hypot(*np.diff(poses[:, :2], axis=0).T).cumsum())
    return poses + share * np.exp(-driven / length)[:, None] * _error_at(start, poses)


def _error_at(start: Floats, poses: Floats) -> Floats:
    return np.append(start[:2] - poses[0, :2], math.remainder(start[2] - poses[0, 2], math.tau))


def drifting_sweep(poses: Floats, start: Floats, length: float) -> Floats:
    """Where a car with no steering to spare goes, for this length: along the path, shifted and turned by its error."""
    points, turn = poses[:, :2] @ (1, 1j), math.remainder(start[2] - poses[0, 2], math.tau)
    moved = complex(*start[:2]) + (points - points[0]) * np.exp(1j * turn)
    is_near = np.append(0, np.abs(np.diff(points)).cumsum()) <= length
    return np.column_stack([moved.real, moved.imag, poses[:, 2] + turn])[is_near]


def is_a_small_correction(length: float, gap: float, radius: float) -> bool:
    """Whether a path of this length closes a gap at the goal without a loop, for a robot that turns on this radius."""
    return length <= _ROOM_TO_MEND * gap + _LEAST_LOOP * radius
