"""What a planner should look at, dearest first: lost and late demand, stock below target, waste and overload.

Periods in a row with the same trouble are one exception, whose cause is that of its dearest period.
"""

import heapq
import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from app.planning.lot_sizing.arrays import Capacity, ItemArrays, MaterialArrays, lot_for
from app.planning.lot_sizing.evaluation.balances import Balance, material_balance
from app.planning.lot_sizing.evaluation.costs import stock_costs
from app.planning.lot_sizing.evaluation.loads import SLACK
from app.planning.lot_sizing.evaluation.outcome import Outcome
from app.planning.lot_sizing.evaluation.report import obstacles
from app.planning.lot_sizing.evaluation.report.causes import Causes
from app.planning.lot_sizing.evaluation.report.obstacles import Cause, time_of
from app.planning.lot_sizing.evaluation.report.waste import item_waste, material_waste
from app.planning.lot_sizing.schema import Item, Line, Material, Resource
from app.planning.lot_sizing.schema.actions import ExceptionType, PlanException
from app.planning.lot_sizing.schema.report import DECIMALS, ResourceGrid
from app.planning.lot_sizing.wording import figure, named

MOST_EXCEPTIONS = 500
"""The others are counted."""

_SUBJECTS: dict[type, Literal["item", "material", "line", "resource"]] = {
    Item: "item",
    Material: "material",
    Line: "line",
    Resource: "resource",
}


class _Trouble(NamedTuple):
    """One sort of trouble of one item, material, line or resource. Rows go by period."""

    type: ExceptionType
    given: Item | Material | Line | Resource
    unit: str | None
    amounts: ArrayLike
    costs: ArrayLike
    why: Callable[[int, float, float], Cause]
    """From the dearest period, its amount, and the cost from then on."""
    adds_up: bool = True
    """The exception's amount is the sum over its periods, and otherwise the largest."""
    lasts: ArrayLike | None = None
    """Above zero while the trouble goes on, if that is not where `amounts` is."""


def dearest(outcome: Outcome, causes: Causes, resources: Sequence[ResourceGrid]) -> tuple[list[PlanException], int]:
    """The dearest exceptions, and how many are left out."""
    heap: list[tuple[float, int, int, int, _Trouble]] = []
    count = 0
    for trouble in _troubles(outcome, causes, resources):
        going_on = np.asarray(trouble.amounts if trouble.lasts is None else trouble.lasts) > SLACK
        edges = np.flatnonzero(np.diff(going_on, prepend=False, append=False))
        costs = np.add.reduceat(np.append(trouble.costs, 0.0), edges)[::2] if len(edges) else edges
        for cost, first, after in zip(costs.tolist(), edges[::2].tolist(), edges[1::2].tolist(), strict=True):
            if trouble.lasts is not None and np.asarray(trouble.amounts)[first:after].max() <= SLACK:
                continue
            count += 1
            if len(heap) < MOST_EXCEPTIONS:
                heapq.heappush(heap, (cost, -count, first, after, trouble))
            elif cost > heap[0][0]:
                heapq.heapreplace(heap, (cost, -count, first, after, trouble))
    listed = [
        _exception(outcome, trouble, first, after, cost)
        for cost, _, first, after, trouble in sorted(heap, reverse=True)
    ]
    return listed, count - len(listed)


def _exception(outcome: Outcome, trouble: _Trouble, first: int, after: int, cost: float) -> PlanException:
    amounts, costs = np.asarray(trouble.amounts).tolist(), np.asarray(trouble.costs).tolist()
    t = max(range(first, after), key=lambda k: (amounts[k] > SLACK, costs[k], amounts[k]))
    cause = trouble.why(t, amounts[t], sum(costs[t:after]))
    return PlanException(
        type=trouble.type,
        cost=None if math.isinf(cost) else round(cost, DECIMALS),
        of=next(name for model, name in _SUBJECTS.items() if isinstance(trouble.given, model)),
        id=trouble.given.id,
        name=trouble.given.name,
        period=outcome.labels[first],
        until=outcome.labels[after - 1],
        amount=round((sum if trouble.adds_up else max)(amounts[first:after]), DECIMALS),
        unit=trouble.unit,
        cause=cause.name,
        message=cause.message,
    )


def _troubles(outcome: Outcome, causes: Causes, resources: Sequence[ResourceGrid]) -> Iterator[_Trouble]:
    for item in outcome.items.values():
        stock = outcome.stocks[item.id]
        if item.id in causes.of_shortages:
            yield from _of_demand(item, stock, causes.of_shortages[item.id])
        worth = outcome.arrays.making_cost[item.id]
        yield from _of_stock(item, stock, worth, partial(causes.below_target, item), partial(item_waste, outcome, item))
    for material in outcome.arrays.materials.values():
        below, expires = partial(_material_below_target, causes, material), partial(material_waste, outcome, material)
        yield from _of_stock(material, outcome.materials[material.id], material.given.unit_cost, below, expires)
    for m, line in enumerate(outcome.lines):
        yield _overtime(outcome, line.given, line, outcome.line_time[m], outcome.forced.line_time[m])
    for resource, grid in zip(outcome.plan.resources, resources, strict=True):
        given = outcome.arrays.resources[resource.id]
        yield _overtime(outcome, resource, given, grid.used, outcome.forced.resources[resource.id])
        if grid.count is not None:
            above = np.subtract(grid.peak, grid.count)
            yield _Trouble(
                "overload", resource, "at once", above, 0 * above, partial(_peak, outcome, grid), adds_up=False
            )


def _of_demand(item: ItemArrays, stock: Balance, causes: dict[int, Cause]) -> Iterator[_Trouble]:
    lost, given = np.array(stock.lost), item.given
    # Demand that must be served has no price, and comes before all else.
    prices = np.where(lost > SLACK, math.inf, 0.0) if item.lost_sale_cost is None else lost * item.lost_sale_cost
    yield _Trouble("lost", given, given.unit, lost, prices, lambda t, *_: causes[t])
    if any(stock.late):
        waiting = np.multiply(stock.backlog, item.backlog_cost)
        yield _Trouble("late", given, given.unit, stock.late, waiting, lambda t, *_: causes[t], lasts=stock.backlog)


def _of_stock(
    of: ItemArrays | MaterialArrays,
    stock: Balance,
    worth: float,
    why_below: Callable[[int, float, float], Cause],
    why_waste: Callable[[int, float], Cause],
) -> Iterator[_Trouble]:
    """Waste costs its disposal, and also what the units were `worth`."""
    if any(of.target):
        below = np.maximum(np.subtract(of.target, stock.closing), 0.0)
        costs = below * of.shortfall_cost
        costs[-1] += below[-1] * of.depletion_cost
        yield _Trouble("below_target", of.given, of.given.unit, below, costs, why_below, adds_up=False)
    if any(stock.waste):
        costs = np.multiply(stock.waste, of.waste_cost + worth)
        yield _Trouble("waste", of.given, of.given.unit, stock.waste, costs, lambda t, units, _: why_waste(t, units))


def _material_below_target(causes: Causes, material: MaterialArrays, t: int, units: float, _: float) -> Cause:
    outcome, given = causes.outcome, material.given
    if given.arrivals is not None:
        return Cause("material", "Its arrivals are imposed.")
    if t < material.first_delivery:
        return Cause("supplier_lead_time", obstacles.too_late_to_order(outcome, material))
    stock, ordered = outcome.materials[material.id], list(outcome.ordered[material.id])
    more = lot_for(units, 0.0 if ordered[t] else given.min_order, given.lot_size)
    price = more * given.unit_cost + (0.0 if ordered[t] else given.order_cost)
    ordered[t] += more
    then = material_balance(material, ordered, np.add(stock.used, stock.missing).tolist())
    if sum(stock_costs(material, then).values()) + price < sum(stock_costs(material, stock).values()) - 1e-6:
        return Cause("not_planned", f"Ordering more for period {named(outcome.labels[t])} would pay.")
    return Cause("cost", "One more order, or a larger one, would cost more than it saves.")


def _overtime(
    outcome: Outcome, given: Line | Resource, time: Capacity, used: Sequence[float], fixed: Sequence[float]
) -> _Trouble:
    def why(t: int, *_: float) -> Cause:
        period, planned = named(outcome.labels[t]), figure(round(time.capacity[t], 2))
        if fixed[t] > time.capacity[t] + SLACK:
            return Cause(
                "frozen",
                f"The fixed runs of period {period} take {time_of(outcome, fixed[t])}, of a planned {planned}.",
            )
        need = f"The runs of period {period} take {time_of(outcome, round(used[t], 2))}, of a planned {planned}"
        if used[t] > time.limit[t] + SLACK:
            return Cause("capacity", f"{need} and at most {figure(time.limit[t])}.")
        return Cause("overtime", f"{need}.")

    above = np.maximum(np.subtract(used, time.capacity), 0.0)
    unit = outcome.plan.time_unit and f"{outcome.plan.time_unit}s"
    return _Trouble("overload", given, unit, above, above * time.overtime_cost, why)


def _peak(outcome: Outcome, grid: ResourceGrid, t: int, above: float, _: float) -> Cause:
    when = f"At {at[:16].replace('T', ' ')}" if (at := grid.peak_at[t]) else f"In period {named(outcome.labels[t])}"
    return Cause(
        "peak",
        f"{when}, runs that overlap need {figure(grid.peak[t])} at once, and there are {figure(grid.peak[t] - above)}. "
        "Only the total of each period is limited: stagger the runs, or move people between shifts.",
    )
