"""How finely each subband is coded, and the step between coefficients and their bins."""

from typing import NamedTuple

import cv2
import numpy as np

from .wavelets import SUBBANDS

# The constants of the FBI's first encoder, IAFIS-IC-0110 part 3.
_CODED = 60  # the four highest subbands never are
_BIN_CENTRE, _ZERO_BIN, _LOADING = 0.44, 1.2, 2.5  # C; Z_k over Q_k; gamma
_WEIGHTS = np.array([1.0] * 52 + [1.32, 1.08, 1.42, 1.08, 1.32, 1.42, 1.08, 1.08])  # A_k
_SHARES = 1 / np.repeat([1024, 256, 16], [4, 47, 9])  # of the pixels, 1 / m_k
_LEAST_VARIANCE = 1.01
_LEAST_IN_THE_MIDDLE = 20_000  # variance of the four lowest subbands, if the print lies there
_LARGEST_BIN = 32_000  # decoders hold a bin's index in 16 bits


class Quantization(NamedTuple):
    """C, and for each subband Q_k and Z_k. A subband whose Q_k is 0 is not in the file."""

    bin_centre: float
    bin_widths: list[float]
    zero_bin_widths: list[float]


def quantization_for(subbands: list[np.ndarray], bit_rate: float) -> Quantization:
    """Bins that share out so many bits a pixel, more to the subbands of larger variance."""
    variances = _variances(subbands[:_CODED])
    is_coded = variances >= _LEAST_VARIANCE
    is_coded[0] = True  # decoders want some data, even of a blank image
    variances = variances.clip(_LEAST_VARIANCE)
    relative = np.r_[np.ones(4), (10 / (_WEIGHTS * np.log(variances)))[4:]]  # Q'_k
    spread, shares = np.sqrt(variances) / relative, _SHARES * is_coded
    while True:  # a subband whose bins would be wider than its values takes no bits
        total = shares.sum()
        log_q = (bit_rate / total - 1) - np.log2(_LOADING) - shares @ np.log2(spread) / total
        is_starved = (shares > 0) & (np.log2(2 * _LOADING * spread) <= -log_q)
        if not is_starved.any():
            break
        shares[is_starved] = 0
    finest = np.array([cv2.norm(band, cv2.NORM_INF) for band in subbands[:_CODED]]) / _LARGEST_BIN
    widths = np.maximum(relative * 2.0**-log_q, finest).clip(0.01, 50_000) * is_coded
    widths = np.pad(widths, (0, SUBBANDS - _CODED))
    return Quantization(_BIN_CENTRE, widths.tolist(), (_ZERO_BIN * widths).tolist())


def quantize(subbands: list[np.ndarray], table: Quantization) -> list[np.ndarray]:
    """The bins of each subband in one row, which is empty if it is not coded."""
    bins = [np.zeros(0, np.int16)] * SUBBANDS
    for k in np.flatnonzero(table.bin_widths):
        band, width, zero_width = subbands[k], table.bin_widths[k], table.zero_bin_widths[k]
        steps = np.ceil((np.abs(band) - zero_width / 2) / width)  # never under 0, as Z_k < 2 Q_k
        bins[k] = np.copysign(steps, band).astype(np.int16).ravel()
    return bins


def dequantize(
    bins: np.ndarray, table: Quantization, subband: int, shape: tuple[int, int]
) -> np.ndarray:
    """Bin p stands for (|p| - C) Q_k + Z_k / 2, with the sign of p."""
    if not bins.size:
        return np.zeros(shape, np.float32)
    p = bins.reshape(shape).astype(np.float32)
    width, zero_width = table.bin_widths[subband], table.zero_bin_widths[subband]
    return np.sign(p) * ((np.abs(p) - table.bin_centre) * width + zero_width / 2)


def _variances(subbands: list[np.ndarray]) -> np.ndarray:
    """Measure their middles, so that a blank margin does not count, unless those are blank too."""
    middles = [_middle(band) for band in subbands]
    is_centred = sum(map(_variance, middles[:4])) >= _LEAST_IN_THE_MIDDLE
    return np.array([_variance(band) for band in (middles if is_centred else subbands)])


def _middle(band: np.ndarray) -> np.ndarray:
    rows, columns = band.shape
    middle = band[9 * rows // 32 :, columns // 8 :][: 7 * rows // 16, : 3 * columns // 4]
    return middle if middle.size > 1 else band


def _variance(band: np.ndarray) -> float:
    return float(cv2.meanStdDev(band)[1][0, 0]) ** 2 * band.size / max(band.size - 1, 1)
