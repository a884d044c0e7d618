"""The notice that compiled code cannot be kept."""

import threading

from .codes import Code
from .notice import Notice

_SAID = threading.Event()


def uncached_notices() -> list[Notice]:
    """Warn once in a process, since it is about the installation and not about a call."""
    from ..extract.compiling import cache

    if not cache.failures or _SAID.is_set():
        return []
    _SAID.set()
    cause = f"compiled code cannot be kept, so every run compiles again: {cache.failures[0]}"
    return [Notice(Code.UNCACHED, cause, "install an earlier numba or a later ridgematch")]
