"""The first run: other processes compile a share of the kernels, and the user is told."""

import logging
import os
import subprocess
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress

from ..parallel.executors import core_count

_SILENT = logging.NullHandler()
_HELPER = (
    "import gc; gc.disable(); from ridgematch.operations.warm_up import SHARES; SHARES[{!r}].run()"
)


@contextmanager
def compiling_ahead(shares: Sequence[str], say: Callable[[str], None]) -> Iterator[None]:
    """Nothing happens until a kernel is missing. `shares` are the command's, the longest first."""
    from ..extract.compiling import cache

    logging.getLogger("ridgematch").addHandler(_SILENT)  # a command says it in its own words
    first_run = _FirstRun(shares, say)
    cache.before_compiling.append(first_run.wait_for)
    try:
        yield
    finally:
        cache.before_compiling.remove(first_run.wait_for)
        first_run.end()


class _FirstRun:
    def __init__(self, shares: Sequence[str], say: Callable[[str], None]) -> None:
        self._shares, self._say = shares, say
        self._helpers: dict[tuple[str, ...], subprocess.Popen] = {}  # by the modules that they do
        self._count = 0

    def wait_for(self, module: str) -> None:
        """Wait until the helper that has this module's kernels is done, if one has."""
        if not self._count:
            self._say("Compiling for this machine; only the first run takes this long.")
            self._start_helpers()
            _clear_after_each_kernel()
        self._count += 1
        own = module.removeprefix("ridgematch.")
        _show(f"Compiling loop {self._count}, of {own}")
        for modules, helper in self._helpers.items():
            if own.startswith(modules):
                helper.wait()
                _show("")

    def end(self) -> None:
        for helper in self._helpers.values():
            helper.terminate()
            helper.wait()

    def _start_helpers(self) -> None:
        """Start one for each core beside this process, so that none idles after a short share."""
        from ..operations.warm_up import SHARES

        environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
        for name in self._shares[: core_count() if core_count() > 1 else 0]:
            with suppress(OSError):  # then this process compiles that share too
                self._helpers[SHARES[name].modules] = subprocess.Popen(
                    [sys.executable, "-P", "-c", _HELPER.format(name)],
                    stdin=subprocess.DEVNULL,
                    stdout=subprocess.DEVNULL,
                    stderr=subprocess.DEVNULL,
                    env=environment,
                )


def _show(progress: str) -> None:
    """Write on a terminal only, in place of the line before."""
    if sys.stderr and sys.stderr.isatty():
        print(f"\r\x1b[K{progress}", end="", file=sys.stderr, flush=True)


def _clear_after_each_kernel() -> None:
    """Without this, the next message would be written behind the progress."""
    from numba.core import event

    class Clearer(event.Listener):
        depth = 0  # of the functions that a kernel calls

        def on_start(self, _event: object) -> None:
            self.depth += 1

        def on_end(self, _event: object) -> None:
            self.depth -= 1
            if not self.depth:
                _show("")

    event.register("numba:compile", Clearer())
