"""frePPLe's operations as recipes and routings."""

import math
from collections import defaultdict
from dataclasses import dataclass, replace

from app.files.exports.table import text_of
from app.files.models.frepple.calendars import calendar_days
from app.files.models.frepple.records import Tables
from app.files.models.frepple.resources import Resources
from app.files.models.lines import NO_CENTRE, stated
from app.files.models.plant import Centre, Plant, Product, Routing, Step, by_centre
from app.files.models.sheets import Row
from app.planning.core.faults import quoted

_CHOICES = ("alternate", "split")
_TYPES = ("fixed_time", "time_per", "routing", *_CHOICES)


@dataclass(frozen=True)
class Way:
    """An operation that makes an item, with all its steps. Its figures are for one unit of the item."""

    row: Row
    product: Product
    output: float
    """The units of the item that one unit of the operation makes."""
    recipe: dict[str, float]
    routings: list[Routing]
    """With the preferred resources, and then with each alternative."""
    days: float
    """Spent without a resource."""


def _kind(row: Row) -> str:
    return str(row["type"] or "fixed_time").lower().removeprefix("operation_")


def _priority(row: Row) -> float:
    return 1 if row["priority"] is None else float(row["priority"])


class Operations:
    def __init__(self, plant: Plant, tables: Tables) -> None:
        self.plant, self.tables, self.notes, self.resources = plant, tables, tables.notes, Resources(plant, tables)
        self.rows = tables.named("operations")
        self._owners: dict[str, Row] = {}
        for name, row in self.rows.items():
            if _kind(row) not in _TYPES:
                message = f"There is no type {quoted(row['type'])}: choose from {', '.join(_TYPES)}."
                tables.sheets.fail(row.place("type"), "unknown_choice", message)
            if owner := tables.find(row, "owner", self.rows, "operation"):
                self._owners[name] = owner
        for row in tables.sheets.rows("suboperations"):
            owner, step = (tables.find(row, role, self.rows, "operation") for role in ("operation", "suboperation"))
            if owner and step:
                self._owners[step["name"]] = owner
        self._steps = defaultdict[str, list[Row]](list)
        for name, owner in self._owners.items():
            self._steps[owner["name"]] += tables.holding([self.rows[name]], "name") if _kind(owner) == "routing" else []
        self._alternatives = defaultdict[str, list[Row]](list)
        """The resources after the preferred one, by operation."""
        self._flows = self._by_operation("operation_materials", "item", "type")
        self._loads = self._by_operation("operation_resources", "resource")
        self.ways: dict[str, Way] = {}
        """By the operation's name."""

    def _by_operation(self, table: str, *key: str) -> dict[str, list[Row]]:
        """Rows of one operation that share a name are alternatives."""
        found, names = defaultdict[str, list[Row]](list), set[tuple[str, str]]()
        rows = self.tables.keyed(table, "operation", *key, "effective_start").values()
        for row in sorted(self.tables.holding(rows, "operation"), key=lambda row: _priority(row) or math.inf):
            if operation := self.tables.find(row, "operation", self.rows):
                if not row["name"] or (operation["name"], row["name"]) not in names:
                    names.add((operation["name"], row["name"]))
                    found[operation["name"]].append(row)
                elif row["resource"] and _priority(row):
                    self._alternatives[operation["name"]].append(row)
                else:
                    self.notes.leave_out("alternatives after the preferred one", row[key[0]], row.place())
        return found

    def is_step(self, name: str) -> bool:
        return name in self._owners and _kind(self._owners[name]) == "routing"

    def days(self, row: Row) -> float:
        """The calendar days of an operation's fixed duration."""
        return calendar_days(self.tables.minutes(row, "duration"), self.resources.hours(row), self.tables.near)

    def make_products(self, deliveries: set[str]) -> None:
        """Each item takes its recipe, lot sizes and lead time from its preferred operation."""
        rows = [row for name, row in self.rows.items() if not self.is_step(name) and _kind(row) not in _CHOICES]
        for row in sorted(self.tables.holding(rows, "name"), key=lambda row: _priority(row) or math.inf):
            if way := self._way(row):
                self.ways[row["name"]] = way
                self._add(way)
            elif row["name"] not in deliveries:
                self.notes.leave_out("operations that make no item", row["name"], row.place())
        for name, row in self.rows.items():
            if _kind(row) == "split":
                self.notes.assume("The shares of a split operation are not kept: the plan chooses freely.", name)

    def _add(self, way: Way) -> None:
        product, row = way.product, way.row
        if not _priority(row):
            self.notes.leave_out("operations with priority 0", row["name"], row.place())
        elif not product.is_made:
            product.is_made, product.recipe, product.routings = True, way.recipe, list(way.routings)
            product.lead_time = way.days
            sizes = (row[role] and row[role] * way.output for role in ("size_minimum", "size_multiple"))
            product.min_lot, product.lot_multiple = sizes
        elif way.recipe == product.recipe:
            product.routings += way.routings
        else:
            self.notes.leave_out("alternative operations with other materials", row["name"], row.place())

    def _way(self, row: Row) -> Way | None:
        steps, owner = [row, *self._steps[row["name"]]], self._owners.get(row["name"])
        above = [owner] if owner else []
        flows, cooling = defaultdict[str, float](float), 0.0
        for flow in (flow for each in (*steps, *above) for flow in self._flows[each["name"]]):
            if part := self.tables.find(flow, "item", self.plant.products):
                flows[part.id] += (quantity := self._per_unit(flow, row))
                if quantity > 0 and not text_of(flow["offset"] or "").startswith("-"):
                    cooling = max(cooling, self.tables.minutes(flow, "offset"))
        made = [id_ for id_, quantity in flows.items() if quantity > 0]
        named = next((each for each in (row, *above) if each["item"]), None)
        product = self.tables.find(named, "item", self.plant.products) if named else None
        product = product or (self.plant.products[made[0]] if made else None)
        if product is None or flows.get(product.id, 1) <= 0:
            return None
        output = flows.get(product.id, 1)
        for other in (id_ for id_ in made if id_ != product.id):
            self.notes.leave_out("the by-products of operations", other, row.place())
        operation = {"name": row["name"]} | stated({"output": output != 1 and output, "most": row["size_maximum"]})
        cost = sum(step["cost"] or 0 for step in steps) / output
        others = [each for step in steps for each in self._alternatives[step["name"]]]
        works = [self._work(steps, output, other) for other in (None, *others)]
        routings = [Routing(by_centre(loads) or self._at_location(row), cost, operation) for loads, _ in works]
        days = works[0][1] + calendar_days(cooling, self.resources.hours(row), self.tables.near)
        recipe = {id_: -units / output for id_, units in flows.items() if units < 0}
        return Way(row, product, output, recipe, routings, days)

    def _work(self, steps: list[Row], output: float, other: Row | None) -> tuple[list[Step], float]:
        """What an operation and its steps take of resources, with `other` in its place, and the days of waiting."""
        row, loads, days = steps[0], list[Step](), 0.0
        for step in (step for step in steps if _kind(step) != "routing"):
            held = [*self._loads[step["name"]], *(self._loads[row["name"]] if step is not row else ())]
            held = [
                other if other and all(other[r] == each[r] for r in ("operation", "name")) else each for each in held
            ]
            own, waits = self._load(step, held, row)
            loads += (replace(each, unit_minutes=each.unit_minutes / output) for each in own)
            days += waits
        return loads, days

    def _per_unit(self, flow: Row, operation: Row) -> float:
        """A recipe has no quantity for each order, so that is spread over an order's units where its size is known."""
        fixed, size = flow["quantity_fixed"] or 0, operation["size_maximum"] or operation["size_minimum"]
        quantity: float = (0 if fixed else 1) if flow["quantity"] is None else flow["quantity"]
        if fixed and (size or not quantity):
            sentence = "A material's fixed quantity is spread over the largest order, or else the smallest."
            self.notes.assume(sentence, flow["item"], flow.place("quantity_fixed"))
            return float(quantity + fixed / (size or 1))
        if fixed:
            self.notes.leave_out("the fixed quantities of materials", flow["item"], flow.place("quantity_fixed"))
        return quantity

    def _load(self, step: Row, loads: list[Row], operation: Row) -> tuple[list[Step], float]:
        """The duration of a step that holds no machine or crew is waiting time, in days."""
        duration = self.tables.minutes(step, "duration")
        per_unit = self.tables.minutes(step, "duration_per") if _kind(step) == "time_per" else 0
        times = self._over_orders(duration, per_unit, operation) if loads else (duration, per_unit)
        taken = [each for load in loads for each in self.resources.steps(load, *times)]
        if any(not self.plant.centres[each.centre].is_budget for each in taken):
            if step["available"]:
                self.notes.leave_out("the own calendars of operations that hold a resource", step["name"], step.place())
            return taken, 0
        if per_unit:
            self.notes.leave_out(
                "the durations per unit of operations that hold no resource", step["name"], step.place()
            )
        return taken, self.days(step)

    def _over_orders(self, duration: float, per_unit: float, operation: Row) -> tuple[float, float]:
        """A run above the size maximum is several orders, and each takes the fixed duration. Where that is most of an
        order's time, as in an oven, orders count as full. Otherwise the last one counts as the smallest."""
        if not duration or not (most := operation["size_maximum"]):
            return duration, per_unit
        sentence = "The fixed duration counts for each order of the size maximum, and in part for a part of one."
        self.notes.assume(sentence, operation["name"])
        least = min(operation["size_multiple"] or 1, most)
        return 0 if duration > per_unit * most else duration * (1 - least / most), per_unit + duration / most

    def _at_location(self, row: Row) -> list[Step]:
        """An operation without resources still starts within its working hours."""
        if (hours := self.resources.hours(row)) is None:
            return []
        id_ = f"{NO_CENTRE} ({row['available'] or row['location']})"
        return [Step(self.plant.centres.setdefault(id_, Centre(id_, hours)).id)]
