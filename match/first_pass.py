"""The first pass of a search: a coarse score for each of very many prints, from descriptors alone.

Each minutia of a candidate votes, by its likeness to the probe's most alike one, for the motion
that would lay the two together. The coarse score is the strongest block of agreeing votes.
"""

import zlib
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from ..extract.compiling import Record, inline, kernel
from ..extract.template import Template
from .core.geometry import ONE, ZERO
from .core.records import BITS, CAPACITY, WORDS
from .core.settings import SETTINGS, as_array
from .models import MODELS
from .preparation.cache import prepare_all
from .preparation.descriptors import hamming_distance, likeness
from .preparation.layout import prepare
from .preparation.rescaling import search_forms, stored_form

KEY = np.dtype(
    [("code", "<u8", (WORDS,)), ("x", "<i2"), ("y", "<i2"), ("cos", "i1"), ("sin", "i1")]
)
"""What the first pass needs of a minutia."""

_MOST_KEYS = 64
_LEADERS = SETTINGS.vote_leaders
_REACH = np.float32(SETTINGS.vote_reach**2)
_LEAST_COSINE = np.float32(np.cos(SETTINGS.vote_turn))


class KeyBlock(NamedTuple):
    """The keys of many prints end to end, and where those of each one stop."""

    keys: np.ndarray
    ends: np.ndarray


def keys_of(template: Template, with_ridges: bool) -> np.ndarray:
    """A `KEY` for each of the best minutiae."""
    (u,) = prepare(stored_form(template), with_ridges).prints
    best = np.argsort(-u["quality"][: u["count"]], kind="stable")[:_MOST_KEYS]
    keys = np.empty(len(best), KEY)
    keys["code"] = u["code"][:, best].T
    for name in ("x", "y"):
        keys[name] = np.rint(u[name][best]).clip(0, 2**15 - 1)
    for name in ("cos", "sin"):
        keys[name] = np.rint(127 * u[name][best])
    return keys


@cache
def key_version() -> int:
    """A number that changes with the descriptors, and with it stored keys go stale."""
    arrays = [*MODELS["ridge_descriptor"].values(), *MODELS["minutia_descriptor"].values()]
    return zlib.crc32(str(KEY).encode() + b"".join(array.tobytes() for array in arrays))


def prepare_probes(probes: Sequence[Template], with_ridges: bool) -> np.ndarray:
    """The prints of one search, each at every scale that it needs."""
    return prepare_all(
        [form for probe in probes for form in search_forms(probe)], with_ridges
    ).prints


def coarse_scores(probes: np.ndarray, block: KeyBlock) -> np.ndarray:
    """For each print of the block, its best coarse score against any of the prepared probes."""
    coarse, votes = np.zeros(len(block.ends), np.float32), np.empty((7, _MOST_KEYS), np.float32)
    for index in range(len(probes)):
        _screen(probes[index:], *block, as_array(SETTINGS), votes, coarse)
    return coarse


@kernel
def _screen(
    probe: np.ndarray,
    keys: np.ndarray,
    ends: np.ndarray,
    settings: np.ndarray,
    votes: np.ndarray,
    coarse: np.ndarray,
) -> None:
    u, start = probe[0], 0
    for index in range(len(ends)):
        count = 0
        for key in range(start, min(ends[index], start + _MOST_KEYS)):
            best = _most_alike(u, keys[key])
            alike = likeness(best // CAPACITY, settings[0])
            if alike > 0:
                _cast_vote(u, best % CAPACITY, keys[key], alike * alike, votes, count)
                count += 1
        coarse[index] = max(coarse[index], _strongest_block(votes, count))
        start = ends[index]


@inline
def _most_alike(u: Record, key: Record) -> np.int32:
    """Differing bits times `CAPACITY`, plus the index of the probe's minutia."""
    code = key.code[0], key.code[1], key.code[2], key.code[3]
    best = np.int32(BITS * CAPACITY)
    # Fixed runs leave no slow remainder; the empty places that they reach are like nothing.
    for first in range(0, u.count, 16):
        for lane in range(16):
            bits = hamming_distance(code, u, np.uintp(first + lane))
            best = min(best, np.int32(bits * CAPACITY + first + lane))
    return best


@inline
def _cast_vote(
    u: Record, i: int, key: Record, weight: np.float32, votes: np.ndarray, at: int
) -> None:
    """A vote is its weight, its rotation, and the two points that it joins."""
    cos, sin = np.float32(key.cos) / np.float32(127), np.float32(key.sin) / np.float32(127)
    votes[0, at] = weight
    votes[1, at], votes[2, at] = cos * u.cos[i] + sin * u.sin[i], sin * u.cos[i] - cos * u.sin[i]
    votes[3, at], votes[4, at], votes[5, at], votes[6, at] = u.x[i], u.y[i], key.x, key.y


@inline
def _strongest_block(votes: np.ndarray, count: int) -> np.float32:
    weight, cos, sin = votes[0], votes[1], votes[2]
    x, y, z, t = votes[3], votes[4], votes[5], votes[6]
    strongest, ceiling = ZERO, ONE + ONE
    for _ in range(min(_LEADERS, count)):
        lead, heaviest = 0, ZERO
        for vote in range(count):
            if heaviest < weight[vote] < ceiling:
                lead, heaviest = vote, weight[vote]
        total, ceiling = ZERO, heaviest
        for vote in range(count):
            dx, dy = x[vote] - x[lead], y[vote] - y[lead]
            off_x = cos[lead] * dx - sin[lead] * dy - (z[vote] - z[lead])
            off_y = sin[lead] * dx + cos[lead] * dy - (t[vote] - t[lead])
            parallel = cos[lead] * cos[vote] + sin[lead] * sin[vote] > _LEAST_COSINE
            nearness = max(ONE - (off_x * off_x + off_y * off_y) / _REACH, ZERO)
            total += weight[vote] * nearness if parallel else ZERO
        strongest = max(strongest, total)
    return strongest
