"""Minutiae as lines under a header: NBIS's `.min`, and the `.mnt` of FingerNet and MinutiaeNet."""

import re

import numpy as np

from ...extract.template import BIFURCATION, ENDING
from ...notices import Notice
from ..parts import Decoded, Hints
from ..sizes import MAX_SIDE
from ..text import as_text
from .checks import damaged
from .coordinates import ImageMinutiae
from .listed import best_rows, decoded_list, minutia_lines

_NUMBER = r"([-+]?[0-9]{1,9}(?:\.[0-9]*)?(?:[eE][-+]?[0-9]{1,3})?)"
_MIN_HEADER = re.compile(
    r"(?:Image \(w,h\)\s+([0-9]{1,5})\s+([0-9]{1,5})\s+)?([0-9]{1,9}) Minutiae Detected"
)
_MIN_LINE = re.compile(
    rf"[0-9]+\s*:\s*{_NUMBER},\s*{_NUMBER}\s*:\s*{_NUMBER}\s*:\s*{_NUMBER}\s*:\s*(RIG|BIF)\b.*"
)
_DEGREES_A_STEP = 11.25
_MNT_HEADER = re.compile(
    r"[^\n\0]{1,255}\n\s*+([0-9]{1,9})[ \t]+([0-9]{1,5})[ \t]+([0-9]{1,5})"
    r"(?=\s*+$|[ \t\r]*+\n\s*+\S++[ \t]++\S++[ \t]++(?:0\b|-?[0-9]++\.))"  # and then radians
)
_MNT_LINE = re.compile(rf"{_NUMBER}\s+{_NUMBER}\s+{_NUMBER}(?:\s+{_NUMBER})?")


def is_min(opening: str) -> bool:
    """Whether a text starts as `mindtct`'s list does."""
    return bool(_MIN_HEADER.match(opening))


def is_mnt(opening: str) -> bool:
    """Whether a text starts with an image's name, and then a count and two sides."""
    return bool(_MNT_HEADER.match(opening))


def decode_min(data: bytes, hints: Hints) -> Decoded:
    """Pixels count from the top left, and directions clockwise from straight up, in 32 steps."""
    header, rows = _rows(data, _MIN_HEADER, 3, _MIN_LINE, "of mindtct")
    rows = [(*row[:4], str(ENDING if row[4] == "RIG" else BIFURCATION)) for row in rows]
    (x, y, steps, quality, kind), notices = _columns(rows, (0, 32))
    size = int(header[1] or 0), int(header[2] or 0)
    found = ImageMinutiae(x, y, 90 - _DEGREES_A_STEP * steps, 100 * quality, kind, size)
    return decoded_list(found, "min", hints, notices)


def decode_mnt(data: bytes, hints: Hints) -> Decoded:
    """Both tools write radians clockwise, with a fixed point.

    The labels that MinutiaeNet ships for training run the other way, and they alone have exponents.
    """
    header, rows = _rows(data, _MNT_HEADER, 1, _MNT_LINE, "of x y radians [score]")
    are_labels = all(not score and re.search("[eE]|^[0-9]$", angle) for *_, angle, score in rows)
    rows = [(*row[:3], row[3] or "0", "0") for row in rows]
    (x, y, radians, score, kind), notices = _columns(rows, (-4 * np.pi, 4 * np.pi))
    size = int(header[3]), int(header[2])  # as the tools write it; labels have the width first
    if are_labels or x.max(initial=0) >= size[0] or y.max(initial=0) >= size[1]:
        size = size[::-1]
    degrees = np.degrees(radians if are_labels else -radians)
    return decoded_list(
        ImageMinutiae(x, y, degrees, 100 * score, kind, size), "mnt", hints, notices
    )


def _rows(
    data: bytes, opening: re.Pattern[str], count: int, line: re.Pattern[str], kind: str
) -> tuple[re.Match[str], list[tuple[str, ...]]]:
    """The header, whose group `count` says how many lines follow, and the values of those."""
    text = as_text(data).lstrip()
    if not (header := opening.match(text)):
        raise damaged("its header cannot be read")
    rows, skipped = [], header[0].count("\n")
    for number, words in minutia_lines(text[header.end() :]):
        if not (found := line.fullmatch(words)):
            raise damaged(f"line {number + skipped} is not a minutia {kind}")
        rows.append(found.groups())
    if len(rows) != int(header[count]):
        raise damaged(f"it lists {len(rows)} of its {header[count]} minutiae")
    return header, rows


def _columns(
    rows: list[tuple[str, ...]], angles: tuple[float, float]
) -> tuple[np.ndarray, list[Notice]]:
    """List the best minutiae's x, y, the angle, a quality from 0 to 1, and the kind."""
    table = np.array(rows, float).reshape(-1, 5)
    low, high = (0, 0, angles[0], 0, 0), (MAX_SIDE, MAX_SIDE, angles[1], 1, BIFURCATION)
    if (wrong := np.flatnonzero(((table < low) | (table > high)).any(1))).size:
        raise damaged(f"minutia {wrong[0] + 1} has a value out of range")
    table, notices = best_rows(table)
    return table.T, notices
