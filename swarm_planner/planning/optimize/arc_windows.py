"""The metaheuristic on an arc spline, a few control points at a time. A window's gain is kept once it is proved."""

from __future__ import annotations

import functools
import math
from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.collision.geometry import norm
from swarm_planner.compiled import (
    call_function,
    call_procedure,
    hot_kernel,
    kernel,
    kernel_address,
    lean_kernel,
    typed_context,
)
from swarm_planner.optimizers.core.run import OBJECTIVE_ARGUMENTS, Run, new_run, restart
from swarm_planner.planning.costs.objective import RouteCost, address_of_route_cost, route_cost_at
from swarm_planner.planning.motion.route import route_is_clear, sample_route
from swarm_planner.planning.optimize.job import OptimizerJob, window_budget
from swarm_planner.planning.spline.arcs.spline import (
    CONTROL_POINT,
    REACH,
    ControlPoints,
    Tracing,
    new_tracing,
    trace_arcs,
)
from swarm_planner.planning.spline.arcs.thinning import thinned
from swarm_planner.stopping import RUNNING

WINDOW = 3  # control points that move at a time. More see further, and need far more evaluations
_UNSTEERABLE = 1e9  # so that any curve which the robot can steer beats one that it cannot
_LEAST_GAIN = 1e-3  # in cells of cost. A smaller one is not worth proving
_MOST_ROUNDS = 3  # of sweeps, for a thorough search
_WORTH_ANOTHER_ROUND = 0.004  # of the route's length, as a saving. Less gains a little more, in a round's time
_EVALUATIONS_PER_MEMBER = 4  # in each window. More gain little, and planning takes that much longer
_RECORDED_MEMBERS = 60  # at most, for an animation
_RECORDED_SAMPLES = 200  # of each one's curve
_MOST_ACROSS = 4.0  # in half widths
_UNMOVED = np.zeros((1, WINDOW))  # in every first population, so a window never gets worse


class ArcPass(NamedTuple):
    """One pass along the spline."""

    along: bool  # whether points move along the polygon, and not across it
    share: float  # how far, of the gap to the nearer neighbour
    thins: bool = False  # whether to take out the points that it leaves idle


# Across and along in turn, over ever shorter ranges.
_FEW_SWEEPS = (ArcPass(False, 0.3, True), ArcPass(True, 0.4), ArcPass(False, 0.08, True))
_MANY_SWEEPS = (
    ArcPass(False, 0.5, True), ArcPass(True, 0.6, True), ArcPass(False, 0.2, True), ArcPass(True, 0.3),
    ArcPass(False, 0.3, True), ArcPass(True, 0.3), ArcPass(False, 0.06),
)  # fmt: skip


class OptimizedArcs(NamedTuple):
    spline: ControlPoints
    progress: Floats  # evaluations spent and cost saved so far: at the outset, then after each sweep
    populations: list[Floats]


class _Window(NamedTuple):
    objective: int  # its address
    points: ControlPoints
    first: int
    moves: Floats  # for each of its points: x and y unmoved, and the direction of its move
    tracing: Tracing


_address_of_window, _window_at = typed_context(
    _Window(0, np.zeros(0, CONTROL_POINT), 0, np.empty((0, 0)), Tracing(np.empty((0, 0)), np.empty((0, 0))))
)


def optimize_arcs(
    job: OptimizerJob, objective: RouteCost, points: ControlPoints, length: float, *, thoroughly: bool
) -> OptimizedArcs:
    """A round of sweeps, along a route of this length.

    A thorough search with no budget set goes round again while the later half of a round gains enough.
    """
    sweeps = _MANY_SWEEPS if thoroughly else _FEW_SWEEPS
    rounds = _MOST_ROUNDS if thoroughly and job.max_evaluations is None else 1
    whole = latest = _optimize_once(job, objective, points, sweeps)
    for _ in range(rounds - 1):
        if latest.progress[-1, 1] - latest.progress[len(sweeps) // 2, 1] < _WORTH_ANOTHER_ROUND * length:
            break
        latest = _optimize_once(job, objective, whole.spline, sweeps)
        progress = np.vstack([whole.progress, whole.progress[-1] + latest.progress[1:]])
        whole = OptimizedArcs(latest.spline, progress, whole.populations + latest.populations)
    return whole


def _optimize_once(
    job: OptimizerJob, objective: RouteCost, points: ControlPoints, sweeps: tuple[ArcPass, ...]
) -> OptimizedArcs:
    """ArcPass along the spline, with the windows' borders moved each time, and thin it out between sweeps."""
    radius, populations = objective.vehicle.steering.min_radius, []
    budget, windows = window_budget(job.allowance(_EVALUATIONS_PER_MEMBER), len(sweeps) * (len(points) // WINDOW + 1))
    run = new_run(
        _window_objective(), np.zeros(WINDOW), np.zeros(WINDOW), budget, job.chance, job.stop,
        given=_UNMOVED, snapshots=int(job.record),
    )  # fmt: skip
    progress, points = np.zeros((len(sweeps) + 1, 2)), points.copy()
    for done, sweep in enumerate(sweeps):
        firsts = range(2 - (done % WINDOW if len(points) - 4 > WINDOW else 0), len(points) - 2, WINDOW)[:windows]
        trials = np.tile(points, (min(budget.population, _RECORDED_MEMBERS), 1)) if job.record else points[None][:0]
        progress[done + 1] = progress[done] + _run_sweep(
            objective, points, sweep, firsts.start, len(firsts), run, job.optimizer.addresses, trials
        )
        windows -= len(firsts)
        populations += [np.array([_recorded_curve(trial, radius) for trial in trials])] if job.record else []
        points = thinned(objective, points, job.stop) if sweep.thins else points
    return OptimizedArcs(points, progress, populations)


def _recorded_curve(points: ControlPoints, radius: float) -> Floats:
    """A candidate need not be one that the robot can steer."""
    tracing = new_tracing(len(points))
    poses = sample_route(tracing.route[: trace_arcs(points, 1, len(points) - 2, radius, tracing)[0]])
    return poses[np.linspace(0, len(poses) - 1, _RECORDED_SAMPLES).astype(np.int64), :2]


@kernel
def _run_sweep(
    objective: RouteCost, points: ControlPoints, sweep: ArcPass, offset: int, windows: int, run: Run,
    optimizer: tuple[int, int], trials: ControlPoints,
) -> tuple[int, float]:  # fmt: skip
    """Move the points in place. Returns the evaluations spent and the cost saved."""
    moves, tracing, address = np.zeros((WINDOW, 4)), new_tracing(len(points)), address_of_route_cost(objective)
    spent, saved = 0, 0.0
    for index in range(windows):
        window = _Window(address, points, max(offset + WINDOW * index, 2), moves, tracing)
        if run.stop[0] != RUNNING or not _choose_moves(window, sweep, objective.vehicle.steering.half_width, run):
            continue
        context = _address_of_window(window)
        restart(run)
        unmoved = call_function(run.objective, context, run.given[0])
        call_procedure(optimizer[0], Run(run.objective, context, *run[2:]), optimizer[1])
        spent += run.tally[0].evaluations
        for member in range(len(trials)):
            if not math.isnan(run.snapshots[0, member, 0]):
                _slide(window, run.snapshots[0, member], trials[member])
        motions, excess = _trace_moved(window, run.best)
        is_better = run.tally[0].best_cost < unmoved - _LEAST_GAIN and excess == 0
        if is_better and route_is_clear(objective.vehicle.checker, tracing.route[:motions]):
            saved += unmoved - run.tally[0].best_cost if unmoved < _UNSTEERABLE else 0.0
        else:
            _slide(window, run.given[0], points)
    return spent, saved


@lean_kernel
def _choose_moves(window: _Window, sweep: ArcPass, half_width: float, run: Run) -> bool:
    """Set each point's direction and bounds. Beside a held point it can only slide. Returns whether any can move."""
    points, can_move = window.points, False
    for move in range(WINDOW):
        index = min(window.first + move, len(points) - 2)
        point, before, after = points[index], points[index - 1], points[index + 1]
        back, ahead = norm(point.x - before.x, point.y - before.y), norm(after.x - point.x, after.y - point.y)
        share_back, share_ahead = (0.0 if after.held else 1 / back), (0.0 if before.held else 1 / ahead)
        run_x = (point.x - before.x) * share_back + (after.x - point.x) * share_ahead
        run_y = (point.y - before.y) * share_back + (after.y - point.y) * share_ahead
        length, reach = norm(run_x, run_y), sweep.share * min(back, ahead)
        if not (sweep.along or before.held or after.held):
            run_x, run_y, reach = -run_y, run_x, min(reach, sweep.share * _MOST_ACROSS * half_width)
        if point.held or index == len(points) - 2 or not length > 1e-9:
            length, reach = 1.0, 0.0
        window.moves[move, 0], window.moves[move, 1] = point.x, point.y
        window.moves[move, 2], window.moves[move, 3] = run_x / length, run_y / length
        run.lower[move], run.upper[move], can_move = -reach, reach, can_move or reach > 0
    return can_move


@hot_kernel
def _slide(window: _Window, amounts: Floats, points: ControlPoints) -> None:
    for move in range(min(WINDOW, len(points) - 2 - window.first)):
        points[window.first + move].x = window.moves[move, 0] + amounts[move] * window.moves[move, 2]
        points[window.first + move].y = window.moves[move, 1] + amounts[move] * window.moves[move, 3]


@hot_kernel
def _trace_moved(window: _Window, amounts: Floats) -> tuple[int, float]:
    _slide(window, amounts, window.points)
    radius = route_cost_at(window.objective).vehicle.steering.min_radius
    return trace_arcs(window.points, window.first - REACH, window.first + WINDOW - 1 + REACH, radius, window.tracing)


@lean_kernel
def _window_cost(address: int, amounts: Floats) -> float:
    window = _window_at(address)
    motions, excess = _trace_moved(window, amounts)
    if excess:
        return _UNSTEERABLE * (1 + excess)
    return call_function(route_cost_at(window.objective).address, window.objective, window.tracing.route[:motions])


@functools.cache
def _window_objective() -> int:
    return kernel_address(_window_cost, *OBJECTIVE_ARGUMENTS)
