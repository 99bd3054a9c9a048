"""The adversaries and the methods against the corners of the set of scenarios."""

import numpy as np
import pytest

from app.planning.robust_lot_sizing.instance import build_instance
from app.planning.robust_lot_sizing.kind import ROBUST_LOT_SIZING
from app.planning.robust_lot_sizing.methods import benders as methods
from app.planning.robust_lot_sizing.methods.adversary import worst_by_graph, worst_by_model
from app.planning.robust_lot_sizing.methods.budget_graph import Arc, LongestPaths, build_graph
from tests.planning.robust_lot_sizing.corners import least_worst_cost, run, tiny_plan, worst_cost

BUDGET_TYPES = pytest.mark.parametrize("budget_type", ["units", "periods"])
CHAIRS = ROBUST_LOT_SIZING.examples()["garden_chairs"]


def near(value):
    return pytest.approx(value, rel=2e-6, abs=1e-5)


def instance_of(raw):
    return build_instance(ROBUST_LOT_SIZING.parse_plan(raw))


def two_periods(**fields):
    return {"kind": "robust_lot_sizing", "periods": 2, "demand": [10, 0], "cumulative_deviation": 5, **fields}


@BUDGET_TYPES
@pytest.mark.parametrize("overlap", [False, True])
def test_both_adversaries_find_the_dearest_corner(overlap, budget_type):
    for seed in range(15):
        raw = tiny_plan(seed, overlap=overlap, budget_type=budget_type, periods=3 + seed % 2)
        instance = instance_of(raw)
        units = np.random.default_rng(seed).uniform(-2, 2.5 * np.mean(raw["demand"]), raw["periods"]).clip(0)
        found = [worst_by_model(instance, units / instance.unit, "highs" if seed % 5 else "cbc", 60)]
        if not overlap:
            graph = build_graph(instance.demand)
            assert graph.exact
            found.append(worst_by_graph(instance, graph, units / instance.unit))
        for worst in found:
            replayed = instance.cost(units / instance.unit, worst.scenario)
            assert [instance.money * cost for cost in (replayed, worst.bound)] == near([worst_cost(raw, units)] * 2)


@BUDGET_TYPES
@pytest.mark.parametrize("method", ROBUST_LOT_SIZING.methods)
def test_every_method_proves_the_optimum_where_the_graph_is_exact(method, budget_type):
    for seed in range(5):
        raw = tiny_plan(seed, overlap=False, budget_type=budget_type)
        result = run(raw, method=method, solver="highs" if seed else "cbc", threshold=seed / 4)
        assert (result.status, result.objective) == ("optimal", near(least_worst_cost(raw))), seed


@BUDGET_TYPES
@pytest.mark.parametrize("method", ["auto", "benders"])
def test_auto_and_benders_prove_the_optimum_of_overlapping_fractional_plans(method, budget_type, monkeypatch):
    monkeypatch.setattr(methods, "PARAMETERS", methods.AutoParameters(plain_rounds=0))
    for seed in range(6):
        raw = tiny_plan(seed, overlap=True, budget_type=budget_type)
        result = run(raw, method=method, gap=1e-6)
        assert (result.status, result.objective) == ("optimal", near(least_worst_cost(raw))), seed
        assert result.objective == near(worst_cost(raw, result.solution["production"]))
        assert all(entry["bound"] <= result.objective + 1e-5 for entry in result.report["rounds"])


@pytest.mark.parametrize("method", ["extended_benders", "compact"])
@pytest.mark.parametrize(
    ("raw", "cause"),
    [
        (tiny_plan(1, overlap=True) | {"budget": 9, "cumulative_deviation": [3, 6, 6]}, "overlap"),
        (tiny_plan(1, overlap=False) | {"budget": 0.3, "cumulative_deviation": [0.2, 2**-2.5, 0.1]}, "no common step"),
    ],
)
def test_a_graph_method_says_where_it_is_not_exact(method, raw, cause, monkeypatch):
    monkeypatch.setattr("app.planning.robust_lot_sizing.methods.budget_graph.MOST_STEPS", 12)
    result = run(raw, method=method)
    assert [cause in warning.message for warning in result.warnings if warning.code == "method_not_exact"] == [True]
    assert result.objective == near(worst_cost(raw, result.solution["production"]))
    assert result.bound <= least_worst_cost(raw) + 1e-6


def test_the_running_sum_of_demand_cannot_fall():
    raw = two_periods(budget=10, holding_cost=1, backlog_cost=1)
    assert run(raw, task="evaluate", solution={"production": [5, 10]}).objective == near(10)
    instance = instance_of(raw)
    graph = build_graph(instance.demand)
    assert not graph.exact
    assert LongestPaths(graph, instance, np.array([5, 10]) / instance.unit).longest * instance.money == near(20)


def test_the_worst_case_of_whole_numbers_can_be_fractional():
    raw = two_periods(budget=1, holding_cost=1, backlog_cost=3)
    result = run(raw, task="evaluate", solution={"production": [0, 11]})
    assert (result.objective, result.worst_case.scenario) == (near(32), {"cumulative_demand": near([10.5, 10.5])})


def test_the_threshold_keeps_the_longest_path_when_costs_are_negative():
    instance = instance_of(two_periods(demand=10, budget=2, holding_cost=1, backlog_cost=[3, 2], price=5))
    paths = LongestPaths(build_graph(instance.demand), instance, np.array([10, 10]) / instance.unit)
    assert paths.longest * instance.money == near(-88)
    assert paths.subgraph(1) == {Arc(0, 0, 0), Arc(1, 0, 1)}
    assert paths.subgraph(0) == paths.subgraph(1) | {Arc(1, 0, 0)}


@pytest.mark.parametrize("raw", [CHAIRS, tiny_plan(2, overlap=True, periods=5)], ids=["graph", "model"])
def test_the_unit_of_quantities_changes_only_the_scale(raw):
    fields = ("demand", "cumulative_deviation", "budget", "capacity", "min_production", "initial_stock", "setup_cost")
    larger = raw | {field: (np.array(raw[field]) * 1000).tolist() for field in fields if raw.get(field)}
    small, large = run(raw, gap=1e-6), run(larger, gap=1e-6)
    assert (large.status, large.objective) == ("optimal", near(1000 * small.objective))
    assert (len(large.report["rounds"]), large.report["adversary"]) == (
        len(small.report["rounds"]),
        small.report["adversary"],
    )


def test_the_price_of_protection_is_the_optimum_of_each_budget():
    raw = tiny_plan(3, overlap=False) | {"budget": 2}
    points = run(raw, budget_factors=[2, 0, 1, 0.5]).report["price_of_protection"]
    assert [(point["budget"], point["status"]) for point in points] == [(budget, "optimal") for budget in (0, 1, 2, 4)]
    for point in points:
        assert point["worst_cost"] == near(least_worst_cost(raw | {"budget": point["budget"]}))
        assert point["forecast_cost"] == near(worst_cost(raw | {"budget": 0}, point["solution"]["production"]))


def test_the_report_shows_what_protection_costs_and_saves():
    result = run(CHAIRS)
    unprotected = run(CHAIRS | {"budget": 0})
    exposed = run(CHAIRS, task="evaluate", solution=unprotected.solution)
    other = result.report["forecast_plan"]
    assert (other["forecast_cost"], other["worst_cost"]) == near((unprotected.objective, exposed.objective))
    assert other["forecast_cost"] < result.report["forecast_cost"] < result.objective < other["worst_cost"]


def test_a_proved_worst_case_replaces_a_guess_whose_bound_was_as_low():
    result = run(tiny_plan(34, overlap=True), gap=1e-6)
    assert (result.status, result.objective) == ("optimal", near(37.4))


def test_without_time_there_is_a_plan_and_its_worst_case_is_not_called_proved():
    raw = tiny_plan(4, overlap=True, periods=4) | {"budget": 3}
    result = run(raw, time_limit=1e-9, gap=1)
    assert (result.status, result.stop_reason, result.worst_case.proved) == ("feasible", "time_limit", False)
    assert result.objective <= worst_cost(raw, result.solution["production"]) + 1e-9 < result.worst_case.bound
