"""What the service sends back: JSON, with notices in its terms and a status for each code."""

import json
from typing import Any

from starlette.responses import Response

from ...errors import RidgematchError
from ...gallery.attempts import TooManyFailuresError
from ...notices import Code, Terms, error_members

STATUSES = {  # any other is 422
    Code.BAD_REQUEST: 400,
    Code.UNAUTHORIZED: 401,
    Code.FORBIDDEN: 403,
    Code.UNKNOWN_ID: 404,
    Code.SLOW_BODY: 408,
    Code.DUPLICATE: 409,
    Code.ID_TAKEN: 409,
    Code.BODY_TOO_LARGE: 413,
    Code.TOO_MANY_FAILURES: 429,
    Code.BUSY: 503,
    Code.MISSING_KEY: 503,
    Code.WRONG_KEY: 503,
    Code.NOT_AUDITED: 503,
    Code.DAMAGED_ENTRY: 503,
    Code.DAMAGED_GALLERY: 503,
    Code.GALLERY_UNAVAILABLE: 503,
    Code.NEWER_GALLERY: 503,
    Code.NOT_A_GALLERY: 503,
}
_HEADERS = {
    Code.UNAUTHORIZED: {"WWW-Authenticate": "Bearer"},
    Code.SLOW_BODY: {"Connection": "close"},
    Code.BUSY: {"Retry-After": "1"},
}
_REMEDIES = {
    **{
        name: f"the command `ridgematch gallery {name}`"
        for name in ("check", "duplicates", "rekey")
    },
    "enrol": "the field prints",
    "key": "the service's RIDGEMATCH_KEY",
}


def fields(name: str, value: object) -> str:
    """Options as the fields of a request."""
    if isinstance(value, tuple):
        value = "{}x{}".format(*value)
    setting = "" if value is None else f"={'true' if value is True else value}"
    return _REMEDIES.get(name) or f"the field {name}{setting}"


def no_options(_name: str, _value: object) -> None:
    """The terms of the console, which offers none."""


def json_response(
    document: dict[str, Any], status: int = 200, headers: dict[str, str] | None = None
) -> Response:
    """Write it in ASCII, since an id may hold what UTF-8 cannot."""
    return Response(
        json.dumps(document),
        status,
        {"Cache-Control": "no-store", **(headers or {})},
        "application/json",
    )


def error_response(error: RidgematchError, terms: Terms = fields) -> Response:
    """The status follows from the error's code."""
    notice, headers = error.notice, _HEADERS.get(error.notice.code)
    if isinstance(error, TooManyFailuresError):
        headers = {"Retry-After": str(error.seconds)}
    return json_response(error_members(notice, terms), STATUSES.get(notice.code, 422), headers)
