"""Values that numba keeps in vector registers, and what it takes to write operations on them.

The vectors name no instruction set; LLVM fits them to the processor. Offsets count elements from
the start of a contiguous array.
"""

import operator
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic, models, overload, register_model

from .instructions import instruction

GROUP = 32  # channels in one vector
I16, I32 = ir.IntType(16), ir.IntType(32)
FEATURES = ir.VectorType(I16, GROUP)

Vectors = Any
"""In a kernel, a value of a `VectorsType`. Two of a type can be added and subtracted."""


class VectorsType(types.Type):
    """The type of a number of vectors of one kind."""

    def __init__(self, vector: Any, count: int) -> None:
        self.layout = ir.ArrayType(vector, count)
        super().__init__(str(self.layout))


@register_model(VectorsType)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: VectorsType) -> None:
        super().__init__(manager, numba_type, numba_type.layout)


_GROUP = VectorsType(FEATURES, 1)


def flat(array: np.ndarray) -> np.ndarray:
    """An array as the instructions address it, for their plain versions."""
    return np.asarray(array).reshape(-1)


@instruction(lambda features, at: flat(features)[at : at + GROUP].copy())
def load_group(_typing: Any, features: Any, at: Any) -> Any:
    """`GROUP` features in a row."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        features, at = unpacked(context, builder, signature, arguments)
        return joined(builder, [builder.load(address(builder, features, at, FEATURES), align=2)])

    return _GROUP(features, types.intp), emit


@instruction(lambda group, features, at: np.copyto(flat(features)[at : at + GROUP], group))
def store_group(_typing: Any, group: Any, features: Any, at: Any) -> Any:
    """The inverse of `load_group`."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        group, features, at = unpacked(context, builder, signature, arguments)
        builder.store(*parts(builder, group), address(builder, features, at, FEATURES), align=2)

    return types.void(_GROUP, features, types.intp), emit


def _define(symbol: Any, operation: str) -> None:
    @intrinsic
    def combine(_typing: Any, first: Any, second: Any) -> Any:
        def emit(_context: Any, builder: Any, _signature: Any, operands: Any) -> Any:
            both = (parts(builder, operand) for operand in operands)
            return joined(builder, list(map(getattr(builder, operation), *both)))

        return first(first, second), emit

    @overload(symbol, jit_options={"forceinline": True})
    def _for_vectors(first, second):  # type: ignore[no-untyped-def]
        fits = isinstance(first, VectorsType) and first == second
        return (lambda first, second: combine(first, second)) if fits else None


_define(operator.add, "add")
_define(operator.sub, "sub")


def unpacked(context: Any, builder: Any, signature: Any, arguments: Any) -> list[Any]:
    """The arguments, with each array replaced by the address of its data."""
    return [
        context.make_array(kind)(context, builder, value).data
        if isinstance(kind, types.Array)
        else value
        for kind, value in zip(signature.args, arguments, strict=True)
    ]


def address(builder: Any, data: Any, offset: Any, kind: Any) -> Any:
    """Point at a value of this kind."""
    return builder.bitcast(builder.gep(data, [offset]), kind.as_pointer())


def parts(builder: Any, vectors: Any) -> list[Any]:
    """The single vectors."""
    return [builder.extract_value(vectors, number) for number in range(vectors.type.count)]


def joined(builder: Any, vectors: list[Any]) -> Any:
    """The inverse of `parts`."""
    whole = ir.ArrayType(vectors[0].type, len(vectors))(None)
    for number, vector in enumerate(vectors):
        whole = builder.insert_value(whole, vector, number)
    return whole
