"""The seeded dairies are sound plans at any size, and the example is one of them."""

import pytest

from app.planning.lot_sizing.kind import LOT_SIZING
from benchmarks.dairy_plans import dairy


def test_the_example_is_current():
    assert LOT_SIZING.examples()["dairy"] == dairy(40, 1), "Run `python -m benchmarks.dairy_plans`."


@pytest.mark.parametrize("products", [1, 9, 40, 50])
def test_a_dairy_has_no_warnings_and_every_product_has_a_filler(products):
    plan = LOT_SIZING.parse_plan(dairy(products, 2))
    assert LOT_SIZING.warnings(plan) == []
    assert {made.item for line in plan.lines for made in line.products} == {item.id for item in plan.items}
    assert sum(item.lost_sale_cost is not None for item in plan.items) == products
