"""Lifting a print off patterned paper, such as a cheque's.

Ink and paper each take a share of the light, so in the logarithm they add. First a figure that
repeats is subtracted. Any other pattern still keeps its phase over a whole window and makes sharp
peaks in the spectrum, while a finger's ridges bend and break and make a smooth hill. The peaks are
taken away, which costs the print some of its own.
"""

from functools import lru_cache
from typing import NamedTuple

import cv2
import numpy as np

from .repeats import repeating

# A window's side in pixels at 500 dpi, and how many times its surroundings make a peak the paper's.
_AFTER_A_FIGURE, _STRAIGHT, _BENT = (192, 4.5), (320, 3.0), (128, 3.0)
_SURROUNDINGS = 9  # bins across
_BLACK = 5  # grey levels that keep the logarithm of the darkest noise in bounds
_SHADE = 31  # pixels; light and dark that are wider are no pattern
_LINED = 0.45  # of the strength of the strongest pattern that was taken away
_REMNANT = 0.9  # of what was taken away; what is left beyond that is more than its remnant
_INK = 0.05  # the share of the light that the faintest print takes
_LEAST_BARE = 0.3  # of the pattern; if less is of one tone, the print may cover it all
_SAMPLE = 240  # pixels on the side of the square that is tested
_SHARP, _REPEATING = 1.7, 0.06  # the excess of a lattice's peaks, and their share of the power
_MARGIN = np.ones((5, 5), np.uint8)
EVERYWHERE = np.ones((1, 1), bool)


class Regularity(NamedTuple):
    """What the spectrum shows in the middle of an image."""

    has_lines: bool = False  # straight and evenly spaced, as a few fingers have them too
    has_lattice: bool = False  # several sets of those, as no finger has


def regularity_of(signal: np.ndarray) -> Regularity:
    """Look at a normalised image. Both networks can miss a pattern that its sharp peaks betray."""
    if min(signal.shape) < _SAMPLE:  # so few ridges of a finger may be as regular
        return Regularity()
    top, left = ((side - _SAMPLE) // 2 for side in signal.shape)
    middle = signal[top : top + _SAMPLE : 2, left : left + _SAMPLE : 2]
    _, height, excess = _spectrum_of(middle * _window(_SAMPLE // 2))
    peaks, least = np.flatnonzero(excess > _SHARP), _REPEATING * np.vdot(height, height)
    power, place = height.flat[peaks] ** 2, np.subtract(np.divmod(peaks, len(height)), _SAMPLE // 4)
    parallel = abs(np.sum(power * np.exp(2j * np.arctan2(*place))))
    return Regularity(bool(power.sum() > least), bool(power.sum() - parallel > least))


def lifted(grey: np.ndarray, where: np.ndarray, scale: float = 1) -> np.ndarray:
    """An 8-bit image without its pattern, where a mask of any size says that it has one.

    `scale` is its resolution over 500 dpi.
    """
    wider = cv2.dilate(where.view(np.uint8), _MARGIN)
    is_patterned = cv2.resize(wider, grey.shape[::-1], interpolation=cv2.INTER_NEAREST)
    seen = light = cv2.log(np.add(grey, _BLACK, dtype=np.float32))
    window = (round(_SHADE * scale) | 1,) * 2
    figure, has_figure = repeating(light - cv2.blur(light, window), is_patterned, scale)
    light, rest = light - figure, is_patterned - has_figure
    for wanted, (side, peak) in ((has_figure, _AFTER_A_FIGURE), (rest, _STRAIGHT), (rest, _BENT)):
        if wanted.any():
            half = cv2.getOptimalDFTSize(round(side * scale / 2))
            detail = light - cv2.blur(light, window)
            light = light - wanted * _pattern_in(detail, wanted, half, peak)
    tone = _smoothed(light, window)
    taken, left = (_smoothed(abs(light - other), window) for other in (seen, tone))
    light += _bareness(tone, taken, window) * (left < _REMNANT * taken) * (tone - light)
    return cv2.convertScaleAbs(cv2.exp(light), beta=-_BLACK)


def _smoothed(image: np.ndarray, window: tuple[int, ...]) -> np.ndarray:
    return cv2.blur(cv2.blur(image, window), window)


def _bareness(tone: np.ndarray, strength: np.ndarray, window: tuple[int, ...]) -> np.ndarray:
    """Rate it from 0 to 1. Ink only darkens, so the rest of the lightest pattern is no print."""
    is_lined = (strength > _LINED * strength.max()).view(np.uint8)
    tones = tone[cv2.erode(is_lined, np.ones(window, np.uint8)) > 0][::7]
    level = np.quantile(tones, 0.85) - _INK if len(tones) else np.inf
    if np.count_nonzero(tones > level) <= _LEAST_BARE * len(tones):
        return np.zeros_like(tone)
    return is_lined * (1 + 2 * (tone - np.float32(level)) / _INK).clip(0, 1)


def _pattern_in(detail: np.ndarray, wanted: np.ndarray, half: int, peak: float) -> np.ndarray:
    """Add up the peaks of windows that overlap by half, whose squares add up to 1."""
    margins = [(half, half + -side % half) for side in detail.shape]
    padded, wanted = np.pad(detail, margins), np.pad(wanted, margins)
    window, pattern = _window(2 * half), np.zeros_like(padded)
    for top in range(0, len(padded) - half, half):
        for left in range(0, padded.shape[1] - half, half):
            part = np.s_[top : top + 2 * half, left : left + 2 * half]
            if wanted[part].any():
                pattern[part] += window * _peaks_of(window * padded[part], peak)
    return pattern[half:, half:][: len(detail), : detail.shape[1]]


@lru_cache(8)
def _window(side: int) -> np.ndarray:
    taper = np.sin(np.pi * (np.arange(side, dtype=np.float32) + 0.5) / side)
    taper[::2] *= -1  # moves the lowest frequency to the middle of the spectrum
    return np.outer(taper, taper)


def _peaks_of(image: np.ndarray, peak: float) -> np.ndarray:
    spectrum, _, excess = _spectrum_of(image)
    share = 1 / (1 + peak**4 * cv2.exp(-4 * excess))
    spectrum *= cv2.merge([share, share])
    return cv2.idft(spectrum, flags=cv2.DFT_REAL_OUTPUT | cv2.DFT_SCALE)


def _spectrum_of(image: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Give its complex values, their heights, and the logarithm of each over its surroundings."""
    spectrum = cv2.dft(image, flags=cv2.DFT_COMPLEX_OUTPUT)
    height = cv2.magnitude(*cv2.split(spectrum))
    logarithm = cv2.log(height + 1e-3)
    return spectrum, height, logarithm - cv2.blur(logarithm, (_SURROUNDINGS,) * 2)
