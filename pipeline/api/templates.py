"""Making, examining, saving and loading templates."""

from dataclasses import replace
from typing import Any

import numpy as np

from ..errors import about, warn
from ..extract import Template
from ..formats.templates import format_for
from ..formats.templates.checks import half_turn_notices
from ..input.minutiae import checked_minutiae
from ..input.options import Dpi, ReadOptions
from ..input.sources import Given, Source
from ..operations.extract import encode, extract, save
from ..operations.reading.files import Wanted
from ..operations.reading.inspection import Contents, Inspection
from ..output.files import PathLike, path_of
from ..plots.shown_print import remember_marked


def extract_template(
    source: Source,
    dpi: Dpi | None = None,
    *,
    raw: tuple[int, int] | None = None,
    view: int | None = None,
    finger: int | None = None,
    impression: str | None = None,
    m1: bool = False,
    capture: str | None = None,
    mask: np.ndarray | None = None,
    enhanced: np.ndarray | None = None,
    skeleton: np.ndarray | None = None,
    minutiae: Any = None,
) -> Template:
    """Extract the template of a print, or of the clearest one if there are several.

    A template, or a file that holds one, is passed through.

    Parameters
    ----------
    source
        A path, the bytes of a file, an open file, a Pillow image or an array.
    dpi
        One number, or horizontal and vertical. By default it is the file's tag or else 500, unless
        the ridges contradict that.
    raw
        Width and height, if the source is a headerless dump of 4, 8 or 16 bits a pixel.
    view
        The page, view or record of a file with several, from 1.
    finger
        An ISO position. It picks a print where the file labels them, and else labels it.
    impression
        `plain`, `rolled`, `swipe` or `latent`; a label for exported records.
    m1
        Whether `.xyt` files follow the convention of `mindtct -m1`.
    capture
        `photo` for a photo of skin, or `contact` for a print; by default this is seen.
    mask, enhanced, skeleton, minutiae
        Your own result of that stage, in the source's pixels, to take the place of ours; the other
        stages run as usual. A mask is true on the print, an enhanced image is positive on a ridge,
        and minutiae are as for `make_template`.

    Returns
    -------
    Template
        The minutiae and the ridge map, at 500 dpi.

    Raises
    ------
    RidgematchError
        If a file cannot be read or shows no usable finger, or an option is wrong.

    Warns
    -----
    RidgematchWarning
        If a print is poor, or its resolution is in doubt.

    Examples
    --------
    >>> template = rm.extract_template("samples/synthetic/101_1.png")
    >>> template.size, len(template) > 30
    ((288, 384), True)
    """
    options = ReadOptions(dpi, raw, view, m1, finger, impression, capture=capture)
    contents = _best(Given(source, options, "image"), mask, enhanced, skeleton, minutiae)
    warn(contents.notices)
    return contents.templates[0]


def extract_templates(
    source: Source,
    dpi: Dpi | None = None,
    *,
    raw: tuple[int, int] | None = None,
    view: int | None = None,
    finger: int | None = None,
    impression: str | None = None,
    m1: bool = False,
    capture: str | None = None,
) -> list[Template]:
    """Extract the templates of all the prints of a file, such as a slap or a card.

    Parameters
    ----------
    source
        A path, the bytes of a file, an open file, a Pillow image or an array.
    dpi, raw, view, finger, impression, m1, capture
        How to read it, as for `extract_template`.

    Returns
    -------
    list[Template]
        At least one template. The fingers of a slap come from left to right.

    Raises
    ------
    RidgematchError
        If a file cannot be read or shows no usable finger, or an option is wrong.

    Warns
    -----
    RidgematchWarning
        If a part of the file is passed over, or a print is poor.

    Examples
    --------
    >>> len(rm.extract_templates("samples/synthetic-photos/hand.jpg"))
    4
    """
    options = ReadOptions(dpi, raw, view, m1, finger, impression, capture=capture)
    contents = extract(Given(source, options, "image"), Wanted.EVERY)
    warn(contents.notices)
    return contents.templates


def inspect(
    source: Source,
    dpi: Dpi | None = None,
    *,
    raw: tuple[int, int] | None = None,
    view: int | None = None,
    m1: bool = False,
    finger: int | None = None,
    capture: str | None = None,
    mask: np.ndarray | None = None,
    enhanced: np.ndarray | None = None,
    skeleton: np.ndarray | None = None,
    minutiae: Any = None,
) -> Inspection:
    """Read a print, and keep its quality, the advice on it and the array of every stage.

    Parameters
    ----------
    source
        A path, the bytes of a file, an open file, a Pillow image or an array.
    dpi, raw, view, m1, finger, capture
        How to read it, as for `extract_template`.
    mask, enhanced, skeleton, minutiae
        Your own stages, as for `extract_template`.

    Returns
    -------
    Inspection
        The template and all that was learned of it. Advice is in its `warnings`, and is not issued.

    Raises
    ------
    RidgematchError
        If a file cannot be read or shows no usable finger, or an option is wrong.

    Examples
    --------
    >>> found = rm.inspect("samples/synthetic/101_1.png")
    >>> found.format, found.capture, found.quality > 50
    ('PNG', 'contact', True)
    """
    given = Given(source, ReadOptions(dpi, raw, view, m1, finger, capture=capture), "input")
    contents = _best(given, mask, enhanced, skeleton, minutiae)
    return replace(contents.prints[0], notices=contents.notices)


def _best(given: Given, mask: Any, enhanced: Any, skeleton: Any, minutiae: Any) -> Contents:
    stages = {"mask": mask, "enhanced": enhanced, "skeleton": skeleton, "minutiae": minutiae}
    own = {name: value for name, value in stages.items() if value is not None}
    contents = extract(given._replace(own=own), Wanted.BEST)
    (found,) = contents.prints
    if found.stages and own.keys() & {"mask", "minutiae"}:
        remember_marked(found.template, found.stages)
    return contents


def make_template(minutiae: Any) -> Template:
    """Make a template of minutiae alone, which can be compared and saved like any other.

    Parameters
    ----------
    minutiae
        Records as in `Template.minutiae`; or N rows of x and y in pixels at 500 dpi, the direction
        in radians, and optionally the quality (0-1) and the kind (0, 1 or 2).

    Returns
    -------
    Template
        A template without a ridge map.

    Raises
    ------
    RidgematchError
        If the array has another shape, or a value is out of its range.

    Warns
    -----
    RidgematchWarning
        `angle_units`, if all the directions lie within half a turn.

    Examples
    --------
    >>> records = rm.extract_template("samples/synthetic/101_1.png").minutiae
    >>> rm.compare(rm.make_template(records), "samples/synthetic/101_2.png").is_match
    True
    """
    with about("minutiae"):
        template = Template(checked_minutiae(minutiae))
    warn(notice.about("minutiae") for notice in half_turn_notices(template))
    return template


def load_template(
    source: Source,
    *,
    dpi: Dpi | None = None,
    view: int | None = None,
    m1: bool = False,
    finger: int | None = None,
) -> Template:
    """Read a template of any supported format. The content decides which.

    Parameters
    ----------
    source
        A path, an open binary file, or the bytes of a file.
    dpi
        The source image's resolution, for a file that does not record it, such as `.xyt`.
    view, finger
        Which template to take, of a record that has several.
    m1
        Whether `.xyt` files follow the convention of `mindtct -m1`.

    Returns
    -------
    Template
        The template as it was stored.

    Raises
    ------
    RidgematchError
        If the file is damaged, or holds only images.

    Examples
    --------
    >>> template = rm.extract_template("samples/synthetic/101_1.png")
    >>> rm.load_template(rm.dump_template(template)) == template
    True
    """
    options = ReadOptions(dpi, None, view, m1, finger)
    contents = extract(Given(source, options, "template"), Wanted.TEMPLATE)
    warn(contents.notices)
    return contents.templates[0]


def dump_template(template: Template, format: str = "native") -> bytes:
    """Encode a template as the bytes of a file, as for a database of your own.

    Parameters
    ----------
    template
        The one to encode.
    format
        One of those of `save_template`.

    Returns
    -------
    bytes
        What `load_template` reads.

    Raises
    ------
    RidgematchError
        If the format is unknown, or cannot hold this template.

    Warns
    -----
    RidgematchWarning
        If the format has no room for some of the minutiae.

    Examples
    --------
    >>> rm.dump_template(rm.extract_template("samples/synthetic/101_1.png"), "iso2005")[:3]
    b'FMR'
    """
    data, losses = encode(template, str(format), "template")
    warn(losses)
    return data


def save_template(
    template: Template, path: PathLike, format: str | None = None, *, force: bool = False
) -> None:
    """Write a template to a file, whole or not at all.

    Parameters
    ----------
    template
        The one to write.
    path
        The file to write.
    format
        `native`, `json`, `iso2005`, `iso2011`, `ansi2004`, `ansi2009` or `xyt`. By default `.json`,
        `.iso`, `.ansi` and `.xyt` choose theirs, and any other suffix `native`.
    force
        Whether to overwrite an existing file.

    Raises
    ------
    RidgematchError
        If the file exists already or cannot be written, or the format is unknown.

    Examples
    --------
    >>> rm.save_template(rm.extract_template("samples/synthetic/101_1.png"), "first.iso")
    """
    file = path_of(path, "path")
    warn(save(template, str(format or format_for(file)), path, file, force))
