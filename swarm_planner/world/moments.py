"""Where a moving circle is at given times. For drawing and choosing; the proof of no contact is in `collision`."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from swarm_planner.arrays import Floats
from swarm_planner.world.tracks import MovingCircle


def centres(circle: MovingCircle, times: Floats) -> Floats:
    """Before and after its track, they are the track's ends."""
    t, x, y = circle.track[np.isfinite(circle.track[:, 0])].T
    return np.column_stack([np.interp(times, t, x), np.interp(times, t, y)])


def gaps(circle: MovingCircle, times: Floats, points: ArrayLike) -> Floats:
    """From its rim to a point, or to one for each time; infinite while the circle does not exist."""
    exists = (circle.track[0, 0] <= times) & (times <= circle.track[-1, 0])
    return np.where(exists, np.hypot(*(centres(circle, times) - np.asarray(points)).T) - circle.radius, np.inf)
