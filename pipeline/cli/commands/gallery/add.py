"""`ridgematch gallery add`."""

from enum import StrEnum
from typing import Annotated

from typer import Option

from ....errors import RidgematchError
from ....notices import Code
from ....notices.wording import counted
from ... import options as o
from ...batch import Batch
from ...inputs import STANDARD_STREAM, gallery_at
from ...terminal import ERROR, SUCCESS, command, print_json


class IdSource(StrEnum):
    """The choices of `--id-from`."""

    STEM = "stem"
    FOLDER = "folder"


@command
def add(
    path: o.GalleryPath,
    inputs: o.Inputs,
    id: Annotated[str | None, Option("--id", metavar="NAME", help="One id for all.")] = None,
    id_from: Annotated[
        IdSource | None, Option("--id-from", help="Default: each file's stem.")
    ] = None,
    replace: Annotated[
        bool, Option("--replace", help="Erase each id's earlier templates.")
    ] = False,
    unique: Annotated[
        bool, Option("--unique", help="Refuse a finger that another id has.")
    ] = False,
    dpi: o.Dpi = None,
    raw: o.Raw = None,
    view: o.View = None,
    finger: o.Finger = None,
    m1: o.M1 = False,
    capture: o.Capture = None,
    jobs: o.Jobs = None,
    as_json: o.Json = False,
) -> int:
    """Add prints, making the gallery if it is missing."""
    from ....operations.enrolment.bulk import BulkEnrolment, files_by_id
    from ....operations.reading.files import Wanted

    if id is None and STANDARD_STREAM in inputs and not STANDARD_STREAM.exists():
        raise RidgematchError("a print on standard input needs --id", code=Code.BAD_OPTION)
    batch = Batch(o.read_options(dpi, raw, view, m1, finger, capture))
    files = batch.expand(inputs)
    grouped = files_by_id([file.path for file in files], id, id_from)
    in_order = [one for paths in grouped.values() for one in paths]
    with gallery_at(path, create=True) as gallery:
        enrolment = BulkEnrolment(gallery, replace, unique, batch.warn)
        try:
            with batch.reading(in_order, Wanted.BEST_USABLE, jobs):
                for name, paths in grouped.items():
                    templates = [one.template for _ in paths for one in batch.next()]
                    from_name = templates if id is None and not id_from else []
                    doubts = [enrolment.other_finger(name, one) for one in from_name]
                    if refusal := enrolment.add(name, templates, len(templates) == len(paths)):
                        batch.fail(refusal)
                    else:
                        batch.warn(filter(None, doubts))
            enrolment.flush()
        except KeyboardInterrupt as interrupt:
            done = len(enrolment.added) + enrolment.known
            interrupt.add_note(
                f"{done:,} of {counted(len(files), 'print')} are in; the same command adds the rest"
            )
            raise
        size = gallery.count()
    if as_json:
        print_json({"added": enrolment.added, "templates": size, **batch.members()})
    else:
        known = f" ({enrolment.known:,} stored already)" if enrolment.known else ""
        print(
            f"Added {counted(len(enrolment.added), 'template')}{known}; {gallery.name} "
            f"holds {size:,}."
        )
    return ERROR if batch.failures else SUCCESS
