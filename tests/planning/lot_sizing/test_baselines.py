import numpy as np
import pytest

from app.planning.lot_sizing.features import features
from app.planning.lot_sizing.kind import LOT_SIZING
from app.planning.lot_sizing.methods.baselines import clustered, relax_and_fix, three_phase
from app.planning.lot_sizing.methods.instance import Lot, build_instance
from app.planning.lot_sizing.methods.mip.formulation.routes import sequence
from tests.planning.lot_sizing.enumeration import tiny_optimum, tiny_plant_optimum
from tests.planning.lot_sizing.searches import SOLVERS, one_line, searched
from tests.planning.lot_sizing.tiny_plans import tiny_plan
from tests.planning.lot_sizing.tiny_plants import tiny_plant

METHODS = {"relax_and_fix": relax_and_fix.solve, "clustered": clustered.solve, "three_phase": three_phase.solve}


@pytest.mark.parametrize("seed", range(30))
@pytest.mark.parametrize("method", METHODS)
def test_a_baseline_finds_a_valid_plan_and_offers_only_true_bounds(method, seed):
    best, search = tiny_optimum(seed), searched(METHODS[method], tiny_plan(seed), SOLVERS[seed % 5 > 0])
    if best is None:
        assert search.best is None
    else:
        assert max(search.offered_bounds, default=0) - 1e-5 <= best.cost <= search.objective + 1e-4 < np.inf


@pytest.mark.parametrize("method", METHODS)
def test_a_baseline_plans_the_tiny_plants_that_it_claims_to_cover(method):
    plans = {seed: LOT_SIZING.parse_plan(tiny_plant(seed)) for seed in range(40)}
    covered = [seed for seed, plan in plans.items() if not LOT_SIZING.methods[method].unsolved(features(plan))]
    assert 5 < len(covered) < 20
    for seed in filter(tiny_plant_optimum, covered):
        least, search = tiny_plant_optimum(seed).cost, searched(METHODS[method], tiny_plant(seed))
        assert max(search.offered_bounds, default=0) - 1e-5 <= least <= search.objective + 1e-4 < np.inf, seed


def two_groups(capacity, periods=3):
    """Items alternate between two sides. Crossing takes 20, and any other changeover 1."""
    items = [
        {"id": f"P{i}", "demand": 5, "lost_sale_cost": 99, "max_stock": 0, "attributes": {"side": "xy"[i % 2]}}
        for i in range(6)
    ]
    rules = {"side": {"x": {"x": 1, "y": 20}, "y": {"x": 20, "y": 1}}}
    return one_line(periods, items, capacity=capacity, changeover_rules=rules, changeover_cost=1)


@pytest.mark.parametrize("method", METHODS)
def test_a_baseline_crosses_between_groups_once_a_period(method):
    assert searched(METHODS[method], two_groups(60)).objective == pytest.approx(3 * 24)


def test_relax_and_fix_goes_back_when_an_earlier_window_leaves_no_way_on():
    """Relaxed, the last period seems to have room for both items; whole, its changeover leaves room for one."""
    items = [{"id": name, "demand": [0, 0, 0, 5], "holding_cost": 1} for name in "AB"]
    plan = one_line(4, items, capacity=[5, 0, 0, 15], changeovers={"A": {"B": 10}, "B": {"A": 10}})
    assert searched(relax_and_fix.solve, plan).objective == pytest.approx(15)


def test_clusters_follow_the_long_changeovers_in_either_direction():
    group = np.array([0, 1, 2, 0, 1, 2, 0, 1, 2])
    times = np.where(group[:, None] > group, 60.0, 3.0) * (1 - np.eye(9))
    found = clustered.find_clusters(times)
    assert np.array_equal(found[:, None] == found, group[:, None] == group)


def test_sequencing_drops_the_run_whose_changeover_does_not_fit():
    instance = build_instance(LOT_SIZING.parse_plan(two_groups(10, periods=1)))
    schedule = sequence(instance, [Lot(product, 0, 1.0) for product in (0, 1, 2, 4)])
    assert sorted(lot.product for lot in schedule[0, 0]) == [0, 2, 4]
