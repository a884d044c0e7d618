"""How far scores move from one processor to another.

An x86 processor stands in for lesser ones, with numba, NumPy and OpenCV held to their instructions.
"""

import argparse
import os
import pickle
import shlex
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from training.databases import folders

from .support.tables import print_heading, print_row

_SSE4 = "+sse,+sse2,+sse3,+ssse3,+sse4.1,+sse4.2,+popcnt,+cx16"
PROCESSORS = {
    "AVX2": {
        "NUMBA_CPU_NAME": "haswell",
        "NUMBA_CPU_FEATURES": f"{_SSE4},+avx,+avx2,+fma,+bmi,+bmi2",
        "NPY_DISABLE_CPU_FEATURES": "X86_V4 AVX512_ICL AVX512_SPR",
        "OPENCV_CPU_DISABLE": "AVX512-SKX",
        "OPENCV_IPP": "avx2",
        "OPENBLAS_CORETYPE": "Haswell",
    },
    "SSE4": {
        "NUMBA_CPU_NAME": "nehalem",
        "NUMBA_CPU_FEATURES": _SSE4,
        "NPY_DISABLE_CPU_FEATURES": "X86_V3 X86_V4 AVX512_ICL AVX512_SPR",
        "OPENCV_CPU_DISABLE": "AVX512-SKX,AVX2,FMA3,FP16,AVX",
        "OPENCV_IPP": "sse42",
        "OPENBLAS_CORETYPE": "Nehalem",
    },
}
_MEASURE = """
import pickle, sys, ridgematch as rm
results = [rm.evaluate(folder) for folder in sys.argv[2:]]
with open(sys.argv[1], "wb") as stream:
    pickle.dump([(result.scores.tolist(), result.genuine.tolist()) for result in results], stream)
"""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="databases; by default all")
    parser.add_argument(
        "--python", help="instead, the command of another Python, such as an emulated one"
    )
    arguments = parser.parse_args()
    chosen = [one for one in folders() if one.name in arguments.names or not arguments.names]
    others = {name: ([sys.executable], limits) for name, limits in PROCESSORS.items()}
    if arguments.python:
        others = {"Other": (shlex.split(arguments.python), {})}
    here, genuine = _scores([sys.executable], {}, chosen)
    print_heading(
        "Processor",
        "Pairs",
        "Moved by over 1 point",
        "Most, genuine",
        "Most, impostor",
        "Decisions changed at 40",
    )
    for name, (python, limits) in others.items():
        there, _ = _scores(python, limits, chosen)
        moved, changed = abs(there - here), (there >= 40) != (here >= 40)
        most = (f"{moved[kind].max():.1f}" for kind in (genuine, ~genuine))
        print_row([name, f"{len(moved):,}", (moved > 1).sum(), *most, changed.sum()])


def _scores(python: list[str], limits: dict[str, str], chosen: list[Path]) -> list[np.ndarray]:
    """The score of every pair, and whether it is genuine."""
    with TemporaryDirectory() as scratch:
        file = Path(scratch, "scores")
        subprocess.run(
            [*python, "-c", _MEASURE, file, *chosen], env=os.environ | limits, check=True
        )
        results = pickle.loads(file.read_bytes())
    return [np.concatenate(column) for column in zip(*results, strict=True)]


if __name__ == "__main__":
    main()
