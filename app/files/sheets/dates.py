"""Dates and times in cells, as the ISO text that plans hold."""

import datetime
import re
from typing import TypeVar

from app.files.sheets.names import fold
from app.planning.core.calendars import date_of, ordinal

T = TypeVar("T")

_MONTHS = (
    "january jan janvier janv januar enero gennaio januari",
    "february feb fevrier fev fevr februar febrero febbraio februari",
    "march mar mars marz mrz marzo maart",
    "april apr avril avr abril aprile",
    "may mai mayo maggio mei",
    "june jun juin juni junio giugno",
    "july jul juillet juil juli julio luglio",
    "august aug aout agosto augustus",
    "september sep sept septembre septiembre settembre",
    "october oct octobre oktober okt octubre ottobre",
    "november nov novembre noviembre",
    "december dec decembre dezember dez diciembre dicembre",
)
MONTHS = {name: number for number, names in enumerate(_MONTHS, start=1) for name in names.split()}

_CLOCK = r"(?:[ T,]+(?P<hour>[0-9]{1,2}):(?P<minute>[0-9]{2})(?::00)?\s*(?P<half>[AaPp][Mm])?)?"
_YEAR, _WORD = r"(?P<year>[0-9]{4}|[0-9]{2})", r"(?P<month>[^\W\d_]{3,10})\.?"
_FORMS = [
    re.compile(form + _CLOCK)
    for form in (
        r"(?P<year>[0-9]{4})[-/.](?P<month>[0-9]{1,2})[-/.](?P<day>[0-9]{1,2})",
        r"(?P<first>[0-9]{1,2})(?P<mark>[-/.])(?P<second>[0-9]{1,2})(?P=mark)" + _YEAR,
        rf"(?P<day>[0-9]{{1,2}})(?:er|st|nd|rd|th|\.)?[- /]{_WORD}[- /,]+{_YEAR}",
        rf"{_WORD} (?P<day>[0-9]{{1,2}})(?:st|nd|rd|th)?,? {_YEAR}",
    )
]
_TIME = re.compile(r"([0-9]{1,2})(?:\s*[:h.]\s*([0-5][0-9])(?::00)?|\s*h)?\s*(?:([ap])\.?m\.?)?", re.IGNORECASE)
_SERIAL, _SERIAL_ZERO = re.compile(r"([0-9]{5})([.,][0-9]+)?"), datetime.date(1899, 12, 30).toordinal()
_COMPACT = re.compile(r"(20[0-9]{2})(0[1-9]|1[0-2])([0-3][0-9])(?:\.0)?")
_TIME_AFTER_DATE = re.compile(r"(?<=[0-9])[ T,]+[0-9]{1,2}:[0-9]{2}(:[0-9.]+)?\s*([AaPp][Mm])?$")


class AmbiguousDate(Exception):
    """Its text names both readings."""


def written_moment(moment: datetime.date | datetime.time | datetime.timedelta) -> str:
    """To the minute, since a spreadsheet stores times as fractions of a day, which may fall just short."""
    if isinstance(moment, datetime.timedelta):
        return "{:02}:{:02}".format(*divmod(round(moment.total_seconds() / 60), 60))
    if isinstance(moment, datetime.time):
        return written_moment(datetime.timedelta(hours=moment.hour, minutes=moment.minute, seconds=moment.second))
    if not isinstance(moment, datetime.datetime):
        return moment.isoformat()
    moment = min(moment, datetime.datetime(9999, 12, 31)) + datetime.timedelta(seconds=30)
    return moment.isoformat(timespec="minutes").removesuffix("T00:00")


def typed_time(cell: object) -> str | None:
    """A clock time such as 6h30, 10 pm or 22, as 06:30 or 22:00. None if it is not one."""
    if isinstance(cell, datetime.date) and cell.year <= 1900:
        # A spreadsheet holds 24:00 as one whole day, which comes as a date at the start of its calendar.
        time = written_moment(cell).partition("T")[2]
        return time or "24:00"
    if isinstance(cell, datetime.time | datetime.timedelta):
        return written_moment(cell)
    is_whole = isinstance(cell, int | float) and not isinstance(cell, bool) and cell == int(cell)
    match = _TIME.fullmatch(f"{cell:.0f}" if is_whole else cell if isinstance(cell, str) else "")
    if match is None or (match[3] and not 1 <= int(match[1]) <= 12):
        return None
    hour = int(match[1]) % 12 + 12 * (match[3].lower() == "p") if match[3] else int(match[1])
    return f"{hour:02}:{match[2] or '00'}"


def as_day(cell: T, first: str, last: str) -> T | str:
    """A date without the time that ERPs add to it, or from 20270301 or a spreadsheet's serial number.

    Some spreadsheets count from 1904, so a serial number is believed only within two years of `first` to `last`.
    """
    if isinstance(cell, str | int | float) and (serial := _SERIAL.fullmatch(str(cell).strip())):
        day = _SERIAL_ZERO + int(serial[1])
        return date_of(day) if ordinal(first) - 730 <= day <= ordinal(last) + 730 else cell
    if isinstance(cell, str | int | float) and (compact := _COMPACT.fullmatch(str(cell).strip())):
        return "-".join(compact.groups())
    if isinstance(cell, datetime.datetime):
        return written_moment(cell)[:10]
    return _TIME_AFTER_DATE.sub("", cell.rstrip()) if isinstance(cell, str) and len(cell) < 100 else cell


def typed_date(text: str, order: str | None) -> tuple[str | None, str | None]:
    """The date, or None if the text is none; and the order of day and month, if the text alone shows it."""
    parts = next((match.groupdict() for form in _FORMS if (match := form.fullmatch(text))), None)
    if parts is None:
        return None, None
    if "first" not in parts:
        month = int(parts["month"]) if parts["month"].isdecimal() else MONTHS.get(fold(parts["month"]))
        return (month and _moment(parts, month, int(parts["day"]))) or None, None
    first, second = int(parts["first"]), int(parts["second"])
    readings = {"dmy": _moment(parts, second, first), "mdy": _moment(parts, first, second)}
    possible = {way: date for way, date in readings.items() if date is not None}
    if order is not None and possible and order not in possible:
        raise ValueError(f"is no date in the order {order}")
    if order is None and len(set(possible.values())) > 1:
        raise AmbiguousDate(" or ".join(possible.values()))
    way = order or next(iter(possible), "")
    return possible.get(way), way if len(possible) == 1 else None


def _moment(parts: dict[str, str], month: int, day: int) -> str | None:
    year, hour = int(parts["year"]) + (2000 if len(parts["year"]) == 2 else 0), int(parts["hour"] or 0)
    if parts["half"]:
        hour = hour % 12 + (12 if parts["half"].lower() == "pm" else 0)
    try:
        return written_moment(datetime.datetime(year, month, day, hour, int(parts["minute"] or 0)))
    except ValueError:
        return None
