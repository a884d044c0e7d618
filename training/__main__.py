"""Fit every model of ridgematch: `python -m training FOLDER [--leave-out NAME...]`.

Networks already in FOLDER are kept, and a run that was stopped goes on from its last checkpoint.
"""

import argparse
from pathlib import Path

import torch

from ridgematch.match.scoring.classifier import MINUTIA, RIDGE, SMALL

from . import scenes
from .artwork import fit_artwork
from .augmentation.copies import copies_of
from .classifier import fit_classifier, fit_normalization
from .databases import Database, folders, load
from .descriptors import fit_descriptor
from .examples import examples
from .fingertips.network import fit_fingertips
from .fitting import save
from .locator.network import fit_locator
from .minutia_quality import fit_quality
from .model_folders import install, record_held_out, use_models
from .pose import fit_pose
from .residue import fit_residue
from .ridges.network import fit_ridges
from .scales import fit_scales
from .security_paper import fit_security_paper

NETWORKS = {  # how each is fitted, and for how many steps
    "ridges": (fit_ridges, 24_000),
    "locator": (fit_locator, 36_000),
    "fingertips": (fit_fingertips, 14_000),
}
SMALL_MODELS = "small"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument(
        "--leave-out",
        nargs="+",
        default=[],
        metavar="NAME",
        help="databases or groups of scenes, or the start of their names",
    )
    parser.add_argument(
        "--only", choices=[*NETWORKS, SMALL_MODELS], help="one network, or all else"
    )
    parser.add_argument("--start", type=Path, help="with --only: weights from which to learn on")
    parser.add_argument("--steps", type=int, help="with --only: how long to train")
    parser.add_argument("--install", action="store_true", help="copy the result into the source")
    arguments = parser.parse_args()
    if (arguments.start or arguments.steps) and arguments.only not in NETWORKS:
        parser.error("--start and --steps need --only with a network")
    names = [*(folder.name for folder in folders()), *scenes.GROUPS]
    held_out = [name for name in names if name.startswith(tuple(arguments.leave_out))]
    record_held_out(arguments.folder, held_out)
    torch.set_num_threads(1)  # the batches are too small to share, and two runs fit side by side
    torch.manual_seed(0)
    databases = [load(folder) for folder in folders() if folder.name not in held_out]
    groups = [group for group in scenes.GROUPS if group not in held_out]
    for name, (fit, steps) in NETWORKS.items():
        file = arguments.folder / f"{name}.npz"
        if arguments.only in (None, name) and not file.exists():
            print(f"Training the network {name}", flush=True)
            fit(databases, groups, file, arguments.steps or steps, arguments.start)
    if arguments.only in (None, SMALL_MODELS):
        fit_small_models(databases, groups, arguments.folder)
    if arguments.install:
        install(arguments.folder)


def fit_small_models(databases: list[Database], groups: list[str], folder: Path) -> None:
    """Fit them in the order of their dependence. Until each is fitted, the shipped one serves."""
    use_models(folder)
    print("Fitting the paper, the residue, the minutia quality and the descriptors", flush=True)
    save(folder, "security_paper", fit_security_paper(databases, groups))
    save(folder, "residue", fit_residue(databases))
    save(folder, "minutia_quality", fit_quality(databases))
    grouped = [copies_of(database) for database in databases]
    copies = [copy for group in grouped for copy in group]
    save(folder, "ridge_descriptor", fit_descriptor(copies, with_ridges=True))
    save(folder, "artwork", fit_artwork(databases))
    save(folder, "pose", fit_pose(databases))
    save(folder, "minutia_descriptor", fit_descriptor(copies, with_ridges=False))
    for kind in (RIDGE, MINUTIA, SMALL):
        print(f"Fitting the {kind.name} classifier and score normalisation", flush=True)
        found = examples(copies, kind)
        save(folder, f"{kind.name}_classifier", fit_classifier(found, kind))
        save(folder, f"{kind.name}_normalization", fit_normalization(found, kind))
    fit_scales([group[0] for group in grouped], folder)


if __name__ == "__main__":
    main()
