"""How the loops of ridgematch are compiled."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numba

from .cache import KernelCache
from .instructions import count_bits, prefetch

__all__ = [
    "Record",
    "count_bits",
    "exact_inline",
    "exact_kernel",
    "inline",
    "kernel",
    "prefetch",
    "step",
]

# `_nrt=False` drops reference counting, and makes allocating inside a kernel a compile error.
_OPTIONS = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


def kernel(function: Callable[..., Any], fastmath: bool = True) -> Callable[..., Any]:
    """Compile a function that Python calls; it is cached on disk and lets other threads run."""
    compiled = numba.njit(nogil=True, fastmath=fastmath, **_OPTIONS)(function)
    compiled._cache = KernelCache(function)
    return compiled


# Inlined, or a fresh process would call another copy than a cached one, which rounds otherwise.
step = numba.njit(forceinline=True, fastmath=True, **_OPTIONS)
"""For a step of a kernel, which tests can call too; it is cached as a part of the kernel."""

inline = numba.njit(forceinline=True, no_cpython_wrapper=True, fastmath=True, **_OPTIONS)
"""For a function that only compiled code calls."""

# These round alike on every processor. The network needs that of its input, where one last bit
# can tip a rounding and so move minutiae.
exact_kernel = partial(kernel, fastmath=False)
exact_inline = numba.njit(forceinline=True, no_cpython_wrapper=True, fastmath=False, **_OPTIONS)

Record = Any
"""One element of a structured array. Kernels read its fields as attributes."""
