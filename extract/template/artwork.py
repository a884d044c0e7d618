"""Artwork: ornaments, stamps, codes and cloth, whose lines are as fine as a finger's ridges.

No one sign gives them all away, and a real print may show any one. So each sign counts only by how
far it goes beyond what real prints show, and the signs add up. An unknown design then errs toward
artwork, which a classifier free to learn any shape did not.
"""

from typing import NamedTuple

import numpy as np

from ..compiling import Record, inline, kernel
from ..models import MODELS
from . import CLARITY_STEPS, ORIENTATION_STEPS, Template
from .memory import remembered

MOST_EVIDENCE = 5.0  # log odds from one sign, which alone must refuse nothing
_CELLS_A_MINUTIA = 32  # of a usual print
_TELLING = 700  # cells from which the flow of a print is no longer plain by chance
_DOUBLED = np.exp(2j * np.pi * np.arange(ORIENTATION_STEPS) / ORIENTATION_STEPS)


class Signs(NamedTuple):
    """Measures of a template, each of which rises toward artwork."""

    few_minutiae: float
    many_minutiae: float
    unsure_minutiae: float
    close_minutiae: float
    unclear: float
    hollow: float  # the readable part is a ring or a net
    wide_lines: float
    uneven_spacing: float
    even_spacing: float
    sharp_turns: float  # a finger's flow has them only at its cores and deltas
    straight: float
    concentric: float
    symmetric: float  # the same after half a turn


@remembered
def artwork_odds(template: Template) -> float:
    """The log odds that no finger made a template; minus infinity without a ridge map."""
    if not template.cells["clarity"].any():
        return -np.inf
    return float(MODELS["artwork"]["bias"]) + evidence(signs_of(template), "template")


def evidence(signs: tuple[float, ...], kind: str) -> float:
    """What these signs add to the log odds."""
    usual, weight = MODELS["artwork"][f"{kind}.usual"], MODELS["artwork"][f"{kind}.weight"]
    return float(np.minimum(weight * np.maximum(signs - usual, 0), MOST_EVIDENCE).sum())


def signs_of(template: Template) -> Signs:
    """The template must have a ridge map."""
    count, (quality, gap) = len(template), _measure_minutiae(template.minutiae)
    area, clarity, period, spread, *middle = _measure_cells(template.cells)
    straight, concentric, symmetric, turns, spanned = _measure_flow(template.cells, *middle)
    surplus, telling = count**0.5 - (area / _CELLS_A_MINUTIA) ** 0.5, min(area / _TELLING, 1)
    return Signs(
        few_minutiae=-surplus,
        many_minutiae=surplus,
        unsure_minutiae=(0.9 - quality) * min(count / 10, 1) ** 0.5,
        close_minutiae=(3 - gap) * min(count / 20, 1),
        unclear=-clarity,
        hollow=1 - area / spanned,
        wide_lines=period,
        uneven_spacing=spread,
        even_spacing=-telling * np.log(0.1 + spread / 2.5),
        sharp_turns=telling * turns**0.5,
        straight=-telling * np.log(1.01 - straight),
        concentric=-telling * np.log(1.02 - concentric),
        symmetric=-telling * np.log(1.02 - symmetric),
    )


@kernel
def _measure_minutiae(minutiae: np.ndarray) -> tuple[float, float]:
    """Give their mean quality, and the mean log of the distance from each to the nearest other."""
    quality = gap = 0.0
    for i in range(len(minutiae)):
        nearest = 99.0**2
        for k in range(len(minutiae)):
            squared = (minutiae[i].x - minutiae[k].x) ** 2 + (minutiae[i].y - minutiae[k].y) ** 2
            nearest = min(nearest, squared) if i != k else nearest
        quality, gap = quality + minutiae[i].quality, gap + np.log(1 + nearest) / 2
    return quality / max(len(minutiae), 1), gap / max(len(minutiae), 1)


@kernel
def _measure_cells(cells: np.ndarray) -> tuple[float, float, float, float, float, float]:
    """The readable cells, their clarity, the mean and spread of their periods, and their middle."""
    area = total = period = squares = row = column = np.int64(0)
    for at in np.ndindex(cells.shape):
        cell: Record = cells[at]
        weight, steps = np.int64(cell.clarity), np.int64(cell.period)
        area, total = area + (weight > 0), total + weight
        period, squares = period + weight * steps, squares + weight * steps * steps
        row, column = row + weight * at[0], column + weight * at[1]
    mean = period / total
    spread = np.sqrt(max(squares / total - mean * mean, 0))
    return float(area), total / area / CLARITY_STEPS, mean, spread, row / total, column / total


@kernel
def _measure_flow(cells: np.ndarray, row: float, column: float) -> tuple[float, ...]:
    """How straight, concentric and symmetric it is; its sharp turns; and the cells it spans."""
    along, around, alike, total, squares = 0j, 0j, 0.0, 0.0, 0.0
    for y, x in np.ndindex(cells.shape):
        cell: Record = cells[y, x]
        weight = np.float64(cell.clarity)
        if weight:
            flow = _flow_at(cells, y, x)
            away = x - column + 1j * (row - y)
            along, total, squares = along + flow, total + weight, squares + weight * weight
            around += flow * away * away * (1 / (away.real**2 + away.imag**2 + 1e-6))
            opposite = _flow_at(cells, round(2 * row) - y, round(2 * column) - x)
            alike += flow.real * opposite.real + flow.imag * opposite.imag
    turns, spanned = _sharp_turns(cells), float(_spanned(cells))
    return abs(along) / total, abs(around) / total, alike / squares, turns, spanned


@inline
def _flow_at(cells: np.ndarray, y: int, x: int) -> complex:
    is_inside = 0 <= y < cells.shape[0] and 0 <= x < cells.shape[1]
    return cells[y, x].clarity * _DOUBLED[cells[y, x].orientation] if is_inside else 0j


@inline
def _sharp_turns(cells: np.ndarray) -> float:
    """The share of the pairs of clear cells two apart that differ in flow by over 45 degrees."""
    turns = pairs = 0
    for down, across in ((2, 0), (0, 2)):
        for row in range(down, cells.shape[0]):
            line, earlier = cells[row, across:], cells[row - down]
            for at in range(len(line)):
                is_clear = min(line[at].clarity, earlier[at].clarity) > 2
                turn = np.int64(line[at].orientation) - np.int64(earlier[at].orientation)
                off_square = abs(turn % ORIENTATION_STEPS - ORIENTATION_STEPS // 2)
                turns += is_clear & (off_square < ORIENTATION_STEPS // 4)
                pairs += is_clear
    return turns / (pairs + 1)


@inline
def _spanned(cells: np.ndarray) -> int:
    """The cells from the first readable one of each row to its last."""
    count = 0
    for row in range(cells.shape[0]):
        first, last = cells.shape[1], -1
        for column in range(cells.shape[1]):
            if cells[row, column].clarity:
                first, last = min(first, column), column
        count += max(last - first + 1, 0)
    return count
