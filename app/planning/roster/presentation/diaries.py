"""The shifts of a roster with their real times, and each person's as a diary."""

import datetime as dt
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from app.planning.core.result import Result
from app.planning.core.views import Appointment, Diary
from app.planning.roster.arrays.instance import instance_of
from app.planning.roster.evaluation.check import read_roster
from app.planning.roster.schema import Employee, RosterPlan, RosterShift, RosterSolution

_EPOCH = dt.datetime(1970, 1, 1, tzinfo=dt.UTC)


class WorkedShift(NamedTuple):
    """It has no times if the shift has only a length. They have no zone if the plan has none."""

    employee: Employee
    date: str
    shift: RosterShift
    skill: str | None
    start: dt.datetime | None
    end: dt.datetime | None
    paid_minutes: int


def worked_shifts(plan: RosterPlan, result: Result) -> Iterator[WorkedShift]:
    """By person, then by date. Assignments that name what the plan lacks are left out."""
    instance = instance_of(plan)
    times, roster = instance.times, read_roster(instance, RosterSolution.model_validate(result.solution))[0]

    def moment(minute: int) -> dt.datetime:
        local = (_EPOCH + dt.timedelta(minutes=minute)).astimezone(times.zone)
        return local if plan.timezone else local.replace(tzinfo=None)

    for person, day in np.argwhere(roster).tolist():
        s, skill = instance.places.duties[roster[person, day]]
        start, end = (moment(each[day][s]) if s in times.clocked else None for each in (times.starts, times.ends))
        yield WorkedShift(
            plan.employees[person], times.dates[day], plan.shifts[s - 1], skill, start, end, int(times.paid[day, s])
        )


def diaries(plan: RosterPlan, result: Result) -> list[Diary]:
    appointments: dict[str, list[Appointment]] = {person.id: [] for person in plan.employees}
    for each in worked_shifts(plan, result):
        title = (each.shift.name or each.shift.id) + (f" ({each.skill})" if each.skill else "")
        appointments[each.employee.id].append(
            Appointment(dt.date.fromisoformat(each.date), title, each.start, each.end)
        )
    return [Diary(person.id, person.name or person.id, appointments[person.id]) for person in plan.employees]
