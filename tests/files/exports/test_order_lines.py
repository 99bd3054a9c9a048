"""Order lines as demand by period, or as orders."""

import copy
import datetime

import pytest

from tests.files.exports.samples import DATED, WEEKLY, codes, demand, read, refused, workbook
from tests.files.sheets import cells

EXPORTS = {
    "two a day": "Order,Item,Quantity,Date\nS1,A100,30,2027-03-01\nS2,A100,20,2027-03-01\nS3,A100,40,2027-03-10\n",
    "no orders' numbers": "item,date,qty\nA100,2027-03-01,30\nA100,2027-03-01,20\nA100,2027-03-14,40\n",
    "depots": "Item,Depot,2027-03-01,2027-03-08\nA100,North,30,25\nA100,South,20,15\nA100,Total,50,40\n",
    "two dates": "Order date,Order,SKU,Price,Qty,Due\n2027-02-01,1,A100,9,50,2027-03-02\n"
    "2027-02-01,2,A100,9,40,2027-03-09",
    "Polish": "Zamówienia;;\nData;01.03.2027;\n\nTowar;Ilość;Kiedy\nA100;50;02.03.2027\nA100;40;13.03.2027\nRazem;;\n",
    "SAP": "Verkaufsbeleg;Material;Auftragsmenge;Lieferdatum\n1;a100 ;50,000;20270302\n2;A100;40,5;20270309\n"
    "3;A100;0,5-;20270309\n",
    "weeks": "Product;KW;Menge\nSkyr 450 g;2027-W09;50\nSkyr 450 g;KW 10;40\n",
    "time stamps": "sku,ship date,units\n[A100] Skyr,2027-03-07T22:00:00Z,50\n[A100] Skyr,Mon 3/8/2027 7:05:09 AM,40\n",
    "statuses": "Order,Item,Qty,Due,Status\n1,A100,50,2027-03-01,Open\n2,gone,7,,Cancelled\n3,A100,40,2027-03-08,Held",
    "part delivered": "Order,Item,Ordered,Qty delivered,Due\n1,A100,60,10,2027-03-01\n2,A100,40,,2027-03-08\n",
    "open quantity": "Item,Ordered,Qty delivered,Open qty,Due\nA100,60,10,50,2027-03-01\nA100,40,0,40,2027-03-08\n",
    "continued": "Order,Due,Item,Qty\nS1,2027-03-01,A100,30\n,,A100,20\nS2,2027-03-08,A100,40\nPrinted on Monday\n",
    "overdue and later": "Order,Item,Qty,Due\n1,A100,50,2027-02-20\n2,A100,40,2027-03-08\n3,A100,9,2027-03-15\n",
    "a customer called Total": "Customer,Item,Qty,Due\nTotal,A100,50,2027-03-01\nX,A100,40,2027-03-08\nTotal,,90,\n",
}


@pytest.mark.parametrize("name", EXPORTS)
def test_lines_add_up_in_the_periods_that_hold_their_dates(name):
    before = copy.deepcopy(WEEKLY)
    assert demand(read(EXPORTS[name])) == [[50, 40.5 if name == "SAP" else 40], 0]
    assert before == WEEKLY


@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("depots", {"extra_row", "extra_column", "rows_added"}),
        ("Polish", {"column_assumed", "extra_row", "dates_grouped"}),
        ("SAP", {"ids_matched", "negative_quantity", "dates_grouped"}),
        ("statuses", {"statuses"}),
        ("part delivered", {"delivered_taken_off"}),
        ("continued", {"rows_continued", "extra_row", "rows_added"}),
        ("overdue and later", {"overdue", "after_horizon"}),
    ],
)
def test_whatever_is_assumed_or_left_out_is_said(name, said):
    assert set(codes(read(EXPORTS[name]))) == said


def test_a_plan_with_dates_takes_them_as_orders():
    export = "Client;Article;Qté;Date de livraison;Dépôt\nÉcole;A100;12,5;13/03/2027;Nord\n;0004711;3;02/03/2027;Sud\n"
    assert read(export, DATED).document["orders"] == [
        {"id": "row 2", "item": "A100", "due": "2027-03-13", "quantity": 12.5, "customer": "École"},
        {"id": "row 3", "item": "4711", "due": "2027-03-02", "quantity": 3},
    ]
    numbered = "Order,Item,Qty,Due\nS,A100,1,2027-03-02\nS,A100,1,2027-03-02\nS/2,A100,1,2027-02-02\n"
    imported = read(numbered, DATED)
    assert [order.id for order in imported.plan.orders] == ["S", "S/3", "S/2"]
    assert codes(imported) == ["ids_numbered", "rows_repeated"]
    assert ("overdue_order", "export.csv", 4, "D") in cells(imported.plan_warnings)


@pytest.mark.parametrize("dates", [("02/03/2027", "09/03/2027"), ("3/2/27", "3/9/27"), ("02.03.2027", "03.11.2027")])
def test_dates_that_fit_the_horizon_in_one_reading_only(dates):
    export = f"item,due,qty\nA100,{dates[0]},50\nA100,{dates[1]},40\n"
    if dates[1] == "03.11.2027":  # each reading puts one of the two in March
        assert {fault.code for fault in refused(export)} == {"ambiguous_date"}
    else:
        assert (demand(read(export))[0], codes(read(export))[0]) == ([50, 40], "date_order_assumed")


def test_a_date_that_shows_its_order_beats_the_horizon():
    export = "item,due,qty\nA100,03/02/2027,50\nA100,13/03/2027,40\n"
    assert "overdue" in codes(read(export))


def test_figures_that_stay_from_before_are_pointed_out_and_can_be_cleared():
    plan = WEEKLY | {"items": [item | {"demand": 7} for item in WEEKLY["items"]]}
    imported = read(export := "Order,Item,Qty,Due\n1,A100,50,2027-03-01\n", plan)
    [warning] = imported.file_warnings
    assert (demand(imported), "21 units" in warning.message) == ([[50, 7], 7], True)
    assert demand(read(export, plan, warning.mapping)) == [[50, 0], [0, 0]]


def test_cases_and_kilograms_are_never_added_up():
    export = "Item,Qty,UoM,Due\n4711,2,case,2027-03-01\n4711,5,KG,2027-03-01\n"
    assert cells(refused(export)) == [("mixed_units", "export.csv", 1, "C")]
    assert demand(read(export, mapping={"factors": [{"factor": 12, "where": {"unit": "case"}}]}))[1] == [29, 0]
    assert "other_unit" in codes(read("Item,Qty,UoM,Due\n4711,2,case,2027-03-01\n"))


def test_a_file_for_another_time_or_without_open_lines_is_refused():
    assert [f.code for f in refused("Order,Item,Qty,Due\n1,A100,5,2026-03-01\n")] == ["outside_horizon"]
    [fault] = refused(closed := "Item,Qty,Due,Status\nA100,5,2027-03-01,Shipped\n")
    assert (fault.code, demand(read(closed, mapping=fault.mapping))[0]) == ("nothing_kept", [5, 0])


def test_faults_name_their_cells():
    export = "Order,Item,Qty,Due\n1,A100,#N/A,2027-03-01\n2,A100,4,31/02/2027\n3,A100,,2027-03-01\n4,,1,2027-03-01\n"
    assert sorted(cells(refused(export))) == [
        ("broken_cell", "export.csv", 2, "C"),
        ("invalid_date", "export.csv", 3, "D"),
        ("missing_field", "export.csv", 4, "C"),
        ("missing_field", "export.csv", 5, "B"),
    ]
    assert cells(refused("item,2027-03-01,2027-03-08\n4711,1,2\nA100,1,-2\n"))[0][2:] == (3, "C")


def test_a_workbook_has_numbers_for_ids_and_cells_for_dates():
    rows = [["Open orders"], [], ["Pos", "Code", "Qty", "Due"], [4711, 4711, 5, datetime.datetime(2027, 3, 9, 14, 30)]]
    rows += [[n, "A100", 4711, 46448] for n in (2, 3)]
    assert demand(read({"export.xlsx": workbook(Notes=[["Monday"]], Lines=rows)})) == [[9422, 0], [0, 5]]
