"""How the loops of ridgematch are compiled; with `NUMBA_DISABLE_JIT=1` they run as Python."""

import os
from collections.abc import Callable
from contextlib import suppress
from functools import cache as once
from functools import partial
from typing import Any

import numba
from numba.extending import typeof_impl

from . import cache, interpreter
from .inlined import without_machine_code
from .instructions import count_bits, prefetch

__all__ = [
    "Record",
    "count_bits",
    "exact_inline",
    "exact_kernel",
    "inline",
    "kernel",
    "prefetch",
    "rewritten_inline",
    "step",
]

Function = Callable[..., Any]

Record = Any
"""One element of a structured array. Kernels read its fields as attributes."""


def kernel(function: Function, fastmath: bool = True) -> Function:
    """Compile a function that only Python calls. It is cached, and lets other threads run."""
    if interpreter.IS_ON:
        return interpreter.entry(function)
    return cache.cached(_compiled(function, nogil=True, fastmath=fastmath))


def step(function: Function) -> Function:
    """Mark a step of a kernel, which tests can call too; it is cached as a part of the kernel."""
    return interpreter.entry(function) if interpreter.IS_ON else _Deferred(function, fastmath=True)


def inline(function: Function, fastmath: bool = True, machine_code: bool = False) -> Function:
    """Mark a function that only compiled code calls."""
    return function if interpreter.IS_ON else _Deferred(function, fastmath, machine_code)


class _Deferred:
    """Stands for a compiled function until a kernel that calls it is compiled, which is seldom."""

    def __init__(self, function: Function, fastmath: bool, machine_code: bool = False) -> None:
        # Inlined, or a fresh and a cached kernel would call different copies, which round apart.
        make = partial(_compiled, function, forceinline=True, fastmath=fastmath)
        options = dict if machine_code else without_machine_code  # asked for only when compiling
        self.in_kernels = once(lambda: make(no_cpython_wrapper=True, **options()))
        self._in_python = once(make)

    def __call__(self, *arguments: object) -> Any:
        return self._in_python()(*arguments)


typeof_impl.register(_Deferred)(lambda deferred, _context: numba.typeof(deferred.in_kernels()))


# These round alike on every processor. The network needs that of its input, where one last bit
# can tip a rounding and so move minutiae.
exact_kernel = partial(kernel, fastmath=False)
exact_inline = partial(inline, fastmath=False)

# Making machine code for a function also rewrites how its loops count, before it is inlined. That
# takes time, but one loop of the network then runs much faster.
rewritten_inline = partial(inline, machine_code=True)


def _compiled(function: Function, **options: object) -> Function:
    return numba.njit(error_model="numpy", no_cfunc_wrapper=True, **_WITHOUT_ALLOCATION, **options)(
        function
    )


def _without_allocation() -> dict[str, bool]:
    """No reference counts, which is faster, and allocating is a compile error. It is optional."""
    try:
        from numba.core.cpu import CPUTargetOptions
    except ImportError:
        return {}
    return {"_nrt": False} if hasattr(CPUTargetOptions, "_nrt") else {}


_WITHOUT_ALLOCATION = _without_allocation()

with suppress(ImportError, AttributeError):  # Windows has no fork
    from numba.core.compiler_lock import global_compiler_lock as _lock

    # A child forked while another thread loads a kernel would wait for that thread for ever.
    os.register_at_fork(
        before=_lock.acquire, after_in_parent=_lock.release, after_in_child=_lock.release
    )
