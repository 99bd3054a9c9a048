"""Compiled netting: size an item's open runs, simulate its stock, and pass the change on down the bill.

A run whose output arrives in period a, and is the last to arrive until after period b, has the net requirement

    max over a <= u <= b of (target of u) - (closing stock of u without the run, negative where it falls short).

It makes that plus its offset, rounded up by the lot rules. The stock then follows the same steps as in the check.
"""

import math

import numpy as np

from app.planning.core.compiled import any_int, inlined, inner
from app.planning.lot_sizing.methods.multilevel.data import NO_LINE, Data
from app.planning.lot_sizing.methods.multilevel.sequences import add_up, insert, remove, set_time
from app.planning.lot_sizing.methods.multilevel.state import (
    BROKEN,
    NEEDED,
    NONE,
    OFFSET,
    OPEN,
    QUANTITY,
    REQUIRED,
    SIZED,
    STOCK_COST,
    TIME,
    State,
    mark_cell,
    mark_item,
    put,
)
from app.planning.lot_sizing.methods.problem_data import FREE, Record

MOST_REPAIRS = 4
"""Runs that are opened or enlarged, in one move, for a component that its parents would find missing."""


@inner
def set_quantity(data: Data, state: State, p: int, t: int, quantity: float, place: int) -> None:
    """A run that starts to make something takes `place` in its sequence, as `insert` understands it."""
    product, old = data.product[p], state.plan[QUANTITY, p, t]
    put(state, QUANTITY, p, t, quantity)
    state.move[0].change += product.unit_cost * (quantity - old)
    state.move[0].change += data.change_cost[p, t] * (np.sign(quantity) - np.sign(old))
    item = data.item[product.item]
    for n in range(item.first_part, item.last_part):
        part, extra = data.part[n].item, data.part[n].each * (quantity - old)
        put(state, NEEDED, part, t, state.plan[NEEDED, part, t] + extra)
        mark_item(state, part, extra)
    if product.line == NO_LINE:
        state.move[0].change += product.setup_cost * (np.sign(quantity) - np.sign(old))
    elif not old:
        insert(data, state, p, p, t, place)
    elif not quantity:
        remove(data, state, p, p, t)
        set_time(data, state, TIME, p, p, t, 0.0)
    else:
        mark_cell(state, product.line, t)


@inlined
def _lot(item: Record, wanted: float) -> float:
    if wanted <= item.noise:
        return 0.0
    if item.multiple:
        wanted = item.multiple * math.ceil((wanted - item.noise / 2) / item.multiple)
    return float(min(max(wanted, item.min_lot), item.max_lot))


@inlined
def _required(data: Data, state: State, i: int, made: int, stock: float, owed: float) -> float:
    item, periods, shelf = data.item[i], state.plan.shape[2], state.scratch[0]
    arrival, last_usable = data.day[i, made].usable_from, data.day[i, made].output_last_usable
    end, later = min(last_usable + 1, periods), made + 1
    while later < periods and data.day[i, later].usable_from < end:
        then = data.day[i, later].usable_from
        for n in range(item.first_maker, item.last_maker):
            if then > arrival and state.plan[OPEN, data.makers[n], later]:
                end = then
        later += 1
    level, required = stock - owed, -math.inf
    for u in range(arrival, end):
        day = data.day[i, u]
        receipts = day.receipts if u > arrival else 0.0
        stock += receipts - shelf[u]
        level = min(level + receipts - day.demand - day.owed - state.plan[NEEDED, i, u], stock)
        required = max(required, (day.goal if u < last_usable else 0.0) - level)
    return required


@inner
def net(data: Data, state: State, i: int) -> tuple[int, float]:
    """Size the item's runs and cost its stock.

    Returns the first period in which its parents find some of it missing and how much, or `NONE`.
    """
    item, periods = data.item[i], state.plan.shape[2]
    shelf, waiting = state.scratch[0], state.scratch[1]  # by last usable period, and by the period of the demand
    shelf[periods], stock = item.lasting, item.lasting
    for t in range(periods):
        shelf[t] = data.day[i, t].expiring
        stock += shelf[t]
    made, oldest, soonest, owed, cost, broken, short_period, short = 0, 0, 0, 0.0, 0.0, 0.0, NONE, 0.0
    for t in range(periods):
        day = data.day[i, t]
        if day.receipts:
            shelf[day.last_usable] += day.receipts
            stock, soonest = stock + day.receipts, min(soonest, day.last_usable)
        while made < periods and data.day[i, made].usable_from <= t:
            for n in range(item.first_maker, item.last_maker):
                p = data.makers[n]
                if not (state.plan[OPEN, p, made] or state.plan[QUANTITY, p, made]):
                    continue
                quantity = state.plan[QUANTITY, p, made]
                if data.status[p, made] == FREE:
                    lot = 0.0
                    if state.plan[OPEN, p, made]:
                        required = _required(data, state, i, made, stock, owed)
                        if state.plan[OPEN, p, made] == SIZED:
                            put(state, OPEN, p, made, 1.0)
                            put(state, OFFSET, p, made, state.plan[OFFSET, p, made] - required)
                        put(state, REQUIRED, p, made, required)
                        lot = _lot(item, required + state.plan[OFFSET, p, made])
                    if abs(lot - quantity) > item.noise / 4 or (lot > 0) != (quantity > 0):
                        set_quantity(data, state, p, made, lot, any_int(NONE))
                        quantity = lot
                last = data.day[i, made].output_last_usable
                shelf[last] += quantity
                stock, soonest = stock + quantity, min(soonest, last)
            made += 1

        needed = state.plan[NEEDED, i, t] + day.owed
        if needed > stock + item.noise:
            broken += needed - stock
            if short_period == NONE:
                short_period, short = t, needed - stock
        taken = min(needed + owed + day.demand, stock)
        if owed or stock < needed + day.demand:
            served, waiting[t], owed = max(taken - needed, 0.0), day.demand, owed + day.demand
            while oldest <= t and owed > 0:
                handed = min(served, waiting[oldest])
                served, waiting[oldest], owed = served - handed, waiting[oldest] - handed, owed - handed
                left = waiting[oldest]
                if left > item.noise:
                    if data.day[i, oldest].last_served > t and t < periods - 1:
                        break
                    cost += left * data.day[i, oldest].lost_sale_cost
                    broken += 0.0 if item.may_lose else left
                owed, oldest = owed - left, oldest + 1
            owed = owed if oldest <= t and owed > 0 else 0.0
            cost += owed * day.backlog_cost
        if not owed:
            oldest = t + 1
        stock -= taken
        if item.perishable:
            while taken > 0 and soonest < periods:
                share = min(taken, shelf[soonest])
                shelf[soonest], taken = shelf[soonest] - share, taken - share
                soonest += taken > 0
            cost, stock, soonest = cost + item.waste_cost * shelf[t], max(stock - shelf[t], 0.0), max(soonest, t + 1)
        cost += max(day.holding_cost * (stock - day.target), day.shortfall_cost * (day.target - stock))
        if stock > day.cap + item.noise:
            broken += stock - day.cap
    old = state.plan[STOCK_COST, i, 0] + state.stock_weight[i] * state.plan[BROKEN, i, 0]
    state.move[0].change += cost + state.stock_weight[i] * broken - old
    put(state, STOCK_COST, i, 0, cost)
    put(state, BROKEN, i, 0, broken)
    return short_period, short


@inlined
def resize(data: Data, state: State, p: int, t: int, change: float) -> None:
    """Have a run, which need not be open yet, make `change` more."""
    put(state, OPEN, p, t, SIZED)
    put(state, OFFSET, p, t, state.plan[QUANTITY, p, t] + change)
    mark_item(state, data.product[p].item, 0.0)


@inlined
def set_open(data: Data, state: State, p: int, t: int, is_open: bool) -> None:
    put(state, OPEN, p, t, 1.0 if is_open else 0.0)
    put(state, OFFSET, p, t, 0.0)
    mark_item(state, data.product[p].item, 0.0)


@inner
def _supply(data: Data, state: State, i: int, t: int, units: float) -> bool:
    """Open or enlarge one of the last runs that could serve period `t`, if there is one."""
    item = data.item[i]
    makers = item.last_maker - item.first_maker
    turn = np.random.randint(max(makers, 1))
    for made in range(t, -1, -1):
        if data.day[i, made].output_last_usable < t:
            break
        for n in range(makers if data.day[i, made].usable_from <= t else 0):
            p = data.makers[item.first_maker + (n + turn) % makers]
            if data.status[p, made] != FREE or state.plan[QUANTITY, p, made] >= item.max_lot:
                continue
            if state.plan[QUANTITY, p, made]:
                resize(data, state, p, made, units)
            else:
                set_open(data, state, p, made, True)
            return True
    return False


@inner
def settle(data: Data, state: State, most_change: float, with_overload: bool) -> bool:
    """Net the stale items, parents first, and add up the stale cells. It gives up, and returns false, as soon as the
    move is unlikely to cost less than `most_change`."""
    move, repairs = state.move[0], 0
    while True:
        for n in range(move.stale_cells):
            add_up(data, state, state.stale_cells[n, 0], state.stale_cells[n, 1])
        move.stale_cells = 0
        if not move.stale_items:
            return True
        top, likely, in_doubt = 0, move.change + with_overload * move.overload, False
        for n in range(move.stale_items):
            stale = state.stale_items[n]
            item = data.item[stale.item]
            likely += item.price * stale.extra_use - move.doubt * item.margin
            in_doubt |= item.first_user == item.last_user or state.strained[stale.item]
            if item.rank < data.item[state.stale_items[top].item].rank:
                top = n
        if likely > most_change and move.change and not in_doubt:
            return False
        i = state.stale_items[top].item
        move.stale_items -= 1
        state.stale_items[top] = state.stale_items[move.stale_items]
        was_broken = state.plan[BROKEN, i, 0]
        t, units = net(data, state, i)
        if t != NONE and repairs < MOST_REPAIRS and (not was_broken or np.random.random() < 0.3):
            repairs += _supply(data, state, i, t, units)
