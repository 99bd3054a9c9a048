"""What a solution leaves free on its lines and resources, and what more of an item would take of that."""

from collections.abc import Mapping
from functools import cached_property
from operator import sub
from typing import NamedTuple

from app.planning.lot_sizing.arrays import Capacity, ItemArrays
from app.planning.lot_sizing.evaluation.loads import Placed, booked_time, family_of, family_times
from app.planning.lot_sizing.evaluation.outcome import Outcome
from app.planning.lot_sizing.schema import Product

Booked = Mapping[tuple[int | str, int], float]
"""Time on top of the solution's, by a line's index or a resource's id, and by period."""


class Lack(NamedTuple):
    """Time that a line or a resource does not have."""

    of: int | str
    free: float
    needed: float


class Work(NamedTuple):
    """More of an item on one line in one period, without its ingredients."""

    cost: float
    """Of the run and its time. Time that is not there is priced without overtime."""
    unit_costs: float
    """The part of `cost` that the same units would also cause in a later run."""
    lack: Lack | None
    booked: Booked
    """With this work."""


class _Account(NamedTuple):
    given: Capacity
    used: list[float]
    free: list[float]


class Headroom:
    def __init__(self, outcome: Outcome) -> None:
        self._outcome = outcome
        self._accounts: dict[int | str, _Account] = {}
        for m, line in enumerate(outcome.lines):
            used, limits = outcome.line_time[m], map(max, line.limit, outcome.forced.line_time[m])
            self._accounts[m] = _Account(line, used, list(map(sub, limits, used)))
        for name, used in outcome.resources.items():
            free = [limit - time for limit, time in zip(outcome.resource_limits(name), used, strict=True)]
            self._accounts[name] = _Account(outcome.arrays.resources[name], used, free)
        self._families = {
            (m, t): family_times(load.runs, load.setups)
            for (m, t), load in outcome.loads.items()
            if outcome.plan.lines[m].slot_length or outcome.plan.lines[m].family_setups
        }
        self._insertions: dict[tuple[int, int, object], tuple[float, float]] = {}
        self._running: dict[tuple[int, int], dict[str, float]] = {}

    def running(self, m: int, t: int, item: ItemArrays) -> float | None:
        """The quantity of the item's run, if it has one there."""
        if (m, t) not in self._running:
            load = self._outcome.loads.get((m, t))
            self._running[m, t] = {run.item.id: run.quantity for run in load.runs} if load else {}
        return self._running[m, t].get(item.id)

    def lot_for(self, item: ItemArrays, m: int, t: int, units: float) -> float:
        """The smallest run of at least `units` there."""
        return item.lot_for(units, goes_on=self._carried[m][t] is item)

    def work(self, item: ItemArrays, product: Product, m: int, t: int, quantity: float, booked: Booked) -> Work:
        """Enlarge the item's run on line `m` in period `t` by `quantity`, or insert one where it takes least time."""
        line = self._outcome.lines[m]
        unit_time, unit_costs = product.unit_time * quantity, product.unit_cost * quantity
        setup, cost = (
            (0.0, 0.0) if self.running(m, t, item) is not None else self._setup(item, product, m, t, unit_time)
        )
        times: dict[int | str, float] = {m: unit_time + setup}
        cost, unit_costs = cost + unit_costs, unit_costs + unit_time * line.time_cost[t]
        for name, count in line.uses(product).items() if line.given.uses or product.uses else ():
            times[name] = count * times[m]
            unit_costs += count * unit_time * self._accounts[name].given.time_cost[t]
        if (slot := line.given.slot_length) is not None:
            worked = self._families.get((m, t), {}).get(family_of(item.given), 0.0)
            times[m] = booked_time(worked + times[m], slot) - booked_time(worked, slot)
        lack, after = None, {**booked} if booked else {}
        for of, time in times.items():
            (given, used, free), before = self._accounts[of], booked.get((of, t), 0.0)
            cost += time * given.time_cost[t]
            after[of, t] = before + time
            if time > (left := max(free[t] - before, 0.0)) + 1e-9:
                lack = lack or Lack(of, left, time)
            elif (over := used[t] + before + time - given.capacity[t]) > 0:
                cost += min(over, time) * given.overtime_cost[t]
        return Work(cost, unit_costs, lack, after)

    def _setup(self, item: ItemArrays, product: Product, m: int, t: int, unit_time: float) -> tuple[float, float]:
        """The time and the money that a new run spends before its first unit."""
        line, time, cost = self._outcome.plan.lines[m], 0.0, 0.0
        family = line.family_setups.get(item.given.family or "")
        if family is not None and family_of(item.given) not in self._families.get((m, t), ()):
            time, cost = family.time, family.cost
        if self._carried[m][t] is item:
            return time, cost
        time, cost = time + product.setup_time, cost + product.setup_cost
        sequenced = line.changeovers or line.changeover_rules or line.changeover_costs or line.carry_over
        if sequenced and time + unit_time <= self._accounts[m].free[t]:
            key = (m, t, item.id if line.changeovers or line.changeover_costs else tuple(item.given.attributes.items()))
            if key not in self._insertions:
                self._insertions[key] = self._insertion(item, m, t)
            time, cost = time + self._insertions[key][0], cost + self._insertions[key][1]
        return time, cost

    def _insertion(self, item: ItemArrays, m: int, t: int) -> tuple[float, float]:
        """The least time that one more run adds in changeovers, with the others left in their order, and its money.

        A last run also changes the changeover to the run that the setup is carried to, whose time counts here.
        """
        line, load = self._outcome.lines[m], self._outcome.loads.get((m, t))
        runs = load.runs if load else ()

        def change(before: ItemArrays | None, after: ItemArrays) -> tuple[float, float]:
            if before is None or before is after:
                return 0.0, 0.0
            time = line.changeover_time(before.given, after.given)
            listed = line.given.changeover_costs.get(before.id, {}).get(after.id, 0.0)
            return time, time * line.given.changeover_cost + listed

        def between(before: ItemArrays | None, after: Placed | None) -> tuple[float, float]:
            time, cost = change(before, item)
            if after is not None:
                added, saved = change(item, after.item), change(before, after.item)
                time, cost = time + added[0] - saved[0], cost + added[1] - saved[1]
                if before is after.item:  # that run no longer goes on
                    time, cost = time + after.product.setup_time, cost + after.product.setup_cost
            return max(time, 0.0), max(cost, 0.0)

        return min(map(between, [self._carried[m][t], *(run.item for run in runs)], [*runs, self._next_run(m, t)]))

    def _next_run(self, m: int, t: int) -> Placed | None:
        """The run that the line's setup at the end of the period is carried to."""
        for later in range(t + 1, self._outcome.count):
            if not self._outcome.lines[m].carry_over[later]:
                break
            if load := self._outcome.loads.get((m, later)):
                return load.runs[0]
        return None

    @cached_property
    def _carried(self) -> list[list[ItemArrays | None]]:
        """By line and period, what the line is set up for as it enters, whether it then runs or not."""
        rows = []
        for m, line in enumerate(self._outcome.lines):
            row, carried = [], self._outcome.items.get(line.given.last_item or "")
            for t, carry_over in enumerate(line.carry_over):
                row.append(carried := carried if carry_over else None)
                if load := self._outcome.loads.get((m, t)):
                    carried = load.runs[-1].item
            rows.append(row)
        return rows
