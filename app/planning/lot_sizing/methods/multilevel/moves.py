"""The compiled annealing loop and its moves. A move that costs d more is accepted with probability exp(-d / T)."""

import math

import numpy as np

from app.planning.core.compiled import any_int, inlined, inner, kernel
from app.planning.lot_sizing.methods.instance import Floats, Ints
from app.planning.lot_sizing.methods.multilevel.data import NO_LINE, Data
from app.planning.lot_sizing.methods.multilevel.netting import net, resize, set_open, set_quantity, settle
from app.planning.lot_sizing.methods.multilevel.sequences import TIME_NOISE, add_up, insert, remove
from app.planning.lot_sizing.methods.multilevel.state import (
    FIRST,
    NEXT,
    NONE,
    OFFSET,
    OPEN,
    QUANTITY,
    REQUIRED,
    USED,
    State,
    begin,
    mark_item,
    put,
    undo,
)
from app.planning.lot_sizing.methods.problem_data import FREE, Record

OPEN_RUN, CLOSE_RUN, SHIFT_RUN, SHIFT_GROUP, SWAP_RUNS, RESIZE_RUN, REORDER, RELIEVE = range(8)
"""The kinds of move, in the order of their shares."""

LAST = 1 << 30
"""As a place in a sequence."""


@inlined
def _chance(probability: float) -> bool:
    return np.random.random() < probability


@inlined
def _below(count: int) -> int:
    return int(np.random.random() * count)


@inlined
def _maker(data: Data, i: int) -> int:
    item = data.item[i]
    return int(data.makers[item.first_maker + _below(item.last_maker - item.first_maker)])


@inlined
def _is_free_run(data: Data, state: State, p: int, t: int) -> bool:
    free: bool = state.plan[QUANTITY, p, t] > 0 and data.status[p, t] == FREE
    return free


@inner
def _find_run(data: Data, state: State, i: int, t: int, step: int) -> tuple[int, int]:
    """The item's nearest run that is not fixed, from period `t` on in the direction of `step`, or `NONE`."""
    item = data.item[i]
    makers = item.last_maker - item.first_maker
    turn = _below(makers)
    while 0 <= t < state.plan.shape[2]:
        for n in range(makers):
            p = data.makers[item.first_maker + (n + turn) % makers]
            if _is_free_run(data, state, p, t):
                return p, t
        t += step
    return NONE, NONE


@inner
def _run_in(data: Data, state: State, m: int, t: int) -> int:
    """One of the runs of a line in a period that are not fixed, or `NONE`."""
    p, chosen, seen = int(state.plan[FIRST, m, t]), NONE, 0
    while p != NONE:
        if data.status[p, t] == FREE:
            seen += 1
            chosen = p if _below(seen) == 0 else chosen
        p = int(state.plan[NEXT, p, t])
    return chosen


@inlined
def _nearby(data: Data, p: int, t: int) -> int:
    """A period near `t` in which the product may run, or else `t`."""
    step, left, u = 1 if _chance(0.5) else -1, 1 + int(-1.2 * math.log(1 - np.random.random())), t
    while 0 <= u + step < data.status.shape[1]:
        u += step
        left -= data.status[p, u] == FREE
        if not left:
            return u
    return t


@inner
def _shift(data: Data, state: State, p: int, t: int, to: int, u: int, with_parts: bool) -> None:
    """Close the run of `p` in `t`, and open one of `to` in `u`. Either product may be `NONE`. With its parts, the same
    happens to the runs of its components that are made for the same period."""
    if to != NONE and data.status[to, u] != FREE:
        return
    offset = 0.0
    if p != NONE:
        offset = state.plan[OFFSET, p, t]
        set_open(data, state, p, t, False)
    if to != NONE and not state.plan[OPEN, to, u]:
        set_open(data, state, to, u, True)
        if p != NONE and _chance(0.3):
            put(state, OFFSET, to, u, offset)
    item = data.item[data.product[to if p == NONE else p].item]
    for n in range(item.first_part, item.last_part if with_parts else 0):
        part = data.part[n].item
        if (
            data.item[part].first_maker == data.item[part].last_maker
            or data.product[_maker(data, part)].line == NO_LINE
        ):
            continue
        lead = data.day[part, t].usable_from - t
        maker, made = _find_run(data, state, part, t - lead, any_int(-1))
        if p != NONE and maker != NONE and made == t - lead:
            set_open(data, state, maker, made, False)
        maker = _maker(data, part) if maker == NONE else maker
        if to != NONE and u >= lead and data.status[maker, u - lead] == FREE and not state.plan[OPEN, maker, u - lead]:
            set_open(data, state, maker, u - lead, True)


@inner
def _shift_group(data: Data, state: State, p: int, t: int) -> None:
    """Move a run to another period with those that share its setup or its tank: the runs that take it as a component,
    or else its family or its neighbours on the line."""
    product, u = data.product[p], _nearby(data, p, t)
    item = data.item[product.item]
    if u == t or product.line == NO_LINE:
        return
    if item.first_user < item.last_user:
        first = data.day[product.item, t].usable_from
        last = _find_run(data, state, product.item, t + 1, any_int(1))[1]
        last = min(
            data.day[product.item, t].output_last_usable,
            state.plan.shape[2] - 1 if last == NONE else last - 1 + first - t,
        )
        gather = _chance(0.5)
        _shift(data, state, p, t, p, u, _chance(0.5))
        for n in range(item.first_user, item.last_user):
            user, when = _find_run(data, state, data.user[n].item, first, any_int(1))
            to = u - t + (first if gather else when)
            if user != NONE and when <= max(last, first) and to != when and 0 <= to < state.plan.shape[2]:
                _shift(data, state, user, when, user, to, any_int(0) > 0)
        return
    by_family, with_parts = _chance(0.5), _chance(0.5)
    other, left = int(state.plan[FIRST, product.line, t]) if by_family else p, 2 + _below(3)
    while other != NONE and (by_family or left):
        if data.status[other, t] == FREE and (not by_family or data.product[other].family == product.family):
            _shift(data, state, other, t, other, u, with_parts)
        other, left = int(state.plan[NEXT, other, t]), left - 1


@inner
def _fit_to_part(data: Data, state: State, p: int, t: int) -> None:
    """Resize a run so that it uses up the last lot of one of its components, or so that one lot fewer will do."""
    item = data.item[data.product[p].item]
    if item.first_part == item.last_part or not _is_free_run(data, state, p, t):
        return
    part = data.part[item.first_part + (0 if _chance(0.7) else _below(item.last_part - item.first_part))]
    maker, made = _find_run(data, state, part.item, t, any_int(-1))
    if maker != NONE:
        lot, given = state.plan[QUANTITY, maker, made], data.item[part.item]
        spare = lot - state.plan[REQUIRED, maker, made] - state.plan[OFFSET, maker, made]
        step = given.multiple if lot > given.min_lot else lot
        change = (spare if _chance(0.5) else spare - step) / part.each
        _resize_down(data, state, p, t, change)


@inlined
def _resize_down(data: Data, state: State, p: int, t: int, change: float) -> None:
    """`resize` by at most `change`, which the lot rules would otherwise round up."""
    step = data.item[data.product[p].item].multiple
    resize(data, state, p, t, step * math.floor(change / step + 1e-9) if step else change)


@inner
def _hold_later_runs(data: Data, state: State, i: int, t: int) -> None:
    """Keep the item's runs after period `t` at their sizes, so that they do not make up for a change in `t`."""
    for n in range(data.item[i].first_maker, data.item[i].last_maker):
        for u in range(t + 1, state.plan.shape[2]):
            if state.plan[OPEN, data.makers[n], u] and data.status[data.makers[n], u] == FREE:
                resize(data, state, data.makers[n], u, 0.0)


@inner
def _resize_run(data: Data, state: State, p: int, t: int) -> None:
    product, quantity, kind = data.product[p], state.plan[QUANTITY, p, t], np.random.random()
    item = data.item[product.item]
    if kind < 0.2:
        set_open(data, state, p, t, True)
    elif kind < 0.4:
        _fit_to_part(data, state, p, t)
    elif kind < 0.6 and product.line != NO_LINE and product.unit_time:
        given, used = data.capacity[product.line, t], state.plan[USED, product.line, t]
        _resize_down(data, state, p, t, ((given.limit if _chance(0.5) else given.capacity) - used) / product.unit_time)
    elif kind < 0.7:
        day = data.day[product.item, min(data.day[product.item, t].usable_from + _below(4), state.plan.shape[2] - 1)]
        put(state, OFFSET, p, t, -day.goal if day.goal and _chance(0.5) else day.demand * (1 if _chance(0.5) else -1))
        mark_item(state, product.item, 0.0)
    else:
        change = max(quantity * math.exp(-5 * np.random.random()), item.multiple)
        resize(data, state, p, t, change if _chance(0.5) else -change)
    if kind >= 0.4 and _chance(0.15):
        _hold_later_runs(data, state, product.item, t)


@inner
def _relieve(data: Data, state: State, row: int, t: int) -> None:
    """Take the time by which a line or a resource is overloaded off one run, or off a run that it feeds. Those units
    are made earlier, later or not at all."""
    excess = state.plan[USED, row, t] - data.capacity[row, t].limit
    p = _run_in(data, state, row if row < len(data.line) else _below(len(data.line)), t)
    if p == NONE or excess <= TIME_NOISE:
        return
    product = data.product[p]
    unit_time = product.unit_time * (1.0 if row < len(data.line) else data.uses[p, row - len(data.line)])
    if not unit_time:
        return
    units, kind = min(excess / unit_time, state.plan[QUANTITY, p, t]), np.random.random()
    climbs = _chance(0.6)
    while climbs and data.item[product.item].first_user < data.item[product.item].last_user and _chance(0.85):
        item = data.item[product.item]
        user = data.user[item.first_user + _below(item.last_user - item.first_user)]
        parent, when = _find_run(data, state, user.item, data.day[product.item, t].usable_from, any_int(1))
        if parent == NONE:
            break
        p, t, product, units = parent, when, data.product[parent], units / user.each
    earlier, made = _find_run(data, state, product.item, t - 1, any_int(-1))
    if kind < 0.25 or earlier == NONE:
        earlier, made = _maker(data, product.item), t - _below(3)
    if kind < 0.6 and made >= 0 and data.status[earlier, made] == FREE and (earlier != p or made < t):
        resize(data, state, earlier, made, units)
        if made == t:
            _resize_down(data, state, p, t, -units)
    elif kind < 0.75:
        _shift(data, state, p, t, _maker(data, product.item), _nearby(data, p, t), _chance(0.3))
    else:
        _resize_down(data, state, p, t, -units)
        if _chance(0.5):
            _hold_later_runs(data, state, product.item, t)


@inner
def _reorder(data: Data, state: State, p: int, t: int) -> None:
    """Or-opt: move up to a few consecutive runs to another place in their sequence."""
    last = p
    while _chance(0.6) and state.plan[NEXT, last, t] != NONE and data.status[int(state.plan[NEXT, last, t]), t] == FREE:
        last = int(state.plan[NEXT, last, t])
    remove(data, state, p, last, t)
    kind = np.random.random()
    insert(data, state, p, last, t, NONE if kind < 0.5 else 0 if kind < 0.65 else LAST if kind < 0.8 else _below(8))


@inner
def _propose(data: Data, state: State, kind: int, i: int) -> tuple[int, int]:
    """Make a move on item `i`. Returns the run that it is about, or `NONE` if there was nothing to move."""
    t, with_parts = _below(state.plan.shape[2]), _chance(0.4)
    if kind == RELIEVE:
        row, periods = _below(len(data.capacity)), state.plan.shape[2]
        for u in range(t, t + min(periods, 30)):
            if state.plan[USED, row, u % periods] > data.capacity[row, u % periods].limit + TIME_NOISE:
                _relieve(data, state, row, u % periods)
                break
        return NONE, NONE
    if kind == OPEN_RUN:
        p = _maker(data, i)
        if data.status[p, t] != FREE or state.plan[QUANTITY, p, t]:
            return NONE, NONE
        if state.plan[OPEN, p, t]:
            set_open(data, state, p, t, state.plan[OFFSET, p, t] != 0)
        else:
            _shift(data, state, any_int(NONE), t, p, t, with_parts)
        return p, t
    p, t = _find_run(data, state, i, t, 1 if _chance(0.5) else -1)
    if p == NONE:
        return NONE, NONE
    m = data.product[p].line
    if kind == CLOSE_RUN:
        _shift(data, state, p, t, any_int(NONE), t, with_parts)
        return _find_run(data, state, i, t - 1, any_int(-1))
    if kind == RESIZE_RUN:
        _resize_run(data, state, p, t)
    elif kind == SHIFT_GROUP:
        _shift_group(data, state, p, t)
    elif kind == REORDER and m != NO_LINE:
        _reorder(data, state, p, t)
    else:
        to = _maker(data, i) if kind == SHIFT_RUN and _chance(0.5) else p
        u = t if to != p and _chance(0.5) else _nearby(data, to, t)
        other = _run_in(data, state, m, u) if kind == SWAP_RUNS and m != NO_LINE else p
        if other != p and other > NONE:
            _shift(data, state, other, u, other, t, with_parts)
        _shift(data, state, p, t, to, u, with_parts)
        return to, u
    return p, t


@kernel
def anneal(data: Data, state: State, items: Ints, shares: Floats, settings: Record) -> None:
    """Try `settings.moves` moves at `settings.temperature`, each with up to `settings.follow_ups` further steps.

    `items` are drawn from evenly, and `shares` are the running sums of the shares of the kinds of move.
    """
    np.random.seed(settings.seed)
    move = state.move[0]
    for _ in range(settings.moves):
        begin(state)
        draw, kind = np.random.random(), 0
        while draw > shares[kind]:
            kind += 1
        p, t = _propose(data, state, kind, items[_below(len(items))])
        if not move.entries:
            continue
        most_change, steps = -settings.temperature * math.log(1 - np.random.random()), _below(settings.follow_ups + 1)
        move.doubt = np.random.random() ** settings.haste
        settled = settle(data, state, most_change, steps == 0)
        while settled and steps and move.change + move.overload > most_change:
            steps, entries = steps - 1, move.entries
            if move.overload > 0 and move.full_row != NONE and move.change < most_change:
                _relieve(data, state, move.full_row, move.full_period)
            elif p != NONE and kind != REORDER:
                _fit_to_part(data, state, p, t)
                p = NONE
            settled = move.entries == entries or settle(data, state, most_change, steps == 0)
        if move.entries == len(state.journal):
            settle(data, state, math.inf, settled)
        elif not settled or move.change + move.overload > most_change:
            undo(state)


@kernel
def load(data: Data, state: State, runs: Ints, quantities: Floats, top_down: Ints) -> None:
    """Put `runs`, as rows of product and period in the order of production, into a plan that makes nothing. Then net
    every item, so that they keep their quantities as far as the lot rules allow, and other open runs make the rest."""
    for n in range(len(runs)):
        begin(state)
        set_quantity(data, state, runs[n, 0], runs[n, 1], quantities[n], any_int(LAST))
        resize(data, state, runs[n, 0], runs[n, 1], 0.0)
    for i in top_down:
        begin(state)
        net(data, state, i)
    for m in range(len(data.line)):
        for t in range(state.plan.shape[2]):
            add_up(data, state, m, t)
