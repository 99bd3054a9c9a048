"""Turns a shop plan into arrays of whole ticks, a tick being the largest time that divides all of the plan's."""

import graphlib
import itertools
import math

import numpy as np

from app.planning.shop.budgets import budgets_of, has_budget
from app.planning.shop.clock import MILLION, Calendar, Ints, exact
from app.planning.shop.methods.instance import NEVER, NO_LIMIT, Shop, Tables, packed, states_of
from app.planning.shop.schema import MachineOption, ShopOperation, ShopPlan
from app.planning.shop.times import has_waits_or_crews, times_of


def build_shop(plan: ShopPlan) -> Shop:
    budgets, number = budgets_of(plan), {machine.id: m for m, machine in enumerate(plan.machines)}
    operations = [operation for job in plan.jobs for operation in job.operations]
    job = np.repeat(np.arange(len(plan.jobs)), [len(each.operations) for each in plan.jobs])
    firsts = np.searchsorted(job, np.arange(len(plan.jobs) + 1))
    eligible = [_eligible(operation) for operation in operations]
    options = [(operation, option) for operation, own in zip(operations, eligible, strict=True) for option in own]

    times = times_of(plan)
    duration, deviation = np.array([times.work(*each) for each in options]).T
    deviation = deviation * [option.machine in budgets.counters for _, option in options]
    fixed = np.array([-1 if (start := times.fixed_start(each)) is None else start for each in operations])
    release = np.array([times.earliest(each, operation) for each in plan.jobs for operation in each.operations])
    dated = np.array([plan.minimize == "makespan" or each.due is not None for each in plan.jobs])
    due = np.array([(times.due(each) or 0) * (plan.minimize != "makespan") for each in plan.jobs])
    waits = map(times.waits, operations)
    min_wait, max_wait = np.array([(least, -1 if most is None else most) for least, most in waits]).T
    family, setup_table, setups = _setups(plan)
    begun = np.array([*map(times.has_begun, operations), False])
    family, setups = _without_past_setups(np.append(family[job], family[-1]), begun, setups)
    in_millionths, calendar_of = _work_calendars(plan, options)
    distinct = {*in_millionths, *times.resources.values()}
    edges = np.array([times.now, *(edge for each in distinct for edge in (*each.stops, *each.resumes))])
    spans = (duration, deviation, fixed[fixed > 0], release, due, setups, edges, min_wait, max_wait[max_wait > 0])
    tick = math.gcd(*(int(np.gcd.reduce(each.ravel())) for each in spans)) or MILLION

    in_ticks = {each: Calendar((start // tick, end // tick) for start, end in each.downtime) for each in distinct}
    calendars, job_number = [in_ticks[each] for each in in_millionths], {each.id: j for j, each in enumerate(plan.jobs)}
    after = {j: sorted({job_number[name] for name in each.after}) for j, each in enumerate(plan.jobs)}
    links: list[list[int]] = [[] for _ in operations]
    for j, parts in after.items():
        links[firsts[j]] = [int(firsts[part + 1]) - 1 for part in parts]
    first_link, link = packed(links)
    count, lasts = len(operations), firsts[1:] - 1
    job_before, job_after, delivery = np.arange(count) - 1, np.arange(count) + 1, np.full(count, NEVER)
    job_before[firsts[:-1]] = job_after[lasts] = count
    delivery[lasts[dated]] = -due[dated] // tick
    spent, leaving = states_of(plan, budgets)
    tables = Tables(
        job_before=job_before,
        job_after=job_after,
        release=release // tick,
        fixed=fixed // tick,
        delivery=delivery,
        weight=np.array([each.weight for each in plan.jobs], dtype=np.float64)[job],
        family=family,
        first_option=np.cumsum([0, *map(len, eligible)]),
        machine=np.array([number[option.machine] for _, option in options]),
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
        min_wait=min_wait // tick,
        first_link=first_link,
        link=link,
        now=times.now // tick,
        summed=plan.minimize == "weighted_tardiness",
        preemptive=plan.preemptive,
        route=len(plan.jobs[0].operations) if plan.permutation else 0,
    )
    chains = [range(first, last) for first, last in itertools.pairwise(firsts.tolist())]
    uses, counts = _uses(plan, operations)
    is_linked = has_waits_or_crews(plan) or bool(len(link) or min_wait.any())
    shop = Shop(
        plan,
        tick,
        tables,
        job,
        chains,
        calendars[: len(plan.machines)],
        budgets,
        nominal=tables.duration,
        needs=[own if job_before[v] == count else [v - 1] for v, own in enumerate(links)],
        job_order=list(graphlib.TopologicalSorter(after).static_order()),
        max_wait=np.where(max_wait < 0, NO_LIMIT, max_wait // tick),
        uses=uses,
        counts=counts,
        resource_calendars=[in_ticks[each] for each in times.resources.values()],
        work_calendars=calendars,
        calendar_of=calendar_of,
        placed=is_linked and not (plan.preemptive or has_budget(plan)),
    )
    at_risk = int(np.count_nonzero(np.maximum.reduceat(deviation, tables.first_option[:-1])))
    nothing_is_limited = budgets.limits in ((0,), (at_risk,))
    return shop.padded(1) if nothing_is_limited and fixed.max() < 0 else shop


def _eligible(operation: ShopOperation) -> list[MachineOption]:
    return [option for option in operation.options if not operation.fixed or operation.fixed.machine == option.machine]


def _setups(plan: ShopPlan) -> tuple[Ints, Ints, Ints]:
    """Each job's family, where 0 is none, and then that of the start; each machine's table; and the tables."""
    with_setups = [m for m, machine in enumerate(plan.machines) if machine.setups]
    names = dict.fromkeys(job.family for job in plan.jobs if job.family is not None and with_setups)
    number = {name: k for k, name in enumerate(names, start=1)}
    table_of = np.zeros(len(plan.machines), dtype=np.int64)
    start = len(names) + 1 if any(machine.last_family for machine in plan.machines) else 0
    size = max(len(names), start) + 1
    tables = np.zeros((len(with_setups) + 1, size, size), dtype=np.int64)
    for k, m in enumerate(with_setups, start=1):
        for before, row in plan.machines[m].setups.items():
            for after, time in row.items():
                if before in number and after in number:
                    tables[k, number[before], number[after]] = exact(time)
                if before == plan.machines[m].last_family and after in number:
                    tables[k, start, number[after]] = exact(time)
        table_of[m] = k if tables[k].any() else 0
    return np.array([*(number.get(job.family or "", 0) for job in plan.jobs), start]), table_of, tables


def _without_past_setups(family: Ints, begun: Ints, setups: Ints) -> tuple[Ints, Ints]:
    """An operation that has begun gets a copy of its family, to which no setup leads."""
    if not (begun.any() and setups.any()):
        return family, setups
    copied, size = np.unique(family[begun]), setups.shape[1]
    larger = np.zeros((len(setups), size + len(copied), size + len(copied)), dtype=np.int64)
    larger[:, :size, :size], larger[:, size:, :size] = setups, setups[:, copied]
    return np.where(begun, size + np.searchsorted(copied, family), family), larger


def _uses(plan: ShopPlan, operations: list[ShopOperation]) -> tuple[list[list[tuple[int, int]]], list[int]]:
    """`Shop.uses` and `Shop.counts`. Each resource is counted in the largest unit that divides all its uses."""
    number, units = {resource.id: r for r, resource in enumerate(plan.resources)}, [0] * len(plan.resources)
    uses = [[(number[name], exact(n)) for name, n in each.uses.items() if exact(n)] for each in operations]
    for r, amount in itertools.chain.from_iterable(uses):
        units[r] = math.gcd(units[r], amount)
    counts = [exact(resource.count) // (unit or MILLION) for resource, unit in zip(plan.resources, units, strict=True)]
    return [[(r, amount // units[r]) for r, amount in own] for own in uses], counts


def _work_calendars(plan: ShopPlan, options: list[tuple[ShopOperation, MachineOption]]) -> tuple[list[Calendar], Ints]:
    """`Shop.work_calendars`, still in millionths, and `Shop.calendar_of`."""
    times = times_of(plan)
    number = {(name, calendar): m for m, (name, calendar) in enumerate(times.machines.items())}
    keys = ((option.machine, times.calendar(operation, option.machine)) for operation, option in options)
    calendar_of = np.array([number.setdefault(key, len(number)) for key in keys])
    return [calendar for _, calendar in number], calendar_of
