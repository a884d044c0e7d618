"""The work on a template that is done once, whatever it is compared with.

It is done in two kernels and not in NumPy, whose many short calls would keep threads waiting for
each other.
"""

import numpy as np

from ...extract.compiling import Record, inline, kernel
from ...extract.template import CELL_SIDE, Template
from ..core.records import CAPACITY, HULL_SIDES, PRINT, Prepared
from ..core.settings import SETTINGS
from ..paper.octants import find_octant_neighbours
from .descriptors import describe
from .ridge_waves import MARGIN, fill_waves
from .statistics import measure_crowding, measure_hull, measure_traits

_USUAL_QUALITY = SETTINGS.usual_quality
_IN_ORDER = np.arange(CAPACITY)
_DIGEST_PRIME = np.uint64(0x100000001B3)  # of the FNV hash


def prepare(template: Template, with_ridges: bool) -> Prepared:
    """Lay a template out for matching and describe its minutiae."""
    prepared = lay_out(template, with_ridges)
    describe(*prepared)
    return prepared


def lay_out(template: Template, with_ridges: bool) -> Prepared:
    """All but the descriptors. Without ridges, nothing is used that an ISO record lacks."""
    minutiae, cells = template.minutiae, template.cells if with_ridges else template.cells[:0]
    prints = np.frombuffer(bytearray(PRINT.itemsize), PRINT)
    waves = np.empty(len(cells) * (cells.shape[1] + MARGIN), np.int32)
    left, top = (corner + (CELL_SIDE - 1) / 2 for corner in template.origin)
    source, content = _best_minutiae(minutiae), minutiae.view(np.uint8)
    _lay_out(minutiae, source, content, cells, left, top, prints, waves)
    if template.firm_spot:
        prints["firm_x"], prints["firm_y"], prints["firm_radius"] = template.firm_spot
    return Prepared(prints, waves)


def _best_minutiae(minutiae: np.ndarray) -> np.ndarray:
    """Indices of those that take part: by quality, and among equals the most central."""
    if len(minutiae) <= CAPACITY:
        return _IN_ORDER[: len(minutiae)]
    out = np.hypot(minutiae["x"] - minutiae["x"].mean(), minutiae["y"] - minutiae["y"].mean())
    return np.lexsort((out, -minutiae["quality"]))[:CAPACITY]


@kernel
def _lay_out(
    minutiae: np.ndarray,
    source: np.ndarray,
    content: np.ndarray,
    cells: np.ndarray,
    left: float,
    top: float,
    prints: np.ndarray,
    waves: np.ndarray,
) -> None:
    u = prints[0]
    _copy_minutiae(minutiae, source, u)
    if len(cells):
        u.rows, u.columns, u.left, u.top = len(cells), cells.shape[1] + MARGIN, left, top
        fill_waves(cells, waves)
    else:
        _make_qualities_comparable(u)
    find_octant_neighbours(u)
    measure_crowding(u)
    measure_hull(u)
    measure_traits(u, waves)
    u.rank = _rank(u, _digest(waves, _digest(content, _DIGEST_PRIME)))


@inline
def _copy_minutiae(minutiae: np.ndarray, source: np.ndarray, u: Record) -> None:
    u.count = len(source)
    for i in range(u.count):
        minutia = minutiae[source[i]]
        u.x[i], u.y[i], u.direction[i] = minutia.x, minutia.y, minutia.direction
        u.cos[i], u.sin[i] = np.cos(minutia.direction), np.sin(minutia.direction)
        u.quality[i], u.kind[i], u.source[i] = minutia.quality, minutia.kind, source[i]


@inline
def _make_qualities_comparable(u: Record) -> None:
    """Every vendor has its own scale, and some write only zeros: keep just the proportions."""
    total = 0.0
    for i in range(u.count):
        total += u.quality[i]
    for i in range(u.count):
        share = u.quality[i] * u.count / total if total > 0 else 1.0
        u.quality[i] = min(max(share * _USUAL_QUALITY, 0.1), 1.0)


@inline
def _rank(u: Record, digest: np.uint64) -> np.uint64:
    """Small first; then by minutiae, by extent, and last by the digest, which any rounding changes.

    Which print is laid on which moves a score, so that must not depend on the processor.
    """
    girth = 0.0
    for side in range(HULL_SIDES):
        girth += u.hull[side]
    extent = min(max(int(girth), 0), 2**24 - 1)
    size = (not u.is_small) << 8 | u.count
    return np.uint64(size << 24 | extent) << np.uint64(31) | digest >> np.uint64(33)


@inline
def _digest(values: np.ndarray, digest: np.uint64) -> np.uint64:
    for index in range(len(values)):
        digest = (digest ^ np.uint64(values[index])) * _DIGEST_PRIME
    return digest
