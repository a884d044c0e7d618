"""Writing images for other systems."""

from collections.abc import Sequence

from ..errors import warn
from ..formats.export import format_named
from ..input.options import Dpi, ReadOptions
from ..input.sources import Sources, each_given
from ..operations.convert import convert, with_fingers


def dump_image(
    source: Sources,
    format: str,
    dpi: Dpi | None = None,
    finger: int | Sequence[int | None] | None = None,
    *,
    raw: tuple[int, int] | None = None,
    view: int | None = None,
    impression: str | None = None,
    capture: str | None = None,
) -> bytes:
    """Write the images of one or more prints as the bytes of a file, with resolution and labels.

    Parameters
    ----------
    source
        A path, the bytes of a file, an open file, a Pillow image or an array. A list of them makes
        one record or card.
    format
        `wsq`, `png`, `iso-image` for a record of ISO/IEC 19794-4:2011, or `an2` for an
        ANSI/NIST-ITL card, which holds the minutiae too. The first two hold one image.
    dpi
        One number, or horizontal and vertical. By default it is found as in `inspect`.
    finger
        An ISO position, or a list with one for each source. It picks an image where the file labels
        them, and else labels it.
    raw, view, impression, capture
        As for `extract_template`.

    Returns
    -------
    bytes
        The file, in 8-bit grey.

    Raises
    ------
    RidgematchError
        If a source cannot be read, or holds no image, or the format cannot hold it
        (`cannot_export`).

    Warns
    -----
    RidgematchWarning
        If a resolution is a guess, or an image shows no finger.

    Examples
    --------
    >>> prints = ["samples/synthetic/101_1.png", "samples/synthetic/104_1.png"]
    >>> card = rm.dump_image(prints, "an2", finger=[2, 7])
    >>> rm.extract_template(card, view=2).finger
    7
    """
    options = ReadOptions(dpi, raw, view, impression=impression, capture=capture)
    fingers = finger if isinstance(finger, Sequence) else [finger]
    givens = with_fingers(each_given(source, options, "image"), fingers)
    data, written = convert(givens, format_named(format))
    warn(written.notices)
    return data
