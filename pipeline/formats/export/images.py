"""One image with its labels, and the ways in which its pixels are compressed."""

import io
from typing import NamedTuple

import cv2
import numpy as np
from PIL import Image
from PIL.PngImagePlugin import PngInfo

from ...errors import RidgematchError
from ...extract.template import Template
from ...notices import Code
from ..images import wsq
from ..labels import IMPRESSION_REMARK, POSITION_REMARK
from ..parts import Box
from ..sizes import check_image_size


class LabelledImage(NamedTuple):
    """An image in 8-bit grey, with all that a record can say of it."""

    grey: np.ndarray
    dpi: tuple[int, int]
    position: int = 0
    impression: int | None = None
    quality: int | None = None  # as its source stated it
    missing: tuple[int, ...] = ()  # the fingers that a slap lacks
    boxes: tuple[Box, ...] = ()
    templates: tuple[Template, ...] = ()  # of its fingers
    wsq: bytes | None = None  # that it came as; it is copied, as coding it again would lose more

    @property
    def remarks(self) -> dict[str, str]:
        """Its labels as text, for the formats that have no field for them."""
        labels = {POSITION_REMARK: self.position or None, IMPRESSION_REMARK: self.impression}
        return {name: str(code) for name, code in labels.items() if code is not None}


def as_wsq(image: LabelledImage) -> bytes:
    """WSQ has one resolution, so pixels that are not square are brought to the finer one."""
    grey, coded, ppi = image.grey, image.wsq, max(image.dpi)
    if min(image.dpi) < ppi:
        size = [round(n * ppi / dpi) for n, dpi in zip(grey.shape[::-1], image.dpi, strict=True)]
        check_image_size(size[0], size[1])
        grey, coded = cv2.resize(grey, size, interpolation=cv2.INTER_CUBIC), None
    if min(grey.shape) < wsq.SMALLEST_SIDE:
        raise RidgematchError(
            f"WSQ cannot hold an image with a side of under {wsq.SMALLEST_SIDE} pixels",
            code=Code.CANNOT_EXPORT,
        )
    return wsq.with_comment(coded or wsq.encode_wsq(grey), {"PPI": str(ppi), **image.remarks})


def as_png(image: LabelledImage) -> bytes:
    """The labels go into text chunks."""
    text = PngInfo()
    for name, value in image.remarks.items():
        text.add_text(name, value)
    return _saved(image.grey, "PNG", dpi=image.dpi, pnginfo=text)


def compressed(image: LabelledImage, wants_wsq: bool) -> tuple[bytes, bool]:
    """The data for a record, and whether it is WSQ. If not, it is JPEG 2000 without loss."""
    fits = image.dpi[0] == image.dpi[1] and min(image.grey.shape) >= wsq.SMALLEST_SIDE
    if fits and (wants_wsq or image.wsq):
        return as_wsq(image), True
    return _saved(image.grey, "JPEG2000", irreversible=False), False


def _saved(grey: np.ndarray, format: str, **options: object) -> bytes:
    Image.fromarray(grey).save(stream := io.BytesIO(), format, **options)
    return stream.getvalue()
