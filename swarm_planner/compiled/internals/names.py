"""The private names of numba that this folder uses. They are looked for before any of it is imported."""

from __future__ import annotations

import functools
from importlib import import_module

PRIVATE_NAMES = {
    "numba.core.base": ["BaseContext.refresh"],
    "numba.core.caching": ["NullCache.load_overload", "NullCache.save_overload"],
    "numba.core.callconv": [
        "CPUCallConv.call_function", "CPUCallConv.get_function_type", "CPUCallConv.return_status_propagate",
    ],
    "numba.core.cgutils": ["if_unlikely"],
    "numba.core.codegen": [
        "CPUCodegen.magic_tuple", "JITCPUCodegen.set_env", "JITCodeLibrary.get_pointer_to_function",
        "JITCodeLibrary.has_dynamic_globals", "JITCodeLibrary._ensure_finalized",
        "JITCodeLibrary._finalize_final_module", "JITCodeLibrary._optimize_final_module",
        "JITCodeLibrary._optimize_functions",
    ],
    "numba.core.compiler": ["Compiler.compile_extra", "CompileResult._rebuild", "CompileResult._reduce"],
    "numba.core.cpu": [
        "CPUContext.call_conv", "CPUTargetOptions._nrt", "CPUTargetOptions.forceinline",
        "CPUTargetOptions.no_cfunc_wrapper", "CPUTargetOptions.no_cpython_wrapper",
    ],
    "numba.core.event": ["Listener", "install_listener"],
    "numba.core.funcdesc": ["FunctionDescriptor.llvm_func_name"],
    "numba.core.registry": ["CPUDispatcher._numba_type_"],
    "numba.core.runtime": ["rtsys.initialize"],
    "numba.core.serialize": ["dumps"],
}  # fmt: skip


def first_missing_name() -> str | None:
    for module, names in PRIVATE_NAMES.items():
        for name in names:
            try:
                functools.reduce(getattr, name.split("."), import_module(module))
            except (ImportError, AttributeError):
                return f"{module}.{name}"
    return None
