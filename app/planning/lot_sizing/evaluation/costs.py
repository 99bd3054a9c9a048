"""The named costs of an outcome."""

import math
from collections.abc import Iterable, Iterator, Sequence
from operator import mul

from app.planning.core.result import rounded_costs
from app.planning.lot_sizing.arrays import Capacity, ItemArrays, MaterialArrays, StockArrays
from app.planning.lot_sizing.evaluation.balances import Balance
from app.planning.lot_sizing.evaluation.outcome import Outcome

COST_NAMES = (
    "production",
    "setup",
    "line_time",
    "overtime",
    "holding",
    "shortfall",
    "lost_sales",
    "backlog",
    "waste",
    "materials",
)
"""Every plan has these. Only plans with the fields for them have `resource_time`, `ordering`, `depletion` and
`changes`."""


def costs_of(outcome: Outcome) -> dict[str, float]:
    return added_up(_parts(outcome))


def added_up(all_parts: Iterable[dict[str, float]]) -> dict[str, float]:
    costs = dict.fromkeys(COST_NAMES, 0.0)
    for parts in all_parts:
        for name, cost in parts.items():
            costs[name] = costs.get(name, 0.0) + cost
    return rounded_costs(costs)


def _parts(outcome: Outcome) -> Iterator[dict[str, float]]:
    yield from run_costs(outcome)
    if any(outcome.arrays.change_cost):
        yield change_costs(outcome, outcome.count)
    for name, item in outcome.items.items():
        yield item_costs(item, outcome.stocks[name])
    for name, material in outcome.arrays.materials.items():
        yield stock_costs(material, outcome.materials[name])
        yield purchase_costs(material, sum(outcome.delivered[name]), outcome.ordered[name])


def run_costs(outcome: Outcome) -> Iterator[dict[str, float]]:
    """The costs of the runs and of the time that they take."""
    for load in outcome.loads.values():
        yield {"production": sum(run.product.unit_cost * run.quantity for run in load.runs), "setup": load.setup_cost}
    for m, line in enumerate(outcome.lines):
        yield _time_costs("line_time", line, outcome.line_time[m])
    for name, resource in outcome.arrays.resources.items():
        yield _time_costs("resource_time", resource, outcome.resources[name])


def change_costs(outcome: Outcome, periods: int) -> dict[str, float]:
    """Of the runs that are added or dropped in so many first periods."""
    published = {(run.line, outcome.periods[run.period], run.item) for run in outcome.arrays.published_runs}
    made = {(outcome.lines[m].id, t, run.item.id) for (m, t), load in outcome.loads.items() for run in load.runs}
    return {"changes": math.fsum(outcome.arrays.change_cost[t] for _, t, _ in published ^ made if t < periods)}


def purchase_costs(material: MaterialArrays, delivered: float, ordered: Sequence[float]) -> dict[str, float]:
    costs = {"materials": material.given.unit_cost * delivered}
    if material.given.order_cost:
        costs["ordering"] = material.given.order_cost * sum(units > 0 for units in ordered)
    return costs


def _priced(prices: Sequence[float], amounts: Sequence[float]) -> float:
    total: float = sum(map(mul, prices, amounts))
    return total


def _time_costs(name: str, given: Capacity, used: Sequence[float]) -> dict[str, float]:
    overtime = [max(time - capacity, 0.0) for time, capacity in zip(used, given.capacity, strict=True)]
    return {name: _priced(given.time_cost, used), "overtime": _priced(given.overtime_cost, overtime)}


def stock_costs(given: StockArrays, stock: Balance) -> dict[str, float]:
    """The costs that follow from the closing stock and the waste of an item or a material, in its periods."""
    above = [held - target for held, target in zip(stock.closing, given.target, strict=False)]
    costs = {
        "holding": _priced(given.holding_cost, [units if units > 0 else 0.0 for units in above]),
        "shortfall": _priced(given.shortfall_cost, [-units if units < 0 else 0.0 for units in above]),
        "waste": given.waste_cost * sum(stock.waste),
    }
    if given.depletion_cost:
        costs["depletion"] = given.depletion_cost * max(-above[-1], 0.0)
    return costs


def item_costs(item: ItemArrays, stock: Balance) -> dict[str, float]:
    """The costs that follow from one item's stock."""
    return stock_costs(item, stock) | {
        "lost_sales": _priced(item.lost_sale_cost or (), stock.lost),
        "backlog": _priced(item.backlog_cost, stock.backlog),
    }
