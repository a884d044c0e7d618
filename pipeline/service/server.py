"""Listening, and stopping in good order."""

import ipaddress
import signal
import socket
import ssl
from collections.abc import Callable, Iterable, Sequence
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

import uvicorn

from ..errors import RidgematchError, about
from ..gallery.engine import GalleryEngine
from ..notices import Code, Notice, phrase
from ..notices.uncached import uncached_notices
from ..operations.warm_up import warm_up
from ..parallel.executors import core_count
from .access.audit import Audit
from .access.tokens import Tokens
from .app import make_app
from .readers import Readers
from .shared import Shared

_MOST_READERS = 8  # each takes some 200 MB, and the one thread of HTTP can feed no more
_ACCEPTED_AT_ONCE, _QUEUED = 32, 2048  # connections
_GRACE = 150  # seconds for requests to finish; longer than a writer waits for another


class _Server(uvicorn.Server):
    async def startup(self, sockets: list[socket.socket] | None = None) -> None:
        """asyncio has one number for how many may queue and how many it accepts in one go."""
        await super().startup(sockets)
        for listener in sockets or ():
            listener.listen(_QUEUED)


class Listening(NamedTuple):
    """Where and how the service is reached."""

    host: str
    port: int
    origins: Sequence[str] = ()
    tls_cert: Path | None = None
    tls_key: Path | None = None  # unless it is in the same file


def check_tls(certificate: Path | None, key: Path | None) -> None:
    """Refuse files with which no connection could be made."""
    if not certificate:
        if key:
            raise RidgematchError(phrase("{tls_key} needs {tls_cert}"), code=Code.BAD_OPTION)
        return
    for file, label in ((certificate, b"CERTIFICATE"), (key or certificate, b"PRIVATE KEY")):
        with about(file):
            if label not in (content := file.read_bytes()):
                cause = f"holds no {label.decode().lower()} in the PEM format"
                raise RidgematchError(cause, code=Code.BAD_OPTION)
    with about(file):
        try:
            ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER).load_cert_chain(certificate, key, "")
        except ssl.SSLError:
            cause = f"is not the key of {certificate}, or one of the two is damaged"
            cause = "needs a password; store it without" if b"ENCRYPTED" in content else cause
            raise RidgematchError(cause, code=Code.BAD_OPTION) from None


def run(
    gallery: GalleryEngine,
    listening: Listening,
    tokens: Tokens,
    audit: Audit,
    most_failures: int | None,
    say: Callable[[str], None],
    say_warnings: Callable[[Iterable[Notice]], None],
    made_token: str = "",
) -> None:
    """Compile, then serve until SIGTERM or Ctrl-C. Nothing answers before all is ready.

    With a `made_token`, it says which address opens the console with that token.
    """
    host, port, origins, certificate, key = listening
    warm_up()
    say_warnings(uncached_notices())
    with about(f"{host}:{port}"):
        family, *_, address = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)[0]
        listener = socket.create_server(address, family=family, backlog=_QUEUED)
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    bound, port = listener.getsockname()[:2]
    if not (certificate or ipaddress.ip_address(bound).is_loopback):
        cause = "other machines can connect, and prints and the token travel in the clear"
        remedy = phrase("use {tls_cert}, or put TLS in front")
        say_warnings([Notice(Code.UNENCRYPTED, cause, remedy)])
    # One reader to spare, or a core would idle while a request is handed over.
    readers = Readers(min(core_count() + 1, _MOST_READERS) if core_count() > 1 else 0)
    shared = Shared(gallery, readers, tokens, audit, most_failures)
    server = _Server(
        uvicorn.Config(
            make_app(shared, origins),
            http=shared.connections.protocol(),
            backlog=_ACCEPTED_AT_ONCE,
            proxy_headers=False,
            log_level="error",
            access_log=False,
            server_header=False,
            ws="none",
            ssl_certfile=certificate,
            ssl_keyfile=key,
            timeout_graceful_shutdown=_GRACE,
        )
    )
    for number in (signal.SIGINT, signal.SIGTERM):  # uvicorn raises them again when it has finished
        signal.signal(number, server.handle_exit)
    scheme = "https" if certificate else "http"
    if made_token:
        reachable = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(bound, bound)
        say(f"For the console, open {scheme}://{_address(reachable, port)}/#token={made_token}")
    say(f"Serving {gallery.name} on {scheme}://{_address(bound, port)}")
    with listener, closing(readers):
        server.run([listener])


def _address(host: str, port: int) -> str:
    return f"{f'[{host}]' if ':' in host else host}:{port}"
