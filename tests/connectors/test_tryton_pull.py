"""What the connector reads from a real Tryton, and how it speaks to it."""

import contextlib
import sqlite3

import pytest

from planwell_client.connectors.changes import Change, Draft
from planwell_client.connectors.plant import ConnectorError
from planwell_client.connectors.tryton import Tryton, productions

pytestmark = pytest.mark.thorough


def flows(books, found):
    return sorted((flow.item, (flow.day - books.today).days, flow.quantity) for flow in found)


def written(books, session, item, line, quantity):
    erp = Tryton(session)
    erp.pull()
    draft = Draft(reference="PW-1", item=item, line=line, quantity=quantity, start=books.today, end=books.today)
    assert [reason for _, reason in erp.write([Change(None, draft)])] == [None]
    return max(books.call("production", "search", [], 0, 30, None))


def alter(trytond, statement):
    with contextlib.closing(sqlite3.connect(trytond.file)) as database, database:
        database.execute(statement)


def test_the_dairy_is_read_in_its_products_own_units(books, session):
    plant = Tryton(session).pull()
    base, cups, milk = (plant.items[name] for name in ("BASE", "CUP", "MILK"))
    assert (base.making.recipe, base.making.lead_days) == (pytest.approx({"MILK": 0.95, "SUGAR": 0.06}), 1)
    assert (cups.making.recipe, cups.making.lines) == ({"BASE": 0.125, "LID": 1}, ["Filler 1", "Filler 2"])
    assert (cups.stock, cups.safety_stock, cups.cost, cups.price) == (200, 200, 0.2, 0.5)
    assert (milk.stock, milk.supplier, milk.supply_days) == (2000, "Farm", 2)
    assert flows(books, plant.sales) == [("CUP", 3, 4000), ("TUB", 5, 300)]
    assert flows(books, plant.receipts) == [("MILK", 3, 1000)]
    assert (plant.issues, plant.notes) == ([], [])


def test_sales_count_once_whether_they_are_shipped_picked_or_without_moves(books, session):
    books.forecast(books.line("SUGAR", 100_000, "g"), -3, 10)
    for grams, days, buttons in ((10_000, 0, ("pick", "pack", "do")), (20_000, 2, ("pick",))):
        (shipment,) = books.read("sale.sale", books.sale(books.line("SUGAR", grams, "g"), days), "shipments")
        books.press("stock.shipment.out", shipment, "assign_try", *buttons)
    books.sale(books.line("SUGAR", 5000, "g"), 4, shipment_method="manual")
    books.sale(books.line("SUGAR", 7), 12)
    books.forecast(books.line("SUGAR", 50), 0, 5, "PROD")
    plant = Tryton(session).pull()
    assert [flow[1:] for flow in flows(books, plant.sales) if flow[0] == "SUGAR"] == [(2, 20), (4, 5), (12, 7)]
    assert plant.items["SUGAR"].stock == 290
    (rest,) = (forecast for forecast in plant.forecasts if forecast.item == "SUGAR")
    assert (rest.first, rest.last, rest.quantity) == (books.today, books.day(10), 65)
    assert "Forecasts of what production uses are left out" in plant.notes[0]


def test_a_purchase_counts_once_before_and_after_it_is_processed(books, session, trytond):
    purchase = books.purchase(books.line("SUGAR", 4000, "g"), 6)
    expected = [("MILK", 3, 1000), ("SUGAR", 6, 4)]
    assert flows(books, Tryton(session).pull().receipts) == expected
    alter(trytond, f"UPDATE purchase_purchase SET state = 'confirmed' WHERE id = {purchase}")
    alter(trytond, "DELETE FROM stock_move WHERE id = (SELECT max(id) FROM stock_move)")
    assert flows(books, Tryton(session).pull().receipts) == expected


def test_of_another_warehouse_only_the_transfers_count(books, session):
    store = books.create("stock.location", name="Depot store", code="DSTO", type="storage")
    zones = dict.fromkeys(("input_location", "output_location", "storage_location"), store)
    zones["production_location"] = books.place("PROD")
    depot = books.create("stock.location", name="Depot", code="DEP", type="warehouse", **zones)
    books.move(books.line("CUP", 900), "Lost and Found", "DSTO", -1, done=True)
    books.sale(books.line("CUP", 70), 2, warehouse=depot)
    books.move(books.line("LID", 11), "DSTO", "STO", 1)
    ends = {"from_location": books.place("STO"), "to_location": store}
    dates = {"planned_start_date": books.day(4), "planned_date": books.day(6)}
    moves = [("create", [books.line("CUP", 50) | ends])]
    transfer = books.create("stock.shipment.internal", moves=moves, **ends, **dates)
    books.press("stock.shipment.internal", transfer, "wait")

    with pytest.raises(ConnectorError, match="Tryton has: WH, DEP"):
        Tryton(session)
    here, there = (Tryton(session, name).pull() for name in ("WH", "Depot"))
    assert (here.items["CUP"].stock, there.items["CUP"].stock) == (200, 900)
    assert flows(books, here.sales) == [("CUP", 3, 4000), ("TUB", 5, 300)]
    assert flows(books, here.issues) == [("CUP", 4, 50)]
    assert flows(books, here.receipts) == [("LID", 1, 11), ("MILK", 3, 1000)]
    assert (flows(books, there.sales), flows(books, there.receipts)) == ([("CUP", 2, 70)], [("CUP", 6, 50)])
    assert (there.forecasts, there.lines, there.items["CUP"].safety_stock) == ([], {}, 0)


def test_an_orders_moves_are_its_own_and_count_only_until_they_are_done(books, session, trytond):
    running, back, request = (written(books, session, "BASE", "Mixer", quantity) for quantity in (100, 200, 300))
    books.press("production", running, "wait", "assign_try", "run")
    books.press("production", back, "wait", "draft")
    alter(trytond, f"UPDATE production SET state = 'request' WHERE id = {request}")  # as Tryton's wizard makes them
    plant = Tryton(session).pull()
    assert [(order.state, order.quantity, order.inputs) for order in plant.orders] == [
        ("started", 100, {}),
        ("fixed", 200, {"MILK": 190, "SUGAR": 12}),
    ]
    assert (plant.items["MILK"].stock, plant.issues, len(plant.receipts)) == (1905, [], 1)
    assert "production requests (1) are left out" in plant.notes[0]


def test_an_order_with_several_steps_goes_to_a_centre_that_has_them_all(books, session):
    hall = books.create("production.work.center", name="Hall")
    parts = [books.find("production.work.center", name=name) for name in ("Mixer", "Filler 2")]
    books.call("production.work.center", "write", parts, {"parent": hall})
    books.product("DRINK", "Drink", "u", "1", producible=True)
    steps = [books.find("production.routing.operation", name=name) for name in ("Mixing", "Filling")]
    books.bill(books.line("DRINK", 49), [books.line("MILK", 10)], *steps)
    assert Tryton(session).pull().items["DRINK"].making.lines == ["Hall"]
    books.press("production", order := written(books, session, "DRINK", "Filler 2", 1), "wait")
    assert books.read("production", order, "work_center") == hall
    (found,) = Tryton(session).pull().orders
    assert "Filler 2" in found.lines
    assert found.quantity == 1, "Tryton alone rounds 49 * (1 / 49) down to 0."


def test_a_receipt_that_arrives_during_the_pull_counts_once(books, session, monkeypatch):
    arriving = [books.move(books.line("LID", 500), "Lost and Found", "STO", 0)]

    def arrive(site):
        if arriving:
            books.press("stock.move", arriving.pop(), "do")
        return productions.open_productions(site)

    monkeypatch.setattr("planwell_client.connectors.tryton.open_productions", arrive)
    plant = Tryton(session).pull()
    assert (plant.items["LID"].stock, flows(books, plant.receipts)) == (20500, [("MILK", 3, 1000)])


def test_a_long_table_comes_whole_in_pages(session):
    found = [row["id"] for row in session.rows("ir.model", [], "name")]
    assert len(set(found)) == len(found) == session.call("ir.model", "search_count", []) > 60


def test_an_expired_session_is_renewed(trytond, session):
    alter(trytond, "UPDATE ir_session SET create_date = '2000-01-01 00:00:00', write_date = NULL")
    logins = trytond.log.read_text().count("login succeeded")
    assert Tryton(session).pull().items["MILK"].stock == 2000
    assert trytond.log.read_text().count("login succeeded") == logins + 1


def test_errors_that_come_as_http_200_are_told_in_plain_words(books, session):
    with pytest.raises(ConnectorError, match=r"refused production\.create: The number of digits .*100\.5"):
        books.create("production", **books.line("CUP", 100.5))
    with pytest.raises(ConnectorError, match=r"refused product\.template\.create: You are not allowed to"):
        session.call("product.template", "create", [{"name": "Cheese"}])
    with pytest.raises(ConnectorError, match=r"server failed with 'absent'\. Its log has the details\.$"):
        session.call("product.uom", "read", [1], ["absent"])
