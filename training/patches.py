"""Training patches for the ridge network: a damaged image and the truth behind it."""

from dataclasses import dataclass
from typing import NamedTuple

import cv2
import numpy as np
from numpy.random import Generator

from ridgematch.extract.blocks import block_mean
from samples.finger import Finger
from samples.noise import noise

from .augmentation import images as augment

SIDE = 144
SHAPE = (SIDE, SIDE)
PIXELS = np.dstack(np.indices(SHAPE, np.float32)[::-1]) - SIDE / 2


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
    foreground: np.ndarray  # per block


def mixed_patch(
    rng: Generator, fingers: list[Finger], databases: list[list[LabelledPrint]]
) -> Patch:
    """Mostly real. A large database counts for more, but less than in proportion."""
    if rng.random() < 0.22:
        return synthetic_patch(rng, fingers)
    shares = np.sqrt([len(prints) for prints in databases])
    prints = databases[rng.choice(len(databases), p=shares / shares.sum())]
    return real_patch(rng, prints[rng.integers(len(prints))])


def synthetic_patch(rng: Generator, fingers: list[Finger]) -> Patch:
    """Part of a synthetic finger, on a dirty ground that may hold the trace of another."""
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
    return _maybe_inverted(rng, Patch(grey, ridges, foreground, foreground))


def real_patch(rng: Generator, labelled: LabelledPrint) -> Patch:
    """Part of a real print, turned, stretched and usually made worse."""
    where = _placement(rng, labelled.grey.shape, margin=30, stretch=0.1)
    while (
        _sample(labelled.foreground, where[::16, ::16].copy(), 0).mean() < 90
        and rng.random() < 0.85
    ):
        where = _placement(rng, labelled.grey.shape, margin=30, stretch=0.1)
    grey = _sample(labelled.grey, where, float(labelled.grey.mean()))
    ridges = _sample(labelled.ridges, where, 127.5) / 127.5 - 1
    trust, foreground = (
        block_mean(_sample(image, where, 0)) / 255
        for image in (labelled.trust, labelled.foreground)
    )
    low, high = float(grey.min()), float(grey.max())
    darkness = (high - grey) / max(high - low, 60)
    redrawn = rng.random() < 0.2  # real ridges in synthetic ink, so that the truth is exact
    if redrawn:
        contact = cv2.resize(cv2.blur(trust, (3, 3)), SHAPE).clip(0, 1)
        darkness = augment.ink(rng, ridges, contact)
        trust = foreground = block_mean((contact > 0.3).astype(np.float32))
    elif rng.random() < 0.3:  # drier or wetter skin
        level = darkness.mean() + 0.15 * noise(rng, SHAPE, 24) + rng.normal(0, 0.1)
        rough = rng.uniform(0, 0.15) * noise(rng, SHAPE, rng.choice([1.2, 2]))
        darkness = 0.5 + 0.5 * np.tanh((darkness - level + rough) * rng.uniform(2, 6))
    if rng.random() < 0.3:
        darkness = augment.creases(rng, darkness, float(np.quantile(darkness[::4, ::4], 0.1)))
    if rng.random() < 0.25:
        darkness = augment.blots(rng, darkness)
    if rng.random() < 0.08:
        darkness = augment.writing(rng, darkness)
    if redrawn or rng.random() < 0.55:
        grey = augment.sensor(rng, darkness + augment.dirt(rng, SHAPE))
    else:
        grey = high - darkness * max(high - low, 60)
    return _maybe_inverted(rng, Patch(grey, ridges, trust, foreground))


def _maybe_inverted(rng: Generator, patch: Patch) -> Patch:
    if rng.random() < 0.85:
        return patch
    return patch._replace(grey=255 - patch.grey, ridges=-patch.ridges)


def _piece_of(rng: Generator, finger: Finger) -> np.ndarray:
    where = _placement(rng, finger.ridges.shape, margin=135, stretch=0.19)
    return cv2.remap(finger.ridges, where, None, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REFLECT)


def _placement(rng: Generator, shape: tuple[int, ...], margin: int, stretch: float) -> np.ndarray:
    """For each pixel of a patch, the point of the source image that it shows."""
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
