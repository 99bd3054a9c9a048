"""What it would take to make more of an item on top of a solution, down its bill of materials.

An ingredient comes from stock that no later run needs. What is then missing is bought or, for a component, made on the
line and in the period where that costs least. No run of the solution is moved to make room.
"""

import bisect
import itertools
import math
from collections.abc import Callable, Iterator
from functools import cache, partial
from types import MappingProxyType
from typing import NamedTuple

from app.planning.lot_sizing.arrays import ItemArrays, MaterialArrays, StockArrays
from app.planning.lot_sizing.evaluation.balances import Balance
from app.planning.lot_sizing.evaluation.loads import SLACK
from app.planning.lot_sizing.evaluation.outcome import Outcome
from app.planning.lot_sizing.evaluation.report import obstacles
from app.planning.lot_sizing.evaluation.report.headroom import Booked, Headroom
from app.planning.lot_sizing.evaluation.report.obstacles import Cause, OpenOrder
from app.planning.lot_sizing.schema import Product

REACH = 6
"""Periods before and after a need in which a run is tried."""

COMPONENT_RUNS, DEEPEST = 20_000, 30
"""After trying this many runs of components, or below this many levels, a cause ends at the component that is short."""

NOTHING: Booked = MappingProxyType({})

Why = Callable[[], Cause]
"""Most additions are tried and dropped, so their causes are only put into words on demand."""


class Addition(NamedTuple):
    cost: float = 0.0
    unit_costs: float = 0.0
    """The part of `cost` that the same units would also cause in a later run."""
    obstacle: Why | None = None
    surplus: float = 0.0
    """The part of `cost` that is for more of an ingredient than is needed, because of its lots."""
    largest_surplus: tuple[float, Why] | None = None
    booked: Booked = NOTHING

    def with_part(self, part: "Addition") -> "Addition":
        surpluses = filter(None, (self.largest_surplus, part.largest_surplus))
        return Addition(
            self.cost + part.cost,
            self.unit_costs + part.unit_costs,
            self.obstacle or part.obstacle,
            self.surplus + part.surplus,
            max(surpluses, key=lambda each: each[0], default=None),
            part.booked or self.booked,
        )


def made_by(item: ItemArrays, arrival: int) -> int:
    """The last period whose output is usable by `arrival`; -1 if there is none."""
    return bisect.bisect_right(item.usable_from, arrival) - 1


class Additions:
    def __init__(self, outcome: Outcome) -> None:
        self.outcome, self.headroom = outcome, Headroom(outcome)
        self.makers = cache(lambda name: sorted(outcome.makers[name], key=lambda made: made[1].unit_time))
        """The lines that can make an item, fastest first, so that a cause names its usual line."""
        self._tries = iter(range(COMPONENT_RUNS))
        self._spare_component = cache(lambda name: _spare_units(outcome.stocks[name], outcome.count))
        self._spare_material = cache(lambda name, until: _spare_units(outcome.materials[name], until))
        self._orders = cache(lambda name: [t for t, units in enumerate(outcome.ordered[name]) if units > 0])
        self._holding = cache(lambda name: [0.0, *itertools.accumulate(outcome.arrays.materials[name].holding_cost)])

    def adding(
        self, item: ItemArrays, product: Product, m: int, t: int, units: float, booked: Booked = NOTHING, depth: int = 0
    ) -> Addition:
        """`units` more of the item on line `m` in period `t`, with all that goes into them."""
        work = self.headroom.work(item, product, m, t, units, booked)
        obstacle = None if work.lack is None else partial(obstacles.no_time, self.outcome, work.lack, t)
        total = Addition(work.cost, work.unit_costs, obstacle, 0.0, None, work.booked)
        for name, each in item.materials.items():
            total = total.with_part(self._material(self.outcome.arrays.materials[name], t, each * units))
        for name, each in item.components.items():
            total = total.with_part(self._component(self.outcome.items[name], t, each * units, total.booked, depth))
        return total

    def _material(self, material: MaterialArrays, t: int, units: float) -> Addition:
        missing = units - self._spare_material(material.id, self.outcome.count)[t]
        stock = self.outcome.materials[material.id]
        taken = _taking(material, stock, t, min(units, units - missing), material.given.unit_cost)
        if missing <= 1e-9:
            return Addition(taken, taken)
        if material.given.arrivals is not None:
            return Addition(taken, taken, partial(obstacles.imposed_material, self.outcome, material, t, missing))
        if t < material.first_delivery:  # stock that is kept for later periods can be used now, and ordered again
            short = units - self._spare_material(material.id, material.first_delivery)[t]
            if short > 1e-9:
                cost = taken + missing * material.given.unit_cost
                return Addition(cost, cost, partial(self.inside_lead_time, material, t, short))
        return Addition(taken, taken).with_part(self._buying(material, max(t, material.first_delivery), missing))

    def inside_lead_time(self, material: MaterialArrays, t: int, missing: float) -> Cause:
        """Names the next open order of which no run needs all before a new order could arrive."""
        spare = self._spare_material(material.id, material.first_delivery)
        for due in range(t + 1, self.outcome.count):
            free = min(material.receipts[due], spare[due] if due < material.first_delivery else math.inf)
            if free > SLACK:
                sooner = OpenOrder(material.id, due, t, min(free, missing))
                return obstacles.supplier_lead_time(self.outcome, material, t, missing, sooner)
        return obstacles.supplier_lead_time(self.outcome, material, t, missing, None)

    def _buying(self, material: MaterialArrays, t: int, units: float) -> Addition:
        """By a new order for period `t`, or by enlarging the last one if that still keeps and costs less."""
        given, orders, holding = material.given, self._orders(material.id), self._holding(material.id)

        def delivered_in(period: int, least: float, order_cost: float) -> Addition:
            bought = max(units, least)
            bought = given.lot_size * math.ceil(bought / given.lot_size - 1e-9) if given.lot_size else bought
            kept = holding[material.last_usable[period]] - holding[period]
            surplus = (bought - units) * (given.unit_cost + kept + given.waste_cost * (given.shelf_life is not None))
            cost = order_cost + units * (given.unit_cost + holding[t] - holding[period]) + surplus
            why = partial(obstacles.purchase_size, material, units, bought, least)
            return Addition(cost, units * given.unit_cost, None, surplus, (surplus, why) if surplus > 1e-9 else None)

        new = delivered_in(t, given.min_order, given.order_cost)
        if (earlier := bisect.bisect_right(orders, t)) and material.last_usable[orders[earlier - 1]] >= t:
            return min(new, delivered_in(orders[earlier - 1], 0.0, 0.0), key=lambda way: way.cost)
        return new

    def _component(self, item: ItemArrays, t: int, units: float, booked: Booked, depth: int) -> Addition:
        """The cheapest way that nothing blocks, or else the nearest."""
        missing, each = units - self._spare_component(item.id)[t], self.outcome.arrays.making_cost[item.id]
        taken = _taking(item, self.outcome.stocks[item.id], t, min(units, units - missing), each)
        if missing <= 1e-9:
            return Addition(taken, taken)
        ways = list(self._runs_of(item, t, missing, booked, depth))
        best = min((way for way in ways if way.obstacle is None), key=lambda way: way.cost, default=None)
        if best is None:
            nearest = ways[0].obstacle if ways else None
            why = nearest or partial(obstacles.no_run, self.outcome, item, made_by(item, t), t)
            best = Addition(
                missing * each, missing * each, partial(obstacles.lacking, self.outcome, item, t, missing, why)
            )
        return Addition(taken, taken).with_part(best)

    def _runs_of(self, item: ItemArrays, t: int, units: float, booked: Booked, depth: int) -> Iterator[Addition]:
        last = made_by(item, t)
        for period in range(last, max(last - REACH, self.outcome.plan.frozen_periods) - 1, -1):
            for m, product in self.makers(item.id) if item.output_last_usable[period] >= t else ():
                if depth >= DEEPEST or next(self._tries, None) is None:
                    yield Addition(obstacle=obstacles.not_followed)
                    return
                running = self.headroom.running(m, period, item) or 0.0
                lot = self.headroom.lot_for(item, m, period, running + units)
                if rule := obstacles.of_the_run(self.outcome, item, m, period, lot):
                    yield Addition(obstacle=rule)
                    continue
                made = lot - running
                yield self._in_lots(
                    item, period, t, units, made, self.adding(item, product, m, period, made, booked, depth + 1)
                )

    def _in_lots(self, item: ItemArrays, period: int, t: int, units: float, made: float, run: Addition) -> Addition:
        """A run of a component, with the holding until it is used and the fate of what is left."""
        arrival, last = item.usable_from[period], item.output_last_usable[period]
        left = (made - units) * (_held(item, arrival, last) + item.waste_cost * (last < self.outcome.count))
        surplus = left + run.unit_costs * (1 - units / made)
        why = partial(obstacles.run_size, item, units, made)
        largest = (surplus, why) if made > units + 1 or (made > units + SLACK and item.given.lot_multiple) else None
        kept = Addition(
            left + units * _held(item, arrival, t), run.unit_costs * (units / made - 1), None, surplus, largest
        )
        if largest and run.obstacle:
            run = run._replace(obstacle=partial(obstacles.in_a_lot_of, item, made, run.obstacle))
        return run.with_part(kept)


def _taking(given: StockArrays, stock: Balance, t: int, units: float, price: float) -> float:
    """Stock that is held for a target is not free: it has to be replaced, and may leave a shortfall until then."""
    if not (given.target[t] or given.target[-1]):
        return 0.0
    under = min(units, max(given.target[t] - stock.closing[t] + units, 0.0))
    return units * price + under * given.shortfall_cost[t]


def _held(stock: StockArrays, first: int, until: int) -> float:
    return sum(stock.holding_cost[first:until])


def _spare_units(balance: Balance, until: int) -> list[float]:
    """What each period before `until` could use on top without starving a later one of them."""
    spare, later = [0.0] * until, math.inf
    for t in reversed(range(until)):
        spare[t] = later = balance.waste[t] + min(balance.closing[t], later)
    return spare
