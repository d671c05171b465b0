"""A typed context for compiled code: a value's address and its reader, made as a pair. See `Backend.typed_context`."""

from __future__ import annotations

from typing import Any

import numba
from numba.extending import intrinsic


def typed_context(example: Any) -> tuple[Any, Any]:
    context_type = numba.typeof(example)

    @intrinsic
    def address_of(_typing: Any, given_type: Any) -> Any:
        if given_type != context_type:
            raise numba.TypingError(f"this context must be {context_type}, not {given_type}")

        def generate(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
            with builder.goto_entry_block():  # so that a loop does not take more of the stack on each turn
                builder.position_at_start(builder.block)
                place = builder.alloca(values[0].type)
            builder.store(values[0], place)
            return builder.ptrtoint(place, context.get_value_type(numba.types.intp))

        return numba.types.intp(given_type), generate

    @intrinsic
    def value_at(_typing: Any, address_type: Any) -> Any:
        def generate(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
            value = builder.load(builder.inttoptr(values[0], context.get_value_type(context_type).as_pointer()))
            if context.enable_nrt:  # the reader will let go of its arrays
                context.nrt.incref(builder, context_type, value)
            return value

        return context_type(address_type), generate

    return address_of, value_at
