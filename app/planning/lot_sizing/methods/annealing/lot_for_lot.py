"""A first plan in time that is linear in the periods: lot-for-lot orders, loaded backwards onto the lines.

As in material requirements planning, each net requirement becomes an order of the smallest lot that covers it. Then,
from the last period to the first, what does not fit on a line is added to the item's order of the period before:

    wanted[t] = order[t] + wanted[t + 1] - made[t + 1]

The plan ignores safety stock and most costs. It aims only to serve the demand that must be served, within the limits.
A very large plan would have too many runs to check quickly, so each run then takes in the next few, where they fit.
"""

import math

import numpy as np

from app.planning.core.compiled import inner, kernel
from app.planning.lot_sizing.methods.annealing.cells import place, set_run
from app.planning.lot_sizing.methods.annealing.schedule import Schedule
from app.planning.lot_sizing.methods.instance import Floats, Ints
from app.planning.lot_sizing.methods.problem_data import FREE, ProblemData
from app.planning.lot_sizing.methods.stock_kernels import TINY, largest_lot, smallest_lot

MOST_RUNS = 40_000
"""A run covers about as many periods as keep the plan to this many runs."""


def load_lot_for_lot(data: ProblemData, schedule: Schedule) -> None:
    """Add runs to a schedule that holds only the fixed ones, and whose loads are up to date."""
    loss_price = data.bucket["lost_sale_cost"].mean(axis=1)
    must_serve = loss_price > 0.5 * data.item["penalty"]
    uses_imposed_material = data.recipe[:, ~data.material["ordered"]].any(axis=1)
    lines = data.item["last_maker"] - data.item["first_maker"]
    items = np.lexsort((-loss_price, lines, data.item["shelf_life"], ~must_serve))
    items = items[(must_serve | ~uses_imposed_material)[items]]  # the loading does not count materials
    wanted, room = np.zeros((2, *data.bucket.shape))
    _load(data, schedule, items, wanted, room, math.ceil(data.bucket.size / MOST_RUNS), True)


@inner
def _plan_orders(data: ProblemData, i: int, order: Floats, room: Floats) -> None:
    """Fill both, of shape (periods,), by the period of making. `room` is how much more stock could be kept."""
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
            room[t] = min(highest, bucket.waste_level) - level
        level = min(level, bucket.waste_level)


@inner
def _most_that_fits(data: ProblemData, schedule: Schedule, p: int, t: int, strict: bool) -> float:
    product = data.product[p]
    rest, family_time, detour, _ = place(data, schedule, p, t, strict)
    spare = data.cell[product.line, t].limit - rest - family_time - detour - product.setup_time
    return float(spare / product.unit_time) if product.unit_time > 0 else math.inf if spare >= 0 else 0.0


@inner
def _take_in_later_runs(data: ProblemData, schedule: Schedule, p: int, t: int, room: Floats, strict: bool) -> None:
    """Add the product's next runs to that of period `t`, up to the end of `room`."""
    product = data.product[p]
    most = min(data.item[product.item].max_lot, _most_that_fits(data, schedule, p, t, strict))
    least_room = math.inf
    for later in range(t + 1, len(room)):
        lot, least_room = schedule.quantity[p, later], min(least_room, room[later - 1])
        if lot == 0:
            continue
        made = schedule.quantity[p, t] + lot
        rest, family_time, _, _ = place(data, schedule, p, later, strict)
        bridges = rest + family_time > data.cell[product.line, later].limit  # the changeovers without it do not fit
        if data.status[p, later] != FREE or made > most or lot > least_room or bridges:
            break
        set_run(data, schedule, p, t, made, strict)
        set_run(data, schedule, p, later, 0.0, strict)
        least_room -= lot
        for held in range(t, later):
            room[held] = room[held] - lot


@kernel
def _load(
    data: ProblemData, schedule: Schedule, items: Ints, wanted: Floats, room: Floats, cover: int, strict: bool
) -> None:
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
                capped = data.bucket[i, t + item.lead_time].cap < math.inf
                lot = left if capped else smallest_lot(item, left)
                lot = largest_lot(item, min(lot, _most_that_fits(data, schedule, p, t, strict)))
                if lot >= item.min_lot - TINY:
                    set_run(data, schedule, p, t, lot, strict)
                    left -= lot
            if t > 0:
                carried = max(0.0, min(left, room[i, t - 1]))
                wanted[i, t - 1] += carried
                room[i, t - 1] -= carried
    for t in range(data.bucket.shape[1] if cover > 1 else 0):
        for p in range(len(data.product)):
            if data.status[p, t] == FREE and schedule.quantity[p, t] > 0:
                _take_in_later_runs(data, schedule, p, t, room[data.product[p].item, : t + cover], strict)
