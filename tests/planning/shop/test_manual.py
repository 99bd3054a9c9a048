"""The manual and the example say what the code does."""

import json
import re

import pytest

from app.files.shop_formats import SHOP_READERS
from app.planning.core.faults import InvalidInput
from app.planning.shop.kind import SHOP
from tests.manual import pages
from tests.planning.shop.plans import example_b, shop, solve, step

MANUAL = pages("kinds/shop.md", "kinds/shop-floor.md", "methods/shop.md")


@pytest.mark.parametrize("budget", [0, 2])
def test_the_worked_example_has_the_printed_orders_and_figures(budget):
    plan = json.loads(re.search(r"```json\n(.*?)```", MANUAL, re.DOTALL)[1])
    report = solve(plan, task="evaluate", solution=solve(plan | {"budget": budget}).solution).report
    orders = [", ".join(o["job"] for o in report["operations"] if o["machine"] == name) for name in ("saw", "drill")]
    cells = (f"`budget` {budget}", *orders, f"{report['makespan']:g}", f"{report['promised_finish']:g}")
    assert f"| {' | '.join(cells)} |" in MANUAL


def test_the_chair_is_made_at_the_printed_times():
    result = solve(json.loads(re.findall(r"```json\n(.*?)```", MANUAL, re.DOTALL)[1]))
    starts = {(each["job"], each["operation"]): each["starts_at"][11:16] for each in result.report["operations"]}
    assert (result.status, starts["frame", 2], starts["chair", 1]) == ("optimal", "12:00", "14:00")
    assert f"ends at `{result.report['ends_at']}`" in MANUAL
    assert [name for name in result.report if f"`{name}`" not in MANUAL] == []
    assert [each["job"] for each in result.report["critical_path"]] == ["seat", "frame", "chair"]


def test_every_part_of_the_report_and_every_method_and_format_is_explained():
    names = (*solve(example_b(1)).report, *SHOP.methods, *SHOP_READERS)
    assert [name for name in names if f"`{name}`" not in MANUAL] == []


def test_seven_machines_with_100_operations_can_each_have_a_budget_of_4():
    def plan(count):
        route = [step((m, 1, 1)) for m in range(1, 11)]
        return shop(*[route, route[::-1]] * 5, machines={m: {"budget": 4} for m in range(1, count + 1)})

    assert len(SHOP.parse_plan(plan(7)).jobs) == 10
    with pytest.raises(InvalidInput, match="fewer machines"):
        SHOP.parse_plan(plan(8))


def test_the_machine_shop_keeps_every_due_time_and_raises_no_doubt():
    result = solve(SHOP.examples()["machine_shop"])
    assert (result.status, result.warnings) == ("optimal", [])
    assert result.report["makespan"] < result.report["promised_finish"] == result.objective
    assert not any(job["worst_tardiness"] for job in result.report["jobs"])
