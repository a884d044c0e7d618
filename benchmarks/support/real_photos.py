"""The public photos of fingers that have known mates. docs/photos.md says where they are from."""

import re
from pathlib import Path
from typing import NamedTuple

# The other subjects are kept for a blind test.
_SUBJECTS, _HANDS_BELOW = ("10727", "14493", "20294"), 23_000
_FINGERS = ("Index", "Middle", "Ring", "Little")


class Sample(NamedTuple):
    """A file, with what its name says."""

    file: Path
    subject: str
    hand: str = ""
    finger: int | None = None


class Samples(NamedTuple):
    """The samples of one collection."""

    tips: list[Sample]
    hands: list[Sample]
    contacts: list[Sample]


def ridgebase(folder: Path) -> Samples:
    """Find the open subjects' samples, anywhere in the folder."""
    found = Samples([], [], [])
    for file in sorted(folder.rglob("*_*")):
        if not (named := re.search(r"_(\d{5})_(?:\d_)?(left|right)_", file.name, re.IGNORECASE)):
            continue
        sample, last = Sample(file, named[1], named[2].lower()), file.stem.rpartition("_")[2]
        if file.parent.name == "four_fingers" and int(sample.subject) < _HANDS_BELOW:
            found.hands.append(sample)
        elif sample.subject in _SUBJECTS and last in _FINGERS:
            found.contacts.append(sample._replace(finger=_FINGERS.index(last)))
        elif sample.subject in _SUBJECTS and last.isdecimal():
            found.tips.append(sample._replace(finger=int(last)))
    return found


def rescaling(folder: Path) -> Samples:
    """The samples of Kunsuk and Areekul, whose names start with a number for the finger."""
    tips, contacts = (
        [Sample(file, file.name[0]) for file in sorted(folder.rglob(pattern))]
        for pattern in ("FingerPhoto/*.jpg", "FingerPrint/*.bmp")
    )
    return Samples(tips, [], contacts)


def sorted_by_fault(folder: Path, fault: str) -> list[Path]:
    """The photos of single fingers that their authors have filed under this word."""
    return sorted(folder.rglob(f"test_dataset/{fault}/*.*"))
