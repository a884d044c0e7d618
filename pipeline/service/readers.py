"""Processes that read prints. Half of an extraction holds Python's lock, so threads gain little."""

import multiprocessing
import os
import signal
import threading
import warnings
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from dataclasses import replace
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
        self._idle: SimpleQueue[ProcessPoolExecutor] = SimpleQueue()
        readers = [_new_reader() for _ in range(count)]
        for reader, ready in [(one, one.submit(warm_up)) for one in readers]:
            ready.result()
            self._idle.put(reader)

    def run(self, read: Callable[..., Read], *arguments: Any, with_stages: bool = False) -> Read:
        """Call a function of `input.reading`. The stages are large, and only plots need them."""
        if not self.count:
            return read(*arguments)
        reader = self._idle.get()
        try:
            return reader.submit(_read, read, arguments, with_stages).result()
        except BrokenExecutor:
            reader = _new_reader()
            raise RefusalError(503, "the process that read the print died; try again") from None
        finally:
            self._idle.put(reader)

    def close(self) -> None:
        """Wait for their work, and end them."""
        for _ in range(self.count):
            self._idle.get().shutdown()


def _new_reader() -> ProcessPoolExecutor:
    """A pool of its own, so that its death costs only its own request."""
    return ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), _set_up)


def _set_up() -> None:
    """A reader outlasts the signals that stop the service, but never the service itself."""

    def end_with_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(0)

    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.SIG_IGN)
    threading.Thread(target=end_with_parent, daemon=True).start()
    warnings.simplefilter("ignore")
    cv2.setNumThreads(1)


def _read(read: Callable[..., Read], arguments: tuple, with_stages: bool) -> Read:
    found = read(*arguments)
    if with_stages:
        return found
    if isinstance(found, Inspection):
        return replace(found, stages=None)
    return replace(found, prints=tuple(replace(one, stages=None) for one in found.prints))
