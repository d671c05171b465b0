"""The guided pipeline where headings count: guide, arc spline, the metaheuristic in windows, and the exact sweep."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.collision.moving import gaps_at_the_outset
from swarm_planner.collision.sweep import sweeps_clear
from swarm_planner.errors import PlanningError
from swarm_planner.planning.arcs.easing import with_eased_spins
from swarm_planner.planning.arcs.route import NO_MOTION, can_be_steered, sample_route
from swarm_planner.planning.arcs.spline import EndRules, route_of, spline_of
from swarm_planner.planning.arcs.thinning import thinned
from swarm_planner.planning.costs.motion import LENGTH, Vehicle
from swarm_planner.planning.costs.objective import RouteObjective, cost_of, length_objective
from swarm_planner.planning.costs.time import time_objective
from swarm_planner.planning.curves.polyline import stations_of
from swarm_planner.planning.hybrid.ends import fitting_poses
from swarm_planner.planning.optimize.arc_windows import SWEEPS, optimize_arcs
from swarm_planner.planning.optimize.job import history_of
from swarm_planner.planning.pipelines.continued import continue_or_replan
from swarm_planner.planning.pipelines.hybrid_legs import Leg, Legs
from swarm_planner.planning.pipelines.legs import guide_legs
from swarm_planner.planning.pipelines.request import Motion, Request, Solution
from swarm_planner.planning.pipelines.scheduled import Path, TooFastError, schedule
from swarm_planner.stopping import RUNNING

_SHORTEST_SPLINE = 0.1
_START_YAWS_TRIED = 4  # each costs a whole plan
_WORTH_ANOTHER_ROUND = {"length": math.inf, "time": 0.004}  # of the route's length
_PARTS_WITH_CIRCLES = 10  # the path gets one part of a budget, and the way through the circles the rest


class _Curve(NamedTuple):
    poses: Floats  # certified
    control_points: Floats
    history: Floats
    populations: list[Floats]
    first_route: Floats  # before the metaheuristic


def plan_posed(request: Request, motion: Motion) -> Solution:
    if motion.earlier is not None:
        return continue_or_replan(request, motion, motion.earlier, lambda: _plan_anew(request, motion))
    try:
        return _plan_anew(request, motion)
    except PlanningError as error:
        for yaw in _start_yaws_clear_of_circles(request, motion) if error.code == "no_path" else ():
            with contextlib.suppress(PlanningError):
                return _plan_anew(request, motion._replace(yaws=np.append(yaw, motion.yaws[1:])))
        raise


def _start_yaws_clear_of_circles(request: Request, motion: Motion) -> Iterator[float]:
    """The path is found with no regard for moving circles, so it may have turned a free start into one."""
    tracks, body = motion.moving, request.prepared.body
    if tracks is None or request.settings.footprint is None or not math.isnan(motion.yaws[0]):
        return
    starts = fitting_poses(body.checker, request.poses[:1], None)
    gaps = np.array([gaps_at_the_outset(body.outline, (x, y, yaw), tracks).min() for x, y, yaw, _ in starts])
    if gaps.min(initial=math.inf) < body.outline.radius:
        for index in np.argsort(-gaps)[:_START_YAWS_TRIED]:
            if gaps[index] > 0 and request.stop[0] == RUNNING:
                yield starts[index, 2]


def _plan_anew(request: Request, motion: Motion) -> Solution:
    vehicle = request.prepared.body.vehicle(request.settings, stations_of(request.poses)[-1])
    guide = guide_legs(request, motion, vehicle)
    vehicle = vehicle._replace(checker=vehicle.checker._replace(margin=guide.margin))
    if guide.speed and request.settings.objective == "time":  # which knows how far the braking may be bent
        braking, first, *others = guide.legs
        joined = Leg(np.vstack([braking.route, first.route]), braking.start, first.goal)
        with contextlib.suppress(TooFastError):
            return _solve(request, motion, vehicle, guide._replace(legs=[joined, *others]))
    try:
        return _solve(request, motion, vehicle, guide)
    except TooFastError:
        return _solve(request, motion, vehicle, guide._replace(speed=0.0))


def _solve(request: Request, motion: Motion, vehicle: Vehicle, guide: Legs) -> Solution:
    curves = [_improve(request, motion, vehicle, guide, index) for index in range(len(guide.legs))]
    way_out = _poses_of(guide.way_out, np.append(request.poses[0], math.nan), guide.legs[0].start, (True, False))[:-1]
    poses = np.vstack([way_out, curves[0].poses, *(curve.poses[1:] for curve in curves[1:])])
    poses[1:, 2] -= math.tau * np.round(np.diff(poses[:, 2]) / math.tau).cumsum()
    # A leg of next to no length must not become a step, which nothing could drive.
    has_moved = np.append(True, np.hypot(*np.diff(poses[:, :2], axis=0).T) > NO_MOTION)
    poses[:, :2] = poses[np.maximum.accumulate(np.arange(len(poses)) * has_moved), :2]
    savings = [step for curve in curves for step in np.diff(curve.history, axis=0)]
    savings[:0] = [(guide.evaluations, 0.0)] if guide.evaluations else []
    solution = Solution(
        poses[:, :2].copy(), np.vstack([curve.control_points for curve in curves]),
        np.cumsum([(0, sum(curve.history[0, 1] for curve in curves)), *savings], axis=0),
        [frame for curve in curves for frame in curve.populations], poses[:, 2].copy(),
        float(np.abs(guide.way_out[:, LENGTH]).sum()),
    )  # fmt: skip
    if not motion.is_timed:
        return solution
    request.give_up_if_overdue()
    anchors = len(way_out) + np.cumsum([0, *(len(curve.poses) - 1 for curve in curves)])
    path = Path(poses, np.append(np.arange(len(way_out)), anchors), len(way_out), abs(guide.speed))
    if request.settings.objective == "time" and solution.history[-1, 1] < solution.history[0, 1]:
        first_route = np.vstack([guide.way_out, *(curve.first_route for curve in curves)])
        path = path._replace(first_draft=sample_route(first_route))
    return schedule(request, motion, vehicle, path, solution)


def _objective(request: Request, vehicle: Vehicle, guide: Legs, index: int) -> RouteObjective:
    if request.settings.objective == "length":
        return length_objective(vehicle)
    nowhere, leg = np.full(2, math.inf), guide.legs[index]
    start, goal = nowhere if index else leg.start, leg.goal if leg is guide.legs[-1] else nowhere
    limits = request.prepared.body.limits(request.settings)
    return time_objective(vehicle, limits, start, guide.speed, goal, 4 * len(leg.route))


def _improve(request: Request, motion: Motion, vehicle: Vehicle, guide: Legs, index: int) -> _Curve:
    """One leg through the last three steps. The guide itself is the last resort."""
    leg, job, objective = guide.legs[index], request.optimization, _objective(request, vehicle, guide, index)
    request.give_up_if_overdue()
    is_last, radius = leg is guide.legs[-1], vehicle.steering.min_radius
    free = (
        index == 0 and math.isnan(motion.yaws[0]) and not len(guide.way_out),
        is_last and math.isnan(motion.yaws[-1]),
    )
    splines, progress, populations = [], np.zeros((1, 2)), list[Floats]()
    if leg.may_change and request.stop[0] == RUNNING and np.abs(leg.route[:, LENGTH]).sum() > _SHORTEST_SPLINE:
        ends = EndRules(free, (index > 0 or guide.speed != 0, not is_last))
        spline = thinned(objective, spline_of(leg.route, radius == 0, ends), request.stop)
        eases_spins = vehicle.steering.turn_length and not radius
        splines.append(with_eased_spins(objective, spline, ends, request.stop) if eases_spins else spline)
        if job is not None:
            sweeps = SWEEPS[request.settings.objective]
            worthwhile = _WORTH_ANOTHER_ROUND[request.settings.objective] * np.abs(leg.route[:, LENGTH]).sum()
            job = job.shared_by(len(guide.legs) * (1 if motion.moving is None else _PARTS_WITH_CIRCLES))
            spline, progress, populations = optimize_arcs(job, objective, splines[0], sweeps, worthwhile)
            splines.append(spline)
    traced = [(route, spline) for spline in splines if (route := route_of(spline, radius)) is not None]
    candidates = [(cost_of(objective, route), route, np.column_stack([at["x"], at["y"]])[1:-1]) for route, at in traced]
    initial_cost = candidates[0][0] if candidates else 0.0
    last_resort = (math.nan, leg.route, np.array([leg.start[:2], leg.goal[:2]]))
    for cost, route, control_points in [*sorted(candidates, key=lambda each: each[0]), last_resort]:
        poses = _poses_of(route, leg.start, leg.goal, free)
        if can_be_steered(poses, radius, vehicle.steering.reverses) and sweeps_clear(vehicle.checker, poses):
            final = cost_of(objective, route) if math.isnan(cost) else cost
            history = history_of(progress, max(initial_cost, final), final)
            return _Curve(poses, control_points, history, populations, traced[0][0] if traced else route)
    raise PlanningError("no_path", "the only route found fails the exact check by a rounding error")


def _poses_of(route: Floats, start: Floats, goal: Floats, free: tuple[bool, bool] = (False, False)) -> Floats:
    """With the ends exactly as asked for, not just to rounding."""
    if not len(route):
        return start[None].copy()
    poses = sample_route(route)
    for row, end, is_free in ((0, start, free[0]), (-1, goal, free[1])):
        poses[(poses[:, 0] == poses[row, 0]) & (poses[:, 1] == poses[row, 1]), :2] = end[:2]
        if not is_free:
            poses[row, 2] += math.remainder(end[2] - poses[row, 2], math.tau)
    return poses
