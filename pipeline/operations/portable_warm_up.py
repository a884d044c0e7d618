"""Compiling for every level of the architecture, each in a process that has it as its target.

A warm-up learns what to compile by running it. This processor may be unable to run the higher
levels, so those are handed the list that a lower one has made.
"""

import os
import pickle
import subprocess
import sys
from functools import partial
from importlib import import_module

from ..errors import RidgematchError
from ..extract.compiling import cache
from ..extract.compiling.portable import Level, levels, runnable_levels
from ..notices import Code
from ..parallel.executors import open_executor
from .warm_up import warm_up


def warm_up_portably() -> list[str]:
    """Return the titles of the levels."""
    others = [level for level in levels() if level not in runnable_levels()]
    with open_executor() as executor:
        kernels, *_ = executor.map(partial(_compiled_for, b""), runnable_levels())
        list(executor.map(partial(_compiled_for, kernels), others))
    return [level.title for level in reversed(levels())]


def _compiled_for(kernels: bytes, level: Level) -> bytes:
    target = {"NUMBA_CPU_NAME": level.processor, "NUMBA_CPU_FEATURES": level.features}
    environment = os.environ | target | {"PYTHONPATH": os.pathsep.join(sys.path)}
    command = [sys.executable, "-P", "-m", __name__]
    done = subprocess.run(command, input=kernels, capture_output=True, env=environment)
    if done.returncode:
        said = done.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        cause = f"compiling for {level.title} ended with status {done.returncode}: {said}"
        raise RidgematchError(cause, code=Code.UNCACHED)
    return done.stdout


def _compile(kernels: bytes) -> bytes:
    """Compile those of a pickled list, or else all; and return such a list."""
    if not kernels:
        warm_up()
    for module, name, signature in pickle.loads(kernels) if kernels else ():
        getattr(import_module(module), name).compile(signature)
    if cache.failures:
        sys.exit(cache.failures[0])
    return pickle.dumps(cache.requested)


if __name__ == "__main__":
    sys.stdout.buffer.write(_compile(sys.stdin.buffer.read()))
