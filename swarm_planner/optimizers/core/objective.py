"""Functions in the form that compiled optimisers call: an address, and a context to hand to it."""

from __future__ import annotations

import functools
import math
import reprlib
import warnings
import weakref
from collections.abc import Callable
from typing import Any, NamedTuple

import numba
import numpy as np
from numba.extending import is_jitted

from swarm_planner.arrays import Floats
from swarm_planner.compiled import backend, call_function, kernel, kernel_address, record_address
from swarm_planner.errors import InputError
from swarm_planner.optimizers.core.run import OBJECTIVE_ARGUMENTS


class Objective(NamedTuple):
    address: int
    context: int = 0
    owner: Any = None  # keeps whatever those two point at alive

    @property
    def is_python(self) -> bool:
        return isinstance(self.owner, _PythonCall)

    def values(self, points: Floats) -> Floats:
        values = np.empty(len(points))
        _evaluate_rows(self.address, self.context, np.ascontiguousarray(points, np.float64), values)
        self.raise_failure()
        return values

    def raise_failure(self) -> None:
        """What a Python function raised, where the backend could not carry that back itself."""
        if self.is_python and (failure := self.owner.failure) is not None:
            self.owner.failure = None
            raise failure


def kernel_objective(cost: Any, record: np.ndarray | None = None) -> Objective:
    """From a kernel `cost(context, point)`. With a record array, its first record is the context."""
    if record is None:
        return Objective(kernel_address(cost, *OBJECTIVE_ARGUMENTS), 0, cost)
    address = kernel_address(cost, numba.from_dtype(record.dtype), OBJECTIVE_ARGUMENTS[1])
    return Objective(address, record_address(record), (cost, record))


def function_objective(function: Callable[[Floats], Any]) -> Objective:
    """From a user's `function(point)`, in Python or numba. It is given a copy, which it may change or keep."""
    if is_jitted(function) and not function.targetoptions.get("forceobj"):  # type: ignore[attr-defined]
        return kernel_objective(_numba_cost(function))
    call = _PythonCall(function)
    _python_calls[id(call)] = call
    return Objective(_python_cost_address(), id(call), call)


@functools.cache
def _python_cost_address() -> int:
    with warnings.catch_warnings():  # numba warns that this kernel takes the GIL back, which is its purpose
        warnings.simplefilter("ignore", numba.NumbaWarning)
        return kernel_address(_python_cost, *OBJECTIVE_ARGUMENTS)


@kernel
def _evaluate_rows(address: int, context: int, points: Floats, values: Floats) -> None:
    for row in range(len(points)):
        values[row] = call_function(address, context, points[row])


@functools.lru_cache(maxsize=32)
def _numba_cost(function: Any) -> Any:
    @numba.njit(nogil=True)
    def cost(_context: int, point: Floats) -> float:
        return np.float64(function(point.copy()))

    return cost


class _PythonCall:
    def __init__(self, function: Callable[[Floats], Any]) -> None:
        self._function = function
        self.failure: BaseException | None = None

    def __call__(self, point: Floats) -> float:
        try:
            return self._value_at(point)
        except BaseException as error:
            if backend.CARRIES_EXCEPTIONS:
                raise
            self.failure = error
            return -math.inf  # which meets any target, and so ends the run

    def _value_at(self, point: Floats) -> float:
        value = self._function(point.copy())
        try:
            return float(value.item() if isinstance(value, np.ndarray) else value)
        except (TypeError, ValueError):
            raise InputError(f"the function must return one real number, not {reprlib.repr(value)}") from None


_python_calls: weakref.WeakValueDictionary[int, _PythonCall] = weakref.WeakValueDictionary()


def _call_python(context: int, point: Floats) -> float:
    return _python_calls[context](point)


@kernel
def _python_cost(context: int, point: Floats) -> float:
    with numba.objmode(cost="float64"):
        cost = _call_python(context, point)
    return cost  # noqa: RET504, as object mode hands values back only through a name
