"""Least time. A route costs its fastest drive, as the length that the robot would cover meanwhile at top speed."""

from __future__ import annotations

import math

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.collision.geometry import norm
from swarm_planner.collision.poses import advance_skewed
from swarm_planner.compiled import hot_kernel, lean_kernel, widened
from swarm_planner.planning.costs.length import OVERLAP_WEIGHT, CostWeights, preferred_clearance_of
from swarm_planner.planning.costs.objective import LegEnds, Objective, RouteCost, address_for_routes, route_cost_at
from swarm_planner.planning.costs.road_calls import SURCHARGE_IN_TIME, slowness_of_step, surcharge_of_motion
from swarm_planner.planning.costs.vehicle import Steering, Vehicle, driving_cost, gaps_at, priced, toll_of_direction
from swarm_planner.planning.motion.limits import MotionLimits, speed_in_turn, speed_toward, speed_with_clearance
from swarm_planner.planning.motion.route import LENGTH, SKEW, TURN, X, Y, end_of, pose_of

_MOST_PIECES = 4096  # of a route, which bounds the time of one evaluation. Past it the pieces grow
_TIE_BREAK = 0.03  # of the cost in open space, so that of two equally fast routes the plainer wins
_SPACING_PER_HALF_WIDTH = 0.6  # between looks at the clearance. Closer is truer, and slower
_TOO_FAST = 50.0  # for each cell that is lacking
_SAME_PLACE = 1e-3  # in cells: a stretch that ends this near the trip's end is taken to end there
_SMOOTHNESS = 0.1  # in place of the user's weight. It only breaks ties; more would trade time for plainer paths
_GUIDES_NEARNESS = 3.0  # the extra cost at contact, where the robot crawls. More keeps wider, and takes longer ways
_GUIDES_CLEARANCE = 1.5  # in slow clearances: from here on a guide minds obstacles, so that it need not slow
_FIRST_CURVES_NEARNESS = 5.0  # as _GUIDES_NEARNESS, for a disc's B-spline, which has bending to push against it
_FIRST_CURVES_CLEARANCE = 1.2  # as _GUIDES_CLEARANCE, for the same
_REVERSING_FAR = 1.25  # the reverse_weight on a long trip, if the user has set none. More turns round on shorter ones

# The scratch has a row for each piece of the route: its length, its top speed, and the most at which it may be entered.
_PIECE, _TOP_SPEED, _ENTRY_SPEED = range(3)
_PIECE_COLUMNS = 3


class LeastTime(Objective):
    is_time = True

    def for_the_guide(self, vehicle: Vehicle, limits: MotionLimits, trip: float) -> Vehicle:
        """A turn and a cusp cost what the robot could drive meanwhile. On a short trip it never reaches top speed."""
        steering = priced(_with_a_reverse_weight(vehicle.steering, limits, trip), _SMOOTHNESS)
        speed = min(limits.speed, math.sqrt(limits.acceleration * (trip + 2 * steering.half_width)))
        steering = steering._replace(
            turn_length=speed / limits.turn_rate,
            cusp=steering.cusp + speed**2 / limits.acceleration,
            reversing=steering.reversing + max(speed / limits.reverse_speed - 1, 0.0),
            sliding=steering.sliding + max(speed / (limits.sideways_speed or speed) - 1, 0.0),
        )
        weights = vehicle.weights._replace(
            nearness=_GUIDES_NEARNESS if limits.slow_clearance else 0.0,
            bending=_SMOOTHNESS * steering.half_width**2,
            preferred_clearance=_GUIDES_CLEARANCE * limits.slow_clearance + 1.0,
        )
        return Vehicle(vehicle.checker, weights, steering)

    def for_a_first_curve(self, weights: CostWeights, limits: MotionLimits, trip: float) -> CostWeights:
        """Clear of where the robot would slow down, with bends as wide as top speed needs."""
        radius = min(max(limits.speed / limits.turn_rate, limits.speed**2 / limits.lateral_acceleration), trip)
        if limits.slow_clearance:
            preferred = max(_FIRST_CURVES_CLEARANCE * limits.slow_clearance, preferred_clearance_of(0.0))
            weights = weights._replace(nearness=_FIRST_CURVES_NEARNESS, preferred_clearance=preferred)
        return weights._replace(bending=_SMOOTHNESS * float(radius) ** 2)

    def route_cost(self, vehicle: Vehicle, limits: MotionLimits, ends: LegEnds) -> RouteCost:
        """A stretch that ends at neither the start nor the goal is taken at speed."""
        pieces = np.empty((_MOST_PIECES + 2 * ends.most_motions, _PIECE_COLUMNS))
        return RouteCost(address_for_routes(_time_cost), vehicle, limits, ends, pieces)


OBJECTIVE = LeastTime()


def _with_a_reverse_weight(steering: Steering, limits: MotionLimits, trip: float) -> Steering:
    """A trip is long if that weight would pay for turning round at both ends. A shorter one is for time alone."""
    turning_round = math.tau * max(limits.speed / limits.turn_rate, steering.min_radius)
    if steering.reverse_weight or not steering.reverses:
        return steering
    if (_REVERSING_FAR - 1) * trip >= turning_round:
        return steering._replace(reverse_weight=_REVERSING_FAR)
    return steering._replace(reverse_weight=1.0) if limits.reverse_speed < limits.speed else steering


@lean_kernel
def _time_cost(address: int, route: Floats) -> float:
    objective, last = route_cost_at(address), len(route) - 1
    if last < 0:
        return 0.0
    limits, pieces = objective.limits, objective.scratch
    (start_x, start_y), start_speed, (goal_x, goal_y), _ = objective.ends
    count, cost = _cut_into_pieces(objective, route)
    end = end_of(route, last)
    speed = 0.0 if norm(end[0] - goal_x, end[1] - goal_y) < _SAME_PLACE else limits.speed
    for index in range(count, -1, -1):  # backwards: from what speed can it still brake?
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
    for index in range(count):  # forwards: what speed can it reach?
        length = pieces[index, _PIECE]
        leaves = min(math.sqrt(speed**2 + 2 * limits.acceleration * length), pieces[index + 1, _ENTRY_SPEED])
        cost += limits.speed * _least_seconds(limits, length, speed, pieces[index, _TOP_SPEED], leaves)
        speed = leaves
    return cost


@hot_kernel
def _cut_into_pieces(objective: RouteCost, route: Floats) -> tuple[int, float]:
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
        pose, length, turn, skew = pose_of(route, row), route[row, LENGTH], route[row, TURN], route[row, SKEW]
        travel, top = abs(length) + reach * abs(turn), speed_in_turn(limits, length, turn)
        if skew or length < 0:
            ahead, left = length * math.cos(skew), length * math.sin(skew)
            top = min(top, speed_toward(limits, ahead, left))
            cost += toll_of_direction(vehicle.steering, ahead, left)
        cost += _TIE_BREAK * driving_cost(vehicle, length, turn)
        cost += 0.0 if length else limits.speed * abs(turn) / limits.turn_rate
        if weights.road:
            cost += surcharge_of_motion(weights, SURCHARGE_IN_TIME, (pose[0], pose[1], pose[2] + skew), length, turn)
        if row and length * route[row - 1, LENGTH] < 0:
            pieces[count, _PIECE], pieces[count, _TOP_SPEED], count = 0.0, 0.0, count + 1
        samples, done = 1 + int(travel / spacing), 0
        while done < samples:
            x, y, yaw = advance_skewed(pose, length * (done + 0.5) / samples, turn * (done + 0.5) / samples, skew)
            clearance, gap = gaps_at(vehicle, x, y, math.cos(yaw), math.sin(yaw))
            # Spare clearance answers for the next samples too.
            alike = 1 + int(min(max(gap - ample, 0.0) * samples / (travel + 1e-9), samples - done - 1.0))
            cost += OVERLAP_WEIGHT * max(weights.margin - gap, 0.0) * travel / samples
            allowed = speed_with_clearance(limits, clearance)
            if weights.road:  # a limit may begin anywhere
                half, alike = length / samples / 2, 1
                run, rise = half * math.cos(yaw + skew), half * math.sin(yaw + skew)
                allowed = min(allowed, limits.speed / slowness_of_step(weights, (x - run, y - rise, x + run, y + rise)))
            pieces[count, _PIECE] = abs(length) * alike / samples
            pieces[count, _TOP_SPEED] = min(top, allowed)
            count, done = count + 1, done + alike
    return count, cost


@hot_kernel
def _least_seconds(limits: MotionLimits, length: float, enters: float, top: float, leaves: float) -> float:
    """Speed up, cruise and brake."""
    peak = min(top, math.sqrt(limits.acceleration * length + (enters**2 + leaves**2) / 2))
    if peak <= 0:
        return 0.0
    cruise = length - (2 * peak**2 - enters**2 - leaves**2) / (2 * limits.acceleration)
    return (2 * peak - enters - leaves) / limits.acceleration + cruise / peak
