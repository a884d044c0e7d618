"""Processes that read prints. Half of an extraction holds Python's lock, so threads gain little.

Each is called through a pipe of its own: a `ProcessPoolExecutor` adds two threads to every call,
and loses all its work when one process dies.
"""

import multiprocessing
import os
import signal
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from queue import SimpleQueue
from threading import BoundedSemaphore, Event, Lock
from typing import Any

import cv2

from ..errors import RidgematchError
from ..formats.sizes import SlowParsingError
from ..input.limits import HeavyWorkError
from ..input.sources import Given
from ..notices import Code
from ..operations.reading.files import Wanted, read
from ..operations.reading.inspection import Contents
from ..operations.warm_up import warm_up

_POLL = 0.1  # seconds between looks at whether the work is still wanted
_LIGHT_PIXELS = 2_500_000  # a slap
_LIGHT_PRINTS = 24  # a card
_LIGHT_BYTES = 4 * _LIGHT_PIXELS
_LIGHT_PARSING = 0.25  # seconds of the processor, for one file
_LIGHT_SECONDS = 2  # of reading, for all the files of a request
MOST_HEAVY = 4  # requests, of which one is worked on


class _Reader:
    """A process, which starts when it is first called."""

    def __init__(self, niceness: int = 0) -> None:
        self._niceness = niceness
        self._running: tuple[BaseProcess, Connection] | None = None

    def start(self) -> Connection:
        if self._running is None:
            ours, theirs = multiprocessing.Pipe()
            process = multiprocessing.get_context("spawn").Process(
                target=_answer_calls, args=(theirs, self._niceness), daemon=True
            )
            with theirs:
                process.start()
            self._running = process, ours
        return self._running[1]

    def call(self, unwanted: Event, function: Callable[..., Any], *arguments: Any) -> Any:
        try:
            (pipe := self.start()).send((function, arguments))
            while not pipe.poll(_POLL):
                if unwanted.is_set():
                    self.stop()
                    raise client_left()
            result = pipe.recv()
        except (EOFError, OSError):
            self.stop()
            self.start()
            raise RidgematchError(
                "the process that read the print died; try again", code=Code.BUSY
            ) from None
        if isinstance(result, Exception):
            raise result
        return result

    def stop(self) -> None:
        if self._running:
            (process, pipe), self._running = self._running, None
            process.kill()
            process.join()
            pipe.close()


class _OwnThread(_Reader):
    """Stands in for a process where none may be started. Its work cannot be stopped."""

    def call(self, _unwanted: Event, function: Callable[..., Any], *arguments: Any) -> Any:
        return function(*arguments)


class Readers:
    """So many processes for light work, each ready when this returns; with none, threads do it.

    Heavy work waits for one more process, of low priority, so that it starves nothing.
    """

    def __init__(self, count: int | None) -> None:
        """With None, not even heavy work has a process."""
        self.count = count or 0
        self._idle: SimpleQueue[_Reader] = SimpleQueue()
        self._heavy, self._heavy_turn = _OwnThread() if count is None else _Reader(10), Lock()
        self._heavy_places = BoundedSemaphore(MOST_HEAVY)
        readers = [_Reader() for _ in range(self.count)]
        for reader in readers:
            reader.start()
        for reader in readers:
            reader.call(Event(), warm_up)
            self._idle.put(reader)

    def read_light(
        self, given: Given, wanted: Wanted, with_stages: bool, unwanted: Event
    ) -> Contents:
        """Raises `HeavyWorkError` or `SlowParsingError` as soon as it turns out to be more."""
        if isinstance(given.source, bytes) and len(given.source) > _LIGHT_BYTES:
            raise HeavyWorkError
        options = replace(given.options, parsing_seconds=_LIGHT_PARSING)
        given = given._replace(options=options, light=_LIGHT_PIXELS)
        if not self.count:
            return read(given, wanted)
        reader = self._idle.get()
        try:
            if unwanted.is_set():
                raise client_left()
            # Light work is let finish, which takes less than starting a new process.
            return reader.call(Event(), _read, given, wanted, with_stages)
        finally:
            self._idle.put(reader)

    @contextmanager
    def heavy_turn(self, unwanted: Event) -> Iterator[_Reader]:
        """Inside, no other heavy request is worked on."""
        if not self._heavy_places.acquire(blocking=False):
            raise RidgematchError(
                f"busy with {MOST_HEAVY} large requests; try again", code=Code.BUSY
            )
        try:
            while not self._heavy_turn.acquire(timeout=_POLL):
                if unwanted.is_set():
                    raise client_left()
            try:
                yield self._heavy
            finally:
                self._heavy_turn.release()
        finally:
            self._heavy_places.release()

    def close(self) -> None:
        """Wait for their work, and end them."""
        for _ in range(self.count):
            self._idle.get().stop()
        with self._heavy_turn:
            self._heavy.stop()


class RequestReader(ExitStack):
    """Reads for one request, which keeps its turn for heavy work until it leaves this context."""

    def __init__(self, readers: Readers, unwanted: Event) -> None:
        super().__init__()
        self._readers, self._unwanted = readers, unwanted
        self._heavy: _Reader | None = None
        self._seconds, self._prints = 0.0, 0

    def read(self, given: Given, wanted: Wanted, with_stages: bool = False) -> Contents:
        """This serves as an operation's `Reader`."""
        if self._unwanted.is_set():
            raise client_left()
        if not self._heavy and self._seconds < _LIGHT_SECONDS:
            with suppress(HeavyWorkError, SlowParsingError):
                return self._read_light(given, wanted, with_stages)
        return self._become_heavy().call(self._unwanted, _read, given, wanted, with_stages)

    def _read_light(self, given: Given, wanted: Wanted, with_stages: bool) -> Contents:
        started = time.monotonic()
        try:
            contents = self._readers.read_light(given, wanted, with_stages, self._unwanted)
        finally:
            self._seconds += time.monotonic() - started
        self._prints += len(contents.prints)
        if self._prints > 2 * _LIGHT_PRINTS:  # it is their matching that is heavy
            self._become_heavy()
        return contents

    def _become_heavy(self) -> _Reader:
        if self._unwanted.is_set():
            raise client_left()
        self._heavy = self._heavy or self.enter_context(self._readers.heavy_turn(self._unwanted))
        return self._heavy


def client_left() -> RidgematchError:
    """Make the error for work that nobody waits for."""
    return RidgematchError("the client left before the answer", code=Code.INTERRUPTED)


def _answer_calls(service: Connection, niceness: int) -> None:
    """A reader outlasts the signals that stop the service, and ends when its pipe closes."""
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.SIG_IGN)
    if hasattr(os, "nice"):
        os.nice(niceness)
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


def _read(given: Given, wanted: Wanted, with_stages: bool) -> Contents:
    return read(given, wanted) if with_stages else read(given, wanted).without_stages()
