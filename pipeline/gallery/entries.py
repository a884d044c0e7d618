"""Ids and templates, on top of the sealed bytes of one transaction."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import datetime
from functools import partial
from itertools import groupby, starmap
from typing import Any, NamedTuple

import numpy as np

from ..errors import RidgematchError
from ..extract import Template
from ..extract.template import finger_of
from ..formats.templates import native
from ..match.first_pass import KEYS, key_version, keys_of
from ..notices import Code, Notice, phrase
from ..notices.refusals import refusal
from ..notices.wording import shown_value
from .entry_details import Details, encoded_details
from .ids import decoded_id, encoded_id
from .marks import Marks, mark_from, new_mark
from .storage import search_blocks
from .storage.protocol import Changes, Failures, Label, Mark, Row, Stored, Transaction, run_of
from .storage.seal import Content, Seal

Fetched = tuple[int, Row]
"""A row with its number, read from the store and not yet decoded."""

Unpacking = Callable[[], tuple[np.ndarray, np.ndarray] | None]
"""Checks a block of keys that was read, and gives its rows' numbers and their keys."""


class Entry(NamedTuple):
    """A stored template that is sound."""

    number: int
    id: str
    template: Template
    enrolled: datetime | None = None


class NewEntry(NamedTuple):
    """A template to store, with the work done that needs no transaction."""

    id: str
    template: Template
    encoded: bytes
    keys: dict[bool, bytes]  # with ridges and without; only without, if the template has none
    enrolled: datetime | None = None  # if that was not now


class Packed(NamedTuple):
    """An entry as its bytes in the clear, which go into another gallery without being decoded."""

    content: Content
    has_ridges: bool
    keys: dict[bool, bytes]  # as far as there are any


def new_entry(id: str, template: Template, enrolled: datetime | None = None) -> NewEntry:
    """Check the id, and encode the template and its search keys."""
    encoded_id(id)
    kinds = (False, True) if template.cells.size else (False,)
    keys = {kind: keys_of(template, kind) for kind in kinds}
    return NewEntry(id, template, native.encode(template), keys, enrolled)


def _packed(entry: NewEntry) -> Packed:
    details = encoded_details(entry.template, entry.enrolled)
    content = Content(encoded_id(entry.id), details, entry.encoded)
    return Packed(content, True in entry.keys, entry.keys)


class Entries:
    """A damaged row costs only itself: it is passed over, and noted in `damage`."""

    def __init__(self, transaction: Transaction, seal: Seal) -> None:
        self._rows, self._seal = transaction, seal
        self.damage: list[Notice] = []
        self.added: list[int] = []
        self.erased: list[int] = []
        self.marks = Marks(transaction, seal, self.damage)
        self._persons: dict[str, int] = {}  # of ids, which a replacement in this transaction keeps

    def count(self) -> int:
        """How many templates there are."""
        return self._rows.count()

    def count_ids(self) -> int:
        """How many ids there are, but for the few that share a tag."""
        return self._rows.count_tags()

    def numbers(self, after: int = 0, most: int | None = None) -> list[int]:
        """List them in rising order."""
        return [number for number, _ in self._rows.numbers(after, most)]

    def ids(self) -> dict[str, int]:
        """Each id with its number of templates, in order of enrolment."""
        return dict(Counter(id for _, id, _ in self._sound_labels(self._rows.labels())))

    def details_at(self, numbers: Sequence[int]) -> Iterator[tuple[int, str, Details]]:
        """The number, the id and the details of each of these rows that is there and sound."""
        for label, id, stored in self._sound_labels(self._rows.labels_at(numbers)):
            if details := Details.decoded(stored, not label.has_ridges):
                yield label.number, id, details
            else:
                for one in self.read([label.number]):
                    yield label.number, id, Details.of(one.template)

    def numbers_of(self, id: str) -> list[int]:
        """The rows enrolled under an id, those whose id is damaged included."""
        name = encoded_id(id)
        tag = self._seal.tag(name)
        names = {one.number: self._seal.open_label(one)[0] for one in self._rows.labels(tag)}
        return [n for n, found in names.items() if found == name or self._seal.tag(found) != tag]

    def required_numbers_of(self, id: str) -> list[int]:
        """List the rows of an id that must be there."""
        if not (numbers := self.numbers_of(id)):
            raise RidgematchError(f"has no id {shown_value(id)}", code=Code.UNKNOWN_ID)
        return numbers

    def ids_at(self, numbers: Sequence[int]) -> dict[int, str]:
        """Whose these rows are, as far as they are sound."""
        return {n: decoded_id(one.id) for n, one in self.contents(self.fetch(numbers)).items()}

    def of_id(self, id: str, to_match: bool = False) -> list[Entry]:
        """Read the sound entries of an id."""
        return self.decode(self.fetch(self.numbers_of(id)), to_match)

    def read(self, numbers: Sequence[int]) -> list[Entry]:
        """Read these rows, and keep the sound ones."""
        return self.decode(self.fetch(numbers))

    def fetch(self, numbers: Sequence[int]) -> list[Fetched]:
        """Fetch those of these rows that can be read."""
        rows = self._rows.rows(numbers) if numbers else {}
        self.damage += [
            Notice(Code.DAMAGED_ENTRY, f"entry {number} is damaged: it cannot be read")
            for number in numbers
            if number not in rows
        ]
        return [(number, rows[number]) for number in numbers if number in rows]

    def decode(self, rows: Iterable[Fetched], to_match: bool = False) -> list[Entry]:
        """Those that are sound. This may be called after the transaction has ended.

        An earlier release may have enrolled what is now refused; it opens, but not `to_match`.
        """
        entries = []
        for number, (name, stored, data) in self.contents(rows).items():
            try:
                template, details = native.decode(data).template, Details.decoded(stored)
            except RidgematchError as error:
                self._note_damage(number, name, error.notice)
                continue
            if to_match and (refused := refusal(template)):
                self._note_damage(number, name, refused)
            else:
                enrolled = details.enrolled if details else None
                entries.append(Entry(number, decoded_id(name), template, enrolled))
        return entries

    def contents(self, rows: Iterable[Fetched]) -> dict[int, Content]:
        """Give by number the bytes of those whose seal is unbroken."""
        contents = {}
        for number, row in rows:
            name, details = self._seal.open_label(Label(number, row.tag, row.id, row.details))
            if self._seal.tag(name) != row.tag:
                self._note_damage(number, name, "its id is damaged")
            elif (data := self._seal.open_template(number, row)) is None:
                cause = "its template is damaged, or not the one that was enrolled under that id"
                self._note_damage(number, name, cause)
            else:
                contents[number] = Content(name, details, data)
        return contents

    def packed(self, numbers: Sequence[int]) -> dict[int, Packed]:
        """Give those of these rows that are sound, ready to go into another gallery."""
        contents = self.contents(self.fetch(numbers))
        whole = self._rows.with_ridges(numbers)
        keys = {kind: self.keys(numbers, kind) for kind in (False, True)}
        return {
            number: Packed(
                content,
                number in whole,
                {kind: found[number] for kind, found in keys.items() if number in found},
            )
            for number, content in contents.items()
        }

    def marks_of(self, id: str) -> list[Mark]:
        """Those of its entries, oldest first.

        An earlier release gave them none. Theirs are made from their rows, so that a gallery has
        the same ones before it is migrated and after.
        """
        numbers = self.numbers_of(id)
        marks = self.marks.where("number", numbers)
        unmarked = sorted(set(numbers) - {one.number for one in marks})
        for number, content in self.contents(self.fetch(unmarked)).items():
            mark = mark_from(number, content.details, content.template)
            marks.append(Mark(mark, marks[0].person if marks else mark, number))
        return sorted(marks, key=lambda one: one.number)

    def keys(self, numbers: Sequence[int], with_ridges: bool) -> dict[int, bytes]:
        """The search keys of these rows, as far as they are sound and of today's version."""
        opened = (
            (number, self._seal.open_keys(number, key_version(), stored))
            for number, stored in self._rows.keys(numbers, with_ridges).items()
        )
        return {number: keys for number, keys in opened if keys and len(keys) == KEYS.itemsize}

    def key_block(self, run: int, with_ridges: bool) -> Unpacking:
        """Fetch the keys of a whole run of rows, which may be unpacked after the transaction."""
        stored = self._rows.block(run, with_ridges)
        return partial(search_blocks.unpack, stored, self._seal, key_version(), run, with_ridges)

    def changes_since(self, stamp: Any) -> Changes:
        """Give them as the store has logged them."""
        return self._rows.changes_since(stamp)

    def add(self, entries: Iterable[NewEntry]) -> list[NewEntry]:
        """Returns those that were stored; a template that its id has already is not.

        An id that gets a template need no longer wait after its failed attempts.
        """
        known: dict[str, set[Template]] = {}
        stored = []
        for entry in entries:
            if entry.id not in known:
                known[entry.id] = {one.template for one in self.of_id(entry.id)}
                if known[entry.id]:
                    self.settled_marks_of(entry.id)
            if entry.template not in known[entry.id]:
                known[entry.id].add(entry.template)
                stored.append(entry)
        marks = []
        for entry, number in zip(stored, self.insert(map(_packed, stored)), strict=True):
            marks.append(Mark(mark := new_mark(), self._persons.setdefault(entry.id, mark), number))
        self.marks.save(marks)
        for id in {entry.id for entry in stored}:
            self.save_failures(f"id {id}", Failures())
        return stored

    def insert(self, entries: Iterable[Packed]) -> list[int]:
        """Returns their numbers. The caller saves their marks."""
        numbers: list[int] = []
        numbered = enumerate(entries, self._rows.new_number())
        for _, of_one_run in groupby(numbered, lambda one: run_of(one[0])):
            some = dict(of_one_run)
            self._rows.insert(sealed := list(starmap(self._sealed, some.items())))
            for run, kind in search_blocks.completed_by(sealed):
                at_hand = {n: one.keys[kind] for n, one in some.items() if kind in one.keys}
                search_blocks.pack(self._rows, self._seal, key_version(), run, kind, at_hand)
            numbers += some
        self.added += numbers
        return numbers

    def settled_marks_of(self, id: str) -> list[Mark]:
        """Save and return an id's marks. This comes before any change to the id."""
        self.marks.save(marks := self.marks_of(id))
        if marks:
            self._persons[id] = marks[0].person
        return marks

    def save_keys(self, number: int, with_ridges: bool, keys: bytes) -> None:
        """Save them if their row is still there."""
        sealed = self._seal.close_keys(number, key_version(), keys)
        self._rows.save_keys(number, with_ridges, sealed)

    def pack_keys(self, run: int, with_ridges: bool) -> None:
        """Make that run's block."""
        search_blocks.pack(self._rows, self._seal, key_version(), run, with_ridges)

    def erase(self, id: str, numbers: list[int]) -> None:
        """These rows of that id. Their marks stay, so that no merge brings them back."""
        if numbers:
            noted = len(self.damage)
            self.settled_marks_of(id)
            del self.damage[noted:]  # erasing is the cure for it
            self.marks.save(one._replace(number=0) for one in self.marks.where("number", numbers))
            self._rows.delete(numbers)
            self.erased += numbers

    def relabel(self, id: str, new: str) -> int:
        """Put all the entries of an id under another, as they are; returns how many."""
        numbers, name = self.required_numbers_of(id), encoded_id(new)
        if len(contents := self.contents(self.fetch(numbers))) < len(numbers):
            raise RidgematchError.of(self.damage[-1]._replace(remedy="nothing was changed"))
        for number, content in contents.items():
            self._rows.update(number, self._seal.close_row(number, content._replace(id=name)))
        self.save_failures(f"id {id}", Failures())
        return len(numbers)

    def remove(self, id: str, finger: int | None = None) -> int:
        """The templates of an id that must be there, or of one finger of it; returns how many."""
        numbers = self.numbers_of(id) or self._damaged_numbers_of(id)
        if not numbers:
            raise RidgematchError(
                f"has no id {shown_value(id)}; nothing was removed", code=Code.UNKNOWN_ID
            )
        if finger is None:
            self.save_failures(f"id {id}", Failures())
        else:
            own = self.read(numbers)
            numbers = [one.number for one in own if finger_of(one.template.finger) == finger]
        if not numbers:
            cause = f"id {shown_value(id)} has no finger {finger}; nothing was removed"
            raise RidgematchError(cause, code=Code.NO_SUCH_FINGER)
        self.erase(id, numbers)
        return len(numbers)

    def failures(self, whose: str) -> Failures:
        """`whose` is `id NAME` or `token NAME`."""
        return self._rows.failures(self._seal.tag(encoded_id(whose)))

    def save_failures(self, whose: str, failures: Failures) -> None:
        """Every service of the store then sees them."""
        self._rows.save_failures(self._seal.tag(encoded_id(whose)), failures)

    def _sealed(self, number: int, entry: Packed) -> Stored:
        keys = {
            with_ridges: self._seal.close_keys(number, key_version(), plain)
            for with_ridges, plain in entry.keys.items()
        }
        return Stored(number, entry.has_ridges, self._seal.close_row(number, entry.content), keys)

    def _sound_labels(self, labels: list[Label]) -> Iterator[tuple[Label, str, bytes]]:
        for label in labels:
            name, details = self._seal.open_label(label)
            if self._seal.tag(name) == label.tag:
                yield label, decoded_id(name), details
            else:
                self.read([label.number])

    def _note_damage(self, number: int, name: bytes, why: str | Notice) -> None:
        whose = f"entry {number}, of id {shown_value(decoded_id(name))}"
        self.damage.append(Notice(Code.DAMAGED_ENTRY, phrase("{}, cannot be used: {}", whose, why)))

    def _damaged_numbers_of(self, id: str) -> list[int]:
        """A row whose id was altered goes by the name that a check shows, too."""
        labels = self._rows.labels()
        return [one.number for one in labels if decoded_id(self._seal.open_label(one)[0]) == id]
