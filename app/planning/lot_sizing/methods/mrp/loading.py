"""The runs on every line in every period, and the time that is left for more."""

import math
from collections.abc import Iterator, Sequence
from functools import cache

from app.planning.lot_sizing.arrays import ItemArrays
from app.planning.lot_sizing.evaluation.loads import Load, Placed, booked_time, family_of, family_times, load_of
from app.planning.lot_sizing.evaluation.outcome import Outcome
from app.planning.lot_sizing.methods.mrp.journal import Journal
from app.planning.lot_sizing.schema import Product, Run

NEW = -1
"""The position of a run that the outcome did not hold."""

_ROUND_OFF = 1e-7


class Loading:
    """Starts from an outcome's runs. Every change goes through the journal."""

    def __init__(self, start: Outcome, journal: Journal) -> None:
        self._start, self._journal, self._lines = start, journal, start.lines
        periods, idle = range(start.count), Load((), None, [], [], 0.0, 0.0, {})
        self._loads = [[start.loads.get((m, t), idle) for t in periods] for m in range(len(start.lines))]
        self._taken = {name: list(time) for name, time in start.resources.items()}
        self._resource_limits = {name: start.resource_limits(name) for name in self._taken}
        self._changeover = cache(self._changeover_between)

    def runs(self) -> Iterator[Run]:
        for line, loads in zip(self._lines, self._loads, strict=True):
            for label, load in zip(self._start.labels, loads, strict=True):
                for run in load.runs:
                    if run.position == NEW:
                        yield Run(line=line.id, period=label, item=run.item.id, quantity=run.quantity)
                    else:
                        yield self._start.runs[run.position]

    def quantity(self, m: int, t: int, item: ItemArrays) -> float:
        return next((run.quantity for run in self._loads[m][t].runs if run.item is item), 0.0)

    def running_first(self, makers: list[tuple[int, Product]], t: int, item: ItemArrays) -> list[tuple[int, Product]]:
        """The lines on which the item runs in the period anyway, and then the others."""
        return sorted(makers, key=lambda maker: not self.quantity(maker[0], t, item))

    def is_full(self, m: int, t: int, product: Product, overtime: bool) -> bool:
        """A quick test, which spares most of the work on closed days."""
        line = self._lines[m]
        spare = (line.limit if overtime else line.capacity)[t] - self._loads[m][t].used
        return spare <= 0 < product.unit_time and (line.given.slot_length is None or not self._loads[m][t].runs)

    def open(self, m: int, t: int, item: ItemArrays, product: Product) -> bool:
        """Add a run that makes nothing yet, where it adds least to the changeovers.

        Returns whether the line's next runs, which may now start from another setup, still fit.
        """
        runs, carried, later = list(self._loads[m][t].runs), self._carried_into(m, t), self._next_with_runs(m, t)
        chain = [carried, *(run.item for run in runs), None if later is None else self._loads[m][later].runs[0].item]

        def detour(k: int) -> tuple[float, float]:
            before, after = (each and each.id for each in chain[k : k + 2])
            steps = (self._changeover(m, *pair) for pair in ((before, item.id), (item.id, after), (before, after)))
            time, money = (first + second - direct for first, second, direct in zip(*steps, strict=True))
            return time, money

        places = [k for k in range(len(runs), -1, -1) if k == len(runs) or not runs[k].shares_setup]
        runs.insert(min(places, key=detour), Placed(NEW, item, product, 0.0))
        self._set(m, t, runs, carried)
        if later is None or self._loads[m][later].carried is runs[-1].item:
            return True
        self._set(m, later, self._loads[m][later].runs, runs[-1].item)
        return self._loads[m][later].used <= self._start.time_limit(m, later) + _ROUND_OFF and all(
            self._taken[name][later] <= limits[later] + _ROUND_OFF for name, limits in self._resource_limits.items()
        )

    def resize(self, m: int, t: int, item: ItemArrays, quantity: float) -> None:
        load = self._loads[m][t]
        self._set(m, t, [r._replace(quantity=quantity) if r.item is item else r for r in load.runs], load.carried)

    def room(self, m: int, t: int, item: ItemArrays, product: Product, overtime: bool) -> float:
        """The units that the line and its resources have time to add to an open run."""
        line, load = self._lines[m], self._loads[m][t]
        spare = (line.limit if overtime else line.capacity)[t] - load.used
        if (slot := line.given.slot_length) is not None:
            worked = family_times(load.runs, load.setups)[family_of(item.given)]
            spare = slot * math.floor(spare / slot + _ROUND_OFF) + booked_time(worked, slot) - worked
        most, uses = _units_in(spare, product.unit_time), line.uses(product)
        for name in load.resources:
            resource, each = self._start.arrays.resources[name], uses.get(name, 0.0) * product.unit_time
            limits = resource.capacity if each and not overtime else self._resource_limits[name]
            most = min(most, _units_in(limits[t] - self._taken[name][t], each))
        return most

    def _set(self, m: int, t: int, runs: Sequence[Placed], carried: ItemArrays | None) -> None:
        old, new = self._loads[m][t], load_of(self._lines[m], runs, carried)
        self._journal.set(self._loads[m], t, new)
        for name, time in new.resources.items():
            self._journal.set(self._taken[name], t, self._taken[name][t] + time - old.resources.get(name, 0.0))

    def _carried_into(self, m: int, t: int) -> ItemArrays | None:
        line = self._lines[m]
        for earlier in range(t, -1, -1):
            if not line.carry_over[earlier]:
                return None
            if earlier and (runs := self._loads[m][earlier - 1].runs):
                return runs[-1].item
        return self._start.items.get(line.given.last_item or "")

    def _next_with_runs(self, m: int, t: int) -> int | None:
        """The period into which the line carries the setup that it ends `t` with."""
        for later in range(t + 1, self._start.count):
            if not self._lines[m].carry_over[later]:
                break
            if self._loads[m][later].runs:
                return later
        return None

    def _changeover_between(self, m: int, before: str | None, after: str | None) -> tuple[float, float]:
        """Time and money. A run that goes on saves its setup."""
        if before is None or after is None:
            return 0.0, 0.0
        line, items = self._lines[m], self._start.items
        if before == after:
            product = self._start.products[line.id, after][1]
            return -product.setup_time, -product.setup_cost
        money = line.given.changeover_costs.get(before, {}).get(after, 0.0)
        return line.changeover_time(items[before].given, items[after].given), money


def _units_in(time: float, unit_time: float) -> float:
    if unit_time:
        return time / unit_time
    return math.inf if time >= -_ROUND_OFF else -math.inf
