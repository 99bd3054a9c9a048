"""The broken rules and the costs of a roster."""

from collections.abc import Iterator

import numpy as np

from app.planning.core.faults import Fault, fault, quoted
from app.planning.core.raw import Names
from app.planning.core.result import Evaluation, rounded_costs, total_of
from app.planning.roster.arrays.instance import Instance, instance_of
from app.planning.roster.arrays.people import DayWish, Person
from app.planning.roster.arrays.timetable import Ints
from app.planning.roster.arrays.totals import FAIRNESS
from app.planning.roster.evaluation.breaches import Schedule
from app.planning.roster.schema import RosterPlan, RosterSolution


def check(plan: RosterPlan, solution: RosterSolution) -> Evaluation:
    instance = instance_of(plan)
    roster, violations = read_roster(instance, solution)
    under, over = instance.places.costs(instance.places.assigned(roster))
    costs = {"under_cover": under, "over_cover": over} | dict.fromkeys(
        ("wages", "wishes", "rules", FAIRNESS, "changes"), 0.0
    )
    for schedule, duties in zip(schedules(instance, roster), roster, strict=True):
        person = schedule.person
        violations += _barred_duties(instance, person, duties)
        for breach in schedule.breaches():
            if breach.rule.cost is None:
                message = f"{_who(person)} has {schedule.describe(breach)}."
                violations.append(Fault(code=breach.rule.name, message=message, path=breach.rule.path))
            costs[FAIRNESS if breach.rule.path == FAIRNESS else "rules"] += breach.cost
        minutes = schedule.worked("paid_hours", instance.times.working, 0, plan.days)
        costs["wages"] += person.employee.hourly_cost * minutes / 60
        costs["wishes"] += sum(wish.weight for wish in refused_wishes(schedule))
        costs["changes"] += plan.change_cost * len(changed_days(schedule))
    costs = rounded_costs(costs)
    return Evaluation(violations=violations, objective=total_of(costs), costs=costs)


def schedules(instance: Instance, roster: Ints) -> list[Schedule]:
    rows = instance.places.shift[roster].tolist()
    return [Schedule(instance, person, row) for person, row in zip(instance.people, rows, strict=True)]


def refused_wishes(schedule: Schedule) -> list[DayWish]:
    return [wish for wish in schedule.person.wishes if schedule.row[wish.day] in wish.refused_by]


def changed_days(schedule: Schedule) -> list[int]:
    published = schedule.person.published
    return [int(day) for day in np.flatnonzero((published >= 0) & (published != schedule.row[: len(published)]))]


def read_roster(instance: Instance, solution: RosterSolution) -> tuple[Ints, list[Fault]]:
    """The duty of each person on each day, and a fault for each assignment that has no place in that."""
    times, places = instance.times, instance.places
    people = {person.employee.id: person.index for person in instance.people}
    days = {date: day for day, date in enumerate(times.dates)}
    employees, shifts = Names("employee", people), Names("shift", times.number)
    rows, faults = [[0] * instance.days for _ in people], list[Fault]()
    for k, each in enumerate(solution.assignments):
        if each.employee not in people or each.shift not in times.number:
            faults += employees.faults(each.employee, "assignments", k, "employee")
            faults += shifts.faults(each.shift, "assignments", k, "shift")
        elif each.date not in days:
            message = f"{each.date} is outside the horizon, {times.dates[0]} to {times.dates[-1]}."
            faults.append(fault("outside_horizon", message, "assignments", k, "date"))
        elif rows[people[each.employee]][days[each.date]]:
            message = f"{quoted(each.employee)} already has a shift on {each.date}."
            faults.append(fault("one_shift_a_day", message, "assignments", k))
        elif (duty := places.number.get((times.number[each.shift], each.skill))) is None:
            message = f"The shift {quoted(each.shift)} has no place for the skill {quoted(each.skill)}."
            faults.append(fault("no_place", message, "assignments", k, "skill"))
        else:
            rows[people[each.employee]][days[each.date]] = duty
    return np.array(rows, np.int64), faults


def _barred_duties(instance: Instance, person: Person, duties: Ints) -> Iterator[Fault]:
    for day in np.flatnonzero(~person.allowed[np.arange(instance.days), duties]).tolist():
        yield barred_duty(instance, person, day, duties[day])


def _who(person: Person) -> str:
    """With the name too, since that is what a roster shows."""
    employee = person.employee
    return quoted(employee.id) + (f" ({employee.name})" if employee.name not in (None, "", employee.id) else "")


def barred_duty(instance: Instance, person: Person, day: int, duty: int) -> Fault:
    """Why the person is not allowed this duty on this day."""
    times, who, (shift, skill) = instance.times, _who(person), instance.places.duties[duty]
    has = f"{who} has {times.names[shift] or 'no shift'}{f' as {skill}' if skill else ''} on {times.label(day)}"
    if restriction := person.barring(day, duty):
        return Fault(code=restriction.code, message=f"{has}, but is {restriction.text}.", path=restriction.path)
    if skill is not None and skill not in person.employee.skills:
        return fault("missing_skill", f"{has}, but lacks that skill.", "employees", person.index, "skills")
    skilled = skill is None and instance.places.listed[day, instance.places.shift == shift].any()
    cause = "every place on it asks for a skill: name one" if skilled else "cover has no such place that day"
    return fault("no_place", f"{has}, but {cause}.", "cover")
