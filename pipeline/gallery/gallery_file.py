"""An open gallery file that threads share, and its housekeeping."""

import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from ..errors import RidgematchError, about, printable
from ..output.files import PRIVATE, check_target, drafting
from .search import Searcher, usable_entries
from .storage.database import Database
from .storage.rows import Entry
from .storage.store import Store

_STRIDE = 256  # entries
_MOST_NAMED = 10  # damaged entries in the warnings of one call


class GalleryFile:
    """Calls that meet damage return its warnings beside their result."""

    def __init__(self, path: Path, create: bool) -> None:
        self.name = printable(path)
        self.searcher = Searcher()  # to be used inside a transaction only
        self._database = Database(path, create)
        self._lock = threading.RLock()

    @contextmanager
    def reading(self) -> Iterator[Store]:
        """One state of the file. Search keys that had to be remade are kept afterwards."""
        with self._lock:
            with self._database.reading() as db:
                yield Store(db, self._database.page_size)
            if remade := self.searcher.take_remade_keys():
                with suppress(RidgematchError), self.writing() as store:  # they are only a cache
                    for keys in remade:
                        store.save_keys(*keys)

    @contextmanager
    def writing(self) -> Iterator[Store]:
        """All or nothing, while other writers wait."""
        with self._lock, self._database.writing() as db:
            yield Store(db, self._database.page_size)

    def warnings(self, store: Store) -> list[str]:
        """The damage that a transaction met."""
        lines = [f"{line}; it is passed over" for line in dict.fromkeys(store.damage)]
        if more := lines[_MOST_NAMED:]:
            lines[_MOST_NAMED:] = [
                f"{len(more)} more entries are damaged; `gallery check` names all"
            ]
        return [f"{self.name}: {line}" for line in (*self._database.flaws, *lines)]

    def count(self, id: str | None = None) -> int:
        """The templates of an id, or of all."""
        if self._is_blank():
            return 0
        with self.reading() as store:
            return store.count() if id is None else len(store.numbers_of(id))

    def ids(self) -> tuple[dict[str, int], list[str]]:
        """Each id with its number of templates, in order of enrolment."""
        if self._is_blank():
            return {}, []
        with self.reading() as store:
            return store.ids(), self.warnings(store)

    def entries(self, id: str) -> tuple[list[Entry], list[str]]:
        """The sound entries of an id."""
        if self._is_blank():
            return [], []
        with self.reading() as store:
            return store.entries(store.numbers_of(id)), self.warnings(store)

    def every_entry(self, damage: list[str], to_match: bool = False) -> Iterator[Entry]:
        """The sound ones, read a few at a time so that writers get their turn; notes the others."""
        last = 0
        while True:
            with self.reading() as store:
                numbers = [number for number, _ in store.numbers(after=last, most=_STRIDE)]
                rows = store.rows(numbers)
            entries = usable_entries(store, rows) if to_match else store.decoded(rows)
            damage += [f"{self.name}: {line}" for line in store.damage]
            yield from entries
            if not numbers or max(numbers) <= last:  # a damaged index may run backward
                return
            last = max(numbers)

    def remove(self, ids: Iterable[str]) -> int:
        """Erase the templates of all ids, or of none if one is unknown; returns how many."""
        with self.writing() as store:
            return sum(store.remove(id) for id in dict.fromkeys(ids))

    def check(self) -> list[str]:
        """A line for all that is damaged."""
        with self.reading() as store:
            damage = [f"{self.name}: {line}" for line in store.flaws()]
        for _ in self.every_entry(damage, to_match=True):
            pass
        return damage

    def backup(self, target: Path, force: bool) -> None:
        """Copy one state of the file."""
        if target.resolve() == self._database.place.resolve():
            raise RidgematchError(f"{printable(target)}: is the gallery itself")
        check_target(target, force)
        with about(target):
            target.parent.mkdir(parents=True, exist_ok=True)
            with drafting(target, force, PRIVATE) as draft, self._lock:
                self._database.copy_to(draft)

    def close(self) -> None:
        """Release the file and the memory."""
        with self._lock:
            self.searcher = Searcher()
            self._database.close()

    def _is_blank(self) -> bool:
        with self._lock:
            return self._database.is_blank
