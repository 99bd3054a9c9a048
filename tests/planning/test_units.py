"""A plan has the same optimum in any units, and any valid plan gets a solution that its own check accepts."""

import pytest

from app.planning.core.faults import InvalidInput
from app.planning.kinds import all_examples, parse_plan
from benchmarks.unit_changes import in_other_units
from benchmarks.units import PLANS, Case, case_for, export_and_import, faults_of, results_for, solved
from tests.planning.lot_sizing.searches import SOLVERS, one_line

LONG = 120
"""Seconds that none of these searches needs."""


def seeds(kind):
    quick, more = (4, 16) if kind in ("lot_sizing", "plant") else (1, 3)
    return [pytest.param(kind, seed, marks=[pytest.mark.thorough] * (seed >= quick)) for seed in range(more)]


@pytest.mark.parametrize(("kind", "seed"), [each for kind in PLANS for each in seeds(kind)])
def test_other_units_leave_the_optimum_the_same(kind, seed):
    case = case_for(kind, seed, comparable=True)
    first, results = solved(case.first, LONG), results_for(case.plan, LONG)
    assert list(faults_of(case, first, results)) == []
    assert {result.status for result in results.values()} == {first.status} <= {"optimal", "infeasible"}


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize(
    "factors", [{"quantity": 1e8}, {"time": 1e9}, {"money": 1e9}, {"money": 1e-9}, {"quantity": 1e9, "money": 1e-9}]
)
def test_the_bakery_costs_105_in_any_units(solver, factors):
    plan, money = in_other_units(all_examples()["bakery"], lambda measure: factors.get(measure, 1))
    result = solved(plan, LONG, method="mip", solver=solver)
    assert (result.status, result.objective / money, result.warnings) == ("optimal", pytest.approx(105), [])


def one_item(demand, *, materials=(), **fields):
    item = {"id": "a", "demand": demand, **fields}
    return one_line(3, [item], product={"unit_time": 0, "setup_cost": 100}, capacity=100, materials=materials)


@pytest.mark.parametrize(
    ("plan", "cost"),
    [
        (one_item(6e11, holding_cost=1e-12), 101.8),
        (one_item(999_999_999_999.9, holding_cost=1e-12), 103),
        (one_item(2e9, holding_cost=1e-6, recipe={"m": 1000}, materials=[{"id": "m", "unit_cost": 1e-9}]), 6300),
        (one_item([1e-12, 5, 1e-300], holding_cost=1), 100),
        (one_item([0.0009, 0.0009, 5], holding_cost=0.001), 100),
        (one_item([0, 500.0004, 0], holding_cost=1, lot_multiple=250), 100),
        (one_item([0.0001, 500, 0], holding_cost=1, lot_multiple=250), 100),
    ],
)
def test_sums_beyond_the_largest_figure_and_demand_within_the_tolerance(plan, cost):
    results = results_for(plan, LONG)
    assert list(faults_of(Case(plan, plan, 1, comparable=False), None, results)) == []
    assert [result.status for result in results.values()] == ["optimal"] * 3
    assert [result.objective for result in results.values()] == pytest.approx([cost] * 3)
    export_and_import(plan, results["auto"])


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_target_of_1e21_units_is_solved(solver):
    item = {"id": "a", "demand": 10, "safety_cover": 1e9, "demand_after": 1e12, "shortfall_cost": 1}
    result = solved(one_line(3, [item], capacity=100), LONG, method="mip", solver=solver)
    assert (result.objective, result.violations) == (pytest.approx(3e21), [])


def test_a_forecast_that_is_nothing_beside_its_deviation_is_solved():
    plan = {"kind": "robust_lot_sizing", "periods": 1, "demand": 1e-300, "cumulative_deviation": 3, "budget": 3}
    result = solved(plan | {"initial_stock": 2e9, "holding_cost": 1, "backlog_cost": 4, "price": 1e9}, LONG)
    assert result.objective == pytest.approx(2e9)


def test_a_fixed_run_stays_within_the_largest_figure():
    plan = one_item(1) | {"fixed_runs": [{"line": "L", "period": "1", "item": "a", "quantity": 2e12}]}
    with pytest.raises(InvalidInput, match=r"fixed_runs\[0\].quantity: A run makes at most"):
        parse_plan(plan)


@pytest.mark.parametrize(("measure", "path"), [("quantity", "items[0].demand"), ("time", "lines[0].capacity")])
def test_a_unit_near_the_tolerance_gets_a_plan_and_a_warning_but_no_proof(measure, path):
    plan, _ = in_other_units(all_examples()["bakery"], lambda each: 5e-5 if each == measure else 1)
    result = solved(plan, LONG, method="mip")
    assert (result.status, result.bound) == ("feasible", None)
    assert ("unit_too_large", path) in [(warning.code, warning.path) for warning in result.warnings]


def test_a_slow_seller_of_ordinary_value_costs_no_proof():
    items = [{"id": "fast", "demand": 500, "holding_cost": 1}, {"id": "slow", "demand": 0.004, "holding_cost": 1}]
    result = solved(one_line(2, items, product={"setup_cost": 9}, capacity=1000), LONG, method="mip")
    assert (result.status, result.warnings) == ("optimal", [])
