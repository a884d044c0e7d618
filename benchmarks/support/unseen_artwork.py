"""Designs that neither the artwork model nor its constants were fitted on."""

import cv2
import numpy as np
from numpy.random import Generator

from ridgematch.synthesis.noise import noise
from samples.artwork import Design


def sunburst(rng: Generator, z: np.ndarray, period: float) -> np.ndarray:
    """Bent rays, twice as many in each ring."""
    ring = np.floor(np.log2(np.maximum(abs(z), 40) / 40))
    rays = round(2 * np.pi * 56 / period) * 2**ring
    return (np.cos(rays * (np.angle(z) + abs(z) * rng.uniform(0, 0.003))) > 0) & (
        abs(z) < len(z) / 2
    )


def moire(rng: Generator, z: np.ndarray, period: float) -> np.ndarray:
    """Two sets of rings, one over the other."""
    shift = rng.uniform(20, 120) * np.exp(2j * np.pi * rng.random())
    first, second = (np.cos(2 * np.pi * abs(z + side * shift) / period) > 0.5 for side in (1, -1))
    return first | second


def crest(rng: Generator, z: np.ndarray, period: float) -> np.ndarray:
    """A shield with outlines, whose quarters are hatched as in heraldry."""
    shield = (abs(z.real) / len(z) < 0.42 - 1.6 * np.maximum(z.imag / len(z), 0) ** 2).astype("u1")
    depth = cv2.distanceTransform(np.pad(shield[1:-1], ((1, 1), (0, 0))), cv2.DIST_L2, 5)
    turn = rng.uniform(0, np.pi, 4)[2 * (z.real > 0) + (z.imag > 0)]
    lines = np.where(depth < 3 * period, depth, (z * np.exp(1j * turn)).real)
    return (np.cos(2 * np.pi * lines / period) > 0.2) & (shield > 0)


def leaf(rng: Generator, z: np.ndarray, period: float) -> np.ndarray:
    """Its veins are curved."""
    z = z * np.exp(1j * rng.uniform(0, np.pi))
    veins = 0.7 * z.imag + abs(z.real) * (0.5 + abs(z.real) / rng.uniform(300, 900))
    is_inside = abs(z.real) / len(z) < 0.36 * (1 - (2.05 * z.imag / len(z)) ** 2)
    return ((np.cos(2 * np.pi * veins / period) > 0.1) | (abs(z.real) < 5)) & is_inside


def marbling(rng: Generator, z: np.ndarray, period: float) -> np.ndarray:
    """Combed stripes that fork here and there."""
    comb = cv2.resize(noise(rng, (64, 64), 12), z.shape, interpolation=cv2.INTER_CUBIC)
    spots = len(z) * rng.uniform(-0.4, 0.4, (rng.integers(4, 16), 2)) @ [1, 1j]
    forks = sum(rng.choice([-1, 1]) * np.angle(z - spot) for spot in spots)
    return np.cos(2 * np.pi * (z.real + rng.uniform(20, 60) * comb) / period + forks) > 0


def framed_sign(rng: Generator, z: np.ndarray, period: float) -> np.ndarray:
    """A star of many outlines over a caption."""
    corners = rng.integers(4, 9)
    spike = abs(np.angle(z + 40j) * corners / np.pi % 2 - 1)
    radius = abs(z + 40j) * (1 + rng.uniform(0.1, 0.5) * spike)
    page = ((np.cos(2 * np.pi * radius / period) > 0) & (radius < 0.4 * len(z))).astype("u1")
    return cv2.putText(page, "RIGHT INDEX", (20, len(z) - 20), 0, len(z) / 230, 1, 6) > 0


UNSEEN: tuple[Design, ...] = (sunburst, moire, crest, leaf, marbling, framed_sign)
