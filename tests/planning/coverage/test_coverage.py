"""Coverage plans: a worked example, the rules of a solution, and what an infeasible plan lacks."""

import pytest

from tests.planning.probability.chance_cases import SOLVERS, evaluate, solve, uniform

P1 = ((40, 60, 5), (25, 45, 4), (10, 30, 3), (8, 12, 2), (2, 10, 2), (1, 3, 1))


def p1(law=uniform, **promise):
    points = [{"id": str(i), "volume": law(low, high), "cost": cost} for i, (low, high, cost) in enumerate(P1, 1)]
    return {"kind": "coverage", "share": 0.7, "points": points, **(promise or {"probability": 0.9})}


@pytest.mark.parametrize("solver", SOLVERS)
def test_p1_lies_between_the_worst_case_and_the_means(solver):
    result = solve(p1(), solver=solver)
    assert (result.status, result.objective, result.solution) == ("optimal", 11, {"points": ["1", "2", "4"]})
    assert result.report["probability"] == pytest.approx(0.9655, abs=5e-5)
    assert {name: plan["objective"] for name, plan in result.report["comparison"].items()} == {
        "worst_case": 12,
        "means": 10,
    }
    assert evaluate(p1(), {"points": ["1", "2", "6"]}).report["probability"] == pytest.approx(0.5631, abs=5e-5)


def test_p1_with_only_ranges_and_means_ends_at_the_worst_case_plan():
    result = solve(p1(lambda low, high: uniform(low, high) | {"law": "bounded", "mean": (low + high) / 2}))
    assert (result.status, result.objective, result.solution) == ("optimal", 12, {"points": ["1", "2", "3"]})


def test_p1s_best_plan_survives_a_budget_of_three_and_no_more():
    broken = [evaluate(p1(budget=budget), {"points": ["1", "2", "4"]}).violations for budget in (3, 3.1)]
    assert [[fault.code for fault in faults] for faults in broken] == [[], ["share_not_seen"]]


def test_the_assured_share_is_the_last_that_holds():
    solution = {"points": ["1", "2", "4"]}
    share = evaluate(p1(), solution).report["assured_share"]
    assert [bool(evaluate(p1() | {"share": s}, solution).violations) for s in (share, share + 2e-6)] == [False, True]


def test_a_group_is_paid_for_once():
    plan = p1() | {"groups": [{"id": "router", "cost": 20}]}
    plan["points"][:2] = (point | {"group": "router"} for point in plan["points"][:2])
    assert evaluate(plan, {"points": ["1", "2", "4"]}).costs == {"points": 11, "groups": 20}


def test_a_solution_is_told_every_rule_that_it_breaks():
    plan = p1()
    plan["points"][0]["choice"], plan["points"][1]["choice"] = "never", "always"
    assert [(fault.code, fault.path) for fault in evaluate(plan, {"points": ["1", "1", "9"]}).violations] == [
        ("duplicate_id", "points[1]"),
        ("unknown_point", "points[2]"),
        ("point_not_allowed", "points[0]"),
        ("point_left_out", "points"),
        ("share_not_seen", "share"),
    ]


def test_an_infeasible_plan_says_what_share_can_be_seen():
    points = [{"id": "a", "volume": 60, "cost": 1}, {"id": "b", "volume": 40, "choice": "never"}]
    result = solve({"kind": "coverage", "share": 0.7, "points": points})
    assert (result.status, result.report["shortfalls"][0]["amount"]) == ("infeasible", pytest.approx(0.1))
