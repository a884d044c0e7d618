"""Votes: whether the minutiae that are alike also lie alike.

Each minutia of a print votes, by its likeness to the probe's most alike one, for the motion that
would lay the two together. The coarse score is the strongest block of agreeing votes.
"""

import numpy as np

from ...extract.compiling import Record, inline, kernel
from ..core.geometry import ONE, ZERO
from ..core.records import BITS, WORDS, columns
from ..core.settings import SETTINGS
from .bit_tables import PLACES, differing_bits, empty_table, fill_table, least_with_place
from .keys import MOST_KEYS, fetch_keys

_LEADERS = SETTINGS.vote_leaders
_REACH = np.float32(SETTINGS.vote_reach**2)
_LEAST_COSINE = np.float32(np.cos(SETTINGS.vote_turn))
_HAMMING_LIMIT = np.float32(SETTINGS.hamming_limit)
_WEIGHTLESS = np.uint16(np.ceil(SETTINGS.hamming_limit) * PLACES)
_ROW = 64  # bytes, so that none straddles two lines of the cache

_VOTES = np.dtype(
    [
        *columns("best", kind="u2", length=MOST_KEYS),
        *columns("weight", "cos", "sin", length=MOST_KEYS),  # of the rotation
        *columns("x", "y", "z", "t", length=MOST_KEYS),  # the two points that it joins
    ]
)


def count_votes(probe: np.ndarray, block: np.ndarray, chosen: np.ndarray) -> np.ndarray:
    """Count for the `KEYS` of the block with these indices, against the first of `probe`."""
    scores = np.empty(len(chosen), np.float32)
    _count_votes(probe, block, chosen, empty_table(WORDS, _ROW), np.empty(1, _VOTES), scores)
    return scores


@kernel
def _count_votes(
    probe: np.ndarray,
    block: np.ndarray,
    chosen: np.ndarray,
    table: np.ndarray,
    votes: np.ndarray,
    scores: np.ndarray,
) -> None:
    fill_table(probe[0], table[0])
    for index in range(len(chosen)):
        fetch_keys(block, chosen[min(index + 1, len(chosen) - 1)], WORDS, MOST_KEYS)
        _find_most_alike(table[0], block[chosen[index]], votes[0])
        _cast_votes(probe[0], block[chosen[index]], votes[0])
        scores[index] = _strongest_block(votes[0])


@inline
def _find_most_alike(table: Record, keys: Record, votes: Record) -> None:
    for k in range(MOST_KEYS):
        votes.best[k] = BITS * PLACES
    for k in range(min(keys.count, MOST_KEYS)):
        votes.best[k] = least_with_place(differing_bits(table, keys, k))


@inline
def _cast_votes(probe: Record, keys: Record, votes: Record) -> None:
    unit = np.float32(1 / 127**2)
    for k in range(MOST_KEYS):
        bits, i = divmod(np.int64(votes.best[k]), PLACES)
        alike = max(ONE - np.float32(bits) / _HAMMING_LIMIT, ZERO)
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
    """Led in turn by the heaviest votes, of which equals count once."""
    strongest, floor = ZERO, np.uint16(0)
    for _ in range(_LEADERS):
        heaviest = _WEIGHTLESS
        for k in range(MOST_KEYS):
            own = np.uint16(votes.best[k] // PLACES * PLACES + k)
            heaviest = min(heaviest, own if own >= floor else _WEIGHTLESS)
        bits, lead = divmod(np.int64(heaviest), PLACES)
        strongest = max(strongest, _weight_agreeing(votes, lead))
        floor = np.uint16((bits + 1) * PLACES)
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
