"""Cells to the values of a role's type."""

import datetime
import re
from typing import Any

from app.files.exports.ids import loosely
from app.files.exports.roles import RoleType, Target
from app.files.exports.spans import days_named, is_weekday, span_of, without_weekday
from app.files.sheets.cells import ESCAPE, BadCell, Cells, as_text, is_blank, refuse_error, trimmed
from app.files.sheets.dates import as_day, typed_time
from app.files.sheets.grid import Broken, Grid, Padded, Raw, Reading
from app.files.sheets.layout import FLAG, TEXT
from app.planning.core.faults import quoted

DASHES = ("-", "\N{EN DASH}", "\N{EM DASH}")
"""How accounts and reports show that there was nothing."""
SERIAL = re.compile(r"[3-7][0-9]{4}([.,][0-9]+)?")
"""A moment as a spreadsheet counts it."""

_SPELLED_LENGTH = re.compile(r"(?:([0-9]{1,4}) ?h ?)?(?:([0-9]{1,4}) ?m(?:in)? ?)?(?:([0-9]{1,5}) ?s(?:ec)?)?")
_LENGTH = re.compile(r"(?:([0-9]{1,4}):)?([0-9]{0,4}):([0-5][0-9](?:\.[0-9]+)?)")
_RANGE = re.compile(r"\s*(?:[-\N{EN DASH}\N{EM DASH}]|\s(?:to|à|bis)\s)\s*", re.IGNORECASE)
_COMPACT_DATE = re.compile(r"((?:19|20)[0-9]{2})([01][0-9])([0-3][0-9])")
_COMPACT_TIME = re.compile(r"^([0-9]{1,2})([0-5][0-9])$")
_TRAILING_MINUS = re.compile(r"([0-9][0-9., ']*)-|\(([0-9][0-9., ']*)\)")
_ZONED = re.compile(r"(.*[ T][0-9]{2}:[0-9:.]{2,15}) ?(?:Z|UTC|([-+][0-9]{2}):?([0-9]{2}))")
_SECONDS = re.compile(r"(?<=[0-9]:[0-9]{2}):[0-9]{2}(?:\.[0-9]+)?")
_BESIDE_A_TIME = re.compile(
    r"(?i)(?<=[0-9]:[0-9]{2}):[0-9]{2}(?:\.[0-9]+)?| ?(?:Uhr|hrs|uur)$|^(?:1899|1900)-[0-9-]{5}[ T]"
)
"""Beside a time of day: seconds, a word, or the day from which a spreadsheet counts."""
_CLOCK = r"[0-9]{1,2}:[0-9]{2}(?::[0-9.]+)?(?: ?[AaPp][Mm])?"
_DATED_RANGE = re.compile(rf"(.+?[ T]{_CLOCK}Z?) ?(?:[-/\N{{EN DASH}}]|to) ?(?:[^:]+[ T])?({_CLOCK})Z?")
_OFFSET = re.compile(r".*(?:T[0-9:.]+|:[0-9]{2}:[0-9.]+) ?-[0-9]{2}:[0-9]{2}")
"""Not the end of a range."""
_SERIAL_ZERO = datetime.datetime(1899, 12, 30)
_ANY_TIME = ("1990-01-01", "2090-01-01")
_BEYOND_ANY_FIGURE = 1e100
"""Sums and products of smaller numbers stay finite."""
_LEAP_YEAR = "2028-01-01"
_NO_GRID = Grid("", [])


def value_of(cell: Raw, type_: RoleType, cells: Cells, grid: Grid, target: Target | None = None) -> Any:
    """Raises `BadCell`."""
    if is_blank(cell):
        return None
    if isinstance(cell, Broken):
        raise BadCell("broken_cell", f"The cell {cell.cause}.")
    if isinstance(cell, str):
        refuse_error(cell := trimmed(cell))
    match type_:
        case "text":
            is_escaped = isinstance(cell, str) and cell.startswith(ESCAPE)
            return str(cells.value(cell, TEXT, grid)) if is_escaped else as_text(cell)
        case "period":
            return _period(value_of(cell, "text", cells, grid), cell, cells, grid, target)
        case "number":
            negative = _TRAILING_MINUS.fullmatch(cell) if isinstance(cell, str) else None
            return _number(f"-{negative[1] or negative[2]}" if negative else cell, cells, grid)
        case "flag":
            return cells.value(cell, FLAG, grid)
        case "date" | "moment":
            return _moment(cell, type_, cells, grid, target.horizon if target else None)
        case "time":
            return _time(cell)
        case "day":
            return cell if isinstance(cell, str) and is_weekday(cell) else _moment(cell, "date", cells, grid, None)
        case "interval":
            return _interval(cell, cells, grid)
        case "seconds" if as_text(cell).upper() in (*DASHES, "N/A", "NAN"):
            return None
        case "seconds":
            return _seconds(cell, cells, grid)
    return cell


def _number(cell: Raw, cells: Cells, grid: Grid) -> float:
    if not abs(number := cells.number(cell, grid)) < _BEYOND_ANY_FIGURE:
        raise BadCell("out_of_range", f"This number is too large: {quoted(as_text(cell))}.")
    return number


def could_be(cell: Raw, type_: RoleType) -> bool:
    """A bare number is not taken for a date or a time here, though a column that is known to hold them may have it."""
    if type_ == "period":
        return could_be(cell, "date") or bool(span_of(text := as_text(cell), _LEAP_YEAR)) or _has_dates(text)
    if type_ in ("date", "day", "moment", "time", "interval") and could_be(cell, "number"):
        return type_ in ("date", "day") and _COMPACT_DATE.fullmatch(as_text(cell)) is not None
    try:
        value_of(cell, type_, Cells(Reading.model_construct()), _NO_GRID)
    except BadCell as error:
        return error.code.startswith("ambiguous")
    return True


def rough_number(cell: Raw) -> float | None:
    """Where the decimal mark is in doubt, `1,200` and `1.200` are both 1200."""
    try:
        number: float | None = value_of(cell, "number", Cells(Reading.model_construct()), _NO_GRID)
    except BadCell as error:
        return rough_number(re.sub("[.,]", "", as_text(cell))) if error.code.startswith("ambiguous") else None
    return number


def _has_dates(text: str) -> bool:
    cells = Cells(Reading.model_construct())
    try:
        return bool(days_named(text, _LEAP_YEAR, lambda part: _moment(part, "date", cells, _NO_GRID, None)))
    except BadCell as error:
        return error.code.startswith("ambiguous")


def _moment(cell: Raw, type_: RoleType, cells: Cells, grid: Grid, horizon: tuple[str, str] | None) -> str:
    text, offset = without_weekday(as_text(cell)), ""
    if zoned := _ZONED.fullmatch(text):
        cell = text = zoned[1]
        offset = "" if type_ == "date" else f"{zoned[2]}:{zoned[3]}" if zoned[2] else "+00:00"
    if compact := _COMPACT_DATE.fullmatch(text):
        text = "-".join(compact.groups())
    elif type_ == "date" or text.isdecimal():
        text = as_text(as_day(text if isinstance(cell, str) else cell, *horizon or _ANY_TIME))
    if horizon:
        cells.note_fit(text, grid, horizon)
    if (moment := cells.date(_SECONDS.sub("", text), grid)) is None:
        raise BadCell("invalid_date", f"A date such as 2027-03-01 belongs here; got {quoted(as_text(cell))}.")
    return f"{moment}T00:00"[:16] + offset if offset else moment


def _period(text: str, cell: Raw, cells: Cells, grid: Grid, target: Target | None) -> str:
    labels, horizon = (target.labels, target.horizon) if target else ({}, None)
    if label := labels.get(text) or labels.get(loosely(text)):
        return label
    if span := horizon and span_of(text, horizon[0]):
        return "/".join(span)
    try:
        if span := horizon and days_named(text, horizon[0], lambda part: _moment(part, "date", cells, grid, horizon)):
            return "/".join(dict.fromkeys(span))
    except BadCell as error:
        if error.code != "invalid_date":
            raise
    try:
        return _moment(cell, "date", cells, grid, horizon)
    except BadCell as error:
        if error.code == "invalid_date" and (not horizon or not any(map(str.isdecimal, text))):
            return text
        raise


def _time(cell: Raw) -> str:
    if isinstance(cell, float) and 0 < cell < 1:
        cell = datetime.timedelta(days=cell)
    text = _BESIDE_A_TIME.sub("", as_text(cell)[:100])
    parts = _RANGE.split(text) if isinstance(cell, str | float | Padded) else [cell]
    times = [typed_time(_COMPACT_TIME.sub(r"\1:\2", part) if isinstance(part, str) else part) for part in parts]
    if len(times) > 2 or not all(time and time <= "24:00" for time in times):
        raise BadCell("wrong_type", f"A time such as 08:00 or 08:00-08:15 belongs here; got {quoted(as_text(cell))}.")
    if len(times) == 2 and text[-1] in "mM" and str(parts[0])[-1].isdecimal():  # 1:00 - 2:00 PM
        starts = [start for half in ("am", "pm") if (start := typed_time(f"{parts[0]}{half}"))]
        times[0] = max((start for start in starts if start < str(times[1])), default=max(starts, default=times[0]))
    return "-".join(map(str, times))


def _interval(cell: Raw, cells: Cells, grid: Grid) -> str:
    if SERIAL.fullmatch(as_text(cell)):
        cell = _SERIAL_ZERO + datetime.timedelta(days=float(as_text(cell).replace(",", ".")))
    try:
        return _time(cell).replace("-", "/")
    except BadCell:
        if not any(map(str.isdecimal, text := as_text(cell))) or text.isdecimal():
            raise
    if len(text) > 100 or _OFFSET.fullmatch(text) or not (ranged := _DATED_RANGE.fullmatch(text)):
        return _moment(cell, "moment", cells, grid, None)
    return f"{_moment(ranged[1], 'moment', cells, grid, None)}/{_time(_SECONDS.sub('', ranged[2]))}"


def _seconds(cell: Raw, cells: Cells, grid: Grid) -> float:
    if isinstance(cell, datetime.timedelta):
        return cell.total_seconds()
    if isinstance(cell, datetime.time):
        return 3600 * cell.hour + 60 * cell.minute + cell.second + cell.microsecond / 1e6
    if isinstance(cell, str) and (length := _LENGTH.fullmatch(cell) or _SPELLED_LENGTH.fullmatch(cell)):
        return 3600 * int(length[1] or 0) + 60 * int(length[2] or 0) + float(length[3] or 0)
    return _number(cell, cells, grid)
