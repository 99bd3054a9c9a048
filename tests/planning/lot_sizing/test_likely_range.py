"""The likely range, against distributions that are known and against replays of its own paths."""

import numpy as np
import pytest

from app.files.plan_files import PLAN_WRITERS
from app.files.result_view import view_of
from app.files.sheets.grid import Reading
from app.files.sheets.reader import read_files
from app.planning.core.faults import InvalidInput
from app.planning.lot_sizing.evaluation.likely_range import demand_paths
from app.planning.lot_sizing.evaluation.outcome import Outcome
from app.planning.lot_sizing.kind import LOT_SIZING
from app.planning.uncertainty.history import propose
from tests.planning.lot_sizing.by_hand import found
from tests.planning.lot_sizing.searches import one_line
from tests.planning.lot_sizing.test_stress_test import random_item, replayed
from tests.planning.robust_lot_sizing.corners import run


def sold(name, errors, **fields):
    return {"id": name, "demand": 10, "holding_cost": 1, "lost_sale_cost": 9, "forecast_errors": errors} | fields


def solution_of(**made):
    runs = [(item, t, units) for item, row in made.items() for t, units in enumerate(row, 1) if units]
    return {"runs": [{"line": "L", "item": item, "period": t, "quantity": units} for item, t, units in runs]}


def likely(raw, solution):
    return LOT_SIZING.report(LOT_SIZING.parse_plan(raw), LOT_SIZING.parse_solution(solution)).likely_range


def paths_of(raw):
    return {item.id: demand for item, demand in demand_paths(Outcome(LOT_SIZING.parse_plan(raw), ()))}


def test_one_period_has_the_distribution_of_its_past_errors():
    """Errors of -2, 0, 0 and 5 cost 2, 0, 0 and 45, on top of 20 for making both items."""
    raw = one_line(1, [sold("a", [-2, 0, 0, 5]), {"id": "b", "demand": 10}], capacity=99, product={"unit_cost": 1})
    estimate = likely(raw | {"resampling": {"paths": 4000}}, solution_of(a=[10], b=[10]))
    assert (estimate.cost.p5, estimate.cost.p95, estimate.service_rate.p5) == (20, 65, 20 / 25)
    assert estimate.cost.mean == pytest.approx(20 + 47 / 4, abs=1)
    assert (estimate.is_estimate, estimate.paths, estimate.past_periods) == (True, 4000, 4)


@pytest.mark.parametrize(("other", "least", "most"), [([5, -5], 10, 90), ([-5, 5], 50, 50)])
def test_items_repeat_the_same_past_periods(other, least, most):
    raw = one_line(1, [sold("a", [5, -5]), sold("b", other)], capacity=99)
    cost = likely(raw, solution_of(a=[10], b=[10])).cost
    assert (cost.p5, cost.p95) == (least, most)


@pytest.mark.parametrize("seed", range(6))
def test_the_figures_are_those_of_replaying_each_path(seed):
    item, made = random_item(seed, 4, 1, budget=1)
    del item["budget"], item["cumulative_deviation"]
    items = [item | {"forecast_errors": [3, -1, 0.5, -4, 2]}, sold("b", [1, 0, -2, 2, 0], demand=1, recipe={"a": 1})]
    raw = one_line(4, items, capacity=99) | {"resampling": {"paths": 20, "seed": seed}}
    solution, paths = solution_of(a=made, b=[0, 1, 0, 2]), paths_of(raw)
    replays = [replayed(raw, solution, {"demand": {i: paths[i][n].tolist() for i in "ab"}}) for n in range(20)]
    estimate = likely(raw, solution)
    for spread, values in (
        (estimate.cost, [each.objective for each in replays]),
        (estimate.on_time_rate, [each.report["on_time_rate"] for each in replays]),
    ):
        expected = (np.mean(values), *np.percentile(values, [5, 50, 95]))
        assert (spread.mean, spread.p5, spread.median, spread.p95) == pytest.approx(expected, abs=1e-5)
    assert "likely_range" not in replays[0].report


def test_the_seed_decides_the_paths():
    raw = one_line(4, [sold("a", list(range(-9, 9)))], capacity=99)
    first, again, other = (paths_of(raw | {"resampling": {"seed": seed}})["a"] for seed in (1, 1, 2))
    assert (first == again).all()
    assert (first != other).any()


def test_demand_never_falls_below_what_is_ordered_or_owed():
    raw = one_line(3, [sold("a", [-99], initial_stock=-2)], capacity=99)
    raw["orders"] = [{"id": "1", "item": "a", "due": 2, "quantity": 7}]
    assert (paths_of(raw)["a"] == [2, 7, 0]).all()


def dated(errors, **resampling):
    """Saturday, Sunday and then a week."""
    raw = one_line(3, [sold("a", errors)], capacity=99)
    return raw | {"periods": None, "horizon": {"start": "2027-03-06", "days": 2, "weeks": 1}, "resampling": resampling}


def test_errors_are_added_up_or_spread_to_fit_the_periods():
    assert np.allclose(paths_of(dated([1], days=1))["a"], [11, 11, 17])
    assert np.allclose(paths_of(dated([14], days=7))["a"], [12, 12, 24])


def test_a_day_repeats_the_errors_of_its_weekday():
    """The history runs from a Monday to the Tuesday two weeks later, and each error is its weekday's number."""
    errors = [1, 2, 3, 4, 5, 6, 7] * 2 + [1, 2]
    assert (paths_of(dated(errors, days=1, last_day="2027-02-16"))["a"] == [16, 17, 38]).all()


@pytest.mark.parametrize(
    ("raw", "code", "path"),
    [
        (one_line(1, [sold("a", [1, 2]), sold("b", [1])], capacity=1), "wrong_length", "items[1].forecast_errors"),
        (one_line(1, [sold("a", [1], lost_sale_cost=None)], capacity=1), "missing_field", "items[0].lost_sale_cost"),
        (one_line(1, [sold("a", [1])], capacity=1) | {"resampling": {"days": 1}}, "needs_dates", "resampling.days"),
        (one_line(9999, [sold("a", [1])], capacity=1) | {"resampling": {"paths": 9999}}, "too_large", "resampling"),
        (dated([1]), "missing_field", "resampling.days"),
        (dated([1] * 9, days=7, last_day="2027-02-16"), "conflicting_fields", "resampling.last_day"),
    ],
)
def test_errors_that_cannot_be_placed_are_refused(raw, code, path):
    with pytest.raises(InvalidInput) as raised:
        LOT_SIZING.parse_plan(raw)
    assert found(raised.value.faults) == [(code, path)]


def test_a_job_shows_the_range_as_an_estimate_and_warns_of_a_short_history():
    raw = one_line(1, [sold("a", [-2, 5])], capacity=99)
    result = run(raw, method="mip")
    view = view_of(LOT_SIZING.parse_plan(raw), result, charts=False)
    [table] = [table for table in view.tables if table.title == "Likely range (estimate)"]
    assert [(row[0], row[1], row[3], row[5]) for row in table.rows] == [
        ("Cost", 0, 2, 45),
        ("Service rate, %", 100, 66.67, 100),
    ]
    assert ("Likely cost (estimate)", "2.00 to 45.00") in [(each.name, each.value) for each in view.indicators]
    assert found(result.warnings) == [("short_history", "items[0].forecast_errors")]


def test_a_workbook_keeps_the_errors_and_the_settings():
    raw = dated([-1.5, 0, 2, 0, 0, 1, 0], days=1, seed=3, last_day="2027-02-16")
    back = read_files([("plan.xlsx", PLAN_WRITERS["xlsx"](raw))], Reading(), None).document
    assert LOT_SIZING.parse_plan(back) == LOT_SIZING.parse_plan(raw)


def test_history_gives_errors_for_the_same_periods_of_every_item():
    items = [
        {"id": "old", "demand": [12, None, 7, 10, 14], "forecast": [10] * 5},
        {"id": "new", "demand": [5, 8], "forecast": [6, 6]},
    ]
    proposals = propose({"periods": 2, "items": items})
    assert [item.forecast_errors for item in proposals.items] == [[2, -3, 0, 4], [-1, 2, -1, 2]]
    assert ("gaps_filled", "items[1].demand") in found(proposals.warnings)
