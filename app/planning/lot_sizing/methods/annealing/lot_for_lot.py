"""A first plan in time that is linear in the periods: lot-for-lot orders, loaded backwards onto the lines.

As in material requirements planning, each net requirement becomes an order of the smallest lot that covers it. Then,
from the last period to the first, what does not fit on a line is added to the item's order of the period before:

    wanted[t] = order[t] + wanted[t + 1] - made[t + 1]

The plan ignores safety stock and most costs. It aims only to serve the demand that must be served, within the limits.
"""

import math

import numpy as np

from app.planning.core.compiled import inner, kernel
from app.planning.lot_sizing.methods.annealing.cells import place, set_run
from app.planning.lot_sizing.methods.annealing.schedule import Schedule
from app.planning.lot_sizing.methods.instance import Floats, Ints
from app.planning.lot_sizing.methods.problem_data import FREE, ProblemData
from app.planning.lot_sizing.methods.stock_kernels import TINY, largest_lot, smallest_lot


def load_lot_for_lot(data: ProblemData, schedule: Schedule) -> None:
    """Add runs to a schedule that holds only the fixed ones, and whose loads are up to date."""
    loss_price = data.bucket["lost_sale_cost"].mean(axis=1)
    must_serve = loss_price > 0.5 * data.item["penalty"]
    uses_imposed_material = data.recipe[:, ~data.material["ordered"]].any(axis=1)
    lines = data.item["last_maker"] - data.item["first_maker"]
    items = np.lexsort((-loss_price, lines, data.item["shelf_life"], ~must_serve))
    items = items[(must_serve | ~uses_imposed_material)[items]]  # the loading does not count materials
    _load(data, schedule, items, np.zeros(data.bucket.shape), np.zeros(data.bucket.shape), True)


@inner
def _plan_orders(data: ProblemData, i: int, order: Floats, room: Floats) -> None:
    """Fill both, of shape (periods,), by the period of making. `room` is how far the stock stays below its cap."""
    item, level, can_make = data.item[i], 0.0, False
    for u in range(data.bucket.shape[1]):
        bucket, t = data.bucket[i, u], u - item.lead_time
        for maker in range(item.first_maker, item.last_maker if t >= 0 else 0):
            can_make |= data.status[data.makers[maker], t] == FREE
        highest = bucket.required + bucket.cap
        if can_make and level < bucket.required - TINY:
            lot = smallest_lot(item, bucket.required - level)
            if level + lot <= highest + TINY or bucket.waste_level == bucket.required:
                order[t] = lot
                level += lot
        level = max(level, bucket.loss_level)
        if t >= 0:
            room[t] = highest - level
        level = min(level, bucket.waste_level)


@kernel
def _load(data: ProblemData, schedule: Schedule, items: Ints, wanted: Floats, room: Floats, strict: bool) -> None:
    """`items` are in order of priority. `wanted` and `room` start as zeros of shape (items, periods)."""
    for i in items:
        _plan_orders(data, i, wanted[i], room[i])
    for t in range(data.bucket.shape[1] - 1, -1, -1):
        for i in items:
            item, left = data.item[i], wanted[i, t]
            for maker in range(item.first_maker, item.last_maker):
                p = data.makers[maker]
                if left <= TINY or data.status[p, t] != FREE:
                    continue
                product, cell = data.product[p], data.cell[data.product[p].line, t]
                rest, family_time, detour, _ = place(data, schedule, p, t, strict)
                spare = cell.limit - rest - family_time - detour - product.setup_time
                fits = spare / product.unit_time if product.unit_time > 0 else math.inf
                lot = smallest_lot(item, left) if room[i, t] == math.inf else left
                lot = largest_lot(item, min(lot, fits))
                if spare >= 0 and lot >= item.min_lot - TINY:
                    set_run(data, schedule, p, t, lot, strict)
                    left -= lot
            if t > 0:
                wanted[i, t - 1] += max(0.0, min(left, room[i, t - 1]))
