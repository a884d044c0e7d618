"""Reading many files, in blocks. One bad file does not stop the others."""

import time
from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

from ...errors import RidgematchError, about
from ...input.sources import Given, content_of
from ...notices import Notice
from ...parallel.executors import Executor, Progress
from .files import Wanted, read
from .inspection import Contents

_BLOCK_FILES, _BLOCK_BYTES = 4, 4_000_000


class Attempt(NamedTuple):
    """What became of one file."""

    result: Contents | Notice  # not the error itself, whose traceback holds the image
    seconds: float


def read_many(
    files: Sequence[Given], wanted: Wanted, executor: Executor, progress: Progress
) -> Iterator[Attempt]:
    """Make one attempt for each file, in order. The stages are left behind."""
    done = 0
    for attempts in executor.map(partial(_read_block, wanted), _blocks(files)):
        done += len(attempts)
        progress("Reading", done, len(files))
        yield from attempts


def _blocks(files: Sequence[Given]) -> Iterator[list[Given | Notice]]:
    """A file's content travels with the work, so workers need no shared disk."""
    block: list[Given | Notice] = []
    size = 0
    for file in files:
        try:
            with about(file.name):
                content = content_of(file.source)
            block.append(
                Given(content, file.options, file.name, file.folder and file.folder.resolve())
            )
            size += len(content)
        except RidgematchError as error:
            block.append(error.notice)
        if len(block) == _BLOCK_FILES or size > _BLOCK_BYTES:
            yield block
            block, size = [], 0
    if block:
        yield block


def _read_block(wanted: Wanted, block: list[Given | Notice]) -> list[Attempt]:
    return [_attempt(one, wanted) if isinstance(one, Given) else Attempt(one, 0) for one in block]


def _attempt(file: Given, wanted: Wanted) -> Attempt:
    started = time.perf_counter()
    result: Contents | Notice
    try:
        result = read(file, wanted).without_stages()
    except RidgematchError as error:
        result = error.notice
    return Attempt(result, time.perf_counter() - started)
