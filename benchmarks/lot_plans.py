"""Seeded production plans. `fresh` follows §3.4 of the VIF thesis, and `dry` has the size of its customer's plan."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

Raw = dict[str, Any]
Floats = NDArray[np.float64]

SHIFT = 480
"""Minutes."""

CHANGES: dict[str, tuple[list[str], dict[tuple[int, int], tuple[int, int]]]] = {
    "allergen": (["free", "nuts"], {(0, 1): (4, 12), (1, 0): (40, 55)}),
    "label": (["organic", "plain"], {(0, 1): (4, 8), (1, 0): (60, 80)}),
    "pack": (["tray", "bag"], {(0, 1): (8, 15), (1, 0): (8, 15)}),
    "oven": (
        ["low", "mid", "high"],
        dict.fromkeys([(0, 1), (1, 0), (1, 2), (2, 1)], (35, 55)) | dict.fromkeys([(0, 2), (2, 0)], (55, 70)),
    ),
}
"""Each attribute's states, and the range of minutes between two of them. Staying in a state takes up to 4."""


class _Factory:
    """Draws the parts of a plan. `pace` is minutes per unit by line and item, and infinite where it is not made."""

    def __init__(self, family: int, items: int, lines: int, periods: int, seed: int) -> None:
        self.random = np.random.default_rng([family, items, lines, periods, seed])
        self.periods = periods
        self.items: list[Raw] = [{"id": f"P{i + 1}"} for i in range(items)]
        self.lines: list[Raw] = [{"id": f"L{m + 1}"} for m in range(lines)]
        self.pace = np.full((lines, items), np.inf)
        self.unit_cost = self.between(0.2, 0.5, lines, items)

    def between(self, least: float, most: float, *shape: int) -> Floats:
        return np.round(self.random.uniform(least, most, shape), 2)

    def some_lines(self, least: int, most: int) -> NDArray[np.int64]:
        return self.random.permutation(len(self.lines))[: self.random.integers(least, max(least, most) + 1)]

    def assign(self, homes: list[NDArray[np.int64]]) -> None:
        for i, home in enumerate(homes):
            self.pace[home, i] = self.between(0.1, 1, len(home))
        for line, pace, cost in zip(self.lines, self.pace.tolist(), self.unit_cost.tolist(), strict=True):
            line["products"] = [
                {"item": item["id"], "unit_time": pace[i], "unit_cost": cost[i]}
                for i, item in enumerate(self.items)
                if pace[i] < np.inf
            ]

    def spread_demand(self, minutes: float) -> None:
        """Demand that takes `minutes` on the fastest lines. One item in four skips every second to fifth period."""
        random, days = self.random, np.arange(1, self.periods + 1)
        weight = random.random(len(self.items))
        for item, units in zip(self.items, weight * max(minutes, 0) / (weight @ self.pace.min(axis=0)), strict=True):
            sold = days % random.integers(2, 6) > 0 if random.random() < 0.25 else days > 0
            demand = random.multinomial(int(units), sold / sold.sum())
            so_far = np.cumsum(demand)
            item["demand"] = demand.tolist()
            for field, cover in (("safety_stock", random.integers(2, 5)), ("max_stock", random.integers(6, 9))):
                item[field] = (so_far[np.minimum(days + cover, self.periods) - 1] - so_far).tolist()
            item["min_lot"] = int(random.integers(1, 4))
            item["holding_cost"], item["shortfall_cost"] = float(self.between(1, 3)), float(self.between(15, 30))

    def stock_up(self) -> None:
        for item in self.items:
            item["initial_stock"] = item["safety_stock"][0]

    def plan(self) -> Raw:
        return {"kind": "lot_sizing", "periods": self.periods, "items": self.items, "lines": self.lines}


def _work_pattern(factory: _Factory, line: Raw) -> None:
    """One to three shifts a day, with a one-in-five chance of a change each day."""
    changes = (factory.random.random(factory.periods) < 0.2) * factory.random.integers(1, 3, factory.periods)
    shifts = 1 + (factory.random.integers(3) + np.cumsum(changes)) % 3
    time_cost = factory.between(500 / 60, 1000 / 60, factory.periods)
    line["capacity"], line["max_overtime"] = (SHIFT * shifts).tolist(), ((shifts < 3) * shifts * SHIFT / 50).tolist()
    line["time_cost"], line["overtime_cost"] = time_cost.tolist(), (time_cost / 2).tolist()


def _changeovers(factory: _Factory, line: Raw, states: dict[str, NDArray[np.int64]]) -> Floats:
    """Gives the line its rules, and returns the time between each two items."""
    times = np.zeros((len(factory.items), len(factory.items)))
    rules = line["changeover_rules"] = {}
    for attribute, (names, ranges) in CHANGES.items():
        codes = range(len(names))
        table = np.round([[factory.random.uniform(*ranges.get((a, b), (0, 4))) for b in codes] for a in codes], 1)
        rules[attribute] = {a: dict(zip(names, row, strict=True)) for a, row in zip(names, table.tolist(), strict=True)}
        times = np.maximum(times, table[np.ix_(states[attribute], states[attribute])])
    return times


def _nearest_neighbour_tour(times: Floats) -> float:
    ahead, at, total = times.copy(), 0, 0.0
    for _ in range(len(times) - 1):
        ahead[:, at] = np.inf
        total, at = total + ahead[at].min(), int(ahead[at].argmin())
    return total


def fresh(
    items: int, lines: int, periods: int, seed: int, *, load: float = 0.9, stocked: bool = False, noisy: bool = False
) -> Raw:
    """Days and changeovers. `stocked` opens at the safety stock; `noisy` gives each pair of items its own time."""
    factory = _Factory(1, items, lines, periods, seed)
    random = factory.random
    states = {attribute: random.integers(len(names), size=items) for attribute, (names, _) in CHANGES.items()}
    times = [_changeovers(factory, line, states) for line in factory.lines]
    for line in factory.lines:
        _work_pattern(factory, line)
    flexible = random.random(items) < random.uniform(0.25, 0.5)
    factory.assign([factory.some_lines(2, lines) if several else factory.some_lines(1, 1) for several in flexible])
    changing = periods * _nearest_neighbour_tour(times[0]) / random.uniform(2, 4)
    factory.spread_demand(load * sum(sum(line["capacity"]) for line in factory.lines) - changing)

    # Losing a sale is dearer than making the unit in the worst way, and holding it for six days.
    minute = 1.5 * np.array([[max(line["time_cost"])] for line in factory.lines])
    setup = np.array([each.max(axis=0) for each in times]) / [item["min_lot"] for item in factory.items]
    worst = np.where(factory.pace < np.inf, factory.unit_cost + minute * (factory.pace + setup), 0).max(axis=0)
    for i, item in enumerate(factory.items):
        item["lost_sale_cost"] = round(float(worst[i]) + 6 * item["holding_cost"], 2)
        if not noisy:
            item["attributes"] = {attribute: names[states[attribute][i]] for attribute, (names, _) in CHANGES.items()}
    if stocked:
        factory.stock_up()
    for line, pace, ruled in zip(factory.lines, factory.pace, times, strict=True) if noisy else ():
        made, own = np.flatnonzero(pace < np.inf), np.round(ruled * random.uniform(0.8, 1.2, ruled.shape), 1).tolist()
        del line["changeover_rules"]
        line["changeovers"] = {f"P{a + 1}": {f"P{b + 1}": own[a][b] for b in made if b != a} for a in made}
    return factory.plan()


def dry(items: int, lines: int, periods: int, seed: int) -> Raw:
    """Weeks of five or ten slots. A family of about ten items shares two or three lines."""
    factory = _Factory(2, items, lines, periods, seed)
    for line in factory.lines:
        slots, time_cost = int(factory.random.choice([5, 10])), float(factory.between(500 / 60, 1000 / 60))
        line.update(capacity=slots * SHIFT, slot_length=SHIFT, time_cost=time_cost)
    homes = [factory.some_lines(2, 3) for _ in range(max(2, items // 10))]
    families = factory.random.integers(len(homes), size=items)
    factory.assign([homes[family] for family in families])
    factory.spread_demand(0.55 * periods * sum(line["capacity"] for line in factory.lines))
    factory.stock_up()
    for item, family in zip(factory.items, families, strict=True):
        item.update(family=f"F{family + 1}", lost_sale_cost=float(factory.between(400, 900)))
    return factory.plan()


def every_rule(items: int, lines: int, periods: int, seed: int) -> Raw:
    """A stocked `fresh` plan in which each further rule holds for some items, and the last line works in slots."""
    plan = fresh(items, lines, periods, seed, load=0.8, stocked=True)
    random = np.random.default_rng([3, items, lines, periods, seed])
    milk = 0.0
    for item in plan["items"]:
        daily = max(1, round(sum(item["demand"]) / periods))
        choices: list[tuple[float, Raw]] = [
            (0.5, {"shelf_life": int(random.integers(4, 9)), "waste_cost": 2}),
            (0.3, {"backlog_cost": 2 * item["shortfall_cost"], "max_backlog_periods": 2}),
            (0.3, {"lot_multiple": max(1, daily // 4)}),
            (0.2, {"max_lot": 4 * daily + 3}),
            (0.2, {"lead_time": 1}),
            (0.1, {"receipts": (daily * (random.random(periods) < 0.2)).tolist()}),
            (0.1, {"initial_stock": [{"quantity": 2 * daily, "usable_until": str(min(2, periods))}]}),
            (0.3, {"recipe": {"cream": 0.5}}),
            (0.25, {"recipe": {"milk": 1.0}}),
        ]
        for share, fields in choices:
            item.update(fields if random.random() < share else {})
        item["family"] = item["attributes"]["oven"]
        item["max_stock"] = [most + item.get("lot_multiple", 0) for most in item["max_stock"]]
        milk += daily * ("milk" in item.get("recipe", {}))
    plan["materials"] = [
        {"id": "cream", "lot_size": 200, "unit_cost": 1.0, "shelf_life": 2, "waste_cost": 0.5},
        {"id": "milk", "arrivals": milk, "initial_stock": 2 * milk, "shelf_life": 3, "waste_cost": 1.0},
    ]
    for line in plan["lines"][:-1]:
        line["changeover_cost"] = 2
        for product in line["products"]:
            product.update(setup_time=2, setup_cost=20)
    last, first = plan["lines"][-1], plan["lines"][0]
    del last["changeover_rules"]
    last["slot_length"] = SHIFT / 4
    usual = {item["id"]: max(item["demand"]) + 1 for item in plan["items"]}
    plan["fixed_runs"] = [
        {"line": first["id"], "period": str(min(2, periods)), "item": made["item"], "quantity": usual[made["item"]]}
        for made in first["products"][:2]
    ]
    return plan | {"frozen_periods": 1}


def _with_lot_rules(family: int, sizes: tuple[int, ...], rules: Callable[[Generator, float], Raw]) -> Raw:
    """A stocked `fresh` plan at a load of 0.8, with no stock caps and with rules drawn from a day's demand."""
    plan, random = fresh(*sizes, load=0.8, stocked=True), np.random.default_rng([family, *sizes])
    for item in plan["items"]:
        item.update(rules(random, max(1.0, float(np.mean(item["demand"])))), max_stock=None)
    return plan


def pallets(*sizes: int) -> Raw:
    """A pallet holds half a day's to a day and a half's demand, and a run makes at least one to three."""

    def rules(random: Generator, daily: float) -> Raw:
        units = max(1, round(daily * random.uniform(0.5, 1.5)))
        return {"lot_multiple": units, "min_lot": units * int(random.integers(1, 4))}

    return _with_lot_rules(4, sizes, rules)


def tanks(*sizes: int) -> Raw:
    """A run fills one or two tanks, each of up to two and a half days' demand. Items keep for four to eight days."""

    def rules(random: Generator, daily: float) -> Raw:
        units = round(daily * random.uniform(1, 2.5))
        lots = {"lot_multiple": units, "min_lot": units, "max_lot": 2 * units}
        return lots | {"shelf_life": int(random.integers(4, 9)), "waste_cost": 10}

    return _with_lot_rules(5, sizes, rules)


def short(*sizes: int) -> Raw:
    """Items keep for one to four days, and a run makes at least one to three days' demand."""

    def rules(random: Generator, daily: float) -> Raw:
        life = {"shelf_life": int(random.integers(1, 5)), "waste_cost": round(random.uniform(5, 15), 2)}
        stock = {"safety_stock": round(daily / 2), "initial_stock": round(1.5 * daily)}
        return life | stock | {"min_lot": round(daily * random.uniform(1, 3))}

    return _with_lot_rules(6, sizes, rules)


def must_serve(items: int, lines: int, periods: int, seed: int) -> Raw:
    """No sale may be lost, and the lines have 5% more time than making each period's demand in that period takes."""
    factory = _Factory(7, items, lines, periods, seed)
    factory.assign([np.array([i % lines]) for i in range(items)])
    demand = factory.random.integers(5, 15, (items, periods))
    for item, units in zip(factory.items, demand.tolist(), strict=True):
        item.update(demand=units, holding_cost=1)
    for line, pace in zip(factory.lines, factory.pace, strict=True):
        line["capacity"] = 1.05 * float((pace[pace < np.inf] @ demand[pace < np.inf]).max() + 2 * len(line["products"]))
        for product in line["products"]:
            product.update(setup_time=2, setup_cost=int(factory.random.integers(30, 70)))
    return factory.plan()
