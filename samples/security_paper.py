"""Synthetic security paper: the fine patterns under the thumbprint on a cheque, a deed or a form.

A pattern takes the place of each pixel as x + iy, in units of the spacing of its lines. It gives a
height from -1 to 1, whose highest parts are inked.
"""

import string
from collections.abc import Callable

import cv2
import numpy as np
from numpy.random import Generator

from ridgematch.synthesis.noise import noise

Pattern = Callable[[Generator, np.ndarray], np.ndarray]


def hatching(rng: Generator, z: np.ndarray) -> np.ndarray:
    return lines(z.imag)


def cross_hatching(rng: Generator, z: np.ndarray) -> np.ndarray:
    other = z * rng.uniform(0.6, 1.2) * np.exp(1j * rng.choice([np.pi / 2, rng.uniform(0.4, 1.5)]))
    return crossed(lines(z.imag), lines(other.imag))


def waves(rng: Generator, z: np.ndarray) -> np.ndarray:
    length = np.exp(rng.uniform(-0.3, 2.2))
    lag = rng.choice([0, rng.normal(0, 0.15)])
    return lines(z.imag + rng.uniform(0.15, 1) * length * np.sin(z.real / length + lag * z.imag))


def net(rng: Generator, z: np.ndarray) -> np.ndarray:
    """Two sets of waves that weave through each other."""
    length, z = np.exp(rng.uniform(-0.3, 1.8)), z * rng.uniform(0.6, 1)
    swell = rng.uniform(0.3, 1) * length * np.sin(z.real / length)
    return crossed(lines(z.imag + swell), lines(z.imag - swell))


def rosette(rng: Generator, z: np.ndarray) -> np.ndarray:
    z = z + complex(*rng.normal(0, 10, 2))
    petals = rng.choice([0, rng.uniform(0.02, 0.15)]) * np.sin(rng.integers(4, 16) * np.angle(z))
    return lines(abs(z) * (1 + petals))


def relief(rng: Generator, z: np.ndarray) -> np.ndarray:
    """Lines that bend and swell, so that an emblem seems to stand out."""
    bend, tone = (cv2.resize(noise(rng, (96, 96), size), z.shape[::-1]) for size in (6, 12))
    bend = cv2.GaussianBlur(bend, (0, 0), 6)
    return lines(z.imag + rng.uniform(0.1, 0.8) * bend) + 0.4 * rng.random() * tone


def halftone(rng: Generator, z: np.ndarray) -> np.ndarray:
    return (lines(z.imag) + lines(z.real * rng.choice([1, rng.uniform(0.3, 1)]))) / 2 + 0.2


def microtext(rng: Generator, z: np.ndarray) -> np.ndarray:
    strip = np.zeros((32, 600), np.uint8)
    cv2.putText(strip, "".join(rng.choice(list(string.ascii_uppercase), 40)), (0, 27), 0, 1, 1, 3)
    z = z * 32 / rng.uniform(1, 2.2)
    along = z.real + z.imag // 32 * rng.uniform(0, 200)
    return 2.0 * strip[(z.imag % 32).astype(int) % 32, along.astype(int) % 600] - 1


def wallpaper(rng: Generator, z: np.ndarray) -> np.ndarray:
    """A random figure that repeats in two directions."""
    repeat, height = rng.uniform(2, 12), np.zeros(z.shape, np.float32)
    waves = repeat * rng.uniform(0.7, 1.3, 8) * np.exp(1j * rng.uniform(0, np.pi, 8))
    for wave in (waves.round()[: rng.integers(2, 9)] / repeat).tolist():
        height += lines((z * wave).real + rng.random())
    return 0.7 * height / (height.std() + 0.01)


PATTERNS: tuple[Pattern, ...] = (
    *(hatching, hatching, cross_hatching, waves, waves),
    *(net, rosette, relief, relief, halftone, microtext, wallpaper, wallpaper),
)
"""The commonest stand twice."""


def lines(turns: np.ndarray) -> np.ndarray:
    return np.cos(2 * np.pi * turns)


def crossed(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Each set is drawn thinner, so that some paper is left."""
    return np.maximum(first, second) - 0.3


def draw(
    pattern: Pattern,
    seed: int,
    shape: tuple[int, ...] = (384, 384),
    spacings: tuple[float, float] = (5, 18),
) -> np.ndarray:
    """Ink from 0 to 1 at 500 dpi, turned at random. The spacings are in pixels."""
    rng = np.random.default_rng(seed)
    y, x = np.indices((2 * shape[0], 2 * shape[1]), np.float32) / 2
    turn = np.exp(1j * rng.uniform(0, np.pi) - rng.uniform(*np.log(spacings)))
    z = ((x - x.mean() + 1j * (y - y.mean())) * turn).astype(np.complex64)
    ink = (pattern(rng, z) > rng.uniform(-0.1, 0.7)).astype(np.float32)
    ink = cv2.resize(ink, shape[::-1], interpolation=cv2.INTER_AREA)
    return cv2.GaussianBlur(ink, (0, 0), rng.uniform(0.5, 1.3))
