"""A shop plan as arrays of whole ticks, a tick being the largest time that divides all of the plan's."""

import itertools
import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from app.planning.shop.budgets import Budgets, budgets_of
from app.planning.shop.clock import MILLION, Calendar, Ints, exact
from app.planning.shop.schema import MachineOption, ShopOperation, ShopPlan

NEVER = -(2**60)
"""The delivery of an operation whose end does not count."""


class Tables(NamedTuple):
    """What kernels read. The n operations are numbered job by job, and n itself stands for none."""

    job_before: Ints
    job_after: Ints
    release: Ints
    fixed: Ints
    """The fixed start, or -1."""
    delivery: Ints
    """Added to an operation's end to give its tardiness. For the makespan, all jobs are due at 0."""
    weight: NDArray[np.float64]
    family: Ints
    first_option: Ints
    machine: Ints
    """The machine of each option. `duration` and `deviation` also go by option."""
    duration: Ints
    deviation: Ints
    setup_table: Ints
    """Each machine's index in `setups`, where 0 is a table of zeros."""
    setups: Ints
    first_stretch: Ints
    """Where each machine's stretches of availability begin in `stops`, `resumes` and `worked`: see `Calendar`."""
    stops: Ints
    resumes: Ints
    worked: Ints
    spent: Ints
    """By machine and state of the budgets, the state left after a late operation, or -1. In state 0 none is late."""
    leaving: Ints
    """By machine and state, the state in which to read an end when a job moves on. The last is the full budget."""
    summed: bool
    preemptive: bool
    route: int
    """The number of operations of each job in a permutation flow shop; otherwise 0."""


class Schedule(NamedTuple):
    """All that is decided. Each machine takes its operations in `order`, which also keeps every job's own order.

    With preemption, an operation interrupts those that come later in `order`.
    """

    order: Ints
    option: Ints

    def copy(self) -> "Schedule":
        return Schedule(self.order.copy(), self.option.copy())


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
        tables, (spent, leaving) = self.tables, _states(self.plan, budgets := Budgets((0,), {}, {}))
        durations = tables.duration + np.floor(share * tables.deviation).astype(np.int64)
        certain = tables._replace(duration=durations, deviation=0 * durations, spent=spent, leaving=leaving)
        return replace(self, tables=certain, budgets=budgets)


def build_shop(plan: ShopPlan) -> Shop:
    budgets, number = budgets_of(plan), {machine.id: m for m, machine in enumerate(plan.machines)}
    operations = [operation for job in plan.jobs for operation in job.operations]
    job = np.repeat(np.arange(len(plan.jobs)), [len(each.operations) for each in plan.jobs])
    firsts = np.searchsorted(job, np.arange(len(plan.jobs) + 1))
    eligible = [_eligible(operation) for operation in operations]
    options = list(itertools.chain.from_iterable(eligible))

    duration = np.array([exact(option.duration) for option in options])
    deviation = np.array([exact(option.deviation) * (option.machine in budgets.counters) for option in options])
    fixed = np.array([-1 if not o.fixed or o.fixed.start is None else exact(o.fixed.start) for o in operations])
    release = np.maximum(fixed, np.array([exact(each.release) for each in plan.jobs])[job])
    dated = np.array([plan.minimize == "makespan" or each.due is not None for each in plan.jobs])
    due = np.array([exact(each.due or 0) * (plan.minimize != "makespan") for each in plan.jobs])
    family, setup_table, setups = _setups(plan)
    downtime = [Calendar.of(machine.unavailable).downtime for machine in plan.machines]
    edges = np.array([span for spans in downtime for span in spans], dtype=np.int64)
    times = (duration, deviation, fixed[fixed > 0], release, due, setups, edges)
    tick = math.gcd(*(int(np.gcd.reduce(each.ravel())) for each in times)) or MILLION

    calendars = [Calendar((start // tick, end // tick) for start, end in spans) for spans in downtime]
    count, lasts = len(operations), firsts[1:] - 1
    job_before, job_after, delivery = np.arange(count) - 1, np.arange(count) + 1, np.full(count, NEVER)
    job_before[firsts[:-1]] = job_after[lasts] = count
    delivery[lasts[dated]] = -due[dated] // tick
    spent, leaving = _states(plan, budgets)
    tables = Tables(
        job_before=job_before,
        job_after=job_after,
        release=release // tick,
        fixed=fixed // tick,
        delivery=delivery,
        weight=np.array([each.weight for each in plan.jobs], dtype=np.float64)[job],
        family=np.append(family[job], 0),
        first_option=np.cumsum([0, *map(len, eligible)]),
        machine=np.array([number[option.machine] for option in options]),
        duration=duration // tick,
        deviation=deviation // tick,
        setup_table=setup_table,
        setups=setups // tick,
        first_stretch=np.cumsum([0, *(len(calendar.resumes) for calendar in calendars)]),
        stops=np.concatenate([[*calendar.stops, -NEVER] for calendar in calendars]),
        resumes=np.concatenate([calendar.resumes for calendar in calendars]),
        worked=np.concatenate([calendar.worked for calendar in calendars]),
        spent=spent,
        leaving=leaving,
        summed=plan.minimize == "weighted_tardiness",
        preemptive=plan.preemptive,
        route=len(plan.jobs[0].operations) if plan.permutation else 0,
    )
    chains = [range(first, last) for first, last in itertools.pairwise(firsts.tolist())]
    shop = Shop(plan, tick, tables, job, chains, calendars, budgets, tables.duration)
    at_risk = int(np.count_nonzero(np.maximum.reduceat(deviation, tables.first_option[:-1])))
    nothing_is_limited = budgets.limits in ((0,), (at_risk,))
    return shop.padded(1) if nothing_is_limited and fixed.max() < 0 else shop


def _eligible(operation: ShopOperation) -> list[MachineOption]:
    return [option for option in operation.options if not operation.fixed or operation.fixed.machine == option.machine]


def _setups(plan: ShopPlan) -> tuple[Ints, Ints, Ints]:
    """Each job's family, where 0 is none; each machine's table; and the tables."""
    with_setups = [m for m, machine in enumerate(plan.machines) if machine.setups]
    names = dict.fromkeys(job.family for job in plan.jobs if job.family is not None and with_setups)
    number = {name: k for k, name in enumerate(names, start=1)}
    table_of = np.zeros(len(plan.machines), dtype=np.int64)
    tables = np.zeros((len(with_setups) + 1, len(names) + 1, len(names) + 1), dtype=np.int64)
    for k, m in enumerate(with_setups, start=1):
        for before, row in plan.machines[m].setups.items():
            for after, time in row.items():
                if before in number and after in number:
                    tables[k, number[before], number[after]] = exact(time)
        table_of[m] = k if tables[k].any() else 0
    return np.array([number.get(job.family or "", 0) for job in plan.jobs]), table_of, tables


def _states(plan: ShopPlan, budgets: Budgets) -> tuple[Ints, Ints]:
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
