"""The `cost` that a Python optimiser is handed. It counts through the same `evaluate` as the compiled ones do."""

from __future__ import annotations

import reprlib
import threading
from typing import NoReturn

import numpy as np
from numpy.typing import ArrayLike

from swarm_planner.arrays import Bytes, Floats
from swarm_planner.compiled import kernel, typed_context
from swarm_planner.optimizers.core.chance import new_chance, uniform
from swarm_planner.optimizers.core.run import (
    Budget,
    Run,
    copy_point,
    declare_converged,
    evaluate,
    exhausted,
    new_run,
    next_iteration,
)
from swarm_planner.stopping import RUNNING

_SEEDS = 2**53  # as many as one uniform number tells apart
_MOST_IGNORED_ENDINGS = 1000  # a function that catches so many and calls again will never stop

address_of_run, _run_at = typed_context(
    new_run(0, np.zeros(1), np.ones(1), Budget(1), new_chance(0), np.zeros(1, np.uint8))
)


class SearchEnded(BaseException):
    """What `cost` raises once the budget, the time or a cancel says so. `except Exception` lets it through."""


class Cost:
    """Any thread may call it. Each `population` evaluations count as an iteration, for history and for limits."""

    def __init__(self, address: int) -> None:
        self._address, self._lock = address, threading.Lock()
        lower, upper, self._given, budget, self._stop, self.seed = _terms_of(address)
        self.bounds = np.column_stack([lower, upper])
        self.population: int = budget[0]
        self.allowed: int = min(budget[2], self.population * (max(budget[1], 0) + 1))
        self.spent = self._endings = 0
        self.failure: BaseException | None = None  # what the problem's own function raised
        self._latest = np.full((self.population, len(lower)), np.nan)  # this iteration's points
        self._is_over = self.allowed <= 0 or _is_exhausted(address)

    @property
    def is_over(self) -> bool:
        return self._is_over or self._stop[0] != RUNNING

    @property
    def is_defied(self) -> bool:
        """Whether the function catches the end of the search, and calls again for ever."""
        return self._endings > _MOST_IGNORED_ENDINGS

    def __call__(self, point: ArrayLike) -> float:
        if self.is_over:
            self._end()
        candidate = self._checked(point)
        with self._lock:
            value = None if self.is_over else self._evaluate(candidate)
        return self._end() if value is None else value

    def try_given_points(self) -> Floats | None:
        """A function has no first population to put them in, so they are tried for it. Returns the best of them."""
        with self._lock:
            values = [self._evaluate(point) for point in self._given if not self.is_over]
        known = [np.inf if value is None else value for value in values]
        return self._given[np.argmin(known)] if known else None

    def close(self) -> None:
        """Write the last row of the history. The run's address is never used again, whoever keeps this object."""
        with self._lock:
            _record_the_end(self._address, self._latest)
            self._is_over = True

    def _evaluate(self, point: Floats) -> float | None:
        try:
            value, was_counted, is_exhausted = _evaluate_member(self._address, point, self._latest, self.spent)
        except BaseException as error:  # it is the caller's to see, even if the optimiser would catch it
            self.failure, self._is_over = error, True
            return None
        self.spent += was_counted
        self._is_over = is_exhausted or self.spent >= self.allowed
        return float(value) if was_counted else None

    def _checked(self, point: ArrayLike) -> Floats:
        candidate = np.array(point, np.float64, order="C")
        if candidate.size != len(self.bounds):
            raise ValueError(f"cost takes one point of {len(self.bounds)} numbers, not {reprlib.repr(point)}")
        return candidate.reshape(-1)

    def _end(self) -> NoReturn:
        self._endings += 1
        if self.is_defied:
            threading.Event().wait()  # its thread is left behind, and had better be idle
        raise SearchEnded


@kernel
def _terms_of(address: int) -> tuple[Floats, Floats, Floats, tuple[int, int, int], Bytes, int]:
    run: Run = _run_at(address)
    budget = run.budget.population, run.budget.iterations, run.budget.evaluations
    return run.lower.copy(), run.upper.copy(), run.given.copy(), budget, run.stop, int(uniform(run.chance) * _SEEDS)


@kernel
def _is_exhausted(address: int) -> bool:
    return exhausted(_run_at(address))


@kernel
def _evaluate_member(address: int, point: Floats, latest: Floats, spent: int) -> tuple[float, bool, bool]:
    """The cost, whether the run still took the point, and whether it would take no more."""
    run, member = _run_at(address), spent % len(latest)
    if exhausted(run) or (member == 0 and spent > 0 and not next_iteration(run, latest)):
        return np.inf, False, True
    cost = evaluate(run, point)
    copy_point(point, latest[member])
    return cost, True, exhausted(run)


@kernel
def _record_the_end(address: int, latest: Floats) -> None:
    run = _run_at(address)
    converged = run.stop[0] == RUNNING
    declare_converged(run)  # so that no further iteration is counted
    next_iteration(run, latest)
    run.tally[0].converged = converged
