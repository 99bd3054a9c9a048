"""Dates, the present, assembly, waits and crews: worked cases, broken rules, faults and views."""

import copy

import pytest

from app.files.plan_files import plan_workbook, plan_zip
from app.files.result_view import view_of
from app.files.sheets.grid import Reading
from app.files.sheets.reader import read_files
from app.planning.core.faults import InvalidInput
from app.planning.shop.kind import SHOP
from app.planning.shop.methods.arrays import build_shop
from app.planning.shop.methods.construction import dispatched
from app.planning.shop.methods.incumbent import SharedIncumbent
from app.planning.shop.methods.local_search.restarts import LocalSearch
from benchmarks.shop_plans import job_shop, with_shop_floor_rules, with_waits_crews_and_assembly
from tests.files.test_round_trip import assert_comes_back
from tests.planning.lot_sizing.test_mangled_input import places
from tests.planning.shifts.jobs import found
from tests.planning.shop.floor import floor_plan
from tests.planning.shop.plans import evaluate, search_for, shop, solve, step

ONE, FIRST = [step((1, 2))], "jobs[0].operations[0]"
DATED = {"start": "2027-03-01", "time_unit": "hour"}
DAYS = {"calendars": [{"id": "days", "week": {"mon": [["08:00", "16:00"]]}}, {"id": "never"}], **DATED}
CREW, HELD = {"resources": [{"id": "crew"}]}, {"uses": {"crew": 1}}
EVERYTHING = "crews max_wait min_wait after now setups calendars overdue"


def begun(*option, start=0, **fields):
    return step(option, fixed={"machine": f"M{option[0]}", "start": start, **fields})


def test_nothing_is_planned_in_the_past():
    plan = shop([begun(1, 4), step((2, 5))], ([step((2, 3))], {"release": 10}))
    assert (solve(plan).objective, solve(plan | {"now": 10}).objective) == (13, 18)


def test_running_work_takes_what_remains_and_finished_work_is_never_late():
    assert solve(shop([begun(1, 4, remaining=3), step((2, 5))], now=10)).objective == 18
    assert solve(shop([begun(1, 4, 50), step((2, 5, 1))], now=10, budget=1)).objective == 16
    assert solve(shop([begun(1, 4, 50, remaining=3), step((2, 5, 1))], now=10, budget=1)).objective == 68


def test_a_setup_is_not_done_in_the_past_and_starts_from_the_last_family():
    machines = {1: {"setups": {"a": {"b": 3}}, "last_family": "a"}}
    result = solve(shop((ONE, {"family": "b"}), machines=machines, now=10))
    assert (result.objective, result.report["operations"][0]["setup"]) == (15, [[10, 13]])


def test_what_has_happened_stands_though_it_was_quicker_than_its_setup_and_its_wait():
    machines = {1: {"setups": {"a": {"b": 3}, "b": {"a": 2}}, "last_family": "a"}}
    done = [begun(1, 4), begun(2, 1, start=4) | {"min_wait": 5}]
    result = solve(shop((done, {"family": "b"}), (ONE, {"family": "a"}), machines=machines, now=10))
    assert (result.status, result.objective) == ("optimal", 14)


def test_people_can_work_at_another_machine_while_an_operation_pauses_but_a_tool_stays():
    def makespan(held):
        resources = [{"id": "crew", "held_in_pauses": held}]
        machines = {1: {"unavailable": [[2, 6]]}, 2: {"unavailable": [[0, 2]]}}
        return solve(
            shop([step((1, 4), **HELD)], [step((2, 4), **HELD)], machines=machines, resources=resources)
        ).objective

    assert (makespan(True), makespan(False)) == (10, 8)


def sheets(settings):
    files = {
        "Plan.csv": f"setting,value\nkind,shop\nminimize,weighted_tardiness\n{settings}",
        "Machines.csv": "machine\npress\n",
        "Jobs.csv": "job,due date\nA,2027-03-03\nB,2 March 2027\n",
        "Operations.csv": "job,operation,machine,processing time\nA,1,press,20\nB,1,press,12\n",
    }
    return read_files([(name, text.encode()) for name, text in files.items()], Reading())


def test_due_dates_in_a_spreadsheet_give_a_schedule_in_dates():
    imported = sheets("start,2027-03-01 00:00\ntime unit,hour\n")
    result = solve(imported.document)
    times = [(each["job"], each["start"], each["end"], each["ends_at"]) for each in result.report["operations"]]
    assert (result.objective, times) == (0, [("B", 0, 12, "2027-03-01T12:00:00"), ("A", 12, 32, "2027-03-02T08:00:00")])
    view = view_of(imported.plan, result)
    assert "2027-03-02 08:00" in view.tables[0].rows[1]
    assert "2027-03-02 08:00" in SHOP.summary(result)[0].rows[1]
    assert (24, "Tue 03-02 00:00") in view.charts[0].ticks


def test_dates_without_a_start_ask_for_one_and_for_nothing_false():
    with pytest.raises(InvalidInput) as error:
        sheets("")
    assert found(error.value.faults) == [("missing_field", "start"), ("missing_field", "time_unit")]


def test_the_night_on_which_the_clocks_go_forward_is_an_hour_short():
    nights = [{"id": "nights", "week": {"sat": [["22:00", "06:00"]]}}]
    fields = {"start": "2027-03-27T12:00", "time_unit": "minute", "timezone": "Europe/Paris", "calendars": nights}
    result = solve(shop([step((1, 480))], machines={1: {"calendar": "nights"}}, **fields))
    assert result.report["ends_at"] == "2027-04-03T23:00:00+02:00"


def test_a_promise_that_ignores_a_moved_start_says_so():
    plan = SHOP.examples()["machine_shop"]
    solution = solve(plan).solution
    last = max(solution["operations"], key=lambda each: each["end"])
    last |= {"start": last["start"] + 2000, "end": last["end"] + 2000}
    result = solve(plan, task="evaluate", solution=solution)
    [warning] = result.warnings
    assert (warning.code, result.report["promised_finish"]) == ("promise_ignores_start", 380)
    assert (
        f"starts 2000 later than it could. The objective and the promises ignore that: its job ends at {last['end']:g}"
        in warning.message
    )


A, B, SECOND = ("J1", 1, "M1", 0, 2), ("J2", 1, "M2", 1, 3), ("J1", 2, "M2", 4, 6)


@pytest.mark.parametrize(
    ("plan", "rows", "code"),
    [
        (shop(ONE, now=1), [A], "before_now"),
        (shop(ONE, ([step((2, 2))], {"after": ["J1"]})), [A, B], "out_of_order"),
        (shop([*ONE, step((2, 2), min_wait=2.5)]), [A, SECOND], "wait_too_short"),
        (shop([*ONE, step((2, 2), max_wait=1.5)]), [A, SECOND], "wait_too_long"),
        (shop([step((1, 2), **HELD)], [step((2, 2), **HELD)], **CREW), [A, B], "resource_overused"),
        (
            shop((ONE, {"family": "b"}), machines={1: {"setups": {"a": {"b": 3}}, "last_family": "a"}}),
            [A],
            "setup_too_short",
        ),
        (
            shop([step((1, 2), **HELD)], resources=[{"id": "crew", "calendar": "days"}], **DAYS),
            [("J1", 1, "M1", 0, 10)],
            "resource_unavailable",
        ),
        (shop(ONE, machines={1: {"calendar": "days"}}, **DAYS), [("J1", 1, "M1", 1e6, 1e6 + 2)], "beyond_calendars"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_broken_rule_is_named(plan, rows, code):
    assert [fault.code for fault in evaluate(plan, *rows).violations] == [code]


@pytest.mark.parametrize(
    ("plan", "code", "path", "cause"),
    [
        (
            shop((ONE, {"after": ["J2"]}), (ONE, {"after": ["J1"]})),
            "cycle",
            "jobs[0].after",
            '"J1" after "J2" after "J1"',
        ),
        (shop((ONE, {"after": ["j1"]})), "unknown_job", "jobs[0].after[0]", '"J1"'),
        (shop([step((1, 2), **HELD)]), "unknown_resource", f"{FIRST}.uses.crew", "crew"),
        (shop([step((1, 2), uses={"crew": 2})], **CREW), "out_of_range", f"{FIRST}.uses.crew", "count is 1"),
        (shop([step((1, 2), max_wait=0)]), "conflicting_fields", f"{FIRST}.max_wait", "none before"),
        (
            shop([*ONE, step((1, 2), min_wait=2, max_wait=1)]),
            "conflicting_fields",
            "jobs[0].operations[1].max_wait",
            "below",
        ),
        (shop([*ONE, step((1, 2, 1), max_wait=1)], budget=1), "conflicting_fields", "budget", "max_wait"),
        (shop([step((1, 2, 1), **HELD)], budget=1, **CREW), "conflicting_fields", "budget", "uses"),
        (shop([step((1, 2), **HELD)], preemptive=True, **CREW), "conflicting_fields", "preemptive", "uses"),
        (shop([begun(1, 2, remaining=1)]), "conflicting_fields", f"{FIRST}.fixed.remaining", "now"),
        (
            shop([begun(1, 2) | HELD], [begun(2, 2) | HELD], **CREW),
            "fixed_clash",
            "jobs[1].operations[0].fixed.start",
            "2 of",
        ),
        (shop((ONE, {"due": "2027-02-30"}), **DATED), "invalid_date", "jobs[0].due", "exists"),
        (shop(ONE, now="2027-02-28", **DATED), "out_of_range", "now", "before the plan's start"),
        (shop(ONE, now="2027-03-28T02:30", timezone="Europe/Paris", **DATED), "invalid_time", "now", "skip"),
        (shop(ONE, now="2027-03-02T02:30Z", **DATED), "invalid_date", "now", "timezone"),
        (shop(ONE, start="2027-03-01"), "missing_field", "time_unit", "unit"),
        (shop(ONE, machines={1: {"calendar": "day"}}, **DAYS), "unknown_calendar", "machines[0].calendar", '"days"'),
        (shop(ONE, machines={1: {"calendar": "never"}}, **DAYS), "no_working_time", FIRST, "too little"),
        (
            shop((ONE, {"release": 1e9}), machines={1: {"calendar": "days"}}, **DAYS),
            "too_large",
            "calendars",
            "start closer",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_plan_is_refused_with_the_place_and_the_cause(plan, code, path, cause):
    with pytest.raises(InvalidInput) as error:
        SHOP.parse_plan(plan)
    assert found(error.value.faults) == [(code, path)]
    assert cause in error.value.faults[0].message


def test_a_wait_that_has_already_run_out_is_explained():
    result = solve(shop([begun(1, 4), step((2, 5), max_wait=2)], now=10))
    [shortfall] = result.report["shortfalls"]
    assert (result.status, shortfall["missing_time"]) == ("infeasible", 4)
    assert "must start by 6 to keep its max_wait of 2" in shortfall["message"]


@pytest.mark.parametrize("junk", [None, 1e9, "2999-01-01", [{}]])
def test_junk_in_any_place_is_refused_or_understood(junk):
    plan, refused = copy.deepcopy(floor_plan(1, EVERYTHING)), 0
    for calendar in plan["calendars"]:
        calendar["week"] = {"mon": calendar["week"]["mon"][:1]}
    for parent, key in list(places(plan)):
        kept, parent[key] = parent[key], junk
        try:
            SHOP.warnings(SHOP.parse_plan(plan))
        except InvalidInput:
            refused += 1
        parent[key] = kept
    assert refused > 40


@pytest.mark.parametrize("write", [plan_workbook, plan_zip])
def test_the_new_fields_come_back_from_their_sheets(write):
    assert_comes_back(floor_plan(1, EVERYTHING), write)


def test_a_thousand_operations_have_a_valid_schedule_at_once_and_soon_a_far_better_one():
    search = search_for(with_shop_floor_rules(with_waits_crews_and_assembly(job_shop(100, 10, 3))))
    incumbent = SharedIncumbent(search, built := build_shop(search.plan), dispatched(built, 0.3))
    incumbent.publish()
    first = search.best.objective
    LocalSearch(incumbent, 0).run(slices=20)
    incumbent.publish()
    assert search.objective == built.in_plan_units(incumbent.value) < 0.9 * first
