"""The hands of MINEX, whose files name the subject and the finger."""

from collections import defaultdict

from training.databases import Database
from training.pose import position_of


def hands_of(database: Database, least: int = 4) -> dict[tuple[str, bool], list[dict[int, int]]]:
    """Index each position of both sittings, by subject and whether the hand is the left."""
    hands: dict[tuple[str, bool], list[dict[int, int]]] = defaultdict(lambda: [{}, {}])
    for index, file in enumerate(database.files):
        subject, position = file.stem.partition("_")[0], position_of(file.stem)
        if position:
            hands[subject, position > 5][int(file.stem[-1]) - 1][position] = index
    return {name: both for name, both in hands.items() if min(map(len, both)) >= least}
