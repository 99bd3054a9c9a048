"""A plan as the compiled search holds it, and the prices and scratch space that go with it."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from app.planning.lot_sizing.methods.instance import Floats, Instance, Ints, Lot
from app.planning.lot_sizing.methods.problem_data import FIXED, FREE, Plant, Records, records
from app.planning.lot_sizing.methods.stock_kernels import material_cost
from app.planning.lot_sizing.schema import LotSizingSolution

LONGEST_WINDOW = 32
"""The most periods that one item is replanned over at a time."""

MOST_LEVELS = 160
"""The most levels that one replanning considers."""


class Schedule(NamedTuple):
    quantity: Floats  # by product and period; 0 for no run
    order: Ints  # by cell: its products in production order, `count` of them
    cell: Records  # load, changeover time and count
    item_cost: Floats  # runs and stock
    usage: Floats  # by material and period

    def clone(self) -> "Schedule":
        return Schedule._make(array.copy() for array in self)

    def grafted(self, donor: "Schedule", periods: slice) -> "Schedule":
        """A copy that has the donor's runs in these periods. Its usage and costs are left to `refresh`."""
        child = self.clone()
        for mine, theirs in ((child.quantity, donor.quantity), (child.order, donor.order), (child.cell, donor.cell)):
            mine[:, periods] = theirs[:, periods]
        return child


class Prices(NamedTuple):
    """What time and materials cost the search beyond their true cost.

    A cell's load pays `curve * over**2 + wall * over`, where `over` is its part above `knee`.
    """

    cell: Records
    material: Floats  # by material and period


class Scratch(NamedTuple):
    shelf: Floats
    trace: Floats
    levels: Floats
    label: Records  # two rows: the labels, and the candidates of one stage
    step: Records  # the runs that labels are made of, each with its parent
    wanted: Floats  # by an item's maker and period of the window
    group: Ints  # the products of one move, each with a cell to leave and one to enter
    touched: Ints  # row 0 lists the changed cells and row 1 the changed items; column 0 counts them


def new_schedule(instance: Instance, plant: Plant, lots: Iterable[Lot] = ()) -> Schedule:
    """The fixed runs, and as much of `lots` as the lot rules allow. Loads and costs are left to `refresh`."""
    shape = plant.cell.shape
    schedule = Schedule(
        quantity=np.zeros(plant.status.shape),
        order=np.zeros((*shape, plant.changeover.shape[1]), dtype=np.int64),
        cell=records(load=np.zeros(shape), changeover=0.0, count=0),
        item_cost=np.zeros(len(plant.item)),
        usage=np.zeros(plant.supply.shape),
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
        if plant.status[product, period] == FIXED and waiting:
            append(*waiting.pop(0))  # the fixed runs take the places of the given ones, in their own order
        elif plant.status[product, period] == FREE and quantity > 0 and not schedule.quantity[product, period]:
            item = plant.item[instance.products.item[product]]
            if step := item["multiple"]:
                quantity = step * round(quantity / step)
            append(product, period, min(max(quantity, item["min_lot"]), item["max_lot"]))
    for waiting in unplaced.values():
        for lot in waiting:
            append(*lot)
    return schedule


def new_scratch(plant: Plant) -> Scratch:
    periods = plant.day.shape[1]
    makers = max(1, (plant.item["last_maker"] - plant.item["first_maker"]).max())
    labels = 2 * MOST_LEVELS + 2
    return Scratch(
        shelf=np.zeros(periods + 1),
        trace=np.zeros((3, periods)),
        levels=np.zeros(MOST_LEVELS + 1 + 3 * makers * LONGEST_WINDOW),
        label=records(level=np.zeros((2, labels)), doomed=0.0, lasts=0, cost=0.0, quantity=0.0, step=0),
        step=records(quantity=np.zeros(labels * makers * LONGEST_WINDOW), parent=0, maker=0, period=0),
        wanted=np.zeros((makers, LONGEST_WINDOW)),
        group=np.zeros((2 * plant.changeover.shape[1] + 2, 3), dtype=np.int64),
        touched=np.zeros((2, 1 + max(plant.cell.size, len(plant.item))), dtype=np.int64),
    )


def to_solution(instance: Instance, plant: Plant, schedule: Schedule) -> LotSizingSolution:
    used = np.arange(schedule.order.shape[2]) < schedule.cell["count"][:, :, None]
    products, periods = schedule.order[used], np.nonzero(used)[1]
    lots = map(Lot, products.tolist(), periods.tolist(), schedule.quantity[products, periods].tolist())
    usage = plant.recipe[plant.product["item"]].T @ schedule.quantity
    orders, shelf = np.zeros_like(usage), np.zeros(instance.periods + 1)
    for k in range(len(usage)):
        material_cost(plant, k, usage[k], shelf, orders[k])
    return instance.solution(lots, orders)
