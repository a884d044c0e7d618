"""How a real print would look if the finger were dry or wet, had slipped, or had left a latent.

Every function works on darkness, 0 for white and 1 for black.
"""

import cv2
import numpy as np
from numpy.random import Generator

from ridgematch.synthesis.noise import noise

from . import images as damage


def dry(rng: Generator, darkness: np.ndarray) -> np.ndarray:
    """The ridges touch only here and there, so that they break into speckle."""
    shape = darkness.shape
    touch = noise(rng, shape, rng.choice([0.7, 1.2, 1.2, 2])) + rng.uniform(-0.9, 0.5)
    touch += rng.uniform(0, 0.7) * noise(rng, shape, 24)
    blank = _level(darkness, 0.1)
    specks = blank + (darkness - blank) * (0.5 + touch * rng.uniform(0.5, 2)).clip(0, 1)
    return damage.creases(rng, specks, blank) if rng.random() < 0.5 else specks


def wet(rng: Generator, darkness: np.ndarray) -> np.ndarray:
    """The valleys fill up, most of all in the middle, until only scraps of them are left."""
    shape, low, high = darkness.shape, _level(darkness, 0.05), _level(darkness, 0.9)
    valleys = (high - darkness) / (high - low + 0.05)
    valleys += rng.uniform(0, 0.2) * noise(rng, shape, rng.choice([1.2, 2, 3]))
    flood = (rng.uniform(0.2, 0.7) + rng.uniform(0.1, 0.3) * noise(rng, shape, 24)).clip(0, 1.1)
    left = ((valleys - flood) * rng.uniform(1, 4)).clip(0, 1) + rng.uniform(0, 0.1) * valleys
    return high - (high - low) * left


def smeared(rng: Generator, darkness: np.ndarray) -> np.ndarray:
    """Part of it is dragged out into streaks, which look like ridges and are none."""
    shape, length = darkness.shape, 2 * int(rng.integers(4, 12)) + 1
    turn = np.exp(1j * np.pi * rng.random())
    ends = [(length // 2 * (1 + 1j + way * turn)) for way in (1, -1)]
    stroke = np.zeros((length, length), np.float32)
    cv2.line(stroke, *((round(end.real), round(end.imag)) for end in ends), 1)
    grain = rng.uniform(0, 0.5) * noise(rng, shape, rng.choice([1.2, 2]))
    streaks = cv2.filter2D(darkness + grain, -1, stroke / stroke.sum()) + rng.uniform(0, 0.3)
    cover = ((noise(rng, shape, 24) - rng.uniform(0, 0.8)) * rng.uniform(1, 4)).clip(0, 1)
    return darkness + cover * (streaks - darkness)


def latent(rng: Generator, darkness: np.ndarray) -> np.ndarray:
    """Faint, patchy and grainy, under blotches."""
    shape = darkness.shape
    left = (rng.uniform(0.5, 0.9) + rng.uniform(0.1, 0.4) * noise(rng, shape, 12)).clip(0, 1)
    blotches = (noise(rng, shape, rng.choice([3, 6, 12])) - rng.uniform(0, 1)).clip(0, 1)
    trace = darkness * left + rng.uniform(-0.3, 0.9) * blotches
    trace += rng.uniform(0.03, 0.22) * noise(rng, shape, rng.choice([0.7, 0.7, 1.2, 2]))
    return rng.uniform(0.15, 0.6) + rng.uniform(0.1, 0.3) * trace


def binarised(rng: Generator, darkness: np.ndarray) -> np.ndarray:
    """Turn it black and white, with the grain that a filter leaves along the ridges."""
    detail = darkness - cv2.blur(darkness, (2 * int(rng.integers(1, 9)) + 1,) * 2)
    grain = rng.uniform(0, 0.9) * noise(rng, darkness.shape, rng.choice([0.3, 0.7, 1.2]))
    return (detail / (detail.std() + 0.01) + grain > rng.uniform(-0.1, 0.5)).astype(np.float32)


def _level(darkness: np.ndarray, share: float) -> float:
    values = np.sort(darkness[::6, ::6], axis=None)
    return float(values[int(share * len(values))])
