"""The resolution at which a print is read: the one it is said to have, if its ridges allow it."""

from typing import NamedTuple

import numpy as np

from ..template import ASSUMED, DPI, GUESSED, KNOWN, MAX_DPI, MIN_DPI
from ..template.measures import USUAL_PERIOD
from . import Skin

COMMON_PERIODS = 7.0, 12.5  # pixels at 500 dpi, of most fingers
_FINGER_PERIODS = 6.1, 14.1  # of all


class Doubt(NamedTuple):
    """Ridges that no finger has at the resolution that was told."""

    period: float  # pixels at 500 dpi, by that resolution
    likely: tuple[float, float]  # the resolution that they suggest


class Scale(NamedTuple):
    """Horizontal and vertical dpi, and how sure they are."""

    dpi: tuple[float, float] = (DPI, DPI)
    basis: int = ASSUMED
    is_final: bool = False  # whether they hold even if the ridges contradict them
    doubt: Doubt | None = None


def scale_of(skin: Skin, told: Scale) -> Scale:
    """Keep the resolution that was told, doubt it, or replace it with a guess."""
    period = skin.period * DPI / min(told.dpi)
    if not _is_within(period, _FINGER_PERIODS):
        doubt = Doubt(period, _likely_dpi(period, told))
        return (
            told._replace(doubt=doubt)
            if told.is_final
            else Scale(doubt.likely, GUESSED, False, doubt)
        )
    is_sure = told.is_final or _is_within(period, COMMON_PERIODS)
    return told if is_sure else told._replace(basis=ASSUMED)


def _likely_dpi(period: float, told: Scale) -> tuple[float, float]:
    x, y = told.dpi
    if told.basis == KNOWN and x == y and _is_within(period * x / DPI, COMMON_PERIODS):
        return DPI, DPI  # a wrong tag on what nearly every scanner gives
    x, y = np.round(np.array(told.dpi) * period / USUAL_PERIOD, -1).clip(MIN_DPI, MAX_DPI).tolist()
    return x, y


def _is_within(period: float, periods: tuple[float, float]) -> bool:
    return periods[0] <= period <= periods[1]
