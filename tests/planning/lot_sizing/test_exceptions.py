"""Customer orders, purchases, exceptions and their causes, and the warnings that depend on a solution."""

import pytest

from app.planning.core.options import Options
from app.planning.core.search import Search
from app.planning.lot_sizing.evaluation.report.exceptions import MOST_EXCEPTIONS
from app.planning.lot_sizing.kind import LOT_SIZING
from app.runner import with_report
from tests.planning.lot_sizing.by_hand import evaluate, found, order, plan_of, result_of, run
from tests.planning.lot_sizing.tiny_plants import tiny_plant

DAYS = ["2027-03-15", "2027-03-16", "2027-03-17", "2027-03-18"]


def fields(entries, *names):
    return [tuple(entry.get(name) for name in names) for entry in entries]


def test_orders_share_a_shortage_by_priority_and_then_by_due_date():
    weeks = ["2027-03-15", "2027-03-22"]
    orders = [
        {"id": "none", "due": "2027-03-15"},
        {"id": "friday", "due": "2027-03-19", "priority": 2},
        {"id": "tuesday", "due": "2027-03-16", "priority": 2},
        {"id": "first", "due": "2027-03-21", "priority": 1},
        {"id": "may", "due": "2027-05-03"},
    ]
    item = {"demand": [50, 0], "backlog_cost": 1, "lost_sale_cost": 9}
    plan = plan_of([item], periods=weeks, orders=[each | {"item": "A", "quantity": 10} for each in orders])
    report = evaluate(plan, run("A", weeks[0], 24), run("A", weeks[1], 9)).report
    assert fields(report["orders"], "id", "status", "on_time", "late", "short", "served_by") == [
        ("first", "on_time", 10, 0, 0, weeks[0]),
        ("tuesday", "on_time", 10, 0, 0, weeks[0]),
        ("friday", "late", 4, 6, 0, weeks[1]),
        ("none", "short", 0, 3, 7, weeks[1]),
        ("may", "after_horizon", 0, 0, 0, None),
    ]
    assert [each["cause"] for each in report["orders"]] == [None, None, "not_planned", "not_planned", None]


def test_an_overdue_order_is_late_even_if_it_is_served_at_once():
    plan = plan_of(
        [{"initial_stock": 5}], periods=DAYS, orders=[{"id": "o", "item": "A", "due": "2027-03-01", "quantity": 5}]
    )
    assert fields(evaluate(plan).report["orders"], "status", "late", "cause") == [("late", 5, "overdue")]


def test_exceptions_come_dearest_first_and_join_periods_in_a_row():
    items = [
        {"demand": [3, 4, 0, 1], "lost_sale_cost": 10},
        {"demand": [5, 0, 0, 0], "backlog_cost": 4},
        {"safety_stock": [0, 2, 6, 0], "shortfall_cost": 2},
        {"initial_stock": 8, "shelf_life": 0, "waste_cost": 1},
        {"demand": [0, 0, 0, 2]},
    ]
    line = {"capacity": [0, 0, 2, 0], "max_overtime": [0, 0, 3, 0], "overtime_cost": 1}
    report = evaluate(plan_of(items, line=line, product={"unit_cost": 2}), run("B", 3, 5)).report
    assert fields(report["exceptions"], "type", "id", "period", "until", "amount", "cost", "cause") == [
        ("lost", "E", "4", "4", 2, None, "capacity"),
        ("lost", "A", "1", "2", 7, 70, "capacity"),
        ("late", "B", "1", "2", 5, 40, "capacity"),
        ("waste", "D", "1", "1", 8, 24, "opening_stock"),
        ("below_target", "C", "2", "3", 6, 16, "capacity"),
        ("lost", "A", "4", "4", 1, 10, "capacity"),
        ("overload", "L", "3", "3", 3, 3, "overtime"),
    ]
    assert report["waste_value"] == 24


def test_the_cheapest_exceptions_are_counted():
    demand = [units for n in range(MOST_EXCEPTIONS + 2) for units in (n + 1, 0)]
    report = evaluate(plan_of([{"demand": demand, "lost_sale_cost": 1}], lines=[])).report
    assert [each["cost"] for each in report["exceptions"]] == list(range(MOST_EXCEPTIONS + 2, 2, -1))
    assert report["exceptions_left_out"] == 2


def custard(base=None, tanks=None, **more):
    """100 cases of A take 300 of B, which the line T makes at 0.9 a unit."""
    items = [{"demand": [100], "lost_sale_cost": 14, "recipe": {"B": 3}}, base or {}]
    tank = {"item": "B", "unit_time": 0.1, "unit_cost": 0.9}
    lines = [{"id": "L", "capacity": 1000, "products": [{"item": "A", "unit_time": 1, "setup_cost": 30}]}]
    return plan_of(items, [*lines, {"id": "T", "capacity": 1000, "products": [tank], **(tanks or {})}], **more)


def bought(**material):
    item = {"demand": [100], "lost_sale_cost": 14, "recipe": {"M": 3}}
    return plan_of([item], materials=[{"id": "M", "unit_cost": 0.9, **material}])


CAUSES = {
    "a bought lot": (bought(lot_size=3000), "lot_rule", {"material": "M"}, "comes in lots of 3,000"),
    "a minimum order": (bought(min_order=2000, unit="l"), "lot_rule", {"material": "M"}, "minimum order is 2,000 l"),
    "a tank": (custard({"lot_multiple": 3000}), "lot_rule", {"component": "B"}, "is made in lots of 3,000"),
    "a component's line": (custard(tanks={"capacity": 20}), "capacity", {"component": "B", "line": "T"}, "needs 30"),
    "a tank that takes too long": (
        custard({"lot_multiple": 900}, {"capacity": 60}),
        *("capacity", {"component": "B", "line": "T"}, "lots of 900"),
    ),
    "a component's quarantine": (custard({"lead_time": 1}), "lead_time", {"component": "B"}, "lead time of 1"),
    "a component's crew": (
        custard(tanks={"uses": {"crew": 2}}, resources=[{"id": "crew", "capacity": 50}]),
        *("resource", {"component": "B", "resource": "crew"}, "has 50 of time left"),
    ),
    "a component's supplier": (
        custard({"recipe": {"M": 2}}, materials=[{"id": "M", "lead_time": 1, "supplier": "Farm"}]),
        *("supplier_lead_time", {"component": "B", "material": "M"}, 'lack 600 of "M". The supplier "Farm"'),
    ),
    "a line that cannot make both": (
        plan_of([{"demand": [30], "lost_sale_cost": 9, "recipe": {"B": 3}}, {}]),
        *("capacity", {"component": "B", "line": "L"}, "has 70 of time left"),
    ),
    "the changeover from the carried item": (
        plan_of(
            [{"demand": [50], "lost_sale_cost": 9}, {}],
            line={"carry_over": True, "last_item": "B", "changeovers": {"B": {"A": 60}}},
        ),
        *("capacity", {"line": "L"}, "needs 110"),
    ),
    "a closed day": (
        plan_of(
            [{"demand": [5], "lost_sale_cost": 9}],
            periods=DAYS[:1],
            time_unit="hour",
            calendars=[{"id": "C"}],
            line={"capacity": None, "calendar": "C"},
        ),
        *("capacity", {"line": "L"}, "is closed"),
    ),
    "nothing": (custard({"lot_multiple": 400}), "not_planned", {"line": "L"}, "would pay"),
}


@pytest.mark.parametrize("story", CAUSES)
def test_a_cause_goes_down_the_bill_of_materials(story):
    plan, cause, culprits, words = CAUSES[story]
    [shortage] = evaluate(plan).report["shortages"]
    named = {part: shortage[part] for part in ("line", "material", "component", "resource") if shortage.get(part)}
    assert (shortage["cause"], named) == (cause, culprits)
    assert words in shortage["message"]


def test_a_bill_of_any_depth_has_a_cause():
    items = [{"id": f"I{n}", "recipe": {f"I{n + 1}": 1}} for n in range(400)] + [{"id": "I400"}]
    items[0] |= {"demand": 1, "lost_sale_cost": 5}
    line = {"id": "L", "capacity": 1, "products": [{"item": item["id"]} for item in items[:-1]]}
    [shortage] = evaluate({"kind": "lot_sizing", "periods": 1, "items": items, "lines": [line]}).report["shortages"]
    assert shortage["cause"] == "component"


WASTE = {
    "a tank": ({"lot_multiple": 30}, {}, "lot_rule", "lots of 30"),
    "a minimum lot": ({"min_lot": 30}, {}, "lot_rule", "minimum lot of 30"),
    "a fixed run": ({}, {"fixed_runs": [run("A", 1, 30)]}, "frozen", "is fixed"),
    "a target": ({"safety_stock": 20}, {}, "safety_stock", "held for the target"),
    "no reason": ({}, {}, "surplus", "run of 30"),
}


@pytest.mark.parametrize("story", WASTE)
def test_the_cause_of_waste(story):
    item, more, cause, words = WASTE[story]
    report = evaluate(plan_of([{"demand": [10, 0], "shelf_life": 1, **item}], **more), run("A", 1, 30)).report
    [waste] = [each for each in report["exceptions"] if each["type"] == "waste"]
    assert (waste["amount"], waste["cause"]) == (20, cause)
    assert words in waste["message"]


def test_the_waste_of_a_material_names_its_minimum_order():
    plan = bought(min_order=500, shelf_life=0)
    [waste] = evaluate(plan, run("A", 1, 100), deliveries=[order(1, 500)]).report["exceptions"]
    assert (waste["of"], waste["cost"], waste["cause"]) == ("material", 180, "lot_rule")
    assert "minimum order is 500" in waste["message"]


def test_an_optimal_solution_of_a_real_plant_is_never_told_that_one_more_run_would_pay():
    causes = set()
    for seed in range(40):
        result = Search(
            LOT_SIZING, LOT_SIZING.parse_plan(tiny_plant(seed)), Options(method="mip", solver="highs", gap=0)
        ).run()
        causes |= {each["cause"] for each in result.report.get("exceptions", ())}
    assert "not_planned" not in causes
    assert {"capacity", "cost", "lot_rule"} <= causes


def test_purchases_come_by_the_day_to_order():
    materials = [
        {"id": "M", "supplier": "Farm", "unit": "l", "lot_size": 10, "unit_cost": 2, "order_cost": 5},
        {"id": "N", "lead_time": {"days": 9}},
    ]
    plan = plan_of([{"recipe": {"M": 1, "N": 1}}], periods=[*DAYS[:2], "2027-03-29"], materials=materials)
    deliveries = [order("2027-03-29", 3), order("2027-03-29", 7, "N"), order(DAYS[1], 1, "N")]
    purchases = evaluate(plan, deliveries=deliveries).report["purchases"]
    assert fields(purchases, "material", "supplier", "quantity", "unit", "cost", "order_on", "needed_on") == [
        ("N", None, 1, None, 0, None, DAYS[1]),
        ("N", None, 7, None, 0, "2027-03-20", "2027-03-29"),
        ("M", "Farm", 30, "l", 65, "2027-03-29", "2027-03-29"),
    ]


@pytest.mark.parametrize(("later_run", "wanted"), [(40, [(DAYS[2], DAYS[0], 10, ["A"])]), (50, [])])
def test_an_open_order_is_wanted_sooner_unless_other_runs_need_all_of_it(later_run, wanted):
    material = {"id": "M", "lead_time": {"days": 3}, "receipts": [0, 0, 50, 0]}
    item = {"demand": [10, 0, later_run, 0], "lost_sale_cost": 5, "recipe": {"M": 1}}
    report = evaluate(plan_of([item], periods=DAYS, materials=[material]), run("A", DAYS[2], later_run)).report
    assert fields(report["shortages"], "cause") == [("supplier_lead_time",)]
    assert fields(report["expedite"], "due", "needed_on", "needed", "items") == wanted


@pytest.mark.parametrize(
    ("line", "first_run", "warns"),
    [({}, 50, True), ({}, 40, False), ({"carry_over": False}, 100, False), ({"carry_over": True}, 100, False)],
)
def test_a_changeover_that_hides_between_two_periods(line, first_run, warns):
    plan = plan_of([{}, {}], periods=2, line={"changeovers": {"A": {"B": 60}}, **line})
    warnings = evaluate(plan, run("A", 1, first_run), run("B", 2, 10)).warnings
    assert found(warnings) == [("changeover_between_periods", "lines[0].carry_over")] * warns


@pytest.mark.parametrize(("sequence", "stock", "warns"), [("AB", 0, True), ("BA", 0, False), ("AB", 10, False)])
def test_a_parent_that_runs_before_its_component(sequence, stock, warns):
    plan = plan_of([{"recipe": {"B": 1}}, {"initial_stock": stock}])
    warnings = evaluate(plan, *(run(item, 1, 10) for item in sequence)).warnings
    assert found(warnings) == [("parent_before_component", "items[1].lead_time")] * warns


@pytest.mark.parametrize(("opens", "warns"), [("06:30", True), ("07:00", False)])
def test_a_parent_on_another_line_goes_by_the_clock(opens, warns):
    plan = custard(periods=DAYS[:1], time_unit="minute")
    plan["calendars"] = [{"id": name, "week": {"mon": [[at, "22:00"]]}} for name, at in (("L", opens), ("T", "06:00"))]
    plan["lines"] = [line | {"capacity": None, "calendar": line["id"]} for line in plan["lines"]]
    assert bool(evaluate(plan, run("A", DAYS[0], 100), run("B", DAYS[0], 600, "T")).warnings) == warns


@pytest.mark.parametrize(("last_run", "keep", "warns"), [(0, False, True), (10, False, False), (0, True, False)])
def test_stock_that_is_drained_at_the_end(last_run, keep, warns):
    item = {"demand": [10, 10], "initial_stock": 20, "safety_stock": 10, "shortfall_cost": 1}
    warnings = evaluate(plan_of([item], keep_closing_stock=keep), *[run("A", 2, last_run)] * bool(last_run)).warnings
    assert found(warnings) == [("stock_drained", "keep_closing_stock")] * warns


def test_a_result_has_the_warnings_of_its_solution_once_whenever_its_report_is_made():
    plan = plan_of([{"recipe": {"B": 1}}, {}])
    runs = [run("A", 1, 1), run("B", 1, 1)]
    search = Search(LOT_SIZING, LOT_SIZING.parse_plan(plan), Options())
    search.offer(LOT_SIZING.parse_solution({"runs": runs}))
    for result in (result_of(plan, *runs), search.result(), with_report(search.result(report=False), plan)):
        assert [warning.code for warning in with_report(result, plan).warnings] == ["parent_before_component"]
        assert "warnings" not in result.report
