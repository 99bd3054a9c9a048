"""A relaxation of the order of runs: the least that any order could take.

Products with no changeover between them form a class. Every class that runs is entered, unless it is the first, and
left, unless it is the last. Each of those takes at least the class's shortest changeover from or to another class.
"""

import numpy as np
import scipy

from app.planning.lot_sizing.methods.instance import Floats
from app.planning.lot_sizing.methods.mip.formulation.model import Cell, LotModel, Sequencing
from app.planning.lot_sizing.methods.mip.formulation.sequences import between
from app.planning.solvers.mip_model import Linear, total, weighted


def least_changeovers(model: LotModel, cell: Cell) -> Sequencing:
    times, costs = between(model.instance, cell)
    return Sequencing(cell, _least(model, cell, times), _least(model, cell, costs))


def _least(model: LotModel, cell: Cell, table: Floats) -> Linear:
    count, classes = scipy.sparse.csgraph.connected_components(table == 0, directed=False)
    if count == 1:
        return 0.0
    across = np.where(classes[:, None] == classes, np.inf, table)
    least, visited = (
        model.variable(),
        [_visited(model, cell, np.flatnonzero(classes == k).tolist()) for k in range(count)],
    )
    for by_run in (across.min(axis=0), across.min(axis=1)):
        shortest = [float(by_run[classes == k].min()) for k in range(count)]
        at_the_end = [model.variable(1) for _ in visited]
        model.require(total(at_the_end) <= 1)
        for free, visit in zip(at_the_end, visited, strict=True):
            model.require(free <= visit)
        paid = weighted(zip(shortest, visited, strict=True)) - weighted(zip(shortest, at_the_end, strict=True))
        model.require(least >= paid)
    return least


def _visited(model: LotModel, cell: Cell, members: list[int]) -> Linear:
    if len(members) == 1:
        return cell.runs[members[0]].started
    visit = model.variable(1)
    for k in members:
        model.tighten([(1.0, visit), (-1.0, cell.runs[k].started)], 0.0)
    return visit
