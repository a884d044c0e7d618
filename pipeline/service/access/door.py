"""What a door may not set, and may not see."""

from collections.abc import Iterable

from ...errors import RidgematchError
from ...input.operating_point import OperatingPoint
from ...notices import Code, Notice, Terms, warning_members
from ...output.plain_data import Json

# Of the probe alone. The others name ids, or tell that something nearly matched.
_ADVICE = (
    *(Code.POOR_PRINT, Code.FAINT_PRINT, Code.POSSIBLE_RESIDUE, Code.DEAD_LINES),
    *(Code.BROKEN_SWIPE, Code.RESOLUTION_GUESSED, Code.RESOLUTION_ASSUMED, Code.PASSED_OVER),
    *(Code.PRINT_LEFT_OUT, Code.POSITIONS_UNKNOWN, Code.OPTION_IGNORED),
)


def check_point(fmr: float | None, threshold: float | None, matcher: str) -> None:
    """Another matcher has another false match rate, so it counts as setting that."""
    if (fmr, threshold, matcher) != (None, None, OperatingPoint().matcher):
        raise RidgematchError("a door cannot set fmr, threshold or matcher", code=Code.FORBIDDEN)


def for_door(answer: Json, notices: Iterable[Notice], terms: Terms) -> Json:
    """The decision, the ids that match, and advice for the person at the sensor."""
    shown = {"match": answer["match"]}
    if "candidates" in answer:
        matching = (one for one in answer["candidates"] if one["match"])
        shown["candidates"] = [{"id": one["id"], "match": True} for one in matching]
    return shown | warning_members([one for one in notices if one.code in _ADVICE], terms)
