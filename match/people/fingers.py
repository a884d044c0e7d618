"""Which of one person's prints are of one finger, and which surely are not."""

import math
from collections.abc import Sequence
from enum import Enum, auto
from itertools import product

import numpy as np

from ...extract.template import Template, finger_of
from ...extract.template.measures import is_of_small_sensor, print_quality, sensor_area
from ...extract.template.memory import remembered
from ..many_pairs import score_pairs

ONE_FINGER = 40.0  # the score from which two of a person's prints are taken for one finger
_TELLING_QUALITY = 20
_LIKENESS = 20.0  # the score of one pair from which a small print is not called another finger's
# The chance that two sets of one finger overlap grows with the product of their areas, in mm2.
# From this product on, about 19 in 20 do: a sensor of 8 mm needs one whole print, or five captures.
_MUST_OVERLAP = 20_000
_WHOLE_AREA = 350  # what a whole print counts for, as it holds the core wherever the other lies


class Verdict(Enum):
    """Whether two sets of prints, each of one finger, are of the same finger."""

    SAME = auto()
    UNSURE = auto()
    DIFFERENT = auto()


def scores_of(
    first: Sequence[Template], second: Sequence[Template], matcher: str = "default"
) -> np.ndarray:
    """Score each of the first against each of the second."""
    if not (first and second):
        return np.zeros((len(first), len(second)))
    pairs = np.array(list(product(range(len(first)), range(len(first), len(first) + len(second)))))
    return score_pairs([*first, *second], pairs, matcher).reshape(len(first), len(second))


@remembered
def links_among(prints: tuple[Template, ...]) -> np.ndarray:
    """Tell for each two whether they match as impressions of one finger do."""
    links, pairs = np.eye(len(prints), dtype=bool), np.column_stack(np.triu_indices(len(prints), 1))
    if len(pairs):
        links[*pairs.T] = score_pairs(prints, pairs, "default") >= ONE_FINGER
    return links | links.T


def fingers_among(prints: Sequence[Template]) -> np.ndarray:
    """A number for each, the same for those that match or share a position."""
    positions = positions_of(prints)
    return groups_of(
        links_among(tuple(prints)) | (positions[:, None] == positions) & (positions > 0)
    )


def groups_of(links: np.ndarray) -> np.ndarray:
    """For each, the lowest index that it is linked to, by however many steps."""
    groups = np.arange(len(links))
    for _ in links:
        groups = np.where(links, groups, len(links)).min(1)
    return groups


def positions_of(prints: Sequence[Template]) -> np.ndarray:
    """Positions run from 1 to 10, and are 0 where unknown."""
    return np.array([finger_of(one.finger) for one in prints], int)


def is_telling(template: Template) -> bool:
    """Whether it would match another such print of its finger; small ones need not overlap."""
    return not is_of_small_sensor(template) and print_quality(template) >= _TELLING_QUALITY


def verdict_on(first: Sequence[Template], second: Sequence[Template]) -> Verdict:
    """The lack of a match proves a difference only where the two sets would have overlapped."""
    if not (scores := scores_of(first, second)).size:
        return Verdict.UNSURE
    if scores.max() >= ONE_FINGER:
        return Verdict.SAME
    if any(map(is_telling, first)) and any(map(is_telling, second)):
        return Verdict.DIFFERENT
    are_alike = scores.max() >= _LIKENESS + 10 * math.log10(scores.size)
    must_overlap = area_of(first) * area_of(second) >= _MUST_OVERLAP
    return Verdict.DIFFERENT if must_overlap and not are_alike else Verdict.UNSURE


def surely_differ(first: Sequence[Template], second: Sequence[Template]) -> bool:
    """Whether two sets of prints, each of one finger, are of different fingers."""
    return verdict_on(first, second) is Verdict.DIFFERENT


def area_of(prints: Sequence[Template]) -> float:
    """How much skin they offer to match on, in mm2. A poor print of a large sensor offers none."""
    return sum(
        sensor_area(one) if is_of_small_sensor(one) else _WHOLE_AREA * is_telling(one)
        for one in prints
    )
