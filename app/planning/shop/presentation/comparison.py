"""What changed between two schedules, for the planner. Times go by the clock where both plans have one."""

import datetime as dt

from app.planning.core.comparison import Comparison, Difference, Solved, cost_figures, figure
from app.planning.core.views import Cell, Table, Value, compact
from app.planning.shop.presentation.summary import when
from app.planning.shop.report import JobDates, ShopReport, TimedOperation
from app.planning.shop.schema import ShopPlan

Moment = tuple[float | None, str | None]
"""A time of a report, and its date if the plan has dates."""


def comparison(first: Solved[ShopPlan], second: Solved[ShopPlan]) -> Comparison:
    old, new = ShopReport.of(first.result), ShopReport.of(second.result)
    objective, notes = cost_figures(first.result, second.result, "Objective"), []
    if first.plan.minimize != second.plan.minimize or {j.job for j in old.jobs} != {j.job for j in new.jobs}:
        objective = [Difference("Objective, each of its own plan", first.result.objective, second.result.objective)]
        notes.append("The plans have different jobs or aims, so their objectives cannot be set against each other.")
    ends = [when(each.makespan, each.ends_at) for each in (old, new)]
    figures = [*objective, Difference("Last job ends", ends[0], ends[1])]
    if first.result.worst_case or second.result.worst_case:
        promises = [when(each.promised_finish, each.promised_at) for each in (old, new)]
        figures.append(Difference("Promised finish", promises[0], promises[1]))
    if any(job.due is not None for job in (*old.jobs, *new.jobs)):
        before, after = (sum(job.tardiness > 0 for job in each.jobs) for each in (old, new))
        figures.append(figure("Tardy jobs", before, after, -1))
    later = "Later by, hours" if old.starts_at and new.starts_at else "Later by"
    tables = _jobs(first.plan, second.plan, old, new, later), _operations(old, new, later)
    return Comparison(figures, [table for table in tables if table.rows], notes)


def _delay(before: Moment, after: Moment) -> float:
    """In hours between dates, since the plans may start on different days."""
    if before[1] and after[1]:
        old, new = (dt.datetime.fromisoformat(each) for each in (before[1], after[1]))
        if (old.tzinfo is None) != (new.tzinfo is None):
            old, new = old.replace(tzinfo=None), new.replace(tzinfo=None)
        return round((new - old).total_seconds() / 3600, 4)
    return round((after[0] or 0) - (before[0] or 0), 6)


def _jobs(first: ShopPlan, second: ShopPlan, old: ShopReport, new: ShopReport, later: str) -> Table:
    """Those that are now tardier come first."""
    before, after = ({job.job: job for job in report.jobs} for report in (old, new))
    has_risk = any(job.promised_finish != job.finish for job in (*old.jobs, *new.jobs))
    names = {job.id: job.operations[0].name for job in (*first.jobs, *second.jobs) if len(job.operations) == 1}

    def times(job: JobDates) -> list[Moment]:
        return [(job.finish, job.ends_at), *[(job.promised_finish, job.promised_at)] * has_risk]

    found: list[tuple[float, list[Value | Cell]]] = []
    for name, job in (before | after).items():
        was, now = before.get(name), after.get(name)
        delays = list(map(_delay, times(was), times(now))) if was and now else []
        tardier = (now.tardiness if now else 0) - (was.tardiness if was else 0)
        if not delays or any(delays) or tardier:
            change = "Added" if was is None else "Dropped" if now is None else "Changed"
            row: list[Value | Cell] = [name, names.get(name), change]
            row += [when(*times(each)[k]) if each else None for k in range(1 + has_risk) for each in (was, now)]
            row += [delays[0] if delays else None, when(job.due, job.due_at), was.tardiness if was else None]
            found.append(
                (-tardier, [*row, Cell(now.tardiness, tone="bad" if now.tardiness else None) if now else None])
            )
    columns = ["Job", "Name", "Change", "Finish before", "Finish now", *["Promise before", "Promise now"] * has_risk]
    rows = [row for _, row in sorted(found, key=lambda each: each[0])]
    units = [f", {plan.time_unit}s" if plan.time_unit else "" for plan in (first, second)]
    return compact("Jobs", [*columns, later, "Due", f"Tardiness before{units[0]}", f"Tardiness now{units[1]}"], rows)


def _operations(old: ShopReport, new: ShopReport, later: str) -> Table:
    """Those that both have, by their new start."""
    before = {(each.job, each.operation): each for each in old.operations}

    def times(each: TimedOperation) -> list[Moment]:
        return [(each.start, each.starts_at), (each.end, each.ends_at)]

    rows = []
    for now in sorted(new.operations, key=lambda each: each.start):
        if was := before.get((now.job, now.operation)):
            delays = list(map(_delay, times(was), times(now)))
            if any(delays) or was.machine != now.machine:
                machine = Cell(now.machine, tone=None if was.machine == now.machine else "warning")
                moments = [when(*times(each)[k]) for k in (0, 1) for each in (was, now)]
                rows.append((now.job, now.operation, now.name, was.machine, machine, *moments, delays[0]))
    sides = [f"{what} {side}" for what in ("Machine", "Start", "End") for side in ("before", "now")]
    return compact("Operations", ["Job", "Operation", "Name", *sides, later], rows, headings=2)
