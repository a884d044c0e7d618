"""A classical stand-in for the ridge network, as the mark that it has to beat.

Structure-tensor orientation, smoothed more where coherence is low; a period from the signal's
slope; and steered Gabor filtering, applied twice.
"""

import cv2
import numpy as np

from ridgematch.extract.network import Reading
from ridgematch.extract.normalization import Normalized
from ridgematch.extract.settings import BLOCK
from samples.gabor import steered_gabor


def read_ridges(normalized: Normalized) -> Reading:
    signal = cv2.GaussianBlur(normalized.signal, (0, 0), 1.0)
    dx, dy = cv2.Scharr(signal, -1, 1, 0) / 32, cv2.Scharr(signal, -1, 0, 1) / 32
    doubled = np.dstack([dy * dy - dx * dx, -2 * dx * dy])
    near, energy = _mean(doubled, 6), _mean(dx * dx + dy * dy, 6) + 1e-6
    coherence = np.linalg.norm(near, axis=2) / energy
    flow = near * coherence[..., None] ** 2 + 0.3 * _mean(doubled, 14)
    orientation = _pixels(flow)
    orientation = 0.5 * np.arctan2(orientation[..., 1], orientation[..., 0])
    ridges, period = signal, np.full(energy.shape, 9, np.float32)
    for _ in range(2):
        filtered = steered_gabor(ridges, orientation, _pixels(period))
        period = _period(filtered)
        ridges = np.tanh(filtered / _pixels(np.sqrt(_mean(filtered**2, 6)) + 0.05))
    likeness = _mean(ridges * signal, 6) / np.sqrt(_mean(ridges**2, 6) * _mean(signal**2, 6) + 1e-6)
    skin = 25 * (cv2.GaussianBlur(normalized.contrast, (0, 0), 2) - 0.45)
    cos, sin = np.ascontiguousarray(flow.transpose(2, 0, 1))
    return Reading(ridges, cos, sin, 4 * np.log(period / 9), skin, 10 * (likeness - 0.55))


def _period(ridges: np.ndarray) -> np.ndarray:
    slope = (cv2.Scharr(ridges, -1, 1, 0) / 32) ** 2 + (cv2.Scharr(ridges, -1, 0, 1) / 32) ** 2
    sine = np.sqrt(_mean(slope, 16) / (_mean(ridges**2, 16) + 1e-6))
    return 2 * np.pi / np.arcsin(sine.clip(0.4, 0.9))


def _mean(image: np.ndarray, sigma: float) -> np.ndarray:
    blocks = cv2.resize(image, None, fx=1 / BLOCK, fy=1 / BLOCK, interpolation=cv2.INTER_AREA)
    return cv2.GaussianBlur(blocks, (0, 0), sigma / BLOCK)


def _pixels(blocks: np.ndarray) -> np.ndarray:
    return cv2.resize(blocks, None, fx=BLOCK, fy=BLOCK)
