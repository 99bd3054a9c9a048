"""The courses that demand may take: its running sum stays near the forecast's, never falls, and keeps to a budget."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

PROOF_GAP = 1e-6
"""A scenario is proved worst when no other can cost this share more."""


@dataclass(frozen=True)
class DemandSet:
    """A scenario is a running sum of demand, D. Its *shift* is D less the forecast's running sum."""

    forecast: Floats
    """The running sum of the forecast."""
    deviation: Floats
    budget: float
    counts_periods: bool = False
    """The budget limits how many periods shift, instead of the sum of the shifts' sizes."""
    period_deviation: Floats | None = None
    """The most by which each period's own demand differs from its forecast. Only with a budget of units."""

    @cached_property
    def _reach(self) -> Floats:
        if self.counts_periods:
            return self.deviation * (self.budget >= 1)
        return np.minimum(self.deviation, self.budget)

    @cached_property
    def steps(self) -> tuple[Floats, Floats]:
        """The most by which each period's own demand lies above its forecast, and below it."""
        demand = np.diff(self.forecast, prepend=0.0)
        above = np.full_like(demand, np.inf) if self.period_deviation is None else self.period_deviation
        return above, np.minimum(above, demand)

    @cached_property
    def highest(self) -> Floats:
        """No scenario is above this running sum."""
        if self.period_deviation is not None:
            return self.forecast + _reachable(self._reach, *self.steps)
        return np.minimum.accumulate((self.forecast + self._reach)[::-1])[::-1]

    @cached_property
    def lowest(self) -> Floats:
        if self.period_deviation is not None:
            return self.forecast - _reachable(self._reach, *reversed(self.steps))
        return np.maximum.accumulate(np.maximum(self.forecast - self._reach, 0.0))

    @cached_property
    def rise(self) -> Floats:
        return self.highest - self.forecast

    @cached_property
    def fall(self) -> Floats:
        return self.forecast - self.lowest

    @cached_property
    def noise(self) -> float:
        """Quantities that differ by less than this differ by round-off."""
        return 1e-11 * float(self.highest[-1])

    @property
    def overlaps(self) -> bool:
        """Whether shifts within the limits and the budget could make the running sum fall."""
        closing = self.rise[:-1] + self.fall[1:]
        if not self.counts_periods:
            closing = np.minimum(closing, self.budget)
        return bool(np.any(closing > np.diff(self.forecast) + self.noise))

    @property
    def budget_binds(self) -> bool:
        return float(self.spending(np.maximum(self.rise, self.fall)).sum()) > self.budget + self.noise

    def spending(self, shifts: Floats) -> Floats:
        """The budget that each shift takes."""
        return (np.abs(shifts) > self.noise).astype(np.float64) if self.counts_periods else np.abs(shifts)

    def corners(self) -> list[Floats]:
        """The levels that each period takes in corners of the set, if the budget has a price instead of a limit.

        They are its own forecast and limits, and those of the neighbours that it can tie with.
        """
        levels = np.unique(np.concatenate([self.lowest, self.forecast, self.highest]))
        firsts, ends = levels.searchsorted(self.lowest), levels.searchsorted(self.highest, "right")
        return [levels[first:end] for first, end in zip(firsts, ends, strict=True)]

    def repaired(self, scenario: Floats) -> Floats:
        """A scenario of the set, close to one that a solver's tolerances left just outside it."""
        shifts = np.clip(scenario, self.lowest, self.highest) - self.forecast
        shifts[np.abs(shifts) <= self.noise] = 0.0
        if self.counts_periods:
            shifts[np.argsort(-np.abs(shifts), kind="stable")[math.floor(self.budget) :]] = 0.0
        # Shifts only shrink in this step, so that no further period moves.
        ceiling = np.minimum.accumulate((self.forecast + np.maximum(shifts, 0.0))[::-1])[::-1]
        floor = np.maximum.accumulate(self.forecast + np.minimum(shifts, 0.0))
        shifts = np.maximum.accumulate(np.where(shifts > 0, ceiling, floor))
        shifts = np.minimum(shifts, ceiling) - self.forecast
        if self.period_deviation is not None:
            before = 0.0
            for t, (above, below) in enumerate(zip(*self.steps, strict=True)):
                shifts[t] = before = min(max(shifts[t], before - below), before + above)
        if not self.counts_periods and (spent := np.abs(shifts).sum()) > self.budget:
            shifts *= self.budget / spent
        return np.maximum.accumulate(self.forecast + shifts)

    def surges(self, count: int) -> Iterator[Floats]:
        """Plain scenarios: demand as high, or as low, as it can be in the periods up to each of `count` ends."""
        periods = len(self.forecast)
        for end in np.unique(np.linspace(periods, 1, count).round().astype(int))[::-1]:
            for limits in (self.rise, -self.fall):
                shifts = np.where(np.arange(periods) < end, limits, 0.0)
                spending = self.spending(shifts)
                left = self.budget - (np.cumsum(spending[::-1])[::-1] - spending)
                shifts = shifts * (left >= 1) if self.counts_periods else np.clip(shifts, -left, left) * (left > 0)
                yield self.repaired(self.forecast + shifts)


def _reachable(limits: Floats, away: Floats, back: Floats) -> Floats:
    """The largest shifts within `limits` that start from 0, and in each period grow by at most `away` and shrink by at
    most `back`."""
    shifts = limits.astype(np.float64)
    for t in range(len(shifts)):
        shifts[t] = min(shifts[t], (shifts[t - 1] if t else 0.0) + away[t])
    for t in range(len(shifts) - 1, 0, -1):
        shifts[t - 1] = min(shifts[t - 1], shifts[t] + back[t])
    return shifts


def is_proved(cost: float, bound: float, size: float = 0.0) -> bool:
    """Whether `bound` leaves no room for a dearer scenario. `size` stands in for a cost whose parts cancel."""
    return bound - cost <= PROOF_GAP * max(abs(cost), size) + 1e-9
