"""The worked examples of Juvin 2023, and a robust version of Fisher and Thompson's 6 x 6 job shop."""

import random

import pytest

from app.planning.shop.kind import SHOP
from app.planning.shop.methods.arrays import build_shop
from app.planning.shop.methods.benders import Master
from app.planning.shop.methods.bounds import bottlenecks, reach_of
from app.planning.shop.methods.construction import dispatched
from app.planning.shop.methods.incumbent import SharedIncumbent
from tests.planning.shop.enumeration import Tiny
from tests.planning.shop.plans import (
    example_a,
    example_b,
    example_c,
    example_d,
    example_e,
    in_orders,
    search_for,
    solve,
    two_machines,
)

EXACT = ("auto", "compact", "benders", "ccg")


def optimum(plan, method="auto"):
    search = search_for(plan, method=method, threads=1)
    result = search.run()
    assert (result.status, search.highest_bound) == ("optimal", result.objective)
    return result.objective


def in_sequence(plan, jobs):
    return in_orders(plan, *(" ".join(f"{job}{k}" for job in jobs) for k in (1, 2))).objective


@pytest.mark.parametrize("method", ["auto", "compact", "benders"])
@pytest.mark.parametrize(
    ("assigned", "plain", "preemptive"),
    [("134 121 424 243", 11, 10), ("241 241 413 124", 15, 15), ("223 131 434 132", 13, 12)],
)
def test_a_has_the_stated_optima_for_given_machines(assigned, plain, preemptive, method):
    assert [optimum(example_a(assigned, preemptive=each), method) for each in (False, True)] == [plain, preemptive]


@pytest.mark.parametrize("method", EXACT)
def test_a_takes_10_with_a_free_choice_of_machines(method):
    assert optimum(example_a(), method) == 10


def test_a_has_a_bound_of_10_on_the_third_machine_once_heads_and_tails_count():
    shop = build_shop(SHOP.parse_plan(example_a("134 121 424 243")))
    bounds = [bound for bound, _ in bottlenecks(shop, shop.options, reach_of(shop, shop.options))]
    assert max(bounds) == bounds[2] == 10


def test_a_screens_out_a_choice_that_cannot_beat_the_best_schedule():
    search = search_for(example_a())
    incumbent = SharedIncumbent(search, shop := build_shop(search.plan), dispatched(shop, 0))
    assigned = "134121424243"
    options = [o for v, own in enumerate(shop.options) for o in own if shop.tables.machine[o] + 1 == int(assigned[v])]
    passes = []
    for to_beat in (11, 10):
        incumbent.score = incumbent.score._replace(value=to_beat)
        passes.append(Master(incumbent).screen(options))
    assert passes == [True, False]


def test_a_refutes_the_two_tempting_cuts():
    """Keeping the critical path's machines does not keep its 15, and moving 1 unit of work gains 2 on 13."""
    assert optimum(example_a("241 ..1")) == 12
    assert optimum(example_a("223 141 434 132")) == 11


@pytest.mark.parametrize(
    ("orders", "by_budget"),
    [(("21 31 12", "11 22 32"), [23, 28, 30, 31, 31]), (("31 21 12", "11 32 22"), [24, 26, 28, 30, 30])],
)
def test_b_has_the_stated_worst_makespan_for_each_budget(orders, by_budget):
    assert [in_orders(example_b(budget), *orders).objective for budget in range(5)] == by_budget
    assert [row["objective"] for row in in_orders(example_b(4), *orders).report["by_budget"]] == by_budget


def test_b_names_the_operations_that_threaten_the_date():
    result = in_orders(example_b(2), "21 31 12", "11 22 32")
    assert [(each["job"], each["operation"]) for each in result.worst_case.scenario["late"]] == [("J2", 1), ("J3", 2)]
    assert [(each["job"], each["delay"]) for each in result.report["threats"]] == [("J2", 5), ("J3", 2)]
    assert (result.worst_case.forecast_cost, result.report["promised_finish"]) == (23, 30)


@pytest.mark.parametrize("method", EXACT)
def test_b_has_the_stated_optima(method):
    assert [optimum(example_b(budget), method) for budget in range(4)] == [23, 26, 28, 30]


@pytest.mark.parametrize(
    ("plan", "values", "by_johnson", "cause"),
    [
        (example_c(), {"123": 32, "132": 31, "213": 38, "231": 37, "312": 31, "321": 37}, "123", "budgets of their"),
        (example_d(), {"123": 31, "132": 30, "213": 31, "231": 29, "312": 31, "321": 31}, "132", "the same order"),
    ],
    ids="cd",
)
def test_c_and_d_are_beyond_johnsons_rule(plan, values, by_johnson, cause):
    assert {jobs: in_sequence(plan, jobs) for jobs in values} == values
    assert {optimum(plan, method) for method in EXACT} == {min(values.values())}
    result = solve(plan, method="johnson")
    assert result.bound <= min(values.values()) <= result.objective <= values[by_johnson]
    assert [cause in each.message for each in result.warnings if each.code == "method_not_exact"] == [True]


@pytest.mark.parametrize("seed", range(30))
def test_johnsons_rule_is_optimal_where_deviations_keep_the_order(seed):
    draw, late = random.Random(seed), {0: 0}
    for time in range(1, 7):
        late[time] = max(time, late[time - 1] + draw.choice([1, 1, 2, 7]))
    jobs = [(a := draw.randint(1, 6), late[a], b := draw.randint(1, 6), late[b]) for _ in range(4)]
    plan = two_machines(*jobs, budget=draw.randint(0, 4))
    assert optimum(plan, "johnson") == Tiny(plan).optimum()


@pytest.mark.parametrize(
    "method", ["auto", *(pytest.param(each, marks=pytest.mark.thorough) for each in ("compact", "ccg"))]
)
@pytest.mark.parametrize(("budget", "worst"), [(0, 55), (1, 60), (2, 64), (4, 73), (7, 81)])
def test_e_has_the_stated_optima(budget, worst, method):
    assert optimum(example_e(budget), method) == worst
