"""Speed beside nbis-py: the same images, the same run, pinned to one core. Needs Linux."""

import argparse
import io
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path

import cv2
import nbis
import numpy as np
from PIL import Image

import ridgematch as rm
from ridgematch.match.preparation.cache import prepare_once
from training.databases import folders

from .support.processes import on_cores, seconds_of
from .support.tables import print_heading, print_row

FILES, PEER_PAIRS = 80, 300


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="databases; by default all")
    parser.add_argument("--rounds", type=int, default=3, help="the median of so many is shown")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", rm.RidgematchWarning)
    cv2.setNumThreads(1)
    print_heading(
        "Database",
        "Image ms",
        "nbis-py ms",
        "Ratio",
        "Pair us",
        "nbis-py us",
        "Ratio",
        "Two cores",
        "Two cores, 240 x 240",
        "Paper matcher us",
    )
    for folder in folders():
        if folder.name in arguments.names or not arguments.names:
            image, peer_image, pair, peer_pair, paper, *gains = _measure(folder, arguments.rounds)
            extraction = (
                f"{image * 1e3:.1f}",
                f"{peer_image * 1e3:.1f}",
                f"{peer_image / image:.1f}x",
            )
            matching = f"{pair * 1e6:.1f}", f"{peer_pair * 1e6:.0f}", f"{peer_pair / pair:.0f}x"
            scaling = (f"{gain:.2f}x" for gain in gains)
            print_row([folder.name, *extraction, *matching, *scaling, f"{paper * 1e6:.0f}"])


def _measure(folder: Path, rounds: int) -> np.ndarray:
    """Seconds an image or pair, then two-core gains. The systems take turns under one load."""
    files = sorted(folder.iterdir())[:FILES]
    dpi = rm.inspect(files[0]).template.dpi
    images = [_as_png(file) for file in files]  # both decode the same bytes
    settings = nbis.NbisExtractorSettings(
        min_quality=0, get_center=False, check_fingerprint=False, compute_nfiq2=False, ppi=dpi[0]
    )
    peer = nbis.new_nbis_extractor(settings)
    ours, theirs = (
        [rm.extract_template(image, dpi) for image in images],
        [peer.extract_minutiae(image) for image in images],
    )
    peer_pairs = [
        pair
        for pair in np.random.default_rng(0).integers(len(files), size=(PEER_PAIRS, 2))
        if pair[0] != pair[1]
    ]
    if not np.array_equal(rm.score_matrix(ours, ours, jobs=1), rm.score_matrix(ours, ours, jobs=2)):
        raise SystemExit("two cores gave other scores than one")
    rm.compare(ours[0], ours[1], matcher="paper")

    tasks = [
        (lambda: [rm.extract_template(image, dpi) for image in images], len(images)),
        (lambda: [peer.extract_minutiae(image) for image in images], len(images)),
        (lambda: _matrix(ours), len(ours) ** 2),
        (lambda: [theirs[a].compare(theirs[b]) for a, b in peer_pairs], len(peer_pairs)),
        (lambda: _matrix(ours[:40], matcher="paper"), 40**2),
    ]
    seconds = [[_on_cores(1, task) / count for task, count in tasks] for _ in range(rounds)]
    gains = _two_core_gain(ours, 3 * rounds), _two_core_gain(ours * 3, rounds)
    return np.r_[np.median(seconds, axis=0), gains]


def _matrix(templates: list[rm.Template], jobs: int = 1, matcher: str = "default") -> None:
    prepare_once.cache_clear()  # the work on each template counts too
    rm.score_matrix(templates, templates, jobs=jobs, matcher=matcher)


def _two_core_gain(templates: list[rm.Template], rounds: int) -> float:
    seconds = [
        [_on_cores(jobs, partial(_matrix, templates, jobs)) for jobs in (1, 2)]
        for _ in range(rounds)
    ]
    one, two = np.median(seconds, axis=0)
    return one / two


def _on_cores(count: int, task: Callable[[], object]) -> float:
    with on_cores(count):
        return seconds_of(task)


def _as_png(file: Path) -> bytes:
    stream = io.BytesIO()
    Image.open(file).save(stream, "PNG", compress_level=0)
    return stream.getvalue()


if __name__ == "__main__":
    main()
