"""frePPLe's workbooks as a plan."""

import datetime as dt

import pytest

from app.planning.kinds import parse_plan
from app.planning.lot_sizing.arrays import arrays_of
from tests.files.models.samples import by_id, joinery, model, noted, on_lines, plan, refused

OPERATION = ["name", "type", "item", "location", "duration", "duration per unit", "priority"]
ALONE = {"operation_material": None, "manufacturing_order": None}


def test_recipes_and_times_are_for_one_unit_of_the_item():
    document = plan(joinery())
    assert {id_: item["recipe"] for id_, item in by_id(document, "items").items()} == {
        "shelf": {"board": 3, "peg": 8},
        "board": {"plank": 0.25},
    }
    held = pytest.approx((3 * 8 + 8 * 0.1) * 0.25 / 365 * by_id(document)["shelf"]["lead_time"]["days"], rel=0.01)
    assert on_lines(document) == {
        ("saw", "board"): {"item": "board", "unit_time": 1, "setup_time": 15},
        ("bench", "shelf"): {"item": "shelf", "unit_time": 10, "unit_cost": held, "uses": {"crew": 2}},
    }
    assert by_id(document, "resources")["crew"]["count"] == 3
    assert [(run["id"], run["item"], run["quantity"]) for run in document["fixed_runs"]] == [("M1", "board", 20)]


def test_the_lowest_priority_of_a_calendar_wins():
    [calendar] = plan(joinery())["calendars"]
    assert (list(calendar["week"]), calendar["closed"]) == (["mon", "tue", "wed", "thu", "fri"], ["2027-03-05"])
    assert calendar["week"]["mon"] == [["07:00", "11:00"], ["12:00", "16:00"]]


def test_stock_is_pooled_and_orders_are_due_sooner_by_their_transport():
    document = plan(joinery())
    assert [(each["id"], each["due"], each["quantity"]) for each in document["orders"]] == [
        ("A", "2027-03-04", 45),
        ("B", "2027-03-10", 20),
    ]
    products = by_id(document)
    assert (products["shelf"]["initial_stock"], products["peg"]["lead_time"], products["peg"]["lot_size"]) == (
        5,
        {"days": 2},
        500,
    )


def test_a_step_without_a_resource_is_lead_time_at_the_pace_of_the_calendar():
    assert by_id(plan(joinery()))["shelf"]["lead_time"]["days"] == pytest.approx(2 / (39 * 8 / 56), abs=0.001)


@pytest.mark.parametrize(
    ("duration", "other", "parameter", "minutes"),
    [
        (5400, 60, None, 90),
        ("01:30:00", 60, None, 90),
        ("1 01:30:00", 60, None, 1530),
        (dt.timedelta(hours=30), 0, None, 1800),
        (2, dt.time(0, 1), None, 2880),
        (2, 0, "true", 2880),
        (120, dt.time(0, 1), "false", 2),
    ],
)
def test_durations(duration, other, parameter, minutes):
    parameters = [["name", "value"], *([["excel_duration_in_days", parameter]] if parameter else [])]
    operations = [OPERATION, ["cut", "time_per", "board", "works", duration, other]]
    files = joinery(
        operation=operations,
        parameter=parameters,
        operation_resource=[["operation", "resource"], ["cut", "saw"]],
        **ALONE,
    )
    assert on_lines(plan(files))["saw", "board"]["setup_time"] == minutes


def test_buckets_of_quantity_and_of_time_limit_what_they_do_in_frepple():
    resources = [
        ["name", "type", "location", "maximum", "maximum calendar"],
        ["saw", "buckets", "works", None, "boards"],
        ["bench", "buckets_week", "works", 2, None],
        ["crew", "infinite"],
    ]
    loads = [["operation", "resource", "quantity"], ["cut", "saw", 4], ["join", "bench", 600], ["join", "crew", 1]]
    buckets = [
        ["calendar", "value", "saturday", "sunday", "start time", "end time"],
        ["days", 1, False, False, "08:00:00", "16:00:00"],
        ["boards", 900, False, False],
    ]
    calendars = [["name", "default"], ["days", 0], ["boards", 0]]
    document = plan(joinery(resource=resources, operation_resource=loads, calendar=calendars, calendar_bucket=buckets))
    weekly = {line.id: line.capacity[-1] for line in arrays_of(parse_plan(document)[1]).lines}
    units = {item: weekly[line] / each["unit_time"] for (line, item), each in on_lines(document).items()}
    assert units == pytest.approx({"board": 900, "shelf": 2 * 40 * 6})


def test_a_group_has_the_time_of_its_members():
    resources = [
        ["name", "location", "owner"],
        ["saw"],
        ["bench"],
        ["crew"],
        ["1", "works", "crew"],
        ["2", "works", "crew"],
    ]
    loads = [["operation", "resource"], ["cut", "saw"], ["join", "bench"], ["join", "crew"]]
    assert by_id(plan(joinery(resource=resources, operation_resource=loads)), "resources")["crew"]["count"] == 2


def test_alternatives_with_the_same_materials_are_lines_to_choose_from():
    operations = [
        OPERATION,
        *([name, "time_per", "board", "works", 0, 60, n] for n, name in enumerate(["never", "a", "b", "c"])),
    ]
    flows = [["operation", "item", "quantity"], ["a", "plank", -1], ["b", "plank", -1], ["c", "plank", -2]]
    loads = [["operation", "resource"], ["a", "saw"], ["b", "bench"], ["c", "crew"]]
    found = model(
        joinery(operation=operations, operation_material=flows, operation_resource=loads, manufacturing_order=None)
    )
    assert [line for line, item in on_lines(found.imported.document) if item == "board"] == ["saw", "bench"]
    assert (noted(found, "other materials"), noted(found, "priority 0")) == (["c"], ["never"])


def test_what_has_no_place_in_a_plan_is_listed():
    flows = [
        ["operation", "item", "quantity", "effective end"],
        ["join", "board", -3],
        ["join", "peg", -8, "2026-01-01"],
        ["join", "plank", 1],
    ]
    found = model(joinery(operation_material=flows, skill=[["name"], ["gluing"]]))
    assert by_id(found.imported.document)["shelf"]["recipe"] == {"board": 3}
    assert [noted(found, words) for words in ("not effective", "by-products", "no table")] == [
        ["join"],
        ["plank"],
        ["skill"],
    ]


def test_an_old_model_without_a_current_date_starts_with_its_orders():
    sales = [["name", "item", "quantity", "due"], ["A", "shelf", 1, "2019-05-06"], ["B", "shelf", 1, "2019-09-03"]]
    horizon = plan(joinery(parameter=None, sales_order=sales, manufacturing_order=None))["horizon"]
    assert horizon == {"start": "2019-05-06", "days": 14, "weeks": 16}


@pytest.mark.parametrize(
    ("sheets", "code", "place"),
    [
        ({"buffer": [["item", "onhand"], ["shelves", 1]]}, "unknown_reference", "buffer, row 2, column A"),
        ({"location": [["name", "available"], ["works", "nights"]]}, "unknown_reference", "location, row 2, column B"),
        ({"parameter": [["name", "value"], ["currentdate", "soon"]]}, "invalid_date", "parameter, row 2, column B"),
        ({"item_supplier": [["item", "lead time"], ["peg", "a week"]]}, "wrong_type", "item supplier, row 2, column B"),
    ],
)
def test_a_fault_names_its_cell(sheets, code, place):
    assert [(fault.code, fault.place) for fault in refused(joinery(**sheets))] == [(code, place)]


def test_an_order_of_the_size_maximum_takes_the_fixed_duration_again():
    operations = [["name", "item", "duration", "size maximum"], ["cut", "board", 7200, 20], ["join", "shelf", 0, None]]
    document = plan(joinery(operation=operations))
    saw = on_lines(document)["saw", "board"]
    assert (saw["unit_time"], saw.get("setup_time")) == (120 / 20 / 4, None)


def test_a_materials_fixed_quantity_and_offset():
    flows = [
        ["operation", "item", "quantity", "fixed quantity", "offset"],
        ["join", "peg", None, -50, None],
        ["cut", "plank", -1, -9, None],
        ["cut", "board", 4, None, "2 00:00:00"],
    ]
    found = model(joinery(operation_material=flows, location=None))
    items = by_id(found.imported.document)
    assert (items["shelf"]["recipe"], items["board"]["lead_time"]) == ({"peg": 2}, {"days": 2})
    assert noted(found, "fixed quantities") == ["plank"]


def test_a_safety_stock_may_come_from_a_calendar():
    buffers = [["item", "minimum", "minimum calendar"], ["shelf", 3, "least"]]
    calendars = [["name", "default value"], ["days", 0], ["least", 12]]
    assert by_id(plan(joinery(buffer=buffers, calendar=calendars)))["shelf"]["safety_stock"] == 12


def test_forecasts_add_up_over_customers_and_an_override_beats_the_baseline():
    rows = [
        ["item", "customer", "start date", "end date", "forecast baseline", "forecast override"],
        ["shelf", "A", "2027-02-01", "2027-03-01", 70, None],
        ["shelf", "A", "2027-06-01", "2027-07-01", 70, 90],
        ["shelf", "B", "2027-06-01", "2027-07-01", 5, -1],
        ["shelf", "C", "2027-06-01", "2027-07-01", 5, 0],
    ]
    document = plan(joinery(forecast_plan=rows))
    assert document["forecasts"] == [{"item": "shelf", "from": "2027-06-01", "to": "2027-06-30", "quantity": 95}]
    assert document["horizon"]["weeks"] == 16


def painted(*rules):
    colours = ("lightred", "red", "white")
    return joinery(
        item=[["name"], *([each] for each in colours)],
        resource=[["name", "location", "setup matrix"], ["booth", "works", "paint"]],
        operation=[["name", "type", "item", "duration per unit"], *([each, "time_per", each, 60] for each in colours)],
        operation_resource=[["operation", "resource", "setup"], *([each, "booth", each] for each in colours)],
        setup_rule=[["setup matrix", "priority", "from setup", "to setup", "duration", "cost"], *rules],
        sales_order=[["name", "item", "quantity", "due"], ["A", "red", 5, "2027-03-02"]],
        **dict.fromkeys(("operation_material", "buffer", "item_supplier", "item_distribution", "manufacturing_order")),
    )


def test_the_first_setup_rule_that_matches_gives_the_changeover():
    rules = (
        ["paint", 3, None, "white", 3600, 7],
        ["paint", 2, ".*red", "*red", 600, 0],
        ["paint", 1, "(a+)+", "x", 0, 0],
    )
    found = model(painted(*rules))
    [booth] = found.imported.document["lines"]
    assert booth["changeovers"] == {
        "lightred": {"red": 10, "white": 60},
        "red": {"lightred": 10, "white": 60},
        "white": {"lightred": 60, "red": 60},
    }
    assert (booth["changeover_costs"]["red"], booth["carry_over"]) == ({"white": 7}, True)
    assert (noted(found, "no rule"), noted(found, "patterns")) == (
        ["white to red", "white to lightred"],
        ["(a+)+ to x"],
    )


def test_a_changeover_of_more_than_a_day_needs_weekly_periods():
    assert plan(painted(["paint", 1, None, None, 36000, 0]))["horizon"]["days"] == 0


def test_an_alternative_resource_is_a_further_line():
    loads = [["operation", "resource", "name", "priority"], ["cut", "bench", "cutter", 2], ["cut", "saw", "cutter", 1]]
    document = plan(joinery(operation_resource=loads))
    assert [on_lines(document)[line, "board"]["unit_time"] for line in ("saw", "bench")] == [1, 1]
    assert [run["line"] for run in document["fixed_runs"]] == ["saw"]
