"""Large neighbourhood search with CP-SAT, for shops whose operations are placed from a list.

Some operations are set free: those of a stretch of time, or of a few jobs. The others keep their machines and their
order on them, and each still follows the one that last freed its resource. Their times may shift. The model then looks
for a schedule that is no worse. Unlike a list, it can put work off, which a tight `max_wait` often rewards.
"""

import itertools
import time
from bisect import bisect_right
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from app.planning.shop.methods.exact import model_size, run_model
from app.planning.shop.methods.formulation import add_rules
from app.planning.shop.methods.formulation.goals import horizon_of, minimize_objective
from app.planning.shop.methods.formulation.model import ShopModel
from app.planning.shop.methods.incumbent import SharedIncumbent
from app.planning.shop.methods.instance import Placement, Schedule
from app.planning.shop.methods.local_search.timing import timed


class NeighbourhoodParameters(NamedTuple):
    first_size: float = 35  # operations that are set free
    growth: float = 1.08  # of that size after a solve that ends with a proof; it shrinks as much after any other
    seconds: float = 0.3  # for one solve of up to 500 operations; longer ones search further, and fewer are tried
    patience: int = 20  # each time that so many solves gain nothing, they get those seconds once more
    largest_model: int = 30_000  # constraints; a larger model takes too long to build for every solve


PARAMETERS = NeighbourhoodParameters()


class Neighbourhoods:
    def __init__(self, incumbent: SharedIncumbent) -> None:
        self.incumbent, self.shop, self.current = incumbent, incumbent.shop, incumbent.schedule
        self.random = np.random.default_rng(incumbent.search.options.seed)
        self.failures = 0
        self.sizes = {self._stretch_of_time: PARAMETERS.first_size, self._few_jobs: PARAMETERS.first_size}

    def search(self, seconds: float) -> None:
        """The incumbent has a valid schedule. One of equal value replaces the current one, so the search moves on."""
        incumbent, shop, deadline = self.incumbent, self.shop, time.monotonic() + seconds
        if model_size(shop, 1, incumbent.value) > PARAMETERS.largest_model:
            return
        for choose in itertools.cycle(self.sizes):
            if incumbent.done() or time.monotonic() >= deadline:
                return
            if incumbent.score < timed(shop, self.current)[0]:
                self.current = incumbent.schedule
            assert self.current.placement is not None
            is_proved = self._solve(choose(self.current.placement, round(self.sizes[choose])), self.current.placement)
            size = self.sizes[choose] * (PARAMETERS.growth if is_proved else 1 / PARAMETERS.growth)
            self.sizes[choose] = min(max(size, 2), shop.size)

    def _stretch_of_time(self, placement: Placement, size: int) -> NDArray[np.bool_]:
        rank = np.argsort(np.argsort(placement.start + placement.end))
        first = np.clip(self.random.integers(self.shop.size) - size // 2, 0, max(0, self.shop.size - size))
        return np.asarray((first <= rank) & (rank < first + size))

    def _few_jobs(self, placement: Placement, size: int) -> NDArray[np.bool_]:
        """Jobs that run at about the same time are the likelier."""
        chains, random = self.shop.chains, self.random
        middles = np.array([placement.start[chain[0]] + placement.end[chain[-1]] for chain in chains])
        distance = np.argsort(np.argsort(abs(middles - random.choice(middles)))) + 5
        jobs = np.argsort(distance * random.random(len(chains)))[: max(1, round(size * len(chains) / self.shop.size))]
        return np.isin(self.shop.job, jobs)

    def _solve(self, free: NDArray[np.bool_], placement: Placement) -> bool:
        """Whether the neighbourhood was searched to its end."""
        incumbent, shop, score = self.incumbent, self.shop, timed(self.shop, self.current)[0]
        choices = [
            own if is_free else [int(o)]
            for own, is_free, o in zip(shop.options, free, self.current.option, strict=True)
        ]
        model = add_rules(ShopModel(shop, choices, None, horizon_of(shop, score.value + 1), incumbent.done))
        _keep_orders(model, self.current, placement, free)
        goal = minimize_objective(model, incumbent.bound, score.value + 1)
        seconds = PARAMETERS.seconds * max(1, shop.size / 500) * (1 + self.failures // PARAMETERS.patience)
        found = run_model(incumbent, model, goal, seconds, 1, lambda _: None)
        self.failures = 0 if incumbent.score < score else self.failures + 1
        if found.schedule is not None and timed(shop, found.schedule)[0] <= score:
            self.current = found.schedule
        return found.complete


def _keep_orders(model: ShopModel, schedule: Schedule, placement: Placement, free: NDArray[np.bool_]) -> None:
    shop, layer, start, end = model.shop, model.layers[0], placement.start.tolist(), placement.end.tolist()
    last: dict[int, int] = {}
    holders: list[list[int]] = [[] for _ in shop.counts]
    for v in sorted(np.flatnonzero(~free).tolist(), key=lambda v: (end[v], start[v])):
        machine = model.machine[schedule.option[v]]
        before = {last[machine]} if machine in last else set()
        for r, _ in shop.uses[v]:
            if k := bisect_right(holders[r], start[v], key=end.__getitem__):
                before.add(holders[r].pop(k - 1))
            holders[r].append(v)
        for u in before:
            model.require(layer.start[v] >= layer.end[u])
        last[machine] = v
