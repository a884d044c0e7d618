"""Finding the prints in a folder."""

import os
import re
from pathlib import Path
from typing import NamedTuple

from ..errors import RidgematchError, about, printable

_CLUTTER = re.compile(
    r"\..*|thumbs\.db|ehthumbs\.db|desktop\.ini|__macosx|__pycache__"
    r"|(read_?me|licen[cs]e)([._ -][a-z._ -]*)?|.*\.md",
    re.IGNORECASE | re.DOTALL,
)


class Listing(NamedTuple):
    """The files of a folder and its subfolders, and how many were passed over."""

    files: list[Path]
    skipped: int


def list_folder(folder: Path) -> Listing:
    """In natural order, without what operating systems and authors leave among the prints."""
    files, skipped, visited = [], 0, set()
    with about(folder):
        for parent, subfolders, names in os.walk(folder, onerror=_reraise, followlinks=True):
            if Path(parent).resolve() in visited:  # a link back
                subfolders.clear()
                continue
            visited.add(Path(parent).resolve())
            subfolders[:] = [name for name in subfolders if not _CLUTTER.fullmatch(name)]
            paths = (Path(parent, name) for name in names if not _CLUTTER.fullmatch(name))
            wanted = [path for path in paths if path.is_file() or not path.exists()]  # no pipes
            files += wanted
            skipped += len(names) - len(wanted)
        if not files:
            raise RidgematchError("the folder holds no images or templates")
    return Listing(sorted(files, key=_natural_order), skipped)


def skipped_remark(folder: Path, count: int) -> list[str]:
    """A line on the files that were passed over, if any were."""
    files = "1 file that is not a print" if count == 1 else f"{count} files that are not prints"
    return [f"{printable(folder)}: passed over {files}"] if count else []


def _natural_order(path: Path) -> tuple[list[str | int], str]:
    parts = re.split(r"([0-9]+)", path.as_posix())
    return [int(part) if index % 2 else part for index, part in enumerate(parts)], str(path)


def _reraise(error: OSError) -> None:
    raise error
