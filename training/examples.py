"""The pairs that the classifiers learn from, and the evidence on them."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from ridgematch.match.default_matcher import gather_evidence
from ridgematch.match.matchers import are_small
from ridgematch.match.preparation.cache import prepare_all
from ridgematch.match.scoring.classifier import RIDGE, SMALL, PairKind
from ridgematch.match.scoring.scale import normalization_inputs
from ridgematch.match.small_matcher import gather_small_evidence
from ridgematch.notices.refusals import MIN_MINUTIAE

from .augmentation.copies import Copy
from .augmentation.templates import cropped, packed, roughened
from .databases import all_pairs, in_parallel

IMPOSTORS = 2900  # a copy; as many as an FVC set has, so that a larger set does not outvote it

Groups = list[tuple[np.ndarray, bool]]  # pairs of indices, and whether they are genuine


class Examples(NamedTuple):
    """Each pair has one row."""

    evidence: np.ndarray  # a column for each alignment
    traits: np.ndarray
    genuine: np.ndarray


def examples(copies: list[Copy], kind: PairKind) -> Examples:
    def of_copy(number: int) -> Examples:
        rng, copy = np.random.default_rng(number), copies[number]
        return _of_small_prints(rng, copy) if kind is SMALL else _of_large(rng, copy, kind is RIDGE)

    found = in_parallel(of_copy, range(len(copies)))
    return Examples(*map(np.concatenate, zip(*found, strict=True)))


def _of_large(rng: Generator, copy: Copy, with_ridges: bool) -> Examples:
    """Pairs of whole prints, of parts, and of random minutiae."""
    whole, count = copy.templates, len(copy.templates)
    sides = rng.uniform(*((150, 280) if with_ridges else (85, 240)), count)
    parts = [cropped(rng, template, side) for template, side in zip(whole, sides, strict=True)]
    fakes = [packed(rng, template) for template in whole]
    for index in range(0, count, 3):  # nor may it help a fake to have little ridge map
        fakes[index] = replace(fakes[index], cells=parts[index].cells)
    templates = [*whole, *parts, *fakes]
    if not with_ridges:
        templates = [roughened(rng, t)[0] if rng.random() < 0.7 else t for t in templates]
    own, impostors = _own_and_impostors(rng, copy)
    pairs, genuine = _joined(
        [
            (own, True),
            (own + np.array([0, count]), True),
            (impostors, False),
            (impostors[::2] + np.array([0, count]), False),
            (impostors + count, False),
            (impostors[::8] + np.array([0, 2 * count]), False),
            (impostors[::40] + 2 * count, False),
        ]
    )
    prepared = prepare_all(templates, with_ridges)
    usable = (prepared.prints["count"][pairs] >= MIN_MINUTIAE).all(1)
    evidence = gather_evidence(prepared, pairs[usable]).values[:, None]
    return Examples(evidence, normalization_inputs(prepared.prints, pairs[usable]), genuine[usable])


def _of_small_prints(rng: Generator, copy: Copy) -> Examples:
    """A part with a whole print, with another part, and with random minutiae."""
    count, (own, impostors) = len(copy.templates), _own_and_impostors(rng, copy)
    templates = [*copy.templates, *copy.parts, *(packed(rng, one) for one in copy.templates)]
    first, second, fake = count, 2 * count, 3 * count
    pairs, genuine = _joined(
        [
            (own + np.array([first, 0]), True),
            (own + np.array([0, first]), True),
            (own + np.array([0, second]), True),
            (own + np.array([first, second]), True),
            (impostors[::2] + np.array([first, 0]), False),
            (impostors[1::2] + np.array([0, second]), False),
            (impostors[::3] + np.array([first, second]), False),
            (impostors[::30] + np.array([first, fake]), False),
        ]
    )
    prepared = prepare_all(templates, True)
    usable = (prepared.prints["count"][pairs] > 0).all(1) & are_small(prepared.prints, pairs)
    evidence = gather_small_evidence(prepared, pairs[usable])
    return Examples(evidence, normalization_inputs(prepared.prints, pairs[usable]), genuine[usable])


def _own_and_impostors(rng: Generator, copy: Copy) -> tuple[np.ndarray, np.ndarray]:
    pairs, genuine = all_pairs(copy.fingers)
    return pairs[genuine], rng.permutation(pairs[~genuine])[:IMPOSTORS]


def _joined(groups: Groups) -> tuple[np.ndarray, np.ndarray]:
    genuine = [np.full(len(group), truth) for group, truth in groups]
    return np.concatenate([group for group, _ in groups]), np.concatenate(genuine)
