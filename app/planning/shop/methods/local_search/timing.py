"""Times a schedule exactly. Where the plan has `max_wait` or `uses`, the schedule must bring its `Placement`."""

from typing import NamedTuple

import numpy as np

from app.planning.core.compiled import inlined, inner, kernel
from app.planning.shop.clock import Ints
from app.planning.shop.methods.instance import Schedule, Shop, Tables


class Times(NamedTuple):
    """A timed schedule, and room to work in."""

    start: Ints
    """By operation and state of the budgets, like `end`."""
    end: Ints
    machine_before: Ints
    latest: Ints
    """Each machine's last operation so far."""
    busy: Ints
    """With preemption, the spans of working time that are taken, in order, machine after machine."""
    first_busy: Ints
    busy_count: Ints


class Score(NamedTuple):
    """Lower is better."""

    slip: float
    """By how much fixed starts and longest waits are missed. A valid schedule has none."""
    value: float
    """The objective, in ticks."""


def blank_times(shop: Shop) -> Times:
    rows, machines = shop.size + 1, len(shop.calendars)
    first_busy = np.append(0, np.cumsum(np.bincount(shop.tables.machine, minlength=machines) + 1))
    return Times(
        start=np.zeros((rows, shop.states), dtype=np.int64),
        end=np.zeros((rows, shop.states), dtype=np.int64),
        machine_before=np.zeros(rows, dtype=np.int64),
        latest=np.zeros(machines, dtype=np.int64),
        busy=np.zeros((first_busy[-1], 2), dtype=np.int64),
        first_busy=first_busy,
        busy_count=np.zeros(machines, dtype=np.int64),
    )


def timed(shop: Shop, schedule: Schedule) -> tuple[Score, Times]:
    times, tables = blank_times(shop), shop.tables
    if (placement := schedule.placement) is not None:
        times.start[:-1, 0], times.end[:-1, 0] = placement.start, placement.end
        tardiness = np.maximum(0, placement.end + tables.delivery)
        value = sum((tables.weight * tardiness).tolist()) if tables.summed else tardiness.max()
        return Score(float(placement.missed.sum()), float(value)), times
    return Score(*time_from(shop.tables, schedule.order, schedule.option, times, 0)), times


@inlined
def pick(count: int) -> int:
    return int(np.random.random() * count)


@inlined
def first_above(values: Ints, low: int, high: int, wanted: int) -> int:
    while low < high:
        middle = (low + high) >> 1
        if values[middle] > wanted:
            high = middle
        else:
            low = middle + 1
    return low


@inlined
def working_time(tables: Tables, machine: int, time: int) -> int:
    k = first_above(tables.stops, tables.first_stretch[machine], tables.first_stretch[machine + 1] - 1, time)
    return int(tables.worked[k] + max(0, time - tables.resumes[k]))


@inlined
def clock(tables: Tables, machine: int, worked: int, ending: bool) -> int:
    """Work that ends just as downtime begins ends before it; work that would start there starts after it."""
    first, last = tables.first_stretch[machine], tables.first_stretch[machine + 1]
    k = first_above(tables.worked, first, last, worked - ending) - 1
    return int(tables.resumes[k] + worked - tables.worked[k])


@kernel
def time_from(tables: Tables, order: Ints, option: Ints, times: Times, first: int) -> tuple[float, float]:
    """The `Score`. The times of the operations before position `first` must still be right."""
    count, start, end = len(order), times.start, times.end
    for machine in range(len(times.latest)):
        times.latest[machine] = count
    if tables.preemptive:
        _time_with_interruptions(tables, order, option, times)
        first = count
    slip = value = 0.0
    for position in range(count):
        v = order[position]
        machine = tables.machine[option[v]]
        before, previous = times.latest[machine], tables.job_before[v]
        times.machine_before[v], times.latest[machine] = before, v
        if position >= first:
            setup = tables.setups[tables.setup_table[machine], tables.family[before], tables.family[v]]
            origin = machine if previous == count else tables.machine[option[previous]]
            pauses = tables.first_stretch[machine + 1] - tables.first_stretch[machine] > 1
            duration, deviation = tables.duration[option[v]], tables.deviation[option[v]]
            wait, setup_from = tables.min_wait[v], tables.now if tables.fixed[v] < 0 else 0
            first_link, last_link = tables.first_link[v], tables.first_link[v + 1]
            # Starts are in working time until the operation is done with.
            for state in range(end.shape[1]):
                arrives = end[previous, state if origin == machine else tables.leaving[origin, state]]
                arrives, free = max(arrives + wait, tables.release[v]), max(end[before, state], setup_from)
                for k in range(first_link, last_link):
                    source = tables.machine[option[tables.link[k]]]
                    part = end[tables.link[k], state if source == machine else tables.leaving[source, state]]
                    arrives = max(arrives, part)
                if pauses:
                    arrives, free = working_time(tables, machine, arrives), working_time(tables, machine, free)
                start[v, state] = max(arrives, free + setup)
                end[v, state] = start[v, state] + duration
                left = tables.spent[machine, state]
                if left >= 0:
                    end[v, state] = max(end[v, state], start[v, left] + duration + deviation)
            if pauses:
                for state in range(end.shape[1]):
                    ending = end[v, state] > start[v, state]
                    end[v, state] = clock(tables, machine, end[v, state], ending)
                    start[v, state] = clock(tables, machine, start[v, state], False)
        if tables.fixed[v] >= 0:
            slip += start[v, 0] - tables.fixed[v]
        if tables.job_after[v] == count:
            tardiness = float(max(0, end[v, tables.leaving[machine, -1]] + tables.delivery[v]))
            value = value + tables.weight[v] * tardiness if tables.summed else max(value, tardiness)
    return slip, value


@inner
def _time_with_interruptions(tables: Tables, order: Ints, option: Ints, times: Times) -> None:
    """Each operation in turn takes the earliest time that is left. Fixed ones have theirs beforehand."""
    for machine in range(len(times.busy_count)):
        times.busy_count[machine] = 0
    for v in range(len(order)):
        if tables.fixed[v] >= 0 and tables.duration[option[v]]:
            machine = tables.machine[option[v]]
            _take(times, machine, working_time(tables, machine, tables.fixed[v]), tables.duration[option[v]])
    for v in order:
        machine, duration = tables.machine[option[v]], tables.duration[option[v]]
        arrives = max(tables.release[v], times.end[tables.job_before[v], 0] + tables.min_wait[v])
        for k in range(tables.first_link[v], tables.first_link[v + 1]):
            arrives = max(arrives, times.end[tables.link[k], 0])
        start = working_time(tables, machine, arrives)
        end = start + duration
        if duration and tables.fixed[v] < 0:
            start, end = _take(times, machine, start, duration)
        times.start[v, 0] = clock(tables, machine, start, False)
        times.end[v, 0] = clock(tables, machine, end, duration > 0)


@inner
def _take(times: Times, machine: int, start: int, work: int) -> tuple[int, int]:
    """Take the earliest free working time from `start` on, and return where that begins and ends."""
    busy, low = times.busy, times.first_busy[machine]
    high = first = low + times.busy_count[machine]
    while first > low and busy[first - 1, 1] >= start:
        first -= 1
    begin, after = start, first
    if first < high and busy[first, 0] <= start:
        begin, start, after = busy[first, 0], busy[first, 1], first + 1
    end = start + work
    while after < high and busy[after, 0] < end:
        end += busy[after, 1] - busy[after, 0]
        after += 1
    until = end
    if after < high and busy[after, 0] == end:
        until, after = busy[after, 1], after + 1
    shift = first + 1 - after
    for step in range(high - after):
        k = high - 1 - step if shift > 0 else after + step
        busy[k + shift, 0], busy[k + shift, 1] = busy[k, 0], busy[k, 1]
    busy[first, 0], busy[first, 1] = begin, until
    times.busy_count[machine] += shift
    return start, end
