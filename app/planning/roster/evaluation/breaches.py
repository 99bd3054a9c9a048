"""The rules that one person's shifts break, hard or with a cost."""

import itertools
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from app.planning.roster.arrays.instance import Instance
from app.planning.roster.arrays.people import Person
from app.planning.roster.arrays.rules import RESTS, RUNS, Rule
from app.planning.roster.arrays.timetable import OFF, SATURDAY, SUNDAY
from app.planning.roster.arrays.totals import Total

SUCCESSION = Rule("succession", 0, True, frozenset(), None, path="shifts")
OVERLAP = Rule("overlap", 0, False, frozenset(), None, path="shifts")


class Breach(NamedTuple):
    rule: Rule
    first: int
    last: int
    found: int
    """What the person has on those days, in the rule's unit."""
    excess: int
    """How far that is beyond the limit, as far as it is charged."""

    @property
    def cost(self) -> float:
        return (self.rule.cost or 0.0) * self.excess


class Schedule:
    """One person's shifts, with their past."""

    def __init__(self, instance: Instance, person: Person, shifts: Sequence[int]) -> None:
        self._instance, self._times, self.person = instance, instance.times, person
        self.row = person.by_day(instance.times, shifts)
        self._totals, self._array = instance.totals[person.index], np.array(self.row)
        self._sums: dict[tuple[str, frozenset[int]], list[int]] = {}

    def worked(self, name: str, shifts: frozenset[int], first: int, after: int) -> int:
        """Paid minutes, shifts or weekends on days of the horizon."""
        if (name, shifts) not in self._sums:
            daily = self._instance.measures.daily(name, shifts, self._array)[: self._times.days]
            self._sums[name, shifts] = [0, *daily.cumsum().tolist()]
        return self._sums[name, shifts][after] - self._sums[name, shifts][first]

    def breaches(self) -> list[Breach]:
        totals = (each for total in self._totals for each in self._of_total(total, 0))
        return [*self._in_sequence(0, self._times.days - 1), *totals]

    def if_also(self, day: int, shift: int) -> tuple[list[Breach], list[Breach]]:
        """The breaches around a day off: as it is, and with this shift on it."""
        before = list(self._in_sequence(day, day))
        self.row[day] = shift
        try:
            after = list(self._in_sequence(day, day))
        finally:
            self.row[day] = OFF
        partner = {SATURDAY: day + 1, SUNDAY: day - 1}.get(self._times.weekday(day), day)
        for total in self._totals:
            if total.first <= day < total.after and shift in total.rule.shifts:
                more = int(self._instance.measures.table(total.rule.name, total.rule.shifts)[day, shift])
                if more and not (total.rule.name == "weekends" and self.row[partner]):
                    before += self._of_total(total, 0)
                    after += self._of_total(total, more)
        return before, after

    def describe(self, breach: Breach, added: tuple[int, int] | None = None) -> str:
        """What the person has, and the rule. `added` is the day and shift of `if_also`."""
        rule, times, days = breach.rule, self._times, (breach.first, breach.last)
        first, last = (
            f"{times.names[added[1] if added and added[0] == d else self.row[d]]} on {times.label(d)}" for d in days
        )
        if rule is SUCCESSION:
            return f"{last}, which may not follow {first}"
        if rule is OVERLAP:
            return f"{last}, which starts before {first} ends"
        if rule.name == "whole_weekends":
            return f"one day of the weekend {times.span(*days)} (the rule is {rule})"
        when = f"between {first} and {last}" if rule.name in RESTS[:2] else times.span(*days)
        return f"{rule.figure(breach.found)} {when} (the rule is {rule})"

    def _of_total(self, total: Total, more: int) -> Iterator[Breach]:
        worked = more + self.worked(total.rule.name, total.rule.shifts, total.first, total.after)
        if excess := total.excess(worked):
            yield Breach(total.rule, total.opens, total.after - 1, total.given + worked, excess)

    def _in_sequence(self, first: int, last: int) -> Iterator[Breach]:
        """At least those that the days from `first` to `last` have a part in."""
        pairs = self._successive(first, last)
        yield from self._successions(pairs)
        for rule in self.person.rules:
            if rule.name in RUNS:
                yield from self._runs(rule, first, last)
            elif rule.name == "weekly_rest_hours":
                yield from self._weekly_rests(rule, first, last)
            elif rule.name in RESTS:
                yield from self._rests(rule, pairs)
            elif rule.name == "whole_weekends":
                yield from self._split_weekends(rule, first, last)

    def _successive(self, first: int, last: int) -> list[tuple[int, int]]:
        """Each working day with the next one."""
        row = self.row
        first = next((day for day in range(first - 1, self.person.known - 1, -1) if row[day]), first)
        last = next((day for day in range(last + 1, self._times.days) if row[day]), last)
        return list(itertools.pairwise(day for day in range(first, last + 1) if row[day]))

    def _rest(self, earlier: int, later: int) -> int:
        return self._times.starts[later][self.row[later]] - self._times.ends[earlier][self.row[earlier]]

    def _successions(self, pairs: list[tuple[int, int]]) -> Iterator[Breach]:
        row, times = self.row, self._times
        for earlier, later in pairs:
            if later == earlier + 1 and row[later] in times.banned_after[row[earlier]]:
                yield Breach(SUCCESSION, earlier, later, 1, 1)
            if row[earlier] in times.clocked and row[later] in times.clocked and self._rest(earlier, later) < 0:
                yield Breach(OVERLAP, earlier, later, 1, 1)

    def _rests(self, rule: Rule, pairs: list[tuple[int, int]]) -> Iterator[Breach]:
        for earlier, later in pairs:
            goes_on = rule.name == "rest_hours_after_run" and later == earlier + 1 and self.row[later] in rule.shifts
            if self.row[earlier] in rule.shifts and not goes_on and (rest := self._rest(earlier, later)) < rule.limit:
                yield Breach(rule, earlier, later, rest, rule.limit - rest)

    def _weekly_rests(self, rule: Rule, first: int, last: int) -> Iterator[Breach]:
        """Days that are not known count as free."""
        times, row = self._times, self.row
        for monday in times.mondays():
            if monday - 5 <= last and first < monday + 11:
                free_from = times.midnight[monday] - rule.overhang
                closes, longest = times.midnight[monday + 7] + rule.overhang, 0
                for day in range(monday - 5, monday + 11):
                    if row[day]:
                        longest = max(longest, min(times.starts[day][row[day]], closes) - free_from)
                        free_from = max(free_from, times.ends[day][row[day]])
                if (longest := max(longest, closes - free_from)) < rule.limit:
                    yield Breach(rule, monday, monday + 6, longest, rule.limit - longest)

    def _runs(self, rule: Rule, first: int, last: int) -> Iterator[Breach]:
        """A run that touches the first known day or the last day may be longer than it looks, so it is never short."""
        known, days, within = self.person.known, self._times.days, self._membership(rule)
        day = max(first - 1, known)
        while day > known and within(day) and within(day - 1):
            day -= 1
        while day <= min(last + 1, days - 1):
            opens = day
            while day < days and within(day):
                day += 1
            if length := day - opens:
                if rule.is_max and (excess := min(length - rule.limit, day)) > 0:
                    yield Breach(rule, opens, day - 1, length, excess)
                elif not rule.is_max and length < rule.limit and opens > known and day < days:
                    yield Breach(rule, opens, day - 1, length, rule.limit - length)
            day += 1

    def _membership(self, rule: Rule) -> Callable[[int], bool]:
        row, on_leave = self.row, self.person.on_leave
        if rule.name == "consecutive_days":
            return lambda day: row[day] in rule.shifts
        return lambda day: row[day] == OFF and not (rule.is_max and day >= 0 and on_leave[day])

    def _split_weekends(self, rule: Rule, first: int, last: int) -> Iterator[Breach]:
        for sunday in range(max(first, self.person.known + 1), min(last + 2, self._times.days)):
            if self._times.weekday(sunday) == SUNDAY and bool(self.row[sunday - 1]) != bool(self.row[sunday]):
                yield Breach(rule, sunday - 1, sunday, 1, 1)
