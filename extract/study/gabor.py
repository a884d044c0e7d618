"""The textbook's enhancement: Gabor filters that follow the ridges (Hong, Wan and Jain, 1998)."""

import cv2
import numpy as np

from .steered import steered_gabor

_CONTRAST, _FLOW, _SPACING = 8.0, 7.0, 24.0  # sigmas in pixels, over which each is measured
_WIDTH = 0.35  # the sigma of a filter, in periods; wider ones bridge the minutiae
_PERIODS = 6, 14  # pixels; the shortest and the longest that are believed


def gabor_enhance(grey: np.ndarray) -> np.ndarray:
    """Ridges come out at 1 and valleys at -1. The filters run again on their own result."""
    ridges = _normalized(-grey.astype(np.float32))
    for _ in range(2):
        ridges = np.tanh(
            1.5 * _normalized(steered_gabor(ridges, *_flow_and_period(ridges), _WIDTH))
        )
    return ridges


def _normalized(image: np.ndarray) -> np.ndarray:
    detail = image - _blurred(image, _CONTRAST)
    contrast = np.sqrt(_blurred(detail**2, _CONTRAST))
    return detail / (contrast + 0.1 * contrast.mean() + 1e-6)


def _flow_and_period(ridges: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The angle along the ridges by the structure tensor; their period by the mean slope."""
    smooth = _blurred(ridges, 1.2)
    dx, dy = (cv2.Scharr(smooth, -1, *order) / 32 for order in ((1, 0), (0, 1)))
    doubled, energy = np.array([dx * dx - dy * dy, 2 * dx * dy]), dx * dx + dy * dy
    near, far = (
        np.array([_blurred(one, sigma) for one in doubled]) for sigma in (_FLOW, 2.2 * _FLOW)
    )
    coherence = np.hypot(*near) / (_blurred(energy, _FLOW) + 1e-6)
    cos, sin = near * coherence**2 + 0.3 * far
    slope, height = (_blurred(one * coherence**2, _SPACING) for one in (energy, smooth**2))
    period = 2 * np.pi / np.arcsin(np.sqrt(slope / (height + 1e-9)).clip(0.3, 0.95))
    return np.arctan2(-sin, -cos) / 2, period.clip(*_PERIODS)


def _blurred(image: np.ndarray, sigma: float) -> np.ndarray:
    return cv2.GaussianBlur(image, (0, 0), sigma, borderType=cv2.BORDER_REFLECT)
