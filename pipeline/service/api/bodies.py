"""The fields of each request, from JSON or from a multipart form.

A print is always bytes, so no field can be taken for a path.
"""

import json
from collections import defaultdict
from typing import Annotated, Any, TypeVar

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationError,
    ValidationInfo,
    field_validator,
)
from pydantic_core import PydanticCustomError
from starlette.datastructures import UploadFile
from starlette.formparsers import MultiPartException, MultiPartParser
from starlette.requests import Request

from ...errors import RidgematchError
from ...input.operating_point import OperatingPoint
from ...input.options import Dpi, ReadOptions, parse_dpi, parse_size
from ...input.sources import MAX_SOURCES, Given, each_given
from ...notices import Code
from ...notices.wording import printable, shortened
from ...operations.compare import Side
from ...operations.enrolment.sitting import MIN_QUALITY

MAX_BODY = 16_000_000  # bytes
MOST_SEARCH_SECONDS = 15  # of a review, so that no proxy gives up on its request
_LISTS = "prints", "ids"

Print = Annotated[
    bytes, Field(description="An image or a template: in JSON, as base64 or a data URI")
]
Prints = Annotated[list[Print], Field(min_length=1, max_length=MAX_SOURCES)]
Resolution = Annotated[float | str | None, Field(description="A number, or XxY")]
Id = Annotated[str, Field(min_length=1, max_length=1000)]


def _no_number_for_a_truth(value: object) -> object:
    if str(value).lower() not in ("true", "false"):
        raise PydanticCustomError("truth", "must be true or false")
    return value


Truth = Annotated[bool, BeforeValidator(_no_number_for_a_truth)]


class Body(BaseModel):
    """A field that would be ignored is refused."""

    model_config = ConfigDict(extra="forbid")

    @field_validator("*", mode="before")
    @classmethod
    def _no_truth_for_a_number(cls, value: object, info: ValidationInfo) -> object:
        """Without this, `false` would be read as 0."""
        takes = cls.model_fields[info.field_name or ""].annotation
        if isinstance(value, bool) and takes not in (bool, bool | None):
            raise PydanticCustomError("truth", "must not be true or false")
        return value


class Reading(Body):
    """How prints are read, as on the command line."""

    dpi: Resolution = None
    raw: str | None = Field(None, description="WIDTHxHEIGHT of a headerless dump")
    view: int | None = None
    finger: int | None = None
    m1: bool = False
    capture: str | None = Field(None, description="photo or contact; by default this is seen")

    def options(self, impression: str | None = None) -> ReadOptions:
        dpi, raw = _dpi(self.dpi), parse_size(self.raw)
        return ReadOptions(dpi, raw, self.view, self.m1, self.finger, impression, self.capture)


class Deciding(Reading):
    """The operating point, as on the command line."""

    fmr: float | None = Field(None, description="The false match rate to accept; 1e-4 by default")
    threshold: float | None = None
    matcher: str = "default"

    def point(self) -> OperatingPoint:
        return OperatingPoint(self.fmr, self.threshold, self.matcher)


class Presenting(Reading):
    """One print, or several of one person."""

    print: Print | None = None
    prints: Prints | None = Field(None, description="In place of `print`; a form repeats it")

    def givens(self) -> list[Given]:
        if (self.print is None) == (self.prints is None):
            raise RidgematchError("print: give either it or prints", code=Code.BAD_OPTION)
        return each_given(self.prints or self.print or b"", self.options(), "print")


class Compare(Deciding):
    a: Print | Prints
    b: Print | Prints
    dpi_a: Resolution = None
    dpi_b: Resolution = None
    view_a: int | None = None
    view_b: int | None = None
    capture_a: str | None = None
    capture_b: str | None = None
    plot: bool = Field(False, description="Add `plot`, the picture of the comparison as a data URI")

    def sides(self, file_names: dict[str, list[str]]) -> tuple[Side, Side]:
        a, b = (file_names.get(side, [""])[-1] or side for side in "ab")
        return (
            Side(self.a, a, _dpi(self.dpi_a), self.view_a, self.capture_a),
            Side(self.b, b, _dpi(self.dpi_b), self.view_b, self.capture_b),
        )


class Extract(Reading):
    print: Print
    format: str = "native"
    impression: str | None = None
    all: Truth = Field(False, description="Add `prints`: every finger of a hand or a card")
    plot: Truth = Field(False, description="Add a `plot` of each print, as a data URI")


class Enrol(Presenting):
    id: Id
    replace: bool = False
    unique: bool | None = Field(
        None, description="By default true with `prints`, false with `print`"
    )
    min_quality: float | None = Field(None, description=f"With `prints`; {MIN_QUALITY} by default")


class Verify(Presenting, Deciding):
    id: Id


class Identify(Presenting, Deciding):
    top: int = Field(5, le=100)


class Remove(Body):
    id: Id
    finger: int | None = Field(None, ge=0, le=12, description="Only that position")


class People(Body):
    after: str | None = Field(None, description="The last id of the page before")
    limit: int = Field(100, ge=1, le=1000)
    contains: str = Field("", description="Only the ids that hold this text, in either case")


class Nothing(Body):
    pass


class Person(Body):
    id: Id


class Unlock(Body):
    id: Id | None = None
    token: Id | None = Field(None, description="In place of `id`, the name of a token")


class Review(Body):
    after: str | None = Field(None, description="The first id of the last case of the page before")
    limit: int = Field(100, ge=1, le=1000)
    seconds: float = Field(
        MOST_SEARCH_SECONDS,
        ge=0,
        le=MOST_SEARCH_SECONDS,
        description="After which no more searching is begun; 0 gives the cases that are known",
    )
    plot: Truth = Field(
        False, description="For an admin: only one case, with pictures of its prints"
    )


class KeepApart(Body):
    ids: list[Id] = Field(min_length=2, max_length=64, description="A form repeats it")


class Join(Body):
    keep: Id
    other: Id


class Rename(Body):
    id: Id
    to: Id


Model = TypeVar("Model", bound=Body)


class _FormInMemory(MultiPartParser):
    spool_max_size = MAX_BODY  # or a large print would pass through the temporary folder


async def parse(request: Request, model: type[Model]) -> Model:
    """The error names the field, and never repeats its value."""
    is_form = request.headers.get("content-type", "").lower().startswith("multipart/form-data")
    if not (model.model_fields or is_form or await request.body()):
        return model()
    try:
        return model.model_validate(
            await _form(request) if is_form else _json(await request.body())
        )
    except ValidationError as error:
        first = error.errors()[0]
        field = shortened(first["loc"][0]) if first["loc"] else "the body"
        raise RidgematchError(
            printable(f"{field}: {first['msg'].lower()}"), code=Code.BAD_OPTION
        ) from None


def _dpi(given: float | str | None) -> Dpi | None:
    return parse_dpi(given) if isinstance(given, str) else given


def _json(body: bytes) -> dict[str, Any]:
    try:
        document = json.loads(body)
    except (ValueError, RecursionError):
        document = None
    if not isinstance(document, dict):
        raise RidgematchError(
            "the body must be a JSON object or a multipart form", code=Code.BAD_REQUEST
        )
    return document


async def _form(request: Request) -> dict[str, Any]:
    try:
        form = await _FormInMemory(
            request.headers,
            request.stream(),
            max_files=2 * MAX_SOURCES,
            max_fields=3 * MAX_SOURCES,
            max_part_size=MAX_BODY,
        ).parse()
    except (MultiPartException, ValueError, LookupError):
        raise RidgematchError("the multipart form is malformed", code=Code.BAD_REQUEST) from None
    try:
        values = defaultdict(list)
        request.state.file_names = {
            name: [shortened(getattr(one, "filename", None) or "") for one in form.getlist(name)]
            for name in form
        }
        for name, value in form.multi_items():
            values[name].append(await value.read() if isinstance(value, UploadFile) else value)
        if any(len(own) > 1 for name, own in values.items() if name not in ("a", "b", *_LISTS)):
            raise RidgematchError("the form has a field twice", code=Code.BAD_REQUEST)
        return {name: own if own[1:] or name in _LISTS else own[0] for name, own in values.items()}
    finally:
        await form.close()
