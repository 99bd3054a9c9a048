"""The model that chooses production: the cost on the forecast, plus the most that any known scenario adds to it."""

import itertools
import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager

import numpy as np

from app.planning.robust_lot_sizing.instance import Instance
from app.planning.solvers import mip
from app.planning.solvers.mip_model import Linear, Model, Variable, total
from app.planning.uncertainty.demand_set import Floats

LONGEST_COVER = 12
"""Periods. Rows that tie stock to setups look no further than this."""


class Master(Model):
    """Scenarios share one variable for each period and level of demand, so each takes only one short row."""

    def __init__(self, instance: Instance, should_stop: Callable[[], bool]) -> None:
        super().__init__(should_stop)
        self.instance = instance
        self.made = [
            self.variable(most, lower=least) for least, most in zip(instance.least, instance.most, strict=True)
        ]
        self.setups = [
            self.variable(most > 0, lower=least > 0 or (cost == 0 and most > 0), whole=True)
            for least, most, cost in zip(instance.least, instance.most, instance.setup, strict=True)
        ]
        self.supply = [self.variable() for _ in self.made]
        self.extra = self.variable()
        """What the worst known scenario adds to the cost on the forecast."""
        self._backlog = [self.variable() for _ in self.made]
        # The shares of a period's forecast demand that are made before it and after it.
        self._early, self._late = ([self.variable(1) for _ in self.made] for _ in range(2))
        self._forecast: list[float] = instance.demand.forecast.tolist()
        self._added: dict[tuple[int, float], Linear] = {}
        self._scenarios: set[bytes] = set()
        self._surplus_rate = (instance.holding + instance.sales_price).tolist()
        self._short_rate = (instance.holding + instance.sales_price + instance.backlog).tolist()
        self.pay(1, self.extra)
        for t, level in enumerate(self._forecast):
            self.require(self.supply[t] == self._supply_before(t) + self.made[t])
            self.require(self.made[t] <= float(instance.most[t]) * self.setups[t])
            self.require(self._backlog[t] + self.supply[t] >= level)
            self.pay(instance.setup[t], self.setups[t])
            self.pay(instance.holding[t], self.supply[t])
            self.pay(1, self._short_rate[t] * self._backlog[t] - self._surplus_rate[t] * level)
        self._tie_stock_to_setups()

    def _supply_before(self, period: int) -> Linear:
        return self.supply[period - 1] if period else self.instance.opening

    def _tie_stock_to_setups(self) -> None:
        """Without a setup, a period's demand comes from stock held since the last setup or waits for the next.

        These rows cut off no plan. They stop a fraction of a setup from making a whole period's demand.
        """
        instance, levels, early, late = self.instance, [0.0, *self._forecast], self._early, self._late
        demand, count = np.diff(levels).tolist(), instance.periods
        rate = levels[-1] / count * min(instance.holding.mean(), instance.backlog.mean())
        cycle = math.sqrt(2 * instance.setup.mean() / rate) if rate > 0 else 0.0
        span = min(math.ceil(1.5 * cycle) or 1, LONGEST_COVER)
        for t in range(count):
            self.require(early[t] + self.setups[t] + late[t] >= 1)
            stock = self._supply_before(t) - levels[t] + (self._backlog[t - 1] if t else 0)
            held = (demand[u] * (early[u] - total(self.setups[t:u])) for u in range(t, min(t + span, count)))
            owed = (demand[u] * (late[u] - total(self.setups[u + 1 : t + 1])) for u in range(t, max(t - span, -1), -1))
            for amount, parts in ((stock, held), (self._backlog[t], owed)):
                for needed in itertools.accumulate(parts):
                    self.require(needed <= amount)

    def added_cost(self, period: int, level: float) -> Linear:
        """At least what a running sum of demand at `level` adds to the period's cost on the forecast."""
        shift = level - self._forecast[period]
        if abs(shift) <= self.instance.demand.noise:
            return total([])
        if (key := (period, round(level, 10))) not in self._added:
            # More demand joins a backlog in full, and less demand joins a stock in full.
            more = self.variable(max(shift, 0.0), lower=min(shift, 0.0))
            self.require(self._backlog[period] + more + self.supply[period] >= level)
            if shift > 0:
                self.require(more >= shift * self._late[period])
            else:
                self.require(self._backlog[period] + more >= 0)
                if period + 1 < self.instance.periods:
                    self.require(more >= shift * (1 - self._early[period + 1]))
            self._added[key] = self._short_rate[period] * more - self._surplus_rate[period] * shift
        return self._added[key]

    def add_scenario(self, scenario: Floats) -> bool:
        """Whether it is new."""
        shifted = np.flatnonzero(np.abs(scenario - self.instance.demand.forecast) > self.instance.demand.noise)
        if (key := scenario.round(9).tobytes()) in self._scenarios or not len(shifted):
            return False
        self._scenarios.add(key)
        self.require(self.extra >= total(self.added_cost(t, float(scenario[t])) for t in shifted.tolist()))
        return True

    def largest(self, amounts: Iterable[Linear], least: float = -math.inf) -> Variable:
        largest = self.variable(lower=least)
        for amount in amounts:
            self.require(largest >= amount)
        return largest

    @contextmanager
    def setups_of(self, production: Floats) -> Iterator[None]:
        """Inside, the model is a linear programme that only sizes the runs of `production`."""
        free = [
            (setup, made > 0)
            for setup, made in zip(self.setups, production, strict=True)
            if setup.lowBound < setup.upBound
        ]
        for setup, started in free:
            setup.lowBound = setup.upBound = float(started)
        try:
            yield
        finally:
            for setup, _ in free:
                setup.lowBound, setup.upBound = 0.0, 1.0

    def production(self, values: mip.Values) -> Floats:
        """Without the crumbs that a solver's tolerance lets through, each of which would cost a setup."""
        made, started = (np.array([values(variable) for variable in row]) for row in (self.made, self.setups))
        made[(made <= 1e-9) | (started <= 1e-6)] = 0.0
        production: Floats = np.clip(made, self.instance.least, self.instance.most)
        return production
