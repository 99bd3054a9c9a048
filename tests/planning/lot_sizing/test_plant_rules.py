"""The check and the costs of components, carried setups, resources, purchasing and an ERP's facts, worked by hand."""

import pytest

from app.planning.lot_sizing.kind import LOT_SIZING
from tests.planning.lot_sizing.by_hand import evaluate, faults_of, found, order, paid, plan_of, run

WEEKS = ["2027-03-01", "2027-03-08"]


def warned(plan):
    return found(LOT_SIZING.warnings(LOT_SIZING.parse_plan(plan)))


def test_a_parent_takes_its_component_before_the_customers_do_and_can_never_wait_for_it():
    plan = plan_of([{"demand": [2], "recipe": {"B": 4}}, {"demand": [3], "lost_sale_cost": 7}])
    enough = evaluate(plan, run("A", 1, 2), run("B", 1, 9))
    assert (enough.violations, paid(enough)) == ([], {"lost_sales": 14})
    assert found(evaluate(plan, run("A", 1, 2), run("B", 1, 7)).violations) == [("component_short", "items[1]")]


def test_a_parent_takes_the_component_that_expires_soonest():
    lots = [{"quantity": 5, "usable_until": 2}, {"quantity": 5, "usable_until": 1}]
    plan = plan_of([{"demand": [4, 5], "recipe": {"B": 1}}, {"initial_stock": lots, "waste_cost": 3}])
    result = evaluate(plan, run("A", 1, 4), run("A", 2, 5))
    assert (result.violations, paid(result)) == ([], {"waste": 3})


def test_an_id_that_a_material_and_an_item_share_means_the_material():
    plan = plan_of([{"demand": [1], "recipe": {"A": 2}}], materials=[{"id": "A", "unit_cost": 5}])
    result = evaluate(plan, run("A", 1, 1), deliveries=[order(1, 2, "A")])
    assert (result.violations, paid(result)) == ([], {"materials": 10})


def test_a_cycle_in_the_bill_is_printed():
    [fault] = faults_of(plan_of([{"recipe": {"B": 1}}, {"recipe": {"C": 1}}, {"recipe": {"A": 1}}]))
    assert (fault.code, fault.path) == ("recipe_cycle", "items[0].recipe.B")
    assert fault.message == 'An item cannot be made of itself: "A" needs "B" needs "C" needs "A".'


@pytest.mark.parametrize(
    ("carry_over", "setup", "time"),
    [(False, 30, 11), (True, 124, 13), ([True, False, True], 134, 15), ([False, True, True], 20, 9)],
)
def test_a_setup_is_carried_through_idle_periods_until_one_is_entered_clean(carry_over, setup, time):
    line = {"carry_over": carry_over, "last_item": "B", "time_cost": 1, "changeover_cost": 1}
    line |= {"changeovers": {"B": {"A": 4}}, "changeover_costs": {"B": {"A": 100}}}
    plan = plan_of([{}, {}], periods=3, product={"setup_cost": 10, "setup_time": 2}, line=line)
    costs = paid(evaluate(plan, run("A", 1, 3), run("A", 3, 1), run("B", 3, 1)))
    assert costs == {"setup": setup, "line_time": time}


def test_the_minimum_lot_binds_every_run_but_one_that_goes_on():
    plan = plan_of([{"min_lot": 5}, {}], periods=2, line={"carry_over": True, "last_item": "A"})
    result = evaluate(plan, run("A", 1, 1), run("B", 2, 1), run("A", 2, 1))
    assert found(result.violations) == [("below_min_lot", "runs[2].quantity")]


def test_a_family_pays_its_setup_once_in_each_period_in_which_it_runs():
    line = {"family_setups": {"f": {"time": 7, "cost": 50}}, "time_cost": 1, "carry_over": True}
    plan = plan_of([{"family": "f"}, {}, {"family": "f"}], periods=2, line=line)
    result = evaluate(plan, run("A", 1, 1), run("B", 1, 1), run("C", 1, 1), run("C", 2, 1))
    assert paid(result) == {"setup": 100, "line_time": 18}


def test_a_crew_is_taken_for_a_run_with_its_setup_and_changeover_on_every_line():
    products = [{"item": "A", "unit_time": 1, "setup_time": 1}, {"item": "B", "unit_time": 1, "uses": {"crew": 3}}]
    first = {"id": "L", "capacity": 99, "products": products, "uses": {"crew": 2}, "changeovers": {"A": {"B": 2}}}
    crew = {"id": "crew", "capacity": 20, "max_overtime": 5, "time_cost": 1, "overtime_cost": 10}
    plan = plan_of([{}, {}], [first, first | {"id": "K"}], resources=[crew])
    runs = run("A", 1, 4), run("B", 1, 1)
    within = evaluate(plan, *runs, run("A", 1, 1, "K"))
    assert (within.violations, paid(within)) == ([], {"resource_time": 10 + 9 + 4, "overtime": 30})
    assert found(evaluate(plan, *runs, run("A", 1, 3, "K")).violations) == [("resource_exceeded", "resources[0]")]


def test_purchases_keep_the_lead_time_and_the_minimum_order_beside_open_orders():
    terms = {"lead_time": 1, "receipts": [4, 0], "min_order": 10, "order_cost": 30, "unit_cost": 1}
    material = {"id": "M", **terms, "safety_stock": 2, "holding_cost": 0.5, "shortfall_cost": 4}
    plan, runs = (
        plan_of([{"demand": [3, 3], "recipe": {"M": 1}}], materials=[material]),
        (run("A", 1, 3), run("A", 2, 3)),
    )
    result = evaluate(plan, *runs, deliveries=[order(2, 6), order(2, 4)])
    assert (result.violations, paid(result)) == ([], {"materials": 14, "ordering": 30, "shortfall": 4, "holding": 3})
    assert found(evaluate(plan, *runs, deliveries=[order(1, 5)]).violations) == [
        ("inside_lead_time", "materials[0].lead_time"),
        ("below_min_order", "materials[0].min_order"),
    ]


def test_whole_units_bind_items_without_a_multiple():
    plan = plan_of([{}, {"lot_multiple": 0.5}], whole_units=True)
    assert found(evaluate(plan, run("A", 1, 1.5), run("B", 1, 1.5)).violations) == [
        ("not_a_multiple", "runs[0].quantity")
    ]


def test_depletion_is_the_least_cost_of_making_what_the_last_stock_lacks():
    items = [{"safety_stock": 10, "initial_stock": 4, "recipe": {"B": 2}}, {"recipe": {"M": 3}}]
    plan = plan_of(items, periods=2, product={"unit_cost": 1}, materials=[{"id": "M", "unit_cost": 5}])
    assert paid(evaluate(plan)) == {}
    assert paid(evaluate(plan | {"keep_closing_stock": True})) == {"depletion": 6 * (1 + 2 * (1 + 15))}


def test_two_released_orders_in_one_place_share_a_setup_and_an_overdue_one_counts_in_the_first_period():
    fixed = [run("A", "2027-02-22", 5, id="1"), run("B", "2027-03-03", 1), run("A", WEEKS[0], 3, id="2")]
    plan = plan_of([{}, {}], periods=WEEKS, product={"setup_cost": 10}, fixed_runs=fixed)
    runs = [each | {"period": WEEKS[0]} for each in fixed]
    assert warned(plan) == [("overdue_run", "fixed_runs[0].period")]
    assert (evaluate(plan, *runs).violations, paid(evaluate(plan, *runs))) == ([], {"setup": 20})
    assert found(evaluate(plan, *runs[:2]).violations) == [("fixed_run_missing", "fixed_runs[2]")]
    assert found(evaluate(plan, *runs, runs[0]).violations) == [("duplicate_run", "runs[3]")]


def test_an_expired_lot_is_left_out_and_negative_stock_and_an_overdue_order_are_owed():
    lots = [{"quantity": 50, "usable_until": "2027-02-27"}, {"quantity": 2}, {"quantity": -5}]
    overdue = {"id": "SO1", "item": "A", "due": "2027-02-01", "quantity": 4}
    plan = plan_of([{"initial_stock": lots, "lost_sale_cost": [1, 9]}], periods=WEEKS, orders=[overdue])
    assert paid(evaluate(plan)) == {"lost_sales": 7}
    assert warned(plan) == [
        ("negative_stock", "items[0].initial_stock"),
        ("already_expired", "items[0].initial_stock[0].usable_until"),
        ("overdue_order", "orders[0].due"),
    ]


def test_a_negative_stock_of_a_material_is_bought_at_once_or_else_taken_from_its_next_arrivals():
    material = {"id": "M", "initial_stock": -3, "receipts": [0, 5], "holding_cost": 1}
    assert found(evaluate(plan_of([{}], periods=2, materials=[material])).violations) == [
        ("material_short", "materials[0]")
    ]
    later = evaluate(plan_of([{}], periods=2, materials=[material | {"lead_time": 1}]))
    assert (later.violations, paid(later)) == ([], {"holding": 2})
