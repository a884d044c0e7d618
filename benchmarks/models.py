"""Running ridgematch on models other than those it ships with."""

import argparse
from collections.abc import Iterator
from pathlib import Path

from ridgematch.extract import network, weights
from ridgematch.match import matcher, perceptron, scale, screening

from .data import folders

LEFT_OUT = "left-out.txt"  # in a folder of models: the databases that it has never seen


def use_models(folder: Path) -> None:
    """Read all models from `folder`, afresh."""
    weights.FOLDER = perceptron.FOLDER = folder
    caches = weights.weights, network._layer, perceptron.model, scale.table, matcher._prepared
    for cached in (*caches, screening.key_edition):
        cached.cache_clear()


def folders_to_measure(description: str | None) -> Iterator[Path]:
    """Every database with the shipped models; or each with models that have never seen it."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument(
        "--left-out",
        nargs="+",
        type=Path,
        metavar="MODELS",
        default=[],
        help="folders made by benchmarks.training --leave-out",
    )
    unseen_by = {
        name: models
        for models in parser.parse_args().left_out
        for name in (models / LEFT_OUT).read_text().split()
    }
    for folder in folders():
        if folder.name in unseen_by:
            use_models(unseen_by[folder.name])
        if folder.name in unseen_by or not unseen_by:
            yield folder
