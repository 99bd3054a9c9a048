"""The multi-level annealer keeps books that agree with the check, whatever it has done to a plan."""

import numpy as np
import pytest

from app.planning.core.options import Options
from app.planning.core.search import Search
from app.planning.lot_sizing.kind import LOT_SIZING
from app.planning.lot_sizing.methods.instance import build_instance
from app.planning.lot_sizing.methods.multilevel import state as planes
from app.planning.lot_sizing.methods.multilevel.annealer import MultilevelAnnealer
from app.planning.lot_sizing.methods.multilevel.data import NO_LINE, data_of
from app.planning.lot_sizing.methods.multilevel.restarts import Restarts
from benchmarks.dairy_plans import dairy
from tests.planning.lot_sizing.by_hand import plan_of, run
from tests.planning.lot_sizing.searches import unhurried
from tests.planning.lot_sizing.tiny_plants import tiny_plant


def annealer_of(raw):
    instance = build_instance(LOT_SIZING.parse_plan(raw))
    annealer = MultilevelAnnealer(instance, data_of(instance), [0])
    annealer.start_from(None, open_all=True)
    return annealer


def booked_cost(annealer):
    data, plan, materials = annealer.data, annealer.state.plan, annealer.instance.materials
    quantity, used = plan[planes.QUANTITY, : len(data.product)], plan[planes.USED, : len(data.capacity)]
    orders = (quantity > 0).sum(axis=1) * (data.product["line"] == NO_LINE)
    overtime = np.maximum(used - data.capacity["capacity"], 0)
    return (
        quantity.sum(axis=1) @ data.product["unit_cost"]
        + orders @ data.product["setup_cost"]
        + materials.arrivals.sum(axis=1) @ materials.unit_cost
        + plan[planes.SETUP_COST].sum()
        + plan[planes.STOCK_COST].sum()
        + (used * data.capacity["time_cost"] + overtime * data.capacity["overtime_cost"]).sum()
    )


def assert_books_agree(annealer):
    checked = LOT_SIZING.check(annealer.instance.plan, annealer.solution())
    assert annealer.is_valid == (not checked.violations), checked.violations
    assert booked_cost(annealer) == pytest.approx(checked.objective, rel=1e-9, abs=1e-5)


@pytest.mark.parametrize("seed", range(150))
def test_its_cost_and_its_verdict_are_those_of_the_check_at_any_temperature(seed):
    annealer = annealer_of(tiny_plant(seed))
    for temperature in (100, 10, 1, 0.01) if annealer.can_move else ():
        annealer.step(temperature, 2.0, 1.0)
        assert_books_agree(annealer)
    annealer.start_from(annealer.solution())
    assert_books_agree(annealer)


def test_a_dairy_becomes_valid_within_a_few_rounds_and_its_runs_are_taken_up_again_unchanged():
    annealer = annealer_of(dairy(16, 3))
    assert annealer.quench(150, lambda: False)
    assert_books_agree(annealer)
    solution, cost = annealer.solution(), booked_cost(annealer)
    nothing = LOT_SIZING.check(annealer.instance.plan, LOT_SIZING.parse_solution({"runs": []})).objective
    assert cost < 0.5 * nothing
    annealer.start_from(solution)
    assert annealer.solution().runs == solution.runs


def first_plan(raw, **options):
    search = Search(LOT_SIZING, LOT_SIZING.parse_plan(raw), Options(time_limit=600, **options))
    instance = build_instance(search.plan)
    Restarts(search, instance, data_of(instance), 0).first()
    return search.best


def test_demand_that_must_be_served_through_three_levels_has_a_first_plan():
    items = [{"demand": [0, 0, 0, 5] * 50, "recipe": {"B": 2}}, {"recipe": {"C": 1}, "lead_time": 1}, {"lead_time": 1}]
    assert first_plan(plan_of(items, line={"capacity": 8})) is not None


def test_a_start_that_the_plan_no_longer_allows_is_repaired():
    items = [{"demand": [4, 4], "recipe": {"B": 1}, "min_lot": 3}, {}]
    plan = plan_of(items, fixed_runs=[run("B", 1, 2)], line={"capacity": 12})
    start = {"runs": [run("A", 1, 1), run("A", 2, 9), run("B", 2, 30), run("Z", 1, 1)]}
    assert first_plan(plan | {"fixed_runs": [run("B", 1, 4)]}, solution=start) is not None


def test_a_valid_start_grows_with_the_demand_before_any_search():
    items = [{"demand": [5, 5], "recipe": {"B": 1}, "lost_sale_cost": 9}, {}]
    start = {"runs": [run("B", 1, 8), run("A", 1, 8)]}
    search = unhurried(plan_of(items, line={"capacity": 30}), solution=start)
    assert not search.offer(search.start).violations
    instance = build_instance(search.plan)
    Restarts(search, instance, data_of(instance), 0).first()
    assert [(each.item, each.quantity) for each in search.best.solution.runs] == [("B", 10), ("A", 10)]


def test_periods_that_are_not_published_are_netted_lot_for_lot():
    items = [{"demand": [5, 5, 5], "recipe": {"B": 1}, "lost_sale_cost": 9, "shelf_life": 0}, {}]
    published = {"published_runs": [run("B", 1, 5), run("A", 1, 5)], "published_periods": 1}
    made = first_plan(plan_of(items, line={"capacity": 30}) | published).solution.runs
    assert [each.quantity for each in made if each.item == "A"] == [5, 5, 5]


def test_components_run_before_their_parents_where_the_order_costs_nothing():
    plan = plan_of([{"demand": [2], "recipe": {"B": 1}}, {"recipe": {"C": 1}}, {}])
    assert [each.item for each in first_plan(plan).solution.runs] == ["C", "B", "A"]
