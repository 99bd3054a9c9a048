"""When each interval of a report begins, and how long it lasts."""

import math
from datetime import date, datetime
from typing import NamedTuple

from app.files.exports.export import Export
from app.files.exports.records import Records
from app.planning.core.calendars import DAY, day_of
from app.planning.core.intervals import Clock

_LONGEST_USUAL = 60
"""Minutes. Where starts lie further apart, intervals without calls have been left out."""


class Stretch(NamedTuple):
    day: int | str | None
    """A date's ordinal, or else the name that the report gives the day."""
    minute: int
    """After midnight."""
    length: int


def stretches_of(export: Export, records: Records, clock: Clock) -> list[Stretch]:
    """One for each record."""
    table = records.table
    parsed = {text: _parsed(text, clock) for text in {*records["time"], *records["end"]} - {None}}
    if any(text.endswith("+00:00") for text in parsed) and not (clock.start and clock.start.tzinfo):
        message = "The times are in UTC, and are taken as they stand. Give the plan a timezone to have them converted."
        export.warnings.append(table.place(table.top).fault("times_in_utc", message))
    minutes = sorted({parsed[text][1] for text in records["time"]})
    usual = math.gcd(*(minute - minutes[0] for minute in minutes)) or clock.period_minutes
    usual = 1 if "quantity" in table.mapping.constants else usual  # a row for each call
    usual = usual if usual <= max(_LONGEST_USUAL, clock.period_minutes) else math.gcd(usual, clock.period_minutes)
    are_ends = "time" in table.at and table.at["time"] == table.at.get("end")
    names = {name: day_of(name) or name for name in {*records["date"], *records["scenario"]} - {None}}
    stretches = []
    for time, end, day, name in zip(*map(records.__getitem__, ("time", "end", "date", "scenario")), strict=True):
        own_day, minute, last = parsed[time]
        last = parsed[end][1] if end and last is None and not are_ends else last
        length = usual if last is None else (last + (last % 5 == 4) - minute) % DAY or usual  # 08:00-08:14
        found = own_day or names.get(day or name)
        minute -= usual * are_ends
        stretches.append(Stretch(found + minute // DAY if isinstance(found, int) else found, minute % DAY, length))
    if records.has("date") and None in (days := [each.day for each in stretches]):
        fault = records.place_of(days.index(None), "date").fault("missing_field", "The date is missing.")
        export.faults.append(export.proposing(fault, table, fill_down=["date"]))
    if negative := [n for n, count in enumerate(records["quantity"]) if count < 0]:
        export.faults.append(records.place_of(negative[0], "quantity").fault("out_of_range", "This is negative."))
    return stretches


def _parsed(text: str, clock: Clock) -> tuple[int | None, int, int | None]:
    """The day if the text has one, the minute of its start, and that of its end if it is a range."""
    start, _, end = text.partition("/")
    last = _minute(end) if end else None
    if len(start) == len("00:00"):
        return None, _minute(start), last
    if len(start) == len("2027-03-01"):
        return date.fromisoformat(start).toordinal(), 0, last
    moment = datetime.fromisoformat(start)
    if moment.tzinfo and clock.start and clock.start.tzinfo and 1 < moment.year < 9999:
        moment = moment.astimezone(clock.start.tzinfo)
    minute = 60 * moment.hour + moment.minute
    return moment.toordinal(), minute, last and (last + minute - _minute(start[11:16])) % DAY


def _minute(time: str) -> int:
    return 60 * int(time[:2]) + int(time[3:5])
