"""On tiny plans of every shape, the search proves the optimum that trying every solution finds."""

import itertools
import random

import numpy as np
import pytest

from app.planning.kinds import parse_plan
from app.planning.probability.evaluation.terms import term_of
from benchmarks.chance_simulation import disagreements, simulate
from tests.planning.probability.chance_cases import (
    FAMILIES,
    SOLVERS,
    enumerated_optimum,
    evaluate,
    law_of,
    model,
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


def longer_knapsack(seed):
    """Enough similar terms for the model to lean on the normal law."""
    draw = random.Random(seed)
    family, joint = FAMILIES[seed % len(FAMILIES)], seed % 3 == 0
    rows = [
        {"terms": [law_of(family, draw.randint(10, 30), draw.randint(8, 14), draw) for _ in range(16)], "at_most": 290}
        | ({} if joint else {"probability": 0.95})
        for _ in range(2)
    ]
    return model([draw.randint(40, 99) for _ in range(16)], rows, **({"joint_probability": 0.9} if joint else {}))


@pytest.mark.parametrize(("make", "seed"), cases(longer_knapsack, 1, 21))
def test_no_choice_of_16_items_beats_the_proved_optimum(make, seed):
    raw = make(seed)
    result, (kind, plan) = solve(raw), parse_plan(raw)
    choices = np.array(list(itertools.product((0, 1), repeat=16)))
    means = np.array([[term_of(law).mean for law in row.terms.values()] for row in plan.constraints])
    better = choices @ [variable.objective for variable in plan.variables] > result.objective
    hopeful = choices[better & (choices @ means.T <= 300).all(axis=1)]
    assert (result.status, len(hopeful) > 0) == ("optimal", True)
    for choice in hopeful.tolist():
        values = {variable.id: value for variable, value in zip(plan.variables, choice, strict=True)}
        assert kind.check(plan, kind.parse_solution({"values": values})).violations
