"""The master problem: the lot-sizing model in which each uncertain item pays for the dearest of its known scenarios."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from app.planning.lot_sizing.evaluation.balances import item_balance, reserved_for_runs
from app.planning.lot_sizing.evaluation.outcome import Outcome
from app.planning.lot_sizing.evaluation.scenarios import (
    by_period,
    demand_set,
    has_deviations,
    uncertain_items,
    with_demand,
)
from app.planning.lot_sizing.methods.instance import Floats, Instance
from app.planning.lot_sizing.methods.mip.formulation import follow_stock, plan_lines, runs
from app.planning.lot_sizing.methods.mip.formulation.bill import parents_first
from app.planning.lot_sizing.methods.mip.formulation.coverage import Echelon
from app.planning.lot_sizing.methods.mip.formulation.model import Form, LotModel
from app.planning.lot_sizing.methods.mip.formulation.stock import Ledger
from app.planning.lot_sizing.schema import LotSizingSolution
from app.planning.solvers.mip_model import Linear, Variable, total, weighted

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
        self._reserved: dict[int, list[Linear]] = {}
        self._threshold: Linear = 0.0  # an item that adds less than this is not among those at risk
        most = instance.plan.max_items_at_risk
        if most is not None and most < len(uncertain_items(instance.plan)):
            self._threshold = self.variable()
            self.pay(most, self._threshold)
        # A run may be as large as any scenario has use for, or use up a component that its customers leave.
        demand = instance.items.demand + _most_extra_demand(instance)
        unsold = demand * [[has_deviations(item)] for item in instance.plan.items]
        with self._items_with(demand=demand, receipts=instance.items.receipts + unsold):
            runs.allow_one_run_per_item_line_and_period(self)
        plan_lines(self)
        for i in parents_first(instance):
            if not has_deviations(instance.plan.items[i]):
                follow_stock(self, i, self._echelons)
            else:
                self._worst[i] = self.variable()
                self.pay(1, self._worst[i])
                forecast = self._follow_scenario(i, instance.items.demand, instance.items.cap, 0.0)
                if any(forecast.uses):
                    self._reserved[i] = self._most_reserved(forecast)

    def pay(self, price: float, amount: Linear) -> None:
        if self._bill is None:
            super().pay(price, amount)
        elif price:
            self._bill.addInPlace(amount * float(price))

    def add_scenario(self, item: int, cumulative_demand: list[float]) -> bool:
        """Whether it is new."""
        demand = self.instance.items.demand.copy()
        demand[item] = by_period(cumulative_demand)
        if is_new := _key(item, demand) not in self._scenarios:
            self._follow_scenario(item, demand, np.full_like(demand, np.inf), self._threshold)
        return is_new

    def add_surges(self) -> None:
        """High demand in one stretch of periods after another. Else each round would move the loss by one stretch."""
        for item in self._worst:
            demand = demand_set(self.instance.arrays.items[self.instance.plan.items[item].id])
            stretches = min(math.ceil(1.25 * demand.rise.sum() / demand.budget), MOST_SURGES) if demand.budget else 0
            for scenario in demand.surges(stretches):
                if (scenario >= demand.forecast).all():
                    self.add_scenario(item, scenario.tolist())

    def _follow_scenario(self, item: int, demand: Floats, cap: Floats, threshold: Linear) -> Ledger:
        self._bill = cost = total([])
        with self._items_with(demand=demand, cap=cap):
            ledger = follow_stock(self, item, self._echelons, self._reserved.get(item))
        self._bill = None
        self.require(row := self._worst[item] + threshold - cost >= 0)
        self._scenarios[_key(item, demand)] = Scenario(ledger, cost, row)
        return ledger

    def _most_reserved(self, forecast: Ledger) -> list[Linear]:
        """By period, at most what later runs need of a component beyond what arrives for them.

        That is their reserve unless an older lot can outlast a newer one. Then any stock may be withheld, which is a
        relaxation.
        """
        store, items, i = forecast.store, self.instance.items, forecast.item
        lots: list[tuple[Any, Any]] = [(0, last) for last in np.flatnonzero(items.opening[i])]
        lots += [(t, items.last_usable[i, t]) for t in np.flatnonzero(items.receipts[i])]
        lots += [
            (t, items.output_last_usable[i, run.period]) for t, runs in enumerate(forecast.arriving) for run in runs
        ]
        most = store.opening + sum(items.receipts[i]) + sum(run.most for run in self.runs_of[i])
        if not self.form.serve_first or (np.diff([last for _, last in sorted(lots)]) < 0).any():
            return [most] * len(store.stock)
        reserved: list[Linear] = [0.0]
        for t in range(len(store.stock) - 1, 0, -1):
            lacking = reserved[-1] + weighted((each, run.quantity) for each, run in forecast.uses[t]) - store.inflow[t]
            reserved.append(self.variable())
            self.require(reserved[-1] <= most * (any_lacking := self.choice(t)))
            self.require(reserved[-1] <= lacking + most * (1 - any_lacking))
        return reserved[::-1]

    @contextmanager
    def _items_with(self, **changes: Any) -> Iterator[None]:
        instance = self.instance
        self.instance = replace(instance, items=instance.items._replace(**changes))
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
            made, needed = outcome.made[item.id], outcome.needed.get(item.id)
            reserved = reserved_for_runs(item, made, needed) if needed else [0.0] * len(made)
            stock = item_balance(with_demand(item, ledger.demand), made, needed, reserved)
            on_target = np.cumsum((items.shortfall_cost[i] * (items.target[i] > 0))[::-1])[::-1]
            dearer_later = np.maximum.accumulate(items.lost_sale_cost[i][::-1])[::-1] - items.lost_sale_cost[i]
            for t, gain in enumerate((on_target + dearer_later).tolist()):
                short = stock.backlog[t] + sum(stock.lost[k] for k in ledger.last_chance[t]) > 1e-6
                withheld = total([ledger.store.stock[t]])
                for amount, charged in ((withheld, short and not reserved[t]), (ledger.unserved(t), not short)):
                    for variable in amount:
                        row.expr[variable] = -cost.get(variable, 0.0) - gain * charged


def _key(item: int, demand: Floats) -> tuple[int, bytes]:
    return item, (demand[item].round(6) + 0.0).tobytes()


def _most_extra_demand(instance: Instance) -> Floats:
    sets = [demand_set(item) for item in instance.arrays.items.values()]
    return np.array([np.minimum(each.rise + np.append(0.0, each.fall[:-1]), each.steps[0]) for each in sets])
