"""Ids that have the same finger."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from ..match import score_pairs
from ..match.first_pass import KEY, KeyBlock, coarse_scores, keys_of, prepare_probes
from ..parallel.executors import Executor, Progress
from .results import Duplicate
from .storage.rows import Entry

_EXHAUSTIVE = 500  # templates up to which every pair is matched in full
_SHORTLIST = 40  # of each kind, for each template beyond that
_BLOCK = 16  # templates

Rivals = Callable[[int], np.ndarray]


def find_duplicates(
    entries: Sequence[Entry], threshold: float, matcher: str, executor: Executor, progress: Progress
) -> list[Duplicate]:
    """Each pair of ids once, best first."""
    rivals = _screened(entries) if len(entries) > _EXHAUSTIVE else np.arange
    blocks = [
        range(start, min(start + _BLOCK, len(entries))) for start in range(0, len(entries), _BLOCK)
    ]
    found: list[Duplicate] = []
    for block, some in zip(
        blocks,
        executor.map(partial(_match_block, entries, rivals, matcher, threshold), blocks),
        strict=True,
    ):
        found += some
        progress("Comparing", block.stop**2, len(entries) ** 2)
    best: dict[frozenset[str], Duplicate] = {}
    for duplicate in sorted(found, key=lambda one: -one.score):
        best.setdefault(frozenset(duplicate[:2]), duplicate)
    return list(best.values())


def _match_block(
    entries: Sequence[Entry], rivals: Rivals, matcher: str, threshold: float, block: range
) -> list[Duplicate]:
    pairs = [
        (other, own)
        for own in block
        for other in rivals(own).tolist()
        if entries[other].id != entries[own].id
    ]
    used, places = np.unique(np.array(pairs, int), return_inverse=True)
    scores = score_pairs(
        [entries[index].template for index in used], places.reshape(-1, 2), matcher
    )
    return [
        Duplicate(entries[a].id, entries[b].id, score)
        for (a, b), score in zip(pairs, scores.tolist(), strict=True)
        if score >= threshold
    ]


def _screened(entries: Sequence[Entry]) -> Rivals:
    """For the index of an entry, the earlier ones that the first pass likes best."""
    has_ridges = np.array([entry.template.cells.size > 0 for entry in entries])
    keys = {
        kind: _key_block(entries, has_ridges >= kind, kind) for kind in set(has_ridges.tolist())
    }

    def rivals(own: int) -> np.ndarray:
        found = []
        for kind, (every, ends) in keys.items():
            fitting = np.flatnonzero((has_ridges[:own] & has_ridges[own]) == kind)
            if len(fitting):
                coarse = coarse_scores(
                    prepare_probes([entries[own].template], kind), KeyBlock(every, ends[:own])
                )
                found += fitting[np.argsort(-coarse[fitting], kind="stable")[:_SHORTLIST]].tolist()
        return np.array(found, int)

    return rivals


def _key_block(entries: Sequence[Entry], wanted: np.ndarray, with_ridges: bool) -> KeyBlock:
    keys = [
        keys_of(entry.template, with_ridges).tobytes() if want else b""
        for entry, want in zip(entries, wanted, strict=True)
    ]
    return KeyBlock(
        np.frombuffer(b"".join(keys), KEY), np.cumsum([len(some) // KEY.itemsize for some in keys])
    )
