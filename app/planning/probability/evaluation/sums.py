"""The probability that a weighted sum of deviations stays within a limit, by the best method that its laws allow."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

import numpy as np

from app.planning.probability.evaluation.atoms import Atoms, add_up, adds_up_quickly
from app.planning.probability.evaluation.distribution import Distribution, Hoeffding, Normal
from app.planning.probability.evaluation.fourier import Series
from app.planning.probability.evaluation.pieces import MOST_PIECES, Pieces, piece_count
from app.planning.probability.evaluation.terms import DISCRETE, NORMAL, Floats, Terms

TOLERANCE = 1e-9
"""The best plan may sit exactly on its target, so a probability may miss that by this much."""

_SHORT_SERIES = 1024
_ALMOST_SURE = 1 - 1e-13

Method = Literal["exact", "bound", "estimate"]

NO_CHANCE = dict.fromkeys(("probability", "probability_method", "probability_limits"))
"""The fields of a report that state a probability, where there is no plan to have one."""


def least_accepted(level: float) -> float:
    """The least probability that meets a target. Next to 1, only certainty does."""
    return 1.0 if level > 1 - TOLERANCE else max(level - min(TOLERANCE, (1 - level) / 1000), level / 2)


def aimed_at(level: float) -> float:
    """What a model asks for: less than the target, so that its bound is valid, and more than a check needs."""
    return (level + least_accepted(level)) / 2


@dataclass(frozen=True)
class Chance:
    """A probability lies between these limits. It is 1 only for a certainty."""

    lower: float
    upper: float
    estimate: float | None = None
    """Set where the limits come from a simulation."""

    @property
    def method(self) -> Method:
        if self.estimate is not None:
            return "estimate"
        return "exact" if self.upper - self.lower <= TOLERANCE else "bound"

    @property
    def stated(self) -> float:
        return _rounded(self.lower if self.estimate is None else self.estimate)

    def meets(self, level: float) -> bool:
        return self.lower >= least_accepted(level)

    def shortfall(self, level: float) -> str:
        """The end of a sentence about something that does not meet its target."""
        holds = "holds" if self.method == "exact" else "is only shown to hold"
        return f"{holds} with probability {_rounded(self.lower):.9g}, below the {level:.9g} that is asked for"

    def described(self) -> dict[str, Any]:
        limits = [self.stated] * 2 if self.method == "exact" else [_rounded(self.lower), _rounded(self.upper)]
        return {"probability": self.stated, "probability_method": self.method, "probability_limits": limits}


def _rounded(probability: float) -> float:
    return 1.0 if probability >= 1 else min(round(probability, 9), 0.999999999)


def all_of(chances: Iterable[Chance]) -> Chance:
    """The chance that independent events all happen."""
    listed = list(chances)
    return Chance(math.prod(c.lower for c in listed), math.prod(c.upper for c in listed))


class Sum:
    def __init__(self, terms: Terms, weights: Floats) -> None:
        self.terms, self.weights = terms, np.where(terms.variance * weights**2 > 1e-200, weights, 0.0)
        self.worst, self.best = float(terms.worst(self.weights).sum()), -float(terms.worst(-self.weights).sum())

    @cached_property
    def _law(self) -> Distribution:
        terms, weights = self.terms, self.weights
        if terms.observed is not None:
            return Atoms(terms.observed @ weights, np.full(len(terms.observed), 1 / len(terms.observed)))
        if terms.only_bounded:
            return Hoeffding(terms, weights)
        families = terms.family[weights != 0]
        if (families == NORMAL).all():
            return Normal(math.sqrt(terms.variance @ weights**2))
        if (families == DISCRETE).all():
            laws = terms.discrete(weights)
            if adds_up_quickly(laws):
                return add_up(laws)
            return Series(terms, weights).complete_unless_lumpy(laws) or add_up(laws)
        series = Series(terms, weights)
        few = NORMAL not in families and piece_count(terms, weights) <= math.log(MOST_PIECES)
        if few and series.count > _SHORT_SERIES:
            return Pieces(terms, weights)
        return series.complete()

    def chance(self, limit: float) -> Chance:
        if limit >= self.worst:
            return Chance(1.0, 1.0)
        if limit < self.best:
            return Chance(0.0, 0.0)
        lower, upper = self._law.at_most(limit)
        return Chance(min(max(lower, 0.0), _ALMOST_SURE), min(max(upper, 0.0), _ALMOST_SURE))

    def overrun(self, limit: float) -> float:
        if limit >= self.worst or limit < self.best:
            return max(-limit, 0.0)
        return min(max(self._law.overrun(limit), 0.0), self.worst - limit)

    def margin(self, level: float, *, safe: bool = False) -> float:
        """The least limit that holds with probability `level`. It errs downwards, or if `safe` upwards."""
        if least_accepted(level) == 1 or not self.weights.any():
            return self.worst
        return min(self._law.quantile(aimed_at(level), 0 if safe else 1), self.worst)

    def tangent(self, level: float) -> Floats:
        """Deviations whose weighted sum is the margin at these weights, and at most the margin at any others.

        They exist for bell-shaped laws above a level of one half (Lagoa, Li and Sznaier 2005), and for Hoeffding's
        margin taken without the worst case.
        """
        terms, weights = self.terms, self.weights
        margin = self._law.quantile(aimed_at(level), 1)
        if isinstance(self._law, Hoeffding | Normal) or np.count_nonzero(weights) == 1:
            shares = terms.proxy * weights**2 / (terms.proxy @ weights**2)
        else:
            series = self._law if isinstance(self._law, Series) else Series(terms, weights).complete()
            shares = series.shares(margin)
        deviations: Floats = margin * shares / np.where(weights == 0, 1.0, weights)
        return deviations
