"""Runs of simulated annealing: the schedule of Klopfenstein (2008), and a slower cooling with richer moves.

At temperature T, a move that raises the cost by d is accepted with probability exp(-d / T).
"""

import time
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from app.planning.hub_sizing.evaluation.sizing import Sizing
from app.planning.hub_sizing.methods.moves import BEST, DOUBT, WIDEST, Data, State, anneal
from app.planning.probability.evaluation.terms import Indices

_NEGLIGIBLE = 1e-6
_SLICE_SECONDS = 0.05


class CoolingParameters(NamedTuple):
    hot: float = 0.2  # the first temperature, as a share of a site's mean cost; a higher one keeps less of the start
    cold: float = 0.008  # the last one, before a stage that accepts only gains
    stages: int = 60  # temperatures from hot to cold, in a geometric series


PARAMETERS = CoolingParameters()


def data_of(sizing: Sizing) -> Data:
    network, ports, hubs = sizing.network, sizing.ports, sizing.network.candidates
    card = network.core.ports * network.core.port_capacity
    mean, variance, link = network.mean / card, network.variance / card**2, np.ascontiguousarray(network.link[:, hubs])
    chances, counts = np.zeros((len(link), WIDEST)), np.zeros((4, len(link)))
    for site, law in enumerate(ports.chances):
        first, last = np.flatnonzero(law > _NEGLIGIBLE)[[0, -1]]
        law, extra = law[first : last + 1], np.arange(last + 1 - first)
        counts[:, site] = ports.least[site] + first, extra[-1], law @ extra, law @ (extra - law @ extra) ** 2
        chances[site, : len(law)] = law[:WIDEST]
    return Data(
        link=link,
        nearest=np.argsort(link, axis=1),
        clients=np.argsort(np.ascontiguousarray(link.T), axis=1),
        site_of=hubs.copy(),
        own=np.column_stack([mean.sum(axis=1), mean.sum(axis=0), variance.sum(axis=1), variance.sum(axis=0), *counts]),
        pair=np.ascontiguousarray(np.stack([mean + mean.T, variance + variance.T, ports.coupling], axis=2)),
        chances=chances,
        mean=np.ascontiguousarray(network.mean),
        transport=np.ascontiguousarray(network.transport[np.ix_(hubs, hubs)]),
        carried=bool(network.transport.any()),
        ports=float(network.access.ports),
        access_cost=float(network.access.cost),
        core_cost=float(network.core.cost),
        level=sizing.level,
        factor=sizing.factor,
    )


class Annealer:
    """One thread's runs. Attachments come and go with hubs as sites."""

    def __init__(self, data: Data, seed: tuple[int, int], should_stop: Callable[[], bool]) -> None:
        self._data, self._should_stop, self.random = data, should_stop, np.random.default_rng(seed)
        sites, hubs = data.link.shape
        self._state = State(
            hub_of=np.zeros(sites, dtype=np.int64),
            best=np.zeros(sites, dtype=np.int64),
            members=np.zeros((hubs, sites), dtype=np.int64),
            size=np.zeros(hubs, dtype=np.int64),
            place=np.zeros(sites, dtype=np.int64),
            sums=np.zeros((hubs, DOUBT + 1)),
            cost=np.zeros(hubs),
            trial=np.zeros(hubs),
            touched=np.zeros(hubs, dtype=np.int64),
            log=np.zeros((sites + 5, 2), dtype=np.int64),
            lengths=np.zeros(2, dtype=np.int64),
            totals=np.zeros(2),
            law=np.zeros(WIDEST),
        )
        self.pace = 1e5
        """Moves a second, as last measured."""

    @property
    def best(self) -> Indices:
        """The best attachment of the present run."""
        return self._data.site_of[self._state.best]

    def _begin(self, hub_of: Indices) -> None:
        self._state.hub_of[:] = self._state.best[:] = np.searchsorted(self._data.site_of, hub_of)
        self._state.totals[:] = 0.0

    def _stage(self, temperature: float, moves: int, plain: bool) -> float:
        return anneal(self._data, self._state, float(temperature), moves, plain, int(self.random.integers(2**31)))

    def cool(self, start: Indices, cost: float, moves: int, span: float = 1.0) -> Iterator[Indices]:
        """Gives the attachment at short intervals. `span` is the part of the range of temperatures to use."""
        self._begin(start)
        temperatures = (
            np.geomspace(
                PARAMETERS.cold * (PARAMETERS.hot / PARAMETERS.cold) ** span, PARAMETERS.cold, PARAMETERS.stages
            )
            * cost
            / len(start)
        )
        for stage, temperature in enumerate([*temperatures, 0.0]):
            left = max(moves // PARAMETERS.stages, 1)
            while left and not self._should_stop():
                count, began = min(left, int(self.pace * _SLICE_SECONDS) + 1), time.monotonic()
                self._stage(temperature, count, False)
                self.pace, left = count / max(time.monotonic() - began, 1e-6), left - count
                if stage == 0:
                    self._state.totals[BEST] = np.inf  # or the run's best could be its start
                yield self._data.site_of[self._state.hub_of]

    def anneal_as_klopfenstein(self, start: Indices, cost: float) -> None:
        """From 90% of moves taken, in stages of 5,000 that each cool by a tenth, until under 5% are taken."""
        self._begin(start)
        temperature = max(cost, 1e-9) / len(start) / 10
        for _ in range(100):
            if self._should_stop() or self._stage(temperature, 5000, True) >= 0.9:
                break
            temperature *= 1.5
        for _ in range(500):  # moves that change nothing are always taken, and may be more than 5%
            if self._should_stop() or self._stage(temperature, 5000, True) < 0.05:
                break
            temperature *= 0.9
