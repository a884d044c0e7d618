"""The print of an image for which the caller has made some of the stages."""

from dataclasses import replace

from ...errors import RidgematchError
from ...extract import extract
from ...formats.images.pixels import Picture
from ...formats.parts import Decoded
from ...formats.templates.checks import check_template
from ...input.options import PHOTO
from ...input.own_stages import own_stages
from ...input.resolution import resolution_of
from ...input.sources import Given
from ...notices import Code
from ...notices.refusals import refusal
from .inspection import Contents, Inspection


def with_own_stages(content: Picture | Decoded, given: Given, finger: int) -> Contents:
    """The caller says where the print is, so it is neither looked for nor rescaled."""
    if isinstance(content, Decoded) or given.options.capture == PHOTO:
        kind = "a template" if isinstance(content, Decoded) else "a photo"
        cause = f"{kind} takes no {' or '.join(given.own)}; only the image of a contact print does"
        raise RidgematchError(cause, code=Code.BAD_OPTION)
    told = resolution_of(content, given.folder, given.options)
    stages = extract(content.grey, told.dpi, own_stages(given.own, content.grey, told.dpi))
    contrast = round(stages.template.contrast / content.gain)
    template = replace(stages.template, contrast=contrast, dpi_basis=told.basis, finger=finger)
    check_template(template)
    if refused := refusal(template):
        raise RidgematchError.of(refused)
    stages = replace(stages, template=template)
    return Contents(
        (Inspection("", content.format, template, told.origin, told.database, stages),), ()
    )
