"""Faults of dates, of the present and of calendars."""

import datetime as dt
from collections.abc import Iterator

from app.planning.core.calendars import WorkingTime
from app.planning.core.faults import Fault, fault, path_of, quoted
from app.planning.core.raw import Path
from app.planning.shop.clock import MILLION, exact
from app.planning.shop.dates import Dates
from app.planning.shop.schema import LATEST_TIME, ShopPlan
from app.planning.shop.times import FEWEST_DAYS, MOST_WINDOWS, USUAL_DAYS, times_of


def date_faults(plan: ShopPlan) -> Iterator[Fault]:
    """Without any of these, every date of the plan is a time."""
    written = [(value, path) for value, path in _moments(plan) if isinstance(value, str)]
    on_calendars = any(each.calendar for each in plan.machines) or any(each.calendar for each in plan.resources)
    if plan.start is None or plan.time_unit is None:
        cause = f"The date {written[0][0]} at {path_of(*written[0][1])}" if written else "A calendar"
        if plan.start is None and (written or on_calendars):
            message = f"{cause} needs the date of time 0: give start, such as 2027-03-01 or 2027-03-01T06:00."
            yield fault("missing_field", message, "start")
        if plan.time_unit is None and (written or on_calendars):
            message = "Dates need the unit of the plan's durations: give time_unit as second, minute or hour."
            yield fault("missing_field", message, "time_unit")
        if not written:
            yield from _order_faults(plan, None)
        return
    dates = Dates(plan.start, plan.time_unit, plan.timezone)
    for text, path in written:
        if plan.timezone is None and dt.datetime.fromisoformat(text).tzinfo is not None:
            yield fault(
                "invalid_date", f"{text} has an offset from UTC. Give the plan a timezone, or remove it.", *path
            )
        elif dates.is_skipped(text):
            yield fault("invalid_time", f"The clocks in {plan.timezone} skip {text}.", *path)
        elif abs(time := dates.time_of(text)) > LATEST_TIME * MILLION:
            yield fault("out_of_range", f"{text} is more than {LATEST_TIME:,} {plan.time_unit}s from start.", *path)
        elif time < 0 and path[-1] in ("now", "start"):
            yield fault("out_of_range", f"{text} is before the plan's start, {plan.start}. Make start earlier.", *path)
    yield from _order_faults(plan, dates)


def _moments(plan: ShopPlan) -> Iterator[tuple[float | str | None, Path]]:
    yield plan.start, ("start",)
    yield plan.now, ("now",)
    for m, machine in enumerate(plan.machines):
        for k, span in enumerate(machine.unavailable):
            yield from ((edge, ("machines", m, "unavailable", k, n)) for n, edge in enumerate(span))
    for j, job in enumerate(plan.jobs):
        yield job.release, ("jobs", j, "release")
        yield job.due, ("jobs", j, "due")
        for k, operation in enumerate(job.operations):
            if operation.fixed:
                yield operation.fixed.start, ("jobs", j, "operations", k, "fixed", "start")


def _order_faults(plan: ShopPlan, dates: Dates | None) -> Iterator[Fault]:
    def at(moment: float | str) -> float:
        return dates.time_of(moment) / MILLION if dates and isinstance(moment, str) else float(moment)

    for m, machine in enumerate(plan.machines):
        for k, (start, end) in enumerate(machine.unavailable):
            if at(end) <= at(start):
                edges = " to ".join(edge if isinstance(edge, str) else f"{edge:.12g}" for edge in (start, end))
                message = f"Downtime must end after it starts; got from {edges}."
                yield fault("out_of_range", message, "machines", m, "unavailable", k)
    for j, job in enumerate(plan.jobs):
        for k, operation in enumerate(job.operations):
            if (fixed := operation.fixed) is None or fixed.remaining is None:
                continue
            if plan.now is None or fixed.start is None or exact(at(fixed.start)) > exact(at(plan.now)):
                message = "remaining is for running work: it needs the plan's now, and a fixed start that is not later."
                yield fault("conflicting_fields", message, "jobs", j, "operations", k, "fixed", "remaining")


def calendar_faults(plan: ShopPlan) -> Iterator[Fault]:
    times = times_of(plan)
    if times.is_cut_short:
        message = (
            f"The calendars of all machines and resources come to more than {MOST_WINDOWS:,} windows within "
            f"{FEWEST_DAYS} days of the last release. Move start closer to the work, or use fewer windows."
        )
        yield fault("too_large", message, "calendars")
        return
    used = {each.calendar for each in plan.machines} | {each.calendar for each in plan.resources}
    first = times.dates.local(0).toordinal() if times.dates else 0
    for c, calendar in enumerate(plan.calendars):
        days = range(first, first + USUAL_DAYS * (calendar.id in used))
        yield from (each.under(path_of("calendars", c)) for each in WorkingTime(calendar, plan.timezone).faults(days))
    if (end := times.end) is None:
        return
    for j, job in enumerate(plan.jobs):
        for k, each in enumerate(job.operations):
            start = times.earliest(job, each)
            if all(times.calendar(each, o.machine).finish(start, times.work(each, o)[0]) > end for o in each.options):
                whose = "its machines and resources share" if each.uses else "its machines have"
                message = (
                    f"Operation {k + 1} of job {quoted(job.id)} cannot end by {times.shown(end)}: {whose} too little "
                    "working time in their calendars."
                )
                yield fault("no_working_time", message, "jobs", j, "operations", k)
                break
