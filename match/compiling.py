"""How the loops of matching are compiled."""

import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
from numba.extending import intrinsic

# `_nrt=False` drops reference counting, and makes allocating inside a kernel a compile error.
_OPTIONS = {"fastmath": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
_EDITION = zlib.crc32(b"".join(map(Path.read_bytes, sorted(Path(__file__).parent.glob("*.py")))))


def kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile a function that Python calls; it is cached on disk and lets other threads run."""
    # numba would miss a change in another file, so the cache is named after them all.
    function.__qualname__ += f"_{_EDITION:x}"
    return numba.njit(cache=True, nogil=True, **_OPTIONS)(function)


# Inlined, or a fresh process would call another copy than a cached one, which rounds otherwise.
step = numba.njit(forceinline=True, **_OPTIONS)
"""For a step of a kernel, which tests can call too; it is cached as a part of the kernel."""

inline = numba.njit(forceinline=True, no_cpython_wrapper=True, **_OPTIONS)
"""For a function that only compiled code calls."""

Record = Any
"""One element of a structured array. Kernels read its fields as attributes."""


@intrinsic
def count_bits(_typing: Any, word: Any) -> Any:
    """The number of set bits, as the processor's own instruction."""

    def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.ctpop(arguments[0])

    return word(word), emit
