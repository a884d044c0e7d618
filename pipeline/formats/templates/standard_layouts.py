"""The headers of ISO/IEC 19794-2 and ANSI INCITS 378 records."""

from collections.abc import Mapping
from typing import NamedTuple

from ..fields import Fields
from ..labels import CONTACTLESS

MAGIC = b"FMR\0"


def _own_codes(*codes: int) -> Mapping[int, int]:
    return {code: code for code in codes}


class Layout(NamedTuple):
    """One edition of a standard."""

    name: str
    version: bytes
    header: Fields  # after the magic and the version
    view: Fields  # before each view's minutiae
    angle_steps: int  # in a full turn
    unrated: int = 0  # the quality of a minutia that has none
    impressions: Mapping[int, int] = _own_codes(0, 1, 2, 3, 8)  # its code for each of ours


DEFAULTS = {  # for writing
    "views": 1,
    "vendor": 0x0103,  # "unknown"; validators refuse 0
    "quality_vendor": 0x0103,
    "quality_algorithm": 1,
    "quality_blocks": 1,
    "capture_time": 2**72 - 1,  # "unknown"
    "minutia_form": 0x60,  # six bytes each, endings at valley forks
}

_SIZE = (("width", 2), ("height", 2))
_RESOLUTION = (("x_resolution", 2), ("y_resolution", 2))
_MAKER = (("vendor", 2), ("product", 2))
_EARLY_HEADER = (("sensor", 2), *_SIZE, *_RESOLUTION, ("views", 1), ("reserved", 1))
_EARLY_VIEW = (("finger", 1), ("view_and_impression", 1), ("quality", 1), ("count", 1))

ISO_2005 = Layout("iso2005", b" 20\0", (("length", 4), *_EARLY_HEADER), _EARLY_VIEW, 256)
ANSI_2004 = Layout(
    "ansi2004",
    b" 20\0",
    (("length", 2), *_MAKER, *_EARLY_HEADER),
    _EARLY_VIEW,
    180,
    impressions={**ISO_2005.impressions, CONTACTLESS: 9},
)
ANSI_2004_LONG = ANSI_2004._replace(header=(("length", 6), *ANSI_2004.header[1:]))
ANSI_2009 = Layout(
    "ansi2009",
    b"030\0",
    (("length", 4), *_MAKER, ("certified", 1), ("sensor", 2), ("views", 1), ("reserved", 1)),
    (
        *(("finger", 1), ("view", 1), ("impression", 1)),
        *(("quality", 1), ("quality_vendor", 2), ("quality_algorithm", 2)),
        *(*_SIZE, *_RESOLUTION, ("count", 1)),
    ),
    180,
    unrated=254,
    impressions=_own_codes(0, 1, 2, 3, 8, 10, 11, *range(20, 30)),
)
ISO_2011 = Layout(
    "iso2011",
    b"030\0",
    (("length", 4), ("views", 2), ("has_certificates", 1)),
    (
        *(("view_length", 4), ("capture_time", 9), ("sensor", 5)),
        *(("quality_blocks", 1, 5), ("certificates", 1, 3), ("finger", 1), ("view", 1)),
        *(*_RESOLUTION, ("impression", 1), *_SIZE, ("minutia_form", 1), ("count", 1)),
    ),
    256,
    unrated=254,
    impressions=_own_codes(*range(10), 24, 28, 29),
)
LAYOUTS = {layout.name: layout for layout in (ISO_2005, ISO_2011, ANSI_2004, ANSI_2009)}


def quality_block(quality: int) -> int:
    """The editions of 2011 hold a finger's quality with the vendor and the algorithm."""
    return quality << 32 | DEFAULTS["quality_vendor"] << 16 | DEFAULTS["quality_algorithm"]


def layout_of(data: bytes) -> Layout | None:
    """Two pairs of editions share a version string, and differ only in how lengths add up."""
    version = data[4:8]
    if version in (b" 20\0", b"020\0"):
        high, low = int.from_bytes(data[8:10]), int.from_bytes(data[10:12])
        if high == 0:
            return ISO_2005 if low >= 24 else ANSI_2004_LONG
        return ANSI_2004 if high >= 26 else ISO_2005
    if version == b"030\0":
        return ISO_2011 if _views_add_up(data) else ANSI_2009
    return ANSI_2009 if version == b"035\0" else None


def _views_add_up(data: bytes) -> bool:
    end = 15
    for _ in range(int.from_bytes(data[12:14])):
        length = int.from_bytes(data[end : end + 4])
        if length < 34:
            return False
        end += length
    return end > 15 and abs(end - int.from_bytes(data[8:12])) <= 2
