"""The queue formulas, and the service that a report states."""

import math

import numpy as np
import pytest

from app.planning.core.faults import InvalidInput
from app.planning.shifts.erlang import performance
from app.planning.shifts.kind import SHIFTS
from app.planning.shifts.schema import Queue
from tests.planning.shifts.jobs import evaluate, found, hourly, rest, shift, solve
from tests.planning.shifts.queues import by_simulation, by_the_chain

QUEUE = {"handling_seconds": 180, "answer_within_seconds": 20, "service_level": 0.8}
HOUR = {"minutes": 60, "hourly_cost": 20}


def by_formula(agents, load, handling, wait, patience):
    queue = Queue(**QUEUE | {"answer_within_seconds": wait, "patience_seconds": patience})
    shares = performance(np.array([agents], float), np.array([load], float), np.array([handling], float), queue)
    return shares.in_time[0], shares.abandoned[0]


@pytest.mark.parametrize("patience", [None, 2, 90, 1000])
@pytest.mark.parametrize("load", [0.02, 1, 7.5, 50, 1234.5, 8000])
def test_both_formulas_agree_with_the_chain_up_to_thousands_of_agents(load, patience):
    near = [round(load + z * math.sqrt(load)) for z in (-30, -5, -4, -1, 0, 0.5, 2, 4, 5)]
    for agents in {0, 1, *(n for n in near if n > 0)}:
        for wait in (0, 20):
            case = agents, load, 180, wait, patience
            assert by_formula(*case) == pytest.approx(by_the_chain(*case), abs=1e-8)


@pytest.mark.parametrize(
    ("agents", "load", "wait", "patience", "callers", "error"),
    [
        (13, 10, 20, None, 150_000, 0.015),
        (10, 10, 20, 120, 100_000, 0.01),
        (40, 50, 30, 90, 100_000, 0.015),
        pytest.param(2050, 2000, 2, None, 4_000_000, 0.02, marks=pytest.mark.thorough),
        pytest.param(1950, 2000, 5, 120, 4_000_000, 0.02, marks=pytest.mark.thorough),
    ],
)
def test_the_reported_service_is_that_of_a_simulated_queue(agents, load, wait, patience, callers, error):
    queue = QUEUE | {"answer_within_seconds": wait, "patience_seconds": patience}
    service = evaluate(hourly([20 * load], day=HOUR, queue=queue, uncovered_hourly_cost=1), shift(0, agents)).report[
        "service"
    ]
    stated = [service[name] for name in ("service_level", "abandon_rate", "occupancy")]
    assert stated == pytest.approx(by_simulation(agents, load, 180, wait, patience, callers, seed=1), abs=error)


@pytest.mark.parametrize("load", [10, 3000, 900_000])
def test_erlang_a_becomes_erlang_c_as_patience_grows_and_rises_with_the_agents(load):
    agents = math.ceil(load + math.sqrt(load))
    assert by_formula(agents, load, 180, 0.1, 1e9) == pytest.approx(by_formula(agents, load, 180, 0.1, None), abs=1e-5)
    for patience in (0.001, 60, 1e9):
        levels = [by_formula(n, load, 180, 20, patience)[0] for n in np.linspace(0, 2 * load + 30, 41).round()]
        assert (levels[0], levels[-1]) == (0, pytest.approx(1)) and np.diff(levels).min() > -1e-9


def test_fifty_agents_facing_fifty_erlangs_serve_nobody_in_time():
    plan = hourly([1000], day=HOUR | {"max_staff": 50}, uncovered_hourly_cost=60, queue=QUEUE)
    result = solve(plan)
    service = result.report["service"]
    assert (service["service_level"], service["occupancy"], service["target_met"]) == (0, 1, False)
    assert found(result.warnings) == [("service_level_missed", "queue.service_level")]
    headline, parsed = SHIFTS.summary(result)[0], SHIFTS.parse_plan(plan)
    assert headline.rows[0] == ("Service level", "0% (target missed: 80%)")
    indicators = SHIFTS.tables.indicators(parsed, result)
    assert (indicators[0].name, indicators[0].value, indicators[0].tone) == ("Service level", 0, "bad")
    assert "Demand covered" not in f"{indicators} {SHIFTS.summary(result)}"
    assert SHIFTS.charts(parsed, result)[0].title == "Service"


def test_a_result_that_was_stored_without_its_service_is_still_shown():
    result = solve(plan := hourly([100] * 3, queue=QUEUE))
    del result.report["service"], result.report["day_sheet"]["scenario"]
    assert "Demand covered" in [each.name for each in SHIFTS.tables.indicators(SHIFTS.parse_plan(plan), result)]
    assert "Day sheet" in [table.title for table in SHIFTS.summary(result)]


def test_service_is_weighted_by_arrivals_and_counts_only_those_at_work_after_breaks_and_shrinkage():
    days = [
        {"demand": [100, 0, 200], "probability": 0.75},
        {"name": "slow", "demand": [100, 40, 200], "probability": 0.25, "handling_seconds": 240},
    ]
    queue = QUEUE | {"shrinkage": [0.5, 0, 0.1], "patience_seconds": 100}
    plan = hourly(day={"breaks": [rest(60, 60)]}, scenarios=days, queue=queue, uncovered_hourly_cost=1)
    service = evaluate(plan, shift(0, 13)).report["service"]
    (a, b), (c, d) = (
        [by_the_chain(n, calls * h / 3600, h, 20, 100)[0] for n, calls in ((6, 100), (11, 200))] for h in (180, 240)
    )
    assert service["service_level"] == pytest.approx((75 * a + 150 * b + 25 * c + 50 * d) / 310)
    assert service["by_period"]["service_level"] == pytest.approx([(3 * a + c) / 4, 0, (3 * b + d) / 4], abs=1e-6)
    assert (service["by_period"]["abandon_rate"][1], service["by_period"]["occupancy"][1]) == (1, None)
    worst = service["worst_scenario"]
    assert (worst["name"], worst["service_level"]) == ("slow", pytest.approx((100 * c + 200 * d) / 340, abs=1e-6))


def test_handling_times_go_by_period():
    queue = QUEUE | {"handling_seconds": [180, 360], "shrinkage": 0.3}
    result = solve(hourly([100, 100], day={"minutes": 30}, period_minutes=30, queue=queue))
    assert ([each["count"] for each in result.solution["shifts"]], result.objective) == ([20, 36], 280)
    assert (result.report["service"]["target_met"], result.warnings) == (True, [])


def test_callers_who_hang_up_can_need_fewer_agents_than_the_load():
    queue = QUEUE | {"answer_within_seconds": 60, "patience_seconds": 120}
    fewest = next(n for n in range(100) if by_the_chain(n, 50, 180, 60, 120)[0] >= 0.8)
    assert solve(hourly([1000], day=HOUR, queue=queue)).report["staff"] == fewest < 50


@pytest.mark.parametrize(
    ("queue", "scenario", "fault"),
    [
        (QUEUE | {"handling_seconds": [180, 180]}, {}, ("wrong_length", "queue.handling_seconds")),
        (QUEUE | {"shrinkage": []}, {}, ("wrong_length", "queue.shrinkage")),
        (QUEUE | {"shrinkage": [0, 1, 0]}, {}, ("out_of_range", "queue.shrinkage[1]")),
        (QUEUE | {"handling_seconds": [0, 0, 9]}, {}, ("out_of_range", "queue.handling_seconds[1]")),
        (QUEUE, {"handling_seconds": [9]}, ("wrong_length", "scenarios[0].handling_seconds")),
        (QUEUE, {"handling_seconds": [0, 9, 0]}, ("out_of_range", "scenarios[0].handling_seconds[2]")),
        (QUEUE, {"handling_seconds": 86_400}, ("too_large", "queue")),
        (None, {"handling_seconds": 9}, ("missing_field", "queue")),
        (QUEUE | {"min_period_service_level": 0.5}, {}, ("conflicting_fields", "queue.min_period_service_level")),
    ],
)
def test_faults_of_the_queue_name_their_place(queue, scenario, fault):
    with pytest.raises(InvalidInput) as refusal:
        SHIFTS.parse_plan(hourly(scenarios=[{"demand": [0, 5, 50_000]} | scenario], queue=queue))
    assert found(refusal.value.faults) == [fault]
