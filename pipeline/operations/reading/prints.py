"""From one part of a file to its prints, with their labels and all that there is to say of them."""

from dataclasses import replace

from ...errors import RidgematchError
from ...extract import Stages, Template
from ...extract.finder import Fingers, Told, fingers_in
from ...extract.locator.scale import Scale
from ...extract.template import GUESSED, MAX_PRINTS, finger_of
from ...formats.images.pixels import Picture
from ...formats.labels import CONTACTLESS, IMPRESSIONS
from ...formats.parts import Decoded, DpiOrigin, Part
from ...formats.sizes import MAX_PIXELS
from ...formats.templates.checks import check_template
from ...input.limits import Budget
from ...input.options import CONTACT, PHOTO, ReadOptions
from ...input.resolution import Resolution, resolution_of
from ...input.sources import Given
from ...notices import Code, Notice, phrase
from ...notices.pictures import NO_FINGERTIP, doubt_of, left_out, photo_fault
from ...notices.refusals import LOST_IN_PAPER, image_refusal, no_skin, refusal
from ...notices.sensor_faults import sensor_fault
from ...notices.wording import in_words
from .inspection import Contents, Inspection
from .own_stages import with_own_stages
from .positions import positions_in_photo, positions_on_page

_SAME_DPI = 0.02  # whole pixels a centimetre round it by less


def decoded(part: Part, index: int, given: Given, budget: Budget) -> Picture | Decoded:
    """The content of a part, with the work that it will take claimed."""
    if isinstance(content := part.decode(), Picture):
        budget.claim(index, _size(content), resolution_of(content, given.folder, given.options).dpi)
    return content


def prints_of(
    part: Part, index: int, content: Picture | Decoded, given: Given, budget: Budget
) -> Contents:
    """Find the prints, from left to right and still without a name, or say why there is none."""
    options = given.options
    labelled = part._replace(position=part.position or options.finger or 0)
    if given.own:
        found = with_own_stages(content, given, finger_of(labelled.position))
    elif isinstance(content, Decoded):
        found = _of_template(content, finger_of(labelled.position), options)
    else:
        resolution = resolution_of(content, given.folder, options)
        fingers = fingers_in(content.grey, content.colours, _told(part, resolution, given))
        budget.claim(index, _size(content), fingers.scale.dpi)
        if fingers.photographed or options.capture == PHOTO:
            found = _of_photo(fingers, content, labelled, options)
        else:
            found = _of_page(fingers, content, resolution, labelled, bool(part.position))
    return _labelled(found, part, options)


def _told(part: Part, resolution: Resolution, given: Given) -> Told:
    """A record that names a finger shows only that; a user's finger may be on a whole hand."""
    capture, is_counted = given.options.capture, finger_of(part.position) or part.boxes
    if is_flattened := part.impression == CONTACTLESS and not capture:
        capture = CONTACT  # a record holds a contactless finger as it was flattened
    return Told(
        Scale(resolution.dpi, resolution.basis, resolution.is_final),
        capture == PHOTO if capture else None,
        part.boxes,
        max(len(part.fingers), 1) if is_counted else MAX_PRINTS,
        given.light or MAX_PIXELS,
        is_flattened,
    )


def _of_page(
    fingers: Fingers, picture: Picture, told: Resolution, part: Part, is_stated: bool
) -> Contents:
    scale, (positions, notices) = fingers.scale, positions_on_page(fingers.page, part, is_stated)
    doubt = None if told.origin is DpiOrigin.DOCUMENTED else doubt_of(scale, told.dpi)
    origin = DpiOrigin.GUESSED if scale.basis == GUESSED else told.origin
    prints, refusals = [], []
    for stages, position in positions:
        # The contrast is the one that the sensor saw.
        contrast = round(stages.template.contrast / picture.gain)
        stages = _with(stages, contrast=contrast, dpi_basis=scale.basis, finger=position)
        if refused := image_refusal(stages.template):
            refusals.append(refused)
        else:
            faults = tuple(filter(None, [sensor_fault(picture.grey, stages.template)]))
            prints.append(
                Inspection(
                    "", picture.format, stages.template, origin, told.database, stages, faults
                )
            )
    if fingers.is_lost_in_paper:
        raise RidgematchError.of(LOST_IN_PAPER)
    if not prints:
        why = refusals[0] if refusals else no_skin(picture.grey)
        raise RidgematchError.of(doubt if doubt and scale.is_final else why)
    return Contents(tuple(prints), (*filter(None, [doubt]), *left_out(fingers.page), *notices))


def _of_photo(fingers: Fingers, picture: Picture, part: Part, options: ReadOptions) -> Contents:
    tips, (positions, notices) = (
        fingers.photographed,
        positions_in_photo(fingers.photographed, part),
    )
    prints, faults = [], []
    for number, (one, position) in enumerate(zip(tips, positions, strict=True), 1):
        stages = _with(one.stages, impression=CONTACTLESS, finger=position)
        if one.fault or refusal(stages.template):
            faults.append(photo_fault(one.fault or "blur", number, len(tips)))
        else:
            found = Inspection("", picture.format, stages.template, DpiOrigin.GUESSED, "", stages)
            prints.append(replace(found, is_photo=True))
    if not prints:
        codes = [fault.code for fault in faults]
        raise RidgematchError.of(
            max(faults, key=lambda one: codes.count(one.code), default=NO_FINGERTIP)
        )
    notices += [Notice(Code.PRINT_LEFT_OUT, phrase("{} (left out)", fault)) for fault in faults]
    if options.dpi is not None:
        cause = phrase("{dpi} is ignored: a photo is scaled by the finger in it")
        notices.append(Notice(Code.OPTION_IGNORED, cause))
    return Contents(tuple(prints), tuple(notices))


def _of_template(decoded: Decoded, finger: int, options: ReadOptions) -> Contents:
    template, notices = decoded.template, decoded.notices
    check_template(template)
    template = _changed(template, finger=finger or None)
    given = options.resolution or template.dpi
    if any(
        abs(one / other - 1) > _SAME_DPI for one, other in zip(given, template.dpi, strict=True)
    ):
        cause = phrase("{dpi} is ignored: the template records {}", in_words(template.dpi))
        notices += (Notice(Code.OPTION_IGNORED, cause),)
    origin = DpiOrigin.GUESSED if template.dpi_basis == GUESSED else decoded.dpi_origin
    return Contents((Inspection("", decoded.format, template, origin),), notices)


def _with(stages: Stages, **fields: int) -> Stages:
    return replace(stages, template=_changed(stages.template, **fields))


def _changed(template: Template, **fields: int | None) -> Template:
    """Replace those of the fields that are not None."""
    new = {
        name: value
        for name, value in fields.items()
        if value not in (None, getattr(template, name))
    }
    return replace(template, **new) if new else template  # type: ignore[arg-type]


def _size(picture: Picture) -> tuple[int, int]:
    return picture.grey.shape[1], picture.grey.shape[0]


def _labelled(found: Contents, part: Part, options: ReadOptions) -> Contents:
    """Add what the file and the user say of them; of a slap, keep only the wanted finger."""
    impression = IMPRESSIONS[options.impression] if options.impression else part.impression
    prints = [
        replace(
            one, template=_changed(one.template, impression=impression, stated_quality=part.quality)
        )
        for one in found.prints
    ]
    if wanted := finger_of(options.finger or 0):
        prints = [one for one in prints if one.template.finger == wanted]
        if not prints:
            raise RidgematchError(
                f"finger {wanted} could not be told from the others", code=Code.NO_SUCH_FINGER
            )
    return Contents(tuple(prints), found.file_notices)
