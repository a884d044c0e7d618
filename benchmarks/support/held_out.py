"""Measuring each database with models that have never seen it."""

import argparse
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from training import scenes
from training.databases import folders
from training.model_folders import HELD_OUT, shipped_models, use_models


class Unseen(NamedTuple):
    """What the models in use have not been fitted on; everything, for the shipped ones."""

    folders: list[Path]
    scenes: list[str]


def folders_to_measure(description: str | None) -> Iterator[Path]:
    """Every database with the shipped models; or each with models that have never seen it."""
    for group in groups_to_measure(description):
        yield from group


def groups_to_measure(description: str | None) -> Iterator[list[Path]]:
    """Group the folders to measure by the models that they share."""
    return (unseen.folders for unseen in fits_of(parser_for(description).parse_args().held_out))


def parser_for(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument(
        "--held-out",
        "--left-out",
        nargs="+",
        type=Path,
        metavar="MODELS",
        default=[],
        help="folders made by training --leave-out",
    )
    return parser


def fits_of(held_out: list[Path]) -> Iterator[Unseen]:
    """Put each folder of models in use in turn. The shipped ones stand in for any that it lacks."""
    if not held_out:
        yield Unseen(folders(), list(scenes.GROUPS))
    for names, models in sorted(((one / HELD_OUT).read_text().split(), one) for one in held_out):
        if lacking := [one.stem for one in shipped_models() if not (models / one.name).exists()]:
            print(f"{models} lacks {', '.join(lacking)}; the shipped models stand in.")
        use_models(models)
        unseen = [folder for folder in folders() if folder.name in names]
        yield Unseen(unseen, [group for group in scenes.GROUPS if group in names])
