"""Kinds of security paper that no model was fitted on."""

import numpy as np
from numpy.random import Generator

from samples.security_paper import Pattern, crossed, lines


def zigzag(rng: Generator, z: np.ndarray) -> np.ndarray:
    length = rng.uniform(3, 12)
    return lines(z.imag + rng.uniform(0.4, 1) * abs(z.real % length - length / 2))


def fans(rng: Generator, z: np.ndarray) -> np.ndarray:
    """Rows of arcs, like the scales of a fish."""
    side = rng.uniform(6, 14)
    row, down = np.divmod(z.imag, side / 2)
    return lines(np.hypot((z.real + row * side / 2) % side - side / 2, down))


def basket(rng: Generator, z: np.ndarray) -> np.ndarray:
    side = rng.integers(4, 10)
    return lines(np.where((z.real // side + z.imag // side) % 2, z.real, z.imag))


def rays(rng: Generator, z: np.ndarray) -> np.ndarray:
    far = rng.uniform(45, 90)
    return lines(far * np.angle(z + far))


def moire(rng: Generator, z: np.ndarray) -> np.ndarray:
    """Two sets of rings, one over the other."""
    apart = rng.uniform(4, 20)
    return crossed(lines(abs(z - apart)), lines(abs(z + apart)))


def triangles(rng: Generator, z: np.ndarray) -> np.ndarray:
    sets = (lines((z * np.exp(1j * np.pi * third / 3)).imag / 1.5) for third in range(3))
    return np.max(list(sets), axis=0) - 0.25


UNSEEN: tuple[Pattern, ...] = (zigzag, fans, basket, rays, moire, triangles)
