"""Faults that lie between the fields of a plan."""

import graphlib
from collections.abc import Iterator

from app.planning.core.documents import LARGEST_DECISION, LARGEST_NUMBER
from app.planning.core.faults import Fault, fault, quoted
from app.planning.core.raw import (
    Names,
    Path,
    Raw,
    by_id,
    duplicate_ids,
    duplicates,
    entries,
    keys,
    length_faults,
    number,
)
from app.planning.lot_sizing.arrays import lot_for
from app.planning.lot_sizing.schema import SMALLEST_RUN, SMALLEST_STEP
from app.planning.lot_sizing.validation.date_faults import date_faults, timeline_of
from app.planning.lot_sizing.validation.uncertainty import uncertainty_faults
from app.planning.lot_sizing.wording import figure

PER_PERIOD_FIELDS = {
    "items": (
        "demand",
        "receipts",
        "safety_stock",
        "safety_cover",
        "max_stock",
        "max_cover",
        "holding_cost",
        "shortfall_cost",
        "lost_sale_cost",
        "backlog_cost",
        "cumulative_deviation",
        "period_deviation",
    ),
    "lines": ("capacity", "max_overtime", "time_cost", "overtime_cost", "carry_over"),
    "resources": ("capacity", "count", "max_overtime", "time_cost", "overtime_cost"),
    "materials": ("arrivals", "receipts", "safety_stock", "holding_cost", "shortfall_cost"),
}

MOST_CELLS = 2_000_000
"""Items, lines, resources and materials, times periods. A few kilobytes could otherwise ask for gigabytes."""

MOST_UNITS_IN_ONE = 1e18
"""Quantities multiply down a bill, and so would pass what a float can hold."""


def plan_faults(plan: Raw) -> Iterator[Fault]:
    timeline, items = timeline_of(plan), Names.of("item", plan.get("items"))
    yield from date_faults(plan, timeline)
    if timeline is not None:
        yield from _horizon_faults(plan, timeline.count)
    for section in ("items", "lines", "materials", "resources", "calendars", "orders", "fixed_runs"):
        yield from duplicate_ids(plan, section)
    for i, item in entries(plan, "items"):
        yield from _item_faults(item, ("items", i), plan.get("whole_units") is True)
    yield from uncertainty_faults(plan, timeline)
    yield from _recipe_faults(plan, items)
    resources = Names.of("resource", plan.get("resources", []))
    for m, line in entries(plan, "lines"):
        yield from _line_faults(line, ("lines", m), items, resources)
    for section in ("orders", "forecasts"):
        for k, entry in entries(plan, section):
            yield from items.faults(entry.get("item"), section, k, "item")
    for section in ("fixed_runs", "published_runs"):
        yield from _run_faults(plan, section, items)
    materials = Names.of("material", plan.get("materials", []))
    for k, delivery in entries(plan, "published_deliveries"):
        yield from materials.faults(delivery.get("material"), "published_deliveries", k, "material")


def _horizon_faults(plan: Raw, count: int) -> Iterator[Fault]:
    rows = 0
    yield from length_faults(plan, ["change_cost"], count)
    for section, fields in PER_PERIOD_FIELDS.items():
        for k, entry in entries(plan, section):
            rows += 1
            yield from length_faults(entry, fields, count, section, k)
    if rows * count > MOST_CELLS:
        message = f"{rows:,} items, lines and materials over {count:,} periods are more than {MOST_CELLS:,} cells."
        yield fault("too_large", message, "periods")
    if (frozen := number(plan.get("frozen_periods"))) is not None and frozen > count:
        message = f"{figure(frozen)} periods cannot be frozen: the plan has {count}."
        yield fault("out_of_range", message, "frozen_periods")


def _item_faults(item: Raw, path: Path, whole_units: bool) -> Iterator[Fault]:
    for units, cover in (("safety_stock", "safety_cover"), ("max_stock", "max_cover")):
        if item.get(units) is not None and item.get(cover) is not None:
            yield fault("conflicting_fields", f"Give {units} or {cover}, not both.", *path, cover)
    least, most = number(item.get("min_lot")) or 0.0, number(item.get("max_lot"), SMALLEST_RUN)
    multiple = number(item.get("lot_multiple"), SMALLEST_STEP) or (1.0 if whole_units else None)
    if most is not None and least > most:
        message = f"The minimum lot of {figure(least)} is above the maximum lot of {figure(most)}."
        yield fault("impossible_lot", message, *path, "min_lot")
    elif most is not None and multiple is not None and lot_for(0, least, multiple) > most + 1e-9 * multiple:
        message = f"No run of {figure(least)} to {figure(most)} units is a multiple of {figure(multiple)}."
        yield fault("impossible_lot", message, *path, "lot_multiple")


def _recipe_faults(plan: Raw, items: Names) -> Iterator[Fault]:
    materials, made = Names.of("material", plan.get("materials", [])), by_id(plan, "items")
    either = Names(
        "material", [*by_id(plan, "materials"), *made] if isinstance(plan.get("materials", []), list) else None
    )
    components, places = {}, {}
    for i, item in entries(plan, "items"):
        names = keys(item.get("recipe"))
        for name in names:
            for found in either.faults(name, "items", i, "recipe", name):
                yield found.model_copy(
                    update={"message": found.message.replace("no material", "no material or item", 1)}
                )
        if isinstance(own := item.get("id"), str):
            components[own], places[own] = [name for name in names if name in items and name not in materials], i
    try:
        bottom_up = list(graphlib.TopologicalSorter(components).static_order())
    except graphlib.CycleError as error:
        cycle = error.args[1][::-1]
        message = f"An item cannot be made of itself: {' needs '.join(map(quoted, cycle))}."
        yield fault("recipe_cycle", message, "items", places[cycle[0]], "recipe", cycle[1])
        return
    units: dict[str, float] = {}
    for name in bottom_up:
        units[name] = 1 + sum((number(made[name]["recipe"][part]) or 0.0) * units[part] for part in components[name])
        if units[name] > MOST_UNITS_IN_ONE:
            message = (
                f"Down its bill, one unit of {quoted(name)} takes {units[name]:.3g} units of components; "
                f"the most is {MOST_UNITS_IN_ONE:.0e}. State them in larger units."
            )
            yield fault("too_large", message, "items", places[name], "recipe")
            return


def _line_faults(line: Raw, path: Path, items: Names, resources: Names) -> Iterator[Fault]:
    products = [(product.get("item"), (*path, "products", p, "item")) for p, product in entries(line, "products")]
    yield from duplicates("item", products)
    for item, at in products:
        yield from items.faults(item, *at)
    for field in ("changeovers", "changeover_costs"):
        for before in keys(line.get(field)):
            yield from items.faults(before, *path, field, before)
            for after in keys(line[field][before]):
                yield from items.faults(after, *path, field, before, after)
    yield from items.faults(last := line.get("last_item"), *path, "last_item")
    if last in items and all(item != last for item, _ in products):
        yield fault("item_not_on_line", f"The line does not make {quoted(last)}.", *path, "last_item")
    for user, at in ((line, path), *((product, (*path, "products", p)) for p, product in entries(line, "products"))):
        for name in keys(user.get("uses")):
            yield from resources.faults(name, *at, "uses", name)
    for field in ("changeovers", "changeover_rules", "changeover_costs"):
        if line.get("slot_length") is not None and keys(line.get(field)):
            message = f"A line with a slot_length has no changeovers: remove {field} or slot_length."
            yield fault("conflicting_fields", message, *path, field)


def _run_faults(plan: Raw, section: str, items: Names) -> Iterator[Fault]:
    lines = Names.of("line", plan.get("lines"))
    made = {
        line["id"]: Names.of("item", line.get("products", []), "item")
        for _, line in entries(plan, "lines")
        if isinstance(line.get("id"), str) and isinstance(line.get("products", []), list)
    }
    for k, run in entries(plan, section):
        line, item = run.get("line"), run.get("item")
        for names, name in ((lines, line), (items, item)):
            yield from names.faults(name, section, k, names.noun)
        quantity = number(run.get("quantity"), most=LARGEST_DECISION)
        if section == "fixed_runs" and quantity is not None and not SMALLEST_RUN <= quantity <= LARGEST_NUMBER:
            limit = f"at least {SMALLEST_RUN}" if quantity < SMALLEST_RUN else f"at most {LARGEST_NUMBER:.0f}"
            message = f"A run makes {limit}; got {quoted(run['quantity'])}."
            yield fault("out_of_range", message, section, k, "quantity")
        if not isinstance(line, str) or not isinstance(item, str):
            continue
        if item in items and line in made and item not in made[line]:
            message = f"Line {quoted(line)} does not make {quoted(item)}."
            yield fault("item_not_on_line", message, section, k, "item")
