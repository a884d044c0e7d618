"""The first pass of new entries against all that were stored before them, from the stored keys.

Two registrations of one person need only one finger to be found. So just the best new print of an
id is screened against every position, and its others against their own on both hands.
"""

from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from ...extract.template.measures import is_of_small_sensor, print_quality
from ...match.first_pass import (
    FEW_KEYS,
    KEYS,
    coarse_scores,
    coarse_scores_of_sure_mates,
    highest,
    joined,
    probe_keys,
    rough_match_pairs,
)
from ...match.preparation.rescaling import search_forms
from ...parallel.executors import Executor
from ..entries import Entry
from .index import KeyBlock, Snapshot
from .likely_pairs import LIKELY
from .searcher import Indexes

_PROBES, _EARLIER = 128, 16_384  # templates of one piece of work
# Lengths of shortlists, for each probe and kind of finger; whatever is likely is on them too.
_SHORTLIST, _FEW_KEYS_SHORTLIST = 1, 5  # for the rough match
_UNSEEN_SHORTLIST = 20  # straight for the full match, as the rough one is blind to partial prints
_ROUGHLY_ALIKE = 0.0  # the log odds from which a pair passes the rough match
_ROUGH_AT_ONCE = 256  # pairs
_ANY = 0  # the kind of a finger whose position is unknown; the others are 1 to 5, on either hand


Suspects = list[tuple[int, int]]
"""Pairs of rows that are worth a full match, the newer first."""


class _Probe(NamedTuple):
    number: int
    keys: np.ndarray  # at each scale that it needs
    kind: int
    is_leading: bool  # the best new print of its id
    is_partial: bool
    own: list[int]  # the rows of its id


class _Screening(NamedTuple):
    probes: list[_Probe]
    earlier: dict[int, KeyBlock]  # by kind
    with_ridges: bool


def find_suspects(
    new: Sequence[Entry], rows_of: Mapping[str, list[int]], indexes: Indexes, executor: Executor
) -> Suspects:
    """`rows_of` has the numbers of all the rows of each new entry's id."""
    by_quality = sorted(new, key=lambda entry: print_quality(entry.template))
    leading = set({entry.id: entry.number for entry in by_quality}.values())

    def screenings(own: Snapshot, *others: Snapshot) -> Iterator[_Screening]:
        if any(index.blocks for index in others):
            probes = list(_probes(new, own, leading, rows_of))
            for index in others if probes else ():
                for earlier in _by_kind(index, probes[-1].number):
                    for at in range(0, len(probes), _PROBES):
                        yield _Screening(probes[at : at + _PROBES], earlier, own.with_ridges)

    whole, without_ridges, bare, _ = indexes
    work = (
        screening
        for sides in ((whole, whole), (without_ridges, bare), (bare, without_ridges, bare))
        for screening in screenings(*sides)
    )
    return [suspect for found in executor.map(_screen, work) for suspect in found]


def _probes(
    new: Sequence[Entry], index: Snapshot, leading: set[int], rows_of: Mapping[str, list[int]]
) -> Iterator[_Probe]:
    """Take the entries that are in this index. Its keys serve, unless scales must be tried."""
    entries = {entry.number: entry for entry in new}
    for block in index.blocks:
        for place in np.flatnonzero(np.isin(block.numbers, list(entries))):
            number, id, template, _ = entries[int(block.numbers[place])]
            keys = block.keys[place : place + 1]
            if len(search_forms(template)) > 1:
                keys = probe_keys([template], index.with_ridges)
            # Without ridges, few minutiae are all that shows a small sensor.
            is_scant = not index.with_ridges and len(template) < FEW_KEYS
            is_partial = is_scant or is_of_small_sensor(template)
            kind = int(_kinds(keys["finger"])[0])
            yield _Probe(number, keys, kind, number in leading, is_partial, rows_of[id])


def _by_kind(index: Snapshot, before: int) -> Iterator[dict[int, KeyBlock]]:
    """The rows below that number, so many at a time."""
    blocks: list[KeyBlock] = []
    for place, block in enumerate(index.blocks, 1):
        blocks += [block] if block.numbers[0] < before else []
        if blocks and (
            sum(len(one.keys) for one in blocks) >= _EARLIER or place == len(index.blocks)
        ):
            yield _sorted_out(blocks, before)
            blocks = []


def _sorted_out(blocks: list[KeyBlock], before: int) -> dict[int, KeyBlock]:
    numbers = np.concatenate([block.numbers for block in blocks])
    briefs = np.concatenate([block.briefs for block in blocks])
    rows = np.concatenate([block.keys.view(np.uint8) for block in blocks]).reshape(len(numbers), -1)
    kinds, groups = _kinds(briefs["finger"]), {}
    for kind in np.unique(kinds[numbers < before]).tolist():
        chosen = (kinds == kind) & (numbers < before)
        groups[kind] = KeyBlock(numbers[chosen], rows[chosen].ravel().view(KEYS), briefs[chosen])
    return groups


def _kinds(positions: np.ndarray) -> np.ndarray:
    return np.where(positions > 5, positions - 5, positions)


def _screen(work: _Screening) -> Suspects:
    """The votes, and then the rough match of those that lead."""
    suspects: Suspects = []
    candidates: list[tuple[_Probe, KeyBlock, int]] = []
    for probe, (kind, block) in product(work.probes, work.earlier.items()):
        if probe.is_leading or _ANY in (kind, probe.kind) or kind == probe.kind:
            rough, unseen = _leaders(probe, block, work.with_ridges)
            candidates += [(probe, block, place) for place in rough]
            suspects += [(probe.number, int(block.numbers[place])) for place in unseen]
    for at in range(0, len(candidates), _ROUGH_AT_ONCE):
        suspects += _roughly_alike(candidates[at : at + _ROUGH_AT_ONCE])
    return list(dict.fromkeys(suspects))


def _leaders(probe: _Probe, block: KeyBlock, with_ridges: bool) -> tuple[list[int], list[int]]:
    """Places of earlier rows of other ids: for the rough match, and for what that cannot see."""
    if not (count := np.searchsorted(block.numbers, probe.number)):
        return [], []
    screen = coarse_scores if probe.is_partial else coarse_scores_of_sure_mates
    votes = screen(probe.keys, block.keys[:count], block.briefs[:count], with_ridges)
    for number in probe.own:
        votes[block.numbers[:count] == number] = 0

    def best(are_rivals: np.ndarray, length: int) -> list[int]:
        rivals = np.flatnonzero(are_rivals & (votes > 0))
        length = max(length, int(np.count_nonzero(votes[rivals] >= LIKELY)))
        return rivals[highest(votes[rivals], length)].tolist()

    few = block.briefs["count"][:count] < FEW_KEYS
    if probe.is_partial:
        return [], best(votes > 0, _UNSEEN_SHORTLIST)
    rough = best(~few, _SHORTLIST) + best(few, _FEW_KEYS_SHORTLIST)
    return rough, best(few, int(_UNSEEN_SHORTLIST * few.mean()) if probe.is_leading else 0)


def _roughly_alike(candidates: list[tuple[_Probe, KeyBlock, int]]) -> Suspects:
    """Keep the candidates that are alike at any of their probe's scales."""
    probes = joined(probe.keys.tobytes() for probe, *_ in candidates)
    others = joined(block.keys[place].tobytes() for _, block, place in candidates)
    scales = [len(probe.keys) for probe, *_ in candidates]
    pairs = np.c_[np.arange(len(probes)), np.repeat(np.arange(len(others)), scales)]
    passed = pairs[rough_match_pairs(probes, others, pairs) >= _ROUGHLY_ALIKE, 1]
    return [
        (probe.number, int(block.numbers[place]))
        for probe, block, place in (candidates[index] for index in passed)
    ]
