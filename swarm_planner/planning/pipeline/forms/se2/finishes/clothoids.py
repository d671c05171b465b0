"""For a car whose curvature may not jump: its arcs are joined by clothoids, where there is room for them."""

from __future__ import annotations

import math
from typing import cast

import numpy as np

from swarm_planner.arrays import Floats, Integers
from swarm_planner.collision.sweep import sweeps_clear
from swarm_planner.planning.costs.vehicle import Vehicle
from swarm_planner.planning.motion.bases.continuous_curvature import Base
from swarm_planner.planning.motion.polyline import even_stations, rows_at, stations_of
from swarm_planner.planning.motion.speed_profile import signed_lengths
from swarm_planner.planning.pipeline.forms.se2.finishes import Unfinished
from swarm_planner.planning.pipeline.request import Request, SteeringError
from swarm_planner.planning.spline.clothoids import FIXED, SteeringLimits, with_gradual_steering

_SPACING = 0.85  # in cells, so that a step which is moved outward is still under one
_MOST_TURN_A_STEP = 0.05  # in radians, at full lock
_ROOMY = 0.5  # in half widths: with less clearance a pose resists being moved, by the square of what it lacks
_LEAST_ROOM = 0.02  # in half widths, which bounds that


def finished(request: Request, vehicle: Vehicle, path: Unfinished) -> tuple[Floats, Integers]:
    """It begins with the steering that the robot has on its previous plan, if that is known."""
    car = cast(Base, request.robot().kinematics)
    if not stations_of(path.poses)[-1]:
        return path.poses, path.fixed
    poses, fixed = _evenly_spaced(path, min(_SPACING, _MOST_TURN_A_STEP * car.tightest_radius))
    goes_on = request.motion.gear * signed_lengths(poses[:2])[0] > 0
    limits = SteeringLimits(
        1 / car.tightest_radius, car.curvature_rate, request.motion.curvature if goes_on else math.nan
    )
    for is_careful in (False, True):
        stiffness = _stiffness(request, vehicle, poses, fixed, is_careful)
        smooth = with_gradual_steering(poses, stiffness, limits, request.stop.flag)
        if not car.can_drive(smooth):  # it would do no better for being held back
            break
        if _will_do(request, vehicle, smooth, fixed[path.checked_from]):
            return smooth, fixed
    raise SteeringError


def _evenly_spaced(path: Unfinished, spacing: float) -> tuple[Floats, Integers]:
    """Its cusps and fixed poses stay poses, and each run between them has two steps at least."""
    lengths, stations = signed_lengths(path.poses), stations_of(path.poses)
    moves = np.flatnonzero(lengths)
    cusps = moves[1:][lengths[moves[1:]] * lengths[moves[:-1]] < 0]
    pins = np.unique(stations[np.append(cusps, path.fixed)])
    is_short = (np.diff(pins) <= spacing) & (pins[:-1] >= stations[path.checked_from])
    wanted = even_stations(np.union1d(pins, (pins[:-1] + pins[1:])[is_short] / 2), spacing)
    fixed = np.searchsorted(wanted, stations[path.fixed])
    return rows_at(stations, path.poses, wanted), fixed


def _stiffness(request: Request, vehicle: Vehicle, poses: Floats, fixed: Integers, is_careful: bool) -> Floats:
    """A turn counts for what it swings the body by."""
    weights, half_width = np.ones(len(poses)), vehicle.steering.half_width
    if is_careful:
        roomy = _ROOMY * half_width
        rooms = request.robot().body.clearances(poses, roomy + vehicle.checker.margin) - vehicle.checker.margin
        weights = (roomy / rooms.clip(_LEAST_ROOM * half_width)) ** 2
    stiffness = weights[:, None] * (1.0, (vehicle.checker.body.reach / 2) ** 2)
    stiffness[fixed] = FIXED
    return stiffness


def _will_do(request: Request, vehicle: Vehicle, poses: Floats, checked_from: int) -> bool:
    has_short_steps = np.abs(signed_lengths(poses)).max() <= 1
    return has_short_steps and sweeps_clear(vehicle.checker, poses[checked_from:]) and request.keeps_the_rules(poses)
