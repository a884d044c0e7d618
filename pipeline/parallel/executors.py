"""Where blocks of work run: on local threads, or on a Dask cluster."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from numbers import Integral
from typing import Any, TypeVar

from ..errors import RidgematchError
from ..notices import Code, Notice, phrase

Work = TypeVar("Work")
Result = TypeVar("Result")
Progress = Callable[[str, int, int], None]
"""Is told what is being done, how much of it is done, and how much there is."""

_CONNECT_SECONDS = 10
_WORKERS_SECONDS = 60


@dataclass(frozen=True)
class Executor:
    """Runs a function on blocks, `width` at a time."""

    submit: Callable[..., Any]  # returns a future
    width: int

    def map(
        self, function: Callable[[Work], Result], blocks: Iterable[Work], ahead: int = 4
    ) -> Iterator[Result]:
        """Results in order. Only `ahead` blocks a worker are drawn early, which bounds memory."""
        pending: deque[Any] = deque()
        for block in blocks:
            pending.append(self.submit(function, block))
            if len(pending) >= ahead * self.width:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()


def _at_once(function: Callable[[Any], Any], block: Any) -> Future[Any]:
    done: Future[Any] = Future()
    done.set_result(function(block))
    return done


INLINE = Executor(_at_once, 1)
"""On the caller's thread, for work too small to share."""


@contextmanager
def open_executor(jobs: int | None = None, scheduler: str | None = None) -> Iterator[Executor]:
    """`jobs` threads, by default one a core; or the workers of a Dask scheduler."""
    if jobs is not None and (isinstance(jobs, bool) or not isinstance(jobs, Integral) or jobs < 1):
        raise RidgematchError(f"jobs must be 1 or more, not {jobs!r}", code=Code.BAD_OPTION)
    if scheduler:
        with _cluster(scheduler) as executor:
            yield executor
        return
    width = int(jobs or core_count())
    pool = ThreadPoolExecutor(width)
    try:
        yield Executor(pool.submit, width)
    finally:
        pool.shutdown(cancel_futures=True)


def unused_jobs(jobs: int | None, scheduler: str | None) -> list[Notice]:
    """A notice if both are given."""
    cause = phrase("{jobs} is ignored: the workers of the scheduler set their own threads")
    return [Notice(Code.OPTION_IGNORED, cause)] if jobs and scheduler else []


def no_progress(_task: str, _done: int, _total: int) -> None:
    """Show nothing."""


def core_count() -> int:
    """Count the cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def _cluster(address: str) -> Iterator[Executor]:
    try:
        from distributed import Client
    except ImportError:
        raise RidgematchError(
            "a scheduler needs Dask: install ridgematch[cluster]", code=Code.MISSING_EXTRA
        ) from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, TypeError, ValueError):
        raise RidgematchError(
            f"{address}: no Dask scheduler answers there", code=Code.NO_CLUSTER
        ) from None
    with client:
        try:
            client.wait_for_workers(1, timeout=_WORKERS_SECONDS)
        except TimeoutError:
            raise RidgematchError(
                f"{address}: the scheduler has no workers", code=Code.NO_CLUSTER
            ) from None

        def submit(function: Callable[[Any], Any], block: Any) -> Any:
            # In a partial, the block is opaque to Dask, which would otherwise search it for tasks.
            return client.submit(partial(function, block), pure=False)

        yield Executor(submit, max(4, sum(client.nthreads().values())))
