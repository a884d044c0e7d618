"""The small fitted models of matching: two dense layers each."""

from typing import NamedTuple

import numpy as np

from ...extract.compiling import inline, kernel
from ...extract.models import Weights

Layer = tuple[np.ndarray, np.ndarray]  # weights, inputs by outputs; and bias


class Batch(NamedTuple):
    """A model, and the memory to run it on some rows."""

    first: Layer
    second: Layer
    inputs: np.ndarray
    hidden: np.ndarray
    outputs: np.ndarray
    active: np.ndarray


def apply(weights: Weights, inputs: np.ndarray) -> np.ndarray:
    """One row of outputs for each row of inputs."""
    batch = batch_of(weights, np.ascontiguousarray(inputs, np.float32))
    _run(batch)
    return batch.outputs


def batch_of(weights: Weights, inputs: np.ndarray) -> Batch:
    """All that `forward` needs, since a kernel cannot allocate."""
    first = weights["hidden.kernel"], weights["hidden.bias"]
    second = weights["output.kernel"], weights["output.bias"]
    hidden, outputs = (np.empty((len(inputs), len(b)), np.float32) for _, b in (first, second))
    active = np.empty(inputs.shape[1] + hidden.shape[1], np.intp)
    return Batch(first, second, inputs, hidden, outputs, active)


@inline
def forward(batch: Batch) -> None:
    """Not by BLAS: its rounding may depend on the other rows, and its threads would fight ours."""
    first, second, inputs, hidden, outputs, active = batch
    for row in range(len(inputs)):
        _dense(inputs[row], first, active, hidden[row])
        for unit in range(hidden.shape[1]):
            hidden[row, unit] = max(hidden[row, unit], np.float32(0))
    for row in range(len(inputs)):
        _dense(hidden[row], second, active, outputs[row])


@kernel
def _run(batch: Batch) -> None:
    forward(batch)


@inline
def _dense(values: np.ndarray, layer: Layer, active: np.ndarray, sums: np.ndarray) -> None:
    """Half the inputs are zero and are passed over; the rest go four at a time."""
    weights, bias = layer
    for output in range(len(sums)):
        sums[output] = bias[output]
    count = 0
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
