"""A morning's exports of output, sales and stock."""

import pytest

from tests.files.exports.test_mappings import actuals
from tests.files.sheets import faults


@pytest.mark.parametrize(
    ("name", "export"),
    [
        ("export.csv", "Product,Lot,Expiration Date,Quantity On Hand\nA100,L1,2027-03-20,5\nTotal,,,5"),
        ("Bestand 0703.csv", "Artikel;MHD;Menge;ME\nA100;20270320;5;ST"),
        ("stock.csv", "SKU,Best before,Qty,Status\nA100,20/03/2027,5,\nA100,21/03/2027,4,Blocked"),
    ],
)
def test_usable_stock_keeps_its_date_of_expiry(name, export):
    assert actuals({name: export}) == {"counted": [{"item": "A100", "quantity": 5, "usable_until": "2027-03-20"}]}


def test_what_was_produced_counts_and_not_what_was_planned_or_cancelled():
    export = "Product,Quantity,Quantity produced,State,End date\nA100,100,90,Done,2027-03-02\nA100,50,50,Cancelled,\n"
    assert actuals({"production.csv": export}) == {"made": [{"item": "A100", "period": "2027-03-02", "quantity": 90}]}


def test_deliveries_may_be_ours_or_a_suppliers_and_are_asked_about():
    files = {"deliveries.csv": "Item,Ordered qty,Delivered qty\nA100,100,90"}
    [fault] = faults(lambda: actuals(files))
    assert actuals(files, fault.mapping) == {"sold": [{"item": "A100", "quantity": 90}]}


def test_tonnes_and_kilograms_of_stock_are_never_added_up():
    files = {"stock.csv": "SKU,Qty,UoM\n4711,2,t\n4711,4,kg"}
    assert [fault.code for fault in faults(lambda: actuals(files))] == ["mixed_units"]
    counted = actuals(files, {"factors": [{"factor": 1000, "where": {"unit": "t"}}]})["counted"]
    assert [each["quantity"] for each in counted] == [2000, 4]
