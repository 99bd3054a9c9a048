"""Situations in which planning tools often go wrong, solved end to end against answers worked out by hand."""

import pytest

from app.planning.core.options import Options
from app.planning.core.search import Search
from app.planning.lot_sizing.kind import LOT_SIZING
from tests.planning.lot_sizing.by_hand import plan_of, run


@pytest.fixture(params=["auto", "mip"])
def solve(request):
    def solve(plan, cost, status="optimal"):
        result = Search(LOT_SIZING, LOT_SIZING.parse_plan(plan), Options(method=request.param, gap=0)).run()
        assert (result.status, result.objective) == (status, pytest.approx(cost, abs=1e-4))
        return result

    return solve


def made(result):
    return [(int(r["period"]), round(r["quantity"], 4)) for r in result.solution["runs"]]


def test_opening_stock_below_the_safety_stock_is_rebuilt_as_fast_as_the_line_allows(solve):
    item = {"demand": [10, 10, 10], "initial_stock": 2, "safety_stock": 10, "shortfall_cost": 3, "holding_cost": 1}
    # The line gains 5 a period on demand: stock closes at 7, then at 10.
    result = solve(plan_of([item], product={"unit_cost": 1}, line={"capacity": 15}), 38 + 3 * 3)
    assert made(result) == [(1, 15), (2, 13), (3, 10)]


def test_opening_stock_above_the_maximum_is_a_warning_and_runs_down(solve):
    item = {"demand": [10, 10, 15], "initial_stock": 30, "max_stock": 5, "holding_cost": 1}
    # Making it early would be free, but the cap rises only to the 20 and 10 that the opening stock leaves.
    result = solve(plan_of([item], line={"time_cost": [0, 0, 4]}), 20 + 10 + 5 * 4)
    assert made(result) == [(3, 5)]
    assert [warning.code for warning in result.warnings] == ["max_stock_raised"]


def test_minimum_multiple_and_maximum_hold_together(solve):
    item = {"demand": [5, 35], "min_lot": 10, "lot_multiple": 6, "max_lot": 27, "holding_cost": 1}
    # Runs are 12, 18 or 24. The least that covers 40 is 42, and 18 then 24 holds the least: 13, then 2.
    assert made(solve(plan_of([item]), 13 + 2)) == [(1, 18), (2, 24)]


def test_fractional_quantities_are_not_rounded(solve):
    plan = plan_of([{"demand": [0.25, 1.375], "holding_cost": 2}], product={"unit_time": 0.8}, line={"capacity": 1})
    assert made(solve(plan, 0.125 * 2)) == [(1, 0.375), (2, 1.25)]


def test_a_fractional_multiple_is_met_exactly(solve):
    assert made(solve(plan_of([{"demand": [0.65], "lot_multiple": 0.1}], product={"unit_cost": 10}), 7)) == [(1, 0.7)]


def test_fixed_runs_are_netted_against_demand_and_keep_their_references(solve):
    fixed = run("A", 1, 14, id="PO-7", metadata={"customer": "Ace"})
    plan = plan_of([{"demand": [10, 10], "holding_cost": 1}], product={"unit_cost": 2}, fixed_runs=[fixed])
    result = solve(plan, 20 * 2 + 4)
    assert made(result) == [(1, 14), (2, 6)]
    assert result.solution["runs"][0] == fixed


def test_a_plan_that_is_frozen_entirely_is_its_fixed_runs(solve):
    item = {"demand": [10, 10], "holding_cost": 1, "lost_sale_cost": 9}
    result = solve(plan_of([item], fixed_runs=[run("A", 1, 14)], frozen_periods=2), 4 + 6 * 9)
    assert made(result) == [(1, 14)]
    assert [(s["period"], s["lost"], s["cause"]) for s in result.report["shortages"]] == [("2", 6, "frozen")]


def test_a_frozen_plan_that_misses_compulsory_demand_is_infeasible(solve):
    result = solve(plan_of([{"demand": [10]}], fixed_runs=[run("A", 1, 4)], frozen_periods=1), None, "infeasible")
    assert [(s["type"], s["amount"]) for s in result.report["shortfalls"]] == [("demand", pytest.approx(6))]


def test_zero_demand_makes_nothing(solve):
    result = solve(plan_of([{"demand": [0, 0], "min_lot": 5, "holding_cost": 1}], product={"setup_cost": 3}), 0)
    assert (made(result), result.report["service_rate"], result.report["waste_rate"]) == ([], 1, 0)


def test_zero_demand_still_builds_a_safety_stock(solve):
    plan = plan_of([{"demand": [0, 0], "safety_stock": 4, "shortfall_cost": 2}], product={"unit_cost": 1})
    assert made(solve(plan, 4)) == [(1, 4)]


def test_a_closed_line_is_covered_from_the_period_before_as_far_as_it_can_be(solve):
    item = {"demand": [10, 10, 10], "holding_cost": 1, "lost_sale_cost": 20}
    result = solve(plan_of([item], line={"capacity": [16, 0, 16]}), 6 + 4 * 20)
    assert made(result) == [(1, 16), (3, 10)]
    assert [(s["period"], s["cause"], s["line"]) for s in result.report["shortages"]] == [("2", "capacity", "L")]
