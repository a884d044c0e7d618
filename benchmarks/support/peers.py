"""A version of ridgematch in a process of its own, so that two can take turns in one run."""

import io
import os
import pickle
import subprocess
import sys
import tarfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

RELEASE = "3e7824a"
_ROOT, _TASKS = Path(__file__).parents[2], Path(__file__).with_name("timed_tasks.py")

Peer = Callable[..., Any]
"""Takes the name of a function of `timed_tasks` and its arguments, and returns its result."""


@contextmanager
def peer(commit: str | None = None, **environment: str) -> Iterator[Peer]:
    """The code of a commit of this repository, or else the one that is installed."""
    with TemporaryDirectory() as folder:
        if commit:
            _unpack(commit, Path(folder))
        with subprocess.Popen(
            [sys.executable, "-P", _TASKS],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | environment | {"PYTHONPATH": folder},
        ) as process:

            def call(*task: object) -> Any:
                assert process.stdin and process.stdout
                pickle.dump(task, process.stdin)
                process.stdin.flush()
                return pickle.load(process.stdout)

            yield call


def _unpack(commit: str, folder: Path) -> None:
    for source, target in (("pipeline", "."), ("extract", "extract"), ("match", "match")):
        archive = subprocess.check_output(["git", "archive", f"{commit}:{source}"], cwd=_ROOT)
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(folder / "ridgematch" / target, filter="data")
