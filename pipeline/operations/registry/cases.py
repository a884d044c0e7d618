"""The open cases of a review: groups of ids that seem to be one person's."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from ...errors import RidgematchError
from ...extract import Template
from ...gallery.engine import GalleryEngine
from ...gallery.findings import Findings, Pair
from ...gallery.results import SharedFinger
from ...notices import Code, Notice
from ...output.files import Target
from ...output.plain_data import Json, plain

_Prints = list[tuple[Template, Template]]


@dataclass(frozen=True)
class Case:
    """Ids that seem to be one person's, as `Gallery.review` returns them.

    Attributes
    ----------
    ids
        Two or more, the one that was stored first in front.
    score
        That of the two ids that are most alike.
    agreed
        The shared fingers, best first, each with `ids`, `prints`, `fingers` and `score`.
    """

    ids: tuple[str, ...]
    score: float
    agreed: tuple[SharedFinger, ...] = field(repr=False)
    _read: Callable[[], _Prints] | None = field(default=None, repr=False, compare=False)

    def plot(self, path: Target = None, *, force: bool = False) -> Any:
        """Draw every finger that agrees side by side, redrawn from the stored templates.

        Parameters
        ----------
        path
            A path, whose suffix chooses PNG, SVG, PDF or JPEG; or an open binary file.
        force
            Whether to overwrite an existing file.

        Returns
        -------
        matplotlib.figure.Figure or None
            The figure, if no path is given.

        Raises
        ------
        RidgematchError
            If the gallery is closed, if one of the templates has been erased since, or if the case
            has been pickled, which leaves the prints behind.

        Examples
        --------
        >>> gallery.review()[0].plot("case.png")  # doctest: +SKIP
        """
        from ...plots.case_sheet import case_sheet
        from ...plots.saving import delivered

        if self._read is None:
            raise RidgematchError("a pickled case holds no prints to draw", code=Code.BAD_OPTION)
        return delivered(case_sheet(self.agreed, self._read()), path, force)

    def to_dict(self) -> Json:
        """Give `ids`, `score` and `agreed` as plain data, as a review's JSON lists a case."""
        agreed = [one._asdict() for one in self.agreed]
        return plain({"ids": self.ids, "score": self.score, "agreed": agreed})

    def __reduce__(self) -> tuple[Any, ...]:
        return Case, (self.ids, self.score, self.agreed)


def open_cases(gallery: GalleryEngine) -> tuple[list[Case], list[Notice]]:
    """Best first, as far as reviews have found them."""
    with gallery.reading() as entries:
        findings = Findings(entries.marks)
        pairs = [pair for pair, finding in findings.pairs.items() if finding.is_open]
        rows = {
            person: [one.number for one in findings.living[person]]
            for pair in pairs
            for person in pair
        }
        # Every row is read, as the indices of a finding count only the sound ones.
        names = entries.ids_at([number for own in rows.values() for number in own])
    marks = {p: [one.mark for one in findings.living[p] if one.number in names] for p in rows}
    ids = {person: names[n] for person, own in rows.items() for n in own if n in names}
    cases = []
    for group in _connected(
        [one for one in pairs if findings.is_current(one) and ids.keys() >= set(one)]
    ):
        shared = sorted(
            (one for pair in group for one in _shared(findings, pair, ids, marks)),
            key=lambda one: -one[0].score,
        )
        persons = sorted({person for pair in group for person in pair}, key=rows.__getitem__)
        cases.append(
            Case(
                tuple(ids[person] for person in persons),
                max(findings.pairs[pair].score for pair in group),
                tuple(finger for finger, _ in shared),
                partial(_prints_marked, gallery, [both for _, both in shared]),
            )
        )
    return sorted(cases, key=lambda one: (-one.score, one.ids)), gallery.notices(entries)


def _connected(pairs: list[Pair]) -> list[list[Pair]]:
    """Pairs that share a person go together."""
    leader: dict[int, int] = {}

    def leader_of(person: int) -> int:
        while (ahead := leader.setdefault(person, person)) != person:
            leader[person], person = leader[ahead], ahead
        return person

    for first, second in pairs:
        leader[leader_of(first)] = leader_of(second)
    groups: dict[int, list[Pair]] = {}
    for pair in pairs:
        groups.setdefault(leader_of(pair[0]), []).append(pair)
    return list(groups.values())


def _shared(
    findings: Findings, pair: Pair, ids: dict[int, str], marks: dict[int, list[int]]
) -> list[tuple[SharedFinger, tuple[int, int]]]:
    """Each finger that agrees, with the marks of its two entries. The earlier person is first."""
    a, b = sorted((0, 1), key=lambda side: findings.living[pair[side]][0].number)
    first, second = marks[pair[a]], marks[pair[b]]
    return [
        (
            SharedFinger((ids[pair[a]], ids[pair[b]]), (at[a], at[b]), (its[a], its[b]), score),
            (first[at[a]], second[at[b]]),
        )
        for at, its, score in findings.pairs[pair].agreed
        if at[a] < len(first) and at[b] < len(second)
    ]


def _prints_marked(gallery: GalleryEngine, pairs: list[tuple[int, int]]) -> _Prints:
    wanted = {mark for pair in pairs for mark in pair}
    with gallery.reading() as entries:
        marks = {one.number: one.mark for one in entries.marks.where("mark", wanted) if one.number}
        templates = {marks[one.number]: one.template for one in entries.read(list(marks))}
        if templates.keys() != wanted:
            cause = "a template of this case has been erased since"
            raise RidgematchError(cause, code=Code.NO_SUCH_FINGER, remedy="review again")
    return [(templates[first], templates[second]) for first, second in pairs]
