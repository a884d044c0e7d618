"""Running ridgematch on a folder of models other than those it ships with."""

import shutil
from pathlib import Path

from ridgematch.extract.models import MODELS as EXTRACT_MODELS
from ridgematch.extract.network import unet
from ridgematch.match import first_pass
from ridgematch.match.models import MODELS as MATCH_MODELS
from ridgematch.match.preparation import descriptors
from ridgematch.match.preparation.cache import slot_of
from ridgematch.match.scoring import scale

LEFT_OUT = "left-out.txt"  # in a folder of models: the databases that it has never seen
ROOT = Path(__file__).parents[1]


def use_models(folder: Path) -> None:
    """Read all models from `folder`, afresh."""
    EXTRACT_MODELS.use(folder)
    MATCH_MODELS.use(folder)
    for derived in (
        unet._layer,
        descriptors._layers,
        scale.table,
        slot_of,
        first_pass.key_version,
    ):
        derived.cache_clear()


def install(folder: Path) -> None:
    """Make the models of a folder the shipped ones."""
    for package in ("extract", "match"):
        for model in (ROOT / package / "models").iterdir():
            if model.suffix in (".npz", ".json"):
                shutil.copyfile(folder / model.name, model)
