"""Search and removal in large galleries, beside the last release. Needs Linux.

Each real finger is enrolled once and its other impressions are the probes; the rest is synthetic
filler. An impostor is a probe with no mate in the gallery, for whom a search goes deepest.
"""

import os
import warnings
from contextlib import ExitStack
from itertools import product
from pathlib import Path

import numpy as np

import ridgematch as rm
from training.databases import data_folder, load

from .support.galleries import fields_of, galleries_to_measure, mates_and_probes, peers_copy
from .support.peers import RELEASE, Peer, peer
from .support.tables import print_heading, print_row

IMPOSTORS, EVERY, TURNS = 8, 8, 3  # every eighth probe is timed
COMPARED_UP_TO = 300_000  # templates, as the release takes long to enrol its copy

Version = tuple[Peer, Path]


def main() -> None:
    warnings.simplefilter("ignore", rm.RidgematchWarning)
    probes = [probe for _, probe in mates_and_probes()[1][::EVERY]]
    impostors = load(data_folder() / "images/FVC2002_DB4_B").templates()[:: 80 // IMPOSTORS]
    print_heading(
        "Templates",
        "Version",
        "File MB",
        "Memory MB",
        "First search s",
        "The same, from disk",
        "Mate s (slowest)",
        "Impostor s",
        "Removal ms",
        "Enrolment ms",
    )
    for size, path in galleries_to_measure(__doc__):
        paths = {None: path, **({RELEASE: _copy_of(path)} if size <= COMPARED_UP_TO else {})}
        with ExitStack() as stack:
            versions = [(stack.enter_context(peer(one)), paths[one]) for one in paths]
            from_disk, first = (
                _first_searches(paths, impostors[0], cold) for cold in (True, False)
            )
            mates, deepest = (_best_turns(versions, kind) for kind in (probes, impostors))
            for number, (version, path) in enumerate(versions):
                cells = [
                    f"{path.stat().st_size / 1e6:,.0f}",
                    f"{version('peak_megabytes'):,.0f}",
                    f"{first[number]:.2f}",
                    f"{from_disk[number]:.2f}",
                    f"{np.median(mates[number]):.3f} ({mates[number].max():.3f})",
                    f"{np.median(deepest[number]):.3f}",
                    *(f"{1000 * seconds:,.1f}" for seconds in _writing((version, path))),
                ]
                print_row([f"{size:,}", RELEASE if number else "today", *cells])


def _copy_of(path: Path) -> Path:
    """The release's. A process of its own fills it, or that memory would be measured."""
    with peer(RELEASE) as call:
        return peers_copy(call, path)


def _first_searches(paths: dict[str | None, Path], probe: rm.Template, is_cold: bool) -> np.ndarray:
    """The median seconds of each version, in new processes; cold if the file is not in memory."""
    seconds = np.empty((TURNS, len(paths)))
    for turn, (number, (commit, path)) in product(range(TURNS), enumerate(paths.items())):
        if is_cold:
            with path.open("rb") as file:
                os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)
        with peer(commit) as call:
            seconds[turn, number] = _search((call, path), probe)
    return np.median(seconds, axis=0)


def _search(version: Version, probe: rm.Template) -> float:
    call, path = version
    return call("search", path, fields_of(probe))


def _best_turns(versions: list[Version], probes: list[rm.Template]) -> np.ndarray:
    """Seconds, a row for each version."""
    turns = [
        [[_search(version, probe) for version in versions] for probe in probes]
        for _ in range(TURNS)
    ]
    return np.min(turns, axis=0).T


def _writing(version: Version) -> np.ndarray:
    """Seconds to remove an id, and to enrol it again."""
    call, path = version
    return np.min([call("remove_and_add", path, f"filler {1000 + n}") for n in range(TURNS)], 0)


if __name__ == "__main__":
    main()
