"""A table of past demand: a header, then one row for each item with its id and its periods, oldest first."""

import itertools
from collections.abc import Callable
from contextlib import suppress

from app.files.histories.periods import PastDemand, Series, in_order
from app.files.sheets.cells import BadCell, Cells, as_text, is_blank, trimmed
from app.files.sheets.grid import UNCALCULATED, Grid, Place, Raw, Reading, refusal
from app.files.sheets.names import is_sum
from app.files.sheets.table_reader import filled_rows
from app.planning.core.faults import Fault, InvalidInput, quoted

MOST_FAULTS = 20
_ONE_ROW = "Give each item one row, with a column for each period."
_MISSING = {"", "na", "n/a", "#n/a", "null", "nan"}


def read_wide(grid: Grid, reading: Reading, warnings: list[Fault], *, is_turned: bool = False) -> PastDemand:
    """`is_turned` swaps rows and columns. An empty cell is a gap. Periods that are dates are given as
    2027-03-15, however they were typed."""
    cells = Cells(reading)
    rows = list(filled_rows(grid))
    while rows and sum(not is_blank(cell) for cell in rows[0][1]) < 2 < max(len(row) for _, row in rows[:30]):
        del rows[0]  # a title
    if len(rows) < 2 or len(rows[0][1]) < 2:
        message = "The first row must name the periods, and each row below it must hold an item's id and its units."
        raise refusal("missing_table", message, grid.title)
    for row in [row for row in rows[1:] if _is_total(row[1])]:
        rows.remove(row)
        warnings.append(Place(grid.title, row[0]).fault("extra_row", "This row is a total, and is left out."))
    numbers = [number for number, _ in rows]
    if is_turned:
        columns = enumerate(map(list, itertools.zip_longest(*(row for _, row in rows), fillvalue="")))
        rows = [(n, column) for n, column in columns if not all(map(is_blank, column)) and not _is_total(column)]
        message = "Each row is read as a period, and each column but a total as an item."
        warnings.append(Place(grid.title).fault("periods_assumed", message))

    def place(row: int, column: int) -> Place:
        return Place(grid.title, numbers[column], row) if is_turned else Place(grid.title, row, column)

    _read(grid, rows, cells, place)
    cells.settle()
    periods, items, faults = _read(grid, rows, cells, place)
    if faults:
        raise InvalidInput(faults[:MOST_FAULTS])
    return in_order(PastDemand(_dated(periods, grid, cells, warnings), items), warnings)


def _is_total(cells: list[Raw]) -> bool:
    return is_sum(as_text(next(cell for cell in cells if not is_blank(cell))))


def _dated(periods: list[str], grid: Grid, cells: Cells, warnings: list[Fault]) -> list[str]:
    for name in periods:
        with suppress(BadCell):  # this pass only notes the dates that show the order of day and month
            cells.date(name, grid)
    try:
        return [cells.date(name, grid) or name for name in periods]
    except BadCell as error:
        warnings.append(Fault(code=error.code, message=f"The periods are taken as names, not dates: {error.message}"))
        return periods


def _read(
    grid: Grid, rows: list[tuple[int, list[Raw]]], cells: Cells, place: Callable[[int, int], Place]
) -> tuple[list[str], dict[str, Series], list[Fault]]:
    (top, header), items, faults = rows[0], dict[str, Series](), list[Fault]()
    first = min(next(n for n, cell in enumerate(row) if not is_blank(cell)) for _, row in rows)
    end = max(n for n, cell in enumerate(header) if not is_blank(cell)) + 1
    periods = [trimmed(as_text(cell)) for cell in header[first + 1 : end]]

    def fail(row: int, column: int, message: str) -> None:
        faults.append(place(row, column).fault("invalid_row", message))

    for number, n in ((number, n) for number, row in rows for n, cell in enumerate(row) if cell is UNCALCULATED):
        if number == top or n == first:
            fail(number, n, f"The cell {UNCALCULATED.cause}.")
    for n, name in enumerate(periods, start=first + 1):
        if is_sum(name) or name.lower() in ("min", "max"):
            fail(top, n, f"The column {quoted(name)} is not a period: remove it.")
    for number, row in rows[1:]:
        if not (item := trimmed(as_text(row[first]))) or item in items:
            fail(
                number,
                first,
                f"The id {quoted(item)} is already used. {_ONE_ROW}" if item else "This cell must hold an id.",
            )
        if not all(map(is_blank, row[end:])):
            fail(number, end, f"The header names only {len(periods)} periods.")
        units: Series = [None] * len(periods)
        items[item] = units
        for t, cell in enumerate(row[first + 1 : end]):
            try:
                if trimmed(as_text(cell)).lower() not in _MISSING:
                    units[t] = _units(cells.number(cell, grid))
            except BadCell as error:
                fail(number, first + 1 + t, error.message)
    return periods, items, faults


def _units(number: float) -> float:
    if number < 0:
        raise BadCell("out_of_range", f"Demand cannot be below 0; got {number:g}.")
    return number
