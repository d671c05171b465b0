"""Which of a detector's circles move, and where to."""

from __future__ import annotations

from collections.abc import Container

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.ros.inputs.marker_layer import Seen
from swarm_planner.world.prediction import MEMORY_SECONDS, STANDING_SLACK, Forecast, Sighting, Tracker


class MarkerMotion:
    def __init__(self) -> None:
        self._tracker = Tracker()

    def see(self, markers: list[Seen], fresh: Container[tuple[str, int]], now: float) -> None:
        """Take the circles of the markers that have just come."""
        self._tracker.see(
            {
                (key, index): Sighting(time, complex(x, y))
                for key, time, circles in markers
                if key in fresh and abs(now - time) <= MEMORY_SECONDS
                for index, (x, y, _) in enumerate(circles.tolist())
            }
        )

    def split(self, markers: list[Seen], now: float) -> tuple[Floats, Forecast]:
        """The circles that stand, and those that move. One that is no longer reported stands where it last was."""
        standing, moving = [np.empty((0, 3))], []
        for key, time, circles in markers:
            stands, circles = np.ones(len(circles), bool), circles.copy()
            for index in range(len(circles) if abs(now - time) <= MEMORY_SECONDS else 0):
                trail = self._tracker.trail_of((key, index))
                if trail is None or trail.time != time:
                    continue
                if trail.is_moving:
                    stands[index] = False
                    moving.append((trail, circles[index, 2]))
                elif trail.stand is not None:  # or noise alone would make a new world of every sighting
                    circles[index] = trail.stand.real, trail.stand.imag, circles[index, 2] + STANDING_SLACK
            standing.append(circles[stands])
        return np.vstack(standing), Forecast.of(max((trail.time for trail, _ in moving), default=0.0), moving)
