"""The raw image of DigitalPersona's SDKs: JSON with the pixels' `Format` and their `Data`."""

import re

import numpy as np

from ...errors import RidgematchError
from ...notices import Code
from ..images.pixels import Picture
from ..markup import json_value
from ..parts import Hints, Part
from ..sizes import MAX_SIDE, believable
from ..text import as_text
from ..wrappings import base64_text
from .payload import Payload, damaged, image_part

_OPENING = re.compile(r'\s*+\{\s*+"(?:Data|Header|Version|Compression|Format)"\s*:')
_FEATURES = re.compile(r'"Header\\?":\s*+\{.{0,200}?"Type\\?":\s*+2\b', re.DOTALL)
_NEGATIVE = 1  # `uPolarity`: light ridges on a dark ground


def recognises(data: bytes) -> bool:
    """Whether it is such JSON. Its keys come in any order."""
    return bool(_OPENING.match(as_text(data[:256]))) and '"iWidth"' in as_text(data)


def refusal_of(data: bytes) -> RidgematchError | None:
    """The error for a sample of features, in JSON that holds no print."""
    if not _FEATURES.search(as_text(data)):
        return None
    return RidgematchError(
        "DigitalPersona's own features, in a layout that is not published",
        code=Code.UNKNOWN_FORMAT,
        remedy="ask its SDK for the sample format PngImage or Raw",
    )


def parts_of(data: bytes, _hints: Hints) -> list[Part]:
    """Such a file holds one image."""
    match json_value(data):
        case {
            "Data": str(text),
            "Format": {"iWidth": width, "iHeight": height, **format},
            **others,
        } if _whole(width) and _whole(height):
            pixels = base64_text.decoded(text.encode(errors="replace"))
        case _:
            raise damaged("a DigitalPersona sample without its size or its data")
    depth, across, down, polarity = (
        _whole(format.get(key)) for key in ("uBPP", "iXdpi", "iYdpi", "uPolarity")
    )
    if pixels is None:
        raise damaged("the data of a DigitalPersona sample is not base64")
    if not (is_compressed := bool(others.get("Compression"))):
        pixels = _without_padding(pixels, width * (depth or 8) // 8, height)
    dpi = believable((across, down))
    payload = Payload(pixels, is_compressed, (width, height), depth or 8, dpi)
    part = image_part(payload, "DigitalPersona", "sample")
    if polarity != _NEGATIVE:
        return [part]
    return [part._replace(decode=lambda: _inverted(part))]


def _whole(value: object) -> int:
    """A size or a code; 0 for any other value, also for `true`, which Python counts as 1."""
    return value if type(value) is int and 0 < value <= MAX_SIDE else 0


def _without_padding(pixels: bytes, row: int, rows: int) -> bytes:
    """Rows may be filled up to four bytes. Bytes after the last row do no harm."""
    padded = row + -row % 4
    if row < 1 or len(pixels) < padded * rows:
        return pixels
    return np.frombuffer(pixels, np.uint8, padded * rows).reshape(rows, -1)[:, :row].tobytes()


def _inverted(part: Part) -> Picture:
    picture = part.decode()
    assert isinstance(picture, Picture)
    return picture._replace(grey=~picture.grey, wsq=None)
