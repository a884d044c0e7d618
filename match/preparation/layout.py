"""The work on a template that is done once, whatever it is compared with.

Two kernels do it for many at a time, since threads wait for each other at every return to Python.
"""

from collections.abc import Sequence

import numpy as np

from ...extract.compiling import Record, inline, kernel
from ...extract.template import CELL, CELL_SIDE, MINUTIA, Template
from ...extract.template.plausibility import on_frame
from ..core.records import CAPACITY, HULL_SIDES, PRINT, Prepared
from ..core.settings import SETTINGS
from ..paper.octants import find_octant_neighbours
from .descriptors import describe
from .ridge_waves import MARGIN, cells_of, fill_waves
from .statistics import measure_crowding, measure_hull, measure_traits

_USUAL_QUALITY = SETTINGS.usual_quality
_IN_ORDER = np.arange(CAPACITY)
_DIGEST_PRIME = np.uint64(0x100000001B3)  # of the FNV hash


def prepare(templates: Sequence[Template], with_ridges: bool) -> Prepared:
    """Lay templates out for matching and describe their minutiae."""
    prepared = lay_out(templates, with_ridges)
    describe(*prepared)
    return prepared


def lay_out(templates: Sequence[Template], with_ridges: bool) -> Prepared:
    """Fill in all but the descriptors. Without ridges, nothing is used that an ISO record lacks."""
    prints, length = np.frombuffer(bytearray(len(templates) * PRINT.itemsize), PRINT), 0
    for u, template in zip(prints, templates, strict=True):
        _begin(u, template, with_ridges)
        u["first_cell"], length = length, length + u["rows"] * u["columns"]
    minutiae = np.frombuffer(b"".join(one.minutiae.tobytes() for one in templates), MINUTIA)
    cells = np.frombuffer(b"".join(one.cells.tobytes() for one in templates if with_ridges), CELL)
    counts, waves = np.array([len(one) for one in templates]), np.empty(length, np.int32)
    _lay_out_each(minutiae, minutiae.view(np.uint8), counts, cells, prints, waves)
    return Prepared(prints, waves)


def _begin(u: Record, template: Template, with_ridges: bool) -> None:
    """Fill in all that comes from elsewhere than the template's arrays."""
    source = _best_minutiae(template.minutiae)
    if not template.cells.size:  # our own extractor leaves no such endings
        source = source[~on_frame(template.minutiae)[source]]
    u["count"], u["source"][: len(source)] = len(source), source
    if with_ridges and template.cells.size:
        u["rows"], u["columns"] = len(template.cells), template.cells.shape[1] + MARGIN
        u["left"], u["top"] = (corner + (CELL_SIDE - 1) / 2 for corner in template.origin)
    if template.firm_spot:
        u["firm_x"], u["firm_y"], u["firm_radius"] = template.firm_spot


def _best_minutiae(minutiae: np.ndarray) -> np.ndarray:
    """Indices of those that take part: by quality, and among equals the most central."""
    if len(minutiae) <= CAPACITY:
        return _IN_ORDER[: len(minutiae)]
    out = np.hypot(minutiae["x"] - minutiae["x"].mean(), minutiae["y"] - minutiae["y"].mean())
    return np.lexsort((out, -minutiae["quality"]))[:CAPACITY]


@kernel
def _lay_out_each(
    minutiae: np.ndarray,
    content: np.ndarray,
    counts: np.ndarray,
    cells: np.ndarray,
    prints: np.ndarray,
    waves: np.ndarray,
) -> None:
    """The minutiae, their bytes and the cells of all the templates lie end to end."""
    for index in range(len(prints)):
        u, size = prints[index], counts[index] * minutiae.itemsize
        _lay_out(minutiae, content[:size], cells, u, waves[cells_of(u)])
        minutiae, content = minutiae[counts[index] :], content[size:]
        cells = cells[u.rows * (u.columns - MARGIN) :]


@inline
def _lay_out(
    minutiae: np.ndarray, content: np.ndarray, cells: np.ndarray, u: Record, waves: np.ndarray
) -> None:
    _copy_minutiae(minutiae, u)
    if u.rows:
        fill_waves(cells, u.rows, u.columns - MARGIN, waves)
    else:
        _make_qualities_comparable(u)
    find_octant_neighbours(u, 0.0, 0.0)
    measure_crowding(u)
    measure_hull(u)
    measure_traits(u, waves)
    u.rank = _rank(u, _digest(waves, _digest(content, _DIGEST_PRIME)))


@inline
def _copy_minutiae(minutiae: np.ndarray, u: Record) -> None:
    for i in range(u.count):
        minutia = minutiae[u.source[i]]
        u.x[i], u.y[i], u.direction[i] = minutia.x, minutia.y, minutia.direction
        u.cos[i], u.sin[i] = np.cos(minutia.direction), np.sin(minutia.direction)
        u.quality[i], u.kind[i] = minutia.quality, minutia.kind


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
