"""The manufacturing orders that the ERP already holds, as fixed runs.

A fixed run whose components cannot be there in time would leave the whole plan without a solution, and an ERP holds
such orders every day. So each is netted against stock, receipts and free capacity, the earliest first, and moves to the
first period by which its components can be bought or made.
"""

import heapq
import itertools
import math
from collections import Counter, defaultdict
from collections.abc import Callable
from functools import cache, partial
from typing import Any

from app.files.models.lines import Capacities, Placed, routing_of
from app.files.models.notes import Notes
from app.files.models.plant import Plant, Product, ReleasedOrder
from app.planning.core.calendars import ordinal
from app.planning.lot_sizing.arrays import lot_for
from app.planning.lot_sizing.schema import Days

_NOTHING = 1e-6


class Releases:
    """`ranks` puts each product before its components."""

    def __init__(
        self, plant: Plant, placed: dict[str, list[Placed]], capacities: Capacities, ranks: dict[str, int]
    ) -> None:
        self.plant, self.placed, self.ranks, self.timeline = plant, placed, ranks, capacities.timeline
        self.free = {id_: list(capacities.minutes(id_)) for id_ in plant.centres} if plant.released else {}
        self.supplies: dict[str, list[tuple[int, float, int]]] = {}
        """By product: from which period, how much, and to which period."""
        self.sold = defaultdict[str, defaultdict[int, float]](lambda: defaultdict(float))
        """By product and period. A plan serves its customers as soon as it can, and keeps no stock back for a run."""
        periods = cache(lambda due: max(self.timeline.holding(ordinal(due)), 0) if due else 0)
        for each in plant.sales if plant.released else ():
            self.sold[each.product][periods(each.due)] += each.quantity
        self.fixed = Counter[tuple[str, str, int]]()
        """By product, line and period. A plan adds no run beside a fixed one."""
        self.needed: set[tuple[str | None, str, int]] = set()
        """Likewise, the runs of components that the orders need. With None, each work centre that they take."""
        self._undo: list[Callable[[], object]] = []
        """What takes back the netting of the present order."""

    def fixed_runs(self, notes: Notes) -> list[dict[str, Any]]:
        timeline, runs = self.timeline, []
        queue = [(self._period(each), -self.ranks[each.product], n) for n, each in enumerate(self.plant.released)]
        heapq.heapify(queue)
        for period, _, n in queue:
            self._fix(self.plant.released[n], period, 1)
        while queue:
            period, rank, n = heapq.heappop(queue)
            order = self.plant.released[n]
            product, planned = self.plant.products[order.product], self._period(order)
            if period >= timeline.count:
                why = "start" if planned >= timeline.count else "lack components until"
                notes.leave_out(f"manufacturing orders that {why} after the horizon", order.id, order.place)
                continue
            self._undo = []
            if (ready := self._components_ready(product, order.quantity, period)) > period:
                heapq.heappush(queue, (self._moved(order, period, ready), rank, n))
                continue
            if period > planned:
                sentence = "Manufacturing orders whose components cannot be there in time are moved to when they can."
                notes.assume(sentence, f"{order.id} to {timeline.labels[period]}", order.place)
            self._supply(product, self._usable(product, period), order.quantity)
            is_overdue = period == 0 and order.start is not None and order.start < timeline.labels[0]
            label = order.start if is_overdue else timeline.labels[period]
            run = {"id": order.id, "line": routing_of(order, self.placed).line.centre, "period": label}
            runs.append(run | {"item": product.id, "quantity": order.quantity})
        return runs

    def _moved(self, order: ReleasedOrder, period: int, ready: int) -> int:
        """Its new period. It is netted anew there, since stock may be sold or out of date by then."""
        for undo in reversed(self._undo):
            undo()
        self._fix(order, period, -1)
        later = next((t for t in range(ready, self.timeline.count) if self._suits(order, t)), self.timeline.count)
        self._fix(order, later, 1)
        return later

    def _keep(self, figures: dict[str, Any], key: str) -> None:
        self._undo.append(partial(figures.__setitem__, key, figures[key].copy()))

    def _period(self, order: ReleasedOrder) -> int:
        return max(self.timeline.holding(self.plant.first_day(order)), 0)

    def _fix(self, order: ReleasedOrder, period: int, sign: int) -> None:
        placed = routing_of(order, self.placed)
        self.fixed[order.product, placed.line.centre, period] += sign
        for centre, minutes in placed.loads(order.quantity).items() if period < self.timeline.count else ():
            self.free[centre][period] -= sign * minutes

    def _suits(self, order: ReleasedOrder, period: int) -> bool:
        """An order that moves takes no time from the components of earlier orders."""
        placed = routing_of(order, self.placed)
        line = placed.line.centre
        if self.free[line][period] <= 0 or (order.product, line, period) in self.needed:
            return False
        loads = placed.loads(order.quantity).items()
        return all(minutes <= self.free[c][period] or (None, c, period) not in self.needed for c, minutes in loads)

    def _usable(self, product: Product, period: int) -> int:
        count = self.timeline.count
        return self.timeline.after(Days(days=product.lead_time or 0))[period] if period < count else count

    def _supplies(self, product: Product) -> list[tuple[int, float, int]]:
        if product.id not in self.supplies:
            self.supplies[product.id], holding = [], self.timeline.holding
            for until, quantity in product.stock.items():
                self._supply(product, 0, quantity, None if until is None else holding(ordinal(until)))
            for date, quantity in product.receipts:
                self._supply(product, max(holding(ordinal(date)), 0) if date else 0, quantity)
            self.sold[product.id][-1] = -sum(min(quantity, 0) for quantity in product.stock.values())
        return self.supplies[product.id]

    def _supply(self, product: Product, period: int, quantity: float, until: int | None = None) -> None:
        if period < self.timeline.count and quantity > 0:
            life = None if product.shelf_life is None else Days(days=product.shelf_life)
            self._supplies(product).append(
                (period, quantity, self.timeline.after(life)[period] if until is None else until)
            )

    def _take(self, product: Product, quantity: float, period: int) -> tuple[float, int]:
        """What is still lacking, and when the rest is there. A receipt counts if a new purchase would be no sooner."""
        supplies, ready = self._supplies(product), 0
        supplies.sort()
        sold = self.sold[product.id]
        self._keep(self.supplies, product.id)
        self._keep(self.sold, product.id)
        waiting = sum(sold.pop(due) for due in list(sold) if due < period)
        for n, (first, left, last) in enumerate(supplies):
            if first < period or not self.placed[product.id]:
                supplies[n], waiting = (first, max(left - waiting, 0), last), max(waiting - left, 0)
        sold[-1] = waiting
        by = period if self.placed[product.id] else max(period, self._bought(product))
        for n, (first, left, last) in enumerate(supplies):
            if quantity > _NOTHING and left > 0 and first <= by and last >= period:
                supplies[n] = first, left - min(left, quantity), last
                quantity, ready = quantity - min(left, quantity), first
        return quantity, ready

    def _taken_by_customers(self, product: Product, quantity: float, period: int) -> float:
        """What is made ahead of the order's period goes first to the customers who are still waiting."""
        free = (each for each in self.placed[product.id] if not self.fixed[product.id, each.line.centre, period])
        if self._usable(product, period) == period and any(
            self._room(each, period, product.multiple) >= quantity for each in free
        ):
            return 0
        return self.sold[product.id].pop(-1, 0)

    def _bought(self, product: Product) -> int:
        return self.timeline.first_starting_after(Days(days=product.lead_time or 0))

    def _components_ready(self, product: Product, quantity: float, period: int) -> int:
        needs, queue = dict[str, float](), list[tuple[int, str]]()
        ready, to_make = dict[str, int](), list[tuple[Product, float]]()

        def explode(parent: Product, quantity: float) -> None:
            for part, units in parent.recipe.items():
                if part not in needs:
                    heapq.heappush(queue, (self.ranks[part], part))
                needs[part] = needs.get(part, 0) + units * quantity

        explode(product, quantity)
        while queue:
            part = self.plant.products[heapq.heappop(queue)[1]]
            lacking, ready[part.id] = self._take(part, needs[part.id], period)
            if lacking > _NOTHING and self.placed[part.id]:
                lacking += self._taken_by_customers(part, lacking, period)
                to_make.append((part, lot_for(lacking, part.min_lot or 0, part.multiple)))
                explode(*to_make[-1])
            elif lacking > _NOTHING:
                ready[part.id] = max(ready[part.id], self._bought(part))
        for part, lacking in reversed(to_make):
            made = self._make(part, lacking, max((ready[each] for each in part.recipe), default=0))
            ready[part.id] = max(ready[part.id], self._usable(part, made))
        return max((ready[part] for part in product.recipe), default=0)

    def _make(self, product: Product, quantity: float, first: int) -> int:
        """The period in which the last of it is made."""
        for period, placed in itertools.product(range(first, self.timeline.count), self.placed[product.id]):
            fits = min(quantity, self._room(placed, period, product.multiple))
            if fits >= max(product.min_lot or 0, _NOTHING) and not self.fixed[product.id, placed.line.centre, period]:
                loads = placed.loads(fits)
                new = {(product.id, placed.line.centre, period), *((None, c, period) for c in loads)} - self.needed
                self.needed |= new
                self._undo.append(partial(self.needed.difference_update, new))
                for centre, minutes in loads.items():
                    self._keep(self.free, centre)
                    self.free[centre][period] -= minutes
                if (quantity := quantity - fits) <= _NOTHING:
                    return period
                quantity = max(quantity, product.min_lot or 0)
        return self.timeline.count

    def _room(self, placed: Placed, period: int, multiple: float | None) -> float:
        """The units that the free time allows."""
        shares = {placed.line.centre: 1.0} | placed.shares
        minutes = min(self.free[centre][period] / share for centre, share in shares.items()) - placed.line.setup_minutes
        if minutes < 0 or not placed.line.unit_minutes:
            return 0 if minutes < 0 else math.inf
        units = minutes / placed.line.unit_minutes
        return units // multiple * multiple if multiple else units
