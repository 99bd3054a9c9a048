"""The search for plans: ever longer anneals from scratch, then anneals of a few periods of the best plan."""

import math
import threading
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from app.planning.lot_sizing.instance import Floats, Instance, Ints
from app.planning.lot_sizing.model_runs import LotSearch
from app.planning.lot_sizing.plant import Plant
from app.planning.lot_sizing.search.annealer import Annealer, Candidate
from app.planning.lot_sizing.search.booking import Booker
from app.planning.lot_sizing.search.schedule import new_schedule, to_solution

FIRST_SWEEPS = 4
"""A sweep is as many moves as there are possible runs."""

GROWTH = 4
"""Each anneal from scratch is this many times as long as the one before."""

MOST_SWEEPS = 3000
LONG_SHARE = 0.8
"""Of the time left, for the last anneal from scratch."""

WINDOW_PERIODS, WINDOW_SWEEPS, WINDOW_WARMTH = 6, 300, 0.7
"""On average."""


class Leader:
    """The cheapest schedule that any thread has found, with penalties while it breaks rules."""

    def __init__(self, search: LotSearch, instance: Instance, plant: Plant) -> None:
        self.search, self.instance, self.plant = search, instance, plant
        self.scarcity: Floats = np.zeros(plant.cell.shape)
        """What time is worth beyond its cost, once the bound knows."""
        self._lock = threading.Lock()
        self._adopted = math.inf
        annealer = self.annealer(0)
        starts = [[]] if search.start is None else [instance.lots(search.start.runs), []]
        completed = (annealer.complete(new_schedule(instance, plant, lots)) for lots in starts)
        self._best = min(completed, key=lambda candidate: candidate.cost)
        self._offer(self._best)

    def annealer(self, number: int) -> Annealer:
        search = self.search
        seed = [search.options.seed, number]
        return Annealer(self.instance, self.plant, seed, lambda: 0.0 if search.proved else search.remaining)

    def propose(self, candidate: Candidate) -> None:
        with self._lock:
            if candidate.cost >= self._best.cost - 1e-9 * abs(candidate.cost):
                return
            self._best = candidate
        self._offer(candidate)

    def _offer(self, candidate: Candidate) -> None:
        if candidate.cost < self.search.objective or self.search.best is None:
            self.search.offer(to_solution(self.instance, self.plant, candidate.schedule))

    def best(self, annealer: Annealer) -> Candidate:
        """Takes in a better plan that came from elsewhere."""
        found = self.search.best
        if found is not None and found.objective < min(self._best.cost * (1 - 1e-6), self._adopted):
            self._adopted = found.objective
            schedule = new_schedule(self.instance, self.plant, self.instance.lots(found.solution.runs))
            self.propose(replace(self._best, schedule=schedule, cost=annealer.cost(schedule)))
        return self._best


class Episodes:
    """One thread's part of the search. Create it in that thread."""

    def __init__(self, leader: Leader, number: int) -> None:
        self._leader, self._search = leader, leader.search
        self._annealer = leader.annealer(number + 1)
        self._slotted = leader.plant.cell["slot_length"][leader.plant.product["line"], 0] > 0
        self._booker = Booker(self._annealer)
        self._sweeps = float(FIRST_SWEEPS)
        self._finishing = 0.0  # seconds that the last sizing and descent took
        self._sweep_seconds = 0.0
        self._long_done = False

    def run(self, until: Callable[[], bool] = lambda: False) -> None:
        while len(self._annealer.free) and not (self._search.should_stop() or until()):
            self.next()

    def next(self) -> None:
        if self._slotted.mean() > 0.5 and self._sweeps > FIRST_SWEEPS:
            self._rebook()
            self._anneal_window()
        elif not self._long_done:
            self._anneal_afresh()
        elif self._slotted.any() and self._annealer.random.random() < self._slotted.mean():
            self._rebook()
        else:
            self._anneal_window()

    @property
    def _seconds(self) -> float:
        """The longest that an episode may anneal for and still be finished in time."""
        return max(self._search.remaining - 1.5 * self._finishing - 0.1, self._search.remaining / 4)

    def _anneal_afresh(self) -> None:
        annealer, search, sweeps = self._annealer, self._search, self._sweeps
        seconds = LONG_SHARE * self._seconds
        if GROWTH * sweeps * self._sweep_seconds > seconds or sweeps >= MOST_SWEEPS:
            sweeps, self._long_done = MOST_SWEEPS, True
        start, began = self._leader.best(annealer), search.elapsed
        if self._leader.scarcity.any():
            start = replace(start, scarcity=self._leader.scarcity)
        draft = annealer.cool(start, annealer.free, sweeps, 1.0, seconds)
        self._sweep_seconds = (search.elapsed - began) / sweeps
        self._sweeps *= GROWTH
        self._finish(draft, annealer.free)

    def _anneal_window(self) -> None:
        annealer, periods = self._annealer, self._leader.instance.periods
        random, period = annealer.random, annealer.free % periods
        middle, reach = random.choice(period), random.uniform(0.25, 0.75) * WINDOW_PERIODS
        inside = abs(period - middle - random.uniform(-0.5, 0.5)) <= reach
        region, start = annealer.free[inside], self._leader.best(annealer)
        sweeps = WINDOW_SWEEPS if self._long_done else FIRST_SWEEPS
        draft = annealer.cool(start, region, sweeps, WINDOW_WARMTH * random.uniform(0.6, 1.4), self._seconds)
        self._finish(draft, region)

    def _rebook(self) -> None:
        start = self._leader.best(self._annealer)
        if self._sweeps == FIRST_SWEEPS * GROWTH and self._leader.scarcity.any():
            start = replace(start, scarcity=self._leader.scarcity)
        rounds = min(round(self._sweeps / 8) - 2, 12)
        self._sweeps = min(self._sweeps * GROWTH, MOST_SWEEPS)
        self._finish(self._booker.rebook(start, rounds, self._seconds), self._annealer.free, keep_slots=True)

    def _finish(self, draft: Candidate, region: Ints, *, keep_slots: bool = False) -> Candidate:
        began = self._search.elapsed
        finished = self._annealer.finish(draft, region, keep_slots=keep_slots)
        self._leader.propose(finished)
        self._finishing = self._search.elapsed - began
        return finished
