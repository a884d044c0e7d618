"""Review: searching for those who are new since the last time, and the cases that are open."""

import math
import time
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...extract import Template
from ...gallery.engine import GalleryEngine
from ...gallery.entries import Entries, Entry
from ...gallery.findings import Finding, Findings, Pair, pair_of, sides_of
from ...gallery.search.duplicates import (
    SUSPECT,
    is_exhaustive,
    likeness_of,
    matching_pairs,
    similar_pairs,
)
from ...gallery.search.suspects import find_suspects
from ...input.operating_point import OperatingPoint
from ...match.people.fingers import scores_of
from ...match.people.fusion import Agreement
from ...notices import Code, Notice
from ...notices.wording import counted
from ...parallel.executors import Executor, Progress, no_progress, open_executor, unused_jobs
from .cases import Case, open_cases

_STRIDE = 1024  # new entries, after each of which the review is saved
_FIRST_STRIDE = 64  # under a time limit, which a whole stride in a large gallery would far overrun
_WEIGHED_AT_ONCE = 256  # pairs of persons
_SHORTFALL = 35.0  # points below the threshold from which the other fingers may make up the rest


class Reviewed(NamedTuple):
    """The open cases, best first."""

    cases: list[Case]
    unsearched: int  # templates for which there was no time
    notices: list[Notice]


def review(
    gallery: GalleryEngine,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Progress = no_progress,
    seconds: float = math.inf,
) -> Reviewed:
    """After so many seconds no more is begun. What is done is kept, also if it is interrupted."""
    end, notices = time.monotonic() + seconds, unused_jobs(jobs, scheduler)
    with open_executor(jobs, scheduler) as executor:
        done, stride = 0, _STRIDE if seconds == math.inf else _FIRST_STRIDE
        while (waiting := _waiting(gallery)) and time.monotonic() < end:
            progress("Searching", done, done + len(waiting))
            notices += _search(gallery, waiting[:stride], executor)
            _weigh(gallery, executor)
            done, stride = done + len(waiting[:stride]), min(2 * stride, _STRIDE)
        _weigh(gallery, executor)
    cases, damage = open_cases(gallery)
    if waiting:
        cause = f"{counted(len(waiting), 'template')} have yet to be searched for"
        notices.append(Notice(Code.SEARCH_CUT_SHORT, cause, "ask again"))
    notices += gallery.in_the_clear("the work that went to the cluster") if scheduler else []
    return Reviewed(cases, len(waiting), list(dict.fromkeys(notices + damage)))


def likeness(sides: Sequence[Sequence[Template]]) -> tuple[float, tuple[Agreement, ...]]:
    """The score of two persons' templates, and the fingers that agree."""
    own, other = sides
    return likeness_of(own, other, scores_of(own, other)) if own and other else (0.0, ())


def threshold_of(entries: Entries) -> float:
    """Take the threshold of `duplicates`, which allows for every other template."""
    return OperatingPoint().threshold_for(entries.count() - 1)


def _waiting(gallery: GalleryEngine) -> list[int]:
    with gallery.reading() as entries:
        return entries.numbers(after=Findings(entries.marks).searched)


def _search(gallery: GalleryEngine, numbers: list[int], executor: Executor) -> list[Notice]:
    """Note each pair of persons that these rows make suspect, and that they have been searched."""
    with gallery.reading() as entries:
        stamp, threshold = entries.changes_since(None).stamp, threshold_of(entries)
        is_small = is_exhaustive(entries.count())
        rows = entries.fetch(
            [n for n in entries.numbers() if n <= numbers[-1]] if is_small else numbers
        )
    read, notices = entries.decode(rows, to_match=True), gallery.notices(entries)
    if is_small:
        start = sum(entry.number < numbers[0] for entry in read)
        similar = similar_pairs(read, SUSPECT, "default", executor, no_progress, start)
        suspects = [(read[one.first].number, read[one.second].number) for one in similar]
    else:
        suspects = _matching(gallery, read, max(SUSPECT, threshold - _SHORTFALL), executor)
    with gallery.writing() as entries:
        if entries.changes_since(stamp).removed is not None:  # or it was restored meanwhile
            _note_suspects(entries, suspects, threshold, numbers[-1])
    return notices


def _matching(
    gallery: GalleryEngine, new: list[Entry], least: float, executor: Executor
) -> list[tuple[int, int]]:
    """The first pass, then the full match of what it leaves. Returns pairs of rows."""
    with gallery.reading() as entries:
        rows_of = {id: entries.numbers_of(id) for id in {entry.id for entry in new}}
    pairs = find_suspects(new, rows_of, gallery.indexes(), executor)
    with gallery.reading() as entries:
        rows = entries.fetch(sorted({number for pair in pairs for number in pair}))
    read = entries.decode(rows, to_match=True)
    places = {entry.number: place for place, entry in enumerate(read)}
    indices = [[places[n] for n in pair] for pair in pairs if all(n in places for n in pair)]
    templates, indexed = [one.template for one in read], np.array(indices, int).reshape(-1, 2)
    similar = matching_pairs(templates, indexed, least, "default", executor, no_progress)
    return [(read[one.first].number, read[one.second].number) for one in similar]


def _note_suspects(
    entries: Entries, suspects: list[tuple[int, int]], threshold: float, last: int
) -> None:
    ids = entries.ids_at(sorted({number for pair in suspects for number in pair}))
    persons = {id: entries.settled_marks_of(id)[0].person for id in set(ids.values())}
    findings = Findings(entries.marks)
    still_there = [pair for pair in suspects if all(number in ids for number in pair)]
    for pair in {pair_of(*(persons[ids[number]] for number in rows)) for rows in still_there}:
        if pair[0] != pair[1] and pair not in findings.pairs:
            findings.save(pair, Finding(threshold))
    findings.save_searched(last)


def _weigh(gallery: GalleryEngine, executor: Executor) -> None:
    """Match all the fingers of the pairs that are new, or whose entries have changed."""
    with gallery.reading() as entries:
        findings = Findings(entries.marks)
    due = [pair for pair in findings.pairs if not findings.is_current(pair)]
    if not (due or findings.is_tidy):
        _save_weighed(gallery, {})
    for at in range(0, len(due), _WEIGHED_AT_ONCE):
        _save_weighed(gallery, _weighed(gallery, due[at : at + _WEIGHED_AT_ONCE], executor))


def _weighed(gallery: GalleryEngine, pairs: list[Pair], executor: Executor) -> dict[Pair, Finding]:
    with gallery.reading() as entries:
        living = entries.marks.living(person for pair in pairs for person in pair)
        rows = {
            person: entries.fetch([one.number for one in own]) for person, own in living.items()
        }
    templates = {
        person: [entry.template for entry in entries.decode(own)] for person, own in rows.items()
    }
    pairs = [pair for pair in pairs if all(person in living for person in pair)]
    results = executor.map(likeness, ([templates[person] for person in pair] for pair in pairs))
    return {
        pair: Finding(0, None, sides_of([living[person] for person in pair]), *result)
        for pair, result in zip(pairs, results, strict=True)
    }


def _save_weighed(gallery: GalleryEngine, weighed: dict[Pair, Finding]) -> None:
    """Somebody may have decided meanwhile, so the findings are read again."""
    with gallery.writing() as entries:
        (findings := Findings(entries.marks)).tidy()
        for pair in weighed.keys() & findings.pairs.keys():
            old = findings.pairs[pair]
            new = weighed[pair]._replace(threshold=old.threshold, apart=old.apart)
            findings.save(pair, new if new.is_open or new.apart is not None else None)
