"""What steps cost a holonomic robot, whose poses follow no route of arcs."""

from __future__ import annotations

import math

from swarm_planner.arrays import Floats
from swarm_planner.collision.geometry import norm
from swarm_planner.compiled import kernel, lean_kernel
from swarm_planner.planning.costs.road_calls import price_of_step
from swarm_planner.planning.costs.vehicle import Vehicle, gaps_at, nearness_at, toll_of_direction, weighted_length
from swarm_planner.planning.motion.corners import step_in_the_body

_DISLIKE_OF_TURNING = 4.0  # times that of a robot which has no choice. More faces further from the way that it goes
_LOOKS_A_HALF_WIDTH = 1.5  # at the obstacles. More are truer, and slower


@lean_kernel
def cost_in_the_open(vehicle: Vehicle, poses: Floats) -> float:
    """As `driving_cost`, with a price for each direction."""
    steering, total = vehicle.steering, 0.0
    for step in range(len(poses) - 1):
        (ahead, left), turn = step_in_the_body(poses, step), abs(poses[step + 1, 2] - poses[step, 2])
        curvature = turn / max(norm(ahead, left), turn * steering.half_width, 1e-12)
        total += max(weighted_length(ahead, left, steering.reversing, steering.sliding), turn * steering.turn_length)
        total += turn * (_DISLIKE_OF_TURNING * steering.turning + vehicle.weights.bending * curvature)
    return total


@lean_kernel
def cost_of_the_place(vehicle: Vehicle, poses: Floats) -> float:
    """What the obstacles and a user's prices add."""
    spacing, total, travel = vehicle.steering.half_width / _LOOKS_A_HALF_WIDTH, 0.0, 0.0
    for step in range(len(poses) - 1):
        x, y, yaw = poses[step + 1, 0], poses[step + 1, 1], poses[step + 1, 2]
        length = norm(x - poses[step, 0], y - poses[step, 1])
        travel += max(length, abs(yaw - poses[step, 2]) * vehicle.checker.body.reach)
        if vehicle.weights.road:
            total += length * (price_of_step(vehicle.weights, (poses[step, 0], poses[step, 1], x, y)) - 1)
        if travel >= spacing or step + 2 == len(poses):
            total += travel * nearness_at(vehicle, x, y, gaps_at(vehicle, x, y, math.cos(yaw), math.sin(yaw)))
            travel = 0.0
    return total


@kernel
def cost_of_steps(vehicle: Vehicle, poses: Floats) -> float:
    return cost_in_the_open(vehicle, poses) + cost_of_the_place(vehicle, poses)


@kernel
def tolls_of_steps(vehicle: Vehicle, poses: Floats) -> float:
    """Where time counts: what going backwards and sideways adds, for any robot."""
    total = 0.0
    for step in range(len(poses) - 1):
        ahead, left = step_in_the_body(poses, step)
        total += toll_of_direction(vehicle.steering, ahead, left)
    return total
