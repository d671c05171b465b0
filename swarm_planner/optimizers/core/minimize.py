"""`minimize`: any of the optimisers, on a function of your own."""

from __future__ import annotations

import contextlib
import math
import reprlib
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from swarm_planner.arrays import Floats
from swarm_planner.errors import InputError
from swarm_planner.optimizers.core import slips
from swarm_planner.optimizers.core.callback import Callback, Observer
from swarm_planner.optimizers.core.chance import Chance, new_chance
from swarm_planner.optimizers.core.choice import optimizer_for
from swarm_planner.optimizers.core.limits import DEFAULT_EVALUATIONS, LARGEST_BOUND, MAX_DIMENSIONS, SearchLimits
from swarm_planner.optimizers.core.objective import Objective, function_objective
from swarm_planner.optimizers.core.optimizer import Algorithm, AlgorithmSettings, Optimizer
from swarm_planner.optimizers.core.result import Result, final_result
from swarm_planner.optimizers.core.run import UNLIMITED, Budget, Run, new_run
from swarm_planner.own.naming import trusted
from swarm_planner.stopping import CANCELLED, Stop

_MOST_HISTORY_ROWS = 100_000


def minimize(
    function: Callable[..., Any],
    bounds: ArrayLike,
    algorithm: Algorithm = "differential_evolution",
    *,
    args: Any = (),
    callback: Callback | None = None,
    seed: int | None = None,
    population: int = SearchLimits.population,
    max_evaluations: int | None = None,
    iterations: int | None = None,
    time_limit: float | None = None,
    target: float | None = None,
    x0: ArrayLike | None = None,
    algorithm_settings: AlgorithmSettings = None,
) -> Result:
    """Search within `bounds`, a (lower, upper) pair for each coordinate, for the point where `function` is least.

    The first of the limits to be reached ends the search; with none of evaluations, iterations or time, it gets 10,000
    evaluations. `x0` is a point, or rows of points, to put in the first population. `algorithm_settings` is a dict of
    changes to the optimiser's defaults, or the name of a preset such as "published". `algorithm` may also be a
    function of your own, `optimizer(cost, bounds, budget, rng)`, or a name such as "wolves.py:grey_wolf".

    As in SciPy, `args` follow the point in each call of `function`, and `callback` is called after each iteration: with
    the best point, or with a Result if its parameter is named `intermediate_result`. It ends the search by raising
    StopIteration or returning True.

    `target` is a value that is low enough to stop at, and `seed` repeats the search unless `time_limit` ends it. The
    function may have up to 2,000 coordinates. NaN never wins, and an exception in the function reaches the caller. If
    it is compiled by `numba.njit`, and there are no `args` or `callback`, the search never enters Python.
    """
    limits = SearchLimits(population, iterations, max_evaluations, time_limit, target)
    lower, upper = _checked_bounds(bounds)
    given = None if x0 is None else _checked_points(x0, lower, upper, limits.population)
    optimizer, chance = optimizer_for(trusted(algorithm), algorithm_settings), new_chance(seed)
    slips.check_bounds(bounds, lower, upper)
    slips.check_arguments(function, args)
    function = _with_arguments(function, args)
    if callback is None:
        result = final_result(search(optimizer, function_objective(function), lower, upper, limits, chance, given))
    else:
        observer = Observer(function, callback)
        objective = function_objective(observer)
        run = search(optimizer, objective, lower, upper, limits, chance, given, on_start=observer.watch)
        result = observer.finish(run)
    slips.check_result(result, limits, 0 if given is None else len(given))
    return result


def search(
    optimizer: Optimizer, objective: Objective, lower: Floats, upper: Floats, limits: SearchLimits, chance: Chance,
    given: Floats | None = None, snapshots: int = 0, on_start: Callable[[Run], None] | None = None,
) -> Run:  # fmt: skip
    """A finished run, its history cut to the rows that were written."""
    optimizer.compile()  # before the clock starts
    with optimizer.supervised(), run_within(limits, lower, upper, chance, given, snapshots) as run:
        run = run._replace(objective=objective.address, context=objective.context)
        if on_start:
            on_start(run)
        if objective.is_python or optimizer.is_python or threading.current_thread() is not threading.main_thread():
            optimizer.search(run)
        else:
            _search_interruptibly(optimizer, run)
    objective.raise_failure()
    return run._replace(history=run.history[: run.tally[0]["iterations"] + 1].copy())


@contextlib.contextmanager
def run_within(
    limits: SearchLimits, lower: Floats, upper: Floats, chance: Chance, given: Floats | None = None, snapshots: int = 0
) -> Iterator[Run]:
    """A run that lacks only its objective. Its clock runs during the block."""
    budget = _budget(limits)
    rows = min(budget.iterations + 1, budget.evaluations + 1, _MOST_HISTORY_ROWS)
    with Stop(limits.time_limit) as stop:
        yield new_run(0, lower, upper, budget, chance, stop.flag, given=given, history_rows=rows, snapshots=snapshots)


def _search_interruptibly(optimizer: Optimizer, run: Run) -> None:
    """Compiled code does not hear Ctrl-C, so it runs on another thread while this one listens."""
    with ThreadPoolExecutor(1) as thread:
        try:
            thread.submit(optimizer.search, run).result()
        except BaseException:
            run.stop[0] = CANCELLED
            raise


def _budget(limits: SearchLimits) -> Budget:
    limited_otherwise = limits.iterations is not None or limits.time_limit is not None
    return Budget(
        limits.population,
        UNLIMITED if limits.iterations is None else limits.iterations,
        limits.max_evaluations or (UNLIMITED if limited_otherwise else DEFAULT_EVALUATIONS),
        -math.inf if limits.target is None else limits.target,
    )


def _with_arguments(function: Callable[..., Any], args: Any) -> Callable[[Floats], Any]:
    """As in SciPy, anything but a tuple is one argument."""
    if not callable(function):
        raise InputError(f"function must be callable, not {reprlib.repr(function)}")
    extra = args if isinstance(args, tuple) else (args,)
    return (lambda point: function(point, *extra)) if extra else function


def _checked_bounds(bounds: Any) -> tuple[Floats, Floats]:
    if hasattr(bounds, "lb"):  # scipy.optimize.Bounds
        bounds = np.column_stack(np.broadcast_arrays(bounds.lb, bounds.ub))
    pairs = _numbers("bounds", bounds)
    if pairs.ndim != 2 or pairs.shape[1] != 2 or not len(pairs):
        hint = slips.TRANSPOSED if pairs.ndim == 2 == len(pairs) else "A starting point goes in `x0`."
        raise InputError(
            f"bounds must be a (lower, upper) pair for each coordinate, not of shape {pairs.shape}. {hint}"
        )
    if len(pairs) > MAX_DIMENSIONS:
        raise InputError(f"bounds has {len(pairs):,} coordinates, past the limit of {MAX_DIMENSIONS:,}")
    for axis, (lower, upper) in enumerate(pairs):
        if not -LARGEST_BOUND <= lower <= upper <= LARGEST_BOUND:
            raise InputError(
                f"bounds[{axis}] must have lower <= upper, both within ±{LARGEST_BOUND:g}, not ({lower}, {upper})"
            )
    return pairs[:, 0].copy(), pairs[:, 1].copy()


def _checked_points(x0: ArrayLike, lower: Floats, upper: Floats, population: int) -> Floats:
    points = np.atleast_2d(_numbers("x0", x0))
    if points.ndim != 2 or points.shape[1] != len(lower) or len(points) > population:
        raise InputError(
            f"x0 must be up to {population} points of {len(lower)} coordinates, not of shape {points.shape}"
        )
    if len(outside := np.argwhere(~((lower <= points) & (points <= upper)))):
        row, axis = outside[0]
        raise InputError(
            f"x0 must be within the bounds, but has {points[row, axis]:g} "
            f"where bounds[{axis}] is ({lower[axis]:g}, {upper[axis]:g})"
        )
    return points


def _numbers(name: str, given: Any) -> Floats:
    try:
        return np.array(given, np.float64, order="C")
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{name} must hold numbers, in rows of equal length") from None
