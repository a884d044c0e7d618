"""Signs that an evaluation has not measured what its user thinks."""

import re
from collections import defaultdict

import numpy as np

from ..match.core.settings import SETTINGS
from ..notices import Code, Notice, phrase
from ..notices.capture import POOR_QUALITY
from ..notices.wording import counted
from ..operations.reading.inspection import Inspection
from .measurements import Measurements

SURE, _HOPELESS = 70, 10  # scores
_MOST_HOPELESS = {"default": 0.15, "paper": 0.35}  # share of genuine pairs; poor sets stay below
_FEW_MINUTIAE = 15
_REMEDY = phrase("give them with {pattern} or {labels}")


def is_small(one: Inspection) -> bool:
    """Whether a print shows so little of its finger that a mate may show none of the same."""
    if not one.template.cells.size:
        return len(one.template) < _FEW_MINUTIAE
    return int(np.count_nonzero(one.template.cells["clarity"])) <= SETTINGS.small_area


def label_doubts(result: Measurements) -> list[Notice]:
    """Where the scores contradict the labels. Only our own scale can tell."""
    if not result.run.is_nominal:
        return []
    prints, notices = result.run.inspections, []
    small = np.array([bool(one and is_small(one)) for one in prints])[result.compared].any(1)
    good = np.array([bool(one and one.quality >= POOR_QUALITY) for one in prints])
    sure = np.flatnonzero(~result.genuine & (result.scores >= SURE))
    if len(sure) > 10 * len(result.scores) * 10 ** (-SURE / 10):
        notices.append(_wrong_labels(result, sure, "of different fingers match beyond doubt"))
    if len(missed := _hopeless(result, good[result.compared].all(1) & ~small)):
        notices.append(_wrong_labels(result, missed, "of one finger look like impostors"))
    if len(missed := _hopeless(result, small)):
        cause = (
            f"{counted(len(missed), 'pair')} of one finger look like impostors, as small captures "
            "often do not overlap"
        )
        remedy = "have evaluate enrol several captures of each finger"
        notices.append(Notice(Code.LITTLE_OVERLAP, cause, "" if result.run.enrolled else remedy))
    return [notice.about(result.name) for notice in notices]


def _hopeless(result: Measurements, among: np.ndarray) -> np.ndarray:
    """Find the genuine pairs that score as impostors do, if they are many."""
    missed = np.flatnonzero(result.genuine & among & (result.scores < _HOPELESS))
    is_many = len(missed) > _MOST_HOPELESS[str(result.matcher)] * result.genuine.sum()
    return missed if is_many else missed[:0]


def _wrong_labels(result: Measurements, pairs: np.ndarray, what: str) -> Notice:
    names = " and ".join(result.files[index] for index in result.compared[pairs[0]])
    cause = f"{counted(len(pairs), 'pair')} {what}, such as {names}, so the labels look wrong"
    return Notice(Code.DOUBTFUL_LABELS, cause, _REMEDY)


def pooling_doubt(result: Measurements) -> list[Notice]:
    """Subfolders of several fingers each are people or databases; names and sizes tell which."""
    fingers = defaultdict(set)
    sizes: dict[str, set[tuple[int, int]]] = defaultdict(set)
    numbered: dict[str, bool] = defaultdict(bool)
    for file, finger, one in zip(
        result.files, result.run.fingers, result.run.inspections, strict=True
    ):
        folder, _, name = file.rpartition("/")
        fingers[folder].add(finger)
        sizes[folder] |= {one.template.size} if one else set()
        numbered[folder] |= bool(
            re.match(r"\d{3}", name) or re.search(r"db[ _-]?\d|fvc", folder, re.IGNORECASE)
        )
    sets = [folder for folder, own in fingers.items() if len(own) > 1]
    sensors = {size for folder in sets if len(sizes[folder]) == 1 for size in sizes[folder]}
    shared = sum(map(len, fingers.values())) > len(set(result.run.fingers))
    if (
        len(sets) < 2
        or shared
        or not (len(sensors) > 1 or all(numbered[one] or len(fingers[one]) > 10 for one in sets))
    ):
        return []
    cause = (
        f"seems to hold {len(sets)} databases, such as {sets[0] or '.'} and {sets[1]}, which are "
        "pooled as one"
    )
    notice = Notice(Code.POOLED_DATABASES, cause, "name each of them to evaluate them apart")
    return [notice.about(result.name)]
