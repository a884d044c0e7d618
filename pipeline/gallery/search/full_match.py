"""Matching a probe in full with entries of a gallery, the likeliest first."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from ...extract import Template
from ...input.operating_point import OperatingPoint
from ...match.people.fingers import scores_of
from ...match.people.fusion import Agreement, fuse
from ...parallel.executors import Executor
from ..entries import Entry
from .searcher import Screened

_FIRST_ROUND = 8  # templates
_LEAST_ROUND_WITHOUT_MATCH = 32  # as there probably is none, and each round costs a little
_LONGEST_BLOCK = 32


class Hit(NamedTuple):
    """The score of an id, and the probe and the template that count most in it."""

    id: str
    score: float
    probe: int
    template: Template
    agreed: tuple[Agreement, ...] = ()  # by indices into the probes and into `enrolled`
    enrolled: tuple[Template, ...] = ()  # the id's, if they were all matched


def rank(probes: Sequence[Template], entries: Sequence[Entry], matcher: str) -> list[Hit]:
    """One hit for each id, best first. `entries` are all that those ids have.

    One print keeps its best score, and the threshold allows for the templates. Several are fused,
    and the threshold then allows only for the ids.
    """
    scores = scores_of(probes, [entry.template for entry in entries], matcher)
    places = defaultdict(list)
    for place, entry in enumerate(entries):
        places[entry.id].append(place)
    hits = []
    for id, own in places.items():
        enrolled = tuple(entries[place].template for place in own)
        score, (probe, best), agreed = fuse(probes, enrolled, scores[:, own])
        if is_one_print(probes):
            best = int(scores[0, own].argmax())
            score = float(scores[0, own[best]])
        hits.append(Hit(id, score, probe, enrolled[best], agreed, enrolled))
    return sorted(hits, key=lambda hit: -hit.score)


def is_one_print(probes: Sequence[Template]) -> bool:
    """However often it is given."""
    return all(probe == probes[0] for probe in probes)


def match_in_rounds(
    probes: Sequence[Template],
    screened: Screened,
    read: Callable[[int, int], list[Entry]],
    point: OperatingPoint,
    top: int,
    executor: Executor,
) -> tuple[list[Hit], list[Entry]]:
    """The best entry of each id, and the entries that were tried.

    `read` gives the entries between two places of the shortlist. Each round goes twice as deep,
    until one brings no new match. While there is no match at all, all that are due are tried.
    """
    hits: list[Hit] = []
    entries: list[Entry] = []
    least, due = point.threshold_for(screened.size), len(screened.shortlist.due)
    match_block = partial(_hits, probes, matcher=point.matcher)
    length = len(screened.shortlist.numbers)
    start, end = 0, length if screened.is_whole else _FIRST_ROUND
    while start < length:
        # On this thread alone: decoding is so many short calls that two would wait for each other.
        entries += (new := read(start, end))
        earlier = sum(hit.score >= least for hit in hits)
        for found in executor.map(match_block, _blocks(new, executor.width)):
            hits += found
        matches = sum(hit.score >= least for hit in hits)
        if matches == earlier and (matches or end >= due) and len({hit.id for hit in hits}) >= top:
            break
        deeper = end + (end if matches else max(end, _LEAST_ROUND_WITHOUT_MATCH))
        start, end = end, min(deeper, due) if end < due else deeper
    return _best_of_each_id(hits), entries


def _blocks(entries: list[Entry], workers: int) -> list[list[Entry]]:
    length = min(len(entries) // workers + 1, _LONGEST_BLOCK)
    return [entries[at : at + length] for at in range(0, len(entries), length)]


def _hits(probes: Sequence[Template], entries: Sequence[Entry], matcher: str) -> list[Hit]:
    scores = scores_of(probes, [entry.template for entry in entries], matcher)
    best, probe = scores.max(0).tolist(), scores.argmax(0).tolist()
    ids, templates = (one.id for one in entries), (one.template for one in entries)
    return list(map(Hit, ids, best, probe, templates))


def _best_of_each_id(hits: list[Hit]) -> list[Hit]:
    """Rank by the sum of each probe's best."""
    best: dict[str, Hit] = {}
    of_probes: dict[str, dict[int, float]] = defaultdict(dict)
    for hit in sorted(hits, key=lambda hit: -hit.score):
        best.setdefault(hit.id, hit)
        of_probes[hit.id].setdefault(hit.probe, hit.score)
    return sorted(best.values(), key=lambda hit: -sum(of_probes[hit.id].values()))
