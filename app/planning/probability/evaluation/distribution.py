"""What every way of adding up deviations provides, and the two that have a formula."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass

from scipy import special

from app.planning.probability.evaluation.terms import Floats, Terms

_HALVINGS = 48


class Distribution(ABC):
    """The law of a weighted sum of deviations. Its mean is 0."""

    low: float
    high: float

    @abstractmethod
    def at_most(self, limit: float) -> tuple[float, float]:
        """A lower and an upper limit on the probability of being at most `limit`."""

    @abstractmethod
    def overrun(self, limit: float) -> float:
        """The mean excess over `limit`."""

    def quantile(self, level: float, side: int) -> float:
        """Where the lower limit (side 0) or the upper limit (side 1) reaches `level`, erring away from the other."""
        low, high = self.low, self.high
        for _ in range(_HALVINGS):
            middle = (low + high) / 2
            low, high = (low, middle) if self.at_most(middle)[side] >= level else (middle, high)
        return low if side else high


@dataclass
class Normal(Distribution):
    deviation: float

    def at_most(self, limit: float) -> tuple[float, float]:
        chance = float(special.ndtr(limit / self.deviation))
        return chance, chance

    def overrun(self, limit: float) -> float:
        z = limit / self.deviation
        return self.deviation * (math.exp(-z * z / 2) / math.sqrt(2 * math.pi) - z * float(special.ndtr(-z)))

    def quantile(self, level: float, side: int) -> float:
        return self.deviation * float(special.ndtri(level))


class Hoeffding(Distribution):
    """What holds for all independent laws with the given ranges and means."""

    def __init__(self, terms: Terms, weights: Floats) -> None:
        self._proxy = float(terms.proxy @ weights**2)
        self._variance = float(terms.variance @ weights**2)

    def at_most(self, limit: float) -> tuple[float, float]:
        tail = math.exp(-(limit**2) / (2 * self._proxy))
        return (1 - tail, 1.0) if limit >= 0 else (0.0, tail)

    def overrun(self, limit: float) -> float:
        """An upper limit on the expected overrun, by Scarf's bound."""
        return (math.sqrt(self._variance + limit**2) - limit) / 2

    def quantile(self, level: float, side: int) -> float:
        """On either side the margin that the bound asks for, since that is what such a row must keep."""
        return hoeffding_factor(level) * math.sqrt(self._proxy)


def hoeffding_factor(level: float) -> float:
    return math.sqrt(-2 * math.log1p(-level))
