"""Processes that read prints. Half of an extraction holds Python's lock, so threads gain little.

Each is called through a pipe of its own: a `ProcessPoolExecutor` adds two threads to every call,
and loses all its work when one process dies.
"""

import multiprocessing
import signal
import warnings
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from multiprocessing.connection import Connection
from queue import SimpleQueue
from typing import Any, TypeVar

import cv2

from ..input.inspection import Contents, Inspection
from ..warm_up import warm_up
from .guard import RefusalError

Read = TypeVar("Read", Inspection, Contents)


class Readers:
    """So many processes, each ready when this returns. With none, the caller's thread reads."""

    def __init__(self, count: int) -> None:
        self.count = count
        self._idle: SimpleQueue[Connection] = SimpleQueue()
        for reader in [_start_reader() for _ in range(count)]:
            _call(reader, warm_up)
            self._idle.put(reader)

    def run(self, read: Callable[..., Read], *arguments: Any, with_stages: bool = False) -> Read:
        """Call a function of `input.reading`. The stages are large, and only plots need them."""
        if not self.count:
            return read(*arguments)
        reader = self._idle.get()
        try:
            return _call(reader, _read, read, arguments, with_stages)
        except (EOFError, OSError):
            reader = _start_reader()
            raise RefusalError(503, "the process that read the print died; try again") from None
        finally:
            self._idle.put(reader)

    def close(self) -> None:
        """Wait for their work, and end them."""
        for _ in range(self.count):
            self._idle.get().close()


def _start_reader() -> Connection:
    ours, theirs = multiprocessing.Pipe()
    with theirs:
        multiprocessing.get_context("spawn").Process(
            target=_answer_calls, args=(theirs,), daemon=True
        ).start()
    return ours


def _call(reader: Connection, function: Callable[..., Any], *arguments: Any) -> Any:
    reader.send((function, arguments))
    if isinstance(result := reader.recv(), Exception):
        raise result
    return result


def _answer_calls(service: Connection) -> None:
    """A reader outlasts the signals that stop the service, and ends when its pipe closes."""
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.SIG_IGN)
    warnings.simplefilter("ignore")
    cv2.setNumThreads(1)
    with suppress(EOFError, OSError):
        while True:
            function, arguments = service.recv()
            try:
                result = function(*arguments)
            except Exception as error:
                result = error
            service.send(result)


def _read(
    read: Callable[..., Inspection | Contents], arguments: tuple, with_stages: bool
) -> Inspection | Contents:
    found = read(*arguments)
    if with_stages:
        return found
    if isinstance(found, Inspection):
        return replace(found, stages=None)
    return replace(found, prints=tuple(replace(one, stages=None) for one in found.prints))
