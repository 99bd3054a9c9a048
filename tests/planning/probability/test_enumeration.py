"""On tiny plans of every shape, the search proves the optimum that trying every solution finds."""

import pytest

from benchmarks.chance_simulation import disagreements, simulate
from tests.planning.probability.chance_cases import (
    SOLVERS,
    enumerated_optimum,
    evaluate,
    solve,
    tiny_coverage,
    tiny_network,
    tiny_plan,
)


def cases(make, quick, thorough):
    marks = ([] if seed < quick else [pytest.mark.thorough] for seed in range(thorough))
    return [pytest.param(make, seed, marks=mark) for seed, mark in enumerate(marks)]


@pytest.mark.parametrize(
    ("make", "seed"), [*cases(tiny_plan, 40, 300), *cases(tiny_coverage, 14, 100), *cases(tiny_network, 5, 30)]
)
def test_the_optimum_is_found_and_proved_and_holds_as_stated(make, seed):
    plan = make(seed)
    best, result = enumerated_optimum(plan), solve(plan, solver=SOLVERS[seed % 3 > 0])
    if best is None:
        assert result.status == "infeasible"
        assert result.report["shortfalls"]
        return
    assert (result.status, result.objective, result.bound) == ("optimal", pytest.approx(best), pytest.approx(best))
    dumped = result.model_dump()
    assert list(disagreements(dumped, simulate(plan, dumped, 40_000), 40_000)) == []


@pytest.mark.parametrize(("make", "seed"), [*cases(tiny_plan, 10, 60), *cases(tiny_coverage, 3, 20)])
def test_the_fast_method_gives_a_valid_plan_and_no_false_bound(make, seed):
    plan = make(seed)
    best, result = enumerated_optimum(plan), solve(plan, method="fast")
    assert (result.solution is None) == (best is None)
    if best is not None:
        assert evaluate(plan, result.solution).violations == []
        assert result.bound is None or min(result.bound, result.objective) - 1e-6 <= best
        assert result.bound is None or best <= max(result.bound, result.objective) + 1e-6
