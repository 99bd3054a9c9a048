"""The master problem of column generation, solved by an augmented Lagrangian method with coordinate descent.

    minimise    sum of cost[column] * weight[column] + sum over places of under_cost * short + over_cost * over
    subject to  cover[place] + short - over = wanted[place],  each person's weights add up to 1

With multipliers `centre` and a penalty r, eliminating `short` and `over` leaves a smooth function of the weights whose
gradient is given by the prices

    price[place] = clip(centre[place] + r * (wanted[place] - cover[place]), -over_cost, under_cost)

A sweep moves weight between pairs of one person's columns, and `centre` then moves towards the prices. That needs no
factorisation, which is what makes the simplex method slow on columns as dense as these. For any prices in that range,

    sum of price * wanted + sum over people of the least of (cost - prices of its places) over all their schedules

is a lower bound on every roster, so the bound does not depend on how well the master is solved.
"""

from typing import NamedTuple

import numpy as np

from app.planning.core.compiled import any_int, inlined, inner, kernel
from app.planning.roster.arrays.timetable import Floats, Ints
from app.planning.roster.methods.column_generation.pricing import price
from app.planning.roster.methods.column_generation.records import Beam, Master, Network, Small, Table
from app.planning.roster.methods.column_generation.resources import cost_of
from app.planning.roster.methods.column_generation.table import cost_to_go, fill_table, trace


class Effort(NamedTuple):
    """How one round of column generation works."""

    penalty: float  # r; a higher one keeps cover closer to what is wanted, and settles small costs more slowly
    scale: float  # of the prices, for the steps of the resources' multipliers
    width: int  # labels kept each day
    sweeps: int = 20  # of all people in a round; more solve the master better between two pricings
    pull: float = 0.3  # the share of the way to the prices that `centre` goes after a sweep


@inlined
def uniform(random: Ints) -> float:
    """A linear congruential generator, with Knuth's constants."""
    random[0] = random[0] * 6364136223846793005 + 1442695040888963407
    return float(((random[0] >> 11) & (2**52 - 1)) / 2**52)


@inlined
def _add_cover(master: Master, place: int, amount: float, penalty: float) -> None:
    at = np.uint32(place)  # which spares the tests for a negative index
    master.cover[at] += amount
    value = master.centre[at] + penalty * (master.wanted[at] - master.cover[at])
    master.prices[at] = min(max(value, -master.over_cost[at]), master.under_cost[at])


@inlined
def _side_row(master: Master, person: int, side: int) -> int:
    return len(master.share) + person * int(master.limited.shape[1]) + side


@inlined
def reduced_cost(master: Master, person: int, column: int) -> float:
    value = master.cost[person, column]
    for place in master.columns[person, column]:
        value -= master.prices[np.uint32(place)]
    for side in range(master.limited.shape[1]):
        value -= master.usage[person, column, side] * master.prices[_side_row(master, person, side)]
    return float(value)


@inner
def move_weight(master: Master, person: int, source: int, target: int, amount: float, penalty: float) -> None:
    old, new = master.columns[person, source], master.columns[person, target]
    for day in range(len(old)):
        if old[day] != new[day]:
            _add_cover(master, old[day], -amount, penalty)
            _add_cover(master, new[day], amount, penalty)
    for side in range(master.limited.shape[1]):
        more = master.usage[person, target, side] - master.usage[person, source, side]
        _add_cover(master, _side_row(master, person, side), amount * more, penalty)
    master.weight[person, source] -= amount
    master.weight[person, target] += amount


@inner
def heaviest(master: Master, person: int) -> int:
    best = 0
    for column in range(master.used[person]):
        if master.weight[person, column] > master.weight[person, best]:
            best = column
    return best


@inner
def drop_column(master: Master, person: int, column: int) -> None:
    """It has no weight. The last column takes its place."""
    last = master.used[person] - 1
    for day in range(master.columns.shape[2]):
        master.columns[person, column, day] = master.columns[person, last, day]
    for side in range(master.limited.shape[1]):
        master.usage[person, column, side] = master.usage[person, last, side]
    master.cost[person, column], master.weight[person, column] = master.cost[person, last], master.weight[person, last]
    master.used[person] = last


@inner
def _balance(master: Master, person: int, pivot: int, penalty: float, work: Floats) -> None:
    """Trade weight between the pivot and each other column, by a Newton step on the greatest curvature."""
    own, days, moves = master.columns[person, pivot], master.columns.shape[2], 0
    level = reduced_cost(master, person, pivot)
    for column in range(master.used[person]):
        gain = level - reduced_cost(master, person, column)
        available = master.weight[person, pivot if gain > 0 else column]
        if available > 0 and abs(gain) > 1e-7 * penalty:
            other, differing = master.columns[person, column], 0
            for day in range(days):
                differing += own[day] != other[day]
            curvature = max(differing, 1.0)
            for side in range(master.limited.shape[1]):
                curvature += (master.usage[person, column, side] - master.usage[person, pivot, side]) ** 2
            amount = min(available, abs(gain) / (penalty * curvature))
            move_weight(master, person, pivot, column, amount if gain > 0 else -amount, penalty)
            level, moves = reduced_cost(master, person, pivot), moves + 1
    work[0] += (days + 10) * (master.used[person] + 5 * moves)


@inner
def sweep(master: Master, effort: Effort, work: Floats) -> None:
    people = len(master.used)
    offset = int(uniform(master.random) * people)
    for k in range(people):
        person = (k + offset) % people
        if master.used[person] > 1:
            pivot, left = 0, uniform(master.random)
            while pivot < master.used[person] - 1 and left >= master.weight[person, pivot]:
                pivot, left = pivot + 1, left - master.weight[person, pivot]
            _balance(master, person, pivot, effort.penalty, work)
    for place in range(len(master.centre)):
        master.centre[place] += effort.pull * (master.prices[place] - master.centre[place])
        _add_cover(master, place, 0.0, effort.penalty)
    work[0] += 2 * len(master.centre)


@inner
def _add_column(net: Network, master: Master, person: int, duties: Small, effort: Effort, beam: Beam) -> None:
    """A full pool loses its dearest column without weight, or else its lightest."""
    if master.used[person] == master.weight.shape[1]:
        worst, dearest = 0, -np.inf
        for column in range(master.used[person]):
            value, weight = reduced_cost(master, person, column), master.weight[person, column]
            if weight < master.weight[person, worst] or (weight == master.weight[person, worst] and value > dearest):
                worst, dearest = column, value
        if master.weight[person, worst] > 0:
            move_weight(master, person, worst, heaviest(master, person), master.weight[person, worst], effort.penalty)
        drop_column(master, person, worst)
    column = master.used[person]
    for day in range(len(duties)):
        master.columns[person, column, day] = day * len(net.shift) + duties[day]
    master.cost[person, column], master.weight[person, column] = cost_of(net, person, duties, beam.tally), 0.0
    master.used[person] += 1
    for side in range(master.limited.shape[1]):
        k = master.limited[person, side]
        peak = max(net.resources[net.first_resource[person] + k].peak, 1) if k >= 0 else 1
        master.usage[person, column, side] = beam.tally[k] / peak if k >= 0 else 0.0


@inner
def _take_multipliers(net: Network, master: Master, person: int) -> None:
    """From the prices of the person's side rows."""
    resources = net.resources[net.first_resource[person] : net.first_resource[person + 1]]
    for resource in resources:
        resource.multiplier = 0.0
    for side in range(master.limited.shape[1]):
        if master.limited[person, side] >= 0:
            resource = resources[master.limited[person, side]]
            resource.multiplier -= master.prices[_side_row(master, person, side)] / max(resource.peak, 1)


@inner
def _least_reduced_cost(master: Master, person: int) -> float:
    least = np.inf
    for column in range(master.used[person]):
        least = min(least, reduced_cost(master, person, column))
    return least


@kernel
def generate(net: Network, master: Master, prices: Floats, effort: Effort, table: Table, beam: Beam) -> float:
    """One round: price each person in turn, with sweeps in between. Returns the sum of the new columns' gains.

    `prices` is the master's own, by day and duty.
    """
    people, gain, due = len(master.used), 0.0, 0.0
    for person in range(people):
        cutoff = _least_reduced_cost(master, person) - 1e-4 * effort.penalty
        if master.limited.shape[1]:
            _take_multipliers(net, master, person)
            fill_table(net, person, prices, table, beam.work)
            value = cost_to_go(table, any_int(0), net.start[person], any_int(0))
            trace(net, person, table, beam.path)
        else:
            value, _ = price(net, person, prices, cutoff, effort.width, effort.scale, table, beam)
        if value < cutoff:
            _add_column(net, master, person, beam.path, effort, beam)
            _balance(master, person, master.used[person] - 1, effort.penalty, beam.work)
            gain += cutoff - value
        due += effort.sweeps / people
        while due >= 1:
            sweep(master, effort, beam.work)
            due -= 1
    return gain
