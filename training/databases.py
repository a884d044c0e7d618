"""The real prints that benchmarks and training read, found through `RIDGEMATCH_DATA`."""

import os
import sys
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple, TypeVar

import numpy as np
from PIL import Image

from ridgematch.extract import extract
from ridgematch.extract.ridges.cropping import resample
from ridgematch.extract.template import Template
from ridgematch.input.resolution import known_database
from ridgematch.synthesis.finger import PATTERNS, Finger, grow_finger
from ridgematch.synthesis.impression import CAREFUL, CARELESS, press

Item = TypeVar("Item")
Result = TypeVar("Result")


class Database(NamedTuple):
    """Images at 500 dpi, and for each the number of its finger."""

    name: str
    files: list[Path]
    images: list[np.ndarray]
    fingers: np.ndarray

    def templates(self) -> list[Template]:
        return in_parallel(lambda image: extract(image).template, self.images)


def data_folder() -> Path:
    """The folder that holds `images/`, `templates/` and `wsq/`."""
    if not os.environ.get("RIDGEMATCH_DATA"):
        sys.exit("Set RIDGEMATCH_DATA to the data folder; docs/contributing.md describes it.")
    return Path(os.environ["RIDGEMATCH_DATA"])


def folders() -> list[Path]:
    return sorted(path for path in (data_folder() / "images").iterdir() if path.is_dir())


def load(folder: Path) -> Database:
    files = sorted(folder.glob("*_*.*"))
    images = [np.asarray(Image.open(file).convert("L")) for file in files]
    known = known_database(folder, images[0].shape[::-1])
    dpi = known.dpi if known else 500
    _, fingers = np.unique([file.stem.rpartition("_")[0] for file in files], return_inverse=True)
    return Database(folder.name, files, [resample(image, (dpi, dpi)) for image in images], fingers)


def synthetic_finger(seed: int) -> Finger:
    """None of these is among the samples that the tests read."""
    return grow_finger(np.random.default_rng(seed), PATTERNS[seed % 3], blemishes=12 * (seed % 4))


def synthetic_prints(count: int) -> list[np.ndarray]:
    """Make one impression each of so many fingers."""
    rng = np.random.default_rng(0)
    fingers = in_parallel(synthetic_finger, range(count))
    return [press(rng, one, CAREFUL if n % 5 else CARELESS).grey for n, one in enumerate(fingers)]


def all_pairs(fingers: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Every unordered pair of indices, and whether it is genuine."""
    pairs = np.column_stack(np.triu_indices(len(fingers), 1))
    return pairs, fingers[pairs[:, 0]] == fingers[pairs[:, 1]]


def in_parallel(function: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        return list(pool.map(function, items))
