"""The horizon on the local clock, and the starts that it allows each type of shift."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from functools import cached_property
from zoneinfo import ZoneInfo

from app.planning.core.calendars import DAY, WEEKDAYS, clock_minute
from app.planning.core.kind import once_per_plan
from app.planning.shifts.schema import OpeningHours, ShiftsPlan, ShiftType
from app.planning.shifts.windows import closed_periods


def first_moment(start: str, zone: ZoneInfo | None) -> datetime:
    """A time that the clock shows twice is the earlier one, unless `start` gives its offset from UTC."""
    moment = datetime.fromisoformat(start)
    if zone is None:
        return moment
    return moment.replace(tzinfo=zone) if moment.tzinfo is None else moment.astimezone(zone)


@dataclass(frozen=True)
class Horizon:
    period_minutes: int
    periods: int
    cyclic: bool
    start: datetime | None
    opening_hours: OpeningHours | None = None

    @staticmethod
    @once_per_plan
    def of(plan: ShiftsPlan) -> "Horizon":
        source = plan.forecast or (plan.scenarios or [])[0]
        zone = None if plan.timezone is None else ZoneInfo(plan.timezone)
        start = None if plan.start is None else first_moment(plan.start, zone)
        return Horizon(plan.period_minutes, len(source.demand), plan.cyclic, start, plan.opening_hours)

    @property
    def minutes(self) -> int:
        return self.periods * self.period_minutes

    def time(self, minute: int) -> str:
        """An ISO time where the plan has a start; otherwise `14:30`, or `day 2 14:30` in a longer horizon."""
        if self.start is not None:
            return self._moment(self.start, minute).isoformat(timespec="minutes")
        clock = f"{minute % DAY // 60:02}:{minute % 60:02}"
        return clock if self.minutes <= DAY and minute < DAY else f"day {minute // DAY + 1} {clock}"

    def day(self, minute: int) -> int:
        """The calendar day of a period's start, from 0."""
        return self.clock[minute // self.period_minutes] // DAY

    def starts(self, shift: ShiftType) -> list[int]:
        """The minutes at which the type may start."""
        return [m for m in range(0, self.minutes, self.period_minutes) if self.objection(shift, m) is None]

    def length(self, shift: ShiftType, start: int) -> int:
        """Its real minutes. Of an `ends_at` that the clock shows twice, the first after the start counts."""
        if shift.minutes is not None:
            return shift.minutes
        t = start // self.period_minutes % self.periods
        by_clock = ((clock_minute(shift.ends_at or "") or 0) - self.clock[t]) % DAY or DAY
        if self.start is None or self.start.tzinfo is None:
            return by_clock
        begin = self._moment(self.start, t * self.period_minutes)
        ends = ((begin + timedelta(minutes=by_clock)).replace(fold=fold) for fold in (0, 1))
        lengths = (round((end.timestamp() - begin.timestamp()) / 60) for end in ends)
        return next((minutes for minutes in lengths if minutes > 0), by_clock)

    def paid_hours(self, shift: ShiftType, start: int) -> float:
        return max(0, self.length(shift, start) - sum(rest.minutes for rest in shift.breaks if not rest.paid)) / 60

    def objection(self, shift: ShiftType, minute: int) -> str | None:
        """Why the type may not start at `minute`, if it may not."""
        if minute % self.period_minutes:
            return f"that is off the grid of {self.period_minutes} minutes"
        length = self.length(shift, minute)
        if minute >= self.minutes or length > self.minutes or not (self.cyclic or minute + length <= self.minutes):
            return f"it would not lie inside the horizon of {self.minutes} minutes"
        if reason := self.clock_objection(shift, minute):
            return reason
        if length % self.period_minutes:
            return f"it would end off the grid of {self.period_minutes} minutes"
        if shift.ends_at is not None and any(rest.earliest_offset + rest.minutes > length for rest in shift.breaks):
            return f"its breaks do not fit into the {length} minutes until {shift.ends_at}"
        if (closed := self._closed_offsets(minute, length)) and not self._rests_through(shift, minute, closed):
            return f"it would work at {self.time((minute + closed[0]) % self.minutes)}, outside the opening hours"
        return None

    def clock_objection(self, shift: ShiftType, minute: int) -> str | None:
        """The same for the day and the time of the start alone."""
        clock = self.clock[minute // self.period_minutes]
        if shift.start_every not in (None, self.period_minutes) and (clock - self.clock[0]) % (shift.start_every or 1):
            return f"it starts only every {shift.start_every} minutes"
        opening, closing = shift.earliest_start or "00:00", shift.latest_start or "23:59"
        earliest, latest = (clock_minute(opening) or 0) % DAY, clock_minute(closing) or 0
        if latest - earliest < DAY and (clock - earliest) % DAY > (latest - earliest) % DAY:
            return f"it starts only from {opening} to {closing}"
        if shift.weekdays and self.start and WEEKDAYS[(self.start.weekday() + clock // DAY) % 7] not in shift.weekdays:
            return f"it starts only on {', '.join(shift.weekdays)}"
        return None

    def break_offsets(self, shift: ShiftType, start: int, option: int) -> range:
        """Where a break may begin. It ends within the shift, and fills any closed time that it can reach."""
        rest, grid = shift.breaks[option], self.period_minutes
        first, last = rest.earliest_offset, min(rest.latest_offset, self.length(shift, start) - rest.minutes)
        if closed := self._closed_offsets(start + first, last + rest.minutes - first):
            first, last = max(first, first + closed[-1] + grid - rest.minutes), min(last, first + closed[0])
        return range(first, last + 1, grid)

    def allows_overtime(self, shift: ShiftType, start: int, option: int) -> bool:
        end, minutes = start + self.length(shift, start), shift.overtime[option].minutes
        return (self.cyclic or end + minutes <= self.minutes) and not self._closed_offsets(end, minutes)

    def _rests_through(self, shift: ShiftType, start: int, closed: list[int]) -> bool:
        """Whether its breaks can fill the closed periods, as where a shop shuts for lunch."""
        resting: set[int] = set()
        for option, rest in enumerate(shift.breaks):
            for offset in self.break_offsets(shift, start, option)[:1]:
                resting.update(range(offset, offset + rest.minutes, self.period_minutes))
        return resting.issuperset(closed)

    def _closed_offsets(self, minute: int, minutes: int) -> list[int]:
        """The closed periods of a stretch of time, in minutes from its beginning."""
        if self.opening_hours is None:
            return []
        return [n * self.period_minutes for n, t in enumerate(self.span(minute, minutes)) if self.closed[t]]

    @cached_property
    def closed(self) -> list[bool]:
        """By period."""
        if self.opening_hours is None or self.start is None:
            return [False] * self.periods
        return list(map(bool, closed_periods(self.opening_hours, self.start, self.period_minutes, self.periods)))

    def clock_change(self, minute: int, minutes: int) -> int:
        """The minutes by which the clocks go forward during a stretch of time. Going back is negative."""
        if self.start is None or self.start.tzinfo is None:
            return 0
        before, after = (self._moment(self.start, at).utcoffset() or timedelta() for at in (minute, minute + minutes))
        return round((after - before).total_seconds() / 60)

    def span(self, minute: int, minutes: int) -> list[int]:
        """The periods of a stretch of time, wrapped round the end of the horizon."""
        first = minute // self.period_minutes
        return [t % self.periods for t in range(first, first + minutes // self.period_minutes)]

    @cached_property
    def clock(self) -> list[int]:
        """What the local clock shows as each period begins, in minutes after the first midnight."""
        minutes = range(0, self.minutes, self.period_minutes)
        if self.start is None:
            return list(minutes)
        moments = (self._moment(self.start, minute) for minute in minutes)
        return [(at.date() - self.start.date()).days * DAY + at.hour * 60 + at.minute for at in moments]

    @staticmethod
    def _moment(start: datetime, minute: int) -> datetime:
        if start.tzinfo is None:
            return start + timedelta(minutes=minute)
        return (start.astimezone(UTC) + timedelta(minutes=minute)).astimezone(start.tzinfo)
