"""Calls by address, in numba's own convention, so that they cost nothing and exceptions come back through them."""

from __future__ import annotations

import functools
from typing import Any

from numba import typeof, types
from numba.core import cgutils
from numba.extending import intrinsic


def kernel_address(function: Any, *argument_types: Any) -> int:
    """Compile a kernel for these numba types, and return where its machine code lives."""
    if hasattr(function, "by_address"):
        return _remembered_address(function.by_address, argument_types)
    return _address_in(typeof(function).dispatcher, argument_types)


@functools.cache
def _remembered_address(dispatcher: Any, argument_types: tuple[Any, ...]) -> int:
    """Each look-up would wait for numba's lock, which another thread holds for as long as it compiles."""
    return _address_in(dispatcher, argument_types)


def _address_in(dispatcher: Any, argument_types: tuple[Any, ...]) -> int:
    dispatcher.compile(argument_types)
    compiled = dispatcher.overloads[argument_types]
    return int(compiled.library.get_pointer_to_function(compiled.fndesc.llvm_func_name))


def _caller(result_type: Any) -> Any:
    @intrinsic
    def call(_typing: Any, address: Any, first: Any, second: Any) -> Any:
        def generate(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
            convention, argument_types = context.call_conv, (first, second)
            pointer = builder.inttoptr(
                values[0], convention.get_function_type(result_type, argument_types).as_pointer()
            )
            status, result = convention.call_function(builder, pointer, result_type, argument_types, values[1:])
            with cgutils.if_unlikely(builder, status.is_error):
                convention.return_status_propagate(builder, status)
            return result

        return result_type(address, first, second), generate

    return call


call_function = _caller(types.float64)
"""In a kernel, `call_function(address, first, second)` calls a kernel that returns a float64."""

call_procedure = _caller(types.none)
"""In a kernel, `call_procedure(address, first, second)` calls a kernel that returns nothing."""
