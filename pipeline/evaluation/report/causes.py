"""The likeliest cause of a wrong decision, as far as the prints and their other scores tell."""

from functools import cache
from typing import NamedTuple

import cv2
import numpy as np

from ...extract import Template
from ...extract.template import CELL_SIDE, DPI, positions
from ...input.operating_point import DEFAULT_THRESHOLD
from ...match import Match, match
from ...notices import Code
from ...notices.capture import POOR_QUALITY
from ...operations.reading.inspection import Inspection
from ..doubts import SURE, is_small
from ..measurements import Measurements

_ALIGNED = 25  # the score from which an alignment can be trusted
_LITTLE_OVERLAP = 60  # square millimetres
_MOST_BRIDGES = 12  # other impressions through which two prints are tried to be aligned
_FAULTS = {
    Code.FAINT_PRINT: "is very faint",
    Code.POSSIBLE_RESIDUE: "may hold an earlier finger's residue",
    Code.DEAD_LINES: "has dead lines of the sensor",
    Code.BROKEN_SWIPE: "is a broken swipe",
    Code.RESOLUTION_DOUBTED: "may have another resolution",
    Code.SEVERAL_PRINTS: "holds several prints",
}


class _Print(NamedTuple):
    name: str
    found: Inspection


class Causes:
    """Explains the pairs of one evaluation. The default matcher is its witness."""

    def __init__(self, result: Measurements) -> None:
        self._result = result
        self._prints = {
            file: _Print(result.files[file], one)
            for file, one in enumerate(result.run.inspections)
            if one
        }
        self._match, self._mislabelled = cache(self._compared), cache(self._other_finger)

    def of(self, pair: int) -> str:
        """A few words on the pair of that index; none if only scores are known."""
        result = self._result
        if not result.run.inspections:
            return ""
        a, b = result.compared[pair].tolist()
        if failed := [result.files[file] for file in (a, b) if file not in self._prints]:
            return f"no template: {' and '.join(failed)} failed to enrol"
        return self._of_miss(a, b) if result.genuine[pair] else self._of_false_match(a, b)

    def _of_miss(self, a: int, b: int) -> str:
        both = self._prints[a], self._prints[b]
        if wrong_label := self._mislabelled(a) or self._mislabelled(b):
            return wrong_label
        if fault := _fault(*both):
            return fault
        overlap = self._overlap(a, b)
        if overlap is not None and overlap < _LITTLE_OVERLAP:
            return f"little overlap: about {overlap:.0f} mm2"
        if self._result.matcher != "default" and self._match(a, b).score >= DEFAULT_THRESHOLD:
            return "the matcher: the default one accepts this pair"
        if overlap is None and any(is_small(one.found) for one in both):
            return "little overlap, probably: small captures often do not overlap"
        if overlap is None:
            return "little overlap, probably: no other impression aligns with both"
        return f"distortion or unclear ridges: they overlap by about {overlap:.0f} mm2"

    def _of_false_match(self, a: int, b: int) -> str:
        both = self._prints[a], self._prints[b]
        if self._match(a, b).score >= SURE:
            return "a wrong label, probably: they match beyond doubt"
        if any(is_small(one.found) for one in both):
            return "chance: a small capture has little to tell it by"
        return _fault(*both) or "chance: these two fingers look alike"

    def _compared(self, a: int, b: int) -> Match:
        return match(self._prints[a].found.template, self._prints[b].found.template, "default")

    def _mates(self, file: int) -> list[int]:
        own = np.flatnonzero(self._result.run.fingers == self._result.run.fingers[file]).tolist()
        return [mate for mate in own if mate != file and mate in self._prints][:_MOST_BRIDGES]

    def _other_finger(self, file: int) -> str:
        """Says so if the file matches its best impostor beyond doubt, and none of its mates."""
        result = self._result
        among = np.flatnonzero((result.compared == file).any(1) & ~result.genuine)
        if not len(among):
            return ""
        other = int(result.compared[among[result.similarities[among].argmax()]].sum()) - file
        if other not in self._prints or self._match(file, other).score < SURE:
            return ""
        if any(self._match(file, mate).score >= _ALIGNED for mate in self._mates(file)):
            return ""
        return f"a wrong label, probably: {result.files[file]} matches {result.files[other]}"

    def _overlap(self, a: int, b: int) -> float | None:
        """It is in mm2. A third impression that matches both tells how the two lie."""
        routes = [[(a, b)], *([(a, third), (third, b)] for third in self._mates(a) if third != b)]
        route = max(routes, key=lambda steps: min(self._match(*step).score for step in steps))
        outline = _outline(self._prints[a].found.template)
        for found in (self._match(*step) for step in route):
            if found.score < _ALIGNED or found.transform is None:
                return None
            outline = found.transform.apply(outline).astype(np.float32)
        pixels, _ = cv2.intersectConvexConvex(outline, _outline(self._prints[b].found.template))
        return max(pixels, 0) * (25.4 / DPI) ** 2


def _fault(*prints: _Print) -> str:
    """What is wrong with either print by itself, the poorer first."""
    for name, found in sorted(prints, key=lambda one: one.found.quality):
        if fault := next((_FAULTS[n.code] for n in found.notices if n.code in _FAULTS), ""):
            return f"a poor capture: {name} {fault}"
        if found.quality < POOR_QUALITY and not is_small(found):
            return f"a poor print: {name} has quality {found.quality}"
    return ""


def _outline(template: Template) -> np.ndarray:
    """The convex hull of the readable ridges, or else of the minutiae."""
    cells = np.argwhere(template.cells["clarity"])[:, ::-1]
    points = (cells + 0.5) * CELL_SIDE + template.origin if len(cells) else positions(template)
    return cv2.convexHull(points.astype(np.float32))[:, 0]
