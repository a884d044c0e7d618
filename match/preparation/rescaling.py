"""Pairs in which a resolution is in doubt are tried at the scale that their ridges suggest.

A finger's ridge spacing may be 20% from the usual, but two impressions of it agree within a few
percent. A scale that is fitted to a pair helps impostors too, so it costs the pair some points;
but not two guesses for images of one size, which are tried as those of one sensor.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...extract.template import ASSUMED, GUESSED, KNOWN, Template
from ...extract.template.measures import USUAL_PERIOD, ridge_period
from ...extract.template.memory import remembered
from ...extract.template.transforms import rescaled
from ..core.settings import SETTINGS

_STEP = np.log(SETTINGS.scale_step)
_FINGER_STEPS = (-4, 4, 8)  # from the usual ridge spacing to that of other fingers
_MOST_STEPS = 12  # that two guesses for one sensor can be apart
_NEAR_STEPS = (-3, -1, 1, 3)  # from the scale that the ridges suggest
_BLIND_STEPS = (-4, -2, 2, 4)  # against minutiae alone, which show no ridge spacing


class Trials(NamedTuple):
    """Pairs to match, any number for each that was asked for."""

    templates: Sequence[Template]  # those given, then rescaled ones
    pairs: np.ndarray
    asked: np.ndarray  # for each, the index of the pair that it stands for
    cost: np.ndarray  # points
    factors: list[float]  # for each template, by which it was rescaled


class ScaleSearch:
    """The scales at which to try some pairs, in two rounds."""

    def __init__(self, templates: Sequence[Template], pairs: np.ndarray) -> None:
        self._templates, self._pairs, asked = templates, pairs, np.arange(len(pairs))
        basis = np.array([one.dpi_basis for one in templates], int)[pairs]
        spacing = np.array([_spacing(one) for one in templates])[pairs]
        # The print that gives way is the less sure one, and of equals the less usual.
        self._side = (basis + np.nan_to_num(abs(spacing), nan=-1) / 10).argmax(1)
        self._gap = spacing[asked, 1 - self._side] - spacing[asked, self._side]
        self._doubt = basis.max(1, initial=KNOWN)
        is_unsure = _is_odd(spacing[asked, self._side]) | (self._doubt == GUESSED)
        self._near_miss = np.where(is_unsure, SETTINGS.odd_near_miss, SETTINGS.near_miss)
        self._is_alike, self._by_sensor = _as_of_one_sensor(templates, pairs, self._side)

    def first_round(self) -> Trials:
        """Every pair as it is, and those in doubt again with one print rescaled."""
        is_guessed = self._doubt == GUESSED
        slack = np.log(np.where(is_guessed, SETTINGS.scale_step, SETTINGS.assumed_slack))
        by_ridges = np.flatnonzero((abs(self._gap) > slack) & (self._doubt > KNOWN))
        by_sensor = np.flatnonzero(is_guessed & self._is_alike & (self._by_sensor != 0))
        is_blind = np.isnan(self._gap) & is_guessed
        blind = np.flatnonzero(is_blind)
        again = np.r_[by_ridges, by_sensor, blind.repeat(len(_BLIND_STEPS))]
        steps = np.r_[
            np.zeros(len(self._pairs)),
            np.rint(self._gap[by_ridges] / _STEP),
            self._by_sensor[by_sensor],
            np.tile(_BLIND_STEPS, len(blind)),
        ]
        cost = np.where(is_blind, SETTINGS.blind_cost, SETTINGS.rescaling_cost)
        cost *= is_blind | ~(self._is_alike & is_guessed)
        asked = np.r_[np.arange(len(self._pairs)), again]
        return self._trials(asked, steps, np.r_[cost * is_guessed, cost[again]])

    def second_round(self, scores: np.ndarray) -> Trials:
        """Try those that came near at other scales, as pressure changes the ridges' spacing too."""
        is_near = (self._near_miss <= scores) & (scores < SETTINGS.clear_match)
        is_open = (self._doubt > KNOWN) & ~self._is_alike & ~np.isnan(self._gap)
        asked = np.flatnonzero(is_open & is_near)
        steps = np.rint(self._gap[asked, None] / _STEP) + _NEAR_STEPS
        cost = np.full(steps.size, SETTINGS.searching_cost)
        return self._trials(asked.repeat(len(_NEAR_STEPS)), steps.ravel(), cost)

    def _trials(self, asked: np.ndarray, steps: np.ndarray, cost: np.ndarray) -> Trials:
        pairs, moved = self._pairs[asked], np.flatnonzero(steps)
        at = moved, self._side[asked[moved]]
        changes, place = np.unique(
            np.c_[pairs[at], steps[moved]].astype(int), axis=0, return_inverse=True
        )
        pairs[at] = len(self._templates) + place.ravel()
        new = [_rescaled(self._templates[index], step) for index, step in changes.tolist()]
        factors = [1.0] * len(self._templates) + np.exp(_STEP * changes[:, 1]).tolist()
        return Trials([*self._templates, *new], pairs, asked, cost, factors)


def search_forms(probe: Template) -> list[Template]:
    """A probe at the scales that the first pass needs: its descriptors bear some 15%."""
    if probe.dpi_basis == GUESSED:
        return [probe, *(_rescaled(probe, steps) for steps in _FINGER_STEPS)]
    if not (to_usual := _steps_to_usual(probe)):
        return [probe]
    is_shrunk = probe.dpi_basis == ASSUMED and to_usual > 0  # few fingers have ridges so fine
    further = (0, *_FINGER_STEPS) if is_shrunk else (0,)
    return [probe, *(_rescaled(probe, to_usual + steps) for steps in further if to_usual + steps)]


def stored_form(template: Template) -> Template:
    """An enrolled print at the scale at which the first pass looks for it."""
    steps = 0 if template.dpi_basis == KNOWN else _steps_to_usual(template)
    return _rescaled(template, steps) if steps else template


def _as_of_one_sensor(
    templates: Sequence[Template], pairs: np.ndarray, side: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Whether the images are of one size, and the steps that give them one resolution too."""
    own, other = (pairs[np.arange(len(pairs)), one] for one in (side, 1 - side))
    size, dpi = np.array([one.size for one in templates]), np.log([one.dpi[0] for one in templates])
    is_alike = (size[own] == size[other]).all(1) & size[own].all(1)
    return is_alike, np.rint((dpi[own] - dpi[other]) / _STEP).clip(-_MOST_STEPS, _MOST_STEPS)


def _steps_to_usual(template: Template) -> int:
    """0 unless the ridge spacing is odd."""
    spacing = _spacing(template)
    return -round(spacing / _STEP) if _is_odd(spacing) else 0


def _is_odd(spacing: float | np.ndarray) -> np.ndarray:
    return np.abs(spacing) > np.log(SETTINGS.assumed_slack)


@remembered
def _spacing(template: Template) -> float:
    """The log of the ridge period over the usual one; NaN without a ridge map."""
    return float(np.log(ridge_period(template) / USUAL_PERIOD or np.nan))


@remembered
def _rescaled(template: Template, steps: int) -> Template:
    return rescaled(template, SETTINGS.scale_step**steps)
