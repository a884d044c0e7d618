"""Sizes past which an image or a template is refused, before it is decoded."""

import math
import time
from collections.abc import Iterable, Iterator
from typing import TypeVar

from ..errors import RidgematchError
from ..extract.template import MAX_DPI, resampled_size
from ..notices import Code

MAX_PIXELS = 50_000_000  # of all the images of a file; a page of A4 or Legal at 600 dpi fits
MAX_PARTS = 255  # pages, views or records of a file
MAX_SIDE = 16_383  # pixels; the most that ISO and ANSI records can address
MAX_TEMPLATE_BYTES = 1_000_000
MAX_LISTED_MINUTIAE = 1000  # in a text template; as many as NBIS reads
MAX_PARSING_SECONDS = 5.0  # of the processor, for a format whose parts can be without number
_LOWEST_TAG = 240  # dpi; lower tags, such as 1, 72 and 96, are software defaults

Item = TypeVar("Item")


class SlowParsingError(RidgematchError):
    """A file was not parsed in the time that it was given."""


def in_time(items: Iterable[Item], seconds: float) -> Iterator[Item]:
    """Yield the same items, until making and using them has taken this thread so many seconds."""
    deadline = time.thread_time() + seconds
    for item in items:
        if time.thread_time() > deadline:
            raise SlowParsingError(
                "past the limit on the time to parse a file", code=Code.TOO_LARGE
            )
        yield item


def check_image_size(width: int, height: int, dpi: tuple[float, float] | None = None) -> None:
    """Refuse an image that is too large, as it is or once resampled to 500 dpi."""
    for sides in (size := (width, height), resampled_size(size, dpi) if dpi else size):
        if math.prod(sides) > MAX_PIXELS or max(sides) > MAX_SIDE:
            resampled = f", resampled from {min(dpi):.0f} dpi," if dpi and sides != size else ""
            raise RidgematchError(
                f"{width}x{height} pixels{resampled} is past the limit of {MAX_PIXELS // 10**6} "
                f"megapixels and {MAX_SIDE} pixels a side; crop it to the print",
                code=Code.TOO_LARGE,
            )


def believable(tag: tuple[float, float] | None) -> tuple[float, float] | None:
    """A file's resolution tag, if a scanner could have written it."""
    if tag is None or not all(_LOWEST_TAG <= dpi <= MAX_DPI for dpi in tag):
        return None
    # Formats that count dots per metre store 500 as 499.999.
    return float(round(tag[0])), float(round(tag[1]))
