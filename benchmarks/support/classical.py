"""A classical stand-in for the ridge network, as the mark that it has to beat.

Structure-tensor orientation, smoothed more where coherence is low; a period from the signal's
slope; and steered Gabor filtering, applied twice.
"""

import cv2
import numpy as np

from ridgematch.extract.network import Prediction
from ridgematch.extract.normalization import Normalized
from samples.gabor import steered_gabor
from training.fields import local_mean, to_pixels


def read_ridges(normalized: Normalized) -> Prediction:
    signal = cv2.GaussianBlur(normalized.signal, (0, 0), 1.0)
    dx, dy = cv2.Scharr(signal, -1, 1, 0) / 32, cv2.Scharr(signal, -1, 0, 1) / 32
    doubled = np.dstack([dy * dy - dx * dx, -2 * dx * dy])
    near, energy = local_mean(doubled, 6), local_mean(dx * dx + dy * dy, 6) + 1e-6
    coherence = np.linalg.norm(near, axis=2) / energy
    flow = near * coherence[..., None] ** 2 + 0.3 * local_mean(doubled, 14)
    orientation = to_pixels(flow)
    orientation = 0.5 * np.arctan2(orientation[..., 1], orientation[..., 0])
    ridges, period = signal, np.full(energy.shape, 9, np.float32)
    for _ in range(2):
        filtered = steered_gabor(ridges, orientation, to_pixels(period))
        period = _period(filtered)
        ridges = np.tanh(filtered / to_pixels(np.sqrt(local_mean(filtered**2, 6)) + 0.05))
    likeness = local_mean(ridges * signal, 6) / np.sqrt(
        local_mean(ridges**2, 6) * local_mean(signal**2, 6) + 1e-6
    )
    skin = 25 * (cv2.GaussianBlur(normalized.contrast, (0, 0), 2) - 0.45)
    cos, sin = np.ascontiguousarray(flow.transpose(2, 0, 1))
    clarity, residue = 10 * (likeness - 0.55), np.full_like(skin, -10)
    return Prediction(ridges, cos, sin, 4 * np.log(period / 9), skin, clarity, residue)


def _period(ridges: np.ndarray) -> np.ndarray:
    slope = (cv2.Scharr(ridges, -1, 1, 0) / 32) ** 2 + (cv2.Scharr(ridges, -1, 0, 1) / 32) ** 2
    sine = np.sqrt(local_mean(slope, 16) / (local_mean(ridges**2, 16) + 1e-6))
    return 2 * np.pi / np.arcsin(sine.clip(0.4, 0.9))
