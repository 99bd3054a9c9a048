"""Every schedule of tiny plans is enumerated. The evaluation, the pricing, the methods and their bounds must agree."""

import itertools
import math

import numpy as np
import pytest

from app.planning.core.options import Options
from app.planning.core.search import Search
from app.planning.roster.arrays.instance import instance_of
from app.planning.roster.evaluation.breaches import Schedule
from app.planning.roster.kind import ROSTER
from app.planning.roster.methods.column_generation import subproblem
from app.planning.roster.methods.column_generation.job import RosterJob
from app.planning.roster.methods.column_generation.network import part_of
from tests.planning.roster.by_hand import ByHand
from tests.planning.roster.plans import random_plan, solved, worked


def seeds(quick, thorough):
    return [*range(quick), *(pytest.param(seed, marks=pytest.mark.thorough) for seed in range(quick, thorough))]


def schedules_of(instance, person):
    """Each schedule of allowed duties, with its cost by the evaluation."""
    rows = np.array(list(itertools.product(*map(np.flatnonzero, person.allowed))), np.int32).reshape(-1, instance.days)
    by_shift, costs = person.shift_costs(instance.times, instance.change_cost), []
    for shifts in instance.places.shift[rows]:
        breaches = Schedule(instance, person, shifts.tolist()).breaches()
        rules = sum(math.inf if breach.rule.cost is None else breach.cost for breach in breaches)
        costs.append(rules + by_shift[np.arange(instance.days), shifts].sum())
    return rows, np.array(costs)


def optimum(plan):
    """Of a plan with two people."""
    instance = instance_of(plan)
    (first, own), (second, other) = (schedules_of(instance, person) for person in instance.people)
    costs, places = own[:, None] + other, instance.places
    for day, duty in np.ndindex(places.wanted.shape):
        short = places.wanted[day, duty] - (first[:, None, day] == duty) - (second[:, day] == duty)
        costs += np.maximum(places.under_cost[day, duty] * short, -places.over_cost[day, duty] * short)
    return costs.min(initial=math.inf)


@pytest.mark.parametrize("seed", seeds(30, 400))
def test_the_check_agrees_with_the_rules_written_out_by_hand(seed):
    raw = random_plan(seed, people=1, days=5 + seed % 8, rules=1 + seed % 2)
    raw |= {"fairness": None, "cover": [{"shift": shift, "people": 0} for shift in "DN"]}
    plan, by_hand, rng = ROSTER.parse_plan(raw), ByHand(raw, raw["employees"][0]), np.random.default_rng(seed)
    for _ in range(50):
        row = "".join(rng.choice(list(".DN"), raw["days"], p=rng.dirichlet([2, 2, 1])))
        found = ROSTER.check(plan, ROSTER.parse_solution(worked(raw, P0=row)))
        expected = by_hand.cost({day: shift for day, shift in enumerate(row) if shift != "."})
        assert (math.inf if found.violations else found.objective) == pytest.approx(expected, abs=1e-5), row


@pytest.mark.parametrize("seed", seeds(16, 300))
def test_pricing_finds_the_cheapest_schedule_and_no_narrow_beam_or_small_table_overstates_its_bound(seed, monkeypatch):
    plan, rng = ROSTER.parse_plan(random_plan(seed, people=1, days=6, rules=2 + seed % 3)), np.random.default_rng(seed)
    rows, costs = schedules_of(instance_of(plan), instance_of(plan).people[0])
    for cells in (1, 600, 1e7):
        monkeypatch.setattr(
            subproblem, "PRICING", subproblem.PRICING._replace(table_cells=(cells, cells), widest_beam=2000)
        )
        whole = RosterJob(Search(ROSTER, plan, Options(time_limit=600))).whole
        assert [whole.costs(row[None])[0] for row in rows[::5]] == pytest.approx(costs[::5])
        for width in (1, 2, 2000, 1, 3, 2000):
            prices = rng.uniform(-10, 30, (whole.days, whole.duties))
            values = costs - prices[np.arange(whole.days), rows].sum(axis=1)
            found, bound = whole.cheapest(0, prices, width)
            value = math.inf if found is None else values[(rows == found).all(axis=1)].item()
            assert bound <= values.min(initial=math.inf) + 1e-6
            assert found is None or value < math.inf
            if width == 2000:
                assert [value, bound] == pytest.approx([values.min(initial=math.inf)] * 2)


@pytest.mark.parametrize("seed", seeds(10, 200))
def test_a_part_costs_schedules_as_the_whole_does_but_for_a_constant(seed):
    raw = random_plan(seed, people=1, days=16, rules=4)
    for rule in raw["employees"][0]["rules"][1:]:
        rule.setdefault("cost", 7)
    plan, rng = ROSTER.parse_plan(raw), np.random.default_rng(seed)
    job, times = RosterJob(Search(ROSTER, plan, Options(time_limit=600))), instance_of(plan).times
    row = job.whole.cheapest(0, rng.uniform(-20, 30, job.prices.shape), 200)[0]
    if row is None:
        assert solved(raw, method="mip").status == "infeasible"
        return
    first, after = sorted(rng.choice([day for day in range(17) if times.weekday(day) != 6], 2, replace=False).tolist())
    net = part_of(job.net, row[None], np.array([0]), first, after)
    part = subproblem.Subproblem(net, job.demand, job.scale, lambda _: True)
    constant = job.whole.costs(row[None]) - part.costs(row[None, first:after].copy())
    for _ in range(40):
        other = row.copy()
        other[rng.integers(first, after, 2)] = rng.integers(3, size=2)
        assert part.costs(other[None, first:after].copy()) + constant == pytest.approx(job.whole.costs(other[None]))


@pytest.mark.parametrize("seed", seeds(14, 250))
def test_every_method_finds_the_optimum_or_proves_that_there_is_none(seed):
    raw = random_plan(seed)
    best = optimum(ROSTER.parse_plan(raw))
    exact = [solved(raw, method="mip", solver=("highs", "cbc")[seed % 2], gap=0), solved(raw, gap=0)]
    columns = solved(raw, method="column_generation", work_limit=0.6, gap=0)
    if best == math.inf:
        assert [result.status for result in (*exact, columns)] == ["infeasible"] * 3
        assert all(each["minimal"] and each["rules"] for result in exact for each in result.report["shortfalls"])
        return
    assert [result.status for result in exact] == ["optimal"] * 2
    assert [result.objective for result in (*exact, columns)] == pytest.approx([best] * 3)
    assert 0.7 * best <= columns.bound <= best + 1e-6


@pytest.mark.parametrize("seed", seeds(4, 120))
def test_the_model_and_column_generation_agree_on_one_person_over_three_weeks(seed):
    raw = random_plan(1000 + seed, people=1, days=20, rules=4)
    model, columns = solved(raw, method="mip", gap=0), solved(raw, method="column_generation", work_limit=0.3, gap=0)
    assert (model.objective is None) == (columns.objective is None)
    if model.objective is not None:
        assert (model.status, columns.objective) == ("optimal", pytest.approx(model.objective))
        assert columns.bound <= model.objective + 1e-6
