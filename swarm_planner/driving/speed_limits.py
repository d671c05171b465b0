"""Keeping to a world's speed limits, whatever the path says."""

from __future__ import annotations

import math

import numpy as np

from swarm_planner.arrays import Singles
from swarm_planner.driving.motion import Points
from swarm_planner.driving.settings import FollowerSettings
from swarm_planner.world.frame import Frame

POSE_ERROR = 0.05  # in metres: a limit is kept from this far outside its zone, since the pose may be that far off
_AROUND = POSE_ERROR * np.append(0, np.exp(1j * np.arange(8) * math.tau / 8))
_PERIODS_LATE = 2  # that a command may take to be given and obeyed


class SpeedLimits:
    def __init__(self, top_speeds: Singles, frame: Frame) -> None:
        self._top_speeds, self._frame = top_speeds, frame

    def allowed(self, ahead: Points, speed: float, limits: FollowerSettings) -> float:
        """The speed at the first of these places from which the robot can brake for the limit at each."""
        places = (ahead[:, None] + _AROUND).ravel()
        cells = self._frame.to_cells(np.column_stack([places.real, places.imag]))
        columns, rows = cells.clip(0, np.subtract(self._top_speeds.shape[::-1], 1)).astype(np.intp).T
        tops = self._top_speeds[rows, columns].reshape(len(ahead), -1).min(axis=1).astype(np.float64)
        distances = np.append(0, np.abs(np.diff(ahead)).cumsum()) - _PERIODS_LATE * speed * limits.period
        return math.sqrt((tops**2 + 2 * limits.max_acceleration * distances.clip(0)).min())
