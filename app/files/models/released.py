"""The manufacturing orders that the ERP already holds, as fixed runs.

A fixed run whose components cannot be there in time would leave the whole plan without a solution, and an ERP holds
such orders every day. So each is netted against stock, receipts and free capacity, the earliest first, and moves to the
first period by which its components can be bought or made.
"""

import heapq
import math
from typing import Any

from app.files.models.lines import Capacities, Placed
from app.files.models.notes import Notes
from app.files.models.plant import Plant, Product, ReleasedOrder
from app.planning.core.calendars import ordinal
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

    def fixed_runs(self, notes: Notes) -> list[dict[str, Any]]:
        timeline, runs = self.timeline, []
        orders = [(self._period(order), order, self._routing(order)) for order in self.plant.released]
        orders.sort(key=lambda each: (each[0], -self.ranks[each[1].product]))
        for period, order, placed in orders:
            self._book(placed, order.quantity, period)
        for planned, order, placed in orders:
            product = self.plant.products[order.product]
            period = max(planned, self._components_ready(product, order.quantity, planned))
            if period >= timeline.count:
                why = "start" if planned >= timeline.count else "lack components until"
                notes.leave_out(f"manufacturing orders that {why} after the horizon", order.id, order.place)
                continue
            if period > planned:
                while period < timeline.count - 1 and self.free[placed.line.centre][period] <= 0:
                    period += 1
                self._book(placed, -order.quantity, planned)
                self._book(placed, order.quantity, period)
                sentence = "Manufacturing orders whose components cannot be there in time are moved to when they can."
                notes.assume(sentence, f"{order.id} to {timeline.labels[period]}", order.place)
            self._supply(product, self._usable(product, period), order.quantity)
            is_overdue = period == 0 and order.start is not None and order.start < timeline.labels[0]
            label = order.start if is_overdue else timeline.labels[period]
            run = {"id": order.id, "line": placed.line.centre, "period": label}
            runs.append(run | {"item": product.id, "quantity": order.quantity})
        return runs

    def _period(self, order: ReleasedOrder) -> int:
        lead_time = self.plant.products[order.product].lead_time or 0
        day = ordinal(order.start) if order.start else ordinal(order.end) - int(lead_time) if order.end else 0
        return max(self.timeline.holding(day), 0)

    def _routing(self, order: ReleasedOrder) -> Placed:
        placed = self.placed[order.product]
        return next((each for each in placed if each.routing.operation.get("name") == order.operation), placed[0])

    def _book(self, placed: Placed, quantity: float, period: int) -> None:
        for centre, minutes in placed.loads(abs(quantity)).items() if period < self.timeline.count else ():
            self.free[centre][period] -= math.copysign(minutes, quantity)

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
        by = period if product.is_made else max(period, self._bought(product))
        for n, (first, left, last) in enumerate(supplies):
            if quantity > _NOTHING and left > 0 and first <= by and last >= period:
                supplies[n] = first, left - min(left, quantity), last
                quantity, ready = quantity - min(left, quantity), first
        return quantity, ready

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
            if lacking > _NOTHING and part.is_made:
                to_make.append((part, max(lacking, part.min_lot or 0)))
                explode(*to_make[-1])
            elif lacking > _NOTHING:
                ready[part.id] = max(ready[part.id], self._bought(part))
        for part, lacking in reversed(to_make):
            made = self._make(part, lacking, max((ready[each] for each in part.recipe), default=0))
            ready[part.id] = max(ready[part.id], self._usable(part, made))
        return max((ready[part] for part in product.recipe), default=0)

    def _make(self, product: Product, quantity: float, first: int) -> int:
        """The period in which the last of it is made."""
        for period in range(first, self.timeline.count):
            for placed in self.placed[product.id]:
                room = min(
                    self.free[centre][period] / share
                    for centre, share in ({placed.line.centre: 1.0} | placed.shares).items()
                )
                room -= placed.line.setup_minutes
                fits = (
                    quantity
                    if room >= quantity * placed.line.unit_minutes
                    else max(room, 0) / (placed.line.unit_minutes or math.inf)
                )
                if fits > 0 and (fits == quantity or fits >= max(product.min_lot or 0, product.lot_multiple or 1)):
                    self._book(placed, fits, period)
                    if (quantity := quantity - fits) <= _NOTHING:
                        return period
        return self.timeline.count
