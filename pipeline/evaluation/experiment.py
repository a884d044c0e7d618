"""One evaluation, from folder to error rates."""

from dataclasses import asdict
from pathlib import Path, PurePath

import numpy as np

from ..errors import RidgematchError, printable
from ..input.folders import list_folder, skipped_remark
from ..input.images.databases import known_database
from ..input.inspection import Inspection
from ..input.operating_point import check_matcher
from ..input.options import Dpi, ReadOptions
from ..input.reading import usable
from ..output.files import PathLike
from ..parallel.executors import Executor, Progress, no_progress, open_executor
from ..parallel.reading import Outcome, read_many
from ..parallel.scoring import score_grid
from .error_rates import error_curve, error_rates
from .measurements import Run
from .protocols import NAMING, fingers_of, wanted_pairs
from .result import Evaluation


def evaluate(
    folder: PathLike,
    *,
    protocol: str = "all",
    matcher: str = "default",
    dpi: Dpi | None = None,
    raw: tuple[int, int] | None = None,
    view: int | None = None,
    m1: bool = False,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> Evaluation:
    """Measure the error rates on a folder of images or templates.

    Args:
        folder: files named `FINGER_IMPRESSION.ext`, or one subfolder a finger.
        protocol: `all` compares every pair; `fvc` takes impostors from first impressions only.
        dpi, raw, view, m1: as for `inspect`.
        jobs: threads; by default one a core.
        scheduler: the address of a Dask scheduler to run on instead.
    """
    options = ReadOptions(dpi, raw, view, m1)
    with open_executor(jobs, scheduler) as executor:
        return run_evaluation(Path(folder), protocol, matcher, options, executor)


def run_evaluation(
    folder: Path,
    protocol: str,
    matcher: str,
    options: ReadOptions,
    executor: Executor,
    progress: Progress = no_progress,
) -> Evaluation:
    """`evaluate`, on an executor that is already open."""
    check_matcher(matcher)
    names, fingers, skipped = _labelled_files(folder)
    wanted = wanted_pairs(fingers, protocol)
    outcomes = list(read_many([folder / name for name in names], options, executor, progress))
    inspections, failures = _enrolled(folder, outcomes)
    enrolled = [inspection for inspection in inspections if inspection]
    scores, compared, seconds = _scores(inspections, wanted, matcher, executor, progress)
    pairs = np.argwhere(wanted)
    genuine = fingers[pairs[:, 0]] == fingers[pairs[:, 1]]
    known = known_database(folder, enrolled[0].template.size)
    return Evaluation(
        **asdict(error_rates(error_curve(scores, genuine))),
        name=folder.resolve().name,
        protocol=protocol,
        matcher=matcher,
        files=tuple(name.as_posix() for name in names),
        pairs=pairs,
        genuine=genuine,
        scores=scores,
        failures=tuple(failures),
        warnings=(*skipped_remark(folder, skipped), *(w for one in enrolled for w in one.warnings)),
        extraction_seconds=float(np.median([outcome.seconds for outcome in outcomes])),
        comparison_seconds=seconds / max(compared, 1),
        _run=Run(folder, options, fingers, inspections, known.paper_eer if known else None),
    )


def _labelled_files(folder: Path) -> tuple[list[PurePath], np.ndarray, int]:
    """The files whose finger is known, its number for each, and how many others there are."""
    files, skipped = list_folder(folder)
    names: list[PurePath] = [file.relative_to(folder) for file in files]
    labelled = {
        name: finger for name, finger in zip(names, fingers_of(names), strict=True) if finger
    }
    labels, fingers = np.unique(list(labelled.values()), return_inverse=True)
    if len(labels) == len(labelled):
        raise RidgematchError(f"{printable(folder)}: no two files are of one finger; {NAMING}")
    if len(labels) == 1:
        raise RidgematchError(f"{printable(folder)}: all files are of one finger; {NAMING}")
    return list(labelled), fingers, skipped + len(names) - len(labelled)


def _enrolled(folder: Path, outcomes: list[Outcome]) -> tuple[list[Inspection | None], list[str]]:
    inspections: list[Inspection | None] = []
    failures = []
    for outcome in outcomes:
        try:
            inspections.append(usable(outcome.inspection()))
        except RidgematchError as error:
            inspections.append(None)
            failures.append(str(error))
    if len(failures) == len(outcomes):
        raise RidgematchError(
            f"{printable(folder)}: no file could be enrolled; the first: {failures[0]}"
        )
    return inspections, failures


def _scores(
    inspections: list[Inspection | None],
    wanted: np.ndarray,
    matcher: str,
    executor: Executor,
    progress: Progress,
) -> tuple[np.ndarray, int, float]:
    """The score of each wanted pair, how many were really compared, and the time that took."""
    templates = [inspection.template for inspection in inspections if inspection]
    enrolled = np.array([inspection is not None for inspection in inspections])
    possible = wanted[enrolled][:, enrolled]
    # One pair first, so that loading the kernels is not counted as comparing.
    score_grid(templates[:1], templates[:1], np.ones((1, 1), bool), matcher, executor)
    grid, seconds = score_grid(templates, templates, possible, matcher, executor, progress)
    scores = np.zeros(wanted.sum())
    scores[(enrolled[:, None] & enrolled)[wanted]] = grid[possible]
    return scores, int(possible.sum()), seconds
