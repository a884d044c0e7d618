"""The template: all that is kept of a print.

The one coordinate convention of ridgematch: lengths are pixels at 500 dpi, the origin is the
centre of the image's top-left pixel, x runs right and y down. Angles are radians from +x toward
+y, which is clockwise on screen. An ending points into its ridge and a bifurcation into the
valley between its branches; both lie at a fork, of the valleys or of the ridges.
"""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

DPI = 500.0
MIN_DPI, MAX_DPI = 100, 5000  # of an image
MAX_MINUTIAE = 255
MAX_PRINTS = 20  # of one image; a ten-print card has so many
UNKNOWN, ENDING, BIFURCATION = 0, 1, 2
KIND_NAMES = ("unknown", "ending", "bifurcation")

KNOWN, ASSUMED, GUESSED = 0, 1, 2  # a resolution: stated; 500 for want of one; read off the ridges
BASIS_NAMES = ("known", "assumed", "guessed")

_PLAIN_THUMBS = {11: 1, 12: 6}  # ISO positions

Disc = tuple[int, int, int]  # x, y and radius

MINUTIA = np.dtype(
    [("x", "<f4"), ("y", "<f4"), ("direction", "<f4"), ("quality", "<f4"), ("kind", "u1")]
)

CELL_SIDE = 8
MAX_CELLS_ACROSS = 256  # 10 cm, more than any finger
CELL = np.dtype([("clarity", "u1"), ("orientation", "u1"), ("period", "u1"), ("phase", "u1")])
"""The ridges in one square of `CELL_SIDE` pixels as a plane wave, in the steps below.

Clarity 0 marks background. The wave is cos(phase + 2 pi d / period), 1 on a crest, where d is the
distance from the cell's centre in the direction orientation + 90 degrees.
"""
CLARITY_STEPS = 7
ORIENTATION_STEPS = 64  # in half a turn
PHASE_STEPS = 16  # in a full turn
PERIODS = 4.5 * 1.045 ** np.arange(32)  # pixels


@dataclass(frozen=True, eq=False, repr=False)
class Template:
    """The features of one print. It is immutable and hashable, and `len()` counts its minutiae.

    Attributes
    ----------
    minutiae
        Records of `x`, `y`, `direction`, `quality` (0-1) and `kind`.
    size
        Width and height of the source image in its own pixels; 0 where unknown.
    dpi
        Horizontal and vertical resolution of the source image.
    cells
        The ridge map, rows by columns; empty when only minutiae are known.
    origin
        x and y of the first pixel of the ridge map.
    finger
        The ISO position; 0 if unknown.
    impression
        The ISO impression type, if known.
    stated_quality
        From 0 to 100, as the record that the print came from gave it.
    contrast
        Grey levels from ridge to valley in the image, at most 255; 0 if unknown.
    dpi_basis
        How sure `dpi` is.
    firm_spot
        Where the finger surely lay, if a fainter part may be an earlier one's residue.
    """

    minutiae: np.ndarray
    size: tuple[int, int] = (0, 0)
    dpi: tuple[float, float] = (DPI, DPI)
    cells: np.ndarray = field(default_factory=lambda: np.zeros((0, 0), CELL))
    origin: tuple[int, int] = (0, 0)
    finger: int = 0
    impression: int | None = None
    stated_quality: int | None = None
    contrast: int = 0
    dpi_basis: int = KNOWN
    firm_spot: Disc | None = None

    def __post_init__(self) -> None:
        for name in ("minutiae", "cells"):
            array = np.asarray(getattr(self, name))
            # Only what nobody can change is shared. An unpickled array writes into its bytes.
            if array.flags.writeable or not isinstance(array.base, bytes):
                array = np.ndarray(array.shape, array.dtype, array.tobytes())
            object.__setattr__(self, name, array)

    def __setstate__(self, fields: dict[str, Any]) -> None:
        # A pickle of an earlier release lacks the later fields, and its arrays come back writable.
        self.__dict__.update(vars(Template(**fields)))

    def __len__(self) -> int:
        return len(self.minutiae)

    def __repr__(self) -> str:
        return f"<Template of {len(self)} minutiae>"

    def __eq__(self, other: object) -> bool:
        return other is self or (isinstance(other, Template) and _content(self) == _content(other))

    def __hash__(self) -> int:
        return hash(self.minutiae.tobytes())


def _content(one: Template) -> tuple[object, ...]:
    arrays = one.minutiae.tobytes(), one.cells.tobytes(), one.cells.shape
    geometry = one.size, one.dpi, one.origin, one.dpi_basis, one.firm_spot
    labels = one.finger, one.impression, one.stated_quality, one.contrast
    return *arrays, one.minutiae.dtype, one.cells.dtype, *geometry, *labels


def minutiae_of(
    x: np.ndarray, y: np.ndarray, direction: np.ndarray, quality: np.ndarray, kind: np.ndarray
) -> np.ndarray:
    """Gather columns into `MINUTIA` records, with directions brought into one turn."""
    minutiae = np.empty(len(x), MINUTIA)
    columns = x, y, np.mod(direction, 2 * np.pi), quality, kind
    for name, column in zip(MINUTIA.names or (), columns, strict=True):
        minutiae[name] = column
    return minutiae


def finger_of(position: int) -> int:
    """Give 1 to 10, or 0 for what is no one fingertip. Flat thumbs have codes of their own."""
    return _PLAIN_THUMBS.get(position, position if position <= 10 else 0)


def positions(template: Template) -> np.ndarray:
    """The minutiae as rows of x and y."""
    return np.column_stack([template.minutiae["x"], template.minutiae["y"]])


def resampled_size(size: tuple[int, ...], dpi: tuple[float, float]) -> tuple[int, int]:
    """Width and height at 500 dpi."""
    return max(1, round(size[0] * DPI / dpi[0])), max(1, round(size[1] * DPI / dpi[1]))


def shifted(disc: Disc | None, dx: int, dy: int) -> Disc | None:
    """Give the same disc in a frame whose origin lies so far up and to the left."""
    return disc and (disc[0] + dx, disc[1] + dy, disc[2])
