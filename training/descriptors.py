"""Fit the descriptors, so that the same minutia gets the same bits in every impression."""

from itertools import product

import numpy as np
import torch
from torch.nn import functional

from ridgematch.match.core.records import BITS, CAPACITY
from ridgematch.match.preparation import descriptors
from ridgematch.match.preparation.layout import lay_out

from .augmentation.copies import Copy
from .augmentation.templates import roughened, stretched
from .fitting import as_arrays, fastest_precision, minimise, two_layers
from .mates import Mates, find_mates

HIDDEN, BATCH, STEPS = 256, 512, 3000
STRAINS = (0.06, 0.15)  # each copy is used once at each; the classifier decides what is too much
SHARPNESS = 16  # of the softmax over cosines


def fit_descriptor(copies: list[Copy], with_ridges: bool) -> dict[str, np.ndarray]:
    """Contrastive learning: each minutia must pick its mate out of a batch of impostors."""
    mates = [list(find_mates(copy.templates, copy.fingers)) for copy in copies]
    seen, pairs, fingers, chance = _examples(copies, mates, with_ridges)
    rng = np.random.default_rng(0)
    batches = iter(rng.choice(len(pairs), (STEPS, BATCH), p=chance / chance.sum()))
    model = two_layers(seen.shape[1], HIDDEN, BITS)
    places = _input_places()[:, : seen.shape[1] // 3]
    dropouts = torch.rand(8 * BATCH, places.shape[1]) > 0.06

    def loss() -> torch.Tensor:
        batch = next(batches)
        heading, skip = torch.rand(2 * BATCH, 1) * 2 * torch.pi, rng.integers(6 * BATCH)
        visible = heading.cos() * places[0] + heading.sin() * places[1] < 10 + 250 * torch.rand(
            2 * BATCH, 1
        )
        visible &= dropouts[skip : skip + 2 * BATCH]
        inputs = seen[pairs[batch].T.ravel()] * visible.repeat_interleave(3, 1)
        with fastest_precision():
            codes = functional.normalize(torch.tanh(3 * model(inputs.float())))
            alike = codes[:BATCH] @ codes[BATCH:].T
        same_finger = (fingers[batch, None] == fingers[batch]).fill_diagonal_(False)
        logits, truth = (
            (SHARPNESS * alike.float()).masked_fill(same_finger, -99),
            torch.arange(BATCH),
        )
        return functional.cross_entropy(logits, truth) + functional.cross_entropy(logits.T, truth)

    minimise(model, loss, STEPS, 0.004, 0.05)
    return {name: array.astype(np.float16) for name, array in as_arrays(model).items()}


def _examples(
    copies: list[Copy], mates: list[list[Mates]], with_ridges: bool
) -> tuple[torch.Tensor, np.ndarray, torch.Tensor, np.ndarray]:
    """All surroundings, pairs of their rows, each pair's finger, and how often to draw it."""
    rng = np.random.default_rng(0)
    names = sorted({copy.name for copy in copies})
    seen, pairs, fingers, chance, total = [], [], [], [], 0
    for (copy, found), strain in product(zip(copies, mates, strict=True), STRAINS):
        rows = []
        for template in copy.templates:
            index = np.arange(len(template))
            if rng.random() < 0.6:
                template = stretched(rng, template, strain)
            if not with_ridges:
                template, index = roughened(rng, template)
            prints, waves = lay_out([template], with_ridges)
            row_of = np.full(len(template) + CAPACITY, -1)
            count = prints["count"][0]
            row_of[prints["source"][0, :count]] = total + np.arange(count)
            rows.append(row_of[index])
            if count:
                seen.append(_surroundings(prints, waves))
                total += len(seen[-1])
        for first, second, in_first, in_second in found:
            both = np.c_[rows[first][in_first], rows[second][in_second]]
            both = both[both.min(1) >= 0]
            pairs.append(both)
            fingers += [names.index(copy.name) * 10_000 + copy.fingers[first]] * len(both)
            # A finger with many impressions has many pairs but no more minutiae.
            chance += [1 / ((copy.fingers == copy.fingers[first]).sum() - 1)] * len(both)
    return torch.cat(seen), np.concatenate(pairs), torch.tensor(fingers), np.array(chance)


def _surroundings(prints: np.ndarray, waves: np.ndarray) -> torch.Tensor:
    width = descriptors.NEIGHBOUR_INPUTS + (descriptors.RIDGE_INPUTS if waves.size else 0)
    seen = np.empty((prints["count"][0], width), np.float32)
    descriptors.look_around(prints[0], waves, seen)
    return torch.tensor(seen).bfloat16()


def _input_places() -> torch.Tensor:
    """Where each triple of inputs looks, so that training can hide one side as a border does."""
    y, x = (np.indices((descriptors.GRID,) * 2) - descriptors.GRID // 2) * descriptors.PITCH
    places = np.r_[(x + 1j * y).ravel(), descriptors.RING_SAMPLES]
    return torch.tensor(np.stack([places.real, places.imag]), dtype=torch.float32)
