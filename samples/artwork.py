"""Synthetic artwork, as forms and cards carry it beside a print. Its lines are as fine as ridges.

A design is ink from 0 to 1 on a square, drawn at twice the size for smooth edges.
"""

import string
from collections.abc import Callable

import cv2
import numpy as np
from numpy.random import Generator

from ridgematch.synthesis.noise import noise

Design = Callable[[Generator, np.ndarray, float], np.ndarray]
"""Takes the place of each pixel as x + iy from the middle, and the spacing of the lines."""


def rosette(rng: Generator, z: np.ndarray, period: float) -> np.ndarray:
    turn = rng.integers(3, 13) * np.angle(z) + abs(z) / rng.uniform(30, 200)
    radius = abs(z) / (1 + rng.uniform(0.03, 0.2) * np.sin(turn))
    return _lines(rng, radius / period) & (radius < 0.42 * len(z))


def waves(rng: Generator, z: np.ndarray, period: float) -> np.ndarray:
    length, height = rng.uniform(25, 90), rng.uniform(10, 50)
    swell = height * np.sin(z.real / length + z.imag / rng.uniform(50, 300))
    return _lines(rng, (z.imag + swell) / period)


def pictogram(rng: Generator, z: np.ndarray, period: float) -> np.ndarray:
    """The sign for a fingerprint: broken arches, one within the other."""
    period *= rng.uniform(1, 1.8)
    radius = np.hypot(z.real, np.minimum(z.imag, 0.3 * z.imag) * rng.uniform(0.75, 1))
    ring, along = (radius / period).astype(int), np.angle(z)
    gaps = rng.uniform(-np.pi, np.pi, (rng.integers(1, 4), ring.max() + 1))[:, ring]
    is_gap = (abs(along - gaps) * radius < rng.uniform(0.4, 0.9) * period).any(0)
    return _lines(rng, radius / period + 0.5) & ~is_gap & _oval(z)


def contours(rng: Generator, z: np.ndarray, period: float) -> np.ndarray:
    """A map's, or the grain of wood."""
    height = cv2.resize(rng.normal(size=(4, 4)), z.shape, interpolation=cv2.INTER_CUBIC)
    height = cv2.GaussianBlur(height, (0, 0), 12) + rng.uniform(0, 0.02) * z.real
    return _lines(rng, height / np.hypot(*np.gradient(height)).mean() / period)


def barcode(rng: Generator, z: np.ndarray, period: float) -> np.ndarray:
    module = period * rng.uniform(0.2, 0.45)
    bars = np.repeat(np.arange(len(z)) % 2, rng.integers(1, 4, len(z))) > 0
    return bars[((z.real + len(z)) / module).astype(int)] & (abs(z.imag) < 0.35 * len(z))


def text(rng: Generator, z: np.ndarray, period: float) -> np.ndarray:
    page, size = np.zeros(z.shape, np.uint8), period * rng.uniform(0.02, 0.07)
    font, weight = int(rng.integers(5)), 1 + int(size * rng.uniform(1.5, 3))
    for y in range(0, len(z), round(size * rng.uniform(24, 34))):
        cv2.putText(page, _words(rng, 120), (0, y), font, size, 1, weight)
    return page > 0


def spiral(rng: Generator, z: np.ndarray, period: float) -> np.ndarray:
    """It has spokes, like a maze's walls."""
    arms = rng.integers(1, 12) * np.angle(z) / (2 * np.pi)
    spokes = np.cos(rng.integers(2, 7) * np.angle(z) + (abs(z) / period / 3).astype(int) ** 2)
    return _lines(rng, abs(z) / period + arms + 0.5 * (spokes > 0.6)) & (abs(z) < len(z) / 2)


def guilloche(rng: Generator, z: np.ndarray, period: float) -> np.ndarray:
    """Thin curves that cross, as on a banknote."""
    page, angle = np.zeros(z.shape, np.uint8), np.linspace(0, 2 * np.pi, 1500)
    petals, depth, count = rng.integers(5, 14), rng.uniform(0.08, 0.2), rng.integers(5, 12)
    for ring in (0.3, 0.14):
        for shift in np.arange(count) * 2 * np.pi / count:
            curve = (ring + depth * ring / 0.3 * np.sin(petals * angle + shift)) * np.exp(
                1j * angle
            )
            points = len(z) * (0.5 + np.c_[curve.real, curve.imag])
            cv2.polylines(page, [points.astype(np.int32)], True, 1, round(period / 4))
    return page > 0


def engraving(rng: Generator, z: np.ndarray, period: float) -> np.ndarray:
    """A portrait's shading: lines that bend, swell and fade out."""
    relief, tone = (cv2.resize(noise(rng, (96, 96), size), z.shape) for size in (12, 6))
    bent = z.imag + rng.uniform(10, 30) * cv2.GaussianBlur(relief, (0, 0), 8)
    return (np.cos(2 * np.pi * bent / period) > rng.uniform(0.3, 0.6) * tone) & _oval(z)


def stamp(rng: Generator, z: np.ndarray, period: float) -> np.ndarray:
    """Rings and lettering round a hatched middle, unevenly inked."""
    strip, share = np.zeros((60, 1400), np.uint8), abs(z) / len(z)
    cv2.putText(strip, _words(rng, 80).upper(), (0, 45), 0, 1.5, 1, 5)
    row = ((0.42 - share) / 0.1 * 60).astype(int).clip(0, 59)
    letters = strip[row, ((np.angle(z) / np.pi + 1) * 699).astype(int)] > 0
    rings = _lines(rng, abs(z) / period) & (abs(abs(share - 0.37) - 0.09) < 0.04)
    hatching = _lines(rng, (z.imag + abs(z.real) * rng.random()) / period) & (share < 0.23)
    return (letters | rings | hatching) & (noise(rng, z.shape, 3) < rng.uniform(1, 2.5))


def square_code(rng: Generator, z: np.ndarray, period: float) -> np.ndarray:
    cell = (np.indices(z.shape) / (period * rng.uniform(0.4, 1))).astype(int)
    return (rng.random((len(z), len(z))) < 0.5)[tuple(cell)]


def meander(rng: Generator, z: np.ndarray, period: float) -> np.ndarray:
    """Tiles of quarter circles, as in a border."""
    tile = period * rng.integers(3, 9)
    (row, y), (column, x) = (
        np.divmod(np.indices(z.shape)[0], tile),
        np.divmod(z.real + len(z), tile),
    )
    x = np.where(rng.random((99, 99))[row.astype(int), column.astype(int)] < 0.5, x, tile - x)
    return _lines(rng, np.minimum(np.hypot(x, y), np.hypot(tile - x, tile - y)) / period)


DESIGNS: tuple[Design, ...] = (
    *(rosette, waves, pictogram, contours, barcode, text),
    *(spiral, guilloche, engraving, stamp, square_code, meander),
)


def draw(design: Design, seed: int) -> np.ndarray:
    """Ink from 0 to 1, 10 to 19 mm square at 500 dpi."""
    rng = np.random.default_rng(seed)
    side = int(rng.integers(200, 381))
    y, x = np.indices((2 * side, 2 * side)) - side + 0.5
    ink = design(rng, x + 1j * y, 2 * rng.uniform(7.5, 12)).astype(np.float32)
    return cv2.resize(ink, (side, side), interpolation=cv2.INTER_AREA)


def page_with(ink: np.ndarray, grey: np.ndarray | None, seed: int) -> np.ndarray:
    """A scan of a form: the artwork, and on one side of it the image of a print."""
    rng, grey = np.random.default_rng(seed), np.full((1, 1), 255) if grey is None else grey
    gap, side = int(rng.integers(10, 120)), len(ink) + 40
    turn = cv2.getRotationMatrix2D((len(ink) / 2,) * 2, rng.normal(0, 1.5), 1)
    ink = cv2.warpAffine(ink, turn + np.array([0, 0, 20]), (side, side), flags=cv2.INTER_CUBIC)
    ink = cv2.GaussianBlur(ink, (0, 0), rng.uniform(0.4, 1.1)).clip(0, 1) * rng.uniform(0.6, 0.97)
    paper = max(float(np.quantile(grey, 0.95)), 160) * rng.uniform(0.9, 1)
    page = np.full((max(side, len(grey)) + 40, side + gap + grey.shape[1] + 20), paper)
    page[20 : 20 + len(grey), 20 : 20 + grey.shape[1]] = np.minimum(grey, paper)
    page[20 : 20 + side, -side:] *= 1 - ink
    page += rng.normal(0, rng.uniform(1, 4), page.shape)
    return np.roll(page, side + gap // 2 if rng.random() < 0.5 else 0, 1).clip(0, 255).astype("u1")


def _lines(rng: Generator, turns: np.ndarray) -> np.ndarray:
    return np.cos(2 * np.pi * turns) > rng.uniform(-0.2, 0.5)


def _oval(z: np.ndarray) -> np.ndarray:
    return np.hypot(z.real / 0.4, z.imag / 0.5) < len(z)


def _words(rng: Generator, length: int) -> str:
    return "".join(rng.choice(list(string.ascii_letters + string.digits + " " * 10), length))
