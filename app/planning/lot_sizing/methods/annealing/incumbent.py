"""The incumbent: the best schedule so far, shared by the threads of a search."""

import math
import threading
from dataclasses import replace

import numpy as np

from app.planning.lot_sizing.methods.annealing.annealer import Annealer, Candidate
from app.planning.lot_sizing.methods.annealing.schedule import new_schedule, to_solution
from app.planning.lot_sizing.methods.instance import Floats, Instance
from app.planning.lot_sizing.methods.mip.model_runs import LotSearch
from app.planning.lot_sizing.methods.problem_data import pack


class SharedIncumbent:
    """The cheapest schedule that any thread has found, with penalties while it breaks rules."""

    def __init__(self, search: LotSearch, instance: Instance) -> None:
        data = pack(instance)
        self.search, self.instance, self.data = search, instance, data
        self.multiplier: Floats = np.zeros(data.cell.shape)
        """The bound's Lagrange multipliers of line time, by line and period; zero until it has any."""
        self._lock = threading.Lock()
        self._adopted = math.inf
        annealer = self.annealer(0)
        self._best = first = annealer.lot_for_lot(new_schedule(instance, data))
        self._offer(first)
        for lots in [[]] if search.start is None else [instance.lots(search.start.runs), []]:
            self.propose(annealer.complete(new_schedule(instance, data, lots)))
        if self._best is first:
            self.propose(annealer.complete(first.schedule.clone()))

    def annealer(self, number: int) -> Annealer:
        return Annealer(self.search, self.instance, self.data, number)

    def propose(self, candidate: Candidate) -> None:
        with self._lock:
            if not candidate.beats(self._best):
                return
            self._best = candidate
        self._offer(candidate)

    def _offer(self, candidate: Candidate) -> None:
        if candidate.cost < self.search.objective or self.search.best is None:
            self.search.offer(to_solution(self.instance, self.data, candidate.schedule))

    def best(self, annealer: Annealer) -> Candidate:
        """The incumbent, after adopting any better plan that another method gave the job."""
        found = self.search.best
        if found is not None and found.objective < min(self._best.cost * (1 - 1e-6), self._adopted):
            self._adopted = found.objective
            schedule = new_schedule(self.instance, self.data, self.instance.lots(found.solution.runs))
            self.propose(replace(self._best, schedule=schedule, cost=annealer.cost(schedule)))
        return self._best
