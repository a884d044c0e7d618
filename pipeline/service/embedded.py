"""The service as an ASGI application, for a server or a program that is not ours."""

import os
from collections.abc import Iterable
from numbers import Integral

from fastapi import FastAPI

from ..errors import RidgematchError, warn
from ..gallery.engine import open_gallery
from ..notices import Code
from ..notices.wording import shown_value
from ..operations.warm_up import warm_up
from ..output.files import PathLike, path_of, place_of
from .access.audit import Audit
from .access.tokens import Tokens
from .app import make_app
from .origins import origins_of
from .readers import Readers
from .shared import Shared


def create_app(
    gallery: PathLike,
    *,
    tokens: PathLike | None = None,
    audit: PathLike | None = None,
    max_failures: int | None = None,
    cors: Iterable[str] | str | None = None,
) -> FastAPI:
    """Make the HTTP service and its console, to mount in an application or to give to a server.

    As for `ridgematch serve`, `RIDGEMATCH_TOKEN` is an admin's token and `RIDGEMATCH_KEY` is the
    gallery's key. The address, TLS and the number of processes are the server's business: the
    application starts no process to read prints, and needs no lifespan events.

    Parameters
    ----------
    gallery
        A file or `postgresql://...`. It is made if it is missing.
    tokens
        A file with lines of `NAME ROLE TOKEN`.
    audit
        A file to which each operation and each refusal appends a line.
    max_failures
        After so many failures in a row, an id or a token must wait.
    cors
        The origins whose pages may call it from a browser, such as `https://example.org`.

    Returns
    -------
    FastAPI
        An ASGI application that is ready to answer, as all its kernels have been compiled.

    Raises
    ------
    RidgematchError
        If no token is set, or the gallery or one of the files cannot be opened.

    Examples
    --------
    >>> app = FastAPI()  # doctest: +SKIP
    >>> app.mount("/fingerprints", create_app("people.db", tokens="tokens"))  # doctest: +SKIP
    """
    if not (max_failures is None or (isinstance(max_failures, Integral) and max_failures > 0)):
        cause = f"max_failures must be a whole number from 1 up, not {shown_value(max_failures)}"
        raise RidgematchError(cause, code=Code.BAD_OPTION)
    origins, token = origins_of(cors), os.environ.get("RIDGEMATCH_TOKEN", "").strip()
    if not token and tokens is None:
        remedy = "set RIDGEMATCH_TOKEN, or name a file of them as tokens"
        raise RidgematchError("the service needs a token", code=Code.BAD_TOKENS, remedy=remedy)
    callers = Tokens(token, None if tokens is None else path_of(tokens, "tokens"), warn)
    log = Audit(None if audit is None else path_of(audit, "audit"))
    opened = open_gallery(place_of(gallery), True, os.environ.get("RIDGEMATCH_KEY") or None)
    warm_up()
    return make_app(Shared(opened, Readers(None), callers, log, max_failures), origins)
