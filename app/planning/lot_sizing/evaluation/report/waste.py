"""Why stock expires. The cause is the reason for the newest lot of those that end with the period."""

import bisect
from collections.abc import Mapping

from app.planning.lot_sizing.arrays import ItemArrays, MaterialArrays, PlanArrays, StockArrays
from app.planning.lot_sizing.evaluation.balances import Balance
from app.planning.lot_sizing.evaluation.loads import SLACK
from app.planning.lot_sizing.evaluation.outcome import Outcome
from app.planning.lot_sizing.evaluation.report.obstacles import Cause, amount, lot_rule_of, where
from app.planning.lot_sizing.wording import named


def waste_value(arrays: PlanArrays, stocks: Mapping[str, Balance], materials: Mapping[str, Balance]) -> float:
    """What all that expires cost to make or buy, and costs to dispose of."""
    items = ((arrays.making_cost[i] + each.waste_cost) * sum(stocks[i].waste) for i, each in arrays.items.items())
    bought = ((m.given.unit_cost + m.waste_cost) * sum(materials[k].waste) for k, m in arrays.materials.items())
    return sum(items) + sum(bought)


def _ending(last_usable: list[int], t: int) -> range:
    """The periods whose lots end with period `t`, newest first."""
    return range(bisect.bisect_right(last_usable, t) - 1, bisect.bisect_left(last_usable, t) - 1, -1)


def item_waste(outcome: Outcome, item: ItemArrays, t: int, units: float) -> Cause:
    for period in _ending(item.output_last_usable, t):
        for m, _ in outcome.makers[item.id]:
            load = outcome.loads.get((m, period))
            if not (made := sum(run.quantity for run in load.runs if run.item is item) if load else 0.0):
                continue
            line, run = outcome.lines[m].id, f"run of {amount(made, item.given)} on {where(outcome, m, period)}"
            if outcome.is_fixed(m, period, item):
                return Cause("frozen", f"The {run} is fixed, and not all of it is needed while it keeps.", line)
            by_rule = item.given.lot_multiple or item.min_lot >= made - (item.lot_multiple or 0.0) - SLACK > 0
            if by_rule and made - units > SLACK and item.lot_for(made - units) >= made - SLACK:
                return Cause("lot_rule", f"It {lot_rule_of(item, made)}, so the {run} is more than is needed.", line)
            if item.target[t - 1 if t else 0] > 0:
                return Cause("safety_stock", f"Part of the {run} is held for the target until it expires.", line)
            return Cause("surplus", f"The {run} is more than is needed while it keeps.", line)
    return _not_by_choice(outcome, item, t)


def material_waste(outcome: Outcome, material: MaterialArrays, t: int, units: float) -> Cause:
    given = material.given
    for period in _ending(material.last_usable, t):
        if not (ordered := outcome.ordered[material.id][period]):
            continue
        order = f"the order of {amount(ordered, given)} for period {named(outcome.labels[period])}"
        if ordered - (given.lot_size or 0.0) < given.min_order + SLACK > ordered - units and given.min_order:
            rule = f"The minimum order is {amount(given.min_order, given)}"
        elif given.lot_size and units < given.lot_size - SLACK:
            rule = f"It comes in lots of {amount(given.lot_size, given)}"
        else:
            return Cause("surplus", f"Not all of {order} is needed while it keeps.", material=given.id)
        return Cause("lot_rule", f"{rule}, so {order} is more than is needed.", material=given.id)
    return _not_by_choice(outcome, material, t)


def _not_by_choice(outcome: Outcome, stock: StockArrays, t: int) -> Cause:
    for period in _ending(stock.last_usable, t):
        if stock.receipts[period]:
            arrival = f"What arrives in period {named(outcome.labels[period])} whatever the plan"
            return Cause("receipts", f"{arrival} is more than is needed while it keeps.")
    return Cause("opening_stock", "Opening stock expires before it is needed.")
