"""Linear least squares inside a kernel, where LAPACK cannot be called without allocating.

The matrix has one row more than unknowns: the right-hand side, and after `solve` the solution.
"""

import numpy as np

from ...extract.compiling import inline, step
from ..core.geometry import ZERO
from .records import UNKNOWNS

_RUN = 32  # equations; whole runs leave no slow remainder
_LEAST_PIVOT = np.float32(1e-4)  # of its diagonal element, as rounding could take it below 0


@inline
def clear(normal: np.ndarray) -> None:
    for row in range(UNKNOWNS + 1):
        for column in range(UNKNOWNS + 1):
            normal[row, column] = 0


@step
def add_equations(
    equations: np.ndarray, count: int, weight: np.float32, normal: np.ndarray
) -> None:
    """Add the products of the rows of `equations`, four at a time, over `count` columns."""
    padded = -(-count // _RUN) * _RUN
    for row in range(UNKNOWNS + 1):
        for at in range(count, padded):
            equations[row, at] = 0
    for column in range(0, UNKNOWNS, 4):
        a, b = equations[column], equations[column + 1]
        c, d = equations[column + 2], equations[column + 3]
        for row in range(column, UNKNOWNS + 1):
            values, p, q, r, s = equations[row], ZERO, ZERO, ZERO, ZERO
            for at in range(padded):
                p, q = p + values[at] * a[at], q + values[at] * b[at]
                r, s = r + values[at] * c[at], s + values[at] * d[at]
            for further, product in enumerate((p, q, r, s)):
                normal[row, column + further] += weight * product


@step
def solve(normal: np.ndarray) -> None:
    """Solve in place, by Cholesky's method."""
    for column in range(UNKNOWNS):
        least = _LEAST_PIVOT * normal[column, column]
        for row in range(column, UNKNOWNS + 1):
            value = normal[row, column]
            for earlier in range(column):
                value -= normal[row, earlier] * normal[column, earlier]
            if row == column:
                normal[row, column] = np.sqrt(max(value, least))
            else:
                normal[row, column] = value / normal[column, column]
    for row in range(UNKNOWNS - 1, -1, -1):
        for later in range(row + 1, UNKNOWNS):
            normal[UNKNOWNS, row] -= normal[later, row] * normal[UNKNOWNS, later]
        normal[UNKNOWNS, row] /= normal[row, row]
