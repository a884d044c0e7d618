"""The stages of extraction, each as a function on arrays.

All but `resample` work at 500 dpi, and give arrays of the shape that they are given. x runs right,
y down, and angles are radians from +x toward +y. docs/stages.md walks through them.
Stages that are called in a row on one image share one run of the network.

>>> grey = np.asarray(Image.open("samples/synthetic/101_1.png"))
>>> mask = segment(grey)
>>> 30 < len(minutiae(thin(binarize(enhance(grey), mask)), mask)) < 50
True
"""

import threading
from typing import Any

import numpy as np
from PIL import Image

from .errors import RidgematchError, about
from .extract import Stages, extract
from .extract.core.settings import BLOCK
from .extract.ridges import cropping, enhancement, thinning
from .extract.study import pattern
from .extract.study.singular_points import find_singular_points
from .extract.study.skeleton import count_ridges, minutiae_of_skeleton
from .extract.template.measures import USUAL_PERIOD
from .formats.sizes import check_image_size
from .input.arrays import grey_of, numbers_of, padded, plane_of, refused
from .input.options import Dpi, ReadOptions
from .notices import Code
from .notices.wording import shown_value

__all__ = [
    "binarize",
    "enhance",
    "minutiae",
    "orientation",
    "pattern_class",
    "period",
    "resample",
    "ridge_count",
    "segment",
    "singular_points",
    "thin",
]

ImageLike = np.ndarray | Image.Image

_LATEST = threading.local()  # each thread's last image, and its stages


def resample(image: ImageLike, dpi: Dpi) -> np.ndarray:
    """Bring an image to 500 dpi, by cubic interpolation or by averaging.

    Parameters
    ----------
    image
        Rows by columns of any numbers, with up to 4 channels last.
    dpi
        Its resolution; one number, or horizontal and vertical.

    Returns
    -------
    numpy.ndarray
        The image in 8-bit grey.

    Raises
    ------
    RidgematchError
        If it is no image, or would be too large.

    Examples
    --------
    >>> resample(np.zeros((400, 300)), 1000).shape
    (200, 150)
    """
    grey, resolution = grey_of(image), ReadOptions(dpi).resolution
    if resolution is None:
        raise RidgematchError("dpi must be given", code=Code.BAD_OPTION)
    check_image_size(grey.shape[1], grey.shape[0], resolution)
    return cropping.resample(grey, resolution).copy()


def segment(image: ImageLike) -> np.ndarray:
    """Find the readable ridges of the clearest print.

    It is the U-Net's opinion (Ronneberger et al., 2015), without the residue of other fingers.

    Parameters
    ----------
    image
        A print at 500 dpi, as an array or a Pillow image.

    Returns
    -------
    numpy.ndarray
        True on the print, in blocks of 4 x 4 pixels.

    Raises
    ------
    RidgematchError
        If an array has the wrong shape, or holds anything but finite numbers.

    Examples
    --------
    >>> segment(np.full((50, 70), 255)).any().item()
    False
    """
    return _field(image, "mask", False)


def orientation(image: ImageLike) -> np.ndarray:
    """Estimate the angle along which the ridges run.

    The U-Net gives it as a doubled angle, as in Kass and Witkin (1987).

    Parameters
    ----------
    image
        A print at 500 dpi, as an array or a Pillow image.

    Returns
    -------
    numpy.ndarray
        Radians from -pi/2 to pi/2, which mean nothing outside the mask.

    Raises
    ------
    RidgematchError
        If an array has the wrong shape, or holds anything but finite numbers.

    Examples
    --------
    >>> level = 128 + 100 * np.cos(np.indices((96, 96))[0] * 2 * np.pi / 9)
    >>> abs(orientation(level)[48, 48]).item() < 0.05
    True
    """
    return _field(image, "orientation", 0)


def period(image: ImageLike) -> np.ndarray:
    """Estimate the distance between ridges: the inverse of the frequency of Hong et al. (1998).

    Parameters
    ----------
    image
        A print at 500 dpi, as an array or a Pillow image.

    Returns
    -------
    numpy.ndarray
        The pixels from one ridge to the next.

    Raises
    ------
    RidgematchError
        If an array has the wrong shape, or holds anything but finite numbers.

    Examples
    --------
    >>> level = 128 + 100 * np.cos(np.indices((96, 96))[0] * 2 * np.pi / 9)
    >>> round(period(level)[48, 48].item())
    9
    """
    return _field(image, "period", USUAL_PERIOD)


def enhance(image: ImageLike, method: str = "network") -> np.ndarray:
    """Redraw the ridges as flawless skin would have left them.

    Parameters
    ----------
    image
        A print at 500 dpi, as an array or a Pillow image.
    method
        `network` is the product's. `gabor` is that of Hong, Wan and Jain (1998), and takes the
        ridges to be dark.

    Returns
    -------
    numpy.ndarray
        About 1 on a crest, and -1 in a valley.

    Raises
    ------
    RidgematchError
        If it is no image, or the method is unknown.

    Examples
    --------
    >>> level = 128 - 100 * np.cos(np.indices((96, 96))[0] * 2 * np.pi / 9)
    >>> [enhance(level, method)[45, 48].item() > 0.5 for method in ("network", "gabor")]
    [True, True]
    """
    grey = grey_of(image)
    if not isinstance(method, str) or method not in ("network", "gabor"):
        cause = f"the method must be network or gabor, not {shown_value(method)}"
        raise RidgematchError(cause, code=Code.BAD_OPTION)
    if method == "gabor":
        from .extract.study.gabor import gabor_enhance

        return gabor_enhance(grey)
    stages = _stages_of(grey)
    return cropping.placed(stages.enhanced, stages.origin, grey.shape)


def binarize(enhanced: np.ndarray, mask: np.ndarray | None = None) -> np.ndarray:
    """Mark the ridges, which are where `enhanced` is positive (Ratha et al., 1995).

    They run on for 8 pixels past the mask, so that they do not end on its edge.

    Parameters
    ----------
    enhanced
        As `enhance` gives it.
    mask
        True on the print; by default everywhere.

    Returns
    -------
    numpy.ndarray
        True on the ridges.

    Raises
    ------
    RidgematchError
        If an array has the wrong shape, or holds anything but finite numbers.

    Examples
    --------
    >>> binarize([[0.3, -0.2, 0.0]]).tolist()
    [[True, False, False]]
    """
    values = plane_of(enhanced, "enhanced")
    binary = enhancement.binarize(padded(values > 0, BLOCK, np.float32), _blocks(mask, values))
    return binary[: len(values), : values.shape[1]] > 0


def thin(binary: np.ndarray) -> np.ndarray:
    """Thin the ridges to 8-connected lines one pixel wide (Guo and Hall, 1989).

    Parameters
    ----------
    binary
        Anything above 0 is ridge. The outermost pixels count as valley.

    Returns
    -------
    numpy.ndarray
        True on the lines.

    Raises
    ------
    RidgematchError
        If an array has the wrong shape, or holds anything but finite numbers.

    Examples
    --------
    >>> thin(np.ones((7, 30)))[:, 15].sum().item()
    1
    """
    plane = plane_of(binary, "binary") > 0
    return thinning.thin(np.ascontiguousarray(plane)) > 0 if min(plane.shape) > 2 else plane & False


def minutiae(skeleton: np.ndarray, mask: np.ndarray | None = None) -> np.ndarray:
    """Find endings and bifurcations by crossing number (Arcelli and Sanniti di Baja, 1984).

    The minutiae need the ridges' flow, period and clarity too. For those, the skeleton is drawn as
    a print and the network is run on that drawing, so the qualities are rough. To have them from
    the real image, give the skeleton to `extract_template`.

    Parameters
    ----------
    skeleton
        Anything above 0 is line; that of any library will do.
    mask
        True on the print; by default everywhere.

    Returns
    -------
    numpy.ndarray
        Records as in `Template.minutiae`, the best first and without the false ones that the mask's
        edge, spurs, bridges and breaks make.

    Raises
    ------
    RidgematchError
        If an array has the wrong shape, or holds anything but finite numbers.

    Examples
    --------
    >>> grey = Image.open("samples/synthetic/101_1.png")
    >>> minutiae(thin(enhance(grey)), segment(grey)).dtype.names
    ('x', 'y', 'direction', 'quality', 'kind')
    """
    plane = plane_of(skeleton, "skeleton") > 0
    lines = padded(np.pad(plane[1:-1, 1:-1], 1)[: len(plane), : plane.shape[1]], BLOCK, np.uint8)
    return minutiae_of_skeleton(lines, _blocks(mask, plane))


def singular_points(image: ImageLike) -> np.ndarray:
    """Find cores and deltas by the Poincare index of the orientation (Kawagoe and Tojo, 1984).

    Parameters
    ----------
    image
        A print at 500 dpi, as an array or a Pillow image.

    Returns
    -------
    numpy.ndarray
        Records of `x` and `y` in pixels, `direction` and `kind` (1 core, 2 delta). A core points
        into its opening, and a delta along one of its arms. A whorl has two cores.

    Raises
    ------
    RidgematchError
        If an array has the wrong shape, or holds anything but finite numbers.

    Examples
    --------
    >>> singular_points(Image.open("samples/synthetic/101_1.png"))["kind"][0].item()
    1
    """
    stages = _stages_of(grey_of(image))
    points = find_singular_points(stages.orientation, stages.mask)
    points["x"] += stages.origin[0]
    points["y"] += stages.origin[1]
    return points


def pattern_class(image: ImageLike) -> str | None:
    """Class the ridges' pattern by its cores and deltas (Karu and Jain, 1996).

    Parameters
    ----------
    image
        A print at 500 dpi. Unless it shows a delta, the finger must point about upward.

    Returns
    -------
    str | None
        `arch` (plain or tented), `left_loop`, `right_loop` or `whorl`; or None if too little of the
        pattern is seen. A left loop opens toward the left, and has its delta on the right.

    Raises
    ------
    RidgematchError
        If an array has the wrong shape, or holds anything but finite numbers.

    Examples
    --------
    >>> pattern_class(Image.open("samples/synthetic/102_1.png"))
    'whorl'
    """
    stages = _stages_of(grey_of(image))
    return pattern.pattern_class(stages.orientation, stages.mask)


def ridge_count(skeleton: np.ndarray, p: Any, q: Any) -> int:
    """Count the ridges that the straight line between two points crosses.

    The ridges on which the points themselves lie are not counted.

    Parameters
    ----------
    skeleton
        Anything above 0 is line.
    p, q
        Each an x and a y, or a record of `minutiae` or of `singular_points`.

    Returns
    -------
    int
        Their number.

    Raises
    ------
    RidgematchError
        If a point lies outside the skeleton.

    Examples
    --------
    >>> ridge_count(np.indices((60, 60))[0] % 10 == 0, (5, 10), (40, 50))
    3
    """
    lines = plane_of(skeleton, "skeleton") > 0
    return count_ridges(lines, _pixel(p, "p", lines), _pixel(q, "q", lines))


def _pixel(point: Any, name: str, plane: np.ndarray) -> tuple[int, int]:
    fields = getattr(getattr(point, "dtype", None), "names", None) or ()
    with about(name):
        place = numbers_of((point["x"], point["y"]) if {"x", "y"} <= set(fields) else point)
        height, width = plane.shape
        if (
            place.shape != (2,)
            or not ((place >= -0.5) & (place < (width - 0.5, height - 0.5))).all()
        ):
            raise refused(f"must be an x and a y within the skeleton's {width}x{height} pixels")
    return round(float(place[0])), round(float(place[1]))


def _stages_of(grey: np.ndarray) -> Stages:
    if not np.array_equal(grey, getattr(_LATEST, "grey", ())):
        _LATEST.stages, _LATEST.grey = extract(grey), grey.copy()
    return _LATEST.stages


def _field(image: ImageLike, name: str, elsewhere: Any) -> np.ndarray:
    stages = _stages_of(grey := grey_of(image))
    pixels = getattr(stages, name).repeat(BLOCK, 0).repeat(BLOCK, 1)
    return cropping.placed(pixels, stages.origin, grey.shape, elsewhere)


def _blocks(mask: np.ndarray | None, like: np.ndarray) -> np.ndarray:
    """A block is inside if its middle is."""
    inside = np.ones(like.shape, bool) if mask is None else plane_of(mask, "mask", like) > 0
    rows, columns = (
        np.minimum(np.arange(0, side, BLOCK) + BLOCK // 2, side - 1) for side in like.shape
    )
    return np.ascontiguousarray(inside[rows][:, columns])
