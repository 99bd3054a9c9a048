"""Rolling, on plans small enough to work out by hand."""

import pytest

from app.planning.core.faults import InvalidInput
from app.planning.lot_sizing.arrays import arrays_of
from app.planning.lot_sizing.kind import LOT_SIZING
from app.planning.lot_sizing.rolling import roll
from app.planning.lot_sizing.schema.actuals import Actuals
from tests.planning.lot_sizing.searches import one_line

DAYS = [f"2027-03-{day}" for day in range(15, 21)]


def yoghurt(**item):
    """Ten are sold on each of six days. Each takes two of milk."""
    item = {"id": "Y", "demand": 10, "lost_sale_cost": 5, "shelf_life": {"days": 2}, "recipe": {"milk": 2}} | item
    return one_line(DAYS, [item], materials=[{"id": "milk", "unit_cost": 1}], capacity=100)


def twice(quantity=30):
    return {
        "runs": [{"line": "L", "item": "Y", "period": day, "quantity": quantity} for day in DAYS[::3]],
        "deliveries": [{"material": "milk", "period": day, "lots": 2 * quantity} for day in DAYS[::3]],
    }


def rolled(plan, to=DAYS[1], solution=None, extend=None, **actuals):
    solution = LOT_SIZING.parse_solution(solution or (twice() if plan.get("materials") else {"runs": []}))
    return roll(LOT_SIZING.parse_plan(plan), solution, to, Actuals.model_validate(actuals), extend)


def lots(owner):
    return [(lot.quantity, lot.usable_until) for lot in owner.initial_stock]


def codes(result):
    return [warning.code for warning in result.warnings]


def test_stock_keeps_its_expiry_date():
    result = rolled(yoghurt())
    assert result.plan.periods == DAYS[1:]
    assert lots(result.plan.items[0]) == [(20, DAYS[2])]
    assert [run.period for run in result.solution.runs] == [DAYS[3]]
    assert (result.costs["materials"], result.warnings) == (60, [])


def test_an_expiry_beyond_the_horizon_is_kept_for_later_rolls():
    assert lots(rolled(yoghurt(shelf_life={"days": 30})).plan.items[0]) == [(20, "2027-04-14")]


def test_quarantine_and_orders_under_way_become_receipts():
    plan = yoghurt(lead_time={"days": 2})
    plan["materials"][0] |= {"lead_time": {"days": 3}, "initial_stock": 60, "order_cost": 7}
    result = rolled(plan, solution=twice() | {"deliveries": twice()["deliveries"][1:]})
    assert result.plan.items[0].receipts == [0, 30, 0, 0, 0]
    assert result.plan.materials[0].receipts == [0, 0, 60, 0, 0]
    assert (result.solution.deliveries, result.costs["ordering"]) == ([], 7)


def test_the_frozen_periods_move_on_and_fix_the_runs_that_enter_them():
    fixed = {"line": "L", "item": "Y", "period": DAYS[0], "quantity": 30, "id": "done"}
    result = rolled(yoghurt() | {"frozen_periods": 3, "fixed_runs": [fixed]})
    assert result.plan.frozen_periods == 3
    assert [(run.period, run.quantity) for run in result.plan.fixed_runs] == [(DAYS[3], 30)]


@pytest.mark.parametrize(("carry_over", "last_item"), [(True, "Y"), ([True, False, *[True] * 4], None)])
def test_a_line_stays_set_up_through_idle_periods_unless_one_clears_it(carry_over, last_item):
    plan = yoghurt()
    plan["lines"][0]["carry_over"] = carry_over
    assert rolled(plan, DAYS[2]).plan.lines[0].last_item == last_item


def test_backlog_keeps_its_order_and_its_age():
    plan = one_line(DAYS, [{"id": "Y", "demand": [5, 0, 0, 0, 0, 0], "initial_stock": 3}], capacity=100)
    plan["items"][0] |= {"backlog_cost": 1, "max_backlog_periods": 2, "lost_sale_cost": 10}
    plan["orders"] = [{"id": "SO", "item": "Y", "due": DAYS[0], "quantity": 8, "customer": "Shop"}]
    result = rolled(plan)
    assert [(order.id, order.due, order.quantity) for order in result.plan.orders] == [
        ("SO", DAYS[0], 5),
        (f"backlog Y {DAYS[0]}", DAYS[0], 5),
    ]
    assert codes(result) == ["backlog_waits_longer"]
    for day, open_orders in ((DAYS[2], 2), (DAYS[3], 0)):
        result = roll(result.plan, result.solution, day)
        assert len(result.plan.orders) == open_orders
    assert result.costs["lost_sales"] == 100


def test_less_made_leaves_less_stock_and_more_material():
    result = rolled(yoghurt(), made=[{"item": "Y", "quantity": 25}])
    assert lots(result.plan.items[0]) == [(15, DAYS[2])]
    assert result.plan.materials[0].initial_stock == 10


def test_a_run_that_was_not_planned_counts_and_its_missing_material_is_reported():
    result = rolled(yoghurt(), DAYS[2], made=[{"item": "Y", "period": DAYS[1], "quantity": 4}])
    assert lots(result.plan.items[0]) == [(10, DAYS[2]), (4, DAYS[3])]
    assert codes(result) == ["taken_as_planned", "used_more_than_stock"]


@pytest.mark.parametrize(("sold", "left"), [(4, 26), (17, 13)])
def test_sales_replace_the_forecast_and_leave_no_backlog(sold, left):
    result = rolled(yoghurt(backlog_cost=1), sold=[{"item": "Y", "quantity": sold}])
    assert (lots(result.plan.items[0]), result.plan.orders) == ([(left, DAYS[2])], [])


def test_an_order_that_was_not_delivered_stays_open_and_one_delivered_early_shrinks():
    orders = [{"id": name, "item": "Y", "due": due, "quantity": 6} for name, due in (("A", DAYS[0]), ("B", DAYS[4]))]
    result = rolled(yoghurt(backlog_cost=1) | {"orders": orders}, sold=[{"item": "Y", "order": "B", "quantity": 2}])
    assert [(order.id, order.quantity) for order in result.plan.orders] == [("A", 6), ("B", 4)]


def test_a_sale_finds_the_line_of_its_order_and_a_new_order_leaves_the_known_ones_open():
    items = [{"id": name, "initial_stock": 20, "backlog_cost": 1} for name in "YZ"]
    orders = [{"id": name, "item": item, "due": DAYS[0], "quantity": 6} for name, item in (("A", "Y"), ("A/2", "Z"))]
    sold = [{"item": "Z", "order": "A", "quantity": 4}, {"item": "Y", "order": "new", "quantity": 5}]
    result = rolled(one_line(DAYS, items, capacity=9) | {"orders": orders}, sold=sold)
    assert [(order.id, order.quantity) for order in result.plan.orders] == [("A", 6), ("A/2", 2)]
    assert [item.initial_stock for item in result.plan.items] == [15, 16]
    assert [(each.code, each.path) for each in result.warnings] == [("unknown_order", "actuals.sold[1].order")]


@pytest.mark.parametrize(
    ("actuals", "as_planned", "complete"),
    [
        ({"made": [{"item": "Y", "quantity": 30}]}, [40, 40, 5, 5], [40, 10, 35, 5]),
        ({"sold": [{"item": "Y", "quantity": 10}]}, [40, 40, 5, 5], [40, 50, 5, 5]),
        ({"received": [{"material": "milk", "quantity": 65}]}, [40, 40, 5, 5], [40, 40, 5, 0]),
        ({"counted": [{"item": "Y", "quantity": 39}]}, [39, 40, 5, 5], [39, 0, 5, 5]),
    ],
)
def test_what_a_list_leaves_out_went_as_planned_unless_it_is_complete(actuals, as_planned, complete):
    item = {"demand": 10, "initial_stock": 20, "lost_sale_cost": 5, "recipe": {"milk": 1}}
    materials = [{"id": name, "receipts": [units, *[0] * 5]} for name, units in (("milk", 65), ("cups", 5))]
    plan = one_line(DAYS, [item | {"id": name} for name in "YZ"], materials=materials, capacity=100)
    solution = {"runs": [{"line": "L", "item": name, "period": DAYS[0], "quantity": 30} for name in "YZ"]}
    for flag, expected in ((False, as_planned), (True, complete)):
        result = rolled(plan, solution=solution, complete=flag, **actuals)
        assert [each.initial_stock for each in (*result.plan.items, *result.plan.materials)] == expected
        assert ("taken_as_planned" in codes(result)) == (not flag and "counted" not in actuals)


@pytest.mark.parametrize(("count", "warnings"), [(2, []), (29, ["count_may_hold_quarantine"])])
def test_a_count_that_seems_to_hold_the_quarantine_is_pointed_out(count, warnings):
    assert codes(rolled(yoghurt(lead_time={"days": 1}), counted=[{"item": "Y", "quantity": count}])) == warnings


def test_a_total_for_several_periods_is_sold_when_there_is_stock():
    result = rolled(yoghurt(), DAYS[4], sold=[{"item": "Y", "quantity": 55}])
    assert lots(result.plan.items[0]) == [(5, DAYS[5])]


def test_demand_above_the_stock_is_lost_or_waits():
    asked = [{"item": "Y", "quantity": 34}]
    assert rolled(yoghurt(), demand=asked).costs["lost_sales"] == 20
    assert [order.quantity for order in rolled(yoghurt(backlog_cost=1), demand=asked).plan.orders] == [4]


def test_a_late_delivery_is_pointed_out():
    result = rolled(yoghurt(), received=[{"item": "milk", "quantity": 40}], made=[{"item": "Y", "quantity": 20}])
    assert (result.costs["materials"], codes(result)) == (40, ["delivery_differs"])


@pytest.mark.parametrize(
    ("counted", "expected"),
    [
        ([{"quantity": 31}], [(1, DAYS[1]), (30, DAYS[2])]),
        ([{"quantity": 40}], [(10, DAYS[1]), (30, DAYS[2])]),
        ([{"quantity": 7, "usable_until": DAYS[5]}, {"quantity": -2}], [(7, DAYS[5]), (-2, None)]),
    ],
)
def test_a_count_overrides_the_books_and_keeps_the_dates_that_it_can(counted, expected):
    plan = yoghurt(initial_stock=[{"quantity": 15, "usable_until": DAYS[1]}])
    assert lots(rolled(plan, counted=[{"item": "Y"} | row for row in counted]).plan.items[0]) == expected


def test_a_count_settles_sales_above_the_stock():
    result = rolled(yoghurt(), sold=[{"item": "Y", "quantity": 31}], counted=[{"item": "Y", "quantity": 0}])
    assert (codes(result), result.plan.items[0].initial_stock) == (["sold_more_than_stock"], 0)


@pytest.mark.parametrize(
    ("arguments", "code", "path"),
    [
        ({"to": "2027-03-14"}, "out_of_range", "to"),
        ({"to": DAYS[0]}, "out_of_range", "to"),
        ({"to": "2027-04-01"}, "out_of_range", "to"),
        ({"to": "tomorrow"}, "unknown_period", "to"),
        ({"sold": [{"item": "Y", "quantity": 31}]}, "sold_more_than_stock", "actuals.sold[0].quantity"),
        ({"sold": [{"item": "Z", "quantity": 1}]}, "unknown_item", "actuals.sold[0].item"),
        ({"made": [{"item": "Y", "quantity": 1, "line": "M"}]}, "unknown_line", "actuals.made[0].line"),
        ({"made": [{"item": "Y", "quantity": 1, "period": DAYS[1]}]}, "out_of_range", "actuals.made[0].period"),
        ({"made": [{"item": "Y", "quantity": 1, "period": "2027-03-01"}]}, "out_of_range", "actuals.made[0].period"),
        ({"counted": [{"quantity": 1}]}, "missing_field", "actuals.counted[0].item"),
        (
            {"made": [{"item": "Y", "quantity": 1, "line": "L"}, {"item": "Y", "quantity": 1}]},
            "conflicting_fields",
            "actuals.made[1].line",
        ),
        (
            {"solution": {"runs": [{"line": "L", "item": "Z", "period": DAYS[0], "quantity": 1}]}},
            "unknown_item",
            "solution.runs[0].item",
        ),
    ],
)
def test_facts_that_contradict_the_plan_are_refused(arguments, code, path):
    with pytest.raises(InvalidInput) as refusal:
        rolled(yoghurt(), **arguments)
    assert [(fault.code, fault.path) for fault in refusal.value.faults] == [(code, path)]


def days_then_weeks():
    """Seven days and two weeks. The line has no overtime at weekends."""
    item = {"id": "Y", "demand": [1] * 7 + [70, 140], "demand_after": [210], "lost_sale_cost": 1}
    plan = one_line(None, [item], capacity=100, max_overtime=[2] * 5 + [0, 0, 20, 30])
    return plan | {"horizon": {"start": DAYS[0], "days": 7, "weeks": 2}}


def test_weeks_stay_in_place_until_a_monday_turns_one_into_days():
    plan = days_then_weeks()
    labels = arrays_of(LOT_SIZING.parse_plan(plan)).timeline.labels
    assert arrays_of(rolled(plan, DAYS[3]).plan).timeline.labels == labels[3:]
    thursday = rolled(plan, DAYS[3])
    monday = roll(thursday.plan, thursday.solution, "2027-03-22").plan
    assert monday.horizon.model_dump() == {"start": "2027-03-22", "days": 7, "weeks": 2, "months": 0}
    assert (monday.items[0].demand, monday.items[0].demand_after) == ([10] * 7 + [140, 210], [])
    assert rolled(plan, "2027-03-22").plan.lines[0].max_overtime == [4] * 5 + [0, 0, 30, 30]


def test_the_end_can_stay_and_a_week_cannot_be_entered_halfway():
    kept = rolled(days_then_weeks(), "2027-03-22", extend=False).plan
    assert (arrays_of(kept).timeline.labels, kept.items[0].demand) == (["2027-03-22", "2027-03-29"], [70, 140])
    with pytest.raises(InvalidInput, match='"2027-03-22" or "2027-03-29"'):
        rolled(days_then_weeks(), "2027-03-24")


def test_numbered_periods_go_on_and_missing_demand_is_pointed_out():
    item = {"id": "Y", "demand": [1, 2, 3], "lost_sale_cost": 1, "cumulative_deviation": [1, 2, 4], "budget": 3}
    result = rolled(one_line(3, [item], capacity=[5, 6, 7]), "2", extend=True)
    assert (result.plan.periods, result.plan.lines[0].capacity) == (["2", "3", "4"], [6, 7, 7])
    assert (result.plan.items[0].demand, codes(result)) == ([2, 3, 0], ["no_demand_at_end"])
    assert result.plan.items[0].cumulative_deviation == [1, 2, 4]


def test_periods_with_free_labels_roll_but_have_no_sequel():
    plan = one_line(["Mon", "Tue", "Wed"], [{"id": "Y", "demand": 2, "backlog_cost": 1}], capacity=9)
    assert [(order.due, order.quantity) for order in rolled(plan, "Tue").plan.orders] == [("Tue", 2)]
    with pytest.raises(InvalidInput, match="dates or rising numbers"):
        rolled(plan, "Tue", extend=True)


def test_the_dairy_keeps_the_demand_of_every_period_that_is_left():
    raw = LOT_SIZING.examples()["dairy"]
    before, after = arrays_of(LOT_SIZING.parse_plan(raw)), arrays_of(rolled(raw, DAYS[2], {"runs": []}).plan)
    for name, item in after.items.items():
        assert item.demand == pytest.approx(before.items[name].demand[2:])
        assert item.target == pytest.approx(before.items[name].target[2:])
