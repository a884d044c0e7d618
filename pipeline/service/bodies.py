"""The fields of each request, from JSON or from a multipart form.

A print is always bytes, so no field can be taken for a path.
"""

import json
from typing import Annotated, Any, TypeVar

from pydantic import BaseModel, ConfigDict, Field, ValidationError
from starlette.datastructures import UploadFile
from starlette.formparsers import MultiPartException, MultiPartParser
from starlette.requests import Request

from ..errors import printable, shortened
from ..input.operating_point import OperatingPoint
from ..input.options import ReadOptions, parse_dpi, parse_size
from .guard import MAX_BODY, RefusalError

Print = Annotated[
    bytes, Field(description="An image or a template: in JSON, as base64 or a data URI")
]
Id = Annotated[str, Field(min_length=1, max_length=1000)]


class Body(BaseModel):
    """A field that would be ignored is refused."""

    model_config = ConfigDict(extra="forbid")


class Reading(Body):
    """How prints are read, as on the command line."""

    dpi: float | str | None = Field(None, description="A number, or XxY")
    raw: str | None = Field(None, description="WIDTHxHEIGHT of a headerless dump")
    view: int | None = None
    finger: int | None = None

    def options(self) -> ReadOptions:
        dpi = parse_dpi(self.dpi) if isinstance(self.dpi, str) else self.dpi
        return ReadOptions(dpi, parse_size(self.raw), self.view, finger=self.finger)


class Deciding(Reading):
    """The operating point, as on the command line."""

    fmr: float | None = Field(None, description="The false match rate to accept; 1e-4 by default")
    threshold: float | None = None

    def point(self) -> OperatingPoint:
        return OperatingPoint(self.fmr, self.threshold)


class Compare(Deciding):
    a: Print
    b: Print
    plot: bool = Field(False, description="Add `plot`, the picture of the comparison as a data URI")


class Extract(Reading):
    print: Print
    format: str = "native"


class Enrol(Reading):
    id: Id
    print: Print
    replace: bool = False
    unique: bool = False


class Verify(Deciding):
    id: Id
    print: Print


class Identify(Deciding):
    print: Print
    top: int = Field(5, le=100)


class Remove(Body):
    id: Id


Model = TypeVar("Model", bound=Body)


class _FormInMemory(MultiPartParser):
    spool_max_size = MAX_BODY  # or a large print would pass through the temporary folder


async def parse(request: Request, model: type[Model]) -> Model:
    """The error names the field, and never repeats its value."""
    is_form = request.headers.get("content-type", "").lower().startswith("multipart/form-data")
    try:
        return model.model_validate(
            await _form(request) if is_form else _json(await request.body())
        )
    except ValidationError as error:
        first = error.errors()[0]
        field = shortened(first["loc"][0]) if first["loc"] else "the body"
        raise RefusalError(422, printable(f"{field}: {first['msg'].lower()}")) from None


def _json(body: bytes) -> dict[str, Any]:
    try:
        document = json.loads(body)
    except (ValueError, RecursionError):
        document = None
    if not isinstance(document, dict):
        raise RefusalError(400, "the body must be a JSON object or a multipart form")
    return document


async def _form(request: Request) -> dict[str, Any]:
    try:
        form = await _FormInMemory(
            request.headers, request.stream(), max_files=16, max_fields=16, max_part_size=MAX_BODY
        ).parse()
    except (MultiPartException, ValueError, LookupError):
        raise RefusalError(400, "the multipart form is malformed") from None
    try:
        if len(form.multi_items()) > len(form):
            raise RefusalError(400, "the form has a field twice")
        return {
            name: await value.read() if isinstance(value, UploadFile) else value
            for name, value in form.items()
        }
    finally:
        await form.close()
