"""A holonomic robot need not stop between its slides, nor face exactly where it goes."""

from __future__ import annotations

import numpy as np

from swarm_planner.arrays import Floats, Integers
from swarm_planner.collision.sweep import sweeps_clear
from swarm_planner.planning.costs.vehicle import Vehicle
from swarm_planner.planning.motion.polyline import stations_of
from swarm_planner.planning.pipeline.forms.se2.finishes import Unfinished
from swarm_planner.planning.pipeline.request import Request
from swarm_planner.planning.spline.free_yaw import relax_yaws, round_corners


def finished(request: Request, vehicle: Vehicle, path: Unfinished) -> tuple[Floats, Integers]:
    """Among others that move it keeps to its arcs and slides, since the searches in time are made of those."""
    if request.motion.moving is not None:
        return path.poses, path.fixed
    poses, is_fixed = path.poses.copy(), np.zeros(len(path.poses), np.bool_)
    if path.speed:
        is_fixed[1:] = stations_of(poses)[:-1] < path.speed**2 / (2 * request.robot().limits.acceleration)
    is_fixed[path.fixed] = True
    round_corners(vehicle, poses, is_fixed, request.stop.flag)
    relax_yaws(vehicle, poses, is_fixed, request.stop.flag)
    if not (sweeps_clear(vehicle.checker, poses[path.checked_from :]) and request.keeps_the_rules(poses)):
        return path.poses, path.fixed
    is_kept = np.append(True, np.diff(poses, axis=0).any(axis=1))  # a turn on the spot may be gone
    return poses[is_kept], (is_kept.cumsum() - 1)[path.fixed]
