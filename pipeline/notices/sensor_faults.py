"""Faults of a sensor that show as lines across its image."""

import numpy as np

from ..extract.compiling import inline, kernel
from ..extract.template import CELL_SIDE, DPI, Template
from .codes import Code
from .notice import Notice

_JUMP = 2.2  # times the usual change from one row to the next
_LEAST_JUMP = 21  # grey levels, on average over the row
_AROUND = 15  # rows that say what is usual
_CALM = 10  # of those that must not jump; in an interlaced frame every second one may
_THICKEST = 4  # rows of a dead line
_SEAMS, _DEAD_LINES = 3, 6  # more than the ruled lines and edges of any real card or capture
_STRIPS = 4  # into which a print is cut, to see whether a line reaches its sides
_AT_A_SIDE = 0.25  # of its lines, that must show in the outer strips, which hold little skin

Breaks = tuple[int, int]
"""The counts of seams and of dead lines."""


def sensor_fault(image: np.ndarray, template: Template) -> Notice | None:
    """Dead rows and columns, or the seams of a swipe, where the image shows that print."""
    left, right, top, bottom = (
        int((start + CELL_SIDE * cells) * (dpi / DPI))
        for start, count, dpi in zip(
            template.origin, template.cells.shape[::-1], template.dpi, strict=True
        )
        for cells in (0, count)
    )
    grey = image[top:bottom, left:right]
    if min(grey.shape) < _AROUND:
        return None
    (row_seams, rows), (column_seams, columns) = (
        breaks if not any(breaks) or _reach_both_sides(grey, axis, sum(breaks)) else (0, 0)
        for axis, breaks in enumerate(_breaks_in(grey))
    )
    if rows + columns >= _DEAD_LINES:
        return Notice(
            Code.DEAD_LINES,
            f"{rows + columns} dead rows and columns cross it, which all prints of that sensor "
            "share, so impostors match more often than they should",
            "replace the sensor",
        )
    if (seams := max(row_seams, column_seams)) >= _SEAMS + min(row_seams, column_seams):
        cause = f"its ridges break off along {seams} lines, as when a finger is swiped too fast"
        return Notice(Code.BROKEN_SWIPE, cause, "swipe again, slowly and evenly")
    return None


def _breaks_in(grey: np.ndarray) -> tuple[Breaks, ...]:
    """Find the breaks between rows, and those between columns."""
    return _breaks_each_way(grey.copy(), *(np.zeros(side - 1, np.int32) for side in grey.shape))


def _reach_both_sides(grey: np.ndarray, axis: int, count: int) -> bool:
    """A sensor's lines cross the whole print, and those of a patch of altered skin do not."""
    left, *_, right = np.array_split(grey, _STRIPS, 1 - axis)
    return all(sum(_breaks_in(side)[axis]) >= _AT_A_SIDE * count for side in (left, right))


@kernel
def _breaks_each_way(grey: np.ndarray, down: np.ndarray, across: np.ndarray) -> tuple[Breaks, ...]:
    """`down` and `across` are zeros, to add up the change from each row or column to the next."""
    height, width = grey.shape
    for y in range(height):
        row, below, total = grey[y], grey[min(y + 1, height - 1)], np.int32(0)
        for x in range(width):
            total = np.int32(total + _difference(row[x], below[x]))
        for x in range(width - 1):
            across[x] += _difference(row[x], row[x + 1])
        if y < height - 1:
            down[y] = total
    return _breaks(down, width), _breaks(across, height)


@inline
def _difference(first: int, second: int) -> np.uint8:
    return np.uint8(max(first, second) - min(first, second))


@inline
def _breaks(change: np.ndarray, length: int) -> Breaks:
    """The image jumps once at a seam, and soon again at a dead line."""
    seams = lines = run = last = 0
    for at in range(len(change) + _THICKEST + 1):
        if run and at - last > _THICKEST:
            seams, lines, run = seams + (run == 1), lines + run // 2, 0
        if at < len(change) and _is_jump(change, at, length):
            run, last = run + 1, at
    return seams, lines


@inline
def _is_jump(change: np.ndarray, at: int, length: int) -> bool:
    """Whether most changes around it are far smaller, but not none as where pixels are repeated."""
    limit = min(change[at] / _JUMP, change[at] - _LEAST_JUMP * length)
    smaller = still = 0
    for near in range(at - _AROUND // 2, at + _AROUND // 2 + 1):
        other = change[min(max(near, 0), len(change) - 1)]
        smaller, still = smaller + (other < limit), still + (other < 1.5 * length)
    return smaller >= _CALM and still <= _AROUND // 2
