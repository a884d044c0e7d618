"""Large galleries for the search benchmarks: a few real mates among synthetic filler."""

import argparse
import shutil
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import cache, partial
from pathlib import Path
from tempfile import TemporaryDirectory

import ridgematch as rm

from .filler import filler, real_prints
from .peers import Peer

_BATCH = 1000

Named = list[tuple[str, rm.Template]]

_real_prints = cache(real_prints)


def mates_and_probes() -> tuple[dict[str, rm.Template], Named]:
    """The first impression of each real finger, and its others."""
    named = _real_prints()[0]
    mates = dict(reversed(named))
    return mates, [(name, one) for name, one in named if one is not mates[name]]


def galleries_to_measure(description: str | None) -> Iterator[tuple[int, Path]]:
    """Make a gallery of each size that the command line names."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("sizes", nargs="*", type=int, default=[10_000, 100_000])
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="for the next run to use")
    arguments = parser.parse_args()
    with TemporaryDirectory() as scratch:
        folder = arguments.keep or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        for size in arguments.sizes:
            yield size, _gallery(folder, size)


def peers_copy(release: Peer, source: Path) -> Path:
    """Have an earlier release enrol the same templates."""
    path, draft = source.with_stem(f"copy-of-{source.stem}"), source.with_stem("draft-copy")
    if path.exists():
        return path
    draft.unlink(missing_ok=True)
    with rm.Gallery(source) as gallery:
        names = list(gallery.ids())
        for at in range(0, len(names), _BATCH):
            batch = [(name, *gallery.templates(name)) for name in names[at : at + _BATCH]]
            release("enrol", draft, [(name, fields_of(one)) for name, one in batch])
    release("close", draft)
    return draft.rename(path)


def fields_of(template: rm.Template) -> tuple:
    """Take the fields that every release knows."""
    return template.minutiae, template.size, template.dpi, template.cells, template.origin


def _gallery(folder: Path, size: int) -> Path:
    """Made unless it is there, from the largest smaller one."""
    path, draft = folder / f"today-{size}.db", folder / "draft.db"
    if path.exists():
        return path
    draft.unlink(missing_ok=True)
    sizes = [int(one.stem.removeprefix("today-")) for one in folder.glob("today-*.db")]
    if start := max((one for one in sizes if one < size), default=0):
        shutil.copyfile(folder / f"today-{start}.db", draft)
    else:
        with rm.Gallery(draft) as gallery:
            gallery.add_all(mates_and_probes()[0].items())
            start = len(mates_and_probes()[0])
    _real_prints()  # before the workers are forked
    batches = [range(at, min(at + _BATCH, size)) for at in range(start, size, _BATCH)]
    with ProcessPoolExecutor() as pool:
        list(pool.map(partial(_fill, draft), batches))
    return draft.rename(path)


def _fill(path: Path, numbers: range) -> None:
    entries = filler(_real_prints()[1], numbers)
    with rm.Gallery(path) as gallery:
        gallery.add_all(entries)
