import contextlib
import itertools
import math
import random
import tempfile
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import highspy
import psutil
import pytest

from app.planning.solvers import mip, mip_cbc
from app.planning.solvers.mip_model import Abandoned, Model, total, weighted

WEIGHTS, PRIZES, ROOM, CONSTANT = [12, 7, 11, 8, 9, 5, 14], [24, 13, 23, 15, 16, 8, 29], 31, 1000
BEST = CONSTANT - max(
    sum(itertools.compress(PRIZES, taken))
    for taken in itertools.product((0, 1), repeat=len(PRIZES))
    if sum(itertools.compress(WEIGHTS, taken)) <= ROOM
)


@pytest.fixture(params=list(mip.SOLVERS))
def solver(request):
    before = set(psutil.Process().children(recursive=True))
    yield request.param
    assert set(psutil.Process().children(recursive=True)) <= before
    for thread in threading.enumerate():
        if thread.name == "highs":
            thread.join(10)
            assert not thread.is_alive()


def knapsack():
    model = Model()
    taken = [model.variable(1, whole=True) for _ in WEIGHTS]
    model.require(weighted(zip(WEIGHTS, taken, strict=True)) <= ROOM)
    model.pay(1, CONSTANT - weighted(zip(PRIZES, taken, strict=True)))
    return model, taken


def market_split(*, may_miss):
    """Split 50 goods evenly in 6 ways at once: tiny, and hours of work for branch and bound."""
    rng, model = random.Random(1), Model()
    taken = [model.variable(1, whole=True) for _ in range(50)]
    for _ in range(6):
        sizes = [rng.randrange(100) for _ in taken]
        over, under = (model.variable(math.inf if may_miss else 0) for _ in range(2))
        model.require(weighted(zip(sizes, taken, strict=True)) == sum(sizes) // 2 + over - under)
        model.pay(1, over + under)
    model.pay(1, CONSTANT)
    return model, taken


def processor_seconds():
    """Of this process and its solvers. Unlike the clock, it does not run while a busy machine keeps them waiting."""
    seconds = time.process_time()
    for child in psutil.Process().children():
        with contextlib.suppress(psutil.Error):
            seconds += child.cpu_times().user if child.name() == "cbc" else 0
    return seconds


def test_the_optimum_and_its_bound_include_the_constant(solver):
    model, taken = knapsack()
    outcome = mip.solve(model, mip.Settings(solver, 30))
    assert (outcome.status, outcome.objective, outcome.bound) == ("optimal", pytest.approx(BEST), pytest.approx(BEST))
    assert outcome.values(weighted(zip(PRIZES, taken, strict=True))) == pytest.approx(CONSTANT - BEST)


def test_a_loose_gap_does_not_pass_a_poor_solution_off_as_a_bound(solver):
    model, taken = knapsack()
    outcome = mip.solve(model, mip.Settings(solver, 30, gap=0.2), start=dict.fromkeys(taken, 0))
    assert outcome.status == "optimal"
    assert 0.8 * outcome.objective - 1e-6 <= outcome.bound <= BEST + 1e-6


def test_completing_a_partial_start_gives_no_bound(solver):
    model, taken = knapsack()
    costs, bounds = [], []
    outcome = mip.solve(
        model,
        mip.Settings(solver, 30),
        start=dict.fromkeys(taken[:5], 0),
        on_solution=lambda values: costs.append(values(model.problem.objective)),
        on_bound=bounds.append,
    )
    assert (costs[0], costs[-1], outcome.objective) == pytest.approx((CONSTANT - 8 - 29, BEST, BEST))
    assert max(bounds) == pytest.approx(BEST)


def test_an_impossible_start_is_ignored(solver):
    model, taken = knapsack()
    assert mip.solve(model, mip.Settings(solver, 30), start=dict.fromkeys(taken, 1)).objective == pytest.approx(BEST)


@pytest.mark.parametrize("whole", [True, False])
def test_values_keep_all_their_digits(solver, whole):
    model = Model()
    amount, count = model.variable(), model.variable(whole=whole)
    model.require(amount >= 123_456_789.123)
    model.require(count >= 7)
    model.pay(1, amount + count)
    outcome = mip.solve(model, mip.Settings(solver, 30))
    assert (outcome.values(amount), outcome.values(count)) == pytest.approx((123_456_789.123, 7), abs=1e-5, rel=0)


def test_an_infeasible_model_has_no_values(solver):
    model = Model()
    model.require(2 * total(model.variable(5, whole=True) for _ in range(2)) == 3)
    assert mip.solve(model, mip.Settings(solver, 30)) == mip.Outcome("infeasible")


@pytest.mark.parametrize(("limit", "status"), [(3, "optimal"), (1, "infeasible")])
def test_a_model_without_variables_is_decided(solver, limit, status):
    model = Model()
    model.require(total([2]) <= limit)
    assert mip.solve(model, mip.Settings(solver, 30)).status == status


def test_a_time_out_with_a_solution_is_not_optimal(solver):
    model, taken = market_split(may_miss=True)
    outcome = mip.solve(model, mip.Settings(solver, 1.0), start=dict.fromkeys(taken, 0))
    assert outcome.status == "feasible"
    assert CONSTANT - 0.1 <= outcome.bound < outcome.objective


def test_a_time_out_without_a_solution_has_no_values(solver):
    outcome = mip.solve(market_split(may_miss=False)[0], mip.Settings(solver, 0.4))
    assert (outcome.status, outcome.values, outcome.objective) == ("unknown", None, None)


def test_a_stop_from_another_thread_ends_the_solver_and_keeps_its_best(solver):
    model, taken = market_split(may_miss=True)
    started, stop, settings = threading.Event(), threading.Event(), mip.Settings(solver, 120)
    with ThreadPoolExecutor(1) as pool:
        options = {"start": dict.fromkeys(taken, 0), "should_stop": stop.is_set}
        future = pool.submit(mip.solve, model, settings, on_solution=lambda values: started.set(), **options)
        started.wait(30)
        enough = processor_seconds() + 0.5
        while processor_seconds() < enough and not future.done():
            time.sleep(0.05)
        stop.set()
        outcome = future.result(30)
    assert outcome.status == "feasible"
    assert outcome.objective < CONSTANT + 1000  # the start misses by thousands


def test_a_failing_callback_leaves_nothing_running(solver):
    deadline = time.monotonic() + 0.3

    def fail_soon():
        if time.monotonic() > deadline:
            raise KeyboardInterrupt
        return False

    with pytest.raises(KeyboardInterrupt):
        mip.solve(market_split(may_miss=False)[0], mip.Settings(solver, 120), should_stop=fail_soon)


@pytest.mark.parametrize("solver", ["cbc"], indirect=True)
def test_a_cbc_that_ignores_its_limit_and_the_interrupt_is_killed(solver, tmp_path, monkeypatch):
    deaf = tmp_path / "cbc"
    deaf.write_text("#!/bin/sh\ntrap '' INT\nexec sleep 120\n")
    deaf.chmod(0o755)
    monkeypatch.setattr(mip_cbc, "program", lambda: str(deaf))
    monkeypatch.setattr(mip_cbc, "GRACE_SECONDS", 0.1)
    assert mip.solve(knapsack()[0], mip.Settings(solver, 0.2)) == mip.Outcome("unknown")


def test_cbc_works_in_a_folder_with_a_space_and_tidies_up(tmp_path, monkeypatch):
    (folder := tmp_path / "my files").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    assert mip.solve(knapsack()[0], mip.Settings("cbc", 30, threads=2)).objective == pytest.approx(BEST)
    assert not list(folder.iterdir())


def test_highs_works_beside_a_user_with_another_number_of_threads():
    def solve_after_another_user():
        other = knapsack()[0].matrix().load()
        other.setOptionValue("threads", 2)
        assert other.run() == highspy.HighsStatus.kOk
        return mip.solve(knapsack()[0], mip.Settings("highs", 30))

    with ThreadPoolExecutor(1) as pool:
        assert pool.submit(solve_after_another_user).result().objective == pytest.approx(BEST)


def test_a_logged_bound_allows_for_rounding_and_needs_a_finished_root():
    relaxation = "Continuous objective value is 1.23457e+06 - 0.10 seconds\n"
    root = "Cbc0013I At root node, 3 cuts changed objective from 1234567 to 1300000 in 2 passes\n"
    end = "Cbc0005I Partial search - best objective 1e+50 (best possible 1345678.9), took 5 iterations\n"
    assert 1_234_550 < mip_cbc.logged_bound(relaxation + end) <= 1_234_565
    assert 1_345_678 < mip_cbc.logged_bound(relaxation + root + end) <= 1_345_678.85
    assert mip_cbc.logged_bound("") == -math.inf


def test_building_gives_up_once_the_search_should_stop():
    model = Model(should_stop=lambda: len(model.columns) > 10)
    with pytest.raises(Abandoned):
        for _ in range(1000):
            model.variable()
