"""Why a print cannot be used or should not be trusted, in words for the person who took it."""

import numpy as np

from .extract import Template, extract
from .extract.print_quality import mean_clarity, print_quality, readable_area, ridge_period
from .extract.template import CLARITY_STEPS
from .images.resolution import in_words
from .limits import MAX_DPI, MIN_DPI

MIN_MINUTIAE = 4
POOR_QUALITY = 20
_SMALL_AREA = 70  # square millimetres
_UNCLEAR = 0.75
_USUAL_PERIOD = 9.0  # pixels at 500 dpi
_FINGER_PERIODS = (6.6, 12.3)
_OTHER_SCALES = (0.45, 1.0, 2.0, 4.0)  # of the resolution; the network bridges the steps
_TRIAL_SIDE = 320  # pixels at 500 dpi that are tried at each


def refusal(template: Template, grey: np.ndarray | None = None) -> str | None:
    """Why no decision can rest on this print, if none can."""
    if len(template) >= MIN_MINUTIAE:
        return None
    if grey is None or template.cells.size:
        count = f"{len(template)} minutia{'' if len(template) == 1 else 'e'}"
        return f"too small or too poor to decide on: {count}, and at least {MIN_MINUTIAE} are needed"
    if min(grey.shape) < 32:
        return f"{grey.shape[1]}x{grey.shape[0]} pixels is too small to hold a fingerprint"
    if np.ptp(grey) == 0:
        return "the image is blank"
    return "no fingerprint found: the image has no ridge pattern"


def capture_advice(template: Template) -> str | None:
    """What is wrong with a poor print, and what to do about it."""
    quality = print_quality(template)
    if quality >= POOR_QUALITY:
        return None
    area, causes = readable_area(template), []
    if template.cells.size and area < _SMALL_AREA:
        causes.append(f"only {area:.0f} mm2 is readable; lay the finger flat and centred")
    if template.cells.size and mean_clarity(template) < _UNCLEAR:
        causes.append("the ridges are unclear; clean the sensor and try other pressure")
    cause = ", and ".join(causes) or f"it has only {len(template)} minutiae; capture more of the finger"
    return f'poor print (quality {quality} of 100), so "no match" proves little: {cause}'


def resolution_advice(grey: np.ndarray, template: Template) -> str | None:
    """The likely resolution, when the ridges cannot be a finger's at the one that was used."""
    low, high = _FINGER_PERIODS
    if low <= ridge_period(template) <= high and print_quality(template) >= POOR_QUALITY:
        return None
    period = _period_at_any_scale(grey, template)
    if period == 0 or low <= period <= high:
        return None
    likely = np.clip(round(template.dpi[0] * period / _USUAL_PERIOD / 50) * 50, MIN_DPI, MAX_DPI)
    return (
        f"at {in_words(template.dpi)} its ridges would be {period * 0.0508:.2f} mm apart, which no "
        f"adult finger's are; it is probably about {likely} dpi: use --dpi {likely}, or better the "
        "scanner's exact value"
    )


def _period_at_any_scale(grey: np.ndarray, template: Template) -> float:
    """The ridge period at the scale where the middle of the image looks most like a finger."""
    best_period, best_worth = 0.0, 30.0  # fewer clear cells than this are chance
    for scale in _OTHER_SCALES:
        dpi = template.dpi[0] * scale, template.dpi[1] * scale
        trial = extract(_middle(grey, dpi), dpi).template
        worth = ((trial.cells["clarity"] / CLARITY_STEPS) ** 4).sum() * scale**2
        if len(trial) and worth > best_worth * 1.0:
            best_period, best_worth = ridge_period(trial) * scale, worth
    return best_period or ridge_period(template)


def _middle(grey: np.ndarray, dpi: tuple[float, float]) -> np.ndarray:
    width, height = (round(_TRIAL_SIDE * value / 500) for value in dpi)
    top, left = max(0, (grey.shape[0] - height) // 2), max(0, (grey.shape[1] - width) // 2)
    return grey[top : top + height, left : left + width]
