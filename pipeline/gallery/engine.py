"""A gallery that is open: a store, the seal on its rows, and the search of them."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from numbers import Integral

from ..errors import RidgematchError
from ..extract import Template
from ..extract.template import finger_of
from ..extract.template.memory import forget_templates
from ..match.first_pass import key_version
from ..notices import Code, Notice, phrase
from ..notices.wording import shown_value
from ..output.files import PathLike
from ..parallel.executors import Executor
from .encryption_key import Key
from .entries import Entries, Entry
from .entry_details import Details
from .ids import distinct_ids
from .roll import People, Roll
from .search.searcher import Indexes, Screened, Searcher
from .storage.copying import reseal
from .storage.places import back_up, open_store
from .storage.protocol import Store

_STRIDE = 256  # entries
_MOST_NAMED = 10  # damaged entries in the notices of one call

BEFORE_COMMIT: ContextVar[Callable[[int], None] | None] = ContextVar("BEFORE_COMMIT", default=None)
"""Is told how many templates a change erases before it commits, and can prevent it by an error."""


def open_gallery(place: PathLike, create: bool, key: str | bytes | None = None) -> "GalleryEngine":
    """With a key, a gallery that is made or is still empty becomes an encrypted one."""
    return _unlocked(Key(key), open_store(place, create), may_encrypt=create)


def open_as_it_is(place: PathLike, key: str | bytes | None, option: str) -> "GalleryEngine":
    """Open it only to be read, unmigrated. `option` is the name under which its key is given."""
    return _unlocked(Key(key, option), open_store(place, create=False, migrate=False), False)


def _unlocked(key: Key, store: Store, may_encrypt: bool) -> "GalleryEngine":
    try:
        if key and may_encrypt:
            _encrypt_if_empty(store, key)
        gallery = GalleryEngine(store, key)
        gallery.check_key()
    except BaseException:
        store.close()
        raise
    return gallery


def _encrypt_if_empty(store: Store, key: Key) -> None:
    if not store.is_blank():
        with store.reading() as transaction:
            if transaction.seal_record() or transaction.count():
                return
    with store.writing() as transaction:
        if not (transaction.seal_record() or transaction.count()):
            reseal(transaction, Key(None).new_seal(), key.new_seal(), key_version())


class GalleryEngine:
    """An open gallery, as the operations use it. The public `Gallery` is a thin front on it.

    Threads may share it. Calls that meet damage return its notices beside their result.
    """

    def __init__(self, store: Store, key: Key) -> None:
        self.name, self._store, self._key = store.name, store, key
        self._searcher = Searcher(self.reading)
        self._stamp = None  # of the state whose removals have been forgotten
        self._roll = Roll(self.reading)

    @property
    def is_encrypted(self) -> bool:
        return bool(self._key)

    @property
    def is_current(self) -> bool:
        """Whether it was of today's version when it was last read."""
        return self._store.is_current

    @property
    def place(self) -> object:
        """It is equal for two that are known to have one store."""
        return self._store.place

    def is_blank(self) -> bool:
        """Whether it is an empty file, which can be written but not read."""
        return self._store.is_blank()

    @contextmanager
    def reading(self) -> Iterator[Entries]:
        """One state of the store. Keep it short, as other threads may have to wait."""
        stamp = self._stamp  # before the transaction, whose state is then no older
        with self._store.reading() as transaction:
            seal, changes = (
                self._key.seal_for(transaction.seal_record()),
                transaction.changes_since(stamp),
            )
            if stamp is not None and changes.removed != []:
                self._forget(changes.removed)
            self._stamp = changes.stamp
            yield Entries(transaction, seal)

    @contextmanager
    def writing(self, is_decision: bool = False) -> Iterator[Entries]:
        """All or nothing, while other writers wait.

        `BEFORE_COMMIT` hears of a decision too, such as a new name, though no entry comes or goes.
        """
        with self._store.writing() as transaction:
            yield (entries := Entries(transaction, self._key.seal_for(transaction.seal_record())))
            if (is_decision or entries.added or entries.erased) and (hook := BEFORE_COMMIT.get()):
                hook(len(entries.erased))
        if entries.erased:
            self._forget(entries.erased)

    def check_key(self) -> None:
        """Refuse a key that does not open the store, or the lack of one. Damage shows later."""
        try:
            if not self._store.is_blank():
                with self.reading():
                    pass
        except RidgematchError as error:
            if error.code != Code.DAMAGED_GALLERY:
                raise

    def screen(self, probes: Sequence[Template], executor: Executor, top: int = 1) -> Screened:
        """The first pass. Search keys that had to be remade for it are kept."""
        screened = self._searcher.screen(probes, executor, top)
        self._keep_repairs(screened.stamp)
        return screened

    def indexes(self) -> Indexes:
        """The search keys of all its rows. Those that had to be remade are kept."""
        indexes = self._searcher.indexes()
        self._keep_repairs(indexes.stamp)
        return indexes

    def notices(self, entries: Entries) -> list[Notice]:
        """Tell of the damage that a transaction met."""
        return self._notices_of(entries.damage)

    def count(self, id: str | None = None) -> int:
        """The templates of an id, or of all."""
        if self._store.is_blank():
            return 0
        with self.reading() as entries:
            return entries.count() if id is None else len(entries.numbers_of(id))

    def ids(self) -> tuple[dict[str, int], list[Notice]]:
        """Each id with its number of templates, in order of enrolment."""
        if self._store.is_blank():
            return {}, []
        with self.reading() as entries:
            return entries.ids(), self.notices(entries)

    def people(self) -> tuple[People, list[Notice]]:
        """Each id with the details of its entries. It is kept, as it may be asked for in pages."""
        if self._store.is_blank():
            return {}, []
        people, damage = self._roll.people()
        return people, self._notices_of(damage)

    def person(self, id: str) -> tuple[list[Details], list[Notice]]:
        """The details of the sound entries of an id that must be there."""
        with self.reading() as entries:
            own = entries.read(entries.required_numbers_of(id))
        return [Details.of(one.template, one.enrolled) for one in own], self.notices(entries)

    def entries_of(self, id: str) -> tuple[list[Entry], list[Notice]]:
        """The sound ones."""
        if self._store.is_blank():
            return [], []
        with self.reading() as entries:
            return entries.of_id(id), self.notices(entries)

    def every_entry(self, damage: list[Notice], to_match: bool = False) -> Iterator[Entry]:
        """The sound ones, read a few at a time so that writers get their turn; notes the others."""
        last = 0
        while True:
            with self.reading() as entries:
                numbers = entries.numbers(after=last, most=_STRIDE)
                rows = entries.fetch(numbers)
            sound = entries.decode(rows, to_match)
            damage += [notice.about(self.name) for notice in entries.damage]
            yield from sound
            if not numbers or max(numbers) <= last:  # a damaged index may run backward
                return
            last = max(numbers)

    def remove(self, ids: Iterable[str], finger: int | None = None) -> tuple[int, list[Notice]]:
        """Erase the templates of all ids, or of none if one is unknown; returns how many."""
        is_number = isinstance(finger, Integral) and not isinstance(finger, bool)
        if finger is not None and not (is_number and 0 <= finger <= 12):
            cause = (
                f"a finger is a position from 1 to 10, or 0 if unknown, not {shown_value(finger)}"
            )
            raise RidgematchError(cause, code=Code.BAD_OPTION)
        with self.writing() as entries:
            count = sum(
                entries.remove(id, finger and finger_of(finger)) for id in distinct_ids(ids)
            )
        return count, self.notices(entries)

    def check(self) -> list[Notice]:
        """A notice for all that is damaged."""
        with self._store.reading() as transaction:
            damage = [flaw.about(self.name) for flaw in transaction.flaws()]
        for _ in self.every_entry(damage, to_match=True):
            pass
        return damage

    def backup(self, place: PathLike, force: bool) -> str:
        """Copy one state of the store; returns the name of the copy."""
        return back_up(self._store, place, force)

    def rekey(self, new_key: str | bytes) -> list[Notice]:
        """Seal every row anew, in one transaction."""
        key = Key(new_key or "", "new_key")
        with self._store.writing() as transaction:
            old = self._key.seal_for(transaction.seal_record())
            reseal(transaction, old, key.new_seal(), key_version())
        self._key = Key(new_key)
        return [flaw.about(self.name) for flaw in self._store.flaws]

    def in_the_clear(self, what: str) -> list[Notice]:
        """A notice, if it is encrypted, that something of it is not."""
        cause = f"is encrypted, but {what} is in the clear"
        return [Notice(Code.UNENCRYPTED, cause).about(self.name)] if self.is_encrypted else []

    def close(self) -> None:
        """Release the store and the memory."""
        self._store.close()
        self._forget(None)

    def _notices_of(self, met: list[Notice]) -> list[Notice]:
        damage = [one._replace(remedy="it is passed over") for one in dict.fromkeys(met)]
        if more := damage[_MOST_NAMED:]:
            cause = f"{len(more)} more entries are damaged"
            damage[_MOST_NAMED:] = [Notice(Code.DAMAGED_ENTRY, cause, phrase("{check} names all"))]
        return [notice.about(self.name) for notice in (*self._store.flaws, *damage)]

    def _keep_repairs(self, stamp: object) -> None:
        repairs = self._searcher.take_repairs()
        for start in range(0, len(repairs), _STRIDE):
            with suppress(RidgematchError), self.writing() as entries:  # they are only a cache
                if entries.changes_since(stamp).removed is not None:
                    for repair in repairs[start : start + _STRIDE]:
                        repair(entries)
                    continue
            break

    def _forget(self, removed: list[int] | None) -> None:
        """Drop from memory what was made of these rows; None stands for any."""
        forget_templates()
        self._searcher.forget(removed)
        self._roll.forget(removed)
