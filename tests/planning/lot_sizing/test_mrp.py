"""The method `mrp` on plans worked out by hand and on drawn ones, and the saving over it."""

import pytest

from app.planning.core.options import Options
from app.planning.core.search import Search
from app.planning.lot_sizing.kind import LOT_SIZING
from app.planning.lot_sizing.methods.mrp.job import plan_requirements
from app.planning.lot_sizing.presentation.summary import summary
from tests.planning.lot_sizing.by_hand import found, plan_of, run
from tests.planning.lot_sizing.tiny_plans import tiny_plan
from tests.planning.lot_sizing.tiny_plants import tiny_plant


def solved(raw, method="mrp", **options):
    return Search(LOT_SIZING, LOT_SIZING.parse_plan(raw), Options(method=method, time_limit=1e5, **options)).run()


def made(result):
    return sorted((r["item"], int(r["period"]), r["quantity"]) for r in result.solution["runs"])


def test_requirements_are_netted_offset_and_rounded_down_the_bill():
    parent = {"demand": [0, 0, 0, 25, 10], "initial_stock": 5, "lead_time": 1, "lot_multiple": 15, "recipe": {"B": 2}}
    part = {"lead_time": 1, "min_lot": 70, "recipe": {"M": 1}}
    result = solved(plan_of([parent, part], materials=[{"id": "M", "lot_size": 50, "lead_time": 1}]))
    assert made(result) == [("A", 3, 30), ("B", 2, 70)]
    assert result.solution["deliveries"] == [{"material": "M", "period": "2", "lots": 2}]
    assert (result.status, result.bound, result.stop_reason) == ("feasible", None, "finished")


def test_a_lot_covers_the_periods_that_are_cheaper_to_hold_than_to_set_up():
    result = solved(plan_of([{"demand": [10] * 6, "holding_cost": 1}], product={"setup_cost": 45}))
    assert made(result) == [("A", 1, 30), ("A", 4, 30)]


def test_an_overflow_is_pulled_ahead_within_the_shelf_life_then_worked_in_overtime_then_served_late():
    item = {"demand": [0, 0, 33, 0], "shelf_life": 1, "backlog_cost": 1}
    result = solved(plan_of([item], line={"capacity": 10, "max_overtime": [0, 0, 5, 0]}))
    assert made(result) == [("A", 2, 10), ("A", 3, 15), ("A", 4, 8)]


def test_a_full_line_serves_the_dearest_demand_before_any_safety_stock():
    cheap = {"demand": [8], "lost_sale_cost": 2}
    dear = {"demand": [6], "lost_sale_cost": 9, "safety_stock": 5, "shortfall_cost": 1}
    assert made(solved(plan_of([cheap, dear], line={"capacity": 10}))) == [("A", 1, 4), ("B", 1, 6)]


def test_what_keeps_is_pulled_ahead_to_leave_room_for_what_does_not():
    result = solved(plan_of([{"demand": [0, 10]}, {"demand": [0, 10], "shelf_life": 0}], line={"capacity": 10}))
    assert made(result) == [("A", 1, 10), ("B", 2, 10)]


def test_an_order_is_cut_to_the_material_that_can_be_there():
    items = [{"demand": [10, 10], "lost_sale_cost": 5, "recipe": {"B": 1}}, {"recipe": {"M": 2}}]
    result = solved(plan_of(items, materials=[{"id": "M", "initial_stock": 8, "lead_time": 1}]))
    assert made(result) == [("A", 1, 4), ("A", 2, 10), ("B", 1, 4), ("B", 2, 10)]


def test_runs_are_ordered_by_their_changeovers():
    times = {"A": {"B": 9, "C": 9}, "B": {"A": 8, "C": 1}, "C": {"A": 1, "B": 9}}
    result = solved(plan_of([{"demand": [1]}] * 3, line={"changeovers": times}))
    assert [r["item"] for r in result.solution["runs"]] == ["B", "C", "A"]


def test_a_cheaper_start_does_not_pass_as_the_mrp_run():
    raw = plan_of([{"demand": [5], "lost_sale_cost": 1}], product={"setup_cost": 50})
    assert solved(raw, solution={"runs": []}).objective == 50


@pytest.mark.parametrize("draw", [tiny_plan, tiny_plant])
def test_it_breaks_no_rule_but_for_what_it_cannot_supply(draw):
    valid = 0
    for seed in range(150):
        plan = LOT_SIZING.parse_plan(draw(seed))
        codes = {fault.code for fault in plan_requirements(plan, lambda: False).evaluation.violations}
        assert codes <= {"demand_not_served", *(["material_short", "component_short"] if plan.fixed_runs else [])}, seed
        valid += not codes
    assert valid > 110


def test_it_plans_the_dairy_and_serves_nearly_all():
    result = solved(LOT_SIZING.examples()["dairy"])
    assert result.status == "feasible"
    assert result.report["service_rate"] > 0.99


# The first item's order leaves no period with room for the second item's minimum lot.
TRAP = plan_of([{"demand": [0, 6]}, {"demand": [0, 5], "min_lot": 5}], line={"capacity": [4, 10]})


def test_a_run_that_fails_says_so_and_claims_no_infeasibility():
    result = solved(TRAP)
    assert (result.status, found(result.warnings)) == ("unknown", [("no_mrp_plan", "")])


def test_the_saving_is_the_difference_to_the_mrp_run_cost_by_cost():
    raw = plan_of([{"demand": [5], "lost_sale_cost": 2}], product={"setup_cost": 50})
    result = solved(raw, "mip", baseline="mrp")
    assert (result.report["baseline"]["saving"], result.report["baseline"]["share"]) == (40, 0.8)
    tables = {table.title: table.rows for table in summary(result)}
    assert tables["Saving over MRP"] == [
        ("Setup", 50, 0, 50),
        ("Lost sales", 0, 10, -10),
        ("Total", 50, 10, 40),
        ("Service rate, %", 100, 0, None),
        ("Runs", 1, 0, None),
    ]
    assert tables["Indicators"][0] == ("Saving over MRP", "40.00 (80.0%)")
    assert "baseline" not in solved(raw, "mip").report


def test_the_saving_outlasts_a_stress_test_and_is_on_the_forecast():
    item = {"demand": [5], "lost_sale_cost": 2, "cumulative_deviation": 1, "budget": 1}
    result = solved(plan_of([item], product={"setup_cost": 50}), "mip", baseline="mrp")
    assert (result.worst_case.objective, result.report["baseline"]["saving"]) == (12, 40)


@pytest.mark.parametrize("raw", [TRAP, plan_of([{"demand": [1]}], fixed_runs=[run("A", 1, 1)], minimize="worst_case")])
def test_no_saving_is_shown_without_a_valid_mrp_run(raw):
    result = solved(raw, "mip", baseline="mrp")
    assert (result.status, "baseline" in result.report) == ("optimal", False)
    assert ("no_baseline", "baseline") in found(result.warnings)
