"""Instructions of the processor that numba has no name for."""

from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from . import interpreter

_ADDRESS, _NUMBER = ir.IntType(8).as_pointer(), ir.IntType(32)


def instruction(plain: Callable[..., Any]) -> Callable[[Callable[..., Any]], Any]:
    """This is numba's `intrinsic`, and `plain` does the same in NumPy when nothing is compiled."""
    return (lambda _emitter: plain) if interpreter.IS_ON else intrinsic


@instruction(lambda word: type(word)(np.bitwise_count(word)))
def count_bits(_typing: Any, word: Any) -> Any:
    """The number of set bits."""

    def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.ctpop(arguments[0])

    return word(word), emit


@instruction(lambda _array, _byte: None)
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
