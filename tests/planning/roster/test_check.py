"""Rules and costs on rosters small enough to work out by hand."""

import pytest

from app.planning.roster.kind import ROSTER
from tests.planning.roster.plans import evaluated, one_person

PARIS = {"timezone": "Europe/Paris", "days": 3}


def codes(raw, row):
    return [violation.code for violation in evaluated(raw, A=row).violations]


@pytest.mark.parametrize(
    ("saturday", "rest", "night"), [("2027-01-09", 8, 8), ("2027-03-27", 7, 7), ("2027-10-30", 9, 9)]
)
def test_rest_and_pay_follow_real_time_when_the_clocks_change(saturday, rest, night):
    raw = one_person({"rule": "rest_hours", "min": 11, "cost": 10}, person={"hourly_cost": 2}, start=saturday, **PARIS)
    assert evaluated(raw, A="LE").costs["rules"] == 10 * (11 - rest)
    assert evaluated(raw, A="N").costs["wages"] == 2 * night


def test_the_days_before_the_horizon_count_for_rest_runs_and_weeks():
    past = {"previous_shifts": [{"date": f"2027-01-0{day}", "shift": "N"} for day in (4, 5)]}
    rules = [{"rule": "rest_hours", "min": 11}, {"rule": "consecutive_days", "max": 3}]
    raw = one_person(*rules, {"rule": "paid_hours", "max": 32, "per": "week"}, person=past, start="2027-01-06")
    assert [codes(raw, row) for row in ("N.E", "L", "NN", ".EEE")] == [
        [],
        ["rest_hours"],
        ["consecutive_days"],
        ["paid_hours"],
    ]
    assert evaluated(raw, A="L").violations[0].message == (
        '"A" has 8 hours of rest between N on Tue 2027-01-05 and L on Wed 2027-01-06 '
        "(the rule is at least 11 hours of rest after a shift)."
    )


def test_a_weekly_rest_may_reach_into_monday_morning():
    raw = one_person(
        {"rule": "weekly_rest_hours", "min": 35},
        days=8,
        person={"previous_shifts": [{"date": "2027-01-03", "shift": "E"}]},
    )
    assert [codes(raw, row) for row in ("EEEEEE.E", "EEEEEL.E", "EEEEEL.L")] == [[], ["weekly_rest_hours"], []]


def test_leave_bars_the_night_before_it_and_counts_as_paid():
    leave = {"first_day": "2027-01-06", "paid_hours": 8}
    raw = one_person({"rule": "paid_hours", "min": 16, "max": 16}, person={"absences": [leave]})
    assert [codes(raw, row) for row in (".L", ".N", "..E", "EE")] == [[], ["absent"], ["absent"], ["paid_hours"]]
    leave["allows_night_before"] = True
    assert codes(raw, ".N") == []


def test_an_own_limit_replaces_the_contracts_only_if_both_are_hard_or_both_have_a_cost():
    contracts = [{"id": "all", "rules": [{"rule": "shifts", "min": 1, "max": 2}]}]
    hard, soft = (
        one_person({"rule": "shifts", "max": 4, **cost}, person={"contract": "all"}, contracts=contracts)
        for cost in ({}, {"cost": 1})
    )
    assert [codes(hard, "EEE"), codes(hard, ""), codes(soft, "EEE")] == [[], ["shifts"], ["shifts"]]


def test_a_date_replaces_weekdays_which_replace_every_day():
    cover = [{"shift": "E", "date": "2027-01-05", "people": 5}, {"shift": "E", "weekdays": ["mon", "tue"], "people": 2}]
    report = evaluated(one_person(days=3, cover=[*cover, {"shift": "E", "people": 1}])).report
    assert [each["wanted"] for each in report["cover"]] == [2, 5, 1]


def test_nights_are_shared_by_contract_among_those_who_can_work_them():
    staff = [
        {"id": "A"},
        {"id": "B", "fte": 0.5},
        {"id": "C", "rules": [{"rule": "shifts", "shifts": ["night"], "max": 0}]},
    ]
    raw = one_person(days=6, cover=[{"shift": "N", "people": 1}], employees=staff, fairness={"nights": 10})
    even = evaluated(raw, A="NNNN", B="....NN")
    assert ([person["fair_shares"]["nights"] for person in even.report["people"]], even.objective) == ([4, 2, 0], 0)
    assert evaluated(raw, A="NNNNNN").costs["fairness"] == 2 * 10 * (1 + 2)


def test_weekends_and_hours_are_shared_too_and_leave_lowers_a_share():
    staff = [{"id": "A"}, {"id": "B", "absences": [{"first_day": "2027-01-11", "last_day": "2027-01-17"}]}]
    raw = one_person(
        days=14, cover=[{"shift": "E", "people": 1}], employees=staff, fairness={"weekends": 1, "hours": 1}
    )
    shares = [person["fair_shares"] for person in evaluated(raw).report["people"]]
    assert shares == [{"weekends": 1.5, "hours": 84}, {"weekends": 0.5, "hours": 28}]


@pytest.mark.parametrize(
    ("change", "code"),
    [
        ({"employee": "Z"}, "unknown_employee"),
        ({"shift": "Z"}, "unknown_shift"),
        ({"date": "2027-02-01"}, "outside_horizon"),
        ({"date": "2027-01-04"}, "one_shift_a_day"),
        ({"skill": "cook"}, "no_place"),
        ({"shift": "N"}, "no_place"),
        ({"shift": "N", "skill": "senior"}, "missing_skill"),
    ],
)
def test_an_assignment_without_a_place_is_a_violation_and_still_has_a_report(change, code):
    plan = ROSTER.parse_plan(
        one_person(cover=[{"shift": "E", "people": 1}, {"shift": "N", "skill": "senior", "people": 1}])
    )
    first = {"employee": "A", "date": "2027-01-04", "shift": "E"}
    found = ROSTER.evaluate(
        plan, ROSTER.parse_solution({"assignments": [first, first | {"date": "2027-01-05"} | change]})
    )
    assert ([violation.code for violation in found.violations], found.report["people"][0]["days"][0]) == ([code], "E")
