"""The resolution that an image file claims."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from PIL import ExifTags, Image

from ..sizes import believable

_UNREADABLE = (KeyError, TypeError, ValueError, ZeroDivisionError)
_PER_INCH = {2: 1, 3: 2.54}  # by the code of the unit


def resolution_tag(image: Image.Image, with_exif: bool = True) -> tuple[float, float] | None:
    """The format's own tag; if that is missing or a software default, the EXIF one."""
    # In a JPEG without a JFIF unit, Pillow's value is the horizontal EXIF one taken twice.
    if image.format not in ("JPEG", "MPO") or image.info.get("jfif_unit"):
        with suppress(*_UNREADABLE):
            horizontal, vertical = image.info["dpi"]
            if tag := believable((float(horizontal), float(vertical))):
                return tag
    if not with_exif:
        return None
    return tiff_resolution(getattr(image, "tag_v2", None) or image.getexif())


def tiff_resolution(tags: Mapping[int, Any]) -> tuple[float, float] | None:
    """Read TIFF or EXIF tags, which count in inches unless they say otherwise."""
    names = ExifTags.Base
    with suppress(*_UNREADABLE):
        per_inch = _PER_INCH[tags.get(names.ResolutionUnit, 2)]
        horizontal = float(tags[names.XResolution])
        vertical = float(tags.get(names.YResolution, horizontal))
        return believable((horizontal * per_inch, vertical * per_inch))
    return None
