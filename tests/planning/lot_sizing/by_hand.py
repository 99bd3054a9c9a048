"""Shorthand for plans that are small enough to work out by hand."""

from typing import Any

import pytest

from app.planning.core.faults import InvalidInput
from app.planning.core.options import Options
from app.planning.core.search import Search
from app.planning.lot_sizing.kind import LOT_SIZING


def plan_of(items, lines=None, periods=None, product=None, line=None, **more) -> dict[str, Any]:
    """Items are "A", "B", ... and, unless `lines` is given, the line "L" makes each at one unit of time a unit."""
    items = [{"id": name, **item} for name, item in zip("ABCDE", items, strict=False)]
    products = [{"item": item["id"], "unit_time": 1, **(product or {})} for item in items]
    lines = [{"id": "L", "capacity": 100, "products": products, **(line or {})}] if lines is None else lines
    periods = periods or len(items[0].get("demand", [0]))
    return {"kind": "lot_sizing", "periods": periods, "items": items, "lines": lines, **more}


def run(item, period, quantity, line="L", **more) -> dict[str, Any]:
    return {"line": line, "period": str(period), "item": item, "quantity": quantity, **more}


def order(period, lots, material="M") -> dict[str, Any]:
    return {"material": material, "period": str(period), "lots": lots}


def evaluate(plan, *runs, deliveries=()):
    solution = LOT_SIZING.parse_solution({"runs": list(runs), "deliveries": list(deliveries)})
    return LOT_SIZING.evaluate(LOT_SIZING.parse_plan(plan), solution)


def result_of(plan, *runs, deliveries=()):
    options = Options(task="evaluate", solution={"runs": list(runs), "deliveries": list(deliveries)})
    return Search(LOT_SIZING, LOT_SIZING.parse_plan(plan), options).run()


def paid(evaluation) -> dict[str, float]:
    """The costs that are not zero."""
    return {name: round(cost, 6) for name, cost in evaluation.costs.items() if cost}


def found(faults) -> list[tuple[str, str]]:
    return [(fault.code, fault.path) for fault in faults]


def faults_of(plan):
    with pytest.raises(InvalidInput) as raised:
        LOT_SIZING.parse_plan(plan)
    return raised.value.faults
