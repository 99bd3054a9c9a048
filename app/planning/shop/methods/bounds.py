"""Lower bounds that take no solver: from one job alone, and from the work that one machine or resource must do."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from app.planning.shop.clock import Ints
from app.planning.shop.methods.instance import NEVER, Shop

Choices = Sequence[Sequence[int]]
"""The options that each operation may still take."""

MOST_LEVELS = 100
"""Distinct heads or tails that are tried for a machine. More can only raise the bound, and take longer."""


class Reach(NamedTuple):
    """What each operation's own job and the jobs linked to it imply, when nothing is late."""

    head: Ints
    """The earliest start, before the operation's own fixed start is taken into account."""
    end: Ints
    tail: Ints
    """The least from its end to its job's tardiness; far below 0 if the job has no due time."""


def reach_of(shop: Shop, choices: Choices) -> Reach:
    tables = shop.tables
    calendar, duration, release = shop.calendar_of.tolist(), tables.duration.tolist(), tables.release.tolist()
    chains, wait = [shop.chains[j] for j in shop.job_order], tables.min_wait.tolist()
    head, end, tail = np.zeros((3, shop.size), dtype=np.int64)
    for chain in chains:
        time = max([release[chain[0]], *end[shop.needs[chain[0]]].tolist()])
        for v in chain:
            time += wait[v]
            head[v] = time if tables.fixed[v] >= 0 else max(time, release[v])
            time = end[v] = min(
                shop.work_calendars[calendar[o]].finish(max(time, release[v]), duration[o]) for o in choices[v]
            )
    onward = [NEVER] * shop.size
    for chain in reversed(chains):
        rest = int(tables.delivery[chain[-1]])
        if not tables.summed:  # a sum counts the jobs that follow by themselves
            rest = max([rest, *(onward[v] for v in shop.followers[chain[-1]])])
        for v in reversed(chain):
            tail[v], rest = rest, rest + min(duration[o] for o in choices[v]) + wait[v]
        onward[chain[0]] = rest
    return Reach(head, end, tail)


def levels(values: Ints, most: int) -> list[int]:
    """The distinct values, or an even spread of them that has the least."""
    distinct = np.unique(values)
    return [int(value) for value in distinct[:: -(-len(distinct) // most) or 1]]


def quick_bound(shop: Shop) -> float:
    tables, reach = shop.tables, reach_of(shop, shop.options)
    lasts = [chain[-1] for chain in shop.chains]
    if tables.summed:
        return float(tables.weight[lasts] @ np.maximum(0, reach.end[lasts] + reach.tail[lasts]))
    bounds = [
        0,
        int((reach.end + reach.tail).max()),
        _shared_load(shop, reach),
        *_late_jobs(shop),
        *_resource_loads(shop, reach),
    ]
    bounds += [bound for bound, _ in bottlenecks(shop, shop.options, reach)]
    return float(max([*bounds, *(_whole_queue(shop, reach, *queue) for queue in _queues(shop, shop.options, reach))]))


def fairly_padded(shop: Shop, limit: int) -> Shop:
    """A shop without a budget, whose makespan is at most the worst one for every schedule that stays below `limit`.

    Each operation takes a share x of its deviation, with x <= budget * (its padded duration) / limit. If the shares on
    a chain added up to more than the budget, then scaled down to it they would still make the chain last `limit`. So
    they do not, and they are a mix of allowed scenarios. This needs one budget and no downtime.
    """
    tables, budget = shop.tables, float(shop.states - 1)
    room = limit - budget * tables.deviation
    share = budget * tables.duration / np.maximum(room, 1.0) * (1 - 1e-12)
    return shop.padded(np.where(room <= 0, 1.0, np.minimum(share, 1.0)))


def bottlenecks(shop: Shop, choices: Choices, reach: Reach) -> Iterator[tuple[int, Ints]]:
    """For each machine, the highest least head + work + least tail of a set of its operations, with that set."""
    for machine, operations, options in _queues(shop, choices, reach):
        by_tail = np.argsort(-reach.tail[operations], kind="stable")
        operations, work = operations[by_tail], shop.tables.duration[options[by_tail]]
        heads, found = np.maximum(reach.head, shop.tables.release)[operations], []
        for head in levels(heads, MOST_LEVELS):
            members, loads = operations[heads >= head], np.cumsum(work[heads >= head])
            k = int(np.argmax(loads + reach.tail[members]))
            found.append(
                (shop.calendars[machine].finish(head, int(loads[k])) + int(reach.tail[members[k]]), members[: k + 1])
            )
        yield max(found, key=lambda each: each[0])


def _queues(shop: Shop, choices: Choices, reach: Reach) -> Iterator[tuple[int, Ints, Ints]]:
    """Each machine, the operations that count and have no other, and their options."""
    bound = np.array(
        [v for v, own in enumerate(choices) if len(own) == 1 and reach.tail[v] > NEVER // 2], dtype=np.int64
    )
    options = np.array([choices[v][0] for v in bound], dtype=np.int64)
    for machine in np.unique(machines := shop.tables.machine[options]).tolist():
        yield machine, bound[machines == machine], options[machines == machine]


def _shared_load(shop: Shop, reach: Reach) -> int:
    """All the work, spread evenly over all the machines."""
    tables, counts = shop.tables, reach.tail > NEVER // 2
    work = int(np.minimum.reduceat(tables.duration, tables.first_option[:-1])[counts].sum())
    return int(reach.head[counts].min() - (-work // len(np.unique(tables.machine))) + reach.tail[counts].min())


def _resource_loads(shop: Shop, reach: Reach) -> Iterator[int]:
    """Least head + the work of the operations that use a resource, spread evenly over its count + least tail."""
    shortest = np.minimum.reduceat(shop.tables.duration, shop.tables.first_option[:-1]).tolist()
    users: list[list[tuple[int, int, int]]] = [[] for _ in shop.counts]
    for v, uses in enumerate(shop.uses):
        for r, amount in uses if reach.tail[v] > NEVER // 2 else ():
            users[r].append((int(reach.head[v]), int(reach.tail[v]), amount * shortest[v]))
    for own, count, calendar in zip(users, shop.counts, shop.resource_calendars, strict=True):
        own.sort(key=lambda each: -each[1])
        for least in levels(np.array([head for head, _, _ in own], dtype=np.int64), MOST_LEVELS // 5):
            work = 0
            for head, tail, load in own:
                if head >= least and load:
                    work += load
                    yield calendar.finish(least, -(-work // count)) + tail


def _largest(delays: Ints, budget: int) -> Ints:
    """The sums of the 0, 1, ... `budget` largest."""
    sums = np.append(0, np.cumsum(np.sort(delays)[::-1][:budget]))
    return np.append(sums, np.full(budget + 1 - len(sums), sums[-1]))


def _sure_delays(shop: Shop) -> Ints:
    """The least by which each operation, when late, outlasts its shortest duration."""
    tables, firsts = shop.tables, shop.tables.first_option[:-1]
    late = np.minimum.reduceat(tables.duration + tables.deviation, firsts)
    return np.asarray(late - np.minimum.reduceat(tables.duration, firsts))


def _late_jobs(shop: Shop) -> Iterator[int]:
    if shop.one_budget and shop.states > 1:
        tables, delays = shop.tables, _sure_delays(shop)
        shortest = np.minimum.reduceat(tables.duration, tables.first_option[:-1])
        for chain in shop.chains:
            work = shortest[chain].sum() + _largest(delays[chain], min(len(chain), shop.states - 1))[-1]
            yield int(tables.release[chain[0]] + work + tables.delivery[chain[-1]])


def _whole_queue(shop: Shop, reach: Reach, machine: int, operations: Ints, options: Ints) -> int:
    """All of a machine's work and its unavoidable setups, with the budget spent on it and on the way to and from it."""
    tables, budget = shop.tables, min(shop.allowance(machine), len(operations))
    work = int(tables.duration[options].sum()) + _least_setups(shop, machine, operations)
    delays, head, tail = _largest(tables.deviation[options], budget), reach.head[operations], reach.tail[operations]
    bound = shop.calendars[machine].finish(int(head.min()), work + int(delays[-1])) + int(tail.min())
    if not shop.one_budget or not 0 < (budget := shop.states - 1) <= MOST_LEVELS or len(operations) > 5 * MOST_LEVELS:
        return bound
    sure, shortest = _sure_delays(shop), np.minimum.reduceat(tables.duration, tables.first_option[:-1])
    heads, tails = [], []
    for v in operations.tolist():
        chain = shop.chains[shop.job[v]]
        way_in = tables.release[chain[0]] + shortest[chain.start : v].sum() + _largest(sure[chain.start : v], budget)
        heads.append(np.maximum(way_in, reach.head[v]))
        tails.append(reach.tail[v] + _largest(sure[v + 1 : chain.stop], budget))
    before, after, delays = np.min(heads, axis=0), np.min(tails, axis=0), _largest(tables.deviation[options], budget)
    splits = (before[k] + (delays[: budget + 1 - k] + after[budget - k :: -1]).max() for k in range(budget + 1))
    return max(bound, work + int(max(splits)))


def _least_setups(shop: Shop, machine: int, operations: Ints) -> int:
    """Every family but the first is set up at least once, coming from another that can be on the machine."""
    tables = shop.tables
    if not tables.setup_table[machine]:
        return 0
    owners = np.repeat(np.arange(shop.size), np.diff(tables.first_option))
    possible, table = (
        np.unique(tables.family[owners[tables.machine == machine]]),
        tables.setups[tables.setup_table[machine]],
    )
    if len(possible) == 1:
        return 0
    entries = [
        int(table[possible[possible != family], family].min()) for family in np.unique(tables.family[operations])
    ]
    return sum(entries) - max(entries)
