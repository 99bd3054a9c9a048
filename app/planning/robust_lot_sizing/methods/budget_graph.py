"""The budget graph of the PER4MANCE paper, in which a path is a scenario and the longest path is the worst one.

Node (t, j) has spent j steps of the budget before period t. For a given production plan,

    longest[t + 1, j] = max over k <= j of longest[t, j - k] + the cost of period t with demand shifted by k steps
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from app.planning.robust_lot_sizing.instance import Instance
from app.planning.uncertainty.demand_set import DemandSet, Floats

MOST_ARCS = 300_000
"""A larger graph gets longer steps, and then misses some scenarios."""

MOST_STEPS = 1000
"""The most steps into which the budget is cut."""

TIE = 1e-9


class Arc(NamedTuple):
    """From node (period, spent) to node (period + 1, spent + steps)."""

    period: int
    spent: int
    steps: int


@dataclass(frozen=True)
class BudgetGraph:
    steps: int
    """The number of steps in the whole budget."""
    widest: list[int]
    """The most steps that each period can take."""
    high: Floats
    """The running sum of demand, by steps taken and period, when it shifts upwards."""
    low: Floats
    complete: bool
    """Every corner of the plan's scenarios is a path."""
    sound: bool
    """Every path is a scenario. Where intervals overlap, some paths make the running sum fall."""

    @property
    def exact(self) -> bool:
        return self.complete and self.sound

    def arcs(self) -> list[Arc]:
        arcs, reached = [], 0
        for t, widest in enumerate(self.widest):
            arcs += [Arc(t, j, k) for j in range(reached + 1) for k in range(min(widest, self.steps - j) + 1)]
            reached = min(reached + widest, self.steps)
        return arcs


def build_graph(demand: DemandSet) -> BudgetGraph:
    reach = np.maximum(demand.rise, demand.fall)
    if demand.counts_periods:
        widest, sizes = (reach > demand.noise).astype(int), np.array([0.0, np.inf])
        wanted = int(min(demand.budget, widest.sum()))
        steps = min(wanted, MOST_ARCS // (2 * len(reach)))
        complete = steps == wanted
    else:
        budget = min(demand.budget, float(reach.sum()))
        steps, complete = _steps_in(budget, demand) if budget > demand.noise else (0, True)
        step = budget / steps if steps else 1.0
        widest = np.minimum(np.ceil(reach / step - 1e-6).astype(int), steps)
        sizes = step * np.arange(widest.max() + 1)
    high = np.minimum(demand.forecast + sizes[:, None], demand.highest)
    low = np.maximum(demand.forecast - sizes[:, None], demand.lowest)
    return BudgetGraph(steps, widest.tolist(), high, low, complete, sound=not demand.overlaps)


def _steps_in(budget: float, demand: DemandSet) -> tuple[int, bool]:
    """The fewest steps of which every limit is a whole number; failing that, as many as the graph has room for."""
    limits = np.unique(np.concatenate([demand.rise, demand.fall])) / budget
    width = float(np.maximum(demand.rise, demand.fall).sum()) / budget
    steps = 1
    while True:
        if np.abs(limits * steps - np.round(limits * steps)).max() < 1e-8:
            return steps, True
        if steps == MOST_STEPS or (steps + 1) * (len(demand.rise) + width * steps) > MOST_ARCS:
            return steps, False
        steps += 1


class LongestPaths:
    """The dearest way to reach every node, for one production plan."""

    def __init__(self, graph: BudgetGraph, instance: Instance, production: Floats) -> None:
        self._graph = graph
        high, low = instance.period_costs(production, graph.high), instance.period_costs(production, graph.low)
        self._demand, self._cost = np.where(high >= low, graph.high, graph.low), np.maximum(high, low)
        self._length = length = np.full((instance.periods + 1, graph.steps + 1), -np.inf)
        length[0, 0] = 0.0
        for t, widest in enumerate(graph.widest):
            for k in range(widest + 1):
                np.maximum(
                    length[t + 1, k:], length[t, : graph.steps + 1 - k] + self._cost[k, t], out=length[t + 1, k:]
                )
        self.longest = float(length[-1].max())

    def _into(self, period: int, spent: int) -> Floats:
        """The length of the dearest path into node (period + 1, spent), by the steps of its last arc."""
        steps = np.arange(min(self._graph.widest[period], spent) + 1)
        lengths: Floats = self._length[period, spent - steps] + self._cost[steps, period]
        return lengths

    def scenario(self) -> Floats:
        spent, scenario = int(self._length[-1].argmax()), np.zeros(len(self._graph.widest))
        for t in reversed(range(len(scenario))):
            steps = int(self._into(t, spent).argmax())
            scenario[t], spent = self._demand[steps, t], spent - steps
        return scenario

    def subgraph(self, threshold: float) -> set[Arc]:
        """The arcs of all dearest paths into the end nodes that come within the threshold (τ) of the longest."""
        enough = self.longest - (1 - threshold) * abs(self.longest)
        marked, arcs = set(np.flatnonzero(self._length[-1] >= enough - TIE).tolist()), set()
        for t in reversed(range(len(self._graph.widest))):
            layer = [
                Arc(t, spent - steps, steps)
                for spent in marked
                for steps in np.flatnonzero(self._into(t, spent) >= self._length[t + 1, spent] - TIE).tolist()
            ]
            arcs.update(layer)
            marked = {arc.spent for arc in layer}
        return arcs
