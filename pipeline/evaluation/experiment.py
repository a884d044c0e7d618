"""One evaluation, from folder to error rates."""

import time
from collections.abc import Callable, Sequence
from dataclasses import asdict, replace
from numbers import Real
from typing import NamedTuple, cast

import numpy as np

from ..errors import RidgematchError
from ..extract import Template
from ..input.operating_point import DEFAULT_THRESHOLD, OperatingPoint, check_matcher, scale_notices
from ..input.options import Dpi, ReadOptions
from ..input.resolution import known_database
from ..input.sources import Given
from ..notices import Code, Notice, phrase
from ..notices.wording import shown_value
from ..operations.reading.batches import read_many
from ..operations.reading.files import Wanted
from ..operations.reading.inspection import Inspection
from ..output.files import PathLike, path_of
from ..parallel.executors import Executor, Progress, no_progress, open_executor
from ..parallel.scoring import score_grid
from .design.naming import Naming
from .design.protocols import Design, design_of
from .doubts import label_doubts, pooling_doubt
from .foreign_scores import sign_of
from .measurements import Run
from .paper_table import paper_row
from .rates.error_rates import cumulative_match, error_curve, error_rates
from .result import Evaluation

Function = Callable[[Template, Template], float]


class _Prints(NamedTuple):
    """What was read of a design's files."""

    inspections: list[Inspection | None]  # None for a failure to enrol
    failures: tuple[Notice, ...]
    notices: tuple[Notice, ...]
    seconds: float  # for one file


def evaluate(
    folder: PathLike,
    *,
    protocol: str = "all",
    matcher: str | Function = "default",
    dpi: Dpi | None = None,
    raw: tuple[int, int] | None = None,
    view: int | None = None,
    m1: bool = False,
    jobs: int | None = None,
    scheduler: str | None = None,
    pattern: str | None = None,
    labels: PathLike | None = None,
    against: PathLike | None = None,
    finger: int | None = None,
    capture: str | None = None,
    enrol: int | None = None,
) -> Evaluation:
    """Measure the error rates on a folder of images or templates.

    Parameters
    ----------
    folder
        Files named `FINGER_IMPRESSION.ext`, or one subfolder a finger.
    protocol
        `all` compares every pair; `fvc` takes impostors from first impressions only.
    matcher
        `default`, `paper`, a `PaperMatcher`, or a function that scores two templates.
    dpi, raw, view, m1, finger, capture
        How to read the files, as for `extract_template`.
    jobs
        How many threads to use; by default one for each core.
    scheduler
        The address of a Dask scheduler to run on instead.
    pattern
        A regular expression whose groups name the finger, in the path below the folder.
    labels
        Instead, a CSV file with the columns `file` and `finger`.
    against
        A folder of references, for which the prints of `folder` are the probes.
    enrol
        Enrol the first so many captures of each finger, and verify each of the others against every
        finger, as a gallery would.

    Returns
    -------
    Evaluation
        The error rates, and every score. A file that fails to enrol scores 0, and is listed in
        `failures`.

    Raises
    ------
    RidgematchError
        If the files cannot be told apart by finger, or none can be enrolled.

    Examples
    --------
    >>> report = rm.evaluate("samples/synthetic")
    >>> report.eer, len(report.scores)
    (0.0, 276)
    """
    options = ReadOptions(dpi, raw, view, m1, finger, capture=capture)
    naming = Naming(pattern, None if labels is None else path_of(labels, "labels"))
    references = None if against is None else path_of(against, "against")
    design = design_of(path_of(folder, "folder"), protocol, naming, references, enrol)
    with open_executor(jobs, scheduler) as executor:
        return run_evaluations(design, [matcher], options, executor)[0]


def run_evaluations(
    design: Design,
    matchers: Sequence[str | Function],
    options: ReadOptions,
    executor: Executor,
    progress: Progress = no_progress,
) -> list[Evaluation]:
    """`evaluate` with each matcher, on an executor that is already open. Files are read once."""
    for matcher in matchers:
        if isinstance(matcher, type) or not callable(matcher):
            check_matcher(cast(str, matcher))
    prints = _read(design, options, executor, progress)
    return [_measured(design, prints, one, options, executor, progress) for one in matchers]


def _read(design: Design, options: ReadOptions, executor: Executor, progress: Progress) -> _Prints:
    files = [Given(path, options, "input") for path in design.paths]
    attempts = list(read_many(files, Wanted.BEST_USABLE, executor, progress))
    results = [attempt.result for attempt in attempts]
    failures = tuple(result for result in results if isinstance(result, Notice))
    if len(failures) == len(results):
        cause = phrase("no file could be enrolled; the first: {}", failures[0])
        raise RidgematchError.of(Notice(Code.NO_PRINTS, cause).about(design.folder))
    inspections = [
        None if isinstance(one, Notice) else replace(one.prints[0], notices=one.notices)
        for one in results
    ]
    notices = (
        *design.notices,
        *options.unused(one.format for one in inspections if one),
        *(notice for one in inspections if one for notice in one.notices),
    )
    seconds = float(np.median([attempt.seconds for attempt in attempts]))
    return _Prints(inspections, failures, notices, seconds)


def _measured(
    design: Design,
    prints: _Prints,
    matcher: str | Function,
    options: ReadOptions,
    executor: Executor,
    progress: Progress,
) -> Evaluation:
    inspections, pairs, fingers = prints.inspections, design.pairs(), design.fingers
    genuine, is_ours = np.equal(*fingers[pairs].T), not callable(matcher)
    if callable(matcher):
        scores, seconds, sign, of_scale = _by_function(matcher, inspections, pairs, genuine)
        matcher = getattr(matcher, "__name__", type(matcher).__name__)
    else:
        scores, seconds = _scores(inspections, design, matcher, executor, progress)
        sign, of_scale = 1, list(scale_notices(matcher))
    is_nominal, cmc, closest = is_ours and not of_scale, _cmc(sign * scores, design), None
    if design.enrolled:
        pairs, closest, best = _best_of_each_finger(sign * scores, design)
        genuine = np.equal(*fingers[pairs].T)
        scores = _as_verified(best, pairs, design, inspections) if is_ours else sign * best
    size = next(one.template.size for one in inspections if one)
    result = Evaluation(
        **asdict(error_rates(error_curve(sign * scores, genuine))),
        fnmr=float(np.mean(scores[genuine] < DEFAULT_THRESHOLD)) if is_nominal else np.nan,
        fmr=float(np.mean(scores[~genuine] >= DEFAULT_THRESHOLD)) if is_nominal else np.nan,
        cmc=cmc,
        name=design.folder.resolve().name,
        protocol=design.protocol,
        matcher=matcher,
        files=design.files,
        pairs=pairs,
        genuine=genuine,
        scores=scores,
        extraction_seconds=prints.seconds,
        comparison_seconds=seconds,
        run=Run(
            design.folder,
            design.paths,
            options,
            fingers,
            inspections,
            paper_row(known_database(design.folder, size)),
            prints.failures,
            (*of_scale, *prints.notices),
            is_nominal,
            sign,
            enrolled=design.enrolled,
            closest=closest,
        ),
    )
    doubts = *(pooling_doubt(result) if design.enrolled or not cmc else ()), *label_doubts(result)
    return replace(result, run=replace(result.run, notices=(*doubts, *result.run.notices)))


def _scores(
    inspections: list[Inspection | None],
    design: Design,
    matcher: str,
    executor: Executor,
    progress: Progress,
) -> tuple[np.ndarray, float]:
    """The score of each wanted pair, and the seconds for one that was really compared."""
    sides = inspections[: len(design.wanted)], inspections[design.first_reference :]
    probes, references = ([one.template for one in side if one] for side in sides)
    rows, columns = (np.array([one is not None for one in side]) for side in sides)
    possible, sample = design.wanted[rows][:, columns], (probes + references)[:1]
    # One pair first, so that loading the kernels is not counted as comparing.
    score_grid(sample, sample, np.ones((1, 1), bool), matcher, executor)
    grid, seconds = score_grid(probes, references, possible, matcher, executor, progress)
    scores = np.zeros(design.wanted.sum())
    scores[(rows[:, None] & columns)[design.wanted]] = grid[possible]
    return scores, seconds / max(int(possible.sum()), 1)


def _by_function(
    function: Function, inspections: list[Inspection | None], pairs: np.ndarray, genuine: np.ndarray
) -> tuple[np.ndarray, float, int, list[Notice]]:
    """Call it on this thread, as it need not bear others. A failure to enrol scores worst."""
    started, scores = time.perf_counter(), np.full(len(pairs), np.nan)
    for index, (a, b) in enumerate(pairs.tolist()):
        if (first := inspections[a]) and (second := inspections[b]):
            score = function(first.template, second.template)
            if not (isinstance(score, Real | np.bool_) and np.isfinite(score)):
                cause = f"the matcher gave {shown_value(score)} for {first.name} and {second.name}"
                raise RidgematchError(f"{cause}, and not a finite number", code=Code.BAD_SCORES)
            scores[index] = score
    is_scored, seconds = ~np.isnan(scores), time.perf_counter() - started
    sign, notices = sign_of(scores[is_scored], genuine[is_scored])
    scores[~is_scored] = sign * min(sign * scores[is_scored], default=0)
    return scores, seconds / max(is_scored.sum(), 1), sign, notices


def _best_of_each_finger(
    similarities: np.ndarray, design: Design
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Pair each probe with each finger's first reference; give that finger's best and its value."""
    grid, start = similarities.reshape(design.wanted.shape), design.first_reference
    references = design.fingers[start:]
    own = [np.flatnonzero(references == finger) for finger in np.unique(references)]
    best = np.column_stack([columns[grid[:, columns].argmax(1)] for columns in own]).ravel()
    probes, firsts = np.arange(start).repeat(len(own)), np.tile([one[0] for one in own], start)
    return np.column_stack([probes, start + firsts]), start + best, grid[probes, best]


def _as_verified(
    best: np.ndarray, pairs: np.ndarray, design: Design, inspections: list[Inspection | None]
) -> np.ndarray:
    """Less what `verify` adds to its threshold, as each template is a chance for an impostor."""
    is_stored = [one is not None for one in inspections[design.first_reference :]]
    stored = np.bincount(design.fingers[design.first_reference :], is_stored)
    raised = np.array([OperatingPoint().threshold_for(int(n)) for n in stored]) - DEFAULT_THRESHOLD
    return np.maximum(best - raised[design.fingers[pairs[:, 1]]], 0)


def _cmc(scores: np.ndarray, design: Design) -> tuple[float, ...] | None:
    if not design.first_reference:
        return None
    probes, references = np.split(design.fingers, [design.first_reference])
    return tuple(cumulative_match(scores.reshape(design.wanted.shape), probes, references).tolist())
