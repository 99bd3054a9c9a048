"""The annealing search by itself, with no exact model to make up for it."""

import numpy as np
import pytest

from app.planning.lot_sizing.instance import build_instance
from app.planning.lot_sizing.kind import LOT_SIZING
from app.planning.lot_sizing.plant import build_plant
from app.planning.lot_sizing.search.annealer import Annealer
from app.planning.lot_sizing.search.booking import Booker
from app.planning.lot_sizing.search.schedule import new_schedule, to_solution
from benchmarks.lot_plans import dry, every_rule, fresh
from tests.planning.lot_sizing.enumeration import tiny_optimum
from tests.planning.lot_sizing.tiny_plans import tiny_plan


class Bench:
    def __init__(self, raw, seed=0):
        self.instance = build_instance(LOT_SIZING.parse_plan(raw))
        self.plant = build_plant(self.instance)
        self.annealer = Annealer(self.instance, self.plant, [seed], lambda: 1e6)
        self.greedy = self.annealer.complete(new_schedule(self.instance, self.plant))

    def annealed(self, sweeps):
        annealer = self.annealer
        return annealer.finish(annealer.cool(self.greedy, annealer.free, sweeps, 1.0, 1e6), annealer.free)

    def checked(self, candidate):
        return LOT_SIZING.check(self.instance.plan, to_solution(self.instance, self.plant, candidate.schedule))


def test_the_search_costs_tiny_plans_as_the_checker_does_and_mostly_finds_their_optimum():
    optimal = tried = 0
    for seed in range(200):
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


def test_a_horizon_longer_than_one_replanning_window_is_covered():
    raw = fresh(4, 1, 80, 1, load=0.5, stocked=True)
    found = Bench(raw).checked(Bench(raw).annealed(10))
    assert found.violations == []
    assert found.costs["lost_sales"] < 0.01 * found.objective


def test_rebooking_slots_lowers_the_cost_and_leaves_no_line_overbooked():
    bench = Bench(dry(40, 3, 8, 1))
    start = bench.annealed(4)
    rebooked = Booker(bench.annealer).rebook(start, 4, 1e6)
    assert (rebooked.schedule.cell["load"] <= bench.plant.cell["limit"] + 1e-6).all()
    found = bench.checked(bench.annealer.finish(rebooked, bench.annealer.free, keep_slots=True))
    assert found.violations == []
    assert found.objective < 0.995 * start.cost


def test_the_same_seed_and_number_of_moves_give_the_same_plan():
    first, again, other = (Bench(fresh(12, 2, 8, 1), seed).annealed(5).schedule.quantity for seed in (1, 1, 2))
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)
