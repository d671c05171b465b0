"""The guided pipeline: guide, spline, the metaheuristic in windows, and the exact check."""

from __future__ import annotations

import numpy as np

from swarm_planner.arrays import Bytes, Flags, Floats
from swarm_planner.collision.checker import FIELD_ROUNDING, CollisionChecker, segment_clearances
from swarm_planner.compiled import kernel
from swarm_planner.errors import PlanningError
from swarm_planner.planning.costs.length import CostWeights, polyline_cost
from swarm_planner.planning.curves.certify import certify
from swarm_planner.planning.curves.control_points import Guide, join_legs, lay_spline
from swarm_planner.planning.curves.polyline import subdivided
from swarm_planner.planning.curves.spline import Spline
from swarm_planner.planning.optimize.job import history_of
from swarm_planner.planning.optimize.windows import WindowJob, optimize_in_windows, recorded_curves, window_job
from swarm_planner.planning.pipelines.request import Request, Solution, standing_still
from swarm_planner.planning.search.guide_search import GuideSearch


def plan_guided(request: Request) -> Solution:
    guide = join_legs(_guide_legs(request))
    if len(guide.anchors) == 1:
        return standing_still(guide.points[0])
    return _curve_along(request, guide, request.settings.control_points or 0) or _along_the_guide(request, guide)


def curves_of_legs(request: Request) -> list[Solution]:
    """Each leg by itself, for a pipeline that goes on from there."""
    curves = []
    for leg in _guide_legs(request):
        request.give_up_if_overdue()
        if len((guide := join_legs([leg])).anchors) == 1:
            curves.append(standing_still(leg[0]))
        else:
            curves.append(_curve_along(request, guide, 0) or Solution(leg, leg, np.zeros((1, 2)), []))
    return curves


def _curve_along(request: Request, guide: Guide, free_points: int) -> Solution | None:
    """None where no curve fits, or time is up."""
    points, control_points, history, anchored, trials = fit_curve(
        request.prepared.checker, request.weights, guide, free_points, window_job(request.optimization), request.stop
    )
    return Solution(points, control_points, history, recorded_curves(anchored, trials)) if len(points) else None


@kernel
def fit_curve(
    checker: CollisionChecker, weights: CostWeights, guide: Guide, free_points: int, job: WindowJob, stop: Bytes
) -> tuple[Floats, Floats, Floats, Flags, Floats]:
    """One compiled call, since the steps of a short plan take less time than Python takes to call them."""
    # Certified before it is optimised, so there is always a clear path to fall back on.
    points, spline = certify(checker, lay_spline(checker.field, weights, guide, free_points), guide, stop)
    history, trials, anchored = np.zeros((1, 2)), np.empty((0, 0, 0, 0)), spline.anchored
    history[0, 1] = initial_cost = cost = polyline_cost(checker.field, weights, points)
    if len(points) > 0 and job.objective != 0:
        moved = Spline(spline.points.copy(), anchored, spline.stations)
        progress, trials = optimize_in_windows(job, checker.field, weights, moved, stop)
        moved_points, moved = certify(checker, moved, guide, stop)
        moved_cost = polyline_cost(checker.field, weights, moved_points)
        if len(moved_points) > 0 and moved_cost < cost:
            points, spline, cost = moved_points, moved, moved_cost
        history = history_of(progress, initial_cost, cost)
    return points, spline.points, history, anchored, trials


def _guide_legs(request: Request) -> list[Floats]:
    search = GuideSearch(request.prepared.graph, request.weights, request.hysteresis(), request.stop)
    (start, *goals), escapes, legs = request.poses.tolist(), request.escapes, list[Floats]()
    for pose, goal in enumerate(goals, 1):
        request.give_up_if_overdue()
        leg = search.guide(tuple(start), escapes, tuple(goal), request.tolerance)
        if leg is None:
            raise request.unreachable(pose)
        legs.append(leg)
        start, escapes = leg[-1].tolist(), None
    return legs


def _along_the_guide(request: Request, guide: Guide) -> Solution:
    """The last resort, where no curve fits or time is up: the guide itself, corners and all."""
    points = subdivided(guide.points)
    if segment_clearances(request.prepared.checker, points[:-1], points[1:], FIELD_ROUNDING).min() < 0:
        raise PlanningError("no_path", "the only route found fails the exact check by a rounding error")
    return Solution(points, guide.points, np.array([[0.0, request.cost_of(points)]]), [])
