"""One item's cost over all its scenarios, as far as it can be known without a solver: plain scenarios and a bound.

With A the supply so far, D the demand so far and Z the units lost less the units wasted, the stock net of backlog is
A - D + Z. For a component, A is what customers can have: the supply less what other runs have taken and reserved.
"""

import math
from bisect import bisect_left
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from app.planning.core.result import WorstCase, total_of
from app.planning.lot_sizing.arrays import ItemArrays
from app.planning.lot_sizing.evaluation.balances import item_balance, output_of, reserved_for_runs, supplied_to_runs
from app.planning.lot_sizing.evaluation.costs import costs_of, item_costs
from app.planning.lot_sizing.evaluation.outcome import Outcome
from app.planning.lot_sizing.evaluation.scenarios import (
    by_period,
    demand_set,
    subject,
    uncertain_items,
    with_demand,
    worst_case,
)
from app.planning.lot_sizing.schema import LotSizingPlan, LotSizingSolution
from app.planning.uncertainty.demand_set import Floats, is_proved
from app.planning.uncertainty.evidence import WorstDemand


class Worst(NamedTuple):
    """The costs are the item's own: holding, shortfall, lost sales, backlog and waste."""

    cumulative_demand: Floats
    cost: float
    bound: float
    forecast_cost: float

    @property
    def proved(self) -> bool:
        return is_proved(self.cost, self.bound)


class Span(NamedTuple):
    """What a quantity can be, over all scenarios."""

    least: float
    most: float


class Spans(NamedTuple):
    """Of one period."""

    offset: Span  # Z before it
    net: Span
    closing: Span
    most_lost: float
    most_waste: float


class ItemScenarios:
    def __init__(self, item: ItemArrays, made: Sequence[float], needed: Sequence[float] | None = None) -> None:
        self._item, self._made, self._needed = item, made, needed
        self._reserved = reserved_for_runs(item, made, needed) if needed else [0.0] * len(made)
        self._demand, periods = demand_set(item), range(len(made))
        # The first period whose demand may be served in each period. None waits beyond the horizon.
        self._oldest = [*(bisect_left(item.last_served, t) for t in periods), len(made)]
        # Each lot's period of arrival, its last usable period and its units.
        lots = [*zip(item.usable_from, item.output_last_usable, made, strict=True)]
        lots += zip(periods, item.last_usable, item.receipts, strict=True)
        self._arrival, self._last_usable, self._units = np.array(lots).T
        self._targets, self._opening = np.subtract(item.target, self._reserved).tolist(), item.opening
        self._holding, self._backlog, self._lost_sale = item.holding_cost, item.backlog_cost, item.lost_sale_cost or []
        self._shortfall = [*item.shortfall_cost[:-1], item.shortfall_cost[-1] + item.depletion_cost]
        self._inflow = np.add(output_of(item, made), item.receipts)
        if needed:
            self._inflow = self._inflow - supplied_to_runs(item, made, needed) - np.diff(self._reserved, prepend=0.0)
        self._supply: list[float] = (sum(units for _, units in self._opening) + np.cumsum(self._inflow)).tolist()
        self._spans, self._most_offset = self._find_spans()

    def cost(self, cumulative_demand: Floats) -> float:
        item = with_demand(self._item, by_period(cumulative_demand.tolist()))
        return math.fsum(item_costs(item, item_balance(item, self._made, self._needed, self._reserved)).values())

    def guess(self) -> Worst:
        """The dearest of a few plain scenarios, and a bound that takes every period at its own worst."""
        scenarios = [self._demand.forecast, *self._demand.surges(2)]
        costs, bound = [self.cost(scenario) for scenario in scenarios], 0.0
        for t, (_, net, closing, lost, waste) in enumerate(self._spans):
            target, price = self._targets[t], max(self._lost_sale[self._oldest[t] : t + 1])
            bound += max(self._holding[t] * (closing.most - target), self._shortfall[t] * (target - closing.least))
            bound += price * lost + self._item.waste_cost * waste
            bound += self._backlog[t] * max(-net.least, 0.0) if self._may_wait(t) else 0.0
        return Worst(scenarios[int(np.argmax(costs))], max(costs), max(bound, *costs), costs[0])

    def _may_wait(self, period: int) -> bool:
        return self._oldest[period + 1] <= period

    def _lasting(self, period: int) -> float:
        """Of the opening stock, what outlasts the period."""
        return sum(units for last, units in self._opening if last > period)

    def _young(self, period: int) -> float:
        """Of the supply so far, what outlasts the period and is not reserved."""
        arrived = float(self._units[(self._arrival <= period) & (self._last_usable > period)].sum())
        return self._lasting(period) + arrived - self._reserved[period]

    def _expiring(self, period: int) -> float:
        arrived = float(self._units[self._last_usable == period].sum())
        return arrived + sum(units for last, units in self._opening if last == period)

    def _last_arrival(self, period: int) -> int:
        """Of what expires in the period."""
        return int(self._arrival[(self._last_usable == period) & (self._units > 0)].max(initial=0))

    def _overtaken(self, period: int) -> bool:
        """Whether what expires in the period came after opening stock that lasts longer, and may be gone already."""
        return self._last_arrival(period) > 0 and self._lasting(period) > 0

    def _find_spans(self) -> tuple[list[Spans], float]:
        """And the most that Z ends at. Z rises with the running sum of demand, so its limits give Z's span."""
        low, high = [0.0, *self._demand.lowest.tolist()], [0.0, *self._demand.highest.tolist()]
        spans, offset, carried = [], Span(0.0, 0.0), Span(*[self._supply[0] - float(self._inflow[0])] * 2)
        above, below = self._demand.steps
        demand = self._item.demand
        for t, (supply, inflow) in enumerate(zip(self._supply, self._inflow.tolist(), strict=True)):
            net = Span(
                max(
                    supply - high[t + 1] + offset.least,
                    carried.least + inflow - min(high[t + 1] - low[t], demand[t] + above[t]),
                ),
                min(
                    supply - low[t + 1] + offset.most,
                    carried.most + inflow - max(low[t + 1] - high[t], demand[t] - below[t]),
                ),
            )
            due = self._oldest[t + 1]  # periods that may wait no longer
            lost = max(min(high[due] - supply - offset.least, -net.least), 0.0) if due else 0.0
            least, most = offset
            if due:
                least, most = max(least, low[due] - supply), max(most, high[due] - supply)
            closing, waste = Span(max(net.least, 0.0), max(net.most, 0.0)), 0.0
            if expiring := self._expiring(t):
                young = self._young(t)
                surely_young = max(young - self._lasting(t), 0.0) if self._overtaken(t) else young
                waste = min(max(net.most - surely_young, 0.0), expiring)
                least, most = min(least, low[t + 1] - supply + surely_young), min(most, high[t + 1] - supply + young)
                closing = Span(min(closing.least, surely_young), min(closing.most, young))
            spans.append(Spans(offset, net, closing, lost, waste))
            offset = Span(least, most)
            carried = Span(closing.least + (min(net.least, 0.0) if self._may_wait(t) else 0.0), closing.most)
        return spans, offset.most


def with_worst_demand(outcome: Outcome, solution: LotSizingSolution, found: Sequence[Worst]) -> LotSizingSolution:
    """`found` goes by uncertain item."""
    evidence = {
        item.id: WorstDemand.sealed(subject(outcome, item), worst.cumulative_demand.tolist(), worst.bound)
        for item, worst in zip(uncertain_items(outcome.plan), found, strict=True)
    }
    return solution.model_copy(update={"evidence": evidence})


def rough_worst_case(plan: LotSizingPlan, solution: LotSizingSolution) -> WorstCase | None:
    """From plain scenarios alone, for a solution that has not been stress-tested."""
    if not (items := uncertain_items(plan)):
        return None
    outcome = Outcome(plan, solution.runs, solution.deliveries)
    found = [ItemScenarios(item, outcome.made[item.id], outcome.needed.get(item.id)).guess() for item in items]
    return worst_case(outcome, total_of(costs_of(outcome)), with_worst_demand(outcome, solution, found).evidence or {})
