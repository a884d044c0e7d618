"""Several systems on the same pairs of prints, and whether they differ by more than chance."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import PurePosixPath
from typing import NamedTuple, TypeVar

import numpy as np

from ..errors import RidgematchError
from ..notices import Code
from ..notices.wording import printable, shown_value
from ..output.plain_data import Json, plain
from .measurements import Measurements
from .rates.confidence import paired_test

Result = TypeVar("Result", bound=Measurements)

_SPELLINGS: tuple[Callable[[PurePosixPath], str], ...] = (
    str,
    lambda name: str(name.parent / name.stem),  # an image's template has another suffix
    lambda name: name.stem,
)


class Difference(NamedTuple):
    """One system's equal error rate less another's, so that it is negative if the first is better.

    Attributes
    ----------
    eer
        The difference, as a fraction.
    interval
        Its 95% interval, by a bootstrap that draws the same fingers for both systems.
    p_value
        The chance of so clear a difference between two systems that are equally good.
    """

    eer: float
    interval: tuple[float, float]
    p_value: float

    def to_dict(self) -> Json:
        """Give the three attributes as plain data."""
        return plain(self._asdict())


def as_systems(results: Mapping[str, Result]) -> list[Result]:
    """Give each result the name of its system. Refuses those that are not of the same pairs."""
    named = [replace(one, run=replace(one.run, system=name)) for name, one in results.items()]
    for other in named[1:]:
        _common_order(named[0], other)
    return named


def difference(first: Measurements, second: Measurements) -> Difference:
    """Test the first against the second."""
    own, theirs = _common_order(first, second)
    known = [
        fingers[order]
        for fingers, order in ((first.fingers_of_pairs, own), (second.fingers_of_pairs, theirs))
        if fingers is not None
    ]
    scores = first.similarities[own], second.similarities[theirs]
    fingers = _renumbered(known[0]) if known else None
    return Difference(first.eer - second.eer, *paired_test(*scores, first.genuine[own], fingers))


def _renumbered(fingers: np.ndarray) -> np.ndarray:
    """Number them as they appear, so that the test is the same whichever system comes first."""
    _, first_seen, numbers = np.unique(fingers, return_index=True, return_inverse=True)
    return first_seen.argsort().argsort()[numbers].reshape(fingers.shape)


def _common_order(first: Measurements, second: Measurements) -> tuple[np.ndarray, np.ndarray]:
    """The indices that put the pairs of both in one order: by their names, or else as they come."""
    if not (first.files and second.files):
        counts = [np.bincount(one.genuine).tolist() for one in (first, second)]
        if counts[0] != counts[1]:
            sizes = (f"{genuine:,} genuine and {others:,} impostor" for others, genuine in counts)
            raise _not_the_same(first, second, "they have {}, against {}".format(*sizes))
        return np.argsort(first.genuine, stable=True), np.argsort(second.genuine, stable=True)
    names = _common_names(first, second)
    _, numbers = np.unique(names[0] + names[1], return_inverse=True)
    one, other = numbers[first.pairs], numbers[len(first.files) + second.pairs]
    own, theirs = (np.lexsort((pairs[:, 0], pairs.max(1), pairs.min(1))) for pairs in (one, other))
    if not np.array_equal(np.sort(one[own]), np.sort(other[theirs])):
        why = f"of the same files, they compare {len(one):,} pairs and {len(other):,} others"
        raise _not_the_same(first, second, why)
    if len(differing := own[first.genuine[own] != second.genuine[theirs]]):
        pair = " and ".join(first.files[file] for file in first.pairs[differing[0]])
        raise _not_the_same(first, second, f"only one of them has {printable(pair)} as genuine")
    return own, theirs


def _common_names(first: Measurements, second: Measurements) -> list[list[str]]:
    """The files of both, in the fullest spelling in which they are the same."""
    lacking: list[set[str]] = []
    for spelt in _SPELLINGS:
        names = [
            [spelt(PurePosixPath(file.replace("\\", "/"))) for file in one.files]
            for one in (first, second)
        ]
        if lacking and any(len(set(own)) < len(own) for own in names):
            break
        lacking.append(set(names[0]) ^ set(names[1]))
        if not lacking[-1]:
            return names
    fewest = min(lacking, key=len)
    example = shown_value(min(fewest))
    raise _not_the_same(first, second, f"only one of them has the file {example}")


def _not_the_same(first: Measurements, second: Measurements, why: str) -> RidgematchError:
    names = printable(f"{first.run.system} and {second.run.system}")
    return RidgematchError(f"{names} are not of the same pairs: {why}", code=Code.BAD_LABELS)
