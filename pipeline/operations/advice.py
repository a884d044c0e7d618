"""What there is to say of a decision: why mates may have missed, and what bears on a match."""

from collections.abc import Sequence
from dataclasses import replace
from statistics import median
from typing import NamedTuple

import numpy as np

from ..extract import Template
from ..extract.template import GUESSED
from ..extract.template.measures import (
    USUAL_PERIOD,
    is_of_small_sensor,
    ridge_period,
    ridge_stretch,
)
from ..extract.template.memory import remembered
from ..extract.template.transforms import mirrored, stretched, with_y_reversed
from ..formats.labels import CONTACTLESS
from ..formats.parts import DpiOrigin
from ..input.operating_point import DEFAULT_THRESHOLD
from ..match import match, score_pairs
from ..notices import Code, Notice, phrase
from ..notices.capture import AS_RESIDUE
from ..notices.wording import rounded_dpi
from .reading.inspection import Contents, Inspection

_MOST_SCALE = 1.33  # between the ridge periods of two impressions of a finger
_SKIN_STRETCH = 1.12  # a difference of scale that pressure alone can make
_SUSPECT_STRETCH = 1.15  # between their ratios of level to upright periods
_SWIPE = 1.55  # the stretch that is tried; matching bears a sixth more or less
_LIKELIEST = 5  # others that a stretch is tried on

# A template is often compared with many, and its other forms stay prepared only if kept.
_mirrored = remembered(mirrored, 256)
_stretched = remembered(stretched, 256)
_OF_MISSES = Code.POOR_PRINT, Code.BROKEN_SWIPE
_MERE_TIP = 45  # pixels of radius, of a firm spot


def notices_on_match(
    contents: Contents, deciding: Inspection, other: Template, matcher: str
) -> tuple[Notice, ...]:
    """Warn about the print of these contents that matched `other`."""
    template = deciding.template
    moot = _OF_MISSES + ((Code.FAINT_PRINT,) if template.contrast >= AS_RESIDUE else ())
    own = [notice for notice in deciding.notices if notice.code not in moot]
    is_mere_tip = template.firm_spot and template.firm_spot[2] < _MERE_TIP
    if is_mere_tip and not match(template, other, matcher).holds_on_firm_spot:
        cause = (
            "only a small spot was pressed firmly, and the match lies beside it, on what may be "
            "the residue of an earlier finger: clean the sensor, and lay the finger flat"
        )
        own.append(Notice(Code.POSSIBLE_RESIDUE, cause).about(deciding.name))
    return *contents.file_notices, *own


class NoMatch(NamedTuple):
    """A probe that matched none of the others, which come likeliest first."""

    probe: Inspection
    others: Sequence[Template]
    threshold: float
    matcher: str

    def advice(self, with_mirror: bool = True) -> tuple[Notice, ...]:
        """Give one notice at most. A mirror image is as much the others' fault as the probe's."""
        is_in_doubt = self.probe.dpi_origin not in (DpiOrigin.GIVEN, DpiOrigin.DOCUMENTED)
        found = self._residue() or (with_mirror and self._mirror())
        if not self._has_photo:  # which is scaled by its own ridges
            found = found or self._stretch() or (is_in_doubt and self._scale())
        found = found or self._without_ridges()
        return (found.about(self.probe.name),) if found else ()

    @property
    def _has_photo(self) -> bool:
        return any(one.impression == CONTACTLESS for one in (self.probe.template, *self.others))

    def _residue(self) -> Notice | None:
        """The matcher's one veto, which must never decide unsaid."""
        probe = self.probe.template
        vetoed = [other for other in self.others if probe.firm_spot or other.firm_spot]
        if not self._would_match(_trusted(probe), list(map(_trusted, vetoed)), self.threshold):
            return None
        return Notice(
            Code.RESIDUE_VETO,
            "no match, by the veto on residue: the prints agree where one of them is faint, but "
            "not where it was pressed firmly, so the faint part may be an earlier finger's",
            "clean the sensor, and press the whole finger evenly",
        )

    def _mirror(self) -> Notice | None:
        probe = self.probe.template
        # Software that counts y the other way gives lists of minutiae that are only half mirrored.
        listed = [with_y_reversed(other) for other in self.others if not other.cells.size]
        trials = [(_mirrored(probe), self.others), (probe, listed)]
        if not probe.cells.size:
            trials.append((with_y_reversed(probe), [*self.others, *listed]))
        if not any(self._would_match(*trial) for trial in trials):
            return None
        if self._has_photo:
            cause = "its mirror image would match: a phone's front camera mirrors its photos"
            return Notice(Code.MIRROR_IMAGE, cause, "use the back camera, or flip that photo")
        return Notice(
            Code.MIRROR_IMAGE,
            "its mirror image would match: the rows or columns of one print are in reverse "
            "order, or y is counted the other way (an .xyt file counts it from the bottom)",
        )

    def _stretch(self) -> Notice | None:
        probe = self.probe.template
        own = ridge_stretch(probe)
        for other in self.others[:_LIKELIEST]:
            ratio = own / ridge_stretch(other)
            if (
                abs(np.log(own)) < abs(np.log(own / ratio))
                or 1 / _SUSPECT_STRETCH < ratio < _SUSPECT_STRETCH
            ):
                continue
            tall = _SWIPE if ratio > 1 else 1 / _SWIPE
            for x, y in ((1, 1 / tall), (tall, 1), (tall**0.5, tall**-0.5)):
                if self._would_match(_stretched(probe, x, y), [other]):
                    axis, dpi = "y" if ratio > 1 else "x", (probe.dpi[0] / x, probe.dpi[1] / y)
                    return Notice(
                        Code.STRETCHED,
                        f"it is stretched along {axis}, as by a swipe at the wrong speed, so "
                        "capture it again",
                        phrase("or try {dpi}", dpi=rounded_dpi(*dpi)),
                    )
        return None

    def _scale(self) -> Notice | None:
        probe = self.probe.template
        own, periods = (
            ridge_period(probe),
            [ridge_period(one) for one in self.others if one.cells.size],
        )
        if not own or not any(periods):
            return None
        theirs = median(periods)
        is_odder = abs(np.log(own / USUAL_PERIOD)) > abs(np.log(theirs / USUAL_PERIOD))
        if not is_odder or 1 / _MOST_SCALE < own / theirs < _MOST_SCALE:
            return None
        return Notice(
            Code.RESOLUTION_DOUBTED,
            f"its ridges are {own / theirs:.1f} times as far apart as those it was compared with",
            phrase(
                "if its resolution is in doubt, try {dpi}",
                dpi=round(probe.dpi[0] * own / theirs / 50) * 50,
            ),
        )

    def _without_ridges(self) -> Notice | None:
        is_bare = self.matcher != "default" or not all(one.cells.size for one in self.others)
        if not (is_bare and is_of_small_sensor(self.probe.template)):
            return None
        return Notice(
            Code.RIDGES_NEEDED,
            "it is of a small sensor, and was compared by its few minutiae alone; it needs the "
            "default matcher, and images or native templates to be compared with",
        )

    def _would_match(
        self, changed: Template, others: Sequence[Template], least: float = DEFAULT_THRESHOLD
    ) -> bool:
        pairs = np.column_stack([np.full(len(others), len(others)), np.arange(len(others))])
        least = max(self.threshold, least)
        return bool(others) and score_pairs([*others, changed], pairs, self.matcher).max() >= least


@remembered
def _trusted(template: Template) -> Template:
    """Take away the doubt of its faint parts."""
    return replace(template, firm_spot=None) if template.firm_spot else template


def rescaled_notices(first: Inspection, second: Inspection, scale: float) -> tuple[Notice, ...]:
    """Warn of a match that needed another scale, unless a guess has been owned up to already."""
    is_guessed = GUESSED in (first.template.dpi_basis, second.template.dpi_basis)
    if is_guessed or max(scale, 1 / scale) < _SKIN_STRETCH:
        return ()
    cause = (
        f"{second.name} is {scale:.1f} times as large as {first.name}, and matches once that is "
        "allowed for"
    )
    remedy = phrase("give the scanners' resolutions with {dpi_a} and {dpi_b}")
    return (Notice(Code.RESCALED, cause, remedy),)


def advice_on_side(
    side: Contents, deciding: Inspection, others: Sequence[Template], least: float, matcher: str
) -> tuple[Notice, ...]:
    """Of a mirrored hand, the finger that came nearest is no likelier than the others."""
    probes = [deciding, *(one for one in side.prints if one.is_photo and one is not deciding)]
    return next(filter(None, (NoMatch(one, others, least, matcher).advice() for one in probes)), ())
