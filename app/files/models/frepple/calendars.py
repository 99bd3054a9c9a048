"""frePPLe's calendars: values that vary with the date, the weekday and the time of day."""

import itertools
import math
from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

from app.files.models.frepple.records import Tables
from app.files.models.frepple.tables import WEEKDAYS
from app.files.models.sheets import Row
from app.files.models.working_time import Hours, Windows, minutes_in
from app.planning.core.calendars import DAY, clock_minute, ordinal, weekday_of

LONGEST_BUCKET = 366
"""Days either way."""


class Bucket(NamedTuple):
    priority: float
    first: float
    """In minutes from the first day of the calendar, as is `after`."""
    after: float
    weekdays: frozenset[int]
    opens: int
    closes: int
    value: float


class Piece(NamedTuple):
    """A part of a day that has one value."""

    start: int
    end: int
    value: float
    bucket: Bucket | None


def _moment(text: str | None, absent: float) -> float:
    return absent if text is None else DAY * ordinal(text[:10]) + (clock_minute(text[11:16]) or 0)


def _clock(seconds: float | None, absent: int) -> int:
    """A window that ends at 16:59:59 lasts until 17:00. A spreadsheet may hold a time as a share of the day."""
    if seconds is None:
        return absent
    return min(math.ceil(round(seconds * DAY if seconds <= 1 else seconds / 60, 3)), DAY)


def _bucket(row: Row) -> Bucket:
    weekdays = frozenset(n for n, name in enumerate(WEEKDAYS) if row[name] or not row.records.has(name))
    first, after = _moment(row["start_date"], 0), _moment(row["end_date"], math.inf)
    opens, closes = _clock(row["start_time"], 0), _clock(row["end_time"], DAY) or DAY
    return Bucket(row["priority"] or 0, first, after, weekdays, opens, closes, row["value"] or 0)


class Calendar:
    """Of the buckets that hold at a moment, the lowest priority counts, and then the latest start."""

    def __init__(self, default: float) -> None:
        self.default = default
        self.buckets: list[Bucket] = []
        self.pieces = cache(self._pieces)

    def _pieces(self, day: int) -> list[Piece]:
        midnight = day * DAY
        spans = [
            (int(max(each.opens, each.first - midnight)), int(min(each.closes, each.after - midnight)), each)
            for each in self.buckets
            if each.first < midnight + DAY and each.after > midnight and weekday_of(day) in each.weekdays
        ]
        spans.sort(key=lambda span: (span[2].priority, -span[2].first))
        edges = sorted({0, DAY, *(edge for start, end, _ in spans if start < end for edge in (start, end))})
        pieces = []
        for start, end in itertools.pairwise(edges):
            bucket = next((each for opens, closes, each in spans if opens <= start < closes), None)
            pieces.append(Piece(start, end, bucket.value if bucket else self.default, bucket))
        return pieces

    def mean(self, day: int, windows: Windows) -> float:
        """Over those windows of the day."""
        overlaps = (
            (piece.value, min(end, piece.end) - max(start, piece.start))
            for piece in self.pieces(day)
            for start, end in windows
        )
        return sum(value * minutes for value, minutes in overlaps if minutes > 0) / (minutes_in(windows) or 1)

    def budget(self, day: int) -> tuple[float, range]:
        """The day's largest value, and the days in a row that take theirs from the same bucket."""

        def main(day: int) -> tuple[float, Bucket | None]:
            return max(self.pieces(day), key=lambda piece: piece.value)[2:]

        own = main(day)
        before, after = (
            sum(1 for _ in itertools.takewhile(own.__eq__, (main(day + way * n) for n in range(1, LONGEST_BUCKET))))
            for way in (-1, 1)
        )
        return own[0], range(day - before, day + after + 1)


def read_calendars(tables: Tables) -> dict[str, Calendar]:
    calendars = {name: Calendar(row["default_value"] or 0) for name, row in tables.named("calendars").items()}
    for row in tables.sheets.rows("calendar_buckets"):
        if not tables.sheets.has("calendars"):
            calendars.setdefault(row["calendar"], Calendar(0))
        if calendar := tables.find(row, "calendar", calendars):
            calendar.buckets.append(_bucket(row))
    return calendars


def hours_of(calendars: Iterable[Calendar | None]) -> Hours | None:
    """When none of them is 0. None without any calendar."""
    given = [calendar for calendar in calendars if calendar]

    @cache
    def hours(day: int) -> Windows:
        closed = sorted(piece[:2] for calendar in given for piece in calendar.pieces(day) if not piece.value)
        windows, opens = [], 0
        for start, end in (*closed, (DAY, DAY)):
            if start > opens:
                windows.append((opens, start))
            opens = max(opens, end)
        return tuple(windows)

    return hours if given else None


def calendar_days(minutes: float, hours: Hours | None, near: str) -> float:
    """How long that much working time takes, at the pace of eight weeks from `near`."""
    daily = sum(minutes_in(hours(ordinal(near) + n)) for n in range(56)) / 56 if hours and minutes else 0
    return minutes / (daily or DAY)
