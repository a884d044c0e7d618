"""How the loops of extraction are compiled."""

import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba

# `_nrt=False` drops reference counting, and makes allocating inside a kernel a compile error.
_OPTIONS = {"fastmath": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
_EDITION = zlib.crc32(b"".join(map(Path.read_bytes, sorted(Path(__file__).parent.glob("*.py")))))


def kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile a function that Python calls; it is cached on disk and lets other threads run."""
    # numba would miss a change in another file, so the cache is named after them all.
    function.__qualname__ += f"_{_EDITION:x}"
    return numba.njit(cache=True, nogil=True, **_OPTIONS)(function)


inline = numba.njit(forceinline=True, no_cpython_wrapper=True, **_OPTIONS)
"""For a function that only kernels call; it is cached as a part of them."""
