"""When one solver cannot run, crashes or errs, another takes over, and the result says so."""

import pytest

from app.planning.solvers import mip, mip_cbc
from app.planning.solvers.mip_model import Answer, SolverFailed
from benchmarks.units import solved
from tests.planning.solvers.test_mip import BEST, knapsack
from tests.samples import BEST_COST, small_plan


def program(path, text):
    path.write_text(text)
    path.chmod(0o755)
    return str(path)


@pytest.mark.parametrize(("on_path", "solver", "words"), [(True, "cbc", "CBC on the PATH"), (False, "highs", "HiGHS")])
def test_a_cbc_for_another_processor_is_replaced(on_path, solver, words, tmp_path, monkeypatch):
    if on_path:
        (tmp_path / "cbc").symlink_to(mip_cbc.program())
    foreign = program(tmp_path / "foreign", "not a program of this machine")
    monkeypatch.setattr(mip_cbc, "bundled_program", lambda: foreign)
    monkeypatch.setenv("PATH", str(tmp_path))
    result = solved(small_plan(), 60, method="mip")
    assert (result.status, result.objective, result.solver) == ("optimal", BEST_COST, solver)
    assert [(warning.code, words in warning.message) for warning in result.warnings] == [("solver_replaced", True)]


@pytest.mark.parametrize("script", ["kill -KILL $$", "echo Optimal > text; : > raw"])
def test_highs_takes_over_from_a_cbc_that_crashes(script, tmp_path, monkeypatch):
    broken = program(tmp_path / "cbc", f"#!/bin/sh\n{script}\n")
    monkeypatch.setattr(mip_cbc, "bundled_program", lambda: broken)
    monkeypatch.setattr(mip_cbc, "program", lambda: broken)
    result = solved(small_plan(), 60, method="mip", solver="cbc")
    assert (result.status, result.objective) == ("optimal", BEST_COST)
    assert [warning.code for warning in result.warnings] == ["solver_failed"]


def break_off(attempt):
    raise SolverFailed("broke off")


def test_a_solver_that_rules_out_its_own_start_is_not_believed(monkeypatch):
    honest, (model, taken) = mip.SOLVERS["highs"], knapsack()
    monkeypatch.setitem(
        mip.SOLVERS, "highs", lambda attempt: honest(attempt) if attempt.start is None else Answer("optimal", None, 2e3)
    )
    outcome = mip.solve(model, mip.Settings("highs", 60), start=dict.fromkeys(taken, 0))
    assert (outcome.objective, outcome.bound) == pytest.approx((BEST, BEST))


def test_nothing_is_claimed_when_both_solvers_fail(monkeypatch):
    monkeypatch.setattr(mip, "SOLVERS", dict.fromkeys(mip.SOLVERS, break_off))
    assert mip.solve(knapsack()[0], mip.Settings("highs", 60)) == mip.Outcome("unknown")
