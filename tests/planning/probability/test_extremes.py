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
