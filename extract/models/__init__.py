"""The fitted constants, which are part of the package like its code. `training/` makes them."""

from importlib.resources import files
from importlib.resources.abc import Traversable

import numpy as np

Weights = dict[str, np.ndarray]


class ModelFolder:
    """Models by name, each read on first use."""

    def __init__(self, shipped: Traversable) -> None:
        self._shipped = shipped
        self.use(shipped)

    def use(self, folder: Traversable) -> None:
        """From now on, read those models from this folder that it has."""
        self._folder = folder
        self._loaded: dict[str, Weights] = {}

    def file(self, name: str) -> Traversable:
        return self._folder / name if (self._folder / name).is_file() else self._shipped / name

    def __getitem__(self, name: str) -> Weights:
        if name not in self._loaded:
            with self.file(f"{name}.npz").open("rb") as stream, np.load(stream) as arrays:
                self._loaded[name] = {key: arrays[key].astype(np.float32) for key in arrays}
        return self._loaded[name]

    def run(self, name: str, inputs: np.ndarray) -> np.ndarray:
        """Give the outputs of a model of two dense layers."""
        model = self[name]
        hidden = np.maximum(inputs @ model["hidden.kernel"] + model["hidden.bias"], 0)
        return hidden @ model["output.kernel"] + model["output.bias"]


MODELS = ModelFolder(files(__name__))
