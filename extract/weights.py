"""The fitted constants of extraction, which are part of the package like its code."""

from functools import cache
from importlib.resources import files

import numpy as np

FOLDER = files(__package__) / "models"


@cache
def weights(name: str) -> dict[str, np.ndarray]:
    """The arrays of one model; `benchmarks/training` makes them."""
    with (FOLDER / f"{name}.npz").open("rb") as stream, np.load(stream) as arrays:
        return {key: arrays[key].astype(np.float32) for key in arrays}
