"""The order of runs within a line and period."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np

from app.planning.lot_sizing.methods.instance import Floats, Instance
from app.planning.lot_sizing.methods.mip.formulation.model import Candidate, Cell, Ends, LotModel, Sequencing
from app.planning.solvers.mip import Values
from app.planning.solvers.mip_model import Linear, Variable, total, weighted

MOST_STOPS_WITH_PAIR_CUTS = 15


def put_runs_in_order(model: LotModel) -> None:
    """Only a line with changeovers, in a period that is still open, needs variables for its order."""
    instance = model.instance
    sequenced = [has_changeovers(instance, line) for line in range(len(instance.plan.lines))]
    for cell in model.cells:
        carries = instance.lines.carry_over[cell.line].any()
        if cell.settled or len(cell.runs) == 1:
            sequencing = _as_listed(instance, cell)
        elif sequenced[cell.line] and (carries or any(table.any() for table in between(instance, cell))):
            sequencing = (model.form.sequencer or Arcs)(model, cell)
        else:
            sequencing = Sequencing(cell)
        model.sequencing[cell.line, cell.period] = sequencing
        model.pay(1, sequencing.cost)


def has_changeovers(instance: Instance, line: int) -> bool:
    return bool(instance.changeovers[line].any() or instance.changeover_costs[line].any())


def between(instance: Instance, cell: Cell) -> tuple[Floats, Floats]:
    """The times and the stated costs of the changeovers between a cell's runs."""
    local = [run.product - instance.lines.first_product[cell.line] for run in cell.runs]
    pairs = np.ix_(local, local)
    return instance.changeovers[cell.line][pairs], instance.changeover_costs[cell.line][pairs]


def times_between(instance: Instance, cell: Cell) -> Floats:
    return between(instance, cell)[0]


def chain_time(instance: Instance, line: int, products: Sequence[int]) -> float:
    times, first = instance.changeovers[line], instance.lines.first_product[line]
    return float(sum(times[before - first, after - first] for before, after in pairwise(products)))


def _as_listed(instance: Instance, cell: Cell) -> Sequencing:
    """For a single run, or for runs that all start."""
    (times, costs), others = between(instance, cell), [0.0] * (len(cell.runs) - 1)
    time_before = [0.0, *times.diagonal(1).tolist()]
    ends = Ends([cell.runs[0].started, *others], [*others, cell.runs[-1].started])
    return Sequencing(cell, sum(time_before), float(costs.diagonal(1).sum()), time_before, ends)


def with_estimates(model: LotModel, cell: Cell, estimates: Sequence[float]) -> Sequencing:
    """The fixed runs come first at their true times; each other run takes its estimate, whatever it follows."""
    fixed = chain_time(model.instance, cell.line, [run.product for run in cell.runs if run.fixed])
    others = weighted((time, run.set_up) for time, run in zip(estimates, cell.runs, strict=True) if not run.fixed)
    return Sequencing(cell, others + fixed)


class Path:
    """One chain through the visited stops. A single-commodity flow along its arcs rules out subtours."""

    def __init__(self, model: LotModel, period: int, visited: Sequence[Linear]) -> None:
        count, stops = len(visited), range(len(visited))
        self.first = [model.choice(period) for _ in stops]
        self.arcs = {(a, b): model.choice(period) for a in stops for b in stops if a != b}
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


def _along_arcs(
    instance: Instance, cell: Cell, arcs: Mapping[tuple[int, int], Linear], first: Sequence[Linear]
) -> tuple[Linear, Linear, list[Linear], Ends]:
    """The fields of a `Sequencing` in which each arc says that one run follows another."""
    times, costs = between(instance, cell)
    entering: list[list[tuple[float, Linear]]] = [[] for _ in cell.runs]
    staying = [[(1.0, run.started)] for run in cell.runs]
    for (a, b), arc in arcs.items():
        entering[b].append((times[a, b], arc))
        staying[a].append((-1.0, arc))
    time_before, cost = list(map(weighted, entering)), weighted((costs[pair], arc) for pair, arc in arcs.items())
    return total(time_before), cost, time_before, Ends(first, list(map(weighted, staying)))


class Arcs(Sequencing):
    """Exact: any order that keeps the fixed runs in theirs, at its true changeover time and cost."""

    def __init__(self, model: LotModel, cell: Cell) -> None:
        self._path = Path(model, cell.period, [run.started for run in cell.runs])
        self._path.keep_in_order(model, [stop for stop, run in enumerate(cell.runs) if run.fixed])
        super().__init__(cell, *_along_arcs(model.instance, cell, self._path.arcs, self._path.first))

    def order(self, values: Values) -> list[Candidate]:
        return [self.cell.runs[stop] for stop in self._path.order(values)]

    def start(self, runs: Sequence[Candidate]) -> dict[Variable, float]:
        return self._path.start([self.cell.runs.index(run) for run in runs])


class ForwardArcs(Sequencing):
    """A restriction: the runs that start keep the order in which the cell lists them.

    Arcs then only lead forwards, and never past a run that is certain. They cannot form a loop, and are whole
    wherever the starts are.
    """

    def __init__(self, model: LotModel, cell: Cell) -> None:
        runs, arcs = cell.runs, dict[tuple[int, int], Linear]()
        first: list[Linear] = []
        for b, run in enumerate(runs):
            since = next((a for a in reversed(range(b)) if runs[a].certain), None)
            entering = {(a, b): model.variable(1) for a in range(since or 0, b)}
            first.append(model.variable(1) if since is None else 0.0)
            model.require(total(entering.values()) + first[b] == run.started)
            arcs |= entering
        super().__init__(cell, *(parts := _along_arcs(model.instance, cell, arcs, first)))
        model.require(total(first) <= 1)
        for last in parts[-1].last[:-1]:
            model.require(last >= 0)
