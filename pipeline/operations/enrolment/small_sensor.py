"""Whether the captures of a small sensor cover enough of a finger."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...extract import Template
from ...extract.template import CELL_SIDE
from ...extract.template.measures import is_of_small_sensor, sensor_area
from ...match import match
from ...notices import Code, Notice
from ...notices.wording import counted

# Square millimetres of a sensor, and the captures that it needs; docs/accuracy.md has the rates.
_AREAS, _CAPTURES = (24, 42, 66, 85), (21, 14, 4, 3)
_OVERLAP = 25.0  # the score from which two captures of one finger are rightly aligned
_NEW = 0.1  # of a capture's skin


class Coverage(NamedTuple):
    """How much of one finger its captures cover."""

    missing: int  # captures
    added_skin: bool  # the last one

    @property
    def notices(self) -> list[Notice]:
        more = f"a sensor this small needs about {counted(self.missing, 'more capture')}"
        notices = (
            (not self.added_skin, Code.NO_NEW_SKIN, "the last capture shows no new skin"),
            (self.missing > 0, Code.MORE_CAPTURES, more),
        )
        advice = "move the finger a little each time"
        return [Notice(code, cause, advice) for is_so, code, cause in notices if is_so]


def coverage(captures: Sequence[Template]) -> Coverage | None:
    """The last is the newest. None unless that is of a small sensor."""
    if not is_of_small_sensor(captures[-1]):
        return None
    are_new = [_unseen_share(one, captures[:index]) >= _NEW for index, one in enumerate(captures)]
    needed = round(np.interp(sensor_area(captures[-1]), _AREAS, _CAPTURES))
    # A repeat still helps, as no two touches are alike; and a whole print is enough.
    worth = sum(1 if is_new else 0.5 for is_new in are_new)
    is_covered = not all(map(is_of_small_sensor, captures))
    return Coverage(0 if is_covered else max(int(np.ceil(needed - worth)), 0), are_new[-1])


def _unseen_share(capture: Template, earlier: Sequence[Template]) -> float:
    """Count its readable cells that lie on none of the earlier captures that it matches."""
    centres = CELL_SIDE * (np.argwhere(capture.cells["clarity"])[:, ::-1] + 0.5) + capture.origin
    is_unseen = np.ones(len(centres), bool)
    for other in earlier:
        found = match(capture, other, "default")
        if found.transform and found.score >= _OVERLAP and other.cells.size:
            column, row = (
                ((found.transform.apply(centres) - other.origin) // CELL_SIDE + 1).astype(int).T
            )
            clarity = np.pad(other.cells["clarity"], 1)
            is_unseen &= (
                clarity[row.clip(0, len(clarity) - 1), column.clip(0, clarity.shape[1] - 1)] == 0
            )
    return float(is_unseen.mean()) if len(centres) else 1.0
