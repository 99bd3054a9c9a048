"""A result as the tables that a planner reads first, and what changed between two results."""

from typing import Any

from app.planning.core.result import Result, difference, differences
from app.planning.core.views import Table, Value
from app.planning.shop.dates import for_people
from app.planning.shop.report import JobDates, ShopReport


def when(time: float | None, date: str | None) -> Value:
    """The date, where the plan has dates."""
    return for_people(date) or time


def summary(result: Result) -> list[Table]:
    report = ShopReport.of(result)
    schedule = [
        (o.job, o.operation, o.name, o.machine, o.setup_time, when(o.start, o.starts_at), when(o.end, o.ends_at))
        for o in report.operations
    ]
    machines = [(m.machine, m.work, m.setup, m.downtime, m.idle) for m in report.machines]
    jobs = [(j.job, *job_dates(j), when(j.due, j.due_at), j.worst_tardiness) for j in report.jobs]
    missed = [(shortfall.message, shortfall.missing_time) for shortfall in report.shortfalls]
    tables = [
        Table("Schedule", ["Job", "Operation", "Name", "Machine", "Setup", "Start", "End"], schedule),
        Table("Machines", ["Machine", "Work", "Setup", "Downtime", "Idle"], machines),
        resource_table(report),
        Table("Jobs", ["Job", "Start", "Finish", "Promise", "Due", "Tardy by at most"], jobs),
        Table("Fixed starts that are missed", ["Cause", "Missing time"], missed),
    ]
    return [table for table in tables if table.rows] + risk_tables(report)


def job_dates(job: JobDates) -> tuple[Value, ...]:
    return when(job.start, job.starts_at), when(job.finish, job.ends_at), when(job.promised_finish, job.promised_at)


def resource_table(report: ShopReport) -> Table:
    rows = [(r.resource, r.count, r.peak, r.work, round(100 * r.utilization, 1)) for r in report.resources]
    return Table("Resource load", ("Resource", "Count", "Peak", "Work", "Busy, %"), rows)


def risk_tables(report: ShopReport) -> list[Table]:
    threats = [(t.job, t.operation, t.name, t.machine, t.deviation, t.delay) for t in report.threats]
    budgets = [(row.budget, row.objective) for row in report.by_budget]
    tables = [
        Table(
            "What threatens the date", ["Job", "Operation", "Name", "Machine", "Late by", "Gain if on time"], threats
        ),
        Table("Worst value by budget", ["Late operations", "Worst value"], budgets),
    ]
    return [table for table in tables if table.rows]


def compare(first: Result, second: Result) -> dict[str, Any]:
    """Jobs and operations go by name, since the results may answer different revisions of a plan."""
    reports = ShopReport.of(first), ShopReport.of(second)
    promised = [{job.job: job.promised_finish for job in report.jobs} for report in reports]
    before, after = (
        {(each["job"], each["operation"]): each for each in (result.solution or {}).get("operations", ())}
        for result in (first, second)
    )
    return {
        "objective": difference(first.objective, second.objective),
        "costs": differences(first.costs, second.costs),
        "makespan": difference(*(report.makespan for report in reports)),
        "promised_finish": {job: each for job, each in differences(*promised).items() if each["change"] != 0},
        "operations": [
            {
                "job": job,
                "operation": operation,
                "machine": {"before": old.get("machine"), "after": new.get("machine")},
                "start": difference(old.get("start"), new.get("start")),
                "end": difference(old.get("end"), new.get("end")),
            }
            for job, operation in before | after
            if (old := before.get((job, operation), {})) != (new := after.get((job, operation), {}))
        ],
    }
