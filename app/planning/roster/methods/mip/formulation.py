"""One person's rules as linear constraints on x[day, duty], which is 1 if they have that duty on that day.

Shifts before the horizon are constants, so a rule reaches back to them with no special case.
"""

from collections.abc import Callable, Collection, Sequence

import numpy as np

from app.planning.roster.arrays.instance import Instance
from app.planning.roster.arrays.people import Person
from app.planning.roster.arrays.rules import Rule
from app.planning.roster.arrays.timetable import OFF, SATURDAY, SUNDAY, Ints
from app.planning.roster.arrays.totals import Total
from app.planning.solvers.mip import Values
from app.planning.solvers.mip_model import Linear, Model, Variable, total, weighted


class PersonModel:
    """Adds the variables and the rules of one person to a model, with the costs of those rules."""

    def __init__(self, model: Model, instance: Instance, person: Person, totals: Sequence[Total]) -> None:
        self.model, self.instance, self.times, self.person = model, instance, instance.times, person
        self.duties: list[dict[int, Variable]] = [
            {duty: model.variable(1, whole=True) for duty in np.flatnonzero(allowed).tolist()}
            for allowed in person.allowed
        ]
        self._shift = instance.places.shift.tolist()
        self._weekends: dict[int, Linear] = {}
        for duties in self.duties:
            model.require(total(duties.values()) == 1)
        forbid_successions(self)
        for rule in person.rules:
            if rule.name in _IN_SEQUENCE:
                _IN_SEQUENCE[rule.name](self, rule)
        for each in totals:
            limit_total(self, each)

    def works(self, day: int, shifts: Collection[int]) -> Linear:
        """1 if they have one of these shifts, among which may be the day off."""
        if 0 <= day < self.times.days:
            return total(x for duty, x in self.duties[day].items() if self._shift[duty] in shifts)
        return total([int(self.person.past.get(day, OFF) in shifts)])

    def possible(self, day: int) -> list[int]:
        """The shifts that they may have, or had."""
        if 0 <= day < self.times.days:
            return sorted({self._shift[duty] for duty in self.duties[day]} - {OFF})
        return [self.person.past[day]] if day in self.person.past else []

    def amount(self, day: int, by_shift: Sequence[float]) -> Linear:
        return weighted((by_shift[self._shift[duty]], x) for duty, x in self.duties[day].items())

    def weekend(self, saturday: int) -> Linear:
        """1 if they work on either day, and did not already before the horizon."""
        if saturday not in self._weekends:
            first, second = (self.works(day, self.times.working) for day in (saturday, saturday + 1))
            either = self.model.variable(1)
            for constraint in (either >= first, either >= second, either <= first + second):
                self.model.require(constraint)
            self._weekends[saturday] = either - first if saturday < 0 else either
        return self._weekends[saturday]

    def keep(self, rule: Rule, excess: Linear, units: float = 1) -> None:
        """`excess` is at most 0, or else the rule's cost is paid for `units` times what it is above."""
        if rule.cost is None:
            self.model.require(excess <= 0)
        else:
            self.model.require(excess <= (beyond := self.model.variable()))
            self.model.pay(rule.cost * units, beyond)

    def read(self, values: Values) -> Ints:
        return np.array([max(duties, key=lambda duty: values(duties[duty])) for duties in self.duties])


def forbid_successions(own: PersonModel) -> None:
    """No shift follows one that bans it, or starts before the one before it ends."""
    times = own.times
    for day in range(times.days):
        by_followers: dict[frozenset[int], list[int]] = {}
        today = own.possible(day)
        for earlier in own.possible(day - 1):
            ends = times.ends[day - 1][earlier]
            overlap = {s for s in today if {s, earlier} <= times.clocked and times.starts[day][s] < ends}
            if banned := times.banned_after[earlier].intersection(today) | overlap:
                by_followers.setdefault(banned, []).append(earlier)
        for banned in by_followers:
            before = [s for others, shifts in by_followers.items() if others >= banned for s in shifts]
            own.model.require(own.works(day - 1, before) + own.works(day, banned) <= 1)


def require_rest(own: PersonModel, rule: Rule) -> None:
    """The next shift starts late enough. A shift that another one follows first is not the one before it."""
    times = own.times
    for day in range(own.person.known, times.days - 1):
        for shift in rule.shifts.intersection(own.possible(day)):
            rested = times.ends[day][shift] + rule.limit
            for later in range(max(day + 1, 0), times.days):
                if times.midnight[later] >= rested:
                    break
                lacking = [max(0, rested - start) if s else 0 for s, start in enumerate(times.starts[later])]
                if rule.name == "rest_hours_after_run" and later == day + 1:
                    lacking = [0 if s in rule.shifts else lack for s, lack in enumerate(lacking)]
                if most := max((lacking[s] for s in own.possible(later)), default=0):
                    between = total(own.works(other, times.working) for other in range(day + 1, later))
                    shares = [lack > 0 if rule.cost is None else lack / most for lack in lacking]
                    own.keep(rule, own.amount(later, shares) + own.works(day, [shift]) - between - 1, most)


def require_weekly_rest(own: PersonModel, rule: Rule) -> None:
    """Each week chooses a stretch that no shift touches. One that is too short is paid for."""
    times, model = own.times, own.model
    for monday in times.mondays():
        opens, closes = times.midnight[monday] - rule.overhang, times.midnight[monday + 7] + rule.overhang
        shifts = {
            (d, s): (times.starts[d][s], times.ends[d][s])
            for d in range(monday - 5, monday + 11)
            for s in own.possible(d)
        }
        stretches: dict[tuple[int, int], Variable] = {}
        for first in sorted({opens, *(end for _, end in shifts.values() if opens < end < closes)}):
            longest = min(first + rule.limit, closes)
            for last in sorted({longest, *(start for start, _ in shifts.values() if first < start < longest)}):
                if rule.cost is not None or last - first == rule.limit:
                    stretches[first, last] = model.variable(1)
                    model.pay((rule.cost or 0) * (rule.limit - (last - first)), stretches[first, last])
        model.require(total(stretches.values()) <= 1)
        own.keep(rule, 1 - total(stretches.values()), rule.limit)
        for (day, shift), (start, end) in shifts.items():
            if touched := [chosen for (first, last), chosen in stretches.items() if start < last and first < end]:
                model.require(own.works(day, [shift]) + total(touched) <= 1)


def limit_runs(own: PersonModel, rule: Rule) -> None:
    """No more than the limit in any stretch one day longer; or no run of each length that is too short."""
    known, days, off = own.person.known, own.times.days, rule.name == "consecutive_days_off"
    within = {day: own.works(day, [OFF] if off else rule.shifts) for day in range(known, days)}
    for last in range(days):
        if not rule.is_max:
            for length in range(1, min(rule.limit, last - known)):
                run = total(within[day] for day in range(last - length, last))
                own.keep(rule, run - within[last - length - 1] - within[last] - (length - 1), rule.limit - length)
        elif (first := last - rule.limit) >= known and not (
            off and own.person.on_leave[max(first, 0) : last + 1].any()
        ):
            own.keep(rule, total(within[day] for day in range(first, last + 1)) - rule.limit)


def keep_weekends_whole(own: PersonModel, rule: Rule) -> None:
    for day in range(max(0, own.person.known + 1), own.times.days):
        if own.times.weekday(day) == SUNDAY:
            difference = own.works(day, [OFF]) - own.works(day - 1, [OFF])
            own.keep(rule, difference)
            own.keep(rule, -difference)


def limit_total(own: PersonModel, limited: Total) -> None:
    """Paid time is stated in hours, which keeps the factors near 1."""
    rule, days = limited.rule, range(limited.first, limited.after)
    unit = 60 if rule.name == "paid_hours" else 1
    if rule.name == "weekends":
        saturdays = (day for day in range(limited.first - 1, limited.after) if own.times.weekday(day) == SATURDAY)
        worked = total(map(own.weekend, saturdays))
    else:
        table = own.instance.measures.table(rule.name, rule.shifts)
        worked = total(own.amount(day, (table[day] / unit).tolist()) for day in days)
    beyond = worked + (limited.given - limited.limit) / unit
    own.keep(rule, beyond if rule.is_max else -beyond, unit)


_IN_SEQUENCE: dict[str, Callable[[PersonModel, Rule], None]] = {
    "rest_hours": require_rest,
    "rest_hours_after_run": require_rest,
    "weekly_rest_hours": require_weekly_rest,
    "consecutive_days": limit_runs,
    "consecutive_days_off": limit_runs,
    "whole_weekends": keep_weekends_whole,
}
