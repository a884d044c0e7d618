"""Whole impressions as other sensors would have seen them."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial

import numpy as np
from PIL import Image

import ridgematch as rm
from ridgematch.extract.template import positions
from training.databases import Database, in_parallel

Probe = Callable[[np.ndarray, rm.Template], rm.Template]


def at_scale(scale: float, image: np.ndarray) -> np.ndarray:
    size = round(scale * image.shape[1]), round(scale * len(image))
    return np.asarray(Image.fromarray(image).resize(size, Image.LANCZOS))


def resized(scale: float, image: np.ndarray, _whole: rm.Template) -> rm.Template:
    return rm.extract_template(at_scale(scale, image))


def square(side: int, image: np.ndarray, whole: rm.Template) -> rm.Template:
    corner = (positions(whole).mean(0) - side / 2).round().astype(int)
    left, top = corner.clip(0, np.array(image.shape[::-1]) - side)
    return rm.extract_template(image[top : top + side, left : left + side], 500)


def minutiae_only(_image: np.ndarray, whole: rm.Template) -> rm.Template:
    return rm.Template(whole.minutiae)


def probes_of(
    database: Database, whole: list[rm.Template], make: Probe
) -> list[rm.Template | None]:
    """Make a probe of each impression; it is None where it is refused."""
    return in_parallel(partial(_or_none, make), zip(database.images, whole, strict=True))


def _or_none(make: Probe, source: tuple[np.ndarray, rm.Template]) -> rm.Template | None:
    with suppress(rm.RidgematchError):
        return make(*source)
    return None
