"""The ridge network: a small U-Net that reads a normalised image, block by block.

Each block sees some 130 pixels around it, so clear ridges carry over into creases and smudges.
The stages that follow each take their part of its reading.
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from .convolution import Layer, convolve, framed, layer_of
from .normalization import Normalized
from .settings import BLOCK
from .weights import weights

GRAIN = 4 * BLOCK  # image sides must be multiples of this, as the network halves its blocks twice
MIN_SIDE = 4 * GRAIN
_BAND, _OVERLAP = 256, 32  # blocks; tall images go through in bands, to bound memory


class Reading(NamedTuple):
    """What the network says of each block; the last three are log odds."""

    ridges: np.ndarray  # the block's pixels, row by row, as flawless skin would have left them
    flow: np.ndarray  # cosine and sine of twice the ridge orientation
    log_period: np.ndarray  # 4 ln(period / 9)
    skin: np.ndarray  # that this is a finger
    clarity: np.ndarray  # that `ridges` is right
    inverted: np.ndarray  # that ridges are light on dark


def read_ridges(normalized: Normalized) -> Reading:
    """Run the network on an image whose sides are multiples of `GRAIN`, `MIN_SIDE` or more."""
    blocks = network_input(normalized)
    bands = []
    for top in range(0, len(blocks), _BAND):
        lead = min(top, _OVERLAP)
        band = _forward(blocks[top - lead : top + _BAND + _OVERLAP])
        bands.append(band[lead : lead + _BAND])
    output = bands[0] if len(bands) == 1 else np.concatenate(bands)
    scalars = (np.ascontiguousarray(output[..., channel]) for channel in range(18, 22))
    return Reading(output[..., :16], output[..., 16:18], *scalars)


def network_input(normalized: Normalized) -> np.ndarray:
    """Per block: its pixels, its contrast and its shade."""
    rows, columns = normalized.contrast.shape
    pixels = _regroup(normalized.signal, BLOCK, (rows, BLOCK, columns))
    return np.dstack([pixels.reshape(rows, columns, -1), normalized.contrast, normalized.shade])


def as_pixels(blocks: np.ndarray) -> np.ndarray:
    """Lay the pixels of each block out as an image again."""
    rows, columns, _ = blocks.shape
    return _regroup(blocks, BLOCK, (rows, columns, BLOCK)).reshape(rows * BLOCK, columns * BLOCK)


def _regroup(values: np.ndarray, run: int, shape: tuple[int, int, int]) -> np.ndarray:
    """Swap the last two axes of `shape`, moving `run` floats as one item, which is far quicker."""
    runs = values.view(f"V{4 * run}").reshape(shape)
    return np.ascontiguousarray(runs.swapaxes(1, 2)).view(np.float32)


def _forward(blocks: np.ndarray) -> np.ndarray:
    image = framed(*blocks.shape)
    image[1:-1, 1:-1] = blocks
    fine = _refine("fine_1", convolve(_layer("stem"), image))
    middle = _refine("middle_1", convolve(_layer("to_middle"), fine, stride=2))
    coarse = _refine("coarse_1", convolve(_layer("to_coarse"), middle, stride=2))
    coarse = _refine("coarse_2", coarse)
    middle = _refine("middle_2", _add_enlarged("from_coarse", coarse, middle))
    fine = _refine("fine_2", _add_enlarged("from_middle", middle, fine))
    return convolve(_layer("head"), _refine("fine_3", fine), rectify=False)[1:-1, 1:-1]


def _refine(name: str, features: np.ndarray) -> np.ndarray:
    return convolve(_layer(name), features, residual=True)


def _add_enlarged(name: str, small: np.ndarray, large: np.ndarray) -> np.ndarray:
    """Turn each block of `small` into four, and add them to `large` in place."""
    quads = convolve(_layer(name), small, rectify=False)[1:-1, 1:-1]
    rows, columns, _ = quads.shape
    inside = large[1:-1, 1:-1].reshape(rows, 2, columns, -1)
    inside += quads.reshape(rows, columns, 2, -1).swapaxes(1, 2)
    return large


@cache
def _layer(name: str) -> Layer:
    arrays = weights("ridges")
    return layer_of(arrays[f"{name}.kernel"], arrays[f"{name}.bias"])
