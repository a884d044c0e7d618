"""Reading many files, in blocks. One bad file does not stop the others."""

import time
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from ..errors import RidgematchError, about
from ..input.inspection import Inspection
from ..input.options import ReadOptions
from ..input.reading import read_sent
from ..input.sources import read_file
from .executors import Executor, Progress

_BLOCK_FILES, _BLOCK_BYTES = 4, 4_000_000


class Outcome(NamedTuple):
    """What became of one file."""

    result: Inspection | RidgematchError
    seconds: float

    def inspection(self) -> Inspection:
        """The result, or its error raised."""
        if isinstance(self.result, RidgematchError):
            raise self.result
        return self.result


class _Parcel(NamedTuple):
    """A file's content travels with the work, so workers need no shared disk."""

    content: bytes | RidgematchError
    name: str
    folder: Path
    options: ReadOptions


def read_many(
    paths: Sequence[Path], options: ReadOptions, executor: Executor, progress: Progress
) -> Iterator[Outcome]:
    """One outcome for each path, in order."""
    done = 0
    for outcomes in executor.map(_read_block, _blocks(paths, options)):
        done += len(outcomes)
        progress("Reading", done, len(paths))
        yield from outcomes


def _blocks(paths: Sequence[Path], options: ReadOptions) -> Iterator[list[_Parcel]]:
    block, size = [], 0
    for path in paths:
        content: bytes | RidgematchError
        try:
            with about(path):
                content = read_file(path)
            size += len(content)
        except RidgematchError as error:
            content = error
        block.append(_Parcel(content, str(path), path.parent.resolve(), options))
        if len(block) == _BLOCK_FILES or size > _BLOCK_BYTES:
            yield block
            block, size = [], 0
    if block:
        yield block


def _read_block(block: list[_Parcel]) -> list[Outcome]:
    return [_read_parcel(parcel) for parcel in block]


def _read_parcel(parcel: _Parcel) -> Outcome:
    if isinstance(parcel.content, RidgematchError):
        return Outcome(parcel.content, 0)
    started = time.perf_counter()
    result: Inspection | RidgematchError
    try:
        result = read_sent(parcel.content, parcel.name, parcel.folder, parcel.options)
    except RidgematchError as error:
        result = RidgematchError(str(error))  # without the traceback, which holds the image
    return Outcome(result, time.perf_counter() - started)
