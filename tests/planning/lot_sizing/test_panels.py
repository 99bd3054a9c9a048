"""What needs a planner today, the Gantt chart to work on, and its edits."""

import copy
import random

import pytest

from app.files.screen import screen_of
from app.planning.core.faults import InvalidInput
from app.planning.core.options import Options
from app.planning.core.search import Search
from app.planning.core.views import Edit
from app.planning.lot_sizing.kind import LOT_SIZING
from tests.planning.lot_sizing.by_hand import evaluate, plan_of, result_of, run
from tests.planning.lot_sizing.test_result_views import SAT, SUN, plant


def screen(plan, runs, *place):
    return screen_of(LOT_SIZING.parse_plan(plan), result_of(plan, *runs), *place)


def shapes(plan, runs, *place):
    return {shape.title: shape for shape in screen(plan, runs, *place).shapes}


def test_today_begins_with_the_exceptions_and_every_link_leads_somewhere():
    plan, runs = plant(), [run("A", SAT, 5)]
    plan["items"][0] |= {"safety_stock": 2, "shortfall_cost": 1}
    today = shapes(plan, runs)
    lost, low = today["What needs me today"].entries
    assert [(each.what, each.of.label, each.cost) for each in (lost, low)] == [
        ("Lost demand", "Custard", 9),
        ("Below target", "Custard", 6),
    ]
    assert [link.label for link in lost.related] == ["Gantt chart", "M", "Order SO1"]
    assert [(each.of.label, each.amount, each.unit) for each in today["Below safety stock"].entries] == [
        ("Custard", 2, "cases")
    ]
    heat = today["Load of lines and crews"].rows
    assert [(row.of.label, row.used[0], row.available[0], row.is_bottleneck) for row in heat] == [
        ("L", 5, 6, True),
        ("crew", 10, 18, False),
    ]
    for link in (lost.of, *lost.related, *(row.of for row in heat)):
        there = screen(plan, runs, link.part, link.subject)
        assert (there.part, there.subject, bool(there.shapes)) == (link.part, link.subject, True)


def test_an_exception_leads_to_the_part_of_the_gantt_chart_that_holds_its_cause(monkeypatch):
    monkeypatch.setattr("app.planning.lot_sizing.presentation.links.CELLS_AT_ONCE", 2)
    plan = plan_of([{}], periods=5, line={"capacity": 5, "max_overtime": 9, "overtime_cost": 1})
    today = shapes(plan, [run("A", 4, 7)])
    [overtime] = today["What needs me today"].entries
    [link] = overtime.related
    assert (overtime.what, overtime.begins, link.subject, link.slot, link.find) == ("Overtime", "4", "3", "4", "L")
    assert [each.subject for each in today["Load of lines"].column_links] == ["1", "1", "3", "3", "5"]


@pytest.mark.parametrize(
    ("message", "expected"),
    [
        ('"A" on line "L" in period "2027-03-15"', '"Custard" on line "Filler" on 2027-03-15'),
        ('In period "2027-03-16", or before period "2027-03-15"', "In the week from 2027-03-16, or before 2027-03-15"),
        ('Period "2027-03-23" is frozen.', 'Period "2027-03-23" is frozen.'),
        ('The supplier "A", the order "A" and period "9"', 'The supplier "A", the order "A" and period "9"'),
        ('"B" and "C" share a name', '"B" and "C" share a name'),
    ],
)
def test_messages_give_names_and_days_where_those_are_clear(message, expected):
    plan = plan_of([{"name": "Custard"}, {"name": "Plain"}, {"name": "Plain"}], line={"name": "Filler"})
    plan |= {"periods": ["2027-03-15", "2027-03-16", "2027-03-23"], "end": "2027-03-26"}
    assert LOT_SIZING.tables.plain_words(LOT_SIZING.parse_plan(plan))(message) == expected


def test_an_infeasible_plan_names_the_line_and_the_period_that_are_short():
    plan = LOT_SIZING.parse_plan(plan_of([{"demand": [130, 0]}], line={"name": "Oven"}))
    time, demand = screen_of(plan, Search(LOT_SIZING, plan, Options(time_limit=60)).run()).shapes
    assert [(each.what, each.of.label, each.when, each.amount) for each in time.entries] == [
        ("Short of time", "Oven", "1", 30)
    ]
    assert demand.entries[0].why.endswith("It is made on Oven.")


def test_the_board_follows_the_clock_and_shows_a_run_on_a_day_without_work():
    plan = plant()
    plan["calendars"][0]["closed"] = [SAT]
    [board] = screen(plan, [run("A", SAT, 1), run("A", SUN, 5)], "Gantt chart").shapes
    closed, timed = ([(round(24 * a), round(24 * b)) for a, b in task.work] for task in board.tasks)
    assert (board.first_day, closed, timed) == (SAT, [(0, 24)], [(30, 34), (36, 37)])
    assert (board.tasks[1].rate, [(each.slot, each.tone) for each in board.alerts]) == (24, [(SAT, "bad")])


def test_a_large_board_comes_some_periods_at_a_time(monkeypatch):
    monkeypatch.setattr("app.planning.lot_sizing.presentation.links.CELLS_AT_ONCE", 2)
    shown = screen(plan_of([{}], periods=5), [run("A", t, 1) for t in range(1, 6)], "Gantt chart", "3")
    assert [each.name for each in shown.subjects] == ["1 to 2", "3 to 4", "5"]
    assert ([task.slot for task in shown.shapes[0].tasks], len(shown.shapes[0].slots)) == (["3", "4"], 5)


def edited(plan, runs, *changes):
    plan, solution = copy.deepcopy((plan, {"runs": runs}))
    settled = [LOT_SIZING.tables.change(plan, solution, Edit(what, at), value) for what, at, value in changes]
    return plan, solution["runs"], settled[-1]


def order_of(runs):
    return [each["item"] + each["period"] for each in sorted(runs, key=lambda each: each["period"])]


THREE = plan_of([{}, {}, {}], periods=2)
RUNS = [run("A", 1, 5), run("B", 1, 5), run("C", 2, 5), run("A", 2, 7)]


@pytest.mark.parametrize(
    ("at", "place", "expected"),
    [
        (("1", "A", "1", "L", "1"), 1, ["B1", "A1", "C2", "A2"]),
        (("1", "B", "1", "L", "2"), 0, ["A1", "B2", "C2", "A2"]),
        (("1", "B", "1", "L", "2"), 1, ["A1", "C2", "B2", "A2"]),
        (("2", "C", "1", "L", "1"), 9, ["A1", "B1", "C1", "A2"]),
        (("2", "A", "1", "L", "1"), 2, ["B1", "A1", "C2"]),
    ],
)
def test_a_run_goes_where_it_is_put_and_nothing_is_lost(at, place, expected):
    _, runs, _ = edited(THREE, RUNS, ("move", ("L", *at), place))
    assert (order_of(runs), sum(each["quantity"] for each in runs)) == (expected, 22)


@pytest.mark.parametrize("seed", range(12))
def test_no_other_place_is_cheaper_and_the_settled_edit_does_the_same(seed):
    draw, names = random.Random(seed), "ABCDE"
    times, costs = ({a: {b: draw.randint(0, 9) for b in names if b != a} for a in names} for _ in range(2))
    line = {"changeovers": times, "changeover_costs": costs, "carry_over": bool(seed % 2), "last_item": "C"}
    line |= {"capacity": 25, "max_overtime": 99, "overtime_cost": 3, "time_cost": 1, "uses": {"crew": 2}}
    plan = plan_of([{}] * 5, periods=3, line=line, resources=[{"id": "crew", "capacity": 999, "time_cost": 0.5}])
    runs = [run("A", 1, 5), run("B", 1, 5), run("C", 1, 5), run("D", 3, 5), run("E", 3, 5)]
    if seed % 3:
        runs = runs[:4]
        change = "made", ("L", "E", "1"), 5
    else:
        change = "move", ("L", "3", "E", "1", "L", "1"), True
    _, placed, (edit, value) = edited(plan, runs, change)
    every = [evaluate(plan, *runs[:k], run("E", 1, 5), *runs[k:4]).objective for k in range(4)]
    assert evaluate(plan, *placed).objective == min(every)
    assert (value is not True, edited(plan, runs, (edit.what, edit.at, value))[1]) == (True, placed)


def test_a_pin_goes_with_its_run_and_pinned_runs_take_their_new_order():
    pins = [("pin", ("L", "1", "B", "1"), True), ("pin", ("L", "2", "C", "1"), True)]
    plan, runs, _ = edited(THREE, RUNS, *pins, ("move", ("L", "2", "C", "1", "L", "1"), 0))
    assert (order_of(plan["fixed_runs"]), evaluate(plan, *runs).violations) == (["C1", "B1"], [])
    plan, runs, _ = edited(plan, runs, ("resize", ("L", "1", "C", "1"), 8), ("remove", ("L", "1", "B", "1"), True))
    assert (plan["fixed_runs"], order_of(runs)) == ([run("C", 1, 8)], ["C1", "A1", "A2"])


def test_a_move_that_cannot_be_made_says_why():
    plan = THREE | {"lines": [*THREE["lines"], {"id": "K", "capacity": 9}], "fixed_runs": [run("A", 2, 7)]}
    for to, words in (
        (("K", "1"), "does not make"),
        (("L", "2"), "There is a pinned run"),
        (("L", "9"), "There is no"),
    ):
        with pytest.raises(InvalidInput, match=words):
            edited(plan, RUNS, ("move", ("L", "1", "A", "1", *to), 0))
