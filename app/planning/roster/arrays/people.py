"""Each employee's rules, absences, pins, wishes and past, by day."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from app.planning.core.calendars import WEEKDAYS
from app.planning.core.faults import path_of, quoted
from app.planning.roster.arrays.places import Places
from app.planning.roster.arrays.rules import Rule, combined, rules_of
from app.planning.roster.arrays.timetable import OFF, Flags, Floats, Ints, Timetable
from app.planning.roster.schema import Absence, Employee, FixedAssignment, RosterAssignment, RosterPlan


class Restriction(NamedTuple):
    """An absence or a pin, as the duties that it rules out on some days."""

    code: str
    text: str
    path: str
    days: Sequence[int]
    barred: Flags


class DayWish(NamedTuple):
    day: int
    refused_by: frozenset[int]
    """The shifts, with the day off, that do not grant it."""
    weight: float
    position: int
    """Among the employee's wishes."""


@dataclass(frozen=True, eq=False)
class Person:
    index: int
    employee: Employee
    fte: float
    rules: Sequence[Rule]
    restrictions: Sequence[Restriction]
    eligible: Flags
    """By day and duty: there is such a place, and they have its skill."""
    past: dict[int, int]
    """The shift on each day before the horizon that has one."""
    on_leave: Flags
    """By day: an absence for the whole day that is not a weekly one."""
    paid_absence: dict[int, int]
    """Minutes on each day that has some, which may be before the horizon."""
    wishes: Sequence[DayWish]
    published: Ints
    """The shift by day, or -1 outside the dates of the published roster."""

    @cached_property
    def known(self) -> int:
        """The first day of which it is known whether they worked: the day off before the first of `past`."""
        return min(self.past, default=1) - 1

    @cached_property
    def allowed(self) -> Flags:
        """By day and duty."""
        allowed = self.eligible.copy()
        for restriction in self.restrictions:
            allowed[restriction.days] &= ~restriction.barred
        return allowed

    @cached_property
    def _by_day(self) -> dict[int, list[Restriction]]:
        found: dict[int, list[Restriction]] = {}
        for restriction in self.restrictions:
            for day in restriction.days:
                found.setdefault(day, []).append(restriction)
        return found

    def restrictions_on(self, day: int) -> Sequence[Restriction]:
        return self._by_day.get(day, ())

    def barring(self, day: int, duty: int) -> Restriction | None:
        return next((each for each in self.restrictions_on(day) if each.barred[duty]), None)

    def by_day(self, times: Timetable, shifts: Sequence[int] = ()) -> list[int]:
        """Their shifts in the horizon together with their past, in the order of a list by day."""
        row = [*shifts, *[OFF] * (len(times.all_days) - len(shifts))]
        for day, shift in self.past.items():
            row[day] = shift
        return row

    def shift_costs(self, times: Timetable, change_cost: float) -> Floats:
        """Wages, wishes and changes, by day and shift."""
        costs = times.paid[: times.days] * (self.employee.hourly_cost / 60)
        for wish in self.wishes:
            costs[wish.day, list(wish.refused_by)] += wish.weight
        published = self.published[:, None]
        return np.asarray(costs + change_cost * ((published >= 0) & (published != np.arange(len(times.names)))))


class Staff:
    """Reads the people of a plan."""

    def __init__(self, plan: RosterPlan, times: Timetable, places: Places) -> None:
        self._plan, self._times, self._places = plan, times, places
        self._contracts = {
            contract.id: (contract.fte, list(rules_of(contract.rules, times, "contracts", k)))
            for k, contract in enumerate(plan.contracts)
        }
        self._pins: dict[str, list[tuple[int, FixedAssignment]]] = {}
        for k, pin in enumerate(plan.fixed_assignments):
            self._pins.setdefault(pin.employee, []).append((k, pin))
        self._published: dict[str, list[RosterAssignment]] = {}
        for each in plan.published_assignments:
            self._published.setdefault(each.employee, []).append(each)
        days = [times.day(each.date) for each in plan.published_assignments]
        self._published_days = range(max(min(days, default=0), 0), min(max(days, default=-1) + 1, times.days))
        self._overnight = [times.passes_midnight(day) for day in range(times.days)]
        self._masks: dict[frozenset[int], Flags] = {}

    def person(self, index: int) -> Person:
        employee, times, places = self._plan.employees[index], self._times, self._places
        fte, shared = self._contracts.get(employee.contract or "", (1.0, []))
        skills = {None, *employee.skills}
        eligible = places.listed & np.array([skill in skills for _, skill in places.duties])
        on_leave, paid, restrictions = np.zeros(times.days, np.bool_), dict[int, int](), list[Restriction]()
        for k, absence in enumerate(employee.absences):
            days = self._days_of(absence)
            restrictions += self._absence(absence, days, path_of("employees", index, "absences", k))
            if not absence.shifts and (not absence.weekdays or absence.last_day):
                on_leave[[day for day in days if 0 <= day < times.days]] = True
            if absence.paid_hours:
                paid |= {day: max(paid.get(day, 0), round(60 * absence.paid_hours)) for day in days}
        published = np.full(times.days, -1)
        published[self._published_days] = OFF
        for each in self._published.get(employee.id, ()):
            if (day := times.day(each.date)) in self._published_days:
                published[day] = times.number[each.shift]
        restrictions += list(self._pinned(employee, eligible, published, restrictions))
        return Person(
            index,
            employee,
            fte if employee.fte is None else employee.fte,
            combined(shared, list(rules_of(employee.rules, times, "employees", index))),
            restrictions,
            eligible,
            {times.day(each.date): times.number[each.shift] for each in employee.previous_shifts},
            on_leave,
            paid,
            list(self._wishes(employee)),
            published,
        )

    def _duties_on(self, shifts: frozenset[int]) -> Flags:
        if shifts not in self._masks:
            self._masks[shifts] = np.isin(self._places.shift, list(shifts))
        return self._masks[shifts]

    def _days_of(self, absence: Absence) -> list[int]:
        """From the earliest day before the horizon to the day after it."""
        times, earliest = self._times, self._times.earliest
        first = earliest if absence.first_day is None else times.day(absence.first_day)
        last = first if absence.first_day and not absence.weekdays else times.days
        last = last if absence.last_day is None else times.day(absence.last_day)
        days = range(max(first, earliest), min(last, times.days) + 1)
        return [day for day in days if not absence.weekdays or WEEKDAYS[times.weekday(day)] in absence.weekdays]

    def _absence(self, absence: Absence, days: list[int], path: str) -> Iterator[Restriction]:
        times = self._times
        if not days:
            return
        text = f"unavailable for {' or '.join(absence.shifts)}" if absence.shifts else "absent"
        if absence.weekdays:
            text += f" on {', '.join(day.title() for day in absence.weekdays)}"
        if absence.first_day or absence.last_day:
            text += f" {times.span(days[0], days[-1])}"
        text += f" ({quoted(absence.reason)})" if absence.reason else ""
        barred = self._duties_on(times.named(absence.shifts) if absence.shifts else times.working)
        yield Restriction("absent", text, path, [day for day in days if 0 <= day < times.days], barred)
        if not absence.shifts and not absence.allows_night_before:
            eves: dict[frozenset[int], list[int]] = {}
            for day in days:
                if day > 0 and self._overnight[day - 1]:
                    eves.setdefault(self._overnight[day - 1], []).append(day - 1)
            for shifts, before in eves.items():
                yield Restriction("absent", f"{text}, from midnight", path, before, self._duties_on(shifts))

    def _pinned(
        self, employee: Employee, eligible: Flags, published: Ints, absences: Sequence[Restriction]
    ) -> Iterator[Restriction]:
        """Pins, and the published days that stand. Where cover has no place for one, it is made `eligible`."""
        times, plan = self._times, self._plan
        fixed: dict[int, tuple[int, str | None, str]] = {}
        if plan.replan_from is not None:
            for day in range(self._published_days.start, min(self._published_days.stop, times.day(plan.replan_from))):
                fixed[day] = int(published[day]), None, "replan_from"
            for absence in absences:
                fixed |= {
                    d: (OFF, None, "replan_from") for d in absence.days if d in fixed and absence.barred[fixed[d][0]]
                }
        for k, pin in self._pins.get(employee.id, ()):
            fixed[times.day(pin.date)] = times.number.get(pin.shift or "", OFF), pin.skill, f"fixed_assignments[{k}]"
        for day, (shift, skill, path) in fixed.items():
            duty, kept = self._places.number[shift, skill], self._duties_on(frozenset([shift]))
            if skill is not None:
                kept = np.arange(len(kept)) == duty
            if not (eligible[day] & kept).any():
                eligible[day, duty] = True
            text = (
                f"fixed to {times.names[shift] or 'a day off'}{f' as {skill}' if skill else ''} on {times.label(day)}"
            )
            yield Restriction("fixed", text, path, [day], ~kept)

    def _wishes(self, employee: Employee) -> Iterator[DayWish]:
        times = self._times
        for k, wish in enumerate(employee.wishes):
            shifts = times.working if wish.shift is None else times.named([wish.shift])
            refused_by = (times.working | {OFF}) - shifts if wish.work else shifts
            yield from (DayWish(day, refused_by, wish.weight, k) for day in times.matching(wish.date, wish.weekdays))
