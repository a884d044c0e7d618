"""A compiled kernel as bytes that load quickly.

numba keeps with a kernel all that it would take to link it into another, and loads its own whole
library first. Python alone calls our kernels, so they need neither.
"""

import pickle
import re
from contextlib import suppress
from typing import Any

from llvmlite import binding

_PROVIDED = re.compile(r'(?m)^declare [^@]*@"?((?:NRT|nrt|numba)_\w+)')  # functions of numba's


def packed(compiled: Any) -> bytes:
    """Pack numba's result of compiling."""
    from numba.core import serialize

    parts = compiled._reduce()
    with suppress(Exception):  # if numba has changed inside, all is kept
        parts = _slimmed(compiled, *parts)
    return serialize.dumps((set(_PROVIDED.findall(compiled.library.get_llvm_str())), parts))


def unpacked(payload: bytes, context: Any) -> Any:
    """The inverse."""
    from numba.core.compiler import CompileResult

    provided, parts = pickle.loads(payload)
    if not all(map(binding.address_of_symbol, provided)):
        context.refresh()
    return CompileResult._rebuild(context, *parts)


def _slimmed(compiled: Any, library: Any, *parts: Any) -> tuple[Any, ...]:
    """Of the bitcode only the entry's name is read, and of the environments only constants."""
    name, kind, (machine_code, _bitcode) = library
    *others, environments = parts
    entry = compiled.fndesc.llvm_cpython_wrapper_name
    stub = binding.parse_assembly(f'define void @"{entry}"() {{ ret void }}').as_bitcode()
    return (name, kind, (machine_code, stub)), *others, [one for one in environments if one.consts]
