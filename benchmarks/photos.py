"""Photos of fingers against contact prints and each other: `python -m benchmarks.photos FOLDER`."""

import argparse
import io
import warnings
from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import combinations, product
from pathlib import Path

import numpy as np
from PIL import Image, ImageFilter, ImageOps

import ridgematch as rm
from ridgematch.evaluation.rates.error_rates import error_curve, error_rates
from ridgematch.match.people.fingers import scores_of
from ridgematch.match.people.fusion import fuse
from training.databases import folders, in_parallel

from .support.calibration import calibration_cells
from .support.peers import RELEASE, peer
from .support.real_photos import Sample, rescaling, ridgebase, sorted_by_fault
from .support.tables import print_heading, print_row
from .support.timed_tasks import outcomes

Prints = list[rm.Template]
SPOILED: dict[str, Callable[[Image.Image], Image.Image]] = {
    "Sharp": lambda image: image,
    "Blurred by 2 px": lambda image: image.filter(ImageFilter.GaussianBlur(2)),
    "Blurred by 4 px": lambda image: image.filter(ImageFilter.GaussianBlur(4)),
    "Shaken by 13 px": lambda image: image.filter(ImageFilter.BoxBlur((0, 6))),
    "Half the size": lambda image: image.reduce(2),
    "A third of the size": lambda image: image.reduce(3),
}
LOOKS: dict[str, Callable[[Image.Image], Image.Image]] = {
    "As they are": lambda image: image,
    "In grey": lambda image: image.convert("L"),
    "In blue light": lambda image: image.convert(
        "RGB", (0.6, 0, 0, 0, 0, 0.9, 0, 0, 0, 0, 1.35, 0)
    ),
}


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
    _on_sight(folder, main_set.tips + main_set.hands + second_set.tips)
    _cost(main_set.hands[0].file)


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


def _on_sight(folder: Path, sharp: list[Sample]) -> None:
    """Whether a photo is known for one, whatever its colours, and a blurred one is told so."""
    groups = {
        "Sharp, with known mates": [one.file for one in sharp],
        "Sharp, of one finger": sorted_by_fault(folder, "good"),
        "Blurred": sorted_by_fault(folder, "blurry"),
    }
    print_heading("Photos", "Count", *LOOKS)
    for name, files in groups.items():
        wanted = "out_of_focus" if name == "Blurred" else "photo"
        seen = (outcomes(look(_opened(file)) for file in files) for look in LOOKS.values())
        print_row([name, len(files), *(one.count(wanted) for one in seen)])


def _opened(file: Path) -> Image.Image:
    return ImageOps.exif_transpose(Image.open(file)).convert("RGB")


def _jpeg(image: Image.Image) -> bytes:
    image.save(stream := io.BytesIO(), "JPEG", quality=92)
    return stream.getvalue()


def _cost(hand: Path) -> None:
    large = _jpeg(_opened(hand).resize((3024, 4032), Image.Resampling.LANCZOS))
    print_heading("A hand of 12 megapixels", "Seconds", "MB")
    with peer(RELEASE) as release:
        release("reading", [large])  # compiling would count in the memory
    with peer() as ours, peer(RELEASE) as release:
        runs = [[one("reading", [large]) for one in (ours, release)] for _ in range(6)]
        for name, one, seconds in zip(
            ("Now", RELEASE), (ours, release), np.min(runs, 0), strict=True
        ):
            print_row([name, f"{seconds:.2f}", f"{one('peak_megabytes'):.0f}"])


if __name__ == "__main__":
    main()
