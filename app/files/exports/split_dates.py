"""Periods whose cell alone does not say what they are: the 9 of a column Week, 202709, or Mar 15."""

import re
from collections.abc import Iterable

from app.files.exports import words
from app.files.exports.spans import span_of
from app.files.exports.table import Table, is_called, text_of
from app.files.sheets.dates import MONTHS
from app.files.sheets.grid import Raw
from app.files.sheets.names import fold
from app.planning.core.faults import quoted

_WEEKS = [
    re.compile(form)
    for form in (
        r"(?P<year>20[0-9]{2})[-/. ]?(?P<week>[0-9]{1,2})",
        r"(?P<week>[0-9]{1,2})[-/. ](?P<year>20[0-9]{2})",
        r"(?P<week>[0-9]{1,2})(?P<year>)",
    )
]
_SIX_DIGITS = re.compile(r"(20[0-9]{2})([0-5][0-9])")
_MONTH_AND_NUMBER = re.compile(r"([^\W\d_]{3,10}|0[1-9](?=/)|1[0-2](?=/))[-/ ]([0-9]{2})")
_NUMBER_AND_MONTH = re.compile(r"([0-9]{2})[- ]([^\W\d_]{3,10})")
_NEAR_YEARS = 3


def spell_out_periods(table: Table) -> None:
    """Of a plan with dates, in the date's column or else in the header."""
    if (horizon := table.target.horizon) is None:
        return
    if "date" in table.at:
        _spell_out_column(table, table.at["date"], horizon)
    elif table.top >= 0 and (meant := _spelled_out(table, table.header_cells, horizon)):
        rows = list(table.grid.rows)
        rows[table.top] = [meant.get(cell, cell) for cell in table.header_cells]
        table.reshape(rows, table.top)


def _spell_out_column(table: Table, column: int, horizon: tuple[str, str]) -> None:
    year, month = (table.free_column(names) for names in (words.YEAR, words.MONTH))
    texts, header = [text_of(cell) for cell in table.typical(column)], table.header(column)
    are_numbers = all(text.isdecimal() and len(text) < 3 for text in texts)
    if is_called(header, words.WEEK) and any(_week(text, "") != text for text in texts):
        table.rewrite([column, *([] if year is None else [year])], lambda week, year="": _week(week, year))
    elif year is not None and month is not None and are_numbers:
        table.rewrite([column, month, year], lambda day, month, year: _day(day, month, year))
    elif year is not None and is_called(header, words.MONTH) and are_numbers:
        table.rewrite([column, year], lambda month, year: f"{month}/{year}")
    elif year is not None and all(span_of(f"{text} 2000", horizon[0]) for text in texts):
        table.rewrite([column, year], lambda label, year: f"{label} {year}")
    elif any(form.fullmatch(text) for text in texts for form in (_SIX_DIGITS, _MONTH_AND_NUMBER, _NUMBER_AND_MONTH)):
        meant = {text_of(cell): text for cell, text in _spelled_out(table, table.cells(column), horizon).items()}
        table.rewrite([column], lambda text: meant.get(text) or str(text))


def _week(text: str, year: str) -> str:
    match = next((match for form in _WEEKS if (match := form.fullmatch(text))), None)
    return f"W{match['week']} {match['year'] or year}".strip() if match else text


def _day(day: str, month: str, year: str) -> str:
    return f"{year}-{month}-{day}" if month.isdecimal() else f"{day} {month} {year}"


def _spelled_out(table: Table, cells: list[Raw], horizon: tuple[str, str]) -> dict[Raw, str]:
    """The labels together show whether 202703 is a week or a month, and Mar 27 a day or a month."""
    texts = {cell: text for cell in cells if (text := text_of(cell)) not in table.target.labels}
    digits = {cell: match for cell, text in texts.items() if (match := _SIX_DIGITS.fullmatch(text))}
    readings = [{cell: f"{match[1]}-{mark}{match[2]}" for cell, match in digits.items()} for mark in ("W", "")]
    weeks, months = (_fit(reading.values(), horizon) for reading in readings)
    meant = readings[weeks < months] if weeks != months else {}
    pairs = {cell: match.groups() for cell, text in texts.items() if (match := _MONTH_AND_NUMBER.fullmatch(text))}
    pairs = {cell: pair for cell, pair in pairs.items() if pair[0].isdecimal() or fold(pair[0]) in MONTHS}
    firsts, seconds = ({pair[n] for pair in pairs.values()} for n in (0, 1))
    are_years = len(seconds) <= len(firsts) and all(abs(int(n) - int(horizon[0][2:4])) <= _NEAR_YEARS for n in seconds)
    for cell, (month, number) in pairs.items():
        if are_years == month.isdecimal():  # the others are read that way as they stand
            meant[cell] = f"{month}/20{number}" if are_years else f"{number} {month}"
    turned = {
        cell: m for cell, text in texts.items() if (m := _NUMBER_AND_MONTH.fullmatch(text)) and fold(m[2]) in MONTHS
    }
    years, names = ({match[n] for match in turned.values()} for n in (1, 2))
    if len(years) < len(names) and all(abs(int(year) - int(horizon[0][2:4])) <= 1 for year in years):  # 27-Mar, 27-Apr
        meant |= {cell: f"{match[2]} 20{match[1]}" for cell, match in turned.items()}
    for cell, text in list(meant.items())[:1]:
        message = f"{quoted(text_of(cell))} is read as {quoted(text)}, and so are others like it."
        table.notes.append(table.place(table.top).fault("periods_assumed", message))
    return meant


def _fit(labels: Iterable[str], horizon: tuple[str, str]) -> int:
    """How many lie in the horizon, or -1 if one is no week or month."""
    spans = [span_of(label, horizon[0]) for label in labels]
    return -1 if None in spans else sum(span[0] < horizon[1] and span[1] >= horizon[0] for span in spans if span)
