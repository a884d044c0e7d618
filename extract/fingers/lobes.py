"""Lobes: the parts of an image that may each be a fingertip, each extracted by itself."""

from dataclasses import dataclass, replace
from functools import cached_property

import cv2
import numpy as np

from ..core.settings import BLOCK, SETTINGS
from ..extractor import Stages, extract
from ..template import MAX_PRINTS, shifted

_MARGIN = 2  # blocks round a fingertip that go with it


@dataclass(eq=False)
class Lobe:
    """A part of the image that `whole` was made of."""

    whole: Stages
    blocks: np.ndarray  # a mask
    radius: float  # pixels, of the widest disc in it

    @cached_property
    def stages(self) -> Stages:
        return extract_region(self.blocks, self.whole)

    @cached_property
    def worth(self) -> float:
        """Clear ridges, by how much they curve: those of a lower joint run straight across it."""
        clarity, flow = self.whole.readable[self.blocks], self.whole.orientation[self.blocks]
        return clarity.sum() - abs((clarity * np.exp(2j * flow)).sum())

    @cached_property
    def places(self) -> np.ndarray:
        """The places of its blocks, as x + iy."""
        return np.argwhere(self.blocks) @ [1j, 1]


def lobes_of(whole: Stages, blocks: np.ndarray) -> list[Lobe]:
    """Cut these blocks of the image into lobes."""
    return [Lobe(whole, *one) for one in _cut(blocks)]


def extract_region(blocks: np.ndarray, whole: Stages) -> Stages:
    """Extract again with all else wiped out, and keep the whole image's coordinates."""
    if not blocks.any():
        return extract(np.zeros((1, 1), np.uint8))
    wider = cv2.dilate(blocks.view(np.uint8), np.ones((3, 3), np.uint8), iterations=_MARGIN)
    left, top, width, height = (BLOCK * side for side in cv2.boundingRect(wider))
    window = np.s_[top : top + height, left : left + width]
    inside, image = wider.repeat(BLOCK, 0).repeat(BLOCK, 1)[window] > 0, whole.image[window]
    ground = np.median(
        whole.image[::BLOCK, ::BLOCK][whole.readable == 0] if not whole.readable.all() else image
    )
    part = extract(np.where(inside, image, np.uint8(ground)))
    dx, dy = whole.origin[0] + left, whole.origin[1] + top
    minutiae, (x, y) = part.template.minutiae.copy(), part.template.origin
    minutiae["x"] += dx
    minutiae["y"] += dy
    template = replace(
        part.template,
        minutiae=minutiae,
        origin=(x + dx, y + dy),
        firm_spot=shifted(part.template.firm_spot, dx, dy),
        size=whole.template.size,
        dpi=whole.template.dpi,
    )
    return replace(part, origin=(part.origin[0] + dx, part.origin[1] + dy), template=template)


def _cut(skin: np.ndarray) -> list[tuple[np.ndarray, float]]:
    """Cut the skin where it narrows: between fingers that touch, and at the creases of joints."""
    from scipy import ndimage
    from skimage.measure import label
    from skimage.morphology import local_maxima, reconstruction
    from skimage.segmentation import watershed

    solid = np.pad(ndimage.binary_opening(_without_holes(skin), iterations=2), 1)
    radius = ndimage.distance_transform_edt(solid)[1:-1, 1:-1]
    height = np.log(ndimage.gaussian_filter(radius, 1).clip(1))
    height += np.linspace(0, 1e-9, height.size).reshape(height.shape)  # ties are slow to sort
    # Lowering the peaks levels all those that no neck parts into one plateau.
    levelled = reconstruction(height + np.log(SETTINGS.neck), height)
    lobe = watershed(-radius, label(local_maxima(levelled)), mask=radius > 0)
    widest = ndimage.maximum(radius, lobe, range(1, lobe.max() + 1))
    wide = np.flatnonzero(BLOCK * np.array(widest) >= SETTINGS.least_lobe)
    chosen = sorted(wide, key=lambda number: -widest[number])[: 4 * MAX_PRINTS]
    return [(_rounded(lobe == number + 1, radius), BLOCK * widest[number]) for number in chosen]


def _rounded(lobe: np.ndarray, radius: np.ndarray) -> np.ndarray:
    """Drop slivers of its neighbours, which are under half as wide as itself."""
    half = radius[lobe].max() / 2
    away = cv2.distanceTransform((~lobe | (radius < half)).view(np.uint8), cv2.DIST_L2, 5)
    return lobe & (away <= 1.4 * half)


def _without_holes(skin: np.ndarray) -> np.ndarray:
    """Smudges, and the holes punched into cards, are no edge of a finger."""
    outlines, _ = cv2.findContours(skin.view(np.uint8), cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)
    return cv2.drawContours(np.zeros(skin.shape, np.uint8), outlines, -1, 1, cv2.FILLED)
