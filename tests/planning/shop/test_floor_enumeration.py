"""With the present, calendars, assembly, waits and crews, every method agrees with enumeration."""

import math
import random

import numpy as np
import pytest

from app.planning.shop import times
from app.planning.shop.kind import SHOP
from app.planning.shop.methods import neighbourhoods
from app.planning.shop.methods.arrays import build_shop
from app.planning.shop.methods.construction import by_priority, dispatched
from app.planning.shop.methods.incumbent import SharedIncumbent, solution_of
from app.planning.shop.methods.local_search.placement import with_placement
from app.planning.shop.methods.local_search.restarts import LocalSearch
from app.planning.shop.methods.local_search.timing import timed
from tests.planning.shop.floor import Floor, floor_plan
from tests.planning.shop.plans import search_for

BY_START_TIMES = [
    "now setups",
    "setups calendars overdue max_tardiness",
    "after min_wait setups",
    "max_wait min_wait",
    "crews after overdue weighted_tardiness",
    "crews calendars max_tardiness",
    "crews freed calendars",
    "crews freed calendars fixed zeros weighted_tardiness",
    "crews max_wait calendars setups",
    "crews max_wait after zeros setups",
    "crews max_wait min_wait fixed zeros",
    "crews max_wait now setups calendars weighted_tardiness",
    "permutation max_wait crews after",
    "permutation max_wait fixed setups",
]
BY_ORDERS = [
    "budget after min_wait",
    "budget now setups calendars after max_tardiness",
    "machine_budgets after min_wait fixed zeros",
    "machine_budgets permutation after setups",
    "preemptive after min_wait calendars weighted_tardiness",
]
VARIANTS = BY_START_TIMES + BY_ORDERS
SEEDS = [0, 1, *(pytest.param(seed, marks=pytest.mark.thorough) for seed in range(2, 10))]


@pytest.fixture(autouse=True)
def short_calendars(monkeypatch):
    """To prove that no day of a whole year suits a `max_wait` would take long."""
    monkeypatch.setattr(times, "USUAL_DAYS", 0)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("variant", VARIANTS)
def test_each_method_finds_the_enumerated_optimum_and_no_bound_passes_it(variant, seed):
    floor = Floor(plan := floor_plan(seed, variant))
    searches = [search_for(plan, method=method, threads=1) for method in ("compact", "auto", "benders", "ccg")]
    results = [search.run() for search in searches]
    ceiling = math.inf if results[0].objective is None else results[0].objective + 1
    optimum = floor.best_orders() if variant in BY_ORDERS else floor.best_start_times(ceiling)
    for search, result in zip(searches, results, strict=True):
        if math.isinf(optimum):
            assert result.status == "infeasible"
            assert result.report["shortfalls"][0]["missing_time"] > 0
        else:
            assert (result.method, result.status, result.objective) == (result.method, "optimal", optimum)
            assert search.highest_bound <= optimum


@pytest.mark.parametrize("variant", VARIANTS)
def test_the_search_and_the_check_agree_on_any_list(variant):
    valid = 0
    for seed in range(30):
        plan, draw = SHOP.parse_plan(floor_plan(seed, variant)), random.Random(seed)
        shop = build_shop(plan)
        option = np.array([draw.choice(own) for own in shop.options])
        schedule = with_placement(shop, by_priority(shop, np.array([draw.random() for _ in option]), option))
        score, found = timed(shop, schedule)[0], SHOP.evaluate(plan, solution_of(shop, schedule))
        assert bool(found.violations) == bool(score.slip), seed
        if not score.slip:
            valid += 1
            assert (found.objective, found.warnings) == (pytest.approx(shop.in_plan_units(score.value)), [])
    assert valid


@pytest.mark.parametrize("variant", [variant for variant in VARIANTS if "max_wait" not in variant])
def test_local_search_alone_reaches_the_optimum(variant):
    """With a `max_wait`, a best schedule may need work to be put off, which only the model does."""
    optimum = search_for(plan := floor_plan(0, variant), method="compact", threads=1).run().objective
    search = search_for(plan)
    incumbent = SharedIncumbent(search, shop := build_shop(search.plan), dispatched(shop, 0))
    LocalSearch(incumbent, 0).run(slices=100, until=lambda: shop.in_plan_units(incumbent.value) == optimum)
    incumbent.publish()
    assert (search.best and search.objective) == optimum


@pytest.mark.parametrize(
    "variant", ["crews max_wait after zeros setups", "crews freed calendars", "permutation max_wait crews after"]
)
def test_large_neighbourhoods_reach_the_optimum_from_a_poor_schedule(variant, monkeypatch):
    monkeypatch.setattr(neighbourhoods, "PARAMETERS", neighbourhoods.NeighbourhoodParameters(first_size=2, seconds=300))
    gains = 0
    for seed in range(4):
        optimum = search_for(plan := floor_plan(seed, variant), method="compact", threads=1).run().objective
        shop = build_shop((search := search_for(plan)).plan)
        incumbent = SharedIncumbent(
            search, shop, by_priority(shop, -np.arange(shop.size), shop.tables.first_option[:-1])
        )
        if not incumbent.score.slip:
            gains += shop.in_plan_units(incumbent.value) > optimum
            monkeypatch.setattr(
                incumbent, "done", lambda i=incumbent, best=optimum: i.shop.in_plan_units(i.value) == best
            )
            neighbourhoods.Neighbourhoods(incumbent).search(300)
            incumbent.publish()
            assert (search.objective, search.bound) == (optimum, None)
    assert gains
