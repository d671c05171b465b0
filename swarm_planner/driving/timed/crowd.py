"""A world's moving circles as a simulated robot meets them. They keep to their tracks, whatever it does."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.driving.motion import Points, Pose, wrapped
from swarm_planner.driving.stop_zone import depths_in
from swarm_planner.world.tracks import MovingCircle

_SAMPLE = 0.002  # in metres, that a circle may move past a footprint between two looks
_MOST_SAMPLES = 5000  # of those looks in one step


class Crowd:
    """`corners` are the robot's footprint; without any it is the disc of `robot_radius`."""

    def __init__(self, moving: Sequence[MovingCircle], robot_radius: float, corners: Points) -> None:
        self._moving, self._corners = moving, corners
        self._reach = float(np.abs(corners).max()) if len(corners) else robot_radius
        self._firsts, self._lasts = (np.array([circle.track[row, 0] for circle in moving]) for row in (0, -1))

    def circles_at(self, time: float) -> dict[int, tuple[float, float, float]]:
        """The x, y and radius of those that exist then, by their place in the world's list."""
        centres = {number: self._centres(number, np.array([time])).item() for number in self._present(time, time)}
        return {number: (at.real, at.imag, self._moving[number].radius) for number, at in centres.items()}

    def least_gap(self, before: Pose, after: Pose, begins: float, ends: float) -> float:
        """To any circle's rim, all through one even step of the robot; for a footprint far from all, a lower bound."""
        least = math.inf
        for number in self._present(begins, ends):
            radius, track = self._moving[number]
            first, last = max(begins, track[0, 0]), min(ends, track[-1, 0])
            times = np.r_[first, track[(first < track[:, 0]) & (track[:, 0] < last), 0], last]
            shares = (times - begins) / (ends - begins)
            offsets = self._centres(number, times) - (before.position + shares * (after.position - before.position))
            gap = _least_distance(offsets) - self._reach - radius
            if len(self._corners) and gap < self._reach:
                gap = self._gap_to_outline(offsets, before.yaw + shares * wrapped(after.yaw - before.yaw)) - radius
            least = min(least, gap)
        return least

    def _present(self, begins: float, ends: float) -> list[int]:
        return list(np.flatnonzero((self._firsts <= ends) & (begins <= self._lasts)).tolist())

    def _centres(self, number: int, times: Floats) -> Points:
        track = self._moving[number].track
        track = track[track[:, 0] < math.inf]
        return np.asarray(np.interp(times, track[:, 0], track[:, 1] + 1j * track[:, 2]), np.complex128)

    def _gap_to_outline(self, offsets: Points, yaws: Floats) -> float:
        moved = np.append(0, (np.abs(np.diff(offsets)) + self._reach * np.abs(np.diff(yaws))).cumsum())
        looks = np.linspace(0, moved[-1], min(round(moved[-1] / _SAMPLE) + 2, _MOST_SAMPLES))
        seen = np.interp(looks, moved, offsets) * np.exp(-1j * np.interp(looks, moved, yaws))
        return -float(depths_in(self._corners, seen).max())


def _least_distance(polyline: Points) -> float:
    """From the origin."""
    starts, steps = polyline[:-1], np.diff(polyline)
    shares = (-(starts * steps.conj()).real / np.maximum(np.abs(steps) ** 2, 1e-300)).clip(0, 1)
    return float(np.abs(starts + shares * steps).min())
