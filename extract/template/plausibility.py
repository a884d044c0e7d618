"""Measures by which a pattern gives away that no finger made it."""

import cv2
import numpy as np

from ..compiling import Record, inline, kernel
from . import Template
from .measures import mean_clarity, readable_area

_SAME_SPOT = 3  # pixels
_CLUSTER = 6  # pixels within which minutiae count as one, as at the two ends of a whorl's core
_BIN = 2  # pixels; steps between minutiae that fall within three bins count as the same
_SHORTEST_STEP, _LONGEST_STEP = 12, 130  # pixels
_MOST_AREA_A_MINUTIA = 60  # square millimetres; a usual print has a minutia in every 6
_NOT_SKIN = 0.5  # mean clarity that noise and textures stay below, and the worst real prints above
_NEAR, _DEPTH = 4, 6  # pixels from the outermost minutia
_INWARD = np.array([0, np.pi, np.pi / 2, -np.pi / 2])[:, None]  # from left, right, top and bottom
_SQUARE, _ASLANT = np.cos(np.radians([25, 55]))
# 99 real prints in 100 have fewer on the sides of their box: square to them, and in all.
_SQUARE_ON, _ON = 5, 16


def shows_ridges(template: Template) -> bool:
    """Whether its image had clear lines that end and fork, unlike noise or ruled paper."""
    least = max(1, readable_area(template) / _MOST_AREA_A_MINUTIA)
    return len(template) >= least and mean_clarity(template) >= _NOT_SKIN


def arc_of_directions(template: Template) -> float:
    """Measure in degrees the narrowest arc that holds the directions of all its minutiae."""
    angles = np.sort(template.minutiae["direction"].astype(float))
    return 360 - np.degrees(np.diff(angles, append=angles[0] + 2 * np.pi).max())


def largest_pile(template: Template) -> int:
    """The most minutiae that lie on one spot."""
    return _largest_pile(template.minutiae)


def is_lattice(template: Template, repeats: float) -> bool:
    """Whether steps in two directions each join minutiae so many more times than chance.

    A single row, such as the endings along a scar, counts only if it holds most of the minutiae.
    """
    alike = np.zeros((2 * _LONGEST_STEP // _BIN + 3,) * 2, np.uint16)
    _count_steps(template.minutiae, np.ones(len(template), bool), alike)
    if alike.max() <= repeats:
        return False
    surplus = alike - cv2.blur(alike.astype(np.float32), (15, 15))
    is_repeated = surplus > repeats
    if not is_repeated.any():
        return False
    steps = (np.argwhere(is_repeated) - len(alike) // 2) @ [1j, 1]
    turns = np.angle(steps / steps[surplus[is_repeated].argmax()])
    return bool((np.cos(2 * turns) < 0).any() or surplus.max() > len(template) / 2)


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


def on_frame(minutiae: np.ndarray) -> np.ndarray:
    """For each minutia, whether it is a false ending where ridges run off the sensor.

    Weak extractors leave them in the same places in every print, which would make any two match.
    """
    if len(minutiae) < _SQUARE_ON:
        return np.zeros(len(minutiae), bool)
    x, y = minutiae["x"], minutiae["y"]
    depth = np.array([x - x.min(), x.max() - x, y - y.min(), y.max() - y])
    inward = (depth <= _DEPTH) * np.cos(minutiae["direction"] - _INWARD)
    square = max(np.count_nonzero(sense * inward[depth <= _NEAR] > _SQUARE) for sense in (1, -1))
    on_any = depth.min(0) <= _DEPTH
    if np.count_nonzero(on_any) >= _ON:
        return on_any
    return (abs(inward) > _ASLANT).any(0) & (square >= _SQUARE_ON)
