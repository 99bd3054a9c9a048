"""The ten named costs of an outcome."""

from collections.abc import Sequence
from operator import mul

from app.planning.lot_sizing.evaluation.balances import Balance
from app.planning.lot_sizing.evaluation.outcome import Outcome
from app.planning.lot_sizing.readings import safety_targets
from app.planning.lot_sizing.schema import Item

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


def costs_of(outcome: Outcome) -> dict[str, float]:
    costs = dict.fromkeys(COST_NAMES, 0.0)
    _add_line_costs(outcome, costs)
    _add_item_costs(outcome, costs)
    _add_material_costs(outcome, costs)
    return {name: round(cost, 9) for name, cost in costs.items()}


def _priced(price: float | list[float] | None, amounts: Sequence[float]) -> float:
    total: float = sum(map(mul, price, amounts)) if isinstance(price, list) else (price or 0.0) * sum(amounts)
    return total


def _add_line_costs(outcome: Outcome, costs: dict[str, float]) -> None:
    lines = outcome.plan.lines
    for (m, _), load in outcome.loads.items():
        costs["production"] += sum(run.product.unit_cost * run.quantity for run in load.runs)
        costs["setup"] += sum(run.product.setup_cost for run in load.runs)
        costs["setup"] += lines[m].changeover_cost * sum(load.changeovers)
    for m, line in enumerate(lines):
        used = [outcome.used(m, t) for t in range(outcome.count)]
        capacity = outcome.capacities[m]
        costs["line_time"] += _priced(line.time_cost, used)
        costs["overtime"] += _priced(line.overtime_cost, [max(u - c, 0.0) for u, c in zip(used, capacity, strict=True)])


def item_costs(item: Item, stock: Balance) -> dict[str, float]:
    """The costs that follow from one item's stock."""
    targets = safety_targets(item, len(stock.closing))
    above = [held - target for held, target in zip(stock.closing, targets, strict=True)]
    return {
        "holding": _priced(item.holding_cost, [units if units > 0 else 0.0 for units in above]),
        "shortfall": _priced(item.shortfall_cost, [-units if units < 0 else 0.0 for units in above]),
        "lost_sales": _priced(item.lost_sale_cost, stock.lost),
        "backlog": _priced(item.backlog_cost, stock.backlog),
        "waste": _priced(item.waste_cost, stock.waste),
    }


def _add_item_costs(outcome: Outcome, costs: dict[str, float]) -> None:
    for item in outcome.plan.items:
        for name, cost in item_costs(item, outcome.stocks[item.id]).items():
            costs[name] += cost


def _add_material_costs(outcome: Outcome, costs: dict[str, float]) -> None:
    for material in outcome.plan.materials:
        costs["materials"] += _priced(material.unit_cost, outcome.delivered[material.id])
        costs["waste"] += _priced(material.waste_cost, outcome.materials[material.id].waste)
