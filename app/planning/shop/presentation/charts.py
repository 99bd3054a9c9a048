"""The figures of a shop plan: Gantt charts by machine and by job, and the worst value for each budget."""

import datetime as dt
from collections.abc import Iterator

from app.planning.core.calendars import WEEKDAYS
from app.planning.core.result import Result
from app.planning.core.views import Bar, Chart, Figure, Gantt, Series
from app.planning.shop.clock import Calendar, exact, plain
from app.planning.shop.dates import Dates, for_people
from app.planning.shop.report import ShopReport, TimedOperation
from app.planning.shop.schema import ShopPlan
from app.planning.shop.times import times_of

MOST_TICKS = 10


def charts(plan: ShopPlan, result: Result) -> list[Figure]:
    report = ShopReport.of(result)
    if not report.operations:
        return []
    operations, machines = report.operations, [machine.id for machine in plan.machines]
    times = times_of(plan)
    calendars, ticks = times.machines, _ticks(times.dates, max(report.promised_finish, report.makespan or 0))
    marks = [(report.promised_finish, "Promise")] if result.worst_case else []
    marks += [(plain(times.now), "Now")] if times.now else []
    axis = "Time (in red: what runs late in the worst case)" if report.threats else "Time"
    downtime = [
        Bar(machine, plain(start), min(plain(end), report.promised_finish), "Down", tone="second")
        for machine, calendar in calendars.items()
        for start, end in calendar.downtime
        if plain(start) < report.promised_finish
    ]
    by_machine = [bar for each in operations for bar in _work(each, each.work, each.machine, each.job)]
    by_machine += [
        Bar(each.machine, start, end, "Setup", f"For {each.job}", "muted")
        for each in operations
        for start, end in each.setup
    ]
    by_job = [bar for each in operations for bar in _work(each, each.work, each.job, each.machine)]
    figures: list[Figure] = [
        Gantt("Schedule", machines, by_machine + downtime, axis, ticks, marks, subject="By machine"),
        Gantt("Schedule", [job.id for job in plan.jobs], by_job, axis, ticks, marks, subject="By job"),
    ]
    if result.worst_case:
        worst = [bar for each in operations for bar in _in_worst_case(each, calendars[each.machine])]
        figures.append(Gantt("Schedule", machines, worst + downtime, axis, ticks, marks, subject="In the worst case"))
    if rows := report.by_budget:
        name = plan.minimize.replace("_", " ")
        values = Series(f"Worst {name}", [row.objective for row in rows])
        budgets = [row.budget for row in rows]
        figures.append(Chart("What late operations cost", budgets, [values], "Late operations", name.capitalize()))
    return figures


def _ticks(dates: Dates | None, end: float) -> list[tuple[float, str]]:
    """At round times of the local clock."""
    if dates is None:
        return []
    first, last = (dates.local(time).replace(tzinfo=None) for time in (0, exact(end)))
    minutes = (last - first).total_seconds() / 60 / MOST_TICKS
    step = next((n for n in (1, 5, 15, 30, 60, 120, 240, 360, 720) if n >= minutes), 1440 * -(-minutes // 1440))
    midnight, apart = dt.datetime.combine(first, dt.time()), dt.timedelta(minutes=step)
    counts = range(-((midnight - first) // apart), (last - midnight) // apart + 1)
    form = "%Y-%m-%d" if step >= 1440 else "%m-%d %H:%M"
    return [
        (plain(dates.time_of(at.replace(tzinfo=dates.zone))), f"{WEEKDAYS[at.weekday()].title()} {at:{form}}")
        for at in (midnight + n * apart for n in counts)
    ]


def _work(operation: TimedOperation, spans: list[list[float]], lane: str, label: str) -> Iterator[Bar]:
    name = f" ({operation.name})" if operation.name else ""
    note = f"{operation.job}, operation {operation.operation}{name} on {operation.machine}"
    note += ": late in the worst case" if operation.late else ": on the critical path" if operation.critical else ""
    if operation.starts_at:
        note += f", from {for_people(operation.starts_at)} to {for_people(operation.ends_at)}"
    for start, end in spans:
        yield Bar(lane, start, end, label, note, "bad" if operation.late else None)


def _in_worst_case(operation: TimedOperation, calendar: Calendar) -> Iterator[Bar]:
    worst = operation.worst or operation
    spans = calendar.available(exact(worst.start), exact(worst.end))
    operation = operation.model_copy(update={"starts_at": None})  # its dates are those of a day with nothing late
    return _work(operation, [[plain(start), plain(end)] for start, end in spans], operation.machine, operation.job)
