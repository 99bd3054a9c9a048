import itertools
import random

import numpy as np
import pytest

from app.planning.lot_sizing.methods.facility_location import is_classic, solve_classic
from app.planning.lot_sizing.methods.instance import build_instance
from app.planning.lot_sizing.methods.lagrangian.ascent import SubgradientAscent
from app.planning.lot_sizing.methods.lagrangian.families import family_bound
from app.planning.lot_sizing.methods.lagrangian.item_levels import item_problems
from app.planning.lot_sizing.methods.lagrangian.routes import classes_of, tabulate
from app.planning.lot_sizing.methods.lagrangian.stock_ages import AgedItem
from app.planning.lot_sizing.methods.mip.exact import solve_exactly
from app.planning.lot_sizing.methods.problem_data import pack
from benchmarks.lot_plans import dry, every_rule, fresh, must_serve
from tests.planning.lot_sizing.enumeration import tiny_optimum
from tests.planning.lot_sizing.searches import one_line, searched, unhurried
from tests.planning.lot_sizing.tiny_plans import SEED_SETS, tiny_plan


def climbed(raw, classes, steps=150, most_levels=4000):
    search = unhurried(raw)
    instance = build_instance(search.plan)
    ascent = SubgradientAscent(search, instance, pack(instance))
    ascent.refine(classes)
    ascent.climb(0.3, steps // 3, 1e9)
    ascent.keep_lot_rules(most_levels)
    ascent.climb(0.3, steps - steps // 3, 1e9)
    ascent.count_ages(1e9)
    return ascent


def proved_optimum(raw):
    search = searched(solve_exactly, raw, time_limit=120)
    assert search.result().status == "optimal"
    return search.objective


@pytest.mark.parametrize("seeds", SEED_SETS)
def test_the_bound_is_never_above_the_enumerated_optimum_and_often_meets_it(seeds):
    ratios = []
    for seed in seeds:
        raw = tiny_plan(seed)
        if (best := tiny_optimum(seed)) and any(line["products"] for line in raw["lines"]):
            bound = climbed(raw, classes=(1, 2, 4)[seed % 3], steps=80).best
            assert bound <= best.cost + 1e-5, seed
            ratios.append((bound + 1) / (best.cost + 1))
    assert np.median(ratios) > 0.9


@pytest.mark.parametrize("classes", [1, 2, 3, 6])
def test_no_sequence_is_quicker_than_the_route_table_says(classes):
    for seed in range(12):
        times = np.random.default_rng(seed).choice([0.0, 1, 3, 20, 60], size=(6, 6)) * (1 - np.eye(6))
        routes = tabulate(times, classes_of(times, classes))
        for order in itertools.chain.from_iterable(itertools.permutations(range(6), count) for count in range(1, 7)):
            visited = sum({1 << int(routes.group[k]) for k in order})
            claimed = routes.shortest[visited] + sum(routes.entry[k] for k in order)
            assert claimed <= sum(times[a, b] for a, b in itertools.pairwise(order)) + 1e-9


def test_a_bridge_between_two_runs_lowers_the_bound_as_it_lowers_the_cost():
    """A to B takes 50 either way, but only 2 through a token run of C."""
    items = [{"id": "A", "demand": 5}, {"id": "B", "demand": 5}, {"id": "C", "demand": 0}]
    times = {"A": {"B": 50, "C": 1}, "B": {"A": 50, "C": 50}, "C": {"A": 50, "B": 1}}
    raw = one_line(1, items, capacity=100, time_cost=1, changeovers=times)
    assert proved_optimum(raw) == pytest.approx(12.001)
    assert 11.9 < climbed(raw, 3, steps=600).best <= 12.001


@pytest.mark.parametrize("seed", range(12))
def test_changeovers_that_break_the_triangle_inequality_keep_the_bound_valid(seed):
    raw, rng = fresh(5, 1, 3, seed, noisy=True, stocked=seed % 2 == 0), random.Random(seed)
    for row in raw["lines"][0]["changeovers"].values():
        row.update({after: rng.choice([0, 2, 30, 200]) for after in row})
    optimum = proved_optimum(raw)
    assert climbed(raw, 2).best <= optimum + 1e-3
    assert 0.8 * optimum < climbed(raw, 5, steps=400).best <= optimum + 1e-3


@pytest.mark.parametrize("seed", range(6))
def test_the_bound_holds_with_every_rule_at_once(seed):
    raw = every_rule(5, 2, 4, seed)
    optimum = proved_optimum(raw)
    assert 0.7 * optimum < climbed(raw, 5, steps=300).best <= optimum + 1e-3


@pytest.mark.parametrize("seed", range(3))
def test_whole_slots_raise_the_bound_but_not_above_the_optimum(seed):
    raw = dry(6, 2, 3, seed)
    for line in raw["lines"]:
        line["capacity"] *= 0.6
    ascent, found = climbed(raw, 1, steps=300), []
    searched(lambda search, instance: found.append(family_bound(search, instance, ascent.best_prices, 60)), raw)
    assert ascent.best * 0.995 < found[0] <= proved_optimum(raw) + 1e-3


@pytest.mark.parametrize("seed", range(3))
def test_facility_location_proves_the_exact_models_optimum_of_a_classic_plan(seed):
    raw = must_serve(3, 2, 4, seed)
    raw["lines"][1]["products"].append({"item": "P1", "unit_time": 0.1, "setup_time": 1, "setup_cost": 5})
    raw["lines"][0]["time_cost"], raw["items"][0]["holding_cost"] = [1, 0, 3, 2], [1, 4, 0, 2]

    def by_facility_location(search, instance):
        assert is_classic(instance, pack(instance))
        solve_classic(search, instance, pack(instance), 600)

    result = searched(by_facility_location, raw).result()
    assert (result.status, result.objective) == ("optimal", pytest.approx(proved_optimum(raw)))


def test_the_family_bound_holds_at_any_prices():
    tried = 0
    for seed in range(100):
        raw = tiny_plan(seed)
        if (best := tiny_optimum(seed)) and any("slot_length" in line for line in raw["lines"]):

            def bound_at_random_prices(search, instance, seed=seed):
                cost = instance.lines.time_cost
                prices = cost + np.random.default_rng(seed).choice([0, 0.5, 6], size=cost.shape)
                search.offer_bound(family_bound(search, instance, prices, 60))

            assert max(searched(bound_at_random_prices, raw).offered_bounds) <= best.cost + 1e-5, seed
            tried += 1
    assert tried >= 10


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("rule", ["shelf_life", "min_lot"])
def test_short_shelf_lives_and_large_lots_raise_the_bound_but_not_above_the_optimum(rule, seed):
    raw = fresh(3, 1, 6, seed, load=0.6, stocked=True)
    for item in raw["items"]:
        item.update(max_stock=None, lead_time=seed % 2)
    without = climbed(raw, 3, steps=300).best
    for item in raw["items"]:
        item[rule] = 1 + seed // 2 if rule == "shelf_life" else 3 * max(item["demand"])
    priced, kept = (climbed(raw, 3, steps=300, most_levels=most).best for most in (0, 4000))
    assert without < min(priced, kept) <= max(priced, kept) <= proved_optimum(raw) + 1e-3


@pytest.mark.parametrize("seed", range(20))
def test_the_age_of_stock_gives_an_item_in_whole_tanks_its_optimum_and_few_labels_a_bound(seed):
    rng = random.Random(seed)
    item = {"id": "A", "demand": [rng.choice([0, 4, 7, 12]) for _ in range(7)], "shelf_life": rng.randint(0, 4)}
    item |= {"lot_multiple": 10, "safety_stock": rng.choice([8, 25]), "holding_cost": 1, "shortfall_cost": 9}
    item |= {"lost_sale_cost": 40, "waste_cost": rng.choice([0, 3]), "initial_stock": rng.choice([0, 13])}
    for rule in ({"min_lot": 20}, {"max_lot": 20}, {"lead_time": 1}, {"max_stock": 30}, {"receipts": 3}):
        item |= rule if rng.random() < 0.3 else {}
    item |= {"backlog_cost": 12, "max_backlog_periods": 1} if rng.random() < 0.3 else {}
    raw = one_line(7, [item], product={"setup_cost": 15, "unit_cost": 1}, capacity=[30, 30, 0, 10, 30, 0, 30])
    raw["lines"].append({"id": "M", "capacity": 20, "products": [{"item": "A", "unit_time": 1, "unit_cost": 4}]})
    data = pack(build_instance(unhurried(raw).plan))
    problems = item_problems(data, 4000)
    problems.run["setup"], problems.run["unit"] = [[15], [0]], [[1], [4]]
    aged = AgedItem(data, problems, 0)
    assert aged.bound(2) - 1e-6 <= aged.bound() == pytest.approx(proved_optimum(raw))
