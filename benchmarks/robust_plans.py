"""Seeded plans with uncertain demand."""

import math
import re
from pathlib import Path
from typing import Any

import numpy as np

Raw = dict[str, Any]

QUANTITIES = ("demand", "cumulative_deviation", "budget", "capacity", "setup_cost")


def _around(demand: Any, deviation: Any, holding: float, rng: np.random.Generator) -> Raw:
    """As in the PER4MANCE paper: capacity within 20% of demand, and prices within 50% of the holding cost."""
    backlog, setup, price = rng.uniform(holding / 2, 1.5 * holding, 3).round(2).tolist()
    return {
        "kind": "robust_lot_sizing",
        "periods": len(demand),
        "demand": demand.tolist(),
        "cumulative_deviation": np.minimum(deviation, demand.cumsum()).tolist(),
        "budget": 0,
        "capacity": (demand * rng.uniform(0.8, 1.2, len(demand))).round().tolist(),
        "holding_cost": holding,
        "backlog_cost": backlog,
        "setup_cost": setup,
        "price": price,
    }


def generated(periods: int, budget: float, seed: int, *, overlap: bool = False, size: int = 1) -> Raw:
    """Demand of 10 to 30 a period, and deviations of 1 to 5, or 5 to 25 with `overlap`; all times `size`."""
    rng = np.random.default_rng([periods, seed])
    least, most = (5, 25) if overlap else (1, 5)
    demand = rng.integers(10 * size, 30 * size, periods, endpoint=True)
    plan = _around(demand, rng.integers(least * size, most * size, periods, endpoint=True), 10, rng)
    return plan | {"budget": budget, "setup_cost": plan["setup_cost"] * size}


def from_csplib(file: Path, seed: int) -> Raw:
    """The orders of a CSPLib 058 `.dzn` file as one item, 10 units each, with deviations that never overlap."""
    arrays = dict(re.findall(r"(\w+)\s*=\s*([^;]*);", file.read_text(encoding="utf-8")))
    orders, stocking = (np.array(re.findall(r"\d+", arrays[name]), dtype=int) for name in ("Demands", "StockingCosts"))
    demand = 10 * orders.reshape(-1, int(arrays["Periods"])).sum(axis=0)
    rng = np.random.default_rng([len(demand), seed])
    room = np.minimum(demand, np.append(demand[1:], demand[-1])) // 2
    return _around(demand, np.minimum(rng.integers(1, 5, len(demand), endpoint=True), room), float(stocking[0]), rng)


def in_smaller_units(plan: Raw, factor: float) -> Raw:
    return plan | {field: (np.array(plan[field]) * factor).tolist() for field in QUANTITIES}


def with_uncertainty(plan: Raw) -> Raw:
    """A lot-sizing plan whose errors add up like a random walk, with steps of 30% of each item's mean demand.

    The budget is four average deviations.
    """
    count, items = plan["periods"], []
    for item in plan["items"]:
        deviation = [round(0.3 * sum(item["demand"]) / count * math.sqrt(t + 1), 1) for t in range(count)]
        items.append(item | {"cumulative_deviation": deviation, "budget": round(4 * sum(deviation) / count, 1)})
    return plan | {"items": items}
