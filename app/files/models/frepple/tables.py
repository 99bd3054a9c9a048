"""frePPLe's tables. Each sheet is named after its table, and the tables name each other's records."""

from app.files.exports.mapping import RowFilter, TableMapping
from app.files.exports.roles import Role, RoleType, Target
from app.files.models.sheets import ModelTable, title_fit
from app.files.sheets.grid import Grid

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")


def _table(name: str, about: str, *roles: Role, titles: str = "", dropped: str = "", signed: str = "") -> ModelTable:
    own = [name, *filter(None, titles.split(", "))]
    filters = [RowFilter(column="status", drop=list(dropped.split(", ")))] if dropped else []
    target = Target(f"{name.replace(' ', '_')}s", roles, about, [*own, *(f"{title}s" for title in own)])
    return ModelTable(target, TableMapping(filters=filters), signed=("priority", *signed.split(", ")))


def _key(name: str) -> Role:
    return Role(name, required=True)


def _roles(type_: RoleType, names: str) -> list[Role]:
    return [Role(name, type_, adds_up=name in ("quantity", "onhand")) for name in names.split(", ")]


_EFFECTIVE = _roles("date", "effective_start, effective_end")
_SIZES = _roles("number", "size_minimum, size_multiple")
_QUANTITY = Role("quantity", "number", required=True, adds_up=True)

TABLES = (
    _table(
        "parameter",
        "The current date, and the unit of durations.",
        _key("name"),
        Role("value", "cell"),
        Role("description"),
    ),
    _table(
        "item",
        "What is made, bought and sold.",
        _key("name"),
        *_roles("text", "description, owner"),
        Role("uom", headers=["unit of measure"]),
        Role("cost", "number"),
    ),
    _table("location", "Their working hours. Their stock is pooled.", _key("name"), Role("available")),
    _table("calendar", "Values that vary over time.", _key("name"), Role("default_value", "number", ["default"])),
    _table(
        "calendar bucket",
        "The values of the calendars.",
        _key("calendar"),
        *_roles("moment", "start_date, end_date"),
        *_roles("number", "value, priority"),
        *_roles("flag", ", ".join(WEEKDAYS)),
        *_roles("seconds", "start_time, end_time"),
    ),
    _table(
        "buffer",
        "Stock on hand, and safety stock.",
        _key("item"),
        *_roles("text", "location, batch, type, minimum_calendar"),
        *_roles("number", "onhand, minimum"),
        signed="onhand",
    ),
    _table(
        "resource",
        "Machines and crews.",
        _key("name"),
        *_roles("text", "type, location, available, maximum_calendar, owner, setup_matrix"),
        *_roles("number", "maximum, cost"),
        Role("efficiency", "number", ["efficiency %"]),
        Role("constrained", "flag"),
    ),
    _table(
        "operation",
        "The ways to make an item, and their steps.",
        _key("name"),
        *_roles("text", "type, item, location, owner, available"),
        Role("duration", "cell"),
        Role("duration_per", "cell", ["duration per unit"]),
        *_SIZES,
        *_roles("number", "size_maximum, cost, priority"),
        *_EFFECTIVE,
    ),
    _table(
        "suboperation",
        "The steps of routings, in older models.",
        _key("operation"),
        _key("suboperation"),
        Role("priority", "number"),
    ),
    _table(
        "operation material",
        "What operations use and make.",
        _key("operation"),
        _key("item"),
        *_roles("number", "quantity, priority"),
        Role("quantity_fixed", "number", ["fixed quantity"]),
        Role("offset", "cell"),
        *_roles("text", "type, name"),
        *_EFFECTIVE,
        titles="flow",
        signed="quantity, quantity_fixed",
    ),
    _table(
        "operation resource",
        "The resources that operations hold.",
        _key("operation"),
        _key("resource"),
        *_roles("number", "quantity, quantity_fixed, priority"),
        *_roles("text", "name, setup"),
        *_EFFECTIVE,
        titles="load",
    ),
    _table(
        "setup rule",
        "The changeovers of the setup matrices.",
        _key("setup_matrix"),
        *_roles("text", "from_setup, to_setup"),
        Role("duration", "cell"),
        *_roles("number", "priority, cost"),
        titles="setup matrix rule",
    ),
    _table(
        "forecast plan",
        "Forecasts, which sales orders consume.",
        _key("item"),
        *_roles("text", "location, customer"),
        *_roles("date", "start_date, end_date"),
        Role("total", "number", ["total forecast", "forecast total"], adds_up=True),
        Role("override", "number", ["forecast override"], adds_up=True),
        Role("baseline", "number", ["forecast baseline", "baseline forecast"], adds_up=True),
        signed="total, override, baseline",
    ),
    _table(
        "item supplier",
        "How items are bought.",
        _key("item"),
        *_roles("text", "supplier, location"),
        Role("lead_time", "cell"),
        Role("hard_safety", "cell", ["hard safety lead time"]),
        *_SIZES,
        *_roles("number", "cost, priority"),
        *_EFFECTIVE,
    ),
    _table(
        "item distribution",
        "The time to ship between locations.",
        *_roles("text", "item, location, origin"),
        Role("lead_time", "cell"),
    ),
    _table(
        "sales order",
        "Customers' orders.",
        *map(_key, ("name", "item")),
        _QUANTITY,
        Role("due", "date", ["due date"], required=True),
        *_roles("text", "status, location, customer"),
        Role("operation", headers=["delivery operation"]),
        Role("priority", "number"),
        titles="demand",
        dropped="closed, canceled, cancelled, inquiry",
    ),
    _table(
        "manufacturing order",
        "Orders that are approved, confirmed or completed.",
        _key("operation"),
        _QUANTITY,
        Role("quantity_completed", "number", ["completed quantity"]),
        *_roles("text", "reference, status"),
        *_roles("date", "start_date, end_date"),
        dropped="closed, proposed",
    ),
    _table(
        "purchase order",
        "Orders that are approved, confirmed or completed.",
        _key("item"),
        _QUANTITY,
        *_roles("text", "reference, status, supplier"),
        Role("end_date", "date", ["receipt date"]),
        dropped="closed, proposed",
    ),
)
OTHERS = (
    *("resource skill", "resource skills", "resource detail", "resource summary", "inventory detail"),
    *("operation dependency", "operation dependencies", "operation summary", "demand report"),
)


def is_frepple(grids: list[Grid]) -> bool:
    """By a sheet that no other layout has, or by a sheet `item` beside one of `buffer`, `location` or `sales order`."""

    def has(*titles: str) -> bool:
        return any(title_fit(grid, titles) for grid in grids)

    return has("operation material", "operation materials", "operation resource", "operation resources") or (
        has("item") and has("buffer", "location", "sales order") and not has("plan", "lines")
    )
