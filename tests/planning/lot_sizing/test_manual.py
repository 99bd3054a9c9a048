"""The manual and the examples say what the code does."""

import json
import re
from pathlib import Path

import pytest

from app.planning.core.options import Options
from app.planning.core.search import Search
from app.planning.kinds import KINDS
from app.planning.lot_sizing.evaluation import check
from app.planning.lot_sizing.evaluation.report import causes, exceptions, obstacles, solution_warnings, waste
from app.planning.lot_sizing.kind import LOT_SIZING
from app.planning.lot_sizing.validation import date_faults, dated_warnings, plan_faults, plan_warnings
from docs import field_reference
from tests.manual import pages
from tests.planning.lot_sizing.by_hand import evaluate, found, paid, run

MANUAL = pages("kinds/lot-sizing.md", "reference/lot-sizing-report.md", "reference/lot-sizing-codes.md")
EXAMPLES = LOT_SIZING.examples()


@pytest.mark.parametrize("kind", KINDS.values(), ids=KINDS)
def test_the_field_reference_is_current(kind):
    written = field_reference.page_path(kind).read_text(encoding="utf-8")
    assert written == field_reference.page(kind), "Run `python -m docs.field_reference`."


def test_the_worked_example_has_the_printed_answer():
    plan = json.loads(re.search(r"```json\n(.*?)```", MANUAL, re.DOTALL)[1])
    assert plan == EXAMPLES["bakery"]
    result = Search(LOT_SIZING, LOT_SIZING.parse_plan(plan), Options()).run()
    assert (result.status, paid(result)) == ("optimal", pytest.approx({"setup": 80, "holding": 25}))
    assert "costs 105: 80 for four runs, and 25 for" in MANUAL
    rows = ("| {period} | {item} | {quantity:g} | {start:g} | {end:g} |\n".format(**r) for r in result.report["runs"])
    assert "".join(rows) in MANUAL


def test_the_worked_example_has_the_printed_alternatives():
    plan = EXAMPLES["bakery"]
    daily = [
        run(item["id"], day, units, "oven")
        for item in plan["items"]
        for day, units in zip(plan["periods"], item["demand"], strict=True)
    ]
    assert (evaluate(plan, *daily).objective, evaluate(plan, *daily).violations) == (120, [])
    runs = [("rye", "Mon", 70), ("walnut", "Mon", 32), ("rye", "Wed", 50), ("walnut", "Wed", 20)]
    alone = evaluate(plan, *(run(*each, "oven") for each in runs))
    assert (alone.objective, alone.report["lines"][0]["used"][0]) == (101, 112)
    assert found(alone.violations) == [("capacity_exceeded", "lines[0].capacity")]
    assert all(words in MANUAL for words in ("costs 120", "for 101 in all", "need 112 minutes"))


def keys_in(node):
    if isinstance(node, dict):
        return set(node).union(*map(keys_in, node.values()))
    return set().union(*map(keys_in, node)) if isinstance(node, list) else set()


def test_every_field_of_the_report_and_every_cost_is_explained():
    plan = EXAMPLES["fresh_food"]
    evaluation = evaluate(plan, *plan["fixed_runs"])
    assert [key for key in keys_in([evaluation.report, evaluation.costs]) if f"`{key}`" not in MANUAL] == []


ALONE = (check, date_faults, dated_warnings, exceptions, plan_faults, plan_warnings, solution_warnings, waste)


@pytest.mark.parametrize("modules", [(causes, obstacles), *zip(ALONE)], ids=lambda modules: modules[0].__name__)
def test_every_code_is_explained(modules):
    source = "".join(Path(module.__file__).read_text(encoding="utf-8") for module in modules)
    codes = re.findall(r'(?:code=|code, words = |_warning\(|\bfault\(|Cause\(|append\(\()\s*"(\w+)"', source)
    assert len(codes) >= 3
    assert [code for code in codes if f"`{code}`" not in MANUAL] == []


@pytest.mark.parametrize("name", sorted(EXAMPLES.keys() - {"dairy"}))
def test_a_small_example_raises_no_warning_and_serves_nearly_all_demand(name):
    result = Search(LOT_SIZING, LOT_SIZING.parse_plan(EXAMPLES[name]), Options(gap=0.03)).run()
    assert (result.status, result.warnings) == ("optimal", [])
    assert result.report["service_rate"] > 0.9
