"""From a grey image to a template."""

from dataclasses import dataclass

import numpy as np

from .minutiae.crossing_number import find_minutiae
from .minutiae.false_minutiae import depth_inside, remove_false_minutiae
from .minutiae.quality import quality_features, rate_minutiae
from .minutiae.selection import keep_best, place_minutiae
from .own_stages import NONE, OwnStages, segmentation_by
from .residue.faint_regions import faint_regions, find_residue
from .ridges.contrast import at_its_firmest, ridge_contrast
from .ridges.cropping import crop, resample
from .ridges.enhancement import binarize, enhance
from .ridges.fields import orientation_field, period_field
from .ridges.prediction import pattern_odds, predict
from .ridges.ridge_map import ridge_map, trim_map
from .ridges.segmentation import clarity_field, segment
from .ridges.thinning import thin
from .template import DPI, Template, shifted


@dataclass(frozen=True)
class Stages:
    """Every step from image to template, at 500 dpi and without the image's blank margins.

    `mask`, `clarity`, `orientation` and `period` have one value for each block of 4 x 4 pixels.
    """

    image: np.ndarray
    origin: tuple[int, int]  # x and y of `image` in the template's coordinates
    normalized: np.ndarray
    mask: np.ndarray
    clarity: np.ndarray
    orientation: np.ndarray
    period: np.ndarray
    enhanced: np.ndarray
    binary: np.ndarray
    skeleton: np.ndarray
    skin: np.ndarray  # as `clarity`, but of all the prints that the image holds
    template: Template
    readable: np.ndarray  # as `skin`, with all that was too faint beside it
    plain: np.ndarray  # log odds of a print at this resolution, with nothing printed under it
    patterned: float = 0.0  # log odds that not all its lines are a finger's, as on security paper


def extract(
    grey: np.ndarray, dpi: tuple[float, float] = (DPI, DPI), own: OwnStages = NONE
) -> Stages:
    """Run all stages on an 8-bit image. Where it holds no print, the template is empty.

    Each of the caller's `own` stages takes the place of ours, for the stages that follow it.
    """
    image, origin = crop(resample(grey, dpi))
    own = own.cropped(origin, image.shape)
    normalized, prediction = predict(image)
    enhanced, clarity = enhance(prediction), clarity_field(prediction)
    contrast = ridge_contrast(normalized, enhanced, clarity)
    faint = faint_regions(normalized, prediction, clarity, contrast)
    residue, firm_spot = find_residue(faint, clarity.shape)
    ours = segment(clarity, contrast.amplitude, residue)
    mask, clarity, skin, readable = ours if own.mask is None else segmentation_by(own.mask, clarity)
    orientation = orientation_field(prediction)
    period = period_field(prediction)
    enhanced = enhanced if own.enhanced is None else own.enhanced
    binary = binarize(enhanced, mask)
    skeleton = thin(binary if own.skeleton is None else own.skeleton)
    depth = depth_inside(mask)
    found = remove_false_minutiae(find_minutiae(skeleton, orientation), depth)
    quality = rate_minutiae(quality_features(found, contrast, clarity, depth))
    minutiae = keep_best(place_minutiae(found.minutiae, period, origin), quality)
    cells, corner = trim_map(ridge_map(enhanced, clarity, orientation, period), origin)
    levels = min(round(at_its_firmest(contrast.amplitude, mask)), 255)
    template = Template(
        minutiae if own.minutiae is None else own.minutiae,
        (grey.shape[1], grey.shape[0]),
        dpi,
        cells,
        corner,
        contrast=levels,
        firm_spot=shifted(firm_spot, *origin),
    )
    return Stages(
        image, origin, normalized.signal, mask, clarity, orientation, period,
        enhanced, binary, skeleton, skin, template, readable,
        prediction.plain, pattern_odds(prediction),
    )  # fmt: skip
