"""Each rule on the order of shifts as a small automaton, after Pesant's regular constraint.

An automaton reads one shift a day. `step` gives its next state, and how far that shift breaks its rule. A state holds
only what later days can need, and states its times from the next midnight, so that most days look alike.
"""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from app.planning.roster.arrays.people import Person
from app.planning.roster.arrays.rules import RUNS, Rule
from app.planning.roster.arrays.timetable import OFF, SATURDAY, SUNDAY, Timetable


class Day(NamedTuple):
    """All that an automaton knows of a day. Times are minutes after its midnight."""

    weekday: int
    starts: tuple[int, ...]
    ends: tuple[int, ...]
    length: int
    since_monday: int
    until_monday: int
    last_week_counts: bool
    """Whether the week before had a day in the horizon."""
    on_leave: bool = False

    @classmethod
    def of(cls, times: Timetable, day: int) -> "Day":
        midnight, monday = times.midnight[day], day - times.weekday(day)
        return cls(
            times.weekday(day),
            tuple(start - midnight for start in times.starts[day]),
            tuple(end - midnight for end in times.ends[day]),
            times.midnight[day + 1] - midnight,
            midnight - times.midnight[monday],
            times.midnight[monday + 7] - midnight,
            monday > 0,
        )


@dataclass(frozen=True)
class Automaton:
    cost: float | None

    def first_state(self) -> Hashable:
        return 0

    def step(self, state: Any, day: Day, shift: int) -> tuple[Hashable, int]:
        raise NotImplementedError


@dataclass(frozen=True)
class SaturdayWorked(Automaton):
    """On a Sunday, the state is whether the Saturday was worked. With `whole`, the Sunday must be the same."""

    whole: bool

    def first_state(self) -> Hashable:
        return None

    def step(self, state: bool | None, day: Day, shift: int) -> tuple[Hashable, int]:
        split = self.whole and day.weekday == SUNDAY and state is not None and state != (shift != OFF)
        return shift != OFF if day.weekday == SATURDAY else None, int(split)


@dataclass(frozen=True)
class Succession(Automaton):
    """The state is the shifts that are banned today."""

    banned_after: tuple[tuple[int, ...], ...]

    def first_state(self) -> Hashable:
        return ()

    def step(self, state: tuple[int, ...], day: Day, shift: int) -> tuple[Hashable, int]:
        return self.banned_after[shift], int(shift in state)


@dataclass(frozen=True)
class Rest(Automaton):
    """The state is the minute until which rest is owed, and whether the run of shifts could still go on."""

    minutes: int
    after: frozenset[int]
    before: frozenset[int]
    after_run: bool
    earliest_start: int

    def first_state(self) -> Hashable:
        return 0, False

    def step(self, state: tuple[int, bool], day: Day, shift: int) -> tuple[Hashable, int]:
        owed, may_go_on = state
        lacking = 0
        if shift != OFF:
            if shift in self.before and not (may_go_on and shift in self.after):
                lacking = max(0, owed - day.starts[shift])
            owed = day.ends[shift] + self.minutes if shift in self.after else 0
        if owed - day.length <= self.earliest_start:
            return (0, False), lacking
        return (owed - day.length, self.after_run and shift != OFF), lacking


@dataclass(frozen=True)
class Run(Automaton):
    """The state is the length of the run as far as it matters. A run of unknown beginning is long enough."""

    members: frozenset[int]
    limit: int
    is_max: bool

    def first_state(self) -> Hashable:
        return 0 if self.is_max else self.limit

    def step(self, state: int, day: Day, shift: int) -> tuple[Hashable, int]:
        if shift in self.members and not (self.is_max and shift == OFF and day.on_leave):
            return min(state + 1, self.limit), int(self.is_max and state == self.limit)
        return 0, self.limit - state if state and not self.is_max else 0


@dataclass(frozen=True)
class WeeklyRest(Automaton):
    """The state is the minutes free at midnight, and the longest rest so far of this week and of the last.

    The last week is judged on the day on which its overhang ends, and is None from then on.
    """

    minutes: int
    overhang: int

    def first_state(self) -> Hashable:
        """On a Monday after days that were all free."""
        return self.minutes, 0, None

    def step(self, state: tuple[int, int, int | None], day: Day, shift: int) -> tuple[Hashable, int]:
        free, this_week, last_week = state
        rests = [(-free, day.length)] if shift == OFF else [(-free, day.starts[shift]), (day.ends[shift], day.length)]
        opens, lacking = -day.since_monday - self.overhang, 0
        this_week = self._longest(this_week, *(last - max(first, opens) for first, last in rests))
        if last_week is not None:
            closes = self.overhang - day.since_monday
            last_week = self._longest(last_week, *(min(last, closes) - first for first, last in rests))
            if closes <= day.length:
                lacking, last_week = (self.minutes - last_week) * day.last_week_counts, None
        free = min(day.length - rests[-1][0], self.minutes)
        if this_week == self.minutes and last_week in (None, self.minutes):
            free = min(free, day.length - day.until_monday + self.overhang)  # only the next week still cares
        return ((free, 0, this_week) if day.weekday == SUNDAY else (free, this_week, last_week)), lacking

    def _longest(self, *rests: int) -> int:
        longest = min(max(rests), self.minutes)
        return longest if self.cost is not None or longest == self.minutes else 0


def automata_of(person: Person, times: Timetable, earliest_start: int) -> Iterator[Automaton]:
    """The first says whether the Saturday was worked."""
    yield SaturdayWorked(None, False)
    if any(times.banned_after):
        yield Succession(None, tuple(tuple(sorted(banned)) for banned in times.banned_after))
    if times.clocked:
        yield Rest(None, 0, times.clocked, times.clocked, False, earliest_start)
    yield from (each for rule in person.rules for each in _of_rule(rule, times, earliest_start))


def _of_rule(rule: Rule, times: Timetable, earliest_start: int) -> Iterator[Automaton]:
    if rule.name in RUNS:
        yield Run(
            rule.cost, rule.shifts if rule.name == "consecutive_days" else frozenset([OFF]), rule.limit, rule.is_max
        )
    elif rule.name in ("rest_hours", "rest_hours_after_run"):
        yield Rest(rule.cost, rule.limit, rule.shifts, times.working, rule.name != "rest_hours", earliest_start)
    elif rule.name == "weekly_rest_hours":
        yield WeeklyRest(rule.cost, rule.limit, rule.overhang)
    elif rule.name == "whole_weekends":
        yield SaturdayWorked(rule.cost, True)
