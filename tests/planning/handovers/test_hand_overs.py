"""What each hand-over carries, what it says it cannot, and what it keeps when it is repeated."""

import copy

import pytest

from app.files.plan_files import plan_workbook
from app.files.sheets.grid import Reading
from app.files.sheets.reader import read_files
from app.files.staff import read_staff
from app.planning.core.faults import InvalidInput
from app.planning.handovers.chain import hand_over
from app.planning.handovers.request import Request
from app.planning.lot_sizing.kind import LOT_SIZING
from tests.planning.handovers.plants import plant, runs, solve
from tests.planning.shifts.jobs import found, hourly, shift
from tests.samples import runs as bread_runs
from tests.samples import small_plan

STAFF = {"employees": [{"id": f"OP{n}"} for n in range(3)]}


def by_item(shop):
    return {job.get("family"): job for job in shop["jobs"]}


def to_shop(solution=None, **fields):
    return hand_over(plant(), solution or runs(), Request("shop", **fields))


def through_a_workbook(plan):
    return read_files([("plan.xlsx", plan_workbook(plan))], Reading()).document


def test_a_run_becomes_a_job_that_can_be_traced_to_its_order():
    shop, _, warnings = to_shop()
    jobs = by_item(shop)
    orders = LOT_SIZING.evaluate(LOT_SIZING.parse_plan(plant()), LOT_SIZING.parse_solution(runs())).report["runs"]
    assert {job["id"] for job in shop["jobs"]} == {order["reference"] for order in orders}
    assert [jobs[item].get("after") for item in ("fruit", "plain", "nut")] == [None, *[[jobs["base"]["id"]]] * 2]
    assert (jobs["nut"]["release"], jobs["nut"]["due"]) == ("2027-03-16T06:00", "2027-03-16T14:00")
    assert jobs["nut"]["metadata"]["source"] == {"line": "F1", "period": "2027-03-16", "item": "nut", "quantity": 60}
    assert (shop["machines"][1]["last_family"], shop["machines"][1]["setups"]) == ("nut", {"nut": {"plain": 30}})
    assert [warning.message for warning in warnings] == ['Changeovers on "F1" hold no crew in a shop.']


def test_the_chain_goes_from_runs_to_people():
    shop = to_shop().document
    schedule = solve(shop)
    starts = {each["name"]: each["starts_at"][11:16] for each in schedule.report["operations"]}
    assert (schedule.objective, starts["base, 240"]) == (0, "06:00")
    assert starts["plain, 120"] >= "08:00"
    shifts = hand_over(shop, schedule.solution, Request("shifts")).document
    assert (sum(shifts["scenarios"][0]["demand"]), max(shifts["scenarios"][0]["demand"])) == (8, 2)
    staffing = solve(shifts)
    assert staffing.objective == 2 * 2 * 8 * 30
    roster = hand_over(shifts, staffing.solution, Request("roster", staff=STAFF)).document
    assert roster["cover"] == [
        {"shift": "06:00-14:00", "date": f"2027-03-{day}", "people": 2, "over_cost": 100} for day in (15, 16)
    ]
    assert (roster["name"], len(solve(roster).solution["assignments"])) == ("Roster: Plant", 4)


def test_straight_from_production_the_people_follow_each_line_and_may_exceed_the_crew():
    shifts, _, warnings = hand_over(plant(), runs(), Request("shifts", last="2027-03-15"))
    assert shifts["scenarios"][0]["demand"] == [0] * 6 + [4, 2, 2] + [0] * 15
    assert "above_count" in [warning.code for warning in warnings]


def test_a_plan_without_dates_has_its_periods_end_to_end():
    shop = hand_over(small_plan(), bread_runs(100, 0, 30), Request("shop")).document
    first, last = shop["jobs"]
    assert (first["release"], last["release"], last["due"]) == (0, 2 * first["due"], 3 * first["due"])
    assert solve(shop).objective == 0


def test_handing_over_the_same_again_changes_nothing():
    shop = to_shop().document
    before, (again, _, warnings) = copy.deepcopy(shop), to_shop(into=shop)
    assert (shop, again, [warning.code for warning in warnings]) == (before, before, ["not_carried"])


def test_a_shop_keeps_what_its_planner_added_and_follows_the_new_runs():
    shop = to_shop().document
    jobs = by_item(shop)
    jobs["plain"] |= {"weight": 5, "due": "2027-03-15T12:00"}
    jobs["plain"]["operations"].append({"options": [{"machine": "cooler", "duration": 20}], "max_wait": 5})
    jobs["fruit"]["operations"][0]["options"][0]["duration"] = 75
    shop["machines"].append({"id": "cooler"})
    shop["machines"][0]["unavailable"] = [["2027-03-16T06:00", "2027-03-16T07:00"]]
    shop["jobs"].append(
        {"id": "service", "after": [jobs["nut"]["id"]], "operations": [{"options": [{"machine": "F1", "duration": 9}]}]}
    )
    again, _, warnings = to_shop(runs(plain=150, nut=0), into=through_a_workbook(shop))
    jobs = by_item(again)
    assert (jobs["plain"]["weight"], jobs["plain"]["due"], jobs[None]["after"]) == (5, "2027-03-15T12:00", [])
    assert [each["options"][0]["duration"] for item in ("plain", "fruit") for each in jobs[item]["operations"]] == [
        150,
        20,
        75,
    ]
    assert ("nut" in jobs, again["machines"][0]["unavailable"]) == (False, shop["machines"][0]["unavailable"])
    assert [warning.code for warning in warnings] == ["not_carried", "dropped"]


def test_a_value_that_both_changed_follows_the_source_and_says_so():
    shop = to_shop().document
    by_item(shop)["plain"]["operations"][0]["options"][0]["duration"] = 125
    again, _, warnings = to_shop(runs(plain=150), into=shop)
    assert by_item(again)["plain"]["operations"][0]["options"][0]["duration"] == 150
    assert warnings[-1].code == "replaced"
    assert f"duration of {by_item(shop)['plain']['id']}" in warnings[-1].message


def test_shifts_keep_their_types_and_their_pins_keep_their_hour():
    shifts = hand_over(plant(), runs(), Request("shifts")).document
    shifts["shift_types"][0]["hourly_cost"] = 17
    shifts["fixed_shifts"] = [shift(minute, 3, "06:00-14:00") for minute in (360, 1800)]
    again, _, warnings = hand_over(plant(), runs(), Request("shifts", first="2027-03-16", into=shifts))
    assert (again["start"], again["shift_types"][0]["hourly_cost"]) == ("2027-03-16T00:00", 17)
    assert (again["fixed_shifts"], found(warnings)) == ([shift(360, 3, "06:00-14:00")], [("dropped", "fixed_shifts")])


def test_a_roster_keeps_its_people_and_costs_and_remembers_what_was_worked():
    def nights(day):
        rest = {"minutes": 60, "earliest_offset": 60, "latest_offset": 60}
        return hourly([0, 1, 0, 1], day={"breaks": [rest]}, start=f"2027-03-{day}T00:00")

    roster = hand_over(nights(15), {"shifts": [shift(60, 2)]}, Request("roster", staff=STAFF)).document
    [night] = roster["shifts"]
    assert (night["id"], night["paid_minutes"], night["tags"]) == ("day 01:00", 120, ["night"])
    roster["cover"][0]["under_cost"] = 50
    roster["published_assignments"] = [{"employee": "OP0", "date": "2027-03-15", "shift": "day 01:00"}]
    same_day, later = (
        hand_over(nights(day), {"shifts": [shift(60)]}, Request("roster", into=roster)) for day in (15, 16)
    )
    assert same_day.document["cover"] == [
        {"shift": "day 01:00", "date": "2027-03-15", "people": 1, "under_cost": 50, "over_cost": 100}
    ]
    assert later.document["employees"][0]["previous_shifts"] == [{"date": "2027-03-15", "shift": "day 01:00"}]


def test_employees_come_from_a_lone_table_with_faults_at_their_cells():
    assert read_staff([("people.csv", b"employee;hourly cost\nOP1;12,5\n")], Reading()) == (
        {"employees": [{"id": "OP1", "hourly_cost": 12.5}]},
        [],
    )
    with pytest.raises(InvalidInput, match="row 2, column B"):
        read_staff([("people.csv", b"employee,hourly cost\nOP1,-1\n")], Reading())


@pytest.mark.parametrize(
    ("plan", "solution", "asked", "fault"),
    [
        (plant(), runs(), Request("roster"), ("not_applicable", "to")),
        (plant(), runs(), Request("shop", resources=["crew"]), ("not_applicable", "resource")),
        (plant(), runs(), Request("shifts", resources=["crow"]), ("unknown_resource", "resource")),
        (plant(), runs(), Request("shop", first="2027-04-01"), ("unknown_period", "first")),
        (plant(), runs(), Request("shop", first="2027-03-16", last="2027-03-15"), ("out_of_range", "last")),
        (plant(), runs(nut=0), Request("shop", first="2027-03-16"), ("nothing_to_carry", "")),
        (plant(), runs(plain=999), Request("shop"), ("invalid_solution", "solution")),
        (plant(), runs(), Request("shop", into=plant()), ("wrong_kind", "into")),
        (hourly([1, 1, 1]), {"shifts": [shift(0)]}, Request("roster", staff=STAFF), ("missing_field", "start")),
        (
            hourly([1, 1, 1], start="2027-03-15T06:00"),
            {"shifts": [shift(0)]},
            Request("roster"),
            ("missing_field", "employees"),
        ),
    ],
)
def test_what_cannot_be_handed_over_is_refused_with_its_place(plan, solution, asked, fault):
    with pytest.raises(InvalidInput) as error:
        hand_over(plan, solution, asked)
    assert found(error.value.faults)[0] == fault
