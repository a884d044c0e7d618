"""Copying rows: into another store as they are, or within a store under another seal."""

from collections.abc import Iterator

from ...errors import RidgematchError
from ...notices import Code, phrase
from . import search_blocks
from .protocol import BELOW_ALL_MARKS, Label, Mark, Stored, Transaction
from .seal import NOTE_VERSION, Content, Seal, checksum_of

_STRIDE = 256  # rows


def copy_rows(source: Transaction, target: Transaction) -> None:
    """They replace all that the target had."""
    with target.rebuilding(source.seal_record(), source.new_number() - 1):
        for entries in _every_row(source):
            target.insert(entries)
            for run, has_ridges in search_blocks.completed_by(entries):
                if block := source.block(run, has_ridges):
                    target.save_block(run, has_ridges, block)
        for marks in _every_mark(source):
            target.save_marks(marks)
        for name, note in source.notes().items():
            target.save_note(name, note)


def reseal(transaction: Transaction, old: Seal, new: Seal, key_version: int) -> None:
    """Search keys that the old seal does not open are dropped, and made again when needed."""
    with transaction.rebuilding(new.record, transaction.new_number() - 1) as before:
        for entries in _every_row(before):
            transaction.insert([_resealed(one, old, new, key_version) for one in entries])
            for run, has_ridges in search_blocks.completed_by(entries):
                search_blocks.pack(transaction, new, key_version, run, has_ridges)
        for marks in _every_mark(before):
            sound = [one for one in marks if one.checksum == checksum_of(one, old)]
            transaction.save_marks([one._replace(checksum=checksum_of(one, new)) for one in sound])
        for name, note in before.notes().items():
            if plain := old.open_keys(name, NOTE_VERSION, note):
                transaction.save_note(name, new.close_keys(name, NOTE_VERSION, plain))


def _resealed(entry: Stored, old: Seal, new: Seal, key_version: int) -> Stored:
    number, has_ridges, row, sealed = entry
    id, details = old.open_label(Label(number, row.tag, row.id, row.details))
    if old.tag(id) != row.tag or (template := old.open_template(number, row)) is None:
        raise _damaged(number)
    keys = {
        with_ridges: new.close_keys(number, key_version, plain)
        for with_ridges, stored in sealed.items()
        if (plain := old.open_keys(number, key_version, stored))
    }
    return Stored(number, has_ridges, new.close_row(number, Content(id, details, template)), keys)


def _every_mark(source: Transaction) -> Iterator[list[Mark]]:
    last = BELOW_ALL_MARKS
    while (marks := source.marks_after(last, _STRIDE, False)) and marks[-1].mark > last:
        yield marks
        last = marks[-1].mark


def _every_row(source: Transaction) -> Iterator[list[Stored]]:
    last = 0
    while listed := source.numbers(last, _STRIDE):
        numbers = [number for number, _ in listed]
        rows, keys = source.rows(numbers), [source.keys(numbers, kind) for kind in (False, True)]
        entries = []
        for number, has_ridges in listed:
            if number not in rows or number <= last:  # a damaged index may run backward
                raise _damaged(number)
            own = {bool(kind): found[number] for kind, found in enumerate(keys) if number in found}
            entries.append(Stored(last := number, bool(has_ridges), rows[number], own))
        yield entries


def _damaged(number: int) -> RidgematchError:
    return RidgematchError(
        f"entry {number} is damaged, so nothing was changed",
        code=Code.DAMAGED_ENTRY,
        remedy=phrase("remove what {check} names, and try again"),
    )
