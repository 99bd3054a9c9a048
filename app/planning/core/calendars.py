"""Working time on the clock: a weekly pattern of windows, with closed days and dated exceptions."""

import datetime as dt
import itertools
import math
import re
from collections.abc import Iterator
from typing import Annotated, Literal, NamedTuple, get_args
from zoneinfo import ZoneInfo, available_timezones

from pydantic import AfterValidator, Field
from pydantic_core import PydanticCustomError

from app.planning.core.documents import Document, Id, Metadata, Text
from app.planning.core.faults import Fault, fault, path_of, quoted, suggestion

Weekday = Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
WEEKDAYS: tuple[Weekday, ...] = get_args(Weekday)

TimeUnit = Literal["second", "minute", "hour"]
SECONDS: dict[TimeUnit, int] = {"second": 1, "minute": 60, "hour": 3600}

DAY = 1440
"""Minutes."""

_CLOCK = re.compile(r"([01]?[0-9]|2[0-3]):([0-5][0-9])(?::00)?|24:00")
_DATE = re.compile(r"[12][0-9]{3}-[0-9]{2}-[0-9]{2}")


def clock_minute(text: str) -> int | None:
    """Minutes after midnight, or None if `text` is no clock time."""
    match = _CLOCK.fullmatch(text)
    return None if match is None else DAY if match[1] is None else 60 * int(match[1]) + int(match[2])


def day_of(text: str) -> int | None:
    """The ordinal of an ISO date, or None if `text` is none. Days are ordinals wherever they are counted."""
    try:
        return dt.date.fromisoformat(text).toordinal() if _DATE.fullmatch(text) else None
    except ValueError:
        return None


def ordinal(date: str) -> int:
    """`day_of`, for a date that has been validated."""
    return dt.date.fromisoformat(date).toordinal()


def date_of(day: int) -> str:
    return dt.date.fromordinal(day).isoformat()


def weekday_of(day: int) -> int:
    """Monday is 0."""
    return (day - 1) % 7


def day_name(date: str) -> str:
    """Such as `Mon 2027-03-15`."""
    return f"{WEEKDAYS[weekday_of(ordinal(date))].title()} {date}"


def _date(text: str) -> str:
    if day_of(text) is None:
        raise PydanticCustomError("invalid_date", "Give a date that exists, written like 2027-03-15")
    return text


def _clock_time(text: str) -> str:
    if clock_minute(text) is None:
        raise PydanticCustomError("invalid_time", "Give a clock time from 00:00 to 24:00")
    return text


def _timezone(name: str) -> str:
    try:
        ZoneInfo(name)
    except (KeyError, ValueError, OSError, ImportError, TypeError):
        hint = {"hint": suggestion(name, sorted(available_timezones())).removesuffix("?")}
        message = "Give an IANA time zone such as Europe/Paris" + (".{hint}" if hint["hint"] else "")
        raise PydanticCustomError("unknown_timezone", message, hint) from None
    return name


Date = Annotated[str, AfterValidator(_date)]
Timezone = Annotated[Id, AfterValidator(_timezone)]
Window = Annotated[list[Annotated[str, AfterValidator(_clock_time)]], Field(min_length=2, max_length=2)]
Windows = Annotated[list[Window], Field(max_length=24)]


class Calendar(Document):
    """When work is possible. A window is `[from, to]` on the local clock. If it does not end after it starts it passes
    midnight, and all of it belongs to the day on which it starts."""

    id: Id
    """Unique among the calendars."""
    name: Text | None = None
    """A name for people to read."""
    week: dict[Weekday, Windows] = Field(default_factory=dict)
    """The windows of each weekday, such as `{"mon": [["06:00", "22:00"]]}`. A day that is not listed has none."""
    closed: list[Date] = Field(default_factory=list)
    """Dates without any window."""
    exceptions: dict[Date, Windows] = Field(default_factory=dict)
    """Dates with windows of their own, in place of their weekday's."""
    metadata: Metadata | None = None
    """A small free object, stored and returned untouched."""


class Span(NamedTuple):
    """A window on one day, as moments in UTC. Without a time zone, the local clock is taken for UTC."""

    start: dt.datetime
    end: dt.datetime

    @property
    def seconds(self) -> float:
        return (self.end - self.start).total_seconds()


class WorkingTime:
    """A calendar in a time zone. A window across a change of the clocks lasts as long as it really does."""

    def __init__(self, calendar: Calendar, timezone: str | None) -> None:
        self.calendar = calendar
        self.zone: dt.tzinfo = dt.UTC if timezone is None else ZoneInfo(timezone)
        self._week = [_in_minutes(calendar.week.get(name, [])) for name in WEEKDAYS]
        self._dated = {ordinal(date): _in_minutes(windows) for date, windows in calendar.exceptions.items()}
        self._closed = set(map(ordinal, calendar.closed))

    def spans(self, first_day: int, after_day: int) -> list[Span]:
        """The windows of the days from `first_day` up to but not including `after_day`, in order."""
        return [
            Span(self.moment(day, start), self.moment(day, end))
            for day in range(first_day, after_day)
            for start, end in self._minutes(day)
        ]

    def room_for_overtime(self, first_day: int, after_day: int) -> list[float]:
        """For each of those days, the seconds between its last window and the next, or 0 if it has none."""
        room, opens = [], math.inf
        for day in reversed(range(first_day, after_day + len(WEEKDAYS))):
            if windows := self._minutes(day):
                room.append(max(opens - self.moment(day, windows[-1][1]).timestamp(), 0.0))
                opens = self.moment(day, windows[0][0]).timestamp()
            else:
                room.append(0.0)
        return room[::-1][: after_day - first_day]

    def moment(self, day: int, minute: int = 0) -> dt.datetime:
        """A time that the clock shows twice is the earlier one."""
        return _wall_clock(day, minute).replace(tzinfo=self.zone).astimezone(dt.UTC)

    def _minutes(self, day: int) -> list[tuple[int, int]]:
        return [] if day in self._closed else self._dated.get(day, self._week[weekday_of(day)])

    def faults(self, days: range) -> Iterator[Fault]:
        """Windows that overlap, and clock times that one of `days` skips. Paths start inside the calendar."""
        for n, name in enumerate(WEEKDAYS):
            yield from _overlaps(self._week[n], self._week[(n + 1) % 7], path_of("week", name))
        for day, windows in self._dated.items():
            path = path_of("exceptions", date_of(day))
            if day in self._closed:
                message = f"{date_of(day)} is closed, and also has windows of its own. Remove one of the two."
                yield Fault(code="conflicting_fields", message=message, path=path)
            yield from _overlaps(windows, self._minutes(day + 1), path)
            if day - 1 not in self._dated:
                yield from _overlaps(self._minutes(day - 1)[-1:], windows, path)
        for day in filter(self._clocks_change_soon, days) if self.zone is not dt.UTC else ():
            for minute in itertools.chain(*self._minutes(day)):
                # The first minute that is skipped is the moment of the change itself, so it has one meaning.
                if self._is_skipped(day, minute) and self._is_skipped(day, minute - 1):
                    message = (
                        f"The clocks in {self.zone} skip {_wall_clock(day, minute):%H:%M on %Y-%m-%d}. Give "
                        f"{date_of(day)} other windows under exceptions, or close it."
                    )
                    steps = ("exceptions", date_of(day)) if day in self._dated else ("week", WEEKDAYS[weekday_of(day)])
                    yield fault("invalid_time", message, *steps)

    def _clocks_change_soon(self, day: int) -> bool:
        """Within the time that the day's windows can reach."""
        return self.zone.utcoffset(_wall_clock(day - 1, 0)) != self.zone.utcoffset(_wall_clock(day + 3, 0))

    def _is_skipped(self, day: int, minute: int) -> bool:
        return self.moment(day, minute).astimezone(self.zone).replace(tzinfo=None) != _wall_clock(day, minute)


def _wall_clock(day: int, minute: int) -> dt.datetime:
    return dt.datetime.fromordinal(day) + dt.timedelta(minutes=minute)


def _in_minutes(windows: list[list[str]]) -> list[tuple[int, int]]:
    pairs = ((clock_minute(start) or 0, clock_minute(end) or 0) for start, end in windows)
    return sorted((start, end if end > start else end + DAY) for start, end in pairs)


def _overlaps(windows: list[tuple[int, int]], next_day: list[tuple[int, int]], path: str) -> Iterator[Fault]:
    following = [(start + DAY, end + DAY) for start, end in next_day[:1]]
    for earlier, later in itertools.pairwise([*windows, *following]):
        if later[0] < earlier[1]:
            first, second = (
                quoted("-".join(f"{_wall_clock(1, minute):%H:%M}" for minute in window)) for window in (earlier, later)
            )
            message = f"The window {first} overlaps {second}{' of the next day' if later[0] >= DAY else ''}."
            yield Fault(code="overlapping_windows", message=message, path=path)
