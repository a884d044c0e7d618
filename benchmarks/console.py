"""What the console asks of a large gallery: pages of people, and a door's delay during a review."""

import argparse
import json
import time
import warnings
from base64 import b64encode
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing
from dataclasses import replace
from http.client import HTTPConnection
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import ridgematch as rm
from ridgematch.gallery.engine import open_gallery
from ridgematch.gallery.entries import Packed
from ridgematch.gallery.entry_details import encoded_details
from ridgematch.gallery.storage.seal import Content
from ridgematch.notices.refusals import refusal
from training.augmentation.templates import scattered

from .service import TOKEN, Service, serving
from .support.filler import filler, real_prints
from .support.processes import seconds_of
from .support.tables import print_heading, print_row

SAMPLES = Path(__file__).parents[1] / "samples/synthetic"
FINGERS, TURNS, PAGE = 4, 9, 25
STEPS = 10  # of a review, at most
PROBE = b64encode((SAMPLES / "101_2.png").read_bytes()).decode()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--people", type=int, default=100_000, help="to list")
    parser.add_argument("--templates", type=int, default=6000, help="to review")
    sizes = parser.parse_args()
    warnings.simplefilter("ignore", rm.RidgematchWarning)
    with TemporaryDirectory() as scratch:
        if sizes.people:
            _measure_pages(Path(scratch, "listed.db"), sizes.people)
        if sizes.templates:
            with rm.Gallery(path := Path(scratch, "reviewed.db")) as gallery:
                gallery.add_all([("ann", SAMPLES / "101_1.png"), *_strangers(sizes.templates)])
            _measure_door(path, sizes.templates)


def _measure_pages(path: Path, size: int) -> None:
    _fill_with_copies(path, size)
    with serving(path) as service:

        def page(**fields: object) -> float:
            return seconds_of(lambda: _post(service, "list", limit=PAGE, **fields))

        def after_changes(turn: int) -> float:
            _post(service, "enrol", id=f"new {turn}", print=PROBE)
            _post(service, "rename", id=f"new {turn}", to=f"renamed {turn}")
            return page()

        door = _delays(service, "verify", lambda done: done < 100)
        with ThreadPoolExecutor(1) as desk:
            first = desk.submit(page)
            meanwhile = _delays(service, "verify", _while_running(first))
        kinds: dict[str, Callable[[int], float]] = {
            "The first page again": lambda _: page(),
            "A page in the middle": lambda _: page(after="M-5"),
            "A search by part of an id": lambda turn: page(contains=f"{turn}42"),
            "A page after an enrolment and a rename": after_changes,
        }
        rows = {name: np.median([*map(one, range(TURNS))]) for name, one in kinds.items()}
    print_heading(f"With {size:,} people of {FINGERS} fingers", "ms", "Times a `verify`")
    rows = {"The first page after a start": first.result(), **rows}
    rows["The slowest `verify` during that first page"] = meanwhile.max()
    for name, seconds in rows.items():
        print_row([name, f"{1e3 * seconds:,.0f}", f"{seconds / np.median(door):.1f}"])


def _fill_with_copies(path: Path, size: int) -> None:
    """A list reads no template and no search key, so all people get the same small one."""
    template = rm.extract_template(SAMPLES / "104_1.png")
    template = replace(template, cells=template.cells[:0, :0], origin=(0, 0))
    details, data = encoded_details(template), rm.dump_template(template)
    ids = (f"M-{number}".encode() for number in np.random.default_rng(0).permutation(size))
    with closing(open_gallery(path, create=True)) as gallery, gallery.writing() as entries:
        entries.insert(
            Packed(Content(id, details, data), False, {}) for id in ids for _ in range(FINGERS)
        )
    with rm.Gallery(path) as gallery:
        gallery.add("ann", SAMPLES / "101_1.png")


def _measure_door(path: Path, size: int) -> None:
    with serving(path) as service, ThreadPoolExecutor(1) as desk:

        def review() -> int:
            steps = 1
            while _post(service, "review", limit=1, seconds=2)["unsearched"] and steps < STEPS:
                steps += 1
            return steps

        _post(service, "identify", print=PROBE)  # which loads the search keys
        alone = _delays(service, "identify", lambda done: done < 100)
        search, started = desk.submit(review), time.perf_counter()
        during = _delays(service, "identify", _while_running(search))
        step = (time.perf_counter() - started) / search.result()
    print_heading(f"`identify` among {size:,} templates", "Median ms", "Slowest ms")
    for name, seconds in (("Alone", alone), ("During a review", during)):
        print_row([name, f"{1e3 * np.median(seconds):.0f}", f"{1e3 * seconds.max():.0f}"])
    print(f"\nThe review told its progress {search.result()} times, every {step:.1f} s.")


def _strangers(size: int) -> Iterator[tuple[str, rm.Template]]:
    """The filler has many copies of each print, which a review would find; these are all new."""
    rng = np.random.default_rng(0)
    for number, (_, template) in enumerate(filler(real_prints()[1], range(size))):
        while refusal(one := scattered(rng, template, template.minutiae["quality"], True)):
            pass
        yield f"M-{number // FINGERS}", replace(one, finger=2 + number % FINGERS)


def _while_running(work: Future) -> Callable[[int], bool]:
    return lambda done: not (done and work.done())


def _delays(service: Service, route: str, goes_on: Callable[[int], bool]) -> np.ndarray:
    """Measure those of a door at which people follow each other closely."""
    fields = {"print": PROBE} | ({"id": "ann"} if route == "verify" else {})
    seconds: list[float] = []
    while goes_on(len(seconds)):
        seconds.append(seconds_of(lambda: _post(service, route, **fields)))
        time.sleep(0.05)
    return np.array(seconds)


def _post(service: Service, route: str, **fields: object) -> dict:
    with closing(HTTPConnection("127.0.0.1", service.port)) as connection:
        headers = {"Authorization": f"Bearer {TOKEN}"}
        connection.request("POST", f"/v1/{route}", json.dumps(fields), headers)
        answer = json.loads(connection.getresponse().read())
    if "error" in answer:
        raise RuntimeError(answer["error"])
    return answer


if __name__ == "__main__":
    main()
