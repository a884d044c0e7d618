"""`ridgematch serve`."""

import os
import secrets
from pathlib import Path
from typing import Annotated

from typer import Option

from .. import options as o
from ..inputs import gallery_at
from ..terminal import SUCCESS, command, say, say_warnings


@command
def serve(
    path: o.GalleryPath,
    host: Annotated[
        str, Option("--host", metavar="ADDRESS", help="Use TLS before you change it.")
    ] = "127.0.0.1",
    port: Annotated[
        int, Option("--port", metavar="N", min=0, max=65535, help="0 takes a free one.")
    ] = 8000,
    tokens: Annotated[
        Path | None,
        o.option("--tokens", "FILE", "Lines of NAME ROLE TOKEN; roles: door, desk, admin."),
    ] = None,
    audit: Annotated[
        Path | None, o.option("--audit", "FILE", "Append a line for each operation and refusal.")
    ] = None,
    max_failures: Annotated[
        int | None, Option("--max-failures", metavar="N", min=1, help="Then an id or token waits.")
    ] = None,
    cors: Annotated[
        list[str] | None,
        o.option("--cors", "ORIGIN", "A site that may call it; repeatable."),
    ] = None,
    tls_cert: Annotated[
        Path | None, o.option("--tls-cert", "FILE", "Serve HTTPS with this PEM certificate chain.")
    ] = None,
    tls_key: Annotated[
        Path | None, o.option("--tls-key", "FILE", "Its private key, unless that file holds it.")
    ] = None,
) -> int:
    """Serve a gallery over HTTP, making it if it is missing. RIDGEMATCH_TOKEN is an admin's."""
    from ...service.access.audit import Audit
    from ...service.access.tokens import Tokens
    from ...service.origins import origins_of
    from ...service.server import Listening, check_tls, run

    listening = Listening(host, port, origins_of(cors), tls_cert, tls_key)
    check_tls(tls_cert, tls_key)
    token = os.environ.get("RIDGEMATCH_TOKEN", "").strip()
    made = "" if token or tokens else secrets.token_urlsafe(24)
    callers, log = Tokens(token or made, tokens, say_warnings), Audit(audit)
    with gallery_at(path, create=True) as gallery:
        if made:
            print(f"RIDGEMATCH_TOKEN is not set, so for this run the token is {made}", flush=True)
        run(gallery, listening, callers, log, max_failures, say, say_warnings, made)
    return SUCCESS
