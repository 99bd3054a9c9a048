"""The dearest course of demand for one item whose supply is planned.

With A the supply so far, D the demand so far and Z the units lost less the units wasted, the stock net of backlog is
A - D + Z. Each of the checker's rules is then a positive part of such a sum.
"""

import math
from bisect import bisect_left
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from app.planning.lot_sizing.arrays import ItemArrays
from app.planning.lot_sizing.evaluation.balances import item_balance, output_of
from app.planning.lot_sizing.evaluation.costs import item_costs
from app.planning.lot_sizing.evaluation.scenarios import by_period, demand_set, with_demand
from app.planning.solvers.mip_model import Linear, total, weighted
from app.planning.uncertainty.adversary_model import AdversaryModel
from app.planning.uncertainty.demand_set import Floats, is_proved


class Worst(NamedTuple):
    """The costs are the item's own: holding, shortfall, lost sales, backlog and waste."""

    cumulative_demand: Floats
    cost: float
    bound: float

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


class ItemAdversary:
    def __init__(self, item: ItemArrays, made: Sequence[float]) -> None:
        self._item, self._made, self._count = item, made, len(made)
        self._demand, periods = demand_set(item), range(len(made))
        # The first period whose demand may be served in each period. None waits beyond the horizon.
        self._oldest = [*(bisect_left(item.last_served, t) for t in periods), len(made)]
        # Each lot's period of arrival, its last usable period and its units.
        lots = [*zip(item.usable_from, item.output_last_usable, made, strict=True)]
        lots += zip(periods, item.last_usable, item.receipts, strict=True)
        self._arrival, self._last_usable, self._units = np.array(lots).T
        self._targets, self._opening = item.target, item.opening
        self._holding, self._backlog, self._lost_sale = item.holding_cost, item.backlog_cost, item.lost_sale_cost or []
        self._shortfall = [*item.shortfall_cost[:-1], item.shortfall_cost[-1] + item.depletion_cost]
        self._inflow = np.add(output_of(item, made), item.receipts)
        self._supply: list[float] = (sum(units for _, units in self._opening) + np.cumsum(self._inflow)).tolist()
        self._spans, self._most_offset = self._find_spans()

    def cost(self, cumulative_demand: Floats) -> float:
        item = with_demand(self._item, by_period(cumulative_demand.tolist()))
        return math.fsum(item_costs(item, item_balance(item, self._made)).values())

    def guess(self) -> Worst:
        """The dearest of a few plain scenarios, and a bound that takes every period at its own worst."""
        scenarios = [self._demand.forecast, *self._demand.surges(2)]
        costs, bound = [self.cost(scenario) for scenario in scenarios], 0.0
        for t, (_, net, closing, lost, waste) in enumerate(self._spans):
            target, price = self._targets[t], max(self._lost_sale[self._oldest[t] : t + 1])
            bound += max(self._holding[t] * (closing.most - target), self._shortfall[t] * (target - closing.least))
            bound += price * lost + self._item.waste_cost * waste
            bound += self._backlog[t] * max(-net.least, 0.0) if self._may_wait(t) else 0.0
        return Worst(scenarios[int(np.argmax(costs))], max(costs), max(bound, *costs))

    def improve(self, known: Worst, solver: str, seconds: float, should_stop: Callable[[], bool]) -> Worst:
        model = AdversaryModel(self._demand)
        found, bound = model.maximize(self._cost_in(model), solver, seconds, should_stop)
        if found is not None and (cost := self.cost(found)) > known.cost:
            known = Worst(found, cost, known.bound)
        return known._replace(bound=max(known.cost, min(known.bound, bound)))

    def _may_wait(self, period: int) -> bool:
        return self._oldest[period + 1] <= period

    def _lasting(self, period: int) -> float:
        """Of the opening stock, what outlasts the period."""
        return sum(units for last, units in self._opening if last > period)

    def _young(self, period: int) -> float:
        """Of the supply so far, what outlasts the period."""
        return self._lasting(period) + float(
            self._units[(self._arrival <= period) & (self._last_usable > period)].sum()
        )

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
        for t, (supply, inflow) in enumerate(zip(self._supply, self._inflow.tolist(), strict=True)):
            net = Span(
                max(supply - high[t + 1] + offset.least, carried.least + inflow - high[t + 1] + low[t]),
                min(supply - low[t + 1] + offset.most, carried.most + inflow - max(low[t + 1] - high[t], 0.0)),
            )
            due = self._oldest[t + 1]  # periods that may wait no longer
            lost = max(min(high[due] - supply - offset.least, -net.least), 0.0) if due else 0.0
            least, most = offset
            if due:
                least, most = max(least, low[due] - supply), max(most, high[due] - supply)
            closing, waste = Span(max(net.least, 0.0), max(net.most, 0.0)), 0.0
            if expiring := self._expiring(t):
                young = self._young(t)
                surely_young = young - self._lasting(t) if self._overtaken(t) else young
                waste = min(max(net.most - surely_young, 0.0), expiring)
                least, most = min(least, low[t + 1] - supply + surely_young), min(most, high[t + 1] - supply + young)
                closing = Span(min(closing.least, surely_young), min(closing.most, young))
            spans.append(Spans(offset, net, closing, lost, waste))
            offset = Span(least, most)
            carried = Span(closing.least + (min(net.least, 0.0) if self._may_wait(t) else 0.0), closing.most)
        return spans, offset.most

    def _cost_in(self, model: AdversaryModel) -> Linear:
        on_hand: list[Linear] = []
        offset, terms = total([]), list[tuple[float, Linear]]()
        for t, spans in enumerate(self._spans):
            model.note_limit(offset, spans.offset.most)
            net = self._supply[t] - model.demand[t] + offset
            on_hand.append(model.positive_part(net, *spans.net))
            unserved = on_hand[t] - net
            lost = total([])
            if last_chance := range(self._oldest[t], self._oldest[t + 1]):
                *older, newest = last_chance
                lost = unserved if newest == t else self._unserved_up_to(model, newest, t, offset)
                terms.append((self._lost_sale[newest], lost))
                for origin in older:
                    if dearer := self._lost_sale[origin] - self._lost_sale[origin + 1]:
                        terms.append((dearer, self._unserved_up_to(model, origin, t, offset)))
            waste = self._waste(model, t, on_hand)
            above, closing = on_hand[t] - waste - self._targets[t], spans.closing
            if rate := self._holding[t] + self._shortfall[t]:
                target = self._targets[t]
                terms.append((rate, model.positive_part(-above, target - closing.most, target - closing.least)))
            terms += [(self._holding[t], above), (self._backlog[t], unserved - lost), (self._item.waste_cost, waste)]
            offset = offset + lost - waste
        model.note_limit(offset, self._most_offset)
        return weighted(terms)

    def _unserved_up_to(self, model: AdversaryModel, origin: int, period: int, offset: Linear) -> Linear:
        """Of what is unserved in `period`, the units that belong to `origin` or earlier."""
        supply, spans = self._supply[period], self._spans[period]
        least = self._demand.lowest[origin] - supply - spans.offset.most
        most = min(self._demand.highest[origin] - supply - spans.offset.least, -spans.net.least)
        return model.positive_part(model.demand[origin] - supply - offset, least, most)

    def _waste(self, model: AdversaryModel, period: int, on_hand: list[Linear]) -> Linear:
        """What is on hand beyond the stock that lasts longer, which is the last to be touched."""
        spans, young = self._spans[period], self._young(period)
        if spans.most_waste <= 0:
            return total([])
        used: Linear = 0.0
        if self._overtaken(period):
            lasting = self._lasting(period)
            for earlier, before in zip(on_hand[: self._last_arrival(period)], self._spans, strict=False):
                least, most = -max(before.net.most, 0.0), lasting - max(before.net.least, 0.0)
                used = used + model.positive_part(lasting - used - earlier, least, most)
        return model.positive_part(on_hand[period] - young + used, max(spans.net.least, 0.0) - young, spans.most_waste)
