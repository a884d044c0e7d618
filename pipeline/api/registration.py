"""The result of `register`, with every round that led to it."""

import io
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ..match import Transform
from ..match.paper.registration import Registered
from ..output.files import Target
from ..output.plain_data import Json, plain

if TYPE_CHECKING:
    from ..plots.alignment import Course


@dataclass(frozen=True, eq=False)
class Round:
    """One round of the paper's loop: a fit, and the pruning that follows it.

    Attributes
    ----------
    transform
        The least-squares motion of the pairs that entered the round.
    threshold
        The paper's T, above which a pair's displacement drops it.
    """

    transform: Transform
    threshold: float
    _number: int = field(repr=False)
    _lasted: np.ndarray = field(repr=False)  # all rounds share it, as each may have millions

    @property
    def pairs(self) -> tuple[tuple[int, int], ...]:
        """The pairs that the round left in the queue, each an index into either set."""
        return tuple((i, k) for i, k in np.argwhere(self._lasted >= self._number).tolist())


class _Fit(NamedTuple):
    transform: Transform
    pairs: tuple[tuple[int, int], ...]
    history: tuple[int, ...]


class Registration(_Fit):
    """What `register` returns. As a tuple, it holds its first three attributes.

    Attributes
    ----------
    transform
        Lays the first points on the second; it has `rotation`, `dx`, `dy` and `apply`.
    pairs
        Tuples of an index into each set, one to one.
    history
        The number of pairs in the queue, at first and after each round.
    converged
        False if the fit went astray, so that hardly any pairs lie together in the end.
    weights
        The first m_ik, with a row for each of the first points.
    rounds
        Each with its `transform`, `threshold` and `pairs`.
    """

    converged: bool
    weights: np.ndarray
    rounds: tuple[Round, ...]
    _points: tuple[np.ndarray, np.ndarray]
    _lasted: np.ndarray

    def plot(self, path: Target = None, *, force: bool = False) -> Any:
        """Draw the first weights, the shrinking queue, and the points as they align.

        Parameters
        ----------
        path
            A path, whose suffix chooses PNG, SVG, PDF or JPEG; or an open binary file.
        force
            Whether to overwrite an existing file.

        Returns
        -------
        matplotlib.figure.Figure or None
            The figure, if no path is given.
        """
        from ..plots.alignment import alignment_sheet
        from ..plots.saving import delivered

        return delivered(alignment_sheet(self._course()), path, force)

    def animate(self, path: Target, *, force: bool = False) -> None:
        """Write a GIF of the points aligning, round by round, as pairs drop out.

        Parameters
        ----------
        path
            A path that ends in `.gif`, or an open binary file.
        force
            Overwrite an existing file.
        """
        from ..plots.alignment import alignment_gif
        from ..plots.saving import save_animation

        save_animation(lambda: alignment_gif(self._course()), path, force)

    def to_dict(self) -> Json:
        """Give `transform`, `pairs`, `history` and `converged` as plain data."""
        members = self._asdict() | {"transform": self.transform._asdict()}
        return plain(members | {"converged": self.converged})

    def _repr_png_(self) -> bytes:
        self.plot(stream := io.BytesIO())
        return stream.getvalue()

    def _course(self) -> "Course":
        from ..plots.alignment import Course

        return Course(
            *self._points,
            self.weights,
            self._lasted,
            [(one.transform, one.threshold) for one in self.rounds],
            self.history,
            self.transform,
            self.pairs,
            self.converged,
        )


def registration_of(found: Registered, a: np.ndarray, b: np.ndarray) -> Registration:
    """The public form of what was found for these two sets of x and y."""
    leaving = np.bincount(found.lasted[found.lasted >= 0], minlength=len(found.rounds) + 1)
    history = tuple(leaving[::-1].cumsum()[::-1].tolist())
    result = Registration(Transform(*found.motion), tuple(found.pairs), history)
    rounds = tuple(
        Round(Transform(*motion), threshold, number, found.lasted)
        for number, (motion, threshold) in enumerate(found.rounds, 1)
    )
    vars(result).update(converged=found.converged, weights=found.weights, rounds=rounds)
    vars(result).update(_points=(a, b), _lasted=found.lasted)
    return result
