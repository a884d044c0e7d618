"""Angles and rigid motions."""

import numpy as np

from ...extract.compiling import Record, inline

TURN = np.float32(2 * np.pi)
ZERO, HALF, ONE = np.float32(0), np.float32(0.5), np.float32(1)  # bare literals are 64-bit


@inline
def wrapped(angle: np.float32) -> np.float32:
    """The same angle within half a turn of 0."""
    return angle - TURN * np.rint(angle / TURN)


@inline
def moved(motion: Record, x: np.float32, y: np.float32) -> tuple[np.float32, np.float32]:
    """A point of U in the frame of V."""
    return motion.cos * x - motion.sin * y + motion.a, motion.sin * x + motion.cos * y + motion.b


@inline
def turned(
    cos: np.float32, sin: np.float32, x: np.float32, y: np.float32
) -> tuple[np.float32, np.float32]:
    """A vector turned by the angle of this cosine and sine."""
    return cos * x - sin * y, sin * x + cos * y


@inline
def moved_back(motion: Record, x: np.float32, y: np.float32) -> tuple[np.float32, np.float32]:
    """A point of V in the frame of U."""
    x, y = x - motion.a, y - motion.b
    return motion.cos * x + motion.sin * y, motion.cos * y - motion.sin * x


@inline
def rotation(motion: Record) -> np.float32:
    """The angle theta of a motion."""
    return np.arctan2(motion.sin, motion.cos)
