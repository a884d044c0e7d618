"""Every score of an evaluation, as CSV, written and read."""

import csv
import io
import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..errors import RidgematchError
from ..notices import Code
from ..notices.wording import shown_value
from .design.labels_file import rows_of
from .measurements import Measurements
from .summary import means

# What a spreadsheet would take for a formula, a number, a date or a truth value.
_NOT_TEXT = re.compile(
    r"\s*[=+\-@'].*|[\t\r].*|[\d\s.,:/%eE+-]+|true|false", re.IGNORECASE | re.DOTALL
)


_TRUTHS = {
    **dict.fromkeys(("1", "true", "yes", "genuine", "wahr", "vrai"), True),
    **dict.fromkeys(("0", "false", "no", "impostor", "imposter", "falsch", "faux"), False),
}
_THOUSANDS = " '_\xa0\u2009\u202f\u2019"  # beside the comma or the point
_GROUPED = {  # by the decimal mark
    mark: re.compile(
        rf"[+-]?[1-9]\d{{0,2}}([{other}{_THOUSANDS}]\d{{2,3}})*[{other}{_THOUSANDS}]\d{{3}}([{mark}]\d*)?"
    )
    for mark, other in (".,", ",.")
}


class Row(NamedTuple):
    """One pair of a file of scores. The names are empty if it has no such columns."""

    is_genuine: bool
    score: float
    probe: str
    candidate: str
    system: str


def scores_csv(evaluations: Sequence[Measurements]) -> bytes:
    """With several databases, each file name starts with its database's.

    With several systems, a last column names them.
    """
    text = io.StringIO()
    # The writer quotes a name for a line break only if that is part of its own line end.
    has_return = any(
        "\r" in name for one in evaluations for name in (one.name, one.run.system, *one.files)
    )
    writer = csv.writer(text, lineterminator="\r\n" if has_return else "\n")
    writer.writerow(
        ["probe", "candidate", "genuine", "score", *["system"] * bool(evaluations[0].run.system)]
    )
    has_several = bool(means(evaluations))
    for evaluation in evaluations:
        prefix = f"{evaluation.name}/" if has_several else ""
        names = np.array([_as_text(prefix + name) for name in evaluation.files], object)
        unnamed, system = np.full((2, len(evaluation.scores)), ""), evaluation.run.system
        columns = (
            *(names[evaluation.pairs.T] if len(names) else unnamed),
            evaluation.genuine.astype(int),
            evaluation.scores,
            *([np.full(len(evaluation.scores), _as_text(system), object)] if system else []),
        )
        writer.writerows(zip(*(column.tolist() for column in columns), strict=True))
    return text.getvalue().encode(errors="backslashreplace")


def read_scores(path: Path) -> list[Row]:
    """Read CSV with the columns genuine and score, and optionally probe, candidate and system."""
    lines = list(rows_of(path, ("genuine", "score"), Row._fields[2:], number="score"))
    mark, rows = _decimal_mark([cells[1] for _, cells in lines]), []
    for line, (truth, score, *names) in lines:
        try:
            is_genuine = _TRUTHS[re.sub(r"[.,]0*$", "", truth.casefold())]
            rows.append(Row(is_genuine, _number(score, mark), *names))
        except (KeyError, ValueError):
            cause = f"line {line} must have 1 or 0 and a number, not {shown_value((truth, score))}"
            raise RidgematchError(cause, code=Code.BAD_SCORES) from None
    return rows


def _decimal_mark(scores: list[str]) -> str:
    """The point or the comma. `1,234` alone could mean either, so the whole column decides."""
    for score in scores:
        if marks := re.findall("[.,]", score):
            if not (readings := [mark for mark, form in _GROUPED.items() if form.fullmatch(score)]):
                return marks[-1]
            if len(marks) > 1 or marks[0] in readings:
                return readings[0]
    # Every mark has three digits behind it. Beside plain whole numbers, those are thousands.
    mark = "," if any("," in score for score in scores) else "."
    whole = sum(bool(re.fullmatch(r"-?[1-9]\d{0,2}", score)) for score in scores)
    return {",": ".", ".": ","}[mark] if whole > (mark == ".") else mark


def _number(text: str, mark: str) -> float:
    text = text.replace("\u2212", "-")
    if _GROUPED[mark].fullmatch(text):
        text = re.sub(rf"[^\d{mark}-]", "", text)
    return float(text.replace(",", "."))


def _as_text(name: str) -> str:
    return f"'{name}" if _NOT_TEXT.fullmatch(name) else name
