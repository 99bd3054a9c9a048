"""The method `genetic`: the genetic algorithm of the VIF thesis (§5.1, Algorithm 7), as a baseline.

A chromosome is a plan's runs, with their quantities and their order. Each generation keeps its best plans, and fills up
with crossovers by periods or by items, and with mutations that exchange two runs of a sequence. The thesis leaves the
details to another work. Here parents win a tournament of two, and each child is repaired as a job's start is.
"""

from operator import attrgetter
from typing import NamedTuple

import numpy as np

from app.planning.lot_sizing.methods.annealing.annealer import Candidate
from app.planning.lot_sizing.methods.annealing.incumbent import SharedIncumbent
from app.planning.lot_sizing.methods.annealing.schedule import lots_of, new_schedule
from app.planning.lot_sizing.methods.instance import Instance, Lot
from app.planning.lot_sizing.methods.mip.model_runs import LotSearch
from app.planning.lot_sizing.methods.mip.shortfalls import explain_if_infeasible


class GeneticParameters(NamedTuple):
    population: int = 30  # a larger one keeps more variety, and takes longer to improve
    elite: int = 10  # the best plans, which pass to the next generation unchanged
    renewal: int = 10  # after this many generations without a better plan, all but the elite are drawn afresh
    patience: int = 200  # after this many, the method ends


GENETIC = GeneticParameters()


def solve(search: LotSearch, instance: Instance) -> None:
    breeder = _Breeder(SharedIncumbent(search, instance))
    if search.options.work_limit is None:
        explain_if_infeasible(search, instance)
    population, idle = [breeder.best], 0
    while search.left > 0 and idle < GENETIC.patience:
        parents, population = population, population[: GENETIC.elite]
        renewing = len(parents) == 1 or idle % GENETIC.renewal == GENETIC.renewal - 1
        while len(population) < GENETIC.population and search.left > 0:
            if renewing:
                population.append(breeder.drawn())
            else:
                population += [breeder.crossover(parents), breeder.mutation(parents)]
        population.sort(key=attrgetter("cost"))
        idle = 0 if population[0].beats(parents[0]) else idle + 1


class _Breeder:
    """Makes plans from parents that are sorted by cost, and offers each to the incumbent."""

    def __init__(self, incumbent: SharedIncumbent) -> None:
        self._incumbent, self._instance, self._annealer = incumbent, incumbent.instance, incumbent.annealer(1)
        self._random = self._annealer.random
        self.best = incumbent.best(self._annealer)

    def drawn(self) -> Candidate:
        return self._repaired([])

    def crossover(self, parents: list[Candidate]) -> Candidate:
        shape = len(self._instance.plan.items), self._instance.periods
        by_items = self._random.random((shape[0], 1)) < 0.5
        by_periods = np.arange(shape[1]) < self._random.integers(shape[1] + 1)
        from_first = np.broadcast_to(by_items if self._random.random() < 0.5 else by_periods, shape)
        from_first = from_first[self._instance.products.item]
        lots = [lot for lot in self._chosen(parents) if from_first[lot.product, lot.period]]
        return self._repaired(lots + [lot for lot in self._chosen(parents) if not from_first[lot.product, lot.period]])

    def mutation(self, parents: list[Candidate]) -> Candidate:
        if lots := self._chosen(parents):
            line, one = self._instance.products.line, self._random.integers(len(lots))
            cells = np.array([(line[lot.product], lot.period) for lot in lots])
            other = self._random.choice(np.flatnonzero((cells == cells[one]).all(axis=1)))
            lots[one], lots[other] = lots[other], lots[one]
        return self._repaired(lots)

    def _chosen(self, parents: list[Candidate]) -> list[Lot]:
        return lots_of(parents[self._random.integers(len(parents), size=2).min()].schedule)

    def _repaired(self, lots: list[Lot]) -> Candidate:
        child = self._annealer.complete(new_schedule(self._instance, self._incumbent.data, lots), shuffled=True)
        self._incumbent.propose(child)
        return child
