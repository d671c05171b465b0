"""A kernel that another kernel calls, compiled only as far as LLVM's own language.

Numba optimises every function and makes machine code of it, then does both again inside each caller. Left to the
outermost kernel alone, that takes a fifth off a compilation. It relies on numba's insides, so only on known versions.
"""

from __future__ import annotations

from typing import Any

import numba
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

_NEWEST_KNOWN_NUMBA = (0, 68)
IS_SUPPORTED = numba.version_info.short <= _NEWEST_KNOWN_NUMBA  # type: ignore[attr-defined]


class PartCompiler(Compiler):
    def compile_extra(self, func: Any) -> Any:
        # Some loops become vector instructions only if they are optimised alone, before they are inlined.
        library = _PartLibrary if self.state.flags.fastmath else _UnoptimisedPart
        self.state.library = library(self.state.targetctx.codegen(), func.__qualname__)
        return super().compile_extra(func)


class _PartLibrary(JITCodeLibrary):
    """It can be linked into another library, but not run."""

    @property
    def codegen(self) -> Any:
        return _NotLoaded(self._codegen)

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return 0

    def _finalize_final_module(self) -> None:
        self._finalized = True


class _UnoptimisedPart(_PartLibrary):
    def _optimize_functions(self, ll_module: Any) -> None:
        ll_module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        pass


class _NotLoaded:
    """Numba's code generator, for code that has no place in memory to hold its Python environment."""

    def __init__(self, codegen: Any) -> None:
        self._codegen = codegen

    def __getattr__(self, name: str) -> Any:
        return getattr(self._codegen, name)

    def set_env(self, name: str, environment: Any) -> None:
        pass
