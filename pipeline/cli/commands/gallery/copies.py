"""The commands of `ridgematch gallery` that copy it, and those of its key."""

import os
from pathlib import Path
from typing import Annotated

from ....errors import RidgematchError
from ....notices import Code, Notice
from ....notices.wording import counted, printable
from ... import options as o
from ...inputs import gallery_at
from ...terminal import ERROR, SUCCESS, command, say_error, say_warnings


@command
def backup(
    path: o.GalleryPath,
    target: Annotated[str, o.argument("TO", "The copy to make: a file, or postgresql://...")],
    force: o.Force = False,
) -> int:
    """Copy the gallery, with the same key; others may write to it meanwhile."""
    with gallery_at(path) as gallery:
        print(f"Copied {gallery.name} to {gallery.backup(target, force)}.")
    return SUCCESS


@command
def export(
    path: o.GalleryPath,
    folder: Annotated[Path, o.option("--output", "FOLDER", "A new or empty folder.", "-o")],
) -> int:
    """Write the templates into a subfolder for each id, which add --id-from folder reads."""
    from ....gallery.export import export_entries

    damage: list[Notice] = []
    with gallery_at(path) as gallery:
        count = export_entries(gallery.every_entry(damage), folder)
    say_warnings(gallery.in_the_clear("the export"))
    for notice in damage:
        say_error(notice)
    print(f"Wrote {counted(count, 'template')} to {printable(folder)}.")
    return ERROR if damage else SUCCESS


@command
def key() -> int:
    """Print a new key, for RIDGEMATCH_KEY. Without its key, a gallery is lost."""
    from ....gallery.encryption_key import new_key

    print(new_key())
    return SUCCESS


@command
def rekey(path: o.GalleryPath) -> int:
    """Encrypt the gallery with RIDGEMATCH_NEW_KEY; RIDGEMATCH_KEY is its present key, if any."""
    if not (new := os.environ.get("RIDGEMATCH_NEW_KEY")):
        raise RidgematchError(
            "set RIDGEMATCH_NEW_KEY to a key from `gallery key`", code=Code.BAD_KEY
        )
    with gallery_at(path) as gallery:
        say_warnings(gallery.rekey(new))
        print(f"Encrypted {gallery.name} with the new key. Its backups are as they were.")
    return SUCCESS
