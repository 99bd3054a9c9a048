"""Replan one item over a window of periods, by dynamic programming over its levels.

Everything else stays as it is. A label is a level with the cheapest way found to reach it: label `2k` sits on the
k-th level of the window, and label `2k + 1` between that and the next, where a lot rule or a full line put it.
"""

import math

import numpy as np

from app.planning.core.compiled import any_int, inlined, inner
from app.planning.lot_sizing.methods.annealing.cells import booked, load_cost, place, set_run, touch
from app.planning.lot_sizing.methods.annealing.schedule import MOST_LEVELS, Prices, Schedule, Scratch
from app.planning.lot_sizing.methods.instance import Floats
from app.planning.lot_sizing.methods.problem_data import FREE, Plant, Record
from app.planning.lot_sizing.methods.stock_kernels import TINY, settle, spare_material, stock_cost


@inner
def item_cost(plant: Plant, schedule: Schedule, scratch: Scratch, i: int) -> float:
    """The true cost of an item's runs and stock, without line time and materials."""
    cost = stock_cost(plant, i, schedule.quantity, scratch.shelf, scratch.trace)
    for maker in range(plant.item[i].first_maker, plant.item[i].last_maker):
        product = plant.product[plant.makers[maker]]
        for quantity in schedule.quantity[plant.makers[maker]]:
            cost += product.unit_cost * quantity + (product.setup_cost if quantity > 0 else 0.0)
    return cost


@inlined
def _planned(plant: Plant, schedule: Schedule, item: Record, t: int) -> float:
    """What the search has an item make in a period."""
    made = 0.0
    for maker in range(item.first_maker, item.last_maker if t >= 0 else 0):
        if plant.status[plant.makers[maker], t] == FREE:
            made += schedule.quantity[plant.makers[maker], t]
    return made


@inlined
def _largest_lot(item: Record, most: float) -> float:
    most = min(most, item.max_lot)
    return float(item.multiple * np.floor(most / item.multiple + 1e-9)) if item.multiple > 0 else most


@inner
def _material_allows(plant: Plant, schedule: Schedule, i: int, t: int, made: float) -> float:
    most = math.inf
    for k in range(len(plant.material)):
        if plant.recipe[i, k] > 0 and not plant.material[k].ordered:
            most = min(most, made + spare_material(plant, k, schedule.usage[k], t) / plant.recipe[i, k])
    return most


@inlined
def _add_level(levels: Floats, count: int, level: float) -> int:
    k = count
    while k > 0 and levels[k - 1] > level + TINY:
        k -= 1
    if k == 0 or levels[k - 1] >= level - TINY or count == MOST_LEVELS:
        return count
    for j in range(count, k, -1):
        levels[j] = levels[j - 1]
    levels[k] = level
    return count + 1


@inlined
def _label_for(levels: Floats, k: int, level: float) -> int:
    """The label of a level, searching from the k-th. The levels end in infinity."""
    while k > 0 and levels[k] > level + TINY:
        k -= 1
    while levels[k + 1] <= level + TINY:
        k += 1
    return 2 * k + (1 if level > levels[k] + TINY else 0)


@inner
def _open_window(plant: Plant, schedule: Schedule, scratch: Scratch, i: int, start: int, stop: int) -> None:
    """Set the first label, and list its level, the grid above it, today's levels and some chance ones near those."""
    item, periods, levels, origin = plant.item[i], plant.day.shape[1], scratch.levels, scratch.label[0, 0]
    level, doomed, lasts = 0.0, 0.0, any_int(0)
    for u in range(start + item.lead_time):
        level += _planned(plant, schedule, item, u - item.lead_time)
        level, doomed, lasts, _ = settle(item, plant.day[i, u], level, doomed, lasts)
    origin.level, origin.doomed, origin.lasts, origin.cost, origin.step = level, doomed, lasts, 0.0, -1
    following = stop
    while following < periods - 1 and _planned(plant, schedule, item, following) == 0:
        following += 1
    reach = plant.day[i, min(following + item.lead_time, periods - 1)]
    top = reach.zero + min(reach.target, reach.cap)
    levels[0], count = level, 1
    for k in range(item.grid_size):
        if plant.grid[i, k] > levels[count - 1] + TINY and count < MOST_LEVELS * 3 // 4:
            levels[count] = plant.grid[i, k]
            count += 1
            if plant.grid[i, k] >= top:
                break
    for t in range(start, stop):
        for maker in range(item.first_maker, item.last_maker):
            p = plant.makers[maker]
            if plant.status[p, t] == FREE and schedule.quantity[p, t] > 0:
                level += schedule.quantity[p, t]
                count = _add_level(levels, count, level)
                if item.multiple == 0:
                    nudge = (np.random.random() - 0.5) * np.random.random() * schedule.quantity[p, t]
                    count = _add_level(levels, count, level + nudge)
        level = settle(item, plant.day[i, t + item.lead_time], level, doomed, lasts)[0]
    levels[count] = math.inf


@inner
def _try_run(
    plant: Plant,
    schedule: Schedule,
    prices: Prices,
    scratch: Scratch,
    maker: int,
    t: int,
    low: int,
    high: int,
    steps: int,
    forced: bool,
    strict: bool,
) -> tuple[int, int]:
    """Extend the labels `low` to `high` by a run. Returns the new highest label and the count of steps."""
    p = plant.makers[maker]
    product = plant.product[p]
    item, cell, price = plant.item[product.item], plant.cell[product.line, t], prices.cell[product.line, t]
    day, levels = plant.day[product.item, t + item.lead_time], scratch.levels
    rest, family_time, detour, _ = place(plant, schedule, p, t, strict)
    spare = cell.limit - (rest + detour + family_time if strict else 0.0) - product.setup_time
    most = spare / product.unit_time if product.unit_time > 0 else math.inf if spare >= -TINY else 0.0
    unit_cost = product.unit_cost
    for k in range(len(plant.material)):
        unit_cost += plant.recipe[product.item, k] * prices.material[k, t]
    if strict and len(plant.material):
        most = min(most, _material_allows(plant, schedule, product.item, t, _planned(plant, schedule, item, t)))
    most = _largest_lot(item, most)
    if most < item.min_lot - TINY:
        return high, steps

    base = product.setup_cost + cell.changeover_cost * detour
    base -= load_cost(cell, price, rest + booked(cell, family_time, strict))
    rest, family_time = rest + detour, family_time + product.setup_time
    bridge = forced or detour < -TINY
    worth = unit_cost + product.unit_time * (cell.time_cost + price.scarcity)
    ceiling = day.zero + day.cap + TINY
    labels, offers, reached = scratch.label[0], scratch.label[1], low
    offers[low].cost = math.inf
    for source in range(low, high + 1):
        label = labels[source]
        if label.cost == math.inf:
            continue
        made, k = 0.0, source // 2 + (0 if bridge else 1)
        while made < most and levels[k] < math.inf:
            goal = max(levels[k] - label.doomed, min(levels[k], day.spoil))
            quantity = max(goal - label.level, item.min_lot)
            if item.multiple > 0:
                lots = quantity / item.multiple
                quantity = item.multiple * np.floor(lots + 1e-9)
                if quantity <= made:
                    quantity = item.multiple * np.ceil(lots - 1e-9)
                    k += 1
            else:
                k += 1
            quantity = min(quantity, most)
            if quantity <= made:
                continue
            made, level = quantity, label.level + quantity
            if level + label.doomed > ceiling:
                break
            load = rest + booked(cell, family_time + product.unit_time * made, strict)
            cost = label.cost + base + unit_cost * made + load_cost(cell, price, load)
            target = _label_for(levels, max(k - 1, 0), level)
            while reached < target:
                reached += 1
                offers[reached].cost = math.inf
            offer = offers[target]
            if cost - worth * level < offer.cost - worth * offer.level:
                offer.level, offer.cost, offer.quantity, offer.step = level, cost, made, label.step
                offer.doomed, offer.lasts = label.doomed, label.lasts

    for target in range(low, max(high, reached) + 1):
        label, offer = labels[target], offers[target]
        if target > high or (forced and reached > low):
            label.cost = math.inf
        if target <= reached and offer.cost - worth * offer.level < label.cost - worth * label.level:
            step = scratch.step[steps]
            step.parent, step.maker, step.period, step.quantity = offer.step, maker, t, offer.quantity
            label.level, label.cost, label.step = offer.level, offer.cost, steps
            label.doomed, label.lasts = offer.doomed, offer.lasts
            steps += 1
    return max(high, reached), steps


@inner
def _close_period(item: Record, day: Record, scratch: Scratch, low: int, high: int) -> tuple[int, int]:
    """Charge every label for the period. Those that run out, or spoil, merge. Returns the labels' new range."""
    labels = scratch.label[0]
    level, doomed, lasts, cost, step = 0.0, 0.0, 0, math.inf, 0
    for side in range(2):
        for source in range(low, high + 1):
            label = labels[source]
            if label.cost < math.inf and (label.level > day.spoil) == (side == 1):
                after, label.doomed, label.lasts, charge = settle(item, day, label.level, label.doomed, label.lasts)
                label.cost += charge
                if after != label.level:
                    if label.cost < cost:
                        level, doomed, lasts, cost, step = after, label.doomed, label.lasts, label.cost, label.step
                    label.cost = math.inf
        if cost < math.inf:
            target = _label_for(scratch.levels, low // 2, level)
            while high < target:
                high += 1
                labels[high].cost = math.inf
            while low > target:
                low -= 1
                labels[low].cost = math.inf
            if cost < labels[target].cost:
                labels[target].level, labels[target].cost, labels[target].step = level, cost, step
                labels[target].doomed, labels[target].lasts = doomed, lasts
            cost = math.inf
        if day.spoil == math.inf:
            break
    while labels[low].cost == math.inf and low < high:
        low += 1
    return low, high


@inner
def _best_ending(plant: Plant, schedule: Schedule, scratch: Scratch, i: int, stop: int, low: int, high: int) -> int:
    """The last step of the label that is cheapest once the runs after the window have followed it."""
    item, periods, later = plant.item[i], plant.day.shape[1], scratch.shelf
    for u in range(stop + item.lead_time, periods):
        later[u] = _planned(plant, schedule, item, u - item.lead_time)
    best, best_step = math.inf, -1
    for source in range(high, low - 1, -1):
        label = scratch.label[0, source]
        level, doomed, lasts, cost = label.level, label.doomed, label.lasts, label.cost
        for u in range(stop + item.lead_time, periods):
            if cost >= best:
                break
            level, doomed, lasts, charge = settle(item, plant.day[i, u], level + later[u], doomed, lasts)
            cost += charge
        if cost < best:
            best, best_step = cost, label.step
    return best_step


@inner
def replan(
    plant: Plant,
    schedule: Schedule,
    prices: Prices,
    scratch: Scratch,
    i: int,
    start: int,
    stop: int,
    avoid: int,
    force: int,
    strict: bool,
) -> None:
    """Give item `i` its cheapest runs in the periods [start, stop), with none in cell `avoid` and one in `force`.

    Cells are numbered line by line; -1 is none. With `strict`, no run goes past a line's limit or a material's supply.
    """
    item, periods = plant.item[i], plant.day.shape[1]
    stop = min(stop, periods - item.lead_time)
    if start >= stop:
        return
    _open_window(plant, schedule, scratch, i, start, stop)
    low = high = steps = any_int(0)
    for t in range(start, stop):
        for maker in range(item.first_maker, item.last_maker):
            scratch.wanted[maker - item.first_maker, t - start] = 0.0
            p = plant.makers[maker]
            cell = plant.product[p].line * periods + t
            if plant.status[p, t] == FREE and cell != avoid:
                high, steps = _try_run(
                    plant, schedule, prices, scratch, maker, t, low, high, steps, cell == force, strict
                )
        low, high = _close_period(item, plant.day[i, t + item.lead_time], scratch, low, high)

    last = _best_ending(plant, schedule, scratch, i, stop, low, high)
    while last >= 0:
        step = scratch.step[last]
        scratch.wanted[step.maker - item.first_maker, step.period - start] = step.quantity
        last = step.parent
    changed = False
    for growing in (False, True):  # shrinking runs first frees material for the growing ones
        for t in range(start, stop):
            for maker in range(item.first_maker, item.last_maker):
                p, quantity = plant.makers[maker], scratch.wanted[maker - item.first_maker, t - start]
                old = schedule.quantity[p, t]
                if plant.status[p, t] != FREE or abs(quantity - old) <= TINY or (quantity > old) != growing:
                    continue
                if growing and strict and len(plant.material):
                    quantity = _largest_lot(item, min(quantity, _material_allows(plant, schedule, i, t, old)))
                    if quantity < max(item.min_lot - TINY, old + TINY):
                        continue
                touch(scratch.touched, 0, plant.product[p].line * periods + t)
                set_run(plant, schedule, p, t, quantity, strict)
                changed = True
    if changed:
        touch(scratch.touched, 1, i)
        schedule.item_cost[i] = item_cost(plant, schedule, scratch, i)
