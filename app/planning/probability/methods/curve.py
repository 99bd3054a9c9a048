"""The margin that a row of yes-or-no decisions needs, as a function of one linear figure: its size.

Where all deviations have one law, the size counts the chosen terms and the margin is exact. Otherwise it is the
variance, and the margin is that of a normal law at a level lowered by `NormalError`.
"""

import itertools
import math
from collections.abc import Hashable
from functools import cached_property

import numpy as np
from scipy import special

from app.planning.probability.evaluation.distribution import hoeffding_factor
from app.planning.probability.evaluation.normal_error import NormalError
from app.planning.probability.evaluation.programme import Row
from app.planning.probability.evaluation.sums import Sum, aimed_at
from app.planning.probability.evaluation.terms import Floats

MOST_COUNTED = 600
"""The most like terms whose margin is computed for each count. A longer row goes by its variance."""

MOST_SPLITS = 40
"""The most breakpoints of one curve. Each makes the model tighter and larger."""

_CELLS = 12

Points = list[tuple[float, float]]
"""Points on a curve, each a size and its margin."""

Known = dict[Hashable, dict[int, float]]
"""Margins by count, shared between the rows that have the same laws."""


class Curve:
    def __init__(self, row: Row, level: float, known: Known) -> None:
        self._row, self._level, terms = row, level, row.terms
        self._held = np.flatnonzero(row.scale)
        fixed, added = row.linear(lambda w: (terms.proxy if terms.only_bounded else terms.variance) * w**2)
        laws = [_signature(row, i) for i in range(len(terms))]
        self.counts = len(self._held) <= MOST_COUNTED and len({laws[i] for i in self._held}) == 1
        self._known = known.setdefault((level, *laws), {}) if self.counts else {}
        # Variances are scaled to about 1 for each term, as counts are.
        self._unit = float(added[self._held[0]] if self.counts else np.abs(added).max() or 1.0)
        self._fixed = float(fixed.sum())
        self.factors: Floats = (row.scale != 0) * 1.0 if self.counts else added / self._unit
        self.least, self.most = float(np.minimum(self.factors, 0).sum()), float(np.maximum(self.factors, 0).sum())
        self._splits: set[float] = set()

    def size(self, x: Floats) -> float:
        return float(self.factors @ x[self._row.holders])

    def variance(self, size: Floats) -> Floats:
        return np.maximum(self._fixed + self._unit * size, 0.0)

    def narrow(self, least: float, most: float) -> None:
        slack = 1e-5 * (1 + abs(least) + abs(most)) if math.isfinite(least + most) else 1e-3
        least, most = max(self.least, least - slack), min(self.most, most + slack)
        if self.counts:
            least, most = math.ceil(least), math.floor(most)
        if least <= most:
            self.least, self.most = least, most

    def segments(self) -> list[Points]:
        """The size lies in one of these, and the margin is on or above the line through its points."""
        edges = [self.least, *sorted(s for s in self._splits if self.least < s < self.most), self.most]
        return [_lower_hull(points) for ends in itertools.pairwise(edges) if (points := self._points(*ends))]

    def split_at(self, size: float, worth: float) -> bool:
        """End a segment at this size, if that raises the margin there by more than `worth`."""
        if len(self._splits) >= MOST_SPLITS or not self.least < size < self.most:
            return False
        hulls = (np.array(hull).T for hull in self.segments() if hull[0][0] <= size <= hull[-1][0])
        modelled = min((float(np.interp(size, *hull)) for hull in hulls), default=math.inf)
        if self._points(size, size)[0][1] - modelled <= worth:
            return False
        self._splits |= {size - 0.5, size + 0.5} if self.counts else {size}
        return True

    def split_where_bent(self, share: float) -> None:
        """Split ahead of need, wherever the model is more than this share of the largest margin too low."""
        points = self._points(self.least, self.most)
        worth = share * max(abs(margin) for _, margin in points)
        sizes = sorted({size for size, _ in points})
        for size in sizes[::-1] if self.counts else [sizes[len(sizes) * k // 4] for k in (2, 3, 1)]:
            self.split_at(size, worth)

    @cached_property
    def error(self) -> NormalError:
        return NormalError(self._row.terms, (self._row.offset, self._row.offset + self._row.scale))

    def _points(self, start: float, end: float) -> Points:
        if self.counts:
            return [(count, self._counted(count)) for count in range(math.ceil(start), math.floor(end) + 1)]
        first, last = np.sqrt(self.variance(np.array([start, end]))).tolist()
        deviations = np.linspace(first, last, _CELLS + 1)
        sizes = np.clip((deviations**2 - self._fixed) / self._unit, start, end)
        sizes[[0, -1]] = start, end
        factors = self._margin_factors(deviations**2)
        factors = np.minimum(factors[:-1], factors[1:])
        left = factors * np.where(factors >= 0, deviations[:-1], deviations[1:])
        margins = np.concatenate([left, factors * deviations[1:]])
        return list(zip(np.concatenate([sizes[:-1], sizes[1:]]).tolist(), margins.tolist(), strict=True))

    def _margin_factors(self, variances: Floats) -> Floats:
        """The margin is at least this many standard deviations."""
        level = aimed_at(self._level)
        if self._row.terms.only_bounded:
            return np.full(len(variances), hoeffding_factor(level))
        normal = special.ndtri(np.maximum(level - self.error.at(variances), 0.0))
        factors: Floats = np.maximum(normal, least_factor(self._row, level))
        return factors

    def _counted(self, count: int) -> float:
        if count not in self._known:
            weights, chosen = self._row.offset.copy(), self._held[:count]
            weights[chosen] += self._row.scale[chosen]
            self._known[count] = Sum(self._row.terms, weights).margin(self._level)
        return self._known[count]


def least_factor(row: Row, level: float) -> float:
    """No margin is less than this many standard deviations: 0 by symmetry, or else by Cantelli's inequality."""
    if row.terms.only_bounded or (row.terms.bell_shaped and level >= 0.5):
        return 0.0
    return -math.sqrt((1 - level) / level)


def _signature(row: Row, i: int) -> Hashable:
    term = row.terms.each[i]
    figures = [term.variance, term.below, term.above, term.peak + term.below, row.offset[i], row.scale[i]]
    return term.family, *(f"{figure:.11g}" for figure in (*figures, *np.ravel(term.atoms or ())))


def _lower_hull(points: Points) -> Points:
    hull: Points = []
    for size, margin in sorted(points):
        if hull and size == hull[-1][0]:
            continue
        while len(hull) > 1:
            (first, low), (second, high) = hull[-2:]
            if (high - low) * (size - first) < (margin - low) * (second - first):
                break
            hull.pop()
        hull.append((size, margin))
    return hull
