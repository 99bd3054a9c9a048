"""The report of a roster, which may break rules."""

from collections.abc import Iterator

import numpy as np

from app.planning.core.faults import Fault, fault, path_of
from app.planning.roster.arrays.instance import Instance, instance_of
from app.planning.roster.arrays.timetable import Ints
from app.planning.roster.arrays.totals import FAIRNESS
from app.planning.roster.evaluation.breaches import Schedule
from app.planning.roster.evaluation.check import changed_days, read_roster, refused_wishes, schedules
from app.planning.roster.evaluation.obstacles import Obstacles
from app.planning.roster.report import (
    PaidBreach,
    RefusedWish,
    RosterChange,
    RosteredPerson,
    RosterReport,
    ShiftCover,
    UnfilledPlace,
)
from app.planning.roster.schema import NIGHT, RosterPlan, RosterSolution


def report(plan: RosterPlan, solution: RosterSolution) -> RosterReport:
    instance = instance_of(plan)
    roster, _ = read_roster(instance, solution)
    people, assigned = schedules(instance, roster), instance.places.assigned(roster)
    unfilled = list(Obstacles(instance, roster, people).unfilled(assigned))
    wanted = int(instance.places.wanted.sum())
    return RosterReport(
        dates=instance.times.dates,
        people=[_person(instance, schedule) for schedule in people],
        places_wanted=wanted,
        places_unfilled=sum(place.short for place in unfilled),
        cover=list(_cover(instance, assigned)),
        unfilled=unfilled,
        wishes_refused=[wish for schedule in people for wish in _wishes(instance, schedule)],
        breaches=[breach for schedule in people for breach in _breaches(schedule)],
        changes=[change for schedule in people for change in _changes(instance, schedule)],
        warnings=list(_warnings(unfilled, wanted)),
    )


def _person(instance: Instance, schedule: Schedule) -> RosteredPerson:
    times, days, person = instance.times, instance.days, schedule.person
    return RosteredPerson(
        employee=person.employee.id,
        name=person.employee.name,
        days=[times.names[shift] or None for shift in schedule.row[:days]],
        shifts=schedule.worked("shifts", times.working, 0, days),
        hours=round(schedule.worked("paid_hours", times.working, 0, days) / 60, 4),
        nights=schedule.worked("shifts", times.named([NIGHT]), 0, days),
        weekends=schedule.worked("weekends", times.working, 0, days),
        wishes_refused=len(refused_wishes(schedule)),
        fair_shares={
            s.name: round(s.amounts[person.index] / (60 if s.name == "hours" else 1), 2) for s in instance.shares
        },
    )


def _cover(instance: Instance, assigned: Ints) -> Iterator[ShiftCover]:
    places, times = instance.places, instance.times
    for day, duty in np.argwhere((places.wanted + assigned > 0) & (places.shift > 0)).tolist():
        shift, skill = places.duties[duty]
        wanted, there = int(places.wanted[day, duty]), int(assigned[day, duty])
        yield ShiftCover(date=times.dates[day], shift=times.names[shift], skill=skill, wanted=wanted, assigned=there)


def _wishes(instance: Instance, schedule: Schedule) -> Iterator[RefusedWish]:
    person, times = schedule.person, instance.times
    for day, _, weight, position in refused_wishes(schedule):
        wish = person.employee.wishes[position]
        wanted = f"{'to' if wish.work else 'not to'} work{f' {wish.shift}' if wish.shift else ''}"
        yield RefusedWish(
            employee=person.employee.id,
            date=times.dates[day],
            message=f"Wished {wanted}, and has {times.names[schedule.row[day]] or 'no shift'}.",
            cost=weight,
            path=path_of("employees", person.index, "wishes", position),
        )


def _breaches(schedule: Schedule) -> Iterator[PaidBreach]:
    for breach in schedule.breaches():
        if breach.rule.cost is not None and breach.rule.path != FAIRNESS:
            yield PaidBreach(
                employee=schedule.person.employee.id,
                rule=breach.rule.name,
                message=f"Has {schedule.describe(breach)}.",
                cost=round(breach.cost, 9),
                path=breach.rule.path,
            )


def _changes(instance: Instance, schedule: Schedule) -> Iterator[RosterChange]:
    person, times = schedule.person, instance.times
    for day in changed_days(schedule):
        before, after = times.names[person.published[day]] or None, times.names[schedule.row[day]] or None
        yield RosterChange(employee=person.employee.id, date=times.dates[day], before=before, after=after)


def _warnings(unfilled: list[UnfilledPlace], wanted: int) -> Iterator[Fault]:
    if unfilled:
        short, first = sum(place.short for place in unfilled), unfilled[0]
        message = f"Nobody fills {short:,} of the {wanted:,} places, the first on {first.shift} on {first.date}."
        yield fault("unfilled_places", message, "cover")
    if unexplained := [place for place in unfilled if place.people is None]:
        message = (
            f"There are too many unfilled places to explain all. Those from {unexplained[0].date} on are only listed."
        )
        yield fault("explanations_shortened", message, "cover")
