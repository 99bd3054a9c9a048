"""Unfilled places and contradictory rules are explained."""

import numpy as np
import pytest

from app.planning.roster.evaluation import obstacles
from app.planning.roster.kind import ROSTER
from tests.planning.roster.plans import evaluated, one_person, random_plan, solved

TUESDAY = "2027-01-05"


def test_each_qualified_person_has_a_reason():
    staff = [
        {"id": "tired", "rules": [{"rule": "rest_hours", "min": 11}, {"rule": "shifts", "max": 1}]},
        {"id": "away", "absences": [{"first_day": TUESDAY, "reason": "Sick"}]},
        {"id": "busy"},
        {"id": "pinned"},
        {"id": "dear", "hourly_cost": 200},
        {"id": "idle"},
    ]
    cover = [{"shift": "L", "people": 0}, {"shift": "E", "skill": "senior", "date": TUESDAY, "people": 1}]
    people = [*(person | {"skills": ["senior"]} for person in staff), {"id": "junior"}]
    raw = one_person(cover=cover, employees=people, fixed_assignments=[{"employee": "pinned", "date": TUESDAY}])
    found = evaluated(raw, tired="L", busy=".L")
    [place] = found.report["unfilled"]
    assert [(each["employee"], each["code"], each["path"]) for each in place["people"]] == [
        ("tired", "rest_hours", "employees[0].rules[0]"),
        ("away", "absent", "employees[1].absences[0]"),
        ("busy", "other_shift", ""),
        ("pinned", "fixed", "fixed_assignments[0]"),
        ("dear", "costs_more", ""),
        ("idle", "available", ""),
    ]
    assert "8 hours of rest between L on Mon 2027-01-04 and E on Tue" in place["people"][0]["message"]
    assert "at most 1 shift in all" in place["people"][0]["message"]
    assert [warning.code for warning in found.warnings] == ["unfilled_places"]


@pytest.mark.parametrize("seed", range(25))
def test_an_explanation_says_what_the_check_finds_when_the_shift_is_added(seed):
    raw, rng = random_plan(seed, people=1, days=14, rules=5), np.random.default_rng(seed)
    for rule in raw["employees"][0]["rules"][1:]:
        rule.setdefault("cost", 9)
    plan, start = ROSTER.parse_plan(raw), solved(raw, method="column_generation", work_limit=0.01).solution
    kept = [each for each in (start or {"assignments": []})["assignments"] if seed % 2 or rng.random() < 0.7]
    before = ROSTER.evaluate(plan, ROSTER.parse_solution({"assignments": kept}))
    for place in before.report["unfilled"] if not before.violations else ():
        for reason in place["people"]:
            added = {"employee": "P0"} | {field: place[field] for field in ("date", "shift", "skill")}
            after = ROSTER.check(plan, ROSTER.parse_solution({"assignments": [*kept, added]}))
            assert bool(after.violations) == (reason["code"] not in ("available", "costs_more"))
            if reason["code"] == "available":
                assert f"save {before.objective - after.objective:,.2f}" in reason["message"]
            assert reason["code"] != "costs_more" or after.objective >= before.objective - 1e-6


def test_too_many_explanations_are_left_out_with_a_warning(monkeypatch):
    monkeypatch.setattr(obstacles, "MOST_OBSTACLES", 4)
    found = evaluated(one_person(people=1))
    assert [place["people"] is not None for place in found.report["unfilled"]] == [True] * 4 + [False] * 17
    assert "explanations_shortened" in [warning.code for warning in found.warnings]


@pytest.mark.parametrize("method", ROSTER.methods)
def test_contradictory_rules_are_named_for_each_person_and_no_others(method):
    harmless = [{"rule": "rest_hours", "min": 11}, {"rule": "weekends", "max": 1}]
    leave = [{"first_day": "2027-01-04", "last_day": "2027-01-08"}, {"weekdays": ["sun"], "shifts": ["night"]}]
    staff = [
        {"id": "A", "rules": [*harmless, {"rule": "paid_hours", "min": 24}], "absences": leave},
        {"id": "B", "rules": harmless},
        {"id": "C", "rules": harmless, "previous_shifts": [{"date": "2027-01-03", "shift": "N"}]},
    ]
    pins = [{"employee": "C", "date": date, "shift": "E"} for date in ("2027-01-04", "2027-01-07")]
    result = solved(one_person(employees=staff, fixed_assignments=pins), method=method)
    assert result.status == "infeasible"
    assert {each["employee"]: [rule["path"] for rule in each["rules"]] for each in result.report["shortfalls"]} == {
        "A": ["employees[0].absences[0]", "employees[0].rules[2]"],
        "C": ["fixed_assignments[0]", "employees[2].rules[0]", "employees[2].previous_shifts"],
    }
    assert [table.title for table in ROSTER.summary(result)] == ["Rules that cannot all hold"]


def test_a_minimum_that_cover_has_no_places_for_names_the_cover():
    raw = one_person({"rule": "shifts", "min": 3}, cover=[{"shift": "E", "weekdays": ["mon"], "people": 1}])
    [conflict] = solved(raw).report["shortfalls"]
    assert [rule["path"] for rule in conflict["rules"]] == ["employees[0].rules[0]", "cover"]
