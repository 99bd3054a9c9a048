"""Each machine's operations on one day, as a list to print. Without dates, a list has all of them."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from app.planning.core.calendars import date_of, day_name, ordinal
from app.planning.core.panels import Panel, Subject
from app.planning.core.printouts import LISTS, PrintedPage, Printout, idle, on_day
from app.planning.core.views import Value, compact
from app.planning.shop.clock import MILLION
from app.planning.shop.report import ShopReport, TimedOperation
from app.planning.shop.schema import ShopPlan
from app.planning.shop.times import times_of

MOST_DAYS = 1_000


def lists_panel(plan: ShopPlan, report: ShopReport) -> Panel:
    days = []
    if report.starts_at and report.ends_at:
        first, last = ordinal(report.starts_at[:10]), ordinal(report.ends_at[:10])
        days = [date_of(day) for day in range(first, last + 1)[:MOST_DAYS]]
    subjects = [Subject(date, date) for date in days]
    return Panel(LISTS, lambda date: [_printout(plan, report, date, days)], subjects, "Day")


def _printout(plan: ShopPlan, report: ShopReport, date: str | None, days: Sequence[str]) -> Printout:
    """A day lasts from midnight to midnight, and lists whatever is worked on or set up for in it."""
    opens, closes = float("-inf"), float("inf")
    if date and (dates := times_of(plan).dates):
        opens, closes = (dates.time_of(date_of(ordinal(date) + n)) / MILLION for n in (0, 1))
    by_machine = defaultdict[str, list[TimedOperation]](list)
    for each in report.operations:
        if opens <= each.start < closes or any(start < closes and end > opens for start, end in each.work + each.setup):
            by_machine[each.machine].append(each)
    jobs = {job.id: job for job in plan.jobs}
    machines = {(each.job, each.operation): each.machine for each in report.operations}

    def rows(operations: Sequence[TimedOperation]) -> Iterator[Sequence[Value]]:
        for n, each in enumerate(operations, 1):
            times = (on_day(each.starts_at, date), on_day(each.ends_at, date)) if date else (each.start, each.end)
            before = [(each.job, each.operation - 1)]
            if each.operation == 1:
                before = [(job, len(jobs[job].operations)) for job in jobs[each.job].after]
            waits = ", ".join(f"{job} on {machines[job, k]}" for job, k in before if (job, k) in machines)
            step = each.operation if len(jobs[each.job].operations) > 1 else None
            yield n, each.setup_time or None, *times, each.job, step, each.name, waits or None, ""

    setup = f"Setup first, {plan.time_unit}s" if plan.time_unit else "Setup first"
    columns = "No.", setup, "Start", "End", "Job", "Operation", "Name", "Waits for", "Done"
    pages = [
        PrintedPage(machine, [compact("Operations", columns, list(rows(operations)))])
        for machine, operations in by_machine.items()
    ]
    without = idle([machine.id for machine in plan.machines if machine.id not in by_machine])
    return Printout(day_name(date) if date else "The whole schedule", pages, without, [(day, day) for day in days])
