"""Column generation on the whole plan, which gives the bound, the prices that parts start from, and whole dives."""

import copy

import numpy as np

from app.planning.roster.methods.column_generation.job import RosterJob
from app.planning.roster.methods.column_generation.parameters import DIVING, PRICING

ROUNDS_BETWEEN_BOUNDS = 12
USEFUL_RISE = 5e-4
"""The master has converged when its bound rises by less than this share twice running, with every penalty."""


class Root:
    def __init__(self, job: RosterJob, rng: np.random.Generator) -> None:
        self._job, self._rng = job, rng
        self._master = job.whole.master(job.roster, job.prices, int(rng.integers(2**62)))
        self._bound, self._width = -np.inf, 16
        self.converged = False

    def converge(self, until: float) -> None:
        """Generate columns until the bound stops rising, or the search's clock shows `until`."""
        job = self._job
        for penalty in job.penalties:
            idle = 0
            while idle < 2:
                if job.search.pace.spent >= until or not job.whole.go_on():
                    return
                idle = 0 if self._advance(penalty, until) else idle + 1
        self.converged = True

    def _advance(self, penalty: float, until: float = np.inf) -> bool:
        """Some rounds, then a bound. Returns whether there is more to gain."""
        job, whole, settled = self._job, self._job.whole, False
        for _ in range(ROUNDS_BETWEEN_BOUNDS):
            if job.search.pace.spent < until and whole.go_on():
                settled = whole.generate(self._master, penalty, 1)
        prices = self._master.centre.reshape(job.prices.shape).copy()
        before, bound = self._bound, whole.bound(prices, self._width)
        if bound > before:
            self._bound, job.prices = bound, prices
            job.offer_bound(bound)
        far = not settled and bound < 0.9 * self._cost()
        return far or bound - before > USEFUL_RISE * abs(bound)

    def _cost(self) -> float:
        """Of the master's solution."""
        master = self._master
        used, short = np.arange(DIVING.columns) < master.used[:, None], master.wanted - master.cover
        cover = np.maximum(master.under_cost * short, -master.over_cost * short).sum()
        return float((master.cost * master.weight)[used].sum() + cover)

    def refine(self) -> None:
        """Try for a higher bound, with a wider beam and with prices that move less."""
        self._width = min(2 * self._width, PRICING.widest_beam)
        self._advance(self._job.penalties[-1] * float(self._rng.choice([1, 0.3, 0.1])))

    def dive(self, penalty: float) -> float:
        """Returns the gain."""
        job, whole = self._job, self._job.whole
        master = copy.deepcopy(self._master)
        master.random[0] = self._rng.integers(2**62)
        roster = whole.dive(master, penalty, self._rng.uniform(*DIVING.growth))
        whole.descend(roster, 3)
        return job.propose(roster, whole.costs(roster))
