"""Verify: whether a probe is of the id that it claims."""

from collections.abc import Sequence
from typing import NamedTuple

from ..errors import RidgematchError
from ..gallery.engine import GalleryEngine
from ..gallery.entries import Entry
from ..gallery.search.full_match import Hit, is_one_print, rank
from ..input.operating_point import OperatingPoint
from ..input.sources import Given
from ..match.people.fusion import Agreement
from ..notices import Code, Notice, phrase
from ..notices.hands import hand_notices
from ..notices.wording import shown_value
from .advice import advice_on_side, notices_on_match
from .extract import extract_probe
from .reading.files import Reader, read
from .reading.inspection import Contents

_LIKELIEST = 200  # templates on which the causes of a miss are tried


class Verified(NamedTuple):
    """The decision on a claim."""

    score: float
    threshold: float
    agreed: tuple[Agreement, ...]
    probe: Contents
    notices: tuple[Notice, ...]

    @property
    def is_match(self) -> bool:
        return self.score >= self.threshold


def verify(
    gallery: GalleryEngine,
    id: str,
    givens: Sequence[Given],
    point: OperatingPoint,
    reader: Reader = read,
) -> Verified:
    """Against all the templates of the id."""
    probe = extract_probe(givens, reader)
    with gallery.reading() as entries:
        numbers = entries.required_numbers_of(id)
        if not (own := entries.decode(entries.fetch(numbers), to_match=True)):
            cause = phrase("id {} must be enrolled again: {}", shown_value(id), entries.damage[0])
            raise RidgematchError(cause, code=Code.DAMAGED_ENTRY)
    hits = rank(probe.templates, own, point.matcher)
    least = point.threshold_for(len(own) if is_one_print(probe.templates) else 1)
    notices = (
        *point.notices,
        *gallery.notices(entries),
        *notices_on_probe(probe, hits, own, least, point.matcher),
    )
    return Verified(hits[0].score, least, by_places(hits[0], probe), probe, notices)


def by_places(hit: Hit, probe: Contents) -> tuple[Agreement, ...]:
    """The fingers that agreed, with each probe's place among all that were given."""
    return tuple(
        one._replace(prints=(probe.prints[one.prints[0]].place, one.prints[1]))
        for one in hit.agreed
    )


def notices_on_probe(
    probe: Contents, hits: Sequence[Hit], tried: Sequence[Entry], least: float, matcher: str
) -> tuple[Notice, ...]:
    """Give those that bear on the decision, and after a miss its likely cause."""
    if not hits:
        return probe.notices
    deciding = probe.prints[hits[0].probe]
    if hits[0].score >= least:
        of_hand = hand_notices(probe.templates, hits[0].enrolled, hits[0].agreed)
        return *notices_on_match(probe, deciding, hits[0].template, matcher), *of_hand
    place = {hit.id: index for index, hit in enumerate(hits)}
    others = [entry.template for entry in sorted(tried, key=lambda entry: place[entry.id])]
    return *probe.notices, *advice_on_side(probe, deciding, others[:_LIKELIEST], least, matcher)
