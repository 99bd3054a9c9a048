"""The least cost from each node to the end, by dynamic programming backwards through a person's graph.

    togo[day, node, index] = min over shifts of cost + arc cost + togo[day + 1, successor, index + step]

The index holds the totals of a few resources, one as each digit. When such a resource closes, its penalty is paid and
its digit returns to 0. All other resources are relaxed with Lagrange multipliers, so the table is a lower bound.
"""

import math

import numpy as np

from app.planning.core.compiled import inlined, inner
from app.planning.roster.arrays.timetable import Floats
from app.planning.roster.methods.column_generation.records import Network, Records, Small, Table
from app.planning.roster.methods.column_generation.resources import find_floor, least_penalty, units_of


@inlined
def cost_to_go(table: Table, day: int, node: int, index: int) -> float:
    if node >= 0 and table.low[day, node] <= index <= table.high[day, node]:
        return float(table.values[table.origin[day, node] + index])
    return np.inf


@inner
def after_closing(resources: Records, day: int, index: int) -> int:
    """The index once the resources that close before this day are set to 0."""
    for resource in resources:
        if resource.stride and resource.after == day:
            index -= index // resource.stride % resource.radix * resource.stride
    return index


@inner
def _price_shifts(net: Network, person: int, resources: Records, prices: Floats, table: Table) -> float:
    """Set each day's costs, steps and choices. Returns the sum of the floors of the relaxed resources."""
    days, shifts, floors = len(prices), net.twin.shape[1], 0.0
    for day in range(days):
        table.weekend_cost[day], table.weekend_step[day] = 0.0, 0
        for shift in range(shifts):
            table.cost[day, shift], table.step[day, shift] = np.inf, 0
        for duty in range(len(net.shift)):
            cost = net.cost[person, day, duty] - prices[day, duty]
            if cost < table.cost[day, net.shift[duty]]:
                table.cost[day, net.shift[duty]], table.duty[day, net.shift[duty]] = cost, duty
    for resource in resources:
        find_floor(resource, net.hinges)
        floors += 0.0 if resource.stride else resource.floor
        for day in range(resource.first, resource.after if resource.stride or resource.multiplier else 0):
            amounts = net.amounts[resource.measure, day]
            for shift in range(1, shifts):
                table.cost[day, shift] += resource.multiplier * amounts[shift]
                if resource.stride:
                    table.step[day, shift] += resource.stride * units_of(resource, amounts[shift])
            if resource.is_weekends:
                table.weekend_cost[day] += resource.multiplier * amounts[1]
                table.weekend_step[day] += resource.stride * amounts[1]
    for day in range(days):
        choices, count = table.choices[day], 0
        for shift in range(shifts):
            if table.cost[day, shift] < np.inf:
                k = 1
                while k <= count and (
                    net.twin[person, choices[k]] != net.twin[person, shift]
                    or table.step[day, choices[k]] != table.step[day, shift]
                ):
                    k += 1
                if k > count or table.cost[day, shift] < table.cost[day, choices[k]]:
                    choices[k], count = shift, max(count, k)
        choices[0] = count
    return floors


@inner
def _outgoing_top(resources: Records, day: int, size: int) -> int:
    """-1 if no digit closes before this day, and otherwise the highest index that can remain."""
    top = -1
    for resource in resources:
        if resource.stride and resource.after == day:
            top = max(top, 0) or size - 1
            if resource.stride * resource.radix == size:
                return int(resource.stride - 1)
    return top


@inner
def _reach(net: Network, person: int, resources: Records, size: int, table: Table) -> None:
    """The range of indices with which each node can be reached."""
    days = net.cost.shape[1]
    for day in range(days + 1):
        for node in range(net.nodes[person, day]):
            table.low[day, node], table.high[day, node] = size, -1
    table.low[0, net.start[person]] = table.high[0, net.start[person]] = 0
    for day in range(days):
        top = _outgoing_top(resources, day, size)
        for node in range(net.nodes[person, day]):
            low, high, row = table.low[day, node], table.high[day, node], net.first_row[person, day] + node
            if low > high:
                continue
            if top >= 0:
                low, high = 0, min(high, top)
            for k in range(1, table.choices[day, 0] + 1):
                shift = table.choices[day, k]
                target = net.successor[row, shift]
                step = table.step[day, shift] - (table.weekend_step[day] if shift and net.after_saturday[row] else 0)
                if target >= 0 and low + step < size:
                    table.low[day + 1, target] = min(table.low[day + 1, target], low + step)
                    table.high[day + 1, target] = max(table.high[day + 1, target], min(high + step, size - 1))


@inner
def _tabulate_closing(resources: Records, hinges: Floats, day: int, size: int, table: Table) -> None:
    """For each index, the penalty of the digits that close before this day, and the index without them."""
    penalties = table.closing[0]
    for index in range(size):
        penalties[index], table.reset[index] = table.closing[1, index], index
    for resource in resources:
        if resource.stride and resource.after == day:
            for digit in range(resource.digits):
                low = resource.given + math.ceil(digit * resource.least_ratio - 1e-6)
                high = resource.given + math.floor(digit * resource.most_ratio + 1e-6)
                cost, offset = least_penalty(resource, hinges, low, high), digit * resource.stride
                for block in range(offset, size, resource.stride * resource.radix):
                    for index in range(block, block + resource.stride):
                        penalties[index] += cost
                        table.reset[index] -= offset


@inner
def _raise_barrier(resources: Records, table: Table) -> int:
    """Bar the spare values of each digit. Returns the number of indices."""
    size, family = 1, -1
    for resource in resources:
        size = max(size, resource.stride * resource.radix)
    for index in range(size):
        table.closing[1, index] = 0.0
    for resource in resources:
        if resource.stride and resource.family != family:
            family = resource.family
            for block in range(0, size, resource.stride * resource.radix):
                for index in range(resource.digits * resource.stride, resource.radix * resource.stride):
                    table.closing[1, block + index] = np.inf
    return size


@inlined
def _relax(out: Floats, source: Floats, cost: float) -> None:
    for k in range(len(out)):
        value = source[k] + cost
        out[k] = value if value < out[k] else out[k]


@inlined
def _leave(net: Network, row: int, day: int, low: int, high: int, out: Floats, table: Table) -> tuple[int, int]:
    """Write the costs of going on from a node into `out`, from its start. Returns the range of indices written."""
    spared = table.weekend_step[day] if net.after_saturday[row] else 0
    first, last = high + 1, low - 1
    for k in range(1, table.choices[day, 0] + 1):
        shift = table.choices[day, k]
        target, step = net.successor[row, shift], table.step[day, shift] - (spared if shift else 0)
        if target >= 0 and table.low[day + 1, target] <= table.high[day + 1, target]:
            first, last = min(first, table.low[day + 1, target] - step), max(last, table.high[day + 1, target] - step)
    low, high = max(low, first), min(high, last)
    if low > high:
        return low, high
    barrier, own = table.closing[1, low : high + 1], out[: high + 1 - low]
    for n in range(len(own)):
        own[n] = np.inf
    for k in range(1, table.choices[day, 0] + 1):
        shift = table.choices[day, k]
        target, step = net.successor[row, shift], table.step[day, shift] - (spared if shift else 0)
        if target >= 0:
            first, last = max(low, table.low[day + 1, target] - step), min(high, table.high[day + 1, target] - step)
            if first <= last:
                cost = table.cost[day, shift] + net.arc_cost[row, shift]
                cost -= table.weekend_cost[day] if shift and net.after_saturday[row] else 0.0
                _relax(
                    own[first - low : last + 1 - low],
                    table.values[table.origin[day + 1, target] + first + step :],
                    cost,
                )
    for n in range(len(own)):
        own[n] += barrier[n]
    return low, high


@inner
def fill_table(net: Network, person: int, prices: Floats, table: Table, work: Floats) -> float:
    """Returns the sum of the floors, which with the cost-to-go of the start is a lower bound on the person's cost."""
    resources, days = net.resources[net.first_resource[person] : net.first_resource[person + 1]], len(prices)
    floors = _price_shifts(net, person, resources, prices, table)
    size = _raise_barrier(resources, table)
    _reach(net, person, resources, size, table)
    used, steps, values, spare = 0, 0, table.values, table.closing[2]
    for day in range(days, -1, -1):
        top = _outgoing_top(resources, day, size)
        if top >= 0:
            _tabulate_closing(resources, net.hinges, day, size, table)
        for node in range(net.nodes[person, day]):
            low, high = table.low[day, node], table.high[day, node]
            if low > high:
                continue
            if day == days:
                first, last = 0, 0
                spare[0] = values[used] = net.end_cost[person, node]
            else:
                first, last = (0, min(high, top)) if top >= 0 else (low, high)
                out = spare if top >= 0 else values[used:]
                first, last = _leave(net, net.first_row[person, day] + node, day, first, last, out, table)
                steps += (table.choices[day, 0] + 2) * (40 + max(0, last - first))
            if top >= 0:
                for index in range(low, high + 1):
                    kept = table.reset[index]
                    onward = spare[kept - first] if first <= kept <= last else np.inf
                    values[used + index - low] = table.closing[0, index] + onward
                steps += 4 * (high - low)
            else:
                low, high = first, last
            origin = used - low
            while low <= high and values[origin + low] == np.inf:
                low += 1
            while low <= high and values[origin + high] == np.inf:
                high -= 1
            table.low[day, node], table.high[day, node], table.origin[day, node] = low, high, origin
            used = origin + high + 1 if low <= high else used
    work[0] += 0.35 * steps + days * (12 * len(net.shift) + 6 * len(resources))
    return floors


@inner
def trace(net: Network, person: int, table: Table, duties: Small) -> None:
    """The best schedule of the relaxation, which must have one."""
    resources = net.resources[net.first_resource[person] : net.first_resource[person + 1]]
    node, index = net.start[person], 0
    for day in range(len(duties)):
        row, best, best_shift, best_index = net.first_row[person, day] + node, np.inf, 0, 0
        for k in range(1, table.choices[day, 0] + 1):
            shift = table.choices[day, k]
            cost, reached = table.cost[day, shift] + net.arc_cost[row, shift], index + table.step[day, shift]
            if shift and net.after_saturday[row]:
                cost, reached = cost - table.weekend_cost[day], reached - table.weekend_step[day]
            cost += cost_to_go(table, day + 1, net.successor[row, shift], reached)
            if cost < best:
                best, best_shift, best_index = cost, shift, reached
        duties[day] = table.duty[day, best_shift]
        node, index = net.successor[row, best_shift], after_closing(resources, day + 1, best_index)
