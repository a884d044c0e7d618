"""One touch of a synthetic finger: placed, turned, distorted, pressed and sensed."""

from typing import NamedTuple

import cv2
import numpy as np
from skimage.morphology import skeletonize

from .finger import Finger
from .noise import noise

SHAPE = (384, 288)
_LEG = 13  # pixels along the branches that give a minutia's direction


class Impression(NamedTuple):
    """An 8-bit image at 500 dpi, and the minutiae of the skin that made it."""

    grey: np.ndarray
    minutiae: list[tuple[int, int, float, str]]  # x, y, direction, type
    singular_points: list[tuple[int, int, int]]  # x, y, and 1 for a core or 2 for a delta


class Manner(NamedTuple):
    """How much one touch differs from the next. The first three are standard deviations."""

    turn: float  # radians
    stretch: float  # pixels by which the skin is displaced
    shift: float  # pixels by which the finger misses the middle
    size: float  # of the area that touches
    wear: float  # how dry, wet and creased the skin is at worst; 0 is sound


CAREFUL = Manner(turn=0.15, stretch=2.5, shift=14, size=1, wear=0)
CARELESS = Manner(turn=0.3, stretch=3.5, shift=26, size=0.95, wear=1)


def press(rng: np.random.Generator, finger: Finger, manner: Manner = CAREFUL) -> Impression:
    """Make an impression that differs from the last in every way that real ones do."""
    y, x = np.indices(SHAPE, np.float32)
    z = (x - SHAPE[1] / 2) + 1j * (y - SHAPE[0] / 2)
    turned = z * np.exp(1j * rng.normal(0, manner.turn))
    stretch = manner.stretch * (noise(rng, SHAPE, 48) + 1j * noise(rng, SHAPE, 48))
    centre = complex(*finger.ridges.shape[::-1]) / 2 + complex(*rng.normal(0, manner.shift, 2))
    skin = (turned + stretch + centre).astype(np.complex64)
    ridges = cv2.remap(finger.ridges, skin.real.copy(), skin.imag.copy(), cv2.INTER_CUBIC)
    pressure = rng.uniform(-1, 1)
    oval = (
        abs(turned.real / (manner.size * 122 + 8 * pressure)) ** 2.4
        + abs(turned.imag / (manner.size * 168 + 8 * pressure)) ** 2.4
    )
    contact = (5 * (1 - oval) + 0.3 * noise(rng, SHAPE, 12)).clip(0, 1)
    inside = cv2.erode((contact > 0.5).astype(np.uint8), np.ones((17, 17)), borderValue=0) > 0
    minutiae = _forks(ridges > 0, inside, "bifurcation") + _forks(ridges < 0, inside, "ending")
    points = []
    for pair in finger.singular_points:
        for kind, point in enumerate(pair, 1):
            row, column = divmod(int(abs(skin - point).argmin()), SHAPE[1])
            points += [(column, row, kind)] if inside[row, column] else []
    worn = _worn(rng, ridges, manner.wear) if manner.wear else ridges
    return Impression(sensed(rng, worn, contact, pressure), minutiae, points)


def _worn(rng: np.random.Generator, ridges: np.ndarray, most: float) -> np.ndarray:
    """The ridges fade into speckle in places, are too dry or too wet, and are cut by creases."""
    wear = most * rng.uniform(0.5, 1)
    faded = (wear * (0.6 + 0.25 * noise(rng, SHAPE, 24))).clip(0, 1)
    speckle = 0.7 * noise(rng, SHAPE, 1.2) + 0.6 * noise(rng, SHAPE, 2)
    moisture = wear * (rng.normal(0, 0.35) + 0.3 * noise(rng, SHAPE, 24))
    creases = np.zeros(SHAPE, np.float32)
    for _ in range(round(12 * wear)):
        middle, half = rng.uniform(0, SHAPE[::-1]), rng.normal(0, (60, 20))
        start, end = np.rint([middle - half, middle + half]).astype(int).tolist()
        cv2.line(creases, start, end, (2.5,), int(rng.integers(2, 5)))
    return ridges + faded * (speckle - ridges) + moisture - cv2.GaussianBlur(creases, (0, 0), 1)


def sensed(
    rng: np.random.Generator, ridges: np.ndarray, contact: np.ndarray, pressure: float
) -> np.ndarray:
    """What a clean optical sensor sees of ridges, as 8-bit grey."""
    shape = ridges.shape
    height = ridges + 0.35 * pressure + 0.15 * noise(rng, shape, 24) - 1.2 * (1 - contact)
    height += rng.uniform(0.15, 0.35) * (noise(rng, shape, 1.2) + 0.6 * noise(rng, shape, 2))
    darkness = (
        (0.5 + 0.5 * np.tanh(2 * height)) * contact**0.5 * (0.85 + 0.08 * noise(rng, shape, 6))
    )
    grey = 255 * (1 - cv2.GaussianBlur(darkness, (0, 0), 0.6)).clip(0, 1)
    return (np.rint(grey / 5) * 5).astype(np.uint8)  # fewer shades make smaller files


def _forks(lines: np.ndarray, inside: np.ndarray, kind: str) -> list[tuple[int, int, float, str]]:
    """Forks of the flawless ridges or valleys, found without ridgematch's own code."""
    skeleton = np.pad(skeletonize(lines), _LEG).astype(np.uint8)
    ring = [(0, 1), (1, 1), (1, 0), (1, -1), (0, -1), (-1, -1), (-1, 0), (-1, 1)]
    around = np.array([np.roll(skeleton, shift, (0, 1)) for shift in ring])
    forked = (around > np.roll(around, 1, 0)).sum(0) * skeleton == 3
    dy, dx = np.indices((2 * _LEG + 1,) * 2) - _LEG
    forks = []
    for y, x in np.argwhere(forked[_LEG:-_LEG, _LEG:-_LEG] & inside):
        window = skeleton[y : y + 2 * _LEG + 1, x : x + 2 * _LEG + 1] * (np.hypot(dx, dy) <= _LEG)
        _, piece = cv2.connectedComponents(window)
        legs = (dx + 1j * dy)[piece == piece[_LEG, _LEG]]
        axis = np.sqrt((legs**2).sum())
        ahead = (legs / axis).real.sum() > 0  # the two branches outweigh the stem
        direction = np.angle(axis if ahead else -axis) % (2 * np.pi)
        forks.append((int(x), int(y), round(float(direction), 2), kind))
    return forks
