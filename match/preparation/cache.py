"""Prepared templates, remembered, as preparing one costs as much as ten comparisons."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, islice

import numpy as np

from ...extract.template import Template
from ...extract.template.memory import remembered
from ..core.records import PRINT, Prepared
from .layout import prepare

_BATCH = 8  # templates


@dataclass(eq=False)
class Slot:
    """A prepared template; as bytes, because Python lets other threads run while it joins those."""

    template: Template
    is_claimed: bool = False
    record: bytes = b""
    waves: bytes = b""


def prepare_all(templates: Sequence[Template], with_ridges: bool) -> Prepared:
    """The templates as one block of prints, in their order."""
    slots = [slot_of(template, with_ridges) for template in templates]
    _fill(_claim(slots), with_ridges)
    # What another thread has claimed and not finished takes no longer to do than to wait for.
    _fill((slot for slot in slots if not slot.record), with_ridges)
    prints = np.frombuffer(bytearray().join([slot.record for slot in slots]), PRINT)
    waves = np.frombuffer(bytearray().join([slot.waves for slot in slots]), np.int32)
    prints["first_cell"] = [0, *accumulate(len(one.waves) // waves.itemsize for one in slots)][:-1]
    return Prepared(prints, waves)


@remembered  # some 25 kB each
def slot_of(template: Template, with_ridges: bool) -> Slot:
    """Where that form of the template is kept."""
    return Slot(template)


def _claim(slots: list[Slot]) -> Iterator[Slot]:
    """Claim one at a time, so that threads with the same templates share the work."""
    for slot in slots:
        if not slot.is_claimed:
            slot.is_claimed = True
            yield slot


def _fill(slots: Iterator[Slot], with_ridges: bool) -> None:
    while batch := list(islice(slots, _BATCH)):
        prints, waves = prepare([slot.template for slot in batch], with_ridges)
        maps = np.split(waves, prints["first_cell"][1:])
        for slot, u, own in zip(batch, prints, maps, strict=True):
            slot.waves = own.tobytes()
            slot.record = u.tobytes()  # last, as it tells other threads that the slot is full
