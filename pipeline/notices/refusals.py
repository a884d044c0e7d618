"""What no decision can rest on."""

import numpy as np

from ..extract import Template
from ..extract.core.settings import SETTINGS
from ..extract.template.measures import is_of_small_sensor
from ..extract.template.memory import remembered
from ..extract.template.plausibility import (
    arc_of_directions,
    is_lattice,
    largest_pile,
    on_frame,
    shows_ridges,
)
from .codes import Code
from .notice import Notice, phrase
from .wording import counted

MIN_MINUTIAE = 4  # on a small sensor one is enough, as the ridges decide
# Real prints, ours and other software's, stay well below each of these.
_PILE = 5  # minutiae
_RADIANS = 13  # degrees that angles from 0 to 6 span, in the coarsest unit of any format

LOST_IN_PAPER = Notice(
    Code.NO_FINGER,
    "no fingerprint found that can be told from the fine lines of the ground that it lies on",
    "take the print on plain paper",
)


@remembered
def refusal(template: Template) -> Notice | None:
    """Why no decision can rest on this template, if none can."""
    if cause := _not_a_finger(template):
        return Notice(Code.NO_FINGER, cause)
    is_foreign = not template.cells.size
    count = len(template) - (int(on_frame(template.minutiae).sum()) if is_foreign else 0)
    if count < (1 if is_of_small_sensor(template) else MIN_MINUTIAE):
        return Notice(
            Code.TOO_FEW_MINUTIAE,
            f"too small or too poor to decide on: {counted(count, 'minutia', 'minutiae')}, and at "
            f"least {MIN_MINUTIAE} are needed",
        )
    return _without_angles(template) if is_foreign else None


def no_skin(grey: np.ndarray) -> Notice:
    """The refusal of an image in which no finger was located."""
    cause = "no fingerprint found: nothing in the image has the ridges of a finger"
    if min(grey.shape) < 32:
        cause = f"{grey.shape[1]}x{grey.shape[0]} pixels is too small to hold a fingerprint"
    elif np.ptp(grey) == 0:
        cause = "the image is blank"
    return Notice(Code.NO_FINGER, cause)


def image_refusal(template: Template) -> Notice | None:
    """Why the print that was just extracted as this template cannot be enrolled."""
    if not shows_ridges(template):
        cause = "no fingerprint found: no clear ridges with endings or bifurcations"
        return Notice(Code.NO_FINGER, cause)
    if template.contrast < SETTINGS.least_contrast:
        return Notice(
            Code.NO_FINGER,
            f"no finger: with {template.contrast} of 255 grey levels from ridge to valley, this is "
            "fainter than any real capture, as the residue of an earlier finger on the glass is",
        )
    found = refusal(template)
    if found and found.code is Code.TOO_FEW_MINUTIAE:
        return Notice(Code.NO_FINGER, phrase("no fingerprint found, or one {}", found))
    return found


def _not_a_finger(template: Template) -> str | None:
    if (pile := largest_pile(template)) >= _PILE:
        return f"not a fingerprint, or damaged: {pile} of its minutiae lie on one spot"
    count = len(template)
    if count >= MIN_MINUTIAE + 2 and is_lattice(template, min(7 + 0.06 * count, 0.5 * count)):
        return "not a fingerprint: its minutiae lie on a lattice"
    return None


def _without_angles(template: Template) -> Notice | None:
    """Places alone, with all directions alike, fit one impostor in fifteen."""
    count, arc = len(template), arc_of_directions(template)
    if arc > (_RADIANS if count >= 2 * MIN_MINUTIAE else _RADIANS / 2):
        return None
    cause = f"its {count} minutiae all point the same way, so it has no angles"
    if arc > 0.01:
        cause = f"the angles of its {count} minutiae span {arc:.0f} degrees, so they are radians"
    return Notice(Code.ANGLE_UNITS, cause, "export it again, with angles in the format's own unit")
