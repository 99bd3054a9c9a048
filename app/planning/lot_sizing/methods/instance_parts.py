"""The parts of an instance: the plan's arrays in NumPy form, with everything by index."""

import math
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from app.planning.lot_sizing.arrays import Capacity, ItemArrays, LineArrays, PlanArrays, StockArrays
from app.planning.lot_sizing.evaluation.loads import family_of
from app.planning.lot_sizing.evaluation.outcome import Outcome
from app.planning.lot_sizing.schema import TOLERANCE

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]


class Items(NamedTuple):
    """By item, or by item and period."""

    demand: Floats
    receipts: Floats
    opening: Floats  # by item and last usable period; the extra last column outlasts the horizon
    target: Floats
    cap: Floats  # on closing stock, raised to what opening stock, receipts and fixed runs force; may be infinite
    holding_cost: Floats
    shortfall_cost: Floats  # the last period's includes the cost of depletion
    lost_sale_cost: Floats  # 0 where `may_lose` is false
    may_lose: NDArray[np.bool_]
    backlog_cost: Floats
    usable_from: Ints  # by the period of the run; here and below, the number of periods means "after the horizon"
    output_last_usable: Ints  # by the period of the run
    last_usable: Ints  # of receipts, by their period
    last_served: Ints  # by the period of the demand
    lead_time: Ints  # in periods; this and the next two stand for the four above where `even` holds
    shelf_life: Ints  # the number of periods when it keeps
    max_wait: Ints  # 0 without backlog
    even: NDArray[np.bool_]  # whether its durations span as many periods wherever they start
    waste_cost: Floats
    min_lot: Floats  # the smallest run that all lot rules allow
    min_continued: Floats  # the same for a run that goes on from the period before
    max_lot: Floats  # the largest; infinite without a limit, and below `min_lot` when the rules allow none
    multiple: Floats  # 0 for any quantity
    family: Ints
    recipe: Floats  # by item and material
    making_cost: Floats  # the least cost of one more unit, with its materials and components


class Bill(NamedTuple):
    """The bill of components: each unit of item `parent[n]` takes `quantity[n]` of item `component[n]`."""

    parent: Ints
    component: Ints
    quantity: Floats
    bottom_up: Ints  # every item, each after all of its components


class Lines(NamedTuple):
    """By line, or by line and period."""

    capacity: Floats
    limit: Floats  # capacity plus overtime, raised to what fixed runs force
    time_cost: Floats
    overtime_cost: Floats
    changeover_cost: Floats
    slot_length: Floats  # 0 without slots
    first_product: Ints  # line m makes products first_product[m] to first_product[m + 1] - 1
    carry_over: NDArray[np.bool_]
    last_product: Ints  # what it is set up for before the first period, or -1
    uses: Floats  # by line and resource: what its family setups hold


class Products(NamedTuple):
    """By product: an item on a line."""

    item: Ints
    line: Ints
    unit_time: Floats
    unit_cost: Floats
    setup_time: Floats
    setup_cost: Floats
    family_time: Floats  # of the setup that it shares with the line's other products of its item's family
    family_cost: Floats


class Resources(NamedTuple):
    """By resource and period."""

    capacity: Floats
    limit: Floats  # capacity plus overtime, raised to what fixed runs force
    time_cost: Floats
    overtime_cost: Floats
    uses: Floats  # by product and resource: what a run holds, with its own setup and the changeover before it


class Materials(NamedTuple):
    """By material, or by material and period."""

    ordered: NDArray[np.bool_]
    lot_size: Floats  # 0 when any quantity can be ordered
    arrivals: Floats  # in units: imposed arrivals and open orders
    opening: Floats  # as for items
    last_usable: Ints  # by the period of arrival
    shelf_life: Ints  # in periods; it stands for `last_usable` where `even` holds
    even: NDArray[np.bool_]
    unit_cost: Floats
    waste_cost: Floats
    first_delivery: Ints  # the number of periods where nothing can be ordered
    min_order: Floats
    order_cost: Floats
    target: Floats
    holding_cost: Floats
    shortfall_cost: Floats  # as for items
    owed: Floats  # what each period needs on top of its runs


def _floats(values: Iterable[float]) -> Floats:
    return np.array(list(values), dtype=np.float64)


def _ints(values: Iterable[int]) -> Ints:
    return np.array(list(values), dtype=np.int64)


def _table(rows: Iterable[Sequence[float]], width: int) -> Floats:
    listed = list(rows)
    return np.array(listed, dtype=np.float64).reshape(len(listed), width)


def _periods(rows: Iterable[Sequence[int]], count: int) -> Ints:
    return np.array(list(rows), dtype=np.int64).reshape(-1, count)


def _is_shift(periods: Ints, by: Ints) -> NDArray[np.bool_]:
    count = periods.shape[1]
    return np.asarray((periods == np.minimum(np.arange(count) + by[:, None], count)).all(axis=1))


def _stock_fields(stocks: Sequence[StockArrays], count: int) -> dict[str, Any]:
    opening = np.zeros((len(stocks), count + 1))
    for row, stock in zip(opening, stocks, strict=True):
        for last, quantity in stock.opening:
            row[last] += quantity
    shortfall_cost = _table((stock.shortfall_cost for stock in stocks), count)
    shortfall_cost[:, -1] += _floats(stock.depletion_cost for stock in stocks)
    last_usable = _periods((stock.last_usable for stock in stocks), count)
    return {
        "opening": opening,
        "target": _table((stock.target for stock in stocks), count),
        "holding_cost": _table((stock.holding_cost for stock in stocks), count),
        "shortfall_cost": shortfall_cost,
        "waste_cost": _floats(stock.waste_cost for stock in stocks),
        "last_usable": last_usable,
        "shelf_life": last_usable[:, 0].copy(),
    }


def _largest_lot(item: ItemArrays) -> float:
    most, step = item.max_lot or math.inf, item.lot_multiple
    return most if step is None else step * float(np.floor(most / step + 1e-9))


def items_of(forced: Outcome) -> Items:
    items, count = list(forced.items.values()), forced.count
    stock = _stock_fields(items, count)
    usable_from = _periods((item.usable_from for item in items), count)
    output_last_usable = _periods((item.output_last_usable for item in items), count)
    last_served = _periods((item.last_served for item in items), count)
    lead_time, max_wait = usable_from[:, 0].copy(), last_served[:, 0].copy()
    families: dict[object, int] = {}
    materials = forced.arrays.materials
    return Items(
        **stock,
        demand=_table(map(_demand_to_plan_for, items), count),
        receipts=_table((item.receipts for item in items), count),
        cap=_table((forced.stock_limits(item) or [math.inf] * count for item in items), count),
        lost_sale_cost=_table((item.lost_sale_cost or [0.0] * count for item in items), count),
        may_lose=np.array([item.lost_sale_cost is not None for item in items]),
        backlog_cost=_table((item.backlog_cost for item in items), count),
        usable_from=usable_from,
        output_last_usable=output_last_usable,
        last_served=last_served,
        lead_time=lead_time,
        max_wait=max_wait,
        even=_is_shift(usable_from, lead_time)
        & _is_shift(stock["last_usable"], stock["shelf_life"])
        & _is_shift(output_last_usable, lead_time + stock["shelf_life"])
        & _is_shift(last_served, max_wait),
        min_lot=_floats(item.lot_for(0) for item in items),
        min_continued=_floats(item.lot_for(0, goes_on=True) for item in items),
        max_lot=_floats(map(_largest_lot, items)),
        multiple=_floats(item.lot_multiple or 0.0 for item in items),
        family=_ints(families.setdefault(family_of(item.given), len(families)) for item in items),
        recipe=_table(([item.materials.get(name, 0.0) for name in materials] for item in items), len(materials)),
        making_cost=_floats(forced.arrays.making_cost[item.id] for item in items),
    )


def bill_of(arrays: PlanArrays) -> Bill:
    index, items = {name: i for i, name in enumerate(arrays.items)}, arrays.items.values()
    return Bill(
        parent=_ints(i for i, item in enumerate(items) for _ in item.components),
        component=_ints(index[name] for item in items for name in item.components),
        quantity=_floats(each for item in items for each in item.components.values()),
        bottom_up=_ints(index[name] for name in arrays.bottom_up),
    )


def _time_fields(owners: Sequence[Capacity], count: int) -> dict[str, Any]:
    fields = ("capacity", "time_cost", "overtime_cost")
    return {field: _table((getattr(owner, field) for owner in owners), count) for field in fields}


def _uses(rows: Iterable[dict[str, float]], arrays: PlanArrays) -> Floats:
    return _table(([row.get(name, 0.0) for name in arrays.resources] for row in rows), len(arrays.resources))


def lines_of(forced: Outcome) -> Lines:
    lines, count = forced.plan.lines, forced.count
    product = {pair: p for p, pair in enumerate(forced.products)}
    return Lines(
        **_time_fields(forced.lines, count),
        limit=_table(
            (
                [max(limit, forced.used(m, t)) for t, limit in enumerate(line.limit)]
                for m, line in enumerate(forced.lines)
            ),
            count,
        ),
        changeover_cost=_floats(line.changeover_cost for line in lines),
        slot_length=_floats(line.slot_length or 0.0 for line in lines),
        first_product=np.cumsum([0, *(len(line.products) for line in lines)], dtype=np.int64),
        carry_over=_table((line.carry_over for line in forced.lines), count) > 0,
        last_product=_ints(product.get((line.id, line.last_item or ""), -1) for line in lines),
        uses=_uses((line.uses for line in lines), forced.arrays),
    )


def products_of(arrays: PlanArrays) -> Products:
    index = {name: i for i, name in enumerate(arrays.items)}
    made = [product for line in arrays.lines for product in line.given.products]
    families = [
        line.given.family_setups.get(arrays.items[product.item].given.family or "")
        for line in arrays.lines
        for product in line.given.products
    ]
    return Products(
        item=_ints(index[product.item] for product in made),
        line=_ints(m for m, line in enumerate(arrays.lines) for _ in line.given.products),
        unit_time=_floats(product.unit_time for product in made),
        unit_cost=_floats(product.unit_cost for product in made),
        setup_time=_floats(product.setup_time for product in made),
        setup_cost=_floats(product.setup_cost for product in made),
        family_time=_floats(setup.time if setup else 0.0 for setup in families),
        family_cost=_floats(setup.cost if setup else 0.0 for setup in families),
    )


def resources_of(forced: Outcome) -> Resources:
    resources = forced.arrays.resources
    return Resources(
        **_time_fields(list(resources.values()), forced.count),
        limit=_table(map(forced.resource_limits, resources), forced.count),
        uses=_uses((line.uses(product) for line in forced.lines for product in line.given.products), forced.arrays),
    )


def materials_of(arrays: PlanArrays) -> Materials:
    materials, count = list(arrays.materials.values()), arrays.timeline.count
    stock = _stock_fields(materials, count)
    return Materials(
        **stock,
        even=_is_shift(stock["last_usable"], stock["shelf_life"]),
        ordered=np.array([material.given.arrivals is None for material in materials], dtype=np.bool_),
        lot_size=_floats(material.given.lot_size or 0.0 for material in materials),
        arrivals=_table((material.receipts for material in materials), count),
        unit_cost=_floats(material.given.unit_cost for material in materials),
        first_delivery=_ints(material.first_delivery for material in materials),
        min_order=_floats(material.given.min_order for material in materials),
        order_cost=_floats(material.given.order_cost for material in materials),
        owed=_table((material.owed for material in materials), count),
    )


def changeover_times(line: LineArrays, arrays: PlanArrays) -> Floats:
    """Between the line's products."""
    items = [arrays.items[product.item].given for product in line.given.products]
    times = np.zeros((len(items), len(items)))
    for attribute, rule in line.given.changeover_rules.items():
        states: dict[str, int] = {}
        state = _ints(states.setdefault(item.attributes.get(attribute, ""), len(states)) for item in items)
        between = _floats(rule.get(a, {}).get(b, 0.0) for a in states for b in states)
        times = np.maximum(times, between.reshape(len(states), len(states))[np.ix_(state, state)])
    np.fill_diagonal(times, 0.0)
    return _with_pairs(times, line, line.given.changeovers)


def changeover_costs(line: LineArrays) -> Floats:
    """Between the line's products, apart from the price of the time."""
    count = len(line.given.products)
    return _with_pairs(np.zeros((count, count)), line, line.given.changeover_costs)


def _with_pairs(matrix: Floats, line: LineArrays, pairs: dict[str, dict[str, float]]) -> Floats:
    index = {product.item: k for k, product in enumerate(line.given.products)}
    for before, row in pairs.items():
        for after, value in row.items():
            if before in index and after in index and before != after:
                matrix[index[before], index[after]] = value
    return matrix


def _demand_to_plan_for(item: ItemArrays) -> list[float]:
    """Demand within the tolerance counts as served, so it must not force a run.

    Nor must it force one more lot multiple. Stock on hand would still go to it, so it is added to the next demand that
    does need a run.
    """
    if item.lost_sale_cost is not None:
        return item.demand
    demand, carried, net = [], 0.0, -sum(units for _, units in item.opening)
    for units, received in zip(item.demand, item.receipts, strict=True):
        net, due = net + units - received, units + carried
        beyond = net % item.lot_multiple if item.lot_multiple and net > 0 else 0.0
        carried = due if units <= TOLERANCE else beyond if 1e-9 * net < beyond <= TOLERANCE / 2 else 0.0
        demand.append(due - carried)
    return demand
