"""What the small models have in common: two dense layers, their fitting and their files."""

from collections.abc import Callable
from pathlib import Path

import numpy as np
import torch
from torch.nn.functional import binary_cross_entropy_with_logits

from .model_folders import use_models

HIDDEN, STEPS = 32, 6000


def two_layers(inputs: int, hidden: int, outputs: int) -> torch.nn.Sequential:
    torch.manual_seed(0)
    layers = torch.nn.Linear(inputs, hidden), torch.nn.ReLU(), torch.nn.Linear(hidden, outputs)
    return torch.nn.Sequential(*layers)


def fastest_precision() -> torch.autocast:
    """bfloat16 where the processor has it; emulated, it is far slower than float32."""
    return torch.autocast("cpu", torch.bfloat16, torch.cpu._is_avx512_bf16_supported())


def minimise(
    model: torch.nn.Module, loss: Callable[[], torch.Tensor], steps: int, rate: float, decay: float
) -> None:
    optimizer = torch.optim.AdamW(model.parameters(), rate, weight_decay=decay, fused=True)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimizer, rate, steps, pct_start=0.1)
    for _ in range(steps):
        optimizer.zero_grad()
        loss().backward()
        optimizer.step()
        schedule.step()


def as_arrays(model: torch.nn.Sequential) -> dict[str, np.ndarray]:
    names = "hidden.kernel", "hidden.bias", "output.kernel", "output.bias"
    arrays = (np.ascontiguousarray(p.detach().numpy().T) for p in model.parameters())
    return dict(zip(names, arrays, strict=True))


def fit_model(
    inputs: np.ndarray,
    truth: np.ndarray,
    chance: np.ndarray,
    error: Callable[[torch.Tensor, torch.Tensor], torch.Tensor] = binary_cross_entropy_with_logits,
    batch: int = 1024,
    penalty: float = 0,
) -> dict[str, np.ndarray]:
    """A model of `truth`, by default of its log odds, fitted on rows drawn by their `chance`.

    A `penalty` on the squares of its weights keeps it from learning few rows by heart.
    """
    mean, scale = inputs.mean(0, dtype=float), inputs.std(0, dtype=float) + 1e-3
    standard = torch.tensor((inputs - mean) / scale, dtype=torch.float32)
    labels = torch.tensor(truth, dtype=torch.float32)
    batches = iter(
        np.random.default_rng(0).choice(len(truth), (STEPS, batch), p=chance / chance.sum())
    )
    model = two_layers(inputs.shape[1], HIDDEN, 1)

    def loss() -> torch.Tensor:
        rows = next(batches)
        squares = sum(one.square().sum() for one in model.parameters())
        return error(model(standard[rows])[:, 0], labels[rows]) + penalty * squares

    minimise(model, loss, STEPS, rate=0.01, decay=0.1)
    arrays = as_arrays(model)
    arrays["hidden.kernel"] /= scale[:, None]
    arrays["hidden.bias"] -= mean @ arrays["hidden.kernel"]
    return arrays


def save(folder: Path, name: str, arrays: dict[str, np.ndarray]) -> None:
    np.savez(folder / f"{name}.npz", allow_pickle=False, **arrays)
    use_models(folder)
