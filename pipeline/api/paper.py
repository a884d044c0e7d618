"""The paper's matcher with its parameters open, and its registration of plain points."""

import math
from dataclasses import replace
from numbers import Real
from typing import Any, Self

import numpy as np

from ..errors import RidgematchError, about, warn
from ..input.arrays import plane_of, refused
from ..input.minutiae import table_of
from ..match.core.settings import SETTINGS, MatchSettings
from ..match.matchers import paper_parameters
from ..match.paper import registration
from ..notices import Code, Notice
from ..notices.wording import shown_value
from .registration import Registration, registration_of

PARAMETERS = {
    "t_d": SETTINGS.octant_distance,
    "t_psi": math.degrees(SETTINGS.octant_angle),
    "t_1": SETTINGS.first_threshold,
    "step": SETTINGS.threshold_step,
    "c_1": SETTINGS.first_threshold / SETTINGS.paper_reach**2,
    "c_2": SETTINGS.first_threshold / math.degrees(SETTINGS.paper_turn) ** 2,
}
_WITHOUT_OUR_CHOICES = replace(SETTINGS, quality_power=1, neighbour_quality=0, neighbour_distance=0)
_MOST_STEPS = 1000


class PaperMatcher(str):
    """Give the paper's matcher other parameters, for any `matcher=`.

    Its scores are then not calibrated.

    Parameters
    ----------
    **parameters : float
        `t_d` and `t_psi` are the pixels and degrees by which two octants' neighbours may differ (10
        and 20). `t_1` is the first threshold of the pruning, and `step` by how much it falls (24
        and 4). `c_1` and `c_2` weigh a square pixel and a square degree in the displacement.
    literal : bool
        Leave out our choices that the paper's text does not force. Qualities then count as they
        are, every minutia serves as a neighbour, and pairs of weight 0 are queued too.

    Raises
    ------
    RidgematchError
        For an unknown parameter, or a value out of its range.

    Examples
    --------
    >>> rm.PaperMatcher(t_d=12, literal=True) == "paper"
    False
    """

    settings: MatchSettings
    literal: bool
    changed: dict[str, float]

    def __new__(cls, *, literal: bool = False, **parameters: float | None) -> Self:
        if not isinstance(literal, Real | np.bool_) or literal not in (0, 1):
            cause = f"literal must be true or false, not {shown_value(literal)}"
            raise RidgematchError(cause, code=Code.BAD_OPTION)
        given = {
            name: _checked(name, value) for name, value in parameters.items() if value is not None
        }
        self, values = super().__new__(cls, "paper"), PARAMETERS | given
        self.literal = bool(literal)
        self.changed = {n: v for n, v in given.items() if not math.isclose(v, PARAMETERS[n])}
        self.changed |= {"literal": True} if literal else {}
        if not 1 <= values["t_1"] / values["step"] <= _MOST_STEPS:
            raise RidgematchError(
                f"t_1 must be from 1 to {_MOST_STEPS} times the step", code=Code.BAD_OPTION
            )
        self.settings = replace(
            _WITHOUT_OUR_CHOICES if literal else SETTINGS,
            octant_distance=values["t_d"],
            octant_angle=math.radians(values["t_psi"]),
            first_threshold=values["t_1"],
            threshold_step=values["step"],
            paper_reach=math.sqrt(values["t_1"] / max(values["c_1"], 1e-20)),
            paper_turn=math.radians(math.sqrt(values["t_1"] / max(values["c_2"], 1e-20))),
        )
        return self

    def __eq__(self, other: object) -> bool:
        """Equal matchers give equal scores, so only the unchanged one equals the name `paper`."""
        return (
            str(self) == str(other) and self.changed == getattr(other, "changed", {})
            if isinstance(other, str)
            else False
        )

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash(str(self))

    def __getnewargs_ex__(self) -> tuple[tuple[()], dict[str, float]]:
        return (), self.changed

    def __repr__(self) -> str:
        values = ", ".join(
            f"{name}={value if value is True else format(value, 'g')}"
            for name, value in self.changed.items()
        )
        return f"PaperMatcher({values})"


def register(a: Any, b: Any, weights: Any = None, *, matcher: str | None = None) -> Registration:
    """Find the rigid motion between two sets of points by the paper's fit and pruning.

    Parameters
    ----------
    a, b
        2 to 2,000 rows of x and y, with directions in radians or without; or minutiae. The
        constants expect them to be spread as pixels at 500 dpi are, over some hundreds.
    weights
        A row for each of `a` and a column for each of `b`: how likely the two are the same. Without
        them the octant weights are used, which need directions.
    matcher
        A `PaperMatcher` with other constants.

    Returns
    -------
    Registration
        The motion, the pairs, and every round on the way. A fit that went astray comes with a
        warning, and its `converged` is false.

    Raises
    ------
    RidgematchError
        `ill_posed` if the weights favour no rotation.

    Examples
    --------
    >>> square = np.array([(0, 0), (100, 0), (100, 100), (0, 100)])
    >>> round(rm.register(square, square + 5, np.eye(4)).transform.dx)
    5
    """
    if matcher is not None and not (isinstance(matcher, str) and str(matcher) == "paper"):
        cause = f"register takes the matcher paper or a PaperMatcher, not {shown_value(matcher)}"
        raise RidgematchError(cause, code=Code.BAD_OPTION)
    first, second = _points(a, "a"), _points(b, "b")
    if weights is not None:
        weights = plane_of(weights, "weights", np.empty((len(first), len(second)))).astype(float)
        if (weights < 0).any():
            raise refused("weights: must not be negative")
    elif np.isnan(first[0, 2] + second[0, 2]):
        raise refused(
            "the octant weights need directions; give those in a third column, or weights"
        )
    found = registration.register(first, second, weights, *paper_parameters(matcher))
    if found is None:
        raise RidgematchError(
            "ill-posed: the weights are uncoupled or leave under two pairs, so they favour no "
            "rotation",
            code=Code.ILL_POSED,
        )
    if not found.converged:
        cause = "the fit went astray: hardly any of its last pairs lie together"
        warn([Notice(Code.NOT_CONVERGED, cause, "its motion is probably wrong")])
    return registration_of(found, first[:, :2], second[:, :2])


def _points(points: Any, name: str) -> np.ndarray:
    with about(name):
        table = table_of(points, least=2)
        if not 2 <= len(table) <= registration.MAX_POINTS:
            raise refused(
                f"must have from 2 to {registration.MAX_POINTS:,} points, not {len(table):,}"
            )
    return table


def _checked(name: str, value: object) -> float:
    if name not in PARAMETERS:
        names = ", ".join([*PARAMETERS, "literal"])
        cause = f"the paper has no parameter {shown_value(name)}; choose from {names}"
    elif (
        isinstance(value, Real)
        and not isinstance(value, bool)
        and 0 <= float(value) <= 1e6
        and (value or name != "step")
    ):
        return float(value)
    else:
        cause = f"{name} must be a positive number up to a million, not {shown_value(value)}"
    raise RidgematchError(cause, code=Code.BAD_OPTION)
