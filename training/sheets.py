"""Pictures from which windows are cut at any place, angle and scale, and how to choose those."""

from collections.abc import Sequence
from typing import NamedTuple

import cv2
import numpy as np
from numpy.random import Generator

from .databases import Item


class Place(NamedTuple):
    """Where a window lies on a sheet. Places are x + iy."""

    middle: complex
    step: complex  # on the sheet, from one of the window's pixels to the next on the right


class Sheet:
    """An 8-bit grey picture, at every half of its size."""

    def __init__(self, grey: np.ndarray) -> None:
        self.size = complex(grey.shape[1], len(grey))
        self.levels = [grey]
        while min(self.levels[-1].shape) > 48:
            self.levels.append(cv2.pyrDown(self.levels[-1]))

    def reduced(self, step: float) -> np.ndarray:
        """Give all of it, with one pixel for every `step`."""
        method = cv2.INTER_AREA if step > 1 else cv2.INTER_CUBIC
        return cv2.resize(self.levels[0], None, None, 1 / step, 1 / step, method)

    def cut(self, place: Place, side: int, beyond: float | None = None) -> np.ndarray:
        """Values run from 0 to 1. Beyond the frame lies that grey, or else the mirror image."""
        level = int(np.clip(np.log2(abs(place.step)) + 0.2, 0, len(self.levels) - 1))
        own = Place(place.middle / 2**level, place.step / 2**level)
        return warped(self.levels[level], own, side, beyond) * np.float32(1 / 255)


def warped(image: np.ndarray, place: Place, side: int, beyond: float | None) -> np.ndarray:
    step = place.step
    corner = place.middle - step * (side - 1) / 2 * (1 + 1j)
    motion = np.array([[step.real, -step.imag, corner.real], [step.imag, step.real, corner.imag]])
    border = cv2.BORDER_REFLECT_101 if beyond is None else cv2.BORDER_CONSTANT
    flags = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
    return cv2.warpAffine(image, motion, (side, side), None, flags, border, beyond or 0)


def oval(rng: Generator, side: int, scatter: float = 0.1) -> np.ndarray:
    """It runs from 0 outside to 1 inside."""
    middle, sides = side * rng.normal(0.5, scatter, 2), side * rng.uniform(0.5, 1.5, 2)
    box = tuple(middle), tuple(sides), rng.uniform(0, 180)
    inside = cv2.ellipse(np.zeros((side, side), np.float32), box, 1, cv2.FILLED)
    return cv2.blur(inside, (int(rng.integers(1, 12)),) * 2)


def random_turn(rng: Generator, upright: float) -> complex:
    return 1j ** rng.integers(4) * (1 if rng.random() < upright else np.exp(1.6j * rng.random()))


def log_uniform(rng: Generator, low: float, high: float) -> float:
    return float(low * (high / low) ** rng.random())


def any_of(rng: Generator, items: Sequence[Item] | np.ndarray) -> Item:
    return items[rng.integers(len(items))]
