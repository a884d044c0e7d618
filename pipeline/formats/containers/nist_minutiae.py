"""The minutiae of a Type-9 record: its standard, INCITS 378, IAFIS and extended blocks."""

import re
from dataclasses import replace

import numpy as np

from ...extract.template import BIFURCATION, DPI, ENDING, MAX_MINUTIAE, UNKNOWN, Template, finger_of
from ..labels import UNKNOWN_IMPRESSION, impression_of
from ..templates.coordinates import ImageMinutiae, from_image
from .nist_records import TaggedFields
from .payload import damaged, dpi_of

# The field that holds the minutiae of each block, and the one with its finger.
_STANDARD, _IAFIS, _INCITS, _EXTENDED = 12, 23, 137, 331
_FINGER = {_INCITS: 134, _STANDARD: 6, _IAFIS: 14, _EXTENDED: 302}
_REGION = 300
_KINDS = {"A": ENDING, "E": ENDING, "B": BIFURCATION}
_HUNDREDTH_MM = DPI / 2540  # in pixels
_BEST, _WORST = 2, 63  # qualities of the standard block; 0 is marked by hand and 1 is unrated


def template_of(fields: TaggedFields) -> Template | None:
    """Return None if the record has only other blocks, such as a vendor's."""
    block = next((number for number in _FINGER if fields[number]), None)
    if block is None:
        return None
    try:
        if block in (_STANDARD, _IAFIS):
            found = _metric(fields[block], block)
        else:
            found = _incits(fields) if block == _INCITS else _extended(fields)
    except (ValueError, IndexError, OverflowError):
        raise damaged(f"the minutiae of field 9.{block:03} cannot be read") from None
    template, quality = from_image(found), fields.number(135, 255)
    best = np.sort(np.argsort(-found.quality, kind="stable")[:MAX_MINUTIAE])
    is_unsure = block == _EXTENDED and len(fields[_FINGER[block]]) > 1  # an examiner's candidates
    return replace(
        template,
        minutiae=template.minutiae[best],
        finger=0 if is_unsure else finger_of(fields.number(_FINGER[block])),
        impression=impression_of(fields.number(3, UNKNOWN_IMPRESSION)),
        stated_quality=quality if quality <= 100 else None,
    )


def _incits(fields: TaggedFields) -> ImageMinutiae:
    """As in ANSI 378, pixels count from the top left, and angles are in steps of two degrees."""
    x, y, angle, kind, quality = np.array(
        [[int(item) for item in row[1:6]] for row in fields[_INCITS]], np.int32
    ).T
    dpi = dpi_of(fields.number(130), fields.number(131), fields.number(132)) or (DPI, DPI)
    size = fields.number(128), fields.number(129)
    return ImageMinutiae(x, y, 2.0 * angle, quality * (quality <= 100), kind % 3, size, dpi)


def _extended(fields: TaggedFields) -> ImageMinutiae:
    """Hundredths of a millimetre from the top left of the region, and degrees as in ANSI 378."""
    rows, (region,) = fields[_EXTENDED], fields[_REGION] or [[]]
    width, height, left, top = (int(item or 0) for item in [*region, "", "", "", ""][:4])
    x, y, degrees = np.array([[int(item) for item in row[:3]] for row in rows], np.int32).T
    # Pixels count from the middle of the first.
    x, y = (x + left) * _HUNDREDTH_MM - 0.5, (y + top) * _HUNDREDTH_MM - 0.5
    right = max((left + width) * _HUNDREDTH_MM, x.max() + 1)
    bottom = max((top + height) * _HUNDREDTH_MM, y.max() + 1)
    kind = np.array([_KINDS.get("".join(row[3:4]), UNKNOWN) for row in rows])
    return ImageMinutiae(x, y, degrees, np.zeros(len(x)), kind, (round(right), round(bottom)))


def _metric(rows: list[list[str]], block: int) -> ImageMinutiae:
    """`XXXXYYYYTTT` in hundredths of a millimetre and in degrees.

    IAFIS counts y from the top. The standard block counts it from the bottom, and points backward.
    """
    if not all(re.fullmatch("[0-9]{11}", row[1]) for row in rows):
        raise ValueError
    x, y, degrees = np.array([(row[1][:4], row[1][4:8], row[1][8:]) for row in rows], float).T
    x, y, quality = x * _HUNDREDTH_MM, y * _HUNDREDTH_MM, np.zeros(len(rows))
    size = int(x.max()) + 2, int(y.max()) + 2  # the image's is not recorded
    if block == _STANDARD:
        y, degrees = size[1] - 1 - y, degrees + 180
        rank = np.array([int(row[2] or 0) if row[2:] else 0 for row in rows])
        if (rank >= _BEST).any():
            quality = np.interp(rank, (_BEST, _WORST), (100, 1))
    kind = np.array([_KINDS.get("".join(row[3:4]), UNKNOWN) for row in rows])
    return ImageMinutiae(x, y, degrees, quality, kind, size, (DPI, DPI))
