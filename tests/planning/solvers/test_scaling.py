"""A model's answer does not depend on its units."""

import numpy as np
import pytest

from app.planning.solvers import mip
from app.planning.solvers.lp import LpBuilder
from app.planning.solvers.mip_model import Model, total
from app.planning.solvers.scaling import scale

DEMAND = [40, 60, 30]
solvers = pytest.mark.parametrize("solver", list(mip.SOLVERS))


def three_periods(unit, money, cap=np.inf):
    """Setups cost 50 and holding 1. The best plan makes 40 and 90, and costs 130."""
    model, stock, made = Model(), 0.0, []
    for demand in DEMAND:
        before, stock, started = stock, model.variable(cap), model.variable(1, whole=True)
        made.append(quantity := model.variable(130 * unit))
        model.require(before + quantity == demand * unit + stock)
        model.require(quantity <= 130 * unit * started)
        model.pay(50 * money, started)
        model.pay(money / unit, stock)
    return model, made


def test_other_units_give_the_solver_the_same_figures():
    small, large = (scale(three_periods(2.0**k, 2.0**-k)[0].matrix()).matrix for k in (-30, 35))
    for field in ("cost", "upper", "factors", "row_lower", "row_upper"):
        assert np.array_equal(getattr(small, field), getattr(large, field))


@solvers
@pytest.mark.parametrize(("unit", "money", "cap"), [(1e9, 1, np.inf), (1e-9, 1e9, np.inf), (1, 1e-9, 1e12)])
def test_values_and_bounds_come_back_in_the_units_of_the_model(solver, unit, money, cap):
    model, made = three_periods(unit, money, cap)
    outcome = mip.solve(model, mip.Settings(solver, 60), start={made[0]: 130 * unit})
    assert (outcome.status, outcome.bound / money) == ("optimal", pytest.approx(130))
    assert [outcome.values(quantity) / unit for quantity in made] == pytest.approx([40, 90, 0], abs=1e-12)


@solvers
def test_a_thousandth_beside_a_hundred_billion_is_kept(solver):
    model = Model()
    large, small, started = model.variable(2e11), model.variable(2e11), model.variable(1, lower=1, whole=True)
    model.require(large + small == 1e11)
    model.require(small >= 0.001 * started)
    model.require(small <= 2e11 * started)
    model.pay(1, large + 2 * small)
    values = mip.solve(model, mip.Settings(solver, 60)).values
    assert (values(small), values(large)) == pytest.approx((0.001, 1e11 - 0.001), abs=5e-5, rel=0)


@solvers
def test_a_count_of_billions_is_whole(solver):
    model = Model()
    packs = model.variable(1e10, whole=True)
    model.require(3 * packs >= 1e10)
    model.pay(1, packs)
    outcome = mip.solve(model, mip.Settings(solver, 60))
    assert outcome.bound <= outcome.values(packs) == 3_333_333_334


@solvers
def test_a_model_that_no_units_can_narrow_gives_a_solution_but_no_proof(solver):
    model, warnings = Model(), []
    a, b = model.variable(), model.variable()
    model.require(a + 1e-12 * b >= 1)
    model.require(1e-12 * a + b >= 1)
    model.pay(1, total([a, b]))
    outcome = mip.solve(model, mip.Settings(solver, 60, warn=lambda code, _: warnings.append(code)))
    assert (outcome.status, outcome.objective, outcome.bound) == ("feasible", pytest.approx(2), None)
    assert warnings == ["range_too_wide"]


@solvers
@pytest.mark.parametrize(("fine", "codes"), [(1e12, []), (1e21, ["range_too_wide"])])
def test_a_huge_fine_that_is_never_paid_gives_no_false_bound(solver, fine, codes):
    (model, _), warnings = three_periods(1, 1), []
    model.pay(fine, model.variable(1))
    outcome = mip.solve(model, mip.Settings(solver, 60, warn=lambda code, _: warnings.append(code)))
    assert outcome.bound <= 130 + 1e-6
    assert (outcome.status, warnings) == ("feasible" if codes else "optimal", codes)


@pytest.mark.parametrize(("unit", "money"), [(1, 1), (1e10, 1e-9), (1e-10, 1e9)])
def test_a_linear_programme_keeps_its_units_through_every_change(unit, money):
    """An hour makes a unit at a cost of 1, and one that is bought costs 3."""
    builder = LpBuilder()
    columns, rows = builder.columns(np.array([1, 3]) * money / unit), builder.rows([0, -np.inf], [np.inf, 0])
    builder.add(rows[0], columns, 1)
    builder.add(rows[1], columns[0], 1 / unit)
    lp = builder.build()

    def solved():
        assert lp.solve(lambda: 60)
        return pytest.approx([lp.objective / money, *lp.values() / unit])

    lp.set_row_bounds(rows, [10 * unit, -np.inf], [np.inf, 6])
    assert solved() == [18, 6, 4]
    assert lp.row_prices() * [unit, 1] / money == pytest.approx([3, -2])
    lp.add_rows([[0, 2 / unit]], [14])
    assert solved() == [24, 3, 7]
    lp.delete_rows(np.array([2]))
    lp.set_bounds(columns[:1], 0, 5 * unit)
    assert solved() == [20, 5, 5]
    assert lp.column_prices()[0] * unit / money == pytest.approx(-2)
    lp.set_costs(columns, np.array([4e-12, 3e-12]) * money / unit)
    assert solved() == [3e-11, 0, 10]
