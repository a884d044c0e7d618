"""The ridge network: a small U-Net that reads a normalised image, block by block.

Each block sees some 150 pixels around it, so clear ridges carry over into creases and smudges.
The stages that follow each take their part of its prediction.
"""

from collections.abc import Callable
from itertools import product
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from ..compiling import kernel
from ..core.settings import BLOCK
from ..network.features import UNIT
from ..network.layers import GRAIN, PIXELS, Layers, gathered
from .normalization import Normalized

MIN_SIDE = 6 * GRAIN  # leaves every map wide enough for its tiles
_BAND, _OVERLAP = 256, 32  # blocks; tall images go through in bands, to bound memory
_COARSE = GRAIN // BLOCK  # blocks on the side of each of the coarsest features
_LAYERS = Layers("ridges")


class Prediction(NamedTuple):
    """What the network says of each block; from `skin` to `plain`, in log odds."""

    ridges: np.ndarray  # per pixel: as flawless skin would have left them
    flow_cos: np.ndarray  # of twice the ridge orientation
    flow_sin: np.ndarray
    log_period: np.ndarray  # 4 ln(period / 9)
    skin: np.ndarray  # that this is a finger
    clarity: np.ndarray  # that `ridges` is right
    residue: np.ndarray  # that the ridges are the residue of an earlier finger
    plain: np.ndarray  # that they are a print's at 500 dpi, with nothing printed under it
    gist: np.ndarray  # of the whole image: the mean of the coarsest features, where it is clear

    def with_maps(self, change: Callable[[np.ndarray], np.ndarray]) -> "Prediction":
        """Change alike all that has rows and columns."""
        return Prediction._make([*map(change, self[:-1]), self.gist])


def read_ridges(normalized: Normalized) -> Prediction:
    """Run the network on an image whose sides are multiples of `GRAIN`, `MIN_SIDE` or more."""
    rows, columns = normalized.contrast.shape
    ridges = np.empty(normalized.signal.shape, np.float32)
    fields = np.empty((len(Prediction._fields) - 2, rows, columns), np.float32)
    coarsest = []
    for top in range(0, rows, _BAND):
        first, last = max(0, top - _OVERLAP), min(rows, top + _BAND + _OVERLAP)
        levels = np.array([normalized.contrast[first:last], normalized.shade[first:last]])
        output, coarse = _forward(gathered(normalized.signal[first * BLOCK :], levels))
        _spread_blocks(output, first, top, min(rows, top + _BAND), ridges, fields)
        coarsest.append(coarse[(top - first) // _COARSE :][: _BAND // _COARSE])
    prediction = Prediction._make([ridges, *fields, None])
    return prediction._replace(gist=_gist(np.concatenate(coarsest), prediction))


def read_ridges_steadily(normalized: Normalized) -> Prediction:
    """The mean over the image and its three mirror images, whose errors partly cancel."""
    readings = []
    for down, across in product((1, -1), repeat=2):
        mirror = np.s_[::down, ::across]
        seen = read_ridges(Normalized(*(np.ascontiguousarray(one[mirror]) for one in normalized)))
        seen = seen._replace(flow_sin=down * across * seen.flow_sin)
        readings.append(seen.with_maps(itemgetter(mirror)))
    return Prediction(*((a + b + c + d) / 4 for a, b, c, d in zip(*readings, strict=True)))


def _forward(image: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Give the output, and the coarsest features without their border."""
    net = _LAYERS
    fine = net.refine("fine_1", net.stem(image))
    middle = net.refine("middle_1", net.halve("to_middle", fine))
    coarse = net.refine("coarse_1", net.halve("to_coarse", middle))
    coarse = net.refine("coarse_2", coarse)
    middle = net.refine("middle_2", net.enlarge("from_coarse", coarse, middle))
    fine = net.refine("fine_2", net.enlarge("from_middle", middle, fine))
    return net.head(net.refine("fine_3", fine)), coarse[1:-1, 1:-1]


def _gist(coarse: np.ndarray, prediction: Prediction) -> np.ndarray:
    middles = np.s_[_COARSE // 2 :: _COARSE, _COARSE // 2 :: _COARSE]
    weight = np.minimum(prediction.skin[middles], prediction.clarity[middles]).clip(-1, 1) + 1.001
    return np.einsum("yx,yxc->c", weight / (UNIT * weight.sum()), coarse.astype(np.float32))


@kernel
def _spread_blocks(
    output: np.ndarray, first: int, top: int, bottom: int, ridges: np.ndarray, fields: np.ndarray
) -> None:
    """Lay block rows `top` to `bottom` of an output that starts at `first` out as images."""
    scale = np.float32(1 / UNIT)
    for row in range(top, bottom):
        blocks = output[row - first + 1, 1:]
        for y in range(BLOCK):
            pixels = ridges[row * BLOCK + y]
            for column in range(fields.shape[2]):
                for x in range(BLOCK):
                    pixels[np.uintp(column * BLOCK + x)] = blocks[column, y * BLOCK + x] * scale
        for field in range(len(fields)):
            values = fields[field, row]
            for column in range(len(values)):
                values[column] = blocks[column, PIXELS + field] * scale
