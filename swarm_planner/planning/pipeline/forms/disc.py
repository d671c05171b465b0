"""The form for a holonomic disc: A* over cells, and a B-spline that the metaheuristic moves in windows."""

from __future__ import annotations

import numpy as np

from swarm_planner.arrays import Bytes, Flags, Floats
from swarm_planner.collision.checker import CollisionChecker
from swarm_planner.compiled import kernel
from swarm_planner.planning.costs.length import CostWeights, polyline_cost
from swarm_planner.planning.guide.grid.guide_search import GuideSearch
from swarm_planner.planning.motion.polyline import subdivided
from swarm_planner.planning.optimize.job import history_of
from swarm_planner.planning.optimize.windows import WindowJob, optimize_in_windows, recorded_curves, window_job
from swarm_planner.planning.pipeline.request import Request, Solution, led_out, standing_still
from swarm_planner.planning.spline.bspline.control_points import GuideLine, join_legs, lay_spline
from swarm_planner.planning.spline.bspline.repair import repaired
from swarm_planner.planning.spline.bspline.spline import Spline


def guide(request: Request) -> list[Floats]:
    """A polyline for each leg."""
    search = GuideSearch(request.prepared.graph, request.weights, request.hysteresis(), request.stop.flag)
    (start, *goals), escapes, legs = request.poses.tolist(), request.escapes, list[Floats]()
    for pose, goal in enumerate(goals, 1):
        request.give_up_if_overdue()
        leg = search.guide(tuple(start), escapes, tuple(goal), request.tolerance)
        if leg is None:
            raise request.unreachable(pose)
        legs.append(leg)
        start, escapes = leg[-1].tolist(), None
    return legs


def improve(request: Request, legs: list[Floats]) -> Solution:
    line = join_legs(legs)
    if len(line.anchors) == 1:
        return led_out(request, standing_still(line.points[0]))
    if (curve := _curve_along(request, line, request.settings.control_points or 0)) is None:
        points = subdivided(line.points)  # the last resort: the guide itself, corners and all
        curve = Solution(points, line.points, np.array([[0.0, request.cost_of(points)]]), [])
    return led_out(request, curve)


def curves_of_legs(request: Request) -> list[Solution]:
    """Each leg by itself, for a form that goes on from there."""
    curves = []
    for leg in guide(request):
        request.give_up_if_overdue()
        if len((line := join_legs([leg])).anchors) == 1:
            curves.append(standing_still(leg[0]))
        else:
            curves.append(_curve_along(request, line, 0) or Solution(leg, leg, np.zeros((1, 2)), []))
    return curves


def _curve_along(request: Request, line: GuideLine, free_points: int) -> Solution | None:
    """None where no curve fits, or time is up."""
    points, control_points, history, anchored, trials = fit_curve(
        request.prepared.checker,
        request.weights,
        line,
        free_points,
        window_job(request.optimization),
        request.stop.flag,
    )
    return Solution(points, control_points, history, recorded_curves(anchored, trials)) if len(points) else None


@kernel
def fit_curve(
    checker: CollisionChecker, weights: CostWeights, line: GuideLine, free_points: int, job: WindowJob, stop: Bytes
) -> tuple[Floats, Floats, Floats, Flags, Floats]:
    """One compiled call, since the steps of a short plan take less time than Python takes to call them."""
    # Repaired before it is optimised, so there is always a clear path to fall back on.
    points, spline = repaired(checker, lay_spline(checker.field, weights, line, free_points), line, stop)
    history, trials, anchored = np.zeros((1, 2)), np.empty((0, 0, 0, 0)), spline.anchored
    history[0, 1] = initial_cost = cost = polyline_cost(checker.field, weights, points)
    if len(points) > 0 and job.objective != 0:
        moved = Spline(spline.points.copy(), anchored, spline.stations)
        progress, trials = optimize_in_windows(job, checker.field, weights, moved, stop)
        moved_points, moved = repaired(checker, moved, line, stop)
        moved_cost = polyline_cost(checker.field, weights, moved_points)
        if len(moved_points) > 0 and moved_cost < cost:
            points, spline, cost = moved_points, moved, moved_cost
        history = history_of(progress, initial_cost, cost)
    return points, spline.points, history, anchored, trials
