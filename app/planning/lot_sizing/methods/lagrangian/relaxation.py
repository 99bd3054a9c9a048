"""The compiled Lagrangian relaxation of capacity (Trigeiro, Thomas and McClain, 1989), changeovers and materials.

    bound = sum of each item's cheapest plan at the prices + sum of each cell's and material's cost less its income

Prices stand in for three things that tie them together: a cell's time, the share of its changeover time that each
run bears, and materials. On a line with slots a run bears a share of its family's first slot instead, and the family
pays that much less for its time. The items are solved in `item_programme`, and the cells and materials here. Every true
plan is a solution of each of these parts, and their costs for it add up to no more than its own.
"""

from typing import NamedTuple

from app.planning.core.compiled import any_int, inner, kernel
from app.planning.lot_sizing.methods.instance import Floats, Ints
from app.planning.lot_sizing.methods.lagrangian.routes import Singles, best_route
from app.planning.lot_sizing.methods.problem_data import ProblemData, Records


class Relaxation(NamedTuple):
    """`build_relaxation` lists the fields of each record array."""

    cell: Records  # (lines, periods): the price, and the time and classes of fixed runs; out: overload and route
    run: Records  # (products, periods): share, rate paid for time, the items' quantity; out: 1 if run less 1 if routed
    product: Records  # (products,): its class and entry time
    line: Records  # (lines,): its part of `shortest`, and its count of classes
    shortest: Singles  # (sets of classes over all lines,)
    material: Records  # (materials, periods): price and fixed usage; out: usage less supply
    work: Ints  # (3, MOST_CLASSES**2); this and the next are scratch space
    sums: Floats  # (3, MOST_CLASSES**2)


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
        run.unrouted = 1.0 if run.quantity > 0 else 0.0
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
def shared_cost(data: ProblemData, relaxed: Relaxation) -> float:
    """The least cost of the cells and materials at their prices. Leaves a subgradient behind.

    It needs time priced at no less than its cost, ordered material at no more, and no negative share.
    """
    periods, cost = data.bucket.shape[1], 0.0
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
    for m in range(data.cell.shape[0]):
        for t in range(periods):
            cost += _cheapest_cell(data, relaxed, m, t)
    return cost
