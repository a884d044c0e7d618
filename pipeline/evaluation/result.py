"""The result of an evaluation, and that of several side by side."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..errors import RidgematchError, warn
from ..notices import Code, python_terms
from ..notices.wording import shown_value
from ..output.files import PathLike, check_target, path_of, write_file
from ..output.plain_data import Json, plain
from . import systems, thresholds
from .as_json import members_of
from .measurements import Measurements
from .score_file import scores_csv
from .summary import shown_rates
from .thresholds import rejection_curve


@dataclass(frozen=True, eq=False)
class Evaluation(Measurements):
    """The error rates on one database, as `evaluate` and `evaluate_scores` return them."""

    @property
    def rejection(self) -> np.recarray | None:
        """The errors that are left when the poorest prints are rejected; None for mere scores.

        Each record has the least `quality` that is kept, the share of the prints that are then
        `rejected`, and the `fnmr` and `fmr` of the pairs of the others.
        """
        return rejection_curve(self, thresholds.deciding(self, thresholds.WANTED_FMR).threshold)

    def threshold_for(self, fmr: float = thresholds.WANTED_FMR) -> float:
        """Find the most lenient threshold that keeps to a false match rate.

        Parameters
        ----------
        fmr
            The share of the impostor pairs that may match.

        Returns
        -------
        float
            The threshold, on the scale of the scores.

        Raises
        ------
        RidgematchError
            If there are fewer than 1 / `fmr` impostor pairs.

        Warns
        -----
        RidgematchWarning
            If there are fewer than 3 / `fmr`.
        """
        threshold = thresholds.threshold_for(self, fmr)
        warn([] if thresholds.is_enough(self, fmr) else [thresholds.too_few(self, fmr)])
        return threshold

    def save_scores(self, path: PathLike, *, force: bool = False) -> None:
        """Write a CSV file with the columns probe, candidate, genuine and score.

        Parameters
        ----------
        path
            The file to write.
        force
            Whether to overwrite an existing file.

        Raises
        ------
        RidgematchError
            If the file exists already, or cannot be written.
        """
        write_file(path_of(path, "path"), scores_csv([self]), force)

    def save_report(
        self,
        path: PathLike,
        *,
        prints: bool = True,
        force: bool = False,
        fmr: float = thresholds.WANTED_FMR,
    ) -> None:
        """Write the report as one self-contained HTML page.

        Parameters
        ----------
        path
            The file to write.
        prints
            Whether it may show fingerprints.
        force
            Whether to overwrite an existing file.
        fmr
            The false match rate for which it advises a threshold, beside the usual ones.

        Raises
        ------
        RidgematchError
            If the file exists already, or cannot be written.
        """
        _save_report([self], path, prints, force, fmr)

    def to_dict(self) -> Json:
        """Give the members that the command `evaluate` prints as JSON, as plain data."""
        return plain(members_of([self], thresholds.WANTED_FMR, python_terms))

    def _repr_html_(self) -> str:
        from .report import summary_html

        return summary_html([self])


class Systems:
    """Several systems on the same prints, as `compare_systems` returns them.

    In Jupyter, it shows its table and its curves.
    """

    def __init__(self, results: Sequence[Measurements]) -> None:
        self._results = {result.run.system: result for result in results}

    def difference(self, first: str, second: str) -> systems.Difference:
        """Test one system against another, by a paired bootstrap.

        Parameters
        ----------
        first, second
            The names of the two.

        Returns
        -------
        Difference
            The first's `eer` less the second's, with its `interval` and its `p_value`.

        Raises
        ------
        RidgematchError
            If no system has one of those names.
        """
        for name in (first, second):
            if not isinstance(name, str) or name not in self._results:
                cause = f"no system is called {shown_value(name)}"
                remedy = f"choose from {', '.join(self._results)}"
                raise RidgematchError(cause, code=Code.BAD_OPTION, remedy=remedy)
        return systems.difference(self._results[first], self._results[second])

    def rows(self) -> list[dict[str, Any]]:
        """Give a dict of rates and counts for each system, as `pandas.DataFrame` takes them."""
        rates = shown_rates(list(self._results.values()))
        return [
            {
                "system": name,
                **{rate: getattr(result, rate) for rate in rates},
                **dict(zip(("eer_low", "eer_high"), result.intervals["eer"], strict=True)),
                "genuine_pairs": int(result.genuine.sum()),
                "impostor_pairs": int((~result.genuine).sum()),
                "failures_to_enrol": len(result.failures),
            }
            for name, result in self._results.items()
        ]

    def save_report(
        self,
        path: PathLike,
        *,
        prints: bool = True,
        force: bool = False,
        fmr: float = thresholds.WANTED_FMR,
    ) -> None:
        """Write one HTML page on all the systems.

        Parameters
        ----------
        path
            The file to write.
        prints
            Whether it may show fingerprints.
        force
            Whether to overwrite an existing file.
        fmr
            The false match rate for which it advises a threshold, beside the usual ones.

        Raises
        ------
        RidgematchError
            If the file exists already, or cannot be written.
        """
        _save_report(list(self._results.values()), path, prints, force, fmr)

    def to_dict(self) -> Json:
        """Give the members that `evaluate` prints as JSON for several systems, as plain data."""
        return plain(members_of(list(self._results.values()), thresholds.WANTED_FMR, python_terms))

    def __repr__(self) -> str:
        rates = (f"{name}: EER {result.eer:.2%}" for name, result in self._results.items())
        return f"<Systems {', '.join(rates)}>"

    def _repr_html_(self) -> str:
        from .report import summary_html

        return summary_html(list(self._results.values()))


def compare_systems(evaluations: Mapping[str, Evaluation]) -> Systems:
    """Set the evaluations of two or more systems on the same prints side by side.

    Pairs are matched by the names of their files, whatever the suffix. Scores that have no names
    must come in the same order.

    Parameters
    ----------
    evaluations
        By the name of each system, a result of `evaluate` or `evaluate_scores`.

    Returns
    -------
    Systems
        An object with `difference(first, second)`, `rows()` and `save_report(path)`.

    Raises
    ------
    RidgematchError
        If there are fewer than two, or they are not of the same pairs.

    Examples
    --------
    >>> good, poor = (rm.evaluate_scores(range(n, n + 100), range(100)) for n in (100, 60))
    >>> found = rm.compare_systems({"good": good, "poor": poor}).difference("poor", "good")
    >>> round(found.eer, 2), found.p_value < 0.05
    (0.2, True)
    """
    if not (
        isinstance(evaluations, Mapping)
        and len(evaluations) > 1
        and all(isinstance(name, str) and name for name in evaluations)
        and all(isinstance(one, Evaluation) for one in evaluations.values())
    ):
        cause = "compare_systems takes a dict of two or more evaluations, each under a name"
        raise RidgematchError(cause, code=Code.BAD_OPTION)
    return Systems(systems.as_systems(evaluations))


def _save_report(
    results: Sequence[Measurements], path: PathLike, prints: bool, force: bool, fmr: float
) -> None:
    from .report import report_html

    check_target(file := path_of(path, "path"), force)
    write_file(file, report_html(results, prints, fmr), force)
