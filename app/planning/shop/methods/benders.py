"""Logic-based Benders (Juvin 2023, chapter 3): a master chooses the machines, and a job shop is solved for each choice.

The master knows only the length of each job and the load of each machine, so its bound holds with or without
preemption, setups and downtime. With x[o] = 1 for a chosen option, it minimises z subject to

    z >= least head + sum of duration[o] * x[o] + least tail    for a job, or a set of operations on one machine
    z >= the bound of the job shop                              if all the options of an earlier choice are kept
"""

import itertools
import time

import numpy as np
from ortools.sat.python.cp_model import LinearExpr

from app.planning.shop.clock import Ints
from app.planning.shop.methods import BENDERS
from app.planning.shop.methods.bounds import bottlenecks, levels, reach_of
from app.planning.shop.methods.exact import solve_model
from app.planning.shop.methods.formulation.goals import Goal, highest_value, horizon_of
from app.planning.shop.methods.formulation.model import Assignment
from app.planning.shop.methods.formulation.work import choose_one_machine
from app.planning.shop.methods.incumbent import SharedIncumbent
from app.planning.shop.methods.instance import NEVER
from app.planning.shop.methods.local_search.restarts import LocalSearch
from app.planning.solvers import cp_sat

MOST_TERMS = 100_000
"""The most terms in the master's load rows. Beyond that, only a spread of the heads and tails gets rows."""


class Master(Assignment):
    def __init__(self, incumbent: SharedIncumbent, terms: int = MOST_TERMS) -> None:
        super().__init__(incumbent.shop, incumbent.shop.options, incumbent.done)
        self.incumbent, self.reach = incumbent, reach_of(self.shop, self.choices)
        self.value = self.number(int(incumbent.bound), highest_value(self.shop, horizon_of(self.shop, incumbent.value)))
        self.cp.minimize(self.value)
        choose_one_machine(self)
        self._finish_each_job()
        spread = max(1, int((terms / len(self.machine)) ** 0.5))
        for machine, queue in enumerate(self.queues):
            if counted := [(v, o) for v, o in queue if self.reach.tail[v] > NEVER // 2]:
                self._carry_the_load(counted, spread)
                self._absorb_late_work(machine, counted)

    def _work(self, options: list[int]) -> LinearExpr:
        return LinearExpr.weighted_sum([self.chosen.get(o, 1) for o in options], [self.duration[o] for o in options])

    def _finish_each_job(self) -> None:
        for chain in self.shop.chains:
            if (delivery := int(self.shop.tables.delivery[chain[-1]])) > NEVER:
                work = self._work([o for v in chain for o in self.choices[v]])
                self.require(self.value >= int(self.reach.head[chain[0]]) + work + delivery)

    def _carry_the_load(self, queue: list[tuple[int, int]], spread: int) -> None:
        """Operations with at least some head and some tail need those, and their work in between (eq. 3.10)."""
        operations, options = np.array(queue).T
        heads, tails = self.reach.head[operations], self.reach.tail[operations]
        sets = ((heads >= a) & (tails >= b) for a, b in itertools.product(levels(heads, spread), levels(tails, spread)))
        rows = {(int(heads[each].min()), int(tails[each].min())): each for each in sets if each.any()}
        for (head, tail), members in rows.items():
            self.require(self.value >= head + self._work(options[members].tolist()) + tail)

    def _absorb_late_work(self, machine: int, queue: list[tuple[int, int]]) -> None:
        """The sum of the k largest deviations is the least, over all levels, of k times a level plus the excesses."""
        largest = max(self.deviation[o] for _, o in queue)
        if not largest:
            return
        level, excesses = self.number(0, largest), [self.number(0, self.deviation[o]) for _, o in queue]
        for (_, o), excess in zip(queue, excesses, strict=True):
            self.require(level + excess >= self.deviation[o] * self.chosen.get(o, 1))
        operations = [v for v, _ in queue]
        ends = int(self.reach.head[operations].min() + self.reach.tail[operations].min())
        late = min(self.shop.allowance(machine), len(queue)) * level + sum(excesses)
        self.require(self.value >= ends + self._work([o for _, o in queue]) + late)

    def choose(self, seconds: float, threads: int) -> Ints | None:
        """Raise the bound, and return a choice of options that might beat the incumbent's, if one is found."""
        incumbent, found = self.incumbent, list[list[int]]()
        goal, incumbent.search.solver = Goal(1.0, incumbent.value), "cp_sat"
        self.require(self.value < int(goal.to_beat))
        self.require(self.value >= int(incumbent.bound))

        def raise_bound(proved: float) -> None:
            incumbent.offer_bound(goal.bound(proved), BENDERS)

        settings = cp_sat.Settings(
            min(seconds, incumbent.search.remaining), threads, incumbent.search.options.seed, True
        )
        outcome = cp_sat.minimize(
            self.cp, settings, incumbent.done, lambda v: found.append(self.options_in(v)), raise_bound
        )
        raise_bound(outcome.bound)
        return np.array(found[-1]) if found else None

    def cut(self, options: list[int], bound: float) -> None:
        """While all these options stay chosen, no schedule is below this."""
        self.require(self.value >= int(bound), self.if_chosen(*options))

    def screen(self, options: list[int]) -> bool:
        """Cut off a choice that overloads a machine, along with all that treat the same jobs alike (eq. 3.15)."""
        shop, choices, passed = self.shop, [[o] for o in options], True
        for bound, members in bottlenecks(shop, choices, reach_of(shop, choices)):
            if bound >= self.incumbent.value:
                jobs = shop.job if len(shop.tables.link) else shop.job[members]  # heads and tails then pass other jobs
                self.cut([options[v] for job in np.unique(jobs) for v in shop.chains[job]], bound)
                passed = False
        return passed


def decompose(incumbent: SharedIncumbent, seconds: float, threads: int) -> None:
    """The incumbent has a valid schedule. A solve that is cut short gives only what it proved; the next gets longer."""
    master, deadline, patience = Master(incumbent), time.monotonic() + seconds, seconds / 20
    searcher_numbers = itertools.count(incumbent.search.threads)
    while not incumbent.done() and (left := deadline - time.monotonic()) > 0:
        if (choice := master.choose(min(patience, left), threads)) is None:
            patience *= 2
        elif master.screen(options := choice.tolist()) and not incumbent.done():
            found = solve_model(
                incumbent, min(patience, deadline - time.monotonic()), threads, choices=[[o] for o in options]
            )
            master.cut(options, found.bound)
            if not found.complete:  # the next one is far easier with a good schedule to beat
                searcher = LocalSearch(incumbent, next(searcher_numbers))
                searcher.try_first(choice)
                searcher.run(min(patience, deadline - time.monotonic()))
                patience *= 1.5
