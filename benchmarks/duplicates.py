"""Duplicates among 10,000 templates, and how many of those of exhaustive matching are missed.

The gallery holds real prints, each under an id of its own, and synthetic filler. Fillers that stem
from one finger are often duplicates too. Exhaustive matching is run for a sample of the templates.
"""

import warnings
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import ridgematch as rm
from ridgematch.input.operating_point import OperatingPoint

from .support.filler import filler, real_prints
from .support.processes import on_cores, seconds_of
from .support.tables import print_heading, print_row

SIZE, SAMPLE = 10_000, 128  # the sample is of each kind


def main() -> None:
    warnings.simplefilter("ignore", rm.RidgematchWarning)
    named, sources = real_prints()
    templates = [template for _, template in [*named, *filler(sources, range(len(named), SIZE))]]
    found: list[tuple[str, str, float]] = []
    with TemporaryDirectory() as folder, rm.Gallery(Path(folder, "gallery.db")) as gallery:
        gallery.add_all((str(place), template) for place, template in enumerate(templates))
        with on_cores(2):
            seconds = seconds_of(lambda: found.extend(gallery.duplicates(jobs=2)))
    print(f"{len(found):,} pairs among {SIZE:,} templates in {seconds:.0f} s on two cores.")
    listed = {frozenset((int(first), int(second))) for first, second, _ in found}
    print_heading("Sample", "Pairs by exhaustive matching", "Missed", "Missed %")
    rng, least = np.random.default_rng(0), OperatingPoint().threshold_for(SIZE - 1)
    for kind, places in (("Real", range(len(named))), ("Filler", range(len(named), SIZE))):
        sample = rng.choice(places, SAMPLE, replace=False)
        rows, columns = np.nonzero(
            rm.score_matrix([templates[n] for n in sample], templates) >= least
        )
        true = {
            frozenset(pair)
            for pair in zip(sample[rows], columns, strict=True)
            if len(set(pair)) > 1
        }
        missed = len(true - listed)
        print_row([kind, f"{len(true):,}", missed, f"{100 * missed / len(true):.2f}"])


if __name__ == "__main__":
    main()
