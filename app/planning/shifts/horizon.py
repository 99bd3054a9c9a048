"""The horizon on the local clock, and the starts that it allows each type of shift."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from functools import cached_property
from zoneinfo import ZoneInfo

from app.planning.core.calendars import DAY, clock_minute
from app.planning.shifts.schema import ShiftsPlan, ShiftType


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

    @classmethod
    def of(cls, plan: ShiftsPlan) -> "Horizon":
        source = plan.forecast or (plan.scenarios or [])[0]
        zone = None if plan.timezone is None else ZoneInfo(plan.timezone)
        start = None if plan.start is None else first_moment(plan.start, zone)
        return cls(plan.period_minutes, len(source.demand), plan.cyclic, start)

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
        return self._clock[minute // self.period_minutes] // DAY

    def starts(self, shift: ShiftType) -> list[int]:
        """The minutes at which the type may start."""
        return [m for m in range(0, self.minutes, self.period_minutes) if self.objection(shift, m) is None]

    def objection(self, shift: ShiftType, minute: int) -> str | None:
        """Why the type may not start at `minute`, if it may not."""
        if minute % self.period_minutes:
            return f"that is off the grid of {self.period_minutes} minutes"
        if minute >= self.minutes or not self.holds(minute + shift.minutes):
            return f"it would not lie inside the horizon of {self.minutes} minutes"
        clock = self._clock[minute // self.period_minutes]
        if shift.start_every not in (None, self.period_minutes) and (clock - self._clock[0]) % (shift.start_every or 1):
            return f"it starts only every {shift.start_every} minutes"
        opening, closing = shift.earliest_start or "00:00", shift.latest_start or "23:59"
        earliest, latest = (clock_minute(opening) or 0) % DAY, clock_minute(closing) or 0
        if latest - earliest < DAY and (clock - earliest) % DAY > (latest - earliest) % DAY:
            return f"it starts only from {opening} to {closing}"
        return None

    def holds(self, end_minute: int) -> bool:
        """Whether work may go on until then."""
        return self.cyclic or end_minute <= self.minutes

    def span(self, minute: int, minutes: int) -> list[int]:
        """The periods of a stretch of time, wrapped round the end of the horizon."""
        first = minute // self.period_minutes
        return [t % self.periods for t in range(first, first + minutes // self.period_minutes)]

    @cached_property
    def _clock(self) -> list[int]:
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
