"""The exact law of a sum of a few bounded terms, as a polynomial in pieces.

Its alternating sums lose every digit in floating point, so they are done in rationals.
"""

import math
from collections import defaultdict
from fractions import Fraction

import numpy as np

from app.planning.probability.evaluation.distribution import Distribution
from app.planning.probability.evaluation.terms import TRIANGULAR, Floats, Term, Terms

MOST_PIECES = 500
_TICKS = 2**60

Powers = dict[tuple[int, int], Fraction]
"""A distribution function: for each start and degree, the factor of `max(t - start, 0)**degree / degree!`."""


def piece_count(terms: Terms, weights: Floats) -> float:
    """The logarithm of an upper limit on the number of pieces."""
    chosen = (terms.each[i] for i in np.flatnonzero(weights).tolist())
    return sum(math.log(len(t.atoms[0]) if t.atoms else 3 if t.family == TRIANGULAR else 2) for t in chosen)


class Pieces(Distribution):
    def __init__(self, terms: Terms, weights: Floats) -> None:
        self.low, self.high = -float(terms.worst(-weights).sum()), float(terms.worst(weights).sum())
        self._tick = (self.high - self.low) / _TICKS
        powers: Powers = {(0, 0): Fraction(1)}
        for i in np.flatnonzero(weights).tolist():
            product: Powers = defaultdict(Fraction)
            for (start, degree), factor in _powers(terms.each[i], weights[i] / self._tick).items():
                for (other_start, other_degree), other in powers.items():
                    product[start + other_start, degree + other_degree] += factor * other
            powers = product
        top = math.factorial(max(degree for _, degree in powers) + 1)
        self._common = top * math.lcm(*(factor.denominator for factor in powers.values()))
        self._powers = [(*key, int(factor * self._common)) for key, factor in powers.items()]

    def _integral(self, limit: float, times: int) -> float:
        t = round((limit - self.low) / self._tick)
        whole = sum(
            factor // math.factorial(degree + times) * (t - start) ** (degree + times)
            for start, degree, factor in self._powers
            if t >= start
        )
        return float(whole / self._common)

    def at_most(self, limit: float) -> tuple[float, float]:
        chance = self._integral(limit, 0)
        return chance, chance

    def overrun(self, limit: float) -> float:
        return self._integral(limit, 1) * self._tick - limit


def _powers(term: Term, scale: float) -> Powers:
    """One term times `scale`, measured from its least value."""
    least = -term.below if scale > 0 else term.above
    width = round(abs(scale) * (term.below + term.above))
    powers: Powers = defaultdict(Fraction)
    if term.atoms is not None:
        for value, chance in zip(*term.atoms, strict=True):
            powers[round(scale * (value - least)), 0] += Fraction(float(chance))
    elif width == 0:
        powers[0, 0] = Fraction(1)
    elif term.family != TRIANGULAR:
        powers[0, 1], powers[width, 1] = Fraction(1, width), Fraction(-1, width)
    else:
        mode, height = min(max(round(scale * (term.peak - least)), 0), width), Fraction(2, width)
        for start, end, sign in ((0, mode, 1), (mode, width, -1)):
            if start == end:  # an upright side
                powers[start, 1] += sign * height
            else:
                powers[start, 2] += sign * height / (end - start)
                powers[end, 2] -= sign * height / (end - start)
    return powers
