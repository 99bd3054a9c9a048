"""Weeks and months as planning systems label them, such as `2027-W09`, `KW 9/2027` and `Mar 27`."""

import calendar
import re
from datetime import date, timedelta

from app.files.sheets.dates import MONTHS
from app.files.sheets.names import fold
from app.files.sheets.periods import DAYS

_WEEK = r"(?:w|wk|cw|kw|week|woche|s|sem|semaine|semana)\.?[ _-]?(?P<week>[0-9]{1,2})"
_YEAR, _SHORT_YEAR, _GAP = r"(?P<year>20[0-9]{2})", r"'?(?P<year>(?:20)?[0-9]{2})", "[-/._ ,]"
_FORMS = [
    re.compile(form, re.IGNORECASE)
    for form in (
        rf"{_YEAR}{_GAP}*{_WEEK}",
        rf"{_WEEK}(?:{_GAP}+{_SHORT_YEAR})?",
        rf"{_YEAR}(?:[-/.]|{_GAP}*m)(?P<month>[0-9]{{2}})",
        rf"m?(?P<month>[0-9]{{1,2}})[-/. ]{_YEAR}",
        rf"(?P<month>[^\W\d_]{{3,10}})\.?(?:{_GAP}*{_SHORT_YEAR})?",
        rf"{_YEAR}{_GAP}+(?P<month>[^\W\d_]{{3,10}})\.?",
    )
]
_WEEKDAY = re.compile(r"([^\W\d_]{2,10})\.?,? +(.*[0-9]{2}.*)")
_GERMAN_DAYS = re.compile("mo(ntag)?|di(enstag)?|mi(ttwoch)?|do(nnerstag)?|fr(eitag)?|sa(mstag)?|so(nntag)?")


def span_of(text: str, near: str) -> tuple[str, str] | None:
    """The first and last day. Weeks are those of ISO 8601. A label without a year takes that nearest to `near`."""
    parts = next((match.groupdict() for form in _FORMS if (match := form.fullmatch(text.strip()))), None)
    if parts is None:
        return None
    day = date.fromisoformat(near)
    years = [2000 + int(parts["year"]) % 100] if parts["year"] else [day.year - 1, day.year, day.year + 1]
    spans = [span for year in years if (span := _span(parts, year))]
    # A table looks further ahead than back.
    nearest = min(spans, key=lambda span: max((span[0] - day).days, 3 * (day - span[1]).days), default=None)
    return nearest and (nearest[0].isoformat(), nearest[1].isoformat())


def _span(parts: dict[str, str], year: int) -> tuple[date, date] | None:
    try:
        if "week" in parts:
            monday = date.fromisocalendar(year, int(parts["week"]), 1)
            return monday, monday + timedelta(days=6)
        month = int(parts["month"]) if parts["month"].isdecimal() else MONTHS.get(fold(parts["month"]), 0)
        return date(year, month, 1), date(year, month, calendar.monthrange(year, month)[1])
    except (ValueError, OverflowError):
        return None


def is_weekday(text: str) -> bool:
    return fold(text[:20]) in DAYS or _GERMAN_DAYS.fullmatch(fold(text[:20])) is not None


def without_weekday(text: str) -> str:
    """`Mon 01/03/2027` is a date. `Mar` before a day and a year is a month, not the French for Tuesday."""
    match = _WEEKDAY.fullmatch(text) if len(text) < 60 else None
    is_month = match and fold(match[1]) in MONTHS and re.match(r"[0-9]{1,2}(st|nd|rd|th)?,? [0-9]", match[2])
    return match[2] if match and is_weekday(match[1]) and not is_month else text
