"""The supplement: the sheets in which a planner states what an export lacks. What it states beats the export."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from app.files.exports.ids import IdMatcher
from app.files.exports.roles import Role, RoleType, Target
from app.files.exports.table import text_of
from app.files.exports.values import value_of
from app.files.models.plant import Centre, Plant, Product, Routing, Step
from app.files.models.sheets import ModelTable, Row, Sheets
from app.files.models.working_time import closed_on, typed_weekdays, typed_windows, weekly
from app.files.sheets.cells import BadCell, Cells
from app.files.sheets.grid import Raw
from app.files.sheets.names import fold, without_unit
from app.planning.core.calendars import ordinal
from app.planning.core.faults import quoted, suggestion


class Setting(NamedTuple):
    type: RoleType
    about: str
    default: float | None = None
    most: float = 1e9


SETTINGS = {
    "start": Setting("date", "The plan's first day. Leave it empty to plan from the day of each export."),
    "days": Setting("number", "Daily periods. They run on to a Monday where weeks follow.", 14, 366),
    "weeks": Setting(
        "number", "Weekly periods after those. Empty: to the last order, from 6 weeks to a year.", None, 520
    ),
    "time zone": Setting("text", "Such as Europe/Paris. Empty: the clocks never change."),
    "working days": Setting("text", "Of work centres that state none, such as Mon-Sat."),
    "working hours": Setting("text", "Of work centres that state none, such as 06:00-14:00, 14:30-22:00."),
    "closed days": Setting("text", "Dates on which nothing works, such as 2027-05-01, 2027-12-25."),
    "setup cost": Setting("number", "Money for a run of a product that states none.", 0),
    "holding cost percent": Setting("number", "Of a unit's cost, for a year in stock.", 25),
    "shortfall cost percent": Setting("number", "Of a unit's cost, for a day below the safety stock.", 1),
    "late cost percent": Setting("number", "Of a unit's price or cost, for a day that a customer waits.", 5),
    "lost sale factor": Setting(
        "number", "A unit that is never delivered costs this many times its price or cost.", 10
    ),
    "odoo version": Setting("number", "For the manufacturing orders that go back to Odoo. Empty: 17 or later."),
}


def _number(name: str, about: str, *headers: str) -> Role:
    return Role(name, "number", headers, about=about)


_FIGURES = (
    _number("cost", "Money for a unit: its purchase price, or what it is worth in stock."),
    _number("price", "Money for a unit that is sold."),
    _number("weekly demand", "Units expected in each week, over its working days. Sales orders count towards it."),
    _number("setup cost", "Money for each run, or for each purchase."),
    _number("holding cost", "Money for a unit and a day in stock."),
    _number("late cost", "Money for a unit and a day that a customer waits."),
    _number("lost sale cost", "Money for a unit that is never delivered."),
    _number("safety stock", "Units."),
    _number("min lot", "The fewest units in a run or a purchase."),
    _number("lot multiple", "A run or a purchase is a whole multiple of this many units."),
    _number("lead time", "Days from the start of a run, or from a purchase, until the units can be used."),
    _number("shelf life", "Days."),
)
"""Each is the field of a `Product` with that name."""

SETTINGS_TABLE = Target(
    "planwell_settings",
    [Role("setting", required=True), Role("value", "cell", required=True, may_be_empty=True), Role("meaning")],
    "The supplement's settings.",
    ["Planwell settings"],
)
PRODUCTS_TABLE = Target(
    "planwell_products",
    [
        Role("product", required=True, about="Its id or its name."),
        Role("name", about="For reading only."),
        Role("made", "flag", about="Yes if it is made, and no if it is bought."),
        *_FIGURES,
        Role("work centre", about="Where it is made, in place of its routing."),
        _number("unit minutes", "Minutes for a unit at that work centre, or else at the routing's longest step."),
        _number("setup minutes", "Minutes for each run, at the same work centre."),
    ],
    "The supplement's figures by product.",
    ["Planwell products"],
)
CENTRES_TABLE = Target(
    "planwell_work_centres",
    [
        Role("work centre", required=True, about="Its name. A new name adds a work centre."),
        Role("working days", about="Such as Mon-Sat."),
        Role("working hours", about="Such as 06:00-14:00, 14:30-22:00."),
        _number("count", "How many machines or people work side by side."),
        _number("cost per hour", "Money for an hour of one of them."),
    ],
    "The supplement's figures by work centre.",
    ["Planwell work centres"],
)
SUPPLEMENT = [ModelTable(target) for target in (SETTINGS_TABLE, PRODUCTS_TABLE, CENTRES_TABLE)]


@dataclass
class Supplement:
    """What the planner has filled in, by setting, and by id and column."""

    settings: dict[str, Any] = field(default_factory=dict)
    products: dict[str, dict[str, Any]] = field(default_factory=dict)
    centres: dict[str, dict[str, Any]] = field(default_factory=dict)

    def __getitem__(self, name: str) -> Any:
        return self.settings.get(name, SETTINGS[name].default)


def complete(plant: Plant, sheets: Sheets) -> Supplement:
    """Put the supplement into the plant, and give each work centre its hours."""
    supplement = Supplement(_settings(sheets))
    matcher = IdMatcher(dict.fromkeys(plant.centres, ""))
    for row in sheets.rows(CENTRES_TABLE.name):
        id_ = (matcher.match(row["work centre"]) or (row["work centre"],))[0]
        plant.centres.setdefault(id_, Centre(id_))
        checks = {"working days": typed_weekdays, "working hours": typed_windows}
        if all(row[role] is None or sheets.parsed(row, role, check) for role, check in checks.items()):
            _take(supplement.centres, id_, row, sheets)
    centres = IdMatcher(dict.fromkeys(plant.centres, ""))
    products = IdMatcher({id_: product.name or "" for id_, product in plant.products.items()})
    for row in sheets.rows(PRODUCTS_TABLE.name):
        if match := products.match(row["product"]):
            _take(supplement.products, match[0], row, sheets)
            _complete_product(plant, plant.products[match[0]], row, centres, sheets)
        else:
            sheets.notes.leave_out(
                "the supplement's rows for products that the files lack", row["product"], row.place()
            )
    sheets.export.raise_faults()
    for centre in plant.centres.values():
        complete_centre(centre, plant, supplement, sheets)
    return supplement


def complete_centre(centre: Centre, plant: Plant, supplement: Supplement, sheets: Sheets) -> None:
    own = supplement.centres.get(centre.id, {})
    if centre.hours is None or "working days" in own or "working hours" in own:
        texts = []
        for name, usual in zip(("working days", "working hours"), plant.usual_hours, strict=True):
            texts.append(own.get(name) or supplement[name] or usual)
            if not own.get(name) and not supplement[name]:
                sheets.notes.default(name, usual, centre.id)
        centre.hours = weekly(typed_weekdays(texts[0]), typed_windows(texts[1]))
    if closed := supplement["closed days"]:
        centre.hours = closed_on(set(map(ordinal, closed.split(", "))), centre.hours)
    centre.cost_per_hour = own.get("cost per hour", centre.cost_per_hour)
    if "count" in own:
        centre.size, centre.usual_size = lambda _: float(own["count"]), own["count"]


def _take(filled: dict[str, dict[str, Any]], id_: str, row: Row, sheets: Sheets) -> None:
    key, *roles = (role.name for role in row.records.table.target.roles)
    if id_ in filled:
        sheets.fail(row.place(key), "duplicate", f"{quoted(id_)} already has a row in the supplement.")
    filled[id_] = {role: row[role] for role in roles if row[role] is not None and role != "name"}


def _settings(sheets: Sheets) -> dict[str, Any]:
    names, settings = {fold(name): name for name in SETTINGS}, dict[str, Any]()
    for row in sheets.rows(SETTINGS_TABLE.name):
        if (name := names.get(fold(without_unit(row["setting"])))) is None:
            message = f"There is no setting {quoted(row['setting'])}.{suggestion(row['setting'].lower(), SETTINGS)}"
            sheets.fail(row.place("setting"), "unknown_field", message)
            continue
        value = sheets.parsed(row, "value", _reader(name, row, sheets))
        if value is not None and settings.setdefault(name, value) != value:
            sheets.fail(row.place("setting"), "duplicate", f"The setting {name} already has another value.")
    return settings


def _reader(name: str, row: Row, sheets: Sheets) -> Callable[[Raw], Any]:
    setting, cells, grid = SETTINGS[name], Cells(sheets.export.reading), row.records.table.grid
    cells.settle()

    def read(cell: Raw) -> Any:
        if name == "closed days":
            parts = filter(str.strip, re.split("[,;]", cell)) if isinstance(cell, str) else [cell]
            return ", ".join(value_of(part, "date", cells, grid) for part in parts)
        value = value_of(cell, setting.type, cells, grid)
        if name in ("working days", "working hours"):
            (typed_weekdays if name == "working days" else typed_windows)(value)
        if setting.type == "number":
            if name.endswith("percent") and text_of(cell).endswith("%"):
                value = round(100 * value, 9)
            is_count = name in ("days", "weeks")
            if not 0 <= value <= setting.most or (is_count and value % 1):
                number = "a whole number" if is_count else "a number"
                raise BadCell("out_of_range", f"Write {number} from 0 to {setting.most:,.0f}; got {value:g}.")
        return value

    return read


def _complete_product(plant: Plant, product: Product, row: Row, centres: IdMatcher, sheets: Sheets) -> None:
    if row["made"] is not None and row["made"] != product.is_made:
        product.is_made, product.is_kit = row["made"], False
        product.lead_time = product.min_lot = product.lot_multiple = None
    for role in _FIGURES:
        if row[role.name] is not None:
            setattr(product, role.name.replace(" ", "_"), row[role.name])
    times = {name: row[role] for name, role in (("unit_minutes", "unit minutes"), ("setup_minutes", "setup minutes"))}
    times = {name: minutes for name, minutes in times.items() if minutes is not None}
    if row["work centre"] is not None:
        if not (match := centres.match(row["work centre"])):
            message = (
                f"There is no work centre {quoted(row['work centre'])}. Give it a row in {CENTRES_TABLE.titles[0]}."
            )
            sheets.fail(row.place("work centre"), "unknown_reference", message)
            return
        first = product.routings[0] if product.routings else Routing([])
        longest = max(first.steps, key=lambda step: step.unit_minutes, default=Step(""))
        product.routings = [replace(first, steps=[replace(longest, centre=match[0])])]
    routings = [routing for routing in product.routings if routing.steps]
    if times and not routings:
        message = f"{quoted(product.id)} has no routing, so these minutes need a work centre beside them."
        sheets.fail(row.place("work centre"), "missing_field", message)
    for routing in routings:
        longest = plant.longest(routing)
        routing.steps = [replace(step, **times) if step is longest else step for step in routing.steps]
    if not product.is_made and (times or row["work centre"]):
        sheets.notes.leave_out("the work centres and minutes of products that are bought", product.id, row.place())
