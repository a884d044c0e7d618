"""What `enrol` stores on the real FVC sets, of a finger's own captures and of a stranger's.

A small capture is a square of 160 pixels, placed as in `small_sensors`. What is enrolled first and
what comes later are of different impressions.
"""

import warnings
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

import ridgematch as rm
from ridgematch.extract.template import positions
from training.databases import Database, load

from .small_sensors import _capture
from .support.held_out import folders_to_measure
from .support.tables import print_heading, print_row

SIDE = 160
CAPTURES = 4  # of each impression
TURNS = 2  # for each finger

Impressions = list[tuple[rm.Template, list[rm.Template]]]
"""Of one finger: each whole print, with the small captures that were cut from it."""

Trial = tuple[str, str, list[rm.Template], list[rm.Template]]
"""The row and the column of the table, what the finger has, and the sitting."""


def main() -> None:
    warnings.simplefilter("ignore", rm.RidgematchWarning)
    stored: dict[str, dict[str, list[float]]] = defaultdict(lambda: defaultdict(list))
    for folder in folders_to_measure(__doc__):
        if folder.name.startswith("FVC") and "DB4" not in folder.name:
            rng = np.random.default_rng(0)
            for row, whose, earlier, sitting in _trials(rng, _fingers(rng, load(folder))):
                stored[row][whose].append(_share_stored(earlier, sitting))
    print_heading("Sitting", "Sittings of each kind", "Own, stored %", "With a stranger, stored %")
    for row, shares in stored.items():
        rates = (f"{100 * np.nanmean(shares[whose]):.1f}" for whose in ("own", "stranger"))
        print_row([row, f"{len(shares['own']):,}", *rates])


def _fingers(rng: np.random.Generator, database: Database) -> list[Impressions]:
    fingers = defaultdict(list)
    for finger, image, whole in zip(
        database.fingers, database.images, database.templates(), strict=True
    ):
        small = [_capture(rng, image, positions(whole).mean(0), SIDE) for _ in range(CAPTURES)]
        fingers[finger].append((whole, list(filter(None, small))))
    return list(fingers.values())


def _trials(rng: np.random.Generator, fingers: list[Impressions]) -> Iterator[Trial]:
    for number in list(range(len(fingers))) * TURNS:
        other = (number + rng.integers(1, len(fingers))) % len(fingers)
        own, stranger = (
            [fingers[n][index] for index in rng.permutation(len(fingers[n]))]
            for n in (number, other)
        )
        whole = [one for one, _ in own[:2]]
        small = [one for _, captures in own[:4] for one in captures]
        for whose, later in (("own", own), ("stranger", stranger)):
            for one, captures in later[5:]:
                yield "Three whole prints", whose, [], [*whole, one]
                if captures:
                    yield "One small capture, after two whole prints", whose, whole, captures[:1]
            eight = [one for _, captures in later[4:] for one in captures[:2]]
            yield "Eight small captures, after sixteen", whose, small, eight
            yield "Sixteen small captures at once", whose, [], small[::2] + eight


def _share_stored(earlier: list[rm.Template], sitting: list[rm.Template]) -> float:
    """Count the captures. Those that are left out as poor or as the same image do not count."""
    with rm.Gallery(":memory:") as gallery:
        gallery.add_all((("id", one) for one in earlier), finger=2)
        captures = gallery.enrol("id", sitting, finger=2, unique=False).captures
    judged = [one for one in captures if one.code not in ("poor_print", "same_image")]
    return float(np.mean([one.accepted for one in judged])) if judged else np.nan


if __name__ == "__main__":
    main()
