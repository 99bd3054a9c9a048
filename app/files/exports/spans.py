"""Weeks and months as planning systems label them, such as `2027-W09`, `KW 9/2027` and `Mar 27`."""

import calendar
import re
from collections.abc import Callable
from datetime import date, timedelta

from app.files.sheets.dates import MONTHS
from app.files.sheets.names import fold
from app.files.sheets.periods import DAYS
from app.planning.core.calendars import date_of, day_of, ordinal

_WEEK = r"(?:w|wk|cw|kw|week|woche|s|sem|semaine|semana)\.?[ _-]?(?P<week>[0-9]{1,2})"
_YEAR, _SHORT_YEAR, _GAP = r"(?P<year>(?:199|20[0-9])[0-9])", r"'?(?P<year>(?:20)?[0-9]{2})", "[-/._ ,]"
_FORMS = [
    re.compile(form, re.IGNORECASE)
    for form in (
        rf"{_YEAR}{_GAP}*{_WEEK}",
        rf"t?{_WEEK}(?P<part>[ab])?(?:{_GAP}+{_SHORT_YEAR})?",
        rf"{_YEAR}(?:[-/.]|{_GAP}*m)(?P<month>[0-9]{{2}})",
        rf"m?(?P<month>[0-9]{{1,2}})[-/. ]{_YEAR}",
        rf"(?P<month>[^\W\d_]{{3,10}})\.?(?:{_GAP}*{_SHORT_YEAR})?",
        rf"{_YEAR}{_GAP}+(?P<month>[^\W\d_]{{3,10}})\.?",
    )
]
_DATED_WEEK = re.compile(
    r"(?:(?P<ending>w/?e|w(?:ee)?k end(?:ing)?)|w/?[cb]|w(?:ee)?k (?:of|commencing|starting|beginning)|semaine du"
    rf"|woche (?:ab|vom)|(?P<label>{_WEEK}))[\s(:.-]+(?P<date>[^()]+)\)?",
    re.IGNORECASE,
)
_WITHOUT_YEAR = re.compile(
    r"[0-9]{2}/[0-9]{2}|[0-9]{1,2}\.[0-9]{1,2}\.|[0-9]{1,2}\.?[- ](?P<month>[^\W\d_]{3,10})\.?"
    r"|(?P<first>[^\W\d_]{3,10}) [0-9]{1,2}"
)
_THROUGH = re.compile(
    r"(.{5,30}?)(?: - | ?\N{EN DASH} ?| to | au | bis |(?<=[./][0-9]{2})-|(?<=[./][0-9]{4})-)(.{5,30})"
)
_WEEKDAY = re.compile(r"([^\W\d_]{2,10})\.?,? +(.*[0-9]{2}.*)")
_GERMAN_DAYS = re.compile("mo(ntag)?|di(enstag)?|mi(ttwoch)?|do(nnerstag)?|fr(eitag)?|sa(mstag)?|so(nntag)?")


def span_of(text: str, near: str) -> tuple[str, str] | None:
    """The first and last day. Weeks are those of ISO 8601. A label without a year takes that nearest to `near`."""
    parts = next((match.groupdict() for form in _FORMS if (match := form.fullmatch(text.strip()))), None)
    if parts is None:
        return None
    day = date.fromisoformat(near)
    years = [int(f"20{parts['year']}"[-4:])] if parts["year"] else [day.year - 1, day.year, day.year + 1]
    spans = [span for year in years if (span := _span(parts, year))]
    # A table looks further ahead than back.
    nearest = min(spans, key=lambda span: max((span[0] - day).days, 3 * (day - span[1]).days), default=None)
    return nearest and (nearest[0].isoformat(), nearest[1].isoformat())


def _span(parts: dict[str, str], year: int) -> tuple[date, date] | None:
    try:
        if "week" in parts:
            monday = date.fromisocalendar(year, int(parts["week"]), 1)
            sunday = monday + timedelta(days=6)
            if not parts.get("part") or monday.month == sunday.month:
                return monday, sunday
            turn = sunday.replace(day=1)  # planning systems cut a week in two at the end of a month
            return (monday, turn - timedelta(days=1)) if parts["part"] in "aA" else (turn, sunday)
        month = int(parts["month"]) if parts["month"].isdecimal() else MONTHS.get(fold(parts["month"]), 0)
        return date(year, month, 1), date(year, month, calendar.monthrange(year, month)[1])
    except (ValueError, OverflowError):
        return None


def days_named(text: str, near: str, day: Callable[[str], str]) -> tuple[str, str] | None:
    """The first and last day of a label that has dates in it, such as `w/c 1 Mar` or `01/03/2027 - 07/03/2027`.
    `day` reads a date that has its year."""
    if len(text) > 70:
        return None
    if week := _DATED_WEEK.fullmatch(text):
        first = _with_year(week["date"], near, day)
        if (numbered := span_of(week["label"] or "", first)) and numbered[0] <= first <= numbered[1]:
            return numbered
        start = max(7, min(ordinal(first), date.max.toordinal() - 6)) - 6 * bool(week["ending"])
        return date_of(start), date_of(start + 6)
    if through := _THROUGH.fullmatch(text):
        first, last = (_with_year(part, near, day) for part in through.groups())
        return (first, last) if first <= last else None
    return (found := _with_year(text, near, day), found) if _lacks_year(without_weekday(text)) else None


def _lacks_year(text: str) -> bool:
    match = _WITHOUT_YEAR.fullmatch(text)
    return match is not None and fold(match["month"] or match["first"] or "may") in MONTHS


def _with_year(text: str, near: str, day: Callable[[str], str]) -> str:
    if not _lacks_year(text := without_weekday(text.strip())):
        return day(text)
    mark = "/" if "/" in text else "" if text[0].isdecimal() and text[-2].isdecimal() and text[-1] == "." else " "
    found = day(f"{text}{mark}{near[:4]}")
    dates = [other for year in (-1, 0, 1) if day_of(other := f"{int(near[:4]) + year}{found[4:]}") is not None]
    return min(dates, key=lambda other: max(ordinal(other) - ordinal(near), 3 * (ordinal(near) - ordinal(other))))


def is_weekday(text: str) -> bool:
    return fold(text[:20]) in DAYS or _GERMAN_DAYS.fullmatch(fold(text[:20])) is not None


def without_weekday(text: str) -> str:
    """`Mon 01/03/2027` is a date. `Mar` before a day and a year is a month, not the French for Tuesday."""
    match = _WEEKDAY.fullmatch(text) if len(text) < 60 else None
    is_month = match and fold(match[1]) in MONTHS and re.match(r"[0-9]{1,2}(st|nd|rd|th)?,? [0-9]", match[2])
    return match[2] if match and is_weekday(match[1]) and not is_month else text
