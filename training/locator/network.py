"""Train the locator. `LocatorNetwork.forward` mirrors `extract/locator/network.py`."""

from collections.abc import Collection
from itertools import count
from pathlib import Path

import numpy as np
import torch
from numpy.random import Generator
from torch.nn import functional

from ridgematch.extract.core.settings import BLOCK
from ridgematch.extract.locator.network import CELL, FIELDS, inputs_of

from ..databases import Database, in_parallel, synthetic_prints
from ..grounds import DRAWN, Grounds
from ..networks import BlockNetwork, Example, Run, fit, in_blocks, stacked
from .prints import labelled
from .windows import Window, Windows

RATE = 0.005
BATCHES = (64, 44), (80, 30), (96, 22), (128, 14)  # the side of the windows, and their number
MINING = 600  # steps from one search for false alarms to the next
LAYERS = {
    "stem": (BLOCK**2 + FIELDS, 32, 3),
    "to_middle": (32, 64, 3),
    "middle_1": (64, 64, 3),
    "middle_2": (64, 64, 3),
    "to_coarse": (64, 64, 3),
    "coarse_1": (64, 64, 3),
    "coarse_2": (64, 64, 3),
    "coarse_3": (64, 64, 3),
    "from_coarse": (64, 256, 1),
    "head": (64, 32, 1),
}


class LocatorNetwork(BlockNetwork):
    def __init__(self) -> None:
        super().__init__(LAYERS)

    def forward(self, blocks: torch.Tensor) -> torch.Tensor:
        middle = self.convolve("to_middle", self.convolve("stem", blocks).relu(), 2).relu()
        middle = self.refine("middle_2", self.refine("middle_1", middle))
        coarse = self.refine("coarse_1", self.convolve("to_coarse", middle, 2).relu())
        coarse = self.refine("coarse_3", self.refine("coarse_2", coarse))
        return self.convolve("head", middle + self.enlarge("from_coarse", coarse))


def fit_locator(
    databases: list[Database], scenes: Collection[str], file: Path, steps: int, start: Path | None
) -> None:
    """Fit it on these prints and these groups of scenes. The ridge network labels the prints."""
    images = [*(database.images for database in databases), synthetic_prints(min(DRAWN, steps))]
    prints = [in_parallel(labelled, group) for group in images]
    prints = [[one for one in group if len(one.places)] for group in prints]
    prints += prints[-1:] * (len(databases) // 6)  # synthetic prints are the most like artwork
    windows = Windows(prints, Grounds(scenes, min(DRAWN, steps)))
    train(LocatorNetwork(), windows, Run(file, steps, RATE, start=start))


def train(network: LocatorNetwork, windows: Windows, run: Run) -> None:
    """The places that deceive the network are shown again later."""
    steps = count()

    @torch.no_grad()
    def odds_of(grey: np.ndarray) -> np.ndarray:
        output = network.outputs(torch.from_numpy(blocks_of(grey))[None])
        return output[0, : len(grey) // CELL, : grey.shape[1] // CELL, 0].contiguous().numpy()

    def losses(rng: Generator) -> torch.Tensor:
        if next(steps) % MINING == MINING // 10:
            windows.mine(rng, odds_of)
        drawn = windows.batch(rng, *BATCHES[rng.integers(len(BATCHES))])
        blocks, *truth = stacked([_example(window) for window in drawn])
        return _losses(network.outputs(blocks), *truth)

    fit(network, losses, run)


def blocks_of(grey: np.ndarray) -> np.ndarray:
    """The network's input, with its channels last."""
    signal, fields = inputs_of(grey)
    return np.dstack([in_blocks(signal), fields.transpose(1, 2, 0)])


def _example(window: Window) -> Example:
    return blocks_of(window.grey), *window[1:4], np.full((1, 1), window.is_photo)


def _losses(
    output: torch.Tensor,
    skin: torch.Tensor,
    log_period: torch.Tensor,
    pattern: torch.Tensor,
    is_photo: torch.Tensor,
) -> torch.Tensor:
    """A small frame has few cells, so each of them counts for more."""
    entropy = functional.binary_cross_entropy_with_logits
    weight = skin.abs() / ((skin != 0).float().mean((1, 2), keepdim=True) + 0.1).sqrt()
    on_skin = weight * (skin > 0)
    error = functional.smooth_l1_loss(output[..., 2], 4 * log_period, reduction="none", beta=0.2)
    return torch.stack(
        [
            entropy(output[..., 0], (skin > 0).float(), weight),
            entropy(output[..., 1], is_photo.expand_as(skin), on_skin) * 0.5,
            (error * on_skin).mean() * 0.5,
            entropy(output[..., 3], (pattern > 0).float(), pattern.abs()) * 0.6,
        ]
    )
