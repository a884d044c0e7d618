"""The standard levels of an architecture, for kernels that must run on unknown processors."""

import platform
from functools import cache
from typing import NamedTuple

from llvmlite import binding


class Level(NamedTuple):
    """A target of the compiler, as `NUMBA_CPU_NAME` and `NUMBA_CPU_FEATURES` spell it."""

    title: str
    processor: str
    features: str


_V2 = "+cx16,+popcnt,+sahf,+sse3,+sse4.1,+sse4.2,+ssse3"
_V3 = f"{_V2},+avx,+avx2,+bmi,+bmi2,+f16c,+fma,+lzcnt,+movbe,+xsave"
_V4 = f"{_V3},+avx512bw,+avx512cd,+avx512dq,+avx512f,+avx512vl"
_X86 = (
    # Processors have had these since Ice Lake and Zen 4, and the network and the search gain most.
    Level("x86-64-v4 with VNNI", "x86-64-v4", f"{_V4},+avx512vnni,+avx512vpopcntdq"),
    Level("x86-64-v4", "x86-64-v4", _V4),
    Level("x86-64-v3", "x86-64-v3", _V3),
    Level("x86-64-v2", "x86-64-v2", _V2),
)


def levels() -> tuple[Level, ...]:
    """List the levels of this machine's architecture, the best first."""
    machine = platform.machine().lower()
    return _X86 if machine in ("x86_64", "amd64") else (Level(machine, "generic", ""),)


@cache
def runnable_levels() -> list[Level]:
    """List the levels of which this processor has every instruction."""
    own = {"", *binding.get_host_cpu_features().flatten().split(",")}
    return [level for level in levels() if own.issuperset(level.features.split(","))]
