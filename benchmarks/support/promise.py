"""Observed false matches as a multiple of the promised ones."""

import numpy as np

SCORES = np.array([20, 30, 40])
PROMISE_TITLES = [f"At {score}" for score in SCORES]


def promise_cells(strangers: np.ndarray, scores: np.ndarray = SCORES) -> list[str]:
    """The number of scores; then for each of `scores` the multiple, and the count."""
    counts = (strangers[:, None] >= scores).sum(0)
    ratios = counts / len(strangers) * 10 ** (scores / 10)
    return [
        f"{len(strangers):,}",
        *(f"{ratio:.2f} ({count})" for ratio, count in zip(ratios, counts, strict=True)),
    ]
