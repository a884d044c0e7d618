"""A file as a list of parts: its pages, views or records."""

from collections.abc import Callable
from enum import StrEnum
from typing import NamedTuple, NoReturn

from ..errors import RidgematchError
from ..extract.template import Template, finger_of
from ..notices import Code, Notice
from .images.pixels import Picture
from .labels import SLAPS, finger_name
from .sizes import MAX_PARSING_SECONDS

_NO_SIZE = (0, 0)


class Hints(NamedTuple):
    """What a user knows of a file that its bytes do not say, and how long parsing it may take."""

    dpi: tuple[float, float] | None = None
    raw: tuple[int, int] | None = None  # width and height of a headerless dump
    m1: bool = False  # .xyt files follow `mindtct -m1`
    seconds: float = MAX_PARSING_SECONDS


class DpiOrigin(StrEnum):
    """Where a resolution comes from."""

    GIVEN = "given"
    FILE = "from the file"
    DOCUMENTED = "documented"  # by the organisers of a database
    ASSUMED = "assumed"
    GUESSED = "guessed from the ridges"


class Decoded(NamedTuple):
    """A template, and what there is to say about the file that held it."""

    template: Template
    format: str
    dpi_origin: DpiOrigin = DpiOrigin.FILE
    notices: tuple[Notice, ...] = ()


class Box(NamedTuple):
    """Round one finger of a slap, in the image's own pixels."""

    finger: int
    left: int
    right: int
    top: int
    bottom: int


class Part(NamedTuple):
    """One image or one set of minutiae, with what the file says of it. It is decoded on demand."""

    decode: Callable[[], Picture | Decoded]
    size: tuple[int, int] | None = None  # of an image
    kind: str = "page"
    position: int = 0
    impression: int | None = None
    quality: int | None = None
    missing: tuple[int, ...] = ()  # the fingers that a slap lacks
    boxes: tuple[Box, ...] = ()  # where its fingers are, from left to right

    @property
    def fingers(self) -> tuple[int, ...]:
        """The fingers that it should show, from left to right."""
        every = SLAPS.get(self.position, (finger_of(self.position),))
        return tuple(finger for finger in every if finger not in self.missing)

    @property
    def is_image(self) -> bool:
        """A user's array is a page whose size is not checked yet."""
        return self.size is not None or self.kind == "page"

    @property
    def noun(self) -> str:
        """`page`, `view` or `record`."""
        return self.kind.split()[-1]

    def in_words(self) -> str:
        """Describe it as in `Type-4 record, 804x752 pixels, position 1, right thumb`."""
        content = "{}x{} pixels".format(*self.size) if self.size else "minutiae"
        content = "unreadable" if self.size == _NO_SIZE else content
        return ", ".join(
            [self.kind, content, *([finger_name(self.position)] if self.position else [])]
        )


def minutiae_part(decoded: Decoded, kind: str = "view") -> Part:
    """A part that is decoded already."""
    return Part(lambda: decoded, None, kind, decoded.template.finger)


def unreadable_part(error: RidgematchError, kind: str, is_image: bool = True) -> Part:
    """One that keeps its place among the others, and raises the error once it is decoded.

    A limit that is passed is raised at once, as it refuses the whole file.
    """
    if error.code == Code.TOO_LARGE:
        raise error

    def decode() -> NoReturn:
        raise RidgematchError.of(error.notice)

    return Part(decode, _NO_SIZE if is_image else None, kind)


class Inner(NamedTuple):
    """The bytes of one file, and what its wrapping says of them."""

    data: bytes
    position: int = 0
    raw: tuple[int, int] | None = None  # width and height, if it is a headerless dump
