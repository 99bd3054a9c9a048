"""Faults that lie between the fields of a plan, and limits on what a plan expands into."""

import itertools
import math
from collections import defaultdict
from collections.abc import Iterator

from app.planning.core.faults import Fault, fault, path_of, quoted
from app.planning.core.raw import Names, Raw, by_id, duplicate_ids, entries, keys, listed, parsed, too_large
from app.planning.shop.budgets import budgets_of, has_budget
from app.planning.shop.clock import plain
from app.planning.shop.schema import LATEST_TIME, ShopPlan
from app.planning.shop.times import times_of
from app.planning.shop.validation.date_faults import calendar_faults, date_faults
from app.planning.shop.validation.link_faults import fixed_overuse, link_faults, reference_faults

MOST_MACHINES, MOST_OPERATIONS, MOST_OPTIONS, MOST_DOWNTIMES = 1_000, 20_000, 200_000, 100_000
MOST_LINKS, MOST_CALENDARS = 200_000, 1_000
MOST_CELLS = 10_000_000
"""Entries in the table of setups, and in the table from which the worst case is read."""


def size_faults(plan: Raw) -> Iterator[Fault]:
    machines, jobs = entries(plan, "machines"), entries(plan, "jobs")
    operations = [operation for _, job in jobs for _, operation in entries(job, "operations")]
    families = {job["family"] for _, job in jobs if isinstance(job.get("family"), str)}
    setups = sum(bool(machine.get("setups")) for _, machine in machines) * len(families) ** 2
    return too_large(
        (len(machines), MOST_MACHINES, "The machines", "machines"),
        (len(operations), MOST_OPERATIONS, "The operations", "jobs"),
        (sum(len(listed(each, "options")) for each in operations), MOST_OPTIONS, "The operations' options", "jobs"),
        (sum(len(listed(each, "unavailable")) for _, each in machines), MOST_DOWNTIMES, "The downtimes", "machines"),
        (len(listed(plan, "resources")), MOST_MACHINES, "The resources", "resources"),
        (len(listed(plan, "calendars")), MOST_CALENDARS, "The calendars", "calendars"),
        (sum(len(listed(job, "after")) for _, job in jobs), MOST_LINKS, "The entries of after", "jobs"),
        (sum(len(keys(each.get("uses"))) for each in operations), MOST_LINKS, "The entries of uses", "jobs"),
        (setups, MOST_CELLS, "The machines with setups times the pairs of families", "machines"),
    )


def plan_faults(raw: Raw) -> Iterator[Fault]:
    """Names are checked on the raw document. The rest needs sound fields, and waits for them."""
    naming = [
        *duplicate_ids(raw, "machines"),
        *duplicate_ids(raw, "jobs"),
        *_option_faults(raw),
        *reference_faults(raw),
    ]
    yield from naming
    if (plan := parsed(ShopPlan, raw)) is None:
        return
    yield from (dates := list(date_faults(plan)))
    yield from _refused_combinations(plan)
    if naming:
        return
    yield from (links := list(link_faults(plan)))
    yield from _route_faults(plan)
    if dates or links:
        return
    yield from (calendars := list(calendar_faults(plan)))
    if not calendars:
        yield from _fixed_faults(plan)
        yield from fixed_overuse(plan)
        yield from _reach_faults(plan)


def _option_faults(plan: Raw) -> Iterator[Fault]:
    machines = Names("machine", by_id(plan, "machines") or None, "There is no")
    for j, job in entries(plan, "jobs"):
        for k, operation in entries(job, "operations"):
            place, eligible = ("jobs", j, "operations", k), set[str]()
            subject = f"Operation {k + 1} of job {quoted(job.get('id'))}"
            if operation.get("options") == []:
                message = f"{subject} has no machine that can do it. Give it at least one option."
                yield fault("no_eligible_machine", message, *place, "options")
            for o, option in entries(operation, "options"):
                if not isinstance(name := option.get("machine"), str):
                    continue
                if name in eligible:
                    message = f"{subject} lists the machine {quoted(name)} twice."
                    yield fault("duplicate_option", message, *place, "options", o, "machine")
                else:
                    yield from machines.faults(name, *place, "options", o, "machine")
                eligible.add(name)
            pinned = fixed.get("machine") if isinstance(fixed := operation.get("fixed"), dict) else None
            if eligible and isinstance(pinned, str) and pinned not in eligible:
                message = f"{subject} is fixed to {quoted(pinned)}, which is not among its options."
                yield fault("machine_not_eligible", message, *place, "fixed", "machine")


def _refused_combinations(plan: ShopPlan) -> Iterator[Fault]:
    setups = any(time for machine in plan.machines for row in machine.setups.values() for time in row.values())
    for clash, field, message in (
        (
            has_budget(plan) and plan.minimize == "weighted_tardiness",
            "minimize",
            "weighted_tardiness cannot be combined with a budget: the jobs have different worst cases, so their sum "
            "is not exact. Minimize max_tardiness, or remove the budgets.",
        ),
        (
            plan.preemptive and has_budget(plan),
            "preemptive",
            "preemptive cannot be combined with a budget: the worst case of interrupted work is not costed exactly.",
        ),
        (plan.preemptive and setups, "preemptive", "preemptive cannot be combined with setups: a pause must be free."),
        (
            plan.preemptive and plan.permutation,
            "preemptive",
            "preemptive cannot be combined with permutation: interrupted jobs have no one order.",
        ),
    ):
        if clash:
            yield fault("conflicting_fields", message, field)
    operations = [operation for job in plan.jobs for operation in job.operations]
    for name, is_used, cause in (
        ("max_wait", any(each.max_wait is not None for each in operations), "a late operation can break the wait"),
        (
            "uses",
            any(any(each.uses.values()) for each in operations),
            "who gets a resource after a delay is not decided",
        ),
    ):
        if is_used and has_budget(plan):
            message = f"{name} cannot be combined with a budget: {cause}, so there is no exact worst case."
            yield fault("conflicting_fields", message, "budget")
        if is_used and plan.preemptive:
            yield fault("conflicting_fields", f"preemptive cannot be combined with {name}.", "preemptive")
    if plan.minimize != "makespan" and all(job.due is None for job in plan.jobs):
        yield fault("conflicting_fields", f"To minimize {plan.minimize}, give some job a due time.", "minimize")


def _route_faults(plan: ShopPlan) -> Iterator[Fault]:
    if not plan.permutation:
        return
    route = [operation.options[0].machine for operation in plan.jobs[0].operations]
    for j, job in enumerate(plan.jobs):
        if any(len(operation.options) > 1 for operation in job.operations):
            cause = "has an operation with a choice of machines"
        elif len(set(own := [operation.options[0].machine for operation in job.operations])) < len(own):
            cause = "visits a machine twice"
        elif own != route:
            cause = f"goes {quoted(own)}, and the first job {quoted(route)}"
        else:
            continue
        message = f"With permutation, all jobs pass the same machines once and in order. Job {quoted(job.id)} {cause}."
        yield fault("not_a_flow_shop", message, "jobs", j, "operations")


def _fixed_faults(plan: ShopPlan) -> Iterator[Fault]:
    """Fixed starts that contradict the plan or each other. Whether the rest fits around them takes a search."""
    times = times_of(plan)
    shown = times.shown
    booked: dict[str, list[tuple[int, int, str, str]]] = defaultdict(list)
    for j, job in enumerate(plan.jobs):
        ready, reason = times.release(job), "the job's release"
        for k, operation in enumerate(job.operations):
            if (fixed := operation.fixed) is None or fixed.start is None:
                continue
            start, calendar = times.at(fixed.start), times.calendar(operation, fixed.machine)
            name = f"operation {k + 1} of job {quoted(job.id)}"
            path = path_of("jobs", j, "operations", k, "fixed", "start")
            subject = f"The start of {name} is fixed at {shown(start)}"
            if start < ready:
                yield Fault(code="fixed_clash", message=f"{subject}, before {reason} at {shown(ready)}.", path=path)
            if (resumes := calendar.finish(start, 0)) > start:
                what = quoted(fixed.machine) if times.machines[fixed.machine].finish(start, 0) > start else "a resource"
                message = f"{subject}, when {what} is unavailable until {shown(resumes)}."
                yield Fault(code="fixed_clash", message=message, path=path)
            duration = next(
                times.work(operation, each)[0] for each in operation.options if each.machine == fixed.machine
            )
            ready, reason = calendar.finish(start, duration), f"the end of its fixed operation {k + 1}"
            if ready > start or not plan.preemptive:
                booked[fixed.machine].append((start, ready, name, path))
    for machine, bookings in booked.items():
        for (_, end, other, _), (start, _, name, path) in itertools.pairwise(sorted(bookings)):
            if start < end:
                message = (
                    f"The start of {name} is fixed at {shown(start)} on {quoted(machine)}, "
                    f"where the fixed {other} runs until {shown(end)}."
                )
                yield Fault(code="fixed_clash", message=message, path=path)


def _reach_faults(plan: ShopPlan) -> Iterator[Fault]:
    operations = [operation for job in plan.jobs for operation in job.operations]
    times = times_of(plan)
    dates = [plain(times.earliest(job, operation)) for job in plan.jobs for operation in job.operations]
    dates += [plain(times.at(end)) for machine in plan.machines for _, end in machine.unavailable]
    setup = max((time for each in plan.machines for row in each.setups.values() for time in row.values()), default=0)
    work = sum(setup + max(option.duration + option.deviation for option in each.options) for each in operations)
    work += sum(each.min_wait + ((each.fixed and each.fixed.remaining) or 0) for each in operations)
    if (reach := max(dates) + work) > 2 * LATEST_TIME:
        message = f"The work could last until {reach:,.0f}; the most is {2 * LATEST_TIME:,}. Use a larger unit of time."
        yield fault("too_large", message, "jobs")
    budgets = budgets_of(plan)
    if math.prod(budgets.shape) * max(len(operations), len(plan.machines)) > MOST_CELLS:
        own = len(budgets.limits) > 1
        message = (
            "The worst case cannot be costed exactly: the operations times the ways to use the budgets come to more "
            f"than {MOST_CELLS:,}. "
            + ("Give fewer machines a budget of their own, or use the plan's budget." if own else "Lower the budget.")
        )
        yield fault("too_large", message, "machines" if own else "budget")
