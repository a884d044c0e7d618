"""The small fitted models of scoring: two dense layers each."""

import numpy as np

from ...extract.compiling import inline, kernel
from ...extract.models import Weights

Layer = tuple[np.ndarray, np.ndarray]  # weights, inputs by outputs; and bias


def apply(weights: Weights, inputs: np.ndarray) -> np.ndarray:
    """One value for each row of inputs.

    Not by BLAS: its rounding may depend on the other rows, and its threads would fight ours.
    """
    first = weights["hidden.kernel"], weights["hidden.bias"]
    last = weights["output.kernel"].ravel(), weights["output.bias"]
    outputs = np.empty(len(inputs), np.float32)
    _apply(np.ascontiguousarray(inputs, np.float32), first, last, np.empty_like(first[1]), outputs)
    return outputs


@kernel
def _apply(
    inputs: np.ndarray, first: Layer, last: Layer, hidden: np.ndarray, outputs: np.ndarray
) -> None:
    weights, bias = last
    for row in range(len(inputs)):
        _dense(inputs[row], first, hidden)
        total = bias[0]
        for unit in range(len(hidden)):
            total += weights[unit] * max(hidden[unit], np.float32(0))
        outputs[row] = total


@inline
def _dense(values: np.ndarray, layer: Layer, sums: np.ndarray) -> None:
    weights, bias = layer
    for output in range(len(sums)):
        sums[output] = bias[output]
    for feature in range(len(values)):
        value, row = values[feature], weights[feature]
        for output in range(len(sums)):
            sums[output] += value * row[output]
