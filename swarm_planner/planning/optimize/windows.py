"""The metaheuristic on a guided spline, a few control points at a time.

A B-spline's local support keeps each evaluation cheap, and each problem as small as those these optimisers are good at.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Bytes, Flags, Floats, Integers
from swarm_planner.collision.field import DistanceField
from swarm_planner.collision.geometry import clamp
from swarm_planner.compiled import hot_kernel, kernel, widened
from swarm_planner.optimizers.core.chance import Chance, new_chance
from swarm_planner.optimizers.core.run import Run, run_about_zero
from swarm_planner.planning.costs.interpolation import interpolate
from swarm_planner.planning.costs.length import CostWeights
from swarm_planner.planning.optimize.curve_family import CURVE_SCRATCH_ROWS, CurveFamily, curve_objective, solve
from swarm_planner.planning.optimize.job import Allowance, OptimizerJob, window_budget
from swarm_planner.planning.spline.bspline.spline import (
    Spline,
    normals_of,
    sample_count,
    span_length,
    trace,
    trace_axis,
)
from swarm_planner.stopping import RUNNING

_WINDOW = 3  # control points that move at a time. More see further, and need far more evaluations
_EVALUATIONS_PER_MEMBER = 4  # in each window. More gain little, and planning takes that much longer
_RANGES = (0.3, 0.12)  # of each sweep, as shares of the gap to the nearer neighbour
_LEAST_SAMPLES = 4  # on a span: with fewer its bending would not show
_STEP_PER_CLEARANCE = 0.6  # between samples. Under 1, so that no obstacle fits between two
_LEAST_STEP = 0.6  # in cells, between samples at no clearance. Longer is quicker, and lets a curve cut a corner unseen
_SURVEY_STEP = 3.0  # in cells, between the samples that find each span's clearance
_RANGE_PER_CLEARANCE = 3.0  # with a sweep's share this is under 1, so that no move jumps an obstacle
_LEAST_GAIN = 1e-6  # under this a move is rounding noise, and would only roughen a straight line
_RECORDED_ITERATIONS = 12  # of each sweep, for an animation
_RECORDED_MEMBERS = 60  # at most
_RECORDED_SAMPLES = 12  # on each span of their curves


class WindowJob(NamedTuple):
    """An OptimizerJob as kernels take it."""

    objective: int  # an address; 0 for no optimiser
    optimizer: tuple[int, int]
    allowance: Allowance
    chance: Chance
    frames: int  # to record in each sweep
    ample_clearance: float = 0.0  # a point with more may move no further. Unset: twice the preferred clearance


_NO_JOB = WindowJob(0, (0, 0), Allowance(1, 0, 0, 0), new_chance(0), 0)


class _WindowPass(NamedTuple):
    """How the windows of one pass along the spline see it."""

    counts: Integers  # samples on each span
    ranges: Floats  # how far each point may move, either way
    normals: Floats  # and in which direction
    unit: Floats  # zeros to work in, shaped like the points


def window_job(job: OptimizerJob | None, evaluations_per_member: int = _EVALUATIONS_PER_MEMBER) -> WindowJob:
    if job is None:
        return _NO_JOB
    allowance, frames = job.allowance(evaluations_per_member), _RECORDED_ITERATIONS if job.record else 0
    return WindowJob(curve_objective(), job.optimizer.addresses, allowance, job.chance, frames)


@kernel
def optimize_in_windows(
    job: WindowJob, field: DistanceField, weights: CostWeights, spline: Spline, stop: Bytes
) -> tuple[Floats, Floats]:
    """Sweep along the spline, then again with a narrower range and with the windows' borders moved. Its points move.

    Returns the evaluations spent and the cost saved, at the outset and after each window, and the recorded trials.
    """
    points, wanted, done = spline.points, 0, 0
    for sweep in range(len(_RANGES)):
        wanted += _windows_of(len(points), sweep)[1]
    budget, windows = window_budget(job.allowance, wanted)
    run = run_about_zero(job.objective, widened(_WINDOW), budget, job.chance, stop, job.frames)
    progress = np.empty((windows + 1, 2))
    trials = np.empty((len(_RANGES) * job.frames, min(budget.population, _RECORDED_MEMBERS), len(points), 2))
    progress[0, 0] = progress[0, 1] = 0.0
    for sweep in range(len(_RANGES)):
        (offset, count), frames = _windows_of(len(points), sweep), trials[sweep * job.frames : (sweep + 1) * job.frames]
        _start_recording(points, frames)
        rows = progress[done : done + count + 1]
        scope = _prepare_sweep(field, spline, _RANGES[sweep], job.ample_clearance or 2 * weights.preferred_clearance)
        done += _run_sweep(field, weights, spline, scope, offset, run, job.optimizer, rows, frames)
    return progress[: done + 1], trials


@hot_kernel
def _windows_of(points: int, sweep: int) -> tuple[int, int]:
    """Where a sweep's first window begins, and how many there are."""
    offset = 1 - (sweep % _WINDOW if points - 2 > _WINDOW else 0)
    return offset, (points - 2 - offset) // _WINDOW + 1


@kernel
def _run_sweep(
    field: DistanceField, weights: CostWeights, spline: Spline, sweep: _WindowPass, offset: int, run: Run,
    optimizer: tuple[int, int], progress: Floats, trials: Floats,
) -> int:  # fmt: skip
    """Move the spline's points, in as many windows as `progress` has rows to fill. Returns how many were done."""
    points = spline.points
    for window in range(len(progress) - 1):
        if run.stop[0] != RUNNING:
            return window
        first = min(max(offset + _WINDOW * window, 1), max(len(points) - 1 - _WINDOW, 0))
        for move in range(_WINDOW):
            run.lower[move], run.upper[move] = -sweep.ranges[first + move], sweep.ranges[first + move]
        saved = solve(run, _window_curves(field, weights, spline, sweep, first), optimizer)
        _record(run, points, sweep.normals, first, trials)
        progress[window + 1, 0] = progress[window, 0] + run.tally[0].evaluations
        progress[window + 1, 1] = progress[window, 1]
        if saved > _LEAST_GAIN:
            progress[window + 1, 1] += saved
            _slide(points, sweep.normals, first, run.best, points)
    return len(progress) - 1


@kernel
def _prepare_sweep(field: DistanceField, spline: Spline, share: float, ample_clearance: float) -> _WindowPass:
    """Samples come closer and ranges shrink where clearance is tight, so that no move jumps an obstacle."""
    points, spans = spline.points, len(spline.points) - 1
    counts, clearances, ranges = np.empty(spans, np.int64), np.empty(spans), np.zeros(spans + 1)
    for span in range(spans):
        counts[span], clearances[span] = _LEAST_SAMPLES + int(span_length(points, span) / _SURVEY_STEP), ample_clearance
    curve = trace(spline, counts)
    for index in range(len(curve) - 1):
        span = int(curve[index, 2])
        clearances[span] = clamp(interpolate(field.clearance, curve[index, 0], curve[index, 1]), 0.0, clearances[span])
    for span in range(spans):
        counts[span] = max(
            _LEAST_SAMPLES, 1 + int(span_length(points, span) / (_LEAST_STEP + _STEP_PER_CLEARANCE * clearances[span]))
        )
        if not spline.anchored[span]:
            gap = min(span_length(points, span - 1), span_length(points, span))
            ranges[span] = share * min(gap, _RANGE_PER_CLEARANCE * (1 + max(clearances[span - 1], clearances[span])))
    return _WindowPass(counts, ranges, normals_of(points), np.zeros((spans + 1, 2)))


@kernel
def _window_curves(
    field: DistanceField, weights: CostWeights, spline: Spline, sweep: _WindowPass, first: int
) -> CurveFamily:
    """The stretch that a window's points can move."""
    last, anchored, unit = first + _WINDOW - 1, spline.anchored, sweep.unit[:, 0]
    # A point moves two spans on each side, and a third where it shifts the control point of an anchor.
    first_span = max(first - 2 - int(anchored[max(first - 1, 0)]), 0)
    counts = sweep.counts[first_span : last + 2 + int(anchored[min(last + 1, len(unit) - 1)])]
    samples = sample_count(counts)
    xs, ys, basis = np.empty(samples), np.empty(samples), np.empty((_WINDOW, samples))
    trace_axis(spline.points[:, 0], anchored, first_span, counts, xs)
    trace_axis(spline.points[:, 1], anchored, first_span, counts, ys)
    for move in range(_WINDOW):
        unit[first + move] = 1.0
        trace_axis(unit, anchored, first_span, counts, basis[move])
        unit[first + move] = 0.0
    return CurveFamily(
        field, weights, xs, ys, basis, sweep.normals[first : last + 1], np.empty((CURVE_SCRATCH_ROWS, samples))
    )


@hot_kernel
def _slide(points: Floats, normals: Floats, first: int, amounts: Floats, moved: Floats) -> None:
    for index in range(first, first + _WINDOW):
        moved[index, 0] = points[index, 0] + amounts[index - first] * normals[index, 0]
        moved[index, 1] = points[index, 1] + amounts[index - first] * normals[index, 1]


@hot_kernel
def _start_recording(points: Floats, trials: Floats) -> None:
    everywhere, unmoved = trials.flat, points.flat
    for index in range(trials.size):
        everywhere[index] = unmoved[index % points.size]


@hot_kernel
def _record(run: Run, points: Floats, normals: Floats, first: int, trials: Floats) -> None:
    """Write this window's candidates into `trials`, whose axes are iteration, member, point and x or y."""
    for iteration in range(len(trials)):
        snapshot = run.snapshots[min(iteration, run.tally[0].iterations)]
        for member in range(trials.shape[1]):
            if not math.isnan(snapshot[member, 0]):
                _slide(points, normals, first, snapshot[member], trials[iteration, member])


def recorded_curves(anchored: Flags, trials: Floats) -> list[Floats]:
    """A frame an iteration, in which each member's candidates in all the windows make one whole curve."""
    if not len(trials):
        return []
    counts, stations = np.full(len(anchored) - 1, _RECORDED_SAMPLES), np.zeros(len(anchored))
    frames = [
        members
        for index, members in enumerate(trials)
        if index % _RECORDED_ITERATIONS == 0 or (members != trials[index - 1]).any()
    ]
    return [
        np.array([trace(Spline(points, anchored, stations), counts)[:, :2] for points in frame]) for frame in frames
    ]
