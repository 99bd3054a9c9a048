"""What needs a planner of staff, the roster as people by days, and the edits of both."""

import pytest

from app.files.screen import screen_of
from app.planning.core.faults import InvalidInput
from app.planning.kinds import parse_plan
from tests.planning.roster import plans
from tests.planning.roster.plans import one_person, worked
from tests.planning.shifts.jobs import hourly, shift, solve
from tests.planning.views.reading import changed, shapes, solved

MON, TUE, WED = "2027-01-04", "2027-01-05", "2027-01-06"


def two_people(**more):
    rest = [{"rule": "rest_hours", "min": 11}]
    people = [{"id": "A", "rules": rest}, {"id": "B", "absences": [{"first_day": WED, "reason": "Leave"}]}]
    return one_person(days=3, people=1) | {"employees": people} | more


def rows(grid):
    return ["".join("." if day.duty is None else grid.duties[day.duty].name for day in row.days) for row in grid.people]


@pytest.mark.parametrize("count", [0, 1])
def test_a_lowered_head_count_stays_after_solving_again_until_it_is_freed(count):
    raw = hourly([3, 3, 3], uncovered_hourly_cost=50)
    lowered, solution = changed(raw, {"shifts": [shift(0, 3)]}, ("head_count", ("day", "0"), count))
    result = solve(lowered, solution=solution)
    assert result.report["staff"] == count
    pin = screen_of(parse_plan(lowered)[1], result, "Through the day").shapes[-1].rows[0][4]
    freed, solution = changed(lowered, solution, (pin.edit.what, pin.edit.at, False))
    assert (pin.value, solve(freed).report["staff"]) == (True, 3)


def test_periods_in_a_row_that_lack_people_are_one_exception_with_its_cost():
    raw = hourly([2, 3, 1, 4], uncovered_hourly_cost=50, start="2027-03-15T08:00")
    entries = shapes(solved(raw, {"shifts": [shift(0)]}), "Today")[0].entries
    assert [(each.when, each.amount, each.cost) for each in entries] == [
        ("11:00 to 12:00", 4, 200),
        ("08:00 to 10:00", 3, 150),
    ]


def test_poor_service_is_listed_by_time_and_leads_to_the_worst_scenario():
    queue = {"handling_seconds": 300, "answer_within_seconds": 20, "service_level": 0.8}
    raw = hourly([1, 1, 1], [1, 90, 1], uncovered_hourly_cost=50, queue=queue)
    entries = shapes(solved(raw, {"shifts": [shift(0, 3)]}), "Today")[0].entries
    assert [(each.what, each.when) for each in entries[:2]] == [
        ("Target missed", "Overall"),
        ("Below target", "01:00 to 02:00"),
    ]
    assert (entries[2].of.part, entries[2].of.subject) == ("Day sheets", "1")


def test_a_swap_keeps_the_cover_pins_what_changed_and_marks_the_rule_that_it_breaks():
    raw = two_people()
    (grid,) = shapes(
        solved(*changed(raw, worked(raw, A="EEE", B="L.."), ("swap", ("A", MON, "B", MON), True))), "People by days"
    )
    assert rows(grid) == ["LEE", "E.."]
    assert [(day.pinned, day.tone) for day in grid.people[0].days] == [(True, "bad"), (False, "bad"), (False, None)]
    assert "between L on Mon 2027-01-04 and E on Tue" in grid.people[0].days[0].note
    for at, expected in ((("A", MON, "B", TUE), [".LE", "E.."]), (("B", TUE, "B", MON), ["E.E", "L.."])):
        (grid,) = shapes(solved(*changed(raw, worked(raw, A="E.E", B=".L."), ("swap", at, True))), "People by days")
        assert rows(grid) == expected


def test_an_open_place_says_why_each_person_does_not_fill_it():
    raw = two_people()
    side = solved(raw, worked(raw, A=".L.", B="E.."))
    (grid,) = shapes(side, "People by days")
    early, late = (grid.needs[duty][2] for duty in (0, 1))
    assert [(each.person, each.is_free) for each in late.reasons] == [("A", True), ("B", False)]
    assert [each.message[:10] for each in early.reasons] == ["Would have", "Is absent "]
    assert (grid.people[1].days[2].absent, grid.needs[0][0].reasons) == (True, [])
    first = shapes(side, "Today")[0].entries[0]
    assert (first.what, first.cost, first.of.find) == ("Unfilled place", 1000, f"{MON} L")


def test_a_pinned_shift_and_a_pinned_day_off_outlast_a_new_search():
    raw = two_people()
    edits = ("pin", ("A", MON), True), ("assign", ("A", TUE, "N"), True), ("assign", ("B", TUE), True)
    pinned, solution = changed(raw, worked(raw, A="...", B="EE."), *edits)
    found = plans.solved(pinned, solution=solution).report["people"]
    assert (found[0]["days"][:2], found[1]["days"][1]) == ([None, "N"], None)
    assert (
        changed(pinned, solution, ("pin", ("A", MON), False))[0]["fixed_assignments"] == pinned["fixed_assignments"][1:]
    )


def test_a_published_day_that_stands_cannot_be_unpinned():
    raw = two_people(replan_from=TUE)
    raw["published_assignments"] = worked(raw, A="E")["assignments"]
    with pytest.raises(InvalidInput, match="stands before 2027-01-05"):
        changed(raw, worked(raw, A="E"), ("pin", ("A", MON), False))


def test_a_shift_with_too_many_people_is_an_exception_even_if_it_costs_nothing():
    raw = two_people()
    entries = shapes(solved(raw, worked(raw, A="E..", B="E..")), "Today")[0].entries
    (surplus,) = (each for each in entries if each.what == "Too many people")
    assert (surplus.of.find, surplus.amount, "over_cost" in surplus.why) == (f"{MON} E", 1, True)
