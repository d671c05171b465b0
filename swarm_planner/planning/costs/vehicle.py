"""What motions cost a robot with a heading: length, nearness of its whole body, turning, reversing and cusps."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.collision.body import DISC
from swarm_planner.collision.checker import CollisionChecker
from swarm_planner.collision.field import DistanceField
from swarm_planner.collision.geometry import norm
from swarm_planner.collision.obstacles import NO_OBSTACLES
from swarm_planner.collision.poses import Pose
from swarm_planner.collision.sweep import SweepChecker, gap_of_discs, gap_to_border
from swarm_planner.compiled import hot_kernel, lean_kernel
from swarm_planner.planning.costs.interpolation import interpolate
from swarm_planner.planning.costs.length import NO_COSTS, OVERLAP_WEIGHT, CostWeights, drawn_factor_at, unit_cost_of
from swarm_planner.planning.costs.road_calls import SURCHARGE, surcharge_of_motion
from swarm_planner.planning.motion.route import LENGTH, SKEW, TURN, pose_of

_TURNING = 0.2  # in half widths, for a radian and each unit of the smoothness weight. More is straighter, and longer
_REVERSING = 0.12  # the share added to a length in reverse, for each unit of that weight. More turns round sooner
_CUSP = 1.0  # in half widths, for each unit of that weight. More prefers a loop to a shunt
_SPACING_PER_REACH = 0.2  # a long body sees from one sample to the next
_LEAST_REVERSING = 1.002  # so that forwards wins a tie


class Steering(NamedTuple):
    """How a robot can move, and the price of each way."""

    min_radius: float
    reverses: bool
    turns_on_the_spot: bool
    half_width: float  # the scale of the robot, for prices and for steps
    turning: float = 0.0  # of a radian
    reversing: float = 1.0  # the factor on lengths driven backwards
    cusp: float = 0.0  # of a change of direction
    turn_length: float = 0.0  # where time counts: how far the robot could drive while it turns a radian
    sliding: float = 1.0  # the factor on lengths moved sideways
    reverse_weight: float = 0.0  # the user's, or 0. The two factors may hold the time that is lost besides
    sideways_weight: float = 0.0  # 0 for a robot that cannot slide


class Vehicle(NamedTuple):
    """One robot in one world."""

    checker: SweepChecker
    weights: CostWeights
    steering: Steering


def priced(steering: Steering, smoothness: float) -> Steering:
    """With the prices that this weight on smoothness gives."""
    scale, reversing = smoothness * steering.half_width, _LEAST_REVERSING + _REVERSING * smoothness
    return steering._replace(
        turning=_TURNING * scale,
        reversing=max(steering.reverse_weight, _LEAST_REVERSING) if steering.reverse_weight else reversing,
        cusp=_CUSP * scale,
        sliding=max(steering.sideways_weight, 1.0),
    )


def example_vehicle() -> Vehicle:
    """For the type of a context."""
    field = DistanceField(np.empty((1, 1), np.float32), 1.0, 1.0)
    checker = SweepChecker(
        CollisionChecker(field, NO_OBSTACLES, 0.0, 0.0), True, DISC, field.clearance, NO_OBSTACLES, 0.0
    )
    return Vehicle(checker, CostWeights(0.0, 0.0, 0.0, 0.0, NO_COSTS), Steering(0.0, False, True, 1.0))


@hot_kernel
def driving_cost(vehicle: Vehicle, length: float, turn: float) -> float:
    """What a motion costs in open space. No turn is dearer than one on the spot."""
    steering = vehicle.steering
    curvature = abs(turn) / max(abs(length), abs(turn) * steering.half_width, 1e-12)
    travel = max(length, -length * steering.reversing, abs(turn) * steering.turn_length)
    return travel + abs(turn) * (steering.turning + vehicle.weights.bending * curvature)


@hot_kernel
def weighted_length(ahead: float, left: float, backwards: float, sideways: float) -> float:
    """Of a move as the body sees it, with these factors. Between the axes the price lies on an ellipse."""
    return norm(ahead if ahead > 0 else ahead * backwards, left * sideways)


@hot_kernel
def sliding_cost(vehicle: Vehicle, length: float, skew: float) -> float:
    """What a skew adds to a motion's cost, with a stop at the corner that it makes."""
    if not skew:
        return 0.0
    steering = vehicle.steering
    price = weighted_length(math.cos(skew), math.sin(skew), steering.reversing, steering.sliding)
    return (price - 1) * abs(length) + steering.cusp


@hot_kernel
def gaps_at(vehicle: Vehicle, x: float, y: float, cos: float, sin: float) -> tuple[float, float]:
    """Roughly, the robot's clearance, and the least of that and its gaps to whatever else it must keep off."""
    checker, ample = vehicle.checker, max(vehicle.weights.preferred_clearance, vehicle.weights.margin)
    by_origin = interpolate(checker.origin.field.clearance, x, y) if checker.checks_origin else math.inf
    to_border = gap_to_border(checker, x, y, cos, sin)
    if not len(checker.body.discs):  # only a disc's centre need stay on the map
        return by_origin, min(by_origin, to_border + vehicle.weights.margin)
    clearance = gap_of_discs(checker, x, y, cos, sin, ample)
    return clearance, min(clearance, by_origin, to_border)


@hot_kernel
def nearness_at(vehicle: Vehicle, x: float, y: float, gaps: tuple[float, float]) -> float:
    """What the obstacles add to the cost of a cell of length."""
    weights, (clearance, gap) = vehicle.weights, gaps
    cell_cost = interpolate(weights.cell_costs, x, y) if weights.cell_costs.size else 0.0
    elsewhere = OVERLAP_WEIGHT * max(min(clearance, weights.margin) - gap, 0.0)
    return unit_cost_of(weights, clearance, cell_cost) * drawn_factor_at(weights, x, y) - 1 + elsewhere


@lean_kernel
def motion_cost(vehicle: Vehicle, pose: Pose, length: float, turn: float, skew: float, limit: float) -> float:
    """A motion's whole cost, or any figure over `limit` once it is past that."""
    weights, reach = vehicle.weights, vehicle.checker.body.reach
    travel = max(abs(length), abs(turn) * reach)
    samples = 1 + int(travel / (vehicle.steering.half_width + _SPACING_PER_REACH * reach))
    cost, half = driving_cost(vehicle, length, turn) + sliding_cost(vehicle, length, skew), turn / samples / 2
    if weights.road:
        cost += surcharge_of_motion(weights, SURCHARGE, (pose[0], pose[1], pose[2] + skew), length, turn)
    x, y, cos, sin = pose[0], pose[1], math.cos(pose[2]), math.sin(pose[2])
    half_cos, half_sin = (math.cos(half), math.sin(half)) if half else (1.0, 0.0)
    chord, free_run = length / samples * (half_sin / half if half else 1.0), 0.0
    ahead, left = (chord * math.cos(skew), chord * math.sin(skew)) if skew else (chord, 0.0)
    for _ in range(samples):
        cos, sin = cos * half_cos - sin * half_sin, sin * half_cos + cos * half_sin
        run, rise = ahead * cos - left * sin, ahead * sin + left * cos
        free_run -= (abs(length) + abs(turn) * reach) / samples
        if free_run < 0:
            middle_x, middle_y = x + run / 2, y + rise / 2
            gaps = gaps_at(vehicle, middle_x, middle_y, cos, sin)
            cost += travel / samples * nearness_at(vehicle, middle_x, middle_y, gaps)
            # Nothing is near until the robot has used up its spare clearance, though a costmap may hold any cost.
            free_run = 0.0 if weights.cell_costs.size else gaps[1] - max(weights.preferred_clearance, weights.margin)
            if cost > limit:
                break
        x, y = x + run, y + rise
        cos, sin = cos * half_cos - sin * half_sin, sin * half_cos + cos * half_sin
    return cost


@hot_kernel
def cusp_cost(vehicle: Vehicle, gear: float, length: float) -> tuple[float, float]:
    """What it costs to follow travel in this direction, if any, with this length; and the direction afterwards."""
    return vehicle.steering.cusp if gear * length < 0 else 0.0, length if length else gear


@hot_kernel
def cost_of_row(vehicle: Vehicle, route: Floats, row: int) -> float:
    return motion_cost(vehicle, pose_of(route, row), route[row, LENGTH], route[row, TURN], route[row, SKEW], math.inf)


@hot_kernel
def toll_of_direction(steering: Steering, ahead: float, left: float) -> float:
    """Where time counts: what the user's weights add to a move, as a length at top speed."""
    backwards, sideways = max(steering.reverse_weight, 1.0), max(steering.sideways_weight, 1.0)
    return weighted_length(ahead, left, backwards, sideways) - norm(ahead, left)


@lean_kernel
def route_cost(vehicle: Vehicle, route: Floats) -> float:
    total, gear = 0.0, 0.0
    for index in range(len(route)):
        at_cusp, gear = cusp_cost(vehicle, gear, route[index, LENGTH])
        total += at_cusp + cost_of_row(vehicle, route, index)
    return total
