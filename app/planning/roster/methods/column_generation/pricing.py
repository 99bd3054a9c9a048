"""One person's cheapest schedule at given prices: a shortest path with resource constraints.

The table of `table.py` solves a relaxation. If its best path is not also best under every resource, labels are extended
day by day with their true totals, and the table ranks them. Only the best of each day go on, as in a beam search. The
lowest estimate of a label that was dropped, or else the best cost found, is a lower bound on every schedule.
"""

import numpy as np

from app.planning.core.compiled import any_int, inner, kernel
from app.planning.roster.arrays.timetable import Floats
from app.planning.roster.methods.column_generation.records import Beam, Network, Records, Table
from app.planning.roster.methods.column_generation.resources import cost_of, least_penalty, move_multipliers, penalty
from app.planning.roster.methods.column_generation.table import after_closing, cost_to_go, fill_table, trace

ROUND_OFF = 1e-11
_MIXER = 6364136223846793005


@inner
def _admit(labels: Records, count: int, key: int, cost: float) -> int:
    """The place for a new label: that of a dearer one with its key, a free one, or the worst one's. -1 for none."""
    worst = 0
    for k in range(count):
        if labels[k].key == key:
            return k if cost < labels[k].cost else -1
        if labels[k].estimate > labels[worst].estimate:
            worst = k
    return count if count < len(labels) else worst


@inner
def _extend(
    net: Network,
    person: int,
    table: Table,
    beam: Beam,
    day: int,
    count: int,
    width: int,
    unopened: float,
    cutoff: float,
) -> tuple[int, float]:
    """Make the labels of the next day. Returns their number, and the lowest estimate dropped for lack of room."""
    resources = net.resources[net.first_resource[person] : net.first_resource[person + 1]]
    opened = 0
    for k in range(len(resources)):
        if resources[k].first <= day < resources[k].after:
            beam.open[opened], opened = k, opened + 1
            for n in range(count if resources[k].first == day else 0):
                beam.totals[day % 2, n, k] = resources[k].given
    made, dropped, worst, steps = 0, np.inf, np.inf, 0
    labels, closes = beam.labels[day + 1, :width], after_closing(resources, day + 1, -1) != -1
    for n in range(count):
        label, totals = beam.labels[day, n], beam.totals[day % 2, n]
        row = net.first_row[person, day] + label.node
        for shift in range(net.twin.shape[1]):
            node, index = net.successor[row, shift], label.index + table.step[day, shift]
            cost = label.cost + table.cost[day, shift] + net.arc_cost[row, shift]
            if shift and net.after_saturday[row]:
                cost, index = cost - table.weekend_cost[day], index - table.weekend_step[day]
            estimate = cost + cost_to_go(table, day + 1, node, index)
            if estimate + label.penalty >= min(cutoff, worst):
                dropped = min(dropped, estimate + label.penalty)
                continue
            key, pending = node, unopened
            for k in beam.open[:opened]:
                resource, total = resources[k], totals[k]
                if not (resource.is_weekends and net.after_saturday[row]):
                    total += net.amounts[resource.measure, day, shift]
                beam.tally[k], most = total, total + resource.peak * (resource.after - day - 1)
                if resource.after > day + 1:
                    key = key * _MIXER + total
                if resource.stride:
                    cost += penalty(resource, net.hinges, total) if resource.after == day + 1 else 0.0
                    if total > resource.most or most < resource.least:
                        estimate = np.inf
                elif resource.after == day + 1:
                    paid = least_penalty(resource, net.hinges, total, total)
                    cost, estimate = cost + paid, estimate + paid
                else:
                    pending += least_penalty(resource, net.hinges, total, most)
            estimate, steps = estimate + pending, steps + 20 + 4 * opened + made
            if estimate >= min(cutoff, worst):
                dropped = min(dropped, estimate)
                continue
            place = _admit(labels, made, key, cost)
            if place < 0:
                continue
            new = labels[place]
            if place < made and new.key != key:
                dropped = min(dropped, new.estimate)
            new.node, new.index = node, after_closing(resources, day + 1, index) if closes else index
            new.key, new.parent, new.shift, new.estimate, new.cost, new.penalty = key, n, shift, estimate, cost, pending
            for k in beam.open[:opened]:
                beam.totals[1 - day % 2, place, k] = beam.tally[k]
            made = max(made, place + 1)
            if made == width:
                worst = -np.inf
                for other in labels:
                    worst = max(worst, other.estimate)
    beam.work[0] += 1.5 * steps + 6 * count * net.twin.shape[1] + 4 * len(resources)
    return made, dropped


@inner
def _search_labels(
    net: Network, person: int, table: Table, beam: Beam, width: int, floors: float, cutoff: float
) -> tuple[float, float]:
    """A cost below `cutoff`, whose schedule goes to `beam.path`, or infinity; and a lower bound."""
    resources, days = net.resources[net.first_resource[person] : net.first_resource[person + 1]], net.cost.shape[1]
    root = beam.labels[0, 0]
    root.node, root.index, root.cost, root.penalty = net.start[person], 0, 0.0, floors
    count, bound, unopened = any_int(1), cutoff, floors
    for day in range(days):
        for resource in resources:
            if resource.first == day and not resource.stride:
                unopened -= resource.floor
        count, dropped = _extend(net, person, table, beam, day, count, width, unopened, cutoff)
        bound = min(bound, dropped)
        if count == 0:
            return np.inf, bound
    best, place = cutoff, -1
    for n in range(count):
        cost = beam.labels[days, n].cost + net.end_cost[person, beam.labels[days, n].node]
        if cost < best:
            best, place = cost, n
    if place < 0:
        return np.inf, bound
    for day in range(days, 0, -1):
        label = beam.labels[day, place]
        beam.path[day - 1], place = table.duty[day - 1, label.shift], label.parent
    return best, min(bound, best)


@kernel
def price(
    net: Network, person: int, prices: Floats, cutoff: float, width: int, scale: float, table: Table, beam: Beam
) -> tuple[float, float]:
    """Look for a schedule whose cost less the prices of its duties is below `cutoff`, and move the multipliers.

    Returns that value, with the schedule in `beam.path`, or infinity; and a lower bound on every schedule's value.
    """
    floors, days = fill_table(net, person, prices, table, beam.work), len(prices)
    bound = floors + cost_to_go(table, any_int(0), net.start[person], any_int(0))
    if bound >= cutoff:
        return np.inf, bound
    duties = beam.path
    trace(net, person, table, duties)
    value, size = cost_of(net, person, duties, beam.tally), abs(floors)
    for day in range(days):
        value, size = value - prices[day, duties[day]], size + abs(prices[day, duties[day]])
    if value <= bound + ROUND_OFF * (size + abs(bound)):
        return value if value < cutoff else np.inf, bound
    resources = net.resources[net.first_resource[person] : net.first_resource[person + 1]]
    relaxed = beam.tally[len(resources) :]
    for k in range(len(resources)):
        relaxed[k] = beam.tally[k]
    found, proved = _search_labels(net, person, table, beam, width, floors, min(cutoff, value))
    move_multipliers(resources, net.hinges, relaxed, scale)
    value = min(value, found)
    return value if value < cutoff else np.inf, max(bound, proved)
