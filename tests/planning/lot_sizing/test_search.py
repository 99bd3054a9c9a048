"""The annealing search by itself, with no exact model to make up for it."""

import numpy as np
import pytest

from app.planning.core.options import Options
from app.planning.core.search import Search
from app.planning.lot_sizing.kind import LOT_SIZING
from app.planning.lot_sizing.methods.annealing import neighbourhood_search
from app.planning.lot_sizing.methods.annealing.annealer import Annealer
from app.planning.lot_sizing.methods.annealing.incumbent import SharedIncumbent
from app.planning.lot_sizing.methods.annealing.schedule import new_schedule, to_solution
from app.planning.lot_sizing.methods.annealing.shortlist import shortlisted
from app.planning.lot_sizing.methods.annealing.slot_search import SlotSearch
from app.planning.lot_sizing.methods.instance import build_instance
from app.planning.lot_sizing.methods.mip.exact import solve_exactly
from app.planning.lot_sizing.methods.problem_data import pack
from benchmarks.lot_plans import dry, every_rule, fresh, pallets, short, tanks
from tests.planning.lot_sizing.enumeration import tiny_optimum
from tests.planning.lot_sizing.searches import searched, unhurried
from tests.planning.lot_sizing.test_bound import climbed
from tests.planning.lot_sizing.tiny_plans import SEED_SETS, tiny_plan


class Bench:
    def __init__(self, raw, seed=0):
        search = unhurried(raw, seed=seed)
        self.instance = build_instance(search.plan)
        self.data = pack(self.instance)
        self.annealer = Annealer(search, self.instance, self.data, 0)
        self.greedy = self.annealer.complete(new_schedule(self.instance, self.data))

    def annealed(self, sweeps):
        annealer = self.annealer
        return annealer.finish(annealer.cool(self.greedy, annealer.free, sweeps, 1.0, 1e6), annealer.free)

    def checked(self, candidate):
        return LOT_SIZING.check(self.instance.plan, to_solution(self.instance, self.data, candidate.schedule))


@pytest.mark.parametrize("seeds", SEED_SETS)
def test_the_search_costs_tiny_plans_as_the_checker_does_and_mostly_finds_their_optimum(seeds):
    optimal = tried = 0
    for seed in seeds:
        raw, best = tiny_plan(seed), tiny_optimum(seed)
        if best is None or not any(line["products"] for line in raw["lines"]):
            continue
        bench = Bench(raw)
        candidates = [bench.greedy, *(bench.annealed(30) for _ in range(2 if len(bench.annealer.free) else 0))]
        valid = [(each.cost, found.objective) for each in candidates if not (found := bench.checked(each)).violations]
        for own, checked in valid:
            assert (seed, own) == (seed, pytest.approx(checked, abs=1e-3))
        tried += 1
        optimal += any(checked <= best.cost + 1e-2 for _, checked in valid)
    assert optimal > 0.9 * tried


@pytest.mark.parametrize(
    "raw",
    [fresh(15, 2, 8, 1), fresh(15, 2, 8, 2, stocked=True, noisy=True), dry(20, 3, 6, 1)]
    + [every_rule(15, 3, 10, seed) for seed in range(4)],
)
def test_annealing_improves_on_the_greedy_plan_and_both_are_valid(raw):
    bench = Bench(raw)
    annealed = bench.annealed(20)
    for candidate in (bench.greedy, annealed):
        found = bench.checked(candidate)
        assert (found.violations, found.objective) == ([], pytest.approx(candidate.cost))
    assert annealed.cost < bench.greedy.cost


@pytest.mark.parametrize("family", [pallets, tanks, short])
def test_with_large_lots_the_bound_closes_over_a_third_of_the_gap_that_free_lots_leave(family):
    bench = Bench(raw := family(10, 1, 8, 2))
    found = bench.checked(bench.annealed(40))
    free, kept = (climbed(raw, 10, most_levels=most).best for most in (0, 4000))
    assert found.violations == []
    assert 0 <= found.objective - kept < 2 / 3 * (found.objective - free)


def test_a_horizon_longer_than_one_replanning_window_is_covered():
    raw = fresh(4, 1, 80, 1, load=0.5, stocked=True)
    found = Bench(raw).checked(Bench(raw).annealed(10))
    assert found.violations == []
    assert found.costs["lost_sales"] < 0.01 * found.objective


def test_rebooking_slots_lowers_the_cost_and_leaves_no_line_overbooked():
    bench = Bench(dry(40, 3, 8, 1))
    start = bench.annealed(4)
    rebooked = SlotSearch(bench.annealer).rebook(start, 4, 1e6)
    assert (rebooked.schedule.cell["load"] <= bench.data.cell["limit"] + 1e-6).all()
    found = bench.checked(bench.annealer.finish(rebooked, bench.annealer.free, keep_slots=True))
    assert found.violations == []
    assert found.objective < 0.995 * start.cost


def test_the_same_seed_and_number_of_moves_give_the_same_plan():
    first, again, other = (Bench(fresh(12, 2, 8, 1), seed).annealed(5).schedule.quantity for seed in (1, 1, 2))
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)


def test_the_greedy_plan_is_valid_whatever_the_rules():
    for seed in range(25):
        bench = Bench(every_rule(30, 3, 14, seed))
        assert (seed, bench.checked(bench.greedy).violations) == (seed, [])


def test_sizing_a_finished_plan_again_keeps_it_valid_and_about_as_cheap():
    bench = Bench(every_rule(30, 3, 14, 1))
    annealed = bench.annealed(10)
    again = bench.checked(bench.annealer.finish(annealed, bench.annealer.free[:0], keep_slots=True))
    assert again.violations == []
    assert again.objective < 1.002 * annealed.cost


def test_a_crossover_has_the_donors_runs_in_its_periods_only():
    bench = Bench(fresh(8, 2, 6, 1))
    base, donor = bench.greedy.schedule, bench.annealed(5).schedule

    def runs(schedule, periods):
        return [run for run in to_solution(bench.instance, bench.data, schedule).runs if run.period in periods]

    child = base.crossed(donor, slice(2, 4))
    assert runs(child, "34") == runs(donor, "34") != runs(base, "34")
    assert runs(child, "1256") == runs(base, "1256")


def test_a_shortlist_spreads_items_over_identical_lines_and_keeps_fixed_runs():
    items = [{"id": f"P{i}", "demand": 10, "lost_sale_cost": 50} for i in range(60)]
    products = [{"item": item["id"], "unit_time": 1} for item in items]
    lines = [{"id": f"L{m}", "capacity": 40, "time_cost": 1, "products": products} for m in range(20)]
    fixed = [{"line": f"L{m}", "period": "1", "item": "P0", "quantity": 1} for m in range(8)]
    plan = LOT_SIZING.parse_plan(
        {"kind": "lot_sizing", "periods": 20, "items": items, "lines": lines, "fixed_runs": fixed}
    )
    short = shortlisted(Search(LOT_SIZING, plan, Options()), build_instance(plan))
    assert len(short.fixed) == 8
    assert np.bincount(short.products.item).min() >= 4
    assert len(short.products.item) < 5 * len(items)
    assert np.bincount(short.products.line, minlength=20).min() >= 3


@pytest.mark.parametrize("shelf_life", [1, 2, 3])
def test_stock_that_will_expire_still_counts_towards_the_safety_stock_and_the_limit(shelf_life):
    raw = fresh(3, 1, 7, 0, load=0.7, stocked=True)
    for item in raw["items"]:
        item.update(shelf_life=shelf_life, waste_cost=3)
    bench, exact = Bench(raw), searched(solve_exactly, raw)
    assert bench.checked(bench.greedy).violations == []
    assert min(bench.annealed(40).cost for _ in range(3)) < 1.06 * exact.objective


@pytest.mark.parametrize("generate", [fresh, dry, every_rule])
def test_a_plan_too_large_to_size_in_time_still_gains_on_the_greedy_plan(monkeypatch, generate):
    parameters = neighbourhood_search.SEARCH._replace(long_sweep=0, descent_share=0)
    monkeypatch.setattr(neighbourhood_search, "SEARCH", parameters)
    monkeypatch.delattr(Annealer, "sizing")
    search = Search(LOT_SIZING, LOT_SIZING.parse_plan(generate(20, 2, 10, 1)), Options(time_limit=1e5, work_limit=0.3))
    incumbent = SharedIncumbent(search, build_instance(search.plan))
    greedy = search.objective
    searcher = neighbourhood_search.NeighbourhoodSearch(incumbent, 0)
    searcher.first()
    searcher.run()
    assert search.objective < 0.95 * greedy
