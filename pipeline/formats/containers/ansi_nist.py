"""ANSI/NIST-ITL files: the images of Types 3, 4, 13 and 14, and the minutiae of Type 9."""

from collections import Counter
from contextlib import suppress

from ...errors import RidgematchError
from ...extract.template import MAX_DPI, MIN_DPI
from ...notices import Code
from ..fields import Fields, unpack
from ..labels import SLAPS, UNKNOWN_IMPRESSION, impression_of
from ..parts import Box, Decoded, Hints, Part, minutiae_part, unreadable_part
from ..sizes import in_time
from ..templates import with_doubts
from .nist_minutiae import template_of
from .nist_records import MAGIC, Record, TaggedFields, records_of
from .payload import Payload, damaged, dpi_of, image_part

_NAME = "ANSI/NIST-ITL"
_LEAST_BOX = 32  # pixels
_NOMINAL_DPI = {3: 250.0, 4: 500.0}
_BINARY_HEADER: Fields = (
    *(("length", 4), ("idc", 1), ("impression", 1), ("finger", 1), ("other_fingers", 5)),
    *(("is_native", 1), ("width", 2), ("height", 2), ("compression", 1)),
)  # fmt: skip
_OTHERS = {2: "text", 8: "a signature", 10: "a photo", 15: "a palm", 17: "an iris"} | {
    9: "minutiae in none of the standard, INCITS 378, IAFIS and extended blocks"
}


def recognises(data: bytes) -> bool:
    """Whether bytes start as such a file does."""
    return bool(MAGIC.match(data))


def parts_of(data: bytes, hints: Hints) -> list[Part]:
    """Other records are passed over, and one that is damaged costs only itself."""
    first, *records = records_of(data)
    transaction = TaggedFields(first)
    wanted = (one for one in records if one.type in (*_NOMINAL_DPI, 9, 13, 14))
    parts = [_part(one, transaction) for one in in_time(wanted, hints.seconds)]
    if any(parts):
        return sorted(filter(None, parts), key=lambda part: part.size is None)
    if not all(record.data for record in records):
        raise damaged(f"some of its records are not in its {len(data)} bytes")
    raise RidgematchError(
        f"an {_NAME} file without a usable fingerprint; it holds {_listed(records)}",
        code=Code.NO_PRINTS,
    )


def _part(record: Record, transaction: TaggedFields) -> Part | None:
    kind = f"Type-{record.type} record"
    try:
        if not record.data:
            raise damaged(f"no whole {kind} where the table of contents lists one")
        if record.type in _NOMINAL_DPI:
            return _binary_image(record, transaction)
        fields = TaggedFields(record)
        if record.type != 9:
            return _tagged_image(fields, record.type) if fields.image else None
        template = template_of(fields)
    except RidgematchError as error:
        return unreadable_part(error, kind, is_image=record.type != 9)
    if template is None:
        return None
    return minutiae_part(with_doubts(Decoded(template, f"{_NAME}, Type 9")), kind)


def _binary_image(record: Record, transaction: TaggedFields) -> Part:
    fields, start = unpack(record.data, 0, _BINARY_HEADER, {})
    dpi = _NOMINAL_DPI[record.type]
    if fields["is_native"]:
        dpi = _transmitted_dpi(transaction, record.type) or dpi
    size = fields["width"], fields["height"]
    payload = Payload(record.data[start:], bool(fields["compression"]), size, 8, (dpi, dpi))
    return image_part(payload, _NAME, f"Type-{record.type} record")._replace(
        position=fields["finger"] % 255, impression=impression_of(fields["impression"])
    )


def _transmitted_dpi(transaction: TaggedFields, type: int) -> float | None:
    """Field 1.012, in pixels a millimetre. Field 1.011 is the scanner's, before any scaling."""
    with suppress(ValueError):
        dpi = float(transaction.first(12)) * (500 / 19.69)
        # Type 3 has half of it, unless the writer has halved it already.
        dpi = dpi / 2 if type == 3 and dpi > 375 else dpi
        return float(round(dpi)) if MIN_DPI <= dpi <= MAX_DPI else None
    return None


def _tagged_image(fields: TaggedFields, type: int) -> Part:
    dpi = dpi_of(fields.number(8), fields.number(9), fields.number(10))
    size, is_compressed = (fields.number(6), fields.number(7)), fields.first(11).upper() != "NONE"
    payload = Payload(fields.image, is_compressed, size, fields.number(12, 8), dpi)
    part = image_part(payload, _NAME, f"Type-{type} record")._replace(
        position=min(fields.number(13), 255),
        impression=impression_of(fields.number(3, UNKNOWN_IMPRESSION)),
    )
    if type != 14 or part.position not in SLAPS:
        return part
    return part._replace(missing=_missing(fields), boxes=_boxes(fields, part.position, size))


def _missing(fields: TaggedFields) -> tuple[int, ...]:
    """Field 14.018 also marks fingers that are there, but scarred."""
    marked = (items for items in fields[18] if items[-1].strip().upper() in ("XX", "UP"))
    return tuple(numbers[0] for items in marked if (numbers := _numbers(items[:1])))


def _boxes(fields: TaggedFields, slap: int, size: tuple[int, int]) -> tuple[Box, ...]:
    """Read those of field 14.021, unless one of them cannot be right."""
    boxes = [Box(*row) for items in fields[21] if len(row := _numbers(items)) == len(Box._fields)]
    are_sound = len({box.finger for box in boxes} & set(SLAPS[slap])) == len(boxes) and all(
        min(box.right, size[0]) - box.left >= _LEAST_BOX <= min(box.bottom, size[1]) - box.top
        for box in boxes
    )
    return tuple(sorted(boxes, key=lambda box: box.left)) if are_sound else ()


def _numbers(items: list[str]) -> list[int]:
    return [int(item) for item in items if item.isascii() and item.isdecimal() and len(item) < 6]


def _listed(records: list[Record]) -> str:
    counts = Counter(record.type for record in records)
    kinds = (
        f"{count} of Type {type}" + (f" ({_OTHERS[type]})" if type in _OTHERS else "")
        for type, count in counts.items()
    )
    return "these records: " + ", ".join(kinds) if counts else "no records"
