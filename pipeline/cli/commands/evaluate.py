"""`ridgematch evaluate`."""

from collections.abc import Sequence
from dataclasses import replace
from enum import StrEnum
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, NamedTuple

from typer import Option

from ...errors import RidgematchError
from ...notices import Code, Notice, error_members, phrase
from ...notices.wording import printable
from ...output.files import check_target, write_file
from ...parallel.executors import open_executor, unused_jobs
from .. import options as o
from ..inputs import say_documented_resolutions
from ..terminal import (
    ERROR,
    SUCCESS,
    command,
    flags,
    print_json,
    progress_bar,
    say,
    say_error,
    say_warnings,
)

if TYPE_CHECKING:
    from ...evaluation import Evaluation
    from ...evaluation.summary import Table

_MOST_WARNINGS = 5  # a database; the JSON has them all
_DEFAULT_MATCHER = [o.MatcherName.DEFAULT]


class Protocol(StrEnum):
    """The choices of `--protocol`."""

    ALL = "all"
    FVC = "fvc"


class _Input(NamedTuple):
    """A folder or a file of scores, and its evaluation by the name of each system."""

    path: Path
    systems: dict[str, "Evaluation"]


@command
def evaluate(
    folders: Annotated[
        list[Path] | None,
        o.argument("FOLDER...", "Of images or templates, named FINGER_IMPRESSION.ext."),
    ] = None,
    from_scores: Annotated[
        list[Path] | None,
        o.option(
            "--from-scores", "CSV", "Instead: the columns genuine and score. Repeat to compare."
        ),
    ] = None,
    systems: Annotated[
        bool, Option("--systems", help="The folders are systems' results on the same prints.")
    ] = False,
    enrol: Annotated[
        int | None, o.option("--enrol", "N", "Enrol N captures of each finger; verify the rest.")
    ] = None,
    fmr: Annotated[
        float | None, o.option("--fmr", "RATE", "Advise a threshold for it. Default: 1e-4.")
    ] = None,
    protocol: Annotated[
        Protocol, Option("--protocol", help="Every pair, or impostors as in FVC.")
    ] = Protocol.ALL,
    pattern: Annotated[
        str | None, Option("--pattern", metavar="REGEX", help="Its groups name the finger.")
    ] = None,
    labels: Annotated[
        Path | None, o.option("--labels", "CSV", "With the columns file and finger.")
    ] = None,
    against: Annotated[
        Path | None,
        o.option("--against", "FOLDER", "References; the others are probes."),
    ] = None,
    scores: Annotated[Path | None, o.option("--scores", "CSV", "Write every score.")] = None,
    report: Annotated[Path | None, o.option("--report", "HTML", "Write a report.")] = None,
    no_prints: Annotated[
        bool, Option("--no-prints", help="Leave fingerprints out of the report.")
    ] = False,
    matcher: Annotated[
        list[o.MatcherName], Option("--matcher", help="Repeat to compare them.")
    ] = _DEFAULT_MATCHER,
    settings: o.Set = None,
    dpi: o.Dpi = None,
    raw: o.Raw = None,
    view: o.View = None,
    finger: o.Finger = None,
    m1: o.M1 = False,
    capture: o.Capture = None,
    jobs: o.Jobs = None,
    scheduler: o.Scheduler = None,
    as_json: o.Json = False,
    force: o.Force = False,
) -> int:
    """Measure error rates on folders of prints."""
    from ...evaluation import thresholds
    from ...evaluation.design.naming import Naming
    from ...evaluation.design.protocols import design_of
    from ...evaluation.experiment import run_evaluations
    from ...evaluation.foreign_scores import evaluate_score_file
    from ...evaluation.score_file import scores_csv
    from ...evaluation.summary import matcher_name

    options = o.read_options(dpi, raw, view, m1, finger, capture)
    matchers = _matchers(matcher, settings)
    thresholds.check_rate(wanted := thresholds.WANTED_FMR if fmr is None else fmr)
    if bool(folders) == bool(from_scores):
        raise RidgematchError("give either folders or --from-scores", code=Code.BAD_OPTION)
    if systems and len(folders or from_scores or ()) < 2:
        raise RidgematchError("--systems needs two folders or more", code=Code.BAD_OPTION)
    of_prints = (pattern, labels, against, dpi, raw, view, finger, m1, capture, enrol, scheduler)
    if from_scores and (any(of_prints) or (protocol, matchers) != (Protocol.ALL, ["default"])):
        cause = "with --from-scores, the options on prints and matchers are ignored"
        say_warnings([Notice(Code.OPTION_IGNORED, cause)])
    for target in filter(None, (scores, report)):
        check_target(target, force)
    if scores and report and scores.resolve() == report.resolve():
        raise RidgematchError(
            f"{scores}: cannot hold both the scores and the report", code=Code.BAD_OPTION
        )
    naming, errors = Naming(pattern, labels), []
    if no_prints and not report:
        say_warnings([Notice(Code.OPTION_IGNORED, "--no-prints is ignored: there is no --report")])
    say_warnings(unused_jobs(jobs, scheduler))
    found: list[_Input] = []
    for file in from_scores or ():
        found.append(_Input(file, evaluate_score_file(file)))
        _say_remarks(list(found[-1].systems.values()))
    with open_executor(jobs, None if from_scores else scheduler) as executor:
        for folder in folders or ():
            try:
                design = design_of(folder, protocol.value, naming, against, enrol)
                with progress_bar(folder.name) as progress:
                    own = run_evaluations(design, matchers, options, executor, progress)
                found.append(_Input(folder, {matcher_name(one.matcher): one for one in own}))
                _say_remarks(own)
            except RidgematchError as error:
                say_error(error.notice)
                errors.append(error_members(error.notice, flags))
    if not found:
        if as_json:
            print_json(errors[0])
        return ERROR
    results = _named(found, are_systems=systems or bool(from_scores))
    if as_json:
        from ...evaluation.as_json import members_of

        print_json(members_of(results, wanted, flags, errors))
    else:
        _print_results(results, fmr)
    if scores:
        write_file(scores, scores_csv(results), force)
    if report:
        from ...evaluation.report import report_html

        write_file(report, report_html(results, not no_prints, wanted, flags), force)
    return ERROR if errors else SUCCESS


def _matchers(names: Sequence[o.MatcherName], settings: list[str] | None) -> list[str]:
    """`--set` changes the last of the paper's matchers, so that it can be tested against itself."""
    papers = [place for place, name in enumerate(names) if name is o.MatcherName.PAPER]
    changed = max(papers, default=0)
    matchers = [
        o.matcher_of(one, settings if n == changed else None) for n, one in enumerate(names)
    ]
    if len(set(matchers)) < len(matchers):
        say_warnings([Notice(Code.OPTION_IGNORED, "the same --matcher is given more than once")])
    return list(dict.fromkeys(matchers))


def _named(found: list[_Input], are_systems: bool) -> list["Evaluation"]:
    """Each input is a database with its systems, unless the inputs themselves `are_systems`."""
    from ...evaluation.systems import as_systems

    databases: dict[str, dict[str, Evaluation]] = {}
    for (_, systems), name in zip(found, _told_apart(found), strict=True):
        for system, result in systems.items():
            if are_systems and len(found) > 1:
                system = f"{name}, {system}" if len(systems) > 1 else name
            own = databases.setdefault("" if are_systems else name, {})
            own[system or "unnamed"] = replace(result, name=name)
    return [
        result
        for own in databases.values()
        for result in (as_systems(own) if len(own) > 1 else own.values())
    ]


def _told_apart(found: list[_Input]) -> list[str]:
    """FVC calls a folder `Db1_a` every year, so equal names get the ends of their paths."""
    names = [next(iter(one.systems.values())).name for one in found]
    paths, told = [one.path.absolute().parts for one in found], []
    for name, parts in zip(names, paths, strict=True):
        rivals = {one for other, one in zip(names, paths, strict=True) if other == name} - {parts}
        depth = next(n for n in count(1) if all(one[-n:] != parts[-n:] for one in rivals))
        told.append(Path(*parts[-depth:]).as_posix() if rivals else name)
    # One that is given twice is numbered.
    repeats = (told[:place].count(name) for place, name in enumerate(told))
    return [f"{name} ({n + 1})" if n else name for name, n in zip(told, repeats, strict=True)]


def _say_remarks(results: Sequence["Evaluation"]) -> None:
    """The results are of one input, so what they share is said once."""
    first = results[0]
    say_documented_resolutions(first.run.inspections)
    say_warnings(
        Notice(failure.code, phrase("{} (failed to enrol; scores 0)", failure))
        for failure in first.run.failures
    )
    of_all = set.intersection(*(set(result.run.notices) for result in results))
    notices = list(dict.fromkeys(notice for result in results for notice in result.run.notices))
    notices.sort(key=lambda notice: notice in of_all)
    say_warnings(notices[:_MOST_WARNINGS])
    if more := notices[_MOST_WARNINGS:]:
        say(f"{first.name}: {len(more)} more warnings; --json lists all")


def _print_results(results: Sequence["Evaluation"], fmr: float | None) -> None:
    from ...evaluation import summary, thresholds

    _print_table(summary.summary_table(results))
    lines = [summary.footnote(results), *summary.groupings(results), *summary.verdicts(results)]
    for title, result in zip(summary.titles(results), results, strict=True):
        lines += [f"{title}: {thresholds.advice(result, fmr)}"] if fmr else []
    print(*map(printable, lines), sep="\n")
    if of_paper := summary.paper_table(results):
        print()
        _print_table(of_paper)
        print(summary.paper_note(results))


def _print_table(cells: "Table") -> None:
    from rich import box, console, table, text

    heading, *rows = cells
    grid = table.Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 1, 0, 0))
    for index, title in enumerate(heading):
        grid.add_column(title, justify="right" if index else "left")
    for row in rows:
        grid.add_row(*(text.Text(printable(cell)) for cell in row))
    console.Console(width=1000).print(grid)  # never cut a figure short to fit
