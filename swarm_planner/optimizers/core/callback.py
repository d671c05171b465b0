"""SciPy's `callback`. Optimisers know nothing of it: it is called from the function that they evaluate."""

from __future__ import annotations

import dataclasses
import inspect
import math
import reprlib
from collections.abc import Callable
from typing import Any

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.errors import InputError
from swarm_planner.optimizers.core.result import Result, final_result, result_after
from swarm_planner.optimizers.core.run import Run
from swarm_planner.stopping import CANCELLED

Callback = Callable[..., Any]


class Observer:
    """Stands in for the function. The first evaluation of an iteration shows that the one before it has ended."""

    def __init__(self, function: Callable[[Floats], Any], callback: Callback) -> None:
        self._function, self._callback = function, _taking_a_result(callback)
        self._reported = 0  # iterations
        self._stopped_at: Result | None = None

    def watch(self, run: Run) -> None:
        self._run = run

    def __call__(self, point: Floats) -> Any:
        self._report_up_to(self._run.tally[0]["iterations"] - 1)
        return math.inf if self._stopped_at else self._function(point)

    def finish(self, run: Run) -> Result:
        """Report the last iteration, which it is too late to stop at."""
        if self._stopped_at:
            history = self._stopped_at.history.copy()
            return dataclasses.replace(self._stopped_at, message="the callback asked to stop", history=history)
        result = final_result(run)
        self._report_up_to(result.nit)
        return result

    def _report_up_to(self, iterations: int) -> None:
        while self._reported < iterations and not self._stopped_at:
            self._reported += 1
            try:
                answer = self._callback(self._so_far())
            except StopIteration:
                answer = True
            if answer is True or answer is np.True_:
                self._stopped_at, self._run.stop[0] = self._so_far(), CANCELLED

    def _so_far(self) -> Result:
        return result_after(self._run, self._reported, "the search goes on")


def _taking_a_result(callback: Callback) -> Callable[[Result], Any]:
    """SciPy tells its forms of callback apart by their parameters."""
    if not callable(callback):
        raise InputError(f"callback must be callable, not {reprlib.repr(callback)}")
    try:
        signature = inspect.signature(callback)
    except ValueError:  # some built-in functions have none
        return lambda result: callback(result.x)
    if list(signature.parameters) == ["intermediate_result"]:
        return lambda result: callback(intermediate_result=result)
    if takes(callback, 1):
        return lambda result: callback(result.x)
    # Differential evolution's `convergence` is 0 where there is no tolerance. By another name, it may pass for a cost.
    if list(signature.parameters)[1:] == ["convergence"]:
        return lambda result: callback(result.x, convergence=0.0)
    raise InputError(f"callback must take (x), (x, convergence) or (intermediate_result), not {signature}")


def takes(function: Callable[..., Any], arguments: int) -> bool:
    try:
        inspect.signature(function).bind(*range(arguments))
    except (TypeError, ValueError):
        return False
    return True
