"""The check, on solutions and evidence that are written out here and costed by hand."""

import pytest

from app.planning.shifts.kind import SHIFTS
from tests.planning.shifts.jobs import found, hourly, rest, shift

DAY = {"breaks": [rest(60, 120)], "minutes": 240, "overtime": [{"minutes": 60, "hourly_cost": 15}], "max_staff": 3}
EXTRA = {"id": "extra", "minutes": 120, "hourly_cost": 12, "max_staff": 1}
PLAN = hourly([2, 1, 1, 2, 0], [2, 2, 2, 3, 2.5], day=DAY, part_time_types=[EXTRA], uncovered_hourly_cost=40)


def action(name, start_minute=0, kind="day", **fields):
    return {"action": name, "type": kind, "start_minute": start_minute, **fields}


ACTIONS = [
    action("break", offset=60),
    action("break", offset=120),
    action("overtime"),
    action("part_time", 60, "extra"),
]


def checked(plan=PLAN, shifts=None, quiet=(1, 1, 0, 0), busy=(1, 1, 2, 1), actions=ACTIONS):
    days = [{"actions": [0, 1, 2, 3], "counts": list(counts)} for counts in (quiet, busy)]
    solution = {"shifts": shifts or [shift(0, 2)], "evidence": {"actions": actions, "scenarios": days}}
    return SHIFTS.evaluate(SHIFTS.parse_plan(plan), SHIFTS.parse_solution(solution))


def without_evidence(plan, *shifts):
    return SHIFTS.evaluate(SHIFTS.parse_plan(plan), SHIFTS.parse_solution({"shifts": list(shifts)}))


def test_costs_are_wages_plus_the_mean_of_what_is_done_on_the_day():
    """Two people are paid 3 hours each. The busy day adds 2 hours of overtime and a part-timer, and misses 1.5."""
    evaluation = checked()
    assert evaluation.violations == []
    assert evaluation.costs == {"regular": 60, "overtime": 15, "part_time": 12, "uncovered": 30}
    assert (evaluation.objective, evaluation.worst_case.objective) == (117, 174)
    assert evaluation.worst_case.scenario["at_work"] == [2, 2, 2, 2, 2]


def test_the_report_follows_from_the_evidence():
    report = checked().report
    assert report["hours"] == {"regular": 6, "overtime": 1, "part_time": 1, "uncovered": 0.75}
    assert report["coverage"]["rostered"] == [2, 2, 2, 2, 0]
    assert report["coverage"]["at_work"]["mean"] == [2, 1.5, 1.5, 2, 1]
    assert report["coverage"]["uncovered"]["p90"] == [0, 0, 0, 1, 0.5]
    assert report["coverage_rate"] == pytest.approx(1 - 1.5 / 17.5, abs=1e-6)
    assert (report["scenario_costs"], report["cost_distribution"]["standard_deviation"]) == ([60, 174], 57)


def test_a_paid_break_costs_its_hour():
    plan = PLAN | {"shift_types": [PLAN["shift_types"][0] | {"breaks": [rest(60, 120, paid=True)]}]}
    assert checked(plan).costs["regular"] == 80


@pytest.mark.parametrize(
    ("weight", "tail", "objective"), [(1, 0, 174), (0.5, 0.5, 145.5), (1, 0.75, 136), (1, 1, 117), (0, 0.1, 117)]
)
def test_risk_blends_the_mean_with_the_tail(weight, tail, objective):
    evaluation = checked(PLAN | {"risk": {"weight": weight, "tail": tail}})
    assert evaluation.objective == pytest.approx(objective) == sum(evaluation.costs.values())


@pytest.mark.parametrize(
    ("change", "code", "path"),
    [
        ({"quiet": (1, 0, 0, 0)}, "break_not_taken_once", "evidence.scenarios[0]"),
        ({"busy": (2, 1, 2, 1)}, "break_not_taken_once", "evidence.scenarios[1]"),
        ({"busy": (1, 1, 3, 1)}, "too_much_overtime", "evidence.scenarios[1]"),
        ({"busy": (1, 1, 2, 2)}, "above_max_staff", "evidence.scenarios[1]"),
        ({"busy": (1, 1, 2)}, "unknown_action", "evidence.scenarios[1]"),
        ({"actions": [action("break", offset=180), *ACTIONS[1:]]}, "action_not_allowed", "evidence.actions[0]"),
        ({"actions": [*ACTIONS[:3], action("overtime", 60)]}, "action_not_allowed", "evidence.actions[3]"),
        ({"actions": [*ACTIONS[:3], action("part_time")]}, "action_not_allowed", "evidence.actions[3]"),
        ({"actions": [*ACTIONS[:3], action("part_time", 240, "extra")]}, "action_not_allowed", "evidence.actions[3]"),
        ({"plan": PLAN | {"scenarios": PLAN["scenarios"][:1]}}, "wrong_length", "evidence.scenarios"),
    ],
)
def test_false_evidence_is_refused(change, code, path):
    assert found(checked(**change).violations) == [(code, path)]


def test_demand_without_a_price_must_be_covered():
    violations = checked(PLAN | {"uncovered_hourly_cost": None}).violations
    assert found(violations) == [("uncovered_demand", f"scenarios[1].demand[{t}]") for t in (3, 4)]


@pytest.mark.parametrize(
    ("fields", "shifts", "code", "path"),
    [
        ({}, [shift(0, name="extra")], "unknown_shift_type", "shifts[0].type"),
        ({}, [shift(30)], "start_not_allowed", "shifts[0].start_minute"),
        ({}, [shift(120)], "start_not_allowed", "shifts[0].start_minute"),
        ({}, [shift(0, 2), shift(60, 2)], "above_max_staff", "shifts"),
        ({"max_distinct_shifts": 1}, [shift(0), shift(60)], "too_many_distinct_shifts", "shifts"),
        ({"fixed_shifts": [shift(60, 2)]}, [shift(60)], "fixed_shift_missing", "fixed_shifts[0]"),
    ],
)
def test_regular_shifts_are_checked_without_evidence(fields, shifts, code, path):
    assert found(without_evidence(PLAN | fields, *shifts).violations) == [(code, path)]


def test_without_evidence_there_is_a_roster_but_no_objective():
    evaluation = without_evidence(PLAN | {"cyclic": True}, shift(120), shift(120))
    assert (evaluation.violations, evaluation.objective, evaluation.worst_case) == ([], None, None)
    assert evaluation.report["coverage"]["rostered"] == [2, 0, 2, 2, 2]
