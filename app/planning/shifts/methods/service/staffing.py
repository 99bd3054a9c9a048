"""Regular shifts with every scenario's recourse, and the ways to change that recourse at a given worth of service."""

import copy
from collections.abc import Sequence

import numpy as np

from app.planning.shifts.arrays import Floats, Indices
from app.planning.shifts.evaluation.risk import objective_weights
from app.planning.shifts.evaluation.service import performance_of
from app.planning.shifts.methods.instance import Instance
from app.planning.shifts.methods.recourse.day_model import DayModel
from app.planning.shifts.methods.recourse.scenarios import Days, Expired
from app.planning.shifts.methods.service.curves import Curves, curves_of
from app.planning.shifts.methods.service.day_descent import (
    COST,
    LEAST_SERVICE,
    MISSING,
    PENALTY,
    SERVICE,
    WORTH,
    Day,
    Recourses,
    Rules,
    descend,
    marginal_gains,
)

BATCH = 200_000
"""Scenarios times columns between two looks at the clock."""

EVERYONE = 2**31
Edits = Sequence[tuple[int, int]]


class Staffing:
    def __init__(self, instance: Instance, counts: Floats, seed: int) -> None:
        """It begins with the earliest breaks and no help."""
        self.instance, self.curves, self.random = instance, curves_of(instance.plan), np.random.default_rng(seed)
        self.counts, self.rules = counts.copy(), _rules(instance, self.curves)
        count, columns, periods = len(instance.demand), len(instance.cost), instance.periods
        taken, earliest = np.zeros(columns), self.rules.members[:-1][self.rules.is_break]
        taken[: instance.regular] = counts
        taken[earliest] = taken[instance.owner[earliest]]
        rows = (np.tile(row.astype(np.int32), (count, 1)) for row in (taken, instance.cover @ taken))
        self.now = Recourses(next(rows), next(rows), np.zeros((count, 3)))
        self.trial = _copy(self.now)
        self.order: Indices = self.random.permutation(count)
        self.emphasis = np.ones(count)
        """How much more than by its probability each scenario's cost counts, under `risk`."""
        peak = self.curves.calls.traffic.load.max() / self.rules.available.min()
        self.steps = [2**n for n in range(int(np.log2(max(4.0, peak / 3))), -1, -1)]
        """The numbers of people to move at once. Large steps cross the flat part of a service curve."""
        self._penalty = 100 * max(1.0, instance.cost.max(initial=0))
        self._most_service = self.curves.weight.sum(axis=1)
        sizes = periods, periods, periods + self.rules.reach + 1, len(self.rules.most), 3
        counted = np.zeros(3, np.int64), np.zeros(3), np.zeros((2 * columns + 4, 2), np.int64)
        self._day = Day._make(
            [np.zeros(columns, np.int64), np.zeros(periods, np.int64), *map(np.zeros, sizes), *counted]
        )
        self.require(self.curves.least)

    def copy(self) -> "Staffing":
        other = copy.copy(self)
        other.counts, other.now = self.counts.copy(), _copy(self.now)
        return other

    def require(self, people: Floats) -> None:
        """From now on, count people as missing below these numbers, by scenario and period."""
        self.rules = self.rules._replace(least=np.ascontiguousarray(people))
        self.run(self.now, self.now, self.order, self.prices(0.0), window=(0, 0))

    def cost(self, counts: Floats | None = None, totals: Floats | None = None) -> float:
        """The objective, of this staffing unless others are given."""
        instance, costs = self.instance, (self.now.totals if totals is None else totals)[:, COST]
        wages = instance.cost[: instance.regular] @ (self.counts if counts is None else counts)
        return float(wages + objective_weights(costs, instance.probability, instance.risk) @ costs)

    @property
    def service(self) -> float:
        return float(self.instance.probability @ self.now.totals[:, SERVICE])

    @property
    def missing(self) -> float:
        """The person-periods that all scenarios together lack for `min_period_service_level`."""
        return float(self.now.totals[:, MISSING].sum())

    def wanted(self) -> float:
        """The target in terms of `service`, which is interpolated where curves are not known at every agent."""
        if self.curves.stride.max() == 1:
            return self.curves.target
        shares = performance_of(self.curves.calls, self.now.at_work.astype(np.float64)).in_time
        exact = float(self.instance.probability @ (self.curves.weight * shares).sum(axis=1))
        return self.curves.target + self.service - exact

    def prices(self, worth: float, least_service: Floats | float = -np.inf) -> Floats:
        prices = np.empty((len(self.emphasis), 3))
        prices[:, WORTH], prices[:, LEAST_SERVICE] = worth / self.emphasis, least_service
        prices[:, PENALTY] = self._penalty + prices[:, WORTH] * self._most_service
        return prices

    def run(
        self,
        source: Recourses,
        target: Recourses,
        scenarios: Indices,
        prices: Floats,
        edits: Edits = (),
        steps: Sequence[int] = (),
        window: tuple[int, int] | None = None,
        expired: Expired = lambda: False,
    ) -> bool:
        """The descent of `day_descent`. Returns whether it reached every scenario; the first batch always runs."""
        sizes, where = np.array(steps or self.steps, np.int64), np.array(window or (0, self.instance.periods), np.int64)
        changes, batch = np.array(edits, np.int64).reshape(-1, 2), 1 + BATCH // (1 + len(self.instance.cost))
        for first in range(0, len(scenarios), batch):
            if first and expired():
                return False
            descend(
                self.rules, self._day, source, target, scenarios[first : first + batch], prices, changes, sizes, where
            )
        return True

    def adopt(self, scenarios: Indices) -> None:
        """Take these scenarios' recourse from the trial."""
        for now, trial in zip(self.now, self.trial, strict=True):
            now[scenarios] = trial[scenarios]

    def gains(self, scenarios: Indices, worth: float, change: int) -> Floats:
        gains = np.zeros((len(scenarios), self.instance.periods))
        marginal_gains(self.rules, self._day, self.now, scenarios, self.prices(worth), change, gains)
        return gains

    def settle(self, worth: float, expired: Expired) -> None:
        self.run(self.now, self.now, self.order, self.prices(worth), expired=expired)

    def rebuild(self, worth: float, expired: Expired) -> None:
        """Ruin and recreate: clear the help within a random stretch of time, plan it again at another worth of service,
        and descend at the true one. Each scenario keeps the better recourse."""
        instance, random, rules = self.instance, self.random, self.rules
        first, periods = random.integers(instance.periods), random.integers(instance.periods // 4, instance.periods + 1)
        cleared = (instance.stretches[:, 2] > 0) & ((instance.stretches[:, 0] - first) % instance.periods <= periods)
        edits = [(j, -EVERYONE) for j in np.flatnonzero(cleared).tolist() if j >= rules.regular]
        prices, other = self.prices(worth), self.prices(worth * np.exp(random.uniform(-0.5, 1.5)))
        steps = self.steps[random.integers(len(self.steps)) :]
        if self.run(self.now, self.trial, self.order, other, edits, steps, expired=expired):
            self.run(self.trial, self.trial, self.order, prices, expired=expired)
            self.adopt(np.flatnonzero(self.losses(prices) < -1e-9))

    def losses(self, prices: Floats) -> Floats:
        """By how much each scenario's trial is worse than its recourse now."""
        change = self.trial.totals - self.now.totals
        return np.asarray(
            change[:, COST] - prices[:, WORTH] * change[:, SERVICE] + prices[:, PENALTY] * change[:, MISSING]
        )

    def raise_service(self, worth: float, wanted: float, expired: Expired) -> None:
        """Plan at a higher worth, and take that in the scenarios where service comes cheapest, until it is enough."""
        if self.service < wanted and self.run(self.now, self.trial, self.order, self.prices(worth), expired=expired):
            change = self.trial.totals - self.now.totals
            better = np.flatnonzero(change[:, SERVICE] > 0)
            better = better[np.argsort((self.emphasis * change[:, COST])[better] / change[better, SERVICE])]
            gained = np.cumsum(self.instance.probability[better] * change[better, SERVICE])
            self.adopt(better[: np.searchsorted(gained, wanted - self.service) + 1])

    def spend_surplus(self, worth: float, wanted: float, expired: Expired) -> None:
        """Plan at ever lower worth, and take the savings that lose least service, for as long as there is enough."""
        chances = np.maximum(self.instance.probability, 1e-300)
        for share in (0.9, 0.7, 0.4, 0.1, 0.0):
            surplus = max(0.0, self.service - wanted)
            prices = self.prices(share * worth, self.now.totals[:, SERVICE] - surplus / chances)
            if expired() or not self.run(self.now, self.trial, self.order, prices, expired=expired):
                return
            change = self.trial.totals - self.now.totals
            cheaper, chosen = np.flatnonzero(change[:, COST] < -1e-9), []
            for s in cheaper[
                np.argsort(change[cheaper, SERVICE] / (self.emphasis * change[:, COST])[cheaper])
            ].tolist():
                if (lost := -chances[s] * change[s, SERVICE]) <= surplus:
                    surplus -= lost
                    chosen.append(s)
            self.adopt(np.array(chosen, dtype=np.int64))

    def days(self) -> Days:
        days = Days(DayModel(self.instance, self.counts), self.instance.demand)
        for s, taken in enumerate(self.now.taken):
            days.keep(s, taken[days.model.columns].astype(np.float64))
        return days


def _copy(recourses: Recourses) -> Recourses:
    return Recourses._make(array.copy() for array in recourses)


def _rules(instance: Instance, curves: Curves) -> Rules:
    slots = len(instance.slots)
    rows, first, link = np.unique(instance.link_row, return_index=True, return_inverse=True)
    members = np.append(slots + first, len(instance.cost))
    links = np.searchsorted(instance.owner[members[:-1]], np.arange(slots + 1))
    limit = np.zeros(slots, np.int64)
    for n, (limited, _) in enumerate(instance.limits, start=1):
        limit[limited] = n
    most = np.array([np.inf, *(most for _, most in instance.limits)])
    columns = instance.stretches, instance.cost, instance.owner, np.append(np.full(slots, -1), link)
    service = curves.pair, curves.weight, curves.least, curves.low, curves.stride, curves.table
    arrays = *columns, links, members, instance.equal[rows], limit, most, *service, 1 - curves.calls.shrinkage
    first_periods, lengths, signs = instance.stretches.T
    by_start = np.argsort(first_periods[:slots], kind="stable")
    starts = np.searchsorted(first_periods[by_start], np.arange(instance.periods + 1))
    reach = int(lengths[:slots].max(initial=1) + (lengths * signs)[slots:].max(initial=0))
    return Rules._make([instance.regular, reach, by_start, starts, *map(np.ascontiguousarray, arrays)])
