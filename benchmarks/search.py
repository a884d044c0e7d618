"""Search of galleries of 10,000 and 100,000 templates, with real probes and mates.

Each real finger is enrolled once and its other impressions are the probes. The rest is synthetic
filler: a real template's ridge map, mirrored, with as many new minutiae as it had, placed at
random along its flow.
"""

import warnings
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import ridgematch as rm
from ridgematch.extract.transforms import mirrored
from training.augmentation.templates import scattered
from training.databases import folders, in_parallel, load

from .support.processes import cost_of, seconds_of
from .support.tables import print_heading, print_row

SIZES, BATCH = (10_000, 100_000), 1000


def main() -> None:
    warnings.simplefilter("ignore", rm.RidgematchWarning)
    mates, probes = _real_prints()
    sources = [mirrored(template) for _, template in [*mates.items(), *probes]]
    print_heading(
        "Templates",
        "File MB",
        "Open gallery, median (worst) s",
        "`identify` command",
        "Rank 1 %",
        "Lost to the first pass, points",
        "False hits",
    )
    with TemporaryDirectory() as scratch, rm.Gallery(Path(scratch, "gallery.db")) as gallery:
        path, probe_file = Path(scratch, "gallery.db"), Path(scratch, "probe.rmt")
        rm.save_template(next(iter(mates.values())), probe_file)
        gallery.add_all(mates.items())
        for size in SIZES:
            in_parallel(
                lambda n, end=size: gallery.add_all(_filler(sources, n, end)),
                range(len(gallery), size, BATCH),
            )
            command = cost_of("identify", path, probe_file)
            gallery.identify(probe_file)
            found: list[rm.Identification] = []
            seconds = [
                seconds_of(lambda p=probe, f=found: f.append(gallery.identify(p)))
                for _, probe in probes
            ]
            right = np.array(
                [hits[0].id == name for hits, (name, _) in zip(found, probes, strict=True)]
            )
            # Exhaustive search finds at least the first pass's best, so it can only gain these.
            lost = [
                rm.compare(probe, mates[name]).score > hits[0].score
                for hits, (name, probe) in zip(found, probes, strict=True)
            ]
            false_hits = sum(
                hit.is_match and hit.id.startswith("filler") for hits in found for hit in hits
            )
            print_row(
                [
                    f"{size:,}",
                    f"{path.stat().st_size / 1e6:.0f}",
                    f"{np.median(seconds):.2f} ({max(seconds):.2f})",
                    command,
                    f"{100 * right.mean():.1f}",
                    f"at most {100 * np.mean(lost):.1f}",
                    false_hits,
                ]
            )


def _real_prints() -> tuple[dict[str, rm.Template], list[tuple[str, rm.Template]]]:
    """One sensor a year, since a finger may occur in several, and the ink prints."""
    mates, probes = {}, []
    for folder in folders():
        if folder.name in ("FVC2000_DB3_B", "FVC2002_DB3_B", "FVC2004_DB1_B", "MINEX_1-25"):
            database = load(folder)
            for finger, template in zip(database.fingers, database.templates(), strict=True):
                name = f"{folder.name} {finger}"
                if name in mates:
                    probes.append((name, template))
                mates.setdefault(name, template)
    return mates, probes


def _filler(sources: list[rm.Template], start: int, end: int) -> list[tuple[str, rm.Template]]:
    rng = np.random.default_rng(start)
    chosen = (sources[index] for index in rng.integers(len(sources), size=min(BATCH, end - start)))
    return [
        (f"filler {start + n}", scattered(rng, one, one.minutiae["quality"], True))
        for n, one in enumerate(chosen)
    ]


if __name__ == "__main__":
    main()
