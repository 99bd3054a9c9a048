"""A shop and a schedule as the methods see them: arrays of whole ticks."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from app.planning.shop.budgets import Budgets
from app.planning.shop.clock import MILLION, Calendar, Ints
from app.planning.shop.schema import ShopPlan

NEVER = -(2**60)
"""The delivery of an operation whose end does not count."""
NO_LIMIT = 2**60


class Tables(NamedTuple):
    """What kernels read. The n operations are numbered job by job, and n itself stands for none."""

    job_before: Ints
    job_after: Ints
    release: Ints
    """No earlier than the fixed start or, without one, than the present."""
    fixed: Ints
    """The fixed start, or -1."""
    delivery: Ints
    """Added to an operation's end to give its tardiness. For the makespan, all jobs are due at 0."""
    weight: NDArray[np.float64]
    family: Ints
    """That of operation n has the setups from each machine's `last_family`."""
    first_option: Ints
    machine: Ints
    """The machine of each option. `duration` and `deviation` also go by option."""
    duration: Ints
    deviation: Ints
    setup_table: Ints
    """Each machine's index in `setups`, where 0 is a table of zeros."""
    setups: Ints
    first_stretch: Ints
    """Where the stretches of each of `Shop.work_calendars` begin in `stops`, `resumes` and `worked`: see `Calendar`."""
    stops: Ints
    resumes: Ints
    worked: Ints
    spent: Ints
    """By machine and state of the budgets, the state left after a late operation, or -1. In state 0 none is late."""
    leaving: Ints
    """By machine and state, the state in which to read an end when a job moves on. The last is the full budget."""
    min_wait: Ints
    first_link: Ints
    """Where each operation's entries begin in `link`, which lists the last operations of the jobs that it is after."""
    link: Ints
    now: int
    summed: bool
    preemptive: bool
    route: int
    """The number of operations of each job in a permutation flow shop; otherwise 0."""


class Placement(NamedTuple):
    """The times of the operations, where they do not follow from the machines' orders."""

    start: Ints
    end: Ints
    missed: Ints
    """By how much each misses its fixed start or its `max_wait`."""


class Schedule(NamedTuple):
    """All that is decided. Each machine takes its operations in `order`, which also keeps the jobs' own orders and
    `after`.

    With preemption, an operation interrupts those that come later in `order`.
    """

    order: Ints
    option: Ints
    placement: Placement | None = None

    def copy(self) -> "Schedule":
        return Schedule(self.order.copy(), self.option.copy(), self.placement)


@dataclass(frozen=True)
class Shop:
    plan: ShopPlan
    tick: int
    """The unit of every time here, in millionths of the plan's unit."""
    tables: Tables
    job: Ints
    """The job of each operation."""
    chains: list[range]
    """The operations of each job."""
    calendars: list[Calendar]
    budgets: Budgets
    nominal: Ints
    """The duration of each option as the plan states it. That in `tables` may be padded."""
    needs: list[list[int]]
    """By operation, those that must end before it starts: the one before it, or the last of other jobs."""
    job_order: list[int]
    """Each job after those that it needs."""
    max_wait: Ints
    """`NO_LIMIT` without one."""
    uses: list[list[tuple[int, int]]]
    """By operation, each resource with how much of it, in the unit of its entry in `counts`."""
    counts: list[int]
    resource_calendars: list[Calendar]
    work_calendars: list[Calendar]
    """The machines' own, and then those of a machine and resources together."""
    calendar_of: Ints
    """Each option's index in `work_calendars`."""
    placed: bool
    """Whether schedules carry a `Placement`, and are made by placing operations from a list."""

    @property
    def size(self) -> int:
        return len(self.job)

    @property
    def states(self) -> int:
        return int(self.tables.spent.shape[1])

    @cached_property
    def options(self) -> list[range]:
        return [range(first, last) for first, last in itertools.pairwise(self.tables.first_option.tolist())]

    @property
    def flexible(self) -> bool:
        return len(self.tables.machine) > self.size

    @property
    def one_budget(self) -> bool:
        """Whether the states simply count late operations from 0, as they do without any budget."""
        return len(self.budgets.limits) == 1 and (self.states == 1 or self.budgets.limits[0] > 0)

    @cached_property
    def linked(self) -> bool:
        """Whether operations wait for more than their job and their machine, which not every search sees."""
        return self.placed or bool(len(self.tables.link) or self.tables.min_wait.any())

    @cached_property
    def followers(self) -> list[list[int]]:
        """The reverse of `needs`."""
        followers: list[list[int]] = [[] for _ in self.needs]
        for v, needs in enumerate(self.needs):
            for u in needs:
                followers[u].append(v)
        return followers

    @cached_property
    def pauses(self) -> list[int]:
        """By resource, the distinct downtimes in which some of its users free it while others may work; else 0."""
        calendars: list[set[Calendar]] = [set() for _ in self.counts]
        for uses, options in zip(self.uses, self.options, strict=True):
            for r, _ in uses:
                calendars[r].update(map(self.work_calendar, options))
        return [
            0 if resource.held_in_pauses or len(own) < 2 else len({span for each in own for span in each.downtime})
            for resource, own in zip(self.plan.resources, calendars, strict=True)
        ]

    def work_calendar(self, option: int) -> Calendar:
        return self.work_calendars[int(self.calendar_of[option])]

    def allowance(self, machine: int) -> int:
        """The most operations that can be late on a machine."""
        name, budgets = self.plan.machines[machine].id, self.budgets
        limits = [budgets.limits[k] for k in budgets.counters.get(name, ())]
        return min([*limits, budgets.refills.get(name, self.size)]) if name in budgets.counters else 0

    def setup(self, machine: int, before: int, after: int) -> int:
        tables = self.tables
        return int(tables.setups[tables.setup_table[machine], tables.family[before], tables.family[after]])

    def in_plan_units(self, value: float) -> float:
        """Rounded as a checked objective is."""
        return float(f"{value * self.tick / MILLION:.15g}") if self.tables.summed else value * self.tick / MILLION

    @cached_property
    def on_time(self) -> "Shop":
        certain = self.padded(0)
        return replace(certain, tables=certain.tables._replace(duration=self.nominal))

    def padded(self, share: float | NDArray[np.float64]) -> "Shop":
        """The shop without uncertainty in which every operation takes this share of its deviation, by option."""
        tables, (spent, leaving) = self.tables, states_of(self.plan, budgets := Budgets((0,), {}, {}))
        durations = tables.duration + np.floor(share * tables.deviation).astype(np.int64)
        certain = tables._replace(duration=durations, deviation=0 * durations, spent=spent, leaving=leaving)
        return replace(self, tables=certain, budgets=budgets)


def packed(lists: Sequence[Sequence[int]]) -> tuple[Ints, Ints]:
    """Where each list begins, and all their entries."""
    entries = np.fromiter(itertools.chain.from_iterable(lists), dtype=np.int64)
    return np.cumsum([0, *map(len, lists)]), entries


def states_of(plan: ShopPlan, budgets: Budgets) -> tuple[Ints, Ints]:
    """`Tables.spent` and `Tables.leaving`."""
    count = math.prod(budgets.shape)
    states, spent, leaving = np.arange(count), [], []
    levels = np.unravel_index(states, budgets.shape)
    for machine in plan.machines:
        counters = budgets.counters.get(machine.id)
        allowed, left = np.full(count, counters is not None), states
        for k in counters or ():
            allowed, left = allowed & (levels[k] > 0), left - math.prod(budgets.shape[k + 1 :])
        if machine.id in budgets.refills:
            allowed &= levels[1] <= budgets.refills[machine.id]
        spent.append(np.where(allowed, left, -1))
        leaving.append(states - levels[1] + budgets.refills.get(machine.id, 0) if budgets.refills else states)
    if not budgets.refills and () not in budgets.counters.values():
        return np.array(spent), np.array(leaving)
    # Here even the lowest state allows late operations, so one that allows none goes before it.
    shifted, first = np.where(np.array(spent) < 0, -1, np.array(spent) + 1), ((0, 0), (1, 0))
    return np.pad(shifted, first, constant_values=-1), np.pad(np.array(leaving) + 1, first)
