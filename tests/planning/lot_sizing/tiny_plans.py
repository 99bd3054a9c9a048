"""Seeded plans with random combinations of every rule, small enough to enumerate.

Quantities are continuous, yet each plan has an optimum in whole steps of `metadata["step"]`. Once the runs, their
order, the slots and the periods with a shortage or waste are chosen, what is left is a network flow with whole data,
because an item without a lot multiple takes 0 or 1 time unit a step and uses no material. The smallest run of 0.001
could only pay as a bridge between two others, so where a bridge is possible every item has a minimum lot or multiple.
"""

import random
from typing import Any

import pytest

Raw = dict[str, Any]

SHAPES = [(1, 1, 3), (1, 1, 4), (1, 2, 2), (2, 1, 2), (2, 1, 3), (2, 2, 2), (3, 1, 1), (3, 1, 2), (3, 2, 1), (4, 1, 1)]
"""Items, lines and periods."""

SEED_SETS = [range(100), pytest.param(range(100, 200), marks=pytest.mark.thorough)]


def tiny_plan(seed: int) -> Raw:
    return Drawer(f"tiny-{seed}", SHAPES).plan()


class Drawer:
    def __init__(self, seed: str, shapes: list[tuple[int, int, int]]) -> None:
        self.rng = random.Random(seed)
        self.items, self.lines, self.periods = self.rng.choice(shapes)
        self.step = self.rng.choice([1, 1, 0.25, 2.5, 40])
        self.richness = self.rng.choice([0.3, 1, 1, 1.5])

    def chance(self, share: float) -> bool:
        return self.rng.random() < share * self.richness

    def units(self, least: int, most: int) -> float:
        return self.rng.randint(least, most) * self.step

    def units_by_period(self, least: int, most: int) -> list[float]:
        return [self.units(least, most) for _ in range(self.periods)]

    def price(self, least: int, most: int) -> float:
        return self.rng.randint(least, most) / self.step

    def prices(self, least: int, most: int) -> float | list[float]:
        return [self.price(least, most) for _ in range(self.periods)] if self.chance(0.4) else self.price(least, most)

    def opening(self) -> float | list[Raw]:
        if self.rng.random() < 0.4:
            return self.units(1, 5)
        until = self.rng.sample(range(self.periods + 2), 2)
        return [{"quantity": self.units(1, 3), "usable_until": str(max(period, 1))} for period in until]

    def plan(self) -> Raw:
        materials = [self.material(f"M{k}") for k in range(self.rng.choice([1, 1, 2]) if self.chance(0.35) else 0)]
        items = [self.item(name, materials) for name in "ABCD"[: self.items]]
        lines = [self.line(f"L{m}", items) for m in range(self.lines)]
        plan = {"kind": "lot_sizing", "periods": self.periods, "items": items, "lines": lines, "materials": materials}
        if self.chance(0.3):
            plan["fixed_runs"] = self.fixed_runs(lines)
        if self.chance(0.12):
            plan["frozen_periods"] = 1
        return plan | {"metadata": {"step": self.step}}

    def material(self, name: str) -> Raw:
        material: Raw = {"id": name, "unit_cost": self.price(0, 2), "waste_cost": self.price(0, 9)}
        if self.rng.random() < 0.6:
            material["lot_size"] = self.units(2, 4)
        if self.rng.random() < 0.4:
            lots = [self.rng.randint(0, 2) for _ in range(self.periods)]
            material["arrivals"] = lots if "lot_size" in material else self.units_by_period(0, 5)
        if self.rng.random() < 0.7:
            material["shelf_life"] = self.rng.randint(0, 2)
        if self.rng.random() < 0.4:
            material["initial_stock"] = self.opening()
        return material

    def item(self, name: str, materials: list[Raw]) -> Raw:
        rng = self.rng
        item: Raw = {"id": name, "demand": self.units_by_period(0, 3), "holding_cost": self.prices(0, 3)}
        item |= {"family": rng.choice("FG"), "attributes": {"allergen": rng.choice(["free", "nuts"])}}
        if self.chance(0.7):
            item["lost_sale_cost"] = self.prices(2, 25)
        if self.chance(0.35):
            item["backlog_cost"] = self.prices(0, 6)
            if rng.random() < 0.6:
                item["max_backlog_periods"] = rng.randint(0, 2)
        if self.chance(0.4):
            item["initial_stock"] = self.opening()
        if self.chance(0.2):
            item["receipts"] = self.units_by_period(0, 2)
        if self.chance(0.45):
            cover = {"safety_cover": 1, "demand_after": self.units(0, 3)}
            item |= cover if rng.random() < 0.3 else {"safety_stock": self.units_by_period(0, 3)}
            item["shortfall_cost"] = self.prices(1, 14)
        if self.chance(0.3):
            item |= {"max_cover": 2} if rng.random() < 0.3 else {"max_stock": self.units_by_period(0, 4)}
        if self.chance(0.4):
            item |= {"shelf_life": rng.randint(0, 2), "waste_cost": self.price(0, 4)}
        if self.chance(0.15):
            item["lead_time"] = 1
        if self.chance(0.3):
            item["min_lot"] = self.units(1, 3)
        if self.chance(0.2):
            item["max_lot"] = max(self.units(3, 5), item.get("min_lot", 0) + self.step)
        recipe = {material["id"]: rng.randint(1, 2) for material in materials if rng.random() < 0.7}
        if recipe or self.chance(0.25):
            item |= {"recipe": recipe, "lot_multiple": self.units(1, 1) if rng.random() < 0.5 else self.units(2, 3)}
        return item

    def line(self, name: str, items: list[Raw]) -> Raw:
        rng = self.rng
        made = [item for item in items if rng.random() < (0.95 if self.lines == 1 else 0.75)]
        capacity = [0 if self.chance(0.1) else rng.randint(2, 5) + 2 * len(made) for _ in range(self.periods)]
        line: Raw = {"id": name, "capacity": capacity, "products": [self.product(item) for item in made]}
        if self.chance(0.5):
            line["time_cost"] = [rng.randint(0, 2) for _ in range(self.periods)]
        if self.chance(0.3):
            line |= {"max_overtime": rng.randint(1, 2), "overtime_cost": rng.randint(0, 4)}
        if self.chance(0.2):
            return line | {"slot_length": rng.randint(2, 4)}
        if rng.random() < 0.3:
            line["changeover_rules"] = {"allergen": {"nuts": {"free": rng.randint(1, 3)}, "free": {"nuts": 1}}}
        if rng.random() < 0.5:
            times = {a["id"]: {b["id"]: rng.choice([0, 0, 1, 2, 5]) for b in made if b is not a} for a in made}
            line |= {"changeovers": times, "changeover_cost": rng.randint(0, 4)}
            for item in made if len(made) > 2 else ():
                item.setdefault("min_lot", self.step)
        return line

    def product(self, item: Raw) -> Raw:
        paces = [1, 1, 1, 0.5, 1.5] if item.get("lot_multiple") and self.items == 1 else [1, 1, 1, 1, 0]
        pace = self.rng.choice(paces) or int(bool(item.get("recipe")) or self.items * self.lines * self.periods > 6)
        product = {"item": item["id"], "unit_time": pace / self.step, "unit_cost": self.price(0, 2)}
        return product | {"setup_time": self.rng.choice([0, 0, 1]), "setup_cost": self.rng.choice([0, 2, 5, 9])}

    def fixed_runs(self, lines: list[Raw]) -> list[Raw]:
        places = [(line, product, t) for line in lines for product in line["products"] for t in range(self.periods)]
        return [
            {"line": line["id"], "item": product["item"], "period": str(t + 1), "quantity": self.units(1, 4)}
            for line, product, t in self.rng.sample(places, min(len(places), self.rng.randint(1, 3)))
        ]
