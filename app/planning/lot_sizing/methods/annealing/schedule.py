"""A plan as the compiled search holds it, and the prices and scratch space that go with it."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from app.planning.lot_sizing.arrays import lot_for
from app.planning.lot_sizing.methods.instance import Floats, Instance, Ints, Lot
from app.planning.lot_sizing.methods.problem_data import FIXED, FREE, ProblemData, Records, records
from app.planning.lot_sizing.methods.stock_kernels import material_cost
from app.planning.lot_sizing.schema import LotSizingSolution

LONGEST_WINDOW = 32
"""The most periods that one item is replanned over at a time."""

MOST_LEVELS = 160
"""The most levels that one replanning considers."""


class Schedule(NamedTuple):
    quantity: Floats  # (products, periods); 0 for no run
    order: Ints  # (lines, periods, most products of a line): the first `cell.count` are in production order
    cell: Records  # (lines, periods): load, changeover, count
    item_cost: Floats  # (items,): of runs and stock
    usage: Floats  # (materials, periods)

    def clone(self) -> "Schedule":
        return Schedule._make(array.copy() for array in self)

    def crossed(self, donor: "Schedule", periods: slice) -> "Schedule":
        """A copy that has the donor's runs in these periods. Its usage and costs are left to `refresh`."""
        child = self.clone()
        for mine, theirs in ((child.quantity, donor.quantity), (child.order, donor.order), (child.cell, donor.cell)):
            mine[:, periods] = theirs[:, periods]
        return child


class Prices(NamedTuple):
    """What time and materials cost the search beyond their true cost.

    A cell's load pays `quadratic * over**2 + linear * over`, where `over` is its part above `threshold`.
    """

    cell: Records  # (lines, periods): threshold, quadratic, linear, multiplier, temperature
    material: Floats  # (materials, periods)


class Scratch(NamedTuple):
    """One thread's working space, since kernels allocate nothing. `new_scratch` lists the fields of the records."""

    shelf: Floats  # (periods + 1,)
    trace: Floats  # (3, periods)
    levels: Floats  # (most levels,): the states of a replanning, rising
    label: Records  # (2, most labels): the labels, and the candidates of one stage
    step: Records  # (most steps,): the runs that labels are made of, each with its parent
    wanted: Floats  # (most products of an item, LONGEST_WINDOW): the quantities that a replanning chose
    move: Records  # (most products of a move,): each with a cell to avoid and one to force
    changed_cells: Ints  # (lines * periods,)
    changed_items: Ints  # (items,)
    changed: Records  # (1,): how many `cells` and `items` those two hold


def new_schedule(instance: Instance, data: ProblemData, lots: Iterable[Lot] = ()) -> Schedule:
    """The fixed runs, and as much of `lots` as the lot rules allow. Loads and costs are left to `refresh`."""
    shape = data.cell.shape
    schedule = Schedule(
        quantity=np.zeros(data.status.shape),
        order=np.zeros((*shape, data.changeover.shape[1]), dtype=np.int64),
        cell=records(load=np.zeros(shape), changeover=0.0, count=0),
        item_cost=np.zeros(len(data.item)),
        usage=np.zeros(data.supply.shape),
    )
    unplaced: dict[tuple[int, int], list[Lot]] = {}
    for lot in instance.fixed:
        unplaced.setdefault((instance.products.line[lot.product], lot.period), []).append(lot)

    def append(product: int, period: int, quantity: float) -> None:
        cell = instance.products.line[product], period
        schedule.quantity[product, period] = quantity
        schedule.order[cell][schedule.cell["count"][cell]] = product
        schedule.cell["count"][cell] += 1

    for product, period, quantity in lots:
        waiting = unplaced.get((instance.products.line[product], period))
        if data.status[product, period] == FIXED and waiting:
            append(*waiting.pop(0))  # the fixed runs take the places of the given ones, in their own order
        elif data.status[product, period] == FREE and quantity > 0 and not schedule.quantity[product, period]:
            item = data.item[instance.products.item[product]]
            nearest = lot_for(quantity - item["multiple"] / 2, item["min_lot"], item["multiple"] or None)
            append(product, period, min(nearest, item["max_lot"]))
    for waiting in unplaced.values():
        for lot in waiting:
            append(*lot)
    return schedule


def new_scratch(data: ProblemData) -> Scratch:
    periods = data.bucket.shape[1]
    makers = max(1, (data.item["last_maker"] - data.item["first_maker"]).max())
    labels = 2 * MOST_LEVELS + 2
    return Scratch(
        shelf=np.zeros(periods + 1),
        trace=np.zeros((3, periods)),
        levels=np.zeros(MOST_LEVELS + 1 + 3 * makers * LONGEST_WINDOW),
        label=records(level=np.zeros((2, labels)), surplus=0.0, life_left=0, cost=0.0, quantity=0.0, step=0),
        step=records(quantity=np.zeros(labels * makers * LONGEST_WINDOW), parent=0, maker=0, period=0),
        wanted=np.zeros((makers, LONGEST_WINDOW)),
        move=records(product=np.zeros(2 * data.changeover.shape[1] + 2, dtype=np.int64), avoid=0, force=0),
        changed_cells=np.zeros(data.cell.size, dtype=np.int64),
        changed_items=np.zeros(len(data.item), dtype=np.int64),
        changed=records(cells=[0], items=0),
    )


def lots_of(schedule: Schedule) -> list[Lot]:
    """In production order within each cell."""
    used = np.arange(schedule.order.shape[2]) < schedule.cell["count"][:, :, None]
    products, periods = schedule.order[used], np.nonzero(used)[1]
    return list(map(Lot, products.tolist(), periods.tolist(), schedule.quantity[products, periods].tolist()))


def to_solution(instance: Instance, data: ProblemData, schedule: Schedule) -> LotSizingSolution:
    usage = data.recipe[data.product["item"]].T @ schedule.quantity
    orders, shelf = np.zeros_like(usage), np.zeros(instance.periods + 1)
    for k in range(len(usage)):
        material_cost(data, k, usage[k], shelf, orders[k])
    return instance.solution(lots_of(schedule), orders)
