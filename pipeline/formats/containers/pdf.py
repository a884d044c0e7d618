"""The images of a PDF, as a document scanner writes it. Another process parses it."""

import os
import pickle
import re
import subprocess
import sys
import threading
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from PIL import Image, ImageOps

from ...errors import RidgematchError, needing_extra
from ...notices import Code
from ...parallel.forks import uncut_by_forks
from ..images.pixels import Picture, picture_of_pixels
from ..parts import Hints, Part
from ..sizes import MAX_PARTS, MAX_PIXELS, SlowParsingError, believable, check_image_size

if TYPE_CHECKING:
    from .pdfium_process import Shown

_SECONDS_TO_START = 0.1  # about what the process costs, which limits the PDFs of one wrapping
_PILLOW_MODES = {"L": "L", "BGRA": "RGBA"}  # the others are RGB
_SCAN_ITSELF = "give the scan itself"
_ONE_AT_A_TIME = threading.Lock()  # PDFium must not be entered by two threads


def recognises(data: bytes) -> bool:
    """Whether bytes start as a PDF does."""
    return bool(re.match(rb"(?:\xef\xbb\xbf)?\s{0,8}%PDF-", data))


def parts_of(data: bytes, hints: Hints) -> list[Part]:
    """Each image is a part. As many as may be read of one file are decoded at once."""
    shown = _images(data, 0, hints.seconds)
    if not shown:
        raise RidgematchError(
            "a PDF without a scanned image", code=Code.NO_PRINTS, remedy=_SCAN_ITSELF
        )
    for size, *_ in shown:
        check_image_size(*size)

    def decode(index: int) -> Picture:
        if shown[index][2] is None:
            shown[:] = _images(data, index, hints.seconds)
        return _picture(shown[index])

    return [Part(partial(decode, index), size, "image") for index, (size, *_) in enumerate(shown)]


def _picture(shown: "Shown") -> Picture:
    from .pdfium_process import POINTS

    size, axes, bitmap = shown
    if not isinstance(bitmap, tuple):
        raise _damaged()
    order, own_size, stride, rows = bitmap
    image = Image.frombytes(_PILLOW_MODES.get(order, "RGB"), own_size, rows, "raw", order, stride)
    vectors = np.nan_to_num(axes).reshape(2, 2)
    is_mirrored = np.linalg.det(vectors) < 0  # stored so, and turned back by the page
    across, down = POINTS * np.array(size) / np.hypot(*vectors.T).clip(1e-6)
    picture = picture_of_pixels(ImageOps.flip(image) if is_mirrored else image, "PDF")
    return picture._replace(tag=believable((across, down)))


def _images(data: bytes, first: int, seconds: float) -> "list[Shown]":
    with needing_extra("documents", "a PDF"), uncut_by_forks():
        import pypdfium2  # noqa: F401

        from . import pdfium_process as program

    if seconds < _SECONDS_TO_START:
        raise _too_slow()
    request = data, first, MAX_PIXELS, MAX_PARTS
    if interpreter := _interpreter():
        status, output = _run([interpreter, "-P", program.__file__], (*request, seconds))
        if status == program.OUT_OF_TIME:
            raise _too_slow()
        if status == program.OUT_OF_MEMORY:
            raise RidgematchError(
                f"the PDF's drawing is past the limit of {program.MEMORY // 10**6} MB of memory",
                code=Code.TOO_LARGE,
                remedy=_SCAN_ITSELF,
            )
        answer = program.DAMAGED if status else pickle.loads(output)
    else:
        with uncut_by_forks(), _ONE_AT_A_TIME:
            answer = program.images_of(*request, program.Allowance(seconds, len(data)))
    if answer == program.TOO_MANY_PAGES:
        raise RidgematchError(f"past the limit of {MAX_PARTS} pages", code=Code.TOO_LARGE)
    if answer == program.LOCKED:
        raise RidgematchError(
            "a PDF that is locked by a password",
            code=Code.UNKNOWN_FORMAT,
            remedy="save a copy without one",
        )
    if isinstance(answer, str):
        raise _damaged()
    return answer


def _interpreter() -> str | None:
    """Under uWSGI and the like, `sys.executable` is the server. A frozen program has none."""
    places = sys.executable or "", f"{sys.exec_prefix}/bin/python3.{sys.version_info.minor}"
    usable = (one for one in places if Path(one).name.startswith("python") and Path(one).is_file())
    return None if getattr(sys, "frozen", False) else next(usable, None)


def _run(command: list[str], request: object) -> tuple[int, bytes]:
    """The exit status and the output. A fork as it starts would hold its pipes open."""
    with uncut_by_forks():
        process = subprocess.Popen(
            command,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
            start_new_session=True,  # the Ctrl-C that stops a service must let its requests finish
        )
    with process:
        try:
            output, _ = process.communicate(pickle.dumps(request))
        finally:
            process.kill()
    return process.returncode, output


def _too_slow() -> RidgematchError:
    return SlowParsingError(
        "the PDF's drawing is past the limit on the time to parse a file",
        code=Code.TOO_LARGE,
        remedy=_SCAN_ITSELF,
    )


def _damaged() -> RidgematchError:
    return RidgematchError("the PDF is truncated or damaged", code=Code.DAMAGED_FILE)
