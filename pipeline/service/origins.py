"""The web sites whose pages may call the service from a browser."""

import re
from collections.abc import Iterable, Sequence

from fastapi import FastAPI
from starlette.middleware.cors import CORSMiddleware

from ..errors import RidgematchError
from ..notices import Code, phrase
from ..notices.wording import shown_value
from .api.description import FROM_PAGE

_ORIGIN = re.compile(r"([a-z][a-z0-9+.-]*)://([a-z0-9_.-]+|\[[0-9a-f:.]+\])(:\d{1,5})?/?")
_USUAL_PORTS = {"http": ":80", "https": ":443"}  # which a browser leaves out


def origins_of(given: Iterable[str] | str | None) -> list[str]:
    """Spell each as a browser does. A wildcard is refused, like all else that is no origin."""
    if isinstance(given, Iterable) and not isinstance(given, str | bytes):
        return list(map(_origin, given))
    return [] if given is None else [_origin(given)]


def allow(app: FastAPI, origins: Sequence[str]) -> None:
    """Call this last. A preflight carries no token, so it must be answered before the guard."""
    app.add_middleware(
        CORSMiddleware,
        allow_origins=origins,
        allow_methods=("GET", "HEAD", "POST"),
        allow_headers=("Authorization", "Content-Type", FROM_PAGE),
        expose_headers=("Retry-After",),
    )


def _origin(text: object) -> str:
    if not (found := isinstance(text, str) and _ORIGIN.fullmatch(text.strip().lower())):
        cause = phrase("{cors} takes a scheme and a host, not {}", shown_value(text))
        remedy = "name each site in full, as in https://app.example.org:8443"
        raise RidgematchError(cause, code=Code.BAD_OPTION, remedy=remedy)
    scheme, host, port = found.groups("")
    return f"{scheme}://{host}{'' if port == _USUAL_PORTS.get(scheme) else port}"
