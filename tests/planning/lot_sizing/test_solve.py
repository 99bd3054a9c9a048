"""Whole jobs, as the service runs them."""

import subprocess
import sys
import time

import pytest

from app.planning.core.faults import InvalidInput
from app.planning.core.options import Options
from app.planning.core.search import Search
from app.planning.lot_sizing.kind import LOT_SIZING
from benchmarks.dairy_plans import dairy
from benchmarks.lot_plans import dry, every_rule, fresh
from tests.planning.lot_sizing.enumeration import tiny_optimum
from tests.planning.lot_sizing.searches import one_line
from tests.planning.lot_sizing.tiny_plans import tiny_plan


def solved(raw, *, until=lambda search: False, **options):
    """`until` ends the job as a caller's stop would."""
    plan = LOT_SIZING.parse_plan(raw)
    options.setdefault("time_limit", 600)
    result = Search(LOT_SIZING, plan, Options(**options), lambda search: until(search) and search.stop()).run()
    if result.solution is not None:
        found = LOT_SIZING.check(plan, LOT_SIZING.parse_solution(result.solution))
        assert (found.violations, found.objective) == ([], pytest.approx(result.objective))
    return result


def first_plan(search):
    return search.best is not None


@pytest.mark.parametrize(
    "seed", [*range(60), *(pytest.param(seed, marks=pytest.mark.thorough) for seed in range(100, 160))]
)
def test_auto_agrees_with_enumeration(seed):
    result, best = solved(tiny_plan(seed), gap=0, solver=("cbc", "highs")[seed % 2]), tiny_optimum(seed)
    if best is None:
        assert result.status == "infeasible"
        assert result.report["shortfalls"]
    else:
        assert (result.status, result.objective) == ("optimal", pytest.approx(best.cost, abs=1e-4))


@pytest.mark.parametrize("threads", [1, 2, 3])
def test_a_small_plan_ends_proved_and_at_the_exact_models_optimum(threads):
    raw = fresh(4, 1, 4, 3)
    result = solved(raw, threads=threads, gap=0, time_limit=120)
    assert (result.status, result.stop_reason) == ("optimal", "finished")
    assert result.objective == pytest.approx(solved(raw, method="mip", gap=0, time_limit=120).objective)


@pytest.mark.parametrize("raw", [fresh(30, 2, 10, 1), dry(60, 4, 10, 1), every_rule(30, 3, 10, 1)])
def test_a_plan_too_large_for_the_exact_model_is_proved_within_a_loose_gap(raw):
    result = solved(raw, gap=0.25, work_limit=8)
    assert (result.status, result.stop_reason) == ("optimal", "finished")
    assert 0 < result.gap <= 0.25


@pytest.mark.parametrize(
    ("raw", "method"),
    [
        (every_rule(12, 3, 8, 1), "auto"),
        (dry(20, 3, 6, 1), "auto"),
        (fresh(12, 2, 8, 1), "genetic"),
        (dairy(8, 1), "auto"),
    ],
)
def test_a_job_that_ends_on_counted_work_repeats_itself_however_slowly_it_runs(raw, method, monkeypatch):
    first, other = (solved(raw, method=method, work_limit=0.3, seed=seed) for seed in (1, 2))
    monkeypatch.setattr(time, "monotonic", lambda now=time.monotonic: 20 * now())
    again = solved(raw, method=method, work_limit=0.3, seed=1, time_limit=12_000)
    assert first.stop_reason == again.stop_reason == "work_limit"
    assert (first.solution, first.bound) == (again.solution, again.bound)
    assert first.solution != other.solution


def test_a_work_limit_is_refused_by_name_where_work_is_not_counted():
    certain = {"id": "A", "demand": 3, "lost_sale_cost": 2}
    uncertain = certain | {"cumulative_deviation": 1, "budget": 1}
    for item, method, words in (
        (certain, "mip", "the method mip"),
        (uncertain, "auto", "items[0].cumulative_deviation"),
    ):
        with pytest.raises(InvalidInput) as refusal:
            solved(one_line(2, [item], capacity=5), method=method, work_limit=1)
        assert [(fault.path, words in fault.message) for fault in refusal.value.faults] == [("work_limit", True)]


def test_a_search_that_no_longer_pays_ends_long_before_its_limit():
    result = solved(fresh(6, 1, 6, 1), work_limit=60, stall_limit=0.2, gap=0)
    assert (result.status, result.stop_reason) == ("feasible", "stalled")


def test_the_genetic_algorithm_improves_on_the_plan_that_it_starts_from():
    raw = every_rule(12, 3, 8, 1)
    bred, start = (solved(raw, method="genetic", work_limit=work) for work in (0.3, 1e-9))
    assert bred.objective < 0.95 * start.objective
    assert bred.bound is None


def test_plans_and_bounds_are_reported_as_they_improve():
    seen = []

    def enough(search):
        seen.append((search.objective, search.bound or 0))
        return len({cost for cost, _ in seen}) >= 3 and len({bound for _, bound in seen}) >= 3

    result = solved(fresh(30, 2, 10, 2), until=enough, work_limit=8)
    assert result.stop_reason == "stopped"
    assert result.bound < result.objective < seen[0][0]


@pytest.mark.parametrize("method", LOT_SIZING.methods)
def test_every_method_has_a_plan_even_when_stopped_at_once(method):
    result = solved(fresh(50, 2, 15, 1), method=method, until=first_plan)
    assert (result.status, result.stop_reason, result.method) == ("feasible", "stopped", method)


@pytest.mark.parametrize("method", LOT_SIZING.methods)
def test_every_method_explains_an_infeasible_plan(method):
    result = solved(one_line(2, [{"id": "A", "demand": [5, 20]}], capacity=10), method=method)
    assert result.status == "infeasible"
    assert {(entry["alternative"], entry["amount"]) for entry in result.report["shortfalls"]} == {
        ("demand", 5),
        ("capacity", 5),
    }


def classic(capacity):
    """Too large to count as tiny. With time to spare, each item runs every third period, for 2 * (45 + 20 + 10)."""
    items = [{"id": f"P{i}", "demand": 10, "holding_cost": 1} for i in range(10)]
    return one_line(6, items, product={"setup_cost": 45}, capacity=capacity)


@pytest.mark.parametrize("threads", [1, 2])
def test_a_classic_plan_ends_proved(threads):
    result = solved(classic(300), threads=threads, gap=0)
    assert (result.status, result.objective) == ("optimal", pytest.approx(1500))


def test_a_classic_plan_without_the_capacity_is_explained():
    result = solved(classic(90), threads=1)
    assert (result.status, result.solution) == ("infeasible", None)
    assert result.report["shortfalls"]


def test_a_large_plan_that_may_lose_nothing_is_found_infeasible():
    raw = fresh(20, 1, 8, 1, load=1.6)
    for item in raw["items"]:
        del item["lost_sale_cost"]
    result = solved(raw, time_limit=6)
    assert result.status == "infeasible"
    assert sum(entry["amount"] for entry in result.report["shortfalls"]) > 0


def test_a_tight_plan_that_may_lose_nothing_gets_a_valid_plan():
    raw = fresh(25, 2, 10, 1, load=0.7, stocked=True)
    for item in raw["items"]:
        del item["lost_sale_cost"]
    assert solved(raw, until=first_plan, work_limit=8).status == "feasible"


@pytest.fixture(scope="module")
def earlier():
    return solved(every_rule(20, 3, 10, 2), work_limit=0.6)


def test_a_valid_start_is_never_made_worse(earlier):
    assert solved(every_rule(20, 3, 10, 2), solution=earlier.solution, work_limit=0.05).objective <= earlier.objective


def test_a_start_that_new_data_made_invalid_is_repaired_rather_than_dropped(earlier):
    raw = every_rule(20, 3, 10, 2)
    raw["lines"][0]["capacity"][5] = raw["lines"][0]["max_overtime"][5] = 0
    gone = raw["lines"][1]["products"].pop()["item"]
    assert any(run["item"] == gone and run["line"] == "L2" for run in earlier.solution["runs"])
    assert LOT_SIZING.check(LOT_SIZING.parse_plan(raw), LOT_SIZING.parse_solution(earlier.solution)).violations
    repaired = solved(raw, solution=earlier.solution, until=first_plan)
    assert repaired.objective < solved(raw, until=first_plan).objective


def test_a_plan_with_nothing_to_make_is_costed():
    raw = one_line(2, [{"id": "A", "demand": 3, "lost_sale_cost": 2}], capacity=5)
    raw["lines"][0]["products"] = []
    result = solved(raw)
    assert (result.status, result.objective) == ("optimal", 12)


def test_the_warm_up_leaves_nothing_for_a_job_to_compile():
    script = """
import sys, numba
from app.planning.core.faults import InvalidInput
from app.planning.core.options import Options
from app.planning.core.search import Search
from app.planning.lot_sizing import solve
from app.planning.lot_sizing.kind import LOT_SIZING
from benchmarks.dairy_plans import dairy
from benchmarks.lot_plans import dry, every_rule, fresh, tanks

def compiled():
    modules = [module for name, module in sys.modules.items() if name.startswith("app.")]
    found = [f for module in modules for f in vars(module).values() if isinstance(f, numba.core.registry.CPUDispatcher)]
    return sum(len(function.signatures) for function in found)

solve.warm_up()
before = compiled()
for raw in (every_rule(12, 3, 8, 1), dry(20, 3, 6, 1), tanks(12, 1, 8, 1), fresh(1, 1, 1, 1)):
    Search(LOT_SIZING, LOT_SIZING.parse_plan(raw), Options(work_limit=0.2)).run()
assert compiled() == before > 0
"""
    subprocess.run([sys.executable, "-c", script], check=True)
