"""Time and peak memory of a whole `ridgematch` process. Needs Linux."""

import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

# A forked child starts with its parent's peak memory, so a small process stands in between.
_GO_BETWEEN = """
import resource, subprocess, sys, time
started = time.perf_counter()
status = subprocess.call(sys.argv[1:], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
print(time.perf_counter() - started, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss, status)
"""


class Cost(NamedTuple):
    seconds: float
    megabytes: float

    def __str__(self) -> str:
        return f"{self.seconds:.2f} s, {self.megabytes:.0f} MB"


def cost_of(*arguments: object, status: int = 0, repeats: int = 3, **environment: str) -> Cost:
    """The median of a few runs, each of which must end with `status`."""
    command = [
        sys.executable,
        "-c",
        _GO_BETWEEN,
        sys.executable,
        "-m",
        "ridgematch",
        *map(str, arguments),
    ]
    costs = []
    for _ in range(repeats):
        seconds, kilobytes, ended = subprocess.check_output(
            command, env=os.environ | environment
        ).split()
        if int(ended) != status:
            sys.exit(f"ridgematch {' '.join(map(str, arguments))} ended with status {int(ended)}")
        costs.append(Cost(float(seconds), int(kilobytes) * 1024 / 1e6))
    return sorted(costs)[repeats // 2]


@contextmanager
def on_cores(count: int) -> Iterator[None]:
    """Inside, this thread and what it starts run on so many cores."""
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, sorted(cores)[:count])
    try:
        yield
    finally:
        os.sched_setaffinity(0, cores)


def seconds_of(function: Callable[[], object]) -> float:
    started = time.perf_counter()
    function()
    return time.perf_counter() - started
