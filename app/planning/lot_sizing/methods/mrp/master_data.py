"""What an ERP keeps about each item: its level in the bill, its lines in order of preference, and its setup cost."""

import math
from dataclasses import dataclass
from statistics import fmean

from app.planning.lot_sizing.arrays import ItemArrays, LineArrays, PlanArrays
from app.planning.lot_sizing.evaluation.outcome import Outcome
from app.planning.lot_sizing.schema import Product

_MOST_NEIGHBOURS = 20
"""A run's usual changeover is judged from about this many of the line's products."""


@dataclass(frozen=True)
class MasterData:
    item: ItemArrays
    level: int
    """The low-level code: 0 for an item that no recipe names, and otherwise one more than its deepest parent's."""
    makers: list[tuple[int, Product]]
    """The lines that can make it, cheapest first."""
    setup_cost: float
    """Money for a run on the first of them, with the time of its setup and of a usual changeover."""
    caps: list[float] | None


def master_data(forced: Outcome) -> dict[str, MasterData]:
    """Level by level. Within a level, first come the items whose shortage costs most for the time that they take,
    and among equals those that are hardest to move to an earlier period or another line."""
    arrays, levels, found = forced.arrays, dict.fromkeys(forced.items, 0), []
    for name in reversed(arrays.bottom_up):
        for part in arrays.items[name].components:
            levels[part] = max(levels[part], levels[name] + 1)
    for name, item in arrays.items.items():
        makers = sorted(arrays.makers[name], key=lambda maker: _running_cost(arrays, *maker))
        setup_cost = _setup_cost(arrays, item, *makers[0]) if makers else 0.0
        found.append(MasterData(item, levels[name], makers, setup_cost, forced.stock_limits(item)))
    return {each.item.id: each for each in sorted(found, key=_priority)}


def _priority(data: MasterData) -> tuple[int, float, int, int]:
    prices, unit_time = data.item.lost_sale_cost, data.makers[0][1].unit_time if data.makers else 0.0
    loss = math.inf if prices is None or not unit_time else fmean(prices) / unit_time
    return data.level, -loss, data.item.last_usable[0], len(data.makers)


def _time_price(arrays: PlanArrays, line: LineArrays, product: Product) -> float:
    crews = (count * fmean(arrays.resources[name].time_cost) for name, count in line.uses(product).items())
    return fmean(line.time_cost) + sum(crews)


def _running_cost(arrays: PlanArrays, m: int, product: Product) -> tuple[float, float, float]:
    cost = product.unit_cost + product.unit_time * _time_price(arrays, arrays.lines[m], product)
    return cost, product.unit_time, product.setup_cost


def _setup_cost(arrays: PlanArrays, item: ItemArrays, m: int, product: Product) -> float:
    line = arrays.lines[m]
    given, price = line.given, _time_price(arrays, line, product)
    others = [each.item for each in given.products if each.item != item.id]
    changeovers = [
        line.changeover_time(arrays.items[before].given, item.given) * (price + given.changeover_cost)
        + given.changeover_costs.get(before, {}).get(item.id, 0.0)
        for before in others[:: len(others) // _MOST_NEIGHBOURS + 1]
    ]
    return product.setup_cost + product.setup_time * price + fmean(changeovers or [0.0])
