"""The real pipeline with the enhancement swapped, on the twelve FVC sets."""

import warnings
from collections import defaultdict
from functools import partial

import numpy as np

import ridgematch as rm
from ridgematch import stages
from ridgematch.evaluation.rates.error_rates import error_curve, error_rates
from ridgematch.extract.template import positions
from ridgematch.match import score_pairs
from training.databases import all_pairs, in_parallel, load

from .support.held_out import folders_to_measure
from .support.tables import print_heading, print_row

SAME_PLACE, SAME_DIRECTION = 6, np.radians(30)
METHODS = {"Nothing swapped": None, "Ours, handed back in": "network", "Gabor filters": "gabor"}


def main() -> None:
    warnings.simplefilter("ignore", rm.RidgematchWarning)
    rates, counts = defaultdict(list), defaultdict(lambda: np.zeros(4))
    for folder in folders_to_measure(__doc__):
        if not folder.name.startswith("FVC"):
            continue
        database = load(folder)
        pairs, genuine = all_pairs(database.fingers)
        found = [
            in_parallel(partial(enhanced_by, one), database.images) for one in METHODS.values()
        ]
        for name, own in zip(METHODS, found, strict=True):
            counts[name] += np.sum([_shared(*two) for two in zip(found[0], own, strict=True)], 0)
            figures = error_rates(error_curve(score_pairs(own, pairs, "default"), genuine))
            rates[name].append((figures.eer, figures.fmr1000))
    titles = "Usual minutiae found %", "Other minutiae %", "Mean EER %", "Mean FMR1000 %"
    print_heading("Enhanced image", *titles)
    for name, (kept, usual, others, total) in counts.items():
        shares = (f"{100 * share:.1f}" for share in (kept / usual, others / total))
        print_row([name, *shares, *(f"{100 * mean:.2f}" for mean in np.mean(rates[name], 0))])


def enhanced_by(method: str | None, image: np.ndarray) -> rm.Template:
    """The template of an image at 500 dpi. One that is refused is empty, and so scores 0."""
    try:
        return rm.extract_template(image, 500, enhanced=method and stages.enhance(image, method))
    except rm.RidgematchError:
        return rm.make_template(np.zeros((0, 3)))


def _shared(usual: rm.Template, own: rm.Template) -> tuple[int, ...]:
    distance = np.linalg.norm(positions(usual)[:, None] - positions(own), axis=2)
    turn = usual.minutiae["direction"][:, None] - own.minutiae["direction"]
    is_same = (distance <= SAME_PLACE) & (np.cos(turn) > np.cos(SAME_DIRECTION))
    return is_same.any(1).sum(), len(usual), (~is_same.any(0)).sum(), len(own)


if __name__ == "__main__":
    main()
