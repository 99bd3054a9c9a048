"""The report's grids, times and rates, and the cause that it names for each shortage."""

import pytest

from app.planning.core.options import Options
from app.planning.core.search import Search
from app.planning.lot_sizing.kind import LOT_SIZING
from app.planning.lot_sizing.presentation.summary import headline
from tests.planning.lot_sizing.by_hand import evaluate, order, plan_of, run
from tests.planning.lot_sizing.tiny_plans import tiny_plan


def test_an_item_grid_balances_and_gives_the_rates():
    item = {"demand": [10, 10, 4, 6], "initial_stock": 4, "receipts": [0, 2, 0, 0], "shelf_life": 0, "lead_time": 1}
    item |= {"backlog_cost": 1, "max_backlog_periods": 1, "lost_sale_cost": 9, "safety_stock": 1}
    report = evaluate(plan_of([item]), run("A", 2, 18), run("A", 3, 6)).report
    rates = {"service_rate": round(26 / 30, 6), "on_time_rate": round(14 / 30, 6), "waste_rate": round(4 / 30, 6)}
    assert report["items"] == [
        {
            "id": "A",
            **rates,
            "opening_stock": [4, 0, 0, 0],
            "demand": [10, 10, 4, 6],
            "receipts": [0, 2, 0, 0],
            "output": [0, 0, 18, 6],
            "served": [4, 2, 14, 6],
            "late": [2, 10, 0, 0],
            "lost": [4, 0, 0, 0],
            "backlog": [6, 10, 0, 0],
            "waste": [0, 0, 4, 0],
            "closing_stock": [0, 0, 0, 0],
            "target": [1, 1, 1, 1],
        }
    ]
    assert {rate: report[rate] for rate in rates} == rates
    assert [(s["period"], s["lost"], s["late"]) for s in report["shortages"]] == [("1", 4, 2), ("2", 0, 10)]


def test_a_line_grid_and_run_times():
    line = {"capacity": 20, "max_overtime": 9, "changeovers": {"A": {"B": 4}}}
    a, b = run("A", 1, 10), run("B", 1, 5)
    report = evaluate(plan_of([{}, {}], periods=2, product={"setup_time": 2}, line=line, fixed_runs=[b]), a, b).report
    assert report["lines"] == [
        {
            "id": "L",
            "capacity": [20, 20],
            "production": [15, 0],
            "setups": [4, 0],
            "changeovers": [4, 0],
            "used": [23, 0],
            "overtime": [3, 0],
            "idle": [0, 20],
            "slots": None,
        }
    ]
    assert [{name: value for name, value in each.items() if name != "reference"} for each in report["runs"]] == [
        a | {"changeover": 0, "start": 0, "end": 12, "fixed": False},
        b | {"changeover": 4, "start": 16, "end": 23, "fixed": True},
    ]


def test_runs_of_a_family_are_timed_together_in_its_slots():
    plan = plan_of([{"family": "f"}, {}, {"family": "f"}], line={"slot_length": 8})
    report = evaluate(plan, run("A", 1, 6), run("B", 1, 1), run("C", 1, 3)).report
    assert [(r["start"], r["end"]) for r in report["runs"]] == [(0, 6), (16, 17), (6, 9)]
    assert (report["lines"][0]["slots"], report["lines"][0]["used"]) == ([3], [24])


def test_a_material_grid():
    material = {"id": "M", "lot_size": 10, "initial_stock": 3, "shelf_life": 1}
    plan = plan_of([{"recipe": {"M": 2}}], periods=3, materials=[material])
    assert evaluate(plan, run("A", 1, 4), run("A", 3, 1), deliveries=[order(1, 2)]).report["materials"] == [
        {
            "id": "M",
            "opening_stock": [3, 15, 0],
            "delivered": [20, 0, 0],
            "used": [8, 0, 0],
            "missing": [0, 0, 2],
            "waste": [0, 15, 0],
            "closing_stock": [15, 0, 0],
        }
    ]


def wanting(demand, item=None, **more):
    return plan_of([{"demand": demand, "lost_sale_cost": 5, **(item or {})}], **more)


MILK = {"materials": [{"id": "M", "arrivals": [6, 0]}]}
TWO_LINES = [
    {"id": "dear", "capacity": 100, "products": [{"item": "A", "unit_cost": 6}]},
    {"id": "L", "capacity": 4, "products": [{"item": "A", "unit_time": 1}]},
]
SHORTAGES = {
    "no line makes it": (wanting([10], lines=[]), [], "no_line", None),
    "quarantine is too long": (wanting([10, 0], {"lead_time": 1}), [], "lead_time", None),
    "the period is frozen": (wanting([10], frozen_periods=1), [], "frozen", None),
    "its lead time reaches a frozen period": (wanting([0, 10], {"lead_time": 1}, frozen_periods=1), [], "frozen", None),
    "the run is fixed": (wanting([10], fixed_runs=[run("A", 1, 4)]), [run("A", 1, 4)], "frozen", "L"),
    "the line is full": (wanting([110]), [run("A", 1, 100)], "capacity", "L"),
    "the full line is the one that pays": (wanting([10], lines=TWO_LINES), [run("A", 1, 4)], "capacity", "L"),
    "closed, and it does not keep": (
        wanting([0, 10], {"shelf_life": 0}, line={"capacity": [99, 0]}),
        [],
        "capacity",
        "L",
    ),
    "closed, and it cannot be stored": (
        wanting([0, 9], {"max_stock": 0}, line={"capacity": [99, 0]}),
        [],
        "capacity",
        "L",
    ),
    "a slot does not fit": (wanting([2], line={"capacity": 7, "slot_length": 8}), [], "capacity", "L"),
    "the changeover does not fit": (
        plan_of([{"demand": [5], "lost_sale_cost": 5}, {}], line={"changeovers": {"A": {"B": 9}, "B": {"A": 9}}}),
        *([run("B", 1, 90)], "capacity", "L"),
    ),
    "it waits for a closed line": (
        wanting([10, 0], {"backlog_cost": 1}, product={"unit_cost": 3}, line={"capacity": [0, 99]}),
        *([run("A", 2, 10)], "capacity", "L"),
    ),
    "the material runs out": (wanting([10, 0], {"recipe": {"M": 1}}, **MILK), [run("A", 1, 6)], "material", "M"),
    "a later run needs the material": (
        wanting([3, 6], {"recipe": {"M": 1}}, **MILK),
        [run("A", 2, 6)],
        "material",
        "M",
    ),
    "the lot is at its maximum": (wanting([10], {"max_lot": 6}), [run("A", 1, 6)], "lot_rule", "L"),
    "the minimum lot does not fit": (wanting([10], {"min_lot": 101}), [], "lot_rule", "L"),
    "the minimum lot breaks the cap": (wanting([10], {"min_lot": 50, "max_stock": 9}), [], "lot_rule", "L"),
    "the next multiple does not pay": (
        wanting([11], {"lot_multiple": 10}, product={"unit_cost": 1}),
        *([run("A", 1, 10)], "lot_rule", "L"),
    ),
    "a unit is too dear": (wanting([10], product={"unit_cost": 6}), [], "cost", None),
    "the setup is too dear": (wanting([10], product={"setup_cost": 51}), [], "cost", None),
    "more capacity would not help": (wanting([10], product={"unit_cost": 6}, line={"capacity": 0}), [], "cost", None),
    "overtime is too dear": (
        wanting([10], line={"capacity": 0, "max_overtime": 99, "overtime_cost": 6}),
        [],
        "cost",
        None,
    ),
    "a lot of material is too dear": (
        wanting([10], {"recipe": {"M": 1}}, materials=[{"id": "M", "lot_size": 100, "unit_cost": 1}]),
        *([], "lot_rule", "M"),
    ),
    "waiting is cheaper than a setup": (
        wanting([10, 10], {"backlog_cost": 1}, product={"setup_cost": 20}),
        *([run("A", 2, 20)], "cost", None),
    ),
    "nothing stands in the way": (wanting([10], product={"setup_cost": 49}), [], "not_planned", "L"),
    "it could be made earlier": (wanting([0, 10], line={"capacity": [99, 0]}), [], "not_planned", "L"),
    "it has to be served": (wanting([10], {"lost_sale_cost": None}, product={"unit_cost": 99}), [], "not_planned", "L"),
}


@pytest.mark.parametrize("story", SHORTAGES)
def test_the_cause_of_a_shortage(story):
    plan, runs, cause, culprit = SHORTAGES[story]
    [shortage] = evaluate(plan, *runs).report["shortages"]
    assert (shortage["cause"], shortage["line"] or shortage["material"]) == (cause, culprit)


def test_a_shortage_says_how_much_is_missing_where():
    [shortage] = evaluate(wanting([110]), run("A", 1, 97)).report["shortages"]
    assert shortage["message"] == 'Line "L" has 3 of time left in period "1", and this needs 13.'


def test_an_optimal_solution_is_never_told_that_one_more_run_would_pay():
    causes = set()
    for seed in range(80):
        plan = LOT_SIZING.parse_plan(tiny_plan(seed))
        result = Search(LOT_SIZING, plan, Options(method="mip", solver="highs", gap=0)).run()
        causes |= {shortage["cause"] for shortage in result.report.get("shortages", ())}
    assert "not_planned" not in causes
    assert {"capacity", "cost", "lead_time"} <= causes


def test_a_small_shortage_is_not_shown_as_full_service():
    plan = LOT_SIZING.parse_plan(plan_of([{"demand": [1e6], "initial_stock": 1e6 - 1, "lost_sale_cost": 1}]))
    report = LOT_SIZING.report(plan, LOT_SIZING.parse_solution({"runs": []}))
    assert f"{headline(report)[0].value:.2%}" == "99.99%"
