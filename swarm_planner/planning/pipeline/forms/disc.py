"""The form for a holonomic disc: A* over cells, and a B-spline that the metaheuristic moves in windows."""

from __future__ import annotations

import itertools

import numpy as np

from swarm_planner.arrays import Bytes, Flags, Floats
from swarm_planner.collision.checker import CollisionChecker
from swarm_planner.compiled import kernel
from swarm_planner.planning.costs.length import CostWeights, polyline_cost
from swarm_planner.planning.guide.grid.guide_search import GuideSearch
from swarm_planner.planning.motion.polyline import NO_LENGTH, rows_at, subdivided
from swarm_planner.planning.optimize.job import OptimizerJob, history_of
from swarm_planner.planning.optimize.windows import WindowJob, optimize_in_windows, recorded_curves, window_job
from swarm_planner.planning.pipeline.request import Request, Solution, led_out, standing_still
from swarm_planner.planning.spline.bspline.control_points import GuideLine, join_legs, lay_spline
from swarm_planner.planning.spline.bspline.repair import repaired
from swarm_planner.planning.spline.bspline.spline import Spline
from swarm_planner.stopping import RUNNING

# Of the control points that the guide needs, in each round among prices. More rounds gain less and less.
_SHARES_OF_THE_POINTS = (0.2, 0.45, 1.0)
_FEWEST_POINTS = 3
_EVALUATIONS_AMONG_PRICES = 6  # for each member in each window. Twice as many gain about a tenth of a percent


def guide(request: Request) -> list[Floats]:
    """A polyline for each leg."""
    prepared = request.prepared
    search = GuideSearch(prepared.graph, request.weights, request.hysteresis(), request.stop.flag, prepared.road)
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
    if request.prepared.road is None or request.optimization is None:
        return _fitted(request, line, free_points, window_job(request.optimization))
    return _from_coarse_to_fine(request, request.optimization, line, free_points)


def _from_coarse_to_fine(request: Request, job: OptimizerJob, line: GuideLine, free_points: int) -> Solution | None:
    """Among prices the best curve may lie far from the guide, and only a spline of few points moves far.

    Each round lays a finer one on the best curve so far.
    """
    if (best := _fitted(request, line, free_points, window_job(None))) is None:
        return None
    windows = window_job(job.shared_by(len(_SHARES_OF_THE_POINTS)), _EVALUATIONS_AMONG_PRICES)
    windows = windows._replace(ample_clearance=request.prepared.field_reach)
    needed, history, populations = len(best.control_points), [best.history[0]], []
    for share in _SHARES_OF_THE_POINTS[: job.max_evaluations]:
        if request.stop.flag[0] != RUNNING:
            break
        points = free_points or max(round(share * needed), _FEWEST_POINTS)
        if (curve := _fitted(request, line, points, windows)) is None:
            continue
        spent, least = history[-1]
        history += [(spent + more, min(cost, least)) for more, cost in curve.history[1:]]
        populations += curve.populations
        if curve.history[-1, 1] < best.history[-1, 1]:
            best, line = curve, _as_a_guide(curve.points, line)
    return best._replace(history=np.array(history), populations=populations)


def _as_a_guide(points: Floats, line: GuideLine) -> GuideLine:
    """A curve that was laid on this line, and so passes through its anchors in their order."""
    ends = [0]
    for anchor in rows_at(line.stations, line.points, line.anchors[1:-1]):
        away = np.hypot(*(points[ends[-1] + 1 :] - anchor).T)
        ends.append(ends[-1] + 1 + int((away <= away.min() + NO_LENGTH).argmax()))
    return join_legs([points[first : last + 1] for first, last in itertools.pairwise([*ends, len(points) - 1])])


def _fitted(request: Request, line: GuideLine, free_points: int, job: WindowJob) -> Solution | None:
    points, control_points, history, anchored, trials = fit_curve(
        request.prepared.checker, request.weights, line, free_points, job, request.stop.flag
    )
    return Solution(points, control_points, history, recorded_curves(anchored, trials)) if len(points) else None


@kernel
def fit_curve(
    checker: CollisionChecker, weights: CostWeights, line: GuideLine, free_points: int, job: WindowJob, stop: Bytes
) -> tuple[Floats, Floats, Floats, Flags, Floats]:
    """One compiled call, since the steps of a short plan take less time than Python takes to call them."""
    # Repaired before it is optimised, so there is always a clear path to fall back on.
    points, spline = repaired(checker, weights, lay_spline(checker.field, weights, line, free_points), line, stop)
    history, trials, anchored = np.zeros((1, 2)), np.empty((0, 0, 0, 0)), spline.anchored
    history[0, 1] = initial_cost = cost = polyline_cost(checker.field, weights, points)
    if len(points) > 0 and job.objective != 0:
        moved = Spline(spline.points.copy(), anchored, spline.stations)
        progress, trials = optimize_in_windows(job, checker.field, weights, moved, stop)
        moved_points, moved = repaired(checker, weights, moved, line, stop)
        moved_cost = polyline_cost(checker.field, weights, moved_points)
        if len(moved_points) > 0 and moved_cost < cost:
            points, spline, cost = moved_points, moved, moved_cost
        history = history_of(progress, initial_cost, cost)
    return points, spline.points, history, anchored, trials
