"""What late operations do to a timetable. Each machine keeps its order, and everything starts as soon as it can."""

from collections.abc import Collection, Sequence

import numpy as np

from app.planning.shop.budgets import Budgets
from app.planning.shop.clock import Ints, Span
from app.planning.shop.evaluation.timetable import Step, Timetable

State = tuple[int, ...]


class LatestEnds:
    """The latest end of every operation, for each state of the budgets (C[v, g] in Juvin 2023, section 6.3.2).

    An end is set by one chain of operations, and rises with each start and duration on it, so this is exact.
    """

    def __init__(self, timetable: Timetable, budgets: Budgets) -> None:
        self._budgets = budgets
        self._ends: dict[Step, Ints] = {}
        for step in timetable.in_order:
            ready = np.full(budgets.shape, step.earliest, dtype=np.int64)
            for needed in step.needs:
                np.maximum(ready, self._handed_over(needed, step) + step.min_wait, out=ready)
            if (before := step.machine_before) is not None:
                np.maximum(ready, step.set_up_each(self._ends[before]), out=ready)
            ends = self._ends[step] = step.calendar.finish_each(ready, step.duration)
            if step.deviation and (counters := budgets.counters.get(step.machine)) is not None:
                used = tuple(slice(1, None) if k in counters else slice(None) for k in range(ready.ndim))
                left = tuple(slice(-1) if k in counters else slice(None) for k in range(ready.ndim))
                late = step.calendar.finish_each(ready[left], step.duration + step.deviation)
                np.maximum(ends[used], late, out=ends[used])

    def _handed_over(self, before: Step, step: Step) -> Ints:
        if self._budgets.refills and before.machine != step.machine:
            return self._ends[before][:, self._refilled(before, self._budgets.limits)[1], None]
        return self._ends[before]

    def _refilled(self, step: Step, state: State) -> State:
        return (state[0], self._budgets.refills.get(step.machine, 0)) if self._budgets.refills else state

    def by_budget(self, step: Step) -> Ints:
        """Its latest end for each value of the plan's own budget from 0."""
        by_own_budgets = np.moveaxis(self._ends[step], 0, -1)
        return np.asarray(by_own_budgets[self._refilled(step, self._budgets.limits)[1:]])

    def of(self, step: Step) -> int:
        return int(self.by_budget(step)[-1])

    def chain_to(self, last: Step) -> dict[Step, bool]:
        """The chain that sets its latest end, in order, and whether each operation on it is late."""
        chain: dict[Step, bool] = {}
        step: Step | None = last
        state = self._refilled(last, self._budgets.limits)
        while step is not None:
            ready, before, earlier = self._waits_for(step, state)
            chain[step] = step.calendar.finish(ready, step.duration) < self._ends[step][state]
            if chain[step]:
                counters = self._budgets.counters[step.machine]
                _, before, earlier = self._waits_for(step, tuple(n - (k in counters) for k, n in enumerate(state)))
            step, state = before, earlier
        return dict(reversed(chain.items()))

    def _waits_for(self, step: Step, state: State) -> tuple[int, Step | None, State]:
        causes: list[tuple[int, Step | None, State]] = []
        for needed in step.needs:
            earlier = state if needed.machine == step.machine else self._refilled(needed, state)
            causes.append((int(self._ends[needed][earlier]) + step.min_wait, needed, earlier))
        if (before := step.machine_before) is not None:
            causes.append((step.set_up(int(self._ends[before][state])), before, state))
        return max([*causes, (step.earliest, None, state)], key=lambda cause: cause[0])


def run(timetable: Timetable, late: Collection[Step], only_later: bool = False) -> dict[Step, Span]:
    """The start and end of every operation in one scenario. With `only_later`, none starts before its own `start`."""
    times: dict[Step, Span] = {}
    for step in timetable.in_order:
        ready = max(step.earliest, step.start if only_later else 0)
        for needed in step.needs:
            ready = max(ready, times[needed][1] + step.min_wait)
        if step.machine_before is not None:
            ready = max(ready, step.set_up(times[step.machine_before][1]))
        work = step.duration + (step.deviation if step in late else 0)
        times[step] = step.calendar.finish(ready, 0), step.calendar.finish(ready, work)
    return times


def ends_without_each(timetable: Timetable, late: Sequence[Step]) -> Ints:
    """Each job's end (rows) if all of `late` are late but one (columns)."""
    column, ends = {step: k for k, step in enumerate(late)}, dict[Step, Ints]()
    for step in timetable.in_order:
        ready = np.full(len(late), step.earliest, dtype=np.int64)
        for needed in step.needs:
            np.maximum(ready, ends[needed] + step.min_wait, out=ready)
        if step.machine_before is not None:
            np.maximum(ready, step.set_up_each(ends[step.machine_before]), out=ready)
        ends[step] = step.calendar.finish_each(ready, step.duration + (step.deviation if step in column else 0))
        if step in column:
            ends[step][column[step]] = step.calendar.finish(int(ready[column[step]]), step.duration)
    return np.array([ends[step] for step in timetable.last_steps])
