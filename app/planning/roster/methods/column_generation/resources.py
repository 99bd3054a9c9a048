"""Kernels on resources: their penalties, their multipliers, and which of them the table follows exactly."""

import math

import numpy as np

from app.planning.core.compiled import inlined, inner, kernel
from app.planning.roster.arrays.timetable import Floats, Ints
from app.planning.roster.methods.column_generation.records import Network, Record, Records, Small

SMALLEST_STEP, LARGEST_STEP = 1e-4, 1e4
"""Of a multiplier, as shares of the scale of the prices."""


@inlined
def penalty(resource: Record, hinges: Floats, total: int) -> float:
    if total < resource.least or total > resource.most:
        return np.inf
    cost = 0.0
    for h in range(resource.first_hinge, resource.after_hinge):
        cost += max(0.0, hinges[h, 1] * (total - hinges[h, 0]))
    return cost


@inlined
def least_penalty(resource: Record, hinges: Floats, low: int, high: int) -> float:
    """The least penalty, less the multiplier's part, of a total in this range. Convexity puts it nearest the best."""
    if low <= resource.best_total <= high:
        return float(resource.floor)
    total = min(max(resource.best_total, low), high)
    return float(penalty(resource, hinges, total) - resource.multiplier * (total - resource.given))


@inner
def find_floor(resource: Record, hinges: Floats) -> None:
    """Set `best_total` and `floor` for the present multiplier. The best is at a limit or at a hinge."""
    low = max(resource.least, resource.given)
    high = min(resource.most, resource.given + resource.peak * (resource.after - resource.first))
    resource.floor, resource.best_total = np.inf, high
    for h in range(resource.first_hinge - 2, resource.after_hinge):
        total = int(hinges[h, 0]) if h >= resource.first_hinge else low if h == resource.first_hinge - 2 else high
        total = min(max(total, low), high)
        value = penalty(resource, hinges, total) - resource.multiplier * (total - resource.given)
        if value < resource.floor and low <= high:
            resource.floor, resource.best_total = value, total


@inlined
def units_of(resource: Record, amount: int) -> int:
    return max(1, int(amount / resource.unit + 0.5)) if amount else 0


@inner
def move_multipliers(resources: Records, hinges: Floats, tally: Ints, scale: float) -> None:
    """One step along the signs of the subgradient. A step grows while its sign holds, and halves when it turns."""
    for k in range(len(resources)):
        resource, total = resources[k], tally[k]
        value = penalty(resource, hinges, total) - resource.multiplier * (total - resource.given)
        if resource.stride or value <= resource.floor + 1e-9 * abs(resource.floor):
            continue
        direction = 1 if total > resource.best_total else -1
        step = resource.step * (1.4 if direction == resource.direction else 0.5)
        resource.step, resource.direction = min(max(step, SMALLEST_STEP), LARGEST_STEP), direction
        moved = resource.multiplier + direction * resource.step * scale / max(resource.peak, 1)
        resource.multiplier = 0.0 if moved * resource.multiplier < 0 else moved


@inner
def follow(net: Network, person: int, duties: Small, tally: Ints, skip_from: int, skip_to: int) -> float:
    """The cost of a schedule without that of its duties. `tally` gets its totals, leaving out the days to skip."""
    resources = net.resources[net.first_resource[person] : net.first_resource[person + 1]]
    for k in range(len(resources)):
        tally[k] = resources[k].given
    node, cost = net.start[person], 0.0
    for day in range(len(duties)):
        row, shift = net.first_row[person, day] + node, net.shift[duties[day]]
        if shift and not skip_from <= day < skip_to:
            for k in range(len(resources)):
                resource = resources[k]
                if resource.first <= day < resource.after and not (resource.is_weekends and net.after_saturday[row]):
                    tally[k] += net.amounts[resource.measure, day, shift]
        cost += net.arc_cost[row, shift]
        node = net.successor[row, shift]
        if node < 0:
            return np.inf
    for k in range(len(resources)):
        cost += penalty(resources[k], net.hinges, tally[k])
    return float(cost + net.end_cost[person, node])


@inner
def cost_of(net: Network, person: int, duties: Small, tally: Ints) -> float:
    """Infinite if the schedule breaks a hard rule."""
    cost = follow(net, person, duties, tally, len(duties), len(duties))
    for day in range(len(duties)):
        cost += net.cost[person, day, duties[day]]
    return cost


@kernel
def cost_schedules(net: Network, roster: Small, tally: Ints, costs: Floats) -> None:
    for person in range(len(roster)):
        costs[person] = cost_of(net, person, roster[person], tally)


@kernel
def tally_schedules(net: Network, roster: Small, totals: Ints) -> None:
    """`totals` goes by person and by their resources."""
    for person in range(len(roster)):
        cost_of(net, person, roster[person], totals[person])


@kernel
def fix_other_days(whole: Network, roster: Small, people: Ints, first: int, part: Network, tally: Ints) -> None:
    """Complete a part that begins on day `first`: its start nodes, its end costs, and what its resources are given.

    The part holds all resources of its people, still with the days of the whole.
    """
    after = first + part.cost.shape[1]
    for k in range(len(people)):
        person = people[k]
        follow(whole, person, roster[person], tally, first, after)
        for n in range(part.first_resource[k + 1] - part.first_resource[k]):
            part.resources[part.first_resource[k] + n].given = tally[n]
        node = whole.start[person]
        for day in range(first):
            node = whole.successor[whole.first_row[person, day] + node, whole.shift[roster[person, day]]]
        part.start[k] = node
        for last in range(whole.nodes[person, after]):
            node, cost = last, 0.0
            for day in range(after, roster.shape[1]):
                if node >= 0:
                    row, shift = whole.first_row[person, day] + node, whole.shift[roster[person, day]]
                    node, cost = whole.successor[row, shift], cost + whole.arc_cost[row, shift]
            part.end_cost[k, last] = cost + whole.end_cost[person, node] if node >= 0 else np.inf


@kernel
def choose_digits(net: Network, budgets: Floats, sizes: Ints) -> None:
    """Make a digit of each family, in order, for which the table stays within the budget of its rank.

    A later digit has spare values, which take what overflows it in one day. `sizes` gets each person's indices.
    """
    for person in range(len(sizes)):
        resources = net.resources[net.first_resource[person] : net.first_resource[person + 1]]
        nodes, size, k = 0, 1, 0
        for count in net.nodes[person]:
            nodes += count
        while k < len(resources):
            first, digits, spare, binds = k, 1, 0, False
            while k < len(resources) and resources[k].family == resources[first].family:
                resource, k = resources[k], k + 1
                days = resource.after - resource.first
                reach = resource.given + resource.peak * (days // 7 + 2 if resource.is_weekends else days)
                binds |= reach > resource.most or resource.given < resource.least
                binds |= resource.after_hinge > resource.first_hinge
                room = min(reach, resource.most) - resource.given
                digits = max(digits, 1 + math.floor(room / resource.least_ratio + 1e-9))
                spare = max(spare, units_of(resource, resource.peak) if size > 1 else 0)
            if (
                resources[first].family < 0
                or not binds
                or nodes * size * (digits + spare) > budgets[resources[first].rank]
            ):
                digits = 0
            for n in range(len(resources)):
                if n < first and digits:
                    resources[n].stride *= digits + spare
                elif first <= n < k:
                    resources[n].stride, resources[n].digits, resources[n].radix = (
                        min(digits, 1),
                        digits,
                        digits + spare,
                    )
                    resources[n].multiplier *= digits == 0 and binds
            size *= digits + spare if digits else 1
        sizes[person] = size
