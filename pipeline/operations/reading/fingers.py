"""The fingers of one image, each with its position if that is known."""

from functools import cache, partial
from typing import NamedTuple

import numpy as np

from ...extract import Stages
from ...extract.core.settings import BLOCK
from ...extract.fingers.hand import Doubt, place_fingers
from ...extract.fingers.lobes import extract_region
from ...extract.fingers.page import Page, find_prints
from ...extract.template import DPI, MAX_PRINTS, finger_of
from ...extract.template.plausibility import shows_ridges
from ...formats.labels import SLAPS, finger_name
from ...formats.parts import Box, Part
from ...notices import Code, Notice
from ...notices.wording import counted

# Log odds that a slap is upright, as the standards demand of a record.
_UPRIGHT_RECORD, _UPRIGHT_IMAGE = 7.0, 1.5


class Scan:
    """An extracted image. Cutting it into prints can take long, so that is done only once."""

    def __init__(self, whole: Stages) -> None:
        self.whole, self.find_prints = whole, cache(partial(find_prints, whole))


class Fingers(NamedTuple):
    """From left to right."""

    prints: list[tuple[Stages, int]]  # at least one; a position of 0 is unknown
    notices: list[Notice]


def fingers_of(scan: Scan, part: Part, is_stated: bool) -> Fingers:
    """`is_stated` if a record gave the position. A user's finger may be on a whole hand."""
    boxed = [(_in_box(box, scan.whole), box.finger) for box in part.boxes]
    boxed = [(stages, finger) for stages, finger in boxed if shows_ridges(stages.template)]
    if boxed and len(boxed) >= len(part.fingers):
        return Fingers(boxed, [])
    page = scan.find_prints(1 if is_stated and finger_of(part.position) else MAX_PRINTS)
    notices = _left_out(page)
    if boxed:
        return Fingers(boxed + [(one, 0) for one in page.prints if _is_loose(one, boxed)], notices)
    if part.position not in SLAPS or not shows_ridges(page.prints[0].template):
        finger = finger_of(part.position) if len(page.prints) == 1 else 0
        return Fingers([(one, finger) for one in page.prints], notices)
    upright = _UPRIGHT_RECORD if is_stated else _UPRIGHT_IMAGE
    positions, doubt = place_fingers([one.template for one in page.prints], part.fingers, upright)
    tips = [(one, at) for one, at in zip(page.prints, positions, strict=True) if at is not None]
    return Fingers(tips, notices + ([_unknown(doubt, len(tips), part)] if doubt else []))


def _in_box(box: Box, whole: Stages) -> Stages:
    (x, y), (left, top) = DPI / np.array(whole.template.dpi), whole.origin
    rows, columns = np.arange(len(whole.mask))[:, None], np.arange(whole.mask.shape[1])
    down, across = (BLOCK * rows + top) / y, (BLOCK * columns + left) / x
    blocks = (box.top <= down) & (down < box.bottom) & (box.left <= across) & (across < box.right)
    return extract_region(blocks, whole)


def _is_loose(one: Stages, boxed: list[tuple[Stages, int]]) -> bool:
    """Whether it is in none of the boxes."""
    if not shows_ridges(one.template):
        return False
    middle = np.array([one.template.minutiae[axis].mean() for axis in "xy"])
    return not any(
        (middle >= other.origin).all() and (middle - other.origin < other.image.shape[::-1]).all()
        for other, _ in boxed
    )


def _left_out(page: Page) -> list[Notice]:
    reasons = (
        (page.faint, "is so much fainter than the others that it may be residue"),
        (page.doubted, "looks more like printed artwork than like skin"),
    )
    remedy = "if it is a finger, capture it by itself or crop the image to it"
    return [
        Notice(Code.PRINT_LEFT_OUT, f"a part of the image {reason}, and is left out", remedy)
        for count, reason in reasons
        if count
    ]


def _unknown(doubt: Doubt, found: int, part: Part) -> Notice:
    causes = {
        Doubt.COUNT: f"{counted(found, 'finger')} found where it should have {len(part.fingers)}",
        Doubt.DIRECTION: "it cannot be told which way the fingers point",
        Doubt.OTHER_HAND: f"it is labelled {finger_name(part.position)}, but the fingers look like "
        "the other hand's, or mirrored",
    }
    return Notice(Code.POSITIONS_UNKNOWN, f"{causes[doubt]}, so their positions are unknown")
