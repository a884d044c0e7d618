"""Speed beside the first release and nbis-py: the same images, in turns. Needs Linux."""

import argparse
import io
from collections.abc import Callable
from functools import partial
from pathlib import Path

import nbis
import numpy as np
from PIL import Image

import ridgematch as rm
from training.databases import folders

from .processors import PROCESSORS
from .support.peers import RELEASE, Peer, peer
from .support.processes import on_cores, seconds_of
from .support.tables import print_heading, print_row

FILES, PEER_PAIRS = 80, 300


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="databases; by default all")
    parser.add_argument("--turns", type=int, default=5, help="the best of so many is shown")
    parser.add_argument("--avx2", action="store_true", help="compile ridgematch without AVX-512")
    arguments = parser.parse_args()
    processor, ratios = PROCESSORS["AVX2"] if arguments.avx2 else {}, ("x release", "x nbis-py")
    print_heading(
        "Database", "Image ms", *ratios, "Pair us", *ratios, "Two cores", "Paper matcher us"
    )
    with peer(**processor) as today, peer(RELEASE, **processor) as release:
        for folder in folders():
            if folder.name in arguments.names or not arguments.names:
                print_row([folder.name, *_measure(folder, today, release, arguments.turns)])


def _measure(folder: Path, today: Peer, release: Peer, turns: int) -> list[str]:
    files = sorted(folder.iterdir())[:FILES]
    dpi = rm.inspect(files[0]).template.dpi
    images = [_as_png(file) for file in files]  # all decode the same bytes
    settings = nbis.NbisExtractorSettings(
        min_quality=0, get_center=False, check_fingerprint=False, compute_nfiq2=False, ppi=dpi[0]
    )
    extractor = nbis.new_nbis_extractor(settings)
    theirs = [extractor.extract_minutiae(image) for image in images]
    pairs = np.random.default_rng(0).permutation(np.column_stack(np.triu_indices(FILES, 1)))

    def on_one_core(task: Callable[[], object]) -> float:
        with on_cores(1):
            return seconds_of(task)

    tasks = [
        (partial(today, "extraction", images, dpi), FILES),
        (partial(release, "extraction", images, dpi), FILES),
        (partial(on_one_core, lambda: list(map(extractor.extract_minutiae, images))), FILES),
        (partial(today, "matrix", images, dpi, 1, "default"), FILES**2),
        (partial(release, "matrix", images, dpi, 1, "default"), FILES**2),
        (
            partial(
                on_one_core, lambda: [theirs[a].compare(theirs[b]) for a, b in pairs[:PEER_PAIRS]]
            ),
            PEER_PAIRS,
        ),
        (partial(today, "matrix", images, dpi, 2, "default"), FILES**2),
        (partial(today, "matrix", images[:40], dpi, 1, "paper"), 40**2),
    ]
    seconds = np.min([[task() / count for task, count in tasks] for _ in range(turns)], axis=0)
    (image, *other_images), (pair, *other_pairs), (two_cores, paper) = np.split(seconds, [3, 6])
    return [
        f"{image * 1e3:.1f}",
        *(f"{other / image:.2f}" for other in other_images),
        f"{pair * 1e6:.1f}",
        *(f"{other / pair:.3g}" for other in other_pairs),
        f"{pair / two_cores:.2f}",
        f"{paper * 1e6:.0f}",
    ]


def _as_png(file: Path) -> bytes:
    stream = io.BytesIO()
    Image.open(file).save(stream, "PNG", compress_level=0)
    return stream.getvalue()


if __name__ == "__main__":
    main()
