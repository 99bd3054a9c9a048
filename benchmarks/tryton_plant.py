"""Enters a small, made-up dairy into Tryton: milk and sugar go into a base, and the base into two packs."""

import datetime as dt
from decimal import Decimal
from typing import Any

from benchmarks.tryton_server import PASSWORD
from planwell_client.connectors.tryton.rpc import Row, Session

USER = "planwell"
GROUPS = ("Production", "Stock", "Stock Forecast", "Sales", "Purchase")


class Books:
    """A person at Tryton's screens. Days count from today, and products go by their codes."""

    def __init__(self, session: Session) -> None:
        self.session, self.call = session, session.call
        self.today: dt.date = self.call("ir.date", "today")

    def day(self, days: int) -> dt.date:
        return self.today + dt.timedelta(days)

    def create(self, model: str, **values: object) -> int:
        return int(self.call(model, "create", [values])[0])

    def find(self, model: str, **values: object) -> int:
        (key,) = self.call(model, "search", [(name, "=", value) for name, value in values.items()], 0, 2, None)
        return int(key)

    def read(self, model: str, key: int, field: str) -> Any:
        return self.call(model, "read", [key], [field])[0][field]

    def press(self, model: str, key: int, *buttons: str) -> None:
        for button in buttons:
            self.call(model, button, [key])

    def unit(self, symbol: str) -> int:
        return self.find("product.uom", symbol=symbol)

    def place(self, code: str) -> int:
        """By its code or its name."""
        (key,) = self.call("stock.location", "search", ["OR", ("code", "=", code), ("name", "=", code)], 0, 2, None)
        return int(key)

    def line(self, code: str, quantity: float, unit: str | None = None) -> Row:
        product = self.find("product.product", code=code)
        own = self.unit(unit) if unit else self.read("product.product", product, "default_uom")
        return {"product": product, "quantity": quantity, "unit": own}

    def product(self, code: str, name: str, unit: str, cost: str, price: str | None = None, **more: object) -> int:
        uom = self.unit(unit)
        trade = {"salable": True, "sale_uom": uom, "purchasable": True, "purchase_uom": uom}
        values = {"name": name, "type": "goods", "default_uom": uom, "list_price": price and Decimal(price)}
        template = self.create("product.template", **values | trade | more)
        return self.create("product.product", template=template, suffix_code=code, cost_price=Decimal(cost))

    def bill(self, output: Row, inputs: list[Row], *operations: int) -> int:
        bom = self.create("production.bom", name="Bill", inputs=[("create", inputs)], outputs=[("create", [output])])
        steps = [{"operation": operation} for operation in operations]
        routing = self.create("production.routing", name="Routing", boms=[("add", [bom])], steps=[("create", steps)])
        self.create("product.product-production.bom", product=output["product"], bom=bom, routing=routing)
        return bom

    def move(self, line: Row, source: str, target: str, days: int, done: bool = False) -> int:
        values = line | {"from_location": self.place(source), "to_location": self.place(target)}
        if {source, target} & {"SUP", "CUS"}:
            values |= {"unit_price": self.read("product.product", line["product"], "cost_price")}
            values |= {"currency": self.find("currency.currency", code="EUR")}
        move = self.create("stock.move", **values, **{"effective_date" if done else "planned_date": self.day(days)})
        if done:
            self.press("stock.move", move, "do")
        return move

    def _document(self, model: str, party: str, lines: list[Row], **values: object) -> int:
        key = self.find("party.party", name=party)
        (address,) = self.read("party.party", key, "addresses")
        values |= {"party": key, "invoice_address": address, "invoice_method": "manual"}
        values |= {"shipment_address": address} if model == "sale.sale" else {}
        rows = [line | {"unit_price": Decimal(1)} for line in lines]
        document = self.create(model, lines=[("create", rows)], **{"warehouse": self.place("WH")} | values)
        self.press(model, document, "quote", "confirm")
        return document

    def sale(self, line: Row, days: int, **values: object) -> int:
        return self._document("sale.sale", "Wholesaler", [line], shipping_date=self.day(days), **values)

    def purchase(self, line: Row, days: int) -> int:
        dated = line | {"delivery_date_edit": True, "delivery_date_store": self.day(days)}
        return self._document("purchase.purchase", "Farm", [dated])

    def forecast(self, line: Row, first: int, last: int, destination: str = "CUS") -> None:
        places = {"warehouse": self.place("WH"), "destination": self.place(destination)}
        dates = {"from_date": self.day(first), "to_date": self.day(last)}
        self.press(
            "stock.forecast", self.create("stock.forecast", lines=[("create", [line])], **places, **dates), "confirm"
        )


def found_company(books: Books) -> None:
    """With a user for the connector who is no administrator. It is noon there, so no test meets midnight."""
    euro = books.create("currency.currency", name="Euro", code="EUR", symbol="€")
    for name in ("Dairy", "Wholesaler", "Farm"):
        books.create("party.party", name=name, addresses=[("create", [{}])])
    noon = f"Etc/GMT{dt.datetime.now(dt.UTC).hour - 12:+}"
    company = books.create(
        "company.company", party=books.find("party.party", name="Dairy"), currency=euro, timezone=noon
    )
    member = {"companies": [("add", [company])], "company": company}
    books.call("res.user", "write", [books.find("res.user", login="admin")], member)
    groups = [books.find("res.group", name=name) for name in GROUPS]
    books.create("res.user", name="Planwell", login=USER, password=PASSWORD, groups=[("add", groups)], **member)
    books.session.context = books.call("res.user", "get_preferences", True)


def enter_dairy(books: Books) -> None:
    """The cups' bill is for 100, in grams, with a phantom bill for the packaging. The tubs have no sale lead time."""
    operations = {}
    for work, centres in (("Mixing", ["Mixer"]), ("Filling", ["Filler 1", "Filler 2"])):
        category = books.create("production.work.center.category", name=work)
        operations[work] = books.create("production.routing.operation", name=work, work_center_category=category)
        for name in centres:
            books.create(
                "production.work.center", name=name, category=category, cost_price=Decimal(30), cost_method="hour"
            )
    milk = books.product("MILK", "Raw milk", "l", "0.5")
    books.product("SUGAR", "Sugar", "kg", "1")
    books.product("LID", "Lid", "u", "0.02")
    base = books.product("BASE", "Yoghurt base", "kg", "0.6", producible=True)
    cups = books.product("CUP", "Yoghurt, 125 g", "u", "0.2", "0.5", producible=True, lead_time=dt.timedelta(0))
    books.product("TUB", "Yoghurt, 1 kg", "u", "1", "2.5", producible=True)
    line = books.line

    books.bill(line("BASE", 100), [line("MILK", 95), line("SUGAR", 6000, "g")], operations["Mixing"])
    books.create("production.lead_time", product=base, lead_time=dt.timedelta(1))
    phantom = {"phantom": True, "phantom_quantity": 10, "phantom_unit": books.unit("u")}
    packaging = books.create("production.bom", name="Packaging", inputs=[("create", [line("LID", 10)])], **phantom)
    packed = {"phantom_bom": packaging, "quantity": 100, "unit": books.unit("u")}
    books.bill(line("CUP", 100), [line("BASE", 12500, "g"), packed], operations["Filling"])
    books.bill(line("TUB", 1), [line("BASE", 1), line("LID", 1)], operations["Filling"])

    supplier = {
        "party": books.find("party.party", name="Farm"),
        "currency": books.find("currency.currency", code="EUR"),
    }
    template = books.read("product.product", milk, "template")
    books.create("purchase.product_supplier", template=template, lead_time=dt.timedelta(2), **supplier)
    point = {"type": "production", "location": books.place("WH"), "min_quantity": 200, "target_quantity": 500}
    books.create("stock.order_point", product=cups, **point)
    for code, quantity in (("MILK", 2000), ("SUGAR", 300), ("LID", 20000), ("CUP", 200)):
        books.move(line(code, quantity), "Lost and Found", "STO", -1, done=True)
    books.purchase(line("MILK", 1000), 3)
    books.sale(line("CUP", 4000), 3)
    books.sale(line("TUB", 300), 5)
    books.forecast(line("CUP", 2800), 14, 27)
