"""Steps 3 and 4 where headings count: an arc spline on each leg, moved by the metaheuristic, and the legs joined."""

from __future__ import annotations

import itertools
import math
from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.collision.sweep import sweeps_clear
from swarm_planner.planning.costs.objective import LegEnds, RouteCost, cost_of
from swarm_planner.planning.costs.vehicle import Vehicle
from swarm_planner.planning.motion.polyline import stations_of
from swarm_planner.planning.motion.route import LENGTH, NO_MOTION, SKEW, sample_route
from swarm_planner.planning.optimize.arc_windows import optimize_arcs
from swarm_planner.planning.optimize.job import history_of
from swarm_planner.planning.pipeline.forms.se2.finishes import Unfinished, finish_named
from swarm_planner.planning.pipeline.forms.se2.hybrid_legs import Leg, Legs
from swarm_planner.planning.pipeline.request import ForTiming, Request, Solution
from swarm_planner.planning.prepared.robot import PreparedRobot
from swarm_planner.planning.spline.arcs.easing import with_eased_spins
from swarm_planner.planning.spline.arcs.spline import ControlPoints, EndRules, route_of, spline_of
from swarm_planner.planning.spline.arcs.thinning import thinned
from swarm_planner.stopping import RUNNING

_SHORTEST_SPLINE = 0.1  # in cells. A shorter leg is left as its guide has it
_PARTS_WITH_CIRCLES = 10  # the path gets one part of a budget, and the way through the circles the rest
_MOTIONS_OF_A_SPLINE = 4  # at most, for each motion of its guide
_NOWHERE = (math.inf, math.inf)


class _Curve(NamedTuple):
    poses: Floats
    control_points: Floats
    history: Floats
    populations: list[Floats]
    first_route: Floats  # before the metaheuristic


def improve(request: Request, legs: Legs) -> Solution:
    robot = request.robot()
    vehicle = robot.vehicle(stations_of(request.poses)[-1])
    vehicle = vehicle._replace(checker=vehicle.checker._replace(margin=legs.margin))
    if not request.demands.keeps_speed:
        legs = legs._replace(speed=0.0)
    elif legs.speed and request.demands.bends_braking and robot.objective.is_time:  # which knows how far it may bend
        braking, first, *others = legs.legs
        legs = legs._replace(legs=[Leg(np.vstack([braking.route, first.route]), braking.start, first.goal), *others])
    if robot.kinematics.slides:
        legs = legs._replace(legs=[part for leg in legs.legs for part in _split_at_slides(leg)])
    curves = [_improve_leg(request, robot, vehicle, legs, index) for index in range(len(legs.legs))]
    return _joined(request, robot, vehicle, legs, curves)


def _split_at_slides(leg: Leg) -> list[Leg]:
    """An arc spline cannot hold a slide, so each is a part by itself, which stays as it is."""
    slides = np.flatnonzero(leg.route[:, SKEW])
    if not len(slides):
        return [leg]
    borders = np.unique([0, *slides, *(slides + 1), len(leg.route)])
    poses = [leg.start, *leg.route[borders[1:-1], :3], leg.goal]
    *parts, last = (
        Leg(leg.route[first:end], start, goal, may_change=leg.may_change and first not in slides, is_whole=False)
        for (first, end), (start, goal) in zip(itertools.pairwise(borders), itertools.pairwise(poses), strict=True)
    )
    return [*parts, last._replace(is_whole=leg.is_whole)]


def _improve_leg(request: Request, robot: PreparedRobot, vehicle: Vehicle, legs: Legs, index: int) -> _Curve:
    """The cheapest of its splines that is clear. The guide itself is the last resort."""
    request.give_up_if_overdue()
    leg, yaws, is_first, is_last = legs.legs[index], request.motion.yaws, index == 0, index == len(legs.legs) - 1
    ends = LegEnds(
        start=(float(leg.start[0]), float(leg.start[1])) if is_first else _NOWHERE,
        start_speed=float(abs(legs.speed)),
        goal=(float(leg.goal[0]), float(leg.goal[1])) if is_last else _NOWHERE,
        most_motions=_MOTIONS_OF_A_SPLINE * len(leg.route),
    )
    rules = EndRules(
        free=(is_first and math.isnan(yaws[0]) and not len(legs.way_out), is_last and math.isnan(yaws[-1])),
        held=(not is_first or legs.speed != 0, not is_last),
    )
    cost = robot.objective.route_cost(vehicle, robot.limits, ends)
    splines, progress, populations = _splines_on(request, robot, cost, leg, rules, len(legs.legs))
    traced = [
        (route, points) for points in splines if (route := route_of(points, robot.kinematics.min_radius)) is not None
    ]
    costs = [cost_of(cost, route) for route, _ in traced]

    def curve(route: Floats, poses: Floats, control_points: Floats, final_cost: float) -> _Curve:
        history = history_of(progress, max([*costs[:1], final_cost]), final_cost)
        return _Curve(poses, control_points, history, populations, traced[0][0] if traced else route)

    for choice in np.argsort(costs, kind="stable"):
        route, points = traced[choice]
        poses = _poses_of(route, leg.start, leg.goal, rules.free)
        if (
            robot.kinematics.can_finish(poses)
            and sweeps_clear(vehicle.checker, poses)
            and request.keeps_the_rules(poses)
        ):
            return curve(route, poses, np.column_stack([points["x"], points["y"]])[1:-1], costs[choice])
    poses = _poses_of(leg.route, leg.start, leg.goal, rules.free)
    return curve(leg.route, poses, np.array([leg.start[:2], leg.goal[:2]]), cost_of(cost, leg.route))


def _splines_on(
    request: Request, robot: PreparedRobot, cost: RouteCost, leg: Leg, rules: EndRules, leg_count: int
) -> tuple[list[ControlPoints], Floats, list[Floats]]:
    """The first spline and the optimised one, if there are any; the optimiser's progress, and its populations."""
    job, stop, length = request.optimization, request.stop.flag, np.abs(leg.route[:, LENGTH]).sum()
    if not leg.may_change or stop[0] != RUNNING or length <= _SHORTEST_SPLINE:
        return [], np.zeros((1, 2)), []
    spins = robot.kinematics.turns_on_the_spot
    first = thinned(cost, spline_of(leg.route, spins, rules), stop)
    if spins and cost.vehicle.steering.turn_length:
        first = with_eased_spins(cost, first, rules, stop)
    if job is None:
        return [first], np.zeros((1, 2)), []
    job = job.shared_by(leg_count * (1 if request.motion.moving is None else _PARTS_WITH_CIRCLES))
    thoroughly = robot.objective.needs_many_sweeps or robot.road is not None
    best, progress, populations = optimize_arcs(job, cost, first, length, thoroughly=thoroughly)
    return [first, best], progress, populations


def _joined(request: Request, robot: PreparedRobot, vehicle: Vehicle, legs: Legs, curves: list[_Curve]) -> Solution:
    start = np.append(request.poses[0], math.nan)
    way_out = _poses_of(legs.way_out, start, legs.legs[0].start, free=(True, False))[:-1]
    poses = np.vstack([way_out, curves[0].poses, *(curve.poses[1:] for curve in curves[1:])])
    poses[1:, 2] -= math.tau * np.round(np.diff(poses[:, 2]) / math.tau).cumsum()
    # A leg of next to no length must not become a step, which nothing could drive.
    has_moved = np.append(True, np.hypot(*np.diff(poses[:, :2], axis=0).T) > NO_MOTION)
    poses[:, :2] = poses[np.maximum.accumulate(np.arange(len(poses)) * has_moved), :2]

    savings = [(legs.evaluations, 0.0)] if legs.evaluations else []
    savings += [step for curve in curves for step in np.diff(curve.history, axis=0)]
    history = np.cumsum([(0, sum(curve.history[0, 1] for curve in curves)), *savings], axis=0)

    anchors = len(way_out) + np.cumsum([0, *(len(curve.poses) - 1 for curve in curves)])
    anchors = anchors[[True, *(leg.is_whole for leg in legs.legs)]]
    first_draft = None
    if robot.objective.is_time and history[-1, 1] < history[0, 1]:
        first_draft = sample_route(np.vstack([legs.way_out, *(curve.first_route for curve in curves)]))
    fixed = np.append(np.arange(len(way_out)), anchors)
    if robot.kinematics.finish is not None and len(poses) > 2:
        path = Unfinished(poses, fixed, len(way_out), float(abs(legs.speed)))
        poses, fixed = finish_named(robot.kinematics.finish)(request, vehicle, path)
    return Solution(
        points=poses[:, :2].copy(),
        control_points=np.vstack([curve.control_points for curve in curves]),
        history=history,
        populations=[frame for curve in curves for frame in curve.populations],
        yaws=poses[:, 2].copy(),
        escape_length=float(np.abs(legs.way_out[:, LENGTH]).sum()),
        for_timing=ForTiming(vehicle, fixed, len(way_out), float(abs(legs.speed)), first_draft),
    )


def _poses_of(route: Floats, start: Floats, goal: Floats, free: tuple[bool, bool]) -> Floats:
    """With the ends exactly as asked for, not just to rounding."""
    if not len(route):
        return start[None].copy()
    poses = sample_route(route)
    for row, end, is_free in ((0, start, free[0]), (-1, goal, free[1])):
        poses[(poses[:, 0] == poses[row, 0]) & (poses[:, 1] == poses[row, 1]), :2] = end[:2]
        if not is_free:
            poses[row, 2] += math.remainder(end[2] - poses[row, 2], math.tau)
    return poses
