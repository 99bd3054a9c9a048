"""Each rule is caught when broken, with its place and amount, and holds within the tolerance."""

import pytest

from tests.planning.lot_sizing.by_hand import evaluate, found, order, paid, plan_of, run


def broken(plan, *runs, deliveries=()):
    return found(evaluate(plan, *runs, deliveries=deliveries).violations)


def test_unknown_names_are_violations_and_the_rest_is_still_costed():
    plan = plan_of([{}, {"id": "butter"}], line={"products": [{"item": "A", "unit_cost": 2}]})
    evaluation = evaluate(plan, run("buter", 7, 1, line="K"), run("butter", 1, 1), run("A", 1, 4))
    assert found(evaluation.violations) == [
        ("unknown_line", "runs[0].line"),
        ("unknown_period", "runs[0].period"),
        ("unknown_item", "runs[0].item"),
        ("item_not_on_line", "runs[1].item"),
    ]
    assert 'Did you mean "butter"?' in evaluation.violations[2].message
    assert evaluation.objective == 8


def test_an_item_runs_once_on_a_line_in_a_period():
    assert broken(plan_of([{}, {}]), run("A", 1, 1), run("B", 1, 1), run("A", 1, 1)) == [("duplicate_run", "runs[2]")]


@pytest.mark.parametrize(
    ("rules", "quantity", "codes"),
    [
        ({}, 0, ["empty_run"]),
        ({}, 0.0009, ["empty_run"]),
        ({}, 0.001, []),
        ({"min_lot": 10}, 9.999, []),
        ({"min_lot": 10}, 9.998, ["below_min_lot"]),
        ({"max_lot": 10}, 10.001, []),
        ({"max_lot": 10}, 10.002, ["above_max_lot"]),
        ({"lot_multiple": 0.1}, 0.7, []),
        ({"lot_multiple": 6}, 11.999, []),
        ({"lot_multiple": 6}, 0.001, ["not_a_multiple"]),
        ({"lot_multiple": 6, "max_lot": 12}, 13, ["above_max_lot", "not_a_multiple"]),
    ],
)
def test_lot_rules(rules, quantity, codes):
    assert broken(plan_of([rules]), run("A", 1, quantity)) == [(code, "runs[0].quantity") for code in codes]


def test_capacity_and_overtime_limit_a_line():
    plan = plan_of([{}], line={"capacity": 10, "max_overtime": 2})
    assert broken(plan, run("A", 1, 12.001)) == []
    [fault] = evaluate(plan, run("A", 1, 15.5)).violations
    assert (fault.code, fault.path) == ("capacity_exceeded", "lines[0].capacity")
    assert fault.message == 'Line "L" needs 15.5 of time in period "1", 3.5 more than its limit of 12.'


@pytest.mark.parametrize(("quantity", "needs", "excess"), [(13, "13", "1 hour"), (12.004, "12", "0.004 hours")])
def test_an_overload_is_stated_in_the_plans_unit_of_time(quantity, needs, excess):
    plan = plan_of([{}], line={"capacity": 12}, time_unit="hour")
    [fault] = evaluate(plan, run("A", 1, quantity)).violations
    assert fault.message == f'Line "L" needs {needs} hours in period "1", {excess} more than its limit of 12.'


def test_booked_slots_are_what_capacity_limits():
    plan = plan_of([{}], line={"capacity": 12, "slot_length": 8})
    assert broken(plan, run("A", 1, 9)) == [("capacity_exceeded", "lines[0].capacity")]


def test_fixed_runs_raise_a_line_limit_no_further_than_they_need_and_pay_overtime():
    fixed = run("A", 1, 15)
    plan = plan_of([{}, {}], line={"capacity": 10, "overtime_cost": 2}, fixed_runs=[fixed])
    assert (broken(plan, fixed), paid(evaluate(plan, fixed))) == ([], {"overtime": 10})
    assert broken(plan, fixed, run("B", 1, 0.01)) == [("capacity_exceeded", "lines[0].capacity")]


@pytest.mark.parametrize("waiting", [{}, {"backlog_cost": 1}])
def test_demand_without_a_lost_sale_cost_must_be_served(waiting):
    plan = plan_of([{"demand": [5, 0], **waiting}])
    assert broken(plan, run("A", 1, 4.999)) == []
    assert broken(plan, run("A", 1, 4)) == [("demand_not_served", "items[0].demand")]


def test_opening_stock_raises_the_cap_only_while_it_lasts():
    plan = plan_of([{"demand": [5, 10], "initial_stock": 20, "max_stock": 8}])
    assert broken(plan, run("A", 2, 3)) == []
    assert broken(plan, run("A", 1, 1)) == [("max_stock_exceeded", "items[0].max_stock")]
    assert broken(plan, run("A", 2, 4)) == [("max_stock_exceeded", "items[0].max_stock")]


def test_the_cap_is_measured_after_waste_and_can_be_a_cover():
    item = {"demand": [1, 2], "max_cover": 1, "lost_sale_cost": 1}
    assert broken(plan_of([item]), run("A", 1, 3)) == []
    assert broken(plan_of([item]), run("A", 1, 3), run("A", 2, 1)) == [("max_stock_exceeded", "items[0].max_cover")]
    assert broken(plan_of([item | {"shelf_life": 0}]), run("A", 1, 50)) == []


def test_fixed_runs_appear_as_given_and_in_order_whatever_the_lot_rules():
    a, b, between = run("A", 1, 3), run("B", 1, 4), run("C", 1, 1)
    plan = plan_of([{"min_lot": 10}, {}, {}], fixed_runs=[a | {"id": "PO-1"}, b])
    assert broken(plan, a, between, b) == []
    assert broken(plan, b, a) == [("fixed_run_order", "runs[0]")]
    assert broken(plan, b) == [("fixed_run_missing", "fixed_runs[0]")]
    assert broken(plan, a, run("B", 1, 5)) == [("fixed_run_changed", "runs[1].quantity")]


def test_a_frozen_period_takes_deliveries_but_no_free_run():
    fixed = run("A", 1, 3)
    plan = plan_of([{"recipe": {"M": 1}}, {}], periods=2, materials=[{"id": "M"}], fixed_runs=[fixed], frozen_periods=1)
    assert broken(plan, fixed, run("B", 2, 1), deliveries=[order(1, 3)]) == []
    assert broken(plan, fixed, run("B", 1, 1), deliveries=[order(1, 3)]) == [("frozen_period", "runs[1]")]


def test_deliveries_are_whole_lots_of_materials_that_the_plan_orders():
    plan = plan_of([{}], materials=[{"id": "M", "lot_size": 10}, {"id": "N", "arrivals": 1}, {"id": "bulk"}])
    deliveries = [order(1, 1.5), order(1, 1, "N"), order(1, 1.5, "bulk"), order(2, 1, "X")]
    assert broken(plan, deliveries=deliveries) == [
        ("fractional_lots", "deliveries[0]"),
        ("delivery_not_allowed", "deliveries[1]"),
        ("unknown_material", "deliveries[3].material"),
        ("unknown_period", "deliveries[3].period"),
    ]


def test_a_material_is_needed_in_the_period_of_the_run_and_not_after_it_expires():
    plan = plan_of([{"recipe": {"M": 2}, "lead_time": 1}], periods=3, materials=[{"id": "M", "shelf_life": 0}])
    assert broken(plan, run("A", 2, 5), deliveries=[order(2, 10)]) == []
    for period in (1, 3):
        [fault] = evaluate(plan, run("A", 2, 5), deliveries=[order(2, 4), order(period, 6)]).violations
        assert (fault.code, fault.path) == ("material_short", "materials[0]")
        assert fault.message == 'The runs of period "2" need 10 of "M", 6 more than there is.'
