"""An instance as the record arrays that the kernels read.

A material is one more item here, and buying it is one more product, which needs no line. A resource is one more row of
capacity, after the lines.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from app.planning.lot_sizing.methods.instance import Floats, Instance, Ints
from app.planning.lot_sizing.methods.problem_data import BARRED, FIXED, FREE, Records, records
from app.planning.lot_sizing.schema import TOLERANCE

NO_LINE = -1


class Data(NamedTuple):
    item: Records
    day: Records  # by item and period
    part: Records  # the lines of the bill, grouped by parent
    user: Records  # the same lines, grouped by component
    makers: Ints  # products, grouped by item
    product: Records
    status: NDArray[np.int8]  # by product and period
    change_cost: Floats  # by product and period: what a run adds to the cost of changes
    changeover: Records  # from a product to each product of its line, by `column`
    uses: Floats  # by product and resource; then by line, for its family setups
    line: Records
    capacity: Records  # by line or resource, and period


def data_of(instance: Instance) -> Data:
    items, materials, lines = instance.items, instance.materials, instance.lines
    product = _products(instance)
    stocks = len(items.demand) + len(materials.ordered)
    users, bought = np.nonzero(items.recipe)
    parent = np.concatenate([instance.bill.parent, users])
    component = np.concatenate([instance.bill.component, len(items.demand) + bought])
    each = np.concatenate([instance.bill.quantity, items.recipe[users, bought]])
    makers, by_parent, by_component = (np.argsort(key, kind="stable") for key in (product["item"], parent, component))
    ranges: dict[str, NDArray[np.intp]] = {}
    for name, grouped in (
        ("maker", product["item"][makers]),
        ("part", parent[by_parent]),
        ("user", component[by_component]),
    ):
        edges = np.searchsorted(grouped, np.arange(stocks + 1))
        ranges |= {f"first_{name}": edges[:-1], f"last_{name}": edges[1:]}
    day = _days(instance)
    return Data(
        item=records(**_item_fields(instance, day, product, parent, component, each), **ranges),
        day=day,
        part=records(item=component[by_parent], each=each[by_parent]),
        user=records(item=parent[by_component], each=each[by_component]),
        makers=makers,
        product=product,
        status=_status(instance),
        change_cost=np.vstack([instance.change_cost, np.zeros_like(materials.arrivals)]),
        changeover=_changeovers(instance),
        uses=np.vstack([instance.resources.uses, np.zeros((len(materials.ordered), lines.uses.shape[1])), lines.uses]),
        line=records(slot_length=lines.slot_length, last_product=lines.last_product),
        capacity=_capacities(instance),
    )


def _products(instance: Instance) -> Records:
    products, materials = instance.products, instance.materials
    none = np.zeros(len(materials.ordered))
    line = np.concatenate([products.line, none.astype(np.int64) + NO_LINE])
    return records(
        item=np.concatenate([products.item, len(instance.items.demand) + np.arange(len(none))]),
        line=line,
        column=np.arange(len(line)) - instance.lines.first_product[line],
        family=np.concatenate([instance.items.family[products.item], none.astype(np.int64)]),
        unit_cost=np.concatenate([products.unit_cost, materials.unit_cost]),
        setup_cost=np.concatenate([products.setup_cost, materials.order_cost]),
        **{
            field: np.concatenate([getattr(products, field), none])
            for field in ("unit_time", "setup_time", "family_time", "family_cost")
        },
    )


def _days(instance: Instance) -> Records:
    items, materials = instance.items, instance.materials
    none = np.zeros_like(materials.arrivals)
    at_once = np.broadcast_to(np.arange(instance.periods), none.shape)
    pairs = {
        "demand": (items.demand, none),
        "owed": (np.zeros_like(items.demand), materials.owed),
        "receipts": (items.receipts, materials.arrivals),
        "expiring": (items.opening[:, :-1], materials.opening[:, :-1]),
        "target": (items.target, materials.target),
        "cap": (items.cap, none + np.inf),
        "holding_cost": (items.holding_cost, materials.holding_cost),
        "shortfall_cost": (items.shortfall_cost, materials.shortfall_cost),
        "backlog_cost": (items.backlog_cost, none),
        "lost_sale_cost": (items.lost_sale_cost, none),
        "usable_from": (items.usable_from, at_once),
        "output_last_usable": (items.output_last_usable, materials.last_usable),
        "last_usable": (items.last_usable, materials.last_usable),
        "last_served": (items.last_served, at_once),
    }
    fields = {name: np.vstack(pair) for name, pair in pairs.items()}
    goal = np.minimum(fields["target"], fields["cap"]) * (fields["shortfall_cost"] > 0)
    return records(**fields, goal=goal)


def _item_fields(
    instance: Instance, day: Records, product: Records, parent: Ints, component: Ints, each: Floats
) -> dict[str, NDArray[np.generic]]:
    items, materials = instance.items, instance.materials
    count, size = len(items.demand), materials.lot_size
    in_lots = size * np.maximum(np.ceil(materials.min_order / np.where(size > 0, size, 1) - 1e-9), 1)
    min_lot = np.concatenate([items.min_lot, np.where(size > 0, in_lots, materials.min_order)])
    waste_cost = np.concatenate([items.waste_cost, materials.waste_cost])
    price = np.concatenate([items.making_cost, materials.unit_cost * materials.ordered])
    perishable = (day["last_usable"][:, 0] < instance.periods) | day["expiring"].any(axis=1)
    setup = np.zeros(len(day))
    np.maximum.at(setup, product["item"], product["setup_cost"] + product["family_cost"])
    top_down = np.concatenate([instance.bill.bottom_up[::-1], np.arange(count, len(day))])
    volume = day["demand"].sum(axis=1) + day["target"].max(axis=1)
    rank = np.argsort(top_down)
    for n in np.argsort(rank[parent], kind="stable").tolist():
        volume[component[n]] += each[n] * volume[parent[n]]
    return {
        "min_lot": min_lot,
        "max_lot": np.concatenate([items.max_lot, size + np.inf]),
        "multiple": np.concatenate([items.multiple, size]),
        "waste_cost": waste_cost,
        "lasting": np.concatenate([items.opening[:, -1], materials.opening[:, -1]]),
        "may_lose": np.concatenate([items.may_lose, np.zeros_like(materials.ordered)]),
        "perishable": perishable,
        "rank": rank,  # parents come before their components
        "price": price,  # of one more unit, for estimating what a change of its use will cost
        "margin": setup + min_lot * (price + waste_cost) * perishable,  # how far that estimate is likely to be out
        "volume": volume,  # about what is needed over the horizon
        "noise": np.minimum(1e-11 * (volume + min_lot) + 1e-9, TOLERANCE / 2),
    }


def _status(instance: Instance) -> NDArray[np.int8]:
    items, products, periods = instance.items, instance.products, np.arange(instance.periods)
    least = items.min_lot[products.item]
    barred = (
        (periods < instance.frozen)
        | (items.usable_from[products.item] >= instance.periods)
        | ((products.unit_time * least)[:, None] > instance.lines.limit[products.line] + 1e-9)
        | (least > items.max_lot[products.item] + 1e-9)[:, None]
    )
    too_soon = periods < instance.materials.first_delivery[:, None]
    status = np.where(np.vstack([barred, too_soon]), BARRED, FREE).astype(np.int8)
    for product, period, _ in instance.fixed:
        status[product, period] = FIXED
    return status


def _changeovers(instance: Instance) -> Records:
    time, cost = np.zeros((2, len(instance.products.item), max([1, *map(len, instance.changeovers)])))
    for m, (times, costs) in enumerate(zip(instance.changeovers, instance.changeover_costs, strict=True)):
        time[instance.products_of(m), : len(times)] = times
        cost[instance.products_of(m), : len(times)] = costs + instance.lines.changeover_cost[m] * times
    return records(time=time, cost=cost)


def _capacities(instance: Instance) -> Records:
    lines, resources = instance.lines, instance.resources
    fields = ("capacity", "limit", "time_cost", "overtime_cost")
    return records(
        **{field: np.vstack([getattr(lines, field), getattr(resources, field)]) for field in fields},
        carry_over=np.vstack([lines.carry_over, np.zeros(resources.limit.shape, dtype=np.bool_)]),
    )
