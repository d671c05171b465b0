"""The exact check against moving circles, for a robot that may also stay at its goal for ever."""

from __future__ import annotations

import math

import numpy as np

from swarm_planner.collision.moving import Outline, Tracks, Trajectory, first_contact


def first_contact_of(outline: Outline, trajectory: Trajectory, tracks: Tracks, stays: bool) -> tuple[int, float]:
    """As `first_contact`, and if the robot `stays`, after its arrival too."""
    circle, when = first_contact(outline, trajectory, tracks)
    if circle >= 0 or not stays:
        return circle, when
    arrival = trajectory.times[-1]
    rows = tracks.rows - (arrival, 0.0, 0.0)
    settled = rows[rows[:, 0] < math.inf, 0].max(initial=0.0) + 1.0  # nothing moves after that
    standing = Trajectory(trajectory.poses[[-1, -1]], np.array([0.0, settled]), np.zeros(2))
    circle, when = first_contact(outline, standing, tracks._replace(rows=rows))
    return circle, arrival + when
