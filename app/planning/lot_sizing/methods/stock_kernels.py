"""Compiled stock arithmetic for items and materials."""

import math

from app.planning.core.compiled import inlined, inner, kernel
from app.planning.lot_sizing.methods.instance import Floats
from app.planning.lot_sizing.methods.problem_data import Plant, Record

TINY = 1e-7
"""Less than this of a unit is round-off."""

OVERSTOCK = 1e4
"""Any stock above its limit counts as at least this many units above it."""


@inlined
def closing_cost(day: Record, stock: float, penalty: float) -> float:
    """The cost of ending a period with `stock`; a negative one is backlog."""
    if stock < 0:
        return float(day.shortfall_cost * day.target - day.backlog_cost * stock)
    cost = max(day.holding_cost * (stock - day.target), day.shortfall_cost * (day.target - stock))
    return float(cost + penalty * max(0.0, stock - day.cap - TINY))


@inlined
def settle(item: Record, day: Record, level: float, doomed: float, lasts: int) -> tuple[float, float, int, float]:
    """The level, `doomed` and `lasts` after a period, and the period's cost.

    Stock that is bound to expire leaves the level at once. It stays on the shelf as `doomed`, for `lasts` more periods.
    When there is more of it, the larger part gives the date for both, so the cost is then an estimate.
    """
    cost = day.loss_price * max(0.0, day.floor - level)
    level = max(level, day.floor)
    cost += closing_cost(day, level - day.zero + doomed, item.penalty)
    if doomed > 0:
        doomed, lasts = (doomed, lasts - 1) if lasts > 1 else (0.0, 0)
    if level > day.spoil:
        extra = level - day.spoil
        if item.shelf_life > 1:
            doomed, lasts = doomed + extra, item.shelf_life - 1 if extra > doomed else lasts
        return day.spoil, doomed, lasts, cost + item.waste_cost * extra
    return level, doomed, lasts, cost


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
def stock_cost(plant: Plant, i: int, quantity: Floats, shelf: Floats, trace: Floats) -> float:
    """The true cost of an item's stock, backlog, lost sales and waste, with penalties for broken rules.

    `trace` receives, by period, the closing stock less the backlog, the lost sales and the waste, a row each.
    """
    item, count = plant.item[i], plant.day.shape[1]
    on_hand = shelf[count] = item.lasting
    if item.perishable:
        for t in range(count):
            shelf[t] = plant.day[i, t].expiring
            on_hand += shelf[t]
    cost = waiting = may_wait = 0.0
    for t in range(count):
        day = plant.day[i, t]
        arriving = day.receipts
        if t >= item.lead_time:
            for maker in range(item.first_maker, item.last_maker):
                arriving += quantity[plant.makers[maker], t - item.lead_time]
        waiting += day.demand
        served = min(waiting, on_hand + arriving)
        waiting -= served
        on_hand += arriving - served
        if item.perishable:
            shelf[min(t + item.shelf_life, count)] += arriving
            _take(shelf, t, served)
            on_hand = max(0.0, on_hand - shelf[t])
            cost += item.waste_cost * shelf[t]
        may_wait += day.demand - (plant.day[i, t - item.max_wait].demand if t >= item.max_wait else 0.0)
        lost = waiting if t == count - 1 else max(0.0, waiting - may_wait)
        if t < count - 1:
            cost += lost * day.loss_price
        else:
            for due in range(t, max(-1, t - item.max_wait - 1), -1):
                part = min(waiting, plant.day[i, due].demand)
                cost += part * plant.day[i, due].lost_sale_cost
                waiting -= part
        waiting = max(0.0, waiting - lost)
        trace[0, t], trace[1, t], trace[2, t] = on_hand - waiting, lost, shelf[t] if item.perishable else 0.0
        cost += closing_cost(day, on_hand - waiting, item.penalty)
        if on_hand > day.cap + 1e-4:  # replanning only estimates doomed stock, and may do this by a little
            cost += OVERSTOCK * item.penalty
    return float(cost)


@kernel
def trace_stock(plant: Plant, quantity: Floats, shelf: Floats, traces: Floats) -> None:
    for i in range(len(plant.item)):
        stock_cost(plant, i, quantity, shelf, traces[i])


@kernel
def material_cost(plant: Plant, k: int, usage: Floats, shelf: Floats, orders: Floats) -> float:
    """The cost of a material, with a penalty for what is missing. Orders come as late as they can."""
    material, count = plant.material[k], len(usage)
    for t in range(count):
        shelf[t] = plant.supply[k, t].expiring
    shelf[count] = material.lasting
    cost = 0.0
    for t in range(count):
        fresh = min(t + material.shelf_life, count)
        shelf[fresh] += plant.supply[k, t].arrivals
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
        cost += material.unit_cost * (orders[t] + plant.supply[k, t].arrivals) + material.waste_cost * shelf[t]
    return float(cost)


@inner
def spare_material(plant: Plant, k: int, usage: Floats, period: int) -> float:
    """How much more of an imposed material `period` can use: the least slack of any span of periods around it."""
    material = plant.material[k]
    left, gone = material.lasting, 0.0
    for t in range(len(usage)):
        left += plant.supply[k, t].expiring
    least_left, most_gone = math.inf, 0.0
    for t in range(len(usage)):
        left += plant.supply[k, t].arrivals - usage[t]
        if t >= period:
            least_left = min(least_left, left)
        else:
            gone += plant.supply[k, t].expiring - usage[t]
            if t >= material.shelf_life:
                gone += plant.supply[k, t - material.shelf_life].arrivals
            most_gone = max(most_gone, gone)
    return least_left - most_gone


@kernel
def trace_materials(plant: Plant, usage: Floats, spare: Floats) -> None:
    for k in range(len(plant.material)):
        for t in range(usage.shape[1]):
            spare[k, t] = spare_material(plant, k, usage[k], t)
