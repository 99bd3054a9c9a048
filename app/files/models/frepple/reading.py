"""frePPLe's tables as a plant: its items, stock and orders here, and its operations in their own module."""

import math
from collections import defaultdict
from functools import cache

from app.files.models.frepple.calendars import Calendar
from app.files.models.frepple.operations import Operations
from app.files.models.frepple.records import Tables
from app.files.models.plant import Plant, Product, ReleasedOrder, SalesOrder
from app.files.models.sheets import Row, Sheets
from app.planning.core.calendars import DAY, date_of, ordinal

_NAMING_ITEMS = ("operations", "operation_materials", "buffers", "sales_orders", "purchase_orders")


def read_frepple(sheets: Sheets) -> Plant:
    tables = Tables(sheets)
    plant = Plant(usual_hours=("Mon-Sun", "00:00-24:00"), today=tables.today)
    groups = _items(plant, tables)
    operations = Operations(plant, tables)
    operations.make_products({row["operation"] for row in sheets.rows("sales_orders")})
    _suppliers(plant, tables, groups)
    _stock(plant, tables, operations.resources.calendars)
    _sales(plant, tables, operations, groups)
    _forecasts(plant, tables)
    _released(plant, tables, operations)
    places = {row["location"] for table in ("buffers", "operations", "sales_orders") for row in sheets.rows(table)}
    for place in sorted(places - {None}) if len(places - {None}) > 1 else ():
        sheets.notes.assume("All locations are planned as one, with their stock pooled.", place)
    in_parts = {order.product for order in plant.sales if order.quantity % 1}
    in_parts |= {id_ for (id_, _, _), units in plant.forecasts.items() if units % 1}
    in_parts |= {part for each in plant.products.values() for part, units in each.recipe.items() if units % 1}
    for product in plant.products.values():
        product.is_counted = product.id not in in_parts
    return plant


def _items(plant: Plant, tables: Tables) -> dict[str, list[str]]:
    """Gives the groups that each item is in, the nearest first. A group that no row uses as an item is none."""
    sheets, rows = tables.sheets, tables.named("items")
    used = {row["item"]: row for table in _NAMING_ITEMS for row in sheets.rows(table) if row["item"]}
    if not sheets.has("items"):
        sheets.notes.assume("There is no table of items, so they are taken from the rows that name them.")
        plant.products = {name: Product(name, row.place("item")) for name, row in used.items()}
    owners, groups = {row["owner"] for row in rows.values()}, defaultdict[str, list[str]](list)
    for name, row in rows.items():
        if name in owners and name not in used:
            sheets.notes.leave_out("groups of items", name, row.place())
            continue
        plant.products[name] = Product(name, row.place("name"), row["description"], row["uom"], cost=row["cost"])
        plant.products[name].is_name_alone = row.is_one_cell
        while (owner := row["owner"]) in rows and owner not in groups[name]:
            groups[name].append(owner)
            row = rows[owner]
    return groups


def _suppliers(plant: Plant, tables: Tables, groups: dict[str, list[str]]) -> None:
    """A row for a group holds for every item in it."""
    rows = [row for row in tables.holding(tables.sheets.rows("item_suppliers"), "item") if row["priority"] != 0]
    preferred, all_groups = dict[str, Row](), {group for each in groups.values() for group in each}
    for row in sorted(rows, key=lambda row: row["priority"] or 1):
        product = None if row["item"] in all_groups else tables.find(row, "item", plant.products)
        if preferred.setdefault(product.id if product else row["item"], row)["supplier"] != row["supplier"]:
            tables.notes.leave_out("an item's suppliers after the preferred one", row["supplier"], row.place())
    for id_, product in plant.products.items():
        if (found := next((preferred[name] for name in (id_, *groups[id_]) if name in preferred), None)) is None:
            continue
        if product.is_made:
            tables.notes.leave_out("the suppliers of items that are also made", id_, found.place())
        else:
            product.supplier, product.cost = found["supplier"], found["cost"] or product.cost
            product.lead_time = (tables.minutes(found, "lead_time") + tables.minutes(found, "hard_safety")) / DAY
            product.min_lot, product.lot_multiple = found["size_minimum"], found["size_multiple"]


def _stock(plant: Plant, tables: Tables, calendars: dict[str, Calendar]) -> None:
    if not tables.sheets.has("buffers"):
        tables.notes.default("stock", "the plan starts with none")
    for row in tables.keyed("buffers", "item", "location", "batch").values():
        if product := tables.find(row, "item", plant.products):
            product.add_stock(row["onhand"] or 0)
            minimum = row["minimum"] or 0
            if calendar := tables.find(row, "minimum_calendar", calendars, "calendar"):
                minimum = max(calendar.budget(ordinal(tables.near))[0], 0)
                tables.notes.assume("A safety stock from a calendar keeps its value at the start.", product.id)
            product.safety_stock = (product.safety_stock or 0) + minimum
            if (row["type"] or "").lower() == "infinite":
                tables.notes.assume("Items whose buffer is infinite are bought or made like any other.", product.id)
    tables.sheets.require_apart("purchase_orders", "reference", "item")
    for row in tables.sheets.rows("purchase_orders"):
        if product := tables.find(row, "item", plant.products):
            product.receipts.append((row["end_date"], row["quantity"]))
            product.supplier = product.supplier or row["supplier"]


def _sales(plant: Plant, tables: Tables, operations: Operations, groups: dict[str, list[str]]) -> None:
    routes = {(row["item"], row["location"]): row for row in reversed(list(tables.sheets.rows("item_distributions")))}
    made_at = {(way.product.id, way.row["location"]) for way in operations.ways.values()}

    @cache
    def transport(item: str, location: str | None) -> float:
        """Days, back along the item's distributions to where it is made."""
        days, seen = 0.0, {location}
        while (item, location) not in made_at:
            keys = ((name, to) for name in (item, *groups[item], None) for to in (location, None))
            route = next((routes[key] for key in keys if key in routes), None)
            if route is None or (location := route["origin"]) in seen:
                break
            days, seen = days + tables.minutes(route, "lead_time") / DAY, seen | {location}
        return days

    delivery_days = cache(lambda name: operations.days(operations.rows[name]))
    for name, row in tables.named("sales_orders").items():
        if (product := tables.find(row, "item", plant.products)) and row["quantity"]:
            delivery = tables.find(row, "operation", operations.rows)
            days = transport(product.id, row["location"]) + (delivery_days(delivery["name"]) if delivery else 0)
            priority = None if row["priority"] is None else max(int(row["priority"]), 0)
            days_before = min(math.floor(days + 0.5), 3660)
            plant.sales.append(
                SalesOrder(name, product.id, row["quantity"], row["due"], row["customer"], priority, days_before)
            )


def _forecasts(plant: Plant, tables: Tables) -> None:
    """The locations and customers of an item add up. A bucket ends as its end date begins."""
    groups = {row["owner"] for row in tables.sheets.rows("items")} - plant.products.keys()
    for row in tables.keyed("forecast_plans", "item", "location", "customer", "start_date").values():
        given = (row[role] for role in ("total", "override", "baseline"))
        if not (units := next((units for units in given if units is not None and units >= 0), None)):
            continue
        if not row["start_date"] or not row["end_date"]:
            tables.notes.leave_out("forecasts without a start date and an end date", row["item"], row.place())
        elif row["item"] in groups:
            tables.notes.leave_out("the forecasts of groups of items", row["item"], row.place("item"))
        elif product := tables.find(row, "item", plant.products):
            key = product.id, row["start_date"], max(row["start_date"], date_of(ordinal(row["end_date"]) - 1))
            plant.forecasts[key] = round(plant.forecasts.get(key, 0) + units, 9)


def _released(plant: Plant, tables: Tables, operations: Operations) -> None:
    tables.sheets.require_apart("manufacturing_orders", "reference", "operation")
    for row in tables.sheets.rows("manufacturing_orders"):
        id_ = row["reference"] or f"Row {row.records.rows[row.number] + 1}"
        if (operation := tables.find(row, "operation", operations.rows)) is None:
            continue
        if (way := operations.ways.get(operation["name"])) is None:
            what = "a step of a routing" if operations.is_step(operation["name"]) else "an operation that is left out"
            tables.notes.leave_out(f"manufacturing orders for {what}", id_, row.place())
            continue
        done = row["quantity"] if (row["status"] or "").lower() == "completed" else row["quantity_completed"] or 0
        if (row["status"] or "").lower() == "completed":
            way.product.add_stock(done * way.output)
            for part, units in way.recipe.items():
                plant.products[part].add_stock(-done * way.output * units)
            tables.notes.assume("Completed manufacturing orders are booked into the opening stock.", id_, row.place())
        elif row["quantity"] > done:
            quantity = (row["quantity"] - done) * way.output
            dates = row["start_date"], row["end_date"]
            plant.released.append(ReleasedOrder(id_, row.place(), way.product.id, quantity, *dates, operation["name"]))
