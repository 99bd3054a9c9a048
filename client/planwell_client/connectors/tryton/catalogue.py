"""Tryton's products, with their units, bills, routings, suppliers, order points and stock."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from planwell_client.connectors.plant import ConnectorError, Item, Making, note, one_line
from planwell_client.connectors.tryton.rpc import Row
from planwell_client.connectors.tryton.site import Site, unique_names

_STOCKED = [("type", "!=", "service"), ("consumable", "=", False)]


@dataclass(frozen=True)
class Route:
    """What an order for a product names."""

    bom: int
    routing: int | None
    categories: set[int]
    """Those of the work centres that the routing's steps need."""


def grouped(rows: Iterable[Row], field: str) -> defaultdict[int, list[Row]]:
    groups = defaultdict(list)
    for row in rows:
        groups[row[field]].append(row)
    return groups


def _in_sequence(rows: Iterable[Row]) -> list[Row]:
    """As Tryton lists them: those without a sequence come first."""
    return sorted(rows, key=lambda row: (row["sequence"] is not None, row["sequence"] or 0, row["id"]))


class Catalogue:
    """`products`, `items` and `routes` go by the id of the product. Services and consumables have no stock to plan."""

    def __init__(self, site: Site) -> None:
        self._site, self._rows = site, site.session.rows
        self.notes: list[str] = []
        self.units = {
            row["id"]: row for row in self._rows("product.uom", [], "symbol factor rate rounding", active_test=False)
        }
        fields = (
            "code active template template.name template.default_uom template.producible cost_price list_price_used"
        )
        self.products = {row["id"]: row for row in self._rows("product.product", _STOCKED, fields, active_test=False)}
        names = unique_names({key: row["code"] or row["template."]["name"] for key, row in self.products.items()})
        self.items = {key: self._item(names[key], row) for key, row in self.products.items()}
        self.routes: dict[int, Route] = {}
        self._add_making()
        if "purchase.line" in site.models:
            self._add_suppliers()
        if "stock.order_point" in site.models:
            here = [("company", "=", site.company), ("location", "=", site.warehouse["id"])]
            for point in self._rows("stock.order_point", here, "product min_quantity"):
                if item := self.items.get(point["product"]):
                    item.safety_stock = max(point["min_quantity"] or 0, 0)

    def unit_of(self, product: int) -> int:
        return int(self.products[product]["template."]["default_uom"])

    def in_own_unit(self, product: int, quantity: float, unit: int) -> float:
        return quantity * self._size(unit) / self._size(self.unit_of(product))

    def stock(self) -> dict[int, float]:
        """Without `locations`, Tryton would answer 0 for every product."""
        context = {"locations": self._site.roots, "with_childs": True, "stock_date_end": self._site.today}
        rows = self._rows("product.product", _STOCKED, "quantity", active_test=False, **context)
        return {row["id"]: round(row["quantity"] or 0.0, 9) for row in rows}

    def _size(self, unit: int) -> float:
        """In the base unit of its category. Of the factor and its inverse, the larger has lost fewer digits."""
        row = self.units[unit]
        return float(row["factor"] if row["factor"] >= 1 else 1 / row["rate"])

    def _item(self, name: str, row: Row) -> Item:
        unit = self.units[row["template."]["default_uom"]]
        return Item(
            id=name,
            name=one_line(row["template."]["name"])[:200],
            unit=one_line(unit["symbol"]),
            step=unit["rounding"],
            cost=max(float(row["cost_price"] or 0), 0),
            price=max(float(row["list_price_used"] or 0), 0),
        )

    def _add_making(self) -> None:
        """A product is made by the first of its bills that is active."""
        fields = "active phantom_quantity phantom_unit"
        self._boms = {row["id"]: row for row in self._rows("production.bom", [], fields, active_test=False)}
        fields = "bom product phantom_bom quantity unit"
        inputs = grouped(self._rows("production.bom.input", [], fields), "bom")
        outputs = grouped(self._rows("production.bom.output", [], fields), "bom")
        steps = grouped(self._rows("production.routing.step", [], "routing operation.work_center_category"), "routing")
        times = self._rows("production.lead_time", [], "product bom routing lead_time sequence")
        lead_times = grouped(_in_sequence(times), "product")
        links = _in_sequence(self._rows("product.product-production.bom", [], "product bom routing sequence"))
        choices = grouped((link for link in links if self._boms[link["bom"]]["active"]), "product")
        without, several = [], []
        for key, item in self.items.items():
            if not (self.products[key]["active"] and self.products[key]["template."]["producible"]):
                continue
            link = next(iter(choices[key]), None)
            made = self._totals(link["bom"], outputs) if link else {}
            if not link or not (output := made.pop(key, 0)):
                without.append(item.id)
                continue
            if len({choice["bom"] for choice in choices[key]}) > 1:
                several.append(item.id)
            categories = {step["operation."]["work_center_category"] for step in steps[link["routing"]]} - {None}
            self.routes[key] = Route(link["bom"], link["routing"], categories)
            item.making = Making(
                recipe={self.items[part].id: n / output for part, n in self._totals(link["bom"], inputs).items()},
                lines=self._site.lines_for(categories),
                lead_days=_lead_days(lead_times[key], link),
                by_products=[self.items[other].id for other in made],
            )
        self.notes += note("Producible, but without a bill that gives any, so taken as bought", without)
        self.notes += note("Planned with the first of several bills", several)

    def _totals(self, bom: int, lines: dict[int, list[Row]]) -> dict[int, float]:
        totals: dict[int, float] = defaultdict(float)
        for product, quantity in self._exploded(bom, lines, ()):
            totals[product] += quantity
        return {product: quantity for product, quantity in totals.items() if quantity}

    def _exploded(self, bom: int, lines: dict[int, list[Row]], above: tuple[int, ...]) -> Iterator[tuple[int, float]]:
        """The products of a bill's lines, with those of its phantom bills."""
        if bom in above:
            raise ConnectorError(f"The phantom bill with the id {bom} contains itself.")
        for line in lines[bom]:
            if line["product"] in self.items:
                yield line["product"], self.in_own_unit(line["product"], line["quantity"], line["unit"])
            elif (phantom := self._boms.get(line["phantom_bom"])) and phantom["phantom_quantity"]:
                whole = phantom["phantom_quantity"] * self._size(phantom["phantom_unit"])
                share = line["quantity"] * self._size(line["unit"]) / whole
                for product, quantity in self._exploded(phantom["id"], lines, (*above, bom)):
                    yield product, quantity * share

    def _add_suppliers(self) -> None:
        """A variant's own suppliers come before those of its template."""
        fields = "template product party.name lead_time_used sequence"
        rows = _in_sequence(self._rows("purchase.product_supplier", [("company", "=", self._site.company)], fields))
        own, shared = grouped(rows, "product"), grouped((row for row in rows if not row["product"]), "template")
        for key, item in self.items.items():
            if suppliers := own[key] or shared[self.products[key]["template"]]:
                item.supplier = one_line(suppliers[0]["party."]["name"] or "")[:200] or None
                if (lead_time := suppliers[0]["lead_time_used"]) is not None:
                    item.supply_days = lead_time.days


def _lead_days(rows: list[Row], link: Row) -> int:
    """That of the first row which names no other bill or routing. Tryton drops the fraction of a day."""
    for row in rows:
        if all(row[field] in (None, link[field]) for field in ("bom", "routing")):
            return int(row["lead_time"].days) if row["lead_time"] else 0
    return 0
