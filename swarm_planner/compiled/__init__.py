"""How this package uses numba: four decorators, calls by address, and contexts of one type.

A backend does the work. `internals` is quick to compile and has a cache, but leans on numba's private names. `public`
stands in if one of those is missing, and `interpreted` under NUMBA_DISABLE_JIT. `backend.py` says what each offers.
"""

from __future__ import annotations

import logging
from collections.abc import Callable
from importlib import import_module
from typing import Any, TypeVar, cast

import numpy as np

from swarm_planner.compiled.old_coverage import hidden_if_too_old

try:
    with hidden_if_too_old():
        import numba
except ModuleNotFoundError as error:
    raise ModuleNotFoundError(
        "swarm_planner needs numba. On Ubuntu 24.04, which does not package it, run: "
        'pip install --user --break-system-packages "numba>=0.59,<0.69" "numpy<2"',
        name="numba",
    ) from error

from swarm_planner.compiled.backend import Backend, Options
from swarm_planner.compiled.internals.names import first_missing_name

FunctionT = TypeVar("FunctionT", bound=Callable[..., Any])


def _choose_backend() -> Backend:
    if numba.config.DISABLE_JIT:  # type: ignore[attr-defined]
        name = "interpreted"
    elif missing := first_missing_name():
        logging.getLogger("swarm_planner").warning(
            "numba %s has no %s, so the planner is compiled anew in every run, and is slower. "
            'Install "numba>=0.59,<0.69" to mend that.',
            numba.__version__, missing,
        )  # fmt: skip
        name = "public"
    else:
        name = "internals.tuned"
    return cast(Backend, import_module(f"{__name__}.{name}"))


backend = _choose_backend()
kernel_address = backend.kernel_address
call_function = backend.call_function
call_procedure = backend.call_procedure
typed_context = backend.typed_context
lasting_context = backend.lasting_context
record_address = backend.record_address

# In a kernel, widens a byte, or hides a literal so that numba does not compile a callee once more for its value.
widened = cast(Callable[[Any], int], int if numba.config.DISABLE_JIT else np.int64)  # type: ignore[attr-defined]


def kernel(function: FunctionT) -> FunctionT:
    """Compile a function on first use, cache it on disk, and release the GIL while it runs."""
    return backend.compiled(function, Options(makes_arrays=True))


def hot_kernel(function: FunctionT) -> FunctionT:
    """A kernel for inner loops. It counts no references, so it cannot create or return arrays."""
    return backend.compiled(function, Options(is_inlined=True))


def lean_kernel(function: FunctionT) -> FunctionT:
    """A hot kernel that is called and not inlined, since a copy for each caller would be slow to compile."""
    return backend.compiled(function, Options())


def vector_kernel(function: FunctionT) -> FunctionT:
    """A hot kernel for vector instructions. Its fractions may round differently: never for the exact check."""
    return backend.compiled(function, Options(is_inlined=True, may_reorder=True))


def record_type(fields: list[tuple[Any, ...]]) -> np.dtype[Any]:
    """For arrays whose items a kernel reads by attribute, which Python then can too."""
    layout = np.dtype(fields, align=True)
    return np.dtype((np.record, layout)) if numba.config.DISABLE_JIT else layout  # type: ignore[attr-defined]
