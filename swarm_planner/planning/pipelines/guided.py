"""The guided pipeline: guide, spline, the metaheuristic in windows, and the exact check."""

from __future__ import annotations

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.collision.checker import FIELD_ROUNDING, segment_clearances
from swarm_planner.errors import PlanningError
from swarm_planner.planning.curves.certify import certify
from swarm_planner.planning.curves.control_points import Guide, join_legs, lay_spline
from swarm_planner.planning.curves.polyline import subdivided
from swarm_planner.planning.optimize.windows import optimize_in_windows
from swarm_planner.planning.pipelines.request import Request, Solution, history_of, standing_still
from swarm_planner.planning.search.guide_search import GuideSearch


def plan_guided(request: Request) -> Solution:
    checker, guide = request.prepared.checker, join_legs(_guide_legs(request))
    if len(guide.anchors) == 1:
        return standing_still(guide.points[0])
    spline = lay_spline(checker.field, request.weights, guide, request.settings.control_points or 0)
    # Certified before it is optimised, so there is always a clear path to fall back on.
    first = certify(checker, spline, guide, request.stop)
    if first is None:
        return _along_the_guide(request, guide)
    initial_cost = request.cost_of(first.points)
    if request.optimization is None:
        return Solution(first.points, first.spline.points, np.array([[0.0, initial_cost]]), [])
    optimized = optimize_in_windows(request.optimization, checker.field, request.weights, first.spline)
    best = certify(checker, optimized.spline, guide, request.stop) or first
    cost = request.cost_of(best.points)
    if cost >= initial_cost:
        best, cost = first, initial_cost
    return Solution(
        best.points, best.spline.points, history_of(optimized.progress, initial_cost, cost), optimized.populations
    )


def polylines_of_legs(request: Request) -> list[Floats]:
    """Each leg's first spline as a certified polyline, for a pipeline that goes on from there."""
    checker, polylines = request.prepared.checker, []
    for leg in _guide_legs(request):
        guide = join_legs([leg])
        if len(guide.anchors) == 1:
            polylines.append(leg[:1])
            continue
        first = certify(checker, lay_spline(checker.field, request.weights, guide, 0), guide, request.stop)
        polylines.append(leg if first is None else first.points)
    return polylines


def _guide_legs(request: Request) -> list[Floats]:
    graph, hysteresis = request.prepared.graph, request.hysteresis()
    legs, start, escapes = [], request.poses[0], request.escapes
    with request.prepared.search() as search:
        guide_search = GuideSearch(graph, request.weights, search, hysteresis, request.stop)
        for pose in range(1, len(request.poses)):
            leg = guide_search.guide(start, escapes, request.poses[pose], request.tolerance)
            if leg is None:
                break
            legs.append(leg)
            start, escapes = leg[-1], None
        else:
            return legs
    raise request.unreachable(pose)


def _along_the_guide(request: Request, guide: Guide) -> Solution:
    """The last resort, where no curve fits or time is up: the guide itself, corners and all."""
    points = subdivided(guide.points)
    if segment_clearances(request.prepared.checker, points[:-1], points[1:], FIELD_ROUNDING).min() < 0:
        raise PlanningError("no_path", "the only route found fails the exact check by a rounding error")
    return Solution(points, guide.points, np.array([[0.0, request.cost_of(points)]]), [])
