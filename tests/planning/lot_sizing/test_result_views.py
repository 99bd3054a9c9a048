"""The tables, charts and edits of a real plant's result."""

import copy

import pytest

from app.files.result_view import view_of
from app.planning.core.faults import InvalidInput
from app.planning.core.views import Edit, plain
from app.planning.lot_sizing.kind import LOT_SIZING
from tests.planning.lot_sizing.by_hand import evaluate, order, plan_of, result_of, run

SAT, SUN, WEEK = "2027-03-20", "2027-03-21", "2027-03-22"
RELEASED = ["Line", "Period", "Item", "Quantity", "Pinned", "Sequence", "Changeover", "Start", "End", "Reference"]


def plant(**more):
    hours = [["06:00", "10:00"], ["12:00", "14:00"]]
    plan = plan_of(
        [{"name": "Custard", "unit": "cases", "lost_sale_cost": 9, "recipe": {"M": 1}}],
        line={"capacity": None, "calendar": "C", "uses": {"crew": 2}},
        time_unit="hour",
        horizon={"start": SAT, "days": 2, "weeks": 1},
        calendars=[{"id": "C", "week": dict.fromkeys(("sat", "sun", "mon"), hours)}],
        resources=[{"id": "crew", "count": 3, "calendar": "C"}],
        materials=[{"id": "M", "supplier": "Farm", "lead_time": {"days": 1}, "initial_stock": 5}],
        orders=[{"id": "SO1", "item": "A", "due": SAT, "quantity": 6}],
        **more,
    )
    del plan["periods"]
    return plan


def view(plan, *runs, deliveries=()):
    return view_of(LOT_SIZING.parse_plan(plan), result_of(plan, *runs, deliveries=deliveries))


def rows(shown, title):
    [table] = [table for table in shown.tables if table.title == title]
    return [dict(zip(table.columns, map(plain, row), strict=True)) for row in table.rows]


def test_the_tables_hold_what_a_planner_releases():
    shown = view(plant(), run("A", SAT, 5), deliveries=[order(WEEK, 2)])
    [made] = rows(shown, "Production orders")
    assert list(made) == [*RELEASED, "Starts at", "Ends at", "Unit", "Item name"]
    assert (made["Starts at"], made["Ends at"], made["Reference"][:3]) == (f"{SAT} 06:00", f"{SAT} 13:00", "PW-")
    assert [(row["Status"], row["Short"]) for row in rows(shown, "Customer orders")] == [("short", 1)]
    assert [(row["Cost"], row["Cause"]) for row in rows(shown, "Exceptions")] == [(9, "supplier lead time")]
    assert [(row["Order on"], row["Needed on"]) for row in rows(shown, "Purchase proposals")] == [(SUN, WEEK)]
    assert [row["Peak"] for row in rows(shown, "Resource load")] == [2, 0, 0]
    indicators = {each.name: each.value for each in shown.indicators}
    assert (indicators["Bottleneck"], indicators["Orders on time"]) == ("L, 17%", "0 of 1")


def test_a_crew_that_is_too_small_at_its_peak_is_in_the_headline():
    plan = plant()
    plan["resources"][0]["count"] = 1
    assert ("crew, at once", "needs 2, has 1") in [(i.name, i.value) for i in view(plan, run("A", SAT, 1)).indicators]


def test_a_plan_without_dates_keeps_its_columns_and_its_empty_references():
    shown = view(plan_of([{}, {}]), run("A", 1, 5, id="MO1"), run("B", 1, 5))
    assert [(list(row), row["Reference"]) for row in rows(shown, "Production orders")] == [
        (RELEASED, "MO1"),
        (RELEASED, None),
    ]


def test_the_gantt_chart_follows_the_clock():
    gantt = view(plant(), run("A", SUN, 5)).charts[0]
    assert [(round(24 * bar.start), round(24 * bar.end)) for bar in gantt.bars] == [(30, 34), (36, 37)]
    assert gantt.ticks[1] == (1, f"Sun {SUN}")


def test_a_comparison_names_the_orders_that_fare_otherwise():
    changes = LOT_SIZING.compare(result_of(plant(), run("A", SAT, 5)), result_of(plant(), run("A", SAT, 2)))
    assert [(each["order"], each["short"]["change"]) for each in changes["orders"]] == [("SO1", 3)]
    assert [(each["id"], each["used"]["change"]) for each in changes["loads"]] == [("L", -3), ("crew", -6)]


def edited(plan, runs, what, at, value):
    plan, solution = copy.deepcopy((plan, {"runs": runs}))
    LOT_SIZING.tables.change(plan, solution, Edit(what, at), value)
    return plan, solution["runs"]


@pytest.mark.parametrize(("t", "units"), [(0, 20), (0, 7), (0, 6), (1, 0), (2, 3)])
def test_an_edit_sets_all_the_demand_of_a_period_and_of_no_other(t, units):
    plan = plant(forecasts=[{"item": "A", "from": "2027-03-19", "to": "2027-03-30", "quantity": 30}])
    plan["items"][0]["demand"] = 1
    demand = [9, 3, 15]
    assert evaluate(plan).report["items"][0]["demand"] == demand
    changed, _ = edited(plan, [], "demand", ("A", [SAT, SUN, WEEK][t]), units)
    assert evaluate(changed).report["items"][0]["demand"] == [*demand[:t], units, *demand[t + 1 :]]


def test_demand_cannot_be_set_below_the_customer_orders():
    with pytest.raises(InvalidInput, match="make up 6 of the demand"):
        edited(plant(), [], "demand", ("A", SAT), 5)


RELEASED_TWICE = [run("A", "2027-03-01", 2, id="MO1"), run("A", SAT, 1, id="MO2")]
BOTH = [run("A", SAT, 2, id="MO1"), run("A", SAT, 1, id="MO2")]


@pytest.mark.parametrize(("row", "units", "left"), [(0, 3, [3, 1]), (1, 3, [2, 3]), (0, 0, [1]), (1, 0, [2])])
def test_each_of_two_fixed_runs_in_one_place_is_edited_alone(row, units, left):
    plan = plant(fixed_runs=RELEASED_TWICE)
    edit = view(plan, *BOTH).tables[0].rows[row][3].edit
    plan, runs = edited(plan, BOTH, edit.what, edit.at, units)
    assert [each["quantity"] for each in runs] == [each["quantity"] for each in plan["fixed_runs"]] == left
    assert evaluate(plan, *runs).violations == []


def test_two_fixed_runs_become_one_when_they_are_released_and_it_can_be_pinned_again():
    plan, runs = edited(plant(fixed_runs=RELEASED_TWICE), BOTH, "pin", ("L", SAT, "A"), False)
    assert (plan["fixed_runs"], runs) == ([], [run("A", SAT, 3, id="MO1")])
    plan, runs = edited(plan, runs, "pin", ("L", SAT, "A"), True)
    assert (plan["fixed_runs"], evaluate(plan, *runs).violations) == (runs, [])
