"""The tables and the headline figures of a roster."""

from collections.abc import Iterator, Sequence

from app.planning.core.calendars import day_name
from app.planning.core.result import Result
from app.planning.core.views import Cell, Edit, Indicator, LazyRows, Table, Value
from app.planning.roster.arrays.instance import instance_of
from app.planning.roster.presentation.diaries import worked_shifts
from app.planning.roster.report import RosterReport, ShiftCover
from app.planning.roster.schema import RosterPlan

Row = Sequence[Value | Cell]


def results(plan: RosterPlan, result: Result) -> list[Table]:
    report = RosterReport.of(result)
    columns = "Employee", "Date", "Shift", "Skill", "Name", "Start", "End", "Paid hours", "Assigned", "Pinned"
    return [
        Table("Assignments", columns, LazyRows(_assignments, plan, result), headings=3),
        Table("Roster", ("Employee", "Name", *map(day_name, report.dates)), LazyRows(_grid, plan, report), headings=2),
        Table(
            "Cover",
            ("Date", "Shift", "Skill", "Wanted", "Assigned", "Short", "Over"),
            LazyRows(map, _cover, report.cover),
            3,
        ),
        people_table(report),
        Table(
            "Unfilled places",
            ("Date", "Shift", "Skill", "Short", "Employee", "Why not"),
            LazyRows(_unfilled, report),
            3,
        ),
        Table(
            "Wishes refused",
            ("Employee", "Date", "Wish", "Cost"),
            [(w.employee, w.date, w.message, w.cost) for w in report.wishes_refused],
            2,
        ),
        breaches_table(report),
        changes_table(report),
    ]


def _assignments(plan: RosterPlan, result: Result) -> Iterator[Row]:
    pinned = {(pin.employee, pin.date, pin.shift) for pin in plan.fixed_assignments}
    for each in worked_shifts(plan, result):
        at = each.employee.id, each.date, each.shift.id
        start, end = (f"{moment:%Y-%m-%d %H:%M}" if moment else None for moment in (each.start, each.end))
        edits = (
            Cell(True, edit=Edit("assign", (*at, *filter(None, [each.skill])))),
            Cell(at in pinned, edit=Edit("pin", at)),
        )
        yield *at, each.skill, each.employee.name, start, end, round(each.paid_minutes / 60, 4), *edits


def _grid(plan: RosterPlan, report: RosterReport) -> Iterator[Row]:
    notes = {(wish.employee, wish.date): wish.message for wish in report.wishes_refused}
    notes |= {(each.employee, each.date): f"Published: {each.before or 'no shift'}." for each in report.changes}
    for row, person in zip(report.people, instance_of(plan).people, strict=True):
        cells: list[Value | Cell] = [row.employee, row.name]
        for date, shift, on_leave in zip(report.dates, row.days, person.on_leave.tolist(), strict=True):
            if shift is None and on_leave:
                cells.append(Cell("absent", tone="muted"))
            else:
                cells.append(Cell(shift, note, "warning") if (note := notes.get((row.employee, date))) else shift)
        yield cells


def _cover(cover: ShiftCover) -> Row:
    short = cover.wanted - cover.assigned
    missing = Cell(short, tone="bad") if short > 0 else 0
    return cover.date, cover.shift, cover.skill, cover.wanted, cover.assigned, missing, max(0, -short)


def _unfilled(report: RosterReport) -> Iterator[Row]:
    for place in report.unfilled:
        alone = "Not explained: there are too many." if place.people is None else "Nobody else is qualified."
        for who, why in [(each.employee, each.message) for each in place.people or ()] or [("", alone)]:
            yield place.date, place.shift, place.skill, place.short, who, why


def people_table(report: RosterReport) -> Table:
    shared = list(report.people[0].fair_shares) if report.people else []
    columns = "Employee", "Name", "Shifts", "Hours", "Nights", "Weekends", "Wishes refused"
    rows = [
        (p.employee, p.name, p.shifts, p.hours, p.nights, p.weekends, p.wishes_refused, *map(p.fair_shares.get, shared))
        for p in report.people
    ]
    return Table("People", (*columns, *(f"Fair {name}" for name in shared)), rows, headings=2)


def breaches_table(report: RosterReport) -> Table:
    rows = [(each.employee, each.message, each.cost) for each in report.breaches]
    return Table("Rules broken at a cost", ("Employee", "What", "Cost"), rows)


def changes_table(report: RosterReport) -> Table:
    rows = [(each.employee, each.date, each.before or "off", each.after or "off") for each in report.changes]
    return Table("Changes", ("Employee", "Date", "Published", "Now"), rows, headings=2)


def indicators(plan: RosterPlan, result: Result) -> list[Indicator]:
    report = RosterReport.of(result)
    found = [Indicator("Places unfilled", report.places_unfilled, tone="bad" if report.places_unfilled else None)]
    found += [Indicator("Places wanted", report.places_wanted), Indicator("Wishes refused", len(report.wishes_refused))]
    if report.breaches:
        found.append(Indicator("Rules broken at a cost", len(report.breaches), tone="warning"))
    if plan.published_assignments:
        found.append(Indicator("Changes", len(report.changes)))
    return found
