"""Opening hours, premiums, weekdays, ends by the clock, limits on all types, and pins."""

import pytest

from app.files.plan_files import PLAN_WRITERS
from app.files.sheets.grid import Reading
from app.files.sheets.reader import read_files
from app.planning.core.faults import InvalidInput
from app.planning.core.views import Edit
from app.planning.shifts.kind import SHIFTS
from tests.planning.shifts.every_rule import ruled_plan, service_plan
from tests.planning.shifts.jobs import evaluate, found, hourly, rest, shift, solve

FRIDAY = "2027-03-05T00:00"
AUTUMN, SPRING = "2027-10-30T06:00", "2027-03-27T06:00"


def starting(name, time, **fields):
    return {"id": name, "hourly_cost": 10, "earliest_start": time, "latest_start": time, **fields}


def round_the_clock(start, hours, **night):
    types = [starting("early", "06:00", minutes=480), starting("late", "14:00", minutes=480)]
    return hourly(
        [2] * hours, start=start, timezone="Europe/London", shift_types=[*types, starting("night", "22:00", **night)]
    )


@pytest.mark.parametrize(("start", "hours"), [(AUTUMN, 25), (SPRING, 23)])
def test_a_night_that_ends_by_the_clock_is_paid_for_its_real_hours(start, hours):
    result = solve(round_the_clock(start, hours, ends_at="06:00"))
    night = result.report["day_sheet"]["people"][-1]
    assert (result.objective, night["minutes"], night["end"][11:16]) == (20 * hours, 60 * (hours - 16), "06:00")


@pytest.mark.parametrize(("start", "hours", "way"), [(AUTUMN, 25, "back"), (SPRING, 23, "forward")])
def test_a_night_of_fixed_minutes_names_the_clock_change_as_the_cause(start, hours, way):
    result = solve(round_the_clock(start, hours, minutes=480))
    assert result.status == "infeasible" and result.report["shortfalls"]
    for shortfall in result.report["shortfalls"]:
        assert f'The clocks go {way} during "night"' in shortfall["message"] and "ends_at" in shortfall["message"]


def test_a_break_stays_within_a_night_that_the_clocks_shorten():
    plan = round_the_clock(SPRING, 23, ends_at="06:00", breaks=[rest(360, 420)]) | {"uncovered_hourly_cost": 99}
    [pause] = solve(plan).report["day_sheet"]["people"][-1]["breaks"]
    assert pause["end"] == "2027-03-28T06:00+01:00"


def test_nobody_works_a_long_shift_on_a_short_saturday():
    long = {"id": "long", "minutes": 360, "hourly_cost": 10}
    demand = [int(6 <= hour < 18 or 33 <= hour < 37) for hour in range(48)]
    plan = hourly(demand, start=FRIDAY, shift_types=[long, starting("short", "09:00", minutes=240, hourly_cost=20)])
    hours = {"week": {"fri": [["06:00", "18:00"]], "sat": [["09:00", "13:00"]]}}
    assert (solve(plan).objective, solve(plan | {"opening_hours": hours}).objective) == (180, 200)
    [fault] = evaluate(plan | {"opening_hours": hours}, shift(33 * 60, name="long")).violations
    assert "2027-03-06T13:00, outside the opening hours" in fault.message
    shut = solve(plan | {"opening_hours": hours | {"closed": ["2027-03-06"]}})
    assert ["outside the opening_hours" in each["message"] for each in shut.report["shortfalls"]] == [True] * 4


def test_a_break_fills_the_time_for_which_a_shop_shuts():
    hours = {"exceptions": {"2027-03-05": [["00:00", "02:00"], ["03:00", "04:00"]]}}
    plan = hourly([1, 0, 0, 1], day={"minutes": 240, "breaks": [rest(60, 120)]}, start=FRIDAY, opening_hours=hours)
    assert solve(plan).report["day_sheet"]["people"][0]["breaks"][0]["start_minute"] == 120


def test_premiums_count_by_the_real_minute_and_the_highest_holds():
    premiums = [
        {"factor": 1.5, "start_time": "22:30", "end_time": "06:00"},
        {"factor": 2, "dates": ["2027-10-31"], "end_time": "03:00"},
    ]
    result = solve(round_the_clock(AUTUMN, 25, ends_at="06:00") | {"premiums": premiums})
    assert [each["cost"] for each in result.report["shifts"]] == [160, 160, 20 * (0.5 + 1.5 * 1.5 + 4 * 2 + 3 * 1.5)]


def test_a_premium_by_the_clock_needs_no_date_and_wraps_with_a_cycle():
    plan = hourly([0] * 24, cyclic=True, premiums=[{"factor": 3, "start_time": "23:00", "end_time": "01:00"}])
    assert evaluate(plan, shift(23 * 60)).objective == 70


@pytest.mark.parametrize(
    ("limit", "code"),
    [
        ({"max_people_per_day": 3}, "above_max_people_per_day"),
        ({"max_paid_hours": 11.5}, "above_max_paid_hours"),
        ({"pinned_shifts": [shift(0, 3)]}, "pinned_shift_changed"),
    ],
)
def test_a_limit_is_checked_and_named_when_it_leaves_too_few(limit, code):
    plan = hourly([4, 4, 4], **limit)
    assert [fault.code for fault in evaluate(plan, shift(0, 4)).violations] == [code]
    shortfalls = solve(plan).report["shortfalls"]
    assert [(each["amount"], next(iter(limit)) in each["message"]) for each in shortfalls] == [(1, True)] * 3


@pytest.mark.parametrize("count", [0, 2, 9])
def test_a_count_that_is_changed_and_pinned_on_the_page_survives_a_new_search(count):
    plan, solution, at = hourly([4, 4, 4], uncovered_hourly_cost=50), {"shifts": [shift(0, 4)]}, ("day", "0")
    SHIFTS.tables.change(plan, solution, Edit("pin", at), True)
    SHIFTS.tables.change(plan, solution, Edit("shift", at), count)
    result = solve(plan, solution={"shifts": [shift(0, 4)]})
    assert (result.status, result.report["staff"]) == ("optimal", count)
    [row] = SHIFTS.tables.results(SHIFTS.parse_plan(plan), result)[0].rows
    assert (row[3].value, row[4].value, row[4].note) == (count, True, f"Exactly {count}")
    SHIFTS.tables.change(plan, solution, row[4].edit, False)
    assert solve(plan).report["staff"] == 4


@pytest.mark.parametrize(
    ("fields", "fault"),
    [
        ({"day": {"ends_at": "03:00"}}, ("conflicting_fields", "shift_types[0].ends_at")),
        ({"day": {"minutes": None}}, ("missing_field", "shift_types[0].minutes")),
        ({"day": {"minutes": None, "ends_at": "02:30"}}, ("off_grid", "shift_types[0].ends_at")),
        ({"day": {"minutes": None, "ends_at": "6pm"}}, ("invalid_time", "shift_types[0].ends_at")),
        ({"day": {"weekdays": ["mon"]}}, ("missing_field", "start")),
        ({"opening_hours": {}}, ("missing_field", "start")),
        ({"premiums": [{"factor": 2, "weekdays": ["sun"]}]}, ("missing_field", "start")),
        ({"premiums": [{"factor": 2, "end_time": "25:00"}]}, ("invalid_time", "premiums[0].end_time")),
        (
            {"start": FRIDAY, "opening_hours": {"week": {"fri": [["00:00", "09:00"], ["08:00", "10:00"]]}}},
            ("overlapping_windows", "opening_hours.week.fri"),
        ),
        (
            {"start": FRIDAY, "day": {"weekdays": ["mon"]}, "pinned_shifts": [shift(0)]},
            ("start_not_allowed", "pinned_shifts[0].start_minute"),
        ),
        (
            {"fixed_shifts": [shift(0, 2)], "pinned_shifts": [shift(0)]},
            ("conflicting_fields", "pinned_shifts[0].count"),
        ),
        (
            {"fixed_shifts": [shift(0), shift(60)], "pinned_shifts": [shift(0, 2)], "max_people_per_day": 2},
            ("above_max_people_per_day", "pinned_shifts"),
        ),
    ],
)
def test_faults_name_their_place(fields, fault):
    with pytest.raises(InvalidInput) as refusal:
        SHIFTS.parse_plan(hourly([1] * 4, **fields))
    assert found(refusal.value.faults) == [fault]


def by_period():
    plan = service_plan(3)
    plan["scenarios"] = [{"demand": [1, 2, 3]}, {"demand": [4, 5, 6], "handling_seconds": [90, 100, 110]}]
    plan["queue"] |= {"handling_seconds": [120, 130, 140], "shrinkage": [0, 0.1, 0.2]}
    week = {day: [["08:00", "12:00"], ["13:00", "18:00"]] for day in ("mon", "tue", "wed", "fri")}
    hours = {"week": week, "closed": ["2027-03-08"], "exceptions": {"2027-03-06": [["09:00", "13:00"]]}}
    return plan | {"opening_hours": hours, "premiums": [{"factor": 2, "dates": ["2027-03-05", "2027-03-06"]}]}


@pytest.mark.parametrize("plan", [by_period(), *map(ruled_plan, range(6))])
def test_every_rule_survives_a_workbook(plan):
    imported = read_files([("plan.xlsx", PLAN_WRITERS["xlsx"](plan))], Reading())
    assert (imported.plan, imported.file_warnings) == (SHIFTS.parse_plan(plan), [])
