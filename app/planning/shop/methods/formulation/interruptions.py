"""The rule for one machine, where work may be interrupted.

Some best schedule always runs the waiting operation that ends first. In it, two operations of a machine either follow
each other, or one runs wholly within a pause of the other. So a start and an end for each operation are enough, with
no pieces, and the model does not grow with the durations.
"""

import itertools
from collections import defaultdict

from ortools.sat.python.cp_model import LinearExprT

from app.planning.shop.methods.formulation.model import ShopModel


def nest_interruptions(model: ShopModel) -> None:
    """An operation lasts long enough for its own work and that of all those within it."""
    shop, start, end = model.shop, model.layers[0].work_start, model.layers[0].work_end
    if not shop.tables.preemptive:
        return
    for queue in model.queues:
        within: dict[int, list[LinearExprT]] = defaultdict(list)
        working = [(v, o) for v, o in queue if model.duration[o]]
        for one, other in itertools.combinations(working, 2):
            if shop.job[one[0]] == shop.job[other[0]]:
                continue
            ways = [~chosen for chosen in model.if_chosen(one[1], other[1])]
            for (u, a), (v, _) in ((one, other), (other, one)):
                ways.append(before := model.flag())
                model.require(end[u] <= start[v], [before])
                if shop.tables.fixed[v] < 0:
                    ways.append(inside := model.flag())
                    model.require(start[u] > start[v], [inside])
                    model.require(end[u] < end[v], [inside])
                    within[v].append(model.duration[a] * inside)
            model.cp.add_bool_or(ways)
        for v, o in working:
            model.require(end[v] - start[v] >= model.duration[o] + sum(within[v]), model.if_chosen(o))
