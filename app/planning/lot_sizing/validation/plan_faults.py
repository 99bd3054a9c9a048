"""Faults that lie between the fields of a plan.

These checks read the raw document, so that they are listed together with the faults of single fields. They pass over
any value of the wrong form, which its own field reports.
"""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from pydantic import ConfigDict, TypeAdapter, ValidationError

from app.planning.core.documents import LARGEST_NUMBER, Label, Periods, period_labels
from app.planning.core.faults import Fault, path_of, quoted
from app.planning.lot_sizing.readings import last_usable_period, lot_for
from app.planning.lot_sizing.schema import SMALLEST_RUN, SMALLEST_STEP
from app.planning.lot_sizing.wording import Names, figure, place

Raw = Mapping[str, Any]
Path = tuple[str | int, ...]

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

_PERIODS: TypeAdapter[int | list[str]] = TypeAdapter(Periods, config=ConfigDict(strict=True))
_LABEL: TypeAdapter[str] = TypeAdapter(Label, config=ConfigDict(strict=True))


def plan_faults(plan: Raw) -> Iterator[Fault]:
    labels = _labels(plan)
    items, materials = _names("item", plan.get("items")), _names("material", plan.get("materials", []))
    if labels is not None:
        yield from _duplicates("period", ((label, ("periods", t)) for t, label in enumerate(labels)))
        yield from _horizon_faults(plan, len(labels))
        yield from _expiry_faults(plan, labels)
    for section in ("items", "lines", "materials", "fixed_runs"):
        yield from _duplicates("id", ((entry.get("id"), (section, k, "id")) for k, entry in _entries(plan, section)))
    for i, item in _entries(plan, "items"):
        yield from _item_faults(item, ("items", i), materials)
    for m, line in _entries(plan, "lines"):
        yield from _line_faults(line, ("lines", m), items)
    yield from _fixed_run_faults(plan, items, Names("period", labels))


def _entries(parent: Raw, field: str) -> list[tuple[int, Raw]]:
    listed = parent.get(field)
    return [(k, entry) for k, entry in enumerate(listed) if isinstance(entry, dict)] if isinstance(listed, list) else []


def _keys(mapping: object) -> list[str]:
    return [key for key in mapping if isinstance(key, str)] if isinstance(mapping, dict) else []


def _number(value: Any, least: float = 0.0) -> float | None:
    return float(value) if type(value) in (int, float) and least <= value <= LARGEST_NUMBER else None


def _label(value: object) -> str | None:
    try:
        return _LABEL.validate_python(value)
    except ValidationError:
        return None


def _labels(plan: Raw) -> list[str] | None:
    try:
        return period_labels(_PERIODS.validate_python(plan.get("periods")))
    except ValidationError:
        return None


def _names(noun: str, listed: object, field: str = "id") -> Names:
    if not isinstance(listed, list):
        return Names(noun, None)
    return Names(noun, (e[field] for e in listed if isinstance(e, dict) and isinstance(e.get(field), str)))


def _duplicates(noun: str, names: Iterable[tuple[object, Path]]) -> Iterator[Fault]:
    first: dict[str, Path] = {}
    for name, path in names:
        if isinstance(name, str) and first.setdefault(name, path) != path:
            message = f"The {noun} {quoted(name)} is already used at {path_of(*first[name])}."
            yield Fault(code=f"duplicate_{noun}", message=message, path=path_of(*path))


def _horizon_faults(plan: Raw, count: int) -> Iterator[Fault]:
    rows = 0
    for section, fields in PER_PERIOD_FIELDS.items():
        for k, entry in _entries(plan, section):
            rows += 1
            for field in fields:
                if isinstance(values := entry.get(field), list) and len(values) != count:
                    message = f"Give one number, or a list of {count}, one for each period; got {len(values)}."
                    yield Fault(code="wrong_length", message=message, path=path_of(section, k, field))
    if rows * count > MOST_CELLS:
        message = f"{rows:,} items, lines and materials over {count:,} periods are more than {MOST_CELLS:,} cells."
        yield Fault(code="too_large", message=message, path="periods")
    if (frozen := _number(plan.get("frozen_periods"))) is not None and frozen > count:
        message = f"{figure(frozen)} periods cannot be frozen: the plan has {count}."
        yield Fault(code="out_of_range", message=message, path="frozen_periods")


def _expiry_faults(plan: Raw, labels: list[str]) -> Iterator[Fault]:
    for section in ("items", "materials"):
        for k, entry in _entries(plan, section):
            for n, lot in _entries(entry, "initial_stock"):
                if (until := _label(lot.get("usable_until"))) is None:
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
    least, most = _number(item.get("min_lot")) or 0.0, _number(item.get("max_lot"), SMALLEST_RUN)
    multiple = _number(item.get("lot_multiple"), SMALLEST_STEP)
    if most is not None and least > most:
        message = f"The minimum lot of {figure(least)} is above the maximum lot of {figure(most)}."
        yield Fault(code="impossible_lot", message=message, path=path_of(*path, "min_lot"))
    elif most is not None and multiple is not None and lot_for(0, least, multiple) > most + 1e-9 * multiple:
        message = f"No run of {figure(least)} to {figure(most)} units is a multiple of {figure(multiple)}."
        yield Fault(code="impossible_lot", message=message, path=path_of(*path, "lot_multiple"))
    for material in _keys(item.get("recipe")):
        yield from materials.faults(material, *path, "recipe", material)


def _line_faults(line: Raw, path: Path, items: Names) -> Iterator[Fault]:
    products = [(product.get("item"), (*path, "products", p, "item")) for p, product in _entries(line, "products")]
    yield from _duplicates("item", products)
    for item, at in products:
        yield from items.faults(item, *at)
    for before in _keys(line.get("changeovers")):
        yield from items.faults(before, *path, "changeovers", before)
        for after in _keys(line["changeovers"][before]):
            yield from items.faults(after, *path, "changeovers", before, after)
    for field in ("changeovers", "changeover_rules"):
        if line.get("slot_length") is not None and _keys(line.get(field)):
            message = f"A line with a slot_length has no changeovers: remove {field} or slot_length."
            yield Fault(code="conflicting_fields", message=message, path=path_of(*path, field))


def _fixed_run_faults(plan: Raw, items: Names, periods: Names) -> Iterator[Fault]:
    lines = _names("line", plan.get("lines"))
    made = {
        line["id"]: _names("item", line.get("products", []), "item")
        for _, line in _entries(plan, "lines")
        if isinstance(line.get("id"), str) and isinstance(line.get("products", []), list)
    }
    first: dict[tuple[str, str, str], int] = {}
    for k, run in _entries(plan, "fixed_runs"):
        line, period, item = run.get("line"), _label(run.get("period")), run.get("item")
        for names, name in ((lines, line), (periods, period), (items, item)):
            yield from names.faults(name, "fixed_runs", k, names.noun)
        if (quantity := _number(run.get("quantity"))) is not None and quantity < SMALLEST_RUN:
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
