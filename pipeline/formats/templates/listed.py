"""What the formats share that list minutiae as lines of text, and record no resolution."""

from collections.abc import Iterator

import numpy as np

from ...errors import RidgematchError
from ...extract.template import DPI, MAX_MINUTIAE
from ...notices import Code, Notice
from ..parts import Decoded, DpiOrigin, Hints
from ..sizes import MAX_LISTED_MINUTIAE
from .coordinates import ImageMinutiae, from_image


def numbered_lines(text: str) -> Iterator[tuple[int, str]]:
    """Give those that are neither blank nor a comment, each with its number."""
    numbered = ((number, line.strip()) for number, line in enumerate(text.splitlines(), 1))
    return ((number, line) for number, line in numbered if line and not line.startswith("#"))


def minutia_lines(text: str) -> list[tuple[int, str]]:
    """Take the lines that list minutiae, unless they are too many."""
    if len(lines := list(numbered_lines(text))) > MAX_LISTED_MINUTIAE:
        raise RidgematchError(
            f"{len(lines)} lines are past the limit of {MAX_LISTED_MINUTIAE} minutiae",
            code=Code.TOO_LARGE,
        )
    return lines


def best_rows(table: np.ndarray) -> tuple[np.ndarray, list[Notice]]:
    """Keep as many as a template holds, by the quality in their fourth column."""
    if len(table) <= MAX_MINUTIAE:
        return table, []
    cause = f"has {len(table)} minutiae; the best {MAX_MINUTIAE} are used"
    best = np.argsort(-table[:, 3], kind="stable")[:MAX_MINUTIAE]
    return table[best], [Notice(Code.MINUTIAE_DROPPED, cause)]


def decoded_list(found: ImageMinutiae, format: str, hints: Hints, notices: list[Notice]) -> Decoded:
    """Read it at the resolution that the user gives, or else at 500 dpi."""
    template = from_image(found._replace(dpi=hints.dpi or (DPI, DPI)))
    origin = DpiOrigin.GIVEN if hints.dpi else DpiOrigin.ASSUMED
    return Decoded(template, format, origin, tuple(notices))
