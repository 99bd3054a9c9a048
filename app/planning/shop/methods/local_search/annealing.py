"""Simulated annealing (Kirkpatrick, Gelatt and Vecchi 1983) that times every move exactly, and so suits any plan.

The cost is the objective plus a penalty for missed fixed starts. At temperature T, a move that raises it by d is
accepted with probability exp(-d / T).
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from app.planning.core.compiled import any_int, inner, kernel
from app.planning.shop.clock import Ints
from app.planning.shop.methods.instance import Schedule, Shop, Tables
from app.planning.shop.methods.local_search.timing import Times, pick, time_from

ON_PATH = 0.85  # how often a move takes a critical operation; the others only make room for later gains
TRANSFER = 0.35  # how often it changes the operation's machine
PASS_ANOTHER = 0.45  # how often it passes one more operation; longer moves are accepted less often
WHOLE_JOB = 0.3  # how often it takes the job along without keeping the other machines' orders


class AnnealingRun(NamedTuple):
    """An annealing run in progress."""

    order: Ints
    option: Ints
    best_order: Ints
    best_option: Ints
    best_score: NDArray[np.float64]
    rank: Ints
    saved: Ints
    critical: Ints
    marked: Ints
    """The move that last visited each operation and then each machine, so that no marks need clearing."""


def start_annealing(shop: Shop, schedule: Schedule) -> AnnealingRun:
    rank, saved, critical = np.zeros((3, shop.size), dtype=np.int64)
    marked = np.zeros(shop.size + 1 + len(shop.calendars), dtype=np.int64)
    return AnnealingRun(*schedule.copy()[:2], *schedule.copy()[:2], np.full(2, np.inf), rank, saved, critical, marked)


@inner
def _find_critical(tables: Tables, run: AnnealingRun, times: Times, value: float, stamp: int) -> int:
    """List the operations on the chains to the jobs that count and to the fixed starts that slip."""
    count, found, end = len(run.order), 0, times.end
    for last in range(count):
        state = tables.leaving[tables.machine[run.option[last]], -1]
        tardiness = end[last, state] + tables.delivery[last]
        if 0 <= tables.fixed[last] < times.start[last, 0]:
            state = 0
        elif tardiness <= 0 or (tardiness < value and not tables.summed):
            continue
        v = last
        while v < count and run.marked[v] != stamp:
            run.marked[v], run.critical[found] = stamp, v
            found += 1
            machine, before, previous = tables.machine[run.option[v]], times.machine_before[v], tables.job_before[v]
            for k in range(tables.first_link[v], tables.first_link[v + 1]):
                previous = tables.link[k] if end[tables.link[k], state] > end[previous, state] else previous
            on_time = times.start[v, state] + tables.duration[run.option[v]]
            if tables.spent[machine, state] >= 0 and end[v, state] > on_time:
                state = tables.spent[machine, state]
            origin = machine if previous == count else tables.machine[run.option[previous]]
            arrival = state if origin == machine else tables.leaving[origin, state]
            setup = tables.setups[tables.setup_table[machine], tables.family[before], tables.family[v]]
            by_machine, by_job = end[before, state] + setup, end[previous, arrival] + tables.min_wait[v]
            if max(by_machine, by_job) < tables.release[v]:
                break
            v, state = (before, state) if by_machine > by_job else (previous, arrival)
    return found


@inner
def _drag(tables: Tables, run: AnnealingRun, source: int, target: int, whole_job: bool, stamp: int) -> bool:
    """Take the operation at `source` past `target`, with all that must stay on that side of it.

    The other machines keep their orders, unless `whole_job` is set. False if that cannot be.
    """
    order, marked, count = run.order, run.marked, len(run.order)
    step, v = 1 if target > source else -1, order[source]
    link = tables.job_before if step > 0 else tables.job_after
    marked[v], kept = stamp, source
    for position in range(source, target + step, step):
        other = run.saved[position]
        machine = count + 1 + tables.machine[run.option[other]]
        dragged = marked[other] == stamp or marked[link[other]] == stamp or marked[machine] == stamp
        for k in range(tables.first_link[other], tables.first_link[other + 1]):
            if step > 0:
                dragged |= marked[tables.link[k]] == stamp
            elif dragged:
                marked[tables.link[k]] = stamp
        if not dragged:
            order[kept] = other
            kept += step
        elif other != v:
            marked[other] = stamp
            marked[machine] = 0 if whole_job else stamp
    for position in range(source, target + step, step):
        if marked[run.saved[position]] == stamp:
            order[kept] = run.saved[position]
            kept += step
    return bool(marked[run.saved[target]] != stamp)


@inner
def _neighbour(tables: Tables, run: AnnealingRun, v: int, step: int) -> int:
    """The position of an operation on the machine of `v`, a few places away in this direction; or that of `v`."""
    machine, target = tables.machine[run.option[v]], run.rank[v]
    onwards = PASS_ANOTHER if np.random.random() < 0.8 else 0.9
    for position in range(target + step, len(run.order) if step > 0 else -1, step):
        if tables.machine[run.option[run.order[position]]] == machine:
            target = position
            if np.random.random() > onwards:
                break
    return int(target)


@inner
def _keeps_links(tables: Tables, run: AnnealingRun, low: int, high: int, stamp: int) -> bool:
    """Whether no operation between these positions comes before one that it is after."""
    for position in range(high, low - 1, -1):
        v = run.order[position]
        run.marked[v] = stamp
        for k in range(tables.first_link[v], tables.first_link[v + 1]):
            if run.marked[tables.link[k]] == stamp:
                return False
    return True


@inner
def _value_on_time(tables: Tables, times: Times) -> int:
    value = 0
    for v in range(len(tables.delivery)):
        value = max(value, times.end[v, 0] + tables.delivery[v])
    return value


@kernel
def anneal(
    tables: Tables,
    run: AnnealingRun,
    times: Times,
    moves: int,
    temperature: float,
    penalty: float,
    tie: float,
    seed: int,
) -> None:
    """Try this many moves at one temperature.

    `penalty` is the cost of each tick that a fixed start slips, and `tie` that of each when nothing is late.
    """
    np.random.seed(seed)
    order, option, count, route = run.order, run.option, len(run.order), tables.route
    for k in range(len(run.marked)):
        run.marked[k] = 0
    low, high, stale, critical, cost = any_int(0), count - 1, any_int(0), 0, np.inf
    v, old = 0, option[0]
    for move in range(moves + 1):
        possible = True
        if move and route:
            source, target = pick(count // route) * route, pick(count // route) * route
            if np.random.random() < 0.5:
                target = min(max(source + (pick(9) - 4) * route, 0), count - route)
            low, high = min(source, target), max(source, target) + route - 1
            turn, span = route if target > source else high + 1 - low - route, high + 1 - low
            for k in range(span):
                order[low + k] = run.saved[low + (k + turn) % span]
            possible = not len(tables.link) or _keeps_links(tables, run, low, high, 2 * move)
        elif move:
            v = run.critical[pick(critical)] if critical and np.random.random() < ON_PATH else pick(count)
            old, choices = option[v], tables.first_option[v + 1] - tables.first_option[v]
            source = target = run.rank[v]
            if choices > 1 and np.random.random() < TRANSFER:
                option[v] = tables.first_option[v] + (old - tables.first_option[v] + 1 + pick(choices - 1)) % choices
            if option[v] == old or np.random.random() < 0.5:
                target = _neighbour(tables, run, v, 2 * pick(any_int(2)) - 1)
            low, high = min(source, target), max(source, target)
            if target != source:
                possible = _drag(tables, run, source, target, np.random.random() < WHOLE_JOB, 2 * move)
            else:
                possible = option[v] != old
        if possible:
            slip, value = time_from(tables, order, option, times, min(low, stale))
            stale = low
            if tie:
                value += tie * _value_on_time(tables, times)
            if value + penalty * slip <= cost - temperature * np.log(1 - np.random.random()):
                cost, stale = value + penalty * slip, count
                for position in range(low, high + 1):
                    run.saved[position], run.rank[order[position]] = order[position], position
                critical = _find_critical(tables, run, times, value, 2 * move + 1)
                if slip < run.best_score[0] or (slip == run.best_score[0] and value < run.best_score[1]):
                    run.best_score[0], run.best_score[1] = slip, value
                    for k in range(count):
                        run.best_order[k], run.best_option[k] = order[k], option[k]
                continue
        option[v] = old
        for position in range(low, high + 1):
            order[position] = run.saved[position]
