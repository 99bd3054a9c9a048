"""The cheapest shifts that reach a service level."""

import functools
import math
import random

import pytest

from app.planning.core.faults import InvalidInput
from app.planning.shifts.kind import SHIFTS
from app.planning.shifts.methods.job import ShiftsJob
from app.planning.shifts.methods.service import curves, outline
from app.planning.shifts.methods.service.multipliers import ServiceSearch
from tests.planning.shifts.every_rule import ServiceEnumeration, service_plan
from tests.planning.shifts.jobs import evaluate, found, hourly, search_for, shift, solve
from tests.planning.shifts.queues import by_the_chain

QUEUE = {"handling_seconds": 180, "answer_within_seconds": 20, "service_level": 0.8, "meet_service_level": True}
HOUR = {"minutes": 60, "hourly_cost": 20}


def seeds(quick):
    return [*range(quick), *(pytest.param(seed, marks=pytest.mark.thorough) for seed in range(quick, 80))]


@functools.cache
def enumerated(seed):
    return ServiceEnumeration(service_plan(seed))


@pytest.mark.parametrize(("method", "solver"), [("auto", "auto"), ("extensive", "highs")])
@pytest.mark.parametrize("seed", seeds(10))
def test_the_optimum_is_proved_or_what_is_short_is_named(seed, method, solver):
    truth, search = enumerated(seed), search_for(service_plan(seed), gap=0, method=method, solver=solver, threads=1)
    result = search.run()
    if truth.optimum == math.inf:
        assert result.status == "infeasible"
        assert sum(shortfall["amount"] for shortfall in result.report["shortfalls"]) > 0
    else:
        assert (result.status, result.objective) == ("optimal", pytest.approx(truth.optimum))
        assert search.highest_bound <= truth.optimum + 1e-5


@pytest.mark.parametrize("seed", seeds(10))
def test_on_coarse_curves_and_without_the_exact_model_solutions_and_bounds_are_still_true(seed, monkeypatch):
    monkeypatch.setattr(outline, "EXACT_MODEL", 0)
    monkeypatch.setattr(outline, "PERTURBATIONS", 1)
    monkeypatch.setattr(curves, "PARAMETERS", curves.CurveParameters(values=1, least_knots=4, joint_knots=5))
    truth, search = enumerated(seed), search_for(service_plan(seed), threads=1)
    result = search.run()
    assert search.highest_bound <= truth.optimum + 1e-5
    assert result.status != "infeasible" or truth.optimum == math.inf
    assert result.objective is None or result.objective >= truth.optimum - 1e-6


@pytest.mark.parametrize("seed", seeds(8))
def test_given_shifts_get_the_cheapest_recourse_that_reaches_the_target(seed):
    truth = enumerated(seed)
    counts = max(random.Random(seed).choices(list(truth.least), k=3), key=sum)
    result = evaluate(service_plan(seed), *truth.shifts(counts))
    if truth.least[counts] == math.inf:
        assert result.status == "invalid" and result.report["service"]
        assert {fault.code for fault in result.violations} <= {"service_level_missed", "uncovered_demand"}
    else:
        assert (result.status, result.objective) == ("feasible", pytest.approx(truth.least[counts]))


@pytest.mark.parametrize("calls", [1000, 100_000])
def test_one_period_gets_the_fewest_agents_and_a_price_on_missing_people_is_not_used(calls):
    load = calls // 20
    fewest = next(n for n in range(load + 5, 2 * load) if by_the_chain(n, load, 180, 20)[0] >= 0.8)
    result = solve(hourly([calls], day=HOUR, queue=QUEUE, uncovered_hourly_cost=1))
    assert (result.status, result.objective) == ("optimal", 20 * fewest)
    assert found(result.warnings) == [("field_not_used", "uncovered_hourly_cost")]


def test_a_target_out_of_reach_names_the_limit_the_people_short_and_the_closest_service():
    result = solve(hourly([1000], day=HOUR | {"max_staff": 53}, queue=QUEUE))
    [short] = result.report["shortfalls"]
    assert (result.status, short["amount"], result.report["closest_shifts"]) == ("infeasible", 3, [shift(0, 53)])
    assert "service_level is out of reach with the plan's max_staff" in short["message"]
    assert result.report["service"]["service_level"] == pytest.approx(by_the_chain(53, 50, 180, 20)[0])


def test_a_period_that_is_given_up_is_a_warning_and_a_minimum_prevents_it():
    result = solve(hourly([1000, 10], day=HOUR, queue=QUEUE))
    assert (len(result.solution["shifts"]), found(result.warnings)) == (1, [("uneven_service", "queue.service_level")])
    result = solve(hourly([1000, 10], day=HOUR, queue=QUEUE | {"min_period_service_level": 0.6}))
    assert min(result.report["service"]["by_period"]["service_level"]) >= 0.6 and result.warnings == []


def test_the_search_alone_crosses_the_flat_part_of_a_curve(monkeypatch):
    """Fewer than eight part-timers serve nobody in time, so no small step gains anything."""
    monkeypatch.setattr(outline, "EXACT_MODEL", 0)
    extra = [{"id": "extra", "minutes": 60, "hourly_cost": 10, "max_staff": 99}]
    plan = hourly([70], part_time_types=extra, queue=QUEUE | {"shrinkage": 0.5})
    fewest = next(n for n in range(99) if by_the_chain(n, 3.5, 180, 20)[0] >= 0.8)
    assert solve(plan).objective == 20 * fewest


def test_a_plan_without_arrivals_needs_nobody():
    result = solve(hourly([0, 0, 0], queue=QUEUE))
    assert (result.status, result.objective, result.report["service"]["service_level"]) == ("optimal", 0, 1)


@pytest.mark.parametrize("method", ["l_shaped", "fix_and_branch"])
def test_methods_that_price_missing_people_refuse_the_plan(method):
    with pytest.raises(InvalidInput, match=r"meet_service_level.*Choose from auto, extensive"):
        solve(hourly([9, 9, 9], queue=QUEUE), method=method)


def test_the_search_is_cheaper_than_a_guessed_price_at_the_same_service_level():
    plan = SHIFTS.examples()["call_centre"]
    plan["forecast"]["count"] = 12
    guessed = solve(plan, gap=0.01, threads=1)
    plan["queue"] |= {"meet_service_level": True, "service_level": guessed.report["service"]["service_level"]}
    job = ShiftsJob(search_for(plan))
    ServiceSearch(job).run(job.instance.counts(SHIFTS.parse_solution(guessed.solution).shifts), lambda: False)
    assert job.search.objective < guessed.objective - guessed.costs["uncovered"]
