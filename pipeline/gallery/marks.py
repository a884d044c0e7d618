"""The record by which merges and reviews know entries and people, whatever they are called.

Each entry has a mark that travels with it from gallery to gallery, and outlives it. A mark is a
random number, so the record holds no id and nothing of a print.
"""

import secrets
from collections import defaultdict
from collections.abc import Iterable, Sequence
from hashlib import blake2b

from ..notices import Code, Notice
from .storage.protocol import Mark, MarkField, Transaction
from .storage.seal import NOTE_VERSION, Seal, checksum_of

NEVER_HERE = 2**15  # the hops of an entry that this gallery has heard of, but has never held
SEARCHED, ALL_MARKED = 1, 2  # the names of the notes that are no findings


def new_mark() -> int:
    """Make the mark of an entry that is enrolled now."""
    return secrets.randbits(63)


def mark_from(*facts: object) -> int:
    """A number that is as good as random, but the same wherever it is made of these facts."""
    return int.from_bytes(blake2b(repr(facts).encode(), digest_size=8).digest()) >> 1


class Marks:
    """The marks of one transaction, and the notes of reviews. A damaged one is passed over."""

    def __init__(self, transaction: Transaction, seal: Seal, damage: list[Notice]) -> None:
        self._rows, self._seal, self._damage = transaction, seal, damage

    def where(self, field: MarkField, values: Iterable[int]) -> list[Mark]:
        """Give those that have one of these values in that field."""
        wanted = list(set(values))
        return self._sound(self._rows.marks(field, wanted)) if wanted else []

    def erased_after(self, mark: int, most: int) -> tuple[list[Mark], int | None]:
        """Some of entries that are gone, and the mark to go on from, if there may be more."""
        marks = self._rows.marks_after(mark, most, True)
        return self._sound(marks), marks[-1].mark if marks and marks[-1].mark > mark else None

    def living(self, persons: Iterable[int]) -> dict[int, list[Mark]]:
        """Give for each of these persons who has any the marks of their entries, oldest first."""
        living = defaultdict(list)
        for one in sorted(self.where("person", persons), key=lambda one: one.number):
            if one.number:
                living[one.person].append(one)
        return dict(living)

    def save(self, marks: Iterable[Mark]) -> None:
        """Each takes the place of any with the same `mark`."""
        self._rows.save_marks([Mark(*one[:-1], checksum_of(one, self._seal)) for one in marks])

    def notes(self) -> dict[int, bytes]:
        """Give all the notes, by name."""
        opened = {
            name: self._seal.open_keys(name, NOTE_VERSION, note)
            for name, note in self._rows.notes().items()
        }
        if not all(opened.values()):
            self._damage.append(Notice(Code.DAMAGED_GALLERY, "a finding of a review is damaged"))
        return {name: note for name, note in opened.items() if note}

    def save_note(self, name: int, note: bytes | None) -> None:
        """A note of None deletes it."""
        self._rows.save_note(
            name, self._seal.close_keys(name, NOTE_VERSION, note) if note else None
        )

    def _sound(self, marks: Sequence[Mark]) -> list[Mark]:
        sound = [one for one in marks if one.checksum == checksum_of(one, self._seal)]
        if len(sound) < len(marks):
            self._damage.append(Notice(Code.DAMAGED_GALLERY, "the record of an entry is damaged"))
        return sound
