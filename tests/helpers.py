import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
from PIL import Image
from typer.testing import CliRunner

from ridgematch.cli import app
from ridgematch.extract.template import Template, minutiae_of

ROOT = Path(__file__).parents[1]
SAMPLES = ROOT / "samples/synthetic"
PRINT, MATE, STRANGER = (SAMPLES / f"{stem}.png" for stem in ("101_1", "101_2", "104_1"))


def grey_of(stem):
    return np.array(Image.open(SAMPLES / f"{stem}.png"))


def run(*arguments):
    """The command line, in this process."""
    return CliRunner().invoke(app, [str(argument) for argument in arguments])


def run_process(*arguments, **options):
    command = [sys.executable, "-m", "ridgematch", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, check=False, **options)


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
