import io
import os
import shutil
import socket
import sqlite3
import subprocess
import sys
import time
from contextlib import closing, suppress
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from typer.testing import CliRunner

from ridgematch.cli import app
from ridgematch.extract.template import Template, minutiae_of

ROOT = Path(__file__).parents[1]
SAMPLES = ROOT / "samples/synthetic"
STORED = ROOT / "tests/pipeline/stored"
PRINT, MATE, IMPOSTOR = (SAMPLES / f"{stem}.png" for stem in ("101_1", "101_2", "104_1"))
PHOTOS = [ROOT / f"samples/synthetic-photos/101_{number}.jpg" for number in (1, 2)]


def grey_of(stem):
    return np.array(Image.open(SAMPLES / f"{stem}.png"))


def run(*arguments, input=None):
    """The command line, in this process."""
    return CliRunner().invoke(app, [str(argument) for argument in arguments], input)


def run_process(*arguments, **options):
    command = [sys.executable, "-m", "ridgematch", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, check=False, **options)


def program(name):
    """Its path. Without it the test is skipped, but not in CI, which installs them all."""
    if not (path := shutil.which(name)) and not os.environ.get("CI"):
        pytest.skip(f"needs {name}")
    return path or name


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def eventually(attempt, errors, seconds=90):
    """The result of the first attempt that raises none of those."""
    for _ in range(10 * seconds):
        with suppress(errors):
            return attempt()
        time.sleep(0.1)
    return attempt()


def errors(result):
    return [line for line in result.stderr.splitlines() if line.startswith("error: ")]


def saved(image, format, **options):
    """The bytes of an image file, from a Pillow image or an array."""
    if format == "WSQ":
        pytest.importorskip("wsq")  # lets Pillow write it
    stream = io.BytesIO()
    (image if isinstance(image, Image.Image) else Image.fromarray(image)).save(
        stream, format, **options
    )
    return stream.getvalue()


def folder_of(root, files):
    for name, source in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_bytes(source if isinstance(source, bytes) else source.read_bytes())
    return root


def sql(path, statement, *values):
    with closing(sqlite3.connect(path)) as database, database:
        return database.execute(statement, values).fetchall()


def mutations(data, seed, count, within=None):
    """Copies with a few bytes changed among the first `within`; some are cut short too."""
    rng = np.random.default_rng(seed)
    for _ in range(count):
        changed = bytearray(data)
        for place in rng.integers(within or len(data), size=rng.integers(1, 4)):
            changed[place] = rng.choice(
                [0, 255, 29, 30, 31, 57, rng.integers(256), changed[place] ^ 1]
            )
        yield bytes(changed[: rng.integers(len(data)) if rng.random() < 0.1 else None])


def bare(template):
    """Without its ridge map."""
    return replace(template, cells=template.cells[:0, :0], origin=(0, 0))


def random_template(seed, count=40):
    rng = np.random.default_rng(seed)
    x, y = rng.uniform(400, 700, (2, count))
    quality, kind = rng.uniform(0.5, 1, count), rng.integers(1, 3, count)
    return Template(minutiae_of(x, y, rng.uniform(0, 2 * np.pi, count), quality, kind))


def points(template):
    return template.minutiae["x"] + 1j * template.minutiae["y"]


def moved(template, angle, shift=0j):
    """Minutiae turned about their centre, then shifted."""
    old, centre = template.minutiae, points(template).mean()
    new = (points(template) - centre) * np.exp(1j * angle) + centre + shift
    return Template(
        minutiae_of(new.real, new.imag, old["direction"] + angle, old["quality"], old["kind"])
    )


def angle_between(first, second):
    return np.abs(np.angle(np.exp(1j * (first - second))))


def stripes(angle, period, shape=(192, 192)):
    """Straight ridges that run along `angle`, from -1 to 1."""
    y, x = np.indices(shape)
    return np.cos(2 * np.pi * (y * np.cos(angle) - x * np.sin(angle)) / period).astype(np.float32)


def inked(ridges):
    return np.rint(128 - 100 * ridges).astype(np.uint8)


def codes_of(result):
    return [line.code for line in result.warnings]
