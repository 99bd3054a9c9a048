"""Odoo's products, and the ways in which its other tables name them."""

import json
import re
from collections import defaultdict

from app.files.exports.ids import loosely
from app.files.models.odoo import units
from app.files.models.odoo.headers import words
from app.files.models.plant import Plant, Product
from app.files.models.sheets import Row, Sheets
from app.files.sheets.names import fold
from app.planning.core.faults import quoted

_CODE_AND_NAME = re.compile(r"\[([^\]]+)\]\s*(.*)", re.DOTALL)
_ID_HEADER = re.compile(r"(?i).*/\s*(\.?id|external id|database id|id externe|identifiant externe|externe id)")
_SERVICES = frozenset(map(fold, words("Service, Dienstleistung")))
_MADE = tuple(map(fold, words("Manufacture, Produire, Fabriquer, Fabrication, Fertigung, Fertigen, Herstellen")))


def is_archived(row: Row) -> bool:
    """In a CSV file, false is an empty cell."""
    return row.records.has("active") and not row["active"]


def id_key(text: str) -> str:
    """A program that saved the file again may have made 11.0 of the ID 11."""
    return loosely(text).removesuffix(".0")


def parts(text: str | None) -> list[str]:
    """Of a cell that lists several records."""
    return [part.strip() for part in (text or "").split(",") if part.strip()]


class Catalogue:
    """Without a table of products, it takes them from the rows that name them."""

    def __init__(self, plant: Plant, sheets: Sheets) -> None:
        self.plant, self.sheets = plant, sheets
        self.values: dict[str, list[str]] = defaultdict(list)
        """Of each variant's attributes."""
        self.making_days: dict[str, float | None] = {}
        self.customer_days: dict[str, float | None] = {}
        self._by_code: dict[str, list[Product]] = defaultdict(list)
        self._by_name: dict[str, list[Product]] = defaultdict(list)
        self._by_id: dict[str, list[Product]] = defaultdict(list)
        self._unplanned: set[str] = set()
        """The ids, here, of services and archived products."""
        self._found: dict[tuple[str, str], list[Product]] = {}
        records: list[list[Row]] = []
        for row in sheets.rows("products"):
            records.append([*records.pop(), row] if row.continues and records else [row])
        for rows in records:
            self._read(rows)
        for id_ in self._unplanned:
            del plant.products[id_]

    def _read(self, rows: list[Row]) -> None:
        row, notes = rows[0], self.sheets.notes
        values = [value for each in rows for value in parts(each["variant"])]
        code, name = self._split(row["name"])
        code = row["code"] or code
        shown = f"{name} ({', '.join(value.rpartition(': ')[2] for value in values)})" if values else name
        twins = self._by_code.get(loosely(code), []) if code else self._by_name.get(loosely(shown), [])
        product = next((each for each in twins if each.place.sheet != row.place().sheet), None)
        if product is None:
            product = self._add(code, shown, row, "name")
            product.is_name_alone = row.is_one_cell
            if values:
                self._by_name[loosely(name)].append(product)
        if row["id"]:
            self._by_id[id_key(row["id"])].append(product)
        self.values[product.id] += values
        product.unit = row["unit"] or product.unit
        product.is_counted = units.is_counted(product.unit)
        product.is_made |= any(fold(part).endswith(_MADE) for each in rows for part in parts(each["routes"]))
        product.cost, product.price = row["cost"] or product.cost, row["price"] or product.price
        product.shelf_life = row["shelf_life"] or product.shelf_life
        product.supplier = row["vendor"] or product.supplier
        product.lead_time = product.lead_time if row["vendor_days"] is None else row["vendor_days"]
        self.making_days[product.id] = row["making_days"] or self.making_days.get(product.id)
        self.customer_days[product.id] = row["customer_days"] or self.customer_days.get(product.id)
        if row["on_hand"] is not None and not self.sheets.has("stock"):
            product.stock = {None: row["on_hand"]}
        if is_archived(row) or fold(row["type"] or "") in _SERVICES:
            self._unplanned.add(product.id)
            notes.leave_out("services and archived products, with every row that names them", product.id, row.place())

    @staticmethod
    def _split(text: str) -> tuple[str | None, str]:
        """The description of an order's line has the product in its first line."""
        match = _CODE_AND_NAME.fullmatch(text := text.partition("\n")[0].strip() or text)
        return (match[1], match[2] or match[1]) if match else (None, text)

    def _add(self, code: str | None, name: str, row: Row, role: str) -> Product:
        products, wanted = self.plant.products, code or name
        id_ = wanted if wanted not in products else f"{wanted} (row {row.records.rows[row.number] + 1})"
        products[id_] = product = Product(id_, row.place(role), name, reference=wanted if id_ != wanted else None)
        self._by_name[loosely(name)].append(product)
        if code:
            self._by_code[loosely(code)].append(product)
        return product

    def _look_up(self, row: Row, role: str) -> list[Product]:
        text = row[role]
        code, name = self._split(text)
        if _ID_HEADER.fullmatch(row.header(role)) and id_key(text) in self._by_id:
            return self._by_id[id_key(text)]
        coded = self._by_code.get(loosely(code or text), [])
        found = [each for each in coded if loosely(each.name or "") == loosely(name)] or coded
        named = self._by_name.get(loosely(name), [])
        found = found or [each for each in named if not code or each.id == each.name]
        found = [each for each in found if each.id not in self._unplanned] or found
        if not found and not self.sheets.has("products"):
            self.sheets.notes.assume("There is no table of products, so they are taken from the rows that name them.")
            return [self._add(code, name, row, role)]
        return found

    def all_named(self, row: Row, role: str) -> list[Product]:
        """The name of a product stands for all of its variants. Empty if the row is left out or at fault."""
        if (key := (row[role], row.header(role))) not in self._found:
            self._found[key] = self._look_up(row, role)
        if not self._found[key]:
            self.sheets.unknown(row, role, "product", (each.name or id_ for id_, each in self.plant.products.items()))
        return [product for product in self._found[key] if product.id not in self._unplanned]

    def named(self, row: Row, role: str = "product") -> Product | None:
        found = self.all_named(row, role)
        if found[1:]:
            message = (
                f"{quoted(row[role])} could be {quoted(found[0].id)} or {quoted(found[1].id)}. Export the product's"
                " internal reference or ID here, or translate it in a mapping."
            )
            self.sheets.fail(row.place(role), "ambiguous_reference", message)
        return found[0] if len(found) == 1 else None

    def in_stock_units(self, product: Product, quantity: float, row: Row, role: str, unit_role: str) -> float:
        """A product whose unit is unknown takes the first that it is met in."""
        if (unit := row[unit_role]) is None or unit == product.unit:
            return quantity
        factors = (each for each in row.records.table.mapping.factors if each.role == role)
        if any(loosely(str(value)) == loosely(unit) for each in factors for value in each.where.values()):
            return quantity
        if product.unit is None:
            product.unit, product.is_counted = unit, units.is_counted(unit)
        if (factor := units.factor(unit, product.unit)) is None:
            rule = {"role": role, "where": {unit_role: unit}}
            message = (
                f"{quoted(product.id)} is stocked in {quoted(product.unit)}. How many of those is {quoted(unit)}? Say"
                f" so under factors in the mapping of {row.records.table.target.name}, as"
                f' {json.dumps(rule, ensure_ascii=False)[:-1]}, "factor": ...}}.'
            )
            self.sheets.fail(row.place(unit_role), "unknown_unit", message)
        return round(quantity * (factor or 1), 9)
