"""Every method agrees with enumeration on tiny seeded plans, for each feature and for mixes of them."""

import itertools
import math
import random

import numpy as np
import pytest

from app.planning.shop.kind import SHOP
from app.planning.shop.methods import lagrangian
from app.planning.shop.methods.arrays import build_shop
from app.planning.shop.methods.benders import decompose
from app.planning.shop.methods.bounds import quick_bound
from app.planning.shop.methods.construction import by_priority, dispatched
from app.planning.shop.methods.incumbent import SharedIncumbent, solution_of
from app.planning.shop.methods.local_search.restarts import LocalSearch
from app.planning.shop.methods.local_search.timing import timed
from tests.planning.shop.enumeration import Tiny
from tests.planning.shop.plans import search_for, tiny_plan

VARIANTS = [
    "releases",
    "flexible decimals",
    "flexible setups zeros",
    "flexible downtime releases fixed",
    "flexible setups downtime zeros fixed weighted_tardiness",
    "flexible releases setups max_tardiness",
    "permutation releases setups zeros",
    "permutation downtime fixed weighted_tardiness",
    "preemptive flexible releases",
    "preemptive flexible downtime fixed zeros max_tardiness",
    "preemptive releases downtime weighted_tardiness",
    "budget flexible",
    "budget flexible setups releases zeros max_tardiness",
    "budget flexible setups downtime fixed zeros decimals",
    "budget permutation releases setups max_tardiness",
    "machine_budgets flexible",
    "machine_budgets budget downtime fixed",
    "machine_budgets permutation downtime zeros",
    "machine_budgets budget one_way flexible setups",
    "machine_budgets one_way flexible fixed max_tardiness",
]
SEEDS = [0, 1, *(pytest.param(seed, marks=pytest.mark.thorough) for seed in range(2, 12))]


def tiny(variant, seed):
    features = variant.split()
    plan = tiny_plan(
        f"{variant} {seed}", *features, jobs=4 if "permutation" in features else 3, steps=2 + seed % 4 // 3
    )
    return plan, Tiny(plan, 0.1 if "decimals" in features else 1)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("variant", VARIANTS)
def test_each_method_finds_the_enumerated_optimum_and_no_bound_passes_it(variant, seed):
    plan, enumerated = tiny(variant, seed)
    optimum = enumerated.optimum()
    for method in ("auto", "compact", "benders", "ccg"):
        search = search_for(plan, method=method, threads=1)
        result = search.run()
        if math.isinf(optimum):
            assert result.status == "infeasible"
            assert result.report["shortfalls"][0]["missing_time"] > 0
        else:
            assert (method, result.status, result.objective) == (method, "optimal", pytest.approx(optimum))
            assert search.highest_bound <= optimum + 1e-9
    if math.isfinite(optimum):
        search = search_for(plan)
        incumbent = SharedIncumbent(search, shop := build_shop(search.plan), dispatched(shop, 0))
        LocalSearch(incumbent, 0).run(slices=300, until=lambda: shop.in_plan_units(incumbent.value) <= optimum + 1e-9)
        incumbent.publish()
        assert search.objective == pytest.approx(optimum)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("variant", [v for v in VARIANTS if "flexible" in v and "fixed" not in v])
def test_benders_reaches_the_optimum_from_a_poor_schedule(variant, seed):
    """The method starts with a local search, which leaves it nothing to find on a tiny plan."""
    plan, enumerated = tiny(variant, seed)
    shop = build_shop((search := search_for(plan)).plan)
    slowest = np.array([max(own, key=shop.tables.duration.__getitem__) for own in shop.options])
    incumbent = SharedIncumbent(search, shop, by_priority(shop, np.arange(shop.size), slowest))
    decompose(incumbent, 300, 1)
    incumbent.publish()
    assert search.objective == search.highest_bound == pytest.approx(enumerated.optimum())


@pytest.mark.parametrize("variant", VARIANTS)
def test_any_schedule_is_costed_alike_by_the_check_the_search_and_every_scenario(variant):
    for seed in range(12):
        (plan, enumerated), draw = tiny(variant, seed), random.Random(seed)
        shop = build_shop(parsed := SHOP.parse_plan(plan))
        option = np.array([draw.choice(own) for own in shop.options])
        schedule = by_priority(shop, np.array([draw.random() for _ in option]), option)
        score, solution = timed(shop, schedule)[0], solution_of(shop, schedule)
        found = SHOP.evaluate(parsed, solution)
        assert bool(found.violations) == bool(score.slip)
        assert found.objective == pytest.approx(shop.in_plan_units(score.value))
        if plan["preemptive"]:
            continue
        keys, machine = list(enumerated.operations), {(o.job, o.operation): o.machine for o in solution.operations}
        chosen = {
            (j, k): next(each for each in o["options"] if each["machine"] == machine[f"J{j + 1}", k + 1])
            for (j, k), o in enumerated.operations.items()
        }
        runs = [
            enumerated.run(chosen, [keys[v] for v in schedule.order], late) for late in enumerated.scenarios(chosen)
        ]
        assert found.objective == pytest.approx(max(map(enumerated.value, runs)))
        for j, job in enumerate(found.report["jobs"]):
            latest = max(end for times in runs for (owner, _), (_, end) in times.items() if owner == j)
            assert job["promised_finish"] == pytest.approx(latest * enumerated.unit)
        if found.worst_case:
            assert enumerated.allows([each["machine"] for each in found.worst_case.scenario["late"]])
            assert SHOP.evaluate_in(parsed, solution, found.worst_case.scenario).objective == found.objective


@pytest.mark.parametrize("cells", [lagrangian.MOST_CELLS, 120, 50])
def test_prices_never_bound_the_weighted_tardiness_above_its_optimum(cells, monkeypatch):
    """Few cells make the slots longer than the operations."""
    monkeypatch.setattr(lagrangian, "MOST_CELLS", cells)
    variants = ["releases", "flexible decimals zeros", "flexible setups downtime fixed", "permutation downtime fixed"]
    gains = 0
    for variant, seed in itertools.product(variants, range(0, 24, 4)):
        plan, enumerated = tiny(f"{variant} weighted_tardiness", seed)
        shop = build_shop((search := search_for(plan)).plan)
        incumbent = SharedIncumbent(search, shop, dispatched(shop, 0))
        if math.isfinite(optimum := enumerated.optimum()):
            lagrangian.raise_lagrangian_bound(incumbent, 300)
            assert shop.in_plan_units(incumbent.bound) <= optimum + 1e-9
            gains += incumbent.bound > quick_bound(shop)
    assert gains
