"""Finger image records of ISO/IEC 19794-4, in the editions of 2005 and 2011, and ANSI 381."""

from typing import NamedTuple

from ...errors import RidgematchError
from ...notices import Code
from ..fields import Fields, stated_quality, unpack
from ..labels import impression_of
from ..parts import Hints, Part, unreadable_part
from ..sizes import MAX_PARTS
from .payload import Payload, damaged, dpi_of, image_part

MAGIC = b"FIR\0"
_FIRST_COMPRESSED = 2  # code; below it are raw and bit-packed


class _Edition(NamedTuple):
    name: str
    header: Fields  # after the magic and the version
    view: Fields  # before each image


_SAMPLING: Fields = (
    *(("unit", 1), ("scan_resolution", 4), ("x_resolution", 2), ("y_resolution", 2)),
    *(("depth", 1), ("compression", 1)),
)  # fmt: skip
EDITIONS = {
    b"010\0": _Edition(
        "ISO 19794-4:2005",
        (("length", 6), ("sensor", 2), ("level", 2), ("views", 1), *_SAMPLING, ("reserved", 2)),
        (
            *(("view_length", 4), ("finger", 1), ("views_of_finger", 1), ("view", 1)),
            *(("quality", 1), ("impression", 1), ("width", 2), ("height", 2), ("reserved", 1)),
        ),
    ),
    b"020\0": _Edition(
        "ISO 19794-4:2011",
        (("length", 4), ("views", 2), ("has_certificates", 1), ("fingers", 1)),
        (
            *(("view_length", 4), ("capture_time", 9), ("sensor", 5), ("quality_blocks", 1, 5)),
            *(("certificates", 1, 3), ("finger", 1), ("view", 1), *_SAMPLING, ("impression", 1)),
            *(("width", 2), ("height", 2), ("image_length", 4)),
        ),
    ),
}
_ISO_2005 = EDITIONS[b"010\0"]
_ANSI_381 = _Edition(
    "ANSI INCITS 381", (_ISO_2005.header[0], ("product", 4), *_ISO_2005.header[1:]), _ISO_2005.view
)


def recognises(data: bytes) -> bool:
    """Whether bytes start as such a record does."""
    return data.startswith(MAGIC)


def parts_of(data: bytes, _hints: Hints) -> list[Part]:
    """Each view is a part. The 2005 header counts fingers, not views, so lengths lead the way."""
    edition = _ANSI_381 if _is_ansi(data) else EDITIONS.get(data[4:8])
    if edition is None:
        raise RidgematchError(
            f"a finger image record of unsupported version {data[4:7].decode('latin-1')!r}",
            code=Code.UNSUPPORTED_VERSION,
        )
    header, at = unpack(data, 8, edition.header, {})
    parts: list[Part] = []
    while len(parts) <= MAX_PARTS and (len(parts) < header["views"] or _has_more(data, at, header)):
        fields, start = unpack(data, at, edition.view, header)
        end = (
            start + fields["image_length"]
            if "image_length" in fields
            else at + fields["view_length"]
        )
        if not start < end <= len(data):
            error = damaged(f"view {len(parts) + 1} does not fit into its {len(data)} bytes")
            return [*parts, unreadable_part(error, "view")]
        parts.append(_part(data[start:end], fields, edition))
        at = max(end, at + fields["view_length"])
    if not parts:
        raise RidgematchError("a finger image record without an image", code=Code.NO_PRINTS)
    return parts


def _is_ansi(data: bytes) -> bool:
    """It has the same signature. Where ISO has the length of a view, it has the pixels' depth."""
    as_length = int.from_bytes(data[32:36])
    return data[4:8] == b"010\0" and as_length > max(len(data), 2**24 - 1) and data[23] in (1, 2)


def _has_more(data: bytes, at: int, header: dict[str, int]) -> bool:
    return at + 4 < header["length"] and any(data[at : at + 4])


def _part(image: bytes, fields: dict[str, int], edition: _Edition) -> Part:
    dpi = dpi_of(fields["unit"], fields["x_resolution"], fields["y_resolution"])
    is_compressed, size = (
        fields["compression"] >= _FIRST_COMPRESSED,
        (fields["width"], fields["height"]),
    )
    return image_part(
        Payload(image, is_compressed, size, fields["depth"], dpi), edition.name, "view"
    )._replace(
        position=fields["finger"],
        impression=impression_of(fields["impression"]),
        quality=stated_quality(fields),
    )
