"""What a valid plan probably does not mean."""

import itertools
from collections.abc import Iterator

from app.planning.core.faults import Fault, fault, path_of, quoted, suggestion
from app.planning.shop.budgets import budgets_of, has_budget
from app.planning.shop.clock import exact, plain, shown
from app.planning.shop.schema import ShopPlan
from app.planning.shop.times import times_of

MOST_OF_A_SORT = 20


def plan_warnings(plan: ShopPlan) -> list[Fault]:
    sorts = (_idle_uncertainty, _unmatched_families, _unknown_last_families, _hopeless_due_times, _rounded_durations)
    return [warning for sort in sorts for warning in itertools.islice(sort(plan), MOST_OF_A_SORT)]


def _idle_uncertainty(plan: ShopPlan) -> Iterator[Fault]:
    risky = {o.machine for job in plan.jobs for each in job.operations for o in each.options if exact(o.deviation)}
    if not has_budget(plan):
        if risky:
            message = "With a budget of 0 no operation runs late, so the deviations have no effect."
            yield fault("no_uncertainty", message, "budget")
    elif not budgets_of(plan).counters:
        message = "No operation under a budget has a deviation, so none runs late."
        yield fault("no_uncertainty", message, "budget")
    elif not plan.budget:
        for m, machine in enumerate(plan.machines):
            if machine.budget is None and machine.id in risky:
                message = f"Neither {quoted(machine.id)} nor the plan has a budget, so nothing runs late on it."
                yield fault("no_uncertainty", message, "machines", m, "budget")


def _unmatched_families(plan: ShopPlan) -> Iterator[Fault]:
    families = {job.family: None for job in plan.jobs if job.family is not None}
    named = {m.id: dict.fromkeys(itertools.chain(m.setups, *m.setups.values())) for m in plan.machines if m.setups}
    for j, job in enumerate(plan.jobs):
        visited = [o.machine for each in job.operations for o in each.options if o.machine in named]
        if visited and not any(job.family in named[machine] for machine in visited):
            cause = "has no family" if job.family is None else f"is of the family {quoted(job.family)}"
            hint = suggestion(job.family or "", (name for name in named[visited[0]] if name not in families))
            message = f"Job {quoted(job.id)} {cause}, so the setups of {quoted(visited[0])} never apply to it.{hint}"
            yield fault("no_setups", message, "jobs", j, "family")


def _unknown_last_families(plan: ShopPlan) -> Iterator[Fault]:
    for m, machine in enumerate(plan.machines):
        if (family := machine.last_family) is not None and family not in machine.setups:
            message = f"{quoted(machine.id)} has no setups from {quoted(family)}, so its first operation needs none."
            yield fault("no_setups", message + suggestion(family, machine.setups), "machines", m, "last_family")


def _hopeless_due_times(plan: ShopPlan) -> Iterator[Fault]:
    times = times_of(plan)
    for j, job in enumerate(plan.jobs):
        if (due := times.due(job)) is None:
            continue
        end = 0
        for each in job.operations:
            start = max(end + exact(each.min_wait), times.earliest(job, each))
            end = min(times.calendar(each, o.machine).finish(start, times.work(each, o)[0]) for o in each.options)
        if end > due:
            subject = f"Job {quoted(job.id)} is due at {times.shown(due)}"
            message = f"{subject}, but cannot end before {times.shown(end)} even alone."
            yield fault("due_too_early", message, "jobs", j, "due")


def _rounded_durations(plan: ShopPlan) -> Iterator[Fault]:
    for j, job in enumerate(plan.jobs):
        for k, operation in enumerate(job.operations):
            for o, option in enumerate(operation.options):
                if abs(plain(used := exact(option.duration)) - option.duration) > 1e-9 * option.duration:
                    message = f"Times count to six decimals, so {option.duration:.12g} is taken as {shown(used)}."
                    path = path_of("jobs", j, "operations", k, "options", o, "duration")
                    yield Fault(code="rounded", message=message, path=path)
                    return
