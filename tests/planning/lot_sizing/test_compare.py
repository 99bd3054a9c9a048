"""Two results side by side, and one result as tables."""

from app.planning.core.options import Options
from app.planning.core.search import Search
from app.planning.core.views import plain
from app.planning.lot_sizing.kind import LOT_SIZING
from tests.planning.lot_sizing.by_hand import order, plan_of, result_of, run


def run_changes(before, after):
    plan = plan_of([{}] * 5, periods=5)
    return LOT_SIZING.compare(result_of(plan, *before), result_of(plan, *after))["runs"]


def test_runs_are_added_dropped_moved_resized_or_unchanged():
    before = [run("A", 1, 10), run("B", 1, 5), run("C", 1, 7), run("D", 2, 3)]
    after = [run("A", 1, 10.0005), run("B", 1, 8), run("C", 3, 7), run("D", 4, 9)]
    assert run_changes(before, after) == {
        "added": [run("D", 4, 9)],
        "dropped": [run("D", 2, 3)],
        "moved": [{"item": "C", "before": run("C", 1, 7), "after": run("C", 3, 7)}],
        "resized": [{"line": "L", "period": "1", "item": "B", "before": 5, "after": 8, "change": 3}],
        "resequenced": [],
        "unchanged": 1,
    }


def test_a_run_moves_to_its_own_id_or_else_to_the_nearest_like_it():
    before = [run("A", 4, 10), run("B", 1, 5, id="PO")]
    after = [run("A", 1, 10), run("A", 5, 10), run("B", 2, 5), run("B", 5, 6, id="PO")]
    changes = run_changes(before, after)
    assert [move["after"] for move in changes["moved"]] == [after[1], after[3]]
    assert changes["added"] == [after[0], after[2]]


def test_a_new_order_of_the_same_runs_is_listed():
    a, b, c = (run(item, 1, 1) for item in "ABC")
    assert run_changes([a, b], [b, c, a])["resequenced"] == [
        {"line": "L", "period": "1", "before": ["A", "B"], "after": ["B", "A"]}
    ]
    assert run_changes([a, b], [a, c, b])["resequenced"] == []


def test_costs_and_service_are_compared_across_revisions():
    shared = {"product": {"unit_cost": 1}, "materials": [{"id": "M"}]}
    first = result_of(plan_of([{"demand": [10]}], **shared), run("A", 1, 10), deliveries=[order(1, 2)])
    revised = plan_of([{"demand": [10, 5]}, {"demand": [0, 5], "lost_sale_cost": 4}], **shared)
    changes = LOT_SIZING.compare(first, result_of(revised, run("A", 1, 15)))
    assert changes["objective"] == {"before": 10, "after": 35, "change": 25}
    assert {name: c["change"] for name, c in changes["costs"].items() if c["change"]} == {
        "production": 5,
        "lost_sales": 20,
    }
    assert changes["service"]["service_rate"] == {"before": 1, "after": 0.75, "change": -0.25}
    assert [(item["item"], item["lost"]["change"]) for item in changes["items"]] == [("B", 5)]
    assert changes["deliveries"] == [{"material": "M", "period": "1", "before": 2, "after": 0, "change": -2}]


def test_the_summary_shows_the_schedule_costs_indicators_and_exceptions():
    plan = plan_of([{"demand": [120], "lost_sale_cost": 2}, {}], fixed_runs=[run("B", 1, 2.5)])
    tables = {t.title: t.rows for t in LOT_SIZING.summary(result_of(plan, run("B", 1, 2.5), run("A", 1, 90)))}
    assert list(tables) == ["Schedule", "Costs", "Indicators", "Exceptions"]
    assert tables["Schedule"] == [("L", "1", "B 2.5 (fixed), A 90", 92.5, 100)]
    assert tables["Costs"] == [("Lost sales", 60), ("Total", 60)]
    assert ("Service rate", "75.00%") in tables["Indicators"]
    assert list(map(plain, tables["Exceptions"][0][:7])) == ["Lost demand", "A", "1", "1", 30, 60, "capacity"]


def test_the_summary_of_an_infeasible_plan_is_its_shortfalls():
    search = Search(LOT_SIZING, LOT_SIZING.parse_plan(plan_of([{"demand": [120]}])), Options())
    assert LOT_SIZING.summary(search.result()) == []
    entry = {"period": "1", "amount": 20, "message": "Why."}
    shortfalls = [
        entry | {"type": "material", "alternative": None, "material": "M"},
        entry | {"type": "demand", "alternative": "demand", "item": "A"},
        entry | {"type": "capacity", "alternative": "capacity", "line": "L"},
    ]
    search.prove_infeasible({"shortfalls": shortfalls})
    [table] = LOT_SIZING.summary(search.result())
    assert table.title == "Shortfalls (any one option is enough)"
    assert table.rows == [
        ("in any case", "material", "M", "1", 20, "Why."),
        ("option 1", "demand", "A", "1", 20, "Why."),
        ("option 2", "capacity", "L", "1", 20, "Why."),
    ]
