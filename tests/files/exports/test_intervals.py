"""Interval reports as a staff plan's demand."""

import datetime

import pytest

from app.files.sheets.grid import Reading
from app.files.sheets.reader import read_files
from tests.files.exports.samples import DESK, codes, read, refused, workbook
from tests.files.sheets import cells, faults

FIRST, SECOND = [20, 60, 100], [25, 50, 90]
REPORT = "Interval start,Offered,Answered,Abandoned\n" + "".join(
    f"2027-03-01 {8 + t:02}:00,{calls},{calls - 1},1\n" for t, calls in enumerate(FIRST)
)


def rows(header, form):
    days = enumerate((FIRST, SECOND), start=1)
    lines = (form.format(d=d, h=8 + t, e=9 + t, n=calls) for d, day in days for t, calls in enumerate(day))
    return "\n".join([header, *lines])


def scenarios(imported):
    return {each.name: each.demand for each in imported.plan.scenarios}


def test_offered_is_the_demand_and_the_other_counts_are_no_periods():
    imported = read(REPORT, DESK)
    assert (scenarios(imported), codes(imported)) == ({"2027-03-01": FIRST}, ["extra_column"])


@pytest.mark.parametrize(
    "report",
    [
        rows("Date,Time,Calls", "2027-02-0{d},{h:02}:00,{n}"),
        rows("Day,Time,Calls", "2027-02-0{d},{h}:00:00 AM,{n}"),
        rows("Day,Date,Interval,Calls offered", "Monday,2027-02-0{d},{h:02}:00-{e:02}:00,{n}"),
        rows("Jour;Tranche horaire;Appels traités;Appels présentés", "0{d}/02/2027;{h}h00 - {h}h59;1;{n}"),
        rows("Date,Offered", "2/{d}/2027 {h}:00,{n}"),
        rows("Interval,Contacts queued", "2027-02-0{d} {h:02}:00 - {e:02}:00,{n}"),
        rows("Interval,Offer", "2027-02-0{d}T{h:02}:00:00.000Z/2027-02-0{d}T{e:02}:00:00.000Z,{n}"),
        rows("Date,Interval end,Calls", "2027-02-0{d},{e}:00,{n}"),
        rows("Date,Start time,End time,Calls", "2027-02-0{d},{h:02}00,{e:02}:00,{n}"),
        rows("Date,Hour,Calls", "2027-02-0{d},{h},{n}"),
        rows("Päivä;Klo;Puhelut", "{d}.2.2027;{h}:00;{n}"),
        "Date,08:00,09:00,10:00,Total\n2027-02-01,20,60,100,180\n2027-02-02,25,50,90,165",
        "Time,2027-02-01,2027-02-02\n08:00,20,25\n09:00,60,50\n10:00,100,90\nTotal,180,165",
    ],
)
def test_each_date_is_a_scenario(report):
    assert scenarios(read(report, DESK)) == {"2027-02-01": FIRST, "2027-02-02": SECOND}


def test_days_may_have_names_only():
    expected = {"Mon": [1, 2, 3], "Tue": [4, 5, 6]}
    assert scenarios(read("scenario,08:00,09:00,10:00\nMon,1,2,3\nTue,4,5,6", DESK)) == expected
    assert scenarios(read("Time,Mon,Tue\n08:00,1,4\n09:00,2,5\n10:00,3,6", DESK)) == expected


def test_quarter_hours_and_queues_add_up_and_handling_times_are_weighted():
    report = (
        "Queue,Interval,Offered,AHT\nA,07:45-08:00,9,0:09:00\nA,08:00-08:15,10,0:02:00\nB,08:00-08:15,10,3:00\n"
        "Total,08:00-08:15,20,2:30\nA,08:45-09:00,20,250\nA,10:15-10:30,5,\nA,11:00-11:15,9,100\n"
    )
    imported = read(report, DESK)
    [day] = imported.plan.scenarios
    assert (day.demand, day.handling_seconds) == ([40, 0, 5], [200, 200, 200])
    assert {"outside_horizon", "rows_added", "intervals_grouped", "missing_intervals"} <= set(codes(imported))


def test_a_handling_time_in_minutes_is_converted_or_asked_about():
    report = "Time,Calls,AHT\n08:00,1,3\n09:00,1,3.5\n10:00,1,4\n"
    [fault] = refused(report, DESK)
    for imported in (read(report, DESK, fault.mapping), read(report.replace("AHT", "AHT (min)"), DESK)):
        assert imported.plan.scenarios[0].handling_seconds == [180, 210, 240]


def test_longer_intervals_are_spread_and_people_are_never_added_over_time():
    halves = DESK | {"period_minutes": 30, "scenarios": [{"demand": [1] * 6}]}
    assert scenarios(read(REPORT, halves)) == {"2027-03-01": [10, 10, 30, 30, 50, 50]}
    people = {name: value for name, value in DESK.items() if name != "queue"}
    imported = read("Time,People\n08:00,3\n08:30,5\n09:00,4\n09:30,2\n10:00,1\n10:30,1\n", people)
    assert scenarios(imported) == {None: [5, 4, 1]}
    assert "no_queue" in codes(read(REPORT, people))


def hourly(first, hours):
    moments = (datetime.datetime.fromisoformat(first) + datetime.timedelta(hours=n) for n in range(hours))
    return [["Start", "Calls"], *([moment, 100 * moment.day + moment.hour] for moment in moments)]


def test_a_night_belongs_to_the_day_on_which_it_begins():
    imported = read({"r.xlsx": workbook(Calls=hourly("2027-02-01", 72))}, DESK | {"start": "2027-03-01T23:00"})
    assert scenarios(imported) == {"2027-02-01": [123, 200, 201], "2027-02-02": [223, 300, 301]}


def test_a_plan_of_several_days_takes_the_same_weekdays():
    plan = DESK | {"start": "2027-03-02T00:00", "scenarios": [{"demand": [1] * 48}]}
    found = scenarios(read({"r.xlsx": workbook(Calls=hourly("2027-02-01", 16 * 24))}, plan))
    assert {name: (day[0], day[-1]) for name, day in found.items()} == {
        "2027-02-02": (200, 323),
        "2027-02-09": (900, 1023),
    }


def test_times_with_an_offset_are_put_on_the_plans_clock():
    report = "Start,Calls\n2027-02-01T07:00:00Z,1\n2027-02-01T03:00:00-05:00,2\n2027-02-01T10:00+01:00,3\n"
    assert scenarios(read(report, DESK | {"timezone": "Europe/Paris"})) == {"2027-02-01": [1, 2, 3]}


def test_one_day_is_a_forecast_and_several_replace_it():
    plan = {name: value for name, value in DESK.items() if name != "scenarios"}
    plan["forecast"] = {"demand": [1, 1, 1], "spread": 0.1}
    assert read(REPORT, plan).document["forecast"] == {"demand": FIRST, "spread": 0.1}
    imported = read(rows("Date,Time,Calls", "2027-02-0{d},{h:02}:00,{n}"), plan)
    assert (imported.plan.forecast, len(imported.plan.scenarios), codes(imported)) == (None, 2, ["forecast_replaced"])


def test_a_row_for_each_call():
    log = "Call,Start\nc1,2027-02-01 08:00:41\nc2,2027-02-01 08:59:10\nc3,2027-02-01 10:07:00\n"
    assert scenarios(read(log, DESK, {"constants": {"quantity": 1}})) == {"2027-02-01": [2, 0, 1]}


def test_doubts_are_refused():
    [fault] = refused(unknown := REPORT.replace("Offered", "Tarjotut").replace("Answered", "Vastatut"), DESK)
    assert (fault.code, '"Tarjotut"' in fault.message) == ("missing_column", True)
    mapping = {"columns": {"quantity": "Tarjotut"}}
    assert scenarios(read(unknown, DESK, mapping)) == {"2027-03-01": FIRST}
    assert [f.code for f in refused("Time,Calls\n09:00,1\n10:00,1\n11:00,1\n", DESK)] == ["wrong_time"]


def test_words_are_never_periods_without_a_word():
    assert "periods_assumed" in codes(read("scenario,early,middle,late\nMon,1,2,3\n", DESK))
    sheets = {"Plan": "kind,shifts\nperiod minutes,60", "Shift types": "type,minutes,hourly cost\na,60,1"}
    sheets["Scenarios"] = REPORT.replace("Interval start", "scenario")
    found = faults(lambda: read_files([(f"{title}.csv", text.encode()) for title, text in sheets.items()], Reading()))
    assert cells(found) == [("ambiguous_period", "Scenarios.csv", 1, "B")]
