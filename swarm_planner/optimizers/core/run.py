"""One run of an optimiser. Counting, bounds, stopping and history live here, so no optimiser repeats them."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numba
import numpy as np

from swarm_planner.arrays import Bytes, Floats
from swarm_planner.compiled import call_function, hot_kernel, kernel, record_type
from swarm_planner.optimizers.core.chance import Chance, new_chance, uniform
from swarm_planner.stopping import RUNNING

UNLIMITED = 2**62
OBJECTIVE_ARGUMENTS = (numba.types.intp, numba.types.float64[::1])

_TALLY = record_type(
    [("evaluations", np.int64), ("iterations", np.int64), ("best_cost", np.float64), ("converged", np.bool_)]
)


class Budget(NamedTuple):
    """The size of a run, and when it ends."""

    population: int
    iterations: int = UNLIMITED
    evaluations: int = UNLIMITED
    target: float = -math.inf


class Run(NamedTuple):
    """A problem, a budget, and what has been found so far."""

    objective: int  # the address of a kernel (context, point) -> cost
    context: int  # handed to the objective untouched
    lower: Floats
    upper: Floats
    given: Floats  # rows that open the first population; the rest of it is uniform in the bounds
    budget: Budget
    chance: Chance
    stop: Bytes
    best: Floats
    tally: Any  # one _TALLY record
    history: Floats  # a row an iteration: evaluations, best cost. Once it is full, its last row is the latest
    snapshots: Floats  # the population at each iteration, likewise


def new_run(
    objective: int, lower: Floats, upper: Floats, budget: Budget, chance: Chance, stop: Bytes, *,
    given: Floats | None = None, history_rows: int = 0, snapshots: int = 0, context: int = 0,
) -> Run:  # fmt: skip
    """A run that is ready to start. Arrays must be contiguous float64."""
    size = len(lower)
    tally = np.array([(0, 0, math.inf, False)], _TALLY)
    opening = np.empty((0, size)) if given is None else given
    history = np.full((history_rows, 2), math.nan)
    frames = np.full((snapshots, budget.population, size), math.nan)
    return Run(objective, context, lower, upper, opening, budget, chance, stop, lower.copy(), tally, history, frames)


RUN_TYPE = numba.typeof(new_run(0, np.zeros(1), np.ones(1), Budget(1), new_chance(0), np.zeros(1, np.uint8)))


@kernel
def run_about_zero(objective: int, size: int, budget: Budget, chance: Chance, stop: Bytes, snapshots: int) -> Run:
    """`new_run` for kernels. Zero opens its population, its bounds are still to be set, and it needs a `restart`."""
    lower, upper, best = np.empty(size), np.empty(size), np.empty(size)
    zero, history, frames = np.empty((1, size)), np.empty((0, 2)), np.empty((snapshots, budget.population, size))
    zero.fill(0.0)
    frames.fill(math.nan)
    return Run(objective, 0, lower, upper, zero, budget, chance, stop, best, np.empty(1, _TALLY), history, frames)


@hot_kernel
def restart(run: Run) -> None:
    """Forget what was found, to use the same arrays for another problem."""
    tally = run.tally[0]
    tally.evaluations, tally.iterations, tally.best_cost, tally.converged = 0, 0, math.inf, False


@hot_kernel
def exhausted(run: Run) -> bool:
    """Whether the evaluations are spent, the target is met, or the run was stopped from outside."""
    tally = run.tally[0]
    spent = tally.evaluations >= run.budget.evaluations
    return spent | (tally.best_cost <= run.budget.target) | (run.stop[0] != RUNNING)


@hot_kernel
def declare_converged(run: Run) -> None:
    """End the run after this iteration, by the optimiser's own rule."""
    run.tally[0].converged = True


@hot_kernel
def progress(run: Run, period: int) -> float:
    """From 0 to 1 along a schedule that repeats every `period` iterations, and hurries to end with the budget."""
    tally = run.tally[0]
    done = tally.iterations - 1
    spent = max(tally.evaluations / run.budget.evaluations, done / run.budget.iterations)
    return max(spent, (done % period) / max(period - 1, 1))


@hot_kernel
def evaluate(run: Run, point: Floats) -> float:
    """Clip the point to the bounds, in place, and return its cost: infinite for NaN or once the run is over."""
    for axis in range(len(point)):
        above_lower = point[axis] if point[axis] > run.lower[axis] else run.lower[axis]  # catches NaN too
        point[axis] = min(above_lower, run.upper[axis])
    if exhausted(run):
        return math.inf
    cost = call_function(run.objective, run.context, point)
    cost = cost if cost < math.inf else math.inf
    tally = run.tally[0]
    if cost < tally.best_cost or tally.evaluations == 0:
        tally.best_cost = cost
        copy_point(point, run.best)
    tally.evaluations += 1
    return cost


@hot_kernel
def next_iteration(run: Run, positions: Floats) -> bool:
    """Record where the run stands, and say whether another iteration is due."""
    tally = run.tally[0]
    if len(run.history):
        row = run.history[min(tally.iterations, len(run.history) - 1)]
        row[0], row[1] = tally.evaluations, tally.best_cost
    if len(run.snapshots):
        snapshot = run.snapshots[min(tally.iterations, len(run.snapshots) - 1)]
        for member in range(len(snapshot)):
            copy_point(positions[member], snapshot[member])
    if tally.iterations >= run.budget.iterations or tally.converged or exhausted(run):
        return False
    tally.iterations += 1
    return True


@kernel
def first_population(run: Run) -> tuple[Floats, Floats]:
    """Positions and their costs: the given rows first, then uniform ones."""
    positions = np.empty((run.budget.population, len(run.lower)))
    costs = np.empty(len(positions))
    _populate(run, positions, costs)
    return positions, costs


@hot_kernel
def _populate(run: Run, positions: Floats, costs: Floats) -> None:
    for member in range(len(positions)):
        if member < len(run.given):
            copy_point(run.given[member], positions[member])
        else:
            scatter(run, positions[member])
        costs[member] = evaluate(run, positions[member])


@hot_kernel
def span(run: Run, axis: int) -> float:
    """The range of one coordinate. Every length in a setting is a share of it."""
    return run.upper[axis] - run.lower[axis]


@hot_kernel
def scatter(run: Run, point: Floats) -> None:
    """Redraw a point uniformly in the bounds."""
    for axis in range(len(point)):
        point[axis] = run.lower[axis] + uniform(run.chance) * span(run, axis)


@hot_kernel
def copy_point(source: Floats, destination: Floats) -> None:
    """Slice assignment would do, but takes seconds longer to compile."""
    for axis in range(len(source)):
        destination[axis] = source[axis]
