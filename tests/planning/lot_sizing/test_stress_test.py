"""The worst case of a production plan, against every scenario on a grid and against answers worked out by hand."""

import itertools
import random

import numpy as np
import pytest

from app.planning.core.faults import InvalidInput
from app.planning.lot_sizing.arrays import arrays_of
from app.planning.lot_sizing.kind import LOT_SIZING
from app.planning.lot_sizing.methods.robust.adversary import ItemAdversary
from tests.planning.lot_sizing.by_hand import found
from tests.planning.lot_sizing.searches import one_line
from tests.planning.robust_lot_sizing.corners import run

MILK = {
    "id": "milk",
    "demand": [10, 10],
    "safety_cover": 0.5,
    "max_stock": 6,
    "holding_cost": 1,
    "shortfall_cost": 2,
    "lost_sale_cost": 9,
    "cumulative_deviation": [2, 3],
    "budget": 4,
}
PLAN = one_line(2, [MILK, {"id": "salt", "demand": 1}], capacity=50, product={"unit_cost": 1})
RUNS = [("milk", 1, 15), ("milk", 2, 5), ("salt", 1, 2)]
SOLUTION = {"runs": [{"line": "L", "item": item, "period": t, "quantity": units} for item, t, units in RUNS]}


def random_item(seed, count, most_deviation, budget):
    """Whole quantities, and any mix of backlog, shelf life, dated lots and prices that change. Also its output."""
    rng = random.Random(seed)

    def row(most):
        return [rng.randint(0, most) for _ in range(count)]

    lots = [
        {"quantity": rng.randint(1, 4), "usable_until": rng.randint(1, count + 1)} for _ in range(rng.randint(0, 2))
    ]
    item = {
        "id": "a",
        "demand": row(4),
        "initial_stock": lots,
        "receipts": rng.choice([0, row(1)]),
        "safety_stock": rng.choice([0, row(4)]),
        "shelf_life": rng.choice([None, 0, 1, 1, 2]),
        "waste_cost": rng.randint(0, 9),
        "holding_cost": row(3),
        "shortfall_cost": row(8),
        "lost_sale_cost": rng.choice([7, row(12)]),
        "backlog_cost": rng.choice([None, row(4)]),
        "max_backlog_periods": rng.choice([None, 0, 1, 2]),
        "cumulative_deviation": [most_deviation - less for less in row(1)],
        "budget": budget,
    }
    stated = {name: value for name, value in item.items() if value is not None}
    return stated, [float(units * rng.randint(0, 1)) for units in row(8)]


def arrays_for(item, lengths=None):
    """With `lengths`, the periods have that many days, and the item's durations are twice their number in days."""
    plan = one_line(len(item["demand"]), [item], capacity=1)
    if lengths:
        *plan["periods"], plan["end"] = (f"2027-03-{day:02}" for day in itertools.accumulate(lengths, initial=1))
        durations = {name: {"days": 2 * item[name]} for name in ("shelf_life", "max_backlog_periods") if name in item}
        days = [*plan["periods"], plan["end"]]
        lots = [lot | {"usable_until": days[lot["usable_until"] - 1]} for lot in item["initial_stock"]]
        plan["items"] = [item | durations | {"initial_stock": lots, "lead_time": {"days": lengths[-1] - 1}}]
        plan |= {"keep_closing_stock": True, "lines": [plan["lines"][0] | {"time_cost": 2}]}
    return arrays_of(LOT_SIZING.parse_plan(plan)).items["a"]


def scenarios_on_a_grid(item, parts):
    steps = [np.arange(-size * parts, size * parts + 1) / parts for size in item["cumulative_deviation"]]
    shifts = np.array(list(itertools.product(*steps)))
    levels = np.cumsum(item["demand"]) + shifts[np.abs(shifts).sum(axis=1) <= item["budget"] + 1e-9]
    return levels[(np.diff(levels, prepend=0) >= -1e-9).all(axis=1)]


def assert_finds_the_dearest(seed, count, most_deviation, budget, parts, lengths=None):
    item, output = random_item(seed, count, most_deviation, budget)
    adversary = ItemAdversary(arrays_for(item, lengths), output)
    dearest = max(map(adversary.cost, scenarios_on_a_grid(item, parts)))
    guess = adversary.guess()
    assert guess.cost - 1e-6 <= dearest <= guess.bound + 1e-6, seed
    worst = adversary.improve(guess._replace(bound=np.inf), "highs" if seed % 10 else "cbc", 60, lambda: False)
    assert (worst.cost, worst.bound) == pytest.approx((dearest, dearest), abs=1e-4), seed


def test_the_adversary_finds_the_dearest_corner_when_the_budget_binds():
    """The cost is linear between planes at whole numbers. A budget shared by 2 or 3 periods puts corners at sixths."""
    for seed in range(12):
        assert_finds_the_dearest(seed, 3, 2, budget=1 + seed % 2, parts=6)


def test_the_adversary_finds_the_dearest_corner_under_every_stock_rule():
    """With a budget to spare, every corner is whole."""
    for seed in range(60):
        assert_finds_the_dearest(seed, 5, 1 + (seed % 4 == 0), budget=99, parts=1)


def test_the_adversary_finds_the_dearest_corner_over_periods_of_unequal_length():
    for seed in range(30):
        assert_finds_the_dearest(seed, 5, 1, budget=99, parts=1, lengths=random.Random(seed).choices([1, 1, 2, 4], k=5))


def test_an_evaluation_has_the_worst_case_beside_the_forecast_cost():
    result = run(PLAN, task="evaluate", solution=SOLUTION)
    worst = result.worst_case
    assert (result.objective, result.report["forecast_cost"], worst.forecast_cost) == (22, 22, 22)
    assert (worst.objective, worst.bound, worst.proved) == (22 + 2 * 1 + 9 * 3, 51, True)
    assert worst.scenario == {"demand": {"milk": [11, 12]}}
    assert [(risk["item"], risk["extra_cost"], risk["lost"]) for risk in worst.items_at_risk] == [("milk", 29, 3)]


def replayed(raw, solution, scenario):
    return LOT_SIZING.replay(LOT_SIZING.parse_plan(raw), LOT_SIZING.parse_solution(solution), scenario)


def test_a_replay_keeps_the_targets_and_reports_stock_above_the_cap():
    evaluation = replayed(PLAN, SOLUTION, {"demand": {"milk": [6, 2]}})
    assert (evaluation.violations, evaluation.objective) == ([], 22 + (9 - 5) + 12)
    assert [(entry["period"], entry["units"]) for entry in evaluation.report["above_max_stock"]] == [("1", 3), ("2", 6)]
    assert evaluation.report["forecast_cost"] == 22


def test_a_replay_names_demand_that_must_not_be_lost_and_faulty_scenarios():
    assert found(replayed(PLAN, SOLUTION, {"demand": {"salt": 2}}).violations) == [
        ("demand_not_served", "items[1].demand")
    ]
    with pytest.raises(InvalidInput) as raised:
        replayed(PLAN, SOLUTION, {"demand": {"mlik": 2, "salt": [1]}})
    assert found(raised.value.faults) == [("unknown_item", "demand.mlik"), ("wrong_length", "demand.salt")]


def test_uncertainty_needs_all_its_fields():
    with pytest.raises(InvalidInput) as raised:
        LOT_SIZING.parse_plan(one_line(2, [{"id": "a", "cumulative_deviation": [1]}], capacity=1))
    assert found(raised.value.faults) == [
        ("wrong_length", "items[0].cumulative_deviation"),
        ("missing_field", "items[0].budget"),
        ("missing_field", "items[0].lost_sale_cost"),
    ]


def test_a_plan_without_uncertainty_has_no_worst_case_and_says_so_when_asked():
    certain = one_line(1, [{"id": "a", "demand": 1}], capacity=1) | {"minimize": "worst_case"}
    result = run(certain, budget_factors=[2])
    assert (result.status, result.worst_case, "evidence" in result.solution) == ("optimal", None, False)
    assert found(result.warnings) == [("no_uncertainty", "minimize"), ("no_uncertainty", "budget_factors")]


def test_without_time_the_worst_case_is_bounded_and_not_called_proved():
    worst = run(PLAN, task="evaluate", solution=SOLUTION, time_limit=1e-9).worst_case
    assert not worst.proved
    assert worst.objective <= 51 < worst.bound


def test_evidence_that_was_stored_before_items_had_newer_fields_still_counts():
    evidence = {"milk": {"cumulative_demand": [11.0, 23.0], "bound": 29.0, "seal": "a3692d0cec601383bcabed8d"}}
    stored = LOT_SIZING.parse_solution(SOLUTION | {"evidence": evidence})
    assert LOT_SIZING.check(LOT_SIZING.parse_plan(PLAN), stored).worst_case.objective == 51


def test_edited_runs_lose_their_evidence():
    raw = PLAN | {"minimize": "worst_case"}
    plan, solution = LOT_SIZING.parse_plan(raw), run(raw, task="evaluate", solution=SOLUTION).solution
    assert LOT_SIZING.check(plan, LOT_SIZING.parse_solution(solution)).objective == 51
    solution["runs"][1]["quantity"] = 6
    assert LOT_SIZING.check(plan, LOT_SIZING.parse_solution(solution)).objective is None


def test_a_forecast_plan_is_stress_tested_for_each_budget():
    result = run(PLAN, budget_factors=[0, 0.5, 1, 2])
    points = [(p["budget"], p["forecast_cost"], p["worst_cost"]) for p in result.report["price_of_protection"]]
    assert np.array(points) == pytest.approx(np.array([(0, 22, 22), (2, 22, 40), (4, 22, 51), (8, 22, 53)]))
    assert (result.status, result.objective, result.worst_case.objective) == ("optimal", 22, 51)
