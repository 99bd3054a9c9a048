"""A shop's sheets, tables and Gantt charts, and the edits that its cells offer."""

import copy
import itertools

import pytest

from app.files.plan_files import plan_workbook, plan_zip
from app.files.result_view import view_of
from app.files.sheets.grid import Reading
from app.files.sheets.reader import read_files
from app.planning.core.faults import InvalidInput
from app.planning.core.views import Cell, Edit
from app.planning.shop.kind import SHOP
from tests.files.test_round_trip import assert_comes_back
from tests.planning.shop.plans import evaluate, example_b, in_orders, shop, solve, step
from tests.planning.shop.test_enumeration import VARIANTS, tiny

PLAN = example_b(2)
RESULT = in_orders(PLAN, "21 31 12", "11 22 32")


@pytest.mark.parametrize("write", [plan_workbook, plan_zip])
def test_plans_with_every_rule_come_back_from_their_sheets(write):
    for variant in VARIANTS:
        assert_comes_back(tiny(variant, 0)[0], write)


def test_routings_typed_by_a_planner_are_a_plan():
    files = {
        "Plan.csv": "kind;shop\n",
        "Ressources.csv": "Ressource\nscie\ntour\n",
        "Ordres.csv": "OF;Échéance\nA;8\n",
        "Gammes.csv": "OF;Phase;Ressource;Durée\nA;1;scie;1,5\nA;2;tour;2\nA;2;scie;4\n",
    }
    plan = read_files([(name, text.encode()) for name, text in files.items()], Reading()).plan
    options = [[(each.machine, each.duration) for each in operation.options] for operation in plan.jobs[0].operations]
    assert (plan.jobs[0].due, options) == (8, [[("scie", 1.5)], [("tour", 2), ("scie", 4)]])


@pytest.mark.parametrize("variant", VARIANTS)
def test_the_gantt_chart_holds_all_the_work_and_no_two_bars_overlap(variant):
    raw = tiny(variant, 0)[0]
    result = solve(raw, threads=1)
    view = view_of(SHOP.parse_plan(raw), result)
    if result.status == "infeasible":
        assert view.charts == []
        return
    chart, machines = view.charts[0], result.report["machines"]
    for machine in machines:
        bars = sorted((bar.start, bar.end, bar.label) for bar in chart.bars if bar.lane == machine["machine"])
        assert all(before[1] <= after[0] for before, after in itertools.pairwise(bars))
        assert sum(end - start for start, end, label in bars if label[0] == "J") == pytest.approx(machine["work"])
    assert len(view.tables[0].rows) == len(result.solution["operations"])


def test_the_worst_case_chart_ends_at_the_promise_and_marks_what_is_late():
    [chart] = [each for each in SHOP.charts(SHOP.parse_plan(PLAN), RESULT) if each.subject == "In the worst case"]
    assert max(bar.end for bar in chart.bars) == chart.marks[0][0] == 30
    assert [(bar.label, bar.start, bar.end) for bar in chart.bars if bar.tone == "bad"] == [
        ("J2", 0, 8),
        ("J3", 18, 30),
    ]


def test_a_solution_that_does_not_match_its_plan_can_still_be_shown():
    view = view_of(SHOP.parse_plan(PLAN), evaluate(PLAN, ("J9", 1, "M1", 0, 1)))
    assert (view.status, view.charts, len(view.tables[0].rows)) == ("invalid", [], 1)


def after(*changes, plan=PLAN, result=RESULT):
    plan, solution = copy.deepcopy((plan, result.solution))
    for what, at, value in changes:
        SHOP.tables.change(plan, solution, Edit(what, at), value)
    return plan, solve(plan, task="evaluate", solution=solution)


def test_every_edit_on_offer_can_be_made_and_the_same_value_changes_nothing():
    cells = [cell for table in SHOP.tables.results(SHOP.parse_plan(PLAN), RESULT) for row in table.rows for cell in row]
    edits = [
        (c.edit.what, c.edit.at, 99 if c.value is None else c.value) for c in cells if isinstance(c, Cell) and c.edit
    ]
    assert {what for what, _, _ in edits} == {"start", "duration", "pin", "due"}
    result = after(*edits)[1]
    assert (result.status, result.objective) == ("feasible", 30)


def test_a_longer_duration_shifts_what_follows():
    result = after(("duration", ("J2", "1"), 5))[1]
    assert (result.status, result.report["makespan"], result.objective) == ("feasible", 25, 32)


def test_a_new_start_moves_one_operation_and_may_break_a_rule():
    assert [fault.code for fault in after(("start", ("J3", "2"), 12))[1].violations] == ["out_of_order"]
    assert after(("start", ("J3", "2"), 15))[1].report["makespan"] == 25


def test_a_pin_holds_in_the_next_solve_until_it_is_taken_out():
    pin = ("pin", ("J2", "1"), True)
    assert solve(after(pin)[0]).objective == 30
    assert solve(after(pin, ("pin", ("J2", "1"), False))[0]).objective == 28


def test_an_edit_that_names_nothing_is_refused():
    paused = shop([step((1, 1))], preemptive=True)
    for change, fields in (
        (("due", ("J9",), 1), {}),
        (("start", ("J1", "3"), 1), {}),
        (("paint", (), 1), {}),
        (("start", ("J1", "1"), 1), {"plan": paused, "result": solve(paused)}),
    ):
        with pytest.raises(InvalidInput, match="There is no"):
            after(change, **fields)
