"""What the convolutional networks have in common: their layers, their files and their training."""

import time
from collections import deque
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import NamedTuple

import numpy as np
import torch
from numpy.random import Generator
from torch.nn import functional

from ridgematch.extract.core.settings import BLOCK

from .fitting import fastest_precision

Shape = tuple[int, int, int]
"""A layer's inputs, its outputs, and the side of its kernel."""

Example = tuple[np.ndarray, ...]
"""A network's input, and the truths that go with it."""

_REPORT = 250  # steps from one checkpoint to the next


class Run(NamedTuple):
    """One training. If it is stopped, the same command goes on from its last checkpoint."""

    file: Path  # for the weights; the checkpoint lies beside it
    steps: int
    rate: float
    seed: int = 0
    start: Path | None = None  # weights from which to learn on, at a third of the rate


class BlockNetwork(torch.nn.Module):
    """Named layers, as `extract/network/layers.py` runs them."""

    def __init__(self, shapes: dict[str, Shape]) -> None:
        super().__init__()
        self.shapes = shapes
        # Kernels are kept as matrices because Muon optimises matrices.
        self.kernels = torch.nn.ParameterDict()
        self.biases = torch.nn.ParameterDict()
        for name, (inputs, outputs, side) in shapes.items():
            fan_in = inputs * side * side
            self.kernels[name] = torch.randn(outputs, fan_in) * 0.6 / fan_in**0.5
            self.biases[name] = torch.zeros(outputs)

    def outputs(self, images: torch.Tensor) -> torch.Tensor:
        """Run a batch whose channels come last, as they do in the result."""
        with fastest_precision():
            return self(images.permute(0, 3, 1, 2)).permute(0, 2, 3, 1).float()

    def convolve(
        self, name: str, features: torch.Tensor, stride: int = 1, dilation: int = 1
    ) -> torch.Tensor:
        inputs, outputs, side = self.shapes[name]
        kernel = self.kernels[name].view(outputs, side, side, inputs).permute(0, 3, 1, 2)
        reach = dilation * ((side - 1) // 2)
        return functional.conv2d(features, kernel, self.biases[name], stride, reach, dilation)

    def refine(self, name: str, features: torch.Tensor) -> torch.Tensor:
        return features + self.convolve(name, features).relu()

    def enlarge(self, name: str, features: torch.Tensor) -> torch.Tensor:
        quads = self.convolve(name, features).permute(0, 2, 3, 1)
        count, rows, columns, _ = quads.shape
        quads = quads.reshape(count, rows, columns, 2, -1).transpose(2, 3)
        return quads.reshape(count, 2 * rows, 2 * columns, -1).permute(0, 3, 1, 2)

    def save(self, path: Path) -> None:
        arrays = {}
        for name, (inputs, outputs, side) in self.shapes.items():
            kernel = self.kernels[name].detach().T.reshape(side, side, inputs, outputs)
            arrays[f"{name}.kernel"] = kernel.contiguous().half().numpy()
            arrays[f"{name}.bias"] = self.biases[name].detach().half().numpy()
        np.savez(path, **arrays)

    def load(self, path: Path) -> None:
        with np.load(path) as arrays, torch.no_grad():
            for name, (_, outputs, _) in self.shapes.items():
                kernel = arrays[f"{name}.kernel"].reshape(-1, outputs).T
                self.kernels[name][:] = torch.tensor(kernel)
                self.biases[name][:] = torch.tensor(arrays[f"{name}.bias"])


def fit(network: BlockNetwork, losses: Callable[[Generator], torch.Tensor], run: Run) -> None:
    """Minimise the sum of the losses, each time of a fresh batch, and save the weights."""
    torch.set_flush_denormal(True)  # they slow a processor tenfold
    parts = network, _Muon(network.kernels.values()), torch.optim.Adam(network.biases.values())
    checkpoint, done = run.file.with_suffix(".checkpoint"), 0
    rate = run.rate / 3 if run.start else run.rate
    if run.start:
        network.load(run.start)
    if checkpoint.exists():
        done, states = torch.load(checkpoint)
        for part, state in zip(parts, states, strict=True):
            part.load_state_dict(state)
    rng, started, recent = np.random.default_rng([run.seed, done]), time.monotonic(), []
    for step in range(done + 1, run.steps + 1):
        each = losses(rng)
        network.zero_grad()
        each.sum().backward()
        torch.nn.utils.clip_grad_norm_(network.parameters(), 1.0)
        for optimizer in parts[1:]:
            share = min(step / 100, 1, 1.4 * (1 - (step - 1) / run.steps))
            optimizer.param_groups[0]["lr"] = rate * share
            optimizer.step()
        recent.append(each.detach().numpy())
        if step % _REPORT == 0:
            seconds = time.monotonic() - started
            print(step, f"{seconds:.0f} s", np.mean(recent, 0).round(4), flush=True)
            recent.clear()
            torch.save((step, [part.state_dict() for part in parts]), run.file.with_suffix(".new"))
            run.file.with_suffix(".new").replace(checkpoint)
    network.save(run.file)
    checkpoint.unlink(missing_ok=True)
    torch.set_flush_denormal(False)


class Echo:
    """Drawing an example is as slow as learning from it, so each is shown several times."""

    def __init__(self, times: float, memory: int = 200) -> None:
        """An example may come back for so many batches."""
        self._times, self._memory = times, memory
        self._recent: deque[Example] = deque()

    def batch(self, rng: Generator, draw: Callable[[], Example], count: int) -> list[torch.Tensor]:
        fresh = [draw() for _ in range(round(count / self._times))]
        self._recent.extend(fresh)
        while len(self._recent) > self._memory * len(fresh):
            self._recent.popleft()
        again = rng.integers(len(self._recent), size=count - len(fresh))
        return stacked(fresh + [self._recent[index] for index in again])


def stacked(examples: list[Example]) -> list[torch.Tensor]:
    """Make one tensor for each member of the examples."""
    columns = (np.stack(arrays) for arrays in zip(*examples, strict=True))
    return [torch.from_numpy(column.astype(np.float32, copy=False)) for column in columns]


def in_blocks(image: np.ndarray) -> np.ndarray:
    """The pixels of each block, as its channels."""
    rows, columns = len(image) // BLOCK, image.shape[1] // BLOCK
    return image.reshape(rows, BLOCK, columns, BLOCK).swapaxes(1, 2).reshape(rows, columns, -1)


class _Muon(torch.optim.Optimizer):
    """Momentum whose steps are made orthogonal (Jordan and others, 2024).

    torch's own does that in bfloat16, which most processors have to emulate, slowly.
    """

    def __init__(self, matrices: Iterable[torch.Tensor]) -> None:
        super().__init__(matrices, {"lr": 0.0})

    @torch.no_grad()
    def step(self) -> None:
        rate = self.param_groups[0]["lr"]
        for matrix in self.param_groups[0]["params"]:
            momentum = self.state[matrix].setdefault("momentum", torch.zeros_like(matrix))
            direction = _orthogonal(matrix.grad.lerp(momentum.lerp_(matrix.grad, 0.05), 0.95))
            matrix.mul_(1 - 0.03 * rate).sub_(
                direction, alpha=0.2 * rate * max(matrix.shape) ** 0.5
            )


def _orthogonal(matrix: torch.Tensor) -> torch.Tensor:
    """Five Newton-Schulz steps bring all singular values near 1."""
    if len(matrix) > matrix.shape[1]:
        return _orthogonal(matrix.T).T
    matrix = matrix / (matrix.norm() + 1e-7)
    with fastest_precision():
        for _ in range(5):
            gram = matrix @ matrix.T
            matrix = 3.4445 * matrix + (2.0315 * gram @ gram - 4.775 * gram) @ matrix
    return matrix
