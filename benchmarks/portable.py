"""Portable kernels: their speed beside this processor's own, and a run on an emulated Haswell.

The second needs `qemu-x86_64`, which is in Debian's `qemu-user`.
"""

import os
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from ridgematch.extract.compiling.portable import runnable_levels
from training.databases import data_folder

from .support.peers import peer, unpacked
from .support.processes import seconds_of
from .support.tables import print_heading, print_row

TURNS = 12


def main() -> None:
    files = sorted((data_folder() / "images/FVC2002_DB1_B").iterdir())
    with TemporaryDirectory() as portable, TemporaryDirectory() as own:
        environment = os.environ | _only(portable) | {"PYTHONPATH": unpacked("HEAD")}
        command = [sys.executable, "-P", "-m", "ridgematch"]
        warm_up = [*command, "warm-up", "--portable"]
        seconds = seconds_of(lambda: subprocess.run(warm_up, env=environment, check=True))
        kernels = set(Path(portable).glob("*.kernel"))
        megabytes = sum(file.stat().st_size for file in kernels) / 1e6
        print(f"That took {seconds:.0f} s, and its {len(kernels)} kernels have {megabytes:.0f} MB.")
        _print_speeds([file.read_bytes() for file in files], own, portable)
        if qemu := shutil.which("qemu-x86_64"):
            emulated = [qemu, "-cpu", "Haswell", *command, "compare", *files[:2]]
            subprocess.run(emulated, env=environment, check=True, stderr=subprocess.DEVNULL)
        compiled = len(set(Path(portable).glob("*.kernel")) - kernels)
        print(f"Kernels compiled since, here{' and as a Haswell' * bool(qemu)}: {compiled}.")


def _only(folder: str) -> dict[str, str]:
    return dict.fromkeys(("NUMBA_CACHE_DIR", "XDG_CACHE_HOME", "TMPDIR"), folder)


def _print_speeds(images: list[bytes], own: str, portable: str) -> None:
    print_heading("Kernels", "Extraction, over our own time", "Matching, over our own time")
    with peer("HEAD", **_only(own)) as native:
        native("keep_templates", images, (500, 500))
        for number, level in enumerate(runnable_levels()):
            # The best level must be found without being named.
            named = {"NUMBA_CPU_NAME": level.processor, "NUMBA_CPU_FEATURES": level.features}
            with peer("HEAD", **_only(portable), **(named if number else {})) as other:
                other("keep_templates", images, (500, 500))
                tasks = ("extraction", images[:20], (500, 500)), ("matrix", 1)
                runs = [[(other(*one), native(*one)) for one in tasks] for _ in range(TURNS)]
            print_row([level.title, *(f"{a / b:.2f}" for a, b in np.min(runs, 0))])


if __name__ == "__main__":
    main()
