"""PDFium, as a program that ends itself once a PDF has taken too much time or memory.

A PDF of a few kilobytes can describe a billion shapes, and PDFium cannot be interrupted. So that it
starts quickly, this file imports neither the rest of the package nor NumPy.
"""

import io
import math
import os
import pickle
import re
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from os import _exit  # which, unlike `sys.exit`, ends the process from any thread
from pathlib import Path
from typing import Any

import pypdfium2 as pdfium

OUT_OF_TIME, OUT_OF_MEMORY = 71, 72  # exit statuses
LOCKED, DAMAGED, TOO_MANY_PAGES = "locked", "damaged", "too many pages"
MEMORY = 300_000_000  # bytes, beside those for the file and its pixels
POINTS = 72  # to an inch
_SMALLEST_SIDE = 64  # pixels; smaller images are icons and rules
_SWATCH_SIDE, _SWATCH_DPI = 4, 500  # an image this small is only the colour of its mask's shape
_BYTES_TO_DECODE, _BYTES_TO_KEEP = 24, 8  # for each pixel
_PIXELS_AN_ALLOWANCE = 10_000_000  # decoding so many may take as long as all the parsing

Size = tuple[int, int]
Axes = tuple[float, float, float, float]  # an image's width and height as vectors, in points
Bitmap = tuple[str, Size, int, bytes]  # the order of its channels, its size, a row's length, rows
Shown = tuple[Size, Axes, Bitmap | str | None]  # with its pixels, `DAMAGED`, or not decoded


class Allowance:
    """The processor time and the memory that the process may have used by now."""

    def __init__(self, seconds: float, length: int) -> None:
        self._seconds = seconds
        self._deadline = time.process_time() + seconds
        self._memory = MEMORY + 3 * length

    @contextmanager
    def decoding(self, pixels: int) -> Iterator[None]:
        """Pixels get time and memory of their own. Time that they leave is not kept."""
        seconds, started = self._seconds * pixels / _PIXELS_AN_ALLOWANCE, time.process_time()
        self._deadline += seconds
        self._memory += _BYTES_TO_DECODE * pixels
        yield
        self._deadline -= max(seconds - (time.process_time() - started), 0)
        self._memory -= (_BYTES_TO_DECODE - _BYTES_TO_KEEP) * pixels

    def enforce(self) -> None:
        """Run on a thread of its own. The process also ends with the one that started it."""
        parent = os.getppid()
        while time.process_time() < self._deadline and os.getppid() == parent:
            if _memory_in_use() > self._memory:
                _exit(OUT_OF_MEMORY)
            time.sleep(0.01)
        _exit(OUT_OF_TIME)


def images_of(
    data: bytes, first: int, most_pixels: int, most_images: int, allowance: Allowance
) -> list[Shown] | str:
    """Give all the images, or why there are none. From `first` on, `most_pixels` are decoded."""
    shown: list[Shown] = []
    may_be_masked = b"/SMask" in data or b"/Mask" in data  # never inside a compressed object
    try:
        with closing(pdfium.PdfDocument(data)) as document:
            if len(document) > most_images:
                return TOO_MANY_PAGES
            for image, size, axes in _placed_images(document, data, may_be_masked):
                bitmap = None
                if len(shown) >= first and (most_pixels := most_pixels - math.prod(size)) >= 0:
                    with allowance.decoding(math.prod(size)):
                        bitmap = _bitmap(image, size, may_be_masked)
                if bitmap != DAMAGED or size == image.get_px_size():  # else a swatch with no mask
                    shown.append((size, axes, bitmap))
                if len(shown) > most_images:
                    break
    except pdfium.PdfiumError as error:
        is_locked = error.err_code in (pdfium.raw.FPDF_ERR_PASSWORD, pdfium.raw.FPDF_ERR_SECURITY)
        return LOCKED if is_locked else DAMAGED
    return shown


def _placed_images(
    document: Any, data: bytes, may_be_masked: bool
) -> Iterator[tuple[Any, Size, Axes]]:
    """On a page the largest comes first, as the others may be logos."""
    may_have_unit = b"/UserUnit" in data or b"/ObjStm" in data
    for index in range(len(document)):
        with closing(_with_annotations(document, index)) as page:
            images = list(page.get_objects([pdfium.raw.FPDF_PAGEOBJ_IMAGE]))
            images.sort(key=lambda image: -math.prod(image.get_px_size()))
            unit = _user_unit(document, index) if images and may_have_unit else 1
            for image in images:
                size, axes = image.get_px_size(), _matrix(image).scale(unit, unit).get()[:4]
                if may_be_masked and max(size) <= _SWATCH_SIDE and all(map(math.isfinite, axes)):
                    sides = math.hypot(*axes[:2]), math.hypot(*axes[2:])
                    size = tuple(round(side * _SWATCH_DPI / POINTS) for side in sides)
                if min(size) >= _SMALLEST_SIDE:
                    yield image, size, axes


def _with_annotations(document: Any, index: int) -> Any:
    """A page whose stamps and filled fields have become part of its content."""
    page = document[index]
    if not pdfium.raw.FPDFPage_GetAnnotCount(page):
        return page
    pdfium.raw.FPDFPage_Flatten(page, pdfium.raw.FLAT_NORMALDISPLAY)
    page.close()
    return document[index]


def _user_unit(document: Any, index: int) -> float:
    """The points in a page's unit. PDFium does not tell, but it writes a page out as plain text."""
    with suppress(pdfium.PdfiumError), closing(pdfium.PdfDocument.new()) as copy:
        copy.import_pages(document, [index])
        copy.save(stream := io.BytesIO())
        text = stream.getvalue()
        found = re.search(rb"/UserUnit (\d*\.?\d+)( 0 R)?", text)
        if found and found[2]:  # the number is an object of its own
            found = re.search(rb"\n%b 0 obj\s+(\d*\.?\d+)" % found[1], text)
        if found:
            return float(found[1]) or 1
    return 1


def _matrix(placed: Any) -> Any:
    """An image may lie in a form, which is placed in its turn."""
    own = placed.get_matrix()
    return own if placed.container is None else own.multiply(_matrix(placed.container))


def _bitmap(image: Any, size: Size, may_be_masked: bool) -> Bitmap | str:
    """The pixels as they are stored; or, if a mask hides some, as they are drawn."""
    with suppress(pdfium.PdfiumError):
        if may_be_masked:
            image.set_matrix(pdfium.PdfMatrix().scale(*size))
            drawn = _copied(image.get_bitmap(render=True, scale_to_original=False))
            if drawn[0] == "BGRA" and len(set(drawn[3][3::4])) > 1:
                return drawn
        if size == image.get_px_size():
            return _copied(image.get_bitmap())
    return DAMAGED


def _copied(bitmap: Any) -> Bitmap:
    return bitmap.mode, (bitmap.width, bitmap.height), bitmap.stride, bytes(bitmap.buffer)


def _memory_in_use() -> int:
    """Count it in bytes. Windows does not tell."""
    if sys.platform == "darwin":
        import resource

        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    with suppress(OSError):
        return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE")
    return 0


def _main() -> None:
    *request, seconds = pickle.load(sys.stdin.buffer)
    allowance = Allowance(seconds, len(request[0]))
    threading.Thread(target=allowance.enforce, daemon=True).start()
    answer = images_of(*request, allowance)  # type: ignore[call-arg]
    pickle.dump(answer, sys.stdout.buffer)
    sys.stdout.buffer.flush()


if __name__ == "__main__":
    _main()
