"""Seeded plans of a dairy, of any size, in which all the rules of a real plant bind at once.

Milk is cooked or fermented into bases, in whole tanks that keep for two days, and the bases are filled into packs.
Every 40 products bring five bases, a process line and three fillers. One crew works all the fillers. The calendars are
fixed, so demand is scaled to load the fillers, and the crew is sized to be as busy as they are.

`python -m benchmarks.dairy_plans` writes the example `dairy`.
"""

import datetime
import json
import math
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

Raw = dict[str, Any]

START, DAYS, WEEKS = datetime.date(2027, 3, 15), 21, 9
EASTER_MONDAY = "2027-03-29"
WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
WEEKDAY_SHARES = (0.15, 0.15, 0.17, 0.2, 0.21, 0.12, 0.0)
SHIFTS = [["06:00", "14:00"], ["14:00", "22:00"], ["22:00", "06:00"]]

FILLING_SHARE = 0.79
"""Of the fillers' time, what the demand takes before setups and changeovers. With them the load is 85 to 90%."""

CUSTOMERS = ("Supermarket depot north", "Supermarket depot south", "Wholesaler", "School meals")
"""By priority."""


class Base(NamedTuple):
    name: str
    tank: int
    """Kilograms."""
    recipe: dict[str, float]
    allergen: str
    worth: float
    """What a kilogram adds to the price of a pack."""


class Flavour(NamedTuple):
    name: str
    allergen: str
    price: float
    """Of a kilogram of its preparation."""
    lead_time: int
    supplier: str


class Pack(NamedTuple):
    name: str
    kilograms: float
    """In a case."""
    layer: int | None
    """Cases in a pallet layer, where a run makes whole layers."""
    price: float
    """Of the packaging of a case."""


BASES = {
    "plain": Base("Whole milk yoghurt", 6000, {"milk": 1.02}, "none", 2.0),
    "greek": Base("Greek-style yoghurt", 4000, {"milk": 1.6, "cream": 0.08}, "none", 3.2),
    "light": Base("Low-fat yoghurt", 6000, {"milk": 0.97, "sugar": 0.05}, "none", 2.1),
    "custard": Base("Custard", 3000, {"milk": 0.8, "cream": 0.06, "sugar": 0.1, "egg": 0.05}, "egg", 2.9),
    "rice": Base("Rice pudding", 3000, {"milk": 0.82, "sugar": 0.08, "rice": 0.09}, "none", 2.4),
}
FLAVOURS = {
    "natural": None,
    "strawberry": Flavour("Strawberry preparation", "none", 2.4, 7, "Fruit processor"),
    "peach": Flavour("Peach preparation", "none", 2.1, 7, "Fruit processor"),
    "hazelnut": Flavour("Hazelnut preparation", "nuts", 5.2, 14, "Nut roaster"),
    "muesli": Flavour("Muesli", "gluten", 1.9, 10, "Cereal mill"),
    "vanilla": Flavour("Vanilla preparation", "none", 3.3, 10, "Fruit processor"),
    "lemon": Flavour("Lemon preparation", "none", 2.2, 7, "Fruit processor"),
    "almond": Flavour("Almond preparation", "nuts", 4.8, 14, "Nut roaster"),
}
PACKS = {
    "125": Pack("24 x 125 g", 3.0, 20, 1.1),
    "450": Pack("6 x 450 g", 2.7, None, 0.7),
    "1000": Pack("6 x 1 kg", 6.0, 10, 0.9),
}
INGREDIENTS = {
    "milk": {"name": "Raw milk", "unit": "l", "supplier": "Farmers' cooperative", "unit_cost": 0.46}
    | {"lead_time": {"days": 2}, "lot_size": 2500, "min_order": 10000, "order_cost": 120, "shelf_life": {"days": 2}},
    "cream": {"name": "Cream", "unit": "kg", "supplier": "Creamery", "unit_cost": 2.6}
    | {"lead_time": {"days": 3}, "lot_size": 500, "order_cost": 60, "shelf_life": {"days": 8}},
    "egg": {"name": "Liquid egg yolk", "unit": "kg", "supplier": "Egg packer", "unit_cost": 4.1}
    | {"lead_time": {"days": 4}, "lot_size": 100, "min_order": 300, "order_cost": 45, "shelf_life": {"days": 20}},
    "sugar": {"name": "Sugar", "unit": "kg", "supplier": "Dry goods merchant", "unit_cost": 0.85}
    | {"lead_time": {"days": 5}, "lot_size": 1000, "min_order": 3000, "order_cost": 70},
    "rice": {"name": "Pudding rice", "unit": "kg", "supplier": "Dry goods merchant", "unit_cost": 1.2}
    | {"lead_time": {"days": 10}, "lot_size": 500, "min_order": 1000, "order_cost": 70},
}

FILLERS = (("three-shifts", 0.25, 2), ("two-shifts", 0.22, 3), ("two-shifts", 0.28, 3))
"""One for each of the packs, with its calendar, its minutes a case and its operators."""

SLOWER = 1.6
"""Every second pack also runs on the next filler, after a change of format and at this many times its minutes."""

WEEKLY_MINUTES = {"three-shifts": 16 * 480, "two-shifts": 11 * 480}


def _day(offset: int) -> str:
    return (START + datetime.timedelta(offset)).isoformat()


def _changes(states: list[str], minutes: int) -> Raw:
    return {before: {after: minutes for after in states if after != before} for before in states}


def _home(n: int, products: int, fillers: int) -> int:
    """The filler that is built for the n-th pack. Each set of three has an equal stretch of the packs."""
    sets = math.ceil(fillers / len(FILLERS))
    return n * sets // products * len(FILLERS) + n % len(FILLERS)


class _Dairy:
    def __init__(self, products: int, seed: int) -> None:
        self.random = np.random.default_rng([products, seed])
        self.halls = math.ceil(products / 40)
        self.fillers = min(products, len(FILLERS) * max(1, round(products / 40)))
        self.homes = [_home(n, products, self.fillers) for n in range(products)]
        self.bases: dict[str, Raw] = {}
        self.packs = [self._pack(n) for n in range(products)]
        self.lines = [self._filler(m) for m in range(self.fillers)]
        self.weekly = self._weekly_use()

    def _base(self, number: int) -> Raw:
        hall, (key, base) = number // len(BASES), list(BASES.items())[number % len(BASES)]
        key, name = (f"{key}{hall + 1}", f"{base.name} no. {hall + 1}") if hall else (key, base.name)
        made = {"id": f"{key}-base", "name": f"{name} base", "unit": "kg", "lot_multiple": base.tank}
        made |= {"lead_time": {"days": 1}, "shelf_life": {"days": 2}, "holding_cost": {"per_day": 0.004}}
        made |= {"waste_cost": 0.05, "attributes": {"allergen": base.allergen}, "recipe": dict(base.recipe)}
        return self.bases.setdefault(key, made)

    def _pack(self, n: int) -> Raw:
        tank, base = self._base(n // len(FLAVOURS)), list(BASES.values())[n // len(FLAVOURS) % len(BASES)]
        key = tank["id"].removesuffix("-base")
        (taste, flavour), (size, pack) = list(FLAVOURS.items())[n % len(FLAVOURS)], list(PACKS.items())[n % len(PACKS)]
        added = round(0.1 * pack.kilograms, 2) if flavour else 0
        price = pack.kilograms * base.worth + 3 * pack.price + (2 * added * flavour.price if flavour else 0) + 2
        allergen = flavour.allergen if flavour and flavour.allergen != "none" else base.allergen
        return {
            "id": f"{key}-{taste}-{size}",
            "name": f"{tank['name'].removesuffix(' base')}, {taste}, {pack.name}",
            "unit": "cases",
            "family": key,
            "attributes": {"allergen": allergen, "pack": size},
            "recipe": {tank["id"]: round(pack.kilograms - added, 2), f"pack-{size}": 1}
            | ({taste: added} if flavour else {}),
            **({"lot_multiple": pack.layer} if pack.layer else {}),
            "min_lot": 200,
            "lead_time": {"days": 1},
            "shelf_life": {"days": int(self.random.integers(8, 13))},
            "safety_cover": {"days": 1},
            "holding_cost": {"per_day": round(0.003 * price, 3)},
            "shortfall_cost": {"per_day": round(0.015 * price, 2)},
            "lost_sale_cost": round(price, 1),
            "waste_cost": 0.3,
        }

    def _filler(self, m: int) -> Raw:
        calendar, pace, operators = FILLERS[m % len(FILLERS)]
        paces = {
            pack["id"]: pace if home == m else SLOWER * FILLERS[home % len(FILLERS)][1]
            for n, (pack, home) in enumerate(zip(self.packs, self.homes, strict=True))
            if home == m or (n % 2 and (home + 1) % self.fillers == m)
        }
        packs = [pack for pack in self.packs if pack["id"] in paces]
        states = {name: sorted({pack["attributes"][name] for pack in packs}) for name in ("allergen", "pack")}
        cleaning = _changes(states["allergen"], 60) | {"none": _changes(states["allergen"], 10).get("none", {})}
        nuts = [pack["id"] for pack in packs if pack["attributes"]["allergen"] == "nuts"]
        naturals = [pack["id"] for pack in packs if len(pack["recipe"]) == 2]
        return {
            "id": f"F{m + 1}",
            "name": f"Filler {m + 1}",
            "calendar": calendar,
            **({"max_overtime": _on_weekdays(120), "overtime_cost": 0.8} if calendar == "two-shifts" else {}),
            "time_cost": 0.6,
            "uses": {"operators": operators},
            "carry_over": True,
            "last_item": packs[int(self.random.integers(len(packs)))]["id"],
            "changeover_cost": 0.5,
            "changeover_rules": {"allergen": cleaning, "pack": _changes(states["pack"], 40)},
            "changeover_costs": {before: dict.fromkeys(naturals, 90) for before in nuts if naturals},
            "family_setups": {pack["family"]: {"time": 15, "cost": 25} for pack in packs},
            "products": [
                {"item": pack["id"], "unit_time": round(paces[pack["id"]] * self.random.uniform(0.9, 1.1), 3)}
                | {"setup_time": 10, "setup_cost": 30}
                for pack in packs
            ],
        }

    def _weekly_use(self) -> dict[str, float]:
        """Of every pack, base and material. Each filler's time is shared among its own packs by their popularity."""
        weekly: dict[str, float] = {}
        for m, line in enumerate(self.lines):
            own = {pack["id"] for pack, home in zip(self.packs, self.homes, strict=True) if home == m}
            drawn = [(made, self.random.lognormal(0, 0.5)) for made in line["products"] if made["item"] in own]
            scale = FILLING_SHARE * WEEKLY_MINUTES[line["calendar"]] / sum(n * made["unit_time"] for made, n in drawn)
            weekly |= {made["item"]: popularity * scale for made, popularity in drawn}
        for item in (*self.packs, *self.bases.values()):
            for part, each in item["recipe"].items():
                weekly[part] = weekly.get(part, 0.0) + each * weekly[item["id"]]
        return weekly

    def items(self) -> list[Raw]:
        """Packs open with three to five days of stock, and bases with the tanks of a day."""
        for pack in self.packs:
            cases = round(self.weekly[pack["id"]] * self.random.uniform(0.45, 0.8))
            pack["initial_stock"] = [{"quantity": cases, "usable_until": _day(int(self.random.integers(5, 8)))}]
        for base in self.bases.values():
            tanks = math.ceil(self.weekly[base["id"]] / 7 / base["lot_multiple"])
            base["initial_stock"] = [{"quantity": tanks * base["lot_multiple"], "usable_until": _day(1)}]
        return [*self.packs, *self.bases.values()]

    def process_lines(self) -> list[Raw]:
        bases, lines = list(self.bases.values()), []
        for hall in range(self.halls):
            own = bases[hall * len(BASES) : (hall + 1) * len(BASES)]
            line: Raw = {"id": f"P{hall + 1}", "name": f"Pasteuriser {hall + 1}", "calendar": "two-shifts"}
            line |= {"time_cost": 0.9, "carry_over": False}
            if {"egg", "none"} <= {base["attributes"]["allergen"] for base in own}:
                line["changeover_rules"] = {"allergen": {"egg": {"none": 45}}}
            made = {"unit_time": 0.012, "unit_cost": 0.04, "setup_time": 30, "setup_cost": 80}
            lines.append(line | {"products": [{"item": base["id"], **made} for base in own]})
        return lines

    def materials(self) -> list[Raw]:
        """Stock and an open order cover the supplier's lead time, with little to spare."""
        bought: dict[str, Raw] = dict(INGREDIENTS)
        for key, flavour in FLAVOURS.items():
            if flavour:
                bought[key] = {"name": flavour.name, "unit": "kg", "supplier": flavour.supplier}
                bought[key] |= {"unit_cost": flavour.price, "lead_time": {"days": flavour.lead_time}, "lot_size": 200}
                bought[key] |= {"min_order": 800, "order_cost": 50, "shelf_life": {"days": 42}}
        for size, pack in PACKS.items():
            bought[f"pack-{size}"] = {"name": f"Pots, lids and tray, {pack.name}", "unit": "sets"}
            bought[f"pack-{size}"] |= {"supplier": "Packaging printer", "unit_cost": pack.price, "lot_size": 1000}
            bought[f"pack-{size}"] |= {"lead_time": {"days": 14}, "min_order": 10000, "order_cost": 150}
        return [self._stocked(key, material) for key, material in bought.items() if key in self.weekly]

    def _stocked(self, key: str, material: Raw) -> Raw:
        daily, lead, lot = self.weekly[key] / 5.5, material["lead_time"]["days"], material["lot_size"]
        due = min(lead // 2, 4)
        open_order = lot * math.ceil(daily * min(lead - due, 9) / lot)
        stocked = {"id": key, **material, "initial_stock": round(daily * (due + self.random.uniform(0.6, 1.5)))}
        stocked["receipts"] = [open_order if t == due else 0 for t in range(DAYS + WEEKS)]
        stocked["holding_cost"] = {"per_day": round(0.002 * material["unit_cost"], 4)}
        if "shelf_life" in material:
            stocked["waste_cost"] = 0.05
        if lead > 5:
            stocked |= {
                "safety_stock": round(daily),
                "shortfall_cost": {"per_day": round(0.01 * material["unit_cost"], 3)},
            }
        return stocked

    def forecasts(self) -> list[Raw]:
        """A usual week, the week before Easter, and the rest of the horizon with a week to spare for the covers."""
        rest = DAYS // 7 + WEEKS - 1
        ranges = ((0, 6, 1.0), (7, 13, 1.1), (14, 13 + 7 * rest, rest))
        return [
            {"item": pack["id"], "from": _day(first), "to": _day(last)}
            | {"quantity": round(self.weekly[pack["id"]] * weeks * self.random.uniform(0.93, 1.07))}
            for pack in self.packs
            for first, last, weeks in ranges
        ]

    def orders(self) -> list[Raw]:
        """One for each pack in the first week, and one for every second pack in the next."""
        drawn = [
            (7 * week + int(self.random.integers(6)), int(self.random.integers(len(CUSTOMERS))), pack["id"])
            for week in (0, 1)
            for pack in self.packs[:: week + 1]
        ]
        return [
            {"id": f"SO-{5001 + n}", "item": item, "due": _day(due)}
            | {"quantity": 10 * math.ceil(self.weekly[item] * self.random.uniform(0.1, 0.3) / 10)}
            | {"customer": CUSTOMERS[customer], "priority": customer + 1}
            for n, (due, customer, item) in enumerate(sorted(drawn))
        ]

    def crew(self) -> Raw:
        minutes = sum(line["uses"]["operators"] * WEEKLY_MINUTES[line["calendar"]] for line in self.lines)
        count = round(minutes / WEEKLY_MINUTES["three-shifts"])
        return {
            "id": "operators",
            "name": "Filling crew",
            "count": count,
            "calendar": "three-shifts",
            "time_cost": 0.35,
        }


def _on_weekdays(minutes: int) -> list[int]:
    days = [minutes if t % 7 < 5 and _day(t) != EASTER_MONDAY else 0 for t in range(DAYS)]
    return [*days, *[5 * minutes] * WEEKS]


def _calendar(name: str, shifts: int) -> Raw:
    week = dict.fromkeys(WEEKDAYS[:5], SHIFTS[:shifts]) | {"sat": SHIFTS[:1]}
    return {"id": name, "week": week, "closed": [EASTER_MONDAY]}


def dairy(products: int, seed: int) -> Raw:
    """The plan of a dairy that sells this many products, over 21 days and 9 weeks."""
    made = _Dairy(products, seed)
    plan = {
        "kind": "lot_sizing",
        "name": f"A dairy: milk to tanks to {products} products, over {DAYS} days and {WEEKS} weeks",
        "horizon": {"start": _day(0), "days": DAYS, "weeks": WEEKS},
        "time_unit": "minute",
        "timezone": "Europe/Paris",
        "whole_units": True,
        "keep_closing_stock": True,
        "weekday_shares": dict(zip(WEEKDAYS, WEEKDAY_SHARES, strict=True)),
        "calendars": [_calendar("two-shifts", 2), _calendar("three-shifts", 3)],
        "resources": [made.crew()],
        "items": made.items(),
        "lines": [*made.process_lines(), *made.lines],
        "materials": made.materials(),
        "forecasts": made.forecasts(),
        "orders": made.orders(),
    }
    unshared: Raw = json.loads(json.dumps(plan))  # so that changing one part of a plan changes no other
    return unshared


def as_example(plan: Raw) -> str:
    """JSON with a line of text for each entry of a list."""

    def field(name: str, value: object) -> str:
        if not isinstance(value, list):
            return f'  "{name}": {json.dumps(value)}'
        return f'  "{name}": [\n' + ",\n".join(f"    {json.dumps(entry)}" for entry in value) + "\n  ]"

    return "{\n" + ",\n".join(field(*each) for each in plan.items()) + "\n}\n"


if __name__ == "__main__":
    EXAMPLE = Path(__file__).resolve().parent.parent / "app/planning/lot_sizing/examples/dairy.json"
    EXAMPLE.write_text(as_example(dairy(40, 1)), encoding="utf-8")
