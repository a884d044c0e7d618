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
    active = np.empty(inputs.shape[1] + 1, np.intp)
    _add_products(np.ascontiguousarray(inputs, np.float32), weights, active, outputs)
    return outputs


@kernel
def _add_products(
    inputs: np.ndarray, weights: np.ndarray, active: np.ndarray, outputs: np.ndarray
) -> None:
    """Half the inputs are zero and are passed over; the rest go four at a time."""
    for row in range(len(inputs)):
        values, sums, count = inputs[row], outputs[row], 0
        for feature in range(len(values)):
            active[count] = feature
            count += values[feature] != 0
        for first in range(0, count - 3, 4):
            a, b, c, d = active[first], active[first + 1], active[first + 2], active[first + 3]
            p, q, r, s = values[a], values[b], values[c], values[d]
            wa, wb, wc, wd = weights[a], weights[b], weights[c], weights[d]
            for output in range(len(sums)):
                sums[output] += p * wa[output] + q * wb[output] + r * wc[output] + s * wd[output]
        for last in range(count - count % 4, count):
            p, wa = values[active[last]], weights[active[last]]
            for output in range(len(sums)):
                sums[output] += p * wa[output]
