"""A template as it would be of the image enlarged, stretched or mirrored."""

from dataclasses import replace

import numpy as np

from . import (
    CELL_SIDE,
    MAX_CELLS_ACROSS,
    ORIENTATION_STEPS,
    PERIODS,
    PHASE_STEPS,
    Template,
    minutiae_of,
)


def rescaled(template: Template, factor: float) -> Template:
    """Multiply all lengths by `factor`, about the origin of the coordinates."""
    minutiae = template.minutiae.copy()
    minutiae["x"] *= factor
    minutiae["y"] *= factor
    if template.firm_spot:
        x, y, radius = (round(length * factor) for length in template.firm_spot)
        template = replace(template, firm_spot=(x, y, radius))
    if not template.cells.size:
        return replace(template, minutiae=minutiae)
    left, top = (round(corner * factor) for corner in template.origin)
    height, width = template.cells.shape
    rows, down = _nearest_cells(height, template.origin[1], top, factor)
    columns, across = _nearest_cells(width, template.origin[0], left, factor)
    cells = template.cells[rows[:, None], columns]
    # Each new cell takes the wave of the old one under it, carried on to its own centre.
    angle = cells["orientation"] * (np.pi / ORIENTATION_STEPS)
    turns = (down[:, None] * np.cos(angle) - across * np.sin(angle)) / PERIODS[cells["period"]]
    cells["phase"] = np.rint(cells["phase"] + turns * PHASE_STEPS) % PHASE_STEPS
    steps = round(np.log(factor) / np.log(PERIODS[1] / PERIODS[0]))
    cells["period"] = (cells["period"].astype(int) + steps).clip(0, len(PERIODS) - 1)
    return replace(template, minutiae=minutiae, cells=cells, origin=(left, top))


def mirrored(template: Template) -> Template:
    """Left and right exchanged."""
    old, cells = template.minutiae, template.cells[:, ::-1].copy()
    if cells.size:
        both_edges = 2 * template.origin[0] + cells.shape[1] * CELL_SIDE - 1
    else:
        both_edges = old["x"].min() + old["x"].max()
    # A level wave keeps its normal; every other normal comes out reversed, and its phase with it.
    reversed_ = cells["orientation"] != 0
    cells["phase"] = np.where(reversed_, -cells["phase"].astype(int), cells["phase"]) % PHASE_STEPS
    cells["orientation"] = -cells["orientation"].astype(int) % ORIENTATION_STEPS
    x, direction = (both_edges - old["x"]).clip(0), np.pi - old["direction"]
    spot = template.firm_spot
    return replace(
        template,
        minutiae=minutiae_of(x, old["y"], direction, old["quality"], old["kind"]),
        cells=cells,
        firm_spot=spot and (max(round(both_edges - spot[0]), 0), spot[1], spot[2]),
    )


def stretched(template: Template, x: float, y: float) -> Template:
    """The minutiae alone, with each axis times its own factor."""
    old = template.minutiae
    direction = np.arctan2(y * np.sin(old["direction"]), x * np.cos(old["direction"]))
    return Template(minutiae_of(x * old["x"], y * old["y"], direction, old["quality"], old["kind"]))


def with_y_reversed(template: Template) -> Template:
    """Minutiae read in the wrong sense of y: mirrored in place, but not in direction."""
    minutiae = template.minutiae.copy()
    minutiae["y"] = minutiae["y"].min() + minutiae["y"].max() - minutiae["y"]
    return replace(template, minutiae=minutiae)


def _nearest_cells(
    count: int, old_corner: int, corner: int, factor: float
) -> tuple[np.ndarray, np.ndarray]:
    """Find along one axis the old cell under each new one, and the pixels from its centre."""
    middle = (CELL_SIDE - 1) / 2
    centres = (
        corner + middle + CELL_SIDE * np.arange(np.clip(round(count * factor), 1, MAX_CELLS_ACROSS))
    )
    before = centres / factor - old_corner - middle
    nearest = np.rint(before / CELL_SIDE).astype(int).clip(0, count - 1)
    return nearest, before - CELL_SIDE * nearest
