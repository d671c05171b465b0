"""The floor that the robot is about to cover, in which a laser return means stop."""

from __future__ import annotations

import numpy as np

from swarm_planner.driving.motion import Points, Sweep
from swarm_planner.world.outline import depths_in

_LEAST_APPROACH = 0.001  # in metres: a return that comes no nearer than this is only being passed
_LEAST_RADIUS = 0.01  # a point robot would slip between the beams
_MOST_TURN_A_STEP = 0.05  # in radians, so that a corner's arc is as good as straight


def is_in_stop_zone(returns: Points, sweep: Points, robot_radius: float) -> bool:
    """Whether the robot's disc would cover a return along the sweep, but for those that it only leaves behind."""
    steps = np.diff(sweep)
    lengths = np.abs(steps)
    offsets = (returns[:, None] - sweep[:-1]) * np.exp(-1j * np.angle(steps))  # along each step, and across it
    nearest = np.abs(offsets - offsets.real.clip(0, lengths))
    approached = nearest < np.maximum.accumulate(np.abs(offsets), axis=1) - _LEAST_APPROACH
    return bool((approached & (nearest <= max(robot_radius, _LEAST_RADIUS))).any())


def is_in_footprint_sweep(returns: Points, sweep: Sweep, corners: Points) -> bool:
    """The same for a polygon: whether a return would come in across its outline, or go deeper if it is inside."""
    positions, yaws = sweep.split(np.abs(np.diff(sweep.yaws)) / _MOST_TURN_A_STEP)
    near = np.abs(returns - positions[0]) <= np.abs(positions - positions[0]).max() + np.abs(corners).max()
    trails = (returns[near, None] - positions) * np.exp(-1j * yaws)  # where the robot will see each
    sides = [(np.real(trails * way), np.real(corners * way).max()) for way in (1, -1, 1j, -1j)]
    meets_box = np.logical_and.reduce([np.minimum(seen[:, :-1], seen[:, 1:]) <= side for seen, side in sides])
    if not meets_box.any():
        return False
    starts, ends = trails[:, :-1][meets_box], trails[:, 1:][meets_box]
    depths = np.full(trails.shape, -np.inf)
    depths[:, :-1][meets_box], depths[:, 1:][meets_box] = depths_in(corners, starts), depths_in(corners, ends)
    if ((depths >= 0) & (depths > np.minimum.accumulate(depths, axis=1) + _LEAST_APPROACH)).any():
        return True
    # In one step a thin part of the robot may pass right over a return.
    edges = np.roll(corners, -1) - corners
    before, after = ((points[:, None] - corners) / edges for points in (starts, ends))  # along each edge, and inward
    enters = (before.imag * np.abs(edges) < -_LEAST_APPROACH) & (after.imag >= 0)
    before, after = before[enters], after[enters]
    along = before.real + (after.real - before.real) * before.imag / (before.imag - after.imag)
    return bool(((along >= 0) & (along <= 1)).any())
