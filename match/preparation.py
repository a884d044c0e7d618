"""The work on a template that is done once, whatever it is compared with."""

import hashlib
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..extract.template import CELL_SIDE, Template
from .compiling import Record, inline, kernel
from .descriptors import describe
from .minutia_evidence import HULL_X, HULL_Y
from .octants import find_octant_neighbours
from .records import CAPACITY, PRINT
from .ridge_waves import wave_clarity, waves_of
from .settings import SETTINGS

_CROWD_RADIUS, _USUAL_CROWD = SETTINGS.crowd_radius, SETTINGS.usual_crowd
_HEAD_START = 3  # on a crowd, so that one neighbour more or less matters little


class Prepared(NamedTuple):
    """Prints ready for the kernels, and their ridge maps end to end."""

    prints: np.ndarray
    waves: np.ndarray


def prepare(template: Template, with_ridges: bool) -> Prepared:
    """Lay a template out for matching and describe its minutiae."""
    prints, waves = lay_out(template, with_ridges)
    if len(template):
        codes = describe(prints, waves)
        prints["code"][0, :, : len(codes)] = codes.T
    return Prepared(prints, waves)


def lay_out(template: Template, with_ridges: bool) -> Prepared:
    """All but the descriptors. Without ridges, nothing is used that an ISO record lacks."""
    source = _best_minutiae(template.minutiae)
    minutiae = template.minutiae[source]
    grid = waves_of(template.cells) if with_ridges else np.zeros((0, 0), np.int32)
    prints = np.zeros(1, PRINT)
    columns = {name: minutiae[name] for name in ("x", "y", "direction", "kind")} | {
        "cos": np.cos(minutiae["direction"].copy()),
        "sin": np.sin(minutiae["direction"].copy()),
        "quality": minutiae["quality"] if with_ridges else _comparable(minutiae["quality"]),
        "source": source,
    }
    for name, column in columns.items():
        prints[name][0, : len(source)] = column
    prints["count"] = len(source)
    prints["rows"], prints["columns"] = grid.shape
    prints["left"], prints["top"] = np.add(template.origin, (CELL_SIDE - 1) / 2)
    digest = hashlib.blake2b(minutiae.tobytes() + grid.tobytes(), digest_size=8).digest()
    prints["rank"] = int.from_bytes(digest)
    _survey(prints, grid.ravel())
    return Prepared(prints, grid.ravel())


def pack(prepared: Sequence[Prepared]) -> Prepared:
    """Many prepared prints as one."""
    prints = np.concatenate([one.prints.view(np.uint8) for one in prepared]).view(PRINT)
    sizes = prints["rows"] * prints["columns"]
    prints["first_cell"] = np.cumsum(sizes) - sizes
    return Prepared(prints, np.concatenate([one.waves for one in prepared]))


def _best_minutiae(minutiae: np.ndarray) -> np.ndarray:
    """Indices of those that take part: by quality, and among equals the most central."""
    if len(minutiae) <= CAPACITY:
        return np.arange(len(minutiae))
    out = np.hypot(minutiae["x"] - minutiae["x"].mean(), minutiae["y"] - minutiae["y"].mean())
    return np.lexsort((out, -minutiae["quality"]))[:CAPACITY]


def _comparable(quality: np.ndarray) -> np.ndarray:
    """Every vendor has its own scale, and some write only zeros: keep just the proportions."""
    if not quality.any():
        return np.full_like(quality, SETTINGS.usual_quality)
    return np.clip(quality * (SETTINGS.usual_quality / quality.mean()), 0.1, 1)


@kernel
def _survey(prints: np.ndarray, waves: np.ndarray) -> None:
    u = prints[0]
    find_octant_neighbours(u)
    _measure_crowding(u)
    _measure_hull(u)
    _measure_traits(u, waves)


@inline
def _measure_crowding(u: Record) -> None:
    for i in range(u.count):
        crowd = _HEAD_START
        for other in range(u.count):
            crowd += (u.x[i] - u.x[other]) ** 2 + (u.y[i] - u.y[other]) ** 2 < _CROWD_RADIUS**2
        u.crowding[i] = np.log(crowd / (_HEAD_START + _USUAL_CROWD))


@inline
def _measure_hull(u: Record) -> None:
    for i in range(u.count):
        for side in range(len(HULL_X)):
            reach = u.x[i] * HULL_X[side] + u.y[i] * HULL_Y[side]
            u.hull[side] = reach if i == 0 else max(u.hull[side], reach)


@inline
def _measure_traits(u: Record, waves: np.ndarray) -> None:
    """What makes a print easy to resemble: few, poor or parallel minutiae; little clear skin."""
    quality = crowding = doubled_cos = doubled_sin = clarity = area = 0.0
    for i in range(u.count):
        quality += u.quality[i]
        crowding += u.crowding[i]
        doubled_cos += u.cos[i] * u.cos[i] - u.sin[i] * u.sin[i]
        doubled_sin += 2 * u.cos[i] * u.sin[i]
    for cell in range(len(waves)):
        clarity += wave_clarity(waves[cell])
        area += waves[cell] != 0
    count = max(u.count, 1)
    u.traits[0], u.traits[1], u.traits[2] = np.log(count), quality / count, crowding / count
    u.traits[3] = np.sqrt(doubled_cos**2 + doubled_sin**2) / count
    u.traits[4], u.traits[5] = np.log(1 + area), clarity / (1 + area)
