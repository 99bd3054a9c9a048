"""Relax-and-fix with arcs between clusters of like items only (§4.2 of the VIF thesis)."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from app.planning.lot_sizing.methods.baselines.windows import Windows
from app.planning.lot_sizing.methods.instance import Floats, Instance, Ints
from app.planning.lot_sizing.methods.mip.formulation.model import Candidate, Cell, LotModel, Sequencing
from app.planning.lot_sizing.methods.mip.formulation.sequences import Path, times_between
from app.planning.lot_sizing.methods.mip.model_runs import LotSearch
from app.planning.solvers.mip import Values
from app.planning.solvers.mip_model import Variable, total, weighted

MOST_CLUSTERS = 14


def solve(search: LotSearch, instance: Instance) -> None:
    clusters: list[int] = []  # by product
    for times in instance.changeovers:
        if search.should_stop():
            return
        clusters += find_clusters(times).tolist()
    Windows(search, instance, partial(_ClusterArcs, clusters)).solve()


def find_clusters(times: Floats) -> Ints:
    """A cluster for each product: k-medoids on the longer direction of each changeover, k by best silhouette."""
    distance = np.maximum(times, times.T)
    if len(times) < 3 or not distance.any():
        return np.arange(len(times))
    medoids = [int(distance.sum(axis=0).argmin())]
    choices = []
    while len(medoids) < min(MOST_CLUSTERS, len(times) - 1) and distance[:, medoids].min(axis=1).any():
        medoids = _swap_medoids(distance, [*medoids, _best_addition(distance, medoids)[1]])
        choices.append(distance[:, medoids].argmin(axis=1))
    return max(choices, key=partial(_silhouette, distance), default=np.arange(len(times)))


def _best_addition(distance: Floats, medoids: list[int]) -> tuple[float, int]:
    totals = np.minimum(distance[:, medoids].min(axis=1)[:, None], distance).sum(axis=0)
    return float(totals.min()), int(totals.argmin())


def _swap_medoids(distance: Floats, medoids: list[int]) -> list[int]:
    while True:
        kept = ([other for other in medoids if other != medoid] for medoid in medoids)
        (cost, added), rest = min((_best_addition(distance, rest), rest) for rest in kept)
        if cost >= distance[:, medoids].min(axis=1).sum() - 1e-9:
            return medoids
        medoids = [*rest, added]


def _silhouette(distance: Floats, clusters: Ints) -> float:
    member = clusters[:, None] == np.unique(clusters)
    sums, sizes = distance @ member, member.sum(axis=0)
    company = member @ sizes - 1
    within = sums[member] / np.maximum(company, 1)
    nearest = np.where(member, distance.max(), sums / sizes).min(axis=1)
    return float(((company > 0) * (nearest - within) / np.maximum(np.maximum(nearest, within), 1e-12)).mean())


class _ClusterArcs(Sequencing):
    """Pessimistic times, so that the runs fit in any order within their clusters.

    A run takes its longest changeover from within its cluster; an arc takes the most that entering a cluster adds.
    A fixed run is a cluster of its own, so that it can keep its place.
    """

    def __init__(self, clusters: Sequence[int], model: LotModel, cell: Cell) -> None:
        groups: dict[int, list[int]] = {}
        for k, run in enumerate(cell.runs):
            groups.setdefault(-1 - k if run.fixed else clusters[run.product], []).append(k)
        times, own = times_between(model.instance, cell), np.zeros(len(cell.runs))
        for group in groups.values():
            own[group] = times[np.ix_(group, group)].max(axis=0)
        between = np.array([[(times - own)[np.ix_(a, b)].max() for b in groups.values()] for a in groups.values()])
        self._groups = [[cell.runs[k] for k in group] for group in groups.values()]
        visited = [model.variable(1) for _ in groups]
        for visit, runs in zip(visited, self._groups, strict=True):
            model.require(visit <= total(run.started for run in runs))
            for run in runs:
                model.require(visit >= run.started)
        self._path = Path(model, cell.period, visited)
        self._path.keep_in_order(model, [stop for stop, runs in enumerate(self._groups) if runs[0].fixed])
        entering = weighted((max(between[pair], 0.0), arc) for pair, arc in self._path.arcs.items())
        super().__init__(cell, entering + weighted(zip(own, (run.started for run in cell.runs), strict=True)))

    def order(self, values: Values) -> list[Candidate]:
        return [run for stop in self._path.order(values) for run in self._groups[stop] if values(run.started) > 0.5]

    def start(self, runs: Sequence[Candidate]) -> dict[Variable, float]:
        stop_of = {run: stop for stop, group in enumerate(self._groups) for run in group}
        return self._path.start(list(dict.fromkeys(stop_of[run] for run in runs)))
