"""How this package uses numba: four decorators, and a cache that is safe to trust."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numpy as np

from swarm_planner.compiled.old_coverage import hidden_if_too_old

try:
    with hidden_if_too_old():
        import numba
except ModuleNotFoundError as error:
    raise ModuleNotFoundError(
        "swarm_planner needs numba. On Ubuntu 24.04, which does not package it, run: "
        'pip install --user --break-system-packages "numba>=0.59" "numpy<2"',
        name="numba",
    ) from error

from swarm_planner.compiled.dispatcher import Kernel

FunctionT = TypeVar("FunctionT", bound=Callable[..., Any])

# Reordering and fusing arithmetic lets loops vectorise. NaN and infinity keep their meaning.
_LOOSE_ARITHMETIC = {"contract", "reassoc", "arcp", "nsz"}

# In a kernel, widens a byte, or hides a literal so that numba does not compile a callee once more for its value.
widened = cast(Callable[[Any], int], np.int64)


def kernel(function: FunctionT) -> FunctionT:
    """Compile a function on first use, cache it on disk, and release the GIL while it runs."""
    return _compile(function, _nrt=True, fastmath=False)


def hot_kernel(function: FunctionT) -> FunctionT:
    """A kernel for inner loops. It counts no references, so it cannot create or return arrays."""
    return _compile(function, _nrt=False, fastmath=False, forceinline=True)


def lean_kernel(function: FunctionT) -> FunctionT:
    """A hot kernel that is called and not inlined, since a copy for each caller would be slow to compile."""
    return _compile(function, _nrt=False, fastmath=False)


def vector_kernel(function: FunctionT) -> FunctionT:
    """A hot kernel for vector instructions. Its fractions may round differently: never for the exact check."""
    return _compile(function, _nrt=False, fastmath=_LOOSE_ARITHMETIC, forceinline=True)


def _compile(function: FunctionT, **options: Any) -> FunctionT:
    if numba.config.DISABLE_JIT:  # type: ignore[attr-defined]
        return function
    shared = {"nopython": True, "nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
    return cast(FunctionT, Kernel(function, targetoptions=shared | options))
