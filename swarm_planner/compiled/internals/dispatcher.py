"""A compiled function, as Python and other kernels see it."""

from __future__ import annotations

import gc
from typing import Any

from numba.core.registry import CPUDispatcher

from swarm_planner.compiled.internals import parts
from swarm_planner.compiled.internals.cache import KernelCache
from swarm_planner.compiled.signals import signals_held


class _Undisturbed(CPUDispatcher):
    def compile(self, sig: Any) -> Any:
        # Numba would take its lock even for what it has compiled already.
        if isinstance(sig, tuple) and (known := self.overloads.get(sig)) is not None:
            return known.entry_point  # type: ignore[attr-defined]
        collecting = gc.isenabled()
        gc.disable()  # the compiler makes millions of objects, which the collector would walk again and again
        try:
            with signals_held():
                return super().compile(sig)
        finally:
            if collecting:
                gc.enable()


class Kernel(_Undisturbed):
    """Numba's dispatcher with our cache. It is what Python calls; kernels get a twin that is quicker to compile."""

    def __init__(self, py_func: Any, locals: Any = None, targetoptions: Any = None) -> None:
        # The entry point for Python is often more code than the kernel.
        options = targetoptions | {"no_cpython_wrapper": True}
        self.by_address = self._by_name = _Undisturbed(py_func, locals or {}, options)
        self.by_address._cache = KernelCache(py_func, "inner")  # type: ignore[attr-defined]
        if parts.IS_SUPPORTED:
            self._by_name = _Undisturbed(py_func, locals or {}, options, pipeline_class=parts.PartCompiler)
        super().__init__(py_func, locals or {}, targetoptions)
        self._cache = KernelCache(py_func, "outer")

    def has_been_compiled(self) -> bool:
        """For Python to call, with any arguments, in this process or an earlier one."""
        return bool(self.overloads) or self._cache.holds_any(self.targetctx.codegen())  # type: ignore[attr-defined]

    @property
    def _numba_type_(self) -> Any:
        return self._by_name._numba_type_
