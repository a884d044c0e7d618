"""A version of ridgematch in a process of its own, so that two can take turns in one run."""

import atexit
import io
import os
import pickle
import shutil
import subprocess
import sys
import tarfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from tempfile import mkdtemp
from typing import Any

RELEASES = "3e7824a", "cf438c7", "fa135e4"
RELEASE = RELEASES[-1]
_ROOT, _TASKS = Path(__file__).parents[2], Path(__file__).with_name("timed_tasks.py")

Peer = Callable[..., Any]
"""Takes the name of a function of `timed_tasks` and its arguments, and returns its result."""


@contextmanager
def peer(commit: str | None = None, **environment: str) -> Iterator[Peer]:
    """The code of a commit of this repository, or else the one that is installed."""
    with subprocess.Popen(
        [sys.executable, "-P", _TASKS],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=os.environ | environment | {"PYTHONPATH": unpacked(commit) if commit else ""},
    ) as process:

        def call(*task: object) -> Any:
            assert process.stdin and process.stdout
            pickle.dump(task, process.stdin)
            process.stdin.flush()
            return pickle.load(process.stdout)

        yield call


@cache
def unpacked(commit: str) -> str:
    """A folder that lasts for the run, so that a second peer finds what the first compiled."""
    folder = mkdtemp()
    atexit.register(shutil.rmtree, folder)
    for source, target in (("pipeline", "."), ("extract", "extract"), ("match", "match")):
        archive = subprocess.check_output(["git", "archive", f"{commit}:{source}"], cwd=_ROOT)
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(Path(folder, "ridgematch", target), filter="data")
    return folder
