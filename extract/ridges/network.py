"""The ridge network: a small U-Net that reads a normalised image, block by block.

Each block sees some 150 pixels around it, so clear ridges carry over into creases and smudges.
The stages that follow each take their part of its prediction.
"""

from itertools import product
from typing import NamedTuple

import numpy as np

from ..compiling import kernel
from ..core.settings import BLOCK
from ..models import MODELS
from ..network.features import UNIT
from ..network.layers import GRAIN, PIXELS, Layers, gathered
from .normalization import Normalized

MIN_SIDE = 6 * GRAIN  # leaves every map wide enough for its tiles
_BAND, _OVERLAP = 256, 32  # blocks; tall images go through in bands, to bound memory
_LAYERS = Layers("ridges")


class Prediction(NamedTuple):
    """What the network says of each block; the last five are log odds."""

    ridges: np.ndarray  # per pixel: as flawless skin would have left them
    flow_cos: np.ndarray  # of twice the ridge orientation
    flow_sin: np.ndarray
    log_period: np.ndarray  # 4 ln(period / 9)
    skin: np.ndarray  # that this is a finger
    clarity: np.ndarray  # that `ridges` is right
    residue: np.ndarray  # that the ridges are the residue of an earlier finger
    plain: np.ndarray  # that they are a print's at 500 dpi, with nothing printed under it
    patterned: np.ndarray  # that security paper lies under them; only its mean is to be believed


def read_ridges(normalized: Normalized) -> Prediction:
    """Run the network on an image whose sides are multiples of `GRAIN`, `MIN_SIDE` or more."""
    rows, columns = normalized.contrast.shape
    ridges = np.empty(normalized.signal.shape, np.float32)
    fields = np.empty((len(Prediction._fields) - 1, rows, columns), np.float32)
    for top in range(0, rows, _BAND):
        first, last = max(0, top - _OVERLAP), min(rows, top + _BAND + _OVERLAP)
        fine, middle, coarse = _encode(normalized, first, last)
        bottom = min(rows, top + _BAND)
        _spread_blocks(_decode(fine, middle, coarse), first, top, bottom, ridges, fields[:-1])
        fields[-1, top:bottom] = _pattern_odds(coarse)[top - first : bottom - first]
    return Prediction(ridges, *fields)


def read_ridges_steadily(normalized: Normalized) -> Prediction:
    """The mean over the image and its three mirror images, whose errors partly cancel."""
    readings = []
    for down, across in product((1, -1), repeat=2):
        mirror = np.s_[::down, ::across]
        seen = read_ridges(Normalized(*(np.ascontiguousarray(one[mirror]) for one in normalized)))
        seen = seen._replace(flow_sin=down * across * seen.flow_sin)
        readings.append([one[mirror] for one in seen])
    return Prediction(*((a + b + c + d) / 4 for a, b, c, d in zip(*readings, strict=True)))


def widest_view(normalized: Normalized) -> np.ndarray:
    """Give the features of each square of `GRAIN` pixels, from which patterns are told."""
    *_, coarse = _encode(normalized, 0, len(normalized.contrast))
    return coarse[1:-1, 1:-1] / np.float32(UNIT)


def _encode(normalized: Normalized, first: int, last: int) -> tuple[np.ndarray, ...]:
    """Make the features of these rows of blocks, at three sizes."""
    net, levels = _LAYERS, np.array([normalized.contrast[first:last], normalized.shade[first:last]])
    fine = net.refine("fine_1", net.stem(gathered(normalized.signal[first * BLOCK :], levels)))
    middle = net.refine("middle_1", net.halve("to_middle", fine))
    coarse = net.refine("coarse_1", net.halve("to_coarse", middle))
    return fine, middle, net.refine("coarse_2", coarse)


def _decode(fine: np.ndarray, middle: np.ndarray, coarse: np.ndarray) -> np.ndarray:
    net = _LAYERS
    middle = net.refine("middle_2", net.enlarge("from_coarse", coarse, middle))
    fine = net.refine("fine_2", net.enlarge("from_middle", middle, fine))
    return net.head(net.refine("fine_3", fine))


def _pattern_odds(coarse: np.ndarray) -> np.ndarray:
    model, blocks = MODELS["security_paper"], GRAIN // BLOCK
    odds = np.einsum("yxc,c->yx", coarse[1:-1, 1:-1].astype(np.float32), model["kernel"] / UNIT)
    return (odds + model["bias"]).repeat(blocks, 1).repeat(blocks, 0)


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
