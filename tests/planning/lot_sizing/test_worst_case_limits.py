"""`period_deviation`, `max_items_at_risk` and uncertain components, against every scenario of tiny plans."""

import itertools
import random
import threading
from dataclasses import replace

import numpy as np
import pytest

from app.planning.core.faults import InvalidInput
from app.planning.core.search import Search
from app.planning.lot_sizing.evaluation.balances import item_balance, reserved_for_runs
from app.planning.lot_sizing.evaluation.scenarios import demand_set
from app.planning.lot_sizing.kind import LOT_SIZING
from app.planning.lot_sizing.methods.robust import minimize, progress
from app.planning.lot_sizing.methods.robust.adversary import ItemAdversary
from app.planning.lot_sizing.methods.robust.job import solve_with_uncertainty
from app.runner import with_report
from tests.planning.lot_sizing.by_hand import found
from tests.planning.lot_sizing.searches import one_line
from tests.planning.lot_sizing.test_likely_range import solution_of
from tests.planning.lot_sizing.test_stress_test import (
    PLAN,
    SOLUTION,
    arrays_for,
    random_item,
    replayed,
    scenarios_on_a_grid,
)
from tests.planning.lot_sizing.test_worst_case_plans import ITEM, NEWSVENDOR
from tests.planning.robust_lot_sizing.corners import run


def stepping_item(seed, count, budget):
    item, made = random_item(seed, count, 2, budget)
    return item | {"period_deviation": random.Random(seed).choices([0, 1, 1, 1, 2], k=count)}, made


def scenarios_of(item, parts=1):
    levels = scenarios_on_a_grid(item, parts)
    changes = np.abs(np.diff(levels, prepend=0) - item["demand"])
    return levels[(changes <= np.add(item.get("period_deviation", np.inf), 1e-9)).all(axis=1)]


def assert_finds_the_dearest(adversary, scenarios, seed):
    dearest, guess = max(map(adversary.cost, scenarios)), adversary.guess()
    assert guess.cost - 1e-6 <= dearest <= guess.bound + 1e-6, seed
    worst = adversary.improve(guess._replace(bound=np.inf), "highs", 60, lambda: False)
    assert (worst.cost, worst.bound) == pytest.approx((dearest, dearest), abs=1e-4), seed


@pytest.mark.parametrize(("count", "budget", "parts", "seeds"), [(5, 99, 1, 30), (3, 2, 6, 8)])
def test_the_adversary_keeps_each_period_within_its_deviation(count, budget, parts, seeds):
    for seed in range(seeds):
        item, made = stepping_item(seed, count, budget)
        assert_finds_the_dearest(ItemAdversary(arrays_for(item), made), scenarios_of(item, parts), seed)


def test_any_course_of_demand_is_repaired_into_the_set():
    for seed in range(100):
        item, _ = stepping_item(seed, 6, budget=4)
        demand = demand_set(arrays_for(item))
        levels = demand.repaired(demand.forecast + np.random.default_rng(seed).normal(0, 3, 6))
        shifts = levels - demand.forecast
        assert (np.abs(np.diff(shifts, prepend=0)) <= np.add(item["period_deviation"], 1e-9)).all()
        assert (np.abs(shifts) <= np.add(item["cumulative_deviation"], 1e-9)).all()
        assert np.abs(shifts).sum() <= 4 + 1e-9
        assert np.diff(levels, prepend=0).min() >= -1e-9


def test_a_period_deviation_may_stand_alone():
    item = {"id": "a", "demand": 10, "lost_sale_cost": 9, "period_deviation": [1, 2]}
    result = run(one_line(2, [item], capacity=10), method="mip", budget_factors=[0, 1])
    assert (result.worst_case.objective, result.worst_case.scenario) == (27, {"demand": {"a": [11, 12]}})
    assert [(point["budget"], point["worst_cost"]) for point in result.report["price_of_protection"]] == [
        (0, 0),
        (4, 27),
    ]
    with pytest.raises(InvalidInput) as raised:
        LOT_SIZING.parse_plan(one_line(3, [item | {"lost_sale_cost": None}], capacity=10))
    assert found(raised.value.faults) == [
        ("wrong_length", "items[0].period_deviation"),
        ("missing_field", "items[0].lost_sale_cost"),
    ]


def three_items(prices, most):
    items = [ITEM | {"id": name, "lost_sale_cost": price} for name, price in zip("abc", prices, strict=True)]
    return one_line(1, items, capacity=99) | {"max_items_at_risk": most}


@pytest.mark.parametrize(
    ("prices", "most", "cost", "at_risk"),
    [((4, 4, 4), 2, 40, "ab"), ((4, 4, 4), 9, 60, "abc"), ((2, 6, 4), 1, 30, "b"), ((2, 6, 4), 0, 0, "")],
)
def test_only_the_dearest_items_leave_their_forecast(prices, most, cost, at_risk):
    raw, solution = three_items(prices, most), solution_of(a=[10], b=[10], c=[10])
    result = run(raw, task="evaluate", solution=solution)
    worst = result.worst_case
    assert (worst.objective, worst.bound, worst.proved) == (cost, cost, True)
    assert [risk["item"] for risk in worst.items_at_risk] == list(at_risk)
    assert worst.scenario["demand"] == {name: [15 if name in at_risk else 10] for name in "abc"}
    assert replayed(raw, solution, worst.scenario).objective == cost
    assert (("no_uncertainty", "max_items_at_risk") in found(result.warnings)) == (most == 0)


@pytest.mark.parametrize("seed", range(6))
def test_the_worst_case_is_that_of_the_dearest_choice_of_items(seed):
    items, made = zip(*(stepping_item(3 * seed + n, 4, budget=99) for n in range(3)), strict=True)
    most, costs = 1 + seed % 2, []
    for item, own in zip(items, made, strict=True):
        cost = ItemAdversary(arrays_for(item), own).cost
        costs.append((cost(np.cumsum(item["demand"])), max(map(cost, scenarios_of(item)))))
    dearest = max(sum(costs[n][n in moved] for n in range(3)) for moved in itertools.combinations(range(3), most))
    raw = one_line(4, [item | {"id": name} for item, name in zip(items, "abc", strict=True)], capacity=99)
    options = {"task": "evaluate", "solution": solution_of(**dict(zip("abc", made, strict=True)))}
    proved, rough = (run(raw | {"max_items_at_risk": most}, **options, time_limit=s).worst_case for s in (60, 1e-9))
    assert (proved.objective, proved.proved) == (pytest.approx(dearest, abs=1e-4), True)
    assert rough.objective - 1e-6 <= dearest <= rough.bound + 1e-6


@pytest.mark.parametrize("seed", range(4))
def test_the_least_worst_cost_is_that_of_every_plan_under_both_limits(seed):
    """Two items share a line that makes two lots in a period, and only one of them may go wrong."""
    items, tables = [stepping_item(2 * seed + n, 3, budget=99)[0] for n in range(2)], []
    plans = list(itertools.product((0.0, 3.0, 6.0), repeat=3))
    for item in items:
        costs, scenarios = {made: ItemAdversary(arrays_for(item), made).cost for made in plans}, scenarios_of(item)
        tables.append({made: (c(np.cumsum(item["demand"])), max(map(c, scenarios))) for made, c in costs.items()})
    least = min(
        4 * np.count_nonzero(a + b) + max(tables[0][a][1] + tables[1][b][0], tables[0][a][0] + tables[1][b][1])
        for a, b in itertools.product(plans, plans)
        if max(np.add(a, b)) <= 6
    )
    named = [item | {"id": name, "lot_multiple": 3} for item, name in zip(items, "ab", strict=True)]
    raw = one_line(3, named, capacity=6, product={"setup_cost": 4})
    result = run(raw | {"minimize": "worst_case", "max_items_at_risk": 1}, gap=1e-6, method="mip")
    assert (result.status, result.objective) == ("optimal", pytest.approx(least, abs=1e-4))


def test_the_bound_from_a_cap_on_the_last_stock_keeps_to_both_limits(monkeypatch):
    monkeypatch.setattr(minimize, "PARAMETERS", minimize.WorstCaseParameters(most_variables_to_prove=0))
    items = [ITEM | {"id": name, "max_stock": 0, "period_deviation": 2} for name in "ab"]
    result = run(one_line(2, items, capacity=99) | {"minimize": "worst_case", "max_items_at_risk": 1}, method="mip")
    assert (result.objective, result.warnings) == (pytest.approx((1.5 + 2) * 9), [])
    assert result.bound == pytest.approx(2 * 9, abs=0.1)


def test_customers_cannot_have_what_a_later_run_needs():
    """Of 30 made, 20 are for the cheese. The 5 more that customers want are lost, and the cheese is still made."""
    milk = ITEM | {"id": "milk", "demand": [10, 0], "budget": 10, "period_deviation": [5, 0]}
    raw = one_line(2, [milk, {"id": "cheese", "demand": [0, 2], "recipe": {"milk": 10}}], capacity=99)
    solution = solution_of(milk=[30, 0], cheese=[0, 2])
    worst = run(raw, task="evaluate", solution=solution).worst_case
    assert (worst.forecast_cost, worst.objective, worst.proved) == (20, 20 + 5 * 9, True)
    replay = replayed(raw, solution, {"demand": {"milk": [15, 0]}})
    assert (replay.objective, replay.violations, replay.report["items"][0]["used"]) == (65, [], [0, 20])


def component(seed, count):
    item, made = random_item(seed, count, 1, budget=99)
    lengths = random.Random(seed).choices([1, 1, 2, 4], k=count) if seed % 4 == 0 else None
    return item, arrays_for(item, lengths), made, random.Random(seed).choices([0.0, 0.0, 1.0, 2.0, 4.0], k=count)


def test_a_reserve_feeds_the_runs_in_every_scenario_and_changes_no_valid_forecast():
    valid = 0
    for seed in range(300):
        _, item, made, needed = component(seed, 5)
        reserved, planned = reserved_for_runs(item, made, needed), item_balance(item, made, needed)
        if not any(planned.missing):
            valid += any(reserved)
            assert item_balance(item, made, needed, reserved) == planned, seed
            for t in range(5):
                rush = replace(item, demand=[99.0 * (s >= t) for s in range(5)])
                assert not any(item_balance(rush, made, needed, reserved).missing), seed
    assert valid > 20


def test_the_adversary_finds_the_dearest_demand_for_a_component():
    for seed in range(60):
        item, arrays, made, needed = component(seed, 5)
        assert_finds_the_dearest(ItemAdversary(arrays, made, needed), scenarios_of(item), seed)


@pytest.mark.parametrize("seed", range(6))
def test_the_least_worst_cost_with_an_uncertain_component_is_that_of_every_plan(seed):
    """One lot of "b" takes 2 of "a". It is wanted at the end, and may be made early or not at all."""
    item, _ = random_item(seed, 3, 1, budget=99)
    arrays, scenarios, costs = arrays_for(item), scenarios_of(item), []
    for made in itertools.product((0.0, 3.0, 6.0), repeat=3):
        for lots in itertools.product((0, 1), repeat=3):
            needed, held = [2.0 * n for n in lots], np.cumsum(lots) - [0, 0, any(lots)]
            if not any(item_balance(arrays, made, needed).missing):
                worst = max(map(ItemAdversary(arrays, made, needed).cost, scenarios))
                costs.append(worst + 4 * np.count_nonzero(made + lots) + 6 * held.sum() + 40 * (not any(lots)))
    parent = {"id": "b", "demand": [0, 0, 1], "recipe": {"a": 2}, "holding_cost": 6, "lost_sale_cost": 40}
    items = [item | {"lot_multiple": 3, "max_lot": 6}, parent | {"lot_multiple": 1, "max_lot": 1}]
    raw = one_line(3, items, capacity=99, product={"setup_cost": 4}) | {"minimize": "worst_case"}
    result = run(raw, gap=1e-6, method="mip")
    assert (result.status, result.objective) == ("optimal", pytest.approx(min(costs), abs=1e-4))


def test_a_running_jobs_untested_plan_gets_a_bounded_worst_case_when_it_is_read():
    search = Search(LOT_SIZING, LOT_SIZING.parse_plan(PLAN), LOT_SIZING.parse_options({}))
    search.offer(LOT_SIZING.parse_solution(SOLUTION))
    worst = with_report(search.result(report=False), PLAN).worst_case
    assert (worst.forecast_cost, worst.proved) == (22, False)
    assert 22 < worst.objective <= 51 < worst.bound


@pytest.mark.parametrize("objective", ["forecast", "worst_case"])
def test_the_best_plan_is_stress_tested_while_the_method_still_runs(objective, monkeypatch):
    monkeypatch.setattr(progress, "SHORTEST_PAUSE", 0.001)
    monkeypatch.setattr(progress, "LONGEST_TEST", 60)
    tested, seen = threading.Event(), []

    def on_progress(search):
        if search.best and search.best.evaluation.worst_case:
            tested.set()

    def method(inner):
        inner.offer(LOT_SIZING.parse_solution(solution_of(a=[10])))
        tested.wait(60)
        seen.append(search.result(report=False).worst_case)
        search.stop()

    plan = LOT_SIZING.parse_plan(NEWSVENDOR | {"minimize": objective})
    search = Search(LOT_SIZING, plan, LOT_SIZING.parse_options({"threads": 2}), on_progress)
    solve_with_uncertainty(search, method)
    assert [(worst.objective, worst.proved) for worst in seen] == [(45, True)]
