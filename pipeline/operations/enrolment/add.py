"""Add: storing prints as they are given, with a warning where that looks like a mistake."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence

from ...errors import RidgematchError
from ...extract import Template
from ...extract.template import finger_of
from ...gallery.engine import GalleryEngine
from ...gallery.entries import Entry, NewEntry, new_entry
from ...input.options import ReadOptions
from ...input.sources import Given, Source
from ...match.people.fingers import Verdict, surely_differ, verdict_on
from ...notices import Code, Notice, phrase
from ...notices.wording import counted, shown_value
from ..reading.files import Reader, Wanted, read
from .own_fingers import count_fingers, entries_of_finger
from .unique import writing_unique

Tell = Callable[[Iterable[Notice]], None]
"""Gets the notices before anything is stored, so that it can object by raising an error."""


def add(
    gallery: GalleryEngine,
    prints: Iterable[tuple[str, Source, str]],
    options: ReadOptions,
    replace: bool,
    unique: bool,
    tell: Tell,
    reader: Reader = read,
    one_finger: bool = False,
) -> None:
    """Store prints, each an id, a source and its label, all or none.

    With `one_finger`, `replace` erases only the finger that each print takes the place of.
    """
    new, formats = [], set()
    for id, source, label in prints:
        contents = reader(Given(source, options, label), Wanted.BEST_USABLE)
        tell(contents.notices)
        new.append(new_entry(id, contents.templates[0]))
        formats.update(contents.formats)
    tell(options.unused(formats))
    if replace and one_finger:
        _replace_fingers(gallery, new, unique)
    else:
        store(gallery, new, replace, unique, tell)


def store(
    gallery: GalleryEngine, new: Sequence[NewEntry], replace: bool, unique: bool, tell: Tell
) -> list[str]:
    """Store all or none, and return the id of each that was not there already."""
    mistakes = list(_mistakes(gallery, new, replace))
    leaving = {entry.id for entry in new} if replace else set()
    with writing_unique(gallery, new, leaving) if unique else gallery.writing() as entries:
        tell(mistakes)  # only now, as a duplicate leaves everything as it was
        for id in leaving:
            entries.erase(id, entries.numbers_of(id))
        return [entry.id for entry in entries.add(new)]


def beyond_one_finger() -> RidgematchError:
    """The refusal for somebody who may replace a finger, but may not remove a person."""
    return RidgematchError(
        "that would erase several fingers, and this role may replace only one",
        code=Code.FORBIDDEN,
        remedy=phrase("send one finger, and name it with {finger}"),
    )


def _replace_fingers(gallery: GalleryEngine, new: Sequence[NewEntry], unique: bool) -> None:
    with writing_unique(gallery, new) if unique else gallery.writing() as entries:
        for entry in new:
            earlier = _replaced_by(entry.template, entries.of_id(entry.id))
            entries.erase(entry.id, [one.number for one in earlier])
        entries.add(new)


def _replaced_by(template: Template, stored: list[Entry]) -> list[Entry]:
    """A print that names no finger and matches none replaces the id's, if that has only one."""
    position = _position(template)
    own = entries_of_finger([template], position, stored)
    if not position and count_fingers(own or stored) > 1:
        raise beyond_one_finger()
    return own if position else own or stored


def _mistakes(gallery: GalleryEngine, new: Sequence[NewEntry], replace: bool) -> Iterator[Notice]:
    coming = defaultdict(list)
    for entry in new:
        if replace or finger_of(entry.template.finger):
            coming[entry.id].append(entry.template)
    stored: dict[str, list[Template]] = defaultdict(list)
    if coming and not gallery.is_blank():
        with gallery.reading() as entries:
            stored |= {id: [one.template for one in entries.of_id(id, True)] for id in coming}
    for id, templates in coming.items():
        if replace and (others := sum(_is_another(old, templates) for old in stored[id])):
            erased = f"{counted(others, 'template')} of {shown_value(id)} erased"
            cause = f"{erased}, of other fingers as far as can be told"
            yield Notice(Code.ERASES_OTHERS, cause, phrase("{enrol} replaces one finger only"))
        known = [] if replace else stored[id]
        for index, one in enumerate(templates):
            earlier = [old for old in known + templates[:index] if _position(old) == _position(one)]
            if _position(one) and surely_differ([one], earlier):
                cause = f"finger {_position(one)} of {shown_value(id)} now has prints that differ"
                yield Notice(Code.CONTRADICTED, cause, phrase("{enrol} would have refused it"))


def _is_another(old: Template, new: list[Template]) -> bool:
    positions = set(map(_position, new))
    if _position(old) and 0 not in positions:
        return _position(old) not in positions
    return verdict_on([old], new) is not Verdict.SAME


def _position(template: Template) -> int:
    return finger_of(template.finger)
