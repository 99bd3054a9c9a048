"""The search for a network's best attachment: restarted annealing, whose best groups a set partitioning model joins."""

import itertools
import math
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from app.planning.core.method import Method
from app.planning.core.result import total_of
from app.planning.core.search import Search
from app.planning.hub_sizing.evaluation.network import groups_of
from app.planning.hub_sizing.evaluation.sizing import Sizing
from app.planning.hub_sizing.methods import LINEAR_BOUND, PARTITION
from app.planning.hub_sizing.methods.annealer import Annealer, data_of
from app.planning.hub_sizing.methods.bound import lower_bound
from app.planning.hub_sizing.methods.partition import Column, Partition, can_price_transport, every_column
from app.planning.hub_sizing.schema import HubSizingPlan, HubSizingSolution
from app.planning.probability.evaluation.programme import unit_for
from app.planning.probability.evaluation.terms import Indices
from app.planning.solvers import mip
from app.planning.solvers.choice import solver_for
from app.planning.solvers.mip_model import Abandoned

HubSearch = Search[HubSizingPlan, HubSizingSolution]


class RestartParameters(NamedTuple):
    first_moves: int = 500  # for each site, in the first run; each run is twice as long as the one before
    most_moves: int = 30_000  # for each site, in the longest run
    patience: int = 12  # runs in a row that find nothing better, after which the search ends
    pool: int = 4_000  # the most groups that are recombined; more find more, in a slower model


PARAMETERS = RestartParameters()


class AttachmentSearch:
    """`search` gives the time, the threads and the solver. Plans and bounds go to the callbacks."""

    def __init__(
        self,
        search: HubSearch,
        sizing: Sizing,
        on_better: Callable[[Indices], object] = lambda _: None,
        on_bound: Callable[[float, Method], object] = lambda *_: None,
    ) -> None:
        self._search, self._sizing, self._on_better, self._on_bound = search, sizing, on_better, on_bound
        self.best, self.cost, self._bound = np.zeros(0, dtype=np.int64), math.inf, 0.0
        self._pool: dict[Column, float] = {}
        self._idle_runs = 0
        self._lock = threading.Lock()
        link = sizing.network.link
        self.offer(np.where(np.isfinite(link.diagonal()), np.arange(len(link)), link.argmin(axis=1)))

    @property
    def proved(self) -> bool:
        return self.cost - self._bound <= max(self._search.options.gap, 1e-7) * self.cost

    def _ended(self) -> bool:
        return self._search.remaining <= 0 or self.proved

    def offer(self, hub_of: Indices) -> float:
        cost = total_of(self._sizing.costs(hub_of))
        with self._lock:
            if cost < self.cost:
                self.best, self.cost, self._idle_runs = hub_of, cost, 0
                self._on_better(hub_of)
        return cost

    def _offer_bound(self, bound: float, source: Method = PARTITION) -> None:
        if self._search.can_bound(source):
            self._bound = max(self._bound, bound)
            self._on_bound(bound, source)

    def anneal_as_klopfenstein(self) -> None:
        """Klopfenstein's schedule, started again for as long as there is time."""
        data, start, cost = data_of(self._sizing), self.best, self.cost

        def work(thread: int) -> None:
            annealer = Annealer(data, (self._search.options.seed, thread), self._ended)
            while not self._ended():
                annealer.anneal_as_klopfenstein(start, cost)
                self.offer(annealer.best)

        self._in_threads(work)

    def improve(self, *, with_bound: bool = True) -> None:
        data = data_of(self._sizing)
        if (columns := every_column(self._sizing.network)) is not None:
            self._run(Annealer(data, (self._search.options.seed, 0), self._ended), 0)
            self._settle(columns)

        def work(thread: int) -> None:
            annealer = Annealer(data, (self._search.options.seed, thread), self._ended)
            for run in itertools.count():
                if with_bound and run == 1 and thread == self._search.threads - 1:
                    spared = self._search.remaining * (0.5 if thread else 0.75)
                    bound = lower_bound(self._sizing, lambda: self._search.remaining - spared)  # noqa: B023
                    self._offer_bound(bound, LINEAR_BOUND)
                if self._ended() or (self._idle_runs >= PARAMETERS.patience and run > 1):
                    return
                self._run(annealer, run)
                if thread == 0 and run >= 2 and can_price_transport(self._sizing.network):
                    self._recombine()

        self._in_threads(work)

    def _in_threads(self, work: Callable[[int], None]) -> None:
        with ThreadPoolExecutor(self._search.threads) as threads:
            list(threads.map(work, range(self._search.threads)))

    def _run(self, annealer: Annealer, run: int) -> None:
        """Every other run starts from the best attachment, and is too cool to forget it."""
        moves = min(PARAMETERS.first_moves * 2 ** min(run, 20), PARAMETERS.most_moves) * len(self.best)
        moves = int(min(moves, annealer.pace * max(0.3 * self._search.remaining, 0.05)))
        self._idle_runs += 1
        span = 1.0 if run % 2 == 0 else annealer.random.uniform(0.4, 0.7)
        seen = list(annealer.cool(self.best, self.cost, moves, span))
        cost = self.offer(annealer.best)
        late = seen[len(seen) // 3 :]
        with self._lock:
            for age, hub_of in enumerate([annealer.best, *late[:: -max(len(late) // 60, 1)]]):
                for column in groups_of(hub_of).items():
                    self._pool[column] = min(self._pool.get(column, math.inf), cost * (1 + 0.0005 * age))

    def _recombine(self) -> None:
        """The groups of the best runs may fit together better than in any one of them."""
        with self._lock:
            self._pool = dict(sorted(self._pool.items(), key=lambda entry: entry[1])[: PARAMETERS.pool])
            columns = list(self._pool | dict.fromkeys(groups_of(self.best).items()))
        with suppress(Abandoned):
            self._divide(columns, 0.2 * self._search.remaining, lambda _: None)

    def _settle(self, columns: list[Column]) -> None:
        """Each round sizes the groups that the one before priced too hopefully."""
        with suppress(Abandoned):
            while not self._ended():
                if not self._divide(columns, self._search.remaining, self._offer_bound):
                    return

    def _divide(self, columns: list[Column], seconds: float, on_bound: Callable[[float], None]) -> bool:
        """Returns whether the model's best division costs more than it was priced at."""
        if not self._search.can_run(PARTITION):
            return False
        unit = min(unit_for(np.array([self.cost])), 1.0)
        search, model = self._search, Partition(self._sizing, columns, self._ended, unit)
        chosen = set(groups_of(self.best).items())
        seconds = min(seconds, search.remaining)
        outcome = mip.solve(
            model,
            mip.Settings(
                solver_for(search, "highs"), min(seconds, search.remaining), 0.9 * search.options.gap, warn=search.warn
            ),
            start={used: float(column in chosen) for column, used in model.used.items()},
            should_stop=self._ended,
            on_solution=lambda values: self.offer(model.attachment(values)),
            on_bound=lambda bound: on_bound(bound * unit),
        )
        if outcome.values is None or outcome.objective is None:
            return False
        return self.offer(model.attachment(outcome.values)) > outcome.objective * unit * (1 + 1e-9) + 3e-9
