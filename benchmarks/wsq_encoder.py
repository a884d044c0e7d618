"""Our WSQ encoder against NBIS's at 0.75 bits a pixel, and the error rates through it.

NBIS's codec comes from the `wsq` package, and its decoder reads the files of both encoders.
"""

import argparse
import time
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import _wsq
import cv2
import numpy as np
from PIL import Image

import ridgematch as rm
from ridgematch.api.images import dump_image
from ridgematch.input.resolution import known_database
from training.databases import folders

from .support.tables import print_heading, print_row

_NBIS_AT_075 = 15  # the package takes a nominal ratio


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--no-eer", action="store_true", help="Measure only the encoder.")
    parser.add_argument("--only-eer", action="store_true", help="Measure only the error rates.")
    options = parser.parse_args()
    warnings.simplefilter("ignore", rm.RidgematchWarning)
    cv2.setNumThreads(1)
    if not options.only_eer:
        compare_encoders()
    if not options.no_eer:
        compare_error_rates()


def compare_encoders() -> None:
    print_heading(
        "Database",
        "Lowest ratio",
        "Median ratio",
        "Mean PSNR, dB",
        "Against NBIS: mean, dB",
        "Worst, dB",
        "Time over NBIS's",
    )
    every = []
    for folder in folders():
        every += (rows := [_measured(file) for file in sorted(folder.iterdir())])
        _report(folder.name, np.array(rows))
    _report(f"All {len(every):,} prints", np.array(every))


def compare_error_rates() -> None:
    print_heading("Database", "EER of the originals, %", "Through WSQ, %")
    rates = []
    for folder in (one for one in folders() if one.name.startswith("FVC")):
        with TemporaryDirectory() as copies:
            for file in folder.iterdir():
                known = known_database(folder, Image.open(file).size)
                data = dump_image(file, "wsq", known and known.dpi)
                Path(copies, f"{file.stem}.wsq").write_bytes(data)
            rates.append([100 * rm.evaluate(one).eer for one in (folder, copies)])
        print_row([folder.name, *(f"{rate:.2f}" for rate in rates[-1])])
    print_row(["Mean", *(f"{rate:.2f}" for rate in np.mean(rates, axis=0))])


def _measured(file: Path) -> tuple[float, ...]:
    """Our ratio; then our PSNR and NBIS's; then our seconds and NBIS's."""
    grey = np.asarray(Image.open(file).convert("L"))
    ours, our_time = _timed(partial(dump_image, grey, "wsq", 500, 10, impression="rolled"))
    theirs, their_time = _timed(partial(_wsq.compress, grey.tobytes(), *grey.shape, _NBIS_AT_075))
    decoded = (np.frombuffer(bytes(_wsq.decompress(one)[0]), np.uint8) for one in (ours, theirs))
    psnrs = (cv2.PSNR(grey, one.reshape(grey.shape)) for one in decoded)
    return grey.size / len(ours), *psnrs, our_time, their_time


def _timed(encode: Callable[[], bytes]) -> tuple[bytes, float]:
    started = time.process_time()
    return bytes(encode()), time.process_time() - started


def _report(name: str, rows: np.ndarray) -> None:
    ratio, ours, theirs, our_time, their_time = rows.T
    gaps = (f"{gap:+.2f}" for gap in ((ours - theirs).mean(), (ours - theirs).min()))
    figures = (f"{figure:.1f}" for figure in (ratio.min(), np.median(ratio), ours.mean()))
    print_row([name, *figures, *gaps, f"{our_time.sum() / their_time.sum():.2f}"])


if __name__ == "__main__":
    main()
