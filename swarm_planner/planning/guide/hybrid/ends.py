"""Where a route may begin and end: the poses that a request allows."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.collision.sweep import (
    SweepChecker,
    stands_clear,
)

END_COST = 3  # a table of ends has a row of x, y, yaw and cost for each
_HEADINGS = (24, 180)  # for a free yaw: at first, and where none of those fits
_TOLERANCE_RINGS = 8  # round a blocked goal. More end nearer to it, and give the search more roots
_MOST_NEAR_GOALS = 400  # of those poses, which bounds the roots
_PLACES_A_RING = 8  # on the innermost, and that many more on each next, which spaces them about as the rings are
_SHORTFALL_WEIGHT = 10.0  # of a cell of length


def fitting_poses(checker: SweepChecker, points: Floats, yaws: Floats | None, likely: Sequence[float] = ()) -> Floats:
    """Rows of x, y, yaw and no cost, for those of the points and yaws at which the robot stands clear.

    Where the yaw is free, the `likely` ones come before a fan of others.
    """
    fans = (np.append(likely, np.arange(count) * math.tau / count) for count in _HEADINGS)
    for choice in fans if yaws is None else [yaws]:
        rows = np.zeros((len(points) * len(choice), 4))
        rows[:, :2], rows[:, 2] = points.repeat(len(choice), axis=0), np.tile(choice, len(points))
        if len(rows := rows[stands_clear(checker, rows)]):
            break
    return rows


def poses_near(checker: SweepChecker, goal: Floats, yaws: Floats | None, tolerance: float) -> Floats:
    """As `fitting_poses`, on rings round a goal, each costing by its distance. The nearest come first."""
    rings = [
        goal + tolerance * ring / _TOLERANCE_RINGS * (1 - 1e-9) * np.column_stack([np.cos(angles), np.sin(angles)])
        for ring in range(1, _TOLERANCE_RINGS + 1)
        for angles in [np.arange(_PLACES_A_RING * ring) * math.tau / (_PLACES_A_RING * ring)]
    ]
    rows = fitting_poses(checker, np.vstack(rings), yaws)
    rows[:, END_COST] = _SHORTFALL_WEIGHT * np.hypot(*(rows[:, :2] - goal).T)
    return rows[:: math.ceil(len(rows) / _MOST_NEAR_GOALS) or 1].copy()
