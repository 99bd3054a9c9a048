"""Which columns of an interval report hold the time, the day, the arrivals and the handling time."""

import itertools
import math
import re

from app.files.exports import words
from app.files.exports.header_hints import is_no_quantity
from app.files.exports.headings import assume_named_once, headings_in, take_headings
from app.files.exports.row_reader import listed
from app.files.exports.spans import is_weekday
from app.files.exports.stacked_headers import join_headers
from app.files.exports.table import Table, is_called, mentions, text_of
from app.files.exports.values import DASHES, SERIAL, could_be
from app.files.sheets.grid import Raw
from app.planning.core.faults import quoted

_HOURS, _NUMBERED = ("hour", "heure", "Stunde"), ("interval", "time")
_TIME = re.compile(r"([0-9]{1,2}):([0-9]{2})(:(?!00|59)[0-9]{2})?")


def is_time(cell: Raw) -> bool:
    text = text_of(cell)
    is_dotted = isinstance(cell, str) and text[-3:-2] == "." and text[-2:] in ("00", "15", "30", "45")
    return bool(text) and (could_be(cell, "time") or (is_dotted and could_be(text.replace(".", ":"), "time")))


def is_moment(cell: Raw) -> bool:
    return ":" in text_of(cell) and could_be(cell, "interval") and not is_time(cell)


def is_day(cell: Raw) -> bool:
    return bool(text := text_of(cell)) and (is_weekday(text) or could_be(cell, "date"))


def settle_columns(table: Table) -> Table:
    """Headers such as Day, Date and Period say little, so the cells decide what holds the time and the date."""
    join_headers(table)
    for role in ("time", "end", "date"):
        if table.found_by.get(role) == "header" and role in table.at and not _fits(table, table.at[role], role):
            del table.at[role]
    _find_time(table)
    _join_time(table)
    _find_figures(table)
    _find_day(table)
    _find_arrivals(table)
    _find_handling(table)
    return table


def _is_open(table: Table, role: str) -> bool:
    across = table.target.across.label if table.target.across and table.periods else None
    return role not in (*table.at, *table.mapping.columns, *table.mapping.constants, across)


def _by_header(table: Table, *roles: str) -> list[int]:
    return [table.at[role] for role in roles if table.found_by.get(role) == "header" and role in table.at]


def _fits(table: Table, column: int, role: str) -> bool:
    cells, header = table.typical(column), table.header(column)
    if cells and all(SERIAL.fullmatch(text_of(cell)) for cell in cells):
        has_times = not all(text_of(cell).isdecimal() for cell in cells)
        return is_called(header, (*words.DAY, *words.INTERVAL, *words.INTERVAL_END)) and has_times == (role != "date")
    if role == "date":
        count = sum(is_day(cell) and not is_weekday(text_of(cell)) for cell in cells)
        return count > 0 and count >= 0.8 * len(cells)
    if is_called(header, (*_HOURS, *_NUMBERED)) and all(could_be(cell, "number") for cell in cells):  # 8 or 0830
        return is_called(header, _HOURS) or any(len(text_of(cell)) > 2 for cell in cells)
    count = sum(is_time(cell) or is_moment(cell) for cell in cells)
    is_length = is_called(header, (*words.HANDLING, *words.TALK, *words.WRAP_UP))
    is_length = is_length or mentions(header, words.PART_OF_LENGTH)
    return (
        count > 0 and count + sum(is_day(c) or ": " in text_of(c) for c in cells) >= 0.8 * len(cells) and not is_length
    )


def _find_time(table: Table) -> None:
    named = _by_header(table, "date", "end")
    found = next((n for n in (*named, *table.free()) if _fits(table, n, "time")), None)
    if _is_open(table, "time") and found is not None:
        table.at = {role: at for role, at in table.at.items() if at != found or role == "end"} | {"time": found}
        table.found_by["time"] = (
            "header" if found in named or is_called(table.header(found), words.INTERVAL) else "content"
        )


def _join_time(table: Table) -> None:
    """An hour and a minute, or a start, a dash and an end, may each have a column."""
    if (column := table.at.get("time")) is None:
        return
    dashes = {text_of(cell) for cell in table.sampled(column + 1)}
    if (minute := table.free_column(words.MINUTE)) is not None and is_called(table.header(column), _HOURS):
        table.rewrite([column, minute], lambda hour, minute: f"{hour}:{minute:0>2}")
    elif {column + 1, column + 2} <= set(table.free()) and dashes and dashes <= set(DASHES):
        table.rewrite([column, column + 1, column + 2], lambda *parts: " ".join(parts).strip())


def _find_figures(table: Table) -> None:
    """Calls offered and calls answered may have a row each, and must not be added up."""
    for n in table.free() if _is_open(table, "figure") else ():
        names = {text_of(cell) for cell in table.sampled(n)}
        if len(names) <= 30 and any(is_called(name, (*words.ARRIVALS, *words.ANSWERED)) for name in names):
            table.at["figure"], table.found_by["figure"] = n, "content"
            return


def _find_day(table: Table) -> None:
    has_days_across = table.target.across is not None and table.target.across.label == "scenario" and table.periods
    named = _by_header(table, "scenario")
    found = next((n for n in (*named, *table.free()) if _fits(table, n, "date")), None)
    if _is_open(table, "date") and not has_days_across and found is not None:
        table.at = {role: at for role, at in table.at.items() if at != found} | {"date": found}
        table.found_by["date"] = "header" if named == [found] else "content"
    if _is_open(table, "date") and _is_open(table, "scenario") and table.top >= 0:
        headings = headings_in(table)
        take_headings(table, "date", headings, lambda cell: could_be(cell, "date"))
        take_headings(table, "scenario", headings, lambda cell: "date" not in table.at and is_day(cell))
    if _is_open(table, "date") and _is_open(table, "scenario") and (n := table.free_column(words.DAY)) is not None:
        table.at["scenario"], table.found_by["scenario"] = n, "header"  # days in any other form still differ
    if _is_open(table, "date") and _is_open(table, "scenario"):
        for n in table.free():
            cells, is_queue = table.sampled(n), is_called(table.header(n), words.QUEUE)
            is_name = cells and (is_weekday(text_of(cells[0])) or (table.periods and not is_queue))
            if is_name and not table.holds(n, table.target.role("quantity")):
                table.at["scenario"], table.found_by["scenario"] = n, "header" if is_day(cells[0]) else "content"
                break
    assume_named_once(table, "date" if "date" in table.at else "scenario")


def _note(table: Table, column: int, message: str) -> None:
    table.notes.append(table.place(table.top, column).fault("column_assumed", message))


def _find_arrivals(table: Table) -> None:
    if table.periods or (not _is_open(table, "quantity") and table.found_by.get("quantity") != "content"):
        return
    table.at.pop("quantity", None)
    answered, abandoned = table.free_column(words.ANSWERED), table.free_column(words.ABANDONED)
    numbers = table.candidates(table.target.role("quantity"))
    if "time" in table.at and _is_log(table, table.at["time"]):
        table.at.pop("end", None)
        table.assume(constants={"quantity": 1})
        _note(table, table.at["time"], "The times are those of single calls, so each row counts as one.")
    elif answered is not None and abandoned is not None:
        _add(table, "quantity", [answered, abandoned], "No column gives the calls offered, so they are")
    elif answered is not None and all(n == answered or is_no_quantity(table.header(n)) for n in numbers):
        table.at["quantity"], table.found_by["quantity"] = answered, "header"
        _note(table, answered, f"No column gives the calls offered, so {quoted(table.name_of(answered))} is read.")
    elif len(numbers) == 1:
        table.at["quantity"], table.found_by["quantity"] = numbers[0], "content"


def _is_log(table: Table, column: int) -> bool:
    """Intervals lie a whole number of equal steps apart, and those of one minute follow each other."""
    minutes = {
        60 * int(time[1]) + int(time[2]) for cell in table.typical(column) if (time := _TIME.search(text_of(cell)))
    }
    steps = [after - before for before, after in itertools.pairwise(sorted(minutes))]
    has_seconds = any((time := _TIME.search(text_of(cell))) and time[3] for cell in table.typical(column))
    return has_seconds or (math.gcd(*steps) == 1 and 2 * steps.count(1) <= len(steps))


def _find_handling(table: Table) -> None:
    if table.periods or not _is_open(table, "handling") or all(role.name != "handling" for role in table.target.roles):
        return
    talk, hold, wrap_up = (table.free_column(names) for names in (words.TALK, words.HOLD, words.WRAP_UP))
    if talk is not None and wrap_up is not None:
        _add(table, "handling", [n for n in (talk, hold, wrap_up) if n is not None], "The handling time is")


def _add(table: Table, role: str, columns: list[int], said: str) -> None:
    table.at[role], table.found_by[role] = columns[0], "header"
    table.assume(added={role: [table.name_of(n) for n in columns[1:]]} | table.mapping.added)
    _note(table, columns[0], f"{said} {quoted(table.name_of(columns[0]))} plus {listed(table.mapping.added[role])}.")
