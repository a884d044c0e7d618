"""Results as JSON, the same in Python, on the command line and over HTTP."""

from typing import TYPE_CHECKING

from ..notices import Notice, Terms, warning_members
from ..output.plain_data import Json

if TYPE_CHECKING:  # a comparison should not wait for the gallery's code to load
    from collections.abc import Iterable

    from ..gallery.entry_details import Details
    from ..match.people.fusion import Agreement
    from .compare import Compared
    from .enrolment.enrol import Outcome
    from .identify import Identified
    from .registry import importing, merge
    from .verify import Verified


def of_comparison(result: "Compared", terms: Terms) -> Json:
    transform = result.match.transform
    return {
        "match": result.is_match,
        "score": result.match.score,
        "threshold": result.threshold,
        "pairs": len(result.match.pairs),
        "transform": transform and transform._asdict(),
        "quality": [one.quality for one in result.deciding],
        "prints": [one.place for one in result.deciding],
        "fingers": [one.template.finger for one in result.deciding],
        **warning_members(result.notices, terms),
        "agreed": of_agreed(result.agreed),
    }


def of_verification(result: "Verified", terms: Terms) -> Json:
    decision = {"match": result.is_match, "score": result.score, "threshold": result.threshold}
    return decision | warning_members(result.notices, terms) | {"agreed": of_agreed(result.agreed)}


def of_identification(result: "Identified", terms: Terms) -> Json:
    candidates = [
        {
            "id": hit.id,
            "score": hit.score,
            "match": hit.score >= result.threshold,
            "print": result.probe.prints[hit.probe].place,
            "agreed": of_agreed(hit.agreed),
        }
        for hit in result.hits
    ]
    decision = {"match": result.is_match, "threshold": result.threshold, "templates": result.size}
    return decision | {"candidates": candidates} | warning_members(result.notices, terms)


def of_agreed(agreed: "Iterable[Agreement]") -> list[Json]:
    return [one._asdict() for one in agreed]


def of_enrolment(outcome: "Outcome", terms: Terms) -> Json:
    result = outcome.result
    return {
        "stored": len(result.fingers),
        "fingers": result.fingers,
        "captures": [one._asdict() for one in result.captures],
        **{
            name: getattr(result, name) for name in ("code", "other_id", "needs_more", "added_skin")
        },
        **warning_members(outcome.notices, terms),
    }


def of_merge(done: "merge.Outcome", size: int, terms: Terms) -> Json:
    added, removed, conflicts, notices = done
    counts = {"added": added, "removed": removed, "conflicts": conflicts, "templates": size}
    return counts | warning_members(notices, terms)


def of_import(
    done: "importing.Outcome", size: int, notices: "Iterable[Notice]", terms: Terms
) -> Json:
    rejects = [one._asdict() | {"code": one.reason.code} for one in done.rejects]
    counts = {"added": done.added, "rejects": rejects, "templates": size}
    return counts | warning_members(notices, terms)


def of_person(id: str, entries: "list[Details]") -> Json:
    prints = [
        one._asdict() | {"enrolled": one.enrolled and one.enrolled.isoformat()} for one in entries
    ]
    fingers = sorted({one.finger for one in entries})
    return {"id": id, "templates": len(entries), "fingers": fingers, "prints": prints}
