"""A plan's budgets as the counters that a walk along a chain of operations must keep."""

import graphlib
import itertools
from collections import Counter
from dataclasses import dataclass

from app.planning.shop.schema import ShopPlan
from app.planning.shop.times import times_of


@dataclass(frozen=True)
class Budgets:
    """A state gives each counter the number of late operations that it still allows."""

    limits: tuple[int, ...]
    """The highest value of each counter. The first is the plan's own budget, and stays at 0 if there is none."""
    counters: dict[str, tuple[int, ...]]
    """Those that a late operation uses up, for each machine on which one can be late."""
    refills: dict[str, int]
    """Where no chain returns to a machine, all share the last counter. This is each machine's value for it."""

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(limit + 1 for limit in self.limits)


def has_budget(plan: ShopPlan) -> bool:
    return plan.budget > 0 or any(machine.budget for machine in plan.machines)


def budgets_of(plan: ShopPlan) -> Budgets:
    """A budget that cannot be used up gets no counter, or a shorter one."""
    operations = [operation for job in plan.jobs for operation in job.operations]
    work = times_of(plan).work
    risky = [[o.machine for o in each.options if o.deviation and work(each, o)[1]] for each in operations]
    at_risk = Counter(itertools.chain.from_iterable(risky))
    total = min(plan.budget, sum(map(bool, risky)))
    shared = (0,) if total else ()
    counters, own = dict[str, tuple[int, ...]](), dict[str, int]()
    for machine in plan.machines:
        allowed = total if machine.budget is None else machine.budget
        if allowed and at_risk[machine.id]:
            counters[machine.id] = shared
            if allowed < min(at_risk[machine.id], total or at_risk[machine.id]):
                own[machine.id] = allowed
    if len(own) > 1 and _is_one_way(plan):
        return Budgets((total, max(own.values())), counters | dict.fromkeys(own, (*shared, 1)), own)
    separate = {machine: (*shared, k) for k, machine in enumerate(own, start=1)}
    return Budgets((total, *own.values()), counters | separate, {})


def _is_one_way(plan: ShopPlan) -> bool:
    """Whether the machines can be lined up so that every job only moves forward, as in a flow shop."""
    feeders: dict[str, set[str]] = {machine.id: set() for machine in plan.machines}
    routes = {job.id: [{option.machine for option in each.options} for each in job.operations] for job in plan.jobs}
    for job in plan.jobs:
        parts = {machine for name in job.after for machine in routes[name][-1]}
        for before, after in itertools.pairwise([parts, *routes[job.id]]):
            for machine in after:
                feeders[machine] |= before - {machine}
    try:
        graphlib.TopologicalSorter(feeders).prepare()
    except graphlib.CycleError:
        return False
    return True
