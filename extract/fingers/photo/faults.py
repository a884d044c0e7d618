"""Why a fingertip in a photo cannot serve."""

from typing import Literal

import numpy as np

from ...template import CELL_SIDE, CLARITY_STEPS, DPI, ORIENTATION_STEPS, Template
from .fingertips import Fingertip
from .pyramid import Pyramid
from .relief import Relief

_LEAST_CLEAR, _LEAST_CURVED = 30, 12  # square millimetres
_LEAST_WIDTH, _FAIR_WIDTH = 100, 170  # pixels of the photo across a finger's 35 or so ridges
_LEAST_RELIEF = 0.35  # grey levels; below it are only the steps of 8 bits, which look like ridges
_SOFT_EDGE, _ACROSS_EDGE = 6, np.arange(-14, 15)  # pixels
_SURE_NAIL = 0.8  # a shiny pad can look half like one
_DARK, _GLARING = 45, 245  # median grey levels of the skin

Fault = Literal["nail", "far", "dark", "glare", "blur"]
"""Each has its own remedy."""


def fault_of(photo: Pyramid, tip: Fingertip, relief: Relief, template: Template) -> Fault | None:
    """Return None if enough of its ridges are clear. Garbled ones would match impostors."""
    is_resolved = tip.width >= _LEAST_WIDTH and relief.depth * relief.level >= _LEAST_RELIEF
    if is_resolved and _has_enough_ridges(template):
        return None
    signs: dict[Fault, bool] = {
        "nail": tip.nail > _SURE_NAIL,
        "far": tip.width < (_LEAST_WIDTH if _is_soft(photo, tip) else _FAIR_WIDTH),
        "dark": relief.level < _DARK,
        "glare": relief.level > _GLARING,
    }
    return next((fault for fault, is_seen in signs.items() if is_seen), "blur")


def _is_soft(photo: Pyramid, tip: Fingertip) -> bool:
    """Whether its outline is blurred too, which that of a distant finger is not."""
    outward = (outline := tip.outline[::8]) - tip.middle
    places = outline[:, None] + np.exp(1j * np.angle(outward))[:, None] * _ACROSS_EDGE
    light = photo.at(places, 1).mean(2)
    widths = np.ptp(light, axis=1) / (abs(np.diff(light)).max(1) + 0.5)
    return bool(np.median(widths) > _SOFT_EDGE)


def _has_enough_ridges(template: Template) -> bool:
    """Shaking leaves clear streaks, but they all run one way."""
    cells = template.cells[template.cells["clarity"] >= CLARITY_STEPS - 1]
    one_way = abs(np.exp(2j * np.pi / ORIENTATION_STEPS * cells["orientation"]).sum())
    clear, curved = np.array([len(cells), len(cells) - one_way]) * (CELL_SIDE * 25.4 / DPI) ** 2
    return bool(clear >= _LEAST_CLEAR and curved >= _LEAST_CURVED)
