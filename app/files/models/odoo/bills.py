"""Odoo's bills of materials, with their operations."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from functools import cached_property

from app.files.exports.ids import loosely
from app.files.models.odoo.headers import BILL_LINES, words
from app.files.models.odoo.products import Catalogue, id_key, is_archived, parts
from app.files.models.odoo.routings import Operation, WorkCentres, minutes
from app.files.models.odoo.units import is_counted
from app.files.models.plant import Product
from app.files.models.sheets import Row, Sheets
from app.files.sheets.names import fold
from app.planning.core.faults import quoted

_EXPORTED_ID = re.compile(r"__export__\.mrp_bom_([0-9]+)(?:_[0-9a-f]+)?")
_KIT = frozenset(map(fold, words("phantom, Kit, Bausatz")))
_SUBCONTRACTED = tuple(map(fold, words("subcontract, Sous-traitance, Fremdfertigung, Unterauftrag, Subunternehm")))


@dataclass
class _Bill:
    row: Row
    products: list[Product]
    lines: list[tuple[Row, list[str]]] = field(default_factory=list)
    """Each with the attribute values that it is for."""
    operations: list[Operation] = field(default_factory=list)

    @property
    def name(self) -> str:
        return str(self.row["variant"] or self.row["product"])

    @cached_property
    def names(self) -> str:
        """Of its product and its components, folded."""
        return " ".join(map(fold, [self.name, *(line["component"] for line, _ in self.lines)]))


def read_bills(sheets: Sheets, catalogue: Catalogue) -> None:
    """As in Odoo, a product is made by its first bill, and a variant's own bill comes before its product's."""
    centres = WorkCentres(catalogue.plant, sheets)
    bills = _bills(sheets, catalogue, centres)
    _add_operations(bills, sheets, centres)
    done = set[str]()
    for bill in sorted(bills, key=lambda bill: (bill.row["sequence"] or 0, not bill.row["variant"])):
        for product in bill.products:
            if product.id not in done:
                _make_by(bill, product, catalogue, centres)
            elif len(bill.products) == 1:
                sheets.notes.leave_out("a product's bills after its first", product.id, bill.row.place())
            done.add(product.id)
    for product in catalogue.plant.products.values():
        if product.is_made and product.id not in done:
            product.lead_time = catalogue.making_days.get(product.id)


def _bills(sheets: Sheets, catalogue: Catalogue, centres: WorkCentres) -> list[_Bill]:
    bills: list[_Bill] = []
    for row in sheets.rows("bills"):
        if not row.continues or not bills:
            products = [] if is_archived(row) else catalogue.all_named(row, "variant" if row["variant"] else "product")
            if is_archived(row):
                sheets.notes.leave_out("archived bills", row["product"], row.place())
            bills.append(_Bill(row, products))
        bill = bills[-1]
        if row["component"] is not None:
            bill.lines.append((row, []))
            for part in catalogue.all_named(row, "component") if row["stock_unit"] and bill.products else ():
                part.unit = part.unit or row["stock_unit"]
                part.is_counted = is_counted(part.unit)
        elif row["quantity"]:
            sheets.fail(row.place("component"), "missing_field", "The component is missing.")
        if bill.lines:
            bill.lines[-1][1].extend(parts(row["only_for"]))
        if name := row["work_centre"] or row["operation"]:
            if not row["work_centre"]:
                sheets.notes.default("work centre of an operation", "each operation has one of its own", name)
            operation = Operation(row["operation"], centres.named(name), minutes(sheets, row, "duration"))
            is_by_line = fold(row.header("duration")).startswith(tuple(map(fold, BILL_LINES)))
            if not is_by_line or operation not in bill.operations:  # each line repeats its bill's operations
                bill.operations.append(operation)
    return bills


def _add_operations(bills: list[_Bill], sheets: Sheets, centres: WorkCentres) -> None:
    """Odoo shows a bill as `reference: product`. The operations' own table replaces those in a bill's rows."""
    sheets.require_apart("operations", "bill")
    named: dict[str, _Bill] = {}
    for bill in reversed(bills):
        row, own = bill.row, [name for product in bill.products for name in (product.id, product.name)]
        shown = f"{row['reference']}: {row['product']}" if row["reference"] else None
        named |= {loosely(name): bill for name in (*own, row["reference"]) if name}
        named |= {loosely(name): bill for name in (shown, bill.name) if name}
    named |= {loosely(bill.name): bill for bill in reversed(bills) if not bill.row["reference"]}
    by_id = {_number(bill.row["id"]): bill for bill in bills if bill.row["id"]}
    rows_of, found = defaultdict[str, list[Row]](list), defaultdict[int, list[Operation]](list)
    for row in (row for row in sheets.rows("operations") if not is_archived(row)):
        rows_of[row["bill"]].append(row)
    for text, rows in rows_of.items():
        owner = by_id.get(_number(text)) or named.get(loosely(text)) or named.get(loosely(text.partition(": ")[2]))
        is_id = not by_id and _number(text).isdecimal() and "/" in rows[0].header("bill")
        if is_id and ((number := int(_number(text)[:9])) <= len(bills) or owner is None):
            owner = _by_position(number, rows, bills, sheets)
        elif owner is None:
            sheets.unknown(rows[0], "bill", "bill", (bill.name for bill in bills))
        for row in rows if owner else ():
            operation = Operation(row["operation"], centres.named(row["work_centre"]), minutes(sheets, row, "duration"))
            found[id(owner)].append(operation)
    for bill in bills:
        bill.operations = found.get(id(bill), bill.operations)


def _number(id_: str) -> str:
    """The external ID that an export makes up holds the record's number."""
    return match[1] if (match := _EXPORTED_ID.fullmatch(id_)) else id_key(id_)


def _by_position(number: int, rows: list[Row], bills: list[_Bill], sheets: Sheets) -> _Bill | None:
    """Only if no other bill's products are named more in the operations' names."""
    row, words_ = (
        rows[0],
        {fold(word) for each in rows for word in re.findall(r"[^\W\d_]{4,}", each["operation"] or "")},
    )
    counts = [sum(word in bill.names for word in words_) for bill in bills]
    likely = [bill for bill, count in zip(bills, counts, strict=True) if count and count == max(counts)]
    if 0 < number <= len(bills) and any(bill is bills[number - 1] for bill in likely):
        sentence = (
            "The operations name their bills by number, and the bills have no column ID. A number is taken for the"
            " bill's position where the operations' names agree. Check this, or export the bills' ID."
        )
        sheets.notes.assume(sentence, f"{number} as {bills[number - 1].name}", row.place("bill"), in_full=True)
        return bills[number - 1]
    message = (
        f"The operations of bill {quoted(row['bill'])} are left out, since the bills have no column ID. Export it, or"
        " translate the number in a mapping."
    )
    fault = row.place("bill").fault("left_out", message)
    if len(likely) == 1:
        message += f" Their names suggest {quoted(likely[0].name)}, and this mapping says so."
        translations = {"bill": {row["bill"]: likely[0].name}}
        fault = row.place("bill").fault("left_out", message)
        fault = sheets.export.proposing(fault, row.records.table, translations=translations)
    sheets.export.warnings.append(fault)
    return None


def _make_by(bill: _Bill, product: Product, catalogue: Catalogue, centres: WorkCentres) -> None:
    row, sheets, kind = bill.row, catalogue.sheets, fold(bill.row["type"] or "")
    if kind.startswith(_SUBCONTRACTED):
        sheets.notes.leave_out("the bills of subcontracted products, which count as bought", product.id, row.place())
        product.is_made = False
        return
    if row["output"] == 0:
        sheets.fail(row.place("output"), "out_of_range", "A bill must make more than 0.")
    output = catalogue.in_stock_units(product, row["output"] or 1, row, "output", "output_unit") or 1
    product.is_made, product.is_kit = True, kind in _KIT
    product.lead_time = None if product.is_kit else row["making_days"] or catalogue.making_days.get(product.id)
    for line, only_for in bill.lines:
        if line["quantity"] is None:
            sheets.fail(line.place("quantity"), "missing_field", "The quantity is missing.")
        elif _applies(line, only_for, product, catalogue) and (part := catalogue.named(line, "component")):
            quantity = catalogue.in_stock_units(part, line["quantity"], line, "quantity", "unit")
            product.recipe[part.id] = product.recipe.get(part.id, 0) + quantity / output
    if bill.operations and product.is_kit:
        sheets.notes.leave_out("the operations of kits", product.id, row.place())
    elif bill.operations:
        product.routings = centres.routings(product.id, bill.operations, output)


def _applies(line: Row, only_for: list[str], product: Product, catalogue: Catalogue) -> bool:
    """For each attribute that the line names, the variant must have one of the line's values."""
    own = set(map(loosely, catalogue.values.get(product.id, ())))
    if only_for and not own:
        message = (
            f"This line is for some variants of {quoted(product.id)}. Export the variants with their Variant Values."
        )
        catalogue.sheets.fail(line.place("only_for"), "missing_column", message)
    attributes = {value.partition(":")[0] for value in only_for}
    return attributes == {value.partition(":")[0] for value in only_for if loosely(value) in own}
