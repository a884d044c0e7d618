"""Prepared templates, remembered, as preparing one costs as much as ten comparisons."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import accumulate
from random import Random

import numpy as np

from ...extract.template import Template
from ..core.records import PRINT, Prepared
from .layout import prepare

_SHUFFLER = Random()


def prepare_all(templates: Sequence[Template], with_ridges: bool) -> Prepared:
    """The templates as one block of prints, in their order."""
    # In random order, so that threads with the same templates share the work and do not repeat it.
    order = sorted(range(len(templates)), key=lambda _: _SHUFFLER.random())
    prepared = {index: prepare_once(templates[index], with_ridges) for index in order}
    records, maps = ([prepared[index][part] for index in range(len(order))] for part in (0, 1))
    prints = np.frombuffer(bytearray().join(records), PRINT)
    waves = np.frombuffer(bytearray().join(maps), np.int32)
    prints["first_cell"] = [0, *accumulate(len(one) // waves.itemsize for one in maps)][:-1]
    return Prepared(prints, waves)


@lru_cache(maxsize=2048)  # some 25 kB each
def prepare_once(template: Template, with_ridges: bool) -> tuple[bytes, bytes]:
    """As bytes, because Python lets other threads run while it joins those."""
    prints, waves = prepare(template, with_ridges)
    return prints.tobytes(), waves.tobytes()
