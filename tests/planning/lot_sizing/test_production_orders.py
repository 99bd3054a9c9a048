"""Runs on the calendar, their references, and the loads of lines and crews by the clock."""

import pytest

from tests.planning.lot_sizing.by_hand import evaluate, plan_of, run

MON, TUE = "2027-03-15", "2027-03-16"
SPLIT_DAY = [["06:00", "10:00"], ["12:00", "14:00"]]


def on_calendar(week, periods=(MON, TUE), line=None, items=({}, {}), **more):
    line = {"capacity": None, "calendar": "C", **(line or {})}
    calendars = [{"id": "C", "week": week}]
    return plan_of(items, periods=list(periods), line=line, calendars=calendars, **({"time_unit": "hour"} | more))


def times(plan, *runs):
    return [(each.get("starts_at"), each.get("ends_at")) for each in evaluate(plan, *runs).report["runs"]]


def test_a_run_pauses_between_windows_and_never_starts_as_one_closes():
    plan = on_calendar({"mon": SPLIT_DAY, "tue": SPLIT_DAY}, line={"changeovers": {"A": {"B": 1}}})
    assert times(plan, run("A", MON, 3), run("B", MON, 1.5), run("B", TUE, 4), run("A", TUE, 2)) == [
        (f"{MON}T06:00:00", f"{MON}T09:00:00"),
        (f"{MON}T12:00:00", f"{MON}T13:30:00"),
        (f"{TUE}T06:00:00", f"{TUE}T10:00:00"),
        (f"{TUE}T12:00:00", f"{TUE}T14:00:00"),
    ]


@pytest.mark.parametrize(
    ("saturday", "hours", "start", "end"),
    [
        ("2027-03-27", 7, "2027-03-27T22:00:00+01:00", "2027-03-28T06:00:00+02:00"),
        ("2027-10-30", 9, "2027-10-30T22:00:00+02:00", "2027-10-31T06:00:00+01:00"),
        ("2027-10-30", 5.5, "2027-10-30T22:00:00+02:00", "2027-10-31T02:30:00+01:00"),
    ],
)
def test_a_night_across_a_change_of_the_clocks(saturday, hours, start, end):
    plan = on_calendar({"sat": [["22:00", "06:00"]]}, [saturday], timezone="Europe/Paris")
    assert times(plan, run("A", saturday, hours)) == [(start, end)]


def test_overtime_extends_the_last_window_of_the_day():
    plan = on_calendar({"mon": SPLIT_DAY}, line={"max_overtime": 2})
    assert times(plan, run("A", MON, 6), run("B", MON, 1.25))[1] == (f"{MON}T14:00:00", f"{MON}T15:15:00")


def test_the_overtime_of_a_week_is_shared_by_the_days_that_have_room_for_it():
    week = {"mon": [["06:00", "06:00"]], "tue": [["06:00", "14:00"]], "wed": [["06:00", "14:00"]]}
    plan = on_calendar(week, [MON], line={"max_overtime": 4}, end="2027-03-22")
    assert times(plan, run("A", MON, 34), run("B", MON, 10)) == [
        (f"{MON}T06:00:00", f"{TUE}T16:00:00"),
        ("2027-03-17T06:00:00", "2027-03-17T16:00:00"),
    ]


def test_a_run_has_no_clock_time_on_a_closed_day_or_without_a_calendar():
    assert times(on_calendar({"mon": SPLIT_DAY}), run("A", TUE, 1)) == [(None, None)]
    assert times(plan_of([{}], periods=[MON], time_unit="hour"), run("A", MON, 1)) == [(None, None)]


def test_an_order_has_names_and_a_unit():
    plan = plan_of([{"name": "Custard", "unit": "cases"}], line={"name": "Filler"})
    [order] = evaluate(plan, run("A", 1, 5)).report["runs"]
    assert (order["item_name"], order["line_name"], order["unit"]) == ("Custard", "Filler", "cases")


def test_a_reference_outlasts_quantity_sequence_and_horizon_and_is_unique():
    def references(periods, *runs):
        found = evaluate(plan_of([{}, {}], periods=periods), *runs).report["runs"]
        return {(each["item"], each["period"]): each["reference"] for each in found}

    today = references([MON, TUE], run("A", MON, 1), run("A", TUE, 2), run("B", TUE, 3))
    tomorrow = references([TUE, "2027-03-17"], run("B", TUE, 9), run("A", TUE, 8))
    assert len(set(today.values())) == 3
    assert tomorrow.items() < today.items()
    assert today["A", MON] == "PW-194AC792C3A9"  # a later release must give the same


def test_fixed_runs_keep_their_own_references_also_where_the_solution_leaves_them_out():
    plan = plan_of([{}], fixed_runs=[run("A", 1, 25, id="MO1"), run("A", 1, 15, id="MO2")])
    found = evaluate(plan, run("A", 1, 15), run("A", 1, 25)).report["runs"]
    assert [(each["quantity"], each["reference"]) for each in found] == [(15, "MO2"), (25, "MO1")]


def two_lines_and_a_crew(second_opens):
    calendars = [{"id": "early", "week": {"mon": [["06:00", "14:00"]]}}]
    calendars += [{"id": "other", "week": {"mon": [[second_opens, "22:00"]]}}]
    lines = [
        {"id": name, "calendar": calendar, "uses": {"crew": people}, "products": [{"item": "A", "unit_time": 1}]}
        for name, calendar, people in (("L", "early", 2), ("K", "other", 3))
    ]
    crew = {"id": "crew", "name": "Operators", "count": 4, "calendar": "early"}
    plan = plan_of([{}], lines, [MON], time_unit="hour", calendars=calendars, resources=[crew])
    return evaluate(plan, run("A", MON, 6), run("A", MON, 6, "K")).report


@pytest.mark.parametrize(("opens", "peak", "overloads"), [("11:00", 5, [1]), ("12:00", 3, [])])
def test_the_peak_of_a_crew_goes_by_the_clock(opens, peak, overloads):
    report = two_lines_and_a_crew(opens)
    [crew] = report["resources"]
    assert (crew["used"], crew["peak"], crew["peak_at"]) == ([30], [peak], [f"{MON}T{opens}:00"])
    assert [each["amount"] for each in report["exceptions"] if each["cause"] == "peak"] == overloads


def test_the_bottleneck_is_the_busiest_line_or_resource():
    report = two_lines_and_a_crew("12:00")
    assert [(each["id"], each["load"]) for each in report["loads"]] == [("crew", 30 / 32), ("L", 0.75), ("K", 0.6)]
    assert (report["bottleneck"]["type"], report["bottleneck"]["name"]) == ("resource", "Operators")
    assert evaluate(plan_of([{}])).report["bottleneck"] is None
