"""Costs, broken rules, evidence and faulty input, against answers worked out by hand."""

import pytest

from app.planning.core.faults import InvalidInput
from app.planning.core.search import Search
from app.planning.kinds import KINDS
from app.planning.robust_lot_sizing.evaluation import subject
from app.planning.robust_lot_sizing.kind import ROBUST_LOT_SIZING as KIND
from app.planning.robust_lot_sizing.schema import RobustSolution
from app.planning.uncertainty.evidence import WorstDemand
from tests.planning.robust_lot_sizing.corners import run

PLAN = {
    "kind": "robust_lot_sizing",
    "periods": ["May", "June"],
    "demand": [10, 20],
    "cumulative_deviation": [2, 4],
    "budget": 5,
    "capacity": 25,
    "initial_stock": 3,
    "holding_cost": 1,
    "backlog_cost": 4,
    "setup_cost": 7,
    "price": 2,
}


def found(faults):
    return [(fault.code, fault.path) for fault in faults]


def checked(raw, solution):
    return KIND.evaluate(KIND.parse_plan(raw), KIND.parse_solution(solution))


def test_a_solution_is_costed_in_its_worst_scenario():
    result = run(PLAN, task="evaluate", solution={"production": [0, 25]})
    assert result.costs == {"setup": 7, "holding": 0, "backlog": 4 * (9 + 5), "sales": -56}
    assert (result.objective, result.report["forecast_cost"], result.worst_case.proved) == (7, -13, True)
    assert checked(PLAN, result.solution).objective == 7
    assert sum(result.report["worst"]["demand"]) == result.worst_case.scenario["cumulative_demand"][-1]


def test_evidence_counts_only_for_what_it_was_found_for():
    solution = run(PLAN).solution
    milder = solution | {"evidence": solution["evidence"] | {"cumulative_demand": [10, 30]}}
    assert checked(PLAN | {"name": "renamed"}, solution).objective is not None
    for raw, changed in (
        (PLAN, {"production": solution["production"]}),
        (PLAN, solution | {"production": [9, 25]}),
        (PLAN, milder),
        (PLAN | {"budget": 6}, solution),
    ):
        evaluation = checked(raw, changed)
        assert (evaluation.objective, evaluation.worst_case, evaluation.violations) == (None, None, [])


def test_a_start_from_a_milder_plan_does_not_keep_its_old_cost():
    assert run(PLAN, solution=run(PLAN | {"budget": 0}).solution).objective == pytest.approx(run(PLAN).objective)


def test_a_start_that_no_longer_fits_is_repaired():
    assert run(PLAN, solution={"production": [99, 1, 1]}).status == "optimal"


def test_the_gap_of_an_unproved_worst_case_is_measured_from_its_bound():
    plan = KIND.parse_plan(PLAN)
    search = Search(KIND, plan, KIND.parse_options({"gap": 1}))
    evidence = WorstDemand.sealed(subject(plan, [0, 25]), [10, 30], 20)
    search.offer(RobustSolution(production=[0, 25], evidence=evidence))
    search.offer_bound(5)
    result = search.result()
    assert (result.objective, result.worst_case.bound, result.bound) == (-13, 20, 5)
    assert (result.gap, result.status) == (0.75, "feasible")


def test_a_scenario_is_replayed():
    plan, solution = KIND.parse_plan(PLAN), KIND.parse_solution({"production": [10, 20]})
    evaluation = KIND.replay(plan, solution, {"cumulative_demand": [15, 16]})
    assert evaluation.costs == {"setup": 14, "holding": 17, "backlog": 8, "sales": -32}
    assert evaluation.report["scenario"] == {"demand": [15, 1], "closing_stock": [0, 17], "backlog": [2, 0]}
    with pytest.raises(InvalidInput) as raised:
        KIND.replay(plan, solution, {"cumulative_demand": [15, 14, 20]})
    assert found(raised.value.faults) == [
        ("wrong_length", "cumulative_demand"),
        ("out_of_range", "cumulative_demand[1]"),
    ]


@pytest.mark.parametrize(
    ("production", "violations"),
    [
        ([1, 25.0005], []),
        ([0, 26], [("below_min_production", "production[0]"), ("capacity_exceeded", "production[1]")]),
        ([5], [("wrong_length", "production")]),
    ],
)
def test_broken_rules_are_named(production, violations):
    result = run(PLAN | {"min_production": [1, 0]}, task="evaluate", solution={"production": production})
    assert (found(result.violations), result.status) == (violations, "invalid" if violations else "feasible")


def test_every_fault_of_a_plan_is_listed_at_once():
    faulty = {"periods": ["a", "a"], "demand": [1], "budget": 1.5, "budget_type": "periods", "min_production": [0, 26]}
    with pytest.raises(InvalidInput) as raised:
        KIND.parse_plan(PLAN | faulty | {"price": -1})
    assert found(raised.value.faults) == [
        ("out_of_range", "price"),
        ("wrong_type", "budget"),
        ("duplicate_period", "periods[1]"),
        ("wrong_length", "demand"),
        ("conflicting_fields", "min_production[1]"),
    ]


def test_a_plan_with_nothing_in_it_is_solved_with_warnings():
    result = run({"kind": "robust_lot_sizing", "periods": 1, "demand": 0, "cumulative_deviation": 0, "budget": 1})
    assert (result.status, result.objective) == ("optimal", 0)
    assert found(result.warnings) == [("no_uncertainty", "cumulative_deviation"), ("free_backlog", "backlog_cost")]


def test_another_kind_refuses_the_threshold():
    with pytest.raises(InvalidInput) as raised:
        KINDS["lot_sizing"].parse_options({"threshold": 0.5})
    assert found(raised.value.faults) == [("not_applicable", "threshold")]


def test_results_are_compared_by_period():
    first, second = (run(PLAN, task="evaluate", solution={"production": made}) for made in ([0, 25], [7, 25]))
    changes = KIND.compare(first, second)
    assert changes["production"] == [{"period": "May", "before": 0, "after": 7, "change": 7}]
    assert changes["forecast_cost"] == {"before": -13, "after": -41, "change": -28}
