"""The master problem: the lot-sizing model in which each uncertain item pays for the dearest of its known scenarios."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from app.planning.lot_sizing.evaluation.balances import item_balance
from app.planning.lot_sizing.evaluation.outcome import Outcome
from app.planning.lot_sizing.evaluation.scenarios import by_period, demand_set, with_demand
from app.planning.lot_sizing.methods.instance import Floats, Instance
from app.planning.lot_sizing.methods.mip.formulation import follow_stock, plan_lines, runs
from app.planning.lot_sizing.methods.mip.formulation.bill import parents_first
from app.planning.lot_sizing.methods.mip.formulation.coverage import Echelon
from app.planning.lot_sizing.methods.mip.formulation.model import Form, LotModel
from app.planning.lot_sizing.methods.mip.formulation.stock import Ledger
from app.planning.lot_sizing.schema import LotSizingSolution
from app.planning.solvers.mip_model import Linear, Variable, total

MOST_SURGES = 5
"""Scenarios of high demand that an item starts with. More save rounds, and make each round slower."""


class Scenario(NamedTuple):
    ledger: Ledger
    cost: Linear
    row: Any
    """The item's worst cost is at least `cost`."""


class WorstCaseModel(LotModel):
    """Runs are chosen once. Each scenario of an item has its own stock, and only the forecast's has a cap."""

    def __init__(self, instance: Instance, form: Form, should_stop: Callable[[], bool]) -> None:
        super().__init__(instance, form, should_stop)
        self._worst: dict[int, Variable] = {}
        self._scenarios: dict[tuple[int, bytes], Scenario] = {}
        self._echelons: dict[int, Echelon] = {}
        self._bill: Linear | None = None
        # A run may be as large as any scenario has use for.
        with self._demand_of(instance.items.demand + _most_extra_demand(instance), instance.items.cap):
            runs.allow_one_run_per_item_line_and_period(self)
        plan_lines(self)
        for i in parents_first(instance):
            if instance.plan.items[i].budget is None:
                follow_stock(self, i, self._echelons)
            else:
                self._worst[i] = self.variable()
                self.pay(1, self._worst[i])
                self._follow_scenario(i, instance.items.demand, instance.items.cap)

    def pay(self, price: float, amount: Linear) -> None:
        if self._bill is None:
            super().pay(price, amount)
        elif price:
            self._bill.addInPlace(amount * float(price))

    def add_scenario(self, item: int, cumulative_demand: list[float]) -> bool:
        """Whether it is new."""
        demand = self.instance.items.demand.copy()
        demand[item] = by_period(cumulative_demand)
        return self._follow_scenario(item, demand, np.full_like(demand, np.inf))

    def add_surges(self) -> None:
        """High demand in one stretch of periods after another. Else each round would move the loss by one stretch."""
        for item in self._worst:
            demand = demand_set(self.instance.arrays.items[self.instance.plan.items[item].id])
            stretches = min(math.ceil(1.25 * demand.rise.sum() / demand.budget), MOST_SURGES) if demand.budget else 0
            for scenario in demand.surges(stretches):
                if (scenario >= demand.forecast).all():
                    self.add_scenario(item, scenario.tolist())

    def _follow_scenario(self, item: int, demand: Floats, cap: Floats) -> bool:
        if (key := (item, (demand[item].round(6) + 0.0).tobytes())) in self._scenarios:
            return False
        self._bill = cost = total([])
        with self._demand_of(demand, cap):
            ledger = follow_stock(self, item, self._echelons)
        self._bill = None
        self.require(row := self._worst[item] - cost >= 0)
        self._scenarios[key] = Scenario(ledger, cost, row)
        return True

    @contextmanager
    def _demand_of(self, demand: Floats, cap: Floats) -> Iterator[None]:
        instance = self.instance
        self.instance = replace(instance, items=instance.items._replace(demand=demand, cap=cap))
        try:
            yield
        finally:
            self.instance = instance

    def discourage_withholding(self, near: LotSizingSolution) -> None:
        """Stands in for the yes-or-no variables that make stock serve demand, around one solution.

        Where that solution leaves demand unserved, stock is charged what withholding it could gain. Elsewhere unserved
        demand is. The model then costs that solution truly, and is cautious about those far from it.
        """
        plan, items = self.instance.plan, self.instance.items
        outcome = Outcome(plan, near.runs)
        for ledger, cost, row in self._scenarios.values():
            i, item = ledger.item, outcome.items[plan.items[ledger.item].id]
            stock = item_balance(with_demand(item, ledger.demand), outcome.made[item.id])
            on_target = np.cumsum((items.shortfall_cost[i] * (items.target[i] > 0))[::-1])[::-1]
            dearer_later = np.maximum.accumulate(items.lost_sale_cost[i][::-1])[::-1] - items.lost_sale_cost[i]
            for t, gain in enumerate((on_target + dearer_later).tolist()):
                short = stock.backlog[t] + sum(stock.lost[k] for k in ledger.last_chance[t]) > 1e-6
                for amount, charged in ((total([ledger.store.stock[t]]), short), (ledger.unserved(t), not short)):
                    for variable in amount:
                        row.expr[variable] = -cost.get(variable, 0.0) - gain * charged


def _most_extra_demand(instance: Instance) -> Floats:
    sets = [demand_set(item) for item in instance.arrays.items.values()]
    return np.array([each.rise + np.append(0.0, each.fall[:-1]) for each in sets])
