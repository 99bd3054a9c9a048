"""Laws as arrays. Each is split into its mean and its deviation from that mean."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from app.planning.probability.laws import Law

Floats = NDArray[np.float64]
Indices = NDArray[np.int64]
Laws = Sequence[tuple[Floats, Floats]]
"""Independent discrete laws, each as its rising or falling values and their probabilities."""

UNIFORM, TRIANGULAR, NORMAL, DISCRETE, BOUNDED = range(5)

NORMAL_REACH = 3.0
"""A normal law has no worst case. A worst-case plan puts it this many standard deviations from its mean."""


class Term(NamedTuple):
    family: int
    mean: float
    variance: float
    """For a `bounded` law, the most that it can be."""
    below: float
    """How far the value can fall below the mean."""
    above: float
    peak: float = 0.0
    """A triangle's mode, less its mean."""
    atoms: tuple[Floats, Floats] | None = None
    """The deviations of a discrete law in rising order, and their probabilities."""
    observed: Floats | None = None
    """The deviations of a `samples` law in the order given."""


def term_of(law: Law | float) -> Term:
    """A certain number, or a law of no width, has no variance."""
    if not isinstance(law, Law):
        return Term(UNIFORM, law, 0.0, 0.0, 0.0)
    low, high = law.low or 0.0, law.high or 0.0
    if law.law == "normal":
        return Term(NORMAL, law.mean or 0.0, (law.standard_deviation or 0.0) ** 2, math.inf, math.inf)
    if law.law == "uniform":
        return Term(UNIFORM, (low + high) / 2, (high - low) ** 2 / 12, (high - low) / 2, (high - low) / 2)
    if law.law == "bounded":
        mean = law.mean or 0.0
        return Term(BOUNDED, mean, (mean - low) * (high - mean), mean - low, high - mean)
    if law.law == "triangular":
        width = high - low
        rise = width / 2 if law.mode is None else law.mode - low
        below, variance = (width + rise) / 3, (width**2 + rise**2 - width * rise) / 18
        return Term(TRIANGULAR, low + below, variance, below, width - below, rise - below)
    if law.values is None:
        chance = law.probability_high or 0.0
        return _discrete(np.array([low, high]), np.array([1 - chance, chance]))
    values = np.array(law.values)
    term = _discrete(values, np.full(len(values), 1 / len(values)))
    return term._replace(observed=values - term.mean)


def _discrete(values: Floats, chances: Floats) -> Term:
    distinct, places = np.unique(values[chances > 0], return_inverse=True)
    chances = np.asarray(np.bincount(places, chances[chances > 0]), dtype=np.float64)
    below = float((distinct - distinct[0]) @ chances)
    deviations = distinct - distinct[0] - below
    variance = float(deviations**2 @ chances)
    return Term(DISCRETE, float(distinct[0]) + below, variance, below, deviations[-1], atoms=(deviations, chances))


@dataclass(frozen=True)
class Terms:
    """The deviations in one row. Methods take a weight for each, and give a figure for each."""

    each: Sequence[Term]
    family: Indices
    variance: Floats
    below: Floats
    above: Floats
    peak: Floats
    observed: Floats | None
    """Where samples are paired: one line for each observation."""

    @classmethod
    def of(cls, terms: Sequence[Term], paired: bool = False) -> Self:
        family, _, variance, below, above, peak = np.array([term[:6] for term in terms]).reshape(-1, 6).T
        observed = np.array([term.observed for term in terms]).T if paired and terms else None
        return cls(terms, family.astype(np.int64), variance, below, above, peak, observed)

    def __len__(self) -> int:
        return len(self.each)

    @cached_property
    def only_bounded(self) -> bool:
        """Whether some shape is unknown, so that the whole row is judged by Hoeffding's bound."""
        return bool((self.family == BOUNDED).any())

    @cached_property
    def smooth(self) -> bool:
        """Whether all have a log-concave density."""
        return bool((self.family <= NORMAL).all())

    @cached_property
    def bell_shaped(self) -> bool:
        """Whether they are also symmetric, which makes an upper quantile convex in the weights."""
        return self.smooth and bool((np.abs(self.peak) <= 1e-9 * self.above).all())

    @cached_property
    def proxy(self) -> Floats:
        """The variance of a normal law whose tails are no lighter."""
        return np.where(self.family == NORMAL, self.variance, (self.below + self.above) ** 2 / 4)

    @cached_property
    def decay(self) -> Floats:
        """A uniform or triangular term's characteristic function is at most `(1 + decay * frequency**2) ** -0.5`."""
        square = np.where(self.family <= TRIANGULAR, self.below + self.above, 0.0) ** 2
        decay: Floats = square / np.where(self.family == UNIFORM, 12, 24)
        return decay

    def worst(self, weights: Floats) -> Floats:
        """The most that each weighted deviation can be."""
        return np.abs(weights) * np.where(weights > 0, self.above, np.where(weights < 0, self.below, 0.0))

    def pessimistic(self, weights: Floats) -> Floats:
        """The same with a finite figure for normal laws."""
        return np.where(self.family == NORMAL, NORMAL_REACH * self.spread(weights), self.worst(weights))

    def spread(self, weights: Floats) -> Floats:
        spread: Floats = np.abs(weights) * np.sqrt(self.variance)
        return spread

    def discrete(self, weights: Floats) -> Laws:
        pairs = zip(self.each, weights.tolist(), strict=True)
        return [(weight * term.atoms[0], term.atoms[1]) for term, weight in pairs if weight and term.atoms]

    def waves(self, chosen: Indices, frequencies: Floats) -> NDArray[np.complex128]:
        """The characteristic functions of uniform and triangular terms, at one line of frequencies for each."""
        below, above, peak = (field[chosen, None] for field in (self.below, self.above, self.peak))
        waves = np.sinc(frequencies * (below + above) / (2 * np.pi)).astype(np.complex128)
        if (triangles := self.family[chosen] == TRIANGULAR).any():
            at, below, above, peak = (field[triangles] for field in (frequencies, below, above, peak))
            rising = np.exp(0.5j * at * (peak - below)) * np.sinc(at * (peak + below) / (2 * np.pi))
            falling = np.exp(0.5j * at * (peak + above)) * np.sinc(at * (above - peak) / (2 * np.pi))
            turn = at * (below + above)
            slow = np.abs(turn) < 2e-4  # where the difference below would lose its digits
            flat = 1 - self.variance[chosen][triangles, None] * at**2 / 2
            waves[triangles] = np.where(slow, flat, 2 * (falling - rising) / (1j * np.where(slow, 1.0, turn)))
        return waves
