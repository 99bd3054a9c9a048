"""The table in which a planner sets and pins the people on each shift."""

from app.planning.core.calendars import DAY
from app.planning.core.views import Cell, Edit, Table
from app.planning.shifts.evaluation.replay import head_counts, stated_counts
from app.planning.shifts.horizon import Horizon
from app.planning.shifts.presentation.clock import short_time
from app.planning.shifts.report import ShiftsReport
from app.planning.shifts.schema import ShiftsPlan


def staff_name(plan: ShiftsPlan) -> str:
    """Over several days the same people work again, so the sum of the head counts is not a number of people."""
    return "People" if Horizon.of(plan).minutes <= DAY else "Shifts to fill"


def head_count_table(plan: ShiftsPlan, report: ShiftsReport, *, short: bool = False) -> Table:
    """A shift that is pinned at nobody is listed too, so that it can be freed again. `short` times are for the
    screen: they have no UTC offset."""
    fixed, pinned, horizon = head_counts(plan.fixed_shifts), stated_counts(plan.pinned_shifts), Horizon.of(plan)
    listed = {(shift.start_minute, shift.type): (shift.count, shift.cost) for shift in report.shifts}
    types, rows = {shift.id: shift for shift in plan.shift_types}, []
    for (start, name), (count, cost) in sorted(({key[::-1]: (0, 0.0) for key in pinned} | listed).items()):
        at, least, exactly = (name, str(start)), fixed.get((name, start)), pinned.get((name, start))
        note = f"Exactly {exactly}" if exactly is not None else f"At least {least}" if least else None
        times = [horizon.time(start), horizon.time(start + horizon.length(types[name], start))]
        begins, ends = (short_time(plan, time) if short else time for time in times)
        pin = Cell(exactly is not None, note, edit=Edit("pin", at))
        rows.append((name, begins, ends, Cell(count, edit=Edit("head_count", at)), pin, cost))
    return Table("Shifts", ("Type", "Start", "End", "People", "Pinned", "Cost"), rows, headings=2)
