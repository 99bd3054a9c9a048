"""Published runs and the cost of changing them, against enumeration and by hand."""

import random
from functools import cache

import pytest

from app.planning.core.faults import InvalidInput
from app.planning.core.options import Options
from app.planning.core.search import Search
from app.planning.lot_sizing.kind import LOT_SIZING
from app.planning.lot_sizing.methods.annealing.incumbent import SharedIncumbent
from app.planning.lot_sizing.methods.instance import build_instance
from app.planning.lot_sizing.methods.mip.exact import solve_exactly
from app.planning.lot_sizing.methods.mip.relaxation import bound_by_relaxation
from app.planning.lot_sizing.rolling import roll
from tests.planning.lot_sizing.by_hand import evaluate, plan_of, result_of, run
from tests.planning.lot_sizing.enumeration import optimum, tiny_optimum
from tests.planning.lot_sizing.plain_reading import PlainPlan
from tests.planning.lot_sizing.searches import one_line, searched, unhurried
from tests.planning.lot_sizing.test_bound import climbed
from tests.planning.lot_sizing.tiny_plans import tiny_plan
from tests.planning.lot_sizing.tiny_plants import tiny_plant

SEEDS = [range(12), pytest.param(range(12, 40), marks=pytest.mark.thorough)]


@cache
def published(draw, seed):
    """A tiny plan with runs published at random, and its optimum. Its smallest run is a whole step."""
    raw, rng = draw(seed), random.Random(seed)
    labels, step = PlainPlan(raw).labels, raw["metadata"]["step"]
    for item in raw["items"]:
        if "lot_multiple" not in item and not raw.get("whole_units"):
            item.setdefault("min_lot", step)
    raw["published_runs"] = [
        {"line": line["id"], "period": label, "item": product["item"], "quantity": step}
        for line in raw["lines"]
        for product in line["products"]
        for label in labels
        if rng.random() < 0.45
    ]
    raw["change_cost"] = [rng.choice([0, 2, 7, 30]) for _ in labels]
    if rng.random() < 0.2:
        raw["published_periods"] = 1
    return raw, optimum(raw)


def feasible(draw, seeds):
    found = [(seed, *published(draw, seed)) for seed in seeds]
    return [(seed, raw, best) for seed, raw, best in found if best and raw["published_runs"]]


@pytest.mark.parametrize("seeds", SEEDS)
@pytest.mark.parametrize("draw", [tiny_plan, tiny_plant])
def test_the_check_the_exact_model_and_its_relaxation_agree_with_enumeration(draw, seeds):
    for seed, raw, best in feasible(draw, seeds):
        evaluation = LOT_SIZING.evaluate(LOT_SIZING.parse_plan(raw), best.solution)
        assert (evaluation.violations, evaluation.objective) == ([], pytest.approx(best.cost)), seed
        assert sum(each["cost"] for each in evaluation.report["changes"]) == evaluation.costs.get("changes", 0), seed
        search = searched(solve_exactly, raw, "cbc" if seed % 3 == 0 else "highs")
        assert (search.proved, search.objective) == (True, pytest.approx(best.cost, abs=1e-4)), seed
        bounds = search.offered_bounds + searched(bound_by_relaxation, raw, seconds=60).offered_bounds
        assert max(bounds) <= best.cost + 1e-5, seed


@pytest.mark.parametrize("seeds", SEEDS)
def test_the_lagrangian_bound_holds_and_the_annealer_costs_changes_as_the_check_does(seeds):
    above_the_rest = 0
    for seed, raw, best in feasible(tiny_plan, seeds):
        bound = climbed(raw, classes=2, steps=60).best
        assert bound <= best.cost + 1e-5, seed
        above_the_rest += bound > tiny_optimum(seed).cost + 1
        search = unhurried(raw, solution=best.solution.model_dump(exclude_none=True))
        incumbent = SharedIncumbent(search, build_instance(search.plan))
        assert incumbent.best(incumbent.annealer(0)).cost == pytest.approx(search.objective, abs=1e-4), seed
    assert above_the_rest >= 2  # which no bound that left out the changes could be


@pytest.mark.parametrize("recipe", [{}, {"B": 1}], ids=["one level", "two levels"])
@pytest.mark.parametrize(("change_cost", "periods"), [(3, ["1", "3"]), (4, ["1", "2", "4"])])
def test_annealing_alone_changes_the_runs_only_where_that_pays(recipe, change_cost, periods):
    """The published runs cost 3 * 20 + 10 = 70, and the best ones 2 * 20 + 20 = 60 and three changes."""
    items = [{"id": "A", "demand": 10, "holding_cost": 1, "min_lot": 10, "recipe": recipe}, {"id": "B"}]
    raw = one_line(4, items, capacity=999, product={"setup_cost": 20})
    raw["items"][1]["initial_stock"] = 99
    raw["published_runs"] = [run("A", t, units) for t, units in ((1, 10), (2, 20), (4, 10))]
    search = Search(LOT_SIZING, LOT_SIZING.parse_plan(raw | {"change_cost": change_cost}), Options(work_limit=0.05))
    assert [each["period"] for each in search.run().solution["runs"]] == periods


def test_a_job_starts_from_the_published_runs_and_deliveries():
    raw = plan_of([{"demand": [5, 5], "recipe": {"M": 1}}], materials=[{"id": "M"}], published_runs=[run("A", 1, 10)])
    raw["published_deliveries"] = [{"material": "M", "period": 1, "lots": 10}]
    search = unhurried(raw)
    assert search.offer(search.start).violations == []
    assert unhurried(raw, solution={"runs": []}).start.runs == []


def test_each_change_is_listed_with_its_cost_and_a_quantity_changes_freely():
    known = [run("A", 1, 10), run("B", 1, 5), run("C", 2, 7), run("D", 0, 1)]
    plan = plan_of([{}] * 4, periods=3, published_runs=known, change_cost=[100, 10, 1])
    evaluation = evaluate(plan, run("A", 1, 12), run("B", 3, 5), run("D", 2, 1))
    assert evaluation.costs["changes"] == 121
    assert [(each["type"], each["item"], each["cost"]) for each in evaluation.report["changes"]] == [
        ("moved", "B", 101),
        ("resized", "A", 0),
        ("dropped", "C", 10),
        ("added", "D", 10),
    ]


def test_the_first_plan_of_all_has_nothing_to_change():
    assert "changes" not in evaluate(plan_of([{}], periods=1, change_cost=9), run("A", 1, 1)).costs


def test_faults_in_what_is_published_name_their_place():
    known = {"published_runs": [run("Z", 1, 1), run("A", "soon", 1)], "change_cost": [1]}
    deliveries = [{"material": "M", "period": 1, "lots": 1}]
    with pytest.raises(InvalidInput) as refusal:
        LOT_SIZING.parse_plan(plan_of([{}], periods=2, published_deliveries=deliveries, **known))
    assert {fault.path for fault in refusal.value.faults} == {
        "change_cost",
        "published_runs[0].item",
        "published_runs[1].period",
        "published_deliveries[0].material",
    }


def test_a_roll_publishes_the_remainder_but_not_the_periods_that_it_adds():
    plan = LOT_SIZING.parse_plan(plan_of([{}], periods=3, change_cost=[9, 5, 1]))
    rolled = roll(plan, LOT_SIZING.parse_solution({"runs": [run("A", 1, 1), run("A", 3, 1)]}), "2", extend=True).plan
    assert ([each.period for each in rolled.published_runs], rolled.change_cost) == (["3"], [9, 5, 1])
    added = LOT_SIZING.parse_solution({"runs": [run("A", t, 1) for t in (2, 3, 4)]})
    assert LOT_SIZING.check(rolled, added).costs["changes"] == 9


def test_runs_that_are_past_are_not_compared_as_dropped():
    first = result_of(plan_of([{}], periods=3), run("A", 1, 1), run("A", 2, 1))
    changes = LOT_SIZING.compare(first, result_of(plan_of([{}], periods=3) | {"periods": ["2", "3"]}, run("A", 2, 1)))
    assert (changes["passed_periods"], changes["runs"]["dropped"], changes["runs"]["unchanged"]) == (["1"], [], 1)
