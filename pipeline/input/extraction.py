"""From a picture to its prints, at a resolution that works."""

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from ..errors import RidgematchError
from ..extract import Stages, extract
from ..extract.hands import split_hand
from ..extract.print_quality import ridge_period
from ..extract.template import ASSUMED, GUESSED
from ..output.wording import in_words
from .advice.refusals import image_refusal
from .advice.ridge_spacing import COMMON_PERIODS, contradiction
from .images.picture import Picture
from .images.resolution import Resolution, resolution_of
from .limits import check_image_size
from .options import ReadOptions

GUESS = "guessed from the ridges"


class Extraction(NamedTuple):
    """The prints of a picture, from left to right."""

    prints: list[Stages]
    dpi_source: str
    remark: str | None


def extract_prints(
    picture: Picture, folder: Path | None, options: ReadOptions, most: int
) -> Extraction:
    """At least one print, and at `most` so many; or the reason why there is none."""
    resolution = resolution_of(picture, folder, options)
    whole, remark = _extract(picture, resolution), None
    is_documented = resolution.source.startswith("documented")
    if not is_documented and (found := contradiction(picture.grey, whole.template)):
        likely = in_words(found.likely)
        option = f"use --dpi {likely.split()[0]}, or better the scanner's exact value"
        if resolution.is_final:
            remark = f"{found.cause}; it is probably about {likely}: {option}"
        else:
            resolution = Resolution(found.likely, GUESS, GUESSED)
            whole = _extract(picture, resolution)
            remark = f"{found.cause}, so its resolution is guessed; to settle it, {option}"
    elif (
        not resolution.is_final
        and not COMMON_PERIODS[0] <= ridge_period(whole.template) <= COMMON_PERIODS[1]
    ):
        resolution = resolution._replace(basis=ASSUMED)  # a tag that may just be right
    prints = [
        _as_captured(one, picture, resolution)
        for one in (split_hand(whole, most) if most > 1 else [whole])
    ]
    causes = [image_refusal(picture.grey, one.template) for one in prints]
    if all(causes):
        raise RidgematchError(remark if remark and resolution.is_final else causes[0])
    return Extraction(
        [one for one, cause in zip(prints, causes, strict=True) if not cause],
        resolution.source,
        remark,
    )


def _extract(picture: Picture, resolution: Resolution) -> Stages:
    check_image_size(picture.grey.shape[1], picture.grey.shape[0], resolution.dpi)
    return extract(picture.grey, resolution.dpi)


def _as_captured(stages: Stages, picture: Picture, resolution: Resolution) -> Stages:
    """With the contrast that the sensor saw, and how sure the resolution is."""
    contrast = round(stages.template.contrast / picture.gain)
    return replace(
        stages, template=replace(stages.template, contrast=contrast, dpi_basis=resolution.basis)
    )
