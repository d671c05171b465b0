"""The backend that uses only what numba documents. It keeps no cache, since numba's own misses edits to a callee."""

from __future__ import annotations

import contextlib
import functools
from collections.abc import Callable, Iterator
from typing import Any

import numba
from llvmlite import ir
from numba.extending import intrinsic
from numpy.typing import NDArray

from swarm_planner.compiled.backend import Options
from swarm_planner.compiled.contexts import lasting_context, typed_context

__all__ = ["lasting_context", "typed_context"]
CARRIES_EXCEPTIONS = False


def compiled(function: Any, options: Options) -> Any:
    return numba.njit(function, **options.for_njit)


def kernel_address(kernel: Any, first_type: Any, second_type: Any) -> int:
    return int(_as_c_function(kernel, first_type, second_type).address)


@functools.cache  # which also keeps the machine code alive
def _as_c_function(kernel: Any, first_type: Any, second_type: Any) -> Any:
    """Every one returns a float, so that there is one way to call them."""

    def returning_a_float(first: Any, second: Any) -> float:
        result = kernel(first, second)
        return 0.0 if result is None else result

    return numba.cfunc(numba.types.float64(first_type, second_type), error_model="numpy")(returning_a_float)


@intrinsic
def call_function(_typing: Any, address: Any, first: Any, second: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        function_type = ir.FunctionType(ir.DoubleType(), [value.type for value in values[1:]])
        return builder.call(builder.inttoptr(values[0], function_type.as_pointer()), values[1:])

    return numba.types.float64(address, first, second), generate


call_procedure = call_function


def record_address(records: NDArray[Any]) -> int:
    return records.ctypes.data


def is_uncached(kernel: Any) -> bool:
    return False


def was_all_kept() -> bool:
    return False


@contextlib.contextmanager
def before_each_compile(callback: Callable[[], None]) -> Iterator[None]:
    callback()
    yield
