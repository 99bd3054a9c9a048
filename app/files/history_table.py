"""A table of past demand as CSV: a header, then one row for each item with its id and its periods, oldest first."""

import csv
import io
import re

from app.files.text import decode
from app.planning.core.faults import Fault, InvalidInput, quoted

MOST_FAULTS = 20
_MISSING = {"", "na", "n/a", "#n/a", "null", "nan"}
_SUMS = {"total", "grand total", "sum", "mean", "average", "min", "max"}
_PLAIN = re.compile(r"\+?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")
_GROUPED = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")

Series = list[float | None]


def read_history_table(data: bytes) -> tuple[list[str], dict[str, Series]]:
    """The periods' names, and the units of each item. An empty cell is a gap."""
    separator, rows = _rows(decode(data))
    if len(rows) < 2 or len(rows[0][1]) < 2:
        message = "The first row must name the periods, and each row below it must hold an item's id and its units."
        raise InvalidInput([Fault(code="missing_table", message=message)])
    (_, header), items, faults = rows[0], dict[str, Series](), []
    if not header[0] and len(header) > 1 and not any(cells[0] for _, cells in rows):
        header, rows = header[1:], [(line, cells[1:]) for line, cells in rows]
    if sums := [name for name in header[1:] if name.lower() in _SUMS]:
        faults.append(Fault(code="invalid_row", message=f"The column {quoted(sums[0])} is not a period: remove it."))
    for line, (item, *cells) in rows[1:]:
        problems = []
        if not item or item in items:
            problems.append(f"the id {quoted(item)} is already used." if item else "the first cell must hold an id.")
        if len(cells) >= len(header):
            problems.append(f"there are {len(cells)} periods, but the header names {len(header) - 1}.")
        units: Series = [None] * (len(header) - 1)
        items[item] = units
        for t, (period, cell) in enumerate(zip(header[1:], cells, strict=False)):
            try:
                units[t] = _number(cell, separator)
            except ValueError as error:
                problems.append(f"{quoted(cell)} in column {quoted(period)} {error}")
        faults += [Fault(code="invalid_row", message=f"Line {line}: {problem}") for problem in problems]
    if faults:
        raise InvalidInput(faults[:MOST_FAULTS])
    return header[1:], items


def _rows(text: str) -> tuple[str, list[tuple[int, list[str]]]]:
    """The separator, and each row that is not empty with its line number, without its empty last cells."""
    hint = re.match(r"sep=(.)\s*?[\r\n]", text)
    first = text.lstrip().splitlines()[:1] or [""]
    separator = hint[1] if hint else max(",;\t|", key=first[0].count)
    reader, rows = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True), []
    try:
        for row in reader:
            cells = [cell.strip() for cell in row]
            while cells and not cells[-1]:
                cells.pop()
            if cells and not (hint and reader.line_num == 1):
                rows.append((reader.line_num, cells))
    except csv.Error as error:
        raise InvalidInput([Fault(code="invalid_row", message=f"Line {reader.line_num}: {error}.")]) from None
    return separator, rows


def _number(cell: str, separator: str) -> float | None:
    """Where commas do not separate the cells they may be decimal marks, and then 1.234 could mean two things."""
    if cell.lower() in _MISSING:
        return None
    if separator != "," and _GROUPED.fullmatch(cell):
        raise ValueError("could have a decimal mark or a thousands mark. Write it with none, or with a fourth decimal.")
    if not _PLAIN.fullmatch(text := cell if separator == "," else cell.replace(",", ".")):
        raise ValueError("is not a plain number of 0 or more, such as 1234.5.")
    return float(text)
