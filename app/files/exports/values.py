"""Cells to the values of a role's type."""

import datetime
import re
from typing import Any

from app.files.exports.roles import RoleType, Target
from app.files.sheets.cells import BadCell, Cells, as_text, is_blank, refuse_error, trimmed
from app.files.sheets.dates import as_day, typed_time
from app.files.sheets.grid import Broken, Grid, Raw, Reading
from app.files.sheets.layout import FLAG
from app.planning.core.faults import quoted

_LENGTH = re.compile(r"(?:([0-9]{1,4}):)?([0-9]{0,4}):([0-5][0-9](?:\.[0-9]+)?)")
_RANGE = re.compile(r"\s*(?:[-\N{EN DASH}\N{EM DASH}]|\s(?:to|à|bis)\s)\s*", re.IGNORECASE)
_COMPACT_DATE = re.compile(r"((?:19|20)[0-9]{2})([01][0-9])([0-3][0-9])")
_TRAILING_MINUS = re.compile(r"([0-9][0-9., ']*)-|\(([0-9][0-9., ']*)\)")
_SECONDS_AND_ZONE = re.compile(r"(?<=[0-9]:[0-9]{2}):[0-9]{2}(?:\.[0-9]+)?")
_ANY_TIME = ("1990-01-01", "2090-01-01")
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
            return as_text(cell)
        case "number":
            negative = _TRAILING_MINUS.fullmatch(cell) if isinstance(cell, str) else None
            return cells.number(f"-{negative[1] or negative[2]}" if negative else cell, grid)
        case "flag":
            return cells.value(cell, FLAG, grid)
        case "date" | "moment":
            return _moment(cell, type_, cells, grid, target.horizon if target else None)
        case "time":
            return _time(cell)
        case "seconds":
            return _seconds(cell, cells, grid)
    return cell


def could_be(cell: Raw, type_: RoleType) -> bool:
    """A bare number is not taken for a date or a time here, though a column that is known to hold them may have it."""
    if type_ in ("date", "moment", "time") and could_be(cell, "number"):
        return type_ != "time" and _COMPACT_DATE.fullmatch(as_text(cell)) is not None
    try:
        value_of(cell, type_, Cells(Reading.model_construct()), _NO_GRID)
    except BadCell as error:
        return error.code.startswith("ambiguous")
    return True


def _moment(cell: Raw, type_: RoleType, cells: Cells, grid: Grid, horizon: tuple[str, str] | None) -> str:
    text = as_text(cell)
    if compact := _COMPACT_DATE.fullmatch(text):
        text = "-".join(compact.groups())
    elif type_ == "date" or text.isdecimal():
        text = as_text(as_day(cell, *horizon or _ANY_TIME))
    if (moment := cells.date(_SECONDS_AND_ZONE.sub("", text), grid)) is None:
        raise BadCell("invalid_date", f"A date such as 2027-03-01 belongs here; got {quoted(as_text(cell))}.")
    return moment


def _time(cell: Raw) -> str:
    if isinstance(cell, float) and 0 < cell < 1:
        cell = datetime.timedelta(days=cell)
    elif re.fullmatch("[0-9]{1,2}[0-5][0-9]", text := as_text(cell)):
        cell = f"{text[:-2]}:{text[-2:]}"
    times = [typed_time(part) for part in (_RANGE.split(cell) if isinstance(cell, str) else [cell])]
    if len(times) > 2 or not all(time and time <= "24:00" for time in times):
        raise BadCell("wrong_type", f"A time such as 08:00 or 08:00-08:15 belongs here; got {quoted(as_text(cell))}.")
    return "-".join(map(str, times))


def _seconds(cell: Raw, cells: Cells, grid: Grid) -> float:
    if isinstance(cell, datetime.timedelta):
        return cell.total_seconds()
    if isinstance(cell, datetime.time):
        return 3600 * cell.hour + 60 * cell.minute + cell.second + cell.microsecond / 1e6
    if isinstance(cell, str) and (length := _LENGTH.fullmatch(cell)):
        return 3600 * int(length[1] or 0) + 60 * int(length[2] or 0) + float(length[3])
    return cells.number(cell, grid)
