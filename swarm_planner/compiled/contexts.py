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


def lasting_context(example: Any) -> tuple[Any, Any]:
    context_type = numba.typeof(example)

    @intrinsic
    def store(_typing: Any, given_type: Any, memory_type: Any) -> Any:
        if given_type != context_type:
            raise numba.TypingError(f"this context must be {context_type}, not {given_type}")

        def generate(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
            memory = context.make_array(memory_type)(context, builder, values[1]).data
            value = _unowned(context, builder, context_type, values[0])
            builder.store(value, builder.bitcast(memory, value.type.as_pointer()))
            return builder.ptrtoint(memory, context.get_value_type(numba.types.intp))

        return numba.types.intp(given_type, memory_type), generate

    return store, typed_context(example)[1]


def _unowned(context: Any, builder: Any, kind: Any, value: Any) -> Any:
    """Its arrays lose the counts of their references, which do not outlive the call that brought them."""
    if isinstance(kind, numba.types.Array):
        array = context.make_array(kind)(context, builder, value)
        array.meminfo, array.parent = array.meminfo.type(None), array.parent.type(None)
        return array._getvalue()
    for index, member in enumerate(getattr(kind, "types", ())):  # of a tuple
        value = builder.insert_value(
            value, _unowned(context, builder, member, builder.extract_value(value, index)), index
        )
    return value
