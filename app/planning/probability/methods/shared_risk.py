"""A joint probability as a budget of risk that independent rows share.

A row's risk is minus the logarithm of its probability, so risks add up. The less a row takes, the more margin it needs:

    sum over rows of -log P(the row holds) <= -log joint_probability
"""

import math
from collections.abc import Callable, Sequence

import numpy as np
from scipy import special

from app.planning.probability.evaluation.sums import Sum, aimed_at
from app.planning.probability.evaluation.terms import Floats
from app.planning.probability.methods.formulation import Formulation
from app.planning.probability.methods.margin import Margin
from app.planning.solvers.mip_model import Linear, total

FIRST_SHARES = (0.99, 0.7, 0.5, 0.35, 0.25, 0.17, 0.1, 0.05, 0.02, 0.005)
"""The shares of the joint risk at which each row's margin is known from the start. Cuts add others."""

_STEP = 1e-4


class SharedRisk:
    def __init__(self, margins: Sequence[Margin], level: float) -> None:
        self._budget = -math.log(aimed_at(level))
        self._margins = [margin for margin in margins if _can_share(margin)]
        self._risks = [{self._budget * share for share in FIRST_SHARES} for _ in self._margins]

    def learn(self, x: Floats) -> bool:
        """Make the model exact at the risks that a plan takes."""
        before = sum(map(len, self._risks))
        for margin, risks in zip(self._margins, self._risks, strict=True):
            risk = -math.log(max(margin.row.chance(x).lower, 1e-300))
            risk = min(max(risk, 1e-6 * self._budget, 1e-8), self._budget)
            if all(abs(risk / other - 1) > 10 * _STEP for other in risks):
                risks.add(risk)
        return sum(map(len, self._risks)) > before

    def keep_within_budget(self, model: Formulation, factors: dict[Margin, Linear]) -> None:
        taken = [model.variable(self._budget) for _ in self._margins]
        for margin, risks, risk in zip(self._margins, self._risks, taken, strict=True):
            if (parts := self._parts(model, margin)) is None:
                continue
            base, needed = parts
            extra = model.variable(lower=-math.inf)
            model.require(model.mean_load(margin.row) + factors[margin] + base + extra <= margin.row.limit)
            for at in sorted(risks):  # `needed` is convex, so it lies above each of these short secants
                value, slope = needed(at), (needed(at * (1 + _STEP)) - needed(at)) / (at * _STEP)
                if math.isfinite(slope):
                    model.require(extra >= value + slope * (risk - at))
        model.require(total(taken) <= self._budget)

    def _parts(self, model: Formulation, margin: Margin) -> tuple[Linear, Callable[[float], float]] | None:
        """The margin is at least the first part, plus the second at the row's risk."""
        row, curve = margin.row, margin.curve
        if curve is None:
            fixed = Sum(row.terms, row.offset)
            return 0.0, lambda risk: fixed.margin(math.exp(-risk))
        variances = curve.variance(np.array([curve.least, curve.most]))
        error, (first, last) = float(curve.error.at(variances).max()), np.sqrt(variances).tolist()
        factor = float(special.ndtri(max(math.exp(-self._budget) - error, 0.0)))
        if factor <= 0 or min(first, last) == 0:
            return None
        slope = (last - first) / (curve.most - curve.least) if curve.most > curve.least else 0.0
        chord = first + slope * (model.dot(curve.factors, row.holders) - curve.least)
        least = min(first, last)
        return factor * chord, lambda risk: least * (float(special.ndtri(math.exp(-risk) - error)) - factor)


def _can_share(margin: Margin) -> bool:
    if margin.curve is None:
        return len(margin.held) == 0 and margin.row.terms.smooth
    return not margin.row.terms.only_bounded
