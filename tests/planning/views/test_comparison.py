"""What changed between two results, as the planner reads it."""

from app.planning.core.comparison import Solved, by_shape
from app.planning.core.result import difference
from app.planning.kinds import KINDS
from app.planning.lot_sizing.rolling import roll
from app.planning.lot_sizing.schema.actuals import Actuals
from tests.planning.lot_sizing.by_hand import order, plan_of, run
from tests.planning.roster.plans import one_person, worked
from tests.planning.shifts.jobs import hourly, shift
from tests.planning.shop.plans import shop, step
from tests.planning.views.reading import cells, solved, titled


def compared(first: Solved, second: Solved):
    view = KINDS[first.plan.kind].comparison(first, second)
    return view, {each.name: (each.before, each.after, each.change, each.tone) for each in view.figures}


def sale(name, due, quantity):
    return {"id": name, "item": "A", "due": f"2027-03-{due}", "quantity": quantity}


def test_rolling_as_planned_changes_nothing_and_a_short_run_shows_in_stock_and_orders():
    raw = plan_of(
        [{"recipe": {"M": 1}, "lost_sale_cost": 9}],
        periods=[f"2027-03-{day}" for day in (15, 16, 17, 18)],
        materials=[{"id": "M", "initial_stock": 30, "lead_time": 2}],
        orders=[sale("served", 15, 10), sale("open", 16, 20), sale("later", 17, 5)],
    )
    solution = {"runs": [run("A", "2027-03-15", 30), run("A", "2027-03-17", 5)], "deliveries": [order("2027-03-17", 5)]}
    first = solved(raw, solution)

    def after(**actuals):
        decisions = KINDS["lot_sizing"].parse_solution(solution)
        rolled = roll(first.plan, decisions, "2027-03-16", Actuals.model_validate(actuals))
        return compared(first, solved(rolled.plan.model_dump(exclude_unset=True), rolled.solution.model_dump()))

    view, figures = after()
    assert view.tables == []  # the proposal that became an open order is the same delivery
    assert "from 2027-03-16 to 2027-03-18" in view.notes[0]
    assert figures["Cost, each over its own horizon"][2] is None

    view, figures = after(made=[{"item": "A", "quantity": 22}])
    assert cells(view.tables[0], "Change", "Order", "Before", "Now", "Short") == [
        ("Worse", "open", "on time", "short", 8)
    ]
    assert cells(titled(view.tables, "Data: opening stock"), "Item or material", "Expected", "Now") == [
        ("A", 20, 12),
        ("M", 0, 8),
    ]
    assert figures["Open customer orders that are late or short"] == (0, 1, 1, "bad")
    assert figures["Demand served"] == (1, 0.68, -0.32, "bad")


def test_a_week_that_is_cut_into_days_is_compared_in_total():
    def plan(**horizon):
        return plan_of([{}, {}], periods=1) | {"periods": None, "horizon": {"start": "2027-03-15", **horizon}}

    weeks = solved(plan(weeks=2), {"runs": [run(item, "2027-03-15", 10) for item in "AB"]})
    days = [run("A", "2027-03-16", 4), run("A", "2027-03-18", 6), run("B", "2027-03-16", 7), run("B", "2027-03-22", 3)]
    view, _ = compared(weeks, solved(plan(days=7, weeks=1), {"runs": days}))
    assert cells(titled(view.tables, "Production orders"), "Change", "Period", "Item") == [("Added", "2027-03-22", "B")]
    assert cells(titled(view.tables, "Output where periods differ"), "Days", "Item", "Before", "Now") == [
        ("2027-03-15 to 2027-03-21", "B", 10, 7)
    ]


def test_runs_and_the_order_book_are_compared_within_one_horizon():
    def plan(*orders):
        return plan_of([{"lost_sale_cost": 2}], periods=["2027-03-15", "2027-03-16"], orders=list(orders))

    first = solved(plan(sale("kept", 16, 5), sale("gone", 15, 1)), {"runs": [run("A", "2027-03-15", 6)]})
    second = solved(plan(sale("kept", 16, 6), sale("new", 15, 2)), {"runs": [run("A", "2027-03-16", 6)]})
    view, figures = compared(first, second)
    assert (figures["Cost"], view.notes) == ((0, 4, 4, "bad"), [])
    assert cells(titled(view.tables, "Production orders"), "Change", "Moved from") == [("Moved", "2027-03-15, L")]
    assert set(cells(titled(view.tables, "Data: customer orders"), "Order", "Change")) == {
        ("kept", "Changed"),
        ("gone", "No longer open"),
        ("new", "New"),
    }
    assert cells(titled(view.tables, "Data: demand"), "Before", "Now", "Periods that differ") == [(6, 8, 2)]


def test_shops_with_different_starts_are_compared_by_the_clock():
    def schedule(start, *times):
        raw = shop([step((1, 2))], [step((1, 2))], start=start, time_unit="hour")
        rows = [{"job": f"J{j}", "operation": 1, "machine": "M1", "start": t, "end": t + 2} for j, t in times]
        return solved(raw, {"operations": rows})

    view, _ = compared(schedule("2027-03-15", (1, 24), (2, 26)), schedule("2027-03-16", (1, 0), (2, 5)))
    assert cells(titled(view.tables, "Operations"), "Job", "Start now", "Later by, hours") == [
        ("J2", "2027-03-16 05:00", 3)
    ]


def test_staff_plans_and_rosters_say_which_shifts_changed():
    raw = hourly([1] * 4, uncovered_hourly_cost=50, start="2027-03-15T06:00")
    view, figures = compared(*(solved(raw, {"shifts": each}) for each in ([shift(0)], [shift(0), shift(60, 2)])))
    assert cells(view.tables[0], "Start", "People before", "People now") == [("07:00", 0, 2)]
    assert figures["Demand covered"] == (0.75, 1, 0.25, "good")

    early, late = one_person(days=3), one_person(days=3, start="2027-01-05")
    view, _ = compared(solved(early, worked(early, A="EEL")), solved(late, worked(late, A="E.N")))
    assert cells(view.tables[0], "Day", "Before", "Now") == [("Wed 2027-01-06", "L", "off")]


def test_any_other_kind_is_laid_out_by_the_shape_of_its_changes():
    changes = {
        "probability": difference(0.9, 0.95),
        "added": ["P1"],
        "removed": [],
        "hubs": [{"after": {"cards": [1]}}],
    }
    view = by_shape(changes, [])
    assert [(each.name, each.change, each.share) for each in view.figures] == [("Probability", 0.05, True)]
    assert [(table.title, table.rows) for table in view.tables] == [("Added", [["P1"]]), ("Hubs", [["cards: 1"]])]
