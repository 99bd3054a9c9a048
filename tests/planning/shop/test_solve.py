"""How a shop job runs: starts, stops, progress, methods that do not suit, and plans with no schedule."""

import itertools
import math
import threading

import pytest

from app.planning.core.options import Options
from app.planning.core.search import Search
from app.planning.shop.kind import SHOP
from app.planning.shop.methods.arrays import build_shop
from app.planning.shop.methods.auto import destructive_bound
from app.planning.shop.methods.bounds import fairly_padded
from app.planning.shop.methods.construction import dispatched
from app.planning.shop.methods.incumbent import SharedIncumbent
from app.planning.shop.methods.local_search.restarts import LocalSearch
from benchmarks.shop_plans import job_shop, with_deviations, with_shop_floor_rules
from tests.planning.shifts.jobs import found
from tests.planning.shop.enumeration import Tiny
from tests.planning.shop.plans import (
    evaluate,
    example_a,
    example_e,
    in_orders,
    search_for,
    shop,
    solve,
    step,
    tiny_plan,
)

HARD = with_deviations(with_shop_floor_rules(job_shop(12, 6, 2)), 5)


def assert_checked(plan, result):
    again = solve(plan, task="evaluate", solution=result.solution)
    assert (again.status, again.objective) == ("feasible", result.objective)
    assert result.bound <= result.objective


@pytest.mark.parametrize("method", SHOP.methods)
def test_a_job_with_no_time_still_gives_a_checked_schedule_and_a_bound(method):
    result = solve(HARD, method=method, time_limit=1e-6)
    assert (result.status, result.stop_reason) == ("feasible", "time_limit")
    assert_checked(HARD, result)


@pytest.mark.parametrize("method", ["auto", "local_search", "compact", "benders", "ccg"])
def test_a_stop_ends_the_search_with_its_best_schedule_and_leaves_no_thread(method):
    plan, values, threads = with_deviations(job_shop(10, 10, 2), 2), [], threading.active_count()
    polls = itertools.count()

    class StoppedUnderWay(Search):
        def should_stop(self):
            if self.solver or (method == "local_search" and next(polls) > 20):
                self.stop()
            return super().should_stop()

    options = Options(method=method, time_limit=300, threads=2)
    result = StoppedUnderWay(SHOP, SHOP.parse_plan(plan), options, lambda now: values.append(now.objective)).run()
    assert (result.stop_reason, result.objective, threading.active_count()) == ("stopped", min(values), threads)
    assert_checked(plan, result)


def test_warming_up_leaves_no_thread():
    threads = threading.active_count()
    SHOP.load_solver().warm_up()
    assert threading.active_count() == threads


def test_a_start_is_kept_where_there_is_no_time_to_find_as_good_a_schedule():
    plan = example_e(2)
    best = solve(plan)
    assert solve(plan, time_limit=1e-6).objective > best.objective
    assert solve(plan, time_limit=1e-6, solution=best.solution).objective == best.objective


def test_a_start_for_other_times_and_jobs_is_repaired():
    start, plan = solve(example_e(0)).solution, example_e(0)
    start["operations"].append({"job": "gone", "operation": 1, "machine": "M9", "start": 0, "end": 1})
    for job in plan["jobs"]:
        for operation in job["operations"]:
            operation["options"][0]["duration"] *= 2
    plan["machines"].append({"id": "M7"})
    plan["jobs"].append({"id": "new", "operations": [step((7, 1))]})
    result = solve(plan, time_limit=1e-6, solution=start)
    assert result.objective == 2 * 55 < solve(plan, time_limit=1e-6).objective
    assert_checked(plan, result)


def test_the_same_seed_searches_alike():
    def after_a_few_slices(seed):
        search = search_for(HARD, seed=seed)
        incumbent = SharedIncumbent(search, built := build_shop(search.plan), dispatched(built, 0))
        LocalSearch(incumbent, 0).run(slices=3)
        return incumbent.schedule.order.tolist()

    assert after_a_few_slices(1) == after_a_few_slices(1) != after_a_few_slices(2)


@pytest.mark.parametrize("features", ["budget", "budget flexible setups releases", "budget permutation zeros"])
def test_bounds_raised_in_steps_never_pass_the_enumerated_optimum(features):
    raised = 0
    for seed in range(6):
        search = search_for(plan := tiny_plan(seed, *features.split()) | {"budget": 1 + seed % 3}, threads=1)
        incumbent = SharedIncumbent(search, built := build_shop(search.plan), dispatched(built, 0))
        optimum = Tiny(plan).optimum()
        destructive_bound(incumbent, lambda limit, built=built: fairly_padded(built, limit), 100, 1)
        assert search.highest_bound <= optimum
        raised += search.highest_bound > Tiny(plan | {"budget": 0}).optimum()
        destructive_bound(incumbent, lambda _, built=built: built, 100, 1)
        assert search.highest_bound <= optimum <= incumbent.value * built.tick / 1e6
    assert raised >= 3


@pytest.mark.parametrize(
    ("plan", "method", "cause"),
    [
        (example_a(), "johnson", "two machines"),
        (tiny_plan(0, "flexible", "weighted_tardiness"), "benders", "weighted_tardiness"),
        (with_deviations(job_shop(50, 20), 2), "compact", "too large"),
    ],
)
def test_a_method_that_does_not_suit_gives_way_to_auto_and_says_why(plan, method, cause):
    result = solve(plan, method=method, time_limit=0.2)
    assert [cause in each.message for each in result.warnings if each.code == "method_not_applicable"] == [True]
    assert_checked(plan, result)


def fixed(machine, duration, start):
    return step((machine, duration), fixed={"machine": f"M{machine}", "start": start})


@pytest.mark.parametrize(
    ("plan", "missing", "cause"),
    [
        (shop([step((1, 5)), fixed(2, 1, 3)]), 2, "shop to itself"),
        (shop([step((1, 3)), fixed(2, 1, 3)], [step((1, 3)), fixed(3, 1, 5)]), 1, "misses the fixed starts least"),
    ],
)
def test_fixed_starts_that_cannot_be_reached_say_how_much_time_is_missing(plan, missing, cause):
    assert math.isinf(Tiny(plan).optimum())
    result = solve(plan)
    [shortfall] = result.report["shortfalls"]
    assert (result.status, shortfall["missing_time"], cause in shortfall["message"]) == ("infeasible", missing, True)
    assert [table.title for table in SHOP.summary(result)] == ["Fixed starts that are missed"]


def test_a_search_that_cannot_prove_fixed_starts_impossible_says_so():
    plan = shop([step((1, 3)), fixed(2, 1, 3)], [step((1, 3)), fixed(3, 1, 5)])
    result = solve(plan, method="local_search", time_limit=0.05)
    assert (result.status, found(result.warnings)) == ("unknown", [("fixed_starts_missed", "")])


def test_jobs_of_one_operation_may_take_no_time():
    plan = tiny_plan(5483, "zeros", "weighted_tardiness", steps=1)
    assert solve(plan, method="compact").objective == Tiny(plan).optimum() == 1


def test_times_in_seconds_since_1970_and_in_millionths_are_exact():
    plan = shop(*(([step((1, 0.000003)), step((2, 3600.5))], {"release": 1.8e9 + k}) for k in range(3)))
    result = solve(plan)
    assert (result.status, result.objective) == ("optimal", 1_800_010_801.500003)
    assert evaluate(plan, *(row.values() for row in result.solution["operations"])).status == "feasible"


def test_of_two_schedules_with_one_worst_day_auto_returns_that_with_the_better_good_day():
    """J3 alone decides the worst day, so the start is already optimal."""
    plan = shop([step((1, 1)), step((2, 9))], [step((1, 9)), step((2, 1))], [step((3, 1, 99))], budget=1)
    plan["jobs"][0]["operations"][0]["options"][0]["deviation"] = 1
    slow = in_orders(plan, "21 11", "22 12", "31")
    assert (slow.objective, slow.report["makespan"]) == (100, 19)
    result = solve(plan, solution=slow.solution)
    assert (result.status, result.objective, result.report["makespan"]) == ("optimal", 100, 11)
