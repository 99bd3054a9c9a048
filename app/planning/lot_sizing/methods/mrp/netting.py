"""One run of requirements planning, from the first period to the last.

In each period, every item's shortage is ordered first. Those orders then grow into the policy's lots, and last come
the orders that only restore a safety stock. An order is loaded as late as its lead time allows. Where that period is
full it goes to another line, to an earlier period or into overtime, and what is still left moves forward to the next
period. It is released only as far as its components and materials can be there, so no run lacks them.
"""

import math
from collections.abc import Callable, Iterator, Mapping
from functools import partial

from app.planning.lot_sizing.arrays import ItemArrays
from app.planning.lot_sizing.evaluation.balances import Balance, item_balance, material_balance
from app.planning.lot_sizing.evaluation.outcome import Outcome
from app.planning.lot_sizing.methods.mrp.journal import Journal
from app.planning.lot_sizing.methods.mrp.loading import Loading
from app.planning.lot_sizing.methods.mrp.lots import (
    LOT_FOR_LOT,
    NEGLIGIBLE,
    LotPolicy,
    lot_requirement,
    periods_served,
    shortage,
)
from app.planning.lot_sizing.methods.mrp.master_data import MasterData
from app.planning.lot_sizing.methods.mrp.purchasing import purchases
from app.planning.lot_sizing.schema import SMALLEST_RUN, LotSizingSolution, Product

MOST_CUTS = 4
"""How often an order is cut down to what its ingredients and its stock cap allow, before it is given up."""

Place = tuple[int, int, Product]
"""A line, a period, and the item as that line makes it."""


class Netting:
    """Plans the items of `level` and below, around the runs of `start`. Those of `level` follow the policy."""

    def __init__(self, start: Outcome, data: Mapping[str, MasterData], level: int, policy: LotPolicy) -> None:
        self._start, self._data, self._level, self._policy = start, data, level, policy
        self._journal, self._timeline = Journal(), start.arrays.timeline
        self._loading, self._nothing = Loading(start, self._journal), [0.0] * start.count
        self._made = {name: list(units) for name, units in start.made.items()}
        self._needed = {name: list(start.needed.get(name, self._nothing)) for name in start.items}
        self._materials_needed = {
            name: [used + missing for used, missing in zip(stock.used, stock.missing, strict=True)]
            for name, stock in start.materials.items()
        }
        self._stocks: dict[str, Balance | None] = dict.fromkeys(start.items)
        self._now = 0
        self._exhausted: set[tuple[str, int]] = set()  # components of which no more can be had for a period

    def run(self, should_stop: Callable[[], bool]) -> LotSizingSolution | None:
        """None if it was stopped, since half a plan is no baseline."""
        items = [data for data in self._data.values() if data.level >= self._level and data.makers]
        for data in items:
            if data.level > self._level:
                self._supply_runs(data, self._nothing, 0)
        for u in range(self._start.count):
            if should_stop():
                return None
            self._now = u
            self._plan_period(items, u)
            self._journal.commit()
            self._exhausted.clear()
        deliveries = [
            delivery
            for name, material in self._start.arrays.materials.items()
            for delivery in purchases(material, self._materials_needed[name], self._timeline)
        ]
        return LotSizingSolution(runs=list(self._loading.runs()), deliveries=deliveries)

    def _plan_period(self, items: list[MasterData], u: int) -> None:
        urgent = sorted(items, key=lambda data: self._may_fall_short(data.item))
        ordered = [(data, self._order(data, u, u, partial(shortage, period=u))) for data in urgent]
        for data, place in ordered:
            self._grow(data, place, u)
        low = [data for data in items if self._below_target(data.item, u, self._stock(data.item)) > NEGLIGIBLE]
        for data in sorted(low, key=lambda data: self._stock(data.item).closing[u] / data.item.target[u]):
            self._grow(data, self._order(data, u, u + 1, partial(self._below_target, data.item, u)), u)

    def _may_fall_short(self, item: ItemArrays) -> bool:
        return item.lost_sale_cost is not None and not any(self._needed[item.id])

    @staticmethod
    def _below_target(item: ItemArrays, u: int, stock: Balance) -> float:
        return item.target[u] - stock.closing[u]

    def _stock(self, item: ItemArrays) -> Balance:
        if (stock := self._stocks[item.id]) is None:
            stock = self._stocks[item.id] = item_balance(item, self._made[item.id], self._needed[item.id])
        return stock

    def _order(self, data: MasterData, u: int, until: int, wanted: Callable[[Balance], float]) -> Place | None:
        """Order what is `wanted` for period `u`, to keep `until` a period. Returns the last place that took some."""
        last = None
        if (units := wanted(self._stock(data.item))) <= NEGLIGIBLE:
            return None
        for place, overtime in self._places(data, u, until):
            if self._release(data, place, units, overtime):
                last = place
                if (units := wanted(self._stock(data.item))) <= NEGLIGIBLE:
                    break
        return last

    def _places(self, data: MasterData, u: int, until: int) -> Iterator[tuple[Place, bool]]:
        """Each with whether it is in overtime, which is not worked for a safety stock."""
        item, tries = data.item, [(data.makers, False)]
        if self._policy.keeps_to_main_line and len(data.makers) > 1:
            tries.insert(0, (data.makers[:1], False))
        if until == u:
            tries.append((data.makers, True))
        for makers, overtime in tries:
            for t in range(u, self._start.plan.frozen_periods - 1, -1):
                if item.output_last_usable[t] < until:
                    break
                if item.usable_from[t] <= u:
                    for m, product in self._loading.running_first(makers, t, item):
                        yield (m, t, product), overtime

    def _grow(self, data: MasterData, place: Place | None, u: int) -> None:
        """Add the safety stock and the next periods' requirements to an order, as far as its period has room."""
        if place is not None:
            item, policy = data.item, self._policy if data.level == self._level else LOT_FOR_LOT
            last = item.output_last_usable[place[1]]
            periods = periods_served(self._timeline, u, last, policy)
            if (units := lot_requirement(item, self._stock(item), periods, last, policy, data.setup_cost)) > NEGLIGIBLE:
                self._release(data, place, units, overtime=False)

    def _release(self, data: MasterData, place: Place, units: float, overtime: bool) -> bool:
        """Make `units` more, rounded up by the lot rules, or as many of them as can be. Returns whether any were."""
        (m, t, product), item, loading, journal = place, data.item, self._loading, self._journal
        if loading.is_full(m, t, product, overtime) or self._start.is_fixed(m, t, item):
            return False
        before, unopened = loading.quantity(m, t, item), journal.mark()
        if before or loading.open(m, t, item, product):
            most = min(item.lot_for(before + units), before + loading.room(m, t, item, product, overtime))
            opened = journal.mark()
            for _ in range(MOST_CUTS):
                if (quantity := _largest_lot(item, most)) <= before + NEGLIGIBLE / 2:
                    break
                loading.resize(m, t, item, quantity)
                if not (too_many := self._make(data, t, quantity - before)):
                    return True
                journal.undo(opened)
                most = quantity - too_many
        journal.undo(unopened)
        return False

    def _make(self, data: MasterData, t: int, units: float) -> float:
        """Book the output and what it takes. Returns by how many units that is too much, or 0."""
        item = data.item
        for name, each in item.materials.items():
            if each and (lacking := self._take_material(name, t, each * units)) > NEGLIGIBLE:
                return lacking / each
        self._add(self._made, item.id, t, units)
        if data.caps is not None:
            excess = max(held - cap for held, cap in zip(self._stock(item).closing, data.caps, strict=True))
            if excess > NEGLIGIBLE:
                return excess
        for name, each in item.components.items():
            part = self._data[name]
            stock = self._stock(part.item)
            short_before = [self._promised_short(stock, v) for v in range(self._start.count)]
            self._add(self._needed, name, t, each * units)
            if lacking := self._supply_runs(part, short_before, t):
                return lacking / each
        return 0.0

    def _add(self, rows: dict[str, list[float]], item: str, t: int, units: float) -> None:
        self._journal.set(rows[item], t, rows[item][t] + units)
        self._journal.set(self._stocks, item, None)

    def _take_material(self, name: str, t: int, units: float) -> float:
        """Returns how much of it is lacking. From its supplier's lead time on, any amount can be bought."""
        material, needed = self._start.arrays.materials[name], self._materials_needed[name]
        self._journal.set(needed, t, needed[t] + units)
        if t >= material.first_delivery:
            return 0.0
        missing = material_balance(material, self._nothing, needed).missing[: material.first_delivery]
        return sum(missing) - sum(self._start.materials[name].missing[: material.first_delivery])

    def _promised_short(self, stock: Balance, v: int) -> float:
        """A component is promised to runs, and to its own customers in the periods that are planned already."""
        return shortage(stock, v) if v <= self._now else stock.missing[v]

    def _supply_runs(self, part: MasterData, short_before: list[float], first: int) -> float:
        """Order a component wherever it is shorter than before. Returns how much of it cannot be had."""
        lacking, stock = 0.0, self._stock(part.item)

        def newly_short(v: int, stock: Balance) -> float:
            return self._promised_short(stock, v) - short_before[v]

        for v in range(first, self._start.count):
            if newly_short(v, stock) > NEGLIGIBLE:
                if (part.item.id, v) not in self._exhausted and not self._order(part, v, v, partial(newly_short, v)):
                    self._exhausted.add((part.item.id, v))
                stock = self._stock(part.item)
                lacking += units if (units := newly_short(v, stock)) > NEGLIGIBLE else 0.0
        return lacking


def _largest_lot(item: ItemArrays, most: float) -> float:
    """The largest run of at most `most` that the lot rules allow, or 0."""
    most = max(min(most, item.max_lot or math.inf), 0.0)
    if item.lot_multiple:
        most = item.lot_multiple * math.floor(most / item.lot_multiple + 1e-9)
    return most if most >= max(item.min_lot, SMALLEST_RUN) - 1e-9 else 0.0
