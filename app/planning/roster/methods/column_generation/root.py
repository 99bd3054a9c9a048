"""Column generation on the whole plan, which gives the bound, the prices that parts start from, and whole dives."""

import copy
import math

import numpy as np

from app.planning.roster.methods.column_generation.job import RosterJob
from app.planning.roster.methods.column_generation.parameters import DIVING, PRICING, ROOT
from app.planning.roster.methods.column_generation.repair import repair
from app.planning.roster.methods.column_generation.side_rows import (
    needs_side_rows,
    with_side_rows,
    without_limits,
)
from app.planning.roster.methods.column_generation.subproblem import Subproblem


def first_roots(job: RosterJob, rng: np.random.Generator) -> list["Root"]:
    """Solve the whole plan's masters, and dive from the last.

    One with side rows comes first if the table leaves resources to multipliers. It is the only one if exact pricing
    would take too long.
    """
    search, roots = job.search, list[Root]()
    until = search.pace.spent + ROOT.share * search.left
    spare = ROOT.share * search.left / _exact_work(job, rng)
    if spare > ROOT.spare_for_wide_beam:
        job.whole.width = PRICING.widths[1]
    if needs_side_rows(job.net):
        alone = job.whole.days >= ROOT.shortest_relaxed and spare < 1
        roots.append(Root(job, rng, relaxed=True, alone=alone))
        roots[0].solve(until if alone else until - (1 - ROOT.relaxed_share) * (until - search.pace.spent))
    if not (roots and roots[0].alone):
        roots.append(Root(job, rng, relaxed=False, alone=not roots))
        roots[-1].solve(until)
    roots[-1].dive(job.penalties[len(job.penalties) // 2], 0.0)
    return roots


def _exact_work(job: RosterJob, rng: np.random.Generator) -> float:
    """An estimate of what the master would take with exact pricing, from a few people."""
    whole, before = job.whole, job.whole.work
    prices, sample = job.demand.clip(job.scale * rng.random(job.prices.shape)), range(0, whole.people, 8)
    for person in sample:
        whole.cheapest(person, prices, whole.width)
        whole.go_on()
    return float((whole.work - before) / len(sample) * whole.people * ROOT.rounds_for_each_day * whole.days)


class Root:
    """The columns of a `relaxed` one may pass the limits on totals, which it holds as side rows."""

    def __init__(self, job: RosterJob, rng: np.random.Generator, *, relaxed: bool, alone: bool) -> None:
        self._job, self._rng, self.relaxed, self.alone = job, rng, relaxed, alone
        self._bound, self._width = -np.inf, 1 if relaxed and alone else 16
        self._tables = [] if relaxed else list(PRICING.larger_tables)
        self._round = 0.0  # the length of the last one, on the search's clock
        self._own = Subproblem(without_limits(job.net), job.demand, job.scale, job.spend) if relaxed else job.whole
        roster = job.roster
        self._master = self._own.master(roster, job.prices, int(rng.integers(2**62)))
        if relaxed:
            self._master = with_side_rows(self._master, job.net, roster, job.scale)
        self.dive_work = 0.0
        """Of the last one."""
        self.bound_work = 0.0
        """Of `refine`. It counts more while another root has the better bound."""

    @property
    def _work(self) -> float:
        return self._job.whole.work + self._own.work * self.relaxed

    def solve(self, until: float) -> None:
        """Generate columns until the bound stops rising, or the search's clock shows `until`."""
        job = self._job
        for penalty in job.penalties:
            self._converge(penalty * (ROOT.relaxed_penalty if self.relaxed else 1), until)
            self._width = min(self._width * (4 if self.relaxed and not self.alone else 1), PRICING.widest_beam)
        self._try_larger_table(ROOT.wide_gap, until)

    def refine(self) -> float:
        """Try for a higher bound: with prices that move less, a wider beam, then a larger table. Returns the work."""
        job, before = self._job, self._work
        until = job.search.pace.spent + ROOT.share / 3 * job.search.left
        self._width = min(2 * self._width, PRICING.widest_beam)
        self._converge(float(self._rng.choice(job.penalties[-2:]) * self._rng.choice([1, 0.3, 0.1])), until)
        if self._width > 32:
            self._try_larger_table(ROOT.open_gap, until)
        self.bound_work += (self._work - before) * (1 if self._bound >= job.bound else ROOT.lagging_factor)
        return self._work - before

    def dive(self, penalty: float, noise: float) -> float:
        """It is made quick enough to end in time. Returns the gain."""
        job, whole, before = self._job, self._job.whole, self._work
        master = copy.deepcopy(self._master)
        master.random[0] = self._rng.integers(2**62)
        rounds = max(ROOT.fewest_dive_rounds, ROOT.dive_share * job.search.left / max(self._round, 1e-9))
        growth = max(self._rng.uniform(*DIVING.growth), math.pow(DIVING.hurry / DIVING.first_strength, 1.3 / rounds))
        roster, gain = self._own.dive(master, penalty, growth, noise, self._rng), 0.0
        if not self.relaxed or repair(job, roster):
            whole.descend(roster, 1 if self.relaxed else 3)
            gain = job.propose(roster, whole.costs(roster))
        self.dive_work = self._work - before
        return gain

    def _converge(self, penalty: float, until: float) -> None:
        idle = 0
        while idle < 2 and self._job.search.pace.spent < until and self._own.go_on():
            idle = 0 if self._advance(penalty, until) else idle + 1

    def _advance(self, penalty: float, until: float) -> bool:
        """Some rounds, then a bound. Returns whether there is more to gain."""
        job, pace, settled = self._job, self._job.search.pace, False
        for _ in range(ROOT.rounds_between_bounds * (1 + self.relaxed)):
            if (started := pace.spent) < until and self._own.go_on():
                settled = self._own.generate(self._master, penalty)
                self._round = pace.spent - started
        if self.relaxed:
            job.net.resources["multiplier"] = self._own.net.resources["multiplier"] * (job.net.resources["stride"] == 0)
        prices = self._master.centre[: job.prices.size].reshape(job.prices.shape).copy()
        before, bound = self._bound, job.whole.bound(prices, self._width)
        self._bound = max(before, bound)
        job.offer_bound(bound, prices)
        far = not settled and job.bound < 0.9 * self._value()
        return far or bound - before > ROOT.useful_rise * abs(bound)

    def _try_larger_table(self, gap: float, until: float) -> None:
        """If the bound is further than this share below the master's value. The table stays only if it helps."""
        job, before = self._job, self._job.bound
        if self._tables and job.search.pace.spent < until and before < (1 - gap) * self._value():
            cells = job.whole.cells
            job.whole.size_table((self._tables.pop(0),) * 2)
            self._converge(job.penalties[len(job.penalties) // 2], until)
            if job.bound <= before:
                job.whole.size_table(cells)

    def _value(self) -> float:
        """The Lagrangian at the master's weights and prices, which nears its optimum long before its cost does."""
        master = self._master
        used = np.arange(DIVING.columns) < master.used[:, None]
        return float((master.cost * master.weight)[used].sum() + master.prices @ (master.wanted - master.cover))
