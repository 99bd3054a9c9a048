"""Costing given shifts: the day's sheet, and a test on other scenarios."""

import pytest
from scipy import stats

from app.planning.shifts.kind import SHIFTS
from benchmarks import shift_plans
from tests.planning.shifts.jobs import evaluate, found, hourly, rest, shift, solve


def test_the_day_sheet_gives_each_person_a_break_and_names_who_stays_and_who_is_called():
    day = {"minutes": 240, "breaks": [rest(60, 120)], "overtime": [{"minutes": 60, "hourly_cost": 15}]}
    extra = [{"id": "extra", "minutes": 60, "hourly_cost": 25}]
    result = evaluate(hourly([2, 1, 1, 3, 1], day=day, part_time_types=extra), shift(0, 2))
    assert (result.objective, result.report["cost_distribution"]["confidence_interval"]) == (100, None)
    assert {table.title: table.rows for table in SHIFTS.summary(result)}["Day sheet"] == [
        ("Regular 1", "day", "00:00", "04:00", "01:00-02:00", ""),
        ("Regular 2", "day", "00:00", "04:00", "02:00-03:00", "04:00-05:00"),
        ("Part-timer 1", "extra", "03:00", "04:00", "", ""),
    ]


def test_the_people_on_a_full_sheet_add_up_to_the_stated_coverage():
    plan = shift_plans.day(1, 3)
    plan["shift_types"][0]["breaks"].append(rest(60, 120, 15, paid=True))
    result = evaluate(plan, *(shift(start, 6, "regular") for start in (360, 450, 600, 765)))
    sheet, at_work = result.report["day_sheet"], [0] * 96
    assert [len(person["breaks"]) for person in sheet["people"]] == [2] * 24
    for person in sheet["people"] + sheet["part_timers"]:
        for stretch, sign in [(person, 1), (person["overtime"], 1), *((taken, -1) for taken in person["breaks"])]:
            for minute in range(0, stretch["minutes"], 15) if stretch else ():
                at_work[(stretch["start_minute"] + minute) // 15] += sign
    assert at_work == result.report["coverage"]["at_work"]["mean"]


def test_other_scenarios_give_a_mean_with_students_interval():
    levels = [1, 2, 2, 3, 5, 8]
    result = evaluate(hourly(*([level] * 3 for level in levels), uncovered_hourly_cost=20), shift(0, 2))
    costs = [60 + 60 * max(0, level - 2) for level in levels]
    expected, interval = stats.ttest_1samp(costs, 0).confidence_interval(), result.report["cost_distribution"]
    assert (result.report["scenario_costs"], result.objective) == (costs, 160)
    assert interval["confidence_interval"] == pytest.approx({"level": 0.95, "low": expected.low, "high": expected.high})


def test_evidence_found_for_other_scenarios_is_not_trusted():
    day = {"overtime": [{"minutes": 60, "hourly_cost": 15}], "latest_start": "00:00"}
    solution = solve(hourly([1, 1, 1, 1], day=day)).solution
    assert solve(hourly([1, 1, 1, 0], day=day), task="evaluate", solution=solution).objective == 30


def test_shifts_that_break_a_rule_are_invalid():
    result = evaluate(hourly([1, 1, 1]), shift(60))
    assert (result.status, found(result.violations)) == ("invalid", [("start_not_allowed", "shifts[0].start_minute")])


def test_two_results_are_compared_shift_by_shift():
    plan = hourly([1, 2, 2, 1], uncovered_hourly_cost=20)
    changes = SHIFTS.compare(evaluate(plan, shift(0)), evaluate(plan, shift(0), shift(60)))
    assert changes["objective"] == {"before": 90, "after": 60, "change": -30}
    assert changes["shifts"] == [{"type": "day", "start_minute": 60, "before": 0, "after": 1, "change": 1}]
