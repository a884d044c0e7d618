"""Lifting a print off patterned paper, such as a cheque's.

Ink and paper each take a share of the light, so in the logarithm they add. There a printed pattern
keeps its phase over a whole window and makes sharp peaks in the spectrum, while a finger's ridges
bend and break and make a smooth hill. The peaks are taken away.
"""

import cv2
import numpy as np

_WINDOWS = 320, 128  # pixels at 500 dpi: for patterns that repeat, and then for those that bend
_PEAK = 3.0  # times its surroundings in the spectrum, from which a wave is the paper's
_SURROUNDINGS = 9  # bins across
_BLACK = 5  # grey levels that keep the logarithm of the darkest noise in bounds
_SHADE = 31  # pixels; light and dark that are wider are no pattern
_MARGIN = np.ones((5, 5), np.uint8)
EVERYWHERE = np.ones((1, 1), bool)


def lifted(grey: np.ndarray, where: np.ndarray, scale: float = 1) -> np.ndarray:
    """An 8-bit image without its pattern, where a mask of any size says that it has one.

    `scale` is its resolution over 500 dpi.
    """
    wider = cv2.dilate(where.view(np.uint8), _MARGIN)
    is_patterned = cv2.resize(wider, grey.shape[::-1], interpolation=cv2.INTER_NEAREST)
    light = cv2.log(np.add(grey, _BLACK, dtype=np.float32))
    for side in _WINDOWS:
        detail = light - cv2.blur(light, (round(_SHADE * scale) | 1,) * 2)
        half = cv2.getOptimalDFTSize(round(side * scale / 2))
        light -= is_patterned * _pattern_in(detail, is_patterned, half)
    return cv2.convertScaleAbs(cv2.exp(light), beta=-_BLACK)


def _pattern_in(detail: np.ndarray, wanted: np.ndarray, half: int) -> np.ndarray:
    """From windows that overlap by half, whose squares add up to 1."""
    margins = [(half, half + -side % half) for side in detail.shape]
    padded, wanted = np.pad(detail, margins), np.pad(wanted, margins)
    taper = np.sin(np.pi * (np.arange(2 * half, dtype=np.float32) + 0.5) / (2 * half))
    taper[::2] *= -1  # moves the lowest frequency to the middle of the spectrum
    window, pattern = np.outer(taper, taper), np.zeros_like(padded)
    for top in range(0, len(padded) - half, half):
        for left in range(0, padded.shape[1] - half, half):
            part = np.s_[top : top + 2 * half, left : left + 2 * half]
            if wanted[part].any():
                pattern[part] += window * _peaks_of(window * padded[part])
    return pattern[half:, half:][: len(detail), : detail.shape[1]]


def _peaks_of(image: np.ndarray) -> np.ndarray:
    spectrum = cv2.dft(image, flags=cv2.DFT_COMPLEX_OUTPUT)
    height = cv2.log(cv2.magnitude(*cv2.split(spectrum)) + 1e-3)
    excess = height - cv2.blur(height, (_SURROUNDINGS,) * 2)
    share = 1 / (1 + _PEAK**4 * cv2.exp(-4 * excess))
    spectrum *= cv2.merge([share, share])
    return cv2.idft(spectrum, flags=cv2.DFT_REAL_OUTPUT | cv2.DFT_SCALE)
