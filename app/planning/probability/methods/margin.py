"""What is known of the margin that one row must keep between its mean load and its limit.

The true margin is a quantile. Everything here lies below it, so a model built from it gives a bound.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from app.planning.probability.evaluation.distribution import hoeffding_factor
from app.planning.probability.evaluation.programme import Programme, Row
from app.planning.probability.evaluation.sums import Sum, aimed_at, least_accepted
from app.planning.probability.evaluation.terms import NORMAL, Floats
from app.planning.probability.methods.curve import Curve, Known, least_factor
from app.planning.probability.methods.formulation import Formulation, is_binary, reach
from app.planning.solvers.mip_model import Linear, total, weighted


@dataclass(frozen=True)
class Pattern:
    """The true margin when the terms' holders have these values."""

    values: Floats
    margin: float


class Margin:
    def __init__(self, programme: Programme, row: Row, level: float, known: Known) -> None:
        self.row, self.level, terms = row, level, row.terms
        self.held = row.holders[row.scale != 0]
        self.exact = self._exact_figure()
        self.convex = terms.only_bounded or (terms.bell_shaped and level >= 0.5)
        self.binary = is_binary(programme, self.held)
        self._whole = bool(programme.whole[self.held].all())
        on_curve = self.binary and len(self.held) > 0 and terms.observed is None and least_accepted(level) < 1
        self.curve = Curve(row, level, known) if on_curve else None
        self._tangents: list[Floats] = []
        self._patterns: dict[bytes, Pattern] = {}
        if self.convex and not self.binary and self.exact is None:
            self._tangents.append(Sum(terms, row.offset + row.scale).tangent(level))

    def _exact_figure(self) -> Callable[[Floats], Floats] | None:
        """The margin is linear in the worst case, for a single term, and where no decision changes it."""
        row, terms = self.row, self.row.terms
        if least_accepted(self.level) == 1:
            return terms.pessimistic
        if len(terms) == 1:
            up, down = (Sum(terms, np.array([sign])).margin(self.level) for sign in (1.0, -1.0))
            return lambda weights: np.abs(weights) * np.where(weights > 0, up, down)
        if len(self.held) == 0:
            each = Sum(terms, row.offset).margin(self.level) / len(terms)
            return lambda weights: np.full(len(weights), each)
        return None

    def learn(self, x: Floats, short: float) -> bool:
        """Raise the margin at a plan for which it was `short` by so much. Says whether anything is new."""
        row, values = self.row, x[self.row.holders] * (self.row.scale != 0)
        if self.exact is not None or values.tobytes() in self._patterns:
            return False
        deviation = row.deviation(x)
        self._patterns[values.tobytes()] = Pattern(values, deviation.margin(self.level))
        if self.curve is not None:
            self.curve.split_at(self.curve.size(x), short / 4)
        if self.convex and deviation.weights.any():
            self._tangents.append(deviation.tangent(self.level))
        return self.convex or self._whole

    def variable(self, model: Formulation, *, with_curve: bool = True) -> Linear:
        """The margin in a model."""
        row, terms = self.row, self.row.terms
        if least_accepted(self.level) == 1 and NORMAL in terms.family:  # certainty leaves no room for a normal law
            model.require(model.sum_of(row, lambda weights: np.abs(weights) * (terms.family == NORMAL)) <= 0)
        if self.exact is not None:
            return model.sum_of(row, self.exact)
        margin = model.variable(lower=-math.inf)
        model.require(margin >= model.sum_of(row, self._floor))
        if (waiver := self._waiver(model, margin)) is not None:
            for tangent in self._tangents:
                model.require(margin + waiver >= model.sum_of(row, tangent.__mul__))
            if self.curve is not None and with_curve:
                self._follow_curve(model, self.curve, margin + waiver)
        if self._whole and (self.binary or not self.convex or terms.only_bounded):
            for pattern in self._patterns.values():
                self._cover_pattern(model, pattern, margin)
        return margin

    def _floor(self, weights: Floats) -> Floats:
        factor = least_factor(self.row, self.level if self.row.terms.bell_shaped else aimed_at(self.level))
        return factor * self.row.terms.spread(weights)

    def most(self, programme: Programme, figure: Callable[[Floats], Floats]) -> float:
        constant, factors = self.row.linear(figure)
        return float(
            constant.sum() + reach(factors, programme.lower[self.row.holders], programme.upper[self.row.holders])
        )

    def least(self, programme: Programme) -> float:
        return -self.most(programme, lambda weights: -self._floor(weights))

    def _waiver(self, model: Formulation, margin: Linear) -> Linear | None:
        """Hoeffding's margin is waived for a plan that holds in the worst case. That takes limits on the decisions."""
        row, terms = self.row, self.row.terms
        if not terms.only_bounded:
            return 0.0
        worst = self.most(model.programme, terms.pessimistic)
        if not math.isfinite(worst):
            return None
        ends = (
            row.weights(np.where(np.isfinite(end), end, 0.0)) for end in (model.programme.lower, model.programme.upper)
        )
        largest = hoeffding_factor(aimed_at(self.level)) * math.sqrt(
            terms.proxy @ np.maximum(*(end**2 for end in ends))
        )
        waived = model.variable(1, whole=True)
        model.require(margin >= model.sum_of(row, terms.pessimistic) - worst * (1 - waived))
        return largest * waived

    def _follow_curve(self, model: Formulation, curve: Curve, margin: Linear) -> None:
        segments = curve.segments()
        shares = [[model.variable(1, whole=len(segment) == 1) for _ in segment] for segment in segments]
        if len(segments) > 1:
            for part in shares:
                if len(part) > 1:
                    model.require(total(part) == model.variable(1, whole=True))
        points = [
            pair for segment, part in zip(segments, shares, strict=True) for pair in zip(segment, part, strict=True)
        ]
        model.require(total(share for _, share in points) == 1)
        size = model.dot(curve.factors, self.row.holders)
        model.require(weighted((point[0], share) for point, share in points) == size)
        model.require(weighted((point[1], share) for point, share in points) <= margin)

    def _cover_pattern(self, model: Formulation, pattern: Pattern, margin: Linear) -> None:
        """The margin is known at the pattern. A decision that moves lowers it by no more than its term can change."""
        row, terms, programme = self.row, self.row.terms, model.programme
        depth = pattern.margin - self.least(programme)
        if not (0 < depth < math.inf and np.isfinite(programme.upper[self.held]).all()):
            return
        relief = []
        for up, step in ((True, row.scale), (False, -row.scale)):
            each = np.full(len(terms), depth)
            if self.binary and not terms.only_bounded:
                each = np.minimum(terms.worst(-step), depth)
            if self.convex and not terms.only_bounded:  # more of a bell-shaped term only widens the sum
                weights = row.offset + row.scale * pattern.values
                each[np.abs(weights + step) >= np.abs(weights)] = 0.0
            moves = np.flatnonzero(each * row.scale)
            relief += [(float(each[i]), model.moved(int(row.holders[i]), float(pattern.values[i]), up)) for i in moves]
        model.require(margin + weighted(relief) >= pattern.margin)
