"""The cheapest order of a given set of runs, by trying every order on every line. Part of `enumeration`."""

import itertools
import math
from functools import cache
from typing import NamedTuple

from tests.planning.lot_sizing.plain_reading import PlainPlan

EPSILON = 1e-9


class Worked(NamedTuple):
    """One line in one period."""

    time: float
    resource_times: list[float]
    cost: float
    """Of setups and changeovers, beyond the runs' `sure_cost`. Infinite if a run is below its minimum lot."""


class EnumeratedLines:
    def __init__(self, plan: PlainPlan) -> None:
        self.plan = plan
        item = {item["id"]: i for i, item in enumerate(plan.items)}
        line = {line["id"]: m for m, line in enumerate(plan.lines)}
        self.products = {(m, item[p["item"]]): p for m, each in enumerate(plan.lines) for p in each.get("products", [])}
        self.fixed = [
            (line[run["line"]], plan.labels.index(run["period"]), item[run["item"]], run["quantity"])
            for run in plan.raw.get("fixed_runs", [])
        ]
        self.last_items = tuple(item.get(each.get("last_item")) for each in plan.lines)
        for name in ("work", "carries", "_best_from"):
            setattr(self, name, cache(getattr(self, name)))
        self.limits = list(self._limits())

    def carries(self, m, t):
        return bool(self.plan.series(self.plan.lines[m], "carry_over")[t])

    def pace(self, m, i):
        return self.products[m, i].get("unit_time", 0)

    def sure_cost(self, run):
        m, t, i, quantity = run
        product = self.products[m, i]
        return product.get("unit_cost", 0) * quantity + (0 if self.carries(m, t) else product.get("setup_cost", 0))

    def may_fit(self, runs):
        """Without changeovers, since a further run may shorten those, and without setups that may be carried."""
        work = {}
        for m, t, i, quantity in runs:
            setup = 0 if self.carries(m, t) else self.products[m, i].get("setup_time", 0)
            work[m, t] = work.get((m, t), 0) + setup + self.pace(m, i) * quantity
        return all(time <= self.limits[t][m] + EPSILON for (m, t), time in work.items())

    def work(self, m, t, last, runs) -> Worked:
        """`last` is the last item that the line ran."""
        plan, line = self.plan, self.plan.lines[m]
        before = plan.items[last] if last is not None and self.carries(m, t) else None
        families, resource_times, cost = {}, [0.0] * len(plan.resources), 0.0
        for run in runs:
            item, product, quantity = plan.items[run[2]], self.products[m, run[2]], run[3]
            time, price = plan.changeover(line, before, item)
            cost += price + time * line.get("changeover_cost", 0)
            time += self.pace(m, run[2]) * quantity
            if before is not item:
                time += product.get("setup_time", 0)
                cost += product.get("setup_cost", 0) if self.carries(m, t) else 0
                cost += math.inf if quantity < item.get("min_lot", 0) and run not in self.fixed else 0
            family = item.get("family") or run[2]
            shared = {} if family in families else line.get("family_setups", {}).get(family, {})
            families[family] = families.get(family, 0) + time + shared.get("time", 0)
            cost, before = cost + shared.get("cost", 0), item
            for r, resource in enumerate(plan.resources):
                by_line = line.get("uses", {}).get(resource["id"], 0)
                resource_times[r] += product.get("uses", {}).get(resource["id"], by_line) * time
                resource_times[r] += by_line * shared.get("time", 0)
        if slot := line.get("slot_length"):
            return Worked(slot * sum(math.ceil((w - EPSILON) / slot) for w in families.values()), resource_times, cost)
        return Worked(sum(families.values()), resource_times, cost)

    def _period(self, t, lasts, orders):
        """The time of each line and then of each resource, the cost apart from time, and each line's last item."""
        worked = [self.work(m, t, last, order) for m, (last, order) in enumerate(zip(lasts, orders, strict=True))]
        times = [each.time for each in worked] + [sum(t) for t in zip(*(w.resource_times for w in worked), strict=True)]
        kept = [last if self.carries(m, t) else None for m, last in enumerate(lasts)]
        lasts = tuple(order[-1][2] if order else last for last, order in zip(kept, orders, strict=True))
        return times, sum(each.cost for each in worked), lasts

    def _in(self, runs, m, t):
        return tuple(run for run in runs if run[:2] == (m, t))

    def _limits(self):
        """For each period, the most time of each line and then of each resource, raised to what fixed runs take."""
        plan, lasts = self.plan, self.last_items
        for t in range(plan.count):
            forced, _, lasts = self._period(t, lasts, [self._in(self.fixed, m, t) for m in range(len(plan.lines))])
            owners = plan.lines + plan.resources
            stated = [plan.series(owner, "capacity")[t] + plan.series(owner, "max_overtime")[t] for owner in owners]
            yield [max(pair) for pair in itertools.zip_longest(stated, forced, fillvalue=0)]

    def _orders(self, runs, m, t):
        fixed = self._in(self.fixed, m, t)
        orders = itertools.permutations(self._in(runs, m, t))
        return [order for order in orders if tuple(run for run in order if run in fixed) == fixed]

    def _cost_of_time(self, t, times):
        cost, series = 0.0, self.plan.series
        for owner, time, limit in zip(self.plan.lines + self.plan.resources, times, self.limits[t], strict=False):
            overtime = max(0, time - series(owner, "capacity")[t])
            cost += time * series(owner, "time_cost")[t] + overtime * series(owner, "overtime_cost")[t]
            cost += math.inf if time > limit + EPSILON else 0
        return cost

    def _best_from(self, t, lasts, runs):
        if t == self.plan.count:
            return 0.0, ()
        best, later_runs = (math.inf, ()), tuple(run for run in runs if run[1] > t)
        for orders in itertools.product(*(self._orders(runs, m, t) for m in range(len(self.plan.lines)))):
            times, cost, after = self._period(t, lasts, orders)
            if (cost := cost + self._cost_of_time(t, times)) < math.inf:
                later, rest = self._best_from(t + 1, after, later_runs)
                best = min(best, (cost + later, sum(orders, ()) + rest))
        return best

    def best_order(self, runs):
        """The cost of time, setups and changeovers beyond the runs' `sure_cost`, and the runs in that order."""
        return self._best_from(0, self.last_items, tuple(sorted(runs)))
