"""Tabu search (Glover 1989) on the worst critical path of a flexible job shop, for makespan or largest tardiness.

It knows releases, setups and one budget, but no downtime, and takes a fixed start for a release. A move takes an
operation of the path to the edge of its block, from the edge inwards, or to another machine. Moves are ranked by the
worst path through the operations that they shift, estimated from the ends and tails that the schedule has now:

    estimate = max over those operations and over k of (end with k late operations + tail after it with budget - k)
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


class TabuRun(NamedTuple):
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
    tabu_order: Ints
    """The iteration until which one operation may not come before another, by a hash of the two."""
    tabu_option: Ints
    counters: Ints


def start_tabu(shop: Shop, schedule: Schedule) -> TabuRun:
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
    return TabuRun(
        *schedule.copy()[:2],
        *schedule.copy()[:2],
        node=node,
        first=first,
        end=np.zeros((count + 1, shop.states), dtype=np.int64),
        tail=np.full((count + 1, shop.states), NEVER),
        row=np.zeros(shop.states, dtype=np.int64),
        path=np.zeros(count, dtype=np.int64),
        shifted=np.zeros(FARTHEST + 1, dtype=np.int64),
        tabu_order=np.zeros(1 << min(18, (count * count).bit_length()), dtype=np.int64),
        tabu_option=np.zeros(len(tables.machine), dtype=np.int64),
        counters=np.array([0, -NEVER, 0]),
    )


@inlined
def _setup(tables: Tables, machine: int, before: int, after: int) -> int:
    table = tables.setup_table[machine]
    return int(tables.setups[table, tables.family[before], tables.family[after]]) if table else 0


@inlined
def _ban(run: TabuRun, before: int, after: int) -> int:
    return (before * len(run.order) + after) & (len(run.tabu_order) - 1)


@inlined
def _advance(run: TabuRun, tables: Tables, v: int, setup: int, duration: int, deviation: int) -> None:
    """Turn `row` from the ends of the operation before `v` on the machine into those of `v`."""
    previous, release, lower = tables.job_before[v], tables.release[v], NEVER
    for late in range(len(run.row)):
        start = max(run.row[late] + setup, run.end[previous, late], release)
        run.row[late], lower = max(start, lower + deviation) + duration, start


@inner
def _measure(tables: Tables, run: TabuRun) -> int:
    """Sort the operations, find their ends and tails, and return the schedule's value."""
    node, order, end, tail = run.node, run.order, run.end, run.tail
    count, states, found, value = len(order), len(run.row), 0, 0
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
def _trace(tables: Tables, run: TabuRun, value: int) -> int:
    """Put one of the worst paths in `path`, from its end backwards, and return its length."""
    node, end, count, late = run.node, run.end, len(run.order), len(run.row) - 1
    v, ties, length = count, 0, 0
    for last in range(count):
        if end[last, late] + tables.delivery[last] == value:
            ties += 1
            v = last if pick(ties) == 0 else v
    while v < count:
        run.path[length] = v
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
def _may_lead_to(run: TabuRun, a: int, b: int) -> bool:
    """False only if no chain of operations leads from `a` to `b`."""
    node, count = run.node, len(run.order)
    if a == count or b == count or node[a]["rank"] >= node[b]["rank"]:
        return a == b and a < count
    in_time = run.end[a, 0] <= run.end[b, 0] - node[b]["duration"]
    return bool(in_time and run.tail[a, 0] - node[a]["duration"] >= run.tail[b, 0])


@inlined
def _estimate(tables: Tables, run: TabuRun, length: int, option: int, before: int, after: int) -> int:
    """The worst path through the first `length` of `shifted`, if they ran between two others on `option`'s machine."""
    machine, top, worst = tables.machine[option], len(run.row) - 1, NEVER
    for late in range(top + 1):
        run.row[late] = run.end[before, late]
    for k in range(length):
        v = run.shifted[k]
        own, following = option if length == 1 else run.option[v], tables.job_after[v]
        _advance(run, tables, v, _setup(tables, machine, before, v), tables.duration[own], tables.deviation[own])
        worst, before = max(worst, run.row[top] + tables.delivery[v]), v
        for late in range(top + 1):
            worst = max(worst, run.row[late] + run.tail[following, top - late])
    setup = _setup(tables, machine, before, after)
    for late in range(top + 1):
        worst = max(worst, run.row[late] + setup + run.tail[after, top - late])
    return worst


@inlined
def _rank(run: TabuRun, estimate: float, is_tabu: bool) -> float:
    """Ties are broken at random. A tabu move that promises no record is a last resort, chosen blindly."""
    if is_tabu and estimate >= run.counters[BEST]:
        return 1e18 * (1 + np.random.random())
    return estimate + 0.01 * np.random.random()


@inner
def _best_shift(tables: Tables, run: TabuRun, low: int, high: int) -> tuple[float, int, int]:
    """In the block `path[low:high + 1]`, the best move's rank, its operation, and the one that then comes before."""
    node, path, now = run.node, run.path, run.counters[ITERATION]
    best, inside = (np.inf, 0, 0), FARTHEST_INSIDE if tables.setup_table[node[path[low]]["machine"]] else 0
    for late in range(low, high):
        for early in range(late + 1, min(high, late + FARTHEST) + 1):
            if late > low and early < high and early - late > inside:
                continue
            first, last, length = path[early], path[late], early - late + 1
            for forwards in range(1 if length == 2 else 0, 2):
                v, is_tabu = first if forwards else last, False
                a, b = (tables.job_after[first], last) if forwards else (first, tables.job_before[last])
                if _may_lead_to(run, a, b):
                    continue
                for k in range(length - 1):
                    other = run.shifted[k + 1 - forwards] = path[early - k - forwards]
                    is_tabu |= run.tabu_order[_ban(run, other, v) if forwards else _ban(run, v, other)] > now
                run.shifted[length - 1 if forwards else 0] = v
                estimate = _estimate(tables, run, length, run.option[v], node[first]["before"], node[last]["after"])
                rank = _rank(run, float(estimate), is_tabu)
                if rank < best[0]:
                    best = (rank, v, last if forwards else node[first]["before"])
    return best


@inner
def _best_transfer(tables: Tables, run: TabuRun, v: int, duration_weight: float) -> tuple[float, int, int]:
    """The rank of the best move of `v` to another machine, its option, and the operation that then comes before."""
    node, count, best = run.node, len(run.order), (np.inf, 0, 0)
    previous, following, run.shifted[0] = tables.job_before[v], tables.job_after[v], v
    arrives = max(run.end[previous, 0], tables.release[v])
    for option in range(tables.first_option[v], tables.first_option[v + 1]):
        if option == run.option[v]:
            continue
        machine, is_tabu = tables.machine[option], run.tabu_option[option] > run.counters[ITERATION]
        before, after, plain = count, run.first[machine], not tables.setup_table[machine]
        extra = duration_weight * (tables.duration[option] - node[v]["duration"])
        while not _may_lead_to(run, following, before):
            in_the_way = plain and after < count and run.end[after, 0] < arrives
            if not in_the_way and not _may_lead_to(run, after, previous):
                estimate = _estimate(tables, run, 1, option, before, after)
                rank = _rank(run, float(estimate), is_tabu) + extra
                if rank < best[0]:
                    best = (rank, option, before)
                if plain and run.tail[after, 0] <= max(run.tail[following, 0], tables.delivery[v]):
                    break
            if after == count:
                break
            before, after = after, node[after]["after"]
    return best


@inner
def _move(tables: Tables, run: TabuRun, v: int, option: int, before: int, until: int) -> None:
    node, count, own = run.node, len(run.order), run.node[v]
    if option != run.option[v]:
        run.tabu_option[run.option[v]] = until
    elif before < count and node[before]["rank"] > own["rank"]:
        other = v
        while other != before:
            other = node[other]["after"]
            run.tabu_order[_ban(run, v, other)] = until
    else:
        other = own["before"]
        while other != before:
            run.tabu_order[_ban(run, other, v)] = until
            other = node[other]["before"]
    node[own["before"]]["after"], node[own["after"]]["before"] = own["after"], own["before"]
    if own["before"] == count:
        run.first[own["machine"]] = own["after"]
    run.option[v], own["machine"] = option, tables.machine[option]
    own["duration"], own["deviation"] = tables.duration[option], tables.deviation[option]
    own["before"], own["after"] = before, run.first[own["machine"]] if before == count else node[before]["after"]
    node[before]["after"] = node[own["after"]]["before"] = v
    if before == count:
        run.first[own["machine"]] = v


@kernel
def tabu_search(tables: Tables, run: TabuRun, iterations: int, tenure: int, duration_weight: float, seed: int) -> bool:
    """Make this many moves, and say whether more are possible. `duration_weight` favours quicker machines."""
    np.random.seed(seed)
    node, path, counters = run.node, run.path, run.counters
    for _ in range(iterations):
        value = _measure(tables, run)
        if value <= counters[BEST]:
            if value < counters[BEST]:
                counters[BEST], counters[LAST_GAIN] = value, counters[ITERATION]
            for v in range(len(run.order)):
                run.best_order[v], run.best_option[v] = run.order[v], run.option[v]
        length = _trace(tables, run, value)
        best, low = (np.inf, 0, 0, 0), length - length
        for k in range(length):
            if tables.first_option[path[k] + 1] - tables.first_option[path[k]] > 1:
                rank, option, before = _best_transfer(tables, run, path[k], duration_weight)
                best = (rank, path[k], option, before) if rank < best[0] else best
            if k + 1 == length or node[path[k]]["before"] != path[k + 1]:
                if k > low:
                    rank, v, before = _best_shift(tables, run, low, k)
                    best = (rank, v, run.option[v], before) if rank < best[0] else best
                low = k + 1
        if not value or best[0] == np.inf:
            return False
        counters[ITERATION] += 1
        _move(tables, run, best[1], best[2], best[3], counters[ITERATION] + tenure + pick(tenure + 1))
    return True
