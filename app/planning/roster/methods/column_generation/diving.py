"""From the master's fractional weights to a roster, by a concave penalty that grows while columns are generated.

With x[person, place] the weight of a person's columns that fill a place, the penalty is -strength * x * x / 2. It is
least at whole values, and each round uses its tangent: every duty becomes cheaper by `strength` times its present x.
Nothing is ever fixed, so the prices can still move people who were nearly decided.
"""

import numpy as np

from app.planning.core.compiled import kernel
from app.planning.roster.arrays.timetable import Floats
from app.planning.roster.methods.column_generation.master import heaviest
from app.planning.roster.methods.column_generation.pricing import price
from app.planning.roster.methods.column_generation.records import Beam, Master, Network, Small, Table
from app.planning.roster.methods.column_generation.resources import cost_of


@kernel
def reward_decisions(
    master: Master, true: Floats, costs: Floats, strength: float, roster: Small, work: Floats
) -> float:
    """Set the network's `costs`, by person and place, and the columns' with them.

    `roster` gets each person's heaviest column. Returns the least x of any of their duties.
    """
    least, days = 1.0, roster.shape[1]
    share, duties = master.share, len(master.share) // days
    for person in range(len(roster)):
        for place in range(len(share)):
            share[place] = 0.0
        for column in range(master.used[person]):
            for place in master.columns[person, column]:
                share[place] += master.weight[person, column]
                master.cost[person, column] -= costs[person, place]
        for place in range(len(share)):
            costs[person, place] = true[person, place] - strength * share[place]
        for column in range(master.used[person]):
            for place in master.columns[person, column]:
                master.cost[person, column] += costs[person, place]
        best = master.columns[person, heaviest(master, person)]
        for day in range(days):
            roster[person, day], least = best[day] - day * duties, min(least, share[best[day]])
        work[0] += 2 * len(share) + 8 * days * master.used[person]
    return least


@kernel
def respond(
    net: Network,
    roster: Small,
    short: Floats,
    rates: Floats,
    prices: Floats,
    width: int,
    scale: float,
    table: Table,
    beam: Beam,
) -> bool:
    """Give each person in turn their best schedule while the others keep theirs. Returns whether any changed.

    `short` is the people missing by day and duty, and `rates` holds the costs of too few and of too many.
    """
    changed = False
    for person in range(len(roster)):
        own = roster[person]
        value = cost_of(net, person, own, beam.tally)
        for day in range(len(own)):
            short[day, own[day]] += 1
            for duty in range(short.shape[1]):
                prices[day, duty] = rates[0, day, duty] if short[day, duty] > 0 else -rates[1, day, duty]
            value -= prices[day, own[day]]
        better = price(net, person, prices, value - 1e-10 * (abs(value) + scale), width, scale, table, beam)[0] < np.inf
        for day in range(len(own)):
            own[day] = beam.path[day] if better else own[day]
            short[day, own[day]] -= 1
        changed |= better
    return changed
