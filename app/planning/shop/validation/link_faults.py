"""Faults of what ties operations to each other: `after`, waits and resources."""

import graphlib
from collections import defaultdict
from collections.abc import Iterator

from app.planning.core.faults import Fault, fault, quoted
from app.planning.core.raw import Names, Raw, duplicate_ids, entries, keys, listed
from app.planning.shop.clock import exact, shown
from app.planning.shop.schema import ShopPlan
from app.planning.shop.times import times_of

LONGEST_CYCLE_SHOWN = 30


def reference_faults(plan: Raw) -> Iterator[Fault]:
    yield from duplicate_ids(plan, "resources")
    yield from duplicate_ids(plan, "calendars")
    jobs, resources = Names.of("job", plan.get("jobs")), Names.of("resource", plan.get("resources", []))
    calendars = Names.of("calendar", plan.get("calendars", []))
    for section in ("machines", "resources"):
        for k, entry in entries(plan, section):
            yield from calendars.faults(entry.get("calendar"), section, k, "calendar")
    for j, job in entries(plan, "jobs"):
        for n, name in enumerate(listed(job, "after")):
            yield from jobs.faults(name, "jobs", j, "after", n)
        for k, operation in entries(job, "operations"):
            for name in keys(operation.get("uses")):
                yield from resources.faults(name, "jobs", j, "operations", k, "uses", name)


def link_faults(plan: ShopPlan) -> Iterator[Fault]:
    yield from _cycle(plan)
    counts = {resource.id: resource.count for resource in plan.resources}
    for j, job in enumerate(plan.jobs):
        for k, operation in enumerate(job.operations):
            place, most = ("jobs", j, "operations", k), operation.max_wait
            if not k and (operation.min_wait or most is not None):
                message = (
                    f"The first operation of job {quoted(job.id)} has none before it to wait from. State a wait on the "
                    "operation that follows it."
                )
                yield fault("conflicting_fields", message, *place, "min_wait" if operation.min_wait else "max_wait")
            elif most is not None and most < operation.min_wait:
                message = f"max_wait is {most:.12g}, below the min_wait of {operation.min_wait:.12g}."
                yield fault("conflicting_fields", message, *place, "max_wait")
            for name, count in operation.uses.items():
                if count > counts[name]:
                    message = (
                        f"Operation {k + 1} of job {quoted(job.id)} uses {count:.12g} of {quoted(name)}, whose count "
                        f"is {counts[name]:.12g}."
                    )
                    yield fault("out_of_range", message, *place, "uses", name)


def _cycle(plan: ShopPlan) -> Iterator[Fault]:
    try:
        graphlib.TopologicalSorter({job.id: job.after for job in plan.jobs if job.after}).prepare()
    except graphlib.CycleError as error:
        cycle = error.args[1][::-1]
        names = " after ".join(map(quoted, cycle[:LONGEST_CYCLE_SHOWN])) + " ..." * (len(cycle) > LONGEST_CYCLE_SHOWN)
        j = next(j for j, job in enumerate(plan.jobs) if job.id == cycle[0])
        yield fault("cycle", f"These jobs wait for each other: {names}.", "jobs", j, "after")


def fixed_overuse(plan: ShopPlan) -> Iterator[Fault]:
    """Fixed operations that hold more of a resource together than there is."""
    times, changes = times_of(plan), defaultdict[str, list[tuple[int, int, int, int]]](list)
    in_pauses = {resource.id: resource.held_in_pauses for resource in plan.resources}
    for j, job in enumerate(plan.jobs):
        for k, each in enumerate(job.operations):
            if not (each.uses and each.fixed) or (start := times.fixed_start(each)) is None:
                continue
            option = next(option for option in each.options if option.machine == each.fixed.machine)
            calendar = times.calendar(each, option.machine)
            end = calendar.finish(start, times.work(each, option)[0])
            for name, count in each.uses.items():
                for first, last in calendar.held(start, end, in_pauses[name]):
                    changes[name] += [(first, exact(count), j, k), (last, -exact(count), j, k)]
    for resource in plan.resources:
        level = 0
        for at, change, j, k in sorted(changes[resource.id]):
            level += change
            if change > 0 and level > exact(resource.count):
                message = (
                    f"Operation {k + 1} of job {quoted(plan.jobs[j].id)} is fixed to run at {times.shown(at)}, "
                    f"when fixed operations use {shown(level)} of {quoted(resource.id)}, whose count is "
                    f"{resource.count:.12g}."
                )
                yield fault("fixed_clash", message, "jobs", j, "operations", k, "fixed", "start")
