"""Whether the last user of a sensor is let in by the residue that their finger left on the glass.

The residue is simulated: a real print at a share of its contrast, under sensor noise. Each frame is
compared with the very image that its residue was made from, which is the worst case.
"""

import warnings
from collections import defaultdict
from contextlib import suppress

import numpy as np

import ridgematch as rm
from training.augmentation.residue import frame
from training.databases import Database, all_pairs, in_parallel, load

from .support.held_out import folders_to_measure
from .support.tables import print_heading, print_row

FRAMES = 100  # of each kind, for each database
ALARMS = "possible_residue", "faint_print"
KINDS = (
    *(("Empty frame", strength) for strength in (0.01, 0.02)),
    *((touch, strength) for touch in ("Fingertip", "Whole finger") for strength in (0, 0.1, 0.2)),
    ("Firm tip", 0),
)


def main() -> None:
    warnings.simplefilter("ignore", rm.RidgematchWarning)
    outcomes, alarms = defaultdict(list), []
    for folder in folders_to_measure(__doc__):
        database = load(folder)
        templates, (pairs, genuine) = database.templates(), all_pairs(database.fingers)
        for a, b in pairs[genuine]:
            with suppress(rm.RidgematchError):
                if result := rm.compare(templates[a], templates[b]):
                    alarms.append(any(line.code in ALARMS for line in result.warnings))
        if folder.name.startswith("FVC"):
            for kind in KINDS:
                outcomes[kind] += in_parallel(
                    lambda n, d=database, t=templates, k=kind: _attempt(d, t, n, *k), range(FRAMES)
                )
    print_heading(
        "On the glass", "Residue", "Frames", "Refused", "Last user matched", "Own finger matched %"
    )
    for (touch, strength), rows in outcomes.items():
        refused, last_user, own = np.sum(rows, axis=0)
        own_share = "" if touch == "Empty frame" else f"{100 * own / len(rows):.1f}"
        print_row([touch, f"{strength:.0%}", len(rows), refused, last_user, own_share])
    print(f"\nOf {len(alarms):,} genuine matches, {sum(alarms)} are warned of residue.")


def _attempt(
    database: Database, templates: list[rm.Template], seed: int, touch: str, strength: float
) -> tuple[bool, bool, bool]:
    """Whether the frame is refused, matches the last user, and matches the finger that is there."""
    image, _, last, enrolled = frame(database, seed, touch, strength)
    with suppress(rm.RidgematchError):
        scores = rm.score_matrix([image], [templates[last], templates[enrolled]], jobs=1)
        return False, *(scores[0] >= 40)
    return True, False, False


if __name__ == "__main__":
    main()
