"""The FastAPI application: routes, their documentation, and errors as statuses."""

import asyncio
import threading
from collections.abc import Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextvars import copy_context
from functools import partial
from typing import get_type_hints

from fastapi import FastAPI, Request, Response
from fastapi.responses import PlainTextResponse
from prometheus_client import CONTENT_TYPE_LATEST, generate_latest
from starlette.exceptions import HTTPException

from .. import __version__
from ..errors import RidgematchError
from ..gallery.engine import BEFORE_COMMIT
from ..notices import Code, Notice, error_members
from ..output.plain_data import Json
from .access.tokens import Role
from .api import bodies, description, schemas
from .api.answers import error_response, fields, json_response, no_options
from .calls import Call, Page
from .console_files import add_console
from .guard import MAX_IN_FLIGHT, Guard
from .origins import allow
from .readers import RequestReader, client_left
from .routes import ROUTES, Route
from .shared import Shared

_HEALTH_SECONDS = 5


def make_app(shared: Shared, origins: Sequence[str] = ()) -> FastAPI:
    """A thread for each request that the guard lets in, so that none waits behind a long one."""
    app = FastAPI(
        title="ridgematch",
        version=__version__,
        docs_url=None,
        redoc_url=None,
        redirect_slashes=False,
    )
    workers = ThreadPoolExecutor(MAX_IN_FLIGHT)
    for route in ROUTES:
        _add_route(app, route, shared, workers)
    _add_health(app, shared)

    @app.get(
        "/metrics",
        operation_id="metrics",
        response_class=PlainTextResponse,
        responses={
            status: {"content": {"application/json": {}}, **one}
            for status, one in description.ERRORS.items()
        },
        openapi_extra=description.SECURITY,
    )
    def metrics() -> Response:
        return Response(generate_latest(shared.metrics.registry), media_type=CONTENT_TYPE_LATEST)

    @app.exception_handler(HTTPException)
    async def unknown_route(request: Request, error: HTTPException) -> Response:
        shared.note_refusal(request.state.event, Code.UNKNOWN_ROUTE)
        members = error_members(Notice(Code.UNKNOWN_ROUTE, error.detail.lower()), fields)
        return json_response(members, error.status_code, dict(error.headers or {}))

    roles = {f"/v1/{route.name}": route.least for route in ROUTES} | {"/metrics": Role.ADMIN}
    open_paths = {"/health", "/openapi.json", *add_console(app)}
    app.add_middleware(Guard, shared=shared, roles=roles, open_paths=open_paths)
    allow(app, origins)
    scheme = {"token": {"type": "http", "scheme": "bearer"}}
    app.openapi()["components"]["securitySchemes"] = scheme
    return app


def _add_health(app: FastAPI, shared: Shared) -> None:
    """It needs no token, so all who ask at one time share one look at the gallery."""
    thread, looks = ThreadPoolExecutor(1), list[Future[None]]()

    def look() -> None:
        with shared.gallery.reading():
            pass

    async def health() -> Response:
        if not looks or looks[0].done():
            looks[:] = [thread.submit(look)]
        try:
            await asyncio.wait_for(asyncio.shield(asyncio.wrap_future(looks[0])), _HEALTH_SECONDS)
        except (RidgematchError, TimeoutError):
            return json_response({"status": "unavailable"}, 503)
        return json_response({"status": "ok"})

    answers: dict[int | str, dict] = {status: {"model": schemas.Health} for status in (200, 503)}
    app.api_route("/health", methods=["GET"], operation_id="health", responses=answers)(health)
    app.api_route("/health", methods=["HEAD"], include_in_schema=False)(health)


def _add_route(app: FastAPI, route: Route, shared: Shared, workers: ThreadPoolExecutor) -> None:
    model = get_type_hints(route.run)["body"]

    async def handle(request: Request) -> Response:
        terms = no_options if description.FROM_PAGE in request.headers else fields
        caller, event, unwanted = request.state.caller, request.state.event, threading.Event()
        try:
            body = await bodies.parse(request, model)
            event.id = getattr(body, "id", None)
            call = Call(
                shared,
                caller,
                event,
                RequestReader(shared.readers, unwanted),
                terms,
                _page_of(request),
            )
            answer = workers.submit(copy_context().run, _recorded, route, call, body, unwanted)
            leaving = asyncio.create_task(_wait_for_leaving(request, unwanted))
            try:
                return json_response(await asyncio.wrap_future(answer))
            finally:
                leaving.cancel()
        except RidgematchError as error:
            shared.note_refusal(event, error.code)
            return error_response(error, terms)

    app.post(
        f"/v1/{route.name}",
        operation_id=route.name,
        summary=route.run.__doc__,
        responses={200: {"model": route.answer}, **description.ERRORS},
        openapi_extra=description.request_of(model),
    )(handle)


def _page_of(request: Request) -> Page | None:
    if (layout := request.headers.get(description.FROM_PAGE)) is None:
        return None
    return Page(getattr(request.state, "file_names", {}), layout == "narrow")


async def _wait_for_leaving(request: Request, unwanted: threading.Event) -> None:
    while (await request.receive())["type"] != "http.disconnect":
        pass
    unwanted.set()


def _recorded(route: Route, call: Call, body: bodies.Body, unwanted: threading.Event) -> Json:
    """A change is recorded before it commits, and any other outcome before it is told."""
    shared, recorded = call.shared, []

    def record(outcome: str, erased: int = 0) -> None:
        shared.audit.record(call.event, outcome, erased)
        recorded.append(outcome)

    if unwanted.is_set():
        raise client_left()
    BEFORE_COMMIT.set(partial(record, route.change))
    with shared.metrics.seconds.labels(route.name).time(), call.reader:
        answer, outcome = route.run(call, body)
    if not recorded:
        record(outcome)
    shared.metrics.requests.labels(route.name, outcome).inc()
    return answer
