"""The service beside the same call in Python: delay, use of two cores, and memory. Needs Linux."""

import json
import os
import subprocess
import sys
import warnings
from base64 import b64encode
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from dataclasses import replace
from http.client import HTTPConnection
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import cv2
import psutil

import ridgematch as rm
from training.databases import data_folder

from .support.processes import on_cores, seconds_of
from .support.tables import print_heading, print_row

TURNS, CLIENTS, TOKEN = 5, 4, "benchmark"
CHECKPOINTS = (5000, 10_000)  # requests; the caches of each process fill with 2,048 prints


class Service(NamedTuple):
    pid: int
    port: int

    def verify(self, bodies: Sequence[bytes]) -> None:
        with closing(HTTPConnection("127.0.0.1", self.port)) as connection:
            for body in bodies:
                connection.request("POST", "/v1/verify", body, {"Authorization": f"Bearer {TOKEN}"})
                if not json.loads(connection.getresponse().read())["match"]:
                    sys.exit("a mate did not match")

    def verify_at_once(self, bodies: Sequence[bytes]) -> None:
        with ThreadPoolExecutor(CLIENTS) as clients:
            list(clients.map(self.verify, [bodies] * CLIENTS))

    def megabytes(self) -> float:
        """Measure its memory, with that of the processes that it has started."""
        family = psutil.Process(self.pid), *psutil.Process(self.pid).children()
        return sum(one.memory_info().rss for one in family) / 1e6


def main() -> None:
    cv2.setNumThreads(1)
    warnings.simplefilter("ignore", rm.RidgematchWarning)
    files = sorted((data_folder() / "images/FVC2002_DB1_B").iterdir())
    probes = [(file.stem[:3], file.read_bytes()) for file in files if file.stem[-1] != "1"]
    bodies = [_body(*probe) for probe in probes]
    print_heading("Measure", "Result")
    with TemporaryDirectory() as scratch, rm.Gallery(Path(scratch, "people.db")) as gallery:
        gallery.add_all((file.stem[:3], file) for file in files if file.stem[-1] == "1")
        with on_cores(1), serving(Path(scratch, "people.db")) as narrow:
            calls = (
                lambda: [gallery.verify(*probe) for probe in probes],
                lambda: narrow.verify(bodies),
                lambda: narrow.verify_at_once(bodies),
            )
            turns = [[seconds_of(call) for call in calls] for _ in range(TURNS)]
            python, http, one_core = map(min, zip(*turns, strict=True))
        each = 1e3 / len(probes)
        print_row(["`verify` of an image in Python", f"{python * each:.1f} ms"])
        print_row(["The same over HTTP", f"{http * each:.1f} ms, {http / python:.2f} times that"])
        with on_cores(2), serving(Path(scratch, "people.db")) as wide:
            two_cores = min(seconds_of(lambda: wide.verify_at_once(bodies)) for _ in range(TURNS))
            rate = (
                f"{CLIENTS * len(bodies) / two_cores:.0f} a second, {one_core / two_cores:.2f} "
                "times one core"
            )
            print_row([f"Two cores, {CLIENTS} clients", rate])
            _report_memory(wide, probes)


def _report_memory(service: Service, probes: list[tuple[str, bytes]]) -> None:
    """Every tenth request is an image, and the others are templates that all differ."""
    templates, done = [rm.extract_template(image) for _, image in probes], 0

    def body(number: int) -> bytes:
        (id, image), template = probes[number % len(probes)], templates[number % len(probes)]
        minutiae = template.minutiae.copy()
        minutiae["x"] += number * 1e-4
        return _body(
            id, rm.dump_template(replace(template, minutiae=minutiae)) if number % 10 else image
        )

    for checkpoint in CHECKPOINTS:
        service.verify([body(number) for number in range(done, checkpoint)])
        done = checkpoint
        print_row([f"Memory after {checkpoint:,} more requests", f"{service.megabytes():.0f} MB"])


def _body(id: str, data: bytes) -> bytes:
    return json.dumps({"id": id, "print": b64encode(data).decode()}).encode()


@contextmanager
def serving(gallery: Path) -> Iterator[Service]:
    command = [sys.executable, "-m", "ridgematch", "serve", str(gallery), "--port", "0"]
    with subprocess.Popen(
        command, env=os.environ | {"RIDGEMATCH_TOKEN": TOKEN}, stderr=subprocess.PIPE, text=True
    ) as process:
        try:
            line = next(line for line in process.stderr or () if line.startswith("Serving"))
            yield Service(process.pid, int(line.rpartition(":")[2]))
        finally:
            process.terminate()


if __name__ == "__main__":
    main()
