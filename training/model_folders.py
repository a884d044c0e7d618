"""Running ridgematch on a folder of models other than those it ships with."""

import shutil
import sys
from pathlib import Path

from ridgematch.extract.models import MODELS as EXTRACT_MODELS
from ridgematch.extract.network import layers
from ridgematch.extract.template.memory import forget_templates
from ridgematch.match import first_pass
from ridgematch.match.models import MODELS as MATCH_MODELS
from ridgematch.match.preparation import descriptors
from ridgematch.match.scoring import scale

HELD_OUT = "left-out.txt"  # in a folder of models: the databases and scenes that it has never seen
_ON_REAL_DATA = "ridges", "locator", "fingertips"
ROOT = Path(__file__).parents[1]


def use_models(folder: Path) -> None:
    """Read all models afresh: from `folder`, or else the shipped ones."""
    EXTRACT_MODELS.use(folder)
    MATCH_MODELS.use(folder)
    for derived in (
        layers.converted,
        descriptors._layers,
        scale.table,
        first_pass.key_version,
    ):
        derived.cache_clear()
    forget_templates()


def record_held_out(folder: Path, names: list[str]) -> None:
    """Note what a fit leaves out. Networks that are kept have seen what their own run did not."""
    record = folder / HELD_OUT
    earlier = record.read_text().split() if record.exists() else []
    fitted = [file for file in folder.glob("*.*") if file.stem in _ON_REAL_DATA]
    if fitted and sorted(earlier) != sorted(names):
        sys.exit(
            f"{folder}: its networks held out {', '.join(earlier) or 'no database'}; "
            "leave out the same, or train into a new folder"
        )
    folder.mkdir(parents=True, exist_ok=True)
    record.write_text("".join(f"{name}\n" for name in names))


def install(folder: Path) -> None:
    """Make the models that a folder has the shipped ones."""
    for model in shipped_models():
        if (folder / model.name).exists():
            shutil.copyfile(folder / model.name, model)


def shipped_models() -> list[Path]:
    files = (
        file for package in ("extract", "match") for file in (ROOT / package / "models").iterdir()
    )
    return sorted(file for file in files if file.suffix in (".npz", ".json"))
