"""Tabu search on the worst path of a flexible job shop, for the makespan or the largest tardiness.

It knows releases, setups and one budget, but no downtime, and takes a fixed start for a release. A move takes an
operation of the path to the edge of its block, from the edge inwards, or to another machine. Moves are ranked by the
worst path through the operations that they shift, estimated from the ends and tails that the schedule has now.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from app.planning.core.compiled import inlined, inner, kernel
from app.planning.shop.clock import Ints
from app.planning.shop.methods.instance import NEVER, Schedule, Shop, Tables
from app.planning.shop.methods.local_search.timing import pick

FARTHEST, FARTHEST_INSIDE = 40, 6
"""The most operations that a move passes; and that it passes within a block, which pays only where there are setups."""

ITERATION, BEST, LAST_GAIN = range(3)

NODE = np.dtype(
    [(name, np.int64) for name in ("machine", "duration", "deviation", "before", "after", "rank", "waits")], align=True
)


class Walk(NamedTuple):
    """A tabu search in progress."""

    order: Ints
    option: Ints
    best_order: Ints
    best_option: Ints
    node: NDArray[Any]
    """A `NODE` for each operation."""
    first: Ints
    """Each machine's first operation."""
    end: Ints
    """By operation and number of late operations, like `tail`, the longest way from its start to a delivery."""
    tail: Ints
    row: Ints
    path: Ints
    shifted: Ints
    banned_order: Ints
    """The iteration until which one operation may not come before another, by a hash of the two."""
    banned_option: Ints
    counters: Ints


def start_walk(shop: Shop, schedule: Schedule) -> Walk:
    tables, count = shop.tables, shop.size
    node, first = np.zeros(count + 1, dtype=NODE), np.full(len(shop.calendars), count)
    for name in ("machine", "duration", "deviation"):
        node[name][:count] = getattr(tables, name)[schedule.option]
    queued = schedule.order[np.argsort(node["machine"][schedule.order], kind="stable")]
    follows = node["machine"][queued[1:]] == node["machine"][queued[:-1]]
    node["before"] = node["after"] = count
    node["before"][queued[1:][follows]], node["after"][queued[:-1][follows]] = queued[:-1][follows], queued[1:][follows]
    heads = queued[np.append(True, ~follows)]
    first[node["machine"][heads]] = heads
    return Walk(
        *schedule.copy(),
        *schedule.copy(),
        node=node,
        first=first,
        end=np.zeros((count + 1, shop.states), dtype=np.int64),
        tail=np.full((count + 1, shop.states), NEVER),
        row=np.zeros(shop.states, dtype=np.int64),
        path=np.zeros(count, dtype=np.int64),
        shifted=np.zeros(FARTHEST + 1, dtype=np.int64),
        banned_order=np.zeros(1 << min(18, (count * count).bit_length()), dtype=np.int64),
        banned_option=np.zeros(len(tables.machine), dtype=np.int64),
        counters=np.array([0, -NEVER, 0]),
    )


@inlined
def _setup(tables: Tables, machine: int, before: int, after: int) -> int:
    table = tables.setup_table[machine]
    return int(tables.setups[table, tables.family[before], tables.family[after]]) if table else 0


@inlined
def _ban(walk: Walk, before: int, after: int) -> int:
    return (before * len(walk.order) + after) & (len(walk.banned_order) - 1)


@inlined
def _advance(walk: Walk, tables: Tables, v: int, setup: int, duration: int, deviation: int) -> None:
    """Turn `row` from the ends of the operation before `v` on the machine into those of `v`."""
    previous, release, lower = tables.job_before[v], tables.release[v], NEVER
    for late in range(len(walk.row)):
        start = max(walk.row[late] + setup, walk.end[previous, late], release)
        walk.row[late], lower = max(start, lower + deviation) + duration, start


@inner
def _measure(tables: Tables, walk: Walk) -> int:
    """Sort the operations, find their ends and tails, and return the schedule's value."""
    node, order, end, tail = walk.node, walk.order, walk.end, walk.tail
    count, states, found, value = len(order), len(walk.row), 0, 0
    for v in range(count):
        node[v]["waits"] = (tables.job_before[v] < count) + (node[v]["before"] < count)
        if not node[v]["waits"]:
            order[found] = v
            found += 1
    node[count]["waits"] = -1
    for rank in range(count):
        v = order[rank]
        own, previous, lower = node[v], tables.job_before[v], NEVER
        own["rank"], setup = rank, _setup(tables, own["machine"], own["before"], v)
        for late in range(states):
            start = max(end[own["before"], late] + setup, end[previous, late], tables.release[v])
            end[v, late], lower = max(start, lower + own["deviation"]) + own["duration"], start
        value = max(value, end[v, states - 1] + tables.delivery[v])
        for follower in (tables.job_after[v], own["after"]):
            node[follower]["waits"] -= 1
            if not node[follower]["waits"]:
                order[found] = follower
                found += 1
    for rank in range(count - 1, -1, -1):
        v = order[rank]
        own, following, lower = node[v], tables.job_after[v], 2 * NEVER
        setup = _setup(tables, own["machine"], v, own["after"])
        for late in range(states):
            rest = max(tail[own["after"], late] + setup, tail[following, late], tables.delivery[v])
            tail[v, late], lower = max(rest, lower + own["deviation"]) + own["duration"], rest
    return value


@inner
def _trace(tables: Tables, walk: Walk, value: int) -> int:
    """Put one of the worst paths in `path`, from its end backwards, and return its length."""
    node, end, count, late = walk.node, walk.end, len(walk.order), len(walk.row) - 1
    v, ties, length = count, 0, 0
    for last in range(count):
        if end[last, late] + tables.delivery[last] == value:
            ties += 1
            v = last if pick(ties) == 0 else v
    while v < count:
        walk.path[length] = v
        length += 1
        before, previous = node[v]["before"], tables.job_before[v]
        setup = _setup(tables, node[v]["machine"], before, v)
        if max(end[before, late] + setup, end[previous, late], tables.release[v]) + node[v]["duration"] < end[v, late]:
            late -= 1
        by_machine, by_job = end[before, late] + setup, end[previous, late]
        if max(by_machine, by_job) < tables.release[v]:
            break
        v = before if by_machine > by_job or (by_machine == by_job and np.random.random() < 0.5) else previous
    return length


@inlined
def _may_lead_to(walk: Walk, a: int, b: int) -> bool:
    """False only if no chain of operations leads from `a` to `b`."""
    node, count = walk.node, len(walk.order)
    if a == count or b == count or node[a]["rank"] >= node[b]["rank"]:
        return a == b and a < count
    in_time = walk.end[a, 0] <= walk.end[b, 0] - node[b]["duration"]
    return bool(in_time and walk.tail[a, 0] - node[a]["duration"] >= walk.tail[b, 0])


@inlined
def _estimate(tables: Tables, walk: Walk, length: int, option: int, before: int, after: int) -> int:
    """The worst path through the first `length` of `shifted`, if they ran between two others on `option`'s machine."""
    machine, top, worst = tables.machine[option], len(walk.row) - 1, NEVER
    for late in range(top + 1):
        walk.row[late] = walk.end[before, late]
    for k in range(length):
        v = walk.shifted[k]
        own, following = option if length == 1 else walk.option[v], tables.job_after[v]
        _advance(walk, tables, v, _setup(tables, machine, before, v), tables.duration[own], tables.deviation[own])
        worst, before = max(worst, walk.row[top] + tables.delivery[v]), v
        for late in range(top + 1):
            worst = max(worst, walk.row[late] + walk.tail[following, top - late])
    setup = _setup(tables, machine, before, after)
    for late in range(top + 1):
        worst = max(worst, walk.row[late] + setup + walk.tail[after, top - late])
    return worst


@inlined
def _rank(walk: Walk, estimate: float, banned: bool) -> float:
    """Ties are broken at random. A banned move that promises no record is a last resort, chosen blindly."""
    if banned and estimate >= walk.counters[BEST]:
        return 1e18 * (1 + np.random.random())
    return estimate + 0.01 * np.random.random()


@inner
def _best_shift(tables: Tables, walk: Walk, low: int, high: int) -> tuple[float, int, int]:
    """In the block `path[low:high + 1]`, the best move's rank, its operation, and the one that then comes before."""
    node, path, now = walk.node, walk.path, walk.counters[ITERATION]
    best, inside = (np.inf, 0, 0), FARTHEST_INSIDE if tables.setup_table[node[path[low]]["machine"]] else 0
    for late in range(low, high):
        for early in range(late + 1, min(high, late + FARTHEST) + 1):
            if late > low and early < high and early - late > inside:
                continue
            first, last, length = path[early], path[late], early - late + 1
            for forwards in range(1 if length == 2 else 0, 2):
                v, banned = first if forwards else last, False
                a, b = (tables.job_after[first], last) if forwards else (first, tables.job_before[last])
                if _may_lead_to(walk, a, b):
                    continue
                for k in range(length - 1):
                    other = walk.shifted[k + 1 - forwards] = path[early - k - forwards]
                    banned |= walk.banned_order[_ban(walk, other, v) if forwards else _ban(walk, v, other)] > now
                walk.shifted[length - 1 if forwards else 0] = v
                estimate = _estimate(tables, walk, length, walk.option[v], node[first]["before"], node[last]["after"])
                rank = _rank(walk, float(estimate), banned)
                if rank < best[0]:
                    best = (rank, v, last if forwards else node[first]["before"])
    return best


@inner
def _best_transfer(tables: Tables, walk: Walk, v: int, thrift: float) -> tuple[float, int, int]:
    """The rank of the best move of `v` to another machine, its option, and the operation that then comes before."""
    node, count, best = walk.node, len(walk.order), (np.inf, 0, 0)
    previous, following, walk.shifted[0] = tables.job_before[v], tables.job_after[v], v
    arrives = max(walk.end[previous, 0], tables.release[v])
    for option in range(tables.first_option[v], tables.first_option[v + 1]):
        if option == walk.option[v]:
            continue
        machine, banned = tables.machine[option], walk.banned_option[option] > walk.counters[ITERATION]
        before, after, plain = count, walk.first[machine], not tables.setup_table[machine]
        extra = thrift * (tables.duration[option] - node[v]["duration"])
        while not _may_lead_to(walk, following, before):
            in_the_way = plain and after < count and walk.end[after, 0] < arrives
            if not in_the_way and not _may_lead_to(walk, after, previous):
                estimate = _estimate(tables, walk, 1, option, before, after)
                rank = _rank(walk, float(estimate), banned) + extra
                if rank < best[0]:
                    best = (rank, option, before)
                if plain and walk.tail[after, 0] <= max(walk.tail[following, 0], tables.delivery[v]):
                    break
            if after == count:
                break
            before, after = after, node[after]["after"]
    return best


@inner
def _move(tables: Tables, walk: Walk, v: int, option: int, before: int, until: int) -> None:
    node, count, own = walk.node, len(walk.order), walk.node[v]
    if option != walk.option[v]:
        walk.banned_option[walk.option[v]] = until
    elif before < count and node[before]["rank"] > own["rank"]:
        other = v
        while other != before:
            other = node[other]["after"]
            walk.banned_order[_ban(walk, v, other)] = until
    else:
        other = own["before"]
        while other != before:
            walk.banned_order[_ban(walk, other, v)] = until
            other = node[other]["before"]
    node[own["before"]]["after"], node[own["after"]]["before"] = own["after"], own["before"]
    if own["before"] == count:
        walk.first[own["machine"]] = own["after"]
    walk.option[v], own["machine"] = option, tables.machine[option]
    own["duration"], own["deviation"] = tables.duration[option], tables.deviation[option]
    own["before"], own["after"] = before, walk.first[own["machine"]] if before == count else node[before]["after"]
    node[before]["after"] = node[own["after"]]["before"] = v
    if before == count:
        walk.first[own["machine"]] = v


@kernel
def walk_on(tables: Tables, walk: Walk, iterations: int, tenure: int, thrift: float, seed: int) -> bool:
    """Make this many moves, and say whether more are possible. `thrift` favours machines that are quicker."""
    np.random.seed(seed)
    node, path, counters = walk.node, walk.path, walk.counters
    for _ in range(iterations):
        value = _measure(tables, walk)
        if value <= counters[BEST]:
            if value < counters[BEST]:
                counters[BEST], counters[LAST_GAIN] = value, counters[ITERATION]
            for v in range(len(walk.order)):
                walk.best_order[v], walk.best_option[v] = walk.order[v], walk.option[v]
        length = _trace(tables, walk, value)
        best, low = (np.inf, 0, 0, 0), length - length
        for k in range(length):
            if tables.first_option[path[k] + 1] - tables.first_option[path[k]] > 1:
                rank, option, before = _best_transfer(tables, walk, path[k], thrift)
                best = (rank, path[k], option, before) if rank < best[0] else best
            if k + 1 == length or node[path[k]]["before"] != path[k + 1]:
                if k > low:
                    rank, v, before = _best_shift(tables, walk, low, k)
                    best = (rank, v, walk.option[v], before) if rank < best[0] else best
                low = k + 1
        if not value or best[0] == np.inf:
            return False
        counters[ITERATION] += 1
        _move(tables, walk, best[1], best[2], best[3], counters[ITERATION] + tenure + pick(tenure + 1))
    return True
