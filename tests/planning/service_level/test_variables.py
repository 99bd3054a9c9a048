"""Continuous and unlimited variables, uncertain limits, and plans without a solution."""

import math

import pytest
from scipy import stats

from tests.planning.probability.chance_cases import (
    SOLVERS,
    evaluate,
    knapsack,
    model,
    normal,
    solve,
    stopped_at_once,
    uniform,
)

ANY_AMOUNT = {"type": "continuous", "objective": 1}


@pytest.mark.parametrize("solver", SOLVERS)
def test_continuous_amounts_are_spread_to_pool_their_risk(solver):
    result = solve(knapsack([ANY_AMOUNT] * 4, [normal(10, 2)] * 4, 100, probability=0.95), gap=1e-4, solver=solver)
    best = 100 / (10 + stats.norm.ppf(0.95) * 2 / math.sqrt(4))
    assert (result.status, result.objective) == ("optimal", pytest.approx(best, rel=1e-4))
    assert result.objective <= best + 1e-6 <= result.bound + 2e-6


def test_an_uncertain_limit_alone_is_replaced_by_its_quantile():
    result = solve(model([ANY_AMOUNT], [{"terms": [1], "at_least": uniform(100, 200), "probability": 0.9}], "min"))
    assert (result.status, result.objective) == ("optimal", pytest.approx(190))
    assert result.report["constraints"][0]["expected_overrun"] == pytest.approx(0.5)


def test_a_joint_level_is_shared_between_two_uncertain_demands():
    rows = [{"terms": terms, "at_least": uniform(0, 100)} for terms in ([1, 0], [0, 1])]
    result = solve(model([ANY_AMOUNT] * 2, rows, "min", joint_probability=0.81), gap=1e-3)
    assert (result.status, result.objective) == ("optimal", pytest.approx(180, rel=1e-3))


def test_a_search_that_cannot_prove_its_plan_says_so():
    spiky = {"law": "two_point", "low": 1, "high": 9, "probability_high": 0.2}
    result = solve(knapsack([ANY_AMOUNT] * 3, [spiky] * 3, 100, probability=0.85))
    assert (result.status, [warning.code for warning in result.warnings]) == ("feasible", ["gap_not_closed"])
    assert result.report["probability"] >= 0.85


def test_an_objective_without_an_end_is_never_called_optimal():
    result = solve(knapsack([ANY_AMOUNT, 1], [0, uniform(1, 2)], 5, probability=0.9))
    assert (result.status, result.bound) == ("unknown", None)
    assert [warning.code for warning in result.warnings] == ["unbounded"]


def test_unlimited_variables_give_the_empty_plan_when_stopped_at_once():
    result = stopped_at_once(knapsack([ANY_AMOUNT] * 4, [normal(10, 2)] * 4, 100, probability=0.95))
    assert (result.status, result.objective, result.bound, result.stop_reason) == ("feasible", 0, None, "stopped")


def test_an_infeasible_plan_says_how_far_the_limit_must_give():
    result = solve(knapsack([{"objective": 1, "min": 1}], [uniform(0, 10)], 5, probability=0.9))
    [shortfall] = result.report["shortfalls"]
    assert (result.status, shortfall["constraint"]) == ("infeasible", "row 1")
    assert shortfall["amount"] == pytest.approx(4, rel=1e-3)


def test_a_solution_is_told_every_rule_that_it_breaks():
    wide = {"terms": [uniform(1, 9)], "at_most": 4}
    rows = [{"terms": [1], "equals": 0}, wide | {"budget": 1}, wide | {"probability": 0.9}]
    found = evaluate(model([1, 1, 1], rows, joint_probability=0.5), {"values": {"1": 1, "2": 0.5, "3": 2, "x": 1}})
    assert [fault.code for fault in found.violations] == [
        *("unknown_variable", "not_whole", "out_of_range", "constraint_broken"),
        *("budget_not_survived", "probability_too_low", "joint_probability_too_low"),
    ]
