"""Plans for measuring and testing the service."""

import random
from typing import Any

BEST_COST = 130
"""Of `small_plan`: 130 units need two setups (100), and the cheapest split holds Wednesday's 30 for a day."""


def small_plan(**fields: Any) -> dict[str, Any]:
    return {
        "kind": "lot_sizing",
        "periods": ["Mon", "Tue", "Wed"],
        "items": [{"id": "bread", "demand": [40, 60, 30], "holding_cost": 1}],
        "lines": [{"id": "oven", "capacity": 100, "products": [{"item": "bread", "unit_time": 1, "setup_cost": 50}]}],
        **fields,
    }


def wide_plan(items: int, periods: int) -> dict[str, Any]:
    """A short document for much work: every item has a demand of 10 in every period, and one line makes them all."""
    ids = [str(i) for i in range(items)]
    line = {"id": "L", "capacity": 16 * items, "products": [{"item": i, "setup_cost": 5} for i in ids]}
    return small_plan(periods=periods, items=[{"id": i, "demand": 10} for i in ids], lines=[line])


def hard_plan() -> dict[str, Any]:
    """50 items with changeovers on two tight lines: no method proves it optimal within a test."""
    rng = random.Random(1)
    ids = [f"item-{i}" for i in range(50)]
    items = [
        {"id": i, "demand": [rng.randint(0, 60) for _ in range(8)], "holding_cost": 1, "lost_sale_cost": 30}
        for i in ids
    ]
    lines = [
        {
            "id": f"line-{number}",
            "capacity": 850,
            "products": [{"item": i, "unit_time": 1, "setup_cost": rng.randint(40, 200)} for i in made],
            "changeovers": {a: {b: rng.randint(2, 30) for b in made if b != a} for a in made},
        }
        for number, made in enumerate((ids[:28], ids[22:]))
    ]
    return {"kind": "lot_sizing", "periods": 8, "items": items, "lines": lines}
