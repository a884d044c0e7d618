"""Descriptors: 256 bits that say what the surroundings of a minutia look like.

Unlike octants they change little when a neighbour is missing or spurious. They are computed from
the template, not stored in it, so that they can improve without making templates stale.
"""

import numpy as np

from ...extract.compiling import Record, count_bits, inline, kernel, step
from ..core.geometry import ONE
from ..core.perceptron import Batch, batch_of, forward
from ..core.records import BITS
from ..models import MODELS
from .ridge_waves import wave_at, wave_clarity, wave_vector

GRID, PITCH = 11, np.float32(17)  # neighbours are spread on a grid of this many points and pixels
_RINGS = ((0, 1), (14, 6), (28, 10), (44, 14), (62, 18), (84, 20))  # radius in pixels, samples
RING_SAMPLES = np.concatenate([r * np.exp(2j * np.pi * np.arange(n) / n) for r, n in _RINGS])
_AHEAD, _ASIDE = RING_SAMPLES.real.astype(np.float32), RING_SAMPLES.imag.astype(np.float32)

NEIGHBOUR_INPUTS = 3 * GRID * GRID
RIDGE_INPUTS = 3 * len(RING_SAMPLES)


def describe(prints: np.ndarray, waves: np.ndarray) -> None:
    """Fill in the descriptors of the one print in `prints`."""
    if count := prints["count"][0]:
        weights = MODELS["ridge_descriptor" if waves.size else "minutia_descriptor"]
        seen = np.empty((count, len(weights["hidden.kernel"])), np.float32)
        _describe(prints, waves, batch_of(weights, seen))


@inline
def hamming_distance(code: tuple[np.uint64, ...], v: Record, k: int | np.uintp) -> np.int32:
    """The bits in which a descriptor differs from that of minutia k."""
    a, b, c, d = code
    low = count_bits(a ^ v.code[0, k]) + count_bits(b ^ v.code[1, k])
    return np.int32(low + count_bits(c ^ v.code[2, k]) + count_bits(d ^ v.code[3, k]))


@inline
def likeness(hamming: int, settings: Record) -> np.float32:
    """1 for equal descriptors, 0 for those of barely similar places, negative for others."""
    return ONE - np.float32(hamming) / settings.hamming_limit


@kernel
def _describe(prints: np.ndarray, waves: np.ndarray, batch: Batch) -> None:
    u = prints[0]
    look_around(u, waves, batch.inputs)
    forward(batch)
    for i in range(u.count):
        for bit in range(BITS):
            u.code[bit // 64, i] |= np.uint64(batch.outputs[i, bit] > 0) << np.uint64(bit % 64)


@step
def look_around(u: Record, waves: np.ndarray, seen: np.ndarray) -> None:
    """What each minutia sees from its own frame: neighbours, then ridges if there is a map."""
    for i in range(u.count):
        for column in range(seen.shape[1]):
            seen[i, column] = 0
        for other in range(u.count):
            if other != i:
                _spread_neighbour(u, i, other, seen[i])
        if len(waves):
            _sample_ridges(u, i, waves, seen[i, NEIGHBOUR_INPUTS:])


@inline
def _spread_neighbour(u: Record, i: int, other: int, seen: np.ndarray) -> None:
    """Share a neighbour's presence and relative direction among the four nearest grid points."""
    dx, dy = (u.x[other] - u.x[i]) / PITCH, (u.y[other] - u.y[i]) / PITCH
    if dx * dx + dy * dy >= (GRID // 2 - 0.001) ** 2:
        return
    x, y = dx * u.cos[i] + dy * u.sin[i] + GRID // 2, dy * u.cos[i] - dx * u.sin[i] + GRID // 2
    cos = u.cos[other] * u.cos[i] + u.sin[other] * u.sin[i]
    sin = u.sin[other] * u.cos[i] - u.cos[other] * u.sin[i]
    for row in range(int(y), int(y) + 2):
        for column in range(int(x), int(x) + 2):
            share = 2 * u.quality[other] * (1 - abs(x - column)) * (1 - abs(y - row))
            at = 3 * (row * GRID + column)
            seen[at] += share
            seen[at + 1] += share * cos
            seen[at + 2] += share * sin


@inline
def _sample_ridges(u: Record, i: int, waves: np.ndarray, seen: np.ndarray) -> None:
    """On rings round the minutia: the doubled relative orientation, and the ridge frequency."""
    cos, sin = u.cos[i], u.sin[i]
    for sample in range(len(_AHEAD)):
        ahead, aside = _AHEAD[sample], _ASIDE[sample]
        wave = wave_at(
            u, waves, u.x[i] + ahead * cos - aside * sin, u.y[i] + ahead * sin + aside * cos
        )
        if wave:
            x, y = wave_vector(wave)
            frequency = np.sqrt(x * x + y * y)
            along, across = (y * cos - x * sin) / frequency, -(x * cos + y * sin) / frequency
            trust = min(2 * wave_clarity(wave), ONE)
            seen[3 * sample] = trust * (along * along - across * across)
            seen[3 * sample + 1] = trust * 2 * along * across
            seen[3 * sample + 2] = trust * 3 * (9 * frequency - 1)
