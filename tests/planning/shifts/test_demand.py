"""Scenarios from a forecast, and people from arrivals."""

import math

import numpy as np
import pytest

from app.planning.shifts.demand import draw, scenarios_of
from app.planning.shifts.kind import SHIFTS
from app.planning.shifts.schema import Forecast, Queue
from tests.planning.shifts.jobs import hourly, solve

QUEUE = {"handling_seconds": 180, "answer_within_seconds": 20, "service_level": 0.8}


def people_needed(calls, queue, period_minutes):
    plan = hourly(calls.tolist(), queue=queue.model_dump(), period_minutes=period_minutes)
    return scenarios_of(SHIFTS.parse_plan(plan)).people[0]


def agents_by_recursion(load, queue):
    """Erlang B from its recursion, one agent at a time."""
    agents, blocked = 0, 1.0
    while True:
        agents += 1
        blocked = load * blocked / (agents + load * blocked)
        if agents > load:
            waiting = blocked / (1 - load / agents * (1 - blocked))
            late = waiting * math.exp((load - agents) * queue.answer_within_seconds / queue.handling_seconds)
            if 1 - late >= queue.service_level:
                return agents


@pytest.mark.parametrize("target", [{}, {"service_level": 0.999, "answer_within_seconds": 0}, {"service_level": 0.05}])
def test_erlang_c_agrees_with_the_recursion_beyond_five_thousand_agents(target):
    queue, calls = Queue(**QUEUE | target), [0.01, 1, 7.5, 100, 1234, 50_000, 200_000]
    expected = [agents_by_recursion(count / 10, queue) for count in calls]
    assert people_needed(np.array(calls), queue, 30).tolist() == expected


def test_shrinkage_rounds_up_but_not_for_round_off_and_no_calls_need_nobody():
    """100 calls in half an hour need 14 agents, and 14 / 0.7 is exactly 20."""
    for shrinkage, people in ((0, 14), (0.3, 20), (0.31, 21)):
        assert people_needed(np.array([100.0, 0]), Queue(**QUEUE, shrinkage=shrinkage), 30).tolist() == [people, 0]


def test_drawn_scenarios_have_the_stated_mean_spread_and_correlation():
    demand = draw(Forecast(demand=[1000, 2000, 500], spread=0.2, correlation=0.6, count=20_000))
    assert demand.mean(axis=0) == pytest.approx([1000, 2000, 500], rel=0.01)
    assert demand.std(axis=0) == pytest.approx([200, 400, 100], rel=0.03)
    assert np.corrcoef(demand.T)[0] == pytest.approx([1, 0.6, 0.36], abs=0.03)


def test_drawn_scenarios_are_whole_never_negative_and_set_by_the_seed():
    first, again, other = (draw(Forecast(demand=[3.3] * 5, spread=2, seed=seed)) for seed in (1, 1, 2))
    assert (first == again).all() and (first != other).any()
    assert first.min() == 0 and (first % 1 == 0).all()


def test_a_forecast_of_calls_is_planned_as_people():
    result = solve(hourly(scenarios=None, forecast={"demand": [200] * 3, "spread": 0, "count": 2}, queue=QUEUE))
    assert (result.report["staff"], result.objective, result.report["scenario_count"]) == (14, 420, 2)
