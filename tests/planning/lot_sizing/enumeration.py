"""The optimum of a tiny plan by trying everything, with its own simulation. It shares no code with the methods.

Runs take whole steps of `metadata["step"]` (1 if absent). `tiny_plans` explains why its plans lose nothing by that.
"""

import itertools
import math
from dataclasses import dataclass
from functools import cache
from typing import Any

from app.planning.core.documents import per_period
from app.planning.lot_sizing import readings
from app.planning.lot_sizing.schema import LotSizingPlan, LotSizingSolution
from tests.planning.lot_sizing.tiny_plans import tiny_plan

STEPS_WITHOUT_TIME = 13
"""The largest run tried where making takes no time: more than a tiny plan's demand and target together."""

EPSILON = 1e-9


@dataclass(frozen=True)
class Optimum:
    cost: float
    solution: LotSizingSolution


@cache
def tiny_optimum(seed: int) -> Optimum | None:
    return optimum(tiny_plan(seed))


def optimum(raw: dict[str, Any]) -> Optimum | None:
    """None when the plan is infeasible."""
    return _Enumeration(LotSizingPlan.model_validate(raw)).best()


def _take(queue, amount):
    """What is left of a sorted queue of (key, quantity) after taking from its front."""
    left = []
    for key, quantity in queue:
        taken = min(quantity, amount)
        amount -= taken
        if quantity - taken > EPSILON:
            left.append((key, quantity - taken))
    return left


def _sum(queue):
    return sum(quantity for _, quantity in queue)


class _Enumeration:
    """A run is (line, period, item, quantity), with the first three as indices."""

    def __init__(self, plan: LotSizingPlan) -> None:
        self.plan, self.step = plan, (plan.metadata or {}).get("step", 1)
        self.count = plan.periods if isinstance(plan.periods, int) else len(plan.periods)
        self.labels = plan.periods if isinstance(plan.periods, list) else [str(t + 1) for t in range(self.count)]
        item = {item.id: i for i, item in enumerate(plan.items)}
        line = {line.id: m for m, line in enumerate(plan.lines)}
        self.products = {(m, item[p.item]): p for m, each in enumerate(plan.lines) for p in each.products}
        self.fixed = [(line[r.line], self.labels.index(r.period), item[r.item], r.quantity) for r in plan.fixed_runs]
        for name in ("simulate", "best_order", "best_deliveries", "limit", "series"):
            setattr(self, name, cache(getattr(self, name)))

    def series(self, group, index, field):
        return per_period(getattr(getattr(self.plan, group)[index], field) or 0, self.count)

    def simulate(self, i, output):
        """The cost of an item that makes `output` in each period, and its closing stocks."""
        item, cost, closing = self.plan.items[i], 0.0, []
        stock, waiting = readings.opening_lots(item.initial_stock, item.shelf_life, self.labels), []
        life = self.count if item.shelf_life is None else item.shelf_life
        wait = self.count if item.max_backlog_periods is None else item.max_backlog_periods
        wait = 0 if item.backlog_cost is None else wait
        for t, target in enumerate(readings.safety_targets(item, self.count)):
            made = output[t - item.lead_time] if t >= item.lead_time else 0
            stock = sorted([*stock, (t + life, made + self.series("items", i, "receipts")[t])])
            waiting.append((t, self.series("items", i, "demand")[t]))
            stock, waiting = _take(stock, _sum(waiting)), _take(waiting, _sum(stock))
            while waiting and (waiting[0][0] + wait <= t or t == self.count - 1):
                origin, lost = waiting.pop(0)
                price = math.inf if item.lost_sale_cost is None else self.series("items", i, "lost_sale_cost")[origin]
                cost += lost * price
            cost += _sum(waiting) * self.series("items", i, "backlog_cost")[t]
            cost += _sum(lot for lot in stock if lot[0] <= t) * item.waste_cost
            stock = [lot for lot in stock if lot[0] > t]
            closing.append(level := _sum(stock))
            cost += (
                abs(level - target) * self.series("items", i, "holding_cost" if level > target else "shortfall_cost")[t]
            )
        return cost, closing

    def by_period(self, runs, weight=lambda i: 1):
        totals = [0.0] * self.count
        for _, t, i, quantity in runs:
            totals[t] += weight(i) * quantity
        return tuple(totals)

    def work(self, run):
        product = self.products[run[0], run[2]]
        return product.setup_time + product.unit_time * run[3]

    def time_of(self, m, runs):
        """The time used and, within it, the time on changeovers."""
        line, items = self.plan.lines[m], self.plan.items
        if line.slot_length:
            families = {}
            for run in runs:
                family = items[run[2]].family or run[2]
                families[family] = families.get(family, 0) + self.work(run)
            return sum(math.ceil((w - EPSILON) / line.slot_length) for w in families.values()) * line.slot_length, 0
        changeovers = sum(readings.changeover_time(line, items[a[2]], items[b[2]]) for a, b in itertools.pairwise(runs))
        return sum(map(self.work, runs)) + changeovers, changeovers

    def limit(self, m, t):
        stated = self.series("lines", m, "capacity")[t] + self.series("lines", m, "max_overtime")[t]
        return max(stated, self.time_of(m, [run for run in self.fixed if run[:2] == (m, t)])[0]) + EPSILON

    def best_order(self, m, t, runs):
        best, fixed = (math.inf, runs), [run for run in self.fixed if run[:2] == (m, t)]
        for order in itertools.permutations(runs):
            used, changeovers = self.time_of(m, order)
            if used <= self.limit(m, t) and [run for run in order if run in fixed] == fixed:
                cost = used * self.series("lines", m, "time_cost")[t] + changeovers * self.plan.lines[m].changeover_cost
                overtime = max(0, used - self.series("lines", m, "capacity")[t])
                best = min(best, (cost + overtime * self.series("lines", m, "overtime_cost")[t], order))
        return best

    def best_deliveries(self, k, use, stock):
        """The least cost of a material over the last `len(use)` periods, and the lots delivered in them."""
        if not use:
            return 0.0, ()
        material, t, best = self.plan.materials[k], self.count - len(use), (math.inf, ())
        life = self.count if material.shelf_life is None else material.shelf_life
        size = material.lot_size or 1
        if material.arrivals is None:
            stride = 1 if material.lot_size else self.step
            choices = [n * stride for n in range(math.ceil(sum(use[: life + 1]) / (size * stride)) + 1)]
        else:
            choices = [self.series("materials", k, "arrivals")[t]]
        for lots in choices:
            on_hand = sorted([*stock, (min(t + life, self.count), lots * size)])
            if _sum(on_hand) >= use[0] - EPSILON:
                left = _take(on_hand, use[0])
                cost = lots * size * material.unit_cost + _sum(lot for lot in left if lot[0] <= t) * material.waste_cost
                later, rest = self.best_deliveries(k, use[1:], tuple(lot for lot in left if lot[0] > t))
                best = min(best, (cost + later, (lots, *rest)))
        return best

    def possible_runs(self, m, t, i):
        """Each choice is no run or one."""
        if fixed := [(run,) for run in self.fixed if run[:3] == (m, t, i)]:
            return fixed
        item, choices = self.plan.items[i], [()]
        for steps in itertools.count(1) if t >= self.plan.frozen_periods else ():
            run = (m, t, i, quantity := steps * self.step)
            if self.work(run) > self.limit(m, t) or (not self.products[m, i].unit_time and steps > STEPS_WITHOUT_TIME):
                break
            multiples = quantity / (item.lot_multiple or quantity)
            if item.min_lot <= quantity <= (item.max_lot or math.inf) and abs(multiples - round(multiples)) < EPSILON:
                choices.append((run,))
        return choices

    def item_plans(self, i):
        """Every valid set of runs of one item, cheapest first, before line time and materials."""
        forced = self.simulate(i, self.by_period(run for run in self.fixed if run[2] == i))[1]
        caps = list(map(max, readings.stock_caps(self.plan.items[i], self.count) or [math.inf] * self.count, forced))
        places = [self.possible_runs(m, t, i) for m, made in self.products if made == i for t in range(self.count)]
        plans = []
        for choice in itertools.product(*places):
            runs = sum(choice, ())
            cost, closing = self.simulate(i, self.by_period(runs))
            if cost < math.inf and all(level <= cap + EPSILON for level, cap in zip(closing, caps, strict=True)):
                made = ((self.products[m, i], quantity) for m, _, _, quantity in runs)
                plans.append((cost + sum(p.setup_cost + p.unit_cost * quantity for p, quantity in made), runs))
        return sorted(plans)

    def shared_costs(self, runs):
        """Line time and materials for a full set of runs, with the best orders and deliveries."""
        cells = itertools.groupby(sorted(runs), key=lambda run: run[:2])
        orders = [self.best_order(m, t, tuple(group)) for (m, t), group in cells]
        deliveries = []
        for k, material in enumerate(self.plan.materials):
            use = self.by_period(runs, lambda i, name=material.id: self.plan.items[i].recipe.get(name, 0))
            opening = readings.opening_lots(material.initial_stock, material.shelf_life, self.labels)
            deliveries.append(self.best_deliveries(k, use, tuple(opening)))
        return sum(cost for cost, _ in orders + deliveries), orders, deliveries

    def fits(self, runs):
        """Without changeovers, since a further run may shorten those."""
        work = {}
        for run in runs:
            work[run[:2]] = work.get(run[:2], 0) + self.work(run)
        return all(time <= self.limit(*cell) for cell, time in work.items())

    def best(self) -> Optimum | None:
        plans = [self.item_plans(i) for i in range(len(self.plan.items))]
        if not all(plans):
            return None
        least, found = math.inf, None

        def extend(i, cost, runs):
            nonlocal least, found
            if i == len(plans):
                shared, *details = self.shared_costs(runs)
                if cost + shared < least:
                    least, found = cost + shared, details
                return
            still_to_pay = sum(later[0][0] for later in plans[i + 1 :])
            for own_cost, own_runs in plans[i]:
                if cost + own_cost + still_to_pay >= least:
                    break
                if self.fits(runs + own_runs):
                    extend(i + 1, cost + own_cost, runs + own_runs)

        extend(0, 0.0, ())
        return None if found is None else Optimum(least, self.document(*found))

    def document(self, orders, deliveries) -> LotSizingSolution:
        plan = self.plan
        runs = [
            {"line": plan.lines[m].id, "period": self.labels[t], "item": plan.items[i].id, "quantity": quantity}
            for _, order in orders
            for m, t, i, quantity in order
        ]
        ordered = [
            {"material": material.id, "period": label, "lots": lots}
            for material, (_, counts) in zip(plan.materials, deliveries, strict=True)
            for label, lots in zip(self.labels, counts, strict=True)
            if lots and material.arrivals is None
        ]
        return LotSizingSolution.model_validate({"runs": runs, "deliveries": ordered})
