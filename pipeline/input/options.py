"""What a user can say about how an input is to be read."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from numbers import Integral, Real

from ..errors import RidgematchError
from ..extract.template import MAX_DPI, MIN_DPI, finger_of
from ..formats.labels import IMPRESSIONS, SLAPS
from ..formats.parts import Hints, Part
from ..formats.sizes import MAX_PARSING_SECONDS
from ..notices import Code, Notice, phrase
from ..notices.wording import shown_value

PHOTO, CONTACT = "photo", "contact"

Dpi = float | tuple[float, float]


@dataclass(frozen=True)
class ReadOptions:
    """Each applies to the kinds of input that need it."""

    dpi: Dpi | None = None  # of images, and of templates that do not record theirs
    raw: tuple[int, int] | None = None  # width and height of a headerless dump
    view: int | None = None  # of a record with several, or page of an image; from 1
    m1: bool = False  # .xyt files follow `mindtct -m1`
    finger: int | None = None  # picks a print where the file labels them, and else labels it
    impression: str | None = None  # labels the print
    capture: str | None = None  # overrules what the image seems to be
    parsing_seconds: float = MAX_PARSING_SECONDS  # no user's option; the service gives less

    def __post_init__(self) -> None:
        if self.dpi is not None and not _two(self._both_axes(), Real, MIN_DPI, MAX_DPI):
            raise RidgematchError(
                f"dpi must be from {MIN_DPI} to {MAX_DPI}, not {shown_value(self.dpi)}",
                code=Code.BAD_OPTION,
            )
        if self.raw is not None and not _two(self.raw, Integral, 1, 10**9):
            raise RidgematchError(
                f"raw must be a width and a height, not {shown_value(self.raw)}",
                code=Code.BAD_OPTION,
            )
        if self.view is not None and not (_is(self.view, Integral) and self.view >= 1):
            raise RidgematchError(
                f"views and pages are counted from 1, not {shown_value(self.view)}",
                code=Code.BAD_OPTION,
            )
        if self.finger is not None and not (
            _is(self.finger, Integral) and (0 <= self.finger <= 15 or self.finger in SLAPS)
        ):
            raise RidgematchError(
                f"a finger is a position from 0 to 15, or 40 to 55, not {shown_value(self.finger)}",
                code=Code.BAD_OPTION,
            )
        if self.impression not in (None, *IMPRESSIONS):
            raise RidgematchError(
                f"an impression is one of {', '.join(IMPRESSIONS)}", code=Code.BAD_OPTION
            )
        if self.capture not in (None, PHOTO, CONTACT):
            raise RidgematchError(
                f"a capture is {PHOTO} or {CONTACT}, not {shown_value(self.capture)}",
                code=Code.BAD_OPTION,
            )

    @property
    def resolution(self) -> tuple[float, float] | None:
        """`dpi` as horizontal and vertical."""
        if self.dpi is None:
            return None
        horizontal, vertical = self._both_axes()
        return float(horizontal), float(vertical)

    @property
    def hints(self) -> Hints:
        """The options that the formats need."""
        return Hints(self.resolution, self.raw, self.m1, self.parsing_seconds)

    def choose(self, parts: list[Part]) -> list[int]:
        """The indices of the parts that `view` and `finger` leave."""
        view, wanted = self.view, self.finger
        if view and view > len(parts):
            raise RidgematchError(
                f"has no {parts[0].noun} {view}, only {len(parts)}", code=Code.NO_SUCH_VIEW
            )
        chosen = [view - 1] if view else list(range(len(parts)))
        labels = sorted({parts[index].position for index in chosen} - {0})
        if not wanted or not labels:
            return chosen
        alone = [index for index in chosen if parts[index].position == wanted]
        found = alone or [index for index in chosen if finger_of(wanted) in parts[index].fingers]
        if not found:
            raise RidgematchError(
                f"has no finger {wanted}, only {', '.join(map(str, labels))}",
                code=Code.NO_SUCH_FINGER,
            )
        return found

    def unused(self, formats: Iterable[str]) -> list[Notice]:
        """A notice for each option that no input, of these formats, had a use for."""
        seen, causes = set(formats), []
        if self.raw and "raw" not in seen:
            causes.append("{raw} is ignored: no input is a headerless dump of that size")
        if self.m1 and "xyt" not in seen:
            causes.append("{m1} is ignored: no input is an .xyt file")
        return [Notice(Code.OPTION_IGNORED, phrase(cause)) for cause in causes]

    def _both_axes(self) -> tuple:
        return tuple(self.dpi) if isinstance(self.dpi, tuple | list) else (self.dpi, self.dpi)


def parse_dpi(text: str | None) -> Dpi | None:
    """Read `500` or `500x400`."""
    if text is None:
        return None
    number = r"([0-9]{1,9}(?:\.[0-9]*)?)"
    if not (found := re.fullmatch(rf"{number}(?:[xX]{number})?", text)):
        raise RidgematchError(
            phrase("{dpi} takes a number such as 500, or 500x400, not {}", shown_value(text)),
            code=Code.BAD_OPTION,
        )
    return (float(found[1]), float(found[2])) if found[2] else float(found[1])


def parse_size(text: str | None) -> tuple[int, int] | None:
    """Read a size such as `256x360`."""
    if text is None:
        return None
    if not (found := re.fullmatch(r"([0-9]{1,9})[xX]([0-9]{1,9})", text)):
        raise RidgematchError(
            phrase("{raw} takes WIDTHxHEIGHT, such as 256x360, not {}", shown_value(text)),
            code=Code.BAD_OPTION,
        )
    return int(found[1]), int(found[2])


def _is(value: object, kind: type) -> bool:
    """Python counts `True` as a number, which no user means."""
    return isinstance(value, kind) and not isinstance(value, bool)


def _two(values: object, kind: type, low: float, high: float) -> bool:
    pair = values if isinstance(values, tuple | list) else ()
    return (
        len(pair) == 2 and all(_is(n, kind) for n in pair) and all(low <= n <= high for n in pair)
    )
