"""Where a robot is along a path of poses, and what is left of the path from there.

Poses are rows of x, y and a yaw that never wraps. A `lever` is the length that a radian counts for.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Floats

_PRICE_OF_SKIPPING = 0.25  # of the travel that is skipped. More would send a robot back to a cusp that it has passed
_SIDEWAYS_ROUNDING = 1e-6  # as a share of a step


class Place(NamedTuple):
    step: int
    share: float  # of that step
    gap: float  # from there to the robot, with the turn between them counted in


def without_waits(poses: Floats) -> Floats:
    """With yaws that never wrap, and no pose twice in a row."""
    poses = np.column_stack([poses[:, :2], np.unwrap(poses[:, 2])])
    return poses[np.append(True, np.diff(poses, axis=0).any(axis=1))]


def travel_of(poses: Floats, lever: float) -> Floats:
    """Of each step, with its turn counted in."""
    return np.linalg.norm(np.diff(poses, axis=0) * (1, 1, lever), axis=1)


def gears_of(poses: Floats) -> Floats:
    """Of each step: 1 forwards or sideways, -1 in reverse, 0 on the spot."""
    moves = np.diff(poses[:, :2], axis=0)
    ahead = moves[:, 0] * np.cos(poses[:-1, 2]) + moves[:, 1] * np.sin(poses[:-1, 2])
    return np.sign(ahead + _SIDEWAYS_ROUNDING * np.hypot(*moves.T))


def place_on(poses: Floats, pose: Floats, lever: float, within: float, noise: float, gear: float = 0.0) -> Place | None:
    """None if the robot is not `within` that gap of the path. A `gear` rules out the steps in the other one.

    A path may pass one place several times, as on both sides of a cusp. The first pass counts, unless a later one is
    nearer by more than the pose's `noise` explains.
    """
    steps, offsets = np.diff(poses, axis=0) * (1, 1, lever), pose - poses[:-1]
    offsets[:, 2] = lever * np.angle(np.exp(1j * offsets[:, 2]))
    travel = np.linalg.norm(steps, axis=1)
    shares = ((offsets * steps).sum(axis=1) / np.maximum(travel**2, np.finfo(float).tiny)).clip(0, 1)
    gaps = np.linalg.norm(offsets - shares[:, None] * steps, axis=1)
    gaps[gears_of(poses) * gear < 0] = np.finfo(float).max
    is_a_pass = (gaps <= within) & (np.diff(gaps, append=np.inf) >= 0)
    if not is_a_pass.any():
        return None
    stations = travel.cumsum() - (1 - shares) * travel
    skipped = stations - stations[is_a_pass.argmax()]
    step = int((gaps + (_PRICE_OF_SKIPPING * skipped).clip(0, noise)).argmin())
    return Place(step, float(shares[step]), float(gaps[step]))


def rest_from(poses: Floats, place: Place) -> Floats:
    """The path from that place on."""
    rest = poses[place.step :].copy()
    rest[0] += place.share * (rest[1] - rest[0])
    return rest
