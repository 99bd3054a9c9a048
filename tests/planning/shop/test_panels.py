"""What needs a shop's planner today, and the edits of its Gantt chart."""

import copy

import pytest

from app.files.screen import screen_of
from app.planning.core.faults import InvalidInput
from app.planning.core.views import Edit
from app.planning.shop.kind import SHOP
from tests.planning.shop.plans import solve


def job(name, *route, **more):
    operations = [{"options": [{"machine": m, "duration": d} for m, d in each.items()]} for each in route]
    return {"id": name, "operations": operations, **more}


PLAN = {
    "kind": "shop",
    "minimize": "weighted_tardiness",
    "machines": [{"id": "saw"}, {"id": "lathe"}],
    "jobs": [job("A", {"saw": 4}, {"lathe": 2}, due=5), job("B", {"saw": 2, "lathe": 3}, due=2, weight=3)],
}
DATED = PLAN | {"start": "2027-03-27T22:00", "time_unit": "hour", "timezone": "Europe/Paris"}
SOLUTION = {
    "operations": [
        {"job": "A", "operation": 1, "machine": "saw", "start": 0, "end": 4},
        {"job": "A", "operation": 2, "machine": "lathe", "start": 4, "end": 6},
        {"job": "B", "operation": 1, "machine": "saw", "start": 4, "end": 6},
    ]
}


def after(*changes, plan=PLAN):
    """The plan, and each operation's machine and start. The timetable must keep every rule."""
    plan, solution = copy.deepcopy((plan, SOLUTION))
    for what, at, value in changes:
        SHOP.tables.change(plan, solution, Edit(what, at), value)
    assert SHOP.check(SHOP.parse_plan(plan), SHOP.parse_solution(solution)).violations == []
    return plan, {
        f"{each['job']}{each['operation']}": (each["machine"], each["start"]) for each in solution["operations"]
    }


def shapes(plan, part=None):
    return screen_of(SHOP.parse_plan(plan), solve(plan, task="evaluate", solution=SOLUTION), part).shapes


@pytest.mark.parametrize("plan", [PLAN, DATED])
def test_today_lists_the_late_jobs_dearest_first_and_the_heat_map_holds_all_the_work(plan):
    late, heat = shapes(plan)
    assert [(each.of.label, each.amount, each.cost) for each in late.entries] == [("B", 4, 12), ("A", 1, 1)]
    end, start = ("2027-03-28 05:00", "2027-03-28 03:00") if plan is DATED else (6, 4)
    assert late.entries[0].why == f"It ends at {end}. It waits until it starts on saw at {start}."
    assert [(row.of.label, sum(row.used), sum(row.available), row.is_bottleneck) for row in heat.rows] == [
        ("saw", 6, 6, True),
        ("lathe", 2, 6, False),
    ]


def test_a_job_of_one_operation_goes_by_that_name():
    plan = copy.deepcopy(PLAN)
    for each in plan["jobs"]:
        each["operations"][0]["name"] = "Custard"
    [board] = shapes(plan, "Gantt chart")
    assert [each.name for each in board.choices] == ["A", "Custard"]
    assert sorted(each.detail for each in board.tasks) == ["B", "Custard (operation 1)", "operation 2"]
    assert shapes(plan)[0].entries[0].of.label == "Custard (B)"


def test_a_moved_operation_takes_its_place_and_the_others_shift():
    expected = {"B1": ("saw", 0), "A1": ("saw", 2), "A2": ("lathe", 6)}
    assert (
        after(("move", ("B", "1", "saw", "all"), 0))[1] == after(("move", ("A", "1", "saw", "all"), 1))[1] == expected
    )
    assert after(("move", ("B", "1", "lathe", "all"), True))[1]["B1"] == ("lathe", 0)


def test_an_operation_that_is_put_at_a_time_stays_there_through_later_edits():
    changes = ("move_to_time", ("B", "1", "lathe"), 9), ("resize", ("A", "1"), 1)
    assert after(*changes)[1] == {"A1": ("saw", 0), "A2": ("lathe", 1), "B1": ("lathe", 9)}


def test_the_axis_is_the_local_clock_when_the_clocks_go_forward():
    [board] = shapes(DATED, "Gantt chart")
    assert (board.first_day, [round(24 * edge) for edge in board.tasks[1].work[0]]) == ("2027-03-27", [27, 29])
    assert after(("move_to_time", ("B", "1", "saw"), 1.25), plan=DATED)[1]["B1"] == ("saw", 7)


def test_a_pin_goes_with_its_operation():
    plan, _ = after(("pin", ("B", "1"), True), ("move", ("B", "1", "lathe", "all"), 0))
    assert plan["jobs"][1]["operations"][0]["fixed"] == {"machine": "lathe", "start": 0}


def test_a_job_can_be_added_and_removed():
    plan, starts = after(("add", ("B", "lathe", "all"), 1), ("remove", ("A", "2"), True))
    assert ([each["id"] for each in plan["jobs"]], starts) == (
        ["B", "B (2)"],
        {"B1": ("saw", 0), "B (2)1": ("lathe", 0)},
    )


def test_in_a_flow_shop_with_one_order_the_whole_job_moves():
    plan = PLAN | {"permutation": True, "jobs": [job(name, {"saw": 2}, {"lathe": 1}) for name in "AB"]}
    places = (("A", 1, "saw", 0, 2), ("A", 2, "lathe", 2, 3), ("B", 1, "saw", 2, 4), ("B", 2, "lathe", 4, 5))
    solution = {"operations": [dict(zip(SOLUTION["operations"][0], each, strict=True)) for each in places]}
    SHOP.tables.change(plan, solution, Edit("move", ("B", "2", "lathe", "all")), 0)
    assert {(each["job"], each["start"]) for each in solution["operations"]} == {("B", 0), ("B", 2), ("A", 2), ("A", 4)}


def test_a_move_that_cannot_be_made_says_why():
    with pytest.raises(InvalidInput, match="cannot run on"):
        after(("move", ("A", "1", "lathe", "all"), 0))
    waiting = PLAN | {"jobs": [PLAN["jobs"][0], PLAN["jobs"][1] | {"after": ["A"]}]}
    with pytest.raises(InvalidInput, match="would wait for an operation that waits for it"):
        after(("move", ("B", "1", "saw", "all"), 0), plan=waiting)
