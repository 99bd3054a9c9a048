"""A serial schedule generation scheme: takes operations from a list, and starts each in the earliest gap that fits it.

A gap must have the machine, with the setups on both sides, and enough of every resource. Operations that are tied by a
`max_wait` form a block, which is placed as one: where an operation would wait too long, the one before it is taken
out and made to end later. Fixed operations hold their places beforehand. What still misses a fixed start or a
`max_wait` is counted as slip, so every list gives a schedule.
"""

import numpy as np

from app.planning.core.compiled import any_int, inlined, inner, kernel
from app.planning.shop.clock import Ints
from app.planning.shop.methods.instance import NO_LIMIT, Schedule, Shop, Tables
from app.planning.shop.methods.local_search.blocks import Blocks, Board, blank_board, blocks_of, list_of, schedule_on
from app.planning.shop.methods.local_search.timing import clock, first_above, working_time

KEEP_MACHINES = -1.0
"""As `thrift`: every operation keeps its option."""
ALL_JOBS = -1


@inlined
def _finish(tables: Tables, calendar: int, start: int, work: int) -> int:
    if tables.first_stretch[calendar + 1] - tables.first_stretch[calendar] == 1:
        return start + work
    return clock(tables, calendar, working_time(tables, calendar, start) + work, work > 0)


@inlined
def _setup(tables: Tables, machine: int, before: int, after: int) -> int:
    table = tables.setup_table[machine]
    return int(tables.setups[table, tables.family[before], tables.family[after]]) if table else 0


@inlined
def _set_up(tables: Tables, board: Board, machine: int, before: int, v: int) -> int:
    """When the machine is ready for `v`, straight after `before`."""
    setup, free = _setup(tables, machine, before, v), int(board.end[before])
    if setup:
        return _finish(tables, machine, max(free, tables.now) if tables.fixed[v] < 0 else free, setup)
    return free


@inlined
def _blocked_until(tables: Tables, blocks: Blocks, board: Board, v: int, calendar: int, start: int, end: int) -> int:
    """The end of the first stretch in this span that lacks a resource of `v`; `start` if none does."""
    for use in range(blocks.first_use[v], blocks.first_use[v + 1]):
        r = blocks.resource[use]
        low, room = board.first_change[r], blocks.counts[r] - blocks.amount[use]
        high = low + board.changes[r]
        k = first_above(board.moment, low, high, start) - 1
        while k < high and board.moment[k] < end:
            if board.level[k] > room and not (
                blocks.pauses[r] and _finish(tables, calendar, max(start, board.moment[k]), 0) >= board.moment[k + 1]
            ):
                while board.level[k] > room:
                    k += 1
                return int(board.moment[k])
            k += 1
    return start


@inlined
def _earliest(tables: Tables, blocks: Blocks, board: Board, v: int, o: int, time: int) -> tuple[int, int, int]:
    """The start, the end and the place in the machine's queue."""
    none, machine, calendar, duration = len(board.slot), tables.machine[o], blocks.calendar[o], tables.duration[o]
    if board.least_end[v] and duration:
        worked = working_time(tables, calendar, board.least_end[v] - 1) - duration + 1
        time = max(time, clock(tables, calendar, worked, False)) if worked > 0 else time
    elif board.least_end[v]:
        time = max(time, board.least_end[v])
    low = board.first_queued[machine]
    slot = high = low + board.queued[machine]
    while not tables.route and slot > low and board.start[board.queue[slot - 1]] >= time:
        slot -= 1
    while True:
        before, after = board.queue[slot - 1] if slot > low else none, board.queue[slot] if slot < high else none
        limit = board.start[after] if slot < high else NO_LIMIT
        if max(time, board.end[before]) + duration <= limit:
            start = max(time, _set_up(tables, board, machine, before, v))
            # Operations of no length at one moment must be queued in the order of the list.
            if not duration and board.start[before] == start and not board.reached[before]:
                start += 1
            while True:
                start = _finish(tables, calendar, start, 0)
                end = _finish(tables, calendar, start, duration)
                free = (
                    _blocked_until(tables, blocks, board, v, calendar, start, end)
                    if duration and end <= limit
                    else start
                )
                if free == start:
                    break
                start = free
            if slot == high:
                return start, end, slot
            setup = _setup(tables, machine, v, after)
            fits = (_finish(tables, machine, end, setup) if setup else end) <= limit
            if fits and not (start == board.end[after] and board.reached[after]):
                return start, end, slot
        slot += 1


@inlined
def _enqueue(board: Board, machine: int, v: int, slot: int) -> None:
    for k in range(board.first_queued[machine] + board.queued[machine], slot, -1):
        board.queue[k] = board.queue[k - 1]
    board.queue[slot], board.slot[v] = v, slot
    board.queued[machine] += 1


@inlined
def _take_out(blocks: Blocks, board: Board, machine: int, v: int) -> None:
    """Undo the latest `_enqueue`."""
    board.reached[v], board.missed[v] = 0, 0
    if not blocks.reserved[v]:
        board.queued[machine] -= 1
        for k in range(board.slot[v], board.first_queued[machine] + board.queued[machine]):
            board.queue[k] = board.queue[k + 1]


@inlined
def _split(board: Board, r: int, time: int) -> int:
    """The index at which the resource's level changes at this time."""
    high = board.first_change[r] + board.changes[r]
    k = first_above(board.moment, board.first_change[r], high, time)
    if board.moment[k - 1] == time:
        return k - 1
    for later in range(high, k - 1, -1):
        board.moment[later], board.level[later] = board.moment[later - 1], board.level[later - 1]
    board.moment[k] = time
    board.changes[r] += 1
    return k


@inlined
def _hold(tables: Tables, blocks: Blocks, board: Board, v: int, calendar: int) -> None:
    for use in range(blocks.first_use[v], blocks.first_use[v + 1]):
        r, start = blocks.resource[use], board.start[v]
        while start < board.end[v]:
            end = board.end[v]
            if blocks.pauses[r]:
                low, high = tables.first_stretch[calendar], tables.first_stretch[calendar + 1] - 1
                end = min(end, tables.stops[first_above(tables.stops, low, high, start)])
            first = _split(board, r, start)
            for k in range(first, _split(board, r, end)):
                board.level[k] += blocks.amount[use]
            start = _finish(tables, calendar, end, 0) if end < board.end[v] else end


@inlined
def _clear(tables: Tables, blocks: Blocks, board: Board, order: Ints, option: Ints) -> None:
    """Leave only the fixed operations on the board."""
    for machine in range(len(board.queued)):
        board.queued[machine] = 0
    for r in range(len(board.changes)):
        board.changes[r], board.moment[board.first_change[r]], board.level[board.first_change[r]] = 1, 0, 0
    for v in range(len(option)):
        board.reached[v], board.missed[v], board.least_end[v] = 0, 0, 0
    for position in range(len(order) if blocks.has_reserved else 0):
        v = blocks.head[order[position]]
        while v >= 0:
            if blocks.reserved[v]:
                machine, start = tables.machine[option[v]], tables.fixed[v]
                end = _finish(tables, blocks.calendar[option[v]], start, tables.duration[option[v]])
                slot = board.first_queued[machine] + board.queued[machine]
                while slot > board.first_queued[machine] and (
                    board.start[board.queue[slot - 1]] > start or board.end[board.queue[slot - 1]] > end
                ):
                    slot -= 1
                board.start[v], board.end[v] = start, end
                _enqueue(board, machine, v, slot)
                _hold(tables, blocks, board, v, blocks.calendar[option[v]])
            v = blocks.onward[v]


@inlined
def _place_block(tables: Tables, blocks: Blocks, board: Board, option: Ints, block: int, thrift: float) -> None:
    arrival, v, tries = 0, blocks.head[block], blocks.most_tries
    for k in range(blocks.first_needed[block], blocks.first_needed[block + 1]):
        arrival = max(arrival, board.end[blocks.tail[blocks.needed[k]]])
    while v >= 0:
        u = blocks.back[v]
        ready = max(tables.release[v], (arrival if u < 0 else board.end[u]) + tables.min_wait[v])
        latest = NO_LIMIT if u < 0 else board.end[u] + blocks.max_wait[v]
        start, end, slot, least = board.start[v], board.end[v], 0, np.inf
        first, last = (option[v], option[v] + 1) if thrift < 0 else (tables.first_option[v], tables.first_option[v + 1])
        for o in range(first, first if blocks.reserved[v] else last):
            begin, finish, place = _earliest(tables, blocks, board, v, o, ready)
            machine = tables.machine[o]
            before = board.queue[place - 1] if place > board.first_queued[machine] else len(option)
            cost = finish + thrift * (tables.duration[o] + _setup(tables, machine, before, v))
            cost += blocks.wait_cost * max(0, begin - latest)
            if cost < least:
                start, end, slot, least, option[v] = begin, finish, place, cost, o
        if start > latest and tables.fixed[u] < 0 and tries:
            tries -= 1
            board.least_end[u] = start - blocks.max_wait[v]
            while True:  # after the last try, the whole block is placed as if it could wait
                v = blocks.back[v]
                _take_out(blocks, board, tables.machine[option[v]], v)
                if tries or blocks.back[v] < 0:
                    break
            while not tries and u >= 0:
                board.least_end[u], u = 0, blocks.back[u]
            continue
        if not tries and blocks.onward[v] >= 0:
            board.least_end[blocks.onward[v]] = 0
        board.reached[v], board.missed[v] = 1, max(0, start - latest)
        if tables.fixed[v] >= 0:
            board.missed[v] += max(ready, start) - tables.fixed[v]
        if not blocks.reserved[v]:
            board.start[v], board.end[v] = start, end
            _enqueue(board, tables.machine[option[v]], v, slot)
        v = blocks.onward[v]
    v = blocks.head[block]
    while v >= 0:
        if not blocks.reserved[v]:
            _hold(tables, blocks, board, v, blocks.calendar[option[v]])
        v = blocks.onward[v]


@inner
def place_in_kernel(
    tables: Tables, blocks: Blocks, board: Board, order: Ints, option: Ints, thrift: float, job: int
) -> None:
    """Unless `thrift` is `KEEP_MACHINES`, choose the option with the least end + thrift * (duration + setup).

    That is for one job's operations, or for `ALL_JOBS`.
    """
    _clear(tables, blocks, board, order, option)
    for block in order:
        _place_block(
            tables, blocks, board, option, block, thrift if job < 0 or job == blocks.job[block] else KEEP_MACHINES
        )
    for machine in range(len(board.queued) if blocks.has_reserved else 0):
        before = len(option)
        for slot in range(board.first_queued[machine], board.first_queued[machine] + board.queued[machine]):
            v = board.queue[slot]
            if blocks.reserved[v]:
                board.missed[v] = max(board.missed[v], _set_up(tables, board, machine, before, v) - board.start[v])
            before = v


@kernel
def place(tables: Tables, blocks: Blocks, board: Board, order: Ints, option: Ints, thrift: float) -> None:
    place_in_kernel(tables, blocks, board, order, option, thrift, any_int(ALL_JOBS))


def with_placement(shop: Shop, schedule: Schedule) -> Schedule:
    """The schedule itself, unless the shop's schedules need a placement and it has none."""
    if not shop.placed or schedule.placement is not None:
        return schedule
    blocks, option = blocks_of(shop), schedule.option.copy()
    board, order = blank_board(shop, blocks), list_of(blocks, schedule)
    place(shop.tables, blocks, board, order, option, KEEP_MACHINES)
    return schedule_on(board, blocks, order, option)
