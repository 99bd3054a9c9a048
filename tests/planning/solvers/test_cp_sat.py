"""CP-SAT's outcomes are told apart, and only what it proved is a bound."""

import math

import pytest
from ortools.sat.python.cp_model import CpModel

from app.planning.solvers import cp_sat


def at_least(least):
    model = CpModel()
    x = model.new_int_var(-9, 9, "")
    model.add(2 * x >= least)
    model.minimize(x)
    return model, x


@pytest.mark.parametrize(
    ("least", "seconds", "outcome", "last"),
    [(-7, 60, (True, -3), [-3]), (99, 60, (True, math.inf), []), (-7, 0, (False, -math.inf), [])],
    ids=["optimal", "infeasible", "no time"],
)
def test_outcomes(least, seconds, outcome, last):
    (model, x), found = at_least(least), []
    settings = cp_sat.Settings(seconds, threads=1, seed=0)
    assert cp_sat.minimize(model, settings, lambda: False, lambda values: found.append(values(x))) == outcome
    assert found[-1:] == last


def test_a_model_that_overflows_is_an_error_and_no_proof():
    model, x = at_least(0)
    model.add(2**62 * x + 2**62 * model.new_int_var(0, 9, "") <= 5)
    with pytest.raises(ValueError, match="refused the model"):
        cp_sat.minimize(model, cp_sat.Settings(60, 1, 0), lambda: False, lambda _: None)
