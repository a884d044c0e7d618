"""Measures by which a pattern gives away that no finger made it."""

import cv2
import numpy as np

from .compiling import Record, inline, kernel
from .template import ORIENTATION_STEPS, Template

_SAME_SPOT = 3  # pixels
_CLUSTER = 6  # pixels within which minutiae count as one, as at the two ends of a whorl's core
_BIN = 2  # pixels; steps between minutiae that fall within three bins count as the same
_SHORTEST_STEP, _LONGEST_STEP = 12, 130  # pixels


def largest_pile(template: Template) -> int:
    """The most minutiae that lie on one spot."""
    return _largest_pile(template.minutiae)


def lattice_repeats(template: Template) -> float:
    """How many more times than chance one step leads from a minutia to another."""
    alike = np.zeros((2 * _LONGEST_STEP // _BIN + 3,) * 2, np.float32)
    _count_steps(template.minutiae, np.ones(len(template), bool), alike)
    return float((alike - cv2.blur(alike, (15, 15))).max())


def sharp_turns(template: Template) -> tuple[int, int]:
    """Of the pairs of clear cells two apart: how many differ in flow by over 45 degrees; and all.

    A finger's flow turns so sharply only at its cores and deltas, of which it has four at most.
    """
    turns = pairs = 0
    for cells in (template.cells, template.cells.T):
        clear, flow = cells["clarity"] > 2, cells["orientation"].astype(int)
        turn = ((flow[2:] - flow[:-2]) % ORIENTATION_STEPS)[clear[2:] & clear[:-2]]
        turns += int(np.count_nonzero(abs(turn - ORIENTATION_STEPS // 2) < ORIENTATION_STEPS // 4))
        pairs += len(turn)
    return turns, pairs


def straightness(template: Template) -> float:
    """1 if all ridges run the same way; a fingertip's arch over it."""
    clarity, flow = template.cells["clarity"], template.cells["orientation"]
    weights = np.bincount(flow.ravel(), clarity.ravel(), ORIENTATION_STEPS)
    doubled = np.exp(2j * np.pi * np.arange(ORIENTATION_STEPS) / ORIENTATION_STEPS)
    return float(abs((weights * doubled).sum()) / max(weights.sum(), 1))


@inline
def _distance(one: Record, other: Record) -> float:
    return np.sqrt((one.x - other.x) ** 2 + (one.y - other.y) ** 2)


@kernel
def _largest_pile(minutiae: np.ndarray) -> int:
    largest = 0
    for i in range(len(minutiae)):
        pile = 0
        for k in range(len(minutiae)):
            pile += _distance(minutiae[i], minutiae[k]) < _SAME_SPOT
        largest = max(largest, pile)
    return largest


@kernel
def _count_steps(minutiae: np.ndarray, is_alone: np.ndarray, alike: np.ndarray) -> None:
    """Each step between two minutiae counts in its own bin and in the eight round it."""
    for i in range(len(minutiae)):
        for k in range(i):
            is_alone[i] &= _distance(minutiae[i], minutiae[k]) >= _CLUSTER
    for i in range(len(minutiae)):
        for k in range(len(minutiae)):
            one, other = minutiae[i], minutiae[k]
            if (
                is_alone[i]
                and is_alone[k]
                and _SHORTEST_STEP < _distance(one, other) < _LONGEST_STEP
            ):
                top = int((one.y - other.y + _LONGEST_STEP) / _BIN)
                left = int((one.x - other.x + _LONGEST_STEP) / _BIN)
                for row in range(top, top + 3):
                    for column in range(left, left + 3):
                        alike[row, column] += 1
