"""Painting fingers: round, creased, mottled and shiny, under one light."""

from typing import NamedTuple

import cv2
import numpy as np

from ridgematch.synthesis.noise import noise

from .poses import Digit

_TONES = np.array(
    [(0.93, 0.72, 0.62), (0.88, 0.58, 0.6), (0.8, 0.47, 0.38), (0.9, 0.66, 0.42),
     (0.62, 0.28, 0.28), (0.5, 0.32, 0.2), (0.33, 0.2, 0.15), (0.68, 0.57, 0.55)],
    np.float32,
)  # fmt: skip
_IN_SHADE = np.array([0.85, 1.15, 1.25], np.float32)  # powers: light under the skin comes out red


class Look(NamedTuple):
    """What all the fingers of one photo share."""

    tone: np.ndarray
    light: complex  # where it comes from; 0 is the camera, and length 1 the horizon
    ambient: float = 0.5
    shine: float = 0.1
    blemishes: float = 0.0  # from 0 to 1
    shows_nails: bool = False
    roundness: float = 1.0  # less where the camera has evened out the light


class Surface(NamedTuple):
    """The surface of one finger, at each pixel."""

    across: np.ndarray  # in radii
    down: np.ndarray
    slope: np.ndarray  # where its normal points in the image; of length 1 on the outline
    cover: np.ndarray  # from 0 to 1


def random_look(rng: np.random.Generator) -> Look:
    one, other = _TONES[rng.integers(len(_TONES), size=2)]
    tone = one + 0.5 * rng.random() * (other - one)
    light = complex(0.9 * rng.random() * np.exp(6.3j * rng.random()))
    shares = rng.uniform(0.15, 0.9), 0.4 * rng.random() ** 2, rng.random()
    return Look(tone, light, *shares, rng.random() < 0.22, rng.uniform(0, 1.1))


def surface_of(digit: Digit, places: np.ndarray) -> Surface:
    across, down = digit.coordinates(places)
    beyond = (1 - down / digit.cap).clip(0) - (down - digit.creases[-1]).clip(0) / 2
    slope = (beyond + 1j * across / digit.half_width(down)) * np.complex64(digit.direction)
    return Surface(across, down, slope, ((1 - abs(slope)) * digit.radius + 0.5).clip(0, 1))


def painted(
    rng: np.random.Generator, digit: Digit, surface: Surface, look: Look, relief: np.ndarray
) -> np.ndarray:
    """RGB. `relief` is the share by which ridges make each pixel lighter."""
    slope, shape = surface.slope, surface.down.shape
    facing = np.sqrt((1 - abs(slope) ** 2).clip(0))
    lit = (slope * look.light.conjugate()).real + facing * (1 - abs(look.light) ** 2) ** 0.5
    shade = (look.ambient + (1 - look.ambient) * lit.clip(0)) * (0.7 + 0.3 * facing**0.6)
    shade = shade**look.roundness * (1 + relief) * _creases(rng, digit, surface, look.blemishes)
    mottling = noise(rng, shape, 6.0) * 0.08 * look.blemishes
    redness = mottling + look.blemishes * rng.normal(0.08, 0.14) * (surface.down < digit.creases[0])
    image = look.tone * shade.clip(0.01)[..., None] ** _IN_SHADE
    image[..., 1:] *= (1 - redness)[..., None]
    sparkle = (1 + 6 * relief + look.blemishes * 0.4 * noise(rng, shape, 0.7)).clip(0)
    image += (look.shine * lit.clip(0) ** 12 * sparkle)[..., None]
    return _with_nail(rng, image, surface) if look.shows_nails else image


def _creases(
    rng: np.random.Generator, digit: Digit, surface: Surface, blemishes: float
) -> np.ndarray:
    """The share of light that the joints' creases and lesser wrinkles leave."""
    across, thin = surface.across, max(0.035, 0.7 / digit.radius)
    down = surface.down + rng.normal(0, 0.08) * across**2 + rng.normal(0, 0.08) * across
    dark = np.zeros_like(down)
    for crease, lines in zip(digit.creases, (rng.integers(1, 3), 3, 2), strict=True):
        dark += 0.08 * rng.random() * np.exp(-(((down - crease) / 0.4) ** 2))
        for line in crease + rng.normal(0, 0.14, lines):
            dark += rng.uniform(0.06, 0.35) * np.exp(-(((down - line) / thin) ** 2))
    for _ in range(int(blemishes * 9)):
        turn = np.exp(1j * (rng.normal(0, 0.2) + np.pi / 2 * rng.integers(2)))
        local = (across + 1j * down - complex(rng.normal(0, 0.4), rng.uniform(1, 7))) * turn
        dark += 0.15 * rng.random() * np.exp(-((local.real / 0.6) ** 2) - (local.imag / thin) ** 2)
    return 1 - dark.clip(0, 0.7) * rng.uniform(0.25, 1)


def _with_nail(rng: np.random.Generator, image: np.ndarray, surface: Surface) -> np.ndarray:
    width, length = rng.uniform(0.55, 0.78), rng.uniform(0.75, 1.0)
    outline = abs(surface.across / width) ** 3 + abs(surface.down / length - 1.1) ** 3
    rim = np.exp(-(((outline - 1) / 0.25) ** 2))[..., None]
    nail = np.array([0.85, 0.62, 0.62]) * np.exp(rng.normal(0, 0.08, 3)) * image.max() * 1.1
    nail = nail + 0.15 * ((surface.down < 0.4) | (abs(surface.across - 0.2) < 0.08))[..., None]
    share = rng.uniform(0.4, 0.9) * (outline < 1)[..., None]
    return (image + share * (nail - image)) * (1 - rng.uniform(0.1, 0.4) * rim)


def shadow_of(rng: np.random.Generator, cover: np.ndarray, radius: float) -> np.ndarray:
    """The share of light that a hand leaves to a ground close behind it."""
    dx, dy = rng.normal(0, 0.4 * radius, 2)
    shifted = cv2.warpAffine(cover, np.array([[1, 0, dx], [0, 1, dy]]), cover.shape[::-1])
    soft = cv2.GaussianBlur(shifted, (0, 0), min(rng.uniform(0.03, 0.4) * radius, 6))
    return 1 - rng.uniform(0.2, 0.9) * soft
