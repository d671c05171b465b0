"""A robot that is under way begins with a motion long enough to stop in. Whatever follows can then be driven."""

from __future__ import annotations

import math

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.collision.poses import advance
from swarm_planner.collision.sweep import stands_clear
from swarm_planner.planning.costs.objectives.length import is_lawful
from swarm_planner.planning.costs.vehicle import Vehicle
from swarm_planner.planning.motion.limits import MotionLimits
from swarm_planner.planning.motion.route import route_is_clear, route_of_one

# Of the sharpest turn at that speed. More shares miss fewer ways to brake.
_STEERING_SHARES = (0.0, 0.1, -0.1, 0.25, -0.25, 0.5, -0.5, 0.75, -0.75, 0.98, -0.98)
_TO_SPARE = 1.05  # over a step
_ON_THE_GOAL = 1.5  # in braking distances: a goal this near is braked for directly


def braking_motions(
    vehicle: Vehicle, limits: MotionLimits, start: Floats, speed: float, skew: float, goal: Floats, wanted: Floats
) -> list[Floats]:
    """Clear routes of one motion, those that end nearest to the `wanted` points first. A slide brakes straight."""
    if not stands_clear(vehicle.checker, start[None])[0]:
        return []
    distance, pose = speed**2 / (2 * limits.acceleration), (start[0], start[1], start[2])
    radius = max(vehicle.steering.min_radius, abs(speed) / limits.turn_rate, speed**2 / limits.lateral_acceleration)
    length = math.copysign(distance + _TO_SPARE, speed)
    motions = [(length, share * min(abs(length) / radius, math.pi / 2)) for share in _STEERING_SHARES]
    motions.sort(key=lambda motion: np.hypot(*(wanted - advance(pose, *motion)[:2]).T).min())
    to_goal = complex(*(goal - start[:2])) * np.exp(-1j * start[2]) * math.copysign(1, speed)
    half = math.atan2(to_goal.imag, to_goal.real)
    arc = abs(to_goal) / np.sinc(half / math.pi)
    if distance / 1.005 <= arc <= _ON_THE_GOAL * abs(length) and 2 * abs(half) * radius <= arc:
        motions.insert(0, (math.copysign(arc, speed), 2 * half))
    routes = [route_of_one(pose, length, 0.0, skew)] if skew else [route_of_one(pose, *motion) for motion in motions]
    return [route for route in routes if route_is_clear(vehicle.checker, route) and is_lawful(vehicle, route)]


def unwinding_motions(
    vehicle: Vehicle, limits: MotionLimits, start: Floats, speed: float, gear: float, curvature: float, rate: float
) -> list[Floats]:
    """For a car whose curvature may not jump: about as far as it drives to straighten its wheels, and to brake."""
    unwinding = _TO_SPARE * abs(curvature) / rate
    length = max(unwinding, speed**2 / (2 * limits.acceleration) + _TO_SPARE)
    route = route_of_one((start[0], start[1], start[2]), gear * length, curvature * unwinding / 2)
    is_clear = stands_clear(vehicle.checker, start[None])[0] and route_is_clear(vehicle.checker, route)
    return [route] if is_clear and is_lawful(vehicle, route) else []
