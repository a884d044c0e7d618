"""Measures by which a pattern gives away that no finger made it."""

import cv2
import numpy as np

from .template import ORIENTATION_STEPS, Template

_SAME_SPOT = 3  # pixels
_CLUSTER = 6  # pixels within which minutiae count as one, as at the two ends of a whorl's core
_BIN = 2  # pixels; steps between minutiae that fall within three bins count as the same
_SHORTEST_STEP, _LONGEST_STEP = 12, 130  # pixels


def largest_pile(template: Template) -> int:
    """The most minutiae that lie on one spot."""
    return int((abs(_steps(template)) < _SAME_SPOT).sum(1).max(initial=0))


def lattice_repeats(template: Template) -> float:
    """How many more times than chance one step leads from a minutia to another."""
    steps = _steps(template)
    alone = ~np.tril(abs(steps) < _CLUSTER, -1).any(1)
    steps = steps[alone][:, alone]
    steps = steps[(abs(steps) > _SHORTEST_STEP) & (abs(steps) < _LONGEST_STEP)]
    side = 2 * _LONGEST_STEP // _BIN + 1
    rows, columns = (
        ((axis + _LONGEST_STEP) / _BIN).astype(int) for axis in (steps.imag, steps.real)
    )
    counts = np.bincount(rows * side + columns, minlength=side * side).reshape(side, side)
    alike = cv2.boxFilter(counts.astype(np.float32), -1, (3, 3), normalize=False)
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


def _steps(template: Template) -> np.ndarray:
    """From each minutia to each other, as complex numbers."""
    places = template.minutiae["x"] + 1j * template.minutiae["y"]
    return places[:, None] - places
