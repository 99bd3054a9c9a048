"""The optimum of a tiny plan by trying everything, with its own simulation. It shares no code with the product.

Runs take whole steps of `metadata["step"]` (1 if absent). `tiny_plans` explains why its plans lose nothing by that.
A run is (line, period, item, quantity), with the first three as indices.
"""

import itertools
import math
from dataclasses import dataclass
from functools import cache
from graphlib import TopologicalSorter
from typing import Any

from app.planning.lot_sizing.schema import LotSizingSolution
from tests.planning.lot_sizing.enumerated_lines import EPSILON, EnumeratedLines
from tests.planning.lot_sizing.plain_reading import PlainPlan, Stocked
from tests.planning.lot_sizing.tiny_plans import tiny_plan
from tests.planning.lot_sizing.tiny_plants import tiny_plant

STEPS_WITHOUT_TIME = 13
"""The largest run tried where making takes no time: more than a tiny plan's demand and target together."""


@dataclass(frozen=True)
class Optimum:
    cost: float
    solution: LotSizingSolution


@cache
def tiny_optimum(seed: int) -> Optimum | None:
    return optimum(tiny_plan(seed))


@cache
def tiny_plant_optimum(seed: int) -> Optimum | None:
    return optimum(tiny_plant(seed))


def optimum(raw: dict[str, Any]) -> Optimum | None:
    """None when the plan is infeasible."""
    return _Enumeration(PlainPlan(raw)).best()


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
    def __init__(self, plan: PlainPlan) -> None:
        self.plan, self.count, self.step = plan, plan.count, plan.raw.get("metadata", {}).get("step", 1)
        self.lines = EnumeratedLines(plan)
        self.fixed = self.lines.fixed
        self.stocked = [Stocked(plan, item) for item in plan.items]
        self.bought = [Stocked(plan, material) for material in plan.materials]
        kept = plan.raw.get("keep_closing_stock")
        self.depletion_costs = [plan.least_cost_of_making(item) if kept else 0 for item in plan.items]
        for name in ("simulate", "best_deliveries", "item_plans", "possible_runs", "caps"):
            setattr(self, name, cache(getattr(self, name)))

    def simulate(self, i, output, use):
        """The cost of an item that makes `output` and gives `use` to other items' runs, and its closing stocks."""
        item, cost, closing = self.stocked[i], 0.0, []
        stock, waiting = item.opening, []
        for t in range(self.count):
            made = [(last, q) for (first, last), q in zip(item.output_usable, output, strict=True) if first == t]
            stock = sorted([*stock, *made, (item.arrival_usable_until[t], item.receipts[t])])
            if use[t]:
                cost += math.inf if use[t] > _sum(stock) + EPSILON else 0
                stock = _take(stock, use[t])
            waiting.append((t, item.demand[t]))
            stock, waiting = _take(stock, _sum(waiting)), _take(waiting, _sum(stock))
            while waiting and (item.waits_until[waiting[0][0]] <= t or t == self.count - 1):
                origin, lost = waiting.pop(0)
                cost += lost * item.lost_sale_cost[origin]
            cost += _sum(waiting) * item.backlog_cost[t] + _sum(lot for lot in stock if lot[0] <= t) * item.waste_cost
            stock = [lot for lot in stock if lot[0] > t]
            closing.append(_sum(stock))
            cost += item.cost_of_level(t, closing[-1])
        return cost + max(item.targets[-1] - closing[-1], 0) * self.depletion_costs[i], closing

    def by_period(self, runs, weight=lambda i: 1):
        totals = [0.0] * self.count
        for _, t, i, quantity in runs:
            totals[t] += weight(i) * quantity
        return tuple(totals)

    def use_of(self, i, runs):
        return self.by_period(runs, lambda parent: self.plan.needs(self.plan.items[parent], self.plan.items[i]))

    def possible_deliveries(self, material, t, use):
        """In lots."""
        if "arrivals" in material:
            return [self.plan.series(material, "arrivals")[t]]
        if t < self.plan.first_delivery(material):
            return [0]
        size, least = material.get("lot_size") or 1, material.get("min_order", 0)
        stride = 1 if material.get("lot_size") else self.step
        needed = sum(use[: self.plan.period_after(t, material.get("shelf_life")) - t + 1])
        most = max(needed + max(self.plan.targets(material)), least)
        counts = range(math.ceil(most / (size * stride)) + 1)
        return [n * stride for n in counts if n == 0 or n * stride * size >= least - EPSILON]

    def best_deliveries(self, k, use, stock):
        """The least cost of a material over the last `len(use)` periods, and the lots delivered in them."""
        if not use:
            price = self.plan.materials[k].get("unit_cost", 0) if self.plan.raw.get("keep_closing_stock") else 0
            return max(self.bought[k].targets[-1] - _sum(stock), 0) * price, ()
        bought, material, t, best = self.bought[k], self.plan.materials[k], self.count - len(use), (math.inf, ())
        for lots in self.possible_deliveries(material, t, use):
            units = lots * (material.get("lot_size") or 1)
            on_hand = sorted([*stock, (bought.arrival_usable_until[t], units + bought.receipts[t])])
            if _sum(on_hand) >= use[0] - EPSILON:
                left = _take(on_hand, use[0])
                kept = tuple(lot for lot in left if lot[0] > t)
                cost = (units + bought.receipts[t]) * material.get("unit_cost", 0)
                cost += (_sum(left) - _sum(kept)) * bought.waste_cost
                cost += material.get("order_cost", 0) if lots and "arrivals" not in material else 0
                cost += bought.cost_of_level(t, _sum(kept))
                later, rest = self.best_deliveries(k, use[1:], kept)
                best = min(best, (cost + later, (lots, *rest)))
        return best

    def possible_runs(self, m, t, i):
        """Each choice is no run or one. The minimum lot waits for the order of runs where a run could go on."""
        if fixed := [(run,) for run in self.fixed if run[:3] == (m, t, i)]:
            return fixed
        item, choices = self.plan.items[i], [()]
        least = 0 if self.lines.carries(m, t) else item.get("min_lot", 0)
        for steps in itertools.count(1) if t >= self.plan.raw.get("frozen_periods", 0) else ():
            run = (m, t, i, quantity := steps * self.step)
            if not self.lines.may_fit([run]) or (steps > STEPS_WITHOUT_TIME and not self.lines.pace(m, i)):
                break
            multiples = quantity / (self.plan.multiple(item) or quantity)
            if least <= quantity <= item.get("max_lot", math.inf) and abs(multiples - round(multiples)) < EPSILON:
                choices.append((run,))
        return choices

    def caps(self, i):
        """Raised to what the fixed runs force."""
        made = self.by_period(run for run in self.fixed if run[2] == i)
        return list(map(max, self.plan.caps(self.plan.items[i]), self.simulate(i, made, self.use_of(i, self.fixed))[1]))

    def item_plans(self, i, use):
        """Every valid set of runs of one item, cheapest first, with the costs that no order of runs can avoid."""
        lines = [m for m, made in self.lines.products if made == i]
        plans = []
        for choice in itertools.product(*(self.possible_runs(m, t, i) for m in lines for t in range(self.count))):
            runs = sum(choice, ())
            cost, closing = self.simulate(i, self.by_period(runs), use)
            if cost < math.inf and all(held <= cap + EPSILON for held, cap in zip(closing, self.caps(i), strict=True)):
                plans.append((cost + sum(map(self.lines.sure_cost, runs)) + self.change_cost(i, runs), runs))
        return sorted(plans)

    def change_cost(self, i, runs):
        plan = self.plan
        if not (known := plan.raw.get("published_runs")):
            return 0
        published = {(r["line"], plan.labels.index(r["period"])) for r in known if r["item"] == plan.items[i]["id"]}
        changed = published ^ {(plan.lines[m]["id"], t) for m, t, _, _ in runs}
        prices = plan.series(plan.raw, "change_cost")
        return sum(prices[t] for _, t in changed if t < plan.raw.get("published_periods", self.count))

    def purchases(self, runs):
        plan, deliveries = self.plan, []
        for k, material in enumerate(plan.materials):
            use = self.by_period(runs, lambda i, name=material["id"]: plan.items[i].get("recipe", {}).get(name, 0))
            deliveries.append(self.best_deliveries(k, use, plan.opening(material)))
        return deliveries

    def best(self) -> Optimum | None:
        items = self.plan.items
        parents = {i: [p for p, parent in enumerate(items) if self.plan.needs(parent, c)] for i, c in enumerate(items)}
        parents_first = list(TopologicalSorter(parents).static_order())
        alone = {i: self.item_plans(i, (0.0,) * self.count) for i in parents_first if not parents[i]}
        if not all(alone.values()):
            return None
        least, found = math.inf, None

        def extend(rest, cost, runs):
            nonlocal least, found
            if not rest:
                deliveries = self.purchases(runs)
                if (cost := cost + sum(price for price, _ in deliveries)) < least:
                    line_cost, ordered = self.lines.best_order(runs)
                    if cost + line_cost < least:
                        least, found = cost + line_cost, (ordered, deliveries)
                return
            still_to_pay = sum(alone[later][0][0] for later in rest[1:] if later in alone)
            for own_cost, own_runs in self.item_plans(rest[0], self.use_of(rest[0], runs)):
                if cost + own_cost + still_to_pay >= least:
                    break
                if self.lines.may_fit(runs + own_runs):
                    extend(rest[1:], cost + own_cost, runs + own_runs)

        extend(parents_first, 0.0, ())
        return None if found is None else Optimum(least, self.document(*found))

    def document(self, ordered, deliveries) -> LotSizingSolution:
        plan = self.plan
        runs = [
            {"line": plan.lines[m]["id"], "period": plan.labels[t], "item": plan.items[i]["id"], "quantity": quantity}
            for m, t, i, quantity in sorted(ordered, key=lambda run: run[:2])
        ]
        bought = [
            {"material": material["id"], "period": label, "lots": lots}
            for material, (_, counts) in zip(plan.materials, deliveries, strict=True)
            for label, lots in zip(plan.labels, counts, strict=True)
            if lots and "arrivals" not in material
        ]
        return LotSizingSolution.model_validate({"runs": runs, "deliveries": bought})
