"""The warp: a quadratic map from a small print U onto V, for skin that stretches and bends."""

import numpy as np

from ...extract.compiling import Record, inline
from ..core.geometry import HALF, ONE, ZERO, moved, turned
from ..preparation.ridge_waves import (
    MARGIN,
    SIDE,
    TINY,
    cell_centre,
    cells_of,
    wave_clarity,
    wave_phase,
    wave_vector,
)
from ..robust.overlay import look_up
from .nearest import nearest_minutia
from .records import TERMS, UNKNOWNS

Point = tuple[np.float32, np.float32]


@inline
def lay_out_terms(u: Record, small: Record) -> None:
    """The terms of each cell, which all warps of U share."""
    small.middle_x = u.left + HALF * SIDE * (u.columns - MARGIN - 1)
    small.middle_y = u.top + HALF * SIDE * (u.rows - 1)
    for cell in range(u.rows * u.columns):
        terms = terms_at(small, cell_centre(u, cell))
        for term in range(TERMS):
            small.terms[term, cell] = terms[term]


@inline
def terms_at(small: Record, point: Point) -> tuple[np.float32, ...]:
    x, y = point[0] - small.middle_x, point[1] - small.middle_y
    return ONE, x, y, x * x, x * y, y * y


@inline
def start_warp(motion: Record, small: Record) -> None:
    """Make the warp this rigid motion."""
    x, y = moved(motion, small.middle_x, small.middle_y)
    cos, sin = motion.cos, motion.sin
    coefficients = x, cos, -sin, ZERO, ZERO, ZERO, y, sin, cos, ZERO, ZERO, ZERO
    for unknown in range(UNKNOWNS):
        small.warp[unknown] = small.rigid[unknown] = coefficients[unknown]


@inline
def linear_part(small: Record) -> tuple[np.float32, ...]:
    """The slopes of x by x and by y, and of y by x and by y, in the middle of U."""
    return small.warp[1], small.warp[2], small.warp[TERMS + 1], small.warp[TERMS + 2]


@inline
def rigid_part(small: Record, motion: Record) -> np.float32:
    """Fill in the motion that is nearest to the warp; returns by how much the warp enlarges."""
    xx, xy, yx, yy = linear_part(small)
    cos, sin = HALF * (xx + yy), HALF * (yx - xy)
    scale = np.sqrt(cos * cos + sin * sin + TINY)
    motion.cos, motion.sin = cos / scale, sin / scale
    x, y = turned(motion.cos, motion.sin, small.middle_x, small.middle_y)
    motion.a, motion.b = small.warp[0] - x, small.warp[TERMS] - y
    return scale


@inline
def warped(small: Record, point: Point) -> Point:
    """A point of U in the frame of V."""
    terms, x, y = terms_at(small, point), ZERO, ZERO
    for term in range(TERMS):
        x += terms[term] * small.warp[term]
        y += terms[term] * small.warp[TERMS + term]
    return x, y


@inline
def warped_back(small: Record, point: Point) -> Point:
    """A point of V in the frame of U, by two of Newton's steps; good only near U."""
    xx, xy, yx, yy = linear_part(small)
    x, y, area = small.middle_x, small.middle_y, xx * yy - xy * yx + TINY
    for _ in range(2):
        z, t = warped(small, (x, y))
        dx, dy = (point[0] - z) / area, (point[1] - t) / area
        x, y = x + yy * dx - xy * dy, y + xx * dy - yx * dx
    return x, y


@inline
def warp_minutiae(u: Record, v: Record, reach: np.float32, settings: Record, small: Record) -> None:
    """Find each minutia of U its nearest `mate`, their `misfit`, and their offset."""
    xx, xy, yx, yy = linear_part(small)
    for i in range(u.count):
        x, y = warped(small, (u.x[i], u.y[i]))
        cos, sin = xx * u.cos[i] + xy * u.sin[i], yx * u.cos[i] + yy * u.sin[i]
        length = np.sqrt(cos * cos + sin * sin + TINY)
        heading = cos / length, sin / length
        k, small.misfit[i] = nearest_minutia(v, (x, y), heading, reach, settings.small_turn)
        small.mate[i], small.off_x[i], small.off_y[i] = k, v.x[k] - x, v.y[k] - y


@inline
def warp_cells(u: Record, v: Record, waves: np.ndarray, work: Record, small: Record) -> None:
    """Tell how the wave of V under each cell of U differs in phase, direction and period."""
    own = waves[cells_of(u)]
    for cell in range(len(own)):
        work.cell_x[cell] = work.cell_y[cell] = 0
    for term in range(TERMS):
        by_x, by_y, values = small.warp[term], small.warp[TERMS + term], small.terms[term]
        for cell in range(len(own)):
            work.cell_x[cell] += by_x * values[cell]
            work.cell_y[cell] += by_y * values[cell]
    look_up(len(own), v, waves[cells_of(v)], work)
    _compare_waves(own, work, small)


@inline
def _compare_waves(own: np.ndarray, work: Record, small: Record) -> None:
    """`wave_x` and `wave_y` get V's wave vector, turned round to point as U's does."""
    xx, xy, yx, yy = linear_part(small)
    for cell in range(len(own)):
        mine, other = own[cell], work.other[cell]
        (x, y), (z, t) = wave_vector(mine), wave_vector(other)
        seen_x, seen_y = xx * z + yx * t, xy * z + yy * t  # V's wave, as it lies on U
        along = x * seen_x + y * seen_y
        first, second = x * x + y * y + TINY, seen_x * seen_x + seen_y * seen_y + TINY
        sign = ONE if along > ZERO else -ONE
        there = wave_phase(other) + work.cell_x[cell] * z + work.cell_y[cell] * t
        work.lag[cell] = wave_phase(mine) - sign * there
        work.weight[cell] = wave_clarity(mine) * wave_clarity(other)
        small.askew[cell] = max(ONE - along * along / (first * second), ZERO)
        small.period_gap[cell] = abs(first - second) / (first + second)
        small.wave_x[cell], small.wave_y[cell] = sign * z, sign * t
