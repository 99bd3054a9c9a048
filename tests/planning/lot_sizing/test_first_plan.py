"""The lot-for-lot plan with which every search starts."""

import numpy as np
import pytest

from app.planning.core.options import Options
from app.planning.core.search import Search
from app.planning.lot_sizing.kind import LOT_SIZING
from app.planning.lot_sizing.methods.annealing.schedule import new_schedule
from benchmarks.lot_plans import dry, every_rule, fresh, must_serve, pallets, short, tanks
from tests.planning.lot_sizing.searches import one_line
from tests.planning.lot_sizing.test_search import Bench


def lot_for_lot(raw):
    bench = Bench(raw)
    candidate = bench.annealer.lot_for_lot(new_schedule(bench.instance, bench.data))
    found = bench.checked(candidate)
    assert (found.violations, found.objective) == ([], pytest.approx(candidate.cost))
    return candidate.schedule.quantity.tolist()


@pytest.mark.parametrize(
    ("rules", "capacity", "made"),
    [
        ({}, 20, [4, 0, 9, 6]),
        ({}, [20, 20, 5, 0], [4, 10, 5, 0]),
        ({"lot_multiple": 5}, 20, [5, 0, 10, 5]),
        ({"min_lot": 14}, 20, [14, 0, 0, 14]),
        ({"max_lot": 6}, 20, [4, 3, 6, 6]),
        ({"min_lot": 14, "shelf_life": 1}, 20, [14, 0, 14, 14]),
        ({"initial_stock": 5, "lead_time": 1}, 20, [0, 8, 6, 0]),
        ({"lost_sale_cost": 9, "max_stock": 3}, [20, 20, 0, 20], [4, 3, 0, 6]),
    ],
)
def test_orders_follow_the_lot_rules_and_move_earlier_where_they_do_not_fit(rules, capacity, made):
    assert lot_for_lot(one_line(4, [{"id": "A", "demand": [4, 0, 9, 6]} | rules], capacity=capacity)) == [made]


def test_demand_that_must_be_served_is_loaded_first():
    items = [{"id": "A", "demand": 8, "lost_sale_cost": 1000}, {"id": "B", "demand": 8}]
    assert lot_for_lot(one_line(1, items, capacity=10)) == [[2], [8]]


@pytest.mark.parametrize("family", [fresh, dry, every_rule, pallets, tanks, short, must_serve])
def test_the_plan_is_valid_whatever_the_rules(family):
    for seed in range(4):
        assert any(map(any, lot_for_lot(family(12, 3, 9, seed))))


@pytest.mark.parametrize("family", [fresh, dry, every_rule, short, must_serve])
def test_a_plan_with_too_many_runs_gets_fewer_and_stays_valid(family, monkeypatch):
    raw = family(12, 2, 20, 1)
    runs = np.count_nonzero(lot_for_lot(raw))
    monkeypatch.setattr("app.planning.lot_sizing.methods.annealing.lot_for_lot.MOST_RUNS", 50)
    assert np.count_nonzero(lot_for_lot(raw)) < runs


def test_a_job_on_full_lines_has_a_plan_before_any_search():
    plan = LOT_SIZING.parse_plan(must_serve(30, 1, 20, 1))
    result = Search(LOT_SIZING, plan, Options(threads=1, time_limit=1e-6)).run()
    assert result.status == "feasible"
