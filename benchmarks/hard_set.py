"""Whether the error rate on the hard synthetic set moves when accuracy does. Needs no real data."""

import tempfile
import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np

import ridgematch as rm
from ridgematch.evaluation.rates.error_rates import error_curve, error_rates
from ridgematch.match import score_pairs
from ridgematch.synthesis.sets import write_set
from training.databases import all_pairs, load

from .stages import enhanced_by
from .support.tables import print_heading, print_row

FINGERS, IMPRESSIONS, SEED = 15, 8, 1


def main() -> None:
    warnings.simplefilter("ignore", rm.RidgematchWarning)
    with tempfile.TemporaryDirectory() as scratch:
        write_set(Path(scratch, "hard"), FINGERS, IMPRESSIONS, SEED, hard=True)
        database = load(Path(scratch, "hard"))
    pairs, genuine = all_pairs(database.fingers)
    whole = database.templates()
    bare = [replace(one, cells=one.cells[:0, :0]) for one in whole]
    thinned = [replace(one, minutiae=np.delete(one.minutiae, np.s_[2::5])) for one in whole]
    gabor = [enhanced_by("gabor", image) for image in database.images]
    print_heading("System", "EER %", "FMR1000 %")
    for name, templates, matcher in (
        ("The product", whole, "default"),
        ("With every fifth minutia lost", thinned, "default"),
        ("Without the ridge map", bare, "default"),
        ("The paper's matcher", whole, "paper"),
        ("Gabor filters for the network", gabor, "default"),
    ):
        rates = error_rates(error_curve(score_pairs(templates, pairs, matcher), genuine))
        print_row([name, f"{100 * rates.eer:.2f}", f"{100 * rates.fmr1000:.2f}"])


if __name__ == "__main__":
    main()
