"""The usual backend: our own dispatcher and cache, and calls in numba's own convention."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import Any

from numba.core import event
from numpy.typing import NDArray

from swarm_planner.compiled.backend import Options
from swarm_planner.compiled.contexts import lasting_context, typed_context
from swarm_planner.compiled.internals.cache import was_all_kept
from swarm_planner.compiled.internals.calls import call_function, call_procedure, kernel_address
from swarm_planner.compiled.internals.dispatcher import Kernel

__all__ = ["call_function", "call_procedure", "kernel_address", "lasting_context", "typed_context", "was_all_kept"]
CARRIES_EXCEPTIONS = True


def compiled(function: Any, options: Options) -> Any:
    private = {"nopython": True, "_nrt": options.makes_arrays, "no_cfunc_wrapper": True}
    inlining = {"forceinline": True} if options.is_inlined else {}
    return Kernel(function, targetoptions=options.for_njit | private | inlining)


def record_address(records: NDArray[Any]) -> int:
    return records.ctypes.data


def is_uncached(kernel: Kernel) -> bool:
    return not kernel.has_been_compiled()


def before_each_compile(callback: Callable[[], None]) -> AbstractContextManager[Any]:
    return event.install_listener("numba:compile", _CompileListener(callback))


class _CompileListener(event.Listener):
    """Numba tells of the kernels that it compiles, and not of those that it finds in the cache."""

    def __init__(self, callback: Callable[[], None]) -> None:
        self._callback = callback

    def on_start(self, _: event.Event) -> None:
        self._callback()

    def on_end(self, _: event.Event) -> None:
        pass
