"""A small U-Net that tells, of each place in a thumbnail, whether and how a finger lies there."""

from itertools import count
from typing import NamedTuple

import numpy as np

from ...compiling.vectors import GROUP
from ...network.convolution import convolve
from ...network.features import UNIT, layer_of
from ...network.features import Layer as Weights
from ...network.layers import converted
from ...network.tile import LIMIT
from ...network.winograd import NARROWEST, convolve_in_squares, winograd_layer_of
from ...ridges.segmentation import probability


class Layer(NamedTuple):
    """A convolution, followed by a rectifier."""

    inputs: int
    outputs: int
    size: int = 3
    stride: int = 1
    dilation: int = 1


DOWN = (
    (Layer(3, 16, stride=2), Layer(16, 16)),
    (Layer(16, 32, stride=2), Layer(32, 32)),
    (Layer(32, 48, stride=2), Layer(48, 48)),
    (Layer(48, 64, stride=2), Layer(64, 64), Layer(64, 64, dilation=2), Layer(64, 64)),
)
UP = (
    (Layer(64, 48, size=1), Layer(48, 48)),
    (Layer(48, 32, size=1), Layer(32, 32)),
    (Layer(32, 16, size=1), Layer(16, 16)),
)
OUTPUTS = 7
OUTSIDE = 128  # the grey that stands for what lies beyond the photo's frame
_GRAIN, _MARGIN = 16, 8  # pixels


class Sight(NamedTuple):
    """What is seen in each square of 2 x 2 pixels. The first three are chances."""

    tip: np.ndarray  # that it is on a last joint
    core: np.ndarray  # that it is in the middle of one; so these are apart where fingers touch
    nail: np.ndarray  # that it is on a nail
    direction: np.ndarray  # toward its tip, as x + iy; shorter than 1 where in doubt
    width: np.ndarray  # of the finger, in pixels


def look_at(thumbnail: np.ndarray) -> Sight:
    """8-bit RGB, in which fingers are from 8 to 60 pixels wide."""
    rows, columns = thumbnail.shape[:2]
    height, width = (side + -side % _GRAIN + 2 * _MARGIN for side in (rows, columns))
    features = _framed(height, width, 4)
    features[1 + _MARGIN :, 1 + _MARGIN :][:rows, :columns, :3] = thumbnail - np.int16(OUTSIDE)
    outputs = _u_net(features)[1 + _MARGIN // 2 :, 1 + _MARGIN // 2 :, :OUTPUTS] / np.float32(UNIT)
    # The first output, whether there is skin, only helps the network to learn.
    _, tip, core, x, y, log_width, nail = outputs[: -(-rows // 2), : -(-columns // 2)].T.mT
    chances = map(probability, (tip, core, nail))
    return Sight(*chances, x + 1j * y, 20 * np.exp(log_width))  # type: ignore[call-arg]


def _u_net(features: np.ndarray) -> np.ndarray:
    numbers, skips = map(str, count()), []
    for level in DOWN:
        for layer in level:
            features = _convolved(features, layer, next(numbers))
        skips.append(features)
    for (narrow, merge), skip in zip(UP, skips[-2::-1], strict=True):
        small = _convolved(features, narrow, next(numbers))
        skip += small.repeat(2, 0)[1:-1].repeat(2, 1)[:, 1:-1]
        features = _convolved(np.minimum(skip, LIMIT, out=skip), merge, next(numbers))
    return convolve(converted("fingertips", next(numbers), _in_groups), features, rectify=False)


def _convolved(features: np.ndarray, layer: Layer, name: str) -> np.ndarray:
    """Convolve a map in its frame of zeros, which may be narrower than the kernels take."""
    if (apart := layer.dilation) > 1:  # each of the interleaved grids is a map of its own
        result = np.zeros_like(features)
        for y, x in np.ndindex(apart, apart):
            grid = np.s_[1 + y : -1 : apart, 1 + x : -1 : apart]
            own = _convolved(_in_frame(features[grid]), layer._replace(dilation=1), name)
            result[grid] = own[1:-1, 1:-1]
        return result
    if (lacking := NARROWEST + 2 - features.shape[1]) > 0:
        wider = _convolved(_in_frame(features[1:-1, 1:-1], lacking), layer, name)
        return _in_frame(wider[1:-1, 1 : -1 - lacking // layer.stride])
    if layer.size == 3 and layer.stride == 1 and len(features) > 3:
        return convolve_in_squares(converted("fingertips", name, _in_squares), features, False)
    return convolve(converted("fingertips", name, _in_groups), features, layer.stride)


def _framed(rows: int, columns: int, channels: int) -> np.ndarray:
    return np.zeros((rows + 2, columns + 2, channels), np.int16)


def _in_frame(features: np.ndarray, more_columns: int = 0) -> np.ndarray:
    """On maps this small, `np.pad` would take as long as the convolution."""
    rows, columns, channels = features.shape
    framed = _framed(rows, columns + more_columns, channels)
    framed[1:-1, 1 : 1 + columns] = features
    return framed


def _in_groups(kernel: np.ndarray, bias: np.ndarray) -> Weights:
    """The kernels take whole groups of channels, or pairs of colours, so zeros are added."""
    inputs, outputs = kernel.shape[2:]
    more = 1 if inputs == 3 else -inputs % GROUP, -outputs % GROUP
    padded = np.pad(kernel, [(0, count) for count in (0, 0, *more)])
    return layer_of(padded, np.pad(bias, (0, more[1])))


def _in_squares(kernel: np.ndarray, bias: np.ndarray) -> Weights:
    more = 0, -len(bias) % GROUP
    return winograd_layer_of(np.pad(kernel, ((0, 0), (0, 0), (0, 0), more)), np.pad(bias, more))
