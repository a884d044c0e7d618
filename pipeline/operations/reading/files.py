"""The one way in: `read` turns any source into its prints, or into the best of them."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from enum import Enum, auto
from typing import NamedTuple

from ...errors import RidgematchError, about
from ...formats.images.pixels import Picture
from ...formats.labels import impression_name
from ...formats.parts import Decoded, Part
from ...formats.templates.coordinates import to_image
from ...input.limits import Budget, check_total
from ...input.options import PHOTO
from ...input.sources import Given, parts_of
from ...notices import Code, Notice, phrase
from ...notices.capture import LATENT, capture_advice, photo_advice
from ...notices.refusals import refusal
from ...notices.wording import counted
from .inspection import Contents, Inspection
from .prints import decoded, prints_of


class Wanted(Enum):
    """Which prints of a source are read. A usable one is one on which a decision can rest."""

    EVERY = auto()
    EVERY_USABLE = auto()
    BEST = auto()  # the clearest of its first part
    BEST_USABLE = auto()
    TEMPLATE = auto()  # the first that is no image; its quality was judged when it was captured


Reader = Callable[[Given, Wanted], Contents]
"""`read`, or the service's way to have it called in another process."""

OF_PHOTOS = Code.TOO_FAR, Code.OUT_OF_FOCUS, Code.TOO_DARK, Code.TOO_BRIGHT, Code.NAIL_SIDE
OF_THE_FINGER = (
    Code.NO_FINGER,
    Code.TOO_FEW_MINUTIAE,
    Code.NO_SUCH_FINGER,
    Code.RESOLUTION_DOUBTED,
    *OF_PHOTOS,
)
"""The errors that another capture may mend."""


class _File(NamedTuple):
    given: Given
    parts: list[Part]
    chosen: list[int]


def read(given: Given, wanted: Wanted) -> Contents:
    """Read at least one print, with all that there is to say of it, or raise why not."""
    file = _open(given, minutiae_only=wanted is Wanted.TEMPLATE)
    found = (_every if wanted in (Wanted.EVERY, Wanted.EVERY_USABLE) else _best_of_first)(file)
    if wanted is Wanted.TEMPLATE:
        return found
    found = found._replace(prints=tuple(map(_with_advice, found.prints)))
    return _usable(found) if wanted in (Wanted.EVERY_USABLE, Wanted.BEST_USABLE) else found


def passed_over(why: Notice) -> Notice:
    """The warning that takes the place of an error, where other prints can serve."""
    return Notice(Code.PASSED_OVER, phrase("{} (passed over)", why))


def _every(file: _File) -> Contents:
    """A part that cannot be read is a notice, as long as another can."""
    given, budget = file.given, Budget(file.given.light)
    prints: list[Inspection] = []
    notices: list[Notice] = []
    errors: list[RidgematchError] = []
    _check_sizes(file, file.chosen)
    contents = {}
    for index in file.chosen:  # all first, so that too much work is refused before any is done
        with _costing_only_itself(file, index, errors):
            contents[index] = decoded(file.parts[index], index, given, budget)
    for index, content in contents.items():
        with _costing_only_itself(file, index, errors) as name:
            found, of_part = prints_of(file.parts[index], index, content, given, budget)
            notices += [notice.about(name) for notice in of_part]
            for number, one in enumerate(found, 1):
                own_name = f"{name}, print {number}" if len(found) > 1 else name
                prints.append(replace(one, name=own_name, place=len(prints)))
    if not prints:
        raise errors[0]
    return Contents(tuple(prints), (*notices, *(passed_over(error.notice) for error in errors)))


def _open(given: Given, minutiae_only: bool = False) -> _File:
    with about(given.name):
        every = parts_of(given.source, given.options)
        if not (parts := [part for part in every if not (minutiae_only and part.size)]):
            raise RidgematchError(
                "not a template of a supported format, but an image", code=Code.UNKNOWN_FORMAT
            )
        return _File(given, parts, given.options.choose(parts))


def _check_sizes(file: _File, indices: list[int]) -> None:
    sizes = filter(None, (file.parts[index].size for index in indices))
    with about(file.given.name):
        check_total([width * height for width, height in sizes], file.given.light)


@contextmanager
def _costing_only_itself(file: _File, index: int, errors: list[RidgematchError]) -> Iterator[str]:
    """Yields the part's name, and notes its error. One of size ends the whole file."""
    name = file.given.name + (f", {file.parts[index].noun} {index + 1}" if file.chosen[1:] else "")
    try:
        with about(name):
            yield name
    except RidgematchError as error:
        if error.code == Code.TOO_LARGE and file.parts[index].size:
            raise
        errors.append(error)


def _first_sound(file: _File, budget: Budget) -> tuple[Part, Picture | Decoded, list[Notice]]:
    """The first part that is not damaged, its content, and a notice for each before it."""
    errors: list[RidgematchError] = []
    for count, index in enumerate(file.chosen, 1):
        _check_sizes(file, file.chosen[:count])
        with _costing_only_itself(file, index, errors):
            content = decoded(file.parts[index], 0, file.given, budget)
            return file.parts[index], content, [passed_over(one.notice) for one in errors]
        if errors[-1].code not in (Code.DAMAGED_FILE, Code.UNKNOWN_FORMAT):
            raise errors[-1]
    raise errors[0]


def _best_of_first(file: _File) -> Contents:
    given, name = file.given, file.given.name
    budget = Budget(given.light)
    part, content, skipped = _first_sound(file, budget)
    with about(name):
        prints, of_part = prints_of(part, 0, content, given, budget)
    best, notices = max(prints, key=lambda one: one.quality), list(of_part)
    if len(file.chosen) > 1:
        first = "the first that can be read" if skipped else "the first"
        cause = f"has {counted(len(file.chosen), file.parts[0].noun)}; {first} is used"
        by_finger = " or {finger}" if any(part.position for part in file.parts) else ""
        remedy = phrase("choose another with {view}" + by_finger, view="N", finger="N")
        notices.append(Notice(Code.SEVERAL_VIEWS, cause, remedy))
    if len(prints) > 1:
        found = to_image(best.template)
        where = f"x={found.x.mean():.0f}, y={found.y.mean():.0f}"
        where = (
            f"number {[one is best for one in prints].index(True) + 1}"
            if best.is_photo
            else f"around {where}"
        )
        cause = f"holds {len(prints)} prints; the clearest, {where}, is used"
        notices.append(Notice(Code.SEVERAL_PRINTS, cause))
    best = replace(best, name=name, parts=tuple(map(Part.in_words, file.parts)))
    return Contents((best,), (*skipped, *(notice.about(name) for notice in notices)))


def _with_advice(one: Inspection) -> Inspection:
    advice = refusal(one.template) or (photo_advice if one.capture == PHOTO else capture_advice)(
        one.template
    )
    latent = LATENT if impression_name(one.template.impression) == "latent" else None
    notices = tuple(notice.about(one.name) for notice in (advice, latent, *one.notices) if notice)
    return replace(one, notices=notices) if notices else one


def _usable(contents: Contents) -> Contents:
    """Drop the prints that are refused, and raise an error if all are."""
    refused = [one for one in contents.prints if refusal(one.template)]
    if len(refused) == len(contents.prints):
        raise RidgematchError.of(refused[0].notices[0])
    return Contents(
        tuple(one for one in contents.prints if not refusal(one.template)),
        (*contents.file_notices, *(passed_over(one.notices[0]) for one in refused)),
    )
