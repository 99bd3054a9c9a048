"""The order of runs within a line and period."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from app.planning.lot_sizing.methods.instance import Floats, Instance
from app.planning.lot_sizing.methods.mip.formulation.model import Candidate, Cell, LotModel, Sequencing
from app.planning.solvers.mip import Values
from app.planning.solvers.mip_model import Linear, Variable, total, weighted

MOST_STOPS_WITH_PAIR_CUTS = 15


def put_runs_in_order(model: LotModel) -> None:
    """Only a line with changeovers, in a period that is still open, needs variables for its order."""
    for cell in model.cells:
        key = cell.line, cell.period
        sequencing: Sequencing
        if key in model.form.settled or all(run.fixed for run in cell.runs):
            sequencing = Listed(cell, chain_time(model.instance, cell.line, [run.product for run in cell.runs]))
        elif len(cell.runs) == 1 or not times_between(model.instance, cell).any():
            sequencing = Listed(cell, 0.0)
        else:
            sequencing = (model.form.sequencer or Arcs)(model, cell)
        model.sequencing[key] = sequencing


def times_between(instance: Instance, cell: Cell) -> Floats:
    local = [run.product - instance.lines.first_product[cell.line] for run in cell.runs]
    times: Floats = instance.changeovers[cell.line][np.ix_(local, local)]
    return times


def chain_time(instance: Instance, line: int, products: Sequence[int]) -> float:
    times, first = instance.changeovers[line], instance.lines.first_product[line]
    return float(sum(times[before - first, after - first] for before, after in pairwise(products)))


@dataclass(frozen=True)
class Listed:
    """The runs stay in the cell's order."""

    cell: Cell
    time: Linear

    def order(self, values: Values) -> list[Candidate]:
        return [run for run in self.cell.runs if values(run.started) > 0.5]

    def start(self, runs: Sequence[Candidate]) -> dict[Variable, float]:
        return {}


def with_estimates(model: LotModel, cell: Cell, estimates: Sequence[float]) -> Listed:
    """The fixed runs come first at their true times; each other run takes its estimate, whatever it follows."""
    fixed = chain_time(model.instance, cell.line, [run.product for run in cell.runs if run.fixed])
    others = weighted((time, run.started) for time, run in zip(estimates, cell.runs, strict=True) if not run.fixed)
    return Listed(cell, others + fixed)


class Path:
    """One chain through the visited stops. The arcs are the thesis's w; a flow along them rules out loops."""

    def __init__(self, model: LotModel, period: int, visited: Sequence[Linear], times: Floats) -> None:
        count, stops = len(visited), range(len(visited))
        self.first = [model.choice(period) for _ in stops]
        self.arcs = {(a, b): model.choice(period) for a in stops for b in stops if a != b}
        self.time = weighted((times[pair], arc) for pair, arc in self.arcs.items())
        flow = {pair: model.variable() for pair in self.arcs}
        for pair, arc in self.arcs.items():
            model.require(weighted([(1, flow[pair]), (1 - count, arc)]) <= 0)
        in_use = model.variable(1)  # a second chain would make its first changeover free
        model.require(total(self.first) == in_use)
        self.stops_left = []
        for b in stops:
            others, source = [a for a in stops if a != b], model.variable()
            model.require(source <= count * self.first[b])
            model.require(total(self.arcs[a, b] for a in others) + self.first[b] == visited[b])
            model.require(total(self.arcs[b, a] for a in others) <= visited[b])
            self.stops_left.append(total(flow[a, b] for a in others) + source)
            model.require(self.stops_left[b] - total(flow[b, a] for a in others) == visited[b])
            if model.form.strong:
                model.require(in_use >= visited[b])
                for a in others if count <= MOST_STOPS_WITH_PAIR_CUTS else ():
                    model.require(self.arcs[a, b] + self.arcs[b, a] <= visited[b])

    def keep_in_order(self, model: LotModel, stops: Sequence[int]) -> None:
        """Other stops may come between these, which must all be visited."""
        for before, after in pairwise(stops):
            model.require(self.stops_left[before] >= self.stops_left[after] + 1)

    def order(self, values: Values) -> list[int]:
        left = [values(flow) for flow in self.stops_left]
        return sorted((stop for stop, count in enumerate(left) if count > 0.5), key=lambda stop: -left[stop])

    def start(self, stops: Sequence[int]) -> dict[Variable, float]:
        taken = [*(self.first[stop] for stop in stops[:1]), *(self.arcs[pair] for pair in pairwise(stops))]
        return dict.fromkeys([*self.first, *self.arcs.values()], 0.0) | dict.fromkeys(taken, 1.0)


class Arcs:
    """Exact: any order that keeps the fixed runs in theirs, at its true changeover time."""

    def __init__(self, model: LotModel, cell: Cell) -> None:
        self._runs = cell.runs
        self._path = Path(model, cell.period, [run.started for run in cell.runs], times_between(model.instance, cell))
        self._path.keep_in_order(model, [stop for stop, run in enumerate(cell.runs) if run.fixed])
        self.time = self._path.time

    def order(self, values: Values) -> list[Candidate]:
        return [self._runs[stop] for stop in self._path.order(values)]

    def start(self, runs: Sequence[Candidate]) -> dict[Variable, float]:
        return self._path.start([self._runs.index(run) for run in runs])
