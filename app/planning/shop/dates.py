"""Converts between dates and a plan's times, which count real time from its `start`."""

import datetime as dt
import re
from zoneinfo import ZoneInfo

from app.planning.core.calendars import SECONDS, TimeUnit
from app.planning.shop.clock import MILLION

_FORM = re.compile(
    r"[12][0-9]{3}-[0-9]{2}-[0-9]{2}([T ][0-9]{2}:[0-9]{2}(:[0-9]{2})?(Z|[-+][0-9]{2}:[0-9]{2})?)?",
)
_LAST_MOMENT = dt.datetime(9999, 1, 1, tzinfo=dt.UTC)
"""An edited solution may take longer than dates reach."""


def read_date(text: str) -> dt.datetime | None:
    """A date, with or without a time and an offset; None if `text` is none. A bare date is its first moment."""
    try:
        return dt.datetime.fromisoformat(text) if _FORM.fullmatch(text) else None
    except ValueError:
        return None


def for_people(date: str | None) -> str | None:
    """A date of a report on the local clock, to the minute unless it has seconds."""
    return date and date[:19].replace("T", " ").removesuffix(":00")


class Dates:
    """Times are in millionths of the plan's unit. Without a time zone, the local clock is taken for UTC."""

    def __init__(self, start: str, unit: TimeUnit, timezone: str | None) -> None:
        self.zone: dt.tzinfo = dt.UTC if timezone is None else ZoneInfo(timezone)
        self.unit, self._has_zone = SECONDS[unit], timezone is not None
        self.origin = self._in_utc(start)

    def _in_utc(self, text: str) -> dt.datetime:
        """A time that the clock shows twice is the earlier one, unless it has an offset."""
        written = dt.datetime.fromisoformat(text)
        return written.replace(tzinfo=written.tzinfo or self.zone).astimezone(dt.UTC)

    def is_skipped(self, text: str) -> bool:
        written = dt.datetime.fromisoformat(text)
        return written.tzinfo is None and self._in_utc(text).astimezone(self.zone).replace(tzinfo=None) != written

    def time_of(self, moment: str | dt.datetime) -> int:
        """Negative before the start."""
        seconds = round(((self._in_utc(moment) if isinstance(moment, str) else moment) - self.origin).total_seconds())
        return (2 * seconds * MILLION + self.unit) // (2 * self.unit)

    def local(self, time: int) -> dt.datetime:
        """To the second."""
        seconds = min(round(time * self.unit / MILLION), (_LAST_MOMENT - self.origin).total_seconds())
        return (self.origin + dt.timedelta(seconds=seconds)).astimezone(self.zone)

    def text(self, time: int) -> str:
        """ISO 8601, with the offset of the plan's time zone if it names one."""
        return self.local(time).replace(tzinfo=self.zone if self._has_zone else None).isoformat()
