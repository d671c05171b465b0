"""Draw a world's moving circles at one moment, each with a trail that shows where it came from."""

from __future__ import annotations

import functools
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection

from swarm_planner.arrays import Floats
from swarm_planner.plots import style
from swarm_planner.plots.robot import DrawnBody
from swarm_planner.world.moments import centres, gaps
from swarm_planner.world.tracks import MovingCircle

_TRAIL = np.linspace(-0.8, 0, 5)  # seconds


class DrawnCrowd:
    def __init__(self, axes: Axes, circles: Sequence[MovingCircle]) -> None:
        self._circles = circles
        self._trails = LineCollection([], color=style.CROWD, linewidth=1.2, zorder=6)
        self._discs = PolyCollection([], facecolor=style.CROWD, linewidth=0, zorder=6)
        self.artists = tuple(axes.add_collection(each, autolim=False) for each in (self._trails, self._discs))
        if circles:
            axes.plot([], [], "o", color=style.CROWD, markersize=8, label="moving")

    def show(self, time: float) -> None:
        present = [each for each in self._circles if each.track[0, 0] <= time <= each.track[-1, 0]]
        trails, ring = [centres(each, time + _TRAIL) for each in present], DrawnBody(1.0).corners
        self._trails.set_segments(trails)
        self._discs.set_verts([trail[-1] + each.radius * ring for each, trail in zip(present, trails, strict=True)])


def nearest_moment(circles: Sequence[MovingCircle], times: Floats, points: Floats) -> float:
    """Of these times, the one at which a circle's rim is nearest to that time's point."""
    least = functools.reduce(np.minimum, (gaps(circle, times, points) for circle in circles))
    return float(times[least.argmin()])
