"""Measuring each database with models that have never seen it."""

import argparse
from collections.abc import Iterator
from pathlib import Path

from training.databases import folders
from training.model_folders import LEFT_OUT, use_models


def folders_to_measure(description: str | None) -> Iterator[Path]:
    """Every database with the shipped models; or each with models that have never seen it."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument(
        "--left-out",
        nargs="+",
        type=Path,
        metavar="MODELS",
        default=[],
        help="folders made by training --leave-out",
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
