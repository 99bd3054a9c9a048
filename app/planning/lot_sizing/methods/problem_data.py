"""An instance packed into a few record arrays, which is what the compiled search and bound read.

A *cell* is a line in a period, a *bucket* is an item in a period, and a *product* is an item on a line. An item's
*level* is its cumulative production, plus its lost sales, less what the plan caused to expire. In period t

    closing stock - backlog = level - required[t]

so a level stays constant between runs. Without lot rules, some cheapest plan only produces up to the breakpoints of the
item's cost, which are its `grid`: the extreme-flow property of Wagner and Whitin (1958) and Love (1973).
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from app.planning.lot_sizing.methods.instance import Floats, Instance, Ints, unplanned_stock

Records = NDArray[Any]
Record = Any

FREE, FIXED, BARRED = 0, 1, 2
"""What the search may do with a product in a period."""


class ProblemData(NamedTuple):
    """`pack` lists the fields of each record array."""

    item: Records  # (items,)
    bucket: Records  # (items, periods)
    grid: Floats  # (items, most levels): rising, and `item.grid_size` of them are used
    makers: Ints  # (products,): an item's products are at `item.first_maker` up to `item.last_maker`
    product: Records  # (products,)
    status: NDArray[np.int8]  # (products, periods): FREE, FIXED or BARRED
    change_cost: Floats  # (products, periods): what a run adds to the cost of changes; negative for a published one
    changeover: Floats  # (products, most products of a line): the time to the product with that `column`
    cell: Records  # (lines, periods)
    recipe: Floats  # (items, materials)
    material: Records  # (materials,)
    supply: Records  # (materials, periods)


def records(**fields: Any) -> Records:
    """A record array with the given fields, broadcast to one shape."""
    arrays = np.broadcast_arrays(*fields.values())
    layout = np.dtype([(name, array.dtype) for name, array in zip(fields, arrays, strict=True)], align=True)
    packed = np.zeros(arrays[0].shape, dtype=layout)
    for name, array in zip(fields, arrays, strict=True):
        packed[name] = array
    return packed


def pack(instance: Instance) -> ProblemData:
    items, products, materials = instance.items, instance.products, instance.materials
    penalty = _penalty(instance)
    bucket = _buckets(instance, penalty)
    grid, grid_size = _grids(bucket)
    makers = np.argsort(products.item, kind="stable")
    first_maker = np.searchsorted(products.item[makers], np.arange(len(bucket) + 1))
    changeover = np.zeros((len(products.item), max([1, *map(len, instance.changeovers)])))
    for line, times in enumerate(instance.changeovers):
        changeover[instance.products_of(line), : len(times)] = times
    return ProblemData(
        item=records(
            min_lot=items.min_lot,
            max_lot=items.max_lot,
            multiple=items.multiple,
            waste_cost=items.waste_cost,
            penalty=penalty,
            lasting=items.opening[:, -1],
            lead_time=items.lead_time,
            shelf_life=items.shelf_life,
            max_wait=items.max_wait,
            family=items.family,
            first_maker=first_maker[:-1],
            last_maker=first_maker[1:],
            grid_size=grid_size,
            perishable=(items.shelf_life < instance.periods) | items.opening[:, :-1].any(axis=1),
        ),
        bucket=bucket,
        grid=grid,
        makers=makers,
        product=records(
            **products._asdict(), column=np.arange(len(makers)) - instance.lines.first_product[products.line]
        ),
        status=_status(instance),
        change_cost=instance.change_cost,
        changeover=changeover,
        cell=_cells(instance),
        recipe=np.ascontiguousarray(items.recipe),
        material=records(
            lot_size=materials.lot_size,
            unit_cost=materials.unit_cost,
            waste_cost=materials.waste_cost,
            penalty=penalty / min(1.0, items.recipe[items.recipe > 0].min(initial=1.0)) * 10,
            lasting=materials.opening[:, -1],
            shelf_life=materials.shelf_life,
            ordered=materials.ordered,
        ),
        supply=records(arrivals=materials.arrivals, expiring=materials.opening[:, :-1]),
    )


def _penalty(instance: Instance) -> float:
    """The price of a unit that breaks a hard rule: far above what a unit can cost in any other way."""
    items, lines, products = instance.items, instance.lines, instance.products
    carrying = (items.holding_cost + items.shortfall_cost + items.backlog_cost).sum(axis=1) + items.waste_cost
    material = items.recipe @ (instance.materials.unit_cost + instance.materials.waste_cost)
    time_price = (lines.time_cost + lines.overtime_cost).max(axis=1) + lines.changeover_cost
    longest = np.array([times.max(initial=0) for times in instance.changeovers]) + lines.slot_length
    run_time = products.unit_time + products.setup_time + 2 * longest[products.line]
    making = products.unit_cost + products.setup_cost + run_time * time_price[products.line]
    making += abs(instance.change_cost).max(axis=1)
    return float(10 * (1 + (carrying + material + items.lost_sale_cost.max(axis=1)).max() + making.max(initial=0)))


def _buckets(instance: Instance, penalty: float) -> Records:
    items, count = instance.items, instance.periods
    inflow, closing, waste = unplanned_stock(instance)
    rows, periods = np.arange(len(inflow))[:, None], np.arange(count)
    demanded = np.cumsum(items.demand, axis=1)
    required = demanded - items.opening.sum(axis=1)[:, None] - np.cumsum(inflow - waste, axis=1)

    oldest = periods - items.max_wait[:, None]  # the demand that can wait no longer
    floor = required - demanded + np.where(oldest >= 0, demanded[rows, np.maximum(oldest, 0)], 0)
    floor[:, -1] = required[:, -1]
    lost_sale_cost = np.where(items.may_lose[:, None], items.lost_sale_cost, penalty)
    loss_price = lost_sale_cost[rows, np.maximum(oldest, 0)]
    loss_price[:, -1] = np.where(periods >= oldest[:, -1:], lost_sale_cost, np.inf).min(axis=1)

    last_use = periods + items.shelf_life[:, None]
    leaving = demanded + np.cumsum(waste, axis=1)
    sellable = np.maximum(leaving[rows, np.minimum(last_use, count - 1)] - leaving, closing)
    return records(
        required=required,  # the cumulative net requirement
        loss_level=floor,  # a lower level means lost sales
        waste_level=np.where(last_use < count, required + sellable, np.inf),  # a higher level means waste
        target=items.target,
        cap=items.cap,
        holding_cost=items.holding_cost,
        shortfall_cost=items.shortfall_cost,
        backlog_cost=items.backlog_cost,
        loss_price=loss_price,  # of the demand that is lost in this period; the least, where several periods' is
        lost_sale_cost=lost_sale_cost,
        demand=items.demand,
        receipts=items.receipts,
        inflow=inflow,
        expiring=items.opening[:, :-1],
        forced_waste=waste,
    )


def _grids(bucket: Records) -> tuple[Floats, Ints]:
    """The levels at which an item's cost bends."""
    required = bucket["required"]
    stocks = np.minimum(bucket["target"], bucket["cap"]), bucket["cap"]
    levels = np.hstack(
        [
            0 * required[:, :1],
            required,
            bucket["loss_level"],
            bucket["waste_level"],
            *(required + stock for stock in stocks),
        ]
    )
    levels = np.sort(np.where(np.isfinite(levels), levels, 0.0), axis=1)
    repeated = np.diff(levels, axis=1, prepend=-np.inf) <= 0
    grid = np.sort(np.where(repeated, np.inf, levels), axis=1)
    sizes = (~repeated).sum(axis=1)
    return np.ascontiguousarray(grid[:, : sizes.max()]), sizes


def _status(instance: Instance) -> NDArray[np.int8]:
    items, products, periods = instance.items, instance.products, np.arange(instance.periods)
    least = items.min_lot[products.item]
    shortest = (products.setup_time + products.unit_time * least)[:, None]
    barred = (
        (periods < instance.frozen)
        | (periods + items.lead_time[products.item, None] >= instance.periods)
        | (shortest > instance.lines.limit[products.line] + 1e-9)
        | (least > items.max_lot[products.item] + 1e-9)[:, None]
    )
    status = np.where(barred, BARRED, FREE).astype(np.int8)
    for product, period, _ in instance.fixed:
        status[product, period] = FIXED
    return status


def _cells(instance: Instance) -> Records:
    lines = instance.lines
    slot = lines.slot_length[:, None]
    whole_slots = slot * np.floor((lines.limit + 1e-3) / np.where(slot > 0, slot, 1))
    return records(
        capacity=lines.capacity,
        limit=np.where(slot > 0, whole_slots, lines.limit),
        time_cost=lines.time_cost,
        overtime_cost=lines.overtime_cost,
        changeover_cost=lines.changeover_cost[:, None],
        slot_length=slot,
        first_product=lines.first_product[:-1, None],
        last_product=lines.first_product[1:, None],
        sequenced=np.array([times.any() for times in instance.changeovers], dtype=np.bool_)[:, None],
    )


def still_usable(lasting: Floats, expiring: Floats, arrivals: Floats, shelf_life: Ints) -> Floats:
    """Of the opening stock and given arrivals, what has not expired by the end of each period."""
    arrived = np.cumsum(arrivals, axis=1)
    oldest = np.arange(arrivals.shape[1]) - shelf_life[:, None]
    expired = np.where(oldest >= 0, np.take_along_axis(arrived, np.maximum(oldest, 0), axis=1), 0)
    usable: Floats = (lasting + expiring.sum(axis=1))[:, None] - np.cumsum(expiring, axis=1) + arrived - expired
    return usable
