"""Small photos of synthetic hands on real and synthetic grounds, each with its labels."""

import math
from typing import NamedTuple

import cv2
import numpy as np

from ridgematch.synthesis.noise import noise
from samples.photos.grounds import ground
from samples.photos.poses import Digit, hand, moved, random_digit
from samples.photos.skin import Look, Surface, painted, random_look, shadow_of, surface_of

SIDE = 128
TARGETS = ("skin", "tip", "core", "x", "y", "log_width", "nail", "counts")
_GREY = np.array([0.299, 0.587, 0.114])
_PLACES = (np.arange(SIDE) + 1j * np.arange(SIDE)[:, None]).astype(np.complex64)


class Backdrops(NamedTuple):
    """Real pictures that show no fingertip, in 8-bit RGB."""

    photographs: list[np.ndarray]
    materials: list[np.ndarray]


class Hand(NamedTuple):
    """A painted hand, which can be laid on any ground. Painting is slow, so each serves often."""

    paint: np.ndarray  # 8-bit RGB, which is added
    through: np.ndarray  # the share of the ground's light that is left, in 8 bits
    frame: np.ndarray
    targets: np.ndarray  # at half the size
    radius: float


def painted_hand(seed: int) -> Hand:
    rng = np.random.default_rng(seed)
    digits, frame = _pose(rng, _frame(rng))
    targets = np.zeros((len(TARGETS), SIDE, SIDE), np.float32)
    layers = _layers_of(rng, digits, random_look(rng), targets)
    targets[-1] = frame
    halved = targets.reshape(len(TARGETS), SIDE // 2, 2, SIDE // 2, 2).mean((2, 4))
    layers = (255 * layers.clip(0, 1)).astype(np.uint8)
    return Hand(
        layers[..., :3], layers[..., 3:], frame, halved.astype(np.float16), digits[0].radius
    )


def scene(
    rng: np.random.Generator, hands: list[Hand], grounds: Backdrops
) -> tuple[np.ndarray, np.ndarray]:
    """8-bit RGB, and the `TARGETS` at half its size. Some show no hand."""
    one, kind = hands[rng.integers(len(hands))], rng.random()
    if kind < 0.15 or rng.random() < 0.45:
        image = _part_of(rng, grounds.materials if rng.random() < 0.35 else grounds.photographs)
    else:
        image = _wall(rng) if rng.random() < 0.5 else ground(rng, SIDE)
    targets, blur = one.targets.astype(np.float32), rng.uniform(0.3, 0.9)
    if kind < 0.15:
        targets[:-1] = 0
    else:
        if rng.random() < 0.4:  # the ground is out of focus
            image = cv2.GaussianBlur(image, (0, 0), rng.uniform(0.7, 3))
        image = (image * one.through + one.paint * _mottling(rng, grounds)) * np.float32(1 / 255)
        blur += one.radius * rng.uniform(0.02, 0.2) * (rng.random() < 0.2)
    image = _exposed(rng, image, blur)
    image[~one.frame] = 128
    return image, targets


def _wall(rng: np.random.Generator) -> np.ndarray:
    """Plain and light, as most people choose it."""
    light = rng.uniform(0.5, 0.95) + 0.08 * rng.random() * noise(rng, (SIDE, SIDE), 48)
    return light[..., None] * np.exp(rng.normal(0, 0.04, 3)).astype(np.float32)


def _mottling(rng: np.random.Generator, grounds: Backdrops) -> np.ndarray:
    """Take it from a real picture, or the network would learn that what looks real is no finger."""
    real = _part_of(rng, grounds.materials if rng.random() < 0.5 else grounds.photographs)
    real = cv2.GaussianBlur(real, (0, 0), rng.uniform(0.4, 3))
    real -= cv2.blur(real, (25, 25))
    return 1 + real * (rng.uniform(0, 0.07) / (real.std() + 0.01))


def _part_of(rng: np.random.Generator, pictures: list[np.ndarray]) -> np.ndarray:
    picture = pictures[rng.integers(len(pictures))]
    side = int(min(picture.shape[:2]) * np.exp(-1.3 * rng.random() ** 2))
    top, left = (rng.integers(length - side + 1) for length in picture.shape[:2])
    part = cv2.resize(picture[top : top + side, left : left + side], (SIDE, SIDE))
    return np.rot90(part, rng.integers(4)) * np.float32(1 / 255)


def _frame(rng: np.random.Generator) -> np.ndarray:
    """A photo does not fill the square, and may have been turned."""
    turn = np.exp(1j * rng.uniform(0, 7) * (rng.random() < 0.25))
    local, (wide, high) = (_PLACES - SIDE / 2 * (1 + 1j)) * turn, rng.uniform(45, 100, 2)
    return (abs(local.real) < wide) & (abs(local.imag) < high)


def _pose(rng: np.random.Generator, frame: np.ndarray) -> tuple[list[Digit], np.ndarray]:
    radius = float(3.8 * 8 ** rng.random() ** 0.8)
    if rng.random() < 0.5:
        digits = [random_digit(rng, 0, -1j, radius)]
    else:
        digits = hand(rng, radius, 0 if rng.random() < 0.7 else rng.uniform(0.03, 0.3))
    chosen = digits[rng.integers(len(digits))]
    turn = 1j ** rng.integers(4) * np.exp(1j * rng.normal(0, rng.choice([0.15, 0.8])))
    middle = SIDE / 2 * (1 + 1j) + complex(*rng.normal(0, 14, 2))
    digits = moved(digits, chosen.tip - 1.8 * radius * chosen.direction, complex(turn), middle)
    if radius > 11 and rng.random() < 0.55:  # a crop, which may cut into the fingertip
        level = 1j ** np.round(np.angle(turn) / (np.pi / 2)) if rng.random() < 0.7 else turn
        local = (_PLACES - middle) / (level * radius)
        left, right, top, bottom = rng.uniform((0.75, 0.75, 0.4, 0.7), (1.7, 1.7, 4.0, 3.6))
        frame = (-left < local.real) & (local.real < right)
        frame &= (-top < local.imag) & (local.imag < bottom)
    return digits, frame


def _layers_of(
    rng: np.random.Generator, digits: list[Digit], look: Look, out: np.ndarray
) -> np.ndarray:
    """Red, green and blue on a black ground, and the share of a ground that would show."""
    image = np.tile(np.array([0, 0, 0, 1], np.float32), (SIDE, SIDE, 1))
    parts = [*_palm(rng, digits), *(digits[index] for index in rng.permutation(len(digits)))]
    surfaces = [surface_of(one, _PLACES) for one in parts]
    out[0] = np.max([one.cover for one in surfaces], 0)
    if rng.random() < 0.45:
        image = image * shadow_of(rng, out[0], digits[0].radius)[..., None]
    rim = rng.choice([0, rng.uniform(0, 0.6)])
    for digit, surface in zip(parts, surfaces, strict=True):
        left, top, width, height = cv2.boundingRect((surface.cover > 0).view(np.uint8))
        if not width:
            continue
        box = np.s_[max(top - 4, 0) : top + height + 4, max(left - 4, 0) : left + width + 4]
        own = Surface(*(field[box] for field in surface))
        own_look = look if digit in digits else look._replace(shows_nails=False)
        gap = cv2.GaussianBlur(own.cover, (0, 0), 0.1 * digit.radius) * rng.random() * 0.9
        gap *= len(digits) > 1
        image[box] *= (1 - gap * cv2.erode(out[0][box], np.ones((3, 3))))[..., None]
        paint = painted(rng, digit, own, own_look, _ridges(rng, own, digit.radius))
        sheen = rim * abs(own.slope).clip(0, 1) ** 6  # a finger's edge mirrors the ground
        layers = np.dstack([paint * (1 - sheen)[..., None], sheen])
        image[box] += own.cover[..., None] * (layers - image[box])
        _label(digit, own, digit in digits, look, out[:, *box])
    return image


def _label(digit: Digit, surface: Surface, is_finger: bool, look: Look, out: np.ndarray) -> None:
    tip = surface.cover * (surface.down < digit.creases[0]) * is_finger
    core = tip * (abs(surface.slope) < 0.5) * (surface.down < digit.creases[0] - 0.4)
    facts = digit.direction.real, digit.direction.imag, np.log(digit.radius / 10)
    nail = look.shows_nails * tip * (abs(surface.across) < 0.6) * (abs(surface.down - 1) < 0.8)
    out[[1, 2, 6]] += surface.cover * (np.array([tip, core, nail]) - out[[1, 2, 6]])
    out[3:6, surface.cover > 0] = np.array(facts)[:, None]


def _palm(rng: np.random.Generator, digits: list[Digit]) -> list[Digit]:
    """Draw it as a very thick finger, or beside a single one as the knuckles of a fist."""
    bases = [one.tip - one.direction * one.radius * one.creases[-1] for one in digits]
    base, radius = complex(np.mean(bases)), digits[0].radius
    direction = sum(one.direction for one in digits)
    direction /= abs(direction)
    if len(digits) == 1:
        base += direction * radius * complex(rng.uniform(-1, 2), rng.choice([-3, 3]))
    creases = tuple(np.cumsum(rng.uniform(0.4, 1.2, 3)).tolist())
    return [Digit(base + 0.7 * radius * direction, direction, 4.5 * radius, creases, cap=0.35)]


def _ridges(rng: np.random.Generator, surface: Surface, radius: float) -> np.ndarray:
    """At this size they are only a trace, or a moire."""
    rings = (
        np.hypot(surface.across, 0.7 * (surface.down - rng.uniform(1, 6)))
        * radius
        * rng.uniform(1.5, 3)
    )
    return np.cos(rings) * 0.05 * rng.random() ** 2 * (radius > 15)


def _exposed(rng: np.random.Generator, image: np.ndarray, blur: float) -> np.ndarray:
    """Uneven light of any colour, with the odd hard shadow; blur, noise, and perhaps no colour."""
    shape = (SIDE, SIDE)
    light = rng.normal(0, 0.25) + 0.25 * rng.random() * noise(rng, shape, 48)
    if rng.random() < 0.2:
        light -= rng.random() * (1 + np.tanh(5 * noise(rng, shape, 48))) / 2
    cast = np.diag(np.exp(rng.normal(0, rng.choice([0.05, 0.05, 0.15, 0.35]), 3)))
    vividness = 0 if rng.random() < 0.27 else rng.uniform(0.45, 1.5)
    mixing = (_GREY + vividness * (np.eye(3) - _GREY)) @ cast
    image = cv2.transform(image.astype(np.float32), mixing[:: -1 if rng.random() < 0.06 else 1])
    image = cv2.GaussianBlur((image * np.exp(light)[..., None]).clip(0, 1), (0, 0), blur)
    image += 0.012 * rng.random() * noise(rng, shape, 0.3)[..., None]
    return (255 * image.clip(0, 1) ** math.exp(rng.normal(0, 0.2))).astype(np.uint8)
