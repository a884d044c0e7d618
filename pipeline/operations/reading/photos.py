"""Whether a picture is a photo of skin, and the prints of one that is."""

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from ...errors import RidgematchError
from ...extract.template import finger_of
from ...formats.images.picture import Picture
from ...formats.labels import CONTACTLESS, SLAPS
from ...formats.parts import DpiOrigin, Part
from ...notices import Code, Notice, phrase
from ...notices.refusals import refusal
from .inspection import Contents, Inspection

if TYPE_CHECKING:  # a scan should not wait for it to load
    from ...extract.fingers.photo.faults import Fault
    from ...extract.fingers.photo.front_end import Photographed

NO_FINGER = Notice(
    Code.NO_FINGER,
    "no finger is seen in this photo",
    "show the palm side of the fingertips against a plain ground, about 10 cm from the camera",
)
_ADVICE: "dict[Fault, tuple[Code, str, str]]" = {
    "nail": (Code.NAIL_SIDE, "shows its nail", "turn the palm side to the camera"),
    "far": (
        Code.TOO_FAR,
        "is too far away for its ridges to show",
        "hold it about 10 cm from the camera, and send the photo at its full size",
    ),
    "dark": (Code.TOO_DARK, "is too dark for its ridges to show", "turn on the flash"),
    "glare": (Code.TOO_BRIGHT, "is so bright that its ridges are lost", "move into the shade"),
    "blur": (
        Code.OUT_OF_FOCUS,
        "is out of focus or shaken",
        "hold still and tap it on the screen to focus; if that fails, move a little further away",
    ),
}


def fingers_seen(picture: Picture, is_surely_photo: bool = False) -> "list[Photographed]":
    """None in a print, of whatever colour its ink and its paper are."""
    from ...extract.fingers.photo.front_end import has_colour_of_skin, prints_in

    fingers_in = partial(prints_in, is_surely_skin=is_surely_photo)
    if (colours := picture.colours) is None:
        return fingers_in(np.dstack([picture.grey] * 3))
    is_likely = is_surely_photo or has_colour_of_skin(colours.sample)
    found = fingers_in(colours.whole()) if is_likely else []
    if not found and picture.format == "array" and has_colour_of_skin(colours.sample[..., ::-1]):
        return fingers_in(np.ascontiguousarray(colours.whole()[..., ::-1]))  # OpenCV's order
    return found


def shows_only_nails(fingers: "list[Photographed]") -> bool:
    """As the hand does that holds an inked page."""
    return all(one.fault == "nail" for one in fingers)


def of_photo(
    fingers: "list[Photographed]", picture: Picture, part: Part
) -> tuple[Contents, list[int]]:
    """The usable prints and their positions; or why there is none."""
    positions, notices = _positions(fingers, part)
    prints, own_positions, faults = [], [], []
    for number, (one, position) in enumerate(zip(fingers, positions, strict=True), 1):
        which = f"finger {number} of {len(fingers)}" if fingers[1:] else "the finger"
        template = replace(one.stages.template, impression=CONTACTLESS)
        if one.fault or refusal(template):
            code, cause, remedy = _ADVICE[one.fault or "blur"]
            faults.append(Notice(code, f"{which} in the photo {cause}", remedy))
        else:
            stages, origin = replace(one.stages, template=template), DpiOrigin.GUESSED
            prints.append(
                Inspection("", picture.format, template, origin, "", stages, is_photo=True)
            )
            own_positions.append(position)
    if not prints:
        codes = [fault.code for fault in faults]
        raise RidgematchError.of(
            max(faults, key=lambda one: codes.count(one.code), default=NO_FINGER)
        )
    notices += [Notice(Code.PRINT_LEFT_OUT, phrase("{} (left out)", fault)) for fault in faults]
    return Contents(tuple(prints), tuple(notices)), own_positions


def _positions(fingers: "list[Photographed]", part: Part) -> tuple[list[int], list[Notice]]:
    """Only a label gives them, as a front camera makes one hand look like the other."""
    if part.position not in SLAPS:
        return [finger_of(part.position) if len(fingers) == 1 else 0] * len(fingers), []
    if len(fingers) != len(part.fingers):
        cause = f"the photo shows {len(fingers)} of its {len(part.fingers)} fingers"
    elif _is_other_hand(fingers, part.fingers):
        cause = "the fingers in the photo look like the other hand's, or mirrored"
    else:
        return list(part.fingers), []
    return [0] * len(fingers), [
        Notice(Code.POSITIONS_UNKNOWN, f"{cause}, so their positions are unknown")
    ]


def _is_other_hand(fingers: "list[Photographed]", positions: tuple[int, ...]) -> bool:
    """The little finger ends lower than the index."""
    up = sum(one.tip.direction for one in fingers)
    heights = {
        (position - 1) % 5: (one.tip.middle * np.conj(up)).real
        for one, position in zip(fingers, positions, strict=True)
    }
    return bool(heights.get(4, -np.inf) > heights.get(1, np.inf))
