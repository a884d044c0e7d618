"""Prints and minutiae on axes, in the template's coordinates."""

from typing import Any, NamedTuple

import cv2
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgba_array
from matplotlib.lines import Line2D

from ..extract import Template
from ..extract.template import (
    CELL_SIDE,
    KIND_NAMES,
    ORIENTATION_STEPS,
    PERIODS,
    PHASE_STEPS,
    positions,
)
from .lettering import legible
from .shown_print import ShownPrint, marked_image

BLUE, ORANGE, GREEN, GREY = "#0072b2", "#d55e00", "#009e73", "#666666"  # safe for colour blindness
_KIND_STYLES = ((GREEN, "D"), (ORANGE, "o"), (BLUE, "s"))
_TAIL = 14  # pixels
_MARGIN = 20


class Backdrop(NamedTuple):
    """The best picture there is of a print, 0 black to 1 white, and where its corner lies."""

    image: np.ndarray
    origin: tuple[int, int]


def backdrop_of(subject: ShownPrint) -> Backdrop:
    """The image; else the ridges redrawn from the template; else blank paper."""
    template, stages = subject.template, subject.stages
    if marked := marked_image(template):
        return Backdrop(_stretched(marked.image), marked.origin)
    if stages:
        left, top, width, height = 4 * np.array(cv2.boundingRect(stages.mask.view(np.uint8)))
        left, top = max(0, left - _MARGIN), max(0, top - _MARGIN)
        part = stages.image[top : top + height + 2 * _MARGIN, left : left + width + 2 * _MARGIN]
        corner = stages.origin[0] + int(left), stages.origin[1] + int(top)
        return Backdrop(_stretched(part), corner)
    if template.cells.size:
        return Backdrop(0.7 - 0.3 * redrawn_ridges(template), template.origin)
    points = positions(template) if len(template) else np.zeros((1, 2))
    left, top = points.min(0).astype(int) - _MARGIN
    width, height = np.ptp(points, axis=0).astype(int) + 2 * _MARGIN
    return Backdrop(np.broadcast_to(0.96, (height, width)), (left, top))


def _stretched(grey: np.ndarray) -> np.ndarray:
    return (grey - grey.min()) / max(int(np.ptp(grey)), 1)


def redrawn_ridges(template: Template) -> np.ndarray:
    """Draw each cell's wave: 1 on a crest, and -1 in a valley or outside the print."""
    cells = template.cells.repeat(CELL_SIDE, 0).repeat(CELL_SIDE, 1)
    y, x = np.indices(cells.shape) % CELL_SIDE - (CELL_SIDE - 1) / 2
    angle = cells["orientation"] * np.pi / ORIENTATION_STEPS
    turns = (
        cells["phase"] / PHASE_STEPS
        + (y * np.cos(angle) - x * np.sin(angle)) / PERIODS[cells["period"]]
    )
    return cv2.GaussianBlur(
        np.where(cells["clarity"] > 0, np.cos(2 * np.pi * turns), -1), (0, 0), 1
    )


def draw_image(
    axes: Axes, image: np.ndarray, origin: tuple[float, float], scale: int = 1, **style: Any
) -> Any:
    """An image, each of whose values covers `scale` pixels, on axes without ticks."""
    left, top = origin[0] - 0.5, origin[1] - 0.5
    extent = left, left + scale * image.shape[1], top + scale * image.shape[0], top
    if not any(image.strides):  # blank paper needs no pixels, however large
        image = image[:1, :1]
    axes.set_axis_off()
    return axes.imshow(image, extent=extent, **{"cmap": "gray", **style})


def draw_backdrop(axes: Axes, backdrop: Backdrop, shift: tuple[float, float] = (0, 0)) -> None:
    """Pale, so that marks on it stand out."""
    origin = backdrop.origin[0] + shift[0], backdrop.origin[1] + shift[1]
    draw_image(axes, backdrop.image, origin, vmin=-0.7, vmax=1)


def draw_minutiae(
    axes: Axes, template: Template, shift: tuple[float, float] = (0, 0), size: float = 30
) -> None:
    """Shape and colour show the type, a tail the direction, and strength the quality."""
    minutiae, points = template.minutiae, positions(template) + shift
    quality = minutiae["quality"] if minutiae["quality"].any() else np.ones(len(minutiae))
    tips = points + _TAIL * np.column_stack(
        [np.cos(minutiae["direction"]), np.sin(minutiae["direction"])]
    )
    for kind, (colour, marker) in enumerate(_KIND_STYLES):
        chosen = minutiae["kind"] == kind
        if chosen.any():
            colours = to_rgba_array(colour, alpha=0.25 + 0.75 * quality[chosen])
            x, y = points[chosen].T
            axes.scatter(
                x,
                y,
                size,
                marker=marker,
                facecolors="none",
                edgecolors=colours.tolist(),
                linewidths=1.4,
            )
            tails = list(np.stack([points[chosen], tips[chosen]], axis=1))
            axes.add_collection(LineCollection(tails, colors=colours, linewidths=1.4))


def minutia_legend(axes: Axes, *templates: Template) -> None:
    """Below the axes, for the types that occur."""
    kinds = sorted({int(kind) for template in templates for kind in template.minutiae["kind"]})
    handles = [
        Line2D(
            [],
            [],
            color=_KIND_STYLES[k][0],
            marker=_KIND_STYLES[k][1],
            fillstyle="none",
            linestyle="",
        )
        for k in kinds
    ]
    if handles:
        names = [KIND_NAMES[kind] for kind in kinds]
        axes.legend(
            handles, names, loc="upper center", bbox_to_anchor=(0.5, 0), ncols=3, frameon=False
        )


def short_name(subject: ShownPrint) -> str:
    """The end of a path, safe from matplotlib's maths. Draw it in its `families_for`."""
    name = legible(subject.name[-37:])
    return (name if len(name) <= 36 else "..." + name[-33:]).replace("$", r"\$")
