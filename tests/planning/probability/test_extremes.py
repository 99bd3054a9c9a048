"""Plans at the ends of what is allowed: certainty, and very small or very large figures."""

import pytest

from tests.planning.probability.chance_cases import (
    SOLVERS,
    enumerated_optimum,
    evaluate,
    knapsack,
    model,
    normal,
    solve,
    tiny_coverage,
    tiny_plan,
    uniform,
)


def test_a_joint_level_of_one_leaves_out_what_has_a_normal_law():
    rows = [{"terms": [normal(5, 1), uniform(1, 2)], "at_most": 20}, {"terms": [uniform(1, 2), 1], "at_most": 9}]
    (level,) = solve(model([5, 2], rows, joint_probability=0.9), service_levels=[1]).report["service_levels"]
    assert (level["status"], level["objective"], level["probability"]) == ("optimal", 2, 1)


@pytest.mark.parametrize(
    ("law", "limit", "promise"),
    [
        (normal(1e9, 0.01), 1e9, {"probability": 0.9}),
        (normal(1e6, 1), 1e6, {"probability": 0.9}),
        (uniform(1e10, 1e10 + 0.25), 1e10 + 0.125, {"probability": 0.9}),
        ({"law": "samples", "values": [1e11, 1e11 + 1]}, 1e11, {"probability": 0.9}),
        (uniform(1, 2), 1.5, {"budget": 1}),
    ],
)
def test_tolerances_add_nothing_to_a_probability(law, limit, promise):
    evaluation = evaluate(knapsack([1], [law], limit, **promise), {"values": {"1": 1}})
    assert evaluation.report["probability"] == 0.5
    assert evaluation.violations


def test_a_large_certain_limit_is_kept_to_the_unit():
    assert evaluate(knapsack([1, 1], [5e11, 5e11], 1e12 - 1), {"values": {"1": 1, "2": 1}}).violations
