"""Reading many files, in blocks. One bad file does not stop the others."""

import time
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import BinaryIO, NamedTuple

from ..errors import RidgematchError, about
from ..input.inspection import Contents, Inspection
from ..input.options import ReadOptions
from ..input.reading import Sent, read, read_all
from ..input.sources.opening import content_of, folder_of, name_of
from .executors import Executor, Progress

_BLOCK_FILES, _BLOCK_BYTES = 4, 4_000_000


class Outcome(NamedTuple):
    """What became of one file."""

    result: Contents | RidgematchError
    seconds: float

    def contents(self) -> Contents:
        """The result, or its error raised."""
        if isinstance(self.result, RidgematchError):
            raise self.result
        return self.result

    def inspection(self) -> Inspection:
        """The same, of a file that was read for one print."""
        return self.contents().prints[0]


def read_many(
    files: Sequence[Path | BinaryIO],
    options: ReadOptions,
    executor: Executor,
    progress: Progress,
    every_print: bool = False,
) -> Iterator[Outcome]:
    """One outcome for each file, in order. The stages are left behind."""
    done = 0
    for outcomes in executor.map(partial(_read_block, options, every_print), _blocks(files)):
        done += len(outcomes)
        progress("Reading", done, len(files))
        yield from outcomes


def _blocks(files: Sequence[Path | BinaryIO]) -> Iterator[list[Sent | RidgematchError]]:
    """A file's content travels with the work, so workers need no shared disk."""
    block: list[Sent | RidgematchError] = []
    size = 0
    for file in files:
        name, folder = name_of(file, "input"), folder_of(file)
        try:
            with about(name):
                content = content_of(file)
            block.append(Sent(content, name, folder and folder.resolve()))
            size += len(content)
        except RidgematchError as error:
            block.append(error)
        if len(block) == _BLOCK_FILES or size > _BLOCK_BYTES:
            yield block
            block, size = [], 0
    if block:
        yield block


def _read_block(
    options: ReadOptions, every_print: bool, block: list[Sent | RidgematchError]
) -> list[Outcome]:
    return [
        _read_sent(one, options, every_print) if isinstance(one, Sent) else Outcome(one, 0)
        for one in block
    ]


def _read_sent(sent: Sent, options: ReadOptions, every_print: bool) -> Outcome:
    started = time.perf_counter()
    result: Contents | RidgematchError
    try:
        if every_print:
            result = read_all(sent, options)
        else:
            one = read(sent, options)
            result = Contents((one,), one.warnings)
        result = replace(result, prints=tuple(replace(one, stages=None) for one in result.prints))
    except RidgematchError as error:
        result = RidgematchError(str(error))  # without the traceback, which holds the image
    return Outcome(result, time.perf_counter() - started)
