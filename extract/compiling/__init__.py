"""How the loops of ridgematch are compiled."""

from collections.abc import Callable
from typing import Any

import numba

from .cache import KernelCache
from .instructions import count_bits, prefetch

__all__ = ["Record", "count_bits", "inline", "kernel", "prefetch", "step"]

# `_nrt=False` drops reference counting, and makes allocating inside a kernel a compile error.
_OPTIONS = {"fastmath": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


def kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile a function that Python calls; it is cached on disk and lets other threads run."""
    compiled = numba.njit(nogil=True, **_OPTIONS)(function)
    compiled._cache = KernelCache(function)
    return compiled


# Inlined, or a fresh process would call another copy than a cached one, which rounds otherwise.
step = numba.njit(forceinline=True, **_OPTIONS)
"""For a step of a kernel, which tests can call too; it is cached as a part of the kernel."""

inline = numba.njit(forceinline=True, no_cpython_wrapper=True, **_OPTIONS)
"""For a function that only compiled code calls."""

Record = Any
"""One element of a structured array. Kernels read its fields as attributes."""
