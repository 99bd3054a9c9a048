"""Compiled work on the runs of one line in one period: their order, their time and their setups."""

import math

from app.planning.core.compiled import inlined, inner
from app.planning.lot_sizing.methods.multilevel.data import Data
from app.planning.lot_sizing.methods.multilevel.state import (
    FAMILY_TIME,
    FIRST,
    NEXT,
    NONE,
    QUANTITY,
    SETUP_COST,
    TIME,
    USED,
    State,
    mark_cell,
    put,
)
from app.planning.lot_sizing.schema import TOLERANCE

MOST_PLACES = 60
"""A run is tried at no more places in a sequence, so that a line with thousands of runs is filled in linear time."""

TIME_NOISE = 1e-7
"""Time above a limit by less than this is round-off."""


@inlined
def carried(data: Data, state: State, m: int, t: int) -> int:
    """The product that the line is set up for as it enters the period, or `NONE`."""
    while data.capacity[m, t].carry_over:
        if t == 0:
            return int(data.line[m].last_product)
        t -= 1
        p = int(state.plan[FIRST, m, t])
        if p != NONE:
            while state.plan[NEXT, p, t] != NONE:
                p = int(state.plan[NEXT, p, t])
            return p
    return NONE


@inlined
def next_working_period(data: Data, state: State, m: int, t: int) -> int:
    """The next period with runs, if the line carries its setup into it; otherwise `NONE`."""
    for u in range(t + 1, state.plan.shape[2]):
        if not data.capacity[m, u].carry_over:
            break
        if state.plan[FIRST, m, u] != NONE:
            return u
    return NONE


@inlined
def _link(data: Data, before: int, after: int, time_price: float) -> float:
    """What it costs that `after` follows `before`. The same product twice is a setup that is carried over."""
    if before == NONE or after == NONE:
        return 0.0
    product = data.product[after]
    if before == after:
        return float(-product.setup_cost - time_price * product.setup_time)
    changeover = data.changeover[before, product.column]
    return float(changeover.cost + time_price * changeover.time)


@inlined
def _set_next(data: Data, state: State, m: int, t: int, before: int, after: int) -> None:
    if before == NONE:
        put(state, FIRST, m, t, after)
    else:
        put(state, NEXT, before, t, after)


@inlined
def _mark(data: Data, state: State, m: int, t: int, ends_otherwise: bool) -> None:
    mark_cell(state, m, t)
    u = next_working_period(data, state, m, t) if ends_otherwise else NONE
    if u != NONE:
        mark_cell(state, m, u)


@inner
def insert(data: Data, state: State, first: int, last: int, t: int, place: int) -> None:
    """Put the linked runs from `first` to `last` behind `place` others or, if that is `NONE`, where they cost least."""
    m = data.product[first].line
    price = data.capacity[m, t].time_cost + 0.3 * state.time_weight[m, t]
    u = next_working_period(data, state, m, t)
    following = NONE if u == NONE else int(state.plan[FIRST, m, u])
    set_up, before, after = carried(data, state, m, t), NONE, int(state.plan[FIRST, m, t])
    least, best_before, best_after, passed = math.inf, NONE, after, 0
    while True:
        then, cost = following if after == NONE else after, -1.0 * passed
        if place == NONE:
            cost = _link(data, set_up, first, price) + _link(data, last, then, price) - _link(data, set_up, then, price)
        if cost < least:
            least, best_before, best_after = cost, before, after
        if after == NONE or passed == (MOST_PLACES if place == NONE else place):
            break
        set_up, before, after, passed = after, after, int(state.plan[NEXT, after, t]), passed + 1
    _set_next(data, state, m, t, best_before, first)
    put(state, NEXT, last, t, best_after)
    _mark(data, state, m, t, best_after == NONE)


@inner
def remove(data: Data, state: State, first: int, last: int, t: int) -> None:
    """Take the runs from `first` to `last` out of their sequence. They stay linked to each other."""
    m = data.product[first].line
    before, p = NONE, int(state.plan[FIRST, m, t])
    while p != first:
        before, p = p, int(state.plan[NEXT, p, t])
    after = int(state.plan[NEXT, last, t])
    _set_next(data, state, m, t, before, after)
    _mark(data, state, m, t, after == NONE)


@inlined
def _set_used(data: Data, state: State, row: int, t: int, used: float) -> None:
    given, old, move = data.capacity[row, t], state.plan[USED, row, t], state.move[0]
    overtime = max(used - given.capacity, 0.0) - max(old - given.capacity, 0.0)
    overload = max(used - given.limit - TIME_NOISE, 0.0) - max(old - given.limit - TIME_NOISE, 0.0)
    move.change += given.time_cost * (used - old) + given.overtime_cost * overtime
    move.overload += state.time_weight[row, t] * overload
    if overload > 0:
        move.full_row, move.full_period = row, t
    put(state, USED, row, t, used)


@inlined
def set_time(data: Data, state: State, plane: int, row: int, user: int, t: int, time: float) -> None:
    """Set the time of a run or of a line's family setups, and take it of the resources in row `user` of `data.uses`."""
    change = time - state.plan[plane, row, t]
    if change:
        put(state, plane, row, t, time)
        for r in range(data.uses.shape[1]):
            if data.uses[user, r]:
                resource = len(data.line) + r
                _set_used(data, state, resource, t, state.plan[USED, resource, t] + data.uses[user, r] * change)


@inner
def add_up(data: Data, state: State, m: int, t: int) -> None:
    """Work out the time and the setup costs of a line in a period again."""
    by_family, slot = state.scratch[0], data.line[m].slot_length
    first = int(state.plan[FIRST, m, t])
    p = first
    while p != NONE:
        by_family[data.product[p].family] = -1.0
        p = int(state.plan[NEXT, p, t])
    p, before, used, cost, family_time = first, carried(data, state, m, t), 0.0, 0.0, 0.0
    while p != NONE:
        product = data.product[p]
        time = product.unit_time * state.plan[QUANTITY, p, t]
        if p != before:
            time, cost = time + product.setup_time, cost + product.setup_cost
            if before != NONE:
                changeover = data.changeover[before, product.column]
                time, cost = time + changeover.time, cost + changeover.cost
        set_time(data, state, TIME, p, p, t, time)
        if by_family[product.family] < 0:
            by_family[product.family] = product.family_time
            family_time, cost = family_time + product.family_time, cost + product.family_cost
        by_family[product.family] += time
        before, p, used = p, int(state.plan[NEXT, p, t]), used + time
    used += family_time
    if slot:
        p, used = first, 0.0
        while p != NONE:
            family = data.product[p].family
            used += slot * math.ceil(max(by_family[family] - TOLERANCE / 2, 0.0) / slot)
            by_family[family], p = 0.0, int(state.plan[NEXT, p, t])
    set_time(data, state, FAMILY_TIME, m, len(data.product) + m, t, family_time)
    _set_used(data, state, m, t, used)
    state.move[0].change += cost - state.plan[SETUP_COST, m, t]
    put(state, SETUP_COST, m, t, cost)
