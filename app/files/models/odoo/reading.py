"""Odoo's tables as a plant: its stock and its orders here, and its products and bills in their own modules."""

from collections import Counter
from collections.abc import Iterator, Sequence

from app.files.exports.ids import loosely
from app.files.exports.table import key_of
from app.files.models.odoo.bills import read_bills
from app.files.models.odoo.headers import CONFIRMED, ENDED, NOT_CONFIRMED, UNDER_WAY, words
from app.files.models.odoo.order_tables import SCHEDULED
from app.files.models.odoo.products import Catalogue, is_archived
from app.files.models.plant import Plant, Product, ReleasedOrder, SalesOrder
from app.files.models.sheets import Row, Sheets
from app.files.sheets.names import fold
from app.planning.core.calendars import date_of, ordinal

_NOT_OURS = frozenset(
    map(
        fold,
        words(
            """Virtual Locations, Partners, Partner Locations, Customers, Vendors, Inventory adjustment, Production,
            Scrap, Emplacements virtuels, Partenaires, Emplacements partenaires, Clients, Fournisseurs, Virtuelle
            Lagerorte, Virtuelle Orte, Virtuelle Standorte, Partner, Kunden, Lieferanten"""
        ),
    )
)
"""The first part of a location's name."""


def read_odoo(sheets: Sheets) -> Plant:
    plant = Plant(usual_hours=("Mon-Fri", "08:00-12:00, 13:00-17:00"))
    catalogue = Catalogue(plant, sheets)
    read_bills(sheets, catalogue)
    for read in (_stock, _reordering_rules, _sales, _purchases, _manufacturing_orders):
        read(sheets, catalogue)
    return plant


def _has_stock(sheets: Sheets) -> bool:
    return sheets.has("stock") or sheets.has("products", "on_hand")


def _stock(sheets: Sheets, catalogue: Catalogue) -> None:
    sheets.require_apart("stock", "product", "location")
    if not _has_stock(sheets) and not sheets.has("reordering_rules", "on_hand"):
        sheets.notes.default("stock", "the plan starts with none")
    seen = set[tuple[str, str]]()
    for row in sheets.rows("stock"):
        if fold((row["location"] or "").partition("/")[0]) in _NOT_OURS:
            sheets.notes.leave_out("stock in virtual and partners' locations", row["location"], row.place("location"))
        elif product := catalogue.named(row):
            product.add_stock(row["quantity"] or 0, row["expires"])
            if (product.id, row["location"]) in seen and not row["lot"] and not row["expires"]:
                sheets.notes.assume("Rows of stock for one product and location are added up.", product.id, row.place())
            seen.add((product.id, row["location"]))


def _reordering_rules(sheets: Sheets, catalogue: Catalogue) -> None:
    sheets.require_apart("reordering_rules", "product", "location")
    for row in sheets.rows("reordering_rules"):
        if not is_archived(row) and (product := catalogue.named(row)):
            product.safety_stock = (product.safety_stock or 0) + max(row["minimum"] or 0, 0)
            if row["on_hand"] is not None and not _has_stock(sheets):
                product.add_stock(row["on_hand"])
                sheets.notes.assume("The stock is that of the reordering rules, so products without one have none.")
            if row["multiple"] not in (None, 0, 1):
                product.lot_multiple = max(product.lot_multiple or 0, row["multiple"])


def _checked(sheets: Sheets, table: str, known: Sequence[str]) -> Iterator[Row]:
    """The rows of a table of orders, with a note of each status that might have been one to leave out."""
    sheets.require_apart(table, "order", "product")
    what, statuses, seen = table.replace("_", " "), set(map(loosely, known)), {None}
    if sheets.has(table) and not sheets.has(table, "status"):
        sheets.notes.default(f"status of the {what}", "all of them count as open")
    for row in sheets.rows(table):
        if (status := row["status"]) not in seen and loosely(status) not in statuses:
            sentence = f"The {what} with an unknown status count as open. A mapping's filter can leave them out."
            sheets.notes.assume(sentence, status, row.place("status"))
        seen.add(status)
        yield row


def _open_lines(sheets: Sheets, catalogue: Catalogue, table: str) -> Iterator[tuple[Row, Product, float]]:
    what = table.replace("_", " ")
    if sheets.has(table) and not sheets.has(table, "delivered") and not sheets.has(table, "open"):
        sheets.notes.default(f"delivered quantity of the {what}", "their lines count in full")
    for row in _checked(sheets, table, [*CONFIRMED, *NOT_CONFIRMED]):
        if row["product"] is None:
            if row["quantity"]:
                sheets.notes.leave_out(f"lines of {what} without a product", row["order"], row.place("product"))
        elif row["quantity"] is None:
            sheets.fail(row.place("quantity"), "missing_field", "The quantity is missing.")
        elif product := catalogue.named(row):
            is_open_given = row["delivered"] is None and row["open"] is not None
            quantity = row["open"] if is_open_given else round(row["quantity"] - (row["delivered"] or 0), 9)
            if quantity > 0:
                yield row, product, catalogue.in_stock_units(product, quantity, row, "quantity", "unit")
            else:
                sheets.notes.leave_out(f"lines of {what} with nothing left to deliver", row["order"] or product.id)


def _sales(sheets: Sheets, catalogue: Catalogue) -> None:
    lines = Counter[str]()
    for row, product, quantity in _open_lines(sheets, catalogue, "sales_orders"):
        lines[order := row["order"] or "Line"] += 1
        id_, due = f"{order}/{lines[order]}", row["due"] or row["expected"]
        if due is None and row["ordered"]:
            due = date_of(ordinal(row["ordered"]) + min(int(catalogue.customer_days.get(product.id) or 0), 3660))
            sheets.notes.default("delivery date", "it is the order's date plus the customer lead time", order)
        catalogue.plant.sales.append(SalesOrder(id_, product.id, quantity, due, row["customer"]))


def _purchases(sheets: Sheets, catalogue: Catalogue) -> None:
    for row, product, quantity in _open_lines(sheets, catalogue, "purchase_orders"):
        product.receipts.append((row["line_due"] or row["due"], quantity))
        product.supplier = product.supplier or row["vendor"]


def _manufacturing_orders(sheets: Sheets, catalogue: Catalogue) -> None:
    """A draft counts too, or the orders that were imported yesterday would be proposed again."""
    plant = catalogue.plant
    for row in _checked(sheets, "manufacturing_orders", [*UNDER_WAY, *ENDED]):
        if row.continues or not (product := catalogue.named(row)):
            continue
        id_ = row["order"] or f"Row {row.records.rows[row.number] + 1}"
        if not row["quantity"]:
            sheets.fail(row.place("quantity"), "missing_field", "The quantity is missing.")
            continue
        if not row["start"] and not row["end"]:
            sheets.notes.default("start of a manufacturing order", "it starts in the first period", id_)
        if key_of(row.header("start")) == key_of(SCHEDULED[-1]):
            plant.metadata["odoo_version"] = 16
        quantity = catalogue.in_stock_units(product, row["quantity"], row, "quantity", "unit")
        plant.released.append(ReleasedOrder(id_, row.place(), product.id, quantity, row["start"], row["end"]))
