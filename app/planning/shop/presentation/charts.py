"""The figures of a shop plan: Gantt charts by machine and by job, and the worst value for each budget."""

from collections.abc import Iterator

from app.planning.core.result import Result
from app.planning.core.views import Bar, Chart, Figure, Gantt, Series
from app.planning.shop.clock import Calendar, exact, plain
from app.planning.shop.report import ShopReport, TimedOperation
from app.planning.shop.schema import ShopPlan


def charts(plan: ShopPlan, result: Result) -> list[Figure]:
    report = ShopReport.of(result)
    if not report.operations:
        return []
    operations, machines = report.operations, [machine.id for machine in plan.machines]
    calendars = {machine.id: Calendar.of(machine.unavailable) for machine in plan.machines}
    marks = [(report.promised_finish, "Promise")] if result.worst_case else []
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
        Gantt("Schedule", machines, by_machine + downtime, axis, marks=marks, subject="By machine"),
        Gantt("Schedule", [job.id for job in plan.jobs], by_job, axis, marks=marks, subject="By job"),
    ]
    if result.worst_case:
        worst = [bar for each in operations for bar in _in_worst_case(each, calendars[each.machine])]
        figures.append(Gantt("Schedule", machines, worst + downtime, axis, marks=marks, subject="In the worst case"))
    if rows := report.by_budget:
        name = plan.minimize.replace("_", " ")
        values = Series(f"Worst {name}", [row.objective for row in rows])
        budgets = [row.budget for row in rows]
        figures.append(Chart("What late operations cost", budgets, [values], "Late operations", name.capitalize()))
    return figures


def _work(operation: TimedOperation, spans: list[list[float]], lane: str, label: str) -> Iterator[Bar]:
    name = f" ({operation.name})" if operation.name else ""
    note = f"{operation.job}, operation {operation.operation}{name} on {operation.machine}"
    note += ": late in the worst case" if operation.late else ": on the critical path" if operation.critical else ""
    for start, end in spans:
        yield Bar(lane, start, end, label, note, "bad" if operation.late else None)


def _in_worst_case(operation: TimedOperation, calendar: Calendar) -> Iterator[Bar]:
    worst = operation.worst or operation
    spans = calendar.available(exact(worst.start), exact(worst.end))
    return _work(operation, [[plain(start), plain(end)] for start, end in spans], operation.machine, operation.job)
