"""Opening hours, premiums, ends by the clock, pins and shared limits: every method against trying everything."""

import functools
import math

import pytest

from tests.planning.shifts.every_rule import RuledEnumeration, ruled_plan
from tests.planning.shifts.jobs import search_for

METHODS = ("auto", "extensive", "l_shaped", "fix_and_branch")
QUICK = [(seed, method) for method in METHODS for seed in range(20 if method == "auto" else 6)]
MORE = [pytest.param(seed, METHODS[seed % 4], marks=pytest.mark.thorough) for seed in range(20, 200)]


@functools.cache
def enumerated(seed):
    return RuledEnumeration(ruled_plan(seed))


@pytest.mark.parametrize(("seed", "method"), QUICK + MORE)
def test_costs_and_bounds_are_true_and_the_exact_methods_prove_the_optimum(seed, method):
    truth, search = enumerated(seed), search_for(ruled_plan(seed), gap=0, method=method, threads=1)
    result = search.run()
    if truth.optimum == math.inf:
        assert result.status == "infeasible"
        assert sum(shortfall["amount"] for shortfall in result.report["shortfalls"]) > 0
        return
    assert result.report["scenario_costs"] == pytest.approx(truth.costs_of(result.solution["shifts"]))
    assert search.highest_bound <= truth.optimum + 1e-5
    if method in ("auto", "extensive"):
        assert (result.status, result.objective) == ("optimal", pytest.approx(truth.optimum))
    if "risk" not in truth.plan:
        assert sum(shift["cost"] for shift in result.report["shifts"]) == pytest.approx(result.costs["regular"])
