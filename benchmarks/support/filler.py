"""Real probes and mates for searches, and as many synthetic impostors as a gallery needs."""

from dataclasses import replace

import numpy as np
from numpy.random import Generator

import ridgematch as rm
from ridgematch.extract.template.transforms import mirrored
from ridgematch.notices.refusals import refusal
from training.augmentation.templates import stretched
from training.databases import folders, load

# One sensor a year, since a finger may occur in several, and the ink prints.
SEARCHED = "FVC2000_DB3_B", "FVC2002_DB1_B", "FVC2004_DB2_B", "MINEX_1-25"
STRAIN = 0.12
BEND, BEND_WAVELENGTH = 7, 220  # pixels
LOST = 0.1  # share of the minutiae


def real_prints() -> tuple[list[tuple[str, rm.Template]], list[rm.Template]]:
    """Give those to search with, each with its finger's name, and all real prints, mirrored."""
    named, sources = [], []
    for folder in folders():
        if "DB4" not in folder.name:
            database = load(folder)
            templates = database.templates()
            sources += map(mirrored, templates)
            if folder.name in SEARCHED:
                templates = list(map(at_some_position, templates, database.fingers))
                named += zip(
                    (f"{folder.name} {n}" for n in database.fingers), templates, strict=True
                )
    return named, sources


def at_some_position(template: rm.Template, number: int) -> rm.Template:
    """Made up, so that the gallery has as many of each position as one of ten-print cards."""
    return replace(template, finger=1 + int(number) % 10)


def filler(sources: list[rm.Template], numbers: range) -> list[tuple[str, rm.Template]]:
    """A mirrored real print for each number, stretched, sheared and bent in its own way."""
    rng = np.random.default_rng(numbers.start)
    return [
        (f"filler {number}", at_some_position(_impostor(rng, sources), number))
        for number in numbers
    ]


def _impostor(rng: Generator, sources: list[rm.Template]) -> rm.Template:
    while True:
        template = stretched(rng, sources[rng.integers(len(sources))], STRAIN)
        minutiae = template.minutiae[rng.random(len(template)) > LOST]
        places = np.c_[minutiae["x"], minutiae["y"], np.full(len(minutiae), 1000)]
        waves = np.sin(places @ rng.normal(0, 2 * np.pi / BEND_WAVELENGTH, (3, 2)))
        for axis, wave in zip("xy", waves.T, strict=True):
            minutiae[axis] = (minutiae[axis] + BEND * wave).clip(0)
        if not refusal(template := replace(template, minutiae=minutiae)):
            return template
