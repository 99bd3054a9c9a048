"""Rules of a real plant where they meet each other."""

import pytest

from app.planning.lot_sizing.kind import LOT_SIZING
from app.planning.lot_sizing.methods import auto
from app.planning.lot_sizing.methods.mip.exact import solve_exactly
from tests.planning.lot_sizing.by_hand import evaluate, faults_of, found, paid, plan_of, run
from tests.planning.lot_sizing.searches import searched
from tests.planning.lot_sizing.test_dates import arrays, day, on_calendar, on_horizon


@pytest.mark.parametrize(
    ("material", "cost"),
    [
        ({"lead_time": 1}, 40),
        ({"lead_time": 2, "receipts": [0, 12, 0]}, 40),
        ({"lead_time": 2, "receipts": [0, 100, 0]}, 100),
        ({"arrivals": [20, 20, 5]}, 45),
    ],
)
def test_a_negative_stock_of_a_material_is_made_good_and_every_delivery_is_paid(material, cost):
    materials = [{"id": "M", "initial_stock": -30, "unit_cost": 1, **material}]
    plan = plan_of([{"demand": [0, 0, 10], "recipe": {"M": 1}}], materials=materials)
    for method in (solve_exactly, auto.greedy_start):
        assert searched(method, plan).objective == pytest.approx(cost)


@pytest.mark.parametrize(
    ("window", "limits"),
    [(["00:00", "24:00"], [24, 34, 0]), (["04:00", "24:00"], [24, 30, 0]), (["06:00", "14:00"], [18, 18, 0])],
)
def test_overtime_ends_where_the_next_window_opens(window, limits):
    crew = {"id": "crew", "calendar": "c", "count": 2, "max_overtime": 20}
    week = {"mon": [window], "tue": [window]}
    made = arrays(on_calendar({"week": week}, {"days": 3}, {"max_overtime": 10}, resources=[crew]))
    assert made.lines[0].limit == limits
    assert made.resources["crew"].limit == [2 * limit for limit in limits]


@pytest.mark.parametrize("due", ["20270316", 20270316, "2027-W11", "2027-02-30", "2027-03-16T08:00"])
def test_a_due_date_in_another_form_is_refused_and_no_other_date_is_suggested(due):
    [fault] = faults_of(on_horizon([{}], {"days": 4}, orders=[{"id": "1", "item": "A", "due": due, "quantity": 1}]))
    assert fault.path == "orders[0].due"
    assert fault.message.endswith("written like 2027-03-15.")


def test_a_fixed_run_after_the_horizon_is_told_where_that_ends():
    [fault] = faults_of(on_horizon([{}], {"weeks": 1}, fixed_runs=[run("A", day(7), 1)]))
    assert "after the horizon, whose last day is 2027-03-21" in fault.message


def test_a_lot_that_expires_within_the_last_period_is_waste_however_its_date_is_written():
    for until in ("2027-03-24", "20270324"):
        item = {"initial_stock": [{"quantity": 5, "usable_until": until}], "waste_cost": 1}
        assert paid(evaluate(on_horizon([item], {"weeks": 2}))) == {"waste": 5}


def test_a_replay_shows_a_component_that_its_own_customers_have_taken():
    plan = LOT_SIZING.parse_plan(plan_of([{"demand": [0, 10], "recipe": {"B": 1}}, {"lost_sale_cost": 5}]))
    solution = LOT_SIZING.parse_solution({"runs": [run("B", 1, 10), run("A", 2, 10)]})
    replayed = LOT_SIZING.evaluate_in(plan, solution, {"demand": {"B": [4, 0]}})
    assert found(replayed.violations) == [("component_short", "items[1]")]


def test_settings_of_components_and_materials_that_cannot_be_meant_are_warned_of():
    material = {"id": "M", "safety_stock": 5, "lead_time": 2}
    plan = plan_of([{"demand": [0, 1], "recipe": {"B": 1, "M": 1}}, {"max_cover": 3}], materials=[material])
    assert found(LOT_SIZING.warnings(LOT_SIZING.parse_plan(plan))) == [
        ("cover_without_demand", "items[1].max_cover"),
        ("safety_stock_without_cost", "materials[0].safety_stock"),
        ("lead_time_beyond_horizon", "materials[0].lead_time"),
    ]


def test_lines_times_resources_are_limited_even_without_products():
    many = [{"id": str(n), "capacity": 1} for n in range(7100)]
    assert found(faults_of(plan_of([{}], lines=many, resources=many))) == [("too_large", "resources")]


def test_quantities_that_multiply_down_a_bill_are_limited():
    items = [{"recipe": {"B": 1e9}}, {"recipe": {"C": 1e12}}, {}]
    assert found(faults_of(plan_of(items))) == [("too_large", "items[0].recipe")]
