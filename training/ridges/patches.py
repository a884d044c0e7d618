"""Training patches for the ridge network: a damaged image and the truth behind it."""

from collections import deque
from dataclasses import dataclass, replace
from typing import NamedTuple

import cv2
import numpy as np
from numpy.random import Generator

from ridgematch.extract.core.settings import BLOCK
from ridgematch.extract.fingers.photo.relief import relief_of
from ridgematch.extract.fingers.photo.unrolling import Unrolled
from ridgematch.extract.fingers.security_paper import EVERYWHERE, lifted
from ridgematch.extract.template.measures import USUAL_PERIOD
from ridgematch.synthesis.finger import Finger
from ridgematch.synthesis.impression import sensed
from ridgematch.synthesis.noise import noise

from ..augmentation import images as augment
from ..augmentation import poor_skin
from ..augmentation.looks import captured, inked_on, photographed
from ..fields import block_mean
from ..grounds import PAPER, Grounds
from ..sheets import any_of, log_uniform, oval

SIDE = 144
SHAPE = (SIDE, SIDE)
UNKNOWN = np.full((SIDE // BLOCK,) * 2, 0.5, np.float32)
PIXELS = np.dstack(np.indices(SHAPE, np.float32)[::-1]) - SIDE / 2
_POOR = (
    *(poor_skin.dry, poor_skin.wet, poor_skin.latent) * 2,
    *(poor_skin.smeared, poor_skin.binarised),
)


@dataclass(frozen=True)
class LabelledPrint:
    """A real print with model-labelled truth; all images are 8-bit and of one size."""

    grey: np.ndarray
    ridges: np.ndarray  # 255 on a crest
    trust: np.ndarray  # 255 where `ridges` is sure
    foreground: np.ndarray  # 255 finger, 0 background, 128 unknown


class Patch(NamedTuple):
    grey: np.ndarray
    ridges: np.ndarray
    trust: np.ndarray  # per block
    foreground: np.ndarray  # per block: 1, 0, or 0.5 where unknown
    residue: np.ndarray  # likewise, whether the ridges are an earlier finger's
    surroundings: float = 1.0  # as `normalize` takes it
    is_plain: float = 1  # whether it is a print at 500 dpi with nothing under it; 0.5 if in doubt


class Patches:
    """Draws patches of every kind at random."""

    def __init__(
        self, databases: list[list[LabelledPrint]], fingers: list[Finger], grounds: Grounds
    ) -> None:
        self._databases, self._fingers, self._grounds = databases, fingers, grounds
        self._lifted: deque[LabelledPrint] = deque(maxlen=100)
        self._shares = {
            self._real: 0.42,
            self._synthetic: 0.05,
            self._flawless: 0.06,
            self._residue: 0.21,
            self._off_paper: 0.08,
            self._on_ground: 0.05,
            self._photo: 0.04,
            self._wrong_scale: 0.02,
            self._no_finger: 0.07,
        }

    def draw(self, rng: Generator) -> Patch:
        kind = rng.choice(len(self._shares), p=list(self._shares.values()))
        patch = list(self._shares)[kind](rng)
        if rng.random() < 0.17:
            patch = patch._replace(grey=augment.low_resolution(rng, patch.grey))
        patch = _on_a_small_sensor(rng, patch) if rng.random() < 0.08 else patch
        if rng.random() < 0.12:
            return patch._replace(grey=255 - patch.grey, ridges=-patch.ridges)
        return patch

    def _print(self, rng: Generator) -> LabelledPrint:
        """A large database counts for more, but less than in proportion."""
        shares = np.sqrt([len(prints) for prints in self._databases])
        return any_of(rng, self._databases[rng.choice(len(shares), p=shares / shares.sum())])

    def _real(self, rng: Generator) -> Patch:
        return real_patch(rng, self._print(rng))

    def _synthetic(self, rng: Generator) -> Patch:
        return synthetic_patch(rng, self._fingers)

    def _flawless(self, rng: Generator) -> Patch:
        """As clean as a generator or another program's enhancement leaves ridges, or mere stripes.

        Without these, the network learns from artwork and paper that clean lines are no skin.
        """
        ridges, kind = _piece_of(rng, any_of(rng, self._fingers)), rng.random()
        contact = _edge(rng) if rng.random() < 0.4 else np.ones(SHAPE, np.float32)
        if kind < 0.1:
            ridges = np.cos(2 * np.pi * _distance_along(rng) / rng.uniform(6.5, 12.5))
        elif kind < 0.3:
            _, ridges, trust, *_ = _part_of(rng, self._print(rng), least_skin=200)
            contact = cv2.resize(cv2.blur(trust, (3, 3)), SHAPE).clip(0, 1)
        skin = block_mean((contact > 0.3).astype(np.float32))
        if kind > 0.55:
            grey = sensed(rng, ridges, contact, rng.uniform(-1, 1))
            return Patch(grey, ridges, skin, skin, _own_skin(skin))
        ink = 0.5 + 0.5 * np.tanh(log_uniform(rng, 0.5, 8) * (ridges - 0.7 * rng.random() ** 2))
        ground = rng.choice([0, 0, 0.5])
        grey = 255 * (1 - ground - (ink - ground) * np.minimum(2 * contact, 1))
        return Patch(grey.astype(np.float32), ridges, skin, skin, _own_skin(skin), is_plain=0.5)

    def _residue(self, rng: Generator) -> Patch:
        return residue_patch(rng, self._print(rng), self._print(rng))

    def _off_paper(self, rng: Generator) -> Patch:
        """Show what lifting leaves of a pattern. That takes a whole print, which serves often."""
        if not self._lifted or rng.random() < 0.1:
            images = vars(self._print(rng)).values()
            one = LabelledPrint(*(middle_of(image, PAPER) for image in images))
            grey = self._grounds.on_paper(rng, one.grey)
            self._lifted.append(replace(one, grey=lifted(grey, EVERYWHERE)))
        return _part_of(rng, any_of(rng, self._lifted), least_skin=60)._replace(is_plain=0.5)

    def _on_ground(self, rng: Generator) -> Patch:
        """Inked on a pattern or a scene, or ending where one begins."""
        patch, ground = _part_of(rng, self._print(rng), 120), self._grounds.any(rng, SIDE // 2, 2)
        if rng.random() < 0.3:
            own = oval(rng, SIDE, scatter=0.35)
            grey, kept = 255 * ground + own * (patch.grey - 255 * ground), block_mean(own)
            skin = UNKNOWN + kept * (patch.foreground - UNKNOWN)
            return Patch(grey, patch.ridges, patch.trust * kept, skin, UNKNOWN)
        if is_paper := rng.random() < 0.5:
            ground = self._grounds.security_paper(rng, SHAPE)
        light = (patch.grey - patch.grey.min()) / max(float(np.ptp(patch.grey)), 40)
        grey = 255 * inked_on(rng, light, ground, 0.55)
        return patch._replace(grey=grey, is_plain=0 if is_paper else 0.5)

    def _photo(self, rng: Generator) -> Patch:
        """A synthetic photo: mostly as it reaches the extractor, and else as it is."""
        patch, ground = _part_of(rng, self._print(rng), 220), self._grounds.any(rng, SIDE // 2, 2)
        ridges = patch.ridges * cv2.resize(patch.trust, SHAPE)
        light, relief = photographed(rng, ridges, patch.grey / 255, ground, USUAL_PERIOD)
        grey, is_skin = captured(rng, light, 2, is_photo=True), relief != 0
        if rng.random() < 0.35 or is_skin.mean() < 0.3:
            return Patch(grey, ridges, 0 * UNKNOWN, UNKNOWN, UNKNOWN, is_plain=0)
        inked = relief_of(Unrolled(cv2.merge([grey] * 3), is_skin)).inked
        trust = patch.trust * block_mean(is_skin.astype(np.float32))
        return Patch(inked, patch.ridges, trust, 0.5 + trust / 2, UNKNOWN, is_plain=0.5)

    def _wrong_scale(self, rng: Generator) -> Patch:
        scale = log_uniform(rng, *((0.3, 0.6) if rng.random() < 0.6 else (1.7, 3)))
        grey = self._print(rng).grey
        part = middle_of(grey, round(1.2 * SIDE / scale))
        part = middle_of(cv2.resize(part, None, None, scale, scale, cv2.INTER_AREA), SIDE)
        grey = np.pad(part, [(0, SIDE - side) for side in part.shape], "symmetric")
        return Patch(grey, np.zeros(SHAPE, np.float32), 0 * UNKNOWN, UNKNOWN, UNKNOWN, is_plain=0)

    def _no_finger(self, rng: Generator) -> Patch:
        """Never plain. But drawn lines can be just like ridges, so only scenes count as no skin."""
        light, pattern = self._grounds.misleading(rng, SIDE // 2, 2)
        grey = captured(rng, light, 2, is_photo=rng.random() < 0.5)
        nothing = np.zeros(SHAPE, np.float32)
        skin = UNKNOWN + min(pattern, 0) / 4
        return Patch(grey, nothing, 0 * UNKNOWN, skin, UNKNOWN, is_plain=0)


def middle_of(image: np.ndarray, side: int) -> np.ndarray:
    top, left = (max(own - side, 0) // 2 for own in image.shape)
    return image[top : top + side, left : left + side]


def synthetic_patch(rng: Generator, fingers: list[Finger]) -> Patch:
    """Part of a synthetic finger, on a dirty ground that may hold the residue of another."""
    ridges, other = (_piece_of(rng, fingers[i]) for i in rng.integers(len(fingers), size=2))
    kind = rng.choice(["inside", "edge", "no finger"], p=[0.43, 0.47, 0.1])
    contact = _edge(rng) if kind == "edge" else np.full(SHAPE, kind == "inside", np.float32)
    darkness = augment.ink(rng, ridges, contact)
    if rng.random() < 0.5:
        darkness = augment.creases(rng, darkness)
    if rng.random() < 0.35:
        darkness = augment.blots(rng, darkness) * np.minimum(1, 3 * contact)
    if kind == "edge" and rng.random() < 0.25:
        darkness += rng.uniform(0.03, 0.2) * augment.ink(rng, other, _edge(rng)) * (1 - darkness)
    if kind == "edge" and rng.random() < 0.15:  # some sensors show the ground mid-grey
        darkness += rng.uniform(0.2, 0.8) * (1 - np.minimum(1, 2 * contact))
    if kind == "no finger" and rng.random() < 0.3:
        darkness += 0.5 + 0.2 * noise(rng, SHAPE, rng.choice([0.7, 1.2, 2, 3]))
    darkness += augment.dirt(rng, SHAPE)
    if rng.random() < (0.6 if kind == "no finger" else 0.15):
        darkness = augment.writing(rng, darkness, page=kind == "no finger")
    grey = augment.sensor(rng, darkness)
    if rng.random() < 0.25:  # the sensor's frame, or the end of the image
        outside = _distance_along(rng) > rng.uniform(20, 70)
        grey[outside] = rng.choice([0, 255, grey.mean(), grey.mean()])
        contact[outside] = 0
    foreground = block_mean((contact > 0.3).astype(np.float32))
    return Patch(grey, ridges, foreground, foreground, UNKNOWN)


def real_patch(rng: Generator, labelled: LabelledPrint) -> Patch:
    """Part of a real print, turned, stretched and usually made worse."""
    grey, ridges, trust, foreground, *_ = _part_of(rng, labelled, least_skin=90)
    low, high = float(grey.min()), float(grey.max())
    darkness = (high - grey) / max(high - low, 60)
    redrawn = rng.random() < 0.2  # real ridges in synthetic ink, so that the truth is exact
    if redrawn:
        contact = cv2.resize(cv2.blur(trust, (3, 3)), SHAPE).clip(0, 1)
        darkness = augment.ink(rng, ridges, contact)
        trust = foreground = block_mean((contact > 0.3).astype(np.float32))
    elif rng.random() < 0.36:
        grey = 255 * (1 - any_of(rng, _POOR)(rng, darkness)).clip(0, 1)
        grey = cv2.GaussianBlur(grey, (5, 5), rng.uniform(0.2, 0.9))
        return Patch(grey, ridges, trust, foreground, UNKNOWN)
    elif rng.random() < 0.25:  # a lighter or firmer touch
        level = darkness.mean() + 0.15 * noise(rng, SHAPE, 24) + rng.normal(0, 0.1)
        rough = rng.uniform(0, 0.15) * noise(rng, SHAPE, rng.choice([1.2, 2]))
        darkness = 0.5 + 0.5 * np.tanh((darkness - level + rough) * rng.uniform(2, 6))
    if rng.random() < 0.25:
        darkness = augment.creases(rng, darkness, float(np.quantile(darkness[::4, ::4], 0.1)))
    if rng.random() < 0.2:
        darkness = augment.blots(rng, darkness)
    if rng.random() < 0.08:
        darkness = augment.writing(rng, darkness)
    if redrawn or rng.random() < 0.45:
        grey = augment.sensor(rng, darkness + augment.dirt(rng, SHAPE))
    else:
        grey = high - darkness * max(high - low, 60)
    surroundings = np.exp(rng.uniform(-0.3, 1.2)) if rng.random() < 0.35 else 1.0
    return Patch(grey, ridges, trust, foreground, _own_skin(foreground), float(surroundings))


def residue_patch(rng: Generator, finger: LabelledPrint, earlier: LabelledPrint) -> Patch:
    """The edge of a finger on the residue of an earlier one.

    Often the faint part is the finger's own instead, so that only the seam can tell.
    """
    grey, ridges, trust, foreground, *_ = _part_of(rng, finger, least_skin=90)
    ground, is_own = float(np.quantile(grey[::4, ::4], rng.uniform(0.8, 1))), rng.random() < 0.35
    contact = _edge(rng) if rng.random() < 0.45 else _tip(rng)
    if is_own:
        grey = ground + (grey - ground) * np.maximum(contact, rng.uniform(0.12, 0.5))
        if rng.random() < 0.4:  # faint all over, beside ink or a dark frame
            grey = ground + (grey - ground) * np.minimum(1, 0.3 / np.maximum(contact, 0.3))
            frame = _distance_along(rng) > rng.uniform(40, 90)
            grey *= (1 - augment.writing(rng, np.zeros(SHAPE, np.float32))) * (1 - 0.8 * frame)
            trust, foreground = (field * block_mean(1.0 - frame) for field in (trust, foreground))
        residue = _own_skin(foreground)
    else:
        if foreground.mean() > 0.7:  # it has hardly an edge of its own here
            grey = ground + (grey - ground) * contact
            trust, foreground = (
                field * block_mean(2 * contact).clip(0, 1) for field in (trust, foreground)
            )
        residue = _part_of(rng, earlier, least_skin=200)
        grey = grey * (1 - rng.uniform(0.06, 0.4) * (1 - residue.grey / max(residue.grey.max(), 1)))
        bare = (foreground < 0.2) & (residue.foreground > 0.6)
        residue, foreground = (
            np.where(bare, 1, _own_skin(foreground)),
            np.where(bare, 0.5, foreground),
        )
    grey = grey + rng.uniform(0, 2.5) * noise(rng, SHAPE, 0.3)
    surroundings = float(np.exp(rng.uniform(-1.2, 0.7)))  # a large residue sets the level itself
    return Patch(np.rint(grey).clip(0, 255), ridges, trust, foreground, residue, surroundings)


def _part_of(rng: Generator, labelled: LabelledPrint, least_skin: int) -> Patch:
    """Turned and stretched; usually a place whose mean foreground reaches `least_skin` of 255."""
    while True:
        where = _placement(rng, labelled.grey.shape, margin=30, stretch=0.1)
        skin = _sample(labelled.foreground, where[::16, ::16].copy(), 0).mean()
        if skin >= least_skin or rng.random() < 0.15:
            break
    grey = _sample(labelled.grey, where, float(labelled.grey.mean()))
    ridges = _sample(labelled.ridges, where, 127.5) / 127.5 - 1
    trust, foreground = (
        block_mean(_sample(image, where, 0)) / 255
        for image in (labelled.trust, labelled.foreground)
    )
    return Patch(grey, ridges, trust, foreground, UNKNOWN)


def _own_skin(foreground: np.ndarray) -> np.ndarray:
    return np.where(foreground > 0.8, 0, UNKNOWN)


def _on_a_small_sensor(rng: Generator, patch: Patch) -> Patch:
    """Cut off below and on the right, and padded as `crop` pads."""
    rows, columns = rng.integers(64, SIDE, 2)
    inside = np.zeros(SHAPE, np.float32)
    inside[:rows, :columns] = 1
    grey, seen = (
        np.where(inside, patch.grey, patch.grey[:rows, :columns].mean()),
        block_mean(inside),
    )
    return patch._replace(
        grey=grey, trust=patch.trust * seen, foreground=patch.foreground * seen, residue=UNKNOWN
    )


def _piece_of(rng: Generator, finger: Finger) -> np.ndarray:
    where = _placement(rng, finger.ridges.shape, margin=135, stretch=0.19)
    return cv2.remap(finger.ridges, where, None, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REFLECT)


def _placement(rng: Generator, shape: tuple[int, ...], margin: int, stretch: float) -> np.ndarray:
    """Give for each pixel of a patch the point of the source image that it shows."""
    angle = rng.uniform(0, 2 * np.pi)
    turn = np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])
    scale = np.exp(rng.normal(0, stretch) + rng.normal(0, 0.06, 2)) * (1, rng.choice([-1, 1]))
    centre = rng.uniform(margin, np.array(shape[::-1]) - margin)
    where = cv2.transform(PIXELS, np.c_[turn * scale, centre])
    for axis in (0, 1):
        where[..., axis] += rng.uniform(0, 2.5) * noise(rng, SHAPE, 24)
    return where


def _sample(image: np.ndarray, where: np.ndarray, outside: float) -> np.ndarray:
    return cv2.remap(image, where, None, cv2.INTER_CUBIC, borderValue=outside).astype(np.float32)


def _distance_along(rng: Generator) -> np.ndarray:
    angle = float(rng.uniform(0, 2 * np.pi))
    return PIXELS[..., 0] * np.float32(np.cos(angle)) + PIXELS[..., 1] * np.float32(np.sin(angle))


def _edge(rng: Generator) -> np.ndarray:
    depth = _distance_along(rng) + rng.uniform(-20, 60) + rng.uniform(0, 12) * noise(rng, SHAPE, 24)
    depth += rng.uniform(0, 4) * noise(rng, SHAPE, 4)
    return (0.3 + depth / rng.uniform(4, 50)).clip(0, 1)


def _tip(rng: Generator) -> np.ndarray:
    distance = np.linalg.norm(PIXELS - rng.normal(0, 30, 2).astype(np.float32), axis=2)
    return ((rng.uniform(45, 90) - distance) / rng.uniform(4, 30)).clip(0, 1)
