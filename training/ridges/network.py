"""Train the ridge network. `RidgeNetwork.forward` mirrors `extract/ridges/network.py`."""

from collections.abc import Collection
from itertools import count
from pathlib import Path

import cv2
import numpy as np
import torch
from numpy.random import Generator
from torch.nn import functional

from ridgematch.extract.ridges.network import GRAIN
from ridgematch.extract.ridges.normalization import normalize

from ..databases import Database, in_parallel, synthetic_finger
from ..fields import block_mean, local_mean
from ..grounds import DRAWN, Grounds
from ..networks import BlockNetwork, Echo, Example, Run, fit, in_blocks
from .patches import Patch, Patches
from .pseudo_labels import pseudo_labels_of

RATE, BATCH, SHOWN = 0.004, 16, 2.7  # the last is how often each patch is
SYNTHETIC_FINGERS = 120
MINING = 2500  # steps from one search for false alarms to the next
SKIN, CLARITY, RESIDUE, PLAIN = 19, 20, 21, 22  # channels of the output
LAYERS = {  # inputs, outputs, kernel side
    "stem": (18, 32, 3),
    "fine_1": (32, 32, 3),
    "to_middle": (32, 64, 3),
    "middle_1": (64, 64, 3),
    "to_coarse": (64, 64, 3),
    "coarse_1": (64, 64, 3),
    "coarse_2": (64, 64, 3),
    "from_coarse": (64, 256, 1),
    "middle_2": (64, 64, 3),
    "from_middle": (64, 128, 1),
    "fine_2": (32, 32, 3),
    "fine_3": (32, 32, 3),
    "head": (32, 32, 1),
}


class RidgeNetwork(BlockNetwork):
    def __init__(self) -> None:
        super().__init__(LAYERS)

    def forward(self, blocks: torch.Tensor) -> torch.Tensor:
        fine = self.refine("fine_1", self.convolve("stem", blocks).relu())
        middle = self.refine("middle_1", self.convolve("to_middle", fine, 2).relu())
        coarse = self.refine("coarse_1", self.convolve("to_coarse", middle, 2).relu())
        coarse = self.refine("coarse_2", coarse)
        middle = self.refine("middle_2", middle + self.enlarge("from_coarse", coarse))
        fine = self.refine("fine_2", fine + self.enlarge("from_middle", middle))
        return self.convolve("head", self.refine("fine_3", fine))


def fit_ridges(
    databases: list[Database], scenes: Collection[str], file: Path, steps: int, start: Path | None
) -> None:
    """Fit it on these prints and these groups of scenes. The shipped network labels the prints."""
    fingers = in_parallel(synthetic_finger, range(min(SYNTHETIC_FINGERS, steps)))
    grounds = Grounds(scenes, min(DRAWN, steps))
    patches = Patches([pseudo_labels_of(one) for one in databases], fingers, grounds)
    train(RidgeNetwork(), patches, grounds, Run(file, steps, RATE, start=start))


def train(network: RidgeNetwork, patches: Patches, grounds: Grounds, run: Run) -> None:
    """The grounds that deceive the network are shown again later."""
    steps, echo = count(1), Echo(SHOWN)

    @torch.no_grad()
    def odds_of(grey: np.ndarray) -> np.ndarray:
        grey = grey[: len(grey) // GRAIN * GRAIN, : grey.shape[1] // GRAIN * GRAIN]
        output = network.outputs(torch.from_numpy(blocks_of(grey))[None])
        return block_mean(output[0, ..., PLAIN].contiguous().numpy())

    def losses(rng: Generator) -> torch.Tensor:
        if next(steps) % MINING == MINING // 2:
            grounds.mine(rng, odds_of, zoom=2)
        blocks, *truth = echo.batch(rng, lambda: _example(patches.draw(rng)), BATCH)
        return _losses(network.outputs(blocks), *truth)

    fit(network, losses, run)


def blocks_of(grey: np.ndarray, surroundings: float = 1) -> np.ndarray:
    """The network's input, with its channels last."""
    signal, contrast, shade, *_ = normalize(grey, surroundings)
    return np.dstack([in_blocks(signal), contrast, shade])


def _example(patch: Patch) -> Example:
    """Whether a print is plain is asked only on its skin; all else is never plain."""
    is_told = (patch.foreground > 0.8) | (patch.is_plain == 0)
    return (
        blocks_of(patch.grey, patch.surroundings),
        in_blocks(patch.ridges),
        _flow_and_period(patch.ridges),
        patch.trust,
        patch.foreground,
        patch.residue,
        np.where(is_told, patch.is_plain, 0.5),
    )


def _flow_and_period(ridges: np.ndarray) -> np.ndarray:
    """Give each block the doubled orientation's cos and sin, 4 ln(period / 9), irregularity."""
    dx, dy = cv2.Scharr(ridges, -1, 1, 0) / 32, cv2.Scharr(ridges, -1, 0, 1) / 32
    slope = dx * dx + dy * dy
    energy = local_mean(slope, 4.4) + 1e-4
    cosine, sine = (
        local_mean(dy * dy - dx * dx, 4.4) / energy,
        local_mean(-2 * dx * dy, 4.4) / energy,
    )
    wavenumber = np.arcsin(
        np.sqrt(local_mean(slope, 8) / (local_mean(ridges**2, 8) + 1e-4)).clip(0.2, 0.99)
    )
    irregularity = 1 - np.hypot(cosine, sine)
    return np.dstack([cosine, sine, 4 * np.log(2 * np.pi / wavenumber / 9), irregularity])


def _losses(
    output: torch.Tensor,
    ridges: torch.Tensor,
    fields: torch.Tensor,
    trust: torch.Tensor,
    foreground: torch.Tensor,
    residue: torch.Tensor,
    plain: torch.Tensor,
) -> torch.Tensor:
    def cross_entropy(channel: int, truth: torch.Tensor, weight: torch.Tensor) -> torch.Tensor:
        return functional.binary_cross_entropy_with_logits(output[..., channel], truth, weight)

    def nearby(values: torch.Tensor) -> torch.Tensor:
        return functional.avg_pool2d(values.mean(-1), 3, 1, 1)

    drawn = output[..., :16]
    # Minutiae are few pixels and all that matters, and they are where the flow is irregular.
    emphasis = trust * (1 + 12 * fields[..., 3].clamp(0, 0.25))
    with torch.no_grad():
        likeness = nearby(drawn * ridges) / (nearby(drawn**2) * nearby(ridges**2) + 1e-5).sqrt()
    return torch.stack(
        [
            (emphasis * (drawn - ridges).square().mean(-1)).mean() * 2,
            (trust * (output[..., 16:18] - fields[..., :2]).square().sum(-1)).mean() * 0.7,
            (trust * (output[..., 18] - fields[..., 2]).square()).mean() * 0.2,
            cross_entropy(SKIN, foreground.round(), (2 * foreground - 1).abs()) * 0.3,
            cross_entropy(CLARITY, likeness.clamp(0, 1) ** 4, trust) * 0.15,
            cross_entropy(RESIDUE, residue.round(), (2 * residue - 1).abs()) * 0.7,
            cross_entropy(PLAIN, plain.round(), (2 * plain - 1).abs()) * 0.12,
        ]
    )
