"""Which finger a file shows: by the usual names, by a pattern, or by a list."""

import re
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path, PurePath
from typing import NamedTuple

from ...errors import RidgematchError
from ...input.folders import list_folder, skipped_notices
from ...notices import Code, Notice, phrase
from ...notices.wording import counted, shown_value
from .labels_file import LabelsFile

NAMING = phrase(
    "name the files FINGER_IMPRESSION.ext, as in 101_1.tif and 101_2.tif, give each finger a "
    "subfolder, or use {pattern} or {labels}"
)


class Labelled(NamedTuple):
    """The prints of a folder whose finger is known."""

    folder: Path
    names: list[PurePath]  # below the folder
    fingers: list[str]
    notices: list[Notice]


class Naming:
    """One way to tell the finger from a file."""

    def __init__(self, pattern: str | None = None, labels: Path | None = None) -> None:
        if pattern is not None and labels is not None:
            raise RidgematchError(
                phrase("give {pattern} or {labels}, not both"), code=Code.BAD_OPTION
            )
        self._pattern = None if pattern is None else _compiled(pattern)
        self.listed = None if labels is None else LabelsFile(labels)

    def label(
        self, folder: Path, stem_will_do: bool = False, without: Sequence[Path] = ()
    ) -> Labelled:
        """`stem_will_do` where a finger needs only one file in the folder."""
        files, skipped = list_folder(folder)
        if taken := set(map(Path.resolve, without)):
            files = [file for file in files if file.resolve() not in taken]
        names: list[PurePath] = [file.relative_to(folder) for file in files]
        fingers: Sequence[str | None]
        if self.listed:
            fingers = self.listed.fingers_of(folder, names)
        elif self._pattern:
            found = (self._pattern.search(name.as_posix()) for name in names)
            fingers = [
                one and "/".join(part or "" for part in one.groups() or [one[0]]) for one in found
            ]
        else:
            fingers = [
                finger or (f"./{name.stem}" if stem_will_do else None)
                for name, finger in zip(names, fingers_of(names), strict=True)
            ]
        known = {name: finger for name, finger in zip(names, fingers, strict=True) if finger}
        notices = self._passed_over(folder, len(known), len(names) - len(known), skipped)
        return Labelled(folder, list(known), list(known.values()), notices)

    def _passed_over(self, folder: Path, known: int, unknown: int, skipped: int) -> list[Notice]:
        if not (self.listed or self._pattern):
            return skipped_notices(folder, skipped + unknown)
        why = phrase("{labels} does not list" if self.listed else "{pattern} does not fit")
        if not known:
            cause = (*why, " any of its files")
            raise RidgematchError.of(Notice(Code.BAD_LABELS, cause).about(folder))
        notice = Notice(Code.PASSED_OVER, (f"passed over {counted(unknown, 'file')} that ", *why))
        return skipped_notices(folder, skipped) + ([notice.about(folder)] if unknown else [])


def fingers_of(names: list[PurePath]) -> list[str | None]:
    """The finger of each file, by its path within the folder; None if the name tells none.

    A subfolder is one finger, unless the names in it form fingers of their own.
    """
    prefixes = defaultdict(list)
    for name in names:
        prefixes[name.parent].append(_prefix(name))
    numbered = {
        parent: not parent.parts or (all(found) and len(set(found)) < len(found))
        for parent, found in prefixes.items()
    }
    return [_finger(name, numbered[name.parent]) for name in names]


def _prefix(name: PurePath) -> str:
    return name.stem.rpartition("_")[0]


def _finger(name: PurePath, numbered: bool) -> str | None:
    if not numbered:
        return f"{name.parent.as_posix()}/"
    return f"{name.parent.as_posix()}/{_prefix(name)}" if _prefix(name) else None


def _compiled(pattern: str) -> re.Pattern[str]:
    try:
        compiled = re.compile(pattern)
        compiled.search("")  # which one of bytes cannot
        return compiled
    except (re.error, TypeError) as error:
        raise RidgematchError(
            phrase("{pattern} {} is no regular expression: {}", shown_value(pattern), str(error)),
            code=Code.BAD_OPTION,
        ) from None
