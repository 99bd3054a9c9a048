"""Limits on sums over days: paid time, shifts and weekends in each span that a rule covers, and fair shares."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from app.planning.roster.arrays.people import Person
from app.planning.roster.arrays.places import Places
from app.planning.roster.arrays.rules import TOTALS, Rule
from app.planning.roster.arrays.timetable import SATURDAY, SUNDAY, Flags, Floats, Ints, Timetable
from app.planning.roster.schema import NIGHT, Fairness

FAIRNESS = "fairness"
"""The path of the rules that stand for fair shares."""

FAIRNESS_STEPS = 4
"""The distance from a fair share costs more with each further shift, up to this many times the weight."""


class Total(NamedTuple):
    """A rule on the days from `first` up to but not including `after`, all of which are in the horizon."""

    rule: Rule
    first: int
    after: int
    given: int
    """What earlier days and paid absence already count."""
    opens: int
    """The first day of the span, which may be before the horizon."""

    @property
    def limit(self) -> int:
        """What is given already never breaks a maximum."""
        return max(self.rule.limit, self.given) if self.rule.is_max else self.rule.limit

    def excess(self, worked: int) -> int:
        beyond = self.given + worked - self.limit
        return max(0, beyond if self.rule.is_max else -beyond)


class Measures:
    """What each shift adds to each kind of total."""

    def __init__(self, times: Timetable) -> None:
        self._times = times
        self._tables: dict[tuple[str, frozenset[int]], Ints] = {}
        self._weekdays = np.array([times.weekday(day) for day in times.all_days])

    def table(self, name: str, shifts: frozenset[int]) -> Ints:
        """By day and shift. For weekends it holds 1 on both days, though a Sunday after a Saturday adds nothing."""
        if (name, shifts) not in self._tables:
            table = np.isin(np.arange(len(self._times.names)), list(shifts)) * np.ones_like(self._times.paid)
            if name == "paid_hours":
                table *= self._times.paid
            elif name == "weekends":
                table[self._weekdays < SATURDAY] = 0
            self._tables[name, shifts] = table
        return self._tables[name, shifts]

    def daily(self, name: str, shifts: frozenset[int], row: Ints) -> Ints:
        """What each of a person's days adds. Both are lists by day. A weekend counts on its first day of work."""
        amounts: Ints = self.table(name, shifts)[np.arange(len(row)), row]
        if name == "weekends":
            amounts[(self._weekdays == SUNDAY) & (np.roll(amounts, 1) > 0)] = 0
        return amounts


def totals_of(person: Person, times: Timetable, measures: Measures) -> Iterator[Total]:
    """A minimum holds only in spans whose days are all known."""
    row = np.array(person.by_day(times))
    for rule in person.rules:
        if rule.name not in TOTALS:
            continue
        given = np.zeros_like(row) if rule.per == "horizon" else measures.daily(rule.name, rule.shifts, row)
        if rule.name == "paid_hours" and not rule.named:
            given[list(person.paid_absence)] += np.array(list(person.paid_absence.values()), np.int64)
        sums = [0, *np.roll(given, -times.earliest).cumsum().tolist()]
        for opens, closes in _spans(rule, person.known, times):
            if rule.is_max or (opens >= person.known and closes <= times.days):
                opens, after = max(opens, person.known), min(closes, times.days)
                yield Total(
                    rule, max(opens, 0), after, sums[after - times.earliest] - sums[opens - times.earliest], opens
                )


def _spans(rule: Rule, known: int, times: Timetable) -> list[tuple[int, int]]:
    if rule.per == "horizon":
        return [(0, times.days)]
    if rule.per == "week":
        return [(monday, monday + 7) for monday in times.mondays()]
    ends = [monday + 7 for monday in times.mondays()] if rule.name == "weekends" else range(1, times.days + 1)
    spans = [(end - rule.window_days, end) for end in ends]
    # A window that opens before what is known lies within the next. For weekends, the next may lack a known day.
    early = [span for span in spans if span[0] < known]
    later = spans[len(early) :]
    return later if later and (later[0][0] == known or not early) else [*early[-1:], *later]


class Share(NamedTuple):
    """One thing that is shared out."""

    name: str
    rule: Rule
    """What counts, and its weight."""
    step: int
    """The amount of one usual shift."""
    amounts: Floats
    """By person."""

    def totals(self, person: int, days: int) -> Iterator[Total]:
        """Nothing is charged between the whole numbers of shifts on either side of the share."""
        steps = round(self.amounts[person] / self.step, 9)
        for k in range(FAIRNESS_STEPS):
            yield Total(self.rule._replace(limit=(math.ceil(steps) + k) * self.step, is_max=True), 0, days, 0, 0)
            if math.floor(steps) > k:
                yield Total(self.rule._replace(limit=(math.floor(steps) - k) * self.step), 0, days, 0, 0)


def fair_shares(weights: Fairness, people: Sequence[Person], times: Timetable, places: Places) -> Iterator[Share]:
    """What cover asks for on each day, or in each weekend, is divided by `fte` among those who can work it."""
    fte, wanted = np.array([person.fte for person in people]), places.wanted
    able = np.array([_able(person, places) & (wanted > 0) for person in people])

    def share(name: str, rule: str, shifts: frozenset[int], step: int, needs: Ints, who: Flags) -> Iterator[Share]:
        if weight := getattr(weights, name) / (60 if rule == "paid_hours" else 1):
            claims = who * fte[:, None]
            amounts = claims @ (needs / np.maximum(claims.sum(axis=0), 1e-300) * claims.any(axis=0))
            yield Share(name, Rule(rule, 0, False, shifts, weight, path=FAIRNESS), step, amounts)

    at_night = np.isin(places.shift, list(nights := times.named([NIGHT])))
    yield from share("nights", "shifts", nights, 1, wanted[:, at_night].sum(axis=1), able @ at_night)

    by_day, who = wanted.sum(axis=1), np.asarray(able.any(axis=2))
    weekends = [slice(max(monday + SATURDAY, 0), monday + 7) for monday in times.mondays()]
    needs = np.array([by_day[days].max(initial=0) for days in weekends])
    free = np.array([who[:, days].any(axis=1) for days in weekends]).T
    free[[any(_forbids(rule, "weekends") for rule in person.rules) for person in people]] = False
    yield from share("weekends", "weekends", times.working, 1, needs, free)

    minutes = (wanted * times.paid[: times.days, places.shift]).sum(axis=1)
    present = ~np.array([person.on_leave for person in people]) & who.any(axis=1, keepdims=True)
    step = max(1, round(minutes.sum() / max(1, wanted.sum())))
    yield from share("hours", "paid_hours", times.working, step, minutes, present)


def _forbids(rule: Rule, *names: str) -> bool:
    return rule.name in names and rule.is_max and rule.limit == 0 and rule.cost is None


def never_worked(person: Person) -> list[int]:
    """The shifts that a hard limit of 0 rules out."""
    return [s for rule in person.rules if _forbids(rule, "shifts", "consecutive_days") for s in rule.shifts]


def _able(person: Person, places: Places) -> Flags:
    """Pins are left aside, so that pinning a roster does not change its cost."""
    able = person.eligible & ~np.isin(places.shift, never_worked(person))
    for restriction in person.restrictions:
        if restriction.code == "absent":
            able[restriction.days] &= ~restriction.barred
    return able
