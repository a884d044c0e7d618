"""The check that every template must pass, whatever it was read from."""

from weakref import WeakValueDictionary

import numpy as np

from ...errors import RidgematchError
from ...extract import template as model
from ...extract.template import DPI, MAX_DPI, MIN_DPI, Template
from ...extract.template.plausibility import arc_of_directions
from ...notices import Code, Notice
from ..sizes import MAX_SIDE

# Templates cannot change, so one check is enough. By identity, as an equal one may be unsound.
_SOUND: WeakValueDictionary[int, Template] = WeakValueDictionary()
_FARTHEST = MAX_SIDE * DPI / MIN_DPI
SURELY_ALL_ROUND = 20  # minutiae; so many never all point into one half of the circle
_RADIANS, _HALF_TURN = 13, 181  # degrees; a narrower span than the first is refused
_CELL_STEPS = (
    model.CLARITY_STEPS + 1,
    model.ORIENTATION_STEPS,
    len(model.PERIODS),
    model.PHASE_STEPS,
)
_SPARE_BITS = int.from_bytes(bytes(256 - steps for steps in _CELL_STEPS), "little")  # powers of two


def check_template(template: Template) -> None:
    """Refuse values that the kernels, which check no index, must never see."""
    if _SOUND.get(id(template)) is template:
        return
    minutiae, cells = template.minutiae, template.cells
    if (
        minutiae.dtype != model.MINUTIA
        or minutiae.ndim != 1
        or cells.dtype != model.CELL
        or cells.ndim != 2
    ):
        raise damaged("its arrays are of the wrong type")
    if len(minutiae) > model.MAX_MINUTIAE:
        raise RidgematchError(
            f"{len(minutiae)} minutiae are past the limit of {model.MAX_MINUTIAE}",
            code=Code.TOO_LARGE,
        )
    if name := _out_of_range(template):
        raise damaged(f"{name} out of range")
    _SOUND[id(template)] = template


def half_turn_notices(template: Template) -> list[Notice]:
    """Warn if its directions are in half their unit, or are those of undirected ridges."""
    if len(template) < SURELY_ALL_ROUND or template.cells.size:
        return []
    if not _RADIANS < arc_of_directions(template) < _HALF_TURN:
        return []
    cause = (
        "its directions all lie within half a turn, so impostors match it more often than promised"
    )
    remedy = "give each minutia's direction round the whole circle, in the format's own unit"
    return [Notice(Code.ANGLE_UNITS, cause, remedy)]


def _out_of_range(template: Template) -> str | None:
    minutiae, cells, spot = template.minutiae, template.cells, template.firm_spot or ()
    x, y, direction, quality = _extremes(minutiae)
    ranges = {
        "x": (x, -1, _FARTHEST),
        "y": (y, -1, _FARTHEST),
        "direction": (direction, 0, 6.2832),
        "quality": (quality, 0, 1),
        "type": (set(minutiae["kind"].tobytes()), 0, model.BIFURCATION),
        "resolution": (template.dpi, MIN_DPI, MAX_DPI),
        "image size": (template.size, 0, 65_535),
        "finger position": ([template.finger], 0, 255),
        "impression type": ([template.impression or 0], 0, 254),
        "stated quality": ([template.stated_quality or 0], 0, 100),
        "contrast": ([template.contrast], 0, 255),
        "basis of the resolution": ([template.dpi_basis], 0, model.GUESSED),
        "ridge map position": (template.origin, 0, _FARTHEST),
        "firm spot": (spot, 0, _FARTHEST),
        "firm spot's radius": (spot[2:], 1, _FARTHEST),
        "ridge map size": (cells.shape, 0, model.MAX_CELLS_ACROSS),
        "ridge map value": ([np.bitwise_or.reduce(cells.view("<u4"), None) & _SPARE_BITS], 0, 0),
    }
    for name, (values, low, high) in ranges.items():
        for value in values:
            if not low <= value <= high:
                return name
    return None


def _extremes(minutiae: np.ndarray) -> list[tuple[float, ...]]:
    """The lowest and the highest of x, y, direction and quality; NaN if any is."""
    if not len(minutiae):
        return [()] * 4
    values = np.ndarray((len(minutiae), 4), "<f4", minutiae, 0, (minutiae.itemsize, 4))
    return list(zip(values.min(0).tolist(), values.max(0).tolist(), strict=True))


def damaged(cause: str) -> RidgematchError:
    """The error for a template that cannot be trusted."""
    return RidgematchError(f"the template is damaged: {cause}", code=Code.DAMAGED_FILE)
