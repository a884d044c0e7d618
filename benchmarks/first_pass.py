"""What the first pass of a search costs in accuracy, in the galleries of `benchmarks.search`.

A probe is lost if its mate is not the first candidate, but is first when every template is matched
in full. Other kinds of probe than whole prints are tried in the smaller galleries.
"""

import shutil
import warnings
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import chain, islice
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import ridgematch as rm
from training.databases import data_folder, load

from .support.filler import SEARCHED
from .support.galleries import Named, galleries_to_measure, mates_and_probes
from .support.probes import Probe, minutiae_only, probes_of, resized, square
from .support.tables import print_heading, print_row

KINDS: dict[str, Probe] = {
    "Minutiae only": minutiae_only,
    "Resized by 0.5, no tag": partial(resized, 0.5),
    "Resized by 2, no tag": partial(resized, 2),
    "A square of 160 px": partial(square, 160),
}
KINDS_UP_TO = 100_000
_BATCH = 1024

People = list[tuple[tuple[str, str], list[rm.Template]]]
"""The names of two fingers, with a probe of each."""


def main() -> None:
    warnings.simplefilter("ignore", rm.RidgematchWarning)
    mates, whole = mates_and_probes()
    others = {kind: list(_probes(make)) for kind, make in KINDS.items()}
    others["The same, with its position"] = [
        (name, replace(probe, finger=mates[name].finger))
        for name, probe in others["A square of 160 px"]
    ]
    pairs = {
        "Squares of two fingers": _two_at_a_time(others["A square of 160 px"]),
        "The same, with their positions": _two_at_a_time(others["The same, with its position"]),
    }
    print_heading("Templates", "Probes", "Number", "Rank 1 %", "Lost, points", "False hits")
    for size, path in galleries_to_measure(__doc__):
        kinds = {"Whole": whole} | (others if size <= KINDS_UP_TO else {})
        with rm.Gallery(path) as gallery:
            for kind, probes in kinds.items():
                print_row([f"{size:,}", kind, len(probes), *_measure(gallery, mates, probes)])
        if size <= KINDS_UP_TO:
            for kind, probes in pairs.items():
                print_row([f"{size:,}", kind, len(probes), *_measure_people(path, mates, probes)])


def _probes(make: Probe) -> Iterator[tuple[str, rm.Template]]:
    """Make probes of the FVC impressions that are not enrolled."""
    for name in SEARCHED:
        if name.startswith("FVC"):
            database = load(data_folder() / "images" / name)
            probes = probes_of(database, database.templates(), make)
            for place, (finger, probe) in enumerate(zip(database.fingers, probes, strict=True)):
                if probe and finger in database.fingers[:place]:
                    yield f"{name} {finger}", probe


def _two_at_a_time(probes: Named) -> People:
    """Two fingers of a database make up one person, whose id is their names."""
    of_finger = defaultdict(list)
    for name, probe in probes:
        of_finger[name].append(probe)
    names = list(of_finger)
    return [
        ((first, second), list(both))
        for first, second in zip(names[::2], names[1::2], strict=True)
        for both in zip(of_finger[first], of_finger[second], strict=False)
    ]


def _measure_people(path: Path, mates: dict[str, rm.Template], probes: People) -> list[object]:
    """Use a copy of the gallery. A person is lost if they would outscore the first candidate."""
    people = {" and ".join(names): names for names, _ in probes}
    with TemporaryDirectory() as folder, rm.Gallery(shutil.copy(path, folder)) as gallery:
        gallery.remove(*chain(*people.values()))
        gallery.add_all((id, mates[name]) for id, names in people.items() for name in names)
        found = [gallery.identify(both) for _, both in probes]
        missed = [
            gallery.verify(" and ".join(names), both).score > hits[0].score
            for (names, both), hits in zip(probes, found, strict=True)
            if hits[0].id != " and ".join(names)
        ]
    return _cells(found, len(missed), sum(missed))


def _measure(gallery: rm.Gallery, mates: dict[str, rm.Template], probes: Named) -> list[object]:
    found = [gallery.identify(probe) for _, probe in probes]
    missed = [(one, hits) for one, hits in zip(probes, found, strict=True) if hits[0].id != one[0]]
    scores = np.array([rm.compare(probe, mates[name]).score for (name, probe), _ in missed])
    ahead = np.flatnonzero(scores > [hits[0].score for _, hits in missed])
    lost = _unbeaten(gallery, [missed[index][0] for index in ahead], scores[ahead])
    return _cells(found, len(missed), lost)


def _cells(found: list[rm.Identification], missed: int, lost: int) -> list[object]:
    return [
        f"{100 * (1 - missed / len(found)):.1f}",
        f"{100 * lost / len(found):.2f}",
        sum(hit.is_match and hit.id.startswith("filler") for hits in found for hit in hits),
    ]


def _unbeaten(gallery: rm.Gallery, probes: Named, mates_scores: np.ndarray) -> int:
    """How many mates no other template outscores. One that is far above chance counts untried."""
    is_sure = mates_scores > 10 * np.log10(len(gallery)) + 15
    standing, names = np.flatnonzero(~is_sure), iter(gallery.ids())
    while len(standing) and (batch := list(islice(names, _BATCH))):
        templates = [gallery.templates(name)[0] for name in batch]
        scores = rm.score_matrix([probes[index][1] for index in standing], templates)
        scores[np.array([probes[index][0] for index in standing])[:, None] == batch] = 0
        standing = standing[scores.max(1) < mates_scores[standing]]
    return int(is_sure.sum()) + len(standing)


if __name__ == "__main__":
    main()
