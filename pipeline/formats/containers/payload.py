"""The image inside a record."""

from functools import partial
from typing import NamedTuple

import numpy as np

from ...errors import RidgematchError
from ...extract.template import MIN_DPI
from ...notices import Code
from ..images import decoding
from ..images.pixels import Picture, picture_of_array
from ..parts import Part, unreadable_part
from ..sizes import check_image_size
from ..templates.coordinates import dpi_of_ppcm


class Payload(NamedTuple):
    """Image data, and what its record says of it."""

    data: bytes
    is_compressed: bool
    size: tuple[int, int]
    depth: int  # bits a pixel
    dpi: tuple[float, float] | None


def image_part(payload: Payload, container: str, kind: str) -> Part:
    """A part whose size is that of the image itself, whatever the record claims."""
    try:
        page = _page(payload)
    except RidgematchError as error:
        return unreadable_part(error, kind)

    def decode() -> Picture:
        picture = page.decode()
        return picture._replace(
            format=f"{container}, {picture.format}", tag=payload.dpi or picture.tag
        )

    return Part(decode, page.size, kind)


def dpi_of(unit: int, horizontal: float, vertical: float) -> tuple[float, float] | None:
    """Unit 1 is pixels an inch and 2 pixels a centimetre; any other gives no resolution."""
    dpi = (horizontal, vertical) if unit == 1 else (dpi_of_ppcm(horizontal), dpi_of_ppcm(vertical))
    return dpi if unit in (1, 2) and min(dpi) >= MIN_DPI else None


def damaged(cause: str) -> RidgematchError:
    """The error for a container that cannot be read."""
    return RidgematchError(f"the record is truncated or damaged: {cause}", code=Code.DAMAGED_FILE)


def _page(payload: Payload) -> decoding.Page:
    (width, height), depth, length = payload.size, payload.depth, len(payload.data)
    if payload.is_compressed and decoding.recognises(payload.data):
        return decoding.pages_of(payload.data)[0]
    if payload.is_compressed:
        raise RidgematchError(
            "its image is none of WSQ, JPEG, JPEG 2000 and PNG", code=Code.UNKNOWN_FORMAT
        )
    if not (1 <= depth <= 16 or depth == 24) or not 0 < width * height * depth <= 8 * length:
        raise damaged(f"{length} bytes are not {width}x{height} pixels of {depth} bits")
    check_image_size(width, height)
    return decoding.Page(payload.size, partial(_uncompressed, payload))


def _uncompressed(payload: Payload) -> Picture:
    (width, height), depth = payload.size, payload.depth
    data = np.frombuffer(payload.data, np.uint8)
    count, whole_bytes = width * height, -(-depth // 8)
    if depth % 8 and len(data) < count * whole_bytes:  # packed, without spare bits
        bits = np.unpackbits(data, count=count * depth).reshape(count, depth)
        pixels = bits @ (1 << np.arange(depth, dtype=np.uint16))[::-1]
    else:
        pixels = data[: count * whole_bytes].view(">u2" if whole_bytes == 2 else "u1")
    if depth < 8:
        pixels = (pixels * (255 / (2**depth - 1))).clip(0, 255).astype(np.uint8)
    return picture_of_array(pixels.reshape(height, width, -1), "uncompressed")
