"""How large the variables of a model are likely to be, judged from its figures alone.

Scaling after Curtis and Reid (1972), made robust. With all sizes as logarithms to base 2, column j has the size m[j]
and row i the size r[i], and these minimise

    sum |log a[i, j] + m[j] - r[i]|  +  sum w |log limit[i] - r[i]|  +  sum w |log bound[j] - m[j]|.

A yes-or-no column has m[j] = 0. A change of unit shifts the answer by exactly that change. Absolute values in place of
squares keep a cap of 1e12 that stands for "no limit", or a smallest run of 0.001, from pulling the sizes their way.
The minimum is approached by iteratively reweighted least squares, over the rows and the columns in turn.
"""

import numpy as np
from numpy.typing import NDArray

from app.planning.solvers.mip_model import Floats, Matrix

SWEEPS = 24
LOOSE_WEIGHT = 0.3
"""The weight w of a bound or an inequality's limit, which may be far from any value. An equation's is 1."""
ROUND_OFF = 1e-24
"""No choice of units makes a real figure this small, so it says nothing of any size."""
CLOSE = 2.0
"""Differences below this many doublings count by their square."""


def column_sizes(matrix: Matrix) -> Floats:
    """The logarithm to base 2 of each column's typical value. Every factor of `matrix` must be other than 0."""
    rows, columns, logs = matrix.rows, matrix.columns, np.log2(np.abs(matrix.factors).clip(ROUND_OFF))
    equation = matrix.row_lower == matrix.row_upper
    by_row = _Sizes(matrix.row_lower, matrix.row_upper, np.where(equation, 1.0, LOOSE_WEIGHT))
    by_column = _Sizes(matrix.lower, matrix.upper, np.full(len(matrix.cost), LOOSE_WEIGHT))
    binary = matrix.binary
    by_column.pin(binary)
    for sweep in range(SWEEPS):
        robust = sweep >= SWEEPS // 4
        by_row.fit(rows, logs + by_column.size[columns], by_column.known[columns], robust=robust)
        by_column.fit(columns, by_row.size[rows] - logs, by_row.known[rows], robust=robust)
        by_column.pin(binary)
    return np.where(matrix.whole, np.maximum(by_column.size, 0.0), by_column.size)


class _Sizes:
    """Of the rows, or of the columns. One is unknown until a chain of factors links it to a limit or a bound."""

    def __init__(self, lower: Floats, upper: Floats, weight: Floats) -> None:
        limit = np.maximum(*(np.where(np.isfinite(side), np.abs(side), 0.0) for side in (lower, upper)))
        self.known = limit > ROUND_OFF
        self._own, self._own_weight = np.log2(np.where(self.known, limit, 1.0)), weight * self.known
        self.size: Floats = self._own.copy()

    def pin(self, chosen: NDArray[np.bool_]) -> None:
        self.size[chosen], self.known[chosen] = 0.0, True

    def fit(self, owners: NDArray[np.int32], suggested: Floats, usable: NDArray[np.bool_], *, robust: bool) -> None:
        """Move each size to the weighted mean of its own limit and of what its factors suggest."""
        weights, own_weight = usable.astype(np.float64), self._own_weight
        if robust:
            weights /= np.maximum(np.abs(suggested - self.size[owners]), CLOSE)
            own_weight = own_weight / np.maximum(np.abs(self._own - self.size), CLOSE)
        total = np.bincount(owners, weights, len(self.size)) + own_weight
        self.known = total > 0
        weighted = np.bincount(owners, weights * suggested, len(self.size)) + own_weight * self._own
        self.size = weighted / np.where(self.known, total, 1.0)
