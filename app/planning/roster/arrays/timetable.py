"""When each shift starts and ends on each day.

Day 0 is the plan's `start`. A list *by day* holds the horizon, then `DAYS_AFTER` more days, then the days before the
horizon, so that Python's index -1 is the day before the start. Shifts are numbered from 1, and 0 is a day off.
"""

import datetime as dt
from collections.abc import Iterable, Sequence
from zoneinfo import ZoneInfo

import numpy as np
from numpy.typing import NDArray

from app.planning.core.calendars import DAY, WEEKDAYS, Weekday, clock_minute, date_of, ordinal, weekday_of
from app.planning.roster.schema import RosterPlan, RosterShift

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]

OFF = 0
SATURDAY, SUNDAY = 5, 6
DAYS_AFTER = 18
"""A weekly rest can reach this far beyond the horizon, at either end."""


def usual_minutes(shift: RosterShift) -> tuple[int, int]:
    """Its length and its paid time on a day when the clocks do not change."""
    opens, closes = (clock_minute(time or "") or 0 for time in (shift.starts_at, shift.ends_at))
    length = shift.minutes or (closes - opens - 1) % DAY + 1
    return length, length if shift.paid_minutes is None else shift.paid_minutes


class Timetable:
    """Moments are minutes since 1970 in UTC. Without a time zone, the local clock is taken for UTC."""

    def __init__(self, plan: RosterPlan) -> None:
        self.days, self.first = plan.days, ordinal(plan.start)
        self.zone: dt.tzinfo = dt.UTC if plan.timezone is None else ZoneInfo(plan.timezone)
        past = [self.day(shift.date) for person in plan.employees for shift in person.previous_shifts]
        self.earliest = min(past, default=0) - DAYS_AFTER
        self.all_days = [*range(plan.days + DAYS_AFTER), *range(self.earliest, 0)]
        self.dates = [date_of(self.first + day) for day in range(plan.days)]
        self._labels = [f"{WEEKDAYS[self.weekday(d)].title()} {date_of(self.first + d)}" for d in self.all_days]
        self.names = ["", *(shift.id for shift in plan.shifts)]
        self.number = {shift.id: s for s, shift in enumerate(plan.shifts, 1)}
        self.working = frozenset(self.number.values())
        self._groups: dict[str, set[int]] = {}
        for s, shift in enumerate(plan.shifts, 1):
            for name in (shift.id, *shift.tags):
                self._groups.setdefault(name, set()).add(s)
        self.banned_after = [frozenset[int](), *(self.named(shift.not_followed_by) for shift in plan.shifts)]
        self.clocked = frozenset(s for s, shift in enumerate(plan.shifts, 1) if shift.starts_at is not None)
        self.midnight = [self._moment(day, 0) for day in self.all_days]
        times = np.stack([np.zeros((3, len(self.all_days)), np.int64), *map(self._times, plan.shifts)], axis=2)
        self.starts: list[list[int]] = times[0].tolist()
        """By day and shift. A shift that has only a length starts at midnight."""
        self.ends: list[list[int]] = times[1].tolist()
        self.paid: Ints = times[2]
        """Minutes, by day and shift."""

    def day(self, date: str) -> int:
        return ordinal(date) - self.first

    def weekday(self, day: int) -> int:
        return weekday_of(self.first + day)

    def label(self, day: int) -> str:
        """Such as `Mon 2027-01-04`."""
        return self._labels[day]

    def span(self, first: int, last: int) -> str:
        return f"on {self.label(first)}" if first == last else f"from {self.label(first)} to {self.label(last)}"

    def named(self, names: Iterable[str]) -> frozenset[int]:
        """The shifts that have one of these as their id or as a tag."""
        return frozenset(s for name in names for s in self._groups.get(name, ()))

    def matching(self, date: str | None, weekdays: Sequence[Weekday]) -> list[int]:
        """The days of the horizon that an entry holds for."""
        if date is not None:
            return [day] if 0 <= (day := self.day(date)) < self.days else []
        return [day for day in range(self.days) if not weekdays or WEEKDAYS[self.weekday(day)] in weekdays]

    def mondays(self) -> range:
        """Of the weeks that have a day in the horizon."""
        return range(-self.weekday(0), self.days, 7)

    def passes_midnight(self, day: int) -> frozenset[int]:
        return frozenset(s for s in self.clocked if self.ends[day][s] > self.midnight[day + 1])

    def _moment(self, day: int, minute: int) -> int:
        """A time that the clock shows twice is the earlier one. One that it skips is read on the clock before."""
        clock = dt.datetime.fromordinal(self.first + day) + dt.timedelta(minutes=minute)
        return int(clock.replace(tzinfo=self.zone).timestamp() // 60)

    def _times(self, shift: RosterShift) -> Ints:
        """Its starts, its ends and its paid minutes, by day."""
        opens = clock_minute(shift.starts_at or "00:00") or 0
        length, paid = usual_minutes(shift)
        starts = np.array([self._moment(day, opens) for day in self.all_days])
        ends = starts + length
        if shift.ends_at is not None:
            ends = np.maximum([self._moment(day, opens + length) for day in self.all_days], starts + 1)
        return np.array([starts, ends, np.maximum(paid + (ends - starts - length) * (paid > 0), 0)])
