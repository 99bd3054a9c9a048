"""The compiled Lagrangian relaxation of capacity (Trigeiro, Thomas and McClain, 1989), changeovers and materials.

    bound = sum of each item's cheapest plan at the prices + sum of each cell's and material's cost less its income

Prices stand in for three things that tie them together: a cell's time, the share of its changeover time that each
run bears, and materials. On a line with slots a run bears a share of its family's first slot instead, and the family
pays that much less for its time. Items keep the rule that stock is never withheld. They drop lot rules and may
throw stock away instead of letting it expire; `item_multipliers` puts prices on part of that. Every true plan is
therefore a plan here, at no higher cost.
"""

import math
from typing import NamedTuple

from app.planning.core.compiled import any_int, inner, kernel
from app.planning.lot_sizing.methods.instance import Floats, Ints
from app.planning.lot_sizing.methods.lagrangian.routes import Singles, best_route
from app.planning.lot_sizing.methods.problem_data import FREE, ProblemData, Records
from app.planning.lot_sizing.methods.stock_kernels import TINY, closing_cost


class Relaxation(NamedTuple):
    """`build_relaxation` lists the fields of each record array."""

    cell: Records  # (lines, periods): the price, and the time and classes of fixed runs; out: overload and route
    run: Records  # (products, periods): share, rate paid for time, charge, credit; out: quantity, unrouted
    stock: Records  # (items, periods): a price on top of holding; out: closing stock
    product: Records  # (products,): its class and entry time
    line: Records  # (lines,): its part of `shortest`, and its count of classes
    shortest: Singles  # (sets of classes over all lines,)
    material: Records  # (materials, periods): price and fixed usage; out: usage less supply
    value: Floats  # (2, most levels); this and the rest are scratch space
    choice: Ints  # (3, periods, most levels)
    work: Ints  # (3, MOST_CLASSES**2)
    sums: Floats  # (3, MOST_CLASSES**2)


@inner
def _cheapest_item_plan(data: ProblemData, relaxed: Relaxation, i: int) -> float:
    """Dynamic programming over the item's grid, on which some cheapest plan lies unless making waste pays."""
    item, periods = data.item[i], data.bucket.shape[1]
    grid, size = data.grid[i], item.grid_size
    value, before = relaxed.value[0], relaxed.value[1]
    source, maker_of, closed_from = relaxed.choice[0], relaxed.choice[1], relaxed.choice[2]
    low = 0
    while grid[low] < 0:
        low += 1
    high, value[low], forced = low, 0.0, 0.0
    for u in range(periods):
        bucket, t = data.bucket[i, u], u - item.lead_time
        top = high
        while top + 1 < size and (
            item.perishable or grid[top + 1] <= max(bucket.required + bucket.cap, bucket.loss_level) + TINY
        ):
            top += 1
            value[top] = math.inf
        high = top
        for k in range(low, high + 1):
            before[k], maker_of[u, k], closed_from[u, k] = value[k], -1, k
        for maker in range(item.first_maker, item.last_maker if t >= 0 else 0):
            p = data.makers[maker]
            if data.status[p, t] != FREE:
                continue
            product = data.product[p]
            price = relaxed.cell[product.line, t].price
            rate = price * relaxed.run[p, t].rate
            unit = product.unit_cost + product.unit_time * rate - relaxed.run[p, t].unit_credit
            for k in range(len(data.material)):
                unit += data.recipe[i, k] * relaxed.material[k, t].price
            cell = data.cell[product.line, t]
            changeover = relaxed.product[p].entry + relaxed.run[p, t].share
            setup = product.setup_cost + product.setup_time * rate + relaxed.run[p, t].setup_charge
            setup += changeover * (price + (cell.changeover_cost if cell.slot_length == 0 else 0.0))
            least, start = math.inf, low
            for k in range(low, high + 1):
                if least + unit * grid[k] < value[k]:
                    value[k], source[u, k], maker_of[u, k] = least + unit * grid[k], start, p
                if before[k] + setup - unit * grid[k] < least:
                    least, start = before[k] + setup - unit * grid[k], k

        floor = low
        while grid[floor] < bucket.loss_level:
            floor += 1
        while high < floor:
            high += 1
            value[high], closed_from[u, high] = math.inf, high
        for k in range(low, floor):
            if value[k] + bucket.loss_price * (bucket.loss_level - grid[k]) < value[floor]:
                value[floor], closed_from[u, floor] = value[k] + bucket.loss_price * (bucket.loss_level - grid[k]), k
        low = floor
        if item.perishable and u >= item.shelf_life:
            while low > 0 and grid[low - 1] >= bucket.required:
                low -= 1
                value[low], closed_from[u, low] = math.inf, low
            for k in range(high - 1, low - 1, -1):
                discarding = value[k + 1] + item.waste_cost * (grid[k + 1] - grid[k])
                if grid[k] >= bucket.required and discarding < value[k]:
                    value[k], closed_from[u, k] = discarding, closed_from[u, k + 1]
        for k in range(low, high + 1):
            value[k] += closing_cost(bucket, grid[k] - bucket.required, item.penalty)
            value[k] += relaxed.stock[i, u].price * max(0.0, grid[k] - bucket.required)
        forced += item.waste_cost * bucket.forced_waste

    at = low
    for k in range(low, high + 1):
        if value[k] < value[at]:
            at = k
    cost = value[at] + forced
    for u in range(periods - 1, -1, -1):
        relaxed.stock[i, u].closing = max(0.0, grid[at] - data.bucket[i, u].required)
        at = closed_from[u, at]
        if maker_of[u, at] >= 0:
            run = relaxed.run[maker_of[u, at], u - item.lead_time]
            run.quantity, run.unrouted = grid[at] - grid[source[u, at]], 1.0
            at = source[u, at]
    return float(cost)


@inner
def _cheapest_cell(data: ProblemData, relaxed: Relaxation, m: int, t: int) -> float:
    """Buy the cell's time at its true cost and sell it at its price; pay for a route and collect the runs' shares."""
    cell, state, line = data.cell[m, t], relaxed.cell[m, t], relaxed.line[m]
    surplus = state.price - cell.time_cost
    sold = cell.limit if surplus > cell.overtime_cost else min(cell.capacity, cell.limit)
    cost = cell.overtime_cost * max(0.0, sold - cell.capacity) - surplus * sold
    changeover = net = state.fixed_changeover
    if state.routed:
        prize = relaxed.sums[2]
        for c in range(line.classes):
            prize[c] = 0.0
        for p in range(cell.first_product, cell.last_product):
            prize[relaxed.product[p].group] += relaxed.run[p, t].share
        shortest = relaxed.shortest[line.first : line.first + (1 << line.classes)]
        state.route, value = best_route(
            shortest, prize, line.classes, state.needed, state.route, relaxed.work, relaxed.sums
        )
        changeover, net = changeover + shortest[state.route], net + value
    load = state.fixed_time + changeover
    for p in range(cell.first_product, cell.last_product):
        run, product = relaxed.run[p, t], data.product[p]
        time = run.unrouted * product.setup_time + run.quantity * product.unit_time
        load += run.rate * time + run.unrouted * (relaxed.product[p].entry + (0.0 if state.routed else run.share))
        for k in range(len(data.material)):
            relaxed.material[k, t].overuse += run.quantity * data.recipe[product.item, k]
        if state.routed:
            run.unrouted -= state.route >> relaxed.product[p].group & 1
    state.overload = load - (sold if surplus > 0 else min(max(load, 0.0), sold))
    return float(cost + state.price * state.fixed_time + (state.price + cell.changeover_cost) * net)


@inner
def _best_use(relaxed: Relaxation, k: int, quantity: float, first: int, last: int, waste_cost: float) -> float:
    """Sell a lot of material in the period of its life that pays most, or let it go."""
    periods, best, when = relaxed.material.shape[1], 0.0, -1
    if last < periods:
        best = -waste_cost
    for t in range(first, min(last + 1, periods)):
        if relaxed.material[k, t].price > best:
            best, when = relaxed.material[k, t].price, t
    if when >= 0:
        relaxed.material[k, when].overuse -= quantity
    return -best * quantity


@kernel
def relaxed_cost(data: ProblemData, relaxed: Relaxation) -> float:
    """The relaxation's optimum at its prices, without the fixed runs' own costs. Leaves a subgradient behind.

    It needs time priced at no less than its cost, ordered material at no more, and no negative share.
    """
    periods, cost = data.bucket.shape[1], 0.0
    for p in range(len(data.product)):
        for t in range(periods):
            relaxed.run[p, t].quantity = relaxed.run[p, t].unrouted = 0.0
    for k in range(len(data.material)):
        material = data.material[k]
        for t in range(periods):
            relaxed.material[k, t].overuse = relaxed.material[k, t].fixed_usage
        for t in range(periods):
            supply, state = data.supply[k, t], relaxed.material[k, t]
            cost += state.price * state.fixed_usage + material.unit_cost * supply.arrivals
            cost += _best_use(relaxed, k, supply.arrivals, t, t + material.shelf_life, material.waste_cost)
            cost += _best_use(relaxed, k, supply.expiring, any_int(0), t, material.waste_cost)
        cost += _best_use(relaxed, k, material.lasting, any_int(0), periods, material.waste_cost)
    for i in range(len(data.item)):
        cost += _cheapest_item_plan(data, relaxed, i)
    for m in range(data.cell.shape[0]):
        for t in range(periods):
            cost += _cheapest_cell(data, relaxed, m, t)
    return cost
