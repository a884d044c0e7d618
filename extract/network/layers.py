"""The kinds of layer that the networks are built of, and how an image enters them."""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np

from ..compiling import kernel
from ..compiling.vectors import GROUP
from ..core.settings import BLOCK
from ..models import MODELS
from .convolution import add_enlarged, convolve
from .features import UNIT, Layer, clear_frame, framed, layer_of
from .winograd import NARROWEST, convolve_in_squares, winograd_layer_of

PIXELS = BLOCK * BLOCK
GRAIN = 4 * BLOCK  # image sides must be multiples of this, as a network halves its blocks twice


class Layers(NamedTuple):
    """The layers of one model. `training/networks.py` has the same in torch."""

    model: str

    def stem(self, image: np.ndarray) -> np.ndarray:
        layer = converted(self.model, "stem", winograd_layer_of)
        return convolve_in_squares(layer, image, residual=False)

    def refine(self, name: str, features: np.ndarray) -> np.ndarray:
        """Add the layer's output to its input."""
        if features.shape[1] - 2 < NARROWEST:
            return convolve(converted(self.model, name), features, residual=True)
        layer = converted(self.model, name, winograd_layer_of)
        return convolve_in_squares(layer, features, residual=True)

    def halve(self, name: str, features: np.ndarray) -> np.ndarray:
        return convolve(converted(self.model, name), features, stride=2)

    def enlarge(self, name: str, small: np.ndarray, large: np.ndarray) -> np.ndarray:
        """Double the sides of `small`, and add `large`."""
        return add_enlarged(converted(self.model, name), small, large)

    def head(self, features: np.ndarray) -> np.ndarray:
        return convolve(converted(self.model, "head"), features, rectify=False)


@cache
def converted(
    model: str, name: str, convert: Callable[[np.ndarray, np.ndarray], Layer] = layer_of
) -> Layer:
    """A layer's weights in fixed point."""
    return convert(MODELS[model][f"{name}.kernel"], MODELS[model][f"{name}.bias"])


def gathered(signal: np.ndarray, fields: np.ndarray) -> np.ndarray:
    """A network's input: for each block its pixels, and then its value in each of the fields."""
    image = framed(fields.shape[1], fields.shape[2], GROUP)
    _gather_blocks(signal, fields, image)
    return image


@kernel
def _gather_blocks(signal: np.ndarray, fields: np.ndarray, image: np.ndarray) -> None:
    unit = np.float32(UNIT)
    clear_frame(image)
    for row in range(image.shape[0] - 2):
        pixels, blocks = signal[row * BLOCK :], image[row + 1, 1:]
        for column in range(image.shape[1] - 2):
            for y in range(BLOCK):
                for x in range(BLOCK):
                    pixel = pixels[y, np.uintp(column * BLOCK + x)]
                    blocks[column, y * BLOCK + x] = np.rint(pixel * unit)
            for field in range(len(fields)):
                blocks[column, PIXELS + field] = np.rint(fields[field, row, column] * unit)
