"""Why a print cannot be used or should not be trusted, in words for the person who took it."""

import numpy as np

from ..extract import Template, extract
from ..extract.cropping import crop
from ..extract.print_quality import mean_clarity, print_quality, readable_area, ridge_period
from ..extract.template import DPI
from ..output.wording import in_words
from .limits import MAX_DPI, MIN_DPI

MIN_MINUTIAE = 4
POOR_QUALITY = 20
_SMALL_AREA = 55  # square millimetres
_MOST_AREA_A_MINUTIA = 60  # square millimetres; a usual print has a minutia in every 6
_UNCLEAR = 0.75  # mean clarity
_NOT_SKIN = 0.5  # mean clarity that noise and textures stay below, and the worst real prints above
_USUAL_PERIOD = 9.0  # pixels at 500 dpi
_FINGER_PERIODS = (6.1, 14.1)  # the range of real prints
_SURE_PERIOD = 12.8  # longer ones may be too short: the network has seen few like them
_MOST_STRETCH = 1.33  # of the ridge period, between impressions of one finger
_TRIAL_SIDE = 320  # pixels that are tried at another scale


def refusal(template: Template) -> str | None:
    """Why no decision can rest on this template, if none can."""
    if len(template) >= MIN_MINUTIAE:
        return None
    count = f"{len(template)} minutia{'' if len(template) == 1 else 'e'}"
    return f"too small or too poor to decide on: {count}, and at least {MIN_MINUTIAE} are needed"


def image_refusal(grey: np.ndarray, template: Template) -> str | None:
    """Why this image, which gave this template, cannot be enrolled."""
    if min(grey.shape) < 32:
        return f"{grey.shape[1]}x{grey.shape[0]} pixels is too small to hold a fingerprint"
    if not len(template) and np.ptp(grey) == 0:
        return "the image is blank"
    # A large area of lines with next to no minutiae is ruled paper or fine print.
    featureless = len(template) < max(1, readable_area(template) / _MOST_AREA_A_MINUTIA)
    if featureless or mean_clarity(template) < _NOT_SKIN:
        return "no fingerprint found: no clear ridges with endings or bifurcations"
    too_little = refusal(template)
    return too_little and f"no fingerprint found, or one {too_little}"


def capture_advice(template: Template) -> str | None:
    """What is wrong with a poor print, and what to do about it."""
    quality, area, causes = print_quality(template), readable_area(template), []
    if 0 < area < _SMALL_AREA:
        causes.append(f"only {area:.0f} mm2 is readable (lay the finger flat and centred)")
    if quality < POOR_QUALITY and 0 < mean_clarity(template) < _UNCLEAR:
        causes.append("the ridges are unclear (clean the sensor, and try another pressure)")
    if quality < POOR_QUALITY and not causes:
        causes.append(f"it has only {len(template)} minutiae (capture more of the finger)")
    if not causes:
        return None
    return f'poor print (quality {quality} of 100), so "no match" proves little: ' + "; ".join(
        causes
    )


def resolution_advice(grey: np.ndarray, template: Template) -> str | None:
    """The likely resolution, when the ridges cannot be a finger's at the one that was used."""
    low, high = _FINGER_PERIODS
    period = ridge_period(template)
    if not _is_convincing(template):
        period = _period_at_best_scale(grey, template, (0.5, 2, 4))
    elif period > _SURE_PERIOD:
        period = _period_at_best_scale(grey, template, (1.7,))
    if period == 0 or low <= period <= high:
        return None
    likely = np.clip(round(template.dpi[0] * period / _USUAL_PERIOD / 50) * 50, MIN_DPI, MAX_DPI)
    return (
        f"at {in_words(template.dpi)} its ridges would be {period * 25.4 / DPI:.2f} mm apart, "
        f"too {'wide' if period > high else 'narrow'} for an adult finger; it is probably about "
        f"{likely} dpi: use --dpi {likely}, or better the scanner's exact value"
    )


def scale_advice(a: Template, b: Template) -> str | None:
    """For two prints that did not match: whether a wrong resolution could be why."""
    periods = ridge_period(a), ridge_period(b)
    if min(periods) == 0 or max(periods) < _MOST_STRETCH * min(periods):
        return None
    odd = int(abs(np.log(periods[1] / _USUAL_PERIOD)) > abs(np.log(periods[0] / _USUAL_PERIOD)))
    ratio = periods[odd] / periods[1 - odd]
    likely = round((a, b)[odd].dpi[0] * ratio / 50) * 50
    return (
        f"the ridges of the {('first', 'second')[odd]} print are {ratio:.1f} times as far apart as "
        f"the other's; if its resolution is in doubt, try --dpi-{'ab'[odd]} {likely}"
    )


def _is_convincing(template: Template) -> bool:
    return print_quality(template) >= POOR_QUALITY and mean_clarity(template) >= _UNCLEAR


def _period_at_best_scale(grey: np.ndarray, template: Template, scales: tuple[float, ...]) -> float:
    """The ridge period, measured at the resolution that makes the image most like a finger.

    It is 0 if none does.
    """
    best_period, best_clarity = 0.0, _UNCLEAR
    for scale in (1, *scales):
        dpi = template.dpi[0] * scale, template.dpi[1] * scale
        trial = template if scale == 1 else extract(_middle(grey, dpi), dpi).template
        if print_quality(trial) >= POOR_QUALITY / 2 and mean_clarity(trial) > best_clarity:
            best_period, best_clarity = ridge_period(trial) * scale, mean_clarity(trial)
    return best_period


def _middle(grey: np.ndarray, dpi: tuple[float, float]) -> np.ndarray:
    """A square round the middle of what is not blank."""
    textured, _ = crop(grey)
    width, height = (round(_TRIAL_SIDE * value / DPI) for value in dpi)
    top, left = max(0, (textured.shape[0] - height) // 2), max(0, (textured.shape[1] - width) // 2)
    return textured[top : top + height, left : left + width]
