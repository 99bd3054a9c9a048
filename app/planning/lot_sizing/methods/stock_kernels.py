"""Compiled stock balances of items and materials. Stock leaves in order of expiry, and is never withheld.

`shelf` is scratch space of shape (periods + 1,), for the units by their last usable period. `quantity` has the shape
(products, periods), and `usage` and `orders` of one material have the shape (periods,).
"""

import math

import numpy as np

from app.planning.core.compiled import inlined, inner, kernel
from app.planning.lot_sizing.methods.instance import Floats
from app.planning.lot_sizing.methods.problem_data import ProblemData, Record

TINY = 1e-7
"""Less than this of a unit is round-off."""

OVERSTOCK = 1e4
"""Any stock above its limit counts as at least this many units above it."""


@inlined
def smallest_lot(item: Record, least: float) -> float:
    """The smallest run of at least this quantity that the minimum lot and the multiple allow."""
    least = max(least, item.min_lot)
    return float(item.multiple * np.ceil(least / item.multiple - 1e-9)) if item.multiple > 0 else least


@inlined
def largest_lot(item: Record, most: float) -> float:
    """The largest run of at most this quantity that the maximum lot and the multiple allow."""
    most = min(most, item.max_lot)
    return float(item.multiple * np.floor(most / item.multiple + 1e-9)) if item.multiple > 0 else most


@inlined
def closing_cost(bucket: Record, stock: float, penalty: float) -> float:
    """The cost of ending a period with `stock`; a negative one is backlog."""
    if stock < 0:
        return float(bucket.shortfall_cost * bucket.target - bucket.backlog_cost * stock)
    cost = max(bucket.holding_cost * (stock - bucket.target), bucket.shortfall_cost * (bucket.target - stock))
    return float(cost + penalty * max(0.0, stock - bucket.cap - TINY))


@inlined
def settle(
    item: Record, bucket: Record, level: float, surplus: float, life_left: int
) -> tuple[float, float, int, float]:
    """The level, `surplus` and `life_left` after a period, and the period's cost.

    Stock that is bound to expire leaves the level at once. It stays on the shelf as `surplus`, for `life_left` more
    periods. When there is more of it, the larger part gives the date for both, so the cost is then an estimate.
    """
    cost = bucket.loss_price * max(0.0, bucket.loss_level - level)
    level = max(level, bucket.loss_level)
    cost += closing_cost(bucket, level - bucket.required + surplus, item.penalty)
    if surplus > 0:
        surplus, life_left = (surplus, life_left - 1) if life_left > 1 else (0.0, 0)
    if level > bucket.waste_level:
        extra = level - bucket.waste_level
        if item.shelf_life > 1:
            surplus, life_left = surplus + extra, item.shelf_life - 1 if extra > surplus else life_left
        return bucket.waste_level, surplus, life_left, cost + item.waste_cost * extra
    return level, surplus, life_left, cost


@inlined
def _take(shelf: Floats, first: int, wanted: float) -> float:
    """Take from the lots that expire soonest; returns what is still wanted."""
    for last in range(first, len(shelf)):
        if wanted <= 0:
            break
        taken = min(wanted, shelf[last])
        shelf[last] -= taken
        wanted -= taken
    return wanted


@inner
def stock_cost(data: ProblemData, i: int, quantity: Floats, shelf: Floats, trace: Floats) -> float:
    """The true cost of an item's stock, backlog, lost sales and waste, with penalties for broken rules.

    `trace`, of shape (3, periods), receives the closing stock less the backlog, the lost sales and the waste.
    """
    item, count = data.item[i], data.bucket.shape[1]
    on_hand = shelf[count] = item.lasting
    if item.perishable:
        for t in range(count):
            shelf[t] = data.bucket[i, t].expiring
            on_hand += shelf[t]
    cost = waiting = may_wait = 0.0
    for t in range(count):
        bucket = data.bucket[i, t]
        arriving = bucket.receipts
        if t >= item.lead_time:
            for maker in range(item.first_maker, item.last_maker):
                arriving += quantity[data.makers[maker], t - item.lead_time]
        waiting += bucket.demand
        served = min(waiting, on_hand + arriving)
        waiting -= served
        on_hand += arriving - served
        if item.perishable:
            shelf[min(t + item.shelf_life, count)] += arriving
            _take(shelf, t, served)
            on_hand = max(0.0, on_hand - shelf[t])
            cost += item.waste_cost * shelf[t]
        may_wait += bucket.demand - (data.bucket[i, t - item.max_wait].demand if t >= item.max_wait else 0.0)
        lost = waiting if t == count - 1 else max(0.0, waiting - may_wait)
        if t < count - 1:
            cost += lost * bucket.loss_price
        else:
            for due in range(t, max(-1, t - item.max_wait - 1), -1):
                part = min(waiting, data.bucket[i, due].demand)
                cost += part * data.bucket[i, due].lost_sale_cost
                waiting -= part
        waiting = max(0.0, waiting - lost)
        trace[0, t], trace[1, t], trace[2, t] = on_hand - waiting, lost, shelf[t] if item.perishable else 0.0
        cost += closing_cost(bucket, on_hand - waiting, item.penalty)
        if on_hand > bucket.cap + 1e-4:  # replanning only estimates surplus stock, and may do this by a little
            cost += OVERSTOCK * item.penalty
    return float(cost)


@kernel
def trace_stock(data: ProblemData, quantity: Floats, shelf: Floats, traces: Floats) -> None:
    """Fill `traces`, of shape (items, 3, periods), as `stock_cost` does for one item."""
    for i in range(len(data.item)):
        stock_cost(data, i, quantity, shelf, traces[i])


@kernel
def material_cost(data: ProblemData, k: int, usage: Floats, shelf: Floats, orders: Floats) -> float:
    """The cost of a material, with a penalty for what is missing. Orders come as late as they can."""
    material, count = data.material[k], len(usage)
    for t in range(count):
        shelf[t] = data.supply[k, t].expiring
    shelf[count] = material.lasting
    cost = 0.0
    for t in range(count):
        fresh = min(t + material.shelf_life, count)
        shelf[fresh] += data.supply[k, t].arrivals
        orders[t] = 0.0
        if material.ordered:
            missing = usage[t]
            for last in range(t, count + 1):
                missing -= shelf[last]
            if missing > 1e-5:
                size = material.lot_size
                orders[t] = size * math.ceil((missing - 1e-5) / size) if size > 0 else missing
                shelf[fresh] += orders[t]
        cost += material.penalty * max(0.0, _take(shelf, t, usage[t]) - 1e-5)
        cost += material.unit_cost * (orders[t] + data.supply[k, t].arrivals) + material.waste_cost * shelf[t]
    return float(cost)


@inner
def spare_material(data: ProblemData, k: int, usage: Floats, period: int) -> float:
    """How much more of an imposed material `period` can use: the least slack of any span of periods around it."""
    material = data.material[k]
    left, gone = material.lasting, 0.0
    for t in range(len(usage)):
        left += data.supply[k, t].expiring
    least_left, most_gone = math.inf, 0.0
    for t in range(len(usage)):
        left += data.supply[k, t].arrivals - usage[t]
        if t >= period:
            least_left = min(least_left, left)
        else:
            gone += data.supply[k, t].expiring - usage[t]
            if t >= material.shelf_life:
                gone += data.supply[k, t - material.shelf_life].arrivals
            most_gone = max(most_gone, gone)
    return least_left - most_gone


@kernel
def trace_materials(data: ProblemData, usage: Floats, spare: Floats) -> None:
    """Fill `spare` with `spare_material`. It and `usage` have the shape (materials, periods)."""
    for k in range(len(data.material)):
        for t in range(usage.shape[1]):
            spare[k, t] = spare_material(data, k, usage[k], t)
