"""What a request must pass before any work is done for it."""

import asyncio
import hmac
import json
from typing import Any

from starlette.datastructures import Headers
from starlette.responses import Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from ..parallel.executors import core_count

MAX_BODY = 16_000_000  # bytes
MAX_IN_FLIGHT = max(16, 4 * core_count())
_BODY_SECONDS = 30
_OPEN = ("/", "/health", "/openapi.json")


class RefusalError(Exception):
    """A request that gets this status and one line."""

    def __init__(self, status: int, line: str, headers: dict[str, str] | None = None) -> None:
        self.response = json_response({"error": line}, status, headers)


def json_response(
    document: dict[str, Any], status: int = 200, headers: dict[str, str] | None = None
) -> Response:
    """In ASCII, since an id may hold what UTF-8 cannot."""
    return Response(
        json.dumps(document),
        status,
        {"Cache-Control": "no-store", **(headers or {})},
        "application/json",
    )


class Guard:
    """Checks the token, the size and the load, in that order; only then reads the body."""

    def __init__(self, app: ASGIApp, token: str) -> None:
        self._app, self._token = app, token.encode(errors="surrogateescape")
        self._in_flight = 0

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http" or (scope["path"] in _OPEN and scope["method"] == "GET"):
            return await self._app(scope, receive, send)
        self._in_flight += 1
        try:
            self._admit(Headers(scope=scope))
            body = await _whole_body(receive)

            async def replay() -> Message:
                return {"type": "http.request", "body": body}

            return await self._app(scope, replay, send)
        except RefusalError as refusal:
            return await refusal.response(scope, receive, send)
        finally:
            self._in_flight -= 1

    def _admit(self, headers: Headers) -> None:
        scheme, _, token = headers.get("authorization", "").partition(" ")
        if scheme.lower() != "bearer" or not hmac.compare_digest(
            token.strip().encode("latin-1"), self._token
        ):
            raise RefusalError(
                401, "send the token as Authorization: Bearer TOKEN", {"WWW-Authenticate": "Bearer"}
            )
        if int(headers.get("content-length", 0)) > MAX_BODY:
            raise _too_large()
        if self._in_flight > MAX_IN_FLIGHT:
            raise RefusalError(
                503, f"busy with {MAX_IN_FLIGHT} requests; try again", {"Retry-After": "1"}
            )


async def _whole_body(receive: Receive) -> bytes:
    """A body sent in chunks states no length, and one that stalls must not hold its place."""
    body = bytearray()
    try:
        async with asyncio.timeout(_BODY_SECONDS):
            while True:
                message = await receive()
                if message["type"] == "http.disconnect":
                    raise RefusalError(400, "the body is cut short")
                body += message.get("body", b"")
                if len(body) > MAX_BODY:
                    raise _too_large()
                if not message.get("more_body"):
                    return bytes(body)
    except TimeoutError:
        raise RefusalError(
            408, f"the body took over {_BODY_SECONDS} seconds", {"Connection": "close"}
        ) from None


def _too_large() -> RefusalError:
    return RefusalError(413, f"the body is past the limit of {MAX_BODY // 10**6} MB")
