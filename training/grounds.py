"""All that is no finger, which the networks learn to tell from one, and on which prints are laid.

Images here are lightness, from 0 for black to 1 for white. A `side` is in the locator's pixels, in
which ridges are some 4.5 apart; a `zoom` of 2 doubles those, as the ridge network needs.
"""

from collections import deque
from collections.abc import Callable, Collection, Iterator
from typing import NamedTuple

import cv2
import numpy as np
from numpy.random import Generator

from ridgematch.extract.fingers.security_paper import EVERYWHERE, lifted
from ridgematch.extract.locator.network import CELL, MIDDLE_PERIOD
from ridgematch.synthesis.noise import noise
from samples import security_paper
from samples.artwork import DESIGNS, draw
from samples.cloth import TEXTURES, streaks, texture

from . import scenes
from .augmentation import images as damage
from .augmentation.looks import worn
from .sheets import Place, Sheet, any_of, log_uniform, oval, random_turn

DRAWN = 40  # copies of each synthetic design
PAPER = 384  # pixels on the side of a sheet of security paper
_DECEIVED = -1.5  # log odds
_MINED = 0.55  # of the misleading windows, that return to a place where the network was deceived


class Spot(NamedTuple):
    """A place that shows no finger."""

    sheet: Sheet
    place: Place


class Kind:
    """Pictures of one kind, with the range of their pixels that go into one of the locator's."""

    def __init__(
        self,
        pictures: Iterator[np.ndarray],
        share: float,
        steps: tuple[float, float] = (1.1, 3.6),
        pattern: float = 0,
    ) -> None:
        self.sheets, self.share, self.steps = [Sheet(grey) for grey in pictures], share, steps
        self.pattern = pattern  # 1 if it is to be lifted off a print, negative if not, else 0
        self.deceiving: deque[Spot] = deque(maxlen=3 * len(self.sheets))

    def spot(self, rng: Generator) -> Spot:
        sheet, (x, y) = any_of(rng, self.sheets), rng.uniform(0.15, 0.85, 2)
        is_far = min(sheet.size.real, sheet.size.imag) > 500 and rng.random() < 0.15
        step = log_uniform(rng, *self.steps) * (3 if is_far else 1)
        return Spot(sheet, Place(complex(x * sheet.size.real, y * sheet.size.imag), step))


class Grounds:
    """Real photographs and materials of these groups; synthetic artwork, cloth and paper."""

    def __init__(self, groups: Collection[str], drawn: int = DRAWN) -> None:
        self._papers = Kind(_security_papers(drawn), 0.07, pattern=1)
        artwork, cloth = Kind(_artwork(drawn), 0.17), Kind(_cloth(drawn), 0.09)
        self._kinds = [
            Kind(scenes.photographs(groups, "L"), 0.45, (0.7, 3.5), pattern=-1),
            Kind(scenes.materials(groups, "L"), 0.17, (0.45, 2.2), pattern=-0.5),
            *(artwork, cloth, self._papers),
            Kind(_remains_of(artwork, cloth, self._papers), 0.05),
        ]

    def any(self, rng: Generator, side: int, zoom: int) -> np.ndarray:
        return _cut(rng, self._kind(rng).spot(rng), side, zoom)

    def security_paper(self, rng: Generator, shape: tuple[int, ...]) -> np.ndarray:
        """It is at 500 dpi, a little bent, perhaps cut off, and has seams beyond `PAPER`."""
        y, x = np.indices(shape, np.float32)
        bend = float(rng.choice([0, 0.5, 2]))
        places = (axis + bend * noise(rng, shape, 48) for axis in (x, y))
        sheet = np.rot90(any_of(rng, self._papers.sheets).levels[0], rng.integers(4))
        paper = cv2.remap(sheet, *places, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REFLECT)
        if rng.random() < 0.25:
            across, down = rng.normal(size=2)
            paper[across * (x - x.mean()) + down * (y - y.mean()) > rng.uniform(0, 150)] = 255
        return paper * np.float32(1 / 255)

    def on_paper(self, rng: Generator, grey: np.ndarray) -> np.ndarray:
        """An 8-bit print at 500 dpi, inked on a pattern that may be stronger than itself."""
        low, high = np.quantile(grey[::4, ::4], [0.01, 0.9]).tolist()
        ink = rng.uniform(0.45, 0.95) * ((high - grey.astype("f4")) / max(high - low, 40)).clip(
            0, 1
        )
        pattern = rng.uniform(0.2, 0.7) * (1 - self.security_paper(rng, grey.shape))
        light = 1 - ink - pattern + rng.choice([1, 1, rng.uniform(0.7, 1.4)]) * ink * pattern
        light += rng.uniform(0, 0.15) ** 2 * noise(rng, grey.shape, 0.7)
        return cv2.convertScaleAbs(light.clip(0), alpha=rng.uniform(170, 255))

    def misleading(self, rng: Generator, side: int, zoom: int) -> tuple[np.ndarray, float]:
        """Give a ground that has deceived before or is dressed up as a print, and its `pattern`."""
        kind = self._kind(rng)
        is_mined = len(kind.deceiving) > 20 and rng.random() < _MINED
        image = _cut(rng, any_of(rng, kind.deceiving) if is_mined else kind.spot(rng), side, zoom)
        if rng.random() < (0.2 if kind in self._kinds[:2] else 0.45):  # an outline makes no print
            paper = rng.choice([1, image.max(), image.max(), rng.random()])
            image += (1 - oval(rng, len(image))) * (paper - image)
        if rng.random() < 0.05:
            image = 1 - damage.writing(rng, 1 - image, page=True)
        if rng.random() < 0.3:
            low, high = np.quantile(image[::4, ::4], [0.03, 0.97]).tolist()
            gain = min(rng.uniform(0.4, 1) / (high - low + 0.01), 5)
            image = 0.5 + (image - (low + high) / 2) * gain
        image = worn(rng, image, MIDDLE_PERIOD * zoom) if rng.random() < 0.15 else image
        return image, kind.pattern

    def mine(
        self, rng: Generator, odds_of: Callable[[np.ndarray], np.ndarray], zoom: int = 1
    ) -> None:
        """Note where a network sees skin. `odds_of` gives its log odds for each locator's cell."""
        for kind in self._kinds:
            for sheet in (one for one in kind.sheets if rng.random() < 0.5 / zoom**2):
                step = min(log_uniform(rng, *kind.steps), min(sheet.levels[0].shape) / 64)
                odds = cv2.blur(odds_of(sheet.reduced(step / zoom)), (3, 3))
                peaks = (odds == cv2.dilate(odds, np.ones((9, 9)))) & (odds > _DECEIVED)
                places = (np.argwhere(peaks) + 0.5) @ [1j, 1] * CELL * step
                worst = places[np.argsort(-odds[peaks])[:4]]
                kind.deceiving.extend(Spot(sheet, Place(middle, step)) for middle in worst)

    def _kind(self, rng: Generator) -> Kind:
        return self._kinds[rng.choice(len(self._kinds), p=[one.share for one in self._kinds])]


def _cut(rng: Generator, spot: Spot, side: int, zoom: int) -> np.ndarray:
    middle, step = spot.place
    middle += step * complex(*rng.normal(0, 8, 2))
    step *= np.exp(rng.normal(0, 0.1)) * random_turn(rng, upright=0.4)
    image = spot.sheet.cut(Place(middle, step / zoom), side * zoom)
    if rng.random() < 0.15:  # cloth hangs in folds
        y, x = np.indices(image.shape, np.float32)
        fold = float(rng.uniform(2, 9)) * zoom
        x, y = (axis + fold * noise(rng, image.shape, 24 * zoom) for axis in (x, y))
        image = cv2.remap(image, x, y, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REFLECT_101)
    return image


def _remains_of(*kinds: Kind) -> Iterator[np.ndarray]:
    """What is left of such pictures once their pattern is lifted."""
    for grey in (sheet.levels[0] for kind in kinds for sheet in kind.sheets[::5]):
        yield lifted(grey, EVERYWHERE)


def _artwork(drawn: int) -> Iterator[np.ndarray]:
    rng = np.random.default_rng(0)
    for seed, design in enumerate(DESIGNS * drawn, 1000):
        # With blank paper round it, as a print has.
        ink = cv2.GaussianBlur(np.pad(draw(design, seed), 70), (0, 0), rng.uniform(0.4, 1.2))
        ink *= 1 - rng.uniform(0, 0.3) ** 2 * 2 * (1 + noise(rng, ink.shape, 2)).clip(0)
        yield (rng.uniform(190, 255) * (1 - rng.uniform(0.5, 1) * ink)).clip(0, 255).astype("u1")


def _cloth(drawn: int) -> Iterator[np.ndarray]:
    yield from (
        texture(name, seed, seed % 4)
        for name in TEXTURES
        for seed in range(1000, 1000 + drawn // 2)
    )
    yield from map(streaks, range(1000, 1000 + 12 * drawn))


def _security_papers(drawn: int) -> Iterator[np.ndarray]:
    for seed, pattern in enumerate(security_paper.PATTERNS * drawn, 1000):
        yield (255 - 255 * security_paper.draw(pattern, seed, (PAPER,) * 2)).astype(np.uint8)
