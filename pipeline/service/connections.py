"""Connections that hold no request with a token. They may be closed, so that others get in."""

import asyncio
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from uvicorn.protocols.http.h11_impl import H11Protocol

_SILENCE = 10  # seconds in which the next request's headers must be whole
_MOST = 4096
_SPARE_FILES = 300  # for the gallery, the readers, and connections that are just being accepted

Address = tuple[Any, ...]  # host and port


class Connections:
    """When there are too many, the one that has waited longest goes. Use it on the event loop."""

    def __init__(self) -> None:
        self._most = _MOST
        self._open: dict[Address, asyncio.Transport] = {}
        self._waiting: dict[Address, asyncio.TimerHandle] = {}  # the longest first

    def protocol(self) -> type[asyncio.Protocol]:
        """uvicorn's, which reports here. Its other one, of httptools, takes headers of any size."""
        self._most = max(min(_open_files() - _SPARE_FILES, _MOST), 32)
        opened, closed = self._opened, self._closed

        class Watched(H11Protocol):
            def connection_made(self, transport: Any) -> None:
                super().connection_made(transport)
                self.address = tuple(transport.get_extra_info("peername") or ("", id(self)))[:2]
                opened(self.address, transport)

            def connection_lost(self, error: Exception | None) -> None:
                closed(self.address)
                super().connection_lost(error)

        return Watched

    def heard(self, address: Address) -> None:
        """A whole request has come, so its silence starts again."""
        self._stop_waiting(address)
        if address in self._open:
            loop = asyncio.get_running_loop()
            self._waiting[address] = loop.call_later(_SILENCE, self._drop, address)

    @contextmanager
    def serving(self, address: Address) -> Iterator[None]:
        """Inside, it is not closed."""
        self._stop_waiting(address)
        try:
            yield
        finally:
            self.heard(address)

    def _opened(self, address: Address, transport: asyncio.Transport) -> None:
        self._open[address] = transport
        self.heard(address)
        if len(self._open) > self._most:
            self._drop(next(iter(self._waiting)))

    def _closed(self, address: Address) -> None:
        self._stop_waiting(address)
        self._open.pop(address, None)

    def _drop(self, address: Address) -> None:
        self._open[address].abort()
        self._closed(address)

    def _stop_waiting(self, address: Address) -> None:
        if timer := self._waiting.pop(address, None):
            timer.cancel()


def _open_files() -> int:
    """How many this process may have, once it has asked for all that it needs."""
    try:
        import resource
    except ImportError:  # Windows
        return _MOST
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    wanted = _MOST + _SPARE_FILES if hard < 0 else min(_MOST + _SPARE_FILES, hard)
    if 0 <= soft < wanted:
        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, hard))
            return wanted
    return soft if soft >= 0 else wanted
