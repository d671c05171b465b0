"""The backend under NUMBA_DISABLE_JIT=1: kernels stay plain functions, which a debugger can step through."""

from __future__ import annotations

import contextlib
import warnings
from collections.abc import Callable
from typing import Any

from numpy.typing import NDArray

from swarm_planner.compiled.backend import Options

CARRIES_EXCEPTIONS = True

# Kernels count on hashes wrapping round, and on infinity and NaN, of which compiled code says nothing.
warnings.filterwarnings(
    "ignore", "(overflow|divide by zero|invalid value) encountered", RuntimeWarning, "swarm_planner"
)


class _Address(int):
    """It holds what it points at."""

    target: Any


def _address_of(target: Any) -> int:
    address = _Address(id(target))
    address.target = target
    return address


def _target_of(address: Any) -> Any:
    return address.target


class _RecordAddress(_Address):
    """Compiled code passes a record as its address, so a call puts the record in its place."""


def compiled(function: Any, options: Options) -> Any:
    return function


def kernel_address(kernel: Any, first_type: Any, second_type: Any) -> int:
    return _address_of(kernel)


def call_function(address: int, first: Any, second: Any) -> Any:
    return _target_of(address)(*(each.target if isinstance(each, _RecordAddress) else each for each in (first, second)))


call_procedure = call_function


def typed_context(example: Any) -> tuple[Callable[[Any], int], Callable[[int], Any]]:
    def address_of(value: Any) -> int:
        if type(value) is not type(example):
            raise TypeError(f"this context must be {type(example).__name__}, not {type(value).__name__}")
        return _address_of(value)

    return address_of, _target_of


def lasting_context(example: Any) -> tuple[Callable[[Any, NDArray[Any]], int], Callable[[int], Any]]:
    address_of, value_at = typed_context(example)
    return lambda value, _: address_of(value), value_at


def record_address(records: NDArray[Any]) -> int:
    address = _RecordAddress(records.ctypes.data)
    address.target = records[0]
    return address


def is_uncached(kernel: Any) -> bool:
    return False


def was_all_kept() -> bool:
    return False


def before_each_compile(callback: Callable[[], None]) -> contextlib.AbstractContextManager[None]:
    return contextlib.nullcontext()
