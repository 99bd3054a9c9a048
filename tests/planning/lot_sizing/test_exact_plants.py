"""A real plant's rules in the exact model, its relaxations and its neighbourhoods, against enumeration and by hand."""

import numpy as np
import pytest

from app.planning.lot_sizing.kind import LOT_SIZING
from app.planning.lot_sizing.methods.instance import build_instance
from app.planning.lot_sizing.methods.mip.exact import solve_exactly
from app.planning.lot_sizing.methods.mip.fix_and_optimize import fix_and_optimize
from app.planning.lot_sizing.methods.mip.formulation import build_model, run_limits
from app.planning.lot_sizing.methods.mip.formulation.model import Form
from app.planning.lot_sizing.methods.mip.formulation.schedules import orders_of, read_solution, schedule_of
from app.planning.lot_sizing.methods.mip.formulation.sequences import ForwardArcs
from app.planning.lot_sizing.methods.mip.neighbourhoods import Neighbourhoods
from app.planning.lot_sizing.methods.mip.relaxation import RelaxationParameters, bound_by_relaxation
from app.planning.lot_sizing.methods.mip.setup_search import (
    Chain,
    SetupSearchParameters,
    search_setups,
    suits_setup_search,
)
from app.planning.lot_sizing.methods.mip.variable_cost import variable_cost_bound
from app.planning.solvers import mip
from tests.planning.lot_sizing.enumeration import tiny_plant_optimum
from tests.planning.lot_sizing.searches import one_line, searched
from tests.planning.lot_sizing.test_exact import proved
from tests.planning.lot_sizing.tiny_plants import PLANT_SEED_SETS, tiny_plant
from tests.planning.robust_lot_sizing.corners import run

on_tiny_plants = pytest.mark.parametrize("seeds", PLANT_SEED_SETS)


def feasible(seeds):
    return [(seed, best) for seed in seeds if (best := tiny_plant_optimum(seed))]


def instance_of(raw):
    return build_instance(LOT_SIZING.parse_plan(raw))


def assert_agrees(seed, result):
    best = tiny_plant_optimum(seed)
    expected = ("infeasible", None) if best is None else ("optimal", pytest.approx(best.cost, abs=1e-4))
    assert (result.status, result.objective) == expected, seed


@on_tiny_plants
def test_the_check_agrees_with_enumeration(seeds):
    assert 0.6 * len(seeds) < len(feasible(seeds)) < 0.95 * len(seeds)
    for seed, best in feasible(seeds):
        evaluation = LOT_SIZING.check(LOT_SIZING.parse_plan(tiny_plant(seed)), best.solution)
        assert (evaluation.violations, evaluation.objective) == ([], pytest.approx(best.cost)), seed


@on_tiny_plants
def test_the_exact_model_agrees_with_enumeration_on_both_solvers(seeds):
    for seed, best in feasible(seeds):
        search = searched(solve_exactly, tiny_plant(seed), "cbc" if seed % 2 else "highs", aggregated=seed % 5 == 4)
        assert_agrees(seed, search.result(report=False))
        assert max(search.offered_bounds) <= best.cost + 1e-5, seed


@on_tiny_plants
def test_auto_agrees_with_enumeration(seeds):
    for seed in seeds[::4]:
        assert_agrees(seed, run(tiny_plant(seed), gap=0, threads=1))


@on_tiny_plants
def test_any_quantities_are_proved_no_dearer_than_whole_ones(seeds):
    for seed, best in feasible(seeds):
        if (raw := tiny_plant(seed)).pop("whole_units", False):
            assert proved(raw, "highs")[0] <= best.cost + 1e-4, seed


@on_tiny_plants
def test_no_relaxation_is_above_the_optimum(seeds):
    tight = 0
    for seed, best in feasible(seeds):
        parameters = RelaxationParameters(most_with_carry_over=10**6 * (seed % 2))
        bounds = searched(bound_by_relaxation, tiny_plant(seed), seconds=60, parameters=parameters).offered_bounds
        assert len(bounds) > 1 and max(bounds) <= best.cost + 1e-5, seed
        tight += max(bounds) > 0.99 * best.cost
    assert tight > 0.1 * len(seeds)


@on_tiny_plants
def test_the_best_of_any_neighbourhood_of_an_optimum_is_valid_and_costs_the_same(seeds):
    for seed, best in feasible(seeds):
        instance, random = instance_of(tiny_plant(seed)), np.random.default_rng(seed)
        if not (free := random.random((len(instance.products.item), instance.periods)) < 0.4).any():
            continue
        schedule, orders = schedule_of(instance, instance.lots(best.solution.runs)), orders_of(instance, best.solution)
        around = Neighbourhoods(instance, random).around(schedule, orders, free, resize_all=seed % 3 == 0)
        model = build_model(instance, Form(around=around, sequencer=ForwardArcs))
        evaluation = LOT_SIZING.check(
            instance.plan, read_solution(model, mip.solve(model, mip.Settings("highs", 60)).values)
        )
        assert (evaluation.violations, evaluation.objective) == ([], pytest.approx(best.cost, abs=1e-4)), seed


@pytest.mark.parametrize("seeds", [range(12), pytest.param(range(12, 50), marks=pytest.mark.thorough)])
def test_no_larger_run_would_be_cheaper_where_neither_time_nor_a_largest_lot_limits_it(seeds, monkeypatch):
    for seed in seeds:
        raw = tiny_plant(seed)
        for owner in (raw, *raw["items"], *(product for line in raw["lines"] for product in line["products"])):
            for limit in ("whole_units", "max_lot", "unit_time"):
                owner.pop(limit, None)
        least = searched(solve_exactly, raw).objective
        with monkeypatch.context() as patch:
            generous = np.full(len(raw["items"]), 200.0 * raw["metadata"]["step"])
            patch.setattr(run_limits, "_to_use_up_ingredients", lambda instance, fixed, extra=generous: extra)
            assert searched(solve_exactly, raw).objective >= least - 1e-3, seed


def tables_and_legs(periods=1, table=None, leg=None, **line):
    """Neither takes any time, so only the model's own limits bound a run."""
    items = [{"id": "table", "recipe": {"leg": 4}, **(table or {})}, {"id": "leg", **(leg or {})}]
    return one_line(periods, items, product={"unit_time": 0, "setup_cost": 10}, capacity=1, **line)


@pytest.mark.parametrize(
    "leg",
    [
        {"initial_stock": 400, "shelf_life": 0, "waste_cost": 1},
        {"initial_stock": 400, "holding_cost": 1},
        {"receipts": 400, "holding_cost": 1},
    ],
)
def test_a_parent_that_nobody_wants_is_made_to_use_up_a_component(leg):
    assert proved(tables_and_legs(leg=leg), "highs") == (10, [("1", "table", 100)])


def test_a_parent_takes_the_part_of_a_components_lot_that_its_cap_has_no_room_for():
    plan = tables_and_legs(table={"demand": 1}, leg={"min_lot": 400, "max_stock": 0})
    assert proved(plan, "highs") == (20, [("1", "leg", 400), ("1", "table", 100)])


def test_a_components_customers_cannot_be_refused_to_keep_it_for_a_later_run():
    leg = {"initial_stock": 4, "demand": [4, 0], "lost_sale_cost": 1, "lead_time": 2}
    plan = tables_and_legs(2, table={"demand": [0, 1], "lost_sale_cost": 99, "shelf_life": 0}, leg=leg)
    assert proved(plan, "highs") == (99, [])


def test_two_fixed_runs_share_one_setup():
    fixed = [{"line": "L", "period": "1", "item": "A", "quantity": units} for units in (2, 3)]
    items = [{"id": "A", "demand": 5}, {"id": "B", "demand": 1}]
    plan = one_line(1, items, product={"setup_time": 2, "setup_cost": 7}, fixed_runs=fixed, capacity=10)
    assert proved(plan, "highs") == (14, [("1", "A", 2), ("1", "A", 3), ("1", "B", 1)])


def test_a_setup_lasts_through_idle_periods_and_the_run_that_goes_on_has_no_minimum():
    item = {"id": "A", "demand": [9, 0, 0, 1], "min_lot": 9, "holding_cost": 5}
    plan = one_line(4, [item], product={"setup_cost": 7}, capacity=[9, 0, 9, 9], carry_over=True)
    assert proved(plan, "highs") == (7, [("1", "A", 9), ("4", "A", 1)])


def test_the_variable_cost_counts_components_and_materials_and_credits_stock():
    items = [{"id": "table", "demand": 10, "initial_stock": 2, "recipe": {"leg": 4}}, {"id": "leg", "recipe": {"M": 1}}]
    plan = one_line(1, items, product={"unit_cost": 1}, materials=[{"id": "M", "unit_cost": 2}], capacity=99)
    assert variable_cost_bound(instance_of(plan)) == 8 + 32 + 64


def seasonal_tables():
    table = {"demand": [3, 9, 4, 7, 2, 8], "holding_cost": 1.5}
    return tables_and_legs(6, table=table, leg={"holding_cost": 0.25})


def test_echelon_inequalities_close_the_gap_of_two_levels_without_capacity():
    parameters = RelaxationParameters(least_gain=0)
    bounds = searched(bound_by_relaxation, seasonal_tables(), seconds=60, parameters=parameters).offered_bounds
    least = proved(seasonal_tables(), "highs", aggregated=True)[0]
    assert bounds[1] < 0.8 * least
    assert bounds[-1] == pytest.approx(least, rel=1e-3)


def test_fix_and_optimise_takes_a_lot_for_lot_plan_to_the_optimum():
    raw = seasonal_tables()
    runs = [
        {"line": "L", "period": str(t + 1), "item": item, "quantity": each * due}
        for t, due in enumerate(raw["items"][0]["demand"])
        for item, each in (("table", 1), ("leg", 4))
    ]
    search = searched(fix_and_optimize, raw, start={"runs": runs}, seconds=60)
    assert (search.objective, search.bound) == (pytest.approx(proved(raw, "highs")[0]), None)


def test_the_search_over_family_setups_finds_the_optimum_from_nothing():
    items = [
        {"id": name, "family": family, "demand": demand, "holding_cost": 1, "lost_sale_cost": 20}
        for name, family, demand in (("A", "F", [4, 0, 3, 5]), ("B", "F", [1, 2, 0, 1]), ("C", "G", [0, 6, 2, 2]))
    ]
    raw = one_line(4, items, capacity=14, family_setups={"F": {"time": 4, "cost": 9}, "G": {"time": 5, "cost": 6}})
    assert suits_setup_search(instance_of(raw)) and not suits_setup_search(instance_of(raw | {"whole_units": True}))
    search = searched(search_setups, raw, seconds=3600, time_limit=3600)
    assert search.objective == pytest.approx(proved(raw, "highs")[0])


def test_a_second_thread_goes_on_from_the_shared_pattern_of_setups():
    items = [
        {"id": name, "family": name, "demand": [3, 2, 4], "holding_cost": 1, "lost_sale_cost": 20, "recipe": {part: 1}}
        for name, part in (("A", "a"), ("B", "b"))
    ] + [{"id": part, "family": part, "holding_cost": 0.5} for part in "ab"]
    raw = one_line(3, items, capacity=26, family_setups={name: {"time": 3, "cost": 4} for name in "ABab"})
    chain, few = Chain(), SetupSearchParameters(moves_per_setup=60)
    first = searched(search_setups, raw, seconds=3600, time_limit=3600, chain=chain, parameters=few)
    moves = chain.moves
    second = searched(search_setups, raw, seconds=3600, time_limit=3600, chain=chain, seed=1, parameters=few)
    assert first.objective == pytest.approx(proved(raw, "highs")[0])
    assert (chain.moves, second.objective) == (moves, pytest.approx(chain.current[0]))
