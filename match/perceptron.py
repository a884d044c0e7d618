"""The small fitted models of matching: two dense layers each."""

from functools import cache
from importlib.resources import files

import numpy as np

from .compiling import kernel

FOLDER = files(__package__) / "models"


@cache
def model(name: str) -> dict[str, np.ndarray]:
    """The arrays of one model; `benchmarks/training` makes them."""
    with (FOLDER / f"{name}.npz").open("rb") as stream, np.load(stream) as arrays:
        return {key: arrays[key].astype(np.float32) for key in arrays}


def apply(weights: dict[str, np.ndarray], inputs: np.ndarray) -> np.ndarray:
    """One row of outputs for each row of inputs."""
    hidden = np.maximum(_dense(inputs, weights["hidden.kernel"], weights["hidden.bias"]), 0)
    return _dense(hidden, weights["output.kernel"], weights["output.bias"])


def _dense(inputs: np.ndarray, weights: np.ndarray, bias: np.ndarray) -> np.ndarray:
    # Not BLAS: its rounding may depend on the other rows, and its threads would fight ours.
    outputs = np.tile(bias, (len(inputs), 1))
    _add_products(np.ascontiguousarray(inputs, np.float32), weights, outputs)
    return outputs


@kernel
def _add_products(inputs: np.ndarray, weights: np.ndarray, outputs: np.ndarray) -> None:
    for first in range(0, len(inputs), 16):  # so many rows of outputs stay in the nearest cache
        for feature in range(inputs.shape[1]):
            column = weights[feature]
            for row in range(first, min(first + 16, len(inputs))):
                value, sums = inputs[row, feature], outputs[row]
                if value != 0:
                    for output in range(len(column)):
                        sums[output] += value * column[output]
