"""What every route works with, and what it gives back."""

import threading
from base64 import b64encode
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from ..input.sources import Given
from ..notices import Terms
from ..output.plain_data import Json
from ..plots.shown_print import ShownPrint
from .access.audit import Event
from .access.tokens import Caller
from .readers import RequestReader
from .shared import Shared

_DRAWING = threading.Lock()  # matplotlib draws one figure at a time

Answer = tuple[Json, str]  # with its outcome in a word


class Page(NamedTuple):
    """What a request from the console tells beside its fields."""

    file_names: dict[str, list[str]]  # by field; empty for a value that is no file
    is_narrow: bool


class Call(NamedTuple):
    """What a route works with, beside the body of its request."""

    shared: Shared
    caller: Caller
    event: Event
    reader: RequestReader
    terms: Terms
    page: Page | None = None

    def named(self, givens: list[Given]) -> list[Given]:
        """For the console, each is called by its file's name, and not by its field."""
        files = self.page.file_names if self.page else {}
        names = files.get("print") or files.get("prints") or [""] * len(givens)
        return [
            one._replace(label=name or one.label) for one, name in zip(givens, names, strict=True)
        ]


def picture_of(draw: Callable[[], Any], dpi: int = 110) -> str:
    """The figure that a function makes, as a data URI."""
    from ..plots.saving import rendered

    with _DRAWING:
        picture = rendered(draw(), "png", dpi)
    return _data_uri("png", picture)


def preview_of(subject: ShownPrint, ringed: Sequence[int] = ()) -> str:
    """A small picture of one print, as a data URI."""
    from ..plots.preview import preview

    return _data_uri("jpeg", preview(subject, ringed))


def _data_uri(format: str, picture: bytes) -> str:
    return f"data:image/{format};base64,{b64encode(picture).decode()}"
