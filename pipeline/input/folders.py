"""Finding the prints in a folder, for which a zip file can stand."""

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from ..errors import RidgematchError, about
from ..notices import Code, Notice
from .files import files_in_zip, is_in_zip, opened, opening_of, zip_of

ID_FILE = ".ridgematch-id"  # in a folder of an export whose name cannot be its id
_LONGEST_ID = 1_000_000  # bytes
_SIDE_FILE = re.compile(
    r"\.(txt|csv|tsv|log|ini|cfg|xml|json|ya?ml|html?|pdf|rtf|docx?|xlsx?|zip|py|sh)", re.IGNORECASE
)
_CLUTTER = re.compile(
    r"\..*|thumbs\.db|ehthumbs\.db|desktop\.ini|__macosx|__pycache__"
    r"|(read_?me|licen[cs]e)([._ -][a-z._ -]*)?|.*\.md",
    re.IGNORECASE | re.DOTALL,
)


class Listing(NamedTuple):
    """The files of a folder and its subfolders, and how many were passed over."""

    files: list[Path]
    skipped: int


def is_folder(path: Path) -> bool:
    """Whether it is one, or a zip file, or a folder in a zip file."""
    if os.path.isdir(path):  # noqa: PTH112 (which, unlike `Path`, bears any name)
        return True
    with suppress(RidgematchError, OSError):  # then reading it says what is wrong
        if archive := zip_of(path):
            return archive == path or not is_in_zip(path)
    return False


def list_folder(folder: Path) -> Listing:
    """List it in natural order, without what operating systems and authors leave among prints."""
    with about(folder):
        archive = zip_of(folder)
        every = [
            path
            for path in (files_in_zip(archive, folder) if archive else _files_below(folder))
            if path.name != ID_FILE
            and not any(map(is_clutter, path.relative_to(folder).parts[:-1]))
        ]
        if archive and not every and archive != folder:
            raise RidgematchError("no such file or folder in that zip file", code=Code.FILE_ERROR)
        files = [path for path in every if not is_clutter(path.name) and _may_be_a_print(path)]
        # A PDF among other prints is most likely their description.
        files = [file for file in files if file.suffix.lower() != ".pdf"] or files
        if not files:
            raise RidgematchError("the folder holds no images or templates", code=Code.NO_PRINTS)
    return Listing(sorted(files, key=_natural_order), len(every) - len(files))


def stored_id(folder: Path) -> bytes | None:
    """The content of its `ID_FILE`, if it has one."""
    with about(path := folder / ID_FILE):
        if not (path.is_file() or is_in_zip(path)):
            return None
        with opened(path) as (stream, _):
            return stream.read(_LONGEST_ID)


def is_clutter(name: str) -> bool:
    """Whether a file or folder of this name is passed over."""
    return bool(_CLUTTER.fullmatch(name))


def skipped_notices(folder: Path, count: int) -> list[Notice]:
    """Tell of the files that were passed over, if any were."""
    files = "1 file that is not a print" if count == 1 else f"{count} files that are not prints"
    return [Notice(Code.PASSED_OVER, f"passed over {files}").about(folder)] if count else []


def _files_below(folder: Path) -> Iterator[Path]:
    visited = set()
    for parent, subfolders, names in os.walk(folder, onerror=_reraise, followlinks=True):
        if Path(parent).resolve() in visited:  # a link back
            subfolders.clear()
            continue
        visited.add(Path(parent).resolve())
        subfolders[:] = [name for name in subfolders if not is_clutter(name)]
        yield from (Path(parent, name) for name in names)


def _may_be_a_print(path: Path) -> bool:
    """No pipes and no notes; but a broken link is reported, and a print may be in a text file."""
    from ..formats.recognition import starts_as_a_print

    if os.path.exists(path) and not path.is_file():  # noqa: PTH110 (a zipped name may be too long)
        return False
    if not _SIDE_FILE.fullmatch(path.suffix):
        return True
    try:
        opening = opening_of(path)
    except (OSError, RidgematchError):
        return True
    return starts_as_a_print(opening)


def _natural_order(path: Path) -> tuple[list[str | int], str]:
    parts = re.split(r"([0-9]+)", path.as_posix())
    return [int(part) if index % 2 else part for index, part in enumerate(parts)], str(path)


def _reraise(error: OSError) -> None:
    raise error
