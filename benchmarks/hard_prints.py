"""Prints on patterned paper, latents and cheap sensors, beside the latest release.

The damage is synthetic, and laid on the nine real FVC sets. A refusal counts as a miss.
"""

import warnings
from collections import defaultdict
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import cv2
import numpy as np

import ridgematch as rm
from ridgematch.evaluation.rates.error_rates import error_curve, error_rates
from ridgematch.extract.template import positions
from samples import security_paper
from training.databases import Database, load

from .support.calibration import CALIBRATION_TITLES, calibration_cells
from .support.held_out import folders_to_measure
from .support.peers import RELEASE, peer
from .support.tables import print_heading, print_row
from .support.timed_tasks import scores_between
from .support.unseen_paper import UNSEEN

INK, PATTERN = 0.6, 0.55  # shares of the print's contrast, and of the paper's light
SPACINGS = 7, 13  # pixels; those that are most like ridges
SHEETS = 4  # for each database, so that two impressions of every finger lie on each

Spoil = Callable[[np.ndarray, np.ndarray, int], np.ndarray]
"""Takes an image, the x and y of the middle of its print, and a seed."""


class Trial(NamedTuple):
    spoil: Spoil
    dpi: float | None = None
    are_both_spoiled: bool = False  # in a genuine pair
    is_on_paper: bool = False  # then an impostor pair lies on one sheet


def on_paper(
    patterns: tuple[security_paper.Pattern, ...], image: np.ndarray, _middle: np.ndarray, seed: int
) -> np.ndarray:
    ink = security_paper.draw(patterns[seed % len(patterns)], seed, image.shape, SPACINGS)
    return (235 * (1 - PATTERN * ink) * (1 - INK * _darkness(image))).astype(np.uint8)


def latent(image: np.ndarray, _middle: np.ndarray, seed: int) -> np.ndarray:
    """Dark, faint and grainy, under blotches."""
    rng = np.random.default_rng([seed, int(image.sum())])
    fields = (cv2.GaussianBlur(rng.normal(size=image.shape), (0, 0), s) for s in (1, 5, 14))
    grain, blotches, left = (one / one.std() for one in fields)
    ridges = _darkness(image) * (0.7 + 0.3 * left).clip(0, 1)
    return (95 - 45 * ridges + 7 * grain - 30 * (blotches - 0.6).clip(0, 1)).astype(np.uint8)


def square(
    side: int, scale: float, image: np.ndarray, middle: np.ndarray, _seed: int
) -> np.ndarray:
    left, top = (middle - side / 2).round().astype(int).clip(0, np.array(image.shape[::-1]) - side)
    part = image[top : top + side, left : left + side]
    return cv2.resize(part, None, None, scale, scale, cv2.INTER_AREA)


TRIALS = {
    "On paper of kinds held out": Trial(partial(on_paper, UNSEEN), is_on_paper=True),
    "On paper of kinds fitted on": Trial(
        partial(on_paper, security_paper.PATTERNS), is_on_paper=True
    ),
    "Latent": Trial(latent),
    "96 x 96 px at 250 dpi, both": Trial(partial(square, 192, 0.5), 250, are_both_spoiled=True),
    "A square of 128 px": Trial(partial(square, 128, 1), 500),
}


def main() -> None:
    warnings.simplefilter("ignore", rm.RidgematchWarning)
    results = defaultdict(list)
    with peer(RELEASE) as release:
        systems = {"Now": scores_between, RELEASE: partial(release, "scores_between")}
        for folder in folders_to_measure(__doc__):
            if folder.name.startswith("FVC") and "DB4" not in folder.name:
                for key, result in measured(load(folder), systems).items():
                    results[key].append(result)
    print_results(results)


def measured(database: Database, systems: dict[str, Callable], trials: dict = TRIALS) -> dict:
    """Give for each trial and system the scores of the genuine pairs and those of the impostors."""
    middles = [positions(one).mean(0) for one in database.templates()]
    sheets = np.arange(len(middles)) % SHEETS
    seeds = (SHEETS * sum(database.name.encode()) + sheets).tolist()
    same, results = database.fingers[:, None] == database.fingers, {}
    for name, trial in trials.items():
        probes = list(map(trial.spoil, database.images, middles, seeds))
        for system, scores_of in systems.items():
            mutual, against_whole = scores_of(probes, trial.dpi, database.images)
            scores = mutual if trial.are_both_spoiled else against_whole
            impostors = scores[np.triu(~same) if trial.are_both_spoiled else ~same]
            if trial.is_on_paper:
                impostors = mutual[np.triu(~same & (sheets[:, None] == sheets))]
            results[name, system] = scores[same & ~np.eye(len(same), dtype=bool)], impostors
    return results


def print_results(results: dict[tuple[str, str], list]) -> None:
    titles = "Missed at 40 %", "EER %", "Impostor pairs", *CALIBRATION_TITLES
    print_heading("Probes", "Version", *titles)
    for key, sets in results.items():
        genuine, impostors = map(np.concatenate, zip(*sets, strict=True))
        rates = np.mean(genuine < 40), np.mean([_eer(*one) for one in sets])
        print_row([*key, *(f"{100 * one:.2f}" for one in rates), *calibration_cells(impostors)])


def _eer(genuine: np.ndarray, impostors: np.ndarray) -> float:
    scores = np.concatenate([genuine, impostors])
    return error_rates(error_curve(scores, np.arange(len(scores)) < len(genuine))).eer


def _darkness(image: np.ndarray) -> np.ndarray:
    low, high = np.quantile(image, [0.01, 0.9])
    return ((high - image) / (high - low)).clip(0, 1)


if __name__ == "__main__":
    main()
