"""Whole jobs, on plans too large to enumerate, and what they say when there is no solution or no time."""

import numpy as np
import pytest

from app.planning.shifts.kind import SHIFTS
from app.planning.shifts.methods import analysis, extensive
from app.planning.shifts.methods.instance import Instance
from app.planning.shifts.methods.l_shaped import first_order_step, warm_start
from app.planning.shifts.methods.recourse import day_model, day_simplex
from app.planning.shifts.solve import warm_up
from benchmarks import shift_plans
from tests.planning.shifts.jobs import evaluate, hourly, rest, search_for, shift, solve


def office(count, **fields):
    """Twelve hours with about ten people."""
    day = {"minutes": 360, "breaks": [rest(120, 180)], "overtime": [{"minutes": 60, "hourly_cost": 15}]}
    return hourly(
        day=day,
        scenarios=None,
        forecast={
            "demand": [3, 6, 10, 12, 11, 8, 9, 11, 10, 7, 5, 3],
            "spread": 0.3,
            "correlation": 0.8,
            "count": count,
        },
        part_time_types=[{"id": "extra", "minutes": 180, "hourly_cost": 14}],
        **{"uncovered_hourly_cost": 25, **fields},
    )


@pytest.fixture
def no_analysis(monkeypatch):
    """On small plans, exact WS and EEV take longer than the search."""
    monkeypatch.setattr(analysis.Analysis, "study", lambda self: None)


@pytest.fixture(scope="module")
def office_optimum():
    return solve(office(7), method="extensive", gap=0).objective


def codes(result):
    return {warning.code for warning in result.warnings}


@pytest.mark.parametrize(
    "fields",
    [
        {},
        {"uncovered_hourly_cost": None},
        {"risk": {"weight": 0.5, "tail": 0.2}},
        {"risk": {"weight": 1, "tail": 0}},
        {"max_distinct_shifts": 2},
    ],
    ids=["mean", "must cover", "cvar", "worst day", "two shifts"],
)
@pytest.mark.usefixtures("no_analysis")
def test_decomposition_comes_close_to_the_extensive_optimum(fields):
    """`fix_and_branch` never undoes a rounding, and one shift is about a twentieth of the cost here."""
    exact = solve(office(5, **fields), method="extensive", gap=0)
    assert exact.status == "optimal"
    for method, excess in (("l_shaped", 0.01), ("fix_and_branch", 0.02)):
        result = (search := search_for(office(5, **fields), method=method, gap=0.003)).run()
        assert search.highest_bound - 1e-5 <= exact.objective <= result.objective + 1e-6
        assert result.objective <= (1 + excess) * exact.objective


def test_pacqueaus_setting_is_proved_close_and_its_result_replays():
    plan = shift_plans.day(30, 1)
    result = solve(plan, gap=0.003)
    figures = result.report["value_of_planning"]
    assert result.status == "optimal"
    assert figures["wait_and_see"] < result.bound <= figures["this_plan"] < figures["mean_demand_plan"]
    replayed = SHIFTS.check(SHIFTS.parse_plan(plan), SHIFTS.parse_solution(result.solution))
    assert (replayed.violations, replayed.objective) == ([], result.objective)


@pytest.mark.usefixtures("no_analysis")
def test_the_answer_does_not_depend_on_threads_or_currency():
    in_cents = office(60, uncovered_hourly_cost=2500)
    for each in (*in_cents["shift_types"], *in_cents["shift_types"][0]["overtime"], *in_cents["part_time_types"]):
        each["hourly_cost"] *= 100
    one, two = solve(office(60), method="l_shaped", threads=1), solve(in_cents, method="l_shaped", threads=2)
    assert (two.solution["shifts"], two.objective) == (one.solution["shifts"], pytest.approx(100 * one.objective))


@pytest.mark.parametrize(
    ("module", "limit", "value"),
    [
        (warm_start, "SAMPLE", 3),
        (warm_start, "MOST_VALUES", 300),
        (day_model, "MOST_DENSE_ROWS", 0),
        (analysis, "MOST_EXACT_ROWS", 0),
    ],
)
def test_the_routes_for_large_plans_find_the_same_answer(monkeypatch, office_optimum, module, limit, value):
    monkeypatch.setattr(analysis, "MOST_EXACT_VARIABLES", 0)
    monkeypatch.setattr(module, limit, value)
    search = search_for(office(7), method="l_shaped")
    result = search.run()
    assert search.highest_bound - 1e-5 <= office_optimum == pytest.approx(result.objective, rel=0.002)
    assert result.report["value_of_planning"]["saving"] >= 0


def test_a_figure_that_is_not_exact_is_warned_of(monkeypatch):
    assert codes(solve(office(3), gap=0)) == set()
    monkeypatch.setattr(analysis, "MOST_EXACT_VARIABLES", 0)
    assert codes(solve(office(3), gap=0)) == {"figure_estimated"}


def test_a_stopped_search_keeps_its_solution_and_says_which_figures_it_left_out():
    search = search_for(shift_plans.day(20, 1))
    search._on_progress = lambda search: search.best and search.stop()
    result = search.run()
    figures = result.report["value_of_planning"]
    assert (result.status, result.stop_reason) == ("feasible", "stopped")
    assert (figures["wait_and_see"], figures["mean_demand_plan"]) == (None, None)
    assert {each.message.split(" is left")[0] for each in result.warnings if each.code == "figure_left_out"} == {
        "The cost of the plan for mean demand (EEV)",
        "The cost if demand were known (WS)",
    }


def test_with_no_time_there_is_still_a_valid_solution():
    result = solve(office(5, fixed_shifts=[shift(0, 2)]), time_limit=1e-6)
    assert (result.status, result.stop_reason, result.solution["shifts"]) == ("feasible", "time_limit", [shift(0, 2)])


@pytest.mark.usefixtures("no_analysis")
@pytest.mark.parametrize("evidence", [True, False])
def test_a_start_is_never_made_worse(evidence):
    best = solve(office(5))
    start = (best if evidence else best.without_evidence()).solution
    search = search_for(office(5), solution=start, method="fix_and_branch")
    search._on_progress = lambda search: search.best and search.stop()
    assert search.run().objective == pytest.approx(best.objective)


def test_a_start_that_breaks_the_plans_limits_is_repaired():
    plan = hourly([2] * 4, day={"max_staff": 2}, uncovered_hourly_cost=20, max_distinct_shifts=1)
    result = solve(plan, solution={"shifts": [shift(0, 9), shift(60, 9), shift(7, name="gone")]})
    assert (result.status, result.objective) == ("optimal", 100)


def test_unreachable_demand_is_named_period_by_period():
    result = solve(hourly([1, 1, 1, 0, 2], [1, 1, 1, 3, 0], day={"latest_start": "00:00"}))
    shortfalls = [(entry["time"], entry["scenario"], entry["amount"]) for entry in result.report["shortfalls"]]
    assert (result.status, shortfalls) == ("infeasible", [("03:00", "2", 3), ("04:00", "1", 2)])


def test_too_few_staff_is_explained_by_what_is_missing():
    result = solve(hourly([2, 5, 2], day={"max_staff": 3}))
    (shortfall,) = result.report["shortfalls"]
    assert (result.status, shortfall["time"], shortfall["amount"]) == ("infeasible", "01:00", 2)
    assert "max_staff" in shortfall["message"]


def test_a_mean_demand_plan_that_cannot_cover_has_no_cost():
    result = solve(hourly([1, 1, 1], [3, 3, 3]))
    assert (result.objective, result.report["value_of_planning"]["mean_demand_plan"]) == (90, None)
    assert codes(result) == {"mean_plan_cannot_cover"}


def test_too_large_an_extensive_model_is_declined(monkeypatch):
    monkeypatch.setattr(extensive, "MOST_VARIABLES", 10)
    result = solve(office(5), method="extensive")
    assert (result.status, codes(result)) == ("unknown", {"model_too_large"})


def test_the_compiled_simplex_agrees_with_highs():
    instance = Instance(SHIFTS.parse_plan(shift_plans.day(6, 2)))
    counts = np.random.default_rng(0).poisson(0.6, instance.regular).astype(float)
    for model in (day_model.DayModel(instance, counts), day_model.DayModel(instance, None)):
        engines = [engine(model, np.zeros(1, bool)) for engine in (day_model.DenseEngine, day_model.HighsEngine)]
        for demand in (*instance.demand, instance.demand.mean(axis=0)):
            assert all(engine.relax(demand, np.zeros(96)) for engine in engines)
            assert engines[0].objective == pytest.approx(engines[1].objective, abs=1e-4)


def test_a_job_compiles_nothing_that_the_warm_up_has_not():
    kernels = day_simplex.solve_day, day_simplex.make_whole, first_order_step.step
    warm_up()
    assert all(kernel.signatures for kernel in kernels)
    solve(office(4, uncovered_hourly_cost=None, risk={"weight": 1, "tail": 0}))
    evaluate(hourly([0.5, 1, 2], uncovered_hourly_cost=20), shift(0))
    assert [len(kernel.signatures) for kernel in kernels] == [1, 1, 1]
