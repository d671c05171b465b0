"""What a route costs in time: its fastest drive, as the length that the robot would cover meanwhile at top speed."""

from __future__ import annotations

import math

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.collision.geometry import norm
from swarm_planner.collision.poses import advance
from swarm_planner.compiled import hot_kernel, lean_kernel, widened
from swarm_planner.planning.costs.length import OVERLAP_WEIGHT
from swarm_planner.planning.costs.limits import Limits, speed_in_turn, speed_with_clearance
from swarm_planner.planning.costs.motion import LENGTH, TURN, Vehicle, X, Y, driving_cost, gaps_at, pose_of
from swarm_planner.planning.costs.objective import RouteObjective, address_for_routes, objective_at

_MOST_PIECES = 4096
_TIE_BREAK = 0.03  # of the cost in open space, so that of two equally fast routes the plainer wins
_SPACING_PER_HALF_WIDTH = 0.6
_TOO_FAST = 50.0  # for each cell that is lacking
_SAME_PLACE = 1e-3
_PIECE, _TOP_SPEED, _ENTRY_SPEED = range(3)


def time_objective(
    vehicle: Vehicle, limits: Limits, start: Floats, speed: float, goal: Floats, motions: int
) -> RouteObjective:
    """For routes of up to this many motions. A stretch that ends at neither `start` nor `goal` is taken at speed."""
    ends = (float(start[0]), float(start[1]), abs(speed)), (float(goal[0]), float(goal[1]))
    return RouteObjective(
        address_for_routes(_time_cost), vehicle, limits, *ends, np.empty((_MOST_PIECES + 2 * motions, 3))
    )


@lean_kernel
def _time_cost(address: int, route: Floats) -> float:
    objective, last = objective_at(address), len(route) - 1
    if last < 0:
        return 0.0
    limits, pieces, (start_x, start_y, start_speed) = objective.limits, objective.scratch, objective.start
    count, cost = _cut_into_pieces(objective, route)
    end = advance(pose_of(route, last), route[last, LENGTH], route[last, TURN])
    speed = 0.0 if norm(end[0] - objective.goal[0], end[1] - objective.goal[1]) < _SAME_PLACE else limits.speed
    for index in range(count, -1, -1):
        if index < count:
            speed = min(
                math.sqrt(speed**2 + 2 * limits.acceleration * pieces[index, _PIECE]), pieces[index, _TOP_SPEED]
            )
        speed = pieces[index, _ENTRY_SPEED] = min(speed, pieces[index - 1, _TOP_SPEED]) if index else speed
    if norm(route[0, X] - start_x, route[0, Y] - start_y) < _SAME_PLACE:
        # A start too fast to brake from, with a cell to spare for the steps that the route will be cut into.
        lacking = (start_speed**2 - speed**2) / (2 * limits.acceleration) + (speed < pieces[0, _TOP_SPEED])
        cost += _TOO_FAST * max(lacking, 0.0) if start_speed else 0.0
        speed = min(speed, start_speed)
    for index in range(count):
        length = pieces[index, _PIECE]
        leaves = min(math.sqrt(speed**2 + 2 * limits.acceleration * length), pieces[index + 1, _ENTRY_SPEED])
        cost += limits.speed * _least_seconds(limits, length, speed, pieces[index, _TOP_SPEED], leaves)
        speed = leaves
    return cost


@hot_kernel
def _cut_into_pieces(objective: RouteObjective, route: Floats) -> tuple[int, float]:
    """Fill the scratch with pieces of one top speed each. Returns their number, and all cost but that of driving."""
    vehicle, limits, pieces = objective.vehicle, objective.limits, objective.scratch
    weights, reach, total = vehicle.weights, vehicle.checker.body.reach, 0.0
    for row in range(len(route)):
        total += abs(route[row, LENGTH]) + reach * abs(route[row, TURN])
    spacing = max(
        _SPACING_PER_HALF_WIDTH * vehicle.steering.half_width, total / max(len(pieces) - 2 * len(route) - 1, 1)
    )
    count, cost, ample = widened(0), 0.0, max(limits.slow_clearance, weights.margin)
    for row in range(min(len(route), len(pieces) // 2 - 1)):
        length, turn = route[row, LENGTH], route[row, TURN]
        travel, top = abs(length) + reach * abs(turn), speed_in_turn(limits, length, turn)
        cost += _TIE_BREAK * driving_cost(vehicle, length, turn)
        cost += 0.0 if length else limits.speed * abs(turn) / limits.turn_rate
        if row and length * route[row - 1, LENGTH] < 0:
            pieces[count, _PIECE], pieces[count, _TOP_SPEED], count = 0.0, 0.0, count + 1
        samples, done = 1 + int(travel / spacing), 0
        while done < samples:
            x, y, yaw = advance(pose_of(route, row), length * (done + 0.5) / samples, turn * (done + 0.5) / samples)
            clearance, gap = gaps_at(vehicle, x, y, math.cos(yaw), math.sin(yaw))
            # Spare clearance answers for the next samples too.
            alike = 1 + int(min(max(gap - ample, 0.0) * samples / (travel + 1e-9), samples - done - 1.0))
            cost += OVERLAP_WEIGHT * max(weights.margin - gap, 0.0) * travel / samples
            pieces[count, _PIECE] = abs(length) * alike / samples
            pieces[count, _TOP_SPEED] = min(top, speed_with_clearance(limits, clearance))
            count, done = count + 1, done + alike
    return count, cost


@hot_kernel
def _least_seconds(limits: Limits, length: float, enters: float, top: float, leaves: float) -> float:
    """Speed up, cruise and brake."""
    peak = min(top, math.sqrt(limits.acceleration * length + (enters**2 + leaves**2) / 2))
    if peak <= 0:
        return 0.0
    cruise = length - (2 * peak**2 - enters**2 - leaves**2) / (2 * limits.acceleration)
    return (2 * peak - enters - leaves) / limits.acceleration + cruise / peak
