"""What an evaluation measured, as plain data."""

from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import numpy as np

from ..input.options import ReadOptions
from ..notices import Line, Notice, worded
from ..operations.reading.inspection import Inspection
from .paper_table import PaperRow
from .rates.confidence import RESAMPLED, interval, resampled_rates
from .rates.error_rates import ErrorRates, error_curve

_DET = "threshold", "fmr", "fnmr"


@dataclass(frozen=True)
class Run:
    """What a report needs to look at the prints again, and what there was to say of them."""

    folder: Path
    paths: list[Path]
    options: ReadOptions
    fingers: np.ndarray  # a number for each file; empty if only scores are known
    inspections: list[Inspection | None]  # None where enrolment failed; empty for mere scores
    paper: PaperRow | None  # the paper's figures, if this is one of its databases
    failures: tuple[Notice, ...]
    notices: tuple[Notice, ...]
    is_nominal: bool = True  # the scores are on our own scale
    sign: int = 1  # -1 for distances
    system: str = ""  # its name, if it is compared with others
    enrolled: int = 0  # captures of each finger, if the others were verified against them
    closest: np.ndarray | None = None  # then, for each pair, the capture that gave its score


@dataclass(frozen=True, eq=False)
class Measurements(ErrorRates):
    """All that was found on one database. The rates are fractions from 0 to 1.

    Attributes
    ----------
    eer
        The equal error rate.
    fmr100, fmr1000, zero_fmr
        The lowest FNMR with FMR at most 1%, at most 0.1%, exactly 0.
    zero_fnmr
        The lowest FMR with FNMR exactly 0.
    fnmr, fmr
        The error rates at the default threshold; NaN for scores of another scale.
    cmc
        Against references, the share of probes found by each rank from 1; else None.
    files
        Names within the folder.
    pairs
        One row of two indices into `files` for each comparison.
    genuine, scores
        One value for each row of `pairs`.
    extraction_seconds, comparison_seconds
        For one file and one pair, on one core.
    """

    fnmr: float
    fmr: float
    cmc: tuple[float, ...] | None = field(repr=False)
    name: str
    protocol: str
    matcher: str
    files: tuple[str, ...] = field(repr=False)
    pairs: np.ndarray = field(repr=False)
    genuine: np.ndarray = field(repr=False)
    scores: np.ndarray = field(repr=False)
    extraction_seconds: float
    comparison_seconds: float
    run: Run = field(repr=False)

    @property
    def similarities(self) -> np.ndarray:
        """`scores`, negated if they are distances, so that higher is always more alike."""
        return self.run.sign * self.scores

    @property
    def det(self) -> np.recarray:
        """The corners of the DET curve: records of `threshold`, `fmr` and `fnmr`, lenient first."""
        thresholds, fmr, fnmr = error_curve(self.similarities, self.genuine)
        thresholds[-1] = np.nextafter(thresholds[-2], np.inf)
        steps = np.diff(fnmr) != 0
        columns = np.array([self.run.sign * thresholds, fmr, fnmr])
        corners = columns[:, np.r_[True, steps] | np.r_[steps, True]]
        return np.rec.fromarrays(list(corners), [(name, float) for name in _DET])

    @property
    def intervals(self) -> dict[str, tuple[float, float]]:
        """The two ends of each rate's 95% interval, by the name of the rate."""
        ends = zip(RESAMPLED, interval(self.resampled, self.trials).T.tolist(), strict=True)
        return {rate: (low, high) for rate, (low, high) in ends if np.isfinite(getattr(self, rate))}

    @cached_property
    def resampled(self) -> np.ndarray:
        """The rates in each round of the bootstrap, as `resampled_rates` gives them."""
        return resampled_rates(self.similarities, self.genuine, self.fingers_of_pairs)

    @property
    def trials(self) -> np.ndarray:
        """For each of those rates, the independent chances that there were to err.

        A finger's genuine pairs count once for each impression after its first.
        """
        fingers, mates = self.run.fingers, int(self.genuine.sum())
        mates = min(mates, len(fingers) - len(np.unique(fingers)) or mates)
        return np.array([(~self.genuine).sum() if rate == "fmr" else mates for rate in RESAMPLED])

    @property
    def fingers_of_pairs(self) -> np.ndarray | None:
        """`pairs` with each file's finger in its place; None if the fingers are not known."""
        return self.run.fingers[self.pairs] if len(self.run.fingers) else None

    @cached_property
    def compared(self) -> np.ndarray:
        """`pairs`, but of a finger's enrolled captures the one that gave the score."""
        closest = self.run.closest
        return self.pairs if closest is None else np.column_stack([self.pairs[:, 0], closest])

    def matches_at(self, threshold: float) -> np.ndarray:
        """Whether each pair is accepted."""
        return self.similarities >= self.run.sign * threshold

    @property
    def rank1(self) -> float | None:
        """The first value of `cmc`."""
        return self.cmc[0] if self.cmc else None

    @property
    def failures(self) -> tuple[Line, ...]:
        """One line for each file that failed to enrol; it scores 0 against everything."""
        return worded(self.run.failures)

    @property
    def warnings(self) -> tuple[Line, ...]:
        """Warnings of doubtful labels, files passed over, poor prints and doubtful resolutions."""
        return worded(self.run.notices)
