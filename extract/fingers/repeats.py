"""What repeats in an image: a printed figure comes again and again, and a finger does not.

The image is laid over itself at each shift at which it fits best. In the mean of those copies the
figure stays sharp, however intricate it is, and the finger fades.
"""

import math
from collections.abc import Iterator
from itertools import product

import cv2
import numpy as np

_TILE, _CONTEXT = 720, 96  # pixels at 500 dpi; a page may have several figures, and lie askew
_NEAREST = 20  # pixels; so near, the ridges of a finger fit each other too
_LEAST_FIT, _OF_THE_BEST = 0.3, 0.65  # a shift's correlation, and its share of the highest
_FEWEST, _MOST = 4, 20  # shifts
_AMPLE = 0.5  # overlap; a shift with less counts for less
_SPOT = 31  # pixels over which paper is bare or inked


def repeating(detail: np.ndarray, where: np.ndarray, scale: float) -> tuple[np.ndarray, np.ndarray]:
    """The part of a high-passed image that repeats within a mask, and the mask of where any does.

    `scale` is its resolution over 500 dpi.
    """
    figure, is_found = np.zeros_like(detail), np.zeros_like(where)
    for rows, columns in product(*(list(_spans(side, scale)) for side in detail.shape)):
        own, wider, inner = zip(rows, columns, strict=True)
        if not where[own].any():
            continue
        weight = where[wider].astype(np.float32)
        shifts = _best_shifts(detail[wider] * weight, weight, _NEAREST * scale)
        if len(shifts) >= _FEWEST:
            spot = (round(_SPOT * scale) | 1,) * 2
            figure[own] = _figure_of(detail[wider], weight, shifts, spot)[inner] * where[own]
            is_found[own] = where[own]
    return figure, is_found


def _spans(side: int, scale: float) -> Iterator[tuple[slice, slice, slice]]:
    """Along one axis: each tile, the same with its context, and the first within the second."""
    count, context = math.ceil(side / (_TILE * scale)), round(_CONTEXT * scale)
    for index in range(count):
        start, stop = index * side // count, (index + 1) * side // count
        first = max(start - context, 0)
        yield slice(start, stop), slice(first, stop + context), slice(start - first, stop - first)


def _best_shifts(detail: np.ndarray, weight: np.ndarray, nearest: float) -> list[complex]:
    """As x + iy. Each stands for its opposite too, and none is near another."""
    own, overlap = _autocorrelation(detail), _autocorrelation(weight)
    fit = own / (own.max() + 1e-6) / np.maximum(overlap / overlap.max(), _AMPLE)
    # Straight lines fit at any shift along them, so a crest is as good as a peak.
    across, down = (cv2.dilate(fit, np.ones(shape, np.uint8)) for shape in ((1, 3), (3, 1)))
    is_crest = ((fit == across) | (fit == down)) & (fit > _LEAST_FIT)
    middle = complex(fit.shape[1] // 2, len(fit) // 2)
    y, x = np.nonzero(is_crest[1:-1, 1:-1])
    y, x = y + 1, x + 1
    order = np.argsort(-fit[y, x], kind="stable")
    places, heights = (x + 1j * y - middle)[order], fit[y, x][order]
    is_open = (abs(places) > nearest) & (np.angle(places) > 0)
    is_open &= heights >= _OF_THE_BEST * heights[is_open].max(initial=0)
    places = places[is_open]
    shifts: list[complex] = []
    while len(places) and len(shifts) < _MOST:
        column, row = int((places[0] + middle).real), int((places[0] + middle).imag)
        shifts.append(places[0] + _summit(fit[row - 1 : row + 2, column - 1 : column + 2]))
        places = places[abs(places - places[0]) > nearest]
    return shifts


def _autocorrelation(image: np.ndarray) -> np.ndarray:
    """For shifts of up to half its size, with that of zero in the middle."""
    rows, columns = (side // 2 for side in image.shape)
    margins = [(0, cv2.getOptimalDFTSize(side + side // 2) - side) for side in image.shape]
    spectrum = cv2.dft(np.pad(image, margins))
    power = cv2.mulSpectrums(spectrum, spectrum, 0, conjB=True)
    wrapped = cv2.idft(power, flags=cv2.DFT_REAL_OUTPUT | cv2.DFT_SCALE)
    return np.roll(wrapped, (rows, columns), (0, 1))[: 2 * rows + 1, : 2 * columns + 1]


def _summit(nine: np.ndarray) -> complex:
    """How far from the middle of 3 x 3 values their highest point lies."""
    slope = np.array([nine[1, 2] - nine[1, 0], nine[2, 1] - nine[0, 1]]) / 2
    xx, yy = 3 * nine[1, 1] - nine[1].sum(), 3 * nine[1, 1] - nine[:, 1].sum()
    xy = (nine[0, 2] + nine[2, 0] - nine[0, 0] - nine[2, 2]) / 4
    damping = 0.03 * abs(xx + yy) + 1e-6  # or it would slide along a crest
    step = np.linalg.lstsq([[xx + damping, xy], [xy, yy + damping]], slope)[0]
    return complex(*step.clip(-1, 1))


def _figure_of(
    detail: np.ndarray, weight: np.ndarray, shifts: list[complex], spot: tuple[int, ...]
) -> np.ndarray:
    """A first mean shows where the paper is bare, and the second goes by those places."""
    figure = _mean_of_copies(detail, weight, shifts)
    ink = cv2.blur((detail - figure) ** 2, spot)
    figure = _mean_of_copies(detail, weight / (ink / (ink.mean() + 1e-9) + 0.1), shifts)
    there, expected = (cv2.blur(cv2.blur(figure * one, spot), spot) for one in (detail, figure))
    return figure * (1.5 * there / (expected + 1e-9) - 0.2).clip(0, 1)  # none beyond its edge


def _mean_of_copies(image: np.ndarray, weight: np.ndarray, shifts: list[complex]) -> np.ndarray:
    both = cv2.merge([image * weight, weight])
    total = np.zeros(both.shape, np.float32)
    for shift in (*shifts, *np.negative(shifts)):
        total += _shifted(both, shift)
    return total[..., 0] / np.maximum(total[..., 1], 0.01)


def _shifted(image: np.ndarray, shift: complex) -> np.ndarray:
    """Shift it bicubically, by a filter, which is four times as fast as one warp."""
    whole = complex(round(shift.real), round(shift.imag))
    impulse, rest = np.eye(1, 5, 2, np.float32), whole - shift
    across, down = (_warped(impulse, part, cv2.INTER_CUBIC) for part in (rest.real, rest.imag))
    filtered = cv2.sepFilter2D(image, -1, across, down, borderType=cv2.BORDER_CONSTANT)
    return _warped(filtered, whole, cv2.INTER_NEAREST)


def _warped(image: np.ndarray, shift: complex, interpolation: int) -> np.ndarray:
    motion = np.array([[1, 0, shift.real], [0, 1, shift.imag]], float)
    return cv2.warpAffine(image, motion, image.shape[1::-1], flags=interpolation)
