"""Sums that take finitely many values."""

import math

import numpy as np
from scipy import fft

from app.planning.probability.evaluation.distribution import Distribution
from app.planning.probability.evaluation.terms import Floats, Laws

MOST_LISTED = 20_000
"""Up to this many combinations are listed one by one."""

MOST_CELLS, ROUNDED_CELLS = 2**19, 2**17
"""Values with a common step are added up exactly on a grid of at most the first size. Others are rounded to one of
the second."""

QUICK_WORK = 2**18
"""Cells times rounds of convolution."""


class Atoms(Distribution):
    """The true sum exceeds the listed one by something between the two figures of `slip`."""

    def __init__(self, values: Floats, chances: Floats, slip: tuple[float, float] = (0.0, 0.0)) -> None:
        order = np.argsort(values, kind="stable")
        self.values, self.chances, self.slip = values[order], chances[order], slip
        self._running = np.concatenate([[0.0], np.cumsum(self.chances)])

    def at_most(self, limit: float) -> tuple[float, float]:
        places = np.searchsorted(self.values, [limit - self.slip[1], limit - self.slip[0]], side="right")
        lower, upper = self._running[places].tolist()
        return lower, upper

    def overrun(self, limit: float) -> float:
        return float(np.maximum(self.values - self.values @ self.chances - limit, 0.0) @ self.chances)

    def quantile(self, level: float, side: int) -> float:
        place = min(int(np.searchsorted(self._running[1:], level)), len(self.values) - 1)
        return float(self.values[place]) + self.slip[1 - side]


def _can_be_listed(laws: Laws) -> bool:
    return sum(math.log(len(values)) for values, _ in laws) <= math.log(MOST_LISTED)


def adds_up_quickly(laws: Laws) -> bool:
    """Whether the laws add up quickly and exactly. A few are tried first, which usually shows that they do not."""
    if _can_be_listed(laws):
        return True
    span = math.fsum(abs(values[-1] - values[0]) for values, _ in laws)
    rises = (np.concatenate([np.abs(values - values[0]) for values, _ in some]) for some in (laws[:9], laws))
    return all(_step(each, span, QUICK_WORK / math.log2(len(laws) + 1)) for each in rises)


def add_up(laws: Laws) -> Atoms:
    if _can_be_listed(laws):
        sums, chances = np.zeros(1), np.ones(1)
        for values, weights in laws:
            sums, chances = np.add.outer(sums, values).ravel(), np.outer(chances, weights).ravel()
        return Atoms(sums, chances)
    rises = [values - values.min() for values, _ in laws]
    span = math.fsum(rise.max() for rise in rises)
    step = _step(np.concatenate(rises), span, MOST_CELLS) or span / ROUNDED_CELLS
    cells = [np.rint(rise / step).astype(np.int64) for rise in rises]
    errors = [rise - cell * step for rise, cell in zip(rises, cells, strict=True)]
    grids = (np.bincount(cell, weights) for cell, (_, weights) in zip(cells, laws, strict=True))
    chances = convolved([np.asarray(grid, dtype=np.float64) for grid in grids])
    start = math.fsum(values.min() for values, _ in laws)
    slip = math.fsum(error.min() for error in errors), math.fsum(error.max() for error in errors)
    return Atoms(start + step * np.arange(len(chances)), chances, slip)


def _step(rises: Floats, span: float, most_cells: float) -> float | None:
    """The common step, by Euclid's algorithm on all the values at once."""
    step = float(rises.max())
    while step * most_cells >= span:
        if math.isclose(count := round(span / step), span / step, rel_tol=1e-9):
            step = span / count  # a common step divides the span too, and this sheds the round-off
        left = np.abs(rises - step * np.rint(rises / step))
        if left.max() <= 1e-11 * span:
            return step
        step = float(left[left > 1e-11 * span].min())
    return None


def convolved(parts: list[Floats]) -> Floats:
    """The probabilities of a sum on a grid, from those of its independent parts."""
    if len(parts) == 1:
        return parts[0]
    first, second = convolved(parts[::2]), convolved(parts[1::2])
    if min(len(first), len(second)) <= 256:
        return np.convolve(first, second)
    count = len(first) + len(second) - 1
    size = fft.next_fast_len(count, real=True)
    return np.maximum(np.fft.irfft(np.fft.rfft(first, size) * np.fft.rfft(second, size), size)[:count], 0.0)
