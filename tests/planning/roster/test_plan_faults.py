"""Faults and warnings name their place."""

import copy

import pytest

from app.planning.core.faults import InvalidInput
from app.planning.roster.kind import ROSTER
from tests.planning.roster.plans import EARLY, one_person

RULE, PIN = "employees[0].rules[0]", {"employee": "A", "date": "2027-01-04"}
FAULTS = [
    (one_person({"rule": "shifts"}), "missing_field", f"{RULE}.min"),
    (one_person({"rule": "shifts", "min": 3, "max": 2}), "out_of_range", f"{RULE}.min"),
    (one_person({"rule": "shifts", "max": 2.5}), "wrong_type", f"{RULE}.max"),
    (one_person({"rule": "shifts", "max": 2, "shifts": ["nights"]}), "unknown_shift", f"{RULE}.shifts[0]"),
    (one_person({"rule": "shifts", "max": 2, "per": "window"}), "missing_field", f"{RULE}.window_days"),
    (one_person({"rule": "shifts", "max": 2, "window_days": 7}), "not_applicable", f"{RULE}.window_days"),
    (
        one_person({"rule": "weekends", "max": 2, "per": "window", "window_days": 30}),
        "out_of_range",
        f"{RULE}.window_days",
    ),
    (one_person({"rule": "rest_hours", "min": 11, "per": "week"}), "not_applicable", f"{RULE}.per"),
    (one_person({"rule": "rest_hours", "min": 660}), "out_of_range", f"{RULE}.min"),
    (
        one_person({"rule": "rest_hours", "min": 11}, shifts=[{"id": s, "minutes": 480} for s in "ELN"]),
        "missing_field",
        f"{RULE}.rule",
    ),
    (one_person(person={"contract": "none"}), "unknown_contract", "employees[0].contract"),
    (one_person(person={"absences": [{"reason": "Leave"}]}), "missing_field", "employees[0].absences[0].first_day"),
    (
        one_person(person={"previous_shifts": [{"date": "2027-01-04", "shift": "E"}]}),
        "out_of_range",
        "employees[0].previous_shifts[0].date",
    ),
    (one_person(employees=[{"id": 1}, {"id": "1"}]), "duplicate_id", "employees[1].id"),
    (
        one_person(cover=[{"shift": "E", "people": 1, "weekdays": days} for days in (["mon"], ["tue", "mon"])]),
        "duplicate_entry",
        "cover[1]",
    ),
    (
        one_person(shifts=[EARLY | {"minutes": 480}], cover=[{"shift": "E", "people": 1}]),
        "conflicting_fields",
        "shifts[0].minutes",
    ),
    (one_person(fixed_assignments=[PIN, PIN]), "duplicate_entry", "fixed_assignments[1]"),
    (one_person(fixed_assignments=[PIN | {"date": "2028-01-01"}]), "outside_horizon", "fixed_assignments[0].date"),
    (
        one_person(fixed_assignments=[PIN | {"shift": "E", "skill": "cook"}]),
        "missing_skill",
        "fixed_assignments[0].skill",
    ),
    (one_person(replan_from="2027-01-05"), "missing_field", "published_assignments"),
    (one_person(days=731, employees=[{"id": k} for k in range(600)]), "too_large", "employees"),
]


@pytest.mark.parametrize(("raw", "code", "path"), FAULTS)
def test_a_fault_has_its_code_and_place(raw, code, path):
    with pytest.raises(InvalidInput) as refusal:
        ROSTER.parse_plan(raw)
    assert [(fault.code, fault.path) for fault in refusal.value.faults] == [(code, path)]


@pytest.mark.parametrize(
    ("raw", "code"),
    [
        (one_person(cover=[{"shift": "E", "skill": "cook", "people": 1}]), "nobody_qualified"),
        (one_person(person={"hourly_cost": 200}, people=1), "cheaper_unfilled"),
        (one_person(person={"wishes": [{"date": "2026-01-04", "work": False}]}), "outside_horizon"),
        (one_person(published_assignments=[PIN | {"shift": "E"}]), "no_effect"),
        (one_person(contracts=[{"id": "unused"}]), "no_rules"),
    ],
)
def test_a_likely_mistake_is_a_warning(raw, code):
    assert [warning.code for warning in ROSTER.warnings(ROSTER.parse_plan(raw))] == [code]


def test_a_value_of_the_wrong_form_anywhere_is_refused_or_evaluated_and_never_a_crash():
    raw = copy.deepcopy(ROSTER.examples()["ward"])
    raw |= {"employees": raw["employees"][:4], "contracts": [c | {"rules": c["rules"][2:4]} for c in raw["contracts"]]}
    owners, refused = [raw], 0
    for owner in owners:
        for key, value in list(owner.items() if isinstance(owner, dict) else enumerate(owner)):
            owners += [value] if isinstance(value, dict | list) else []
            for wrong in (None, [[]], {"a": 1}, 7, "x"):
                owner[key] = wrong
                try:
                    ROSTER.check(ROSTER.parse_plan(raw), ROSTER.parse_solution({"assignments": []}))
                except InvalidInput:
                    refused += 1
            owner[key] = value
    assert refused > 400
