"""Prints of any resolution and without a tag, against the same images with their resolution.

The real FVC sets are resized, and a frame is cut from the middle. A refusal counts as a miss.
"""

import warnings
from collections import defaultdict
from functools import partial
from itertools import product

import numpy as np

import ridgematch as rm
from ridgematch.extract.template import positions
from ridgematch.match import score_pairs
from training.databases import all_pairs, load

from .support.calibration import CALIBRATION_TITLES, calibration_cells
from .support.held_out import folders_to_measure
from .support.probes import at_scale, probes_of
from .support.tables import print_heading, print_row

SCALES = 0.35, 0.5, 0.62, 0.7, 0.85, 1, 1.4, 2, 3
FRAMES = {"Whole": (9999, 9999), "152 x 200": (152, 200), "96 x 96": (96, 96)}
EVERY = 8  # of so many impostor pairs, one is compared

Templates = list[rm.Template | None]


def main() -> None:
    warnings.simplefilter("ignore", rm.RidgematchWarning)
    missed, impostors = defaultdict(list), []
    for folder in folders_to_measure(__doc__):
        if not folder.name.startswith("FVC") or "DB4" in folder.name:
            continue
        database = load(folder)
        whole, (pairs, genuine) = database.templates(), all_pairs(database.fingers)
        for scale, frame, is_given in product(SCALES, FRAMES, (False, True)):
            probes = probes_of(database, whole, partial(captured, scale, FRAMES[frame], is_given))
            for is_alike, others in ((True, probes), (False, whole)):
                scores = _scores(probes, others, pairs[genuine])
                missed[is_alike, scale, frame, is_given].append(np.mean(scores < 40))
            if not is_given:
                impostors.append(_scores(probes, probes, pairs[~genuine][::EVERY]))
    for is_alike, title in ((True, "Against each other"), (False, "Against whole prints")):
        print_heading(title, *FRAMES)
        for scale in SCALES:
            rates = [
                [missed[is_alike, scale, frame, given] for given in (0, 1)] for frame in FRAMES
            ]
            cells = ("{:.1f}, {:.1f}".format(*one) for one in 100 * np.mean(rates, 2))
            print_row([f"Scale {scale}", *cells])
    print_heading("Impostor pairs, untagged", *CALIBRATION_TITLES)
    print_row(calibration_cells(np.concatenate(impostors)))


def captured(
    scale: float, frame: tuple[int, int], is_given: bool, image: np.ndarray, whole: rm.Template
) -> rm.Template:
    resized = at_scale(scale, image)
    corner = np.rint(scale * positions(whole).mean(0) - np.array(frame) / 2).astype(int)
    left, top = np.minimum(corner, np.array(resized.shape[::-1]) - frame).clip(0)
    return rm.extract_template(
        resized[top:, left:][: frame[1], : frame[0]], 500 * scale if is_given else None
    )


def _scores(first: Templates, second: Templates, pairs: np.ndarray) -> np.ndarray:
    """Score each pair's first in the one list, with its second in the other."""
    both, pairs = [*first, *second], pairs + np.array([0, len(first)])
    is_read = np.array([one is not None for one in both])
    scores, are_read = np.zeros(len(pairs)), is_read[pairs].all(1)
    if are_read.any():
        read = [one for one in both if one is not None]
        scores[are_read] = score_pairs(read, np.cumsum(is_read)[pairs[are_read]] - 1, "default")
    return scores


if __name__ == "__main__":
    main()
