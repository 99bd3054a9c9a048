"""Valid solutions cost what a pencil says."""

import pytest

from tests.planning.lot_sizing.by_hand import evaluate, order, paid, plan_of, run


def costs(plan, *runs, deliveries=()):
    evaluation = evaluate(plan, *runs, deliveries=deliveries)
    assert evaluation.violations == []
    assert evaluation.objective == pytest.approx(sum(evaluation.costs.values()))
    return paid(evaluation)


def test_stock_is_never_withheld_to_stay_on_target():
    item = {"demand": [10, 10], "initial_stock": 10, "safety_stock": [10, 0], "shortfall_cost": 5, "lost_sale_cost": 8}
    assert costs(plan_of([item], lines=[])) == {"shortfall": 50, "lost_sales": 80}


def test_holding_is_paid_only_above_the_target():
    item = {"demand": [2, 7], "initial_stock": 10, "safety_stock": 5, "holding_cost": [2, 9], "shortfall_cost": [9, 3]}
    assert costs(plan_of([item])) == {"holding": 3 * 2, "shortfall": 4 * 3}


@pytest.mark.parametrize(("after", "targets"), [(0, [25, 30, 0]), (8, [25, 34, 12]), ([8], [25, 34, 8])])
def test_a_cover_reads_on_into_the_demand_after(after, targets):
    plan = plan_of([{"demand": [0, 10, 30], "safety_cover": 1.5, "demand_after": after, "lost_sale_cost": 0}])
    assert evaluate(plan).report["items"][0]["target"] == targets


def test_line_time_includes_setups_and_changeovers_and_overtime_is_a_surcharge():
    line = {"capacity": 20, "max_overtime": 9, "time_cost": 2, "overtime_cost": 3, "changeover_cost": 10}
    plan = plan_of(
        [{"demand": [10]}, {"demand": [5]}],
        product={"unit_cost": 4, "setup_time": 3, "setup_cost": 7},
        line=line | {"changeovers": {"A": {"B": 4}, "B": {"A": 1}}},
    )
    a, b = run("A", 1, 10), run("B", 1, 5)
    assert costs(plan, a, b) == {"production": 60, "setup": 14 + 40, "line_time": 25 * 2, "overtime": 5 * 3}
    assert costs(plan, b, a) == {"production": 60, "setup": 14 + 10, "line_time": 22 * 2, "overtime": 2 * 3}


def test_the_longest_rule_applies_unless_the_pair_is_listed_and_each_period_starts_clean():
    states = [("nuts", "red"), ("none", "white"), ("none", "white")]
    line = {
        "changeover_cost": 1,
        "changeover_rules": {"allergen": {"nuts": {"none": 30}}, "colour": {"red": {"white": 12}}},
        "changeovers": {"A": {"C": 0}},
    }
    plan = plan_of([{"attributes": {"allergen": a, "colour": c}} for a, c in states], periods=2, line=line)
    assert costs(plan, run("A", 1, 1), run("B", 1, 1)) == {"setup": 30}
    assert costs(plan, run("A", 1, 1), run("C", 1, 1)) == {}
    assert costs(plan, run("A", 1, 1), run("B", 2, 1)) == {}


@pytest.mark.parametrize(("second", "slots"), [(3, 2), (3.001, 2), (3.002, 3)])
def test_a_family_shares_slots_in_any_order_and_round_off_opens_none(second, slots):
    items = [{"family": "B"}, {}, {"family": "B"}]
    plan = plan_of(items, product={"setup_time": 1}, line={"slot_length": 8, "time_cost": 1})
    assert costs(plan, run("A", 1, 3), run("B", 1, 1), run("C", 1, second)) == {"line_time": 8 * slots}


def test_stock_that_expires_soonest_leaves_first_even_when_it_came_last():
    opening = [{"quantity": 10, "usable_until": 9}]
    item = {"demand": [0, 4, 4], "initial_stock": opening, "shelf_life": 1, "waste_cost": 5, "holding_cost": 1}
    assert costs(plan_of([item]), run("A", 1, 6)) == {"waste": 2 * 5, "holding": 16 + 10 + 6}


def test_stock_that_ends_with_the_last_period_is_wasted_then():
    item = {"demand": [1, 1], "initial_stock": 5, "shelf_life": 1, "waste_cost": 10, "holding_cost": 1}
    assert costs(plan_of([item])) == {"holding": 4, "waste": 30}


def test_a_date_between_two_labels_belongs_to_the_earlier_period():
    item = {"initial_stock": [{"quantity": 5, "usable_until": "2027-03-10"}]}
    plan = plan_of([item], periods=["2027-03-01", "2027-03-08", "2027-03-15"])
    assert evaluate(plan).report["items"][0]["waste"] == [0, 5, 0]


def test_quarantine_costs_no_holding_and_shelf_life_starts_after_it():
    item = {"demand": [0, 0, 0, 5], "lead_time": 2, "shelf_life": 1, "holding_cost": 1}
    assert costs(plan_of([item]), run("A", 1, 5)) == {"holding": 5}


def test_a_run_that_leaves_quarantine_too_late_is_paid_and_yields_nothing():
    plan = plan_of([{"demand": [0, 5], "lead_time": 1, "lost_sale_cost": 3}], product={"unit_cost": 1})
    assert costs(plan, run("A", 2, 5)) == {"production": 5, "lost_sales": 15}


def test_receipts_are_fresh_when_they_arrive():
    item = {"demand": [0, 0, 3, 3], "receipts": [0, 8, 0, 0], "shelf_life": 1, "waste_cost": 1, "lost_sale_cost": 10}
    assert costs(plan_of([item])) == {"waste": 5, "lost_sales": 30}


def test_the_oldest_backlog_is_served_first_and_a_loss_is_priced_in_its_own_period():
    item = {"demand": [10, 5, 0], "backlog_cost": [1, 2, 4], "max_backlog_periods": 1, "lost_sale_cost": [100, 30, 0]}
    # Period 2 serves 6 of the first 10 and loses 4; its own 5 wait, and period 3 serves 2 of them.
    assert costs(plan_of([item]), run("A", 2, 6), run("A", 3, 2)) == {"backlog": 10 + 10, "lost_sales": 400 + 90}


def test_demand_without_a_limit_waits_until_the_horizon_ends():
    assert costs(plan_of([{"demand": [4, 0, 1], "backlog_cost": 1, "lost_sale_cost": 10}])) == {
        "backlog": 8,
        "lost_sales": 50,
    }


def test_materials_are_paid_on_delivery_and_wasted_on_expiry():
    ordered = {"id": "M", "lot_size": 25, "initial_stock": 5, "shelf_life": 0, "unit_cost": 2, "waste_cost": 1}
    imposed = {"id": "N", "lot_size": 10, "arrivals": [1, 2], "unit_cost": 3, "waste_cost": 99}
    plan = plan_of([{"demand": [10, 0], "recipe": {"M": 2, "N": 1}}], materials=[ordered, imposed])
    assert costs(plan, run("A", 1, 10), deliveries=[order(1, 1)]) == {"materials": 50 + 90, "waste": 10}
