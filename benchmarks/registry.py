"""Review, merge and import in a registry of people with four fingers each.

Most people are synthetic: the ridge maps of the filler, with random minutiae along their flow.
Those who are planted twice have real fingers, in two impressions. The first review is timed beside
`duplicates`, and a merge beside a backup, all in seconds of processor time on one core.
"""

import argparse
import csv
import os
import warnings
from base64 import b64encode
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import ridgematch as rm
from ridgematch.notices.refusals import refusal
from training.augmentation.templates import scattered

from .support.filler import filler, real_prints
from .support.processes import cost_of, on_cores
from .support.tables import print_heading, print_row

POSITIONS = 2, 3, 7, 8
AGAIN = {  # for each finger that somebody shows again, the position that it then gets
    "The same four fingers": (2, 3, 7, 8),
    "With the hands swapped": (7, 8, 2, 3),
    "In reverse order": (8, 7, 3, 2),
    "One finger, on the other hand": (7,),
}
MORE = 1 / 100  # of the people, who come after the first review

Person = tuple[str, list[rm.Template]]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("people", nargs="?", type=int, default=10_000)
    size = parser.parse_args().people
    warnings.simplefilter("ignore", rm.RidgematchWarning)
    named, sources = real_prints()
    with TemporaryDirectory() as scratch, on_cores(1):
        folder = Path(scratch)
        planted = _fill(folder / "site.db", size, named, sources)
        _measure_merge(folder)
        _measure_memory(folder, size)
        _measure_review(folder, planted, _synthetic(sources, range(size, round(size * (1 + MORE)))))


def _fill(
    path: Path, size: int, named: list[tuple[str, rm.Template]], sources: list[rm.Template]
) -> dict[str, list[frozenset[str]]]:
    """Returns the planted pairs of ids, by their kind."""
    impressions: dict[str, list[rm.Template]] = {}
    for name, template in named:
        impressions.setdefault(name, []).append(template)
    rng = np.random.default_rng(0)
    fingers = [own for own in impressions.values() if len(own) > 1]
    fingers = [fingers[index] for index in rng.permutation(len(fingers))]
    others = _synthetic(sources, range(2 * size, 3 * size))
    first, second, planted = [], [], {kind: [] for kind in AGAIN}
    while len(fingers) >= sum(map(len, AGAIN.values())):
        for kind, positions in AGAIN.items():
            ids, own = (
                (f"{len(first)} once", f"{len(first)} again"),
                [fingers.pop() for _ in positions],
            )
            planted[kind].append(frozenset(ids))
            first.append((ids[0], _hand([one[0] for one in own], POSITIONS, next(others))))
            second.append((ids[1], _hand([one[1] for one in own], positions, next(others))))
    with rm.Gallery(path) as gallery:
        _add(gallery, first)
        for start in range(2 * len(first), size, 250):
            _add(gallery, _synthetic(sources, range(start, min(start + 250, size))))
        _add(gallery, second)
    return planted


def _hand(real: list[rm.Template], positions: tuple[int, ...], rest: Person) -> list[rm.Template]:
    """The real fingers at those positions, and a synthetic person's at the others."""
    own = [replace(one, finger=at) for one, at in zip(real, positions, strict=False)]
    return own + [one for one in rest[1] if one.finger not in positions[: len(real)]]


def _synthetic(sources: list[rm.Template], numbers: range) -> Iterator[Person]:
    for number in numbers:
        rng, own = np.random.default_rng(number), []
        for _, template in filler(sources, range(8 * number, 8 * number + len(POSITIONS))):
            while refusal(one := scattered(rng, template, template.minutiae["quality"], True)):
                pass
            own.append(replace(one, finger=POSITIONS[len(own)]))
        yield f"{number:06}", own


def _add(gallery: rm.Gallery, people: Iterator[Person] | list[Person]) -> None:
    gallery.add_all((id, template) for id, own in people for template in own)


def _measure_review(
    folder: Path, planted: dict[str, list[frozenset[str]]], more: Iterator[Person]
) -> None:
    listing, listed = _duplicates(folder / "site.db")
    cases = []
    with rm.Gallery(folder / "site.db") as gallery:
        first = _seconds_of(lambda: cases.extend(gallery.review()))
        _add(gallery, more)
    with rm.Gallery(folder / "site.db") as gallery:
        later = _seconds_of(gallery.review)
    print_heading("Search", "Seconds", "Ratio")
    print_row(["`duplicates`", f"{listing:.1f}", ""])
    print_row(["The first review", f"{first:.1f}", f"{listing / first:.1f} times as fast"])
    print_row([f"With {MORE:.0%} more people", f"{later:.2f}", f"{later / first:.1%} of the first"])
    found = {frozenset(one.ids) for case in cases for one in case.agreed}
    print_heading("Planted", "Pairs", "Found by `duplicates`", "Of those, by the review")
    for kind, own in planted.items():
        print_row([kind, len(own), len(listed & set(own)), len(listed & set(own) & found)])


def _duplicates(path: Path) -> tuple[float, set[frozenset[str]]]:
    pairs = []
    with rm.Gallery(path) as gallery:
        seconds = _seconds_of(lambda: pairs.extend(gallery.duplicates()))
    return seconds, {frozenset(pair[:2]) for pair in pairs}


def _measure_merge(folder: Path) -> None:
    """Time whole commands, and take the median of three."""
    backup, first, again = np.median([_copying_times(folder) for _ in range(3)], axis=0)
    print_heading("Command", "Seconds", "Ratio")
    print_row(["`gallery backup`", f"{backup:.2f}", ""])
    print_row(["The first merge", f"{first:.2f}", f"{first / backup:.1f} times the backup"])
    print_row(["With nothing new", f"{again:.2f}", f"{again / first:.1%} of the first"])


def _copying_times(folder: Path) -> list[float]:
    with TemporaryDirectory(dir=folder) as copies:
        backup = "backup", folder / "site.db", Path(copies, "backup.db")
        merge = "merge", Path(copies, "hub.db"), folder / "site.db"
        return [
            _seconds_of(partial(cost_of, "gallery", *command, repeats=1))
            for command in (backup, merge, merge)
        ]


def _measure_memory(folder: Path, size: int) -> None:
    """Measure whole commands. What the table's import makes is the source of the merge."""
    print_heading("People in the source", "Import MB", "Merge MB")
    for count in (size // 5, size):
        table, imported = folder / "table.csv", folder / f"imported-{count}.db"
        with rm.Gallery(folder / "site.db") as site, table.open("w", newline="") as stream:
            (writer := csv.writer(stream)).writerow(["id", "template"])
            for id in list(site.ids())[:count]:
                records = (b64encode(rm.dump_template(one)).decode() for one in site.templates(id))
                writer.writerows((id, record) for record in records)
        costs = (
            cost_of("gallery", "import", imported, table, repeats=1),
            cost_of("gallery", "merge", folder / f"merged-{count}.db", imported, repeats=1),
        )
        print_row([f"{count:,}", *(f"{cost.megabytes:.0f}" for cost in costs)])


def _seconds_of(function: Callable[[], object]) -> float:
    """Count the processor time of this process and those that it waits for."""
    started = sum(os.times()[:4])
    function()
    return sum(os.times()[:4]) - started


if __name__ == "__main__":
    main()
