"""The worked examples of the planners' pages cost what the pages say."""

import json
import re

import pytest

from app.files.plan_files import plan_zip
from app.files.sheets.grid import Reading
from app.files.sheets.reader import read_files
from app.planning.core.options import Options
from app.planning.core.search import Search
from app.planning.lot_sizing.kind import LOT_SIZING
from tests.manual import pages

TEXT = pages("kinds/lot-sizing.md", "kinds/lot-sizing-*.md")
COST = r"costs \*\*([0-9,]+)\*\*"


def changed(node, field, value):
    if isinstance(node, dict):
        return {name: value if name == field else changed(part, field, value) for name, part in node.items()}
    return [changed(part, field, value) for part in node] if isinstance(node, list) else node


def printed_costs():
    """Each plan with the cost in the paragraph below it, and again for each sentence "With `field: value` it costs"."""
    for block, below in re.findall(r"(?s)```json\n(.*?)```\n\n(.*?)\n\n", TEXT):
        plan, words = json.loads(block), " ".join(below.split())
        name = plan["items"][0]["id"]
        for cost in re.findall(f"best plan {COST}", words):
            yield pytest.param(plan, cost, id=name)
        for change, cost in re.findall(f"With `([^`]+)` it {COST}", words):
            [(field, value)] = json.loads(f"{{{change}}}").items()
            assert changed(plan, field, value) != plan
            yield pytest.param(changed(plan, field, value), cost, id=f"{name} with another {field}")


EXAMPLES = list(printed_costs())


def test_every_cost_in_bold_is_tried():
    assert len(EXAMPLES) == len(re.findall(r"\*\*[0-9,]+\*\*", TEXT)) > 10


@pytest.mark.parametrize(("plan", "cost"), EXAMPLES)
def test_a_worked_example_has_the_printed_cost(plan, cost):
    result = Search(LOT_SIZING, LOT_SIZING.parse_plan(plan), Options(method="mip", gap=0)).run()
    assert (result.status, result.objective) == ("optimal", pytest.approx(float(cost.replace(",", "")), abs=0.01))


def test_the_export_in_the_daily_guide_updates_the_dairy_with_the_warnings_that_it_lists():
    guide = pages("guides/daily-planning.md")
    export = re.search(r"(?s)```csv\n(.*?)```", guide)[1].encode()
    dairy = read_files([("dairy", plan_zip(LOT_SIZING.examples()["dairy"]))], Reading()).document
    updated = read_files([("open-orders.csv", export)], Reading(), dairy)
    assert [order.id for order in updated.plan.orders] == ["SO-6001", "SO-6001/2", "SO-5990"]
    assert {warning.code for warning in updated.warnings} == {"ids_numbered", "orders_dropped", "overdue_order"}
