"""A plan as NumPy arrays, which is how every method reads it."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from app.planning.lot_sizing.arrays import PlanArrays
from app.planning.lot_sizing.evaluation.outcome import Outcome
from app.planning.lot_sizing.methods import instance_parts as parts
from app.planning.lot_sizing.methods.instance_parts import (
    Bill,
    Floats,
    Ints,
    Items,
    Lines,
    Materials,
    Products,
    Resources,
)
from app.planning.lot_sizing.schema import Delivery, LotSizingPlan, LotSizingSolution, Run

__all__ = ["Floats", "Instance", "Ints", "Lot", "build_instance", "unplanned_stock"]


class Lot(NamedTuple):
    """A run by index. The fixed runs of one product and period are one lot."""

    product: int
    period: int
    quantity: float


@dataclass(frozen=True)
class Instance:
    plan: LotSizingPlan
    forced: Outcome  # of the fixed runs alone
    labels: list[str]
    items: Items
    lines: Lines
    products: Products
    materials: Materials
    bill: Bill
    resources: Resources
    changeovers: list[Floats]  # for each line, the time between its products, counted from its first
    changeover_costs: list[Floats]  # the same for the money that `changeover_costs` states
    fixed: list[Lot]  # in the order of `plan.fixed_runs`
    frozen: int
    change_cost: Floats  # by product and period: what a run adds to the cost `changes`; negative for a published one

    @property
    def periods(self) -> int:
        return len(self.labels)

    @property
    def arrays(self) -> PlanArrays:
        return self.forced.arrays

    @property
    def cost_of_dropping_all(self) -> float:
        """The cost `changes` of a solution without runs."""
        return -float(np.minimum(self.change_cost, 0).sum())

    def products_of(self, line: int) -> range:
        return range(self.lines.first_product[line], self.lines.first_product[line + 1])

    def lots(self, runs: Iterable[Run]) -> list[Lot]:
        """The runs by index, without those that name something the plan lacks."""
        return _lots(self.forced, runs)

    def _turns(self) -> list[int]:
        """By product. Where the order on a line costs nothing, components have an earlier turn than their parents."""
        turns = np.zeros(len(self.products.item), dtype=np.int64)
        if len(self.bill.parent):
            free = np.array([not carries.any() for carries in self.lines.carry_over])
            for m, (times, costs) in enumerate(zip(self.changeovers, self.changeover_costs, strict=True)):
                free[m] &= not (times.any() or costs.any())
            free[self.products.line[[lot.product for lot in self.fixed]]] = False
            turns += np.argsort(self.bill.bottom_up)[self.products.item] * free[self.products.line]
        return list(turns.tolist())

    def solution(self, lots: Iterable[Lot], orders: Floats | None = None) -> LotSizingSolution:
        """The document for `lots`, which include the fixed ones and are in order within each line and period.

        `orders` holds the units delivered, by material and period.
        """
        fixed = _by_place(self.forced, self.arrays.fixed_runs)
        line, item = self.products.line.tolist(), self.products.item.tolist()
        # Rounding a quantity must not move the time or the ingredients that it takes by more than a millionth.
        per_unit = self.products.unit_time, self.items.recipe, self.bill.quantity
        decimals = 6 + int(np.ceil(np.log10(max(each.max(initial=1e3) for each in per_unit))))
        runs: list[Run] = []
        turn = self._turns()
        for product, period, quantity in sorted(lots, key=lambda lot: (line[lot[0]], lot.period, turn[lot[0]])):
            runs += fixed.get((product, period)) or [
                Run.model_construct(
                    line=self.plan.lines[line[product]].id,
                    period=self.labels[period],
                    item=self.plan.items[item[product]].id,
                    quantity=round(float(quantity), decimals),
                    id=None,
                    metadata=None,
                )
            ]
        deliveries = []
        if orders is not None:
            for material, units in zip(self.plan.materials, orders.tolist(), strict=True):
                counts = (round(u / material.lot_size) if material.lot_size else round(u, 9) for u in units)
                deliveries += [
                    Delivery.model_construct(material=material.id, period=label, lots=float(count))
                    for label, count in zip(self.labels, counts, strict=True)
                    if count > 0 and material.arrivals is None
                ]
        return LotSizingSolution.model_construct(runs=runs, deliveries=deliveries)


def build_instance(plan: LotSizingPlan, like: Instance | None = None) -> Instance:
    """Limits are raised to what opening stock, receipts and the fixed runs force, as they are in the check.

    What concerns the items is taken from `like`, which may differ only in its lines' products.
    """
    forced = Outcome.of_fixed_runs(plan)
    arrays = forced.arrays
    if like is not None:
        forced.stocks = like.forced.stocks
    return Instance(
        plan=plan,
        forced=forced,
        labels=forced.labels,
        items=parts.items_of(forced) if like is None else like.items,
        lines=parts.lines_of(forced),
        products=parts.products_of(arrays),
        materials=parts.materials_of(arrays),
        bill=parts.bill_of(arrays),
        resources=parts.resources_of(forced),
        changeovers=[parts.changeover_times(line, arrays) for line in arrays.lines],
        changeover_costs=[parts.changeover_costs(line) for line in arrays.lines],
        fixed=_lots(forced, arrays.fixed_runs),
        frozen=min(plan.frozen_periods, forced.count),
        change_cost=_change_cost(forced),
    )


def _change_cost(forced: Outcome) -> Floats:
    costs = np.tile(np.array(forced.arrays.change_cost, dtype=np.float64), (len(forced.products), 1))
    for place in _by_place(forced, forced.arrays.published_runs):
        costs[place] *= -1
    return costs


def _by_place(forced: Outcome, runs: Iterable[Run]) -> dict[tuple[int, int], list[Run]]:
    product = {pair: p for p, pair in enumerate(forced.products)}
    places: dict[tuple[int, int], list[Run]] = {}
    for run in runs:
        if (run.line, run.item) in product and run.period in forced.periods:
            places.setdefault((product[run.line, run.item], forced.periods[run.period]), []).append(run)
    return places


def _lots(forced: Outcome, runs: Iterable[Run]) -> list[Lot]:
    return [Lot(*place, sum(run.quantity for run in found)) for place, found in _by_place(forced, runs).items()]


def unplanned_stock(instance: Instance) -> tuple[Floats, Floats, Floats]:
    """Inflow, closing stock and waste, by item and period, when nothing but the fixed runs is made."""
    forced, stocks = instance.forced, instance.forced.stocks.values()
    inflow = instance.items.receipts + [forced.output(item) for item in forced.items.values()]
    return inflow, np.array([stock.closing for stock in stocks]), np.array([stock.waste for stock in stocks])
