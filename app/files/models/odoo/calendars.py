"""Odoo's working hours, which work centres name."""

from collections import defaultdict
from functools import partial

from app.files.exports.ids import loosely
from app.files.exports.roles import Target
from app.files.exports.table import text_of
from app.files.models.odoo.headers import HOURS, NAME, optional, required, under, words
from app.files.models.sheets import ModelTable, Row, Sheets
from app.files.models.working_time import Hours, Windows
from app.files.sheets.cells import BadCell
from app.files.sheets.grid import Raw
from app.files.sheets.names import fold
from app.files.sheets.periods import DAYS
from app.planning.core.calendars import DAY, clock_minute, ordinal, weekday_of
from app.planning.core.faults import quoted

_TIME_OFF = words("Global Time Off, Global Leaves, Congés globaux, Globale Abwesenheiten, global_leave_ids")
_BREAKS = frozenset(map(fold, words("lunch, Break, Pause, Déjeuner, Mittagspause")))
_TWO_WEEKS = (
    "Working hours that overlap or alternate between two weeks all count in every week, which may overstate the "
    "capacity. State the true hours in the supplement."
)
_GERMAN_DAYS = words("montag, dienstag, mittwoch, donnerstag, freitag, samstag, sonntag")
_WEEKDAYS = DAYS | {name: n for n, day in enumerate(_GERMAN_DAYS) for name in (day, str(n))}


def _of_hours(text: str) -> list[str]:
    return under(HOURS, words(text))


CALENDARS = ModelTable(
    Target(
        "working_hours",
        [
            required("name", "text", NAME, "By which work centres name them."),
            required(
                "weekday",
                "text",
                _of_hours("Day of Week, Jour de la semaine, Wochentag, dayofweek"),
                "Its name, or 0 for Monday.",
                always=False,
            ),
            required(
                "from",
                "cell",
                _of_hours("Work from, Travail de, Travaille de, Arbeitszeit von, Arbeit von, hour_from"),
                "Hours after midnight.",
                always=False,
            ),
            required(
                "to",
                "cell",
                _of_hours("Work to, Travail jusqu'à, Travaille jusqu'à, Arbeitszeit bis, Arbeit bis, hour_to"),
                "Hours after midnight.",
                always=False,
            ),
            optional(
                "part",
                "text",
                _of_hours("Day Period, Période de la journée, Tageszeit, day_period"),
                "Breaks are left out.",
            ),
            optional("week", "text", _of_hours("Week Number, week_type"), "Of a calendar that has two weeks."),
            optional(
                "off_from",
                "date",
                under(_TIME_OFF, words("Start Date, Date de début, Startdatum, date_from")),
                "The first day on which nothing works.",
            ),
            optional(
                "off_to", "date", under(_TIME_OFF, words("End Date, Date de fin, Enddatum, date_to")), "The last one."
            ),
        ],
        "Working hours, with their lines and their time off.",
        ["resource.calendar"],
    ),
    marks=("weekday",),
    parent=("name",),
)


def read_hours(sheets: Sheets) -> dict[str, Hours]:
    """By their names, without case or spaces."""
    weeks = defaultdict[str, list[list[tuple[int, int]]]](lambda: [[] for _ in range(7)])
    closed = defaultdict[str, list[range]](list)
    for row in sheets.rows("working_hours"):
        name, weekday = loosely(row["name"]), sheets.parsed(row, "weekday", _weekday)
        if row["off_from"]:
            closed[name].append(range(ordinal(row["off_from"]), ordinal(row["off_to"] or row["off_from"]) + 1))
        if weekday is not None and fold(row["part"] or "") not in _BREAKS:
            start, end = (sheets.parsed(row, role, partial(_minute, sheets, row, role)) for role in ("from", "to"))
            if start is None or end is None:
                sheets.fail(row.place("to" if end is None else "from"), "missing_field", "The hour is missing.")
            elif start < end:
                if row["week"] or any(start < until and since < end for since, until in weeks[name][weekday]):
                    sheets.notes.assume(_TWO_WEEKS, row["name"], row.place("from"))
                weeks[name][weekday].append((start, end))
            else:
                sheets.fail(row.place("to"), "out_of_range", "The work must end after it starts, by 24:00.")
            if not row.records.has("part"):
                sentence = "Every line of the working hours counts as work. Export Day Period to leave out breaks."
                sheets.notes.assume(sentence, row["name"])
    return {name: partial(_hours, list(map(_joined, week)), closed[name]) for name, week in weeks.items()}


def _hours(week: list[Windows], closed: list[range], day: int) -> Windows:
    return () if any(day in days for days in closed) else week[weekday_of(day)]


def _weekday(text: str) -> int:
    if (weekday := _WEEKDAYS.get(fold(text))) is None:
        raise BadCell("wrong_type", f"A weekday belongs here; got {quoted(text)}.")
    return weekday


def _minute(sheets: Sheets, row: Row, role: str, cell: Raw) -> int:
    """Odoo exports 8.5, and shows 08:30."""
    minute = clock_minute(text_of(cell)[:5].zfill(5))
    return min(round(60 * sheets.number(cell, row, role)) if minute is None else minute, DAY)


def _joined(windows: list[tuple[int, int]]) -> Windows:
    joined: list[tuple[int, int]] = []
    for start, end in sorted(windows):
        if joined and start <= joined[-1][1]:
            joined[-1] = joined[-1][0], max(end, joined[-1][1])
        else:
            joined.append((start, end))
    return tuple(joined)
