"""The same plan in other units. Each function multiplies quantities, times and money by factors that `draw` gives."""

import copy
import random
from collections.abc import Callable, Iterator, Mapping
from typing import Any

Raw = dict[str, Any]
Draw = Callable[[str], float]
"""Gives a factor for a "quantity", for "time" or for "money"."""


def in_other_units(plan: Raw, draw: Draw) -> tuple[Raw, float]:
    """The plan, and the factor by which its objective changes."""
    return CHANGES[plan["kind"]](plan, draw)


def _times(value: Any, factor: float) -> Any:
    """Every number in a list, a table, a dated lot or a law. Fifteen digits keep 0.1 * 3 from becoming 0.30...04."""
    if isinstance(value, list):
        return [_times(each, factor) for each in value]
    if isinstance(value, dict):
        return {key: each if key == "probability_high" else _times(each, factor) for key, each in value.items()}
    return value if value is None or isinstance(value, str) else float(f"{value * factor:.15g}")


def _changed(entry: Raw, factors: Mapping[str, float]) -> Raw:
    """The keys of `factors` are field names, separated by spaces."""
    by_field = {field: factor for fields, factor in factors.items() for field in fields.split()}
    return {field: _times(value, by_field[field]) if field in by_field else value for field, value in entry.items()}


def _lot_sizing(plan: Raw, draw: Draw) -> tuple[Raw, float]:
    """A calendar gives real minutes, so a plan with a `time_unit` keeps it."""
    time, money = 1.0 if plan.get("time_unit") else draw("time"), draw("money")
    of_item = {item["id"]: draw("quantity") for item in plan["items"]}
    of_material = {material["id"]: draw("quantity") for material in plan.get("materials", [])}
    stocked = "initial_stock receipts safety_stock"
    stock_prices = "waste_cost holding_cost shortfall_cost"
    of_time = {"capacity max_overtime": time, "time_cost overtime_cost changeover_cost": money / time}

    def item(entry: Raw) -> Raw:
        unit, of_any = of_item[entry["id"]], of_item | of_material
        if plan.get("whole_units") and not entry.get("lot_multiple"):
            entry = entry | {"lot_multiple": 1}
        amounts = f"{stocked} demand demand_after max_stock min_lot max_lot lot_multiple cumulative_deviation budget"
        changed = _changed(entry, {amounts: unit, f"{stock_prices} lost_sale_cost backlog_cost": money / unit})
        return changed | {"recipe": {k: _times(used, of_any[k] / unit) for k, used in entry.get("recipe", {}).items()}}

    def product(entry: Raw) -> Raw:
        unit = of_item[entry["item"]]
        return _changed(
            entry, {"unit_time": time / unit, "unit_cost": money / unit, "setup_time": time, "setup_cost": money}
        )

    def line(entry: Raw) -> Raw:
        changed = _changed(
            entry, of_time | {"changeover_rules changeovers slot_length": time, "changeover_costs": money}
        )
        setups = {
            k: _changed(each, {"time": time, "cost": money}) for k, each in entry.get("family_setups", {}).items()
        }
        return changed | {"products": [product(each) for each in entry["products"]], "family_setups": setups}

    def material(entry: Raw) -> Raw:
        unit, lots = of_material[entry["id"]], "lot_size" if entry.get("lot_size") else "arrivals"
        prices = {f"{stock_prices} unit_cost": money / unit, "order_cost": money}
        return _changed(entry, {f"{stocked} {lots} min_order": unit} | prices)

    listed = {
        section: [_changed(each, {"quantity": of_item[each["item"]]}) for each in plan.get(section, [])]
        for section in ("fixed_runs", "orders", "forecasts")
    }
    return plan | listed | {
        "items": [item(each) for each in plan["items"]],
        "lines": [line(each) for each in plan["lines"]],
        "materials": [material(each) for each in plan.get("materials", [])],
        "resources": [_changed(each, of_time) for each in plan.get("resources", [])],
    }, money


def _robust_lot_sizing(plan: Raw, draw: Draw) -> tuple[Raw, float]:
    unit, money = draw("quantity"), draw("money")
    amounts = "demand cumulative_deviation capacity min_production initial_stock"
    amounts += "" if plan.get("budget_type") == "periods" else " budget"
    return _changed(plan, {amounts: unit, "holding_cost backlog_cost price": money / unit, "setup_cost": money}), money


def _shifts(plan: Raw, draw: Draw) -> tuple[Raw, float]:
    """People and minutes have no other unit."""
    money = draw("money")

    def paid(entry: Raw) -> Raw:
        overtime = {"overtime": [paid(block) for block in entry["overtime"]]} if "overtime" in entry else {}
        return _changed(entry, {"hourly_cost": money}) | overtime

    types = {field: [paid(each) for each in plan.get(field, [])] for field in ("shift_types", "part_time_types")}
    return _changed(plan, {"uncovered_hourly_cost": money}) | types, money


def _service_level(plan: Raw, draw: Draw) -> tuple[Raw, float]:
    money = draw("money")
    units = {each["id"]: draw("quantity") if each.get("type") == "continuous" else 1.0 for each in plan["variables"]}

    def constraint(entry: Raw) -> Raw:
        unit = draw("quantity")
        terms = {name: _times(factor, unit / units[name]) for name, factor in entry["terms"].items()}
        return _changed(entry, {"at_most at_least equals": unit}) | {"terms": terms}

    variables = [
        _changed(v, {"objective": money / units[v["id"]], "min max": units[v["id"]]}) for v in plan["variables"]
    ]
    return plan | {"variables": variables, "constraints": [constraint(each) for each in plan["constraints"]]}, money


def _coverage(plan: Raw, draw: Draw) -> tuple[Raw, float]:
    factors = {"volume": draw("quantity"), "cost": (money := draw("money"))}
    return plan | {field: [_changed(each, factors) for each in plan[field]] for field in ("points", "groups")}, money


def _hub_sizing(plan: Raw, draw: Draw) -> tuple[Raw, float]:
    unit, money = draw("quantity"), draw("money")
    factors = {"volume port_capacity": unit, "cost hub_cost": money}
    lists = {field: [_changed(each, factors) for each in plan[field]] for field in ("sites", "links", "traffic")}
    cards = {field: _changed(plan[field], factors) for field in ("access_card", "core_card")}
    transport = [_changed(each, {"cost": money / unit}) for each in plan.get("transport", [])]
    return plan | lists | cards | {"transport": transport}, money


def _shop(plan: Raw, draw: Draw) -> tuple[Raw, float]:
    time, money = draw("time"), draw("money") if plan.get("minimize") == "weighted_tardiness" else 1.0

    def operation(entry: Raw) -> Raw:
        fixed = {"fixed": _changed(entry["fixed"], {"start": time})} if "fixed" in entry else {}
        return entry | fixed | {"options": [_changed(each, {"duration deviation": time}) for each in entry["options"]]}

    def job(entry: Raw) -> Raw:
        changed = _changed({"weight": 1} | entry, {"release due": time, "weight": money})
        return changed | {"operations": [operation(each) for each in entry["operations"]]}

    machines = [_changed(each, {"unavailable setups": time}) for each in plan["machines"]]
    return plan | {"machines": machines, "jobs": [job(each) for each in plan["jobs"]]}, time * money


CHANGES = {
    "lot_sizing": _lot_sizing,
    "robust_lot_sizing": _robust_lot_sizing,
    "shifts": _shifts,
    "service_level": _service_level,
    "coverage": _coverage,
    "hub_sizing": _hub_sizing,
    "shop": _shop,
}


EXTREMES = (1e12, 999_999_999_999.9, 2**31 - 1, 1e9, 123_456_789.1, 1e6, 1e-4, 1e-6, 1e-12, 1e-300)


def with_extreme_figures(plan: Raw, rng: random.Random) -> Raw:
    """One to three of its figures, or lists of them, become very large or very small. It may no longer be valid."""
    plan = copy.deepcopy(plan)
    places = list(_figures(plan))
    for holder, key in rng.sample(places, rng.randint(1, 3)):
        value = rng.choice(EXTREMES)
        holder[key] = [value] * len(holder[key]) if isinstance(holder[key], list) else value
    return plan


def _figures(holder: Any) -> Iterator[tuple[Any, Any]]:
    for key, value in holder.items() if isinstance(holder, dict) else enumerate(holder):
        numbers = value if isinstance(value, list) else [value]
        if numbers and all(type(number) in (int, float) for number in numbers):
            yield holder, key
        if isinstance(value, dict | list) and key != "metadata":
            yield from _figures(value)
