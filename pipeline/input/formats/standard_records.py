"""ISO and ANSI minutiae records: written strictly, read tolerantly.

The reader trusts the counts rather than the declared lengths, which real files get slightly
wrong, and jumps over extensions by their outer length.
"""

from typing import NamedTuple

import numpy as np

from ...errors import RidgematchError
from ...extract.print_quality import print_quality
from ...extract.template import DPI, ENDING, Template
from ..limits import MAX_DPI, MAX_SIDE, MIN_DPI
from ..options import ReadOptions
from .common import Decoded, ImageMinutiae, damaged, from_image, to_image
from .standard_layouts import DEFAULTS, MAGIC, Field, Layout, is_present, layout_of

_CM_PER_INCH = 2.54
_NOMINAL_DPI = {197: 500.0, 394: 1000.0, 500: 500.0}  # 500 is dpi put where pixels per cm belong
_SLACK = 8  # bytes by which the declared length may be wrong
_TO_VALLEY_FORK = 4.5 / DPI  # inches from the end of a ridge's skeleton


class _View(NamedTuple):
    fields: dict[str, int]  # the header's and its own
    minutiae: np.ndarray  # one row of bytes each


def encode(template: Template, layout: Layout) -> bytes:
    """A record of one view."""
    found = to_image(template)
    if max(found.size) > MAX_SIDE:
        raise RidgematchError(
            f"{layout.name} cannot hold an image of over {MAX_SIDE} pixels a side"
        )
    angle = np.rint(found.degrees * layout.angle_steps / 360).astype(int) % layout.angle_steps
    quality = found.quality if found.quality.any() else layout.unrated
    words = np.column_stack([found.kind << 14 | found.x, found.y, angle << 8 | quality])
    body = words.astype(">u2").tobytes() + bytes(2)  # and an empty extension area
    values = DEFAULTS | {
        "width": found.size[0],
        "height": found.size[1],
        "x_resolution": round(found.dpi[0] / _CM_PER_INCH),
        "y_resolution": round(found.dpi[1] / _CM_PER_INCH),
        "quality": print_quality(template),
        "count": len(template),
    }
    values["view_length"] = len(_pack(layout.view, values) + body)
    values["length"] = 8 + len(_pack(layout.header, values)) + values["view_length"]
    return MAGIC + layout.version + _pack(layout.header, values) + _pack(layout.view, values) + body


def decode(data: bytes, options: ReadOptions) -> Decoded:
    """The template in one view of a record."""
    layout = layout_of(data)
    if layout is None:
        raise RidgematchError(
            f"a minutiae record of unsupported version {data[4:7].decode('latin-1')!r}"
        )
    views = _views(data, layout)
    index, remarks = options.choose(len(views), "view")
    fields, rows = views[index]
    steps = layout.angle_steps
    if any((view.minutiae[:, 4] > steps).any() for view in views):
        steps = 256
        remarks.append("its angles go past the ANSI range, so they are read in ISO units")
    dpi, source = _resolution(fields), "from the file"
    if dpi is None:
        dpi, source = options.resolution or (DPI, DPI), "given" if options.dpi else "assumed"
        remarks += [] if options.dpi else ["records no usable resolution; 500 dpi is assumed"]
    found = _minutiae(rows, steps, (fields["width"], fields["height"]), dpi)
    if fields.get("minutia_form", 0) & 1:
        found = _endings_at_forks(found)
    return Decoded(from_image(found), layout.name, source, tuple(remarks))


def _pack(fields: tuple[Field, ...], values: dict[str, int]) -> bytes:
    present = (field for field in fields if is_present(field, values))
    return b"".join(values.get(field[0], 0).to_bytes(field[1]) for field in present)


def _unpack(
    data: bytes, at: int, fields: tuple[Field, ...], known: dict[str, int]
) -> tuple[dict[str, int], int]:
    values = dict(known)
    for field in fields:
        if is_present(field, values):
            name, length, *block = field
            values[name] = int.from_bytes(data[at : at + length])
            at += length + values[name] * sum(block)
    if at > len(data):
        raise _unreadable(data, known.get("length", at))
    return values, at


def _views(data: bytes, layout: Layout) -> list[_View]:
    header, at = _unpack(data, 8, layout.header, {})
    views = []
    for _ in range(header["views"]):
        fields, at = _unpack(data, at, layout.view, header)
        width = fields.get("minutia_form", 0x60) >> 4
        end = at + width * fields["count"]
        if width not in (5, 6) or end > len(data):
            raise _unreadable(data, header["length"])
        views.append(
            _View(fields, np.frombuffer(data[at:end], np.uint8).reshape(-1, width).astype(int))
        )
        at = end + 2 + int.from_bytes(data[end : end + 2])
    # Counts that explain neither the declared length nor the file's belong to another layout.
    padded = not any(data[at : header["length"]]) and at <= header["length"] <= len(data)
    if not views or not (padded or min(abs(at - header["length"]), abs(at - len(data))) <= _SLACK):
        raise _unreadable(data, header["length"])
    return views


def _unreadable(data: bytes, declared: int) -> RidgematchError:
    if len(data) < declared:
        return damaged(f"it is truncated, {len(data)} bytes of {declared}")
    return RidgematchError(
        "a minutiae record whose counts and lengths fit none of ISO 19794-2:2005 and 2011 or "
        "ANSI 378-2004 and 2009; it is damaged, a draft layout or a vendor's own"
    )


def _resolution(fields: dict[str, int]) -> tuple[float, float] | None:
    x, y = (
        _NOMINAL_DPI.get(fields[name], fields[name] * _CM_PER_INCH)
        for name in ("x_resolution", "y_resolution")
    )
    return (x, y) if min(x, y) >= MIN_DPI and max(x, y) <= MAX_DPI else None


def _minutiae(
    rows: np.ndarray, steps: int, size: tuple[int, int], dpi: tuple[float, float]
) -> ImageMinutiae:
    x, y = ((rows[:, at] & 0x3F) << 8 | rows[:, at + 1] for at in (0, 2))
    quality = rows[:, 5] if rows.shape[1] == 6 else np.zeros(len(rows), int)
    reported = quality <= 100  # 254 and 255 stand for "not reported" and "failed"
    quality = np.where(reported, quality, quality[reported].mean() if reported.any() else 0)
    return ImageMinutiae(x, y, rows[:, 4] * 360 / steps, quality, (rows[:, 0] >> 6) % 3, size, dpi)


def _endings_at_forks(found: ImageMinutiae) -> ImageMinutiae:
    inches, angle = _TO_VALLEY_FORK * (found.kind == ENDING), np.radians(found.degrees)
    x, y = (
        found.x - inches * found.dpi[0] * np.cos(angle),
        found.y + inches * found.dpi[1] * np.sin(angle),
    )
    return found._replace(x=x.clip(0), y=y.clip(0))
