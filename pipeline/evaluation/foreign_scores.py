"""Evaluating scores from anywhere: two arrays, or a CSV file."""

from collections import defaultdict
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import RidgematchError, about, warn
from ..input.options import ReadOptions
from ..notices import Code, Notice
from .measurements import Run
from .rates.error_rates import error_curve, error_rates
from .result import Evaluation
from .score_file import Row, read_scores


def evaluate_scores(genuine: Any, impostor: Any) -> Evaluation:
    """Measure the error rates of any matcher's scores.

    Parameters
    ----------
    genuine, impostor
        The scores of mates, and those of impostors.

    Returns
    -------
    Evaluation
        The same as `evaluate` gives, without what needs the prints.

    Raises
    ------
    RidgematchError
        If either is empty, or holds anything but finite numbers.

    Warns
    -----
    RidgematchWarning
        If mates score lower, so that the scores are taken for distances.

    Examples
    --------
    >>> rm.evaluate_scores([9, 8, 7, 2], [1, 2, 3, 0]).zero_fmr
    0.25
    """
    own, others = _numbers(genuine, "genuine"), _numbers(impostor, "impostor")
    result = _evaluation(
        "scores", np.r_[own, others], np.arange(len(own) + len(others)) < len(own), []
    )
    warn(result.run.notices)
    return result


def evaluate_score_file(path: Path) -> dict[str, Evaluation]:
    """The evaluation of each system that a file of scores names; mostly one, with an empty name."""
    with about(path):
        systems = defaultdict(list)
        for row in read_scores(path):
            systems[row.system].append(row)
        return {name: _of_rows(path, rows) for name, rows in (systems or {"": []}).items()}


def _of_rows(path: Path, rows: list[Row]) -> Evaluation:
    genuine = np.array([row.is_genuine for row in rows], bool)
    scores, names = np.array([row.score for row in rows]), [[r.probe, r.candidate] for r in rows]
    _numbers(scores[genuine], "genuine"), _numbers(scores[~genuine], "impostor")
    return _evaluation(path.stem, scores, genuine, names if all(map(all, names)) else [])


def sign_of(scores: np.ndarray, genuine: np.ndarray) -> tuple[int, list[Notice]]:
    """-1, and a notice, if mates mostly have the lower scores."""
    impostors = np.sort(scores[~genuine])
    below, up_to = (np.searchsorted(impostors, scores[genuine], side) for side in ("left", "right"))
    if not genuine.any() or (below + up_to).mean() >= len(impostors):
        return 1, []
    cause = "mates score lower than impostors, so the scores are taken for distances"
    return -1, [Notice(Code.DISTANCES, cause, "if they are not, the labels are swapped")]


def _evaluation(
    name: str, scores: np.ndarray, genuine: np.ndarray, names: list[list[str]]
) -> Evaluation:
    sign, notices = sign_of(scores, genuine)
    files, pairs = np.unique(np.array(names, str), return_inverse=True)
    pairs = pairs.reshape(-1, 2)
    fingers = _fingers(len(files), pairs, genuine) if names else np.zeros(0, int)
    return Evaluation(
        **asdict(error_rates(error_curve(sign * scores, genuine))),
        **dict.fromkeys(("fnmr", "fmr", "extraction_seconds", "comparison_seconds"), np.nan),
        cmc=None,
        name=name,
        protocol="given",
        matcher="other",
        files=tuple(files.tolist()),
        pairs=pairs,
        genuine=genuine,
        scores=scores,
        run=Run(Path(), [], ReadOptions(), fingers, [], None, (), tuple(notices), False, sign),
    )


def _fingers(count: int, pairs: np.ndarray, genuine: np.ndarray) -> np.ndarray:
    """Files that genuine pairs join are of one finger, unless that contradicts a pair."""
    from scipy.sparse import coo_array, csgraph

    links = coo_array((np.ones(genuine.sum()), pairs[genuine].T), (count, count))
    fingers = csgraph.connected_components(links, directed=False)[1]
    is_same = fingers[pairs[:, 0]] == fingers[pairs[:, 1]]
    return fingers if (is_same == genuine).all() else fingers[:0]


def _numbers(values: Any, kind: str) -> np.ndarray:
    try:
        scores = np.asarray(values if hasattr(values, "__len__") else list(values), float).ravel()
    except (TypeError, ValueError):
        raise RidgematchError(f"the {kind} scores must be numbers", code=Code.BAD_SCORES) from None
    if not len(scores):
        raise RidgematchError(f"there are no {kind} scores", code=Code.BAD_SCORES)
    if not np.isfinite(scores).all():
        cause = f"the {kind} scores hold NaN or infinity; give a failure the worst score"
        raise RidgematchError(cause, code=Code.BAD_SCORES)
    return scores
