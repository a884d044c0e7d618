"""Compare: whether two sources show the same finger."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ..input.operating_point import OperatingPoint
from ..input.options import Dpi, ReadOptions
from ..input.sources import Given, Sources, each_given
from ..match import Match, match
from ..match.people.fusion import Agreement, fuse
from ..notices import Code, Notice, phrase
from ..notices.hands import hand_notices
from .advice import NoMatch, advice_on_side, notices_on_match, rescaled_notices
from .extract import read_each
from .reading.files import Reader, read
from .reading.inspection import Contents, Inspection

_OF_A_SIDE = "dpi", "view", "capture"  # options


class Side(NamedTuple):
    """One source or a list of them, with the options that hold for it alone."""

    source: Sources
    label: str
    dpi: Dpi | None = None
    view: int | None = None
    capture: str | None = None


class Compared(NamedTuple):
    """The decision on two sources."""

    match: Match  # of the best pair of their prints, with the score of all
    threshold: float
    deciding: tuple[Inspection, Inspection]
    agreed: tuple[Agreement, ...]  # by the places of the prints
    every_print: tuple[Inspection, ...]
    notices: tuple[Notice, ...]

    @property
    def is_match(self) -> bool:
        return self.match.score >= self.threshold

    def figure(self, is_narrow: bool = False) -> Any:
        """The pairs, the overlay and the score."""
        from ..plots.comparison_sheet import comparison_sheet

        first, second = (one.subject for one in self.deciding)
        return comparison_sheet(first, second, self.match, self.threshold, is_narrow)


def compare(
    a: Side, b: Side, options: ReadOptions, point: OperatingPoint, reader: Reader = read
) -> Compared:
    """All their fingers decide together."""
    first, second = (read_each(_givens(side, options), reader) for side in (a, b))
    own, other = first.templates, second.templates
    matches = [[match(one, another, point.matcher) for another in other] for one in own]
    score, (i, k), agreed = fuse(own, other, np.array([[m.score for m in row] for row in matches]))
    best, deciding = matches[i][k]._replace(score=score), (first.prints[i], second.prints[k])
    notices = (
        *point.notices,
        *_notices_on_prints(first, second, deciding, best, point),
        *hand_notices(own, other, agreed),
        *options.unused(first.formats + second.formats),
        *_overruled(a, b, options),
    )
    agreed = tuple(
        one._replace(prints=(first.prints[one.prints[0]].place, second.prints[one.prints[1]].place))
        for one in agreed
    )
    every, least = first.prints + second.prints, point.threshold_for()
    return Compared(best, least, deciding, agreed, every, tuple(dict.fromkeys(notices)))


def _givens(side: Side, options: ReadOptions) -> list[Given]:
    own = {name: value for name in _OF_A_SIDE if (value := getattr(side, name)) is not None}
    return each_given(side.source, replace(options, **own), side.label)


def _notices_on_prints(
    first: Contents,
    second: Contents,
    deciding: tuple[Inspection, Inspection],
    best: Match,
    point: OperatingPoint,
) -> list[Notice]:
    """Each advises the option of its own side, as the shared one would spoil the other print."""
    (a, b), least = deciding, point.threshold_for()
    if best.score >= least:
        of_a = notices_on_match(first, a, b.template, point.matcher)
        of_b = notices_on_match(second, b, a.template, point.matcher)
        of_b += rescaled_notices(a, b, best.scale)
    else:
        others = second.templates if a.is_photo or b.is_photo else [b.template]
        why = advice_on_side(first, a, others, least, point.matcher)
        of_a, of_b = (*first.notices, *why), second.notices
        if not why:
            of_b += NoMatch(b, [a.template], least, point.matcher).advice(with_mirror=False)
    return [
        *(notice.advising(dpi="dpi_a") for notice in of_a),
        *(notice.advising(dpi="dpi_b") for notice in of_b),
    ]


def _overruled(a: Side, b: Side, options: ReadOptions) -> list[Notice]:
    cause = "{{{0}}} is ignored: {{{0}_a}} and {{{0}_b}} come first"
    return [
        Notice(Code.OPTION_IGNORED, phrase(cause.format(name)))
        for name in _OF_A_SIDE
        if all(getattr(one, name) is not None for one in (options, a, b))
    ]
