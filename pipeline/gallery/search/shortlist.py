"""From the keys of a gallery to the few rows that are worth a full match."""

from collections.abc import Sequence
from functools import partial
from itertools import chain, zip_longest
from typing import NamedTuple

import numpy as np

from ...extract import Template
from ...extract.template.measures import is_of_small_sensor
from ...match.first_pass import FEW_KEYS, coarse_scores, highest, joined, probe_keys, rough_match
from ...parallel.executors import Executor
from .index import KeyBlock, Snapshot

# Prints that get the rough match: so many for each place on the shortlist, or so many times the
# root of their number. The share may fall: in a larger gallery, impostors outscore weak mates.
_ROUGH_TIMES, _ROUGH_ROOTS = 2.5, 6
_WITHOUT_RIDGES = 3  # times as many, as votes tell less
_ROUGH_BLOCK = 64
# A mate that the rough match finds at all is within this share of the shortlist, or of its rivals.
_DUE_SHARE, _DUE_OF_RIVALS = 1 / 6, 1 / 60
_PSEUDOCOUNT = 10  # keys
_ELSEWHERE = 0.5  # of its votes, that a print at another position keeps; labels can be wrong


class Shortlist(NamedTuple):
    """Numbers of rows, the likeliest first."""

    due: list[int]  # to be matched before a search may say "no match"
    spare: list[int]  # for as long as they bring matches, or more ids are asked for

    @property
    def numbers(self) -> list[int]:
        """The rows of both lists, without repeats."""
        return list(dict.fromkeys([*self.due, *self.spare]))


def shortlist_of(
    index: Snapshot, probes: Sequence[Template], length: int, executor: Executor
) -> Shortlist:
    """Go by the rough match, or by the votes where that is blind: to few keys or another scale."""
    if not index.blocks:
        return Shortlist(index.damaged, [])
    keys = probe_keys(probes, index.with_ridges)
    numbers = np.concatenate([block.numbers for block in index.blocks])
    counts = np.concatenate([block.briefs["count"] for block in index.blocks])
    # The frame of a small sensor cuts the descriptors, and the prefilter sees nothing else.
    screen = partial(_screen, keys, index.with_ridges, not any(map(is_of_small_sensor, probes)))
    # An impostor's votes grow with its keys.
    votes = np.concatenate(list(executor.map(screen, index.blocks))) / (counts + _PSEUDOCOUNT)
    if all(map(is_partial, probes)) and keys["finger"].all():
        fingers = np.concatenate([block.briefs["finger"] for block in index.blocks])
        votes[~np.isin(fingers, [0, *keys["finger"]])] *= _ELSEWHERE
    depth = max(_ROUGH_TIMES * length, _ROUGH_ROOTS * len(votes) ** 0.5)
    voted = highest(votes, round(depth if index.with_ridges else _WITHOUT_RIDGES * depth))
    likely = voted[highest(_rough_scores(index.blocks, voted, keys, executor), length)]
    is_odd = (keys["is_rescaled"] & keys["is_in_doubt"]).any() or keys["count"].min() < FEW_KEYS
    blind = np.flatnonzero((counts < FEW_KEYS) | is_odd)
    doubtful = blind[highest(votes[blind], -(-length * len(blind) // len(votes)))]
    sure = likely[: int(np.ceil(max(_DUE_SHARE * length, _DUE_OF_RIVALS * depth)))]
    due = in_turn(numbers[sure].tolist(), numbers[doubtful].tolist())
    return Shortlist([*index.damaged, *due], numbers[likely].tolist())


def is_partial(probe: Template) -> bool:
    """Whether it shows so little of its finger that the first pass may well miss its mate."""
    return len(probe) < FEW_KEYS or is_of_small_sensor(probe)


def in_turn(*rankings: list[int]) -> list[int]:
    """The first of each, then the second of each, and so on, without repeats."""
    merged = dict.fromkeys(chain.from_iterable(zip_longest(*rankings)))
    return [number for number in merged if number is not None]


def _screen(
    probes: np.ndarray, with_ridges: bool, use_prefilter: bool, block: KeyBlock
) -> np.ndarray:
    return coarse_scores(probes, block.keys, block.briefs, with_ridges, use_prefilter)


def _rough_scores(
    blocks: Sequence[KeyBlock], places: np.ndarray, probes: np.ndarray, executor: Executor
) -> np.ndarray:
    """Score the prints at these places, counted through all the blocks."""
    order, ends = np.argsort(places), np.cumsum([len(block.keys) for block in blocks])
    by_block = np.split(places[order], np.searchsorted(places[order], ends[:-1]))
    keys = joined(
        block.keys.take(own - (end - len(block.keys))).tobytes()
        for block, end, own in zip(blocks, ends, by_block, strict=True)
    )
    runs = (keys[at : at + _ROUGH_BLOCK] for at in range(0, len(keys), _ROUGH_BLOCK))
    scores = np.empty(len(places))
    scores[order] = np.concatenate(list(executor.map(partial(rough_match, probes), runs)))
    return scores
