"""Replan one item over a window of periods, by dynamic programming over its levels (Florian and Klein, 1971).

    cost[t, y] = closing cost of y in t + min(cost[t - 1, y], min over x < y of cost[t - 1, x] + cost of making y - x)

Everything else stays as it is. A label is a level with the cheapest way found to reach it: label `2k` sits on the
k-th level of the window, and label `2k + 1` between that and the next, where a lot rule or a full line put it.
"""

import math

import numpy as np

from app.planning.core.compiled import any_int, inlined, inner
from app.planning.lot_sizing.methods.annealing.cells import add_once, booked, load_cost, place, set_run
from app.planning.lot_sizing.methods.annealing.schedule import MOST_LEVELS, Prices, Schedule, Scratch
from app.planning.lot_sizing.methods.instance import Floats
from app.planning.lot_sizing.methods.problem_data import FREE, ProblemData, Record
from app.planning.lot_sizing.methods.stock_kernels import TINY, largest_lot, settle, spare_material, stock_cost

LOOK_AHEAD = 48
"""The periods after a window that count in choosing its runs. A move is still accepted on its whole cost."""


@inner
def item_cost(data: ProblemData, schedule: Schedule, scratch: Scratch, i: int) -> float:
    """The true cost of an item's runs and stock, without line time and materials."""
    cost = stock_cost(data, i, schedule.quantity, scratch.shelf, scratch.trace)
    for maker in range(data.item[i].first_maker, data.item[i].last_maker):
        product = data.product[data.makers[maker]]
        for t in range(data.status.shape[1]):
            quantity, change = schedule.quantity[data.makers[maker], t], data.change_cost[data.makers[maker], t]
            cost += product.unit_cost * quantity + (product.setup_cost + change if quantity > 0 else 0.0)
            cost -= min(change, 0.0)
    return cost


@inlined
def _planned(data: ProblemData, schedule: Schedule, item: Record, t: int) -> float:
    """What the search has an item make in a period."""
    made = 0.0
    for maker in range(item.first_maker, item.last_maker if t >= 0 else 0):
        if data.status[data.makers[maker], t] == FREE:
            made += schedule.quantity[data.makers[maker], t]
    return made


@inner
def _material_allows(data: ProblemData, schedule: Schedule, i: int, t: int, made: float) -> float:
    most = math.inf
    for k in range(len(data.material)):
        if data.recipe[i, k] > 0 and not data.material[k].ordered:
            most = min(most, made + spare_material(data, k, schedule.usage[k], t) / data.recipe[i, k])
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
def _open_window(data: ProblemData, schedule: Schedule, scratch: Scratch, i: int, start: int, stop: int) -> None:
    """Set the first label, and list its level, the grid above it, today's levels and some chance ones near those."""
    item, periods, levels, origin = data.item[i], data.bucket.shape[1], scratch.levels, scratch.label[0, 0]
    level, surplus, life_left = 0.0, 0.0, any_int(0)
    for u in range(start + item.lead_time):
        level += _planned(data, schedule, item, u - item.lead_time)
        level, surplus, life_left, _ = settle(item, data.bucket[i, u], level, surplus, life_left)
    origin.level, origin.surplus, origin.life_left, origin.cost, origin.step = level, surplus, life_left, 0.0, -1
    following = stop
    while following < min(periods - 1, stop + LOOK_AHEAD) and _planned(data, schedule, item, following) == 0:
        following += 1
    reach = data.bucket[i, min(following + item.lead_time, periods - 1)]
    top = reach.required + min(reach.target, reach.cap)
    levels[0], count = level, 1
    for k in range(item.grid_size):
        if data.grid[i, k] > levels[count - 1] + TINY and count < MOST_LEVELS * 3 // 4:
            levels[count] = data.grid[i, k]
            count += 1
            if data.grid[i, k] >= top:
                break
    for t in range(start, stop):
        for maker in range(item.first_maker, item.last_maker):
            p = data.makers[maker]
            if data.status[p, t] == FREE and schedule.quantity[p, t] > 0:
                level += schedule.quantity[p, t]
                count = _add_level(levels, count, level)
                if item.multiple == 0:
                    nudge = (np.random.random() - 0.5) * np.random.random() * schedule.quantity[p, t]
                    count = _add_level(levels, count, level + nudge)
        level = settle(item, data.bucket[i, t + item.lead_time], level, surplus, life_left)[0]
    levels[count] = math.inf


@inner
def _try_run(
    data: ProblemData,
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
    p = data.makers[maker]
    product = data.product[p]
    item, cell, price = data.item[product.item], data.cell[product.line, t], prices.cell[product.line, t]
    bucket, levels = data.bucket[product.item, t + item.lead_time], scratch.levels
    rest, family_time, detour, _ = place(data, schedule, p, t, strict)
    spare = cell.limit - (rest + detour + family_time if strict else 0.0) - product.setup_time
    most = spare / product.unit_time if product.unit_time > 0 else math.inf if spare >= -TINY else 0.0
    unit_cost = product.unit_cost
    for k in range(len(data.material)):
        unit_cost += data.recipe[product.item, k] * prices.material[k, t]
    if strict and len(data.material):
        most = min(most, _material_allows(data, schedule, product.item, t, _planned(data, schedule, item, t)))
    most = largest_lot(item, most)
    if most < item.min_lot - TINY:
        return high, steps

    base = product.setup_cost + data.change_cost[p, t] + cell.changeover_cost * detour
    base -= load_cost(cell, price, rest + booked(cell, family_time, strict))
    rest, family_time = rest + detour, family_time + product.setup_time
    bridge = forced or detour < -TINY or data.change_cost[p, t] < 0
    worth = unit_cost + product.unit_time * (cell.time_cost + price.multiplier)
    ceiling = bucket.required + bucket.cap + TINY
    useful = bucket.waste_level + bucket.target  # what is made beyond this only expires
    labels, offers, reached = scratch.label[0], scratch.label[1], low
    offers[low].cost = math.inf
    for source in range(low, high + 1):
        label = labels[source]
        if label.cost == math.inf:
            continue
        made, k = 0.0, source // 2 + (0 if bridge else 1)
        while made < most and levels[k] < math.inf:
            goal = max(levels[k] - label.surplus, min(levels[k], bucket.waste_level))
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
            if level + label.surplus > ceiling:
                break
            load = rest + booked(cell, family_time + product.unit_time * made, strict)
            cost = label.cost + base + unit_cost * made + load_cost(cell, price, load)
            target = _label_for(levels, max(k - 1, 0), level)
            k = max(k, target // 2 + 1)
            while reached < target:
                reached += 1
                offers[reached].cost = math.inf
            offer = offers[target]
            if cost - worth * level < offer.cost - worth * offer.level:
                offer.level, offer.cost, offer.quantity, offer.step = level, cost, made, label.step
                offer.surplus, offer.life_left = label.surplus, label.life_left
            if level >= useful:
                break

    for target in range(low, max(high, reached) + 1):
        label, offer = labels[target], offers[target]
        if target > high or (forced and reached > low):
            label.cost = math.inf
        if target <= reached and offer.cost - worth * offer.level < label.cost - worth * label.level:
            step = scratch.step[steps]
            step.parent, step.maker, step.period, step.quantity = offer.step, maker, t, offer.quantity
            label.level, label.cost, label.step = offer.level, offer.cost, steps
            label.surplus, label.life_left = offer.surplus, offer.life_left
            steps += 1
    return max(high, reached), steps


@inner
def _close_period(item: Record, bucket: Record, scratch: Scratch, low: int, high: int) -> tuple[int, int]:
    """Charge every label for the period. Those that run out, or waste_level, merge. Returns the labels' new range."""
    labels = scratch.label[0]
    level, surplus, life_left, cost, step = 0.0, 0.0, 0, math.inf, 0
    for side in range(2):
        for source in range(low, high + 1):
            label = labels[source]
            if label.cost < math.inf and (label.level > bucket.waste_level) == (side == 1):
                after, label.surplus, label.life_left, charge = settle(
                    item, bucket, label.level, label.surplus, label.life_left
                )
                label.cost += charge
                if after != label.level:
                    if label.cost < cost:
                        level, surplus, life_left, cost, step = (
                            after,
                            label.surplus,
                            label.life_left,
                            label.cost,
                            label.step,
                        )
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
                labels[target].surplus, labels[target].life_left = surplus, life_left
            cost = math.inf
        if bucket.waste_level == math.inf:
            break
    while labels[low].cost == math.inf and low < high:
        low += 1
    return low, high


@inner
def _best_ending(
    data: ProblemData, schedule: Schedule, scratch: Scratch, i: int, stop: int, low: int, high: int
) -> int:
    """The last step of the label that is cheapest once the runs after the window have followed it."""
    item, later = data.item[i], scratch.shelf
    periods = min(data.bucket.shape[1], stop + item.lead_time + LOOK_AHEAD)
    for u in range(stop + item.lead_time, periods):
        later[u] = _planned(data, schedule, item, u - item.lead_time)
    best, best_step = math.inf, -1
    for source in range(high, low - 1, -1):
        label = scratch.label[0, source]
        level, surplus, life_left, cost = label.level, label.surplus, label.life_left, label.cost
        for u in range(stop + item.lead_time, periods):
            if cost >= best:
                break
            level, surplus, life_left, charge = settle(item, data.bucket[i, u], level + later[u], surplus, life_left)
            cost += charge
        if cost < best:
            best, best_step = cost, label.step
    return best_step


@inner
def replan(
    data: ProblemData,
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
    item, periods = data.item[i], data.bucket.shape[1]
    stop = min(stop, periods - item.lead_time)
    if start >= stop:
        return
    _open_window(data, schedule, scratch, i, start, stop)
    low = high = steps = any_int(0)
    for t in range(start, stop):
        for maker in range(item.first_maker, item.last_maker):
            scratch.wanted[maker - item.first_maker, t - start] = 0.0
            p = data.makers[maker]
            cell = data.product[p].line * periods + t
            if data.status[p, t] == FREE and cell != avoid:
                high, steps = _try_run(
                    data, schedule, prices, scratch, maker, t, low, high, steps, cell == force, strict
                )
        low, high = _close_period(item, data.bucket[i, t + item.lead_time], scratch, low, high)

    last = _best_ending(data, schedule, scratch, i, stop, low, high)
    while last >= 0:
        step = scratch.step[last]
        scratch.wanted[step.maker - item.first_maker, step.period - start] = step.quantity
        last = step.parent
    changed, moved = scratch.changed[0], False
    for growing in (False, True):  # shrinking runs first frees material for the growing ones
        for t in range(start, stop):
            for maker in range(item.first_maker, item.last_maker):
                p, quantity = data.makers[maker], scratch.wanted[maker - item.first_maker, t - start]
                old = schedule.quantity[p, t]
                if data.status[p, t] != FREE or abs(quantity - old) <= TINY or (quantity > old) != growing:
                    continue
                if growing and strict and len(data.material):
                    quantity = largest_lot(item, min(quantity, _material_allows(data, schedule, i, t, old)))
                    if quantity < max(item.min_lot - TINY, old + TINY):
                        continue
                changed.cells = add_once(scratch.changed_cells, changed.cells, data.product[p].line * periods + t)
                set_run(data, schedule, p, t, quantity, strict)
                moved = True
    if moved:
        changed.items = add_once(scratch.changed_items, changed.items, i)
        schedule.item_cost[i] = item_cost(data, schedule, scratch, i)
