"""What changed between two staff plans, for the planner. Shifts go by their start on the clock."""

from collections.abc import Iterator

from app.planning.core.comparison import Comparison, Difference, Solved, cost_figures, figure, unlike_costs
from app.planning.core.views import Cell, Table
from app.planning.shifts.presentation.clock import period_names, short_time
from app.planning.shifts.presentation.head_counts import staff_name
from app.planning.shifts.report import ShiftsReport
from app.planning.shifts.schema import ShiftsPlan


def comparison(first: Solved[ShiftsPlan], second: Solved[ShiftsPlan]) -> Comparison:
    old, new = ShiftsReport.of(first.result), ShiftsReport.of(second.result)
    spans = {(r.periods[0], len(r.periods) * side.plan.period_minutes) for r, side in ((old, first), (new, second))}
    results, notes = (first.result, second.result), []
    cost, *parts = cost_figures(*results) if len(spans) == 1 else [unlike_costs(*results)]
    if len(spans) > 1:
        notes.append("The plans have different horizons. Each figure is of a whole plan.")
    tables = _shifts(second.plan, old, new), _service(second.plan, old, new)
    return Comparison(
        [cost, *_figures(second.plan, old, new), *parts], [table for table in tables if table.rows], notes
    )


def _figures(plan: ShiftsPlan, old: ShiftsReport, new: ShiftsReport) -> Iterator[Difference]:
    if old.service and new.service:
        yield figure("Service level", old.service.service_level, new.service.service_level, 1, share=True)
        if old.service.abandon_rate or new.service.abandon_rate:
            yield figure("Callers who hang up", old.service.abandon_rate, new.service.abandon_rate, -1, share=True)
        yield figure("Occupancy", old.service.occupancy, new.service.occupancy, share=True)
    else:
        yield figure("Demand covered", old.coverage_rate, new.coverage_rate, 1, share=True)
    yield figure(staff_name(plan), old.staff, new.staff)
    for name in old.hours | new.hours:
        if any(hours := (old.hours.get(name, 0.0), new.hours.get(name, 0.0))):
            yield figure(f"Hours: {name.replace('_', '-')}", *hours)


def _shifts(plan: ShiftsPlan, old: ShiftsReport, new: ShiftsReport) -> Table:
    before, after = ({(each.start, each.type): each.count for each in report.shifts} for report in (old, new))
    same_day = old.periods[0][:10] == new.periods[0][:10]
    rows = [
        (short_time(plan, start) if same_day else start[:16].replace("T", " "), name, was, now, now - was)
        for start, name in sorted(before | after)
        if (was := before.get((start, name), 0)) != (now := after.get((start, name), 0))
    ]
    return Table("Shifts", ("Start", "Type", "People before", "People now", "Change"), rows, headings=2)


def _service(plan: ShiftsPlan, old: ShiftsReport, new: ShiftsReport) -> Table:
    rows = []
    if old.service and new.service:
        before = dict(zip(old.periods, old.service.by_period.service_level, strict=True))
        for name, time, now in zip(period_names(plan), new.periods, new.service.by_period.service_level, strict=True):
            was = before.get(time)
            if was is not None and now is not None and (change := round(100 * (now - was), 1)):
                tone = Cell(change, tone="good" if change > 0 else "bad")
                rows.append((name, round(100 * was, 1), round(100 * now, 1), tone))
    return Table("Answered in time", ("Period", "Before, %", "Now, %", "Change, points"), rows)
