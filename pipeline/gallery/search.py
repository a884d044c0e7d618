"""Finding the entries that a probe may match, and matching them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..extract import Template
from ..match.scoring.scale import best_of
from ..parallel.executors import Executor
from ..parallel.scoring import score_grid
from .index import Index
from .storage.rows import Entry, unusable
from .storage.store import Store

SHORTLIST = 200  # templates of each kind that get the full match


class Hit(NamedTuple):
    """The best score of an id, and the probe that reached it."""

    id: str
    score: float
    probe: int


class Searcher:
    """The first pass, over the indexes that its probes have needed so far."""

    def __init__(self) -> None:
        self._indexes: dict[tuple[bool, bool], Index] = {}

    def shortlist(
        self, store: Store, probes: Sequence[Template], executor: Executor, length: int
    ) -> list[int]:
        """The numbers of the rows that are worth a full match."""
        numbers: list[int] = []
        for has_ridges in (True, False):
            for with_ridges in {has_ridges and probe.cells.size > 0 for probe in probes}:
                index = self._indexes.setdefault(
                    (has_ridges, with_ridges), Index(has_ridges, with_ridges)
                )
                index.refresh(store)
                fitting = [probe for probe in probes if probe.cells.size or not with_ridges]
                numbers += index.shortlist(fitting, length, executor)
        return list(dict.fromkeys(numbers))

    def take_remade_keys(self) -> list[tuple[int, bool, bytes]]:
        """The number, the kind and the keys of each, once."""
        remade = []
        for index in self._indexes.values():
            remade += [(number, index.with_ridges, keys) for number, keys in index.remade.items()]
            index.remade.clear()
        return remade


def usable_entries(store: Store, numbers: Sequence[int]) -> list[Entry]:
    """Those that a decision can rest on; the others are noted as damage."""
    entries = [(entry, unusable(entry)) for entry in store.entries(numbers)]
    store.damage += [cause for _, cause in entries if cause]
    return [entry for entry, cause in entries if not cause]


def rank(
    probes: Sequence[Template], entries: Sequence[Entry], matcher: str, executor: Executor
) -> list[Hit]:
    """One hit for each id, best first. The probes are the prints of one file."""
    templates, wanted = (
        [entry.template for entry in entries],
        np.ones((len(probes), len(entries)), bool),
    )
    scores, _ = score_grid(probes, templates, wanted, matcher, executor)
    best = best_of(scores.max(0), len(probes))
    hits: dict[str, Hit] = {}
    for index in np.argsort(-best, kind="stable"):
        hit = Hit(entries[index].id, float(best[index]), int(scores[:, index].argmax()))
        hits.setdefault(hit.id, hit)
    return list(hits.values())
