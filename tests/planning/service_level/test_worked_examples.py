"""Examples from Klopfenstein's thesis, and small ones in its style whose answers are known by enumeration."""

import itertools

import pytest

from tests.planning.probability.chance_cases import SOLVERS, chosen, evaluate, knapsack, model, normal, solve, uniform

on_both_solvers = pytest.mark.parametrize("solver", SOLVERS)
K2_VALUES, K2_RANGES = (54, 58, 50, 49, 27, 68), ((5, 12), (11, 12), (7, 9), (6, 12), (3, 6), (11, 16))


def k2(law=uniform, **promise):
    return knapsack(K2_VALUES, [law(*ends) for ends in K2_RANGES], 40, **promise)


def taking(plan, items):
    return evaluate(plan, {"values": dict.fromkeys(map(str, items), 1)})


def beside(result):
    return {name: plan["objective"] for name, plan in result.report["comparison"].items()}


@pytest.mark.parametrize(("width", "limit", "budget"), [(2, 24, 2), (3, 23, 1)])
def test_r1_only_single_items_survive_the_budget(width, limit, budget):
    plan = knapsack([1, 2, 3], [uniform(low, low + width) for low in (10, 11, 12)], limit, budget=budget)
    subsets = [items for size in range(4) for items in itertools.combinations((1, 2, 3), size)]
    assert [items for items in subsets if not taking(plan, items).violations] == [(), (1,), (2,), (3,)]
    assert solve(plan).objective == 3


@on_both_solvers
def test_r2_eight_modules_survive_the_loss_of_any_two_links(solver):
    row = {"terms": [uniform(0, 25)] * 5, "at_least": 100, "budget": 2}
    result = solve(model([{"type": "integer", "objective": 1}] * 5, [row], "min"), solver=solver)
    assert (result.status, result.objective) == ("optimal", 8)


@on_both_solvers
def test_k1_seven_of_ten_equal_items(solver):
    plan = knapsack(range(1, 11), [uniform(8, 12)] * 10, 80, probability=0.9)
    result = solve(plan, solver=solver)
    assert (result.status, result.objective, chosen(result)) == ("optimal", 49, [*range(4, 11)])
    assert beside(result) == {"worst_case": 45, "means": 52}
    chances = [taking(plan, range(1, count + 1)).report["probability"] for count in (10, 9, 8, 7)]
    assert chances == pytest.approx([0, 503 / 362880, 1 / 2, 5039 / 5040], abs=1e-9)


def test_k1_with_only_ranges_and_means_gains_nothing_over_the_worst_case():
    weights = [{"law": "bounded", "low": 8, "high": 12, "mean": 10}] * 10
    result = solve(knapsack(range(1, 11), weights, 80, probability=0.9))
    assert (result.status, result.objective, result.report["probability"]) == ("optimal", 45, 1)


@on_both_solvers
def test_k2_lies_between_the_worst_case_and_the_means(solver):
    result = solve(k2(probability=0.95), solver=solver)
    assert (result.status, result.objective, chosen(result)) == ("optimal", 199, [1, 3, 5, 6])
    assert result.report["probability"] == pytest.approx(62 / 63, abs=1e-9)
    assert beside(result) == {"worst_case": 189, "means": 221}
    assert result.report["comparison"]["means"]["probability"] == pytest.approx(0.6206, abs=5e-5)
    assert result.report["comparison"]["worst_case"]["gain"] == pytest.approx(10 / 189)


def test_k2_with_normal_weights_and_with_only_ranges_and_means():
    gaussian = k2(lambda low, high: normal((low + high) / 2, (high - low) / 12**0.5), probability=0.95)
    bounded = k2(lambda low, high: uniform(low, high) | {"law": "bounded", "mean": (low + high) / 2}, probability=0.95)
    assert (solve(gaussian).objective, solve(bounded).objective) == (199, 189)


def test_k2_under_each_budget():
    values = [solve(k2(budget=budget)).objective for budget in (0, 1, 1.5, 2, 2.5, 3, 4.17)]
    assert values == [279, 248, 221, 203, 199, 189, 189]


@on_both_solvers
def test_h1_the_optimum_sits_exactly_on_the_target(solver):
    plan = knapsack([2, 2, 3], [uniform(0.5, 1.5), uniform(0.5, 1.5), uniform(1.6, 2.6)], 2.5, probability=0.9)
    result = solve(plan, solver=solver)
    assert (result.status, chosen(result), result.report["probability"]) == ("optimal", [3], 0.9)
    assert [taking(plan, items).report["probability"] for items in ((1, 3), (1, 2))] == [0.08, 0.875]


def test_h2_a_plan_of_less_value_may_be_less_safe():
    weights = [uniform(1, 2), uniform(1, 2), uniform(1.5, 5.5)]
    plan = knapsack([2, 2, 3], weights, 3.5, probability=0.8)
    chances = [taking(plan, items).report["probability"] for items in ((1, 2, 3), (1, 3), (1, 2), (3,), (1,))]
    assert chances == [0, 1 / 8, 7 / 8, 1 / 2, 1]
    result = solve(plan, service_levels=[0.1, 0.5, 0.8, 0.9])
    assert [point["objective"] for point in result.report["service_levels"]] == [5, 4, 4, 2]


def test_x1_only_both_items_together_fail():
    plan = knapsack([1, 2], [uniform(0, 1), uniform(1, 2)], 2, probability=0.8)
    assert [bool(taking(plan, items).violations) for items in ((), (1,), (2,), (1, 2))] == [False, False, False, True]
    assert taking(plan, (1, 2)).report["probability"] == 0.5
    assert solve(plan).objective == 2


@on_both_solvers
def test_x2_separate_levels_do_not_give_a_joint_one(solver):
    lows, values = {34: (9, 9, 6, 9, 10, 6), 28: (7, 9, 7, 4, 8, 5)}, (12, 28, 28, 30, 30, 27)
    rows = [{"terms": [uniform(low, low + 4) for low in row], "at_most": limit} for limit, row in lows.items()]
    separate = solve(model(values, [row | {"probability": 0.9} for row in rows]), solver=solver)
    assert (separate.status, separate.objective, chosen(separate)) == ("optimal", 88, [3, 4, 5])
    chances = [entry["probability"] for entry in (*separate.report["constraints"], separate.report)]
    assert chances == pytest.approx([0.9297, 0.9297, 0.8643], abs=5e-5)
    joint = solve(model(values, rows, joint_probability=0.9), solver=solver)
    assert (joint.status, joint.objective, chosen(joint)) == ("optimal", 87, [4, 5, 6])
    assert (joint.report["probability"], beside(joint)["worst_case"]) == (pytest.approx(0.9273, abs=5e-5), 85)


def f1(demand):
    costs = ((10, 60, 90), (20, 40, 80), (70, 15, 50), (90, 30, 20), (60, 70, 10))
    served = [{"terms": [0] * 3 * (i + 1) + [1] * 3, "equals": 1} for i in range(5)]
    loads = [-250, *map(demand, (50, 80, 120, 60, 90))]
    fitting = [
        {"terms": [load if k == site else 0 for load in loads for k in range(3)], "at_most": 0, "probability": 0.9}
        for site in range(3)
    ]
    return model([200, 250, 220, *itertools.chain(*costs)], served + fitting, "min")


@pytest.mark.parametrize(
    ("demand", "cost", "sites"),
    [
        (lambda low: uniform(low, low + 30) | {"law": "two_point", "probability_high": 0.3}, 600, [1, 1, 3, 1, 3]),
        (lambda low: normal(low + 9, 30 * 0.21**0.5), 745, [1, 1, 2, 3, 3]),
        (lambda low: uniform(low, low + 30) | {"law": "triangular"}, 745, [1, 1, 2, 3, 3]),
    ],
    ids=["two_point", "normal", "triangular"],
)
def test_f1_sites_for_uncertain_demand(demand, cost, sites):
    result = solve(f1(demand))
    assert (result.status, result.objective) == ("optimal", cost)
    assert [(variable - 1) % 3 + 1 for variable in chosen(result) if variable > 3] == sites


def test_thirteen_on_the_roster_bring_ten_to_work():
    present = {"law": "two_point", "low": 0, "high": 1, "probability_high": 0.9}
    result = solve(model([1] * 16, [{"terms": [present] * 16, "at_least": 10, "probability": 0.95}], "min"))
    assert (result.status, result.objective) == ("optimal", 13)
    assert result.report["probability"] == pytest.approx(0.9658, abs=5e-5)
