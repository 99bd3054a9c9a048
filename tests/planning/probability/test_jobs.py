"""What a job does around the search: progress, stopping, starts, other service levels, and what people see."""

import copy
import json
import re

import pytest

from app.files.plan_files import plan_workbook, plan_zip
from app.files.result_view import view_of
from app.files.sheets.grid import Reading
from app.files.sheets.reader import read_files
from app.planning.core.search import Search
from app.planning.core.views import Cell
from app.planning.kinds import KINDS, all_examples, parse_plan
from benchmarks import chance_plans
from tests.files.test_round_trip import assert_comes_back
from tests.manual import pages
from tests.planning.probability.chance_cases import (
    evaluate,
    knapsack,
    solve,
    stopped_at_once,
    tiny_coverage,
    tiny_network,
    tiny_plan,
    uniform,
)

EXAMPLES = ("order_acceptance", "site_selection", "line_inspection", "regional_network")
LARGER = {
    "service_level": lambda: chance_plans.knapsack(200, 1, 0),
    "coverage": lambda: chance_plans.interfaces(0.9, 0.95, 0),
    "hub_sizing": lambda: chance_plans.access_network(0.8, 0, sites=30, hubs=10),
}


def manual(kind):
    return pages(f"kinds/{kind.replace('_', '-')}.md", "methods/chance-constraints.md")


@pytest.fixture(scope="module", params=EXAMPLES)
def swept(request):
    raw = all_examples()[request.param]
    return raw, solve(raw, service_levels=[0.95, 0.5])


def test_an_example_lies_between_its_simpler_plans_and_a_lower_level_pays(swept):
    raw, result = swept
    sign, simpler = -1 if raw.get("sense") == "max" else 1, result.report["comparison"]
    assert (result.status, result.warnings) == ("optimal", [])
    assert sign * simpler["means"]["objective"] < sign * result.objective < sign * simpler["worst_case"]["objective"]
    low, own = result.report["service_levels"]
    assert (low["service_level"], low["status"], own["objective"]) == (0.5, "optimal", result.objective)
    assert sign * low["objective"] < sign * own["objective"]


def test_the_sweep_is_charted_and_every_table_is_whole(swept):
    raw, result = swept
    view = view_of(parse_plan(raw)[1], result)
    assert (view.charts[0].x, view.charts[0].series[-1].values[-1]) == ([50, 95], result.objective)
    assert all(len(series.values) == len(chart.x) for chart in view.charts for series in chart.series)
    tables = (*view.tables, *KINDS[raw["kind"]].summary(result))
    assert all(len(row) == len(table.columns) for table in tables for row in table.rows)


def test_a_solution_can_be_sent_back_and_compared(swept):
    raw, result = swept
    again = solve(raw, task="evaluate", solution=result.solution)
    assert (again.status, again.objective) == ("feasible", result.objective)
    other = solve(raw, task="evaluate", solution=result.report["comparison"]["worst_case"]["solution"])
    changes = KINDS[raw["kind"]].compare(result, other)
    assert changes["objective"]["change"] == pytest.approx(other.objective - result.objective)


def test_the_manual_explains_every_part_of_the_report_and_every_method(swept):
    raw, result = swept
    text = manual(raw["kind"]) + manual("service_level")
    assert [name for name in (*result.report, *KINDS[raw["kind"]].methods) if f"`{name}`" not in text] == []


@pytest.mark.parametrize("kind", LARGER)
def test_the_manuals_example_has_the_printed_optimum(kind):
    plan, printed = re.search(r"```json\n(.*?)```\s+The optimum is (\d+)", manual(kind), re.DOTALL).groups()
    assert solve(json.loads(plan)).objective == int(printed)


@pytest.mark.parametrize("name", EXAMPLES[::2])
def test_unticking_a_decision_changes_the_solution(name):
    raw = all_examples()[name]
    (kind, plan), solution = parse_plan(raw), solve(raw, method="fast").solution
    before = solve(raw, task="evaluate", solution=solution)
    cell = next(c for row in view_of(plan, before).tables[0].rows for c in row if isinstance(c, Cell) and c.value)
    kind.tables.change(copy.deepcopy(raw), solution, cell.edit, False)
    assert evaluate(raw, solution).objective < before.objective


@pytest.mark.parametrize("kind", LARGER)
def test_a_stop_at_the_first_plan_keeps_it(kind):
    raw = LARGER[kind]()
    kind, plan = parse_plan(raw)
    options = kind.parse_options({"service_levels": [0.6], "gap": 0})
    result = Search(kind, plan, options, lambda search: search.best and search.stop()).run()
    assert (result.status, result.stop_reason) == ("feasible", "stopped")
    assert evaluate(raw, result.solution).violations == []
    assert [warning.code for warning in result.warnings] == ["levels_left_out"]


def test_while_maximising_plans_only_rise_and_bounds_only_fall():
    (kind, plan), seen = parse_plan(LARGER["service_level"]()), []
    result = Search(kind, plan, kind.parse_options({}), lambda s: seen.append((s.objective, s.bound))).run()
    values, bounds = [value for value, _ in seen], [bound for _, bound in seen if bound is not None]
    assert (result.status, values, bounds) == ("optimal", sorted(values), sorted(bounds, reverse=True))
    assert values[0] < values[-1] <= bounds[-1]


def test_a_sweep_shows_the_level_at_which_an_infeasible_plan_becomes_possible():
    result = solve(knapsack([{"min": 1}], [uniform(0, 10)], 5, probability=0.9), service_levels=[0.5, 0.9])
    assert [point["status"] for point in result.report["service_levels"]] == ["optimal", "infeasible"]


def test_a_sweep_replaces_budgets_where_nothing_has_a_probability():
    result = solve(knapsack([3, 2, 1], [uniform(1, 3)] * 3, 5.5, budget=1), service_levels=[0.2, 0.9, 1])
    assert [point["objective"] for point in result.report["service_levels"]] == [6, 5, 3]


def test_hubs_are_not_sized_for_a_level_below_one_half():
    result = solve(tiny_network(2, 3), service_levels=[0.3, 0.6])
    assert [point["service_level"] for point in result.report["service_levels"]] == [0.6]
    assert [warning.code for warning in result.warnings] == ["levels_left_out"]


def test_a_start_that_no_longer_holds_is_repaired():
    plan = knapsack([3, 2, 1], [uniform(1, 3)] * 3, 5.5, probability=0.9)
    assert solve(plan, method="fast", solution={"values": {"1": 1, "2": 1, "3": 1, "gone": 1}}).objective == 5
    assert solve(tiny_network(0), solution={"hubs": {"1": "gone"}}).objective == solve(tiny_network(0)).objective


@pytest.mark.parametrize("write", [plan_workbook, plan_zip])
def test_plans_with_every_law_come_back_from_sheets(write):
    for plan in (*map(tiny_plan, range(12)), *map(tiny_coverage, range(6)), *map(tiny_network, range(2))):
        assert_comes_back(plan, write)


def test_orders_typed_in_a_planners_words_are_read():
    files = {
        "Plan.csv": "setting,value\nkind,service level\nsense,max\n",
        "Orders.csv": "Order,Margin\npumps,50\ngears,40\nvalves,20\n",
        "Resources.csv": "Resource,Available,Service level\nlathe,40,90%\n",
        "Loads.csv": "Resource,Order,Hours,Law,Low,High\nlathe,pumps,,uniform,12,22\nlathe,gears,,uniform,10,20\n"
        "lathe,valves,7,,,\n",
    }
    result = solve(read_files([(name, text.encode()) for name, text in files.items()], Reading()).document)
    assert (result.objective, result.report["probability"]) == (90, 0.98)


def test_a_job_that_is_stopped_at_once_still_has_the_plan_that_does_nothing():
    result = stopped_at_once(LARGER["service_level"]())
    assert (result.status, result.objective, result.report["probability"]) == ("feasible", 0, 1)


@pytest.mark.parametrize(("second", "header", "first"), [("binary", "Chosen", bool), ("integer", "Value", float)])
def test_the_column_of_decisions_holds_one_type(second, header, first):
    raw = knapsack([9, {"objective": 1, "type": second}], [1, 1], 3)
    kind, plan = parse_plan(raw)
    table = kind.tables.results(plan, solve(raw))[0]
    assert (table.columns[1], [type(row[1].value) for row in table.rows]) == (header, [first] * 2)
