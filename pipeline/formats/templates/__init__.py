"""Template files: our own, and those of other software."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from ...errors import RidgematchError
from ...extract.template import GUESSED, Template
from ...extract.template.measures import is_of_small_sensor
from ...notices import Code, Notice, phrase
from ...notices.wording import in_words
from ..labels import CONTACTLESS
from ..parts import Decoded, Hints
from ..sizes import MAX_TEMPLATE_BYTES
from ..text import as_text
from . import json_text, min_and_mnt, native, standard_layouts, standard_records, xyt
from .checks import check_template, half_turn_notices

_WRITERS: dict[str, Callable[[Template], bytes]] = {
    "native": native.encode,
    "json": json_text.encode,
    **{
        name: partial(standard_records.encode, layout=layout)
        for name, layout in standard_layouts.LAYOUTS.items()
    },
    "xyt": xyt.encode,
}
SUFFIXES = {
    "native": ".rmt",
    "json": ".json",
    "iso2005": ".iso",
    "iso2011": ".iso",
    "ansi2004": ".ansi",
    "ansi2009": ".ansi",
    "xyt": ".xyt",
}
_IMAGES = ".wsq .png .jpg .jpeg .jpl .jp2 .bmp .tif .tiff .gif .pgm .webp .heic .avif .raw .pdf"
_CLAIMS = {
    **dict.fromkeys(_IMAGES.split(), "an image"),
    **dict.fromkeys((".an2", ".an2k", ".eft", ".nist", ".ebts"), "an ANSI/NIST-ITL file"),
    ".fir": "a finger image record",
}


def encode(template: Template, format: str) -> bytes:
    """A template as the bytes of a file."""
    if not isinstance(template, Template):
        raise RidgematchError(
            f"expected a template, not {type(template).__name__}", code=Code.BAD_SOURCE
        )
    if format not in tuple(_WRITERS):
        raise RidgematchError(
            f"unknown format {format!r}; choose from {', '.join(_WRITERS)}", code=Code.BAD_OPTION
        )
    check_template(template)
    return _WRITERS[format](template)


def decode(data: bytes, hints: Hints) -> list[Decoded]:
    """The templates in the bytes of a file; none if they are of no template format."""
    reader = _reader_for(data)
    if reader is None:
        return []
    if len(data) > MAX_TEMPLATE_BYTES:
        raise RidgematchError(
            f"past the limit of {MAX_TEMPLATE_BYTES:,} bytes for a template", code=Code.TOO_LARGE
        )
    found = reader(data, hints)
    return list(map(with_doubts, found if isinstance(found, list) else [found]))


def with_doubts(decoded: Decoded) -> Decoded:
    """Add a notice if its directions span half a turn, unless its reader has said why they do."""
    if decoded.format == "xyt" and any(one.code is Code.ANGLE_UNITS for one in decoded.notices):
        return decoded
    return decoded._replace(notices=(*decoded.notices, *half_turn_notices(decoded.template)))


def recognises(data: bytes) -> bool:
    """Whether bytes start as a template does."""
    return _reader_for(data) is not None


def export_notices(template: Template, format: str) -> list[Notice]:
    """What is lost in silence if a template is written in this format."""
    if format in ("native", "json"):
        return []
    notices = []
    if template.dpi_basis == GUESSED and template.impression == CONTACTLESS:
        layout = standard_layouts.LAYOUTS.get(format)
        has_label = layout and CONTACTLESS in layout.impressions
        lost = "its scale is a guess" if has_label else "it is contactless and its scale a guess"
        cause = f"it is of a photo, and {format} cannot say that {lost}, so it may not match"
        notices.append(Notice(Code.LOSSY_EXPORT, cause, "keep it as native or json"))
    elif template.dpi_basis == GUESSED:
        cause = (
            f"its resolution of {in_words(template.dpi)} is a guess, which {format} cannot mark as "
            "one, so it may not match"
        )
        remedy = phrase("extract it with the scanner's value as {dpi}")
        notices.append(Notice(Code.LOSSY_EXPORT, cause, remedy))
    if is_of_small_sensor(template):
        cause = (
            f"it is of a small sensor, and {format} drops the ridges that such a print is "
            "matched by"
        )
        notices.append(Notice(Code.LOSSY_EXPORT, cause, "keep it as native or json"))
    return notices


def name_notices(path: Path, format: str) -> list[Notice]:
    """Warn if the name of a template's file claims a format of images."""
    if not (claimed := _CLAIMS.get(path.suffix.lower())):
        return []
    cause = f"holds a template in the format {format}, though its name says {claimed}"
    remedy = phrase("name it {}, or write the image with {convert}", SUFFIXES[format])
    return [Notice(Code.MISLEADING_NAME, cause, remedy).about(path)]


def format_for(path: Path) -> str:
    """The format that a file name suggests; native if it suggests none."""
    return next((name for name, end in SUFFIXES.items() if end == path.suffix.lower()), "native")


def _reader_for(data: bytes) -> Callable[[bytes, Hints], Decoded | list[Decoded]] | None:
    if data.startswith(native.MAGIC):
        return native.decode
    if data.startswith(standard_layouts.MAGIC):
        return standard_records.decode
    opening = as_text(data[:4096]).lstrip()
    if opening.startswith("{"):
        return json_text.decode
    if xyt.recognises(opening):
        return xyt.decode
    if min_and_mnt.is_min(opening):
        return min_and_mnt.decode_min
    return min_and_mnt.decode_mnt if min_and_mnt.is_mnt(opening) else None
