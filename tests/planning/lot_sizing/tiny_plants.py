"""Seeded plans that add a real plant's rules to those of `tiny_plans`, in random combinations.

Components and shared crews can make a fraction of a step the best quantity, so every run here is in whole steps: by
`whole_units` where a step is one unit, and by a lot multiple otherwise.
"""

import itertools
from datetime import date, timedelta

import pytest

from tests.planning.lot_sizing.tiny_plans import Drawer, Raw

SHAPES = [(1, 1, 4), (2, 1, 2), (2, 1, 3), (2, 1, 3), (2, 2, 2), (3, 1, 2), (3, 1, 2), (3, 2, 1)]
"""Items, lines and periods."""

PLANT_SEED_SETS = [range(40), pytest.param(range(40, 110), marks=pytest.mark.thorough)]


def tiny_plant(seed: int) -> Raw:
    return _PlantDrawer(f"plant-{seed}", SHAPES).plant()


class _PlantDrawer(Drawer):
    def plant(self) -> Raw:
        self.richness = max(self.richness, 0.7)
        plan = self.plan()
        for material in plan["materials"]:
            self.add_purchasing(material)
        for line in plan["lines"]:
            self.add_setups(line, plan["items"])
        self.make_whole(plan)
        self.limit_lots(plan)
        if self.chance(0.55):
            self.add_components(plan["items"])
        if self.chance(0.35):
            self.add_crew(plan)
        if self.chance(0.3):
            plan["keep_closing_stock"] = True
        if self.chance(0.35):
            self.add_dates(plan)
        return plan

    def make_whole(self, plan: Raw) -> None:
        if self.step == 1:
            plan["whole_units"] = True
        else:
            for item in plan["items"]:
                item.setdefault("lot_multiple", self.step)

    def limit_lots(self, plan: Raw) -> None:
        """A largest lot keeps the enumeration short where an item has many places to run."""
        for item in plan["items"]:
            step = item.get("lot_multiple", self.step)
            if self.lines * self.periods > 2 or self.items > 2:
                sizes = 2 if self.lines * self.periods > 3 and self.items > 1 else 3
                item["max_lot"] = max(sizes * step, item.get("min_lot", 0) + step)

    def add_components(self, items: list[Raw]) -> None:
        for parent, component in itertools.combinations(self.rng.sample(items, len(items)), 2):
            if self.rng.random() < 0.7:
                parent["recipe"] = parent.get("recipe", {}) | {component["id"]: self.rng.choice([1, 1, 2, 0.5])}
                if self.rng.random() < 0.5:
                    component["demand"] = 0

    def add_purchasing(self, material: Raw) -> None:
        if self.chance(0.5):
            material["holding_cost"] = self.prices(0, 3)
        if self.chance(0.35):
            material |= {"safety_stock": self.units(1, 2), "shortfall_cost": self.prices(1, 9)}
        if "arrivals" in material:
            return
        if self.chance(0.3):
            material["lead_time"] = 1
        if self.chance(0.3):
            material["receipts"] = self.units_by_period(0, 3)
        if self.chance(0.4):
            material["min_order"] = self.units(2, 5)
        if self.chance(0.4):
            material["order_cost"] = self.rng.randint(1, 9)

    def add_setups(self, line: Raw, items: list[Raw]) -> None:
        rng, made = self.rng, [product["item"] for product in line["products"]]
        families = sorted({item["family"] for item in items if item["id"] in made})
        if self.chance(0.35):
            line["family_setups"] = {name: {"time": rng.randint(0, 2), "cost": rng.randint(0, 6)} for name in families}
        if "slot_length" not in line and self.chance(0.3):
            line["changeover_costs"] = {a: {b: rng.choice([0, 1, 4, 9]) for b in made if b != a} for a in made}
        if made and self.chance(0.6):
            line["carry_over"] = rng.random() < 0.6 or [rng.random() < 0.7 for _ in range(self.periods)]
            if rng.random() < 0.6:
                line["last_item"] = rng.choice(made)

    def add_crew(self, plan: Raw) -> None:
        rng = self.rng
        crew = {"id": "crew", "capacity": [rng.randint(3, 10) for _ in range(self.periods)]}
        if self.chance(0.5):
            crew |= {"max_overtime": rng.randint(1, 4), "overtime_cost": rng.randint(0, 3)}
        if self.chance(0.4):
            crew["time_cost"] = rng.randint(1, 2)
        plan["resources"] = [crew]
        for line in plan["lines"]:
            for user in (line, *line["products"]):
                if rng.random() < (0.7 if user is line else 0.3):
                    user["uses"] = {"crew": rng.randint(1, 2)}

    def add_dates(self, plan: Raw) -> None:
        """Periods of one to three days, with every duration and some prices in days."""
        lengths = [self.rng.choice([1, 1, 2, 3]) for _ in range(self.periods)]
        days = [str(date(2027, 3, 15) + timedelta(day)) for day in itertools.accumulate(lengths, initial=0)]
        plan["periods"], plan["end"] = days[:-1], days[-1]
        for owner in plan["items"] + plan["materials"]:
            for field in ("shelf_life", "lead_time", "max_backlog_periods"):
                if field in owner:
                    owner[field] = {"days": self.rng.randint(0, 3)}
            if "holding_cost" in owner and self.rng.random() < 0.5:
                owner["holding_cost"] = {"per_day": self.price(0, 2)}
            for lot in owner["initial_stock"] if isinstance(owner.get("initial_stock"), list) else ():
                lot["usable_until"] = days[min(int(lot["usable_until"]) - 1, self.periods)]
        for run in plan.get("fixed_runs", ()):
            run["period"] = days[int(run["period"]) - 1]
