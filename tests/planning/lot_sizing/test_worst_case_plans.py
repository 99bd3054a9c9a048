"""Plans whose worst cost is the objective."""

import itertools

import numpy as np
import pytest

from app.planning.lot_sizing.kind import LOT_SIZING
from app.planning.lot_sizing.methods.robust import minimize
from app.planning.lot_sizing.methods.robust.adversary import ItemAdversary
from tests.planning.lot_sizing.searches import one_line
from tests.planning.lot_sizing.test_stress_test import arrays_for, random_item, replayed, scenarios_on_a_grid
from tests.planning.robust_lot_sizing.corners import run

ITEM = {"id": "a", "demand": 10, "holding_cost": 1, "lost_sale_cost": 9, "cumulative_deviation": 5, "budget": 5}
NEWSVENDOR = one_line(1, [ITEM], capacity=99) | {"minimize": "worst_case"}


def test_the_best_run_is_larger_than_the_forecast_and_balances_both_risks():
    result = run(NEWSVENDOR, budget_factors=[0, 0.4])
    assert (result.status, result.objective, result.report["forecast_cost"]) == pytest.approx(("optimal", 9, 4))
    assert result.solution["runs"][0]["quantity"] == pytest.approx(14)
    assert result.report["forecast_plan"] == pytest.approx(
        {"forecast_cost": 0, "worst_cost": 45, "worst_cost_bound": 45, "worst_cost_proved": True}
    )
    assert [point["worst_cost"] for point in result.report["price_of_protection"]] == pytest.approx([0, 3.6])


@pytest.mark.parametrize("tests_for_two_plans", [0, 10**6], ids=["with buffers", "hurried"])
def test_resizing_alone_finds_that_run_and_claims_no_proof(tests_for_two_plans, monkeypatch):
    parameters = minimize.WorstCaseParameters(tests_for_two_plans=tests_for_two_plans, most_variables_to_prove=0)
    monkeypatch.setattr(minimize, "PARAMETERS", parameters)
    result = run(NEWSVENDOR)
    assert (result.status, result.objective, result.bound) == pytest.approx(("feasible", 9, 0))


@pytest.mark.parametrize(("cap", "least"), [(0, 45), (2, 27)])
def test_the_bound_counts_what_a_cap_on_the_last_stock_must_lose(cap, least, monkeypatch):
    monkeypatch.setattr(minimize, "PARAMETERS", minimize.WorstCaseParameters(most_variables_to_prove=0))
    result = run(NEWSVENDOR | {"items": [ITEM | {"max_stock": cap}]})
    assert result.objective == pytest.approx(least)
    assert least - cap - 0.1 < result.bound <= least


@pytest.mark.parametrize("seed", range(6))
def test_the_optimum_is_that_of_every_plan_against_every_scenario(seed):
    item, _ = random_item(seed, 3, 1, budget=99)
    fields = item | {"lot_multiple": 3}
    result = run(one_line(3, [fields], capacity=9, product={"setup_cost": 4}) | {"minimize": "worst_case"}, gap=1e-6)
    scenarios = scenarios_on_a_grid(item, parts=1)
    least = min(
        4 * np.count_nonzero(made) + max(map(ItemAdversary(arrays_for(item), made).cost, scenarios))
        for made in itertools.product((0.0, 3.0, 6.0, 9.0), repeat=3)
    )
    assert (result.status, result.objective) == ("optimal", pytest.approx(least, abs=1e-4))


def test_the_worst_case_of_a_parent_is_least_with_its_component_and_a_carried_setup():
    """Each unit takes 2 of "b", at 1 each, so the optimum is that of the same item with a unit cost of 2."""
    item, _ = random_item(1, 3, 1, budget=99)
    alone = one_line(3, [item], capacity=9, product={"unit_cost": 2}) | {"minimize": "worst_case"}
    packing = {"id": "L", "capacity": 9, "carry_over": True, "last_item": "a"}
    packing["products"] = [{"item": "a", "unit_time": 1, "setup_cost": 50}]
    mixing = {"id": "M", "capacity": 1, "products": [{"item": "b", "unit_cost": 1}]}
    plant = alone | {"items": [{"id": "b"}, item | {"recipe": {"b": 2}}], "lines": [packing, mixing]}
    expected, result = run(alone, gap=1e-6), run(plant, gap=1e-6)
    assert (result.status, result.objective) == ("optimal", pytest.approx(expected.objective, abs=1e-3))


def test_an_infeasible_plan_is_explained():
    result = run(one_line(1, [ITEM, {"id": "b", "demand": 5}], capacity=1) | {"minimize": "worst_case"})
    assert (result.status, bool(result.report["shortfalls"])) == ("infeasible", True)


def test_the_example_is_safer_than_its_forecast_plan_and_its_scenario_replays():
    raw = LOT_SIZING.examples()["ice_cream"]
    result = run(raw, gap=0.03)
    other = result.report["forecast_plan"]
    assert other["forecast_cost"] < result.report["forecast_cost"] < result.objective < other["worst_cost"]
    evaluation = replayed(raw, result.solution, result.worst_case.scenario)
    assert (evaluation.objective, evaluation.costs, evaluation.violations) == (result.objective, result.costs, [])
