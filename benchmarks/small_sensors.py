"""A small sensor for enrolment too: FNMR of `verify` by the number of captures enrolled.

A capture is a square of a real impression, placed at random round the middle of the print. The
probe and the enrolled captures are of different impressions. A refused probe counts as a miss.
"""

import warnings
from collections import defaultdict
from contextlib import suppress

import numpy as np

import ridgematch as rm
from ridgematch.extract.template import positions
from ridgematch.input.operating_point import OperatingPoint
from ridgematch.match import score_pairs
from training.databases import Database, load

from .support.held_out import folders_to_measure
from .support.tables import print_heading, print_row

SIDES, ENROLLED = (160, 128, 96, 80), (1, 4, 7, 14, 21)
CAPTURES = 3  # of each impression
SCATTER = 25  # pixels along each axis, by which a finger misses its usual place


def main() -> None:
    warnings.simplefilter("ignore", rm.RidgematchWarning)
    missed = defaultdict(list)
    for folder in folders_to_measure(__doc__):
        if folder.name.startswith("FVC") and "DB4" not in folder.name:
            database = load(folder)
            middles = [positions(template).mean(0) for template in database.templates()]
            for side in SIDES:
                missed[side] += _misses(database, middles, side)
    print_heading("Sensor", *(f"{count} enrolled" for count in ENROLLED))
    for side in SIDES:
        rates = (f"{100 * rate:.1f}" for rate in np.mean(missed[side], axis=0))
        print_row([f"{side} px, {side * 25.4 / 500:.1f} mm", *rates])


def _misses(database: Database, middles: list[np.ndarray], side: int) -> list[list[bool]]:
    """Tell for each probe whether it is missed with each number of captures."""
    rng, count = np.random.default_rng(side), len(middles)
    captures = [
        _capture(rng, image, middle, side)
        for _ in range(CAPTURES)
        for image, middle in zip(database.images, middles, strict=True)
    ]
    misses = []
    for own, probe in enumerate(captures[:count]):
        mates = np.flatnonzero(
            (database.fingers == database.fingers[own]) & (np.arange(count) != own)
        )
        order = (rng.permutation(mates) + count * np.arange(CAPTURES)[:, None]).ravel()
        enrolled = [captures[index] for index in order if captures[index]]
        misses.append([not (probe and _verifies(probe, enrolled[:most])) for most in ENROLLED])
    return misses


def _capture(
    rng: np.random.Generator, image: np.ndarray, middle: np.ndarray, side: int
) -> rm.Template | None:
    corner = (rng.normal(middle, SCATTER) - side / 2).astype(int)
    left, top = corner.clip(0, np.array(image.shape[::-1]) - side)
    with suppress(rm.RidgematchError):
        return rm.extract_template(image[top : top + side, left : left + side], 500)
    return None


def _verifies(probe: rm.Template, enrolled: list[rm.Template]) -> bool:
    pairs = np.array([(0, other) for other in range(1, len(enrolled) + 1)])
    least = OperatingPoint().threshold_for(len(enrolled))
    return bool(enrolled) and score_pairs([probe, *enrolled], pairs, "default").max() >= least


if __name__ == "__main__":
    main()
