"""Tells when a timed plan no longer holds, so that it is made again then and not for every sighting."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.driving.timed.reference import ReferenceTrajectory
from swarm_planner.world.prediction import Forecast

_SAMPLE_SECONDS = 0.05  # between looks at the gap to a circle. Longer may miss a fast one
_MOST_SAMPLES = 200  # of those looks, which bounds the time of a check
_HEEDED_GAP = 0.3  # a circle that was to pass this near, for all its growth, may have shaped the plan
_SHARE_OF_GROWTH = 0.5  # the rest is slack, or a tracker's noise alone would outdate each plan that grazes a circle


class Outlook(NamedTuple):
    horizon: float
    growth: float
    """Of a predicted circle's radius, in metres a second."""


class TrajectoryWatch:
    """For one plan: its schedule, the forecast that it was made on, and the radius of the disc round the robot."""

    def __init__(
        self, schedule: ReferenceTrajectory, forecast: Forecast, robot_radius: float, outlook: Outlook
    ) -> None:
        self._reference, self._forecast, self._robot_radius, self._outlook = schedule, forecast, robot_radius, outlook
        self._heeded = self._gaps(forecast, schedule.start, outlook.growth) < _HEEDED_GAP

    def is_off_schedule(self, position: complex, time: float, within: float) -> bool:
        return bool(abs(self._reference.at([time])[0][0] - position) > within)

    def has_circle_strayed(self, forecast: Forecast, now: float, within: float) -> bool:
        """Whether one is coming into the robot's way, or one that the plan gave way to is not where it was to be."""
        if now >= self._reference.end:
            return False
        if (self._gaps(forecast, now, _SHARE_OF_GROWTH * self._outlook.growth) < 0).any():
            return True
        expected, found = (each.positions_at(np.array([now]))[:, 0] @ (1, 1j) for each in (self._forecast, forecast))
        misses = np.abs(expected[self._heeded, None] - found).min(axis=1, initial=np.inf)
        return bool((misses > within + self._outlook.growth * (now - self._reference.start)).any())

    def is_near(self, circles: Floats, now: float) -> bool:
        """Whether any of these standing circles, rows of x, y, radius, is near what is left of the path."""
        times, poses = self._reference.times, self._reference.poses
        ahead = poses[max(np.searchsorted(times, now) - 1, 0) :, :2] @ (1, 1j)
        reach = self._robot_radius + _HEEDED_GAP + np.abs(np.diff(ahead)).max(initial=0)
        return any(np.abs(ahead - complex(x, y)).min() < radius + reach for x, y, radius in circles.tolist())

    def _gaps(self, forecast: Forecast, now: float, growth: float) -> Floats:
        """For each circle, the least gap to the robot within the horizon."""
        seconds = max(min(self._outlook.horizon, self._reference.end - now), 0.0)
        ahead = np.linspace(0, seconds, min(round(seconds / _SAMPLE_SECONDS) + 2, _MOST_SAMPLES))
        distances = np.abs(forecast.positions_at(now + ahead) @ (1, 1j) - self._reference.at(now + ahead)[0])
        return (distances - growth * ahead).min(axis=1) - forecast.radii - self._robot_radius
