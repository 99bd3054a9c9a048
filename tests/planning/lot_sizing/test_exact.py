import pytest

from app.planning.lot_sizing.kind import LOT_SIZING
from app.planning.lot_sizing.methods.instance import build_instance
from app.planning.lot_sizing.methods.mip import exact
from app.planning.lot_sizing.methods.mip.exact import estimated_size, solve_exactly
from app.planning.lot_sizing.methods.mip.fix_and_optimize import fix_and_optimize
from app.planning.lot_sizing.methods.mip.formulation import build_model, coverage
from app.planning.lot_sizing.methods.mip.formulation.model import Form
from app.planning.lot_sizing.methods.mip.formulation.schedules import read_solution, schedule_of, start_from
from app.planning.solvers import mip
from tests.planning.lot_sizing.enumeration import optimum, tiny_optimum
from tests.planning.lot_sizing.searches import SOLVERS, one_line, searched
from tests.planning.lot_sizing.tiny_plans import tiny_plan

SEEDS = range(100)


@pytest.fixture(params=SOLVERS)
def solver(request):
    return request.param


def proved(raw, solver, **arguments):
    """The optimal cost, and the runs as (period, item, quantity)."""
    search = searched(solve_exactly, raw, solver, **arguments)
    assert search.result().status == "optimal"
    assert max(search.offered_bounds) <= search.objective + 1e-5
    return round(search.objective, 5), [(r.period, r.item, round(r.quantity, 5)) for r in search.best.solution.runs]


def test_the_enumerator_and_the_checker_agree_on_costs():
    optima = {seed: best for seed in SEEDS if (best := tiny_optimum(seed))}
    assert 0.6 * len(SEEDS) < len(optima) < 0.95 * len(SEEDS)
    for seed, best in optima.items():
        evaluation = LOT_SIZING.check(LOT_SIZING.parse_plan(tiny_plan(seed)), best.solution)
        assert (seed, evaluation.violations, evaluation.objective) == (seed, [], pytest.approx(best.cost))


@pytest.mark.parametrize("seed", SEEDS)
def test_status_cost_and_bound_agree_with_enumeration(seed, solver):
    best = tiny_optimum(seed)
    search = searched(solve_exactly, tiny_plan(seed), solver, aggregated=seed % 4 == 3)
    result = search.result()
    assert result.solver == solver
    if best is None:
        assert result.status == "infeasible"
    else:
        assert (result.status, result.objective) == ("optimal", pytest.approx(best.cost, abs=1e-4))
        assert max(search.offered_bounds) <= best.cost + 1e-5


@pytest.mark.parametrize("seed", SEEDS[:25])
def test_an_optimal_plan_as_the_start_is_the_first_solution(seed, solver):
    instance = build_instance(LOT_SIZING.parse_plan(tiny_plan(seed)))
    model, best, costs = build_model(instance, Form()), tiny_optimum(seed), []
    mip.solve(
        model,
        mip.Settings(solver, 30),
        start=start_from(model, schedule_of(instance, instance.lots(best.solution.runs) if best else [])),
        on_solution=lambda values: costs.append(
            LOT_SIZING.check(instance.plan, read_solution(model, values)).objective
        ),
    )
    assert costs[:1] == ([pytest.approx(best.cost, abs=1e-4)] if best else [])


def test_stock_is_not_withheld_to_stay_on_target(solver):
    item = {"id": "A", "demand": 10, "initial_stock": 10, "safety_stock": [10, 0], "shortfall_cost": 5}
    assert proved(one_line(2, [item | {"lost_sale_cost": 8}], capacity=0), solver) == (130, [])


def test_stock_is_not_discarded_early_to_save_holding(solver):
    item = {"id": "A", "initial_stock": 10, "shelf_life": 2, "holding_cost": 1, "waste_cost": 3}
    assert proved(one_line(3, [item], capacity=0), solver) == (10 + 10 + 30, [])


def test_lasting_opening_stock_that_was_sold_cannot_stand_in_for_fresh_stock(solver):
    item = {"id": "A", "demand": [5, 0, 5], "receipts": [0, 5, 0], "shelf_life": 0, "lost_sale_cost": 2}
    item["initial_stock"] = [{"quantity": 5, "usable_until": "3"}]
    assert proved(one_line(3, [item], capacity=0), solver) == (10, [])


def test_the_oldest_demand_is_served_though_the_newest_is_dearer_to_lose(solver):
    item = {"id": "A", "demand": 4, "receipts": [0, 4], "backlog_cost": 1, "lost_sale_cost": [1, 50]}
    assert proved(one_line(2, [item], capacity=0), solver) == (4 + 200, [])


def test_an_item_without_demand_runs_as_a_bridge(solver):
    items = [{"id": "A", "demand": 1e4}, {"id": "B", "holding_cost": 1000}, {"id": "C", "demand": 1e4}]
    times = {"A": {"C": 50}, "C": {"A": 50, "B": 50}, "B": {"A": 50}}
    plan = one_line(1, items, capacity=1e6, changeovers=times, changeover_cost=1)
    assert proved(plan, solver) == (1, [("1", "A", 1e4), ("1", "B", 0.001), ("1", "C", 1e4)])


def test_a_loop_of_cheap_changeovers_does_not_hide_the_dear_one(solver):
    items = [
        {"id": name, "demand": 1, "attributes": {"side": side}} for name, side in zip("ABCDEF", "xxxyyy", strict=True)
    ]
    rules = {"side": {"x": {"y": 7}, "y": {"x": 9}}}
    assert proved(one_line(1, items, capacity=99, changeover_rules=rules, changeover_cost=1), solver)[0] == 7


def test_a_run_may_go_between_fixed_runs_but_not_swap_them(solver):
    items = [{"id": "A"}, {"id": "B"}, {"id": "C", "demand": 1}]
    fixed = [{"line": "L", "period": "1", "item": name, "quantity": 1} for name in "AB"]
    times = {"A": {"B": 9, "C": 2}, "C": {"B": 3}}
    plan = one_line(1, items, fixed_runs=fixed, capacity=20, changeovers=times, changeover_cost=1)
    assert proved(plan, solver) == (5, [("1", "A", 1), ("1", "C", 1), ("1", "B", 1)])


def test_far_more_than_demand_is_made_when_that_uses_up_two_materials(solver):
    materials = [
        {"id": name, "lot_size": size, "shelf_life": 0, "waste_cost": 100} for name, size in (("M", 7), ("N", 11))
    ]
    items = [{"id": "A", "demand": 1, "recipe": {"M": 1, "N": 1}, "holding_cost": 1}]
    plan = one_line(1, items, product={"unit_time": 0}, materials=materials, capacity=1)
    assert proved(plan, solver) == (76, [("1", "A", 77)])


def test_a_run_that_yields_nothing_uses_up_imposed_material(solver):
    materials = [{"id": "M", "arrivals": 30, "shelf_life": 0, "waste_cost": 5}]
    plan = one_line(1, [{"id": "A", "lead_time": 1, "recipe": {"M": 2}}], materials=materials, capacity=99)
    assert proved(plan, solver) == (0, [("1", "A", 15)])


@pytest.mark.parametrize("aggregated", [False, True])
def test_a_tiny_demand_beside_a_huge_one_pays_its_setup(solver, aggregated):
    items = [{"id": "A", "demand": [0.5, 0, 5e6], "holding_cost": 1}]
    plan = one_line(3, items, product={"unit_time": 0, "setup_cost": 100}, capacity=1)
    assert proved(plan, solver, aggregated=aggregated) == (200, [("1", "A", 0.5), ("3", "A", 5e6)])


def test_a_fixed_run_a_hair_over_its_slot_books_no_second_one(solver):
    fixed = [{"line": "L", "period": "1", "item": "A", "quantity": 8.0005}]
    plan = one_line(
        1, [{"id": "A"}, {"id": "B", "demand": 1}], fixed_runs=fixed, capacity=16, slot_length=8, time_cost=1
    )
    assert proved(plan, solver)[0] == 16


@pytest.mark.parametrize("seed", range(20))
def test_shares_agree_with_enumeration_under_lot_rules_lead_times_and_fixed_runs(seed, monkeypatch):
    monkeypatch.setattr(coverage, "SELDOM", 0)
    raw, kept = tiny_plan(seed), {"id", "demand", "holding_cost", "min_lot", "lot_multiple", "lead_time", "recipe"}
    raw["items"] = [{key: value for key, value in item.items() if key in kept} for item in raw["items"]]
    best, search = optimum(raw), searched(solve_exactly, raw)
    assert search.proved
    assert search.objective == pytest.approx(best.cost if best else float("inf"), abs=1e-4)


def classic_plan(**line):
    items = [
        {"id": f"P{i}", "demand": [20 + (7 * i + 13 * t) % 30 for t in range(8)], "holding_cost": 1} for i in range(6)
    ]
    return one_line(8, items, product={"setup_cost": 150}, capacity=5000, **line)


@pytest.mark.parametrize("seldom", [0, 99], ids=["shares", "inequalities"])
def test_the_strong_form_needs_no_branching_when_capacity_is_loose(seldom, monkeypatch):
    monkeypatch.setattr(coverage, "SELDOM", seldom)
    instance = build_instance(LOT_SIZING.parse_plan(classic_plan()))
    strong, plain = (
        mip.solve(build_model(instance, Form(strong=strong, relaxed_from=0)), mip.Settings("highs", 30)).objective
        for strong in (True, False)
    )
    assert strong == pytest.approx(proved(classic_plan(), "highs", aggregated=True)[0])
    assert plain < 0.8 * strong


@pytest.mark.parametrize("line", [{}, {"changeovers": {"P0": {"P1": 3}}}])
def test_the_estimated_size_is_near_the_true_one(line):
    instance = build_instance(LOT_SIZING.parse_plan(classic_plan(**line)))
    assert estimated_size(instance) == pytest.approx(len(build_model(instance, Form()).columns), rel=0.25)


def test_a_hopeless_model_is_left_out_with_a_warning(monkeypatch):
    monkeypatch.setattr(exact, "MOST_VARIABLES", 10)
    result = searched(solve_exactly, classic_plan()).result()
    assert result.status == "unknown"
    assert "model_too_large" in [warning.code for warning in result.warnings]


def test_without_time_the_start_is_kept_and_nothing_is_claimed(solver):
    plan = one_line(1, [{"id": "A", "demand": 3, "lost_sale_cost": 5}], capacity=9)
    result = searched(solve_exactly, plan, solver, start={"runs": []}, seconds=0).result()
    assert (result.status, result.objective, result.bound) == ("feasible", 15, None)


def test_windows_merge_the_runs_of_a_lot_for_lot_start_and_claim_no_bound():
    plan = one_line(8, [{"id": "A", "demand": 10, "holding_cost": 1}], product={"setup_cost": 20}, capacity=99)
    start = {"runs": [{"line": "L", "period": str(t + 1), "item": "A", "quantity": 10} for t in range(8)]}
    search = searched(fix_and_optimize, plan, start=start, seconds=60)
    assert (search.objective, search.bound) == (pytest.approx(4 * (20 + 10)), None)


@pytest.mark.parametrize(("periods", "chosen"), [(40, "cbc"), (41, "highs")])
def test_the_automatic_solver_depends_on_the_size(periods, chosen):
    result = searched(solve_exactly, one_line(periods, [{"id": "A", "demand": 1}], capacity=1), "auto").result()
    assert (result.solver, result.status) == (chosen, "optimal")
