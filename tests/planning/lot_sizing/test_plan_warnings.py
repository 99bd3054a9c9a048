"""Likely mistakes are warned about, and their nearest harmless neighbours are not."""

import pytest

from app.planning.lot_sizing.kind import LOT_SIZING
from tests.planning.lot_sizing.by_hand import found, plan_of, run


def warnings_of(plan):
    return LOT_SIZING.warnings(LOT_SIZING.parse_plan(plan))


def allergens(states, rule):
    items = [{"attributes": {"allergen": state}} for state in states]
    return plan_of(items, line={"changeover_rules": rule})


ONLY_A = {"products": [{"item": "A"}]}
CLEANING = {"allergen": {"nuts": {"none": 30}}}

# Each builds a plan from a value: the first value earns the warning, and the second none at all.
CASES = {
    "max_stock_raised": (
        lambda v: plan_of([{"demand": [2], "receipts": v, "max_stock": 5}]),
        8,
        7,
        "items[0].max_stock",
    ),
    "capacity_raised": (lambda v: plan_of([{}], fixed_runs=[run("A", 1, v)]), 101, 100, "lines[0].capacity"),
    "fixed_run_breaks_lot_rule": (
        lambda v: plan_of([{"lot_multiple": 4}], fixed_runs=[run("A", 1, v)]),
        *(6, 8, "fixed_runs[0].quantity"),
    ),
    "fixed_run_too_late": (
        lambda v: plan_of([{"lead_time": 1}], periods=2, fixed_runs=[run("A", v, 1)]),
        *(2, 1, "fixed_runs[0].period"),
    ),
    "fixed_runs_lack_material": (
        lambda v: plan_of([{"recipe": {"M": 1}}], materials=[{"id": "M", "arrivals": v}], fixed_runs=[run("A", 1, 5)]),
        *(4, None, "materials[0].arrivals"),
    ),
    "item_without_line": (lambda v: plan_of([{}, {}], line=v), ONLY_A, {}, "items[1]"),
    "line_without_products": (
        lambda v: plan_of([{}], lines=[{"id": "L", "capacity": 1, **ONLY_A}, {"id": "K", "capacity": 1, **v}]),
        *({}, ONLY_A, "lines[1].products"),
    ),
    "unused_changeover": (
        lambda v: plan_of(
            [{}, {}],
            lines=[
                {"id": "L", "capacity": 1, "changeovers": v, **ONLY_A},
                {"id": "K", "capacity": 1, "products": [{"item": "B"}]},
            ],
        ),
        *({"A": {"B": 1}}, {}, "lines[0].changeovers"),
    ),
    "unused_material": (lambda v: plan_of([{"recipe": v}], materials=[{"id": "M"}]), {}, {"M": 1}, "materials[0]"),
    "safety_stock_without_cost": (
        lambda v: plan_of([{"safety_stock": 5, "shortfall_cost": v}]),
        *(0, 1, "items[0].safety_stock"),
    ),
    "safety_stock_above_max": (
        lambda v: plan_of([{"safety_stock": v, "max_stock": 5, "shortfall_cost": 1}]),
        *(6, 5, "items[0].safety_stock"),
    ),
    "backlog_limit_without_cost": (
        lambda v: plan_of([{"max_backlog_periods": 1, "backlog_cost": v}]),
        *(None, 0, "items[0].max_backlog_periods"),
    ),
    "lead_time_beyond_horizon": (lambda v: plan_of([{"lead_time": v}], periods=2), 2, 1, "items[0].lead_time"),
    "lost_sale_below_cost": (
        lambda v: plan_of(
            [{"demand": [0, 1], "lost_sale_cost": [0, v], "recipe": {"M": 2}}],
            product={"unit_cost": 1},
            line={"time_cost": [2, 9]},
            materials=[{"id": "M", "unit_cost": 2}],
        ),
        *(6.9, 1 + 2 + 4, "items[0].lost_sale_cost"),
    ),
    "min_lot_does_not_fit": (
        lambda v: plan_of([{"min_lot": v}], product={"setup_time": 10}),
        *(91, 90, "items[0].min_lot"),
    ),
    "min_lot_forces_waste": (
        lambda v: plan_of([{"demand": [3, 4, 5], "shelf_life": 1, "min_lot": v}]),
        *(10, 9, "items[0].min_lot"),
    ),
    "min_lot_above_max_stock": (
        lambda v: plan_of([{"demand": [3, 4], "max_stock": 5, "lot_multiple": v}]),
        *(10, 9, "items[0].lot_multiple"),
    ),
    "unused_rule": (
        lambda v: allergens(["nuts", "none"], {v: CLEANING["allergen"]}),
        *("alergen", "allergen", "lines[0].changeover_rules.alergen"),
    ),
    "item_without_rule": (lambda v: allergens(["nuts", "none", v], CLEANING), "nut", "nuts", "items[2].attributes"),
}


@pytest.mark.parametrize("code", CASES)
def test_a_warning_starts_where_the_mistake_does(code):
    build, mistaken, harmless, path = CASES[code]
    assert found(warnings_of(build(mistaken))) == [(code, path)]
    assert warnings_of(build(harmless)) == []


def test_a_misspelt_state_in_a_rule_gets_a_suggestion():
    [warning] = warnings_of(allergens(["nuts", "none"], {"allergen": {"nuts": {"none": 30}, "none": {"nut": 5}}}))
    assert warning.message.endswith('state "nut", so its changeover times never apply. Did you mean "nuts"?')


def test_a_mistake_on_every_item_is_counted_rather_than_listed():
    warnings = warnings_of(
        {"kind": "lot_sizing", "periods": 1, "items": [{"id": str(i)} for i in range(50)], "lines": []}
    )
    assert [warning.code for warning in warnings] == ["item_without_line"] * 21
    assert warnings[-1].message == "30 more like this are not listed."
