"""Probes of unknown resolution and of small area, against the other whole impressions.

Means over the nine real FVC sets, brought to 500 dpi. A refusal counts as a miss.
"""

import warnings
from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from functools import partial

import numpy as np
from PIL import Image

import ridgematch as rm
from ridgematch.extract.template import positions
from training.databases import in_parallel, load

from .support.left_out import folders_to_measure
from .support.promise import PROMISE_TITLES, promise_cells
from .support.tables import print_heading, print_row

Probe = Callable[[np.ndarray, rm.Template], rm.Template]


def resized(scale: float, image: np.ndarray, _whole: rm.Template) -> rm.Template:
    size = round(scale * image.shape[1]), round(scale * len(image))
    return rm.extract_template(Image.fromarray(image).resize(size, Image.LANCZOS))


def square(side: int, image: np.ndarray, whole: rm.Template) -> rm.Template:
    corner = (positions(whole).mean(0) - side / 2).round().astype(int)
    left, top = corner.clip(0, np.array(image.shape[::-1]) - side)
    return rm.extract_template(image[top : top + side, left : left + side], 500)


PROBES: dict[str, Probe] = {
    **{
        f"Resized by {scale}, no tag": partial(resized, scale)
        for scale in (0.35, 0.5, 0.7, 1.4, 2, 3)
    },
    **{f"A square of {side} px": partial(square, side) for side in (160, 128, 96, 80)},
}


def main() -> None:
    warnings.simplefilter("ignore", rm.RidgematchWarning)
    missed, strangers = defaultdict(list), defaultdict(list)
    for folder in folders_to_measure(__doc__):
        if not folder.name.startswith("FVC") or "DB4" in folder.name:
            continue
        database = load(folder)
        whole, same = database.templates(), database.fingers[:, None] == database.fingers
        for name, make in PROBES.items():
            probes = in_parallel(partial(_or_none, make), zip(database.images, whole, strict=True))
            read, scores = np.array([probe is not None for probe in probes]), np.zeros(same.shape)
            scores[read] = rm.score_matrix(filter(None, probes), whole)
            missed[name].append(np.mean(scores[same & ~np.eye(len(same), dtype=bool)] < 40))
            strangers[name].append(scores[read][~same[read]])
    print_heading("Probe", "FNMR at 40 %", "Impostor pairs", *PROMISE_TITLES)
    for name in PROBES:
        print_row(
            [
                name,
                f"{100 * np.mean(missed[name]):.1f}",
                *promise_cells(np.concatenate(strangers[name])),
            ]
        )


def _or_none(make: Probe, source: tuple[np.ndarray, rm.Template]) -> rm.Template | None:
    with suppress(rm.RidgematchError):
        return make(*source)
    return None


if __name__ == "__main__":
    main()
