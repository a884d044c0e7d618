"""What reviews have found and what people have decided, as a gallery's notes keep it."""

import json
from collections.abc import Sequence
from typing import NamedTuple, Self

from ..match.people.fingers import ONE_FINGER
from ..match.people.fusion import Agreement
from .marks import ALL_MARKED, SEARCHED, Marks, mark_from
from .storage.protocol import Mark

Pair = tuple[int, int]
"""Two persons by their marks, the lower first."""

Sides = tuple[tuple[int, ...], ...]
"""The marks of the entries of each person of a pair."""


class Finding(NamedTuple):
    """A verdict on two persons, which holds while they have the entries that were compared."""

    threshold: float  # as it was when they were first suspected
    apart: int | None = None  # how many fingers agreed when they were kept apart
    compared: Sides = ()
    score: float = 0.0
    agreed: tuple[Agreement, ...] = ()

    @property
    def evidence(self) -> int:
        """How many fingers clearly agree."""
        return sum(one.score >= ONE_FINGER for one in self.agreed)

    @property
    def is_open(self) -> bool:
        """Whether somebody has yet to decide on it."""
        return self.score >= self.threshold and (self.apart is None or self.evidence > self.apart)

    @classmethod
    def decoded(cls, fields: Sequence) -> Self:
        threshold, apart, compared, score, agreed = fields
        fingers = (Agreement(tuple(prints), tuple(at), its) for prints, at, its in agreed)
        return cls(threshold, apart, tuple(map(tuple, compared)), score, tuple(fingers))


class Findings:
    """The findings of one transaction, on persons as they are now, after joins and erasures."""

    def __init__(self, marks: Marks) -> None:
        self._marks, notes = marks, marks.notes()
        self.searched = int(notes.pop(SEARCHED, 0))  # the number of the last row that was
        notes.pop(ALL_MARKED, None)
        stored = {name: json.loads(note) for name, note in notes.items()}
        named = {person for pair, _ in stored.values() for person in pair}
        now = {one.mark: one.person for one in marks.where("mark", named)}
        self.living = marks.living(now.get(person, person) for person in named)
        self.pairs: dict[Pair, Finding] = {}
        self._outdated: dict[int, Pair | None] = {}  # notes, and the pair that each has become
        for name, (persons, fields) in stored.items():
            pair = pair_of(*(now.get(person, person) for person in persons))
            if pair[0] == pair[1] or not all(person in self.living for person in pair):
                self._outdated[name] = None
                continue
            self.pairs[pair] = _combined(Finding.decoded(fields), self.pairs.get(pair))
            if name != mark_from(*pair):
                self._outdated[name] = pair

    @property
    def is_tidy(self) -> bool:
        """Whether every note is about two persons as they are now."""
        return not self._outdated

    def is_current(self, pair: Pair) -> bool:
        """Whether its persons still have just the entries that were compared."""
        return self.pairs[pair].compared == sides_of([self.living[person] for person in pair])

    def tidy(self) -> None:
        """Drop the notes of erased persons, and keep those of joined ones under their new pair."""
        for name, pair in self._outdated.items():
            self._marks.save_note(name, None)
            if pair:
                self.save(pair, self.pairs[pair])
        self._outdated = {}

    def save(self, pair: Pair, finding: Finding | None) -> None:
        """A finding of None forgets the pair."""
        self._marks.save_note(mark_from(*pair), finding and json.dumps([pair, finding]).encode())

    def save_searched(self, number: int) -> None:
        """All rows up to this one have been searched for."""
        self._marks.save_note(SEARCHED, b"%d" % max(number, self.searched))


def pair_of(first: int, second: int) -> Pair:
    """Put the two in their order."""
    return min(first, second), max(first, second)


def sides_of(marks: Sequence[Sequence[Mark]]) -> Sides:
    """Derive them from the marks of each person."""
    return tuple(tuple(one.mark for one in side) for side in marks)


def _combined(one: Finding, other: Finding | None) -> Finding:
    """After a join, two findings can be about one pair. A decision on either holds."""
    if other is None:
        return one
    decisions = [finding.apart for finding in (one, other) if finding.apart is not None]
    return Finding(min(one.threshold, other.threshold), max(decisions, default=None))
