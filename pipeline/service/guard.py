"""What a request must pass before any work is done for it."""

import asyncio
from collections.abc import Collection, Mapping

from starlette.datastructures import Headers
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from ..errors import RidgematchError
from ..notices import Code
from ..parallel.executors import core_count
from .access.audit import Event
from .access.tokens import Caller, Role
from .api.answers import error_response
from .api.bodies import MAX_BODY
from .shared import Shared

MAX_IN_FLIGHT = max(16, 4 * core_count())
_BODY_SECONDS = 30


class Guard:
    """Checks the token, the role, the size and the load, in that order; then reads the body."""

    def __init__(
        self, app: ASGIApp, shared: Shared, roles: Mapping[str, Role], open_paths: Collection[str]
    ) -> None:
        """`roles` has the least one for each path. Anybody may get the `open_paths`."""
        self._app, self._shared, self._roles = app, shared, roles
        self._open_paths = open_paths
        self._in_flight = 0
        shared.metrics.in_flight.set_function(lambda: self._in_flight)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        path, address = _own_path(scope), tuple(scope.get("client") or ("", 0))
        self._shared.connections.heard(address)
        if path in self._open_paths and scope["method"] in ("GET", "HEAD"):
            return await self._app(scope, receive, send)
        event = Event(path.rpartition("/")[2] if path in self._roles else None, str(address[0]))
        try:
            caller = self._admit(Headers(scope=scope), self._roles.get(path, Role.DOOR), event)
            scope = {**scope, "state": {**scope.get("state", {}), "caller": caller, "event": event}}
            with self._shared.connections.serving(address):
                await self._pass_on(scope, receive, send)
        except RidgematchError as error:
            self._shared.note_refusal(event, error.code)
            await error_response(error)(scope, receive, send)

    def _admit(self, headers: Headers, least: Role, event: Event) -> Caller:
        scheme, _, token = headers.get("authorization", "").partition(" ")
        caller = self._shared.tokens.caller(token.strip().encode("latin-1"))
        if scheme.lower() != "bearer" or caller is None:
            raise RidgematchError(
                "send the token as Authorization: Bearer TOKEN", code=Code.UNAUTHORIZED
            )
        event.token = caller.name
        if caller.role < least:
            cause = f"that takes the role {least.name}, and this token's is {caller.role.name}"
            raise RidgematchError(cause.lower(), code=Code.FORBIDDEN)
        if int(headers.get("content-length", 0)) > MAX_BODY:
            raise _too_large()
        if self._in_flight >= MAX_IN_FLIGHT:
            raise RidgematchError(f"busy with {MAX_IN_FLIGHT} requests; try again", code=Code.BUSY)
        return caller

    async def _pass_on(self, scope: Scope, receive: Receive, send: Send) -> None:
        self._in_flight += 1
        try:
            unread: list[Message] = [{"type": "http.request", "body": await _whole_body(receive)}]

            async def replay() -> Message:
                return unread.pop() if unread else await receive()

            await self._app(scope, replay, send)
        finally:
            self._in_flight -= 1


def _own_path(scope: Scope) -> str:
    """Strip the prefix under which the service is mounted, just as the router will see it."""
    path, prefix = scope["path"], scope.get("root_path", "")
    return path.removeprefix(prefix) if f"{path}/".startswith(f"{prefix}/") else path


async def _whole_body(receive: Receive) -> bytes:
    """A body sent in chunks states no length, and one that stalls must not hold its place."""
    body = bytearray()
    try:
        async with asyncio.timeout(_BODY_SECONDS):
            while True:
                message = await receive()
                if message["type"] == "http.disconnect":
                    raise RidgematchError("the body is cut short", code=Code.BAD_REQUEST)
                body += message.get("body", b"")
                if len(body) > MAX_BODY:
                    raise _too_large()
                if not message.get("more_body"):
                    return bytes(body)
    except TimeoutError:
        raise RidgematchError(
            f"the body took over {_BODY_SECONDS} seconds", code=Code.SLOW_BODY
        ) from None


def _too_large() -> RidgematchError:
    return RidgematchError(
        f"the body is past the limit of {MAX_BODY // 10**6} MB",
        code=Code.BODY_TOO_LARGE,
        remedy="crop the image to the fingers, save it as a JPEG, or send a template",
    )
