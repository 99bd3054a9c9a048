"""Faults that lie between the fields of a plan."""

from collections.abc import Iterator

from app.planning.core.faults import Fault, path_of, quoted
from app.planning.core.raw import (
    Names,
    Path,
    Raw,
    duplicate_ids,
    duplicate_periods,
    duplicates,
    entries,
    keys,
    label,
    labels_of,
    length_faults,
    number,
)
from app.planning.lot_sizing.readings import last_usable_period, lot_for
from app.planning.lot_sizing.schema import SMALLEST_RUN, SMALLEST_STEP
from app.planning.lot_sizing.wording import figure, place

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
    ),
    "lines": ("capacity", "max_overtime", "time_cost", "overtime_cost"),
    "materials": ("arrivals",),
}

MOST_CELLS = 2_000_000
"""Items, lines and materials, times periods. A few kilobytes of JSON could otherwise ask for gigabytes of grid."""


def plan_faults(plan: Raw) -> Iterator[Fault]:
    labels = labels_of(plan)
    items, materials = Names.of("item", plan.get("items")), Names.of("material", plan.get("materials", []))
    if labels is not None:
        yield from duplicate_periods(labels)
        yield from _horizon_faults(plan, len(labels))
        yield from _expiry_faults(plan, labels)
    for section in ("items", "lines", "materials", "fixed_runs"):
        yield from duplicate_ids(plan, section)
    for i, item in entries(plan, "items"):
        yield from _item_faults(item, ("items", i), materials)
    for m, line in entries(plan, "lines"):
        yield from _line_faults(line, ("lines", m), items)
    yield from _fixed_run_faults(plan, items, Names("period", labels))


def _horizon_faults(plan: Raw, count: int) -> Iterator[Fault]:
    rows = 0
    for section, fields in PER_PERIOD_FIELDS.items():
        for k, entry in entries(plan, section):
            rows += 1
            yield from length_faults(entry, fields, count, section, k)
    if rows * count > MOST_CELLS:
        message = f"{rows:,} items, lines and materials over {count:,} periods are more than {MOST_CELLS:,} cells."
        yield Fault(code="too_large", message=message, path="periods")
    if (frozen := number(plan.get("frozen_periods"))) is not None and frozen > count:
        message = f"{figure(frozen)} periods cannot be frozen: the plan has {count}."
        yield Fault(code="out_of_range", message=message, path="frozen_periods")


def _expiry_faults(plan: Raw, labels: list[str]) -> Iterator[Fault]:
    for section in ("items", "materials"):
        for k, entry in entries(plan, section):
            for n, lot in entries(entry, "initial_stock"):
                if (until := label(lot.get("usable_until"))) is None:
                    continue
                path = path_of(section, k, "initial_stock", n, "usable_until")
                last = last_usable_period(until, labels)
                if last is None:
                    message = (
                        f"{quoted(until)} cannot be placed among the periods {quoted(labels[0])} to "
                        f"{quoted(labels[-1])}. Give a period's label, or a later number or ISO date where the labels "
                        "are rising numbers or ISO dates."
                    )
                    yield Fault(code="unknown_period", message=message, path=path)
                elif last < 0:
                    message = f"The lot expired with {quoted(until)}, before the first period, {quoted(labels[0])}."
                    yield Fault(code="already_expired", message=message, path=path)


def _item_faults(item: Raw, path: Path, materials: Names) -> Iterator[Fault]:
    for units, cover in (("safety_stock", "safety_cover"), ("max_stock", "max_cover")):
        if item.get(units) is not None and item.get(cover) is not None:
            yield Fault(
                code="conflicting_fields", message=f"Give {units} or {cover}, not both.", path=path_of(*path, cover)
            )
    if stated := [field for field in ("cumulative_deviation", "budget") if item.get(field) is not None]:
        for needed in ("cumulative_deviation", "budget", "lost_sale_cost"):
            if item.get(needed) is None:
                message = f"An item with a {stated[0]} has uncertain demand, and needs a {needed}."
                yield Fault(code="missing_field", message=message, path=path_of(*path, needed))
    least, most = number(item.get("min_lot")) or 0.0, number(item.get("max_lot"), SMALLEST_RUN)
    multiple = number(item.get("lot_multiple"), SMALLEST_STEP)
    if most is not None and least > most:
        message = f"The minimum lot of {figure(least)} is above the maximum lot of {figure(most)}."
        yield Fault(code="impossible_lot", message=message, path=path_of(*path, "min_lot"))
    elif most is not None and multiple is not None and lot_for(0, least, multiple) > most + 1e-9 * multiple:
        message = f"No run of {figure(least)} to {figure(most)} units is a multiple of {figure(multiple)}."
        yield Fault(code="impossible_lot", message=message, path=path_of(*path, "lot_multiple"))
    for material in keys(item.get("recipe")):
        yield from materials.faults(material, *path, "recipe", material)


def _line_faults(line: Raw, path: Path, items: Names) -> Iterator[Fault]:
    products = [(product.get("item"), (*path, "products", p, "item")) for p, product in entries(line, "products")]
    yield from duplicates("item", products)
    for item, at in products:
        yield from items.faults(item, *at)
    for before in keys(line.get("changeovers")):
        yield from items.faults(before, *path, "changeovers", before)
        for after in keys(line["changeovers"][before]):
            yield from items.faults(after, *path, "changeovers", before, after)
    for field in ("changeovers", "changeover_rules"):
        if line.get("slot_length") is not None and keys(line.get(field)):
            message = f"A line with a slot_length has no changeovers: remove {field} or slot_length."
            yield Fault(code="conflicting_fields", message=message, path=path_of(*path, field))


def _fixed_run_faults(plan: Raw, items: Names, periods: Names) -> Iterator[Fault]:
    lines = Names.of("line", plan.get("lines"))
    made = {
        line["id"]: Names.of("item", line.get("products", []), "item")
        for _, line in entries(plan, "lines")
        if isinstance(line.get("id"), str) and isinstance(line.get("products", []), list)
    }
    first: dict[tuple[str, str, str], int] = {}
    for k, run in entries(plan, "fixed_runs"):
        line, period, item = run.get("line"), label(run.get("period")), run.get("item")
        for names, name in ((lines, line), (periods, period), (items, item)):
            yield from names.faults(name, "fixed_runs", k, names.noun)
        if (quantity := number(run.get("quantity"))) is not None and quantity < SMALLEST_RUN:
            message = f"A run makes at least {SMALLEST_RUN}; got {quoted(run['quantity'])}."
            yield Fault(code="out_of_range", message=message, path=path_of("fixed_runs", k, "quantity"))
        if not isinstance(line, str) or not isinstance(item, str):
            continue
        if item in items and line in made and item not in made[line]:
            message = f"Line {quoted(line)} does not make {quoted(item)}."
            yield Fault(code="item_not_on_line", message=message, path=path_of("fixed_runs", k, "item"))
        if period is not None and (earlier := first.setdefault((item, line, period), k)) != k:
            message = f"fixed_runs[{earlier}] already fixes {place(item, line, period)}; an item runs there once."
            yield Fault(code="duplicate_run", message=message, path=path_of("fixed_runs", k))
