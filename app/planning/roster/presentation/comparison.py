"""What changed between two rosters, for the planner: whom to tell, and which places have opened or been filled."""

from collections import Counter

from app.planning.core.calendars import day_name
from app.planning.core.comparison import Comparison, Solved, cost_figures, figure, unlike_costs
from app.planning.core.views import Cell, Table
from app.planning.roster.presentation.diaries import WorkedShift, worked_shifts
from app.planning.roster.presentation.wording import place_name
from app.planning.roster.report import RosterReport
from app.planning.roster.schema import RosterPlan

Worked = dict[tuple[str, str], WorkedShift]
"""By date and employee."""


def comparison(first: Solved[RosterPlan], second: Solved[RosterPlan]) -> Comparison:
    old, new = RosterReport.of(first.result), RosterReport.of(second.result)
    dates, results, notes = set(old.dates) & set(new.dates), (first.result, second.result), []
    cost, *parts = cost_figures(*results) if old.dates == new.dates else [unlike_costs(*results)]
    if not dates:
        return Comparison([cost], [], ["The two rosters share no day."])
    if old.dates != new.dates:
        notes.append(
            "The rosters have different horizons, so their costs cannot be set against each other. All else is "
            f"compared from {min(dates)} to {max(dates)}, the days that they share."
        )
    before, after = (
        {(each.date, each.employee.id): each for each in worked_shifts(side.plan, side.result) if each.date in dates}
        for side in (first, second)
    )
    was_open, now_open = (
        Counter({(each.date, place_name(each)): each.short for each in report.unfilled if each.date in dates})
        for report in (old, new)
    )
    was_refused, now_refused = (sum(wish.date in dates for wish in report.wishes_refused) for report in (old, new))
    figures = [
        figure("Places unfilled", was_open.total(), now_open.total(), -1),
        figure("Wishes refused", was_refused, now_refused, -1),
    ]
    names = {person.employee: person.name for person in (*old.people, *new.people)}
    tables = _shifts(before, after, names), _places(was_open, now_open), _hours(before, after, names)
    return Comparison([cost, *figures, *parts], [table for table in tables if table.rows], notes)


def _duty(worked: WorkedShift | None) -> str:
    return "off" if worked is None else worked.shift.id + (f" ({worked.skill})" if worked.skill else "")


def _shifts(before: Worked, after: Worked, names: dict[str, str | None]) -> Table:
    rows = [
        (day_name(date), who, names[who], was, now)
        for date, who in sorted(before | after)
        if (was := _duty(before.get((date, who)))) != (now := _duty(after.get((date, who))))
    ]
    return Table("People to tell", ("Day", "Employee", "Name", "Before", "Now"), rows, headings=2)


def _places(before: Counter[tuple[str, str]], after: Counter[tuple[str, str]]) -> Table:
    rows = [
        (day_name(date), place, was, Cell(now, tone="bad" if now > was else "good"))
        for date, place in sorted(before | after)
        if (was := before[date, place]) != (now := after[date, place])
    ]
    return Table("Unfilled places", ("Day", "Shift", "Short before", "Short now"), rows, headings=2)


def _hours(before: Worked, after: Worked, names: dict[str, str | None]) -> Table:
    old, new = Counter[str](), Counter[str]()
    for minutes, worked in ((old, before), (new, after)):
        for (_, who), each in worked.items():
            minutes[who] += each.paid_minutes
    rows = [
        (who, name, *(round(minutes / 60, 2) for minutes in (old[who], new[who], new[who] - old[who])))
        for who, name in names.items()
        if old[who] != new[who]
    ]
    return Table("Paid hours", ("Employee", "Name", "Before", "Now", "Change"), rows)
