"""The roster as people by days, with pins, broken rules, and the reasons why a place is unfilled."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from app.planning.core.result import Result
from app.planning.core.staff_grid import Duty, Reason, StaffDay, StaffGrid, StaffNeed, StaffRow
from app.planning.core.views import Tone
from app.planning.roster.arrays.instance import Instance, instance_of
from app.planning.roster.arrays.timetable import Ints
from app.planning.roster.arrays.totals import FAIRNESS
from app.planning.roster.evaluation.breaches import Schedule
from app.planning.roster.evaluation.check import barred_duty, read_roster, schedules
from app.planning.roster.report import RosterReport, UnfilledPlace
from app.planning.roster.schema import RosterPlan, RosterSolution

PEOPLE_BY_DAYS = "People by days"
Note = tuple[str, Tone | None]


def staff_grid(plan: RosterPlan, result: Result, report: RosterReport, days: range) -> StaffGrid:
    instance = instance_of(plan)
    places, dates = instance.places, instance.times.dates
    roster, _ = read_roster(instance, RosterSolution.model_validate(result.solution))
    assigned = places.assigned(roster)
    shown = [int(duty) for duty in np.flatnonzero((places.listed | (assigned > 0))[days].any(axis=0)) if duty]
    shown.sort(key=lambda duty: places.duties[duty][0])
    position = {duty: k for k, duty in enumerate(shown)}
    unfilled = {(each.date, each.shift, each.skill): each for each in report.unfilled}
    totals = [
        "hours",
        "shifts",
        *(name for name in ("nights", "weekends") if any(getattr(p, name) for p in report.people)),
    ]
    known = _noted(report, dates)

    def need(duty: int, day: int) -> StaffNeed | None:
        shift, skill = places.duties[duty]
        place = unfilled.get((dates[day], instance.times.names[shift], skill))
        wanted, there = int(places.wanted[day, duty]), int(assigned[day, duty])
        return StaffNeed(wanted, there, _reasons(place)) if places.listed[day, duty] or there else None

    def row(schedule: Schedule, duties: Ints) -> StaffRow:
        person, notes = schedule.person, defaultdict[int, list[Note]](list)
        for day, note in (*_broken(instance, schedule, duties, days), *known[person.employee.id]):
            notes[day].append(note)
        pinned = {each.days[0] for each in person.restrictions if each.code == "fixed"}
        cells = [
            StaffDay(
                position.get(int(duties[day])),
                day in pinned,
                bool(person.on_leave[day]),
                " ".join(dict.fromkeys(text for text, _ in notes[day])) or None,
                next((tone for tone in ("bad", "warning") if any(tone == each for _, each in notes[day])), None),
            )
            for day in days
        ]
        skills = {None, *person.employee.skills}
        qualified = [position[duty] for duty in shown if places.duties[duty][1] in skills]
        figures = [getattr(report.people[person.index], name) for name in totals]
        return StaffRow(person.employee.id, person.employee.name, cells, figures, qualified)

    return StaffGrid(
        PEOPLE_BY_DAYS,
        [dates[day] for day in days],
        [_duty(plan, *places.duties[duty]) for duty in shown],
        list(map(row, schedules(instance, roster), roster)),
        [name.title() for name in totals],
        [[need(duty, day) for day in days] for duty in shown],
    )


def _duty(plan: RosterPlan, number: int, skill: str | None) -> Duty:
    shift = plan.shifts[number - 1]
    hours = shift.starts_at and (
        f"{shift.starts_at} to {shift.ends_at}" if shift.ends_at else f"from {shift.starts_at}"
    )
    name = shift.name or shift.id
    hours = None if name == f"{shift.starts_at}-{shift.ends_at}" else hours
    about = ", ".join(filter(None, (name, hours, skill and f"as {skill}")))
    return Duty([shift.id, *filter(None, [skill])], shift.id, skill, about, number - 1)


def _reasons(place: UnfilledPlace | None) -> list[Reason] | None:
    if place is None or place.people is None:
        return None if place else []
    return [Reason(each.employee, each.message, each.code in ("available", "costs_more")) for each in place.people]


def _noted(report: RosterReport, dates: list[str]) -> dict[str, list[tuple[int, Note]]]:
    """By employee, the days with a refused wish or a change from what is published."""
    days, notes = {date: day for day, date in enumerate(dates)}, defaultdict[str, list[tuple[int, Note]]](list)
    for wish in report.wishes_refused:
        notes[wish.employee].append((days[wish.date], (wish.message, "warning")))
    for each in report.changes:
        notes[each.employee].append((days[each.date], (f"Published: {each.before or 'no shift'}.", "warning")))
    return notes


def _broken(instance: Instance, schedule: Schedule, duties: Ints, days: range) -> Iterator[tuple[int, Note]]:
    """A rule is marked on the shifts that it counts or, if it has none in these days, on the days themselves."""
    person = schedule.person
    for day in days:
        if not person.allowed[day, duties[day]]:
            yield day, (barred_duty(instance, person, day, duties[day]).message, "bad")
        elif absence := next((each for each in person.restrictions_on(day) if each.code == "absent"), None):
            yield day, (f"Is {absence.text}.", None)
    for breach in schedule.breaches():
        if breach.rule.path != FAIRNESS:
            span = range(max(breach.first, days.start), min(breach.last + 1, days.stop))
            worked = [day for day in span if schedule.row[day] in (breach.rule.shifts or instance.times.working)]
            note: Note = f"Has {schedule.describe(breach)}.", "bad" if breach.rule.cost is None else "warning"
            yield from ((day, note) for day in worked or span)
