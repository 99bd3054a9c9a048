"""The lists that lines, machines and staff are given."""

from tests.planning.handovers.plants import plant, runs
from tests.planning.lot_sizing.by_hand import plan_of, run
from tests.planning.roster.plans import one_person, worked
from tests.planning.shifts.jobs import hourly, rest, shift
from tests.planning.shop.plans import shop, step
from tests.planning.views.reading import cells, shapes, solved


def test_each_line_with_work_has_a_page_with_its_runs_and_what_they_use():
    side = solved(plant(), runs())
    (monday,), (tuesday,) = (shapes(side, "Lists to print", day) for day in ("2027-03-15", "2027-03-16"))
    assert (monday.title, [page.title for page in monday.pages]) == ("Mon 2027-03-15", ["tank", "F1", "F2"])
    work, inputs = monday.pages[1].tables
    assert cells(work, "Changeover first, min", "Start", "End", "Item", "Quantity") == [
        (30, "06:30", "08:30", "plain", 120)
    ]
    assert cells(inputs, "Component or material", "Quantity") == [("base", 120)]
    assert tuesday.remark.startswith("No work for tank, F2. Each line is timed on its own")


def test_a_plan_without_dates_lists_a_period_with_its_overtime():
    raw = plan_of([{}], periods=2, line={"capacity": 8, "max_overtime": 5, "overtime_cost": 1})
    (page,) = shapes(solved(raw, {"runs": [run("A", 2, 10)]}), "Lists to print", "2")[0].pages
    assert (cells(page.tables[0], "Time"), page.remarks) == ([(10,)], ["This needs overtime: 2."])


def test_work_that_passes_midnight_is_on_the_lists_of_both_days():
    raw = shop([step((1, 4)), step((2, 1))], start="2027-03-15T22:00", time_unit="hour", timezone="Europe/Paris")
    rows = [
        {"job": "J1", "operation": k, "machine": f"M{k}", "start": a, "end": b} for k, a, b in ((1, 0, 4), (2, 4, 5))
    ]
    side = solved(raw, {"operations": rows})
    (first,), (second,) = (shapes(side, "Lists to print", day) for day in ("2027-03-15", "2027-03-16"))
    assert [cells(page.tables[0], "Start", "End") for page in first.pages] == [[("22:00", "2027-03-16 02:00")]]
    assert cells(second.pages[0].tables[0], "Start", "End") == [("2027-03-15 22:00", "02:00")]
    assert cells(second.pages[1].tables[0], "Start", "Waits for") == [("02:00", "J1 on M1")]


def test_any_scenario_has_a_day_sheet_with_its_own_breaks():
    raw = hourly([1, 1, 0, 1], [1, 0, 1, 1], day={"minutes": 240, "breaks": [rest(60, 120)]}, start="2027-03-15T08:00")
    side = solved(raw, {"shifts": [shift(0)]})
    for scenario, pause in (("0", "10:00-11:00"), ("1", "09:00-10:00")):
        form, sheet, *_ = shapes(side, "Day sheets", scenario)
        assert cells(sheet.pages[0].tables[0], "Start", "Breaks", "End") == [("08:00", pause, "12:00")]
    assert (form.periods[0], form.expected) == ("08:00", [1, 0.5, 0.5, 1])


def test_a_day_of_a_roster_lists_who_works_and_who_is_missing():
    raw = one_person(days=2, people=1)
    at_work, missing = shapes(solved(raw, worked(raw, A=".N")), "Lists to print", "2027-01-05")[0].pages[0].tables
    assert cells(at_work, "Employee", "Start", "End") == [("A", "22:00", "2027-01-06 06:00")]
    assert cells(missing, "Shift", "People missing") == [("E", 1), ("L", 1)]
