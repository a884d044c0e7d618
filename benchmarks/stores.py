"""`identify` and `verify` of an open gallery: encrypted, and on PostgreSQL, beside a plain file.

The stores take turns on each probe, which is a template, so that extraction hides nothing.
"""

import random
import sys
import warnings
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import ridgematch as rm
from ridgematch.extract.template.memory import forget_templates
from ridgematch.gallery.encryption_key import new_key

from .support.galleries import galleries_to_measure, mates_and_probes
from .support.postgres import Postgres
from .support.processes import seconds_of
from .support.tables import print_heading, print_row

PROBES = 200


def main() -> None:
    warnings.simplefilter("ignore", rm.RidgematchWarning)
    print_heading("Templates", "Store", "`identify`", "`verify`")
    for size, path in galleries_to_measure(__doc__):
        with ExitStack() as stack:
            galleries = _copies(path, stack)
            seconds = np.median(
                [_turn(galleries, *one) for one in mates_and_probes()[1][::4][:PROBES]], 0
            )
        for name, own in zip(galleries, seconds, strict=True):
            cells = (
                f"{1000 * ours:.1f} ms ({ours / plain:.2f})"
                for ours, plain in zip(own, seconds[0], strict=True)
            )
            print_row([f"{size:,}", name, *cells])


def _copies(path: Path, stack: ExitStack) -> dict[str, rm.Gallery]:
    """All are copies, so that they are laid out and loaded alike."""
    folder = Path(stack.enter_context(TemporaryDirectory()))
    places = {
        "SQLite": folder / "plain.db",
        "SQLite, encrypted": folder / "encrypted.db",
        "PostgreSQL": stack.enter_context(Postgres()).new_database(),
    }
    with rm.Gallery(path) as source:
        source.identify(mates_and_probes()[1][0][1])  # which brings its search keys up to date
        for place in places.values():
            source.backup(place)
    galleries = {name: stack.enter_context(rm.Gallery(place)) for name, place in places.items()}
    galleries["SQLite, encrypted"].rekey(new_key())
    return galleries


def _turn(galleries: dict[str, rm.Gallery], id: str, probe: rm.Template) -> list[list[float]]:
    """Take the stores in a new order each time, as the first has the coldest caches."""
    seconds: dict[str, list[float]] = {name: [] for name in galleries}
    answers = []
    for name in random.sample(list(galleries), len(galleries)):
        gallery = galleries[name]
        for call in (partial(gallery.identify, probe), partial(gallery.verify, id, probe)):
            forget_templates()
            seconds[name].append(seconds_of(lambda call=call: answers.append(call())))
    if answers != answers[:2] * len(galleries):
        sys.exit(f"the stores answer differently for {id}")
    return list(seconds.values())


if __name__ == "__main__":
    main()
