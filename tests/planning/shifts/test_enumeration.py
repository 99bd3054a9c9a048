"""Every method, and the costing of given shifts, against trying everything on tiny plans."""

import functools
import math
import random

import numpy as np
import pytest

from tests.planning.shifts.enumeration import Enumeration, tiny_plan
from tests.planning.shifts.jobs import evaluate, search_for

SEEDS, FEW_SEEDS = range(30), range(12)


@functools.cache
def enumerated(seed):
    return Enumeration(tiny_plan(seed))


@functools.cache
def solved_truthfully(seed, method, solver="auto"):
    """The result, once its cost, its bounds and any claim of infeasibility have been compared with the truth."""
    truth, search = enumerated(seed), search_for(tiny_plan(seed), gap=0, method=method, solver=solver)
    result = search.run()
    if truth.optimum == math.inf:
        assert result.status == "infeasible"
        assert sum(shortfall["amount"] for shortfall in result.report["shortfalls"]) > 0
        return None
    costs = truth.costs_of(result.solution["shifts"])
    assert result.report["scenario_costs"] == pytest.approx(costs)
    assert result.objective == pytest.approx(truth.objective(costs))
    assert result.worst_case.objective == pytest.approx(max(costs))
    assert search.highest_bound <= truth.optimum + 1e-5
    return result


@pytest.mark.parametrize("seed", SEEDS)
def test_auto_proves_the_optimum(seed):
    if result := solved_truthfully(seed, "auto"):
        assert (result.status, result.objective) == ("optimal", pytest.approx(enumerated(seed).optimum))


@pytest.mark.parametrize("solver", ["cbc", "highs"])
@pytest.mark.parametrize("seed", FEW_SEEDS)
def test_the_extensive_model_proves_the_optimum(seed, solver):
    if result := solved_truthfully(seed, "extensive", solver):
        assert (result.status, result.objective) == ("optimal", pytest.approx(enumerated(seed).optimum))


@pytest.mark.parametrize("method", ["l_shaped", "fix_and_branch"])
@pytest.mark.parametrize("seed", FEW_SEEDS)
def test_decomposition_states_true_costs_and_bounds(seed, method):
    solved_truthfully(seed, method)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_value_of_planning_is_exact_and_in_order(seed):
    plan, truth = tiny_plan(seed), enumerated(seed)
    if (result := solved_truthfully(seed, "auto")) is None:
        return
    figures = result.report["value_of_planning"]
    assert figures["wait_and_see"] == pytest.approx(truth.wait_and_see)
    assert figures["this_plan"] == pytest.approx(truth.chances @ truth.costs_of(result.solution["shifts"]))
    mean_day = {"demand": (truth.chances @ truth.demand).round(9).tolist(), "probability": 1}
    on_average = Enumeration(plan | {"scenarios": [mean_day]})
    if on_average.optimum == math.inf:
        assert figures["mean_demand_plan"] is None
        return
    assert on_average.costs_of(figures["mean_demand_shifts"])[0] == pytest.approx(on_average.optimum)
    real = truth.chances @ truth.costs_of(figures["mean_demand_shifts"])
    assert figures["mean_demand_plan"] == (pytest.approx(real) if np.isfinite(real) else None)
    if "risk" not in plan:
        assert figures["wait_and_see"] - 1e-6 <= figures["this_plan"] <= real + 1e-6


@pytest.mark.parametrize("seed", SEEDS)
def test_given_shifts_get_their_cheapest_recourse(seed):
    truth = enumerated(seed)
    counts = min(random.Random(seed).choices(list(truth.costs), k=3), key=sum)
    result = evaluate(tiny_plan(seed), *truth.shifts(counts))
    if (cost := truth.objective(truth.costs[counts])) == math.inf:
        assert (result.status, {fault.code for fault in result.violations}) == ("invalid", {"uncovered_demand"})
    else:
        assert (result.status, result.objective) == ("feasible", pytest.approx(cost))
