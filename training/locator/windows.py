"""The locator's examples: windows on prints, on synthetic photos of skin, and on all else.

Images here are lightness, from 0 for black to 1 for white.
"""

from collections import deque
from collections.abc import Callable
from typing import NamedTuple

import cv2
import numpy as np
from numpy.random import Generator

from ridgematch.extract.core.settings import BLOCK
from ridgematch.extract.fingers.photo.relief import relief_of
from ridgematch.extract.fingers.photo.unrolling import Unrolled
from ridgematch.extract.fingers.security_paper import EVERYWHERE, lifted
from ridgematch.extract.locator.network import CELL, LEAST_SIDE, MIDDLE_PERIOD

from ..augmentation.looks import captured, inked_on, photographed, worn
from ..grounds import PAPER, Grounds
from ..sheets import Place, Sheet, any_of, log_uniform, oval, random_turn, warped
from .prints import Print

SEEN, UNSEEN = (2.25, 7.5), (2.0, 9.5)  # periods within which ridges must be seen, and may be
_PERIODS = {(2.3, 3.0): 0.18, (3.0, 6.8): 0.7, (6.8, 9.5): 0.05, (9.5, 28): 0.04, (1.15, 2): 0.03}
_PRINTS, _PHOTOS = 0.4, 0.1  # shares of the windows
_ON_PAPER, _ON_GROUND = 0.17, 0.14  # shares of the prints
_FLATTENED = 0.03  # of the prints, that are the reliefs of photos
_MISSED = 0.2  # of the prints, that are among those which the network hardly sees
_REDRAWN = 0.03  # of the prints, that are flawless as another program's enhancement leaves them
_SHOWN = 0.4  # likeness to the true ridges below which nobody could see them


class Window(NamedTuple):
    """An image, and per cell what the network should say of it."""

    grey: np.ndarray
    skin: np.ndarray  # positive on ridges and negative elsewhere, by how much that counts
    log_period: np.ndarray  # over MIDDLE_PERIOD
    pattern: np.ndarray  # positive where one is to be lifted, and negative where none is
    is_photo: bool = False


class Windows:
    """Draws examples at random."""

    def __init__(self, prints: list[list[Print]], grounds: Grounds) -> None:
        self._prints, self._grounds = prints, grounds
        self._missed: list[Print] = []
        self._last: dict[int, list[Window]] = {}
        self._on_paper: deque[tuple[Print, Print]] = deque(maxlen=100)

    def batch(self, rng: Generator, side: int, count: int) -> list[Window]:
        """Drawing is as slow as learning, so half of a batch is the last one's, turned anew."""
        fresh = [self._draw(rng, side) for _ in range(count // 2)]
        again, self._last[side] = self._last.get(side, fresh), fresh
        return [_framed(rng, one) for one in fresh + again]

    def mine(self, rng: Generator, odds_of: Callable[[np.ndarray], np.ndarray]) -> None:
        """Note where the network sees skin that is none, and the prints that it hardly sees."""
        self._grounds.mine(rng, odds_of)
        every = [one for group in self._prints for one in group]
        odds = [cv2.blur(odds_of(one.grey.levels[1]), (5, 5)).max() for one in every]
        self._missed = [every[index] for index in np.argsort(odds)[: 1 + len(every) // 40]]

    def _draw(self, rng: Generator, side: int) -> Window:
        """Some are drawn at twice the size and halved, as the levels of a pyramid are."""
        zoom, kind = 1 + int(rng.random() < 0.3), rng.random()
        if kind < _PRINTS + _PHOTOS:
            return self._of_skin(rng, side, zoom, is_photo=kind < _PHOTOS)
        return self._of_ground(rng, side, zoom)

    def _of_skin(self, rng: Generator, side: int, zoom: int, is_photo: bool) -> Window:
        is_missed = self._missed and not is_photo and rng.random() < _MISSED
        one, pattern = any_of(rng, self._missed if is_missed else any_of(rng, self._prints)), -1
        if is_papered := not (is_photo or is_missed) and rng.random() < _ON_PAPER:
            one, pattern = self._papered(rng, one)
        periods = list(_PERIODS)[rng.choice(len(_PERIODS), p=list(_PERIODS.values()))]
        period = log_uniform(rng, *periods)
        zoom = 2 if period < UNSEEN[0] else zoom
        middle = np.mean([any_of(rng, one.places) for _ in range(rng.integers(1, 4))])
        step = one.period / period * random_turn(rng, upright=0.3)
        place, cells = Place(middle, step / zoom), Place(middle / BLOCK, step * CELL / BLOCK)
        ground = self._grounds.any(rng, side, zoom)
        image = one.grey.cut(place, side * zoom, None if is_photo else one.paper)
        ridges = 2 * one.ridges.cut(place, side * zoom, None if is_photo else 128) - 1
        if is_photo:
            image, ridges = photographed(rng, ridges, image, ground, period * zoom)
        else:
            skin = warped(one.skin, cells, side // CELL, -1)
            if not is_papered:
                image = image if is_missed else _altered(rng, image, ridges, period * zoom)
                if rng.random() < _ON_GROUND:
                    image, pattern = inked_on(rng, image, ground, 0.5), 0
                if rng.random() < 0.2:
                    (image, skin), pattern = _beside(rng, image, skin, ground), 0
        grey = captured(rng, image, zoom, is_photo)
        if zoom == 2:
            grey, ridges = cv2.pyrDown(grey), cv2.pyrDown(ridges)
        shown = _likeness(grey, ridges, period)
        if is_photo:
            skin = (shown > _SHOWN) - 0.5 * (shown < _SHOWN / 2)
        else:
            skin = np.where(shown > _SHOWN / (1 + bool(is_missed)), skin, np.minimum(skin, 0))
        if not SEEN[0] <= period <= SEEN[1]:
            skin = np.minimum(skin, 0) - abs(skin) * (not UNSEEN[0] <= period <= UNSEEN[1]) / 2
        log_period = warped(one.log_period, cells, side // CELL, None)
        log_period -= np.log(abs(step) * MIDDLE_PERIOD)
        return Window(grey, skin, log_period, _where_lined(grey, pattern), is_photo)

    def _papered(self, rng: Generator, one: Print) -> tuple[Print, int]:
        """Lay it on a pattern, and perhaps lift it. A whole print serves for many windows."""
        if not self._on_paper or rng.random() < 0.08:
            grey = self._grounds.on_paper(rng, one.grey.levels[0][:PAPER, :PAPER])
            is_on = np.maximum(one.places.real, one.places.imag) < PAPER
            one = one._replace(places=one.places[is_on] if is_on.any() else one.places)
            skin = np.where(one.skin < 0, -1, one.skin)[: PAPER // BLOCK, : PAPER // BLOCK]
            inked, bare = (
                one._replace(grey=Sheet(form), skin=skin, paper=float(np.quantile(form, 0.9)))
                for form in (grey, lifted(grey, EVERYWHERE))
            )
            self._on_paper.append((inked, bare))
        inked, bare = any_of(rng, self._on_paper)
        return (inked, 1) if rng.random() < 0.55 else (bare, 0)

    def _of_ground(self, rng: Generator, side: int, zoom: int) -> Window:
        image, pattern = self._grounds.misleading(rng, side, zoom)
        grey = captured(rng, image, zoom, is_photo=rng.random() < 0.5)
        grey = cv2.pyrDown(grey) if zoom == 2 else grey
        nothing = np.zeros((side // CELL,) * 2, np.float32)
        return Window(grey, nothing - 1, nothing, _where_lined(grey, pattern))


def _altered(rng: Generator, image: np.ndarray, ridges: np.ndarray, period: float) -> np.ndarray:
    """A print as other programs hand it on, or as poorer skin would have left it."""
    if (kind := rng.random()) < _FLATTENED:
        light, relief = photographed(rng, ridges, image, image, period)
        grey = cv2.merge([captured(rng, light, 1, is_photo=True)] * 3)
        return relief_of(Unrolled(grey, relief != 0)).inked / 255 if relief.any() else image
    if kind < _FLATTENED + _REDRAWN:
        image = 1 - (ridges * log_uniform(rng, 1, 12)).clip(0, 1)
    return worn(rng, image, period)


def _where_lined(grey: np.ndarray, pattern: float) -> np.ndarray:
    """Give each cell that label, but no pattern can be asked for where the paper is blank."""
    detail = cv2.absdiff(grey, cv2.blur(grey, (7, 7)))
    cells = cv2.resize(detail, None, None, 1 / CELL, 1 / CELL, cv2.INTER_AREA)
    return np.where(cells > 3, pattern, min(pattern, 0)).astype(np.float32)


def _beside(
    rng: Generator, image: np.ndarray, skin: np.ndarray, ground: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """A print that ends where the ground begins, and its labels."""
    own = oval(rng, len(image), scatter=0.35)
    cells = cv2.resize(own, skin.shape, interpolation=cv2.INTER_AREA)
    return ground + own * (image - ground), np.where(cells > 0.6, skin, -1.0 * (cells < 0.1))


def _likeness(grey: np.ndarray, ridges: np.ndarray, period: float) -> np.ndarray:
    """Tell how much of the true ridges each cell still shows, as a correlation from 0 to 1."""
    both = cv2.merge([grey.astype(np.float32), ridges.astype(np.float32)])
    detail, ridges = cv2.split(both - cv2.blur(both, (2 * round(period / 2) + 1,) * 2))
    products = cv2.merge([detail * ridges, detail * detail, ridges * ridges])
    cells = cv2.resize(products, None, None, 1 / CELL, 1 / CELL, cv2.INTER_AREA)
    shared, own, other = cv2.split(cv2.blur(cells, (3, 3)))
    return abs(shared) / np.sqrt((own + 4) * (other + 0.01))


def _framed(rng: Generator, window: Window) -> Window:
    """Turned and mirrored at random. The small ones are cut down to a small sensor's frame."""
    turns, way = rng.integers(4), rng.choice([1, -1])
    grey, skin, *others = (np.rot90(one[::way], turns) for one in window[:4])
    rows = columns = len(skin)
    if rows * CELL <= 64:
        rows = rng.integers(LEAST_SIDE // CELL, rows + 1).clip(rng.choice([0, 5]))
        columns = np.clip(rows + rng.choice([0, 0, 1, -1, 4]), LEAST_SIDE // CELL, columns)
    else:
        rows, columns = rows - rng.integers(2), columns - rng.integers(2)
    top, left = (len(skin) - rows) // 2, (len(skin) - columns) // 2
    labels = np.zeros((3, *skin.shape), np.float32)
    labels[:, :rows, :columns] = np.array([skin, *others])[:, top:, left:][:, :rows, :columns]
    grey = grey[CELL * top :, CELL * left :][: CELL * rows, : CELL * columns]
    return Window(np.ascontiguousarray(grey), *labels, window.is_photo)
