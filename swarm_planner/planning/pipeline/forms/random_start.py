"""The form with no guide: the metaheuristic alone searches the whole map for a few free points.

A candidate is all xs, then all ys. Its curve is the not-a-knot cubic spline through the start, those points and the
goal, on uniform knots (Porkhial 2024).
"""

from __future__ import annotations

import functools
import math

import numpy as np
from scipy.interpolate import CubicSpline

from swarm_planner.arrays import Floats
from swarm_planner.collision.checker import fits_at
from swarm_planner.errors import PlanningError
from swarm_planner.optimizers.core.run import UNLIMITED, Budget, Run
from swarm_planner.planning.guide.grid.endpoints import APPROACH, approaches, centres_near
from swarm_planner.planning.motion.polyline import NO_LENGTH, rows_at, stations_of
from swarm_planner.planning.optimize.curve_family import CURVE_SCRATCH_ROWS, CurveFamily
from swarm_planner.planning.optimize.restarts import Restarts
from swarm_planner.planning.pipeline.request import Request, Solution, led_out, standing_still
from swarm_planner.planning.spline.bspline.control_points import NO_GUIDE
from swarm_planner.planning.spline.bspline.repair import repaired
from swarm_planner.planning.spline.bspline.spline import Spline

_FREE_POINTS = 4  # of the spline. More can pass more obstacles, and are a harder search
_POPULATION = 20  # where the user sets none
_EVALUATIONS = 40_000  # likewise
_FEWEST_SAMPLES = 100  # of a curve, for its cost. With fewer it may jump a thin obstacle
_MOST_SAMPLES = 300  # which bounds the time of one evaluation
_REPAIRED_SPAN = 8.0  # in cells, of the spline that is repaired. Shorter spans mend a graze more locally
_SPANS_A_KNOT = 4  # at least, of that spline, and as many samples of the cost
_NEAREST_CENTRES = 16  # of cells, from which a blocked goal is approached
_FRAMES = 60  # of an animation
_MEMBERS_SHOWN = 60  # in each


def guide(request: Request) -> list[Floats]:
    """Only the ends: the nearest clear point to each pose."""
    start = request.poses[0] if request.escapes is None else request.escapes.points[request.escapes.costs.argmin()]
    return [start, *(_nearest_clear(request, pose) for pose in range(1, len(request.poses)))]


def improve(request: Request, ends: list[Floats]) -> Solution:
    """Each leg is a search of its own, on an equal share of the evaluations."""
    whole = standing_still(ends[0])
    for goal in ends[1:]:
        if math.dist(whole.points[-1], goal) > NO_LENGTH:
            leg = _search_leg(request, whole.points[-1], goal)
            whole = _joined(whole, leg) if len(whole.points) > 1 else leg
    return led_out(request, whole)


def _nearest_clear(request: Request, pose: int) -> Floats:
    graph, goal = request.prepared.graph, request.poses[pose]
    if fits_at(graph.checker, goal):
        return goal
    centres = centres_near(graph, goal, request.tolerance + APPROACH)
    ends = approaches(graph, centres.where(centres.costs.argsort()[:_NEAREST_CENTRES]), goal, request.tolerance)
    if not len(ends.points):
        raise request.unreachable(pose)
    return ends.points[0]


def _search_leg(request: Request, start: Floats, goal: Floats) -> Solution:
    curves, opening = curves_between(request, start, goal), opening_of(request, start, goal)
    runs, history = [], np.zeros((1, 2))
    if request.optimization is not None:
        restarts = Restarts(request.optimization, curves, budget_of(request))
        runs, history = restarts.search(opening), np.vstack([history, restarts.history()])
    best = runs[-1].best if runs else opening[0]
    knots = np.vstack([start, best.reshape(2, -1).T, goal])
    points, _ = repaired(request.prepared.checker, request.weights, _as_b_spline(knots), NO_GUIDE, request.stop.flag)
    if not len(points):
        raise PlanningError(
            "no_path", "the search ended far from any clear path; guided initialization finds one if it exists"
        )
    history[0, 1] = request.cost_of(_samples_of(curves, opening[0]))
    history[-1, 1] = history[0, 1] if len(history) == 1 else request.cost_of(points)
    return Solution(points, knots, history, _recorded_curves(curves, runs))


@functools.lru_cache(maxsize=16)
def _basis(knots: int, samples: int) -> Floats:
    """The weight of each knot at each sample."""
    return CubicSpline(np.linspace(0, 1, knots), np.eye(knots))(np.linspace(0, 1, samples))


def curves_between(request: Request, start: Floats, goal: Floats) -> CurveFamily:
    field, free = request.prepared.checker.field, request.settings.control_points or _FREE_POINTS
    samples = max(
        int(np.clip(math.hypot(field.width, field.height) / 2, _FEWEST_SAMPLES, _MOST_SAMPLES)), _SPANS_A_KNOT * free
    )
    basis = _basis(free + 2, samples)
    xs, ys = (basis[:, [0, -1]] @ np.array([start, goal])).T.copy()
    free_basis = np.ascontiguousarray(np.tile(basis[:, 1:-1].T, (2, 1)))
    directions = np.eye(2).repeat(basis.shape[1] - 2, axis=0)
    return CurveFamily(
        request.prepared.checker.field,
        request.weights,
        xs,
        ys,
        free_basis,
        directions,
        np.empty((CURVE_SCRATCH_ROWS, len(xs))),
    )


def _samples_of(curves: CurveFamily, candidates: Floats) -> Floats:
    moved = np.einsum("...k,ks,ka->...sa", candidates, curves.basis, curves.directions, optimize=True)
    return np.column_stack([curves.xs, curves.ys]) + moved


def opening_of(request: Request, start: Floats, goal: Floats) -> Floats:
    """The first candidates: the straight line, and the previous path if there is one."""
    routes, free = [np.array([start, goal])], request.settings.control_points or _FREE_POINTS
    if request.previous is not None and len(request.previous) > 1:
        routes.append(request.previous)
    rows = []
    for route in routes:
        stations = stations_of(route)
        rows.append(rows_at(stations, route, np.linspace(0, stations[-1], free + 2))[1:-1].T.ravel())
    return np.array(rows)


def budget_of(request: Request) -> Budget:
    settings = request.settings
    evaluations = _EVALUATIONS if settings.iterations is None else UNLIMITED
    if settings.max_evaluations is not None:
        evaluations = settings.max_evaluations // (len(request.poses) - 1)
    iterations = UNLIMITED if settings.iterations is None else settings.iterations
    return Budget(settings.population or _POPULATION, iterations, evaluations)


def _as_b_spline(knots: Floats) -> Spline:
    """Nearly the same curve on many control points, so that a graze can be nudged clear where it happens."""
    spans = max(int(stations_of(knots)[-1] / _REPAIRED_SPAN), _SPANS_A_KNOT * len(knots))
    points = CubicSpline(np.linspace(0, 1, len(knots)), knots)(np.linspace(0, 1, spans + 1))
    points[1:-1] -= np.diff(points, 2, axis=0) / 6  # what a B-spline cuts off its control polygon
    points[[0, -1]] = knots[[0, -1]]
    anchored = np.zeros(len(points), np.bool_)
    anchored[[0, -1]] = True
    return Spline(points, anchored, stations_of(points))


def _recorded_curves(curves: CurveFamily, runs: list[Run]) -> list[Floats]:
    """Frames come thick at the start of each run, where the population moves most."""
    frames = []
    for run in runs:
        if count := min(len(run.snapshots), run.tally[0]["iterations"] + 1):
            chosen = np.unique(np.geomspace(1, count, _FRAMES // len(runs)).round().astype(int)) - 1
            frames += list(run.snapshots[chosen, :_MEMBERS_SHOWN])
    return [_samples_of(curves, members[~np.isnan(members).any(axis=1)]) for members in frames]


def _joined(before: Solution, after: Solution) -> Solution:
    spent, cost = before.history[-1]
    history = np.vstack(
        [before.history + np.array([0, after.history[0, 1]]), after.history[1:] + np.array([spent, cost])]
    )
    points = np.vstack([before.points, after.points[1:]])
    control_points = np.vstack([before.control_points, after.control_points[1:]])
    return Solution(points, control_points, history, before.populations + after.populations)
