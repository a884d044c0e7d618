"""`ridgematch serve`."""

import os
import secrets
from importlib.util import find_spec
from typing import Annotated

from typer import Option

from ..errors import RidgematchError
from . import options as o
from .console import SUCCESS, command, say
from .inputs import open_gallery


@command
def serve(
    path: o.GalleryPath,
    host: Annotated[
        str, Option("--host", metavar="ADDRESS", help="Put TLS in front before you change it.")
    ] = "127.0.0.1",
    port: Annotated[
        int, Option("--port", metavar="N", min=0, max=65535, help="0 takes a free one.")
    ] = 8000,
) -> int:
    """Serve a gallery over HTTP, making it if it is missing. The token is RIDGEMATCH_TOKEN."""
    if not all(map(find_spec, ("fastapi", "uvicorn", "python_multipart"))):
        raise RidgematchError('serving needs FastAPI and uvicorn: pip install ".[server]"')
    from ..service import run

    token = os.environ.get("RIDGEMATCH_TOKEN", "").strip()
    with open_gallery(path, create=True) as file:
        if not token:
            token = secrets.token_urlsafe(24)
            print(f"RIDGEMATCH_TOKEN is not set, so for this run the token is {token}", flush=True)
        run(file, host, port, token, say)
    return SUCCESS
