"""A morning on the page: exports are checked and corrected, the plan is rolled and solved, and its lists are opened."""

import io
import re

import openpyxl
import pytest
from playwright.sync_api import expect

from tests.files.models.samples import creamery
from tests.files.sheets import CLEAN
from tests.web.steps import (
    BREAD,
    assert_accessible,
    downloaded,
    open_solved,
    open_stored,
    press,
    stored_plan,
    tab,
    upload,
    visit,
)

pytestmark = pytest.mark.thorough

DATED = {name: value for name, value in BREAD.items() if name != "periods"} | {
    "horizon": {"start": "2090-03-13", "days": 4},
    "items": [{"id": "rye", "holding_cost": 1, "lost_sale_cost": 20}],
    "orders": [{"id": "SO-1", "item": "rye", "due": "2090-03-14", "quantity": 40}],
}
EXPORT = b"""Order;Item;Due;Quantity;Crates;Depot
SO-1;4711;14/03/2090;999;4;North
SO-2;4711;15/03/2090;999;3;North
SO-3;4711;16/03/2090;999;7;South
"""


def add_rule(page, rule, choices, texts):
    expect(page.locator(".reading")).to_have_attribute("aria-busy", "false")
    press(page, "Add a rule")
    dialog = page.get_by_role("dialog")
    for label, choice in {"Rule": rule, **choices}.items():
        dialog.get_by_label(label, exact=True).select_option(label=choice)
    for label, text in texts.items():
        dialog.get_by_label(label).fill(text)
    press(page, "Add the rule")


def test_a_morning_from_the_exports_to_the_lists(page, site):
    earlier = open_solved(page, site, DATED)
    tab(page, "Daily update")
    upload(page, "Choose files of actuals", [("Counted.csv", b"Item;Quantity\nrye;15\n")])
    expect(page.get_by_text("1 of 1 row read")).to_be_visible()
    press(page, "Roll forward")
    expect(page.get_by_text(re.compile("rolled forward to Tue,? 14 Mar 2090"))).to_be_visible()

    upload(page, "Choose files of demand", [("orders.csv", EXPORT)])
    expect(page.get_by_role("button", name="Update the demand")).to_be_disabled()
    add_rule(page, "Translate an id or a word", {"Column": "Item"}, {"The file says": "4711", "The plan calls": "rye"})
    expect(page.get_by_text("quantity 2,997 in all")).to_be_visible()
    page.get_by_label("Role of Crates").select_option("quantity")
    add_rule(page, "Convert a unit", {}, {"Times": "10"})
    add_rule(page, "Leave out some rows", {"Column": "Depot"}, {"Another value": "South"})
    expect(page.get_by_text("quantity 70 in all")).to_be_visible()
    assert_accessible(page)
    press(page, "Save the mapping")
    page.get_by_label("Name", exact=True).fill("Open orders")
    press(page, "Save")
    press(page, "Update the demand")
    expect(page.get_by_text("The demand is updated.")).to_be_visible()
    press(page, "Solve the updated plan")
    page.get_by_role("link", name="Print the lists").click()
    expect(page.locator(".tabs [aria-current]").last).to_have_text("Lists to print")
    page.go_back()
    page.get_by_role("link", name="See what changed in the plan").click()
    assert f"compare={earlier['id']}" in page.url
    plan = stored_plan(page, site)
    assert plan["horizon"]["start"] == "2090-03-14"
    assert [(order["id"], order["quantity"]) for order in plan["orders"]] == [("SO-1", 40), ("SO-2", 30)]

    tab(page, "Daily update")
    upload(page, "Choose files of demand", [("next.csv", EXPORT.replace(b";3;", b";5;"))])
    expect(page.get_by_text("quantity 90 in all")).to_be_visible()


def test_an_error_offers_the_mapping_that_mends_it(page, site):
    open_stored(page, site, DATED, "update")
    rows = b"Order;Item;Due;Quantity\nSO-1;rye;14/03/2090;5\nSO-2;cake;14/03/2090;6\n"
    upload(page, "Choose files of demand", [("orders.csv", rows)])
    press(page, "Use that mapping")
    press(page, "Update the demand")
    expect(page.get_by_text("The demand is updated.")).to_be_visible()
    assert [order["quantity"] for order in stored_plan(page, site)["orders"]] == [5]


def test_several_csv_files_and_then_new_demand(page, site):
    visit(page, site)
    upload(page, "Choose files", [(f"{title}.csv", text.encode()) for title, text in CLEAN.items()])
    tab(page, "Daily update")
    upload(page, "Choose files of demand", [("export.csv", b"item;date;qty\n007;13/04/2027;99,5\n")])
    press(page, "Update the demand")
    expect(page.get_by_text("The demand is updated.")).to_be_visible()
    assert stored_plan(page, site)["items"][0]["demand"][1] == 99.5


def test_the_files_of_an_erp_become_a_plan_with_the_workbook_for_what_they_lack(page, site):
    visit(page, site)
    files = [(name, text.encode()) for name, text in creamery().items()]
    upload(page, "Choose files", [file for file in files if "settings" not in file[0]])
    expect(page.get_by_text("These files are read as an export of Odoo.")).to_be_visible()
    supplement = downloaded(page, "Download a workbook for what the files lack")
    book = openpyxl.load_workbook(io.BytesIO(supplement.path().read_bytes()))
    [row] = [row for row in book["Planwell settings"].iter_rows() if str(row[0].value).lower() == "start"]
    row[1].value = "2027-03-01"
    book.save(filled := io.BytesIO())
    upload(page, "Add files", [(supplement.suggested_filename, filled.getvalue())])
    expect(page.get_by_role("button", name="Planwell settings")).to_be_visible()
    press(page, "Save the plan")
    plan = stored_plan(page, site)
    assert (plan["horizon"]["start"], len(plan["orders"])) == ("2027-03-01", 4)


def test_files_in_no_known_layout_are_given_a_kind_and_mapped(page, site):
    files = {
        "a.csv": "item,holding cost\nrye,1\n",
        "b.csv": "line,capacity\noven,100\n",
        "c.csv": "line,item,Minutes each\noven,rye,2\n",
        "d.csv": "item,Mon,Tue\nrye,4,5\n",
    }
    visit(page, site)
    upload(page, "Choose files", [(name, text.encode()) for name, text in files.items()])
    page.get_by_label("Kind of plan").select_option("lot_sizing")
    for name, table in zip(files, ("items", "lines", "products", "demand"), strict=True):
        expect(page.locator(".reading")).to_have_attribute("aria-busy", "false")
        page.get_by_label(f"Read {name} as").select_option(label=f"Read as {table}")
        expect(page.get_by_label(f"Read {name} as")).to_have_count(0)
    page.get_by_role("button", name="c.csv as products").click()
    page.get_by_label("Role of Minutes each").select_option(label="Unit time")
    expect(page.locator(".reading .notice")).to_have_count(0)
    press(page, "Save the plan")
    plan = stored_plan(page, site)
    assert (plan["items"][0]["demand"], plan["lines"][0]["products"]) == ([4, 5], [{"item": "rye", "unit_time": 2}])


def test_a_remedy_for_a_missing_column_names_the_column_that_it_takes(page, site):
    open_stored(page, site, DATED, "update")
    upload(page, "Choose files of demand", [("orders.csv", b"Order;Item;Due;Trays;Boxes\nSO-1;rye;14/03/2090;5;60\n")])
    press(page, "Read Trays as the quantity")
    expect(page.get_by_text("quantity 5 in all")).to_be_visible()


def test_a_result_that_was_saved_with_a_broken_rule_is_the_one_to_roll_from(page, site):
    earlier = open_solved(page, site, DATED)
    solution = {"runs": [{"line": "oven", "period": "2090-03-13", "item": "rye", "quantity": 105}]}
    path = f"/v1/plans/{earlier['plan_id']}/jobs?wait=120"
    assert site.http.post(path, json={"task": "evaluate", "solution": solution}).json()["status"] == "invalid"
    page.reload()
    expect(page.get_by_text("There is a later one.")).to_be_visible()
    tab(page, "Daily update")
    press(page, "Roll forward as planned")
    expect(page.get_by_role("button", name="Roll further")).to_be_visible()
    assert stored_plan(page, site)["items"][0]["initial_stock"] == 105
