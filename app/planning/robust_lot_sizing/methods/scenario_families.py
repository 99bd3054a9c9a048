"""Ways to put very many scenarios into a master with few rows."""

import math
from collections import defaultdict
from collections.abc import Iterable

import numpy as np

from app.planning.robust_lot_sizing.methods.budget_graph import Arc, BudgetGraph
from app.planning.robust_lot_sizing.methods.master import Master
from app.planning.solvers.mip_model import Linear, total


def add_paths(master: Master, graph: BudgetGraph, arcs: Iterable[Arc]) -> None:
    """Every path along `arcs`, by a potential for each node and a cost for each period and number of steps."""
    costs: dict[tuple[int, int], Linear] = {}
    entering: dict[tuple[int, int], list[Arc]] = defaultdict(list)
    for arc in sorted(arcs):
        t, spent, steps = arc
        entering[t + 1, spent + steps].append(arc)
        if steps and (t, steps) not in costs:
            sides = (master.added_cost(t, float(levels[steps, t])) for levels in (graph.high, graph.low))
            costs[t, steps] = master.largest(sides, least=0.0)
    potentials: dict[tuple[int, int], Linear] = {(0, 0): 0}
    for node, ways in sorted(entering.items()):
        lengths = [potentials[t, spent] + costs[t, k] if k else potentials[t, spent] for t, spent, k in ways]
        potentials[node] = master.largest(lengths, least=0.0) if any(way.steps for way in ways) else lengths[0]
        if node[0] == master.instance.periods:
            master.require(master.extra >= potentials[node])


def add_priced_budget(master: Master) -> None:
    """Every scenario, with a price on the budget in place of its limit. That may overstate the worst cost."""
    demand = master.instance.demand
    price = master.variable() if demand.budget_binds else 0.0
    below, dearest = np.array([-np.inf]), [0]  # the dearest path so far that ends at or below each level
    for t, levels in enumerate(demand.corners()):
        reached: list[Linear] = []
        spending, before = demand.spending(levels - demand.forecast[t]), below.searchsorted(levels, "right") - 1
        for level, spent, k in zip(levels.tolist(), spending.tolist(), before.tolist(), strict=True):
            reached.append(master.largest([dearest[k] + master.added_cost(t, level) - spent * price, *reached[-1:]]))
        below, dearest = levels, reached
    master.require(master.extra >= dearest[-1] + demand.budget * price)


def add_equal_shifts(master: Master) -> None:
    """The budget in equal parts, spent either way in whichever periods are dearest.

    No shift passes halfway to a neighbour's forecast, so all these are true scenarios. The sum of the largest few of
    some costs is the least of: a price for each of the few, plus what each cost exceeds that price by.
    """
    instance, demand = master.instance, master.instance.demand
    rise, fall, parts = demand.rise, demand.fall, demand.budget
    if demand.overlaps:
        halves = np.diff(demand.forecast) / 2
        rise, fall = np.minimum(rise, np.append(halves, np.inf)), np.minimum(fall, np.append(np.inf, halves))
    if not demand.counts_periods:
        if (usual := float(np.median(np.minimum(rise, fall)))) <= demand.noise:
            return
        parts = math.ceil(demand.budget / usual)
        rise, fall = np.minimum(rise, demand.budget / parts), np.minimum(fall, demand.budget / parts)
    sure = np.minimum(instance.holding * fall, instance.backlog * rise)
    price, excesses = master.variable(), []
    for t, level in enumerate(demand.forecast):
        costs = (master.added_cost(t, float(level + rise[t])), master.added_cost(t, float(level - fall[t])), sure[t])
        excesses.append(master.largest((-price + cost for cost in costs), least=0.0))
    master.require(master.extra >= min(parts, instance.periods) * price + total(excesses))


def add_sure_loss(master: Master) -> None:
    """Whatever the plan, one side of the forecast is dearer in each period, by at least the lesser of the two rates."""
    instance, demand = master.instance, master.instance.demand
    rates, gaps = np.minimum(instance.holding, instance.backlog), np.append(np.diff(demand.forecast), np.inf)
    shifts, left = np.zeros(instance.periods + 1), demand.budget  # the spare shift is both ends' neighbour
    for t in np.argsort(-rates, kind="stable").tolist():
        room = min(demand.rise[t], demand.fall[t], gaps[t] - shifts[t + 1], gaps[t - 1] - shifts[t - 1])
        shifts[t] = room * (left >= 1) if demand.counts_periods else min(room, left)
        left -= float(demand.spending(shifts[t : t + 1])[0])
    master.require(master.extra >= float(rates @ shifts[:-1]))
