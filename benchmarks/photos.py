"""Photos of fingers against contact prints and each other: `python -m benchmarks.photos FOLDER`."""

import argparse
import io
import subprocess
import sys
import tempfile
import timeit
import warnings
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from itertools import combinations, product
from pathlib import Path

import numpy as np
from PIL import Image, ImageFilter, ImageOps

import ridgematch as rm
from ridgematch.evaluation.error_rates import error_curve, error_rates
from ridgematch.match.people.fingers import scores_of
from ridgematch.match.people.fusion import fuse
from training.databases import folders, in_parallel

from .support.calibration import calibration_cells
from .support.real_photos import Sample, rescaling, ridgebase
from .support.tables import print_heading, print_row

Prints = list[rm.Template]
SPOILED: dict[str, Callable[[Image.Image], Image.Image]] = {
    "Sharp": lambda image: image,
    "Blurred by 2 px": lambda image: image.filter(ImageFilter.GaussianBlur(2)),
    "Blurred by 4 px": lambda image: image.filter(ImageFilter.GaussianBlur(4)),
    "Shaken by 13 px": lambda image: image.filter(ImageFilter.BoxBlur((0, 6))),
    "Half the size": lambda image: image.reduce(2),
    "A third of the size": lambda image: image.reduce(3),
}
_PEAK = """import sys, ridgematch as rm
rm.extract_templates(sys.argv[1])
print([line.split()[1] for line in open("/proc/self/status") if line.startswith("VmHWM")][0])"""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="with the samples that docs/photos.md names")
    folder = parser.parse_args().folder
    warnings.simplefilter("ignore", rm.RidgematchWarning)
    main_set, second_set = ridgebase(folder), rescaling(folder)
    samples = [one for some in (*main_set, *second_set) for one in some]
    prints = dict(zip(samples, in_parallel(lambda one: _prints(one.file), samples), strict=True))
    print_heading("Photos", "Mates", "Missed at 40", "Impostor pairs", "Matched at 40", "EER %")
    for name, pairs in {
        "Fingertips and contact prints": product(main_set.tips, main_set.contacts),
        "Fingertips and fingertips": combinations(main_set.tips, 2),
        "Hands and hands": combinations(main_set.hands, 2),
        "Second set: fingertips and fingertips": combinations(second_set.tips, 2),
        "Second set: fingertips and contact prints": product(second_set.tips, second_set.contacts),
    }.items():
        print_row([name, *_accuracy(list(pairs), prints)])
    same = _same_kinds(list(product(main_set.tips, main_set.contacts)), prints)
    print(f"\nOf the minutiae that a fingertip shares with its print, {same:.0%} are of one kind.")
    files = [file for one in folders() for file in sorted(one.iterdir())]
    contacts = in_parallel(rm.inspect, files)
    _impostors(main_set.tips + main_set.hands, [one.template for one in contacts])
    taken = sum(one.capture == "photo" for one in contacts)
    print(f"\n{taken} of {len(files):,} contact prints are taken for photos.")
    _cost(main_set.hands[0].file, next(one for one in files if "FVC2002_DB1" in str(one)))


def _prints(source: Path | bytes) -> Prints:
    with suppress(rm.RidgematchError):
        return rm.extract_templates(source)
    return []


def _fused(first: Prints, second: Prints) -> float:
    return fuse(first, second, scores_of(first, second)).score if first and second else 0.0


def _accuracy(pairs: list[tuple[Sample, Sample]], prints: dict[Sample, Prints]) -> list[str]:
    scores = np.array([_fused(prints[a], prints[b]) for a, b in pairs])
    genuine = np.array([a[1:] == b[1:] for a, b in pairs])
    counts = genuine, genuine & (scores < 40), ~genuine, ~genuine & (scores >= 40)
    eer = error_rates(error_curve(scores, genuine)).eer
    return [*(f"{one.sum():,}" for one in counts), f"{100 * eer:.1f}"]


def _same_kinds(pairs: list[tuple[Sample, Sample]], prints: dict[Sample, Prints]) -> float:
    """Endings and bifurcations change places where ridges and valleys do."""
    agreed = [
        first.minutiae["kind"][i] == second.minutiae["kind"][k]
        for a, b in pairs
        if a[1:] == b[1:]
        for first, second in product(prints[a], prints[b])
        for i, k in rm.compare(first, second).pairs
    ]
    return float(np.mean(agreed))


def _impostors(photos: Sequence[Sample], contacts: Prints) -> None:
    """Finger by finger, as there are too few whole photos."""
    rows = []
    for name, spoil in SPOILED.items():
        read = in_parallel(
            lambda one, spoil=spoil: _prints(_jpeg(spoil(_opened(one.file)))), photos
        )
        fingers = [finger for some in read for finger in some]
        whose = np.array(
            [one.subject for one, some in zip(photos, read, strict=True) for _ in some]
        )
        among = scores_of(fingers, fingers)[np.triu(whose[:, None] != whose)]
        against = np.concatenate(in_parallel(lambda one: scores_of([one], contacts)[0], fingers))
        refused = f"{sum(not some for some in read)} of {len(photos)}"
        rows.append([f"{name}, against each other", refused, *calibration_cells(among)])
        rows.append([f"{name}, against contact prints", "", *calibration_cells(against)])
    print_heading("Photos", "Refused", "Impostor pairs", "At 20", "At 30", "At 40")
    for row in rows:
        print_row(row)


def _opened(file: Path) -> Image.Image:
    return ImageOps.exif_transpose(Image.open(file)).convert("RGB")


def _jpeg(image: Image.Image) -> bytes:
    image.save(stream := io.BytesIO(), "JPEG", quality=92)
    return stream.getvalue()


def _cost(hand: Path, contact: Path) -> None:
    large = _jpeg(_opened(hand).resize((3024, 4032), Image.Resampling.LANCZOS))
    photo, scan = (
        min(timeit.repeat(partial(rm.extract_templates, data), number=1, repeat=count))
        for data, count in ((large, 7), (contact.read_bytes(), 100))
    )
    with tempfile.TemporaryDirectory() as scratch:
        (file := Path(scratch, "hand.jpg")).write_bytes(large)
        peak = int(subprocess.check_output([sys.executable, "-c", _PEAK, file])) / 1000
    print(f"A hand of 12 megapixels takes {photo / scan:.0f} times as long as a contact print,")
    print(f"and its process {peak:.0f} MB.")


if __name__ == "__main__":
    main()
