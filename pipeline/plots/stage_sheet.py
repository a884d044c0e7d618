"""Every stage of one print on one sheet."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from ..extract import Stages, Template
from ..extract.core.settings import BLOCK
from ..extract.study.singular_points import CORE, DELTA, find_singular_points
from ..extract.template import CELL_SIDE, CLARITY_STEPS, ORIENTATION_STEPS, PERIODS
from ..extract.template.measures import print_quality
from ..notices.wording import in_words
from .drawing import (
    BLUE,
    ORANGE,
    backdrop_of,
    draw_backdrop,
    draw_image,
    draw_minutiae,
    minutia_legend,
    short_name,
)
from .lettering import families_for
from .shown_print import ShownPrint

_STROKE_PITCH = 16  # pixels between the strokes that show orientation


def stage_sheet(subject: ShownPrint) -> Figure:
    """Eight panels for an image; for a template, as many as it has the data for."""
    template, backdrop = subject.template, backdrop_of(subject)
    rows, columns = (2, 4) if subject.stages else (1, 4 if template.cells.size else 1)
    inches = 4.7 * rows + 0.7
    figure = Figure(figsize=(max(3.3 * columns, 6), inches))
    figure.subplots_adjust(0.01, 0.65 / inches, 0.99, 1 - 0.8 / inches, wspace=0.06, hspace=0.27)
    panels = list(figure.subplots(rows, columns, squeeze=False).flat)
    if subject.stages:
        _draw_stages(panels, subject.stages)
    elif template.cells.size:
        _draw_ridge_map(panels, template)
    draw_backdrop(panels[-1], backdrop)
    draw_minutiae(panels[-1], template)
    minutia_legend(panels[-1], template)
    panels[-1].set_title(f"{len(template)} minutiae (paler: less sure)")
    (height, width), (left, top) = backdrop.image.shape, backdrop.origin
    for axes in panels[bool(subject.stages) :]:
        axes.set(xlim=(left, left + width), ylim=(top + height, top))
    name = short_name(subject)
    figure.suptitle(
        f"{name}: {in_words(template.dpi)}, quality {print_quality(template)} of 100",
        fontfamily=families_for(name),
    )
    return figure


def _draw_stages(panels: list[Axes], stages: Stages) -> None:
    _draw_fields(
        panels[1:4], stages.clarity, stages.orientation, stages.period, stages.origin, BLOCK
    )
    inside = stages.mask.repeat(BLOCK, 0).repeat(BLOCK, 1)
    images = {
        "Input": (0, stages.image),
        "Enhanced": (4, np.where(inside, -stages.enhanced.clip(-1, 1), 1)),
        "Binary": (5, 1 - stages.binary * inside),
        "Skeleton": (6, 1 - stages.skeleton * inside),
    }
    for title, (place, image) in images.items():
        draw_image(panels[place], image, stages.origin)
        panels[place].set_title(title)


def _draw_ridge_map(panels: list[Axes], template: Template) -> None:
    cells = template.cells
    fields = cells["clarity"] / CLARITY_STEPS, cells["orientation"] * np.pi / ORIENTATION_STEPS
    _draw_fields(panels[:3], *fields, PERIODS[cells["period"]], template.origin, CELL_SIDE)


def _draw_fields(
    panels: list[Axes],
    clarity: np.ndarray,
    orientation: np.ndarray,
    period: np.ndarray,
    origin: tuple[int, int],
    side: int,
) -> None:
    outside = clarity == 0
    shaded = (
        (panels[0], "Mask, by clarity", clarity, {"cmap": "viridis", "vmin": 0, "vmax": 1}),
        (panels[2], "Ridge period (pixels)", period, {"cmap": "cividis"}),
    )
    for axes, title, field, style in shaded:
        image = draw_image(axes, np.ma.masked_array(field, outside), origin, side, **style)
        axes.figure.colorbar(
            image, cax=axes.inset_axes((0.1, -0.06, 0.8, 0.03)), orientation="horizontal"
        )
        axes.set_title(title)
    every = _STROKE_PITCH // side
    rows, columns = every * np.argwhere(~outside[::every, ::every]).T
    centres = (np.column_stack([columns, rows]) + 0.5) * side + origin
    half = (
        0.4
        * _STROKE_PITCH
        * np.column_stack([np.cos(orientation[rows, columns]), np.sin(orientation[rows, columns])])
    )
    draw_image(panels[1], outside, origin, side, vmin=-12, vmax=1)
    panels[1].add_collection(
        LineCollection(list(np.stack([centres - half, centres + half], 1)), colors=BLUE)
    )
    angles, mask = (
        f.repeat(side // BLOCK, 0).repeat(side // BLOCK, 1) for f in (orientation, ~outside)
    )
    points = find_singular_points(angles, mask)
    for kind, marker in ((CORE, "o"), (DELTA, "^")):
        own = points[points["kind"] == kind]
        panels[1].scatter(
            own["x"] + origin[0],
            own["y"] + origin[1],
            90,
            "none",
            marker=marker,
            edgecolors=ORANGE,
            linewidths=2,
            zorder=3,
        )
    panels[1].set_title("Orientation, cores and deltas")
