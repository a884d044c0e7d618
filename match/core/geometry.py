"""Angles and rigid motions."""

import numpy as np

from ...extract.compiling import Record, inline

TURN = np.float32(2 * np.pi)
ZERO, HALF, ONE = np.float32(0), np.float32(0.5), np.float32(1)  # bare literals are 64-bit
# Odd powers from the 11th down, for slopes from 0 to 1 (Hastings, 1955).
_ARCTAN = tuple(
    map(np.float32, (-0.0117212, 0.05265332, -0.11643287, 0.19354346, -0.33262347, 0.99997726))
)


@inline
def wrapped(angle: np.float32) -> np.float32:
    """Bring an angle within half a turn of 0."""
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
    """The angle theta of a motion, within 0.00001, and several times as fast as `arctan2`."""
    cos, sin = abs(motion.cos), abs(motion.sin)
    slope, angle = min(cos, sin) / max(cos, sin), ZERO
    for coefficient in _ARCTAN:
        angle = angle * slope * slope + coefficient
    angle = angle * slope if sin <= cos else TURN / np.float32(4) - angle * slope
    return np.copysign(angle if motion.cos >= 0 else HALF * TURN - angle, motion.sin)
