"""`ridgematch synthesize`."""

from pathlib import Path
from typing import Annotated

from typer import Option

from ...errors import RidgematchError
from ...notices import Code
from ...notices.wording import counted, printable
from .. import options as o
from ..terminal import SUCCESS, command, progress_bar

_MOST_PRINTS = 1_000_000


@command
def synthesize(
    folder: Annotated[Path, o.argument("FOLDER", "Gets the images, as FINGER_IMPRESSION.png.")],
    fingers: Annotated[int, o.option("--fingers", "N", "Default: 6.")] = 6,
    impressions: Annotated[int, o.option("--impressions", "N", "Of each. Default: 4.")] = 4,
    seed: Annotated[int, o.option("--seed", "N", "The same seed gives the same set.")] = 2026,
    hard: Annotated[
        bool, Option("--hard", help="Careless touches of poor skin, on which matchers err.")
    ] = False,
    force: o.Force = False,
) -> int:
    """Make synthetic prints, and a table of their true minutiae."""
    from ...synthesis.sets import write_set

    for flag, value, least in (
        ("--fingers", fingers, 1),
        ("--impressions", impressions, 1),
        ("--seed", seed, 0),
    ):
        if value < least:
            cause = f"{flag} must be {least} or more, not {value}"
            raise RidgematchError(cause, code=Code.BAD_OPTION)
    if (count := fingers * impressions) > _MOST_PRINTS:
        cause = f"a set holds at most {_MOST_PRINTS:,} prints, not {count:,}"
        raise RidgematchError(cause, code=Code.BAD_OPTION)
    with progress_bar(folder.name) as progress:
        truth = write_set(folder, fingers, impressions, seed, hard, force, progress)
    print(
        f"Wrote {counted(count, 'synthetic print')} to {printable(folder)}, and the true minutiae "
        f"to {printable(truth)}."
    )
    return SUCCESS
