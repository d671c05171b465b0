"""The form for a disc and a user's own objective: the usual guide, and a curve along it that is bent as a whole."""

from __future__ import annotations

import functools
import weakref
from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Floats, Integers, Singles
from swarm_planner.errors import InputError, PlanningError
from swarm_planner.own_code import OwnCode
from swarm_planner.planning.costs.overlap import OverlapPenalty, depths_of, overlap_of
from swarm_planner.planning.motion.polyline import NO_LENGTH, stations_of, subdivided
from swarm_planner.planning.optimize.coarse_to_fine import coarse_to_fine, curves_of
from swarm_planner.planning.optimize.job import OptimizerJob
from swarm_planner.planning.optimize.restarts import Restarts
from swarm_planner.planning.optimize.whole_curve import CurveCost
from swarm_planner.planning.pipeline.forms import disc, random_start
from swarm_planner.planning.pipeline.request import Request, Solution, led_out
from swarm_planner.planning.prepared.world import PreparedWorld
from swarm_planner.planning.spline.bent_curve import SPACINGS, BentCurve, bent_path, bent_sideways

_MOST_FRAMES = 20  # of an animation, from each run of a search from random points
_depths: weakref.WeakKeyDictionary[PreparedWorld, Singles] = weakref.WeakKeyDictionary()


class FirstCurve(NamedTuple):
    """The planner's curve before any optimiser, less any way out."""

    curve: BentCurve
    points: Floats  # which are clear
    cost: CurveCost  # held against those


def guide(request: Request) -> list[Floats]:
    if request.prepared.road is not None:  # a bent curve would keep neither their prices nor their rules
        raise InputError(
            "a problem, or an objective of your own, cannot be had with zones, speed limits, cost_per_metre, "
            "keep_side or grade_weight"
        )
    return disc.guide(request)


def improve(request: Request, legs: list[Floats]) -> Solution:
    first = first_curve(request, plain_curve(request, legs).points, [leg[-1] for leg in legs[:-1]])
    solution = Solution(first.points, first.curve.knots, np.array([[1.0, first.cost.penalty.clear_cost]]), [])
    job = request.optimization and request.optimization.after(1)
    if job is not None and len(first.points) > 1:
        search = _along_the_guide if request.settings.initialization == "guided" else _from_random_points
        solution = search(request, job, first, solution)
    return finished(request, solution)


def plain_curve(request: Request, legs: list[Floats]) -> Solution:
    """With as many control points as it needs, no optimiser and no way out."""
    settings = request.settings.changed({"control_points": None})
    return disc.improve(request._replace(optimization=None, escapes=None, settings=settings), legs)


def first_curve(request: Request, samples: Floats, on_the_way: list[Floats]) -> FirstCurve:
    """From the points of a plain curve, and the poses between its ends."""
    cost, pins = curve_cost(request, stations_of(samples)[-1]), _pins_of(samples, on_the_way)
    if len(samples) == 1:
        return FirstCurve(
            BentCurve(samples, pins, samples[:0], samples[:0], samples), samples, cost.held_against(samples)
        )
    curve = bent_sideways(samples, pins, 1, 1.0)
    for spacing in SPACINGS:
        points = bent_path(curve._replace(spacing=spacing), np.zeros(len(curve.basis)))
        if not overlap_of(cost.penalty, points):
            return FirstCurve(curve._replace(spacing=spacing), points, cost.held_against(points))
    return FirstCurve(curve, samples, cost.held_against(samples))


def curve_cost(request: Request, length: float) -> CurveCost:
    """It is still to be held against a clear path, of this length."""
    prepared, objective = request.prepared, request.settings.objective
    if prepared not in _depths:
        _depths[prepared] = depths_of(prepared.checker.field)
    penalty = OverlapPenalty(prepared.checker, _depths[prepared], max(length, 1.0))
    return CurveCost(
        penalty, request.weights, prepared.world.frame, objective if isinstance(objective, OwnCode) else None
    )


def free_points(request: Request, ends: Floats) -> BentCurve:
    """The curves of a search from random points: all xs and then all ys, in cells."""
    curves = random_start.curves_between(request, *ends)
    samples = np.column_stack([curves.xs, curves.ys])
    return BentCurve(samples, np.array([0, len(samples) - 1]), curves.basis, curves.directions, ends)


def finished(request: Request, solution: Solution) -> Solution:
    points = solution.points
    if np.diff(stations_of(points)).max(initial=0) > 1:  # only round a cusp
        points = subdivided(points)
    return led_out(request, solution._replace(points=points, costs_are_converted=True))


def _pins_of(samples: Floats, on_the_way: list[Floats]) -> Integers:
    """The curve has a sample on each pose."""
    pins = [0]
    for pose in on_the_way:
        away = np.hypot(*(samples[pins[-1] :] - pose).T)
        pins.append(pins[-1] + int(np.argmax(away <= away.min() + NO_LENGTH)))
    return np.unique([*pins, len(samples) - 1])


def _along_the_guide(request: Request, job: OptimizerJob, first: FirstCurve, unmoved: Solution) -> Solution:
    found = coarse_to_fine(job, first.cost, first.curve, request.settings.control_points)
    points = unmoved.points if found.points is None else found.points
    return Solution(points, found.knots, found.history, found.populations)


def _from_random_points(request: Request, job: OptimizerJob, first: FirstCurve, unmoved: Solution) -> Solution:
    """The guide's curve only sets the penalty."""
    ends = first.points[[0, -1]]
    curve, budget = free_points(request, ends), random_start.budget_of(request)
    budget = budget._replace(evaluations=job.max_evaluations or budget.evaluations)
    search = functools.partial(first.cost.search, job.optimizer, curve)
    restarts = Restarts(job, random_start.curves_between(request, *ends), budget, search)
    runs = restarts.search(random_start.opening_of(request, *ends))
    if not runs or overlap_of(first.cost.penalty, points := bent_path(curve, runs[-1].best)):
        raise PlanningError("no_path", "the search found no clear path; guided initialization finds one if it exists")
    history = np.vstack([unmoved.history, restarts.history() + np.array([1, 0])])
    frames = [curves_of(curve, members) for run in runs for members in run.snapshots[:_MOST_FRAMES]]
    knots = np.vstack([ends[0], runs[-1].best.reshape(2, -1).T, ends[1]])
    return Solution(points, knots, history, [each for each in frames if len(each)])
