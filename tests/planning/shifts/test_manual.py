"""The manual and the example say what the code does."""

import json
import re

from app.planning.shifts.kind import SHIFTS
from tests.manual import pages
from tests.planning.shifts.jobs import evaluate, hourly, shift, solve

MANUAL = pages("kinds/shifts.md", "methods/shifts.md", "kinds/shifts-service.md")


def test_the_worked_example_has_the_printed_figures():
    result = solve(json.loads(re.search(r"```json\n(.*?)```", MANUAL, re.DOTALL)[1]))
    figures, printed = result.report["value_of_planning"], re.findall(r"\| `(\w+)` \| (\d+) \|", MANUAL)
    assert len(printed) == 5
    assert [figures[name] for name, _ in printed] == [int(value) for _, value in printed]
    assert (result.report["staff"], figures["mean_demand_shifts"]) == (4, [shift(0, 3, "desk")])


def test_every_part_of_the_report_and_every_method_is_explained():
    report = evaluate(hourly([1, 1, 1]), shift(0)).report
    assert [name for name in (*report, *report["coverage"], *SHIFTS.methods) if f"`{name}`" not in MANUAL] == []


def test_the_call_centre_is_staffed_well_and_raises_no_doubt_about_its_plan():
    result = solve(SHIFTS.examples()["call_centre"], gap=0.02)
    assert (result.status, [warning for warning in result.warnings if warning.path]) == ("optimal", [])
    assert result.report["coverage_rate"] > 0.95
    assert result.report["value_of_planning"]["saving"] > 0


def test_the_example_of_a_service_level_needs_the_stated_agents_and_every_figure_is_explained():
    page = pages("kinds/shifts-service.md")
    result = solve(json.loads(re.search(r"```json\n(.*?)```", page, re.DOTALL)[1]))
    assert f"of the {result.report['staff']} needed" in page
    assert [name for name in result.report["service"] if f"`{name}`" not in page] == []
