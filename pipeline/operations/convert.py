"""Convert: the images of a source, with their true resolution and labels, as another file."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..errors import RidgematchError, about
from ..extract.template import DPI, GUESSED, Template
from ..formats.export import ImageFormat, LabelledImage
from ..formats.images.pixels import Picture
from ..formats.labels import CONTACTLESS, IMPRESSIONS
from ..formats.parts import Part
from ..input.limits import check_total
from ..input.resolution import resolution_of
from ..input.sources import Given, parts_of, rereadable
from ..notices import Code, Notice, phrase
from ..notices.wording import counted, in_words
from .reading.files import OF_THE_FINGER, Wanted, read
from .reading.inspection import Contents

_OF_A_PHOTO = Notice(
    Code.LOSSY_EXPORT, "is a photo, so its fingertips are written flat, at a scale that is a guess"
)


class Images(NamedTuple):
    """The images of one source."""

    images: list[LabelledImage]
    notices: list[Notice]


def images_of(given: Given, format: ImageFormat, only_first: bool) -> Images:
    """Read them with what the format needs to know. A damaged image fails the source."""
    with about(given.name):
        given = rereadable(given)
        parts = parts_of(given.source, given.options)
        chosen, notices = _chosen(parts, given, only_first)
        check_total([size[0] * size[1] for n in chosen if (size := parts[n].size)], None)
    images, formats = [], []
    notices = [notice.about(given.name) for notice in notices]
    for index in chosen:
        name = given.name + (f", {parts[index].noun} {index + 1}" if chosen[1:] else "")
        with about(name):
            picture = parts[index].decode()
        assert isinstance(picture, Picture)
        found = _described(picture, parts[index], _alone(given, parts, index), format, name)
        images += found.images[:1] if only_first else found.images
        notices += found.notices
        formats.append(picture.format)
        if only_first and found.images[1:]:
            cause = f"holds {len(found.images)} prints; the first is used"
            notices.append(Notice(Code.SEVERAL_PRINTS, cause).about(name))
    return Images(images, notices + given.options.unused(formats))


def convert(givens: Sequence[Given], format: ImageFormat) -> tuple[bytes, Images]:
    """Make one file of all the sources, and list the images in it."""
    format.check_count(len(givens))
    each = [images_of(given, format, only_first=format.most_images == 1) for given in givens]
    images = [image for one in each for image in one.images]
    with about(givens[0].name if len(givens) == 1 else ""):
        format.check_count(len(images))
        data = format.encode(images)
    return data, Images(images, [notice for one in each for notice in one.notices])


def with_fingers(givens: Sequence[Given], fingers: Sequence[int | None]) -> list[Given]:
    """One position is for all the sources, and several are one for each."""
    if len(fingers) not in (1, len(givens)):
        raise RidgematchError(
            phrase(
                "{finger} gives {} for {}; give one for all, or one for each",
                counted(len(fingers), "position"),
                counted(len(givens), "input"),
            ),
            code=Code.BAD_OPTION,
        )
    return [
        given._replace(options=replace(given.options, finger=fingers[number % len(fingers)]))
        for number, given in enumerate(givens)
    ]


def _chosen(parts: list[Part], given: Given, only_first: bool) -> tuple[list[int], list[Notice]]:
    """The indices of the images that are wanted, and what is left behind."""
    wanted = given.options.choose(parts)
    chosen = [index for index in wanted if parts[index].is_image]
    if not chosen:
        raise RidgematchError(
            "holds only minutiae, and no image",
            code=Code.CANNOT_EXPORT,
            remedy=phrase("a template is converted by {convert_template}"),
        )
    notices = []
    if left := len(wanted) - len(chosen):
        cause = f"its own minutiae are not copied ({counted(left, 'record')})"
        notices.append(Notice(Code.LOSSY_EXPORT, cause, "keep the original too"))
    if only_first and chosen[1:]:
        cause = f"has {counted(len(chosen), 'image')}; the first is used"
        remedy = phrase("choose another with {view} or {finger}", view="N", finger="N")
        notices.append(Notice(Code.SEVERAL_VIEWS, cause, remedy))
    return chosen[:1] if only_first else chosen, notices


def _alone(given: Given, parts: list[Part], index: int) -> Given:
    """Take that part of the source. A slap that a finger chose is kept whole."""
    finger = None if parts[index].position else given.options.finger
    return given._replace(options=replace(given.options, view=index + 1, finger=finger))


def _described(
    picture: Picture, part: Part, given: Given, format: ImageFormat, name: str
) -> Images:
    """The prints are extracted only for their minutiae, or to check a resolution in doubt."""
    options, claimed = given.options, resolution_of(picture, given.folder, given.options)
    image = LabelledImage(
        picture.grey,
        _whole(claimed.dpi),
        part.position or options.finger or 0,
        IMPRESSIONS[options.impression] if options.impression else part.impression,
        part.quality,
        part.missing,
        part.boxes,
        wsq=picture.wsq,
    )
    if claimed.is_final and not format.holds_minutiae and options.capture is None:
        return Images([image], [])
    try:
        contents = read(given, Wanted.EVERY)
    except RidgematchError as error:
        if error.code not in OF_THE_FINGER:
            raise
        remedy = f"it is written as it is, at {in_words(claimed.dpi)} and without minutiae"
        return Images([image], [error.notice._replace(remedy=remedy, subject=name)])
    first = contents.prints[0]
    if first.is_photo:
        return Images(_flattened(contents), [_OF_A_PHOTO.about(name)])
    image = image._replace(dpi=_whole(first.template.dpi), templates=tuple(contents.templates))
    return Images([image], [one.about(name) for one in _doubts(contents, format)])


def _flattened(photo: Contents) -> list[LabelledImage]:
    """A photo has no resolution, and other systems expect a print."""
    images = []
    for one in photo.prints:
        assert one.stages is not None
        template = _moved_to(one.template, one.stages.origin)
        grey = np.ascontiguousarray(one.stages.image)
        labels = template.finger, CONTACTLESS
        images.append(LabelledImage(grey, _whole((DPI, DPI)), *labels, templates=(template,)))
    return images


def _moved_to(template: Template, origin: tuple[int, int]) -> Template:
    minutiae = template.minutiae.copy()
    minutiae["x"] -= origin[0]
    minutiae["y"] -= origin[1]
    return replace(template, minutiae=minutiae, dpi=(DPI, DPI))


def _doubts(contents: Contents, format: ImageFormat) -> list[Notice]:
    """Keep the doubts about what is written. How good a print is does not matter here."""
    template = contents.templates[0]
    if template.dpi_basis == GUESSED:
        cause = (
            f"its resolution of {in_words(template.dpi)} is a guess, which {format.name} cannot "
            "mark as one"
        )
        return [Notice(Code.RESOLUTION_GUESSED, cause, phrase("give the scanner's value as {dpi}"))]
    return [
        notice._replace(subject="")
        for notice in contents.file_notices
        if format.holds_minutiae or notice.code is Code.RESOLUTION_DOUBTED
    ]


def _whole(dpi: tuple[float, float]) -> tuple[int, int]:
    return round(dpi[0]), round(dpi[1])
