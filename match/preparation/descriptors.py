"""Descriptors: 256 bits that say what the surroundings of a minutia look like.

Unlike octants they change little when a neighbour is missing or spurious. They are computed from
the template, not stored in it, so that they can improve without making templates stale.
"""

from functools import cache

import numpy as np

from ...extract.compiling import Record, count_bits, inline, kernel, step
from ...extract.network.convolution import convolve_into
from ...extract.network.features import UNIT, Layer, framed, layer_of
from ...extract.network.tile import LIMIT, WIDEST_TILE
from ..core.geometry import ONE
from ..core.records import BITS, CAPACITY
from ..models import MODELS
from .ridge_waves import wave_at, wave_clarity, wave_vector

GRID, PITCH = 11, np.float32(17)  # neighbours are spread on a grid of this many points and pixels
_RINGS = ((0, 1), (14, 6), (28, 10), (44, 14), (62, 18), (84, 20))  # radius in pixels, samples
RING_SAMPLES = np.concatenate([r * np.exp(2j * np.pi * np.arange(n) / n) for r, n in _RINGS])
_AHEAD, _ASIDE = RING_SAMPLES.real.astype(np.float32), RING_SAMPLES.imag.astype(np.float32)

NEIGHBOUR_INPUTS = 3 * GRID * GRID
RIDGE_INPUTS = 3 * len(RING_SAMPLES)
_GAIN = 8  # on all values, which are smaller than those of the ridge network
_MOST = np.float32(LIMIT)


def describe(prints: np.ndarray, waves: np.ndarray) -> None:
    """Fill in the descriptors.

    The minutiae are taken as a row of an image, so that the ridge network's arithmetic serves.
    """
    for name, is_kind in (("ridge", prints["rows"] > 0), ("minutia", prints["rows"] == 0)):
        if count := int(prints["count"] @ is_kind):
            hidden, output = _layers(f"{name}_descriptor")
            inputs = 2 * hidden.kernel.shape[2]
            maps = tuple(
                framed(1, max(count, WIDEST_TILE), n) for n in (inputs, hidden.bias.size, BITS)
            )
            seen = np.empty((CAPACITY, inputs), np.float32)
            _describe_each(prints, is_kind.nonzero()[0], waves, hidden, output, seen, maps)


@cache
def _layers(name: str) -> list[Layer]:
    layers = []
    for part in ("hidden", "output"):
        weights, bias = MODELS[name][f"{part}.kernel"], MODELS[name][f"{part}.bias"]
        in_pairs = np.pad(weights, ((0, len(weights) % 2), (0, 0)))
        layers.append(layer_of(in_pairs[None, None], _GAIN * bias))
    return layers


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
def _describe_each(
    prints: np.ndarray,
    chosen: np.ndarray,
    waves: np.ndarray,
    hidden: Layer,
    output: Layer,
    seen: np.ndarray,
    maps: tuple[np.ndarray, ...],
) -> None:
    features, outputs = maps[0][1, 1:], maps[2][1, 1:]
    for index in chosen:
        look_around(prints[index], waves, seen)
        _to_fixed_point(prints[index], seen, features)
        features = features[prints[index].count :]
    convolve_into(maps[0], hidden, 1, True, False, maps[1])
    convolve_into(maps[1], output, 1, False, False, maps[2])
    for index in chosen:
        _keep_signs(outputs, prints[index])
        outputs = outputs[prints[index].count :]


@inline
def _to_fixed_point(u: Record, seen: np.ndarray, features: np.ndarray) -> None:
    for i in range(u.count):
        values, fixed = seen[i], features[i]
        for at in range(len(values)):
            fixed[at] = np.rint(min(max(values[at] * np.float32(_GAIN * UNIT), -_MOST), _MOST))


@inline
def _keep_signs(outputs: np.ndarray, u: Record) -> None:
    for i in range(u.count):
        for word in range(BITS // 64):
            code, values = np.uint64(0), outputs[i, 64 * word :]
            for bit in range(64):
                code |= np.uint64(values[bit] > 0) << np.uint64(bit)
            u.code[word, i] = code


@step
def look_around(u: Record, waves: np.ndarray, seen: np.ndarray) -> None:
    """What each minutia sees from its own frame: neighbours, then ridges if there is a map."""
    for i in range(u.count):
        for column in range(seen.shape[1]):
            seen[i, column] = 0
        for other in range(u.count):
            if other != i:
                _spread_neighbour(u, i, other, seen[i])
        if u.rows:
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
    """Sample the doubled relative orientation and the ridge frequency on rings round a minutia."""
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
