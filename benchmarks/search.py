"""Search and removal in large galleries, beside the first release. Needs Linux.

Each real finger is enrolled once and its other impressions are the probes; the rest is synthetic
filler. A stranger is a probe with no mate in the gallery, for whom a search goes deepest.
"""

import argparse
import warnings
from concurrent.futures import ProcessPoolExecutor
from functools import cache, partial
from itertools import pairwise
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import ridgematch as rm
from training.databases import data_folder, load

from .support.filler import filler, real_prints
from .support.peers import RELEASE, Peer, peer
from .support.tables import print_heading, print_row

BATCH = 1000
RELEASE_UP_TO = 100_000
STRANGERS, TURNS = 8, 3

_real_prints = cache(real_prints)
Named = list[tuple[str, rm.Template]]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sizes", nargs="*", type=int, default=[10_000, 100_000])
    sizes = parser.parse_args().sizes
    warnings.simplefilter("ignore", rm.RidgematchWarning)
    print_heading(
        "Templates",
        "Version",
        "File MB",
        "Memory MB",
        "Mate s (95% within)",
        "Stranger s",
        "Rank 1 %",
        "Lost, points",
        "False hits",
        "Removal ms",
    )
    with TemporaryDirectory() as folder, peer() as today, peer(RELEASE) as release:
        new, old = Path(folder, "new.db"), Path(folder, "old.db")
        mates = dict(reversed(_real_prints()[0]))
        probes = [(name, one) for name, one in _real_prints()[0] if one is not mates[name]]
        strangers = load(data_folder() / "images/FVC2002_DB4_B").templates()[:: 80 // STRANGERS]
        today("enrol", new, _portable(list(mates.items())))
        release("enrol", old, _portable(list(mates.items())))
        for start, size in pairwise([len(mates), *sizes]):
            batches = [range(at, min(at + BATCH, size)) for at in range(start, size, BATCH)]
            with ProcessPoolExecutor() as pool:
                for entries in pool.map(partial(_fill, new, size <= RELEASE_UP_TO), batches):
                    release("enrol", old, entries)
            versions = [("today", today, new), (RELEASE, release, old)]
            for name, version, path in versions[: 1 + (size <= RELEASE_UP_TO)]:
                cells = _measure(version, path, mates, probes, strangers, start)
                print_row([f"{size:,}", name, *cells])


def _fill(path: Path, for_release: bool, numbers: range) -> list[tuple[str, tuple]]:
    entries = filler(_real_prints()[1], numbers)
    with rm.Gallery(path) as gallery:
        gallery.add_all(entries)
    return _portable(entries) if for_release else []


def _measure(
    version: Peer,
    path: Path,
    mates: dict[str, rm.Template],
    probes: Named,
    strangers: list[rm.Template],
    a_filler: int,
) -> list[object]:
    def search(probe: rm.Template) -> tuple[float, list[tuple[str, float, bool]]]:
        return version("search", path, _fields(probe))

    search(strangers[0])  # reads the keys
    seconds, found = zip(*(search(probe) for _, probe in probes), strict=True)
    deepest = np.median([min(search(probe)[0] for _ in range(TURNS)) for probe in strangers])
    right = np.array([hits[0][0] == name for hits, (name, _) in zip(found, probes, strict=True)])
    # Exhaustive search finds at least the first pass's best, so it can only gain these.
    lost = [
        not is_right and version("score", _fields(probe), _fields(mates[name])) > hits[0][1]
        for is_right, hits, (name, probe) in zip(right, found, probes, strict=True)
    ]
    megabytes = path.stat().st_size / 1e6, version("peak_megabytes")
    removal = min(version("removal", path, f"filler {a_filler + turn}") for turn in range(TURNS))
    return [
        *(f"{one:,.0f}" for one in megabytes),
        f"{np.median(seconds):.3f} ({np.quantile(seconds, 0.95):.3f})",
        f"{deepest:.3f}",
        f"{100 * right.mean():.1f}",
        f"{100 * np.mean(lost):.1f}",
        sum(is_match and name.startswith("filler") for hits in found for name, _, is_match in hits),
        f"{1000 * removal:,.1f}",
    ]


def _fields(template: rm.Template) -> tuple:
    return template.minutiae, template.size, template.dpi, template.cells, template.origin


def _portable(entries: Named) -> list[tuple[str, tuple]]:
    return [(name, _fields(template)) for name, template in entries]


if __name__ == "__main__":
    main()
