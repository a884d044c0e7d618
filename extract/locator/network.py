"""The locator's network, which looks at one size of a picture for the ridges of skin.

Each cell sees some 150 pixels around it. That is thirty ridges, over which a finger's flow bends
as that of cloth, fur and grain does not.
"""

from typing import NamedTuple

import numpy as np

from ..core.blocks import block_mean, block_mean_of_product, to_pixels
from ..core.filters import blurred, gaussian
from ..core.settings import BLOCK
from ..network.features import UNIT
from ..network.layers import GRAIN, Layers, gathered

CELL = 2 * BLOCK  # pixels on the side of each square that the network judges
LEAST_SIDE = 3 * CELL
MIDDLE_PERIOD = 4.5  # pixels; it sees ridges from 2.3 to 7.5 apart
_SHIFTS = [(y, x) for y in range(3) for x in range(-2, 3) if (y, x) >= (0, 0)]
FIELDS = len(_SHIFTS) + 1
_LEAST_PADDED = 4 * GRAIN  # leaves every map wide enough for its tiles
_WINDOW = gaussian(1.1, 5)  # in blocks
_NOISE = 1.0  # grey levels, which limit the gain where nothing is to be seen
_BAND, _OVERLAP = 2**20, 4 * GRAIN  # pixels at a time, which bounds the memory; rows beside them
_LAYERS = Layers("locator")


class Sight(NamedTuple):
    """What the network says of each cell."""

    skin: np.ndarray  # log odds that it shows a finger's ridges
    photo: np.ndarray  # log odds that those are the skin itself, and not its print
    log_period: np.ndarray  # ln(period / MIDDLE_PERIOD)
    pattern: np.ndarray  # log odds that a fine pattern is printed there, under a finger or not


def look_at(grey: np.ndarray) -> Sight:
    """Run the network on an 8-bit image whose sides are `LEAST_SIDE` or more."""
    height, width = (side // CELL * CELL for side in grey.shape)
    step = max(_BAND // width // GRAIN * GRAIN, 2 * _OVERLAP)
    bands = []
    for top in range(0, height, step):
        first = max(top - _OVERLAP, 0)
        output = _forward(gathered(*inputs_of(grey[first : top + step + _OVERLAP])))[1:, 1:]
        rows = (top - first) // CELL, (min(top + step, height) - first) // CELL
        bands.append(output[slice(*rows), : width // CELL, : len(Sight._fields)])
    sight = Sight(*np.concatenate(bands).transpose(2, 0, 1) / np.float32(UNIT))
    return sight._replace(log_period=sight.log_period / 4)


def inputs_of(grey: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The detail at an even contrast; and per block that contrast, the light and the correlations.

    A block's correlations with its shifted self give the direction and the period of its lines
    whatever their phase, which a network is slow to learn. No input depends on the rest of the
    picture, and all are 0 beyond its frame.
    """
    height, width = (side // BLOCK * BLOCK for side in grey.shape)
    image = grey[:height, :width].astype(np.float32, order="C")
    mean = blurred(block_mean(image), _WINDOW)
    detail = np.subtract(to_pixels(mean), image, out=image)
    contrast = np.sqrt(blurred(block_mean_of_product(detail, detail), _WINDOW)) + _NOISE
    rows, columns = (max(-(-side // GRAIN) * GRAIN, _LEAST_PADDED) for side in (height, width))
    pixels = np.zeros((rows + BLOCK) * columns, np.float32)
    signal, *shifted = (
        pixels[y * columns + x :][: rows * columns].reshape(rows, columns) for y, x in _SHIFTS
    )
    np.divide(detail, to_pixels(contrast), out=signal[:height, :width])
    fields = np.zeros((FIELDS, rows // BLOCK, columns // BLOCK), np.float32)
    fields[:2, : len(mean), : mean.shape[1]] = 1.5 * np.sqrt(np.sqrt(contrast)) - 1, mean / 80 - 1.6
    for field, other in zip(fields[2:], shifted, strict=True):
        field[:] = block_mean_of_product(signal, other)
    return signal, fields


def _forward(image: np.ndarray) -> np.ndarray:
    net = _LAYERS
    middle = net.halve("to_middle", net.stem(image))
    middle = net.refine("middle_2", net.refine("middle_1", middle))
    coarse = net.refine("coarse_1", net.halve("to_coarse", middle))
    coarse = net.refine("coarse_3", net.refine("coarse_2", coarse))
    return net.head(net.enlarge("from_coarse", coarse, middle))
