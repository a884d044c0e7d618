"""Votes: whether the minutiae that are alike also lie alike.

Each minutia of a print votes, by its likeness to the probe's most alike one, for the motion that
would lay the two together. The coarse score is the strongest block of agreeing votes.
"""

import numpy as np

from ...extract.compiling import Record, count_bits, inline, kernel
from ..core.geometry import ONE, ZERO
from ..core.records import BITS, WORDS, columns
from ..core.settings import SETTINGS
from .keys import MOST_KEYS, fetch_keys

_LEADERS = SETTINGS.vote_leaders
_REACH = np.float32(SETTINGS.vote_reach**2)
_LEAST_COSINE = np.float32(np.cos(SETTINGS.vote_turn))
_HAMMING_LIMIT = np.float32(SETTINGS.hamming_limit)
_LANES = 16  # keys that are compared at once
_PLACES = 64  # a minimum carries its index in the bits below

_VOTES = np.dtype(
    [
        *columns("best", kind="u8", length=MOST_KEYS),
        *columns("weight", "cos", "sin", length=MOST_KEYS),  # of the rotation
        *columns("x", "y", "z", "t", length=MOST_KEYS),  # the two points that it joins
    ]
)


def count_votes(probe: np.ndarray, block: np.ndarray, chosen: np.ndarray) -> np.ndarray:
    """For the `KEYS` of the block with these indices, against the first of `probe`."""
    scores = np.empty(len(chosen), np.float32)
    _count_votes(probe, block, chosen, np.empty(1, _VOTES), scores)
    return scores


@kernel
def _count_votes(
    probe: np.ndarray, block: np.ndarray, chosen: np.ndarray, votes: np.ndarray, scores: np.ndarray
) -> None:
    for index in range(len(chosen)):
        fetch_keys(block, chosen[min(index + 1, len(chosen) - 1)], WORDS, MOST_KEYS)
        _find_most_alike(probe[0], block[chosen[index]], votes[0])
        _cast_votes(probe[0], block[chosen[index]], votes[0])
        scores[index] = _strongest_block(votes[0])


@inline
def _find_most_alike(probe: Record, keys: Record, votes: Record) -> None:
    for k in range(MOST_KEYS):
        votes.best[k] = BITS * _PLACES
    for first in range(0, min(keys.count, MOST_KEYS), _LANES):
        for i in range(min(probe.count, MOST_KEYS)):
            a, b, c, d = probe.code[0, i], probe.code[1, i], probe.code[2, i], probe.code[3, i]
            for lane in range(_LANES):
                at = np.uintp(first + lane)
                bits = count_bits(a ^ keys.code[0, at]) + count_bits(b ^ keys.code[1, at])
                bits += count_bits(c ^ keys.code[2, at]) + count_bits(d ^ keys.code[3, at])
                votes.best[at] = min(votes.best[at], bits * np.uint64(_PLACES) + np.uint64(i))


@inline
def _cast_votes(probe: Record, keys: Record, votes: Record) -> None:
    unit = np.float32(1 / 127**2)
    for k in range(MOST_KEYS):
        bits, i = divmod(np.int64(votes.best[k]), _PLACES)
        alike = max(ONE - np.float32(bits) / _HAMMING_LIMIT, ZERO) if k < keys.count else ZERO
        votes.weight[k] = alike * alike
        votes.cos[k] = unit * np.float32(keys.cos[k] * probe.cos[i] + keys.sin[k] * probe.sin[i])
        votes.sin[k] = unit * np.float32(keys.sin[k] * probe.cos[i] - keys.cos[k] * probe.sin[i])
        votes.x[k], votes.y[k], votes.z[k], votes.t[k] = (
            probe.x[i],
            probe.y[i],
            keys.x[k],
            keys.y[k],
        )


@inline
def _strongest_block(votes: Record) -> np.float32:
    strongest, ceiling = ZERO, ONE + ONE
    for _ in range(_LEADERS):
        lead, heaviest = 0, ZERO
        for k in range(MOST_KEYS):
            if heaviest < votes.weight[k] < ceiling:
                lead, heaviest = k, votes.weight[k]
        strongest, ceiling = max(strongest, _weight_agreeing(votes, lead)), heaviest
    return strongest


@inline
def _weight_agreeing(votes: Record, lead: int) -> np.float32:
    cos, sin, total = votes.cos[lead], votes.sin[lead], ZERO
    x, y, z, t = votes.x[lead], votes.y[lead], votes.z[lead], votes.t[lead]
    for k in range(MOST_KEYS):
        dx, dy = votes.x[k] - x, votes.y[k] - y
        off_x, off_y = (
            cos * dx - sin * dy - (votes.z[k] - z),
            sin * dx + cos * dy - (votes.t[k] - t),
        )
        parallel = cos * votes.cos[k] + sin * votes.sin[k] > _LEAST_COSINE
        nearness = max(ONE - (off_x * off_x + off_y * off_y) / _REACH, ZERO)
        total += votes.weight[k] * nearness if parallel else ZERO
    return total
