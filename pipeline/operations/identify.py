"""Identify: which ids a probe matches, and which ids match each other."""

from collections.abc import Sequence
from numbers import Integral
from typing import NamedTuple

from ..errors import RidgematchError
from ..gallery.engine import GalleryEngine
from ..gallery.results import Duplicate
from ..gallery.search.duplicates import find_duplicates
from ..gallery.search.full_match import Hit
from ..gallery.search.searcher import Screened
from ..gallery.search.shortlist import is_partial
from ..input.operating_point import OperatingPoint
from ..input.sources import Given
from ..notices import Code, Notice, phrase
from ..notices.wording import shown_value
from ..parallel.executors import Progress, no_progress, open_executor, unused_jobs
from .candidates import search
from .extract import extract_probe
from .reading.files import Reader, read
from .reading.inspection import Contents
from .verify import by_places, notices_on_probe


class Identified(NamedTuple):
    """The decision on a search."""

    hits: list[Hit]  # best first
    threshold: float
    size: int  # of the gallery
    probe: Contents
    notices: tuple[Notice, ...]

    @property
    def is_match(self) -> bool:
        return bool(self.hits) and self.hits[0].score >= self.threshold


class Duplicates(NamedTuple):
    """The pairs of ids that have one finger, best first."""

    pairs: list[Duplicate]
    threshold: float
    notices: list[Notice]


def identify(
    gallery: GalleryEngine,
    givens: Sequence[Given],
    point: OperatingPoint,
    top: int,
    jobs: int | None = None,
    reader: Reader = read,
) -> Identified:
    """The first pass, then the full match of its shortlist."""
    if not (isinstance(top, Integral) and top >= 1):
        raise RidgematchError(
            f"top must be a whole number from 1 up, not {shown_value(top)}", code=Code.BAD_OPTION
        )
    probe, top = extract_probe(givens, reader), int(top)
    with open_executor(jobs) as executor:
        hits, least, screened, tried, damage = search(
            gallery, probe.templates, point, top, executor
        )
    matching = [hit for hit in hits if hit.score >= least]
    notices = (
        *point.notices,
        *damage,
        *notices_on_probe(probe, hits, tried, least, point.matcher),
        *(_several_ids(matching) if matching else _cut_short(probe, screened)),
    )
    hits = [hit._replace(agreed=by_places(hit, probe)) for hit in hits[:top]]
    return Identified(hits, least, screened.size, probe, notices)


def duplicates(
    gallery: GalleryEngine,
    point: OperatingPoint,
    jobs: int | None,
    scheduler: str | None,
    progress: Progress = no_progress,
) -> Duplicates:
    """Every template against all the others."""
    notices = list(point.notices)
    with open_executor(jobs, scheduler) as executor:
        entries = list(gallery.every_entry(notices, to_match=True))
        least = point.threshold_for(len(entries) - 1)
        pairs = find_duplicates(entries, least, point.matcher, executor, progress)
    notices += gallery.in_the_clear("the work that went to the cluster") if scheduler else []
    return Duplicates(pairs, least, notices + unused_jobs(jobs, scheduler))


def _several_ids(matching: Sequence[Hit]) -> list[Notice]:
    if len(matching) < 2:
        return []
    first, second = (shown_value(hit.id) for hit in matching[:2])
    cause = (
        f"{len(matching)} ids match, among them {first} and {second}, so one finger or hand may be "
        "enrolled under several"
    )
    return [Notice(Code.SEVERAL_IDS, cause, phrase("{duplicates} lists such ids"))]


def _cut_short(probe: Contents, screened: Screened) -> list[Notice]:
    if len(screened.shortlist.due) >= screened.size:
        return []
    if not all(map(is_partial, probe.templates)):
        return []
    cause = (
        "the search was not exhaustive, and it may miss so partial a print in so large a gallery"
    )
    remedy = "verify it against a claimed id, or present more of the finger or more fingers"
    notice = Notice(Code.SEARCH_CUT_SHORT, cause, remedy)
    return [notice.about(probe.prints[0].name)]
