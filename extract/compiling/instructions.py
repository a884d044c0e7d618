"""Instructions of the processor that numba has no name for."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

_ADDRESS, _NUMBER = ir.IntType(8).as_pointer(), ir.IntType(32)


@intrinsic
def count_bits(_typing: Any, word: Any) -> Any:
    """The number of set bits."""

    def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.ctpop(arguments[0])

    return word(word), emit


@intrinsic
def prefetch(_typing: Any, array: Any, byte: Any) -> Any:
    """Have the cache fetch a byte that will soon be read. One past the array does no harm."""

    def emit(context: Any, builder: Any, _signature: Any, arguments: Any) -> None:
        data = context.make_array(array)(context, builder, arguments[0]).data
        address = builder.gep(builder.bitcast(data, _ADDRESS), [arguments[1]])
        kind = ir.FunctionType(ir.VoidType(), [_ADDRESS, _NUMBER, _NUMBER, _NUMBER])
        to_read, into_every_cache, as_data = _NUMBER(0), _NUMBER(3), _NUMBER(1)
        hint = builder.module.declare_intrinsic("llvm.prefetch", [_ADDRESS], kind)
        builder.call(hint, [address, to_read, into_every_cache, as_data])

    return types.void(array, types.intp), emit
