"""What a peer is asked to do. It is run as a script, and uses only what every release offers."""

import os
import pickle
import sys
import time
import warnings
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from hashlib import sha256
from pathlib import Path
from tempfile import TemporaryDirectory

import cv2
import numpy as np

import ridgematch as rm

galleries: dict[Path, rm.Gallery] = {}
templates: list[rm.Template] = []


def extraction(images: list[bytes], dpi: tuple[float, float]) -> float:
    return _seconds(lambda: [rm.extract_template(image, dpi) for image in images], cores=1)


def outcomes(images: Iterable[object]) -> list[str]:
    """For each, what it was read as, or the code of its refusal."""

    def outcome(image: object) -> str:
        try:
            return rm.inspect(image).capture
        except rm.RidgematchError as error:
            return str(error.code)

    return list(map(outcome, images))


def scores_between(
    probes: list[np.ndarray], dpi: float | None, whole: list[np.ndarray]
) -> list[np.ndarray]:
    """Score the probes against each other and whole prints at 500 dpi; a refusal scores 0."""
    read = {}
    for index, image in enumerate(probes):
        with suppress(rm.RidgematchError):
            rm.compare(template := rm.extract_template(image, dpi), template)
            read[index] = template
    own, others = list(read.values()), [rm.extract_template(image, 500) for image in whole]
    mutual, against_whole = np.zeros((len(probes),) * 2), np.zeros((len(probes), len(whole)))
    if read:
        mutual[np.ix_([*read], [*read])] = rm.score_matrix(own, own)
        against_whole[[*read]] = rm.score_matrix(own, others)
    return [mutual, against_whole]


def reading(images: list[bytes]) -> float:
    return _seconds(lambda: outcomes(images), cores=1)


def keep_templates(images: list[bytes], dpi: tuple[float, float]) -> None:
    templates[:] = [rm.extract_template(image, dpi) for image in images]


def matrix(cores: int, matcher: str = "default", times: int = 1) -> float:
    """Match each kept template with each, the work that is done once a template included."""
    rows = templates * times
    columns = rows[::-1]  # or half the matrix would be a copy of the other
    return _seconds(lambda: rm.score_matrix(rows, columns, jobs=cores, matcher=matcher), cores)


def hashing(cores: int) -> float:
    """Work as long as that matrix which divides perfectly: what the machine's cores can give."""
    parts = [bytes(2_000_000)] * 80
    with ThreadPoolExecutor(cores) as pool:
        return _seconds(lambda: list(pool.map(sha256, parts)), cores)


def extract(files: list[Path]) -> list[bytes]:
    """Native templates, as a user would have stored them."""
    with TemporaryDirectory() as folder:
        paths = [Path(folder, f"{number}.rmt") for number in range(len(files))]
        for file, path in zip(files, paths, strict=True):
            rm.save_template(rm.extract_template(file), path)
        return [path.read_bytes() for path in paths]


def scores_of(stored: list[bytes], pairs: list[tuple[int, int]]) -> list[float]:
    loaded = list(map(rm.load_template, stored))
    return [rm.compare(loaded[a], loaded[b]).score for a, b in pairs]


def enrol(path: Path, entries: list[tuple[str, tuple]]) -> None:
    """Templates come as their first fields, since a later release's pickle has more."""
    _gallery(path).add_all((name, rm.Template(*fields)) for name, fields in entries)


def search(path: Path, fields: tuple) -> float:
    probe = rm.Template(*fields)
    return _seconds(lambda: _gallery(path).identify(probe), cores=2)


def remove_and_add(path: Path, name: str) -> tuple[float, float]:
    gallery = _gallery(path)
    (template,) = gallery.templates(name)
    removal = _seconds(lambda: gallery.remove(name), cores=2)
    return removal, _seconds(lambda: gallery.add(name, template), cores=2)


def close(path: Path) -> None:
    galleries.pop(path).close()


def peak_megabytes() -> float:
    """This avoids `getrusage`, which starts at the parent's peak."""
    return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) * 1024 / 1e6


def _gallery(path: Path) -> rm.Gallery:
    if path not in galleries:
        galleries[path] = rm.Gallery(path)
    return galleries[path]


def _seconds(task: Callable[[], object], cores: int) -> float:
    """Time a task, with nothing remembered of any template."""
    for name, module in list(sys.modules.items()):
        for value in vars(module).values() if name.startswith("ridgematch") else ():
            if hasattr(value, "cache_parameters") and value.cache_parameters()["maxsize"]:
                value.cache_clear()
    every_core = sorted(os.sched_getaffinity(0))
    os.sched_setaffinity(0, every_core[:cores])
    started = time.perf_counter()
    task()
    seconds = time.perf_counter() - started
    os.sched_setaffinity(0, every_core)
    return seconds


if __name__ == "__main__":
    warnings.simplefilter("ignore", rm.RidgematchWarning)
    cv2.setNumThreads(1)
    while sys.stdin.buffer.peek(1):
        task, *arguments = pickle.load(sys.stdin.buffer)
        pickle.dump(globals()[task](*arguments), sys.stdout.buffer)
        sys.stdout.buffer.flush()
