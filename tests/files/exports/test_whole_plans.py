"""A new plan whose demand is an export, among sheets in Planwell's own layout."""

import pytest

from tests.files.exports.samples import codes, demand, previewed, read, refused
from tests.files.sheets import CLEAN, cells

MASTER = {f"{title}.csv": text for title, text in CLEAN.items() if title != "Demand"}
DATED = MASTER | {"Plan.csv": "kind,lot_sizing\nhorizon.start,2027-03-01\nhorizon.weeks,2"}
LINES = "Order,Item,Qty,Due,Status\n1,crème,5,2027-03-02,Open\n2,007,6,2027-03-09,Open\n3,007,60,2027-03-09,Cancelled"


def twice(files):
    """The same with the mapping that its preview gives."""
    imported = read(files, None)
    assert read(files, None, previewed(files, None, purpose="plan").mapping).document == imported.document
    return imported


@pytest.mark.parametrize("lines", [LINES, LINES.replace("Item", "Towar").replace("crème", "CRÈME")])
def test_order_lines_are_read_as_they_would_update_it(lines):
    orders = twice(DATED | {"Orders.csv": lines}).plan.orders
    assert [(order.item, order.quantity) for order in orders] == [("crème", 5), ("007", 6)]
    assert demand(twice(DATED | {"Demand.csv": lines})) == [[0, 6], [5, 0]]


def test_the_items_column_is_found_where_the_demand_gives_the_periods():
    imported = twice(MASTER | {"Demand.csv": "Forecast\n\nTowar,W1,W2\n007,1,2\nCrème ,3,4"})
    assert (imported.plan.periods, demand(imported), codes(imported)) == (
        ["W1", "W2"],
        [[1, 2], [3, 4]],
        ["ids_matched"],
    )


def test_cancelled_lines_are_left_out_there_too():
    assert demand(twice(MASTER | {"Demand.csv": LINES.replace("Due", "Date")})) == [[0, 6], [5, 0]]


def test_a_mapping_names_the_exports_file_and_a_refusal_adds_to_it():
    files, mapping = DATED | {"VA05 0301.csv": f"{LINES}\n4,B7,1,2027-03-09,Open"}, {"table": "orders", "sheet": "VA05"}
    [fault] = refused(files, None, mapping)
    assert cells([fault]) == [("unknown_item", "VA05 0301.csv", 5, "B")]
    assert len(read(files, None, fault.mapping).plan.orders) == 2


SHIFT_TYPES = {"Shift types.csv": "id,minutes,hourly cost\ndesk,60,10"}
REPORT = "Date,Time,Offered,AHT\n2027-03-01,08:00,10,200\n2027-03-01,08:30,20,230\n2027-03-02,08:00,5,220"


@pytest.mark.parametrize("name", ["calls 0301.csv", "Forecast.csv"])
def test_an_interval_report_and_shift_types_make_a_plan(name):
    imported = twice(SHIFT_TYPES | {name: REPORT})
    plan = imported.plan
    assert (plan.start, plan.period_minutes, plan.queue.handling_seconds) == ("2027-03-01T08:00", 30, 220)
    assert [scenario.demand for scenario in plan.scenarios] == [[10, 20], [5, 0]]
    assert "queue.service level 0.8" in imported.file_warnings[0].message


def test_the_plans_own_settings_come_before_the_reports():
    settings = "period minutes,60\nstart,2027-03-01T07:00\nqueue.service level,0.9"
    plan = twice(SHIFT_TYPES | {"calls.csv": REPORT, "Plan.csv": settings}).plan
    assert ([scenario.demand for scenario in plan.scenarios], plan.queue.service_level) == ([[0, 30], [0, 5]], 0.9)


def test_the_period_suits_the_shifts_and_a_missing_handling_time_is_named():
    types = {"Shift types.csv": "id,minutes,hourly cost\ndesk,90,10"}
    imported = twice(types | {"calls.csv": "Start,Calls\n2027-03-01 08:00,10\n2027-03-01 09:00,20"})
    assert imported.plan.scenarios[0].demand == [5, 5, 10, 10]
    assert "no handling time" in imported.file_warnings[1].message


def test_a_report_of_people_needs_no_queue():
    plan = twice(SHIFT_TYPES | {"need.csv": "Start,Agents required\n2027-03-01 08:00,1\n2027-03-01 09:00,2"}).plan
    assert (plan.queue, plan.scenarios[0].demand) == (None, [1, 2])


def test_a_report_alone_asks_for_the_shift_types():
    [fault] = refused({"calls.csv": REPORT}, None)
    assert "Shift types" in fault.message


def test_a_factorys_list_of_products_is_proposed_as_the_items():
    files = {
        "Products.csv": "Product,Holding cost\nA,1\nB,2",
        "Demand.csv": "Product,Week 1,Week 2\nA,10,20\nB,5,5",
        "Machines.csv": "Machine,Capacity\nM1,100",
        "Rates.csv": "Product,M1\nA,10\nB,20",
    }
    fault = refused(files, None)[0]
    assert demand(read(files, None, fault.mapping)) == [[10, 20], [5, 5]]
