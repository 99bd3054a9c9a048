"""Solves many scenarios for the same regular shifts, on every thread that the job may use."""

import math
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass
from typing import Any

import numpy as np

from app.planning.core.search import Search
from app.planning.shifts.arrays import Floats, Indices
from app.planning.shifts.methods.formulation import solve_day_exactly
from app.planning.shifts.methods.instance import Instance
from app.planning.shifts.methods.recourse.day_model import DayModel, DenseEngine, HighsEngine
from app.planning.shifts.schema import DayActions, Evidence, ShiftsPlan, ShiftsSolution

ShiftsSearch = Search[ShiftsPlan, ShiftsSolution]
Engine = DenseEngine | HighsEngine
Expired = Callable[[], bool]

POLL_SECONDS = 0.02
SHORT = 1e-6
"""Fewer missing people than this are round-off."""


@dataclass(frozen=True)
class Relaxed:
    """Recourse that may be fractional, with a row for each scenario. A cost is NaN where time ran out."""

    cost: Floats
    prices: Floats
    missing: Floats


class Days:
    """Whole-number recourse for each scenario, as far as it is known."""

    def __init__(self, model: DayModel, demand: Floats) -> None:
        self.model, self.demand, count = model, demand, len(demand)
        self.cost, self.bound = np.full(count, math.inf), np.zeros(count)
        self.short = np.zeros(count, dtype=np.bool_)
        self.taken: list[tuple[Indices, Indices]] = [(np.zeros(0, np.int64), np.zeros(0, np.int64))] * count
        """The instance's columns in use, and their counts."""
        self.reached, self.polished = True, False
        """Whether time sufficed to look at every scenario, and whether the unproved ones have had their turn."""

    @classmethod
    def replaying(cls, instance: Instance, counts: Floats, evidence: Evidence) -> "Days":
        """The recourse that is stated in evidence which has passed the check."""
        days = cls(DayModel(instance, counts), instance.demand)
        places = {instance.action(j).model_dump_json(): k for k, j in enumerate(days.model.columns.tolist())}
        place = np.array([places.get(action.model_dump_json(), len(places)) for action in evidence.actions], np.int64)
        for s, day in enumerate(evidence.scenarios):
            days.keep(s, np.bincount(place[day.actions], day.counts, len(places) + 1)[:-1].astype(np.float64))
        return days

    def keep(self, s: int, values: Floats, even_if_dearer: bool = False) -> None:
        cost, missing = self.model.cost_of(values, self.demand[s])
        short = missing.max() > SHORT
        if (cost < self.cost[s] and not (self.model.mandatory and short and self._covered(s))) or even_if_dearer:
            used = np.flatnonzero(values)
            self.cost[s], self.short[s] = cost, short
            self.taken[s] = self.model.columns[used], values[used].astype(np.int64)

    def _covered(self, s: int) -> bool:
        return math.isfinite(self.cost[s]) and not self.short[s]

    @property
    def unproved(self) -> Indices:
        return np.flatnonzero(self.cost > self.bound + 1e-5)

    def solution(self, instance: Instance, counts: Floats) -> ShiftsSolution:
        used = np.zeros(len(instance.cost), dtype=np.bool_)
        used[np.concatenate([columns for columns, _ in self.taken])] = True
        position = np.cumsum(used) - 1
        days = [
            DayActions(actions=position[columns].tolist(), counts=people.tolist()) for columns, people in self.taken
        ]
        evidence = Evidence(
            actions=[instance.action(column) for column in np.flatnonzero(used).tolist()], scenarios=days
        )
        return ShiftsSolution(shifts=instance.shifts(counts), evidence=evidence)


class Recourse:
    def __init__(self, instance: Instance, search: ShiftsSearch) -> None:
        self.instance, self.search = instance, search

    def relax(self, model: DayModel, demand: Floats, expired: Expired) -> Relaxed:
        relaxed = Relaxed(np.full(len(demand), np.nan), np.zeros(demand.shape), np.zeros(len(demand)))

        def solve(engine: Engine, s: int) -> None:
            if engine.relax(demand[s], relaxed.prices[s]):
                relaxed.cost[s] = engine.objective
                if self.instance.mandatory:
                    relaxed.missing[s] = engine.values()[len(model.columns) :].sum()

        self.share(model, range(len(demand)), solve, expired)
        return relaxed

    def whole(self, counts: Floats, expired: Expired, attempts: int = 1) -> Days:
        """A scenario that time does not reach gets the earliest breaks and no help, which is valid but dear."""
        instance, model = self.instance, DayModel(self.instance, counts)
        days = Days(model, instance.demand)
        self.improve(days, attempts, expired)
        rows, first = np.unique(instance.link_row, return_index=True)
        earliest = len(instance.slots) + first[instance.equal[rows]]
        earliest = earliest[instance.owner[earliest] < instance.regular]
        idle = np.zeros(len(instance.cost))
        idle[earliest] = counts[instance.owner[earliest]]
        for s in np.flatnonzero(np.isinf(days.cost)).tolist():
            days.reached = False
            days.keep(s, idle[model.columns])
        return days

    def improve(self, days: Days, attempts: int, expired: Expired) -> None:
        """Search the unproved scenarios by branch-and-bound."""

        def solve(engine: Engine, s: int) -> None:
            if engine.relax(days.demand[s], np.zeros(days.model.periods)):
                days.bound[s] = max(days.bound[s], engine.objective)
                values, proved = engine.make_whole(attempts)
                if values is not None:
                    days.keep(s, values)
                if proved and values is not None:
                    days.bound[s] = days.model.cost_of(values, days.demand[s])[0]

        self.share(days.model, days.unproved.tolist(), solve, expired)

    def settle(
        self, days: Days, scenarios: Indices, expired: Expired, covered: bool = False, gap: float = 0.0
    ) -> list[int]:
        """Hand scenarios to the mixed-integer solver. With `covered`, returns those proved impossible to cover."""
        impossible = []

        def solve(_: Engine, s: int) -> None:
            values, bound = solve_day_exactly(
                self.search, self.instance, days.model, days.demand[s], expired, covered, gap
            )
            if values is not None:
                days.keep(s, values, even_if_dearer=covered and bool(days.short[s]))
            if bound == math.inf:
                impossible.append(s)
            else:
                days.bound[s] = max(days.bound[s], bound)

        self.share(days.model, scenarios.tolist(), solve, expired)
        return impossible

    def share(
        self, model: DayModel, scenarios: Sequence[int], solve: Callable[[Engine, int], Any], expired: Expired
    ) -> None:
        """Each scenario is solved from a cold start, so the answers do not depend on which thread takes it."""
        if not scenarios or expired():
            return
        halt, waiting = np.zeros(1, dtype=np.bool_), iter(scenarios)

        def work() -> None:
            engine = model.engine(halt)
            for s in waiting:
                if halt[0]:
                    return
                solve(engine, s)

        threads = min(self.search.threads, len(scenarios))
        with ThreadPoolExecutor(threads) as pool:
            workers = [pool.submit(work) for _ in range(threads)]
            try:
                while wait(workers, POLL_SECONDS).not_done and not expired():
                    pass
            finally:
                halt[0] = True
        for worker in workers:
            worker.result()
